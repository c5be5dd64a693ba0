//! The command on grammars with `indentation`.

use opgen_tests::command::{diagnostics, errors, on_grammar};

const BLOCKS: &str = r#"
    indentation NEWLINE, INDENT, DEDENT;
    token NAME = r"[a-z]";
    pub File = { Stat+ }
    Stat = { NAME NEWLINE, "if" NAME ":" NEWLINE INDENT Stat+ DEDENT }
"#;

#[test]
fn the_default_skip_leaves_line_breaks() {
    assert!(diagnostics(BLOCKS).is_empty());
    assert_eq!(on_grammar("parse", BLOCKS, "\u{feff}if a: \r\n  b\r\n \r\nc").status, 0);
    assert!(on_grammar("parse", BLOCKS, "a b").err.contains("expected end of line, found `b`"));
}

#[test]
fn other_white_space_in_a_margin_does_not_pass_for_none() {
    assert_eq!(on_grammar("parse", BLOCKS, "if a:\n\u{a0}b\n\u{a0}c\n \u{a0}\nd").status, 0);
    for (text, words) in [
        ("if a:\n  b\n\u{a0}\u{a0}c", "another kind of white space"),
        ("if a:\n\u{3000}b\n  c", "another kind of white space"),
        ("if a:\n  b\n  \u{a0}c", "unexpected indent"),
    ] {
        let output = on_grammar("parse", BLOCKS, text);
        assert!(output.err.contains(words), "{text:?}: {output:?}");
    }
}

#[test]
fn an_open_comment_is_named_whatever_its_margin() {
    for comment in [r#"nested "/*" "*/""#, r#"r"/\*[^*]*\*/""#] {
        let grammar = format!(r#"{BLOCKS} skip " "; skip {comment};"#);
        for text in ["a\n  /* c", "if a:\n  b\n /* c", "if a:\n/* c"] {
            let output = on_grammar("parse", &grammar, text);
            assert!(output.err.contains("is not closed"), "{text:?}: {output:?}");
        }
    }
}

#[test]
fn what_cannot_work_is_an_error() {
    for (more, words) in [
        (r#"skip r"\s+";"#, "this skip swallows the line breaks"),
        (r#"pub Other = { "\n" }"#, "swallows the line breaks"),
        ("option parallel;", "`option parallel` does not work with `indentation`"),
        ("extern Token {}", "`indentation` is made by opgen's lexer"),
        ("indentation A, B, C;", "`indentation`"),
        ("soft INDENT as skip;", "`INDENT` cannot be soft"),
        ("soft NEWLINE;", "`NEWLINE` cannot be soft"),
        (r#"soft ":" as NEWLINE;"#, "cannot count as `NEWLINE`"),
    ] {
        let errors = errors(format!("{BLOCKS}{more}"));
        assert!(errors[0]["message"].as_str().unwrap().contains(words), "{more}: {errors:?}");
    }
    let simple = on_grammar("parse --method simple", BLOCKS, "a");
    assert!(simple.status != 0 && simple.err.contains("`indentation`"), "{simple:?}");
}

#[test]
fn lines_within_brackets_get_a_warning() {
    let found = diagnostics(format!(r#"{BLOCKS} pub Braced = {{ "{{" Stat* "}}" }}"#));
    assert_eq!(found.len(), 1, "{found:?}");
    assert!(found[0]["message"].as_str().unwrap().ends_with("needs lines within `{}`"));
    let optional = r#"pub Value = { "(" Value ")", NAME, "do" NEWLINE INDENT File DEDENT }"#;
    assert!(diagnostics(format!("{BLOCKS}{optional}")).is_empty());
}

#[test]
fn samples_are_indented() {
    let samples = on_grammar("sample --count 20", BLOCKS, "").json_lines();
    let samples = Vec::from_iter(samples.iter().map(|sample| sample.as_str().unwrap()));
    assert!(samples.iter().any(|sample| sample.contains(":\n        ")), "{samples:?}");
    for sample in samples {
        assert_eq!(on_grammar("parse", BLOCKS, sample).status, 0, "{sample:?}");
    }
}

#[test]
fn the_example_of_a_conflict_is_indented() {
    let grammar = r#"
        indentation NEWLINE, INDENT, DEDENT;
        pub Block = { ":" NEWLINE INDENT Sum NEWLINE DEDENT }
        Sum = { Sum "+" Sum, "a" }
    "#;
    assert_eq!(errors(grammar)[0]["example"], ":\n    a + a + a\n");
}
