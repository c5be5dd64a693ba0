//! Random texts, against a plain reference that works line by line, and against `opgen parse`.

use super::{hard, soft};
use fastrand::Rng;
use opgen_tests::{command::on_grammar, seeds};

macro_rules! with_text {
    ($($grammar:tt)*) => {
        const GRAMMAR: &str = stringify!($($grammar)*);
        opgen_macros::opgen! { $($grammar)* }
    };
}

with_text! {
    indentation NEWLINE, INDENT, DEDENT;
    skip r"[ \t]+";
    skip r"#[^\r\n]*";
    token NAME = r"[a-z]";
    pub File = { Line* }
    Line = { Item+ NEWLINE, INDENT Line+ DEDENT }
    Item = { NAME, "(" Item* ")" }
}

fn text(rng: &mut Rng, contents: &[&str]) -> String {
    let mut margins = vec![String::new()];
    let mut text = String::new();
    for _ in 0..rng.usize(..10) {
        let blanks = rng.choice([" ", "  ", "\t"]).unwrap();
        match rng.u8(..12) {
            0..4 => margins.push(margins.last().unwrap().clone() + blanks),
            4..6 => margins.truncate(rng.usize(1..=margins.len())),
            _ => {}
        }
        text += if rng.u8(..12) == 0 { blanks } else { margins.last().unwrap() };
        text += rng.choice(contents).unwrap();
        text += rng.choice(["\n", "\n", "\r\n"]).unwrap();
    }
    text.truncate(if rng.bool() { text.len() } else { text.trim_end().len() });
    text
}

/// The tokens of layout with their offsets, up to the first line that fits no block.
fn reference(text: &str) -> Vec<(&'static str, usize)> {
    let (mut tokens, mut margins) = (Vec::new(), vec![""]);
    let (mut offset, mut brackets) = (0, 0_usize);
    for whole in text.split_inclusive('\n') {
        let line = whole.trim_end_matches(['\r', '\n']);
        let code = line.split('#').next().unwrap().trim_start();
        let margin = &line[..line.len() - line.trim_start().len()];
        let first = offset + margin.len();
        if !code.is_empty() && brackets == 0 {
            while !margin.starts_with(margins.last().unwrap()) {
                margins.pop();
                if !margins.contains(&margin) && margin.starts_with(margins.last().unwrap()) {
                    tokens.push(("@error", first));
                    return tokens;
                }
                tokens.push(("DEDENT", first));
            }
            if margins.last() != Some(&margin) {
                margins.push(margin);
                tokens.push(("INDENT", first));
            }
        }
        for c in code.chars() {
            brackets = (brackets + usize::from(c == '(')).saturating_sub(usize::from(c == ')'));
        }
        if !code.is_empty() && brackets == 0 {
            tokens.push(("NEWLINE", offset + line.len()));
        }
        offset += whole.len();
    }
    if brackets == 0 {
        tokens.extend(margins[1..].iter().map(|_| ("DEDENT", offset)));
    }
    tokens
}

const ITEMS: [&str; 9] = ["a", "a b ", "a # (", "", "# c", "(a)", "a", "(a\n)", "a (\n\n b)"];

#[test]
fn tokens_are_those_of_the_reference() {
    let mut faults = 0;
    for seed in seeds(3000) {
        let text = text(&mut Rng::with_seed(seed), &[&ITEMS[..], &["(", "a)"]].concat());
        let tokens = FileParser::new().tokens(&text).map(|(name, span)| (name, span.start));
        let mut tokens =
            Vec::from_iter(tokens.filter(|token| !token.0.starts_with(['"']) && token.0 != "NAME"));
        let mut wanted = reference(&text);
        // From the first repair on, lines and blocks are those of the repaired text.
        if let Some(error) = FileParser::new().errors(&text).first() {
            let end = error.repair().unwrap().span().start;
            let faulty = wanted.last().filter(|last| last.0 == "@error");
            assert!(faulty.is_none_or(|line| error.span().start <= line.1), "{text:?}");
            faults += usize::from(faulty.is_some());
            tokens.retain(|token| token.1 < end);
            wanted.retain(|token| token.1 < end);
        }
        assert_eq!(tokens, wanted, "{text:?}");
    }
    assert!(faults > 50, "{faults}");
}

#[test]
fn the_loop_and_the_command_refuse_just_what_the_reference_does() {
    for seed in seeds(1000) {
        let text = text(&mut Rng::with_seed(seed), &ITEMS);
        let wanted = reference(&text).pop().filter(|last| last.0 == "@error").map(|last| last.1);
        let error = parse_file(&text).err();
        assert_eq!(error.as_ref().map(|error| error.span().start), wanted, "{text:?}");
        if seed % 10 == 0 {
            let output = on_grammar("parse", GRAMMAR, &text);
            assert_eq!(output.status == 0, error.is_none(), "{text:?}: {}", output.err);
            assert!(error.is_none_or(|error| output.err.contains(&error.to_string())), "{text:?}");
        }
    }
}

#[test]
fn recovery_ends_and_begins_with_the_error_of_a_plain_parse() {
    let contents =
        ["a", "a = b", "if a:", "if a:", "else:", "", "a +", "(a,", "b)", "= (", "'", "?"];
    for seed in seeds(3000) {
        let text = text(&mut Rng::with_seed(seed), &contents);
        for (plain, recovered) in [
            (hard::parse_file(&text), hard::FileParser::new().parse_recovering(&text)),
            (soft::parse_file(&text), soft::FileParser::new().parse_recovering(&text)),
        ] {
            let spans = Vec::from_iter(recovered.errors.iter().map(|error| error.span()));
            assert_eq!(spans.first().cloned(), plain.err().map(|error| error.span()), "{text:?}");
            assert!(spans.is_sorted_by(|a, b| a.start < b.start), "{text:?}: {spans:?}");
        }
    }
}
