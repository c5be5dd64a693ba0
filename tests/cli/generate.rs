//! The text that `opgen generate` writes.

use opgen_tests::command::on_grammar;

fn generated(grammar: &str) -> String {
    let output = on_grammar("generate", grammar, "");
    assert_eq!(output.status, 0, "{}", output.err);
    output.out
}

/// The note of the first line that has `code`.
fn note<'a>(text: &'a str, code: &str) -> &'a str {
    let line =
        text.lines().find(|line| line.contains(code)).unwrap_or_else(|| panic!("{code}: {text}"));
    line.rsplit_once(" // ").map_or("", |(_, note)| note)
}

#[test]
fn a_block_comment_keeps_its_text_and_closes_nothing() {
    let text = generated("/** An object:\n{\n}\n#[__opgen_item]\n*/\npub Object = { \"a\" }");
    assert!(text.contains(r#"#[doc = " An object:\n{\n}\n#[__opgen_item]\n"]"#), "{text}");
    let is_outermost = |line: &&str| line.starts_with(['}', ':']) && !line.ends_with(';');
    let outermost = Vec::from_iter(text.lines().filter(is_outermost));
    assert_eq!(outermost, ["::opgen_runtime::__item! {", "}"].repeat(2));
}

#[test]
fn a_line_cites_the_line_that_its_code_came_from() {
    let text = generated(
        r##"token NUM: i64 = r"[0-9]+";
pub Sum: i64 = {
    "a" => -1,
    "b" first:NUM => {
        let ǂ0 = r#"one
}
  // two "#.len();
        count!(=> ǂ0 &&x, 'a',
            "ǂ1") + first.0.1
    }
}"##,
    );
    for (code, line) in [
        ("    i64,", 2),
        ("text.parse()?", 1),
        ("let __result: i64 = -1;", 3),
        ("first: i64", 4),
        ("count!(=> ǂ0 &&x, 'a',", 8),
        ("\"ǂ1\") + first.0.1", 9),
    ] {
        assert_eq!(note(&text, code), format!("g.opg:{line}"), "{code}");
    }
    assert!(text.contains("r#\"one\n}\n  // two \"#.len(); // g.opg:7\n"), "{text}");
}

#[test]
fn a_string_of_several_lines_stays_whole_outside_an_action() {
    let text =
        generated("extern &str { \"a\" = \"x\n}\", B = b if b == \"y\n z\" } pub A = { \"a\" B }");
    assert!(text.contains("\"x\n}\" =>") && text.contains("b == \"y\n z\""), "{text}");
}

#[test]
fn values_are_named_by_their_types_and_kinds_by_their_rules() {
    let text = generated(
        r#"context env: &Env;
        token NUM: f64 = r"[0-9]+";
        pub Line: Option<a::Never<'input>> = { all:Statement ++ ";" => last(all) }
        Statement: f64 = { "print" Expr }
        Expr: f64 = { NUM, "(" Expr ")", "[" pair:Pair "]" => pair.0, "!" odd:Odd => 0.0 }
        Pair: (f64, &str) = { a:NUM b:"," => (a, b) }
        Odd: F64 = { "?" => F64 }"#,
    );
    for code in [
        "_F64(__rt::Moved<f64>)",
        "_F64_2(__rt::Moved<F64>)",
        "_VecF64(",
        "_OptionNever(",
        "_TupleF64Str(",
        "kind = __K_Expr;",
        "kind = __K_StatementList;",
        "fn __as_Line<",
        "__context_env: &Env",
    ] {
        assert!(text.contains(code), "{code}: {text}");
    }
    let filler = regex::Regex::new(r"let \w+ = (payload|part\d+);|kind = \d").unwrap();
    assert_eq!(filler.find(&text), None);
}
