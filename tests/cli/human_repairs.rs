//! Repairs of the mistakes that people make, and their help.

use opgen_tests::command::on_grammar;

const C: &str = r#"token NAME = r"[A-Za-z]+"; token NUM = r"[0-9]+";
    pub Block = { "{" Stat* "}" }
    Stat = { E ";", "return" E ";", "int" NAME ";", "while" "(" E ")" Block }
    E = { postfix { E "++", E "(" E ** "," ")" } left { E "+" E } NAME, NUM }"#;

const INDEX: &str = r#"skip r"\s+"; skip r"\#[^\n]*"; token NAME = r"[a-z]+"; immediate "[";
    pub Sums = { (E ";")* } E = { left { E "+" E } postfix { E "[" E "]" } NAME }"#;

/// Checks the help of each error in `text`, and the valid text that the repairs make of it.
#[track_caller]
fn check(grammar: &str, text: &str, helps: &[&str], repaired: &str) {
    let result = on_grammar("parse --all-errors --format json", grammar, text).json();
    let repairs =
        Vec::from_iter(result["errors"].as_array().unwrap().iter().map(|it| &it["repair"]));
    assert_eq!(Vec::from_iter(repairs.iter().map(|it| it["message"].as_str().unwrap())), helps);
    let mut new = text.to_owned();
    for edit in repairs.iter().flat_map(|it| it["edits"].as_array().unwrap()).rev() {
        let [start, end] = [0, 1].map(|side| edit["span"][side].as_u64().unwrap() as usize);
        new.replace_range(start..end, edit["text"].as_str().unwrap());
    }
    assert_eq!(new, repaired);
    assert_eq!(on_grammar("parse", grammar, new).status, 0);
}

#[test]
fn short_lines_with_no_separator_are_kept() {
    check(C, "{ a\n b\n c; }", &["insert `;`"; 2], "{ a;\n b;\n c; }");
    check(C, "{ a\r\n b\r\n c\r\n d\r\n}", &["insert `;`"; 4], "{ a;\r\n b;\r\n c;\r\n d;\r\n}");
    check(C, "{ f(a\n b\n c\n d); }", &["insert `,`"; 3], "{ f(a,\n b,\n c,\n d); }");
    check(C, "{ f(a b c); }", &["replace `b` with `,`"], "{ f(a , c); }");
}

#[test]
fn a_misspelled_keyword_is_named() {
    for (typed, meant, rest) in [
        ("retrun", "return", " 1;"),
        ("retun", "return", " 1;"),
        ("returnn", "return", " 1;"),
        ("Int", "int", " x;"),
        ("itn", "int", " x;"),
        ("whale", "while", " (a + b) { }"),
    ] {
        let help = format!("replace `{typed}` with `{meant}`");
        check(C, &format!("{{ {typed}{rest} }}"), &[&help], &format!("{{ {meant}{rest} }}"));
    }
}

#[test]
fn a_name_stays_if_its_keyword_is_short_or_does_not_fit() {
    check(C, "{ ant x; }", &["insert `;`"], "{ ant; x; }");
    check(C, "{ whale x; }", &["insert `;`"], "{ whale; x; }");
}

#[test]
fn an_immediate_token_loses_what_is_skipped_before_it() {
    check(INDEX, "a [b];", &["remove the space before `[`"], "a[b];");
    check(INDEX, "a\n\t[b];", &["remove the space before `[`"], "a[b];");
    check(INDEX, "a # c\n[b];", &["remove what is skipped before `[`"], "a[b];");
    check(INDEX, "a ? b];", &["replace `?` with `[`"], "a[ b];");
}

#[test]
fn a_soft_token_gets_what_lets_it_stand() {
    check(INDEX, "a +[b];", &["insert NAME"], "a +x[b];");
}

#[test]
fn the_text_of_a_template_gets_no_space() {
    let grammar = r#"token TEXT = r"[^`$]+"; immediate TEXT; token NAME = r"[a-z]+";
        pub E = { NAME, "(" E ")", "`" (TEXT | "${" E "}")* "`" }"#;
    check(grammar, "`a b", &["insert ```"], "`a b`");
    check(grammar, "(a\n", &["insert `)`"], "(a)\n");
}

#[test]
fn a_line_that_fits_no_block_is_moved() {
    let grammar = r#"indentation NEWLINE, INDENT, DEDENT; skip r"[ \t]+"; token KEY = r"[a-z]+";
        pub Map = { Entry+ } Entry = { KEY "=" NEWLINE, KEY ":" NEWLINE INDENT Entry+ DEDENT }"#;
    check(grammar, "a:\n  b:\n c=\n", &["indent this line"], "a:\n  b:\n      c=\n");
}

#[test]
fn a_line_break_is_like_that_of_its_line() {
    let grammar = r#"indentation NEWLINE, INDENT, DEDENT; token KEY = r"[a-z]+";
        pub Map = { Entry+ } Entry = { KEY "=" NEWLINE, KEY ":" NEWLINE INDENT Entry+ DEDENT }"#;
    check(grammar, "a= b=\r\n", &["insert end of line"], "a=\r\nb=\r\n");
    let verbatim = &format!(r#"skip r"[ \t]+"; skip r"\\\r?\n"; {grammar}"#);
    check(verbatim, "a= b=\r\n", &["insert end of line"], "a=\r\nb=\r\n");
    check(grammar, "a= b=\n", &["insert end of line"], "a=\nb=\n");
    check(grammar, "a=\u{a0}b=\n", &["insert end of line"], "a=\nb=\n");
}

#[test]
fn an_open_nested_is_closed() {
    let grammar = format!(r#"skip r"\s+"; skip nested "/*" "*/"; {C}"#);
    check(&grammar, "{ /* a\n b; /* c */ }", &["insert `*/`"], "{ /* a*/\n b; /* c */ }");
    check(&grammar, "{ /* /* a /\n b; }", &["insert `*/ */`"], "{ /* /* a / */ */\n b; }");
    check(&grammar, "{ } /* a\n b c", &["insert `*/`"], "{ } /* a\n b c*/");
    let grammar = r#"token TEXT = nested "<" ">"; pub Texts = { (TEXT ";")* }"#;
    check(grammar, "<a <b>", &["insert `>` and `;`"], "<a <b> >;");
}
