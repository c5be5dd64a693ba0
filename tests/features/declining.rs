//! `decline!()` in the action of a `take` token.

use crate::steps::assert_linear;

#[derive(Default)]
pub struct Names {
    types: Vec<String>,
    /// Where the action has run.
    asked: Vec<usize>,
}

fn word(rest: &str) -> &str {
    rest.split(|c: char| !c.is_ascii_lowercase()).next().unwrap()
}

mod typedefs {
    use super::{Names, word};
    opgen_macros::opgen! {
        context names: &mut Names;
        token TYPE: &str = r"[a-z]+" take => {
            names.asked.push(span.start);
            let name = word(rest);
            if name == "bad" { return Err("a bad word".into()) }
            if !names.types.iter().any(|own| own == name) { decline!() }
            (name, name.len())
        };
        token NAME = r"[a-z]+";
        pub File: String = { all:Statement* => all.concat() }
        Statement: &'static str = {
            "type" name:NAME ";" => { names.types.push(name.into()); "t" }
            TYPE "*" NAME ";" => "d",
            Product ";" => "e",
            @error ";" => "?",
        }
        pub Product: () = {
            left { Product "*" Product => () }
            NAME => (),
            "(" Product ")" => (),
            "[" TYPE Product "]" => (),
        }
    }
}

#[test]
fn a_token_that_declines_leaves_its_text_to_the_others() {
    let names = &mut Names::default();
    assert_eq!(typedefs::parse_file("a * b; type a; a * b; ab * b;", names).unwrap(), "etde");
    assert_eq!(names.asked, [0, 4, 12, 15, 19, 22, 27]);
    assert_eq!(typedefs::parse_file("b * a;", names).unwrap_err().span(), 4..5);
    assert_eq!(typedefs::parse_file("bad * b;", names).unwrap_err().to_string(), "a bad word");
}

#[test]
fn a_growing_stack_runs_no_action_twice() {
    for lead in ["", "("] {
        let text =
            format!("{lead}{}b{}{}", "[a ".repeat(500), "]".repeat(500), ")".repeat(lead.len()));
        let names = &mut Names { types: vec!["a".into()], ..Names::default() };
        typedefs::parse_product(&text, names).unwrap();
        assert_eq!(names.asked.len(), 501);
    }
}

#[test]
fn a_prefix_ends_before_what_a_token_turns_out_to_be() {
    let names = &mut Names { types: vec!["a".into()], ..Names::default() };
    for text in ["b * c a", "b * c d", "b * c bad"] {
        assert_eq!(typedefs::ProductParser::new().parse_prefix(text, 0, names).unwrap().1, 5);
    }
}

#[test]
fn recovery_asks_of_each_word_once_and_in_order() {
    let parser = typedefs::FileParser::new();
    let outcome =
        parser.parse_recovering("type a; * (b a) c; a * b; b * b;", &mut Names::default());
    assert_eq!((outcome.value.unwrap().as_str(), outcome.errors.len()), ("t?de", 1));

    let mut rng = fastrand::Rng::with_seed(2);
    let pieces = ["type a;", "a ", "b ", "bad ", "*", ";", ";", "(", ")", "[", "]", "?"];
    for _ in 0..5000 {
        let text = String::from_iter((0..rng.usize(..16)).map(|_| rng.choice(pieces).unwrap()));
        let names = &mut Names::default();
        parser.parse_recovering(&text, names);
        let words = text.match_indices(['a', 'b']).map(|(at, _)| at);
        let words = words.filter(|&at| !text[..at].ends_with('b'));
        assert_eq!(names.asked, Vec::from_iter(words), "{text:?}");
    }
}

#[test]
fn without_its_context_a_token_is_taken_to_decline_where_that_is_safe() {
    let parser = typedefs::FileParser::new();
    assert_eq!(Vec::from_iter(parser.tokens("a;")), [("NAME", 0..1), ("\";\"", 1..2)]);
    assert_eq!(parser.expected_after("type a").unwrap(), ["\";\""]);
    assert!(parser.expected_after("a").unwrap_err().to_string().starts_with("cannot tell"));
}

mod signs {
    opgen_macros::opgen! {
        option parallel;
        token EVEN: char = r"-+" take => {
            if !rest.starts_with("--e") { decline!() }
            ('e', 3)
        };
        token ODD: char = r"-+|%" take => {
            if !rest.starts_with("-o") { decline!() }
            ('o', 2)
        };
        token DASH: char = r"-" => '-';
        token GLUED: char = r"!" => '!';
        token LOOSE: char = r"!" => '.';
        immediate GLUED;
        skip r"[ %]";
        skip NOTE = nested "{" "}";
        pub Signs: Vec<char> = { (EVEN | ODD | DASH | GLUED | LOOSE)* }
    }
}

#[test]
fn several_tokens_decline_in_turn_and_a_skip_may_follow() {
    let text = "--e-o---e%-o!%!{{}}!";
    let parser = signs::SignsParser::new();
    assert_eq!(String::from_iter(parser.parse(text).unwrap()), "eo-eo!..");
    assert_eq!(
        Vec::from_iter(parser.tokens(text).map(|token| token.0)),
        ["EVEN", "ODD", "DASH", "EVEN", "ODD", "GLUED", "LOOSE", "NOTE", "LOOSE"]
    );
    assert!(parser.expected_after(text).unwrap().contains(&"ODD"));
    let long = text.repeat(20);
    for size in 1..40 {
        let pieces = parser.piece_size(size).parse_parallel(&long).unwrap();
        assert_eq!(String::from_iter(pieces), "eo-eo!..".repeat(20), "pieces of {size}");
    }
}

#[test]
fn long_matches_that_decline_are_linear() {
    for piece in ["-", "%"] {
        assert_linear(piece, 2000, |count| {
            let text = piece.repeat(count);
            let parser = signs::SignsParser::new();
            (parser.parse(&text).unwrap(), parser.tokens(&text).count())
        });
    }
}

#[test]
fn a_soft_token_can_decline() {
    opgen_macros::opgen! {
        token UPPER: char = r"[A-Z]" take => { if rest.starts_with('X') { decline!() } ('u', 2) };
        token NOTE: () = r"#" take => { if rest.starts_with("##") { decline!() } ((), 2) };
        token WORD = r"[A-Za-z#]";
        soft UPPER as WORD;
        soft NOTE as skip;
        pub Pair: (char, &str) = { a:UPPER b:WORD => (a, b) }
    }
    assert_eq!(parse_pair("Ab #c Cd").unwrap(), ('u', "Cd"));
    assert_eq!(parse_pair("Ab ##c").unwrap(), ('u', "#"));
    assert_eq!(parse_pair("Xb c").unwrap_err().span(), 0..1);
}

#[test]
fn tokens_finds_no_skip_within_a_token_that_is_passed_over() {
    opgen_macros::opgen! {
        option tree;
        skip r" ";
        skip COMMENT = r"#[a-z]*";
        token NOTE: () = r"<" take => match rest.find('>') {
            Some(at) => ((), at + 1),
            None => decline!(),
        };
        token LESS = r"<";
        soft NOTE as skip;
        pub Signs = { "!" NOTE, LESS* }
    }
    let text = "#a <#b> #c <#d";
    let tokens = SignsParser::new().tokens(text).map(|(name, span)| (name, &text[span]));
    assert_eq!(
        Vec::from_iter(tokens),
        [("COMMENT", "#a"), ("COMMENT", "#c"), ("LESS", "<"), ("COMMENT", "#d")]
    );
    let children = SignsParser::new().parse_tree(text).syntax().children_with_tokens();
    let skips = children.filter(|child| child.kind() == SyntaxKind::SKIP);
    assert_eq!(Vec::from_iter(skips.map(|skip| skip.to_string())), ["<#b>"]);
}
