//! Parsing on after errors.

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

/// Work that grew with the square of these sizes would not finish.
#[test]
fn garbage_takes_linear_time() {
    let parser = ProgramParser::new().max_depth(usize::MAX);
    for (head, garbage) in [
        ("", "@"),
        ("", "("),
        ("", "a ;"),
        ("if 1 {", ")"),
        ("if 1 {", "= ;"),
        ("a = [[(", "] ) @"),
    ] {
        let input = head.repeat(30_000) + &garbage.repeat(30_000);
        assert!(!parser.parse_recovering(&input).errors.is_empty());
    }
}
