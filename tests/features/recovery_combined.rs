//! Recovery together with failing actions, soft terminals, `take` tokens and outside tokens.

use opgen_runtime::Recovered;
use std::ops::Range;

fn spans<T>(recovered: &Recovered<T>) -> Vec<Range<usize>> {
    recovered.errors.iter().map(|error| error.span()).collect()
}

#[test]
fn a_failed_action_does_not_take_the_next_statement_with_it() {
    fn small(n: u32) -> Result<u32, &'static str> {
        if n < 100 { Ok(n) } else { Err("too big") }
    }
    opgen_macros::opgen! {
        token NUM: u32 = r"[0-9]+";
        token NEWLINE = r"\r?\n";
        pub ByToken: Vec<Option<u32>> = { Ended* }
        Ended: Option<u32> = { n:NUM NEWLINE => Some(small(n)?), @error NEWLINE => None }
        pub ByUnit: Vec<Option<u32>> = { Wrapped* }
        Wrapped: Option<u32> = { n:Line => Some(small(n)?), @error ";" => None }
        Line: u32 = { NUM ";" }
    }
    let wanted = Some(vec![Some(1), None, Some(2), Some(3)]);
    assert_eq!(ByTokenParser::new().parse_recovering("1\n500\n2\n3\n").value, wanted);
    assert_eq!(ByUnitParser::new().parse_recovering("1;500;2;3;").value, wanted);
    let twice = ByTokenParser::new().parse_recovering("1\n500\n600\n3\n");
    assert_eq!((twice.errors.len(), twice.value), (2, Some(vec![Some(1), None, None, Some(3)])));
}

#[test]
fn soft_line_breaks_do_not_repeat_an_error() {
    opgen_macros::opgen! {
        token NUM = r"[0-9]+";
        token NEWLINE = r"\n";
        soft NEWLINE as skip;
        pub Lines: Vec<bool> = { Line* }
        Line: bool = { NUM "+" NUM NEWLINE => true, @error NEWLINE => false }
    }
    let recovered = LinesParser::new().parse_recovering("1 +\n\n\n+ 2\n3 + 4\n");
    assert_eq!((recovered.errors.len(), recovered.errors[0].span()), (1, 6..7));
    assert_eq!(recovered.value, Some(vec![false, true]));
    let many = format!("1 +{}+\n", "\n".repeat(200_000));
    assert_eq!(LinesParser::new().parse_recovering(&many).errors.len(), 1);
}

#[test]
fn outside_tokens_are_told_apart_whatever_their_spans() {
    opgen_macros::opgen! {
        extern char { "a" = 'a', ";" = ';' }
        pub P: Vec<bool> = { S* }
        S: bool = { "a" ";" => true, @error ";" => false }
    }
    let recovered = PParser::new().parse_recovering("aa;a;aa;a;".chars().map(|c| (c, 0..0)));
    assert_eq!(recovered.errors.len(), 2);
    assert_eq!(recovered.value, Some(vec![false, true, false, true]));
}

#[test]
fn a_made_up_token_whose_action_fails_leaves_the_real_one_alone() {
    macro_rules! grammar {
        ($module:ident $($head:tt)*) => {
            mod $module {
                opgen_macros::opgen! {
                    $($head)*
                    pub P: String = { all:S* => all.concat() }
                    S: String = { "x" E ";" => "x".into(), "{" p:P "}" => format!("[{p}]"), @error => "?".into() }
                    E = { E "/" A => Err("fails")?, "1" }
                    A = { "1", @error, "1" "1" }
                }
            }
        };
    }
    grammar!(text);
    grammar!(outside extern char { "x" = 'x', "1" = '1', "/" = '/', "{" = '{', "}" = '}', ";" = ';' });
    let input = "{{x1/}x1;}";
    let by_text = text::PParser::new().parse_recovering(input);
    let tokens = input.char_indices().map(|(at, c)| (c, at..at + 1));
    let by_tokens = outside::PParser::new().parse_recovering(tokens);
    assert_eq!(by_text.value.as_deref(), Some("[[?]x]"));
    assert_eq!((spans(&by_text), by_text.value), (spans(&by_tokens), by_tokens.value));
}

#[test]
fn discarding_knows_soft_keywords() {
    opgen_macros::opgen! {
        token NAME = r"[a-z]+";
        token NUM = r"[0-9]+";
        soft "to" as NAME;
        pub P: Vec<&str> = { S* }
        S: &str = { name:NAME "=" NUM ("to" NUM)? ";" => name, @error => "?" }
    }
    let recovered = PParser::new().parse_recovering("a = ; to = 1; b = 2;");
    assert_eq!(recovered.value, Some(vec!["?", "to", "b"]));
}

#[test]
fn discarding_passes_over_the_inside_of_a_take_token() {
    opgen_macros::opgen! {
        token NAME = r"[a-z]+";
        token RAW: () = r"<" take => ((), rest.find('>').ok_or("open")? + 1);
        pub P: Vec<&str> = { S* }
        S: &str = { name:NAME "=" RAW ";" => name, @error ";" => "?" }
    }
    let recovered = PParser::new().parse_recovering("a <x; y = <z>; b = <ok>;");
    assert_eq!((recovered.errors.len(), recovered.value), (1, Some(vec!["?", "b"])));
}

#[test]
fn discarding_takes_its_brackets_from_the_grammar() {
    opgen_macros::opgen! {
        token NAME = r"[a-z]+";
        pub P: String = { all:S* => all.join(" ") }
        S: String = { name:NAME "=" E ";" => name.into(), "{" p:P "}" => format!("[{p}]"), @error ";" => "?".into() }
        E = { NAME, "${" E "}", "(" E ")" }
    }
    for input in ["{ a = ( = ); b = c; } d = e;", "{ a = ${ = }; b = c; } d = e;"] {
        let recovered = PParser::new().parse_recovering(input);
        assert_eq!((recovered.errors.len(), recovered.value.as_deref()), (1, Some("[? b] d")));
    }
}

#[test]
fn discarding_reads_contextual_tokens_where_it_goes_on() {
    opgen_macros::opgen! {
        token NAME = r"[a-z]+";
        token REGEX = r"/[^/]*/";
        soft REGEX;
        pub P: Vec<&str> = { S* }
        S: &str = { E ";", @error ";" => "?" }
        E: &str = { left { a:E "/" E => a } NAME, REGEX }
    }
    let recovered = PParser::new().parse_recovering("a a; /;/; b / c; d / e;");
    assert_eq!(recovered.value, Some(vec!["?", "/;/", "b", "d"]));
}

#[test]
fn a_take_action_with_a_context_runs_once_and_in_its_turn() {
    opgen_macros::opgen! {
        context seen: &mut Vec<usize>;
        token WORD = r"[a-z]+";
        token RAW: () = r"%" take => { seen.push(span.start); ((), 2) };
        pub Program = { Stat* }
        Stat = { WORD ";" => seen.push(span.start), RAW ";", "(" WORD ")" ";", @error ";" }
    }
    for (input, wanted) in [
        ("a ( ; %1; b; %2;", &[6, 10, 13][..]),
        ("( a a ; b; %1; %2;", &[8, 11, 15]),
        ("a ( %1 ; %) ; ) ; b;", &[4, 9, 18]),
    ] {
        let mut seen = Vec::new();
        let recovered = ProgramParser::new().parse_recovering(input, &mut seen);
        assert_eq!((&seen[..], recovered.errors.len()), (wanted, 1), "{input}");
    }
}
