//! A parse needs its stack and nothing else.

use allocation_counter::measure;
use std::panic::{RefUnwindSafe, UnwindSafe};

opgen_macros::opgen! {
    token NUM: u64 = r"[0-9]+";
    token NAME = r"\p{Alphabetic}+";
    pub Expr: u64 = {
        left { a:Expr "+" b:Expr => a + b }
        left { a:Expr "*" b:Expr => a * b }
        name:NAME => name.len() as u64,
        "(" Expr ")" | NUM,
    }
    pub Unused = { Expr ** "," }
}

#[test]
fn a_short_input_takes_one_allocation_at_most() {
    let nested = "(".repeat(40) + "1" + &")".repeat(40);
    for (input, value, allocations) in [("(1 + größe) * 3", 24, 0), (nested.as_str(), 1, 1)] {
        assert_eq!(
            measure(|| assert_eq!(parse_expr(input).unwrap(), value)).count_total,
            allocations
        );
    }
}

#[test]
fn a_long_flat_input_takes_none() {
    let input = "1 + 2 * 3, ".repeat(100_000) + "4";
    assert_eq!(measure(|| parse_unused(&input).unwrap()).count_total, 0);
}

#[test]
fn a_short_error_is_told_when_it_is_asked_for_and_as_a_long_one_is() {
    use opgen_runtime::ParseError;
    fn has_auto_traits<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(_: &T) {}
    let all = |error: &ParseError| {
        let expected = error.expected().to_vec();
        (error.to_string(), expected, error.kind(), error.unclosed(), error.is_incomplete())
    };
    let is_told = |error: &ParseError| measure(|| _ = error.expected()).count_total == 0;
    for text in ["1 + * 2", "(1 + (2", "1 größe", "2 * ?", "(1))"] {
        let owned = String::from(text);
        let short = parse_expr(&owned).unwrap_err();
        drop(owned);
        assert!(!is_told(&short) && is_told(&short), "{text}");

        let long = parse_expr(&format!("{text:2000}")).unwrap_err();
        assert!(is_told(&long), "{text}");
        assert_eq!(all(&short), all(&long), "{text}");
    }
    has_auto_traits(&None::<ParseError<String>>);
}

opgen_macros::opgen! {
    token MARK: () = r"%+" take => ((), 1);
    pub Marks = { MARK* }
}

#[test]
fn matches_that_are_cut_short_are_forgotten() {
    let peak = |runs| {
        let input = ("%".repeat(255) + " ").repeat(runs);
        measure(|| parse_marks(&input).unwrap()).bytes_max
    };
    assert_eq!(peak(200), peak(20));
}
