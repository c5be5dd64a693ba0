//! `$` as a symbol, in generated parsers.

use crate::steps::assert_linear;
use opgen_runtime::ErrorKind;

mod lines {
    opgen_macros::opgen! {
        option parallel;
        token NUM: u8 = r"[0-9]+";
        pub File: Vec<u8> = { Line* }
        Line: u8 = {
            sum:Sum (";" | $) => sum,
            "{" lines:Line* "}" => lines.iter().sum(),
            @error (";" | $) => 0,
        }
        Sum: u8 = { left { a:Sum "+" b:Sum => a + b } NUM }
        pub Whole: u8 = { Sum $ }
        pub Marked: (Option<()>, std::ops::Range<usize>) = { NUM end:Spanned<$?> => end }
        pub Depth: usize = { "(" depth:Depth (")" | $) => depth + 1, NUM => 0 }
    }
}
use lines::*;

#[test]
fn it_ends_the_last_line() {
    assert_eq!(parse_file("1; {2; 3;} 4 + 5 ").unwrap(), [1, 5, 9]);
    assert_eq!(parse_file("1;").unwrap(), [1]);
    assert_eq!(parse_whole("1 + 2").unwrap(), 3);
    assert_eq!(parse_marked("1  ").unwrap(), (Some(()), 3..3));
    assert_eq!(parse_depth("((( 1 )").unwrap(), 3);
}

#[test]
fn it_is_expected_once_and_only_where_the_input_can_end() {
    assert_eq!(parse_file("1 2").unwrap_err().expected(), ["\";\"", "\"+\"", "$"]);
    assert_eq!(parse_marked("1 2").unwrap_err().to_string(), "expected end of input, found `2`");
    assert_eq!(MarkedParser::new().expected_after("1").unwrap(), ["$"]);
    assert_eq!(FileParser::new().expected_after("1").unwrap(), ["\";\"", "\"+\"", "$"]);
    let error = parse_file("{ 1").unwrap_err();
    assert_eq!(
        (error.kind(), error.expected()),
        (ErrorKind::UnexpectedEnd, &["\";\"", "\"+\""][..])
    );
    assert_eq!((error.unclosed(), error.is_incomplete()), (Some(0..1), true));
    assert_eq!(Vec::from_iter(FileParser::new().tokens("1 ")), [("NUM", 0..1)]);
}

#[test]
fn the_end_of_a_prefix_is_not_the_end_of_the_input() {
    assert_eq!(WholeParser::new().parse_prefix("1 + 2", 0).unwrap(), (3, 5));
    assert_eq!(WholeParser::new().parse_prefix("1 + 2 }", 0).unwrap_err().span(), 6..7);
    assert_eq!(MarkedParser::new().parse_prefix("1 }", 0).unwrap().0.0, None);
}

#[test]
fn recovery_ends_at_it() {
    let cases: [(&str, &[u8]); 5] = [
        ("1; 2 +", &[1, 0]),
        ("1; + +", &[1, 0]),
        ("+; 2", &[0, 2]),
        ("1; 300", &[1, 0]),
        ("1; { 2; 3", &[1, 2]),
    ];
    for (input, value) in cases {
        let recovered = FileParser::new().parse_recovering(input);
        assert_eq!(
            (recovered.value.as_deref(), recovered.errors.len()),
            (Some(value), 1),
            "{input}"
        );
    }
}

#[test]
fn a_parallel_parse_takes_it_once() {
    let input = "1 + 2; { 3; } ".repeat(20) + "4 + 5 ";
    for size in 1..60 {
        let value = FileParser::new().piece_size(size).parse_parallel(&input).unwrap();
        assert_eq!(value, parse_file(&input).unwrap(), "{size}");
    }
}

#[test]
fn many_in_a_row_take_linear_time() {
    assert_linear("(", 500, |depth| {
        assert_eq!(parse_depth(&("(".repeat(depth) + "1")).unwrap(), depth)
    });
}

#[test]
fn it_takes_no_token_from_outside() {
    opgen_macros::opgen! {
        extern char { DIGIT: u32 = c @ '0'..='9' => c.to_digit(10).filter(|&d| d > 0).ok_or("zero")?, ";" = ';' }
        pub Digits: Vec<u32> = { Item* }
        Item: u32 = { digit:DIGIT (";" | $ $) => digit, @error (";" | $) => 0 }
    }
    let lex = |text: &'static str| text.char_indices().map(|(at, c)| (c, at..at + 1));
    assert_eq!(parse_digits(lex("1;2")).unwrap(), [1, 2]);
    assert_eq!(parse_digits(lex("12")).unwrap_err().expected(), ["\";\"", "$"]);
    for input in ["1;23", "1;0"] {
        let recovered = DigitsParser::new().parse_recovering(lex(input));
        assert_eq!((recovered.value, recovered.errors.len()), (Some(vec![1, 0]), 1), "{input}");
    }
}

#[test]
fn precedence_functions_have_it() {
    opgen_macros::opgen! {
        option precedence_functions;
        token NUM: u8 = r"[0-9]+";
        pub Total: u8 = { sum:Sum (";" | $) => sum }
        Sum: u8 = { left { a:Sum "+" b:Sum => a + b } left { a:Sum "*" b:Sum => a * b } NUM }
    }
    assert_eq!([parse_total("1 + 2 * 3").unwrap(), parse_total("2;").unwrap()], [7, 2]);
    assert_eq!(parse_total("1 +").unwrap_err().expected(), ["NUM"]);
}

#[test]
fn it_comes_after_the_tokens_of_indentation() {
    opgen_macros::opgen! {
        indentation NEWLINE, INDENT, DEDENT;
        skip r" +";
        skip r"//[^\n]*";
        skip nested "(*" "*)";
        token NAME = r"[a-z]+";
        pub Script: bool = { Stat* "stop" NEWLINE => false, Stat* $ => true }
        Stat = { NAME NEWLINE, "if" NAME ":" NEWLINE INDENT Stat+ DEDENT }
    }
    assert!(parse_script("if a:\n  b").unwrap() && !parse_script("a\nstop").unwrap());
    assert!(ScriptParser::new().expected_after("a\n").unwrap().contains(&"$"));
    let inputs = ["if a", "if a:\n", "if a:\n  if b:\n", "if a\n", "if a:\nb", "a\n  b"];
    let verdicts = inputs.map(|input| parse_script(input).unwrap_err().is_incomplete());
    assert_eq!(verdicts, [true, true, true, false, false, false]);
    for input in ["a\n  /", "a\n  (* b"] {
        assert!(parse_script(input).unwrap_err().is_incomplete(), "{input:?}");
    }
}
