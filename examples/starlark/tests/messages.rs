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

/// The exit status and the standard error of the command.
fn run(arguments: &[&str], input: &str) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_starlark"));
    command.args(arguments).stdin(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn the_command_shows_the_place_and_exits_by_the_worst_file() {
    assert_eq!(run(&[], "a = 1\n"), (0, String::new()));
    let shown = "error: <stdin>:2:7: `<` does not chain\n2 | a < b < c\n  |       ^\n";
    assert_eq!(run(&[], "pass\na < b < c\n"), (1, shown.into()));
    let (status, errors) = run(&["missing.star", "-"], "pass\na < b < c\n");
    assert_eq!(status, 2);
    assert!(errors.starts_with("error: missing.star: ") && errors.ends_with(shown), "{errors}");
}
