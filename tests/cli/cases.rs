//! The grammars of `cases/`, which carry their right results in comments:
//!
//! ```text
//! //> INPUT ==> RESULT    `opgen parse --format parens` prints RESULT
//! //> code ==> CODE       `opgen check` gives a diagnostic with that code
//! //> keeps ==> INPUT     INPUT parses once the fixes are applied, unless a conflict is left
//! ```

use crate::{codes, grammars_in};
use opgen_tests::command::{diagnostics, groupings, mend, on_grammar};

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
                (input, result) => assert_eq!(groupings(&grammar, &[input]), [result], "{name}"),
            }
            rows += 1;
        }
    }
    assert!(rows > 30, "{rows}");
}
