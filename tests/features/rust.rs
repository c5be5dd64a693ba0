//! Ordinary Rust in a grammar.

use std::borrow::Cow;

#[test]
fn an_expression_from_macro_rules_keeps_its_grouping() {
    macro_rules! times_ten {
        ($value:expr) => {
            opgen_macros::opgen! { pub P: i32 = { "a" => $value * 10 } }
        };
    }
    times_ten!(1 + 2);
    assert_eq!(parse_p("a").unwrap(), 30);
}

#[test]
fn extern_takes_any_pattern() {
    const PLUS: &str = "+";
    opgen_macros::opgen! {
        extern (&'a str, u8) {
            "+" = (PLUS, _),
            "nil" = ("nil", _),
            NUM: u8 = ("number", mut n) => { n += 1; n },
        }
        pub Sum: u8 = { left { a:Sum "+" b:Sum => a + b } "nil" => 0, NUM }
    }
    let tokens = [("number", 4), ("+", 0), ("nil", 0)].map(|token| (token, 0..0));
    assert_eq!(parse_sum(tokens).unwrap(), 5);
}

#[test]
fn types_with_hidden_lifetimes_and_actions_that_begin_with_a_block() {
    opgen_macros::opgen! {
        //! A comment on the whole grammar.
        token WORD: Cow<str> = r"[a-z ]+" => text.into();
        token BIT: u8 = r"[01]" => match text { "1" => true, _ => false } as u8 + 1;
        Edit: fn(&str) -> &str = { "\u{202e}" => str::trim }
        pub Line: (String, u8) = { edit:Edit word:WORD bit:BIT => (edit(&word).into(), bit) }
    }
    assert_eq!(parse_line("\u{202e}a 1").unwrap(), ("a".into(), 2));
}

mod strict {
    #![forbid(dead_code, unreachable_pub)]

    opgen_macros::opgen! { use std::rc::Rc; pub One: Rc<u8> = { "1" => Rc::new(1) } }
    opgen_macros::opgen! { use std::rc::Rc; pub Two: Rc<u8> = { "2" => Rc::new(2) } }

    #[test]
    fn two_grammars_share_a_use_and_need_no_lint_allowed() {
        assert_eq!(*parse_one("1").unwrap() + *parse_two("2").unwrap(), 3);
    }
}
