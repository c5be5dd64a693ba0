//! Generated code grows smoothly with its grammar.

use opgen_tests::command::on_grammar;
use opgen_tests::{CHECKOUT, example_grammars};

fn generated(grammar: &str) -> String {
    let output = on_grammar("generate", grammar, "");
    assert_eq!(output.status, 0, "{}", output.err);
    output.out
}

/// So many kinds of statement, each a rule with a keyword and an operator of its own.
fn statements(count: usize) -> String {
    let each = |part: fn(usize) -> String| String::from_iter((0..count).map(part));
    format!(
        r#"token NAME = r"[a-z]+";
        pub Block = {{ Statement ++ ";" }}
        Statement = {{ {} }}
        Expr = {{ left {{ {} }} NAME, "(" Expr ")" }}
        {}"#,
        each(|n| format!("S{n},")),
        each(|n| format!(
            "Expr \"op{}\" Expr,",
            char::from(b'a' + n as u8 % 26).to_string().repeat(n / 26 + 1)
        )),
        each(|n| format!(
            "S{n} = {{ \"K{n}\" Expr \":\" \"{{\" Block \"}}\", \"K{n}\" NAME \"=\" Expr }}\n"
        )),
    )
}

#[test]
fn no_small_step_in_a_grammar_is_a_large_one_in_its_parser() {
    let counts = Vec::from_iter((8..=56).step_by(4));
    let parsers = Vec::from_iter(counts.iter().map(|&count| generated(&statements(count))));
    for array in ["__KIND_STARTS", "__VALID", "__CHUNKS"] {
        assert!(!parsers[0].contains(array), "{array}");
        assert!(parsers.iter().any(|parser| parser.contains(array)), "{array}");
    }
    let sizes = Vec::from_iter(parsers.iter().map(String::len));
    for (counts, pair) in counts.windows(2).zip(sizes.windows(2)) {
        let growth = pair[1] as f64 / pair[0] as f64;
        let most = 1.1 * counts[1] as f64 / counts[0] as f64;
        assert!((0.7..most).contains(&growth), "at {counts:?} of {sizes:?}");
    }
}

#[test]
fn the_grammars_of_the_benchmark_keep_the_quickest_forms() {
    let read =
        |name| std::fs::read_to_string(format!("{CHECKOUT}/benches/src/{name}.opg")).unwrap();
    // Starlark is not timed, and its table is large enough to be merged.
    let examples =
        example_grammars().into_iter().filter(|(path, _)| !path.ends_with("starlark.opg"));
    let examples = examples.map(|(_, text)| text);
    for grammar in examples.chain(["expr", "formula"].map(read)) {
        let mut parser = generated(&grammar);
        // A tree has a table of its own, which the loop does not read.
        if let Some(start) = parser.find("\n        static __TREE:") {
            let length = parser[start..].find("\n        };").unwrap();
            parser.replace_range(start..start + length, "");
        }
        for slower in ["__KIND_STARTS", "__VALID", "__CHUNKS"] {
            assert!(!parser.contains(slower), "{slower} in the parser of {grammar}");
        }
    }
}

#[test]
fn a_chain_of_unit_rules_gives_code_that_is_linear_in_its_length() {
    let kinds_named = |length: usize| {
        let link = |n| format!("S{n}: u8 = {{ \"k{n}\" => 0, a:S{} => a + 1 }}\n", n + 1);
        let links = String::from_iter((0..length).map(link));
        let grammar = format!("pub {links} S{length}: u8 = {{ \";\" => 0 }}");
        generated(&grammar).matches("__K_").count()
    };
    let [short, long] = [20, 60].map(kinds_named);
    assert!(short > 20 && long <= 3 * short, "{short}, then {long}");
}
