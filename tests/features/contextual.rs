//! Tokens that depend on where they stand.

mod soft_take;

use opgen_runtime::ErrorKind;

opgen_macros::opgen! {
    option parallel;
    token NAME = r"[a-z]+";
    token HEAD = r#""[^"{]*\{"#;
    token MIDDLE = r#"\}[^"{]*\{"#;
    token TAIL = r#"\}[^"{]*""#;
    token REGEX = r"/[^/]*/";
    soft MIDDLE, TAIL, REGEX;
    pub Count: usize = { all:Expr ** ";" => all.iter().sum() }
    Expr: usize = {
        left { a:Expr "/" b:Expr => a + b }
        HEAD parts:Expr ++ MIDDLE TAIL => parts.iter().sum(),
        "{" Expr "}",
        NAME => 1,
        REGEX => 100,
    }
}

#[test]
fn interpolation_nests_to_any_depth() {
    let input = "\"x{".repeat(100_000) + "{a} / b" + &"}y\"".repeat(100_000);
    assert_eq!(CountParser::new().max_depth(usize::MAX).parse(&input).unwrap(), 2);
}

#[test]
fn pieces_read_soft_tokens_as_the_whole_does() {
    let input = r#"a / b / c; /a;b/; "x{a}; b; {/}/}"; {a}; "#.repeat(300) + "a";
    assert_eq!(parse_count(&input).unwrap(), 205 * 300 + 1);
    for size in [1, 7, 64, 1_000] {
        assert_eq!(
            CountParser::new().piece_size(size).parse_parallel(&input).unwrap(),
            205 * 300 + 1
        );
    }
}

#[test]
fn a_prefix_parse_reads_soft_tokens() {
    assert_eq!(CountParser::new().parse_prefix("a / /b/ } c\"", 0).unwrap(), (101, 7));
}

#[test]
fn unless_comes_before_the_action() {
    opgen_macros::opgen! {
        token WHOLE: u8 = r"[0-9]+\." unless r"\." => text.trim_end_matches('.').parse()?;
        token INT: u16 = r"[0-9]+";
        pub Range: u16 = { a:INT ".." b:INT => b - a, a:WHOLE => a.into() }
    }
    assert_eq!([parse_range("300..302").unwrap(), parse_range("7.").unwrap()], [2, 7]);
}

#[test]
fn checking_a_soft_terminal_is_linear_on_a_deep_stack() {
    opgen_macros::opgen! {
        token NEWLINE = r"\n";
        soft NEWLINE as skip;
        pub Lines = { Power ** NEWLINE }
        Power = { right { Power "^" Power } "(" Power ")", "1" }
    }
    let input = format!("({}1)", "1\n^".repeat(200_000));
    assert!(LinesParser::new().max_depth(usize::MAX).parse(&input).is_ok());
}

#[test]
fn a_take_token_of_an_impossible_length_is_no_token() {
    opgen_macros::opgen! {
        token NUM: u32 = r"[0-9]+";
        token RAW: u32 = r"<" take => (0, rest.find('>').map_or(0, |at| at + 1));
        pub List: Vec<u32> = { (NUM | RAW)* }
        pub Sum: u32 = { left { a:Sum "+" b:Sum => a + b } "(" Sum ")", NUM, RAW }
    }
    assert_eq!(ListParser::new().parse_prefix("1 2 <oops", 0).unwrap(), (vec![1, 2], 3));
    let error = parse_sum("(1 + <oops").unwrap_err();
    assert_eq!((error.kind(), error.span().start), (ErrorKind::InvalidToken, 5));
    assert_eq!(error.expected(), ["NUM", "RAW", "\"(\""]);
}

#[test]
fn a_prefix_of_outside_tokens_leaves_the_line_break_to_the_caller() {
    opgen_macros::opgen! {
        extern char { "1" = '1', "+" = '+', NEWLINE = '\n' }
        soft NEWLINE as skip;
        pub Ones: u32 = { left { a:Ones "+" b:Ones => a + b } "1" => 1 }
    }
    let mut tokens = "1+\n1\n1".char_indices().map(|(at, c)| (c, at..at + 1)).peekable();
    assert_eq!(OnesParser::new().parse_prefix(&mut tokens).unwrap(), (2, 4));
    assert_eq!(tokens.next(), Some(('\n', 4..5)));
}
