//! Repairs under `indentation`.

use super::assert_repairs;
use crate::steps::assert_linear;
use opgen_runtime::ParseError;

pub mod blocks {
    opgen_macros::opgen! {
        option tree;
        indentation NEWLINE as "a line break", INDENT, DEDENT;
        skip r"[ \t]+";
        skip r"#[^\r\n]*";
        skip r"\\\r?\n";
        token NAME as "a name" = r"[a-z]+";
        token TEXT = r"'[^'\r\n]*'";
        pub File = { Stat* }
        Stat = { (NAME "=")? Expr NEWLINE, "if" Expr Block ("else" Block)? }
        Block = { ":" NEWLINE INDENT Stat+ DEDENT }
        Expr = { left { Expr "+" Expr } "(" Expr ** "," ")" | NAME | TEXT }
    }
}

fn errors(text: &str) -> Vec<ParseError> {
    blocks::FileParser::new().errors(text)
}

#[test]
fn a_line_is_moved_to_its_block() {
    assert_repairs(
        errors,
        &[
            ["if a:\nb\nc\n", "indent this line", "if a:\n    b\nc\n"],
            ["a\n  b\n  c\nd\n", "line this up with its block", "a\nb\nc\nd\n"],
            ["if a:\n    b\n  c\nd\n", "line this up with its block", "if a:\n    b\n    c\nd\n"],
            ["if a:\n  b\n\tc\nd\n", "line this up with its block", "if a:\n  b\n  c\nd\n"],
            ["if a:\n  b\n  else:\n    c\n", "indent this line less", "if a:\n  b\nelse:\n  c\n"],
            ["a = b + \nc\nd\n", "insert a name", "a = b + x \nc\nd\n"],
            ["if a\n:\n  b\n", "join this line with the next", "if a :\n  b\n"],
            ["if a\n  b\nc\n", "insert `:`", "if a:\n  b\nc\n"],
            ["if a:\n  b = c d = e\n", "insert a line break", "if a:\n  b = c\n  d = e\n"],
        ],
    );
}

#[test]
fn an_unclosed_bracket_does_not_swallow_the_file() {
    assert_repairs(
        errors,
        &[
            [
                "if a:\n  b = (c, d\n  e = f\nif g\n  h\n",
                "insert `)`; insert `:`",
                "if a:\n  b = (c, d)\n  e = f\nif g:\n  h\n",
            ],
            ["a = ((b\nc = d\n", "insert `)` and `)`", "a = ((b))\nc = d\n"],
            ["if (a:\n  b\nc\n", "insert `)`", "if (a):\n  b\nc\n"],
        ],
    );
}

#[test]
fn a_block_is_added_on_a_line_of_its_own() {
    for text in ["if a:", "if a:\n", "if a: # b", "if a:\\\n"] {
        let valid = opgen_runtime::repaired(text, &errors(text));
        assert!(blocks::parse_file(&valid).is_ok(), "{text:?} became {valid:?}");
    }
}

#[test]
fn garbage_takes_linear_time() {
    for unit in ["(\n", " a\n", "a\n b\n\tc\n", ")\n "] {
        assert_linear(unit, 200, |count| errors(&unit.repeat(count)));
    }
    // Each of these lines would move further than the last, so only its edits are not linear.
    assert_linear("blocks", 200, |count| {
        blocks::FileParser::new().tokens(&"if a:\n".repeat(count)).count()
    });
}
