//! The outline, and the renaming of a function.

use starlark::{Item, Refusal, outline, rename};

/// Renames `f` to `g`. In `marked`, `§` is an `f` that must change.
#[track_caller]
fn renames(path: &str, marked: &str) {
    let renamed = rename(&marked.replace('§', "f"), path, "g");
    assert_eq!(renamed, Ok(marked.replace('§', "g")));
}

#[test]
fn every_other_byte_stays() {
    renames("f", "def  § (é):  # f\r\n\r\n   return §( 'f' ,\\\r\n\tff,§ )\r\n\r\n§ # f");
}

#[test]
fn attributes_keywords_and_loaded_originals_stay() {
    renames("f", "load('f', h='f', i='g')\ndef §(): pass\n§.f.g(f=§, g=1, *§, **§)\n");
}

#[test]
fn every_binding_of_the_variable_changes() {
    renames("f", "def a(): §()\nif b:\n  def §(): pass\nelif c:\n  def §(): pass\nelse: § = a\n");
}

#[test]
fn a_local_of_the_same_name_stays() {
    for other in [
        "def a(f=§, *b): f\n",
        "def a(*f): f\ndef b(**f): f\n",
        "def a():\n  f()\n  if b: c, [d, (f)] = 1\n",
        "def a(): f += 1\ndef b(): §.c = §[0] + 1; §[0] = 1\n",
        "def a():\n  for b, f in c: f\n  def d(): f\n",
        "def a():\n  def f(): f\n  f\n",
        "lambda f=§: f, lambda a: §\n",
        "[f for f in § if f], {f: f for a in § for f in f}, [§ for a in b if §], §\n",
        "def a():\n  [f for f in b]\n  §\n",
        "def a(g): g\n",
    ] {
        renames("f", &format!("def §(): pass\n{other}"));
    }
}

#[test]
fn an_inner_function_has_a_path() {
    renames("a.f", "def f(): g\ndef a(b=f):\n  def §(): §\n  return §\ndef g(): f\n");
}

#[test]
fn a_name_that_would_change_a_meaning_is_refused() {
    for other in [
        "def g(): pass",
        "g = 1",
        "load('m', 'g')",
        "load('m', g='h')",
        "def a(): g()",
        "def a(g): f()",
        "[f for g in a]",
    ] {
        let source = format!("def f(): pass\n{other}\n");
        assert_eq!(rename(&source, "f", "g"), Err(Refusal::Taken("g".into())), "{other}");
    }
    assert_eq!(rename("def a(g):\n  def f(): pass", "a.f", "g"), Err(Refusal::Taken("g".into())));
}

#[test]
fn what_cannot_be_renamed_is_refused() {
    for name in ["", "if", "class", "1a", "a b", " a", "a.b", "a#", "a\n", "'a'"] {
        assert_eq!(rename("def f(): pass", "f", name), Err(Refusal::BadName(name.into())));
    }
    for (source, path, refusal) in [
        ("def f(: pass", "f", Refusal::Broken),
        ("f = 1", "f", Refusal::Unknown("f".into())),
        ("def a():\n  def f(): pass", "f", Refusal::Unknown("f".into())),
        ("def a(): pass\ndef a():\n  def f(): pass", "a.f", Refusal::Ambiguous("a".into())),
        ("load('m', 'f')\ndef f(): pass", "f", Refusal::Given("f".into())),
        ("def a(f):\n  def f(): pass", "a.f", Refusal::Given("f".into())),
    ] {
        assert_eq!(rename(source, path, "g"), Err(refusal));
    }
}

#[test]
fn a_long_chain_needs_no_deep_stack() {
    renames("f", &format!("def §(): pass\n{}1", "§ + ".repeat(20_000)));
}

fn lines(source: &str) -> Vec<String> {
    let line = |Item { line, depth, text }| format!("{line} {depth} {text}");
    outline(source).into_iter().map(line).collect()
}

#[test]
fn the_outline_has_loads_globals_and_functions() {
    let source = "\
load('m', 'a', b='c')
d, [e, f.g] = h
d += 1
# A comment.
def i(j, k=1, *, l,
      **m):
    n = 1
    if j:
        def o(*p): pass
";
    let all =
        ["1 0 load 'm': a, b", "2 0 d, e = …", "5 0 def i(j, k=…, *, l, **m)", "9 1 def o(*p)"];
    assert_eq!(lines(source), all);
}

#[test]
fn the_outline_goes_on_after_mistakes() {
    let source = "def a(b)\n  c = [1\ndef (d):\n  pass\ne = 1\n";
    assert_eq!(lines(source), ["1 0 def a(b)", "3 0 def ?(d)", "5 0 e = …"]);
}
