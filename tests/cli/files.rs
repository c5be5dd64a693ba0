//! Grammars and inputs as people save them.

use crate::stock;
use opgen_tests::command::{errors, on_grammar, opgen};
use opgen_tests::grammar_path;
use serde_json::json;
use std::fs;

const GRAMMAR: &str = "// Größen\ntoken ZAHL = r\"[0-9]+\";\npub Größe = {\n\tleft { Größe \"×\" Größe }\n\tZAHL,\n}\n";

fn variants(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
    };
    let crlf = text.replace('\n', "\r\n");
    vec![
        format!("\u{feff}{text}").into(),
        utf16(&crlf, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        crlf.into(),
    ]
}

#[test]
fn a_grammar_reads_the_same_however_it_is_saved() {
    let faulty = GRAMMAR.replace("\"×\" Größe", "\"×\" Grösse");
    assert_eq!(json!([errors(&faulty)[0]["line"], errors(&faulty)[0]["column"]]), json!([4, 19]));
    for (grammar, command, status) in [(GRAMMAR, "generate", 0), (&faulty, "check", 1)] {
        let clean = on_grammar(command, grammar, "");
        assert_eq!(clean.status, status);
        variants(grammar)
            .iter()
            .for_each(|saved| assert_eq!(on_grammar(command, saved, ""), clean));
    }
}

#[test]
fn an_input_reads_the_same_however_it_is_saved() {
    for (input, options, part) in [
        ("1 ×\n\t2\n", "--format parens", "(1 × 2)"),
        ("1 ×\n2 × ×\n", "--format parens", "<stdin>:2:5"),
        ("1 × 2\n3 3\n", "--lines", "<stdin>:2:3"),
    ] {
        let run = |input: &[u8]| on_grammar(&format!("parse {options}"), GRAMMAR, input);
        let clean = run(input.as_bytes());
        assert!(clean.out.contains(part) || clean.err.contains(part), "{clean:?}");
        variants(input).iter().for_each(|saved| assert_eq!(run(saved), clean));
    }
}

#[test]
fn a_line_break_that_is_a_token_can_be_any_line_end() {
    let grammar = r#"token N = r"[0-9]"; pub Lines = { N ++? "\n" }"#;
    variants("1\n2\n")
        .iter()
        .for_each(|saved| assert_eq!(on_grammar("parse", grammar, saved).status, 0));
}

#[test]
fn bytes_that_are_no_text_are_named_with_their_place() {
    let error = &errors(b"pub A = {\n  \"gr\xf6\xdf\" }")[0];
    assert_eq!(json!([error["code"], error["line"], error["column"]]), json!(["encoding", 2, 6]));
    assert_eq!(error["message"], "byte 0xF6 is not valid UTF-8; save the file as UTF-8");
    let output = on_grammar("parse", GRAMMAR, b"1\n \xd7 2");
    assert!(output.status == 1 && output.err.contains("2:2: byte 0xD7 is not valid"), "{output:?}");
    for (bytes, cause) in [
        (&b"\xff\xfea\0\0\xd8"[..], "surrogate"),
        (b"p\0u\0b\0", "UTF-16"),
        (b"\xff\xfe\0\0", "UTF-32"),
    ] {
        assert!(errors(bytes)[0]["message"].as_str().unwrap().contains(cause));
    }
}

#[test]
fn a_failed_generate_leaves_the_old_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let [grammar, parser] =
        ["g.opg", "g.rs"].map(|name| folder.path().join(name).display().to_string());
    fs::write(&grammar, GRAMMAR).unwrap();
    assert_eq!(opgen(&["generate", &grammar, "-o", &parser], "").status, 0);
    assert_eq!(opgen(&["generate", &grammar, "-o", &grammar], "").status, 2);
    let old = opgen(&["generate", &grammar], "").out;
    fs::write(&grammar, "pub A = { B }").unwrap();
    assert_eq!(opgen(&["generate", &grammar, "-o", &parser], "").status, 1);
    assert_eq!(fs::read_to_string(&parser).unwrap(), old);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn output_is_the_same_on_every_run_and_has_no_unsafe() {
    let lua = fs::read_to_string(grammar_path("../../examples/lua/src/lua.opg")).unwrap();
    for grammar in [lua, stock("sql_filter.opg") + "option precedence_functions;"] {
        let first = on_grammar("generate", &grammar, "");
        assert!(first.status == 0 && !first.out.contains("unsafe"));
        (0..2).for_each(|_| assert!(on_grammar("generate", &grammar, "") == first));
    }
}
