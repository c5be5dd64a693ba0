//! One bad line costs one error, and the lines around it are kept.

use super::{hard, soft};

/// The value, and the lines of the errors.
fn recovered(text: &str) -> (String, Vec<usize>) {
    let recovered = hard::FileParser::new().parse_recovering(text);
    let lines = recovered.errors.iter().map(|error| error.line_column(text).0);
    (recovered.value.unwrap_or_default(), lines.collect())
}

#[test]
fn a_bad_line_costs_one_error() {
    for (text, value, lines) in [
        ("if a:\n  b b\n  c\nd = = e\nf", "if a {? c} ? f", &[2, 4][..]),
        ("if a:\n  b +\nc\n", "if a {?} c", &[2]),
        ("a\nb +", "a ?", &[2]),
        ("if a:\n  b)\n  c\nd", "if a {? c} d", &[2]),
        ("if a a:\n  b\n  c c\nd", "? b ? d", &[1, 3]),
        ("if a a:\n  b\nelse:\n  c\nd", "? b ? c d", &[1]),
        ("if a a:\n  b\nc\nelse:\n  d", "? b c ? d", &[1, 4]),
    ] {
        assert_eq!(recovered(text), (value.into(), lines.into()), "{text:?}");
    }
}

#[test]
fn a_line_with_a_wrong_margin_is_still_parsed() {
    for (text, value, lines) in [
        ("a\n  b\n  c\nd", "a b c d", &[2][..]),
        ("if a:\n  b\n    if c:\n      d\n  e\nf", "if a {b if c {d} e} f", &[3]),
        ("if a:\n    b\n  c\n    d\ne", "if a {b c d} e", &[3]),
        ("if a:\n    b\n  c\n  d\ne", "if a {b c d} e", &[3]),
        ("if a:\n    b\n  if c:\n    d\n  e", "if a {b if c {d} e}", &[3]),
        ("if a:\n\tb\n    c\n\tif d:\n\t\te\nf", "if a {b c if d {e}} f", &[3]),
        ("a\n b\nc\n d", "a b c d", &[2, 4]),
    ] {
        assert_eq!(recovered(text), (value.into(), lines.into()), "{text:?}");
    }
}

#[test]
fn a_bracket_that_is_never_closed_ends_with_its_line() {
    for (text, value, lines) in [
        ("a = (b\nc\nd = (e)\n", "? c d=(e)", &[2][..]),
        ("if a:\n  (b,\n    c\n  d\ne", "if a {? d} e", &[4]),
        ("a a (\nb\nc = (\nd", "? b ? d", &[1, 3]),
        ("if a:\n  (b", "if a {?}", &[2]),
        ("a = (\nb b,\nc\n)\nd", "? d", &[2]),
    ] {
        assert_eq!(recovered(text), (value.into(), lines.into()), "{text:?}");
    }
}

#[test]
fn soft_line_breaks_recover_too() {
    let recovered = soft::FileParser::new().parse_recovering("if a:\n  b +\n c\n  d = = e\n  f\ng");
    assert_eq!((recovered.value.unwrap(), recovered.errors.len()), ("if a {b+c ? f} g".into(), 1));
}
