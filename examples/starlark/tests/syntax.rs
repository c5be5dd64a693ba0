//! What each part of the specification allows and refuses. In a faulty program, `‸` marks where
//! the first mistake begins.

#[track_caller]
fn valid(programs: &[&str]) {
    for program in programs {
        assert_eq!(starlark::check(program), [], "{program:?}");
    }
}

#[track_caller]
fn faulty(programs: &[&str]) {
    for marked in programs {
        let first = starlark::check(&marked.replace('‸', "")).into_iter().next();
        let place = marked.find('‸').unwrap();
        assert_eq!(
            first.as_ref().map(|first| first.span.start),
            Some(place),
            "{marked:?}: {first:?}"
        );
    }
}

#[test]
fn lines_and_comments() {
    valid(&["", "\n\n", "# alone", "a # after\n\n  # within\nb", "a\t=\t1 \r\nb\r\n", "'#'"]);
    valid(&["a = 1 + \\\n      2", "a = [\n\t1, # one\n\n 2,\n    ]", "f(\n)\n{\n}"]);
    faulty(&["a = 1 +‸\n  2", "a = ‸\\ 1", "a ‸b", "a = ‸$", "f(a\n‸b)"]);
}

#[test]
fn indentation() {
    valid(&[
        "def f():\n if a:\n         b\n c\nd",
        "def f():\n  if a:\n    b",
        "def f():\r\n  a\r\n\r\n  b\r\nc\r\n",
        "def f():\n  a\n# note\n\t\n  b\n",
        "def f():\n  a = '''\n\tx\n'''\n  b",
    ]);
    faulty(&["  ‸a", "a\n  ‸b", "def f():\n‸a", "def f():\n‸\ta", "def f():\n  if a:\n  ‸\tb"]);
    faulty(&["def f():\n    a\n  ‸b", "if a: b\n  ‸c"]);
}

#[test]
fn names_and_keywords() {
    valid(&["_", "größe2 = 界", "iffy, nota, classes, r, b, rb = None, True", "a.format"]);
    faulty(&["‸class = 1", "a.‸if", "def ‸load(): pass", "‸while a: pass", "a ‸is b", "f(‸as=1)"]);
}

#[test]
fn numbers() {
    valid(&["0, 90, 0o17, 0O7, 0xfF, 0X0", "1., .5, 00.5, 1e3, 1.E-3, .1e+3", "1if a else 2"]);
    valid(&["1.7e308", "1e-999", "123456789012345678901234567890"]);
    faulty(&["0‸17", "0‸b1", "0o7‸8", "0‸x", "1‸_000", "1‸e", "1‸L", "a = ‸1.8e308"]);
}

#[test]
fn strings_and_bytes() {
    valid(&[
        r#"'', "", '"', "'", '\'', "\"", '''''', """""""#,
        "'''a\n'b''c\\''''",
        "'a\\\nb', 'a\\\r\nb', r'a\\\nb'",
        r"'\a\b\f\n\r\t\v \\200 \0 \177 \1777 \78 \x7f \ud7ff \U0010FFFF'",
        r"r'\d\'\400', r'''\x''', rb'\q', br'\777', b'\377\xff\u00e9é'",
    ]);
    faulty(&["a = ‸'b", "a = ‸'b\n'", "a = ‸'''b''", r"a = r‸'\'", "'a' ‸'b'", "f‸'a'", "u‸'a'"]);
    faulty(&[r"a = ‸'\d'", r"a = ‸'\x1'", r"a = b‸'\u123'", r"a = ‸'\8'"]);
    faulty(&[r"'a‸\200'", r"'\\‸\x80'", r"b'‸\400'", r"'é‸\udfff'", r"b'‸\U00110000'"]);
}

#[test]
fn operators() {
    valid(&[
        "a or b and not not c == d | e ^ f & g << h >> i + j - k * l / m // n % -+~o",
        "a != b, a < b, a > b, a <= b, a >= b, a in b, a not in b, not a not in b",
        "(a < b) < c, a < b and b < c, a == (not b)",
    ]);
    faulty(&["a < b ‸< c", "a in b ‸not in c", "a == ‸not b", "-‸not a", "a not ‸b", "a ‸** b"]);
}

#[test]
fn conditionals_and_lambdas() {
    valid(&[
        "a if b or c else d if e else f",
        "a if not b else lambda: c if d else e",
        "lambda a, b=lambda: 1, *c, d, **e: lambda *, f=1: f",
        "{lambda: a: b}, c[lambda: d:]",
    ]);
    faulty(&["a if b‸\n", "a if b ‸if c else d else e", "a if ‸lambda: b else c"]);
    faulty(&["a or ‸lambda: b", "not ‸lambda: b", "lambda a,‸: b", "lambda ‸(a): b"]);
}

#[test]
fn tuples_lists_and_dictionaries() {
    valid(&["(), (a), (a,), (a, b,)", "[], [a], [a, b,]", "{}, {a: b}, {a: b, c: d,}"]);
    faulty(&["(‸,)", "[a,‸,]", "{a‸}", "{a: b, ‸**c}", "[‸*a]", "(a‸]", "a = b,‸\n"]);
}

#[test]
fn comprehensions() {
    valid(&[
        "[a if b else c for d in e or f if not g if h for (i, j), k.l in m]",
        "{a: b for a, b in c if a in d}",
    ]);
    faulty(&[
        "[a for a in b‸, c]",
        "[a for a in ‸lambda: b]",
        "[a for a in b if c ‸else d]",
        "[a, b ‸for a in c]",
        "[a if b‸]",
        "(a ‸for a in b)",
    ]);
}

#[test]
fn calls_indices_and_slices() {
    valid(&[
        "f()(a)(a, b=c, *d, **e,).g",
        "a[b][c, d][e,]",
        "a[:], a[::], a[b:], a[:c], a[::d], a[b:c:], a[b:c:d]",
    ]);
    faulty(&["f(‸,)", "f(a.b‸=c)", "f(*‸)", "a[‸]", "a[::‸:]", "a[:b‸, c]", "a.‸(b)"]);
}

#[test]
fn simple_statements() {
    valid(&["a; b;", "a, b", "a, [b, (c.d, e[0])] = f, g", "def f(): return; return a, b"]);
    for operator in ["+", "-", "*", "/", "//", "%", "&", "|", "^", "<<", ">>"] {
        valid(&[&format!("a {operator}= b")]);
    }
    faulty(&["‸;", "a;‸;", "a = b ‸= c", "a ‸**= b", "pass ‸a", "a‸: int = 1"]);
}

#[test]
fn loads() {
    valid(&["load('m', 'a')", "load('m', 'a', b = 'c',); d"]);
    faulty(&["load('m'‸)", "load('m',‸)", "load(‸m, 'a')", "load('m', a‸)", "load(‸b'm', 'a')"]);
}

#[test]
fn compound_statements() {
    valid(&[
        "def f(a, b=1, *c, d, **e,):\n  def g(*, h=1): pass\n  return g",
        "def f():\n  if a: b\n\n  elif c:\n    d\n  elif e: f; g\n  else:\n    h",
        "def f():\n  for a, (b, c) in d, e:\n    if a: break\n    continue",
    ]);
    faulty(&[
        "def f‸: pass",
        "def f(a‸: int): pass",
        "def f(**‸): pass",
        "def f():\n‸",
        "if a‸, b: pass",
        "if a: ‸if b: pass",
        "if a: b\nelse: c\n‸elif d: e",
        "for a, ‸in b: pass",
        "for a ‸+ b in c: pass",
        "for a in b: c\n‸else: d",
    ]);
}

#[test]
fn a_long_module_and_a_long_chain_need_no_deep_stack() {
    valid(&[&"if a:\n  b\n".repeat(20_000), &format!("{}1", "1 + ".repeat(100_000))]);
}

#[test]
fn comments_are_among_the_tokens() {
    let tokens = starlark::FileParser::new().tokens("# one\na = '#' # two\r\n");
    let comments = tokens.filter(|&(name, _)| name == "COMMENT").map(|(_, span)| span);
    assert_eq!(Vec::from_iter(comments), [0..5, 14..19]);
}
