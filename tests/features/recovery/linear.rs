//! Recovery does linear work on inputs that are made to have it read or search the same again.

use crate::steps::assert_linear;

#[test]
fn open_brackets_before_much_to_skip() {
    opgen_macros::opgen! {
        skip r" +";
        skip r"#[^\n]*\n";
        token NUM = r"[0-9]+";
        token PRAGMA = r"#!";
        token NEWLINE = r"\n";
        soft PRAGMA;
        soft NEWLINE as skip;
        pub Expr = { "(" Expr ")", "[" Expr "]", NUM, PRAGMA NEWLINE, @error }
    }
    let parser = ExprParser::new();
    for filler in ["#\n", " ", "\n", "#\n\n"] {
        for last in ["", "]"] {
            assert_linear(filler, 300, |size| {
                let input = format!("[{}{}{last}", "(".repeat(size), filler.repeat(size));
                assert_eq!(parser.parse_recovering(&input).errors.len(), 1);
            });
        }
    }
}

#[test]
fn actions_that_fail_at_each_depth_before_a_long_token() {
    opgen_macros::opgen! {
        skip r" +";
        token NAME = r"[a-z]+";
        token NEWLINE = r"\n";
        soft NEWLINE as skip;
        pub Line = { Expr NAME+ NEWLINE }
        Expr = { "-" Expr => Err("fails")?, "1", @error }
    }
    let parser = LineParser::new();
    for (before, filler) in [("", "a"), ("", " "), ("", "\n"), ("+ a", " ")] {
        assert_linear(filler, 300, |size| {
            let input = format!("{}1{before}{}a\n", "-".repeat(size), filler.repeat(size));
            assert!(parser.parse_recovering(&input).value.is_some());
        });
    }
}

#[test]
fn a_word_that_could_resume_far_below_after_each_error() {
    opgen_macros::opgen! {
        token NAME = r"[a-z]+";
        soft "let" as NAME;
        pub Program = { Stat* }
        Stat = { "let" "(" Item* ")", "fn", @error }
        Item = { NAME, "(" Item* ")", @error }
    }
    let parser = ProgramParser::new();
    for mistake in ["? let a a a ", "fn a a a "] {
        assert_linear(mistake, 300, |size| {
            let input =
                ["let", &"(".repeat(size), &mistake.repeat(size), &")".repeat(size)].concat();
            assert_eq!(parser.parse_recovering(&input).errors.len(), size);
        });
    }
    assert_linear("a bracket for each error", 300, |size| {
        let input = ["let", &"( fn a a a ".repeat(size), &")".repeat(size)].concat();
        assert_eq!(parser.parse_recovering(&input).errors.len(), size);
    });
    assert_linear("no bracket is closed", 300, |size| {
        assert!(parser.parse_recovering(&"let ( fn ".repeat(size)).errors.len() >= size);
    });
}
