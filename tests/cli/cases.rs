//! The grammars of `cases/`, which carry their right results in comments:
//!
//! ```text
//! //> INPUT ==> RESULT       `opgen parse --format parens` prints RESULT; ⏎ is a line break
//! //> INPUT ==> ok           INPUT parses
//! //> INPUT ==> error at N   it fails at byte N
//! //> INPUT ==> says TEXT    it fails with TEXT in the message
//! //> code ==> CODE          `opgen check` gives a diagnostic with that code
//! //> keeps ==> INPUT        INPUT parses once the fixes are applied, unless a conflict is left
//! ```

use crate::{codes, grammars_in};
use opgen_tests::command::{diagnostics, mend, on_grammar};

/// What becomes of `input`, in the form that `wanted` has.
fn result(grammar: &str, input: &str, wanted: &str) -> String {
    let parse = |format| on_grammar(&format!("parse --format {format}"), grammar, input);
    let outcome = parse("json").json();
    let error = &outcome["error"];
    match (error["message"].as_str(), wanted.strip_prefix("says ")) {
        (Some(message), Some(text)) if message.contains(text) => wanted.into(),
        (Some(message), Some(_)) => message.into(),
        (Some(_), None) => format!("error at {}", error["span"][0]),
        (None, _) if outcome.get("children").is_none() => outcome.to_string(),
        (None, _) if wanted == "ok" => wanted.into(),
        (None, _) => parse("parens").out.trim().into(),
    }
}

#[test]
fn each_grammar_gives_the_results_in_its_comments() {
    let mut rows = 0;
    for (name, grammar) in grammars_in("cases") {
        for row in grammar.lines().filter_map(|line| line.strip_prefix("//> ")?.split_once(" ==> "))
        {
            match row {
                ("code", code) => assert!(codes(&diagnostics(&grammar)).contains(&code), "{name}"),
                ("keeps", input) => {
                    let status =
                        mend(&grammar).map(|fixed| on_grammar("parse", fixed, input).status);
                    assert_ne!(status, Some(1), "{name}");
                }
                (input, wanted) => {
                    let input = input.replace('⏎', "\n");
                    assert_eq!(result(&grammar, &input, wanted), wanted, "{name}: {input}");
                }
            }
            rows += 1;
        }
    }
    assert!(rows > 30, "{rows}");
}
