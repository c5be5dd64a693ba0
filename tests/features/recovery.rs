//! Parsing on after errors.

mod linear;

use crate::steps::assert_linear;
use opgen_tests::seeds;

opgen_macros::opgen! {
    token NUM: u8 = r"[0-9]+";
    token NAME = r"[a-z]+";
    pub Program: String = { all:Stat* => all.join(" ") }
    Stat: String = {
        name:NAME "=" value:Expr ";" => format!("{name}={value}"),
        "if" Expr "{" body:Program "}" => format!("{{{body}}}"),
        @error ";" => "?".into(),
    }
    Expr: u8 = {
        left { a:Expr "+" b:Expr => a.checked_add(b).ok_or("overflow")? }
        "(" Expr ")" | NUM,
        "[" all:Item ** "," "]" => all.len() as u8,
    }
    Item = { Expr | @error }
    pub Bare = { "(" NUM ")" }
}

fn recovered(input: &str) -> (String, Vec<usize>) {
    let recovered = ProgramParser::new().parse_recovering(input);
    (recovered.value.unwrap(), recovered.errors.iter().map(|error| error.span().start).collect())
}

#[test]
fn three_mistakes_give_three_errors_and_the_rest_of_the_value() {
    let (value, errors) = recovered("a = 1 + + 2; b = 2; c 3; d = 4; e = (5; f = 6;");
    assert_eq!((value.as_str(), errors), ("? b=2 ? d=4 ? f=6", vec![8, 22, 38]));
}

#[test]
fn one_mistake_gives_one_error() {
    for (input, value, at) in [
        ("a = 1; b = ", "a=1 ?", 11),
        ("a = @ # 1; b = 2;", "? b=2", 4),
        ("if 1 { a = } b = 2;", "{?} b=2", 11),
        ("if 1 { a = 1; ", "{a=1 ?}", 14),
        ("a = 1; } b = 2; c = 3;", "a=1 ? c=3", 7),
        ("a = 1 (2; 3); b = 2;", "? b=2", 6),
        ("a = [1, + +, 3]; b = 2;", "a=3 b=2", 8),
        ("a = [1 1 (2, 2), 3]; b = 2;", "a=2 b=2", 7),
        ("a = 300; b = 2;", "? b=2", 4),
        ("a = 200 + 200; b = 2;", "? b=2", 4),
    ] {
        assert_eq!(recovered(input), (value.into(), vec![at]), "{input}");
    }
}

#[test]
fn with_no_place_to_recover_there_is_no_value() {
    let recovered = BareParser::new().parse_recovering("( x )");
    assert_eq!((recovered.value, recovered.errors.len()), (None, 1));
}

#[test]
fn the_first_error_is_that_of_the_ordinary_parser() {
    let pieces = [
        "a", "=", "a = ", "1", "200", "300", ";", "+", "(", ")", "[", "]", ",", "if 1 {", "}", "@",
        "b = 1;",
    ];
    for seed in seeds(5_000) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let input =
            Vec::from_iter((0..rng.u8(..16)).map(|_| rng.choice(pieces).unwrap())).join(" ");
        let recovered = ProgramParser::new().parse_recovering(&input);
        match parse_program(&input) {
            Ok(value) => assert_eq!((recovered.value, recovered.errors.len()), (Some(value), 0)),
            Err(error) => {
                assert_eq!(format!("{error:?}"), format!("{:?}", recovered.errors[0]), "{input}")
            }
        }
        assert!(recovered.errors.len() <= input.split(' ').count() + 1, "{input}");
    }
}

#[test]
fn garbage_takes_linear_time() {
    let parser = ProgramParser::new().max_depth(usize::MAX);
    for (head, garbage) in [
        ("", "@"),
        ("", "("),
        ("", "a ;"),
        ("if 1 {", ")"),
        ("if 1 {", "= ;"),
        ("if 1 { a = (1; ", "}"),
        ("a = [[(", "] ) @"),
    ] {
        assert_linear(garbage, 300, |size| {
            let input = head.repeat(size) + &garbage.repeat(size);
            assert!(!parser.parse_recovering(&input).errors.is_empty());
        });
    }
}

/// Declares the modules `text` and `outside`, whose tokens are single characters.
macro_rules! both_ways {
    ([$($literal:tt = $character:tt),*] $($rules:tt)*) => {
        mod text { opgen_macros::opgen! { $($rules)* } }
        mod outside { opgen_macros::opgen! { extern char { $($literal = $character),* } $($rules)* } }

        /// The value of `File` and where its errors begin, which are the same both ways.
        fn recovered(input: &str) -> (String, Vec<usize>) {
            let tokens = input.char_indices().filter(|(_, c)| *c != ' ');
            let [by_text, by_tokens] = [
                text::FileParser::new().parse_recovering(input),
                outside::FileParser::new().parse_recovering(tokens.map(|(at, c)| (c, at..at + 1))),
            ]
            .map(|outcome| {
                let starts = outcome.errors.iter().map(|error| error.span().start);
                (outcome.value.unwrap(), Vec::from_iter(starts))
            });
            assert_eq!(by_text, by_tokens, "{input}");
            by_text
        }
    };
}

#[test]
fn what_stands_before_a_mistake_keeps_its_span() {
    both_ways! {
        ["a" = 'a', "r" = 'r', "!" = '!', "=" = '=', ";" = ';']
        pub File: String = { all:Stat* => all.join(" ") }
        Stat: String = { Kind => format!("{span:?}") }
        Kind = { "a" ("=" "a")? ";", "r" ("=" "a" "!")?, @error ";" }
    }
    for (input, spans) in [
        ("a; = = a; a;", "0..2 3..9 10..12"),
        // `r` is on the stack, and may be all of its statement.
        ("r ! ! ; a;", "0..1 2..7 8..10"),
        ("r = = ; a;", "0..1 2..7 8..10"),
        ("r = a ! = ; a;", "0..7 8..11 12..14"),
        ("a; a =", "0..2 3..6"),
    ] {
        assert_eq!(recovered(input).0, spans, "{input}");
    }
}

#[test]
fn a_bracket_that_is_going_to_be_closed_is_not_left() {
    both_ways! {
        ["m" = 'm', "f" = 'f', "v" = 'v', "i" = 'i', "a" = 'a', ";" = ';', "{" = '{', "}" = '}', "(" = '(', ")" = ')']
        pub File: String = { all:Decl* => all.concat() }
        Decl: String = {
            "m" "{" inner:File "}" => format!("m[{inner}]"),
            "f" body:Block => format!("f{body}"),
            "v" ";" => "V".into(),
            @error => "!".into(),
        }
        Block: String = { "{" all:Stat* "}" => format!("[{}]", all.concat()) }
        Stat: &'static str = { Call ";" => "a", "v" ";" => "v", "i" "a" Block => "i", @error ";" => "?" }
        Call = { "a" ("(" Call ")")? }
    }
    for (input, value, at) in [
        ("f { i { a; } v; a; v; } v;", "f[?av]V", 6),
        ("m { f { i { a; } v; a; } v; } v;", "m[f[?a]V]V", 10),
        ("f { a(a; a); a; }", "f[?a]", 7),
        // These are not closed.
        ("f { a(a; a; } v;", "f[?a]V", 7),
        ("f { a; f { a; } v;", "!f[a]V", 7),
        ("m { f { a; f { a; } } v;", "m[!f[a]]V", 11),
    ] {
        assert_eq!(recovered(input), (value.into(), vec![at]), "{input}");
    }
    let long = format!("f {{ i {{ }} v; {} }}", "a; v; ".repeat(3_000));
    assert_eq!(recovered(&long).1, [6]);
    let deep = format!("{}f {{ i {{ }} v; a; }}{}", "m{".repeat(40), "}".repeat(40));
    assert_eq!(recovered(&deep).1, [86]);
}

#[test]
fn error_stands_several_times_in_a_row_to_keep_the_next_statement() {
    both_ways! {
        ["l" = 'l', "a" = 'a', "b" = 'b', "c" = 'c', "=" = '=', "." = '.', ";" = ';']
        pub File: String = { all:Stat* => all.concat() }
        Stat: &'static str = { "l" name:Name "=" Expr End => name, @error ";" => "?" }
        Name: &'static str = { "a" => "a", "b" => "b", "c" => "c" }
        End = { ";", @error }
        Expr = { Expr "." Name, Expr "." @error, Name }
    }
    for (input, at) in [
        ("l a = a l b = a; l c = a;", 8),
        ("l a = a. l b = a; l c = a;", 9),
        ("l a = a. = = l b = a; l c = a;", 9),
        ("l a = a.; l b = a; l c = a;", 8),
    ] {
        assert_eq!(recovered(input), ("abc".into(), vec![at]), "{input}");
    }
}

#[test]
fn brackets_around_many_optionals_are_like_any_others() {
    opgen_macros::opgen! {
        pub Group: String = {
            "(" first:("1" Block)? "2"? "3"? "4"? "5"? ")" => format!("({})", first.unwrap_or(0))
        }
        Block: usize = { "{" all:Stat* "}" => all.len() }
        Stat = { "x" ";", Group ";", @error ";" }
    }
    let recover = |input| GroupParser::new().parse_recovering(input);
    assert_eq!(recover("(1 { x;").value.as_deref(), Some("(2)"));
    assert_eq!(recover("(1 { (2) })").errors[0].unclosed(), None);
    assert_eq!(recover("(1 { (2)").errors[0].unclosed(), Some(3..4));
    assert_eq!(parse_group("(1 { (2)").unwrap_err().unclosed(), Some(3..4));
}

#[test]
fn error_after_many_optionals_replaces_what_it_would_after_few() {
    opgen_macros::opgen! {
        pub Many: usize = { "(" "1"? "2"? "3"? "4"? ("5" Item)? at:Rest ")" => at }
        #[inline] Rest: usize = { Item => 0, @error => span.start }
        pub Few: usize = { "(" ("5" Item)? at:Rest ")" => at }
        Item = { "x", "[" Item "]" }
    }
    let input = "(5 x [ 1 )";
    assert_eq!(FewParser::new().parse_recovering(input).value, Some(1));
    assert_eq!(ManyParser::new().parse_recovering(input).value, Some(1));
}
