//! `nested` and `immediate`, against plain references.

use crate::steps::assert_linear;
use opgen_runtime::__format3::{Nested, Overruns};

/// What is left after the brackets that `text` begins with.
fn after_brackets<'a>(text: &'a str, opener: &str, closer: &str) -> Option<&'a str> {
    let mut rest = text.strip_prefix(opener)?;
    loop {
        rest = match (rest.starts_with(opener), rest.strip_prefix(closer)) {
            (true, Some(_)) if opener.len() > closer.len() => after_brackets(rest, opener, closer)?,
            (_, Some(after)) => return Some(after),
            (true, None) => after_brackets(rest, opener, closer)?,
            (false, None) => &rest[rest.chars().next()?.len_utf8()..],
        };
    }
}

#[test]
fn any_brackets_balance_from_any_opener_in_any_order() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..2000 {
        let [opener, closer, text] = [3, 3, 150].map(|most| {
            String::from_iter(
                (0..rng.usize(1..=most)).map(|_| rng.choice(['a', 'b', 'é']).unwrap()),
            )
        });
        let mut starts = Vec::from_iter(text.char_indices().map(|(at, _)| at));
        starts.retain(|&at| opener != closer && text[at..].starts_with(&opener));
        rng.shuffle(&mut starts);
        let nested = Nested { pattern: 0, opener: &opener, closer: &closer };
        let overruns = &mut Overruns::new();
        for start in starts {
            let rest = after_brackets(&text[start..], &opener, &closer);
            let end = nested.end(&text, start, overruns);
            assert_eq!(end.map(|end| &text[end..]), rest, "{opener} {closer} at {start} of {text}");
        }
    }
}

#[test]
fn asking_at_every_opener_is_linear() {
    for closers in [0, 1] {
        assert_linear(&format!("{closers} closers"), 2000, |count| {
            let text = "(".repeat(count) + &")".repeat(count * closers);
            let nested = Nested { pattern: 0, opener: "(", closer: ")" };
            let overruns = &mut Overruns::new();
            (0..count).filter_map(|start| nested.end(&text, start, overruns)).count()
        });
    }
}

mod any {
    opgen_macros::opgen! {
        option parallel;
        skip r" +";
        skip r"//[^\n]*";
        skip nested "/*" "*/";
        token NEWLINE = r"\n";
        token WORD: (&'static str, usize) = r"[ab]+" => ("WORD", span.end);
        token SIGN: (&'static str, usize) = r"[/*}]" => ("SIGN", span.end);
        token CODE: (&'static str, usize) = nested "{" "}" => ("CODE", span.end);
        token GLUED: (&'static str, usize) = r"a+|/| b" => ("GLUED", span.end);
        immediate GLUED;
        soft NEWLINE as skip;
        pub All: Vec<(&'static str, usize)> = { (WORD | SIGN | CODE | GLUED)* }
    }
}

/// The name and the end of each token, or the offset of what is not closed.
fn reference(text: &str) -> Result<Vec<(&'static str, usize)>, usize> {
    let mut tokens = Vec::<(_, usize)>::new();
    let mut at = 0;
    while at < text.len() {
        let rest = &text[at..];
        let run = |of: &[char]| rest.len() - rest.trim_start_matches(of).len();
        let balanced =
            |open, close| after_brackets(rest, open, close).map(|it| rest.len() - it.len());
        let is_adjacent = tokens.last().map_or(0, |last| last.1) == at;
        let (name, length) = match rest.as_bytes() {
            [b'/', ..] if is_adjacent => ("GLUED", 1),
            [b' ', b'b', ..] if is_adjacent => ("GLUED", 2),
            [b'a', ..] if is_adjacent && run(&['a']) == run(&['a', 'b']) => ("GLUED", run(&['a'])),
            [b'a' | b'b', ..] => ("WORD", run(&['a', 'b'])),
            [b'/', b'/', ..] => ("", rest.find('\n').unwrap_or(rest.len())),
            [b'/', b'*', ..] => ("", balanced("/*", "*/").ok_or(at)?),
            [b'{', ..] => ("CODE", balanced("{", "}").ok_or(at)?),
            [b' ' | b'\n', ..] => ("", 1),
            _ => ("SIGN", 1),
        };
        at += length;
        tokens.extend((!name.is_empty()).then_some((name, at)));
    }
    Ok(tokens)
}

#[test]
fn the_loop_its_pieces_and_the_tables_read_what_the_reference_does() {
    let pieces = ["a", "a", "b", " ", " ", "\n", "/", "*", "/*", "*/", "*/", "{", "}", "}"];
    let mut rng = fastrand::Rng::with_seed(4);
    let parser = any::AllParser::new();
    for round in 0..4000 {
        let text = String::from_iter((0..rng.usize(..30)).map(|_| rng.choice(pieces).unwrap()));
        let wanted = reference(&text);
        assert_eq!(parser.parse(&text).map_err(|error| error.span().start), wanted, "{text:?}");
        if round % 10 == 0 {
            let parallel = parser.piece_size(rng.usize(1..9)).parse_parallel(&text);
            assert_eq!(parallel.map_err(|error| error.span().start), wanted, "{text:?}");
        }
        let listed = Vec::from_iter(parser.tokens(&text).map(|(name, span)| (name, span.end)));
        match wanted {
            Ok(tokens) => assert_eq!(listed, tokens, "{text:?}"),
            Err(at) => {
                let errors = parser.errors(&text);
                assert_eq!(errors[0].span().start, at, "{text:?}");
                // A repair before the opener can make it another token.
                if errors[0].repair().unwrap().span().start >= at {
                    let open = parser.tokens(&text).find(|token| token.1.start == at);
                    assert_eq!(open.map(|token| token.0), Some("@error"), "{text:?}");
                }
            }
        }
    }
}

#[test]
fn a_long_skip_that_loses_to_an_immediate_token_is_not_scanned_again() {
    assert_linear("/", 2000, |count| any::parse_all(&"/".repeat(count)).unwrap());
}

mod calls {
    opgen_macros::opgen! {
        token NAME = r"[a-z]+";
        token INDEX = r"\[";
        token CODE = nested "<" ">";
        immediate INDEX;
        soft CODE;
        pub Lines: Vec<String> = { Line* }
        Line: String = { Call ";", "do" "=" CODE ";" => "code".into(), @error ";" => "?".into() }
        pub Call: String = { f:Call x:Atom => format!("({f} {x})"), Atom }
        Atom: String = {
            f:Atom INDEX x:Call "]" => format!("{f}.{x}"),
            "[" x:Call "]" => format!("<{x}>"),
            name:NAME => name.into(),
        }
    }
}

#[test]
fn an_immediate_token_works_with_recovery_prefixes_and_completion() {
    let outcome = calls::LinesParser::new().parse_recovering("f[x] [y]; = g[a;]; [f][x];");
    assert_eq!(outcome.value.unwrap(), ["(f.x <y>)", "?", "<f>.x"]);
    let parser = calls::CallParser::new();
    assert_eq!(parser.parse_prefix("; f[x];", 1).unwrap(), ("f.x".into(), 6));
    assert!(parser.expected_after("f").unwrap().contains(&"INDEX"));
}

#[test]
fn recovery_among_openers_that_never_close_is_linear() {
    for piece in ["<", "= < ;", "( = < ", "[ = < ;", "do = < ;"] {
        assert_linear(piece, 5000, |count| {
            let text = piece.repeat(count);
            calls::LinesParser::new().max_depth(usize::MAX).parse_recovering(&text)
        });
    }
}

#[test]
fn after_a_skip_an_immediate_token_is_neither_offered_nor_awaited() {
    opgen_macros::opgen! {
        token NUM = r"[0-9]+";
        token UNIT = r"px|em";
        immediate UNIT;
        pub Length = { NUM UNIT? }
    }
    let parser = LengthParser::new();
    assert!(parser.expected_after("1").unwrap().contains(&"UNIT"));
    assert!(!parser.expected_after("1 ").unwrap().contains(&"UNIT"));
    assert!(parser.parse("1p").unwrap_err().is_incomplete());
    assert!(!parser.parse("1 p").unwrap_err().is_incomplete());
    let message = parser.parse("1 px").unwrap_err().to_string();
    assert!(message.ends_with("only with nothing skipped before it"), "{message}");
}

#[test]
fn all_of_it_works_with_indentation() {
    opgen_macros::opgen! {
        context notes: &mut Vec<usize>;
        indentation NEWLINE, INDENT, DEDENT;
        skip r" +";
        skip NOTE = nested "/*" "*/" => notes.push(span.start);
        token LONG: () = r"[a-z]" take => if rest.starts_with("xx") { ((), 2) } else { decline!() };
        token NAME = r"[a-z]";
        token GLUED = r"!";
        immediate GLUED;
        pub Block: String = { lines:Line+ => lines.concat() }
        Line: String = {
            words:Word+ NEWLINE => words.concat() + ";",
            name:NAME ":" NEWLINE INDENT block:Block DEDENT => format!("{name}{{{block}}}"),
            @error NEWLINE => "?".into(),
        }
        Word: &str = { NAME, LONG => "L", GLUED => "G", "!", "(" Word ")" }
    }
    let text = "a: /*\n*/\n/**/\n  xx! (\n!) (!)\n  : /**/ x\n/**/\nx ! /**/";
    let mut notes = Vec::new();
    let outcome = BlockParser::new().parse_recovering(text, &mut notes);
    assert_eq!(outcome.value.unwrap(), "a{LG!G;?}x!;");
    assert_eq!(notes, Vec::from_iter(text.match_indices("/*").map(|(at, _)| at)));
    let tokens = Vec::from_iter(BlockParser::new().tokens(text));
    let listed = tokens.iter().filter(|token| token.0 == "NOTE").map(|token| token.1.start);
    assert_eq!(Vec::from_iter(listed), notes);
    assert!(tokens.is_sorted_by_key(|token| token.1.start));
}
