//! What the user is told, by the library and by the command.

use opgen_runtime::Snippet;
use std::io::Write;
use std::process::{Command, Stdio};

fn told(source: &str) -> Vec<String> {
    let placed = |starlark::Mistake { span, message }| {
        let (line, column) = Snippet::new(source, span, &message).line_column();
        format!("{line}:{column}: {message}")
    };
    starlark::check(source).into_iter().map(placed).collect()
}

#[test]
fn one_mistake_gives_one_message() {
    for (source, message) in [
        ("a == not b", "1:6: `not` needs parentheses here"),
        ("a or lambda: b", "1:6: `lambda` needs parentheses here"),
        ("0 < a < 9", "1:7: `<` does not chain"),
        ("a = 1e999", "1:5: `1e999` is too large for a float"),
        (r"'\x80'", r"1:2: `\x80` is more than 127"),
        (r"'\ud800'", r"1:2: `\ud800` is no character"),
        ("if a\n  b\nelse:\n  c\n", "1:5: expected `:` or an operator, found a line break"),
        ("if a: f(b]\nelse: c\n", "1:10: expected `,`, `)`, `=` or an operator, found `]`"),
        ("a.if", "1:3: expected a name, found `if`, which is a keyword"),
        ("a = 'b\nc\n", "1:5: expected an expression, found `'b`, which is not closed"),
        ("def f():\nb\n", "2:1: expected an indented block, found `b`"),
        ("a\n  b\nc\n", "2:3: unexpected indent: no block begins here"),
        ("if a:\n    b\n  c\n  d\n", "3:3: this line's indentation matches no open block"),
        ("def f():\n\ta\n\tb\n", "2:1: indent with spaces, not tabs"),
    ] {
        assert_eq!(told(source), [message], "{source:?}");
    }
}

#[test]
fn each_broken_statement_is_reported_and_no_other() {
    let source = "\
def f(a b):
    x = = 1
    if x y:
        return 1 +
    elif z:
        pass
    else:
        g(1,
          2 3,
          4)
    return x
ok = 1
last = ]
";
    let places = told(source).into_iter().map(|line| line.split(": ").next().unwrap().to_owned());
    assert_eq!(Vec::from_iter(places), ["1:9", "2:9", "3:10", "4:19", "9:13", "13:8"]);
}

/// The exit status, the standard output and the standard error of the command.
fn run(arguments: &[&str], input: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_starlark"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

const BROKEN: &str = "def f(a)\n  pass\n";
const SHOWN: &str = "\
error: <stdin>:1:9: expected `:`, found a line break
1 | def f(a)
  |         ^
help: insert `:`
1 | def f(a):
  |         +
";

#[test]
fn the_command_shows_the_repair_and_exits_by_the_worst_file() {
    assert_eq!(run(&[], "a = 1\n"), (0, String::new(), String::new()));
    assert_eq!(run(&[], BROKEN), (1, String::new(), SHOWN.into()));
    let (status, _, errors) = run(&["missing.star", "-"], BROKEN);
    assert_eq!(status, 2);
    assert!(errors.starts_with("error: missing.star: ") && errors.ends_with(SHOWN), "{errors}");
}

#[test]
fn the_command_outlines() {
    let listed = "   1  def f()\n   2    def g()\n";
    assert_eq!(run(&["--outline"], "def f():\n def g(): a"), (0, listed.into(), String::new()));
    assert_eq!(run(&["--outline", "-"], BROKEN), (1, "   1  def f(a)\n".into(), SHOWN.into()));
}

#[test]
fn the_command_renames_or_prints_nothing() {
    let rename = |new, input| run(&["--rename", "f", new], input);
    assert_eq!(rename("g", "def f():f"), (0, "def g():g".into(), String::new()));
    let taken = "error: <stdin>: the name `len` is taken\n";
    assert_eq!(rename("len", "def f():len"), (1, String::new(), taken.into()));
    let broken = format!("{SHOWN}error: <stdin>: mend the syntax errors first\n");
    assert_eq!(rename("g", BROKEN), (1, String::new(), broken));
    let (status, _, usage) = run(&["--rename", "f"], "");
    assert!(status == 2 && usage.starts_with("usage: "), "{usage}");
}
