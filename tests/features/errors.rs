//! Parse errors.

use opgen_runtime::ErrorKind;
use std::num::ParseIntError;

#[derive(Debug, PartialEq)]
pub enum Fault {
    Number(ParseIntError),
    ByZero,
}

impl From<ParseIntError> for Fault {
    fn from(error: ParseIntError) -> Self {
        Self::Number(error)
    }
}

mod own {
    opgen_macros::opgen! {
        use super::Fault;
        error Fault;
        token NUM: u8 = r"[0-9]+" => text.parse()?;
        pub Expr: u8 = { left { a:Expr "/" b:Expr => a.checked_div(b).ok_or(Fault::ByZero)? } NUM }
    }
}

opgen_macros::opgen! {
    token NUM: u8 = r"[0-9]+";
    token NAME = r"[a-z]+";
    token TEXT as "a string" = r"'[^']*'";
    pub Expr = { nonassoc { Expr "<" Expr } left { Expr "*" Expr } NUM | NAME | "(" Expr ")" }
    pub Text = { TEXT }
}

#[test]
fn a_syntax_error_names_exactly_what_could_stand_there() {
    for (input, kind, span, message) in [
        ("1 * * 2", ErrorKind::UnexpectedToken, 4..5, "expected NUM, NAME or `(`, found `*`"),
        ("1 < 2 < 3", ErrorKind::UnexpectedToken, 6..7, "`<` does not chain"),
        ("(1 * 2 ", ErrorKind::UnexpectedEnd, 7..7, "expected `<`, `*` or `)`, found end of input"),
        (
            "é",
            ErrorKind::InvalidToken,
            0..2,
            "expected NUM, NAME or `(`, found `é`, which begins no valid token",
        ),
    ] {
        let error = parse_expr(input).unwrap_err();
        assert_eq!((error.kind(), error.span(), error.to_string().as_str()), (kind, span, message));
    }
    assert_eq!(parse_expr("1 * 2)").unwrap_err().expected(), ["\"<\"", "\"*\"", "$"]);
}

#[test]
fn a_token_has_its_readable_name_in_messages_only() {
    let error = parse_text("1").unwrap_err();
    assert_eq!(
        (error.to_string().as_str(), error.expected()),
        ("expected a string, found `1`", &["TEXT"][..])
    );
}

#[test]
fn an_error_has_a_line_a_column_and_a_caret() {
    let source = "1 *\r\n  300";
    let error = parse_expr(source).unwrap_err();
    assert_eq!(error.line_column(source), (2, 3));
    let snippet = "2:3: number too large to fit in target type\n2 |   300\n  |   ^^^";
    assert_eq!(error.snippet(source).to_string(), snippet);
    let boxed: Box<dyn std::error::Error + Send + Sync> = error.into();
    assert_eq!(boxed.to_string(), "number too large to fit in target type");
}

#[test]
fn a_failed_action_gives_the_users_error_with_its_span() {
    let error = own::parse_expr(" 8 / 2 / 0 / 1").unwrap_err();
    assert_eq!(
        (error.kind(), error.span(), error.user_error()),
        (ErrorKind::User, 1..10, Some(&Fault::ByZero))
    );
    assert!(matches!(
        own::parse_expr("256").unwrap_err().into_user_error(),
        Some(Fault::Number(_))
    ));
}

#[test]
fn nesting_has_a_limit_that_can_be_raised_or_lifted() {
    let nested = |depth| "(".repeat(depth) + "1" + &")".repeat(depth);
    assert!(parse_expr(&nested(10_000)).is_ok());
    let error = parse_expr(&nested(10_001)).unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::TooDeep, 10_000..10_001));
    assert!(error.to_string().contains("10000"));
    for limit in [0, 1, 16, 17, 100] {
        let parser = ExprParser::new().max_depth(limit);
        assert!(parser.parse(&nested(limit)).is_ok() && parser.parse(&nested(limit + 1)).is_err());
    }
    assert!(ExprParser::new().max_depth(usize::MAX).parse(&nested(1_000_000)).is_ok());
}

mod measured {
    thread_local!(pub static WIDTH: std::cell::Cell<Option<usize>> = const { std::cell::Cell::new(None) });

    pub fn width(_: &str) -> Option<usize> {
        Some(WIDTH.get().expect("it is set during a parse"))
    }

    pub mod taken {
        opgen_macros::opgen! {
            token RAW: () = r"%" take => ((), super::width("").unwrap());
            token NUM = r"[0-9]+(e[0-9]+)?";
            pub Line = { RAW NUM }
        }
    }

    pub mod scanned {
        opgen_macros::opgen! {
            use super::width;
            token RAW = r"%" scan width;
            token NUM = r"[0-9]+(e[0-9]+)?";
            pub Line = { RAW NUM }
        }
    }
}

#[test]
fn an_error_runs_no_code_of_the_user_after_its_parse() {
    measured::WIDTH.set(Some(2));
    let errors = [measured::taken::parse_line("%a 1e"), measured::scanned::parse_line("%a 1e")];
    measured::WIDTH.set(None);
    assert_eq!(errors.map(|error| error.unwrap_err().is_incomplete()), [true; 2]);
}
