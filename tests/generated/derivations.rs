//! Rich random grammars against the derivations of their sentences: values, spans and actions.

use opgen_runtime::ParseError;
use opgen_tests::rich::{Grammar, Input, Outcome, Sentence, Style};
use opgen_tests::seeds;
use std::fmt::{self, Debug, Formatter};
use std::ops::Range;

/// An entry for each action that has run.
#[derive(Default)]
pub struct Log(Vec<String>);

/// The entry of the action that made it. It is neither `Clone` nor `Default`.
pub struct Value(String);

/// An outside token: its terminal and its text.
pub struct Token(usize, String);

impl Log {
    pub fn note(&mut self, name: &str, seen: &[&dyn Debug]) {
        self.value(name, seen);
    }

    pub fn value(&mut self, name: &str, seen: &[&dyn Debug]) -> Value {
        let entry = format!("{name}{seen:?}");
        self.0.push(entry.clone());
        Value(entry)
    }
}

impl Debug for Value {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

struct Compiled {
    seed: u64,
    input: Input,
    parse: fn(&Sentence, &mut Log) -> Result<Value, ParseError>,
}

include!(concat!(env!("OUT_DIR"), "/derivations.rs"));

fn outside(sentence: &Sentence) -> Vec<(Token, Range<usize>)> {
    let token = |(terminal, span): &(usize, Range<usize>)| {
        (Token(*terminal, sentence.text[span.clone()].into()), span.clone())
    };
    sentence.tokens.iter().map(token).collect()
}

#[test]
fn values_spans_and_actions_are_those_of_the_derivation() {
    let mut actions = 0;
    let mut faults = Vec::new();
    for &Compiled { seed, input, parse } in COMPILED {
        let grammar = Grammar::new(seed, Style::Exact);
        let wrong = seeds(300).filter_map(|seed| {
            let sentence = grammar.sentence(&mut fastrand::Rng::with_seed(seed));
            let wanted = Ok(grammar.outcome(&sentence, input));
            let mut log = Log::default();
            let value = parse(&sentence, &mut log).map_err(|error| error.to_string());
            actions += log.0.len();
            let found = value.map(|value| Outcome { value: value.0, log: log.0 });
            (found != wanted).then_some((sentence.text, found, wanted))
        });
        faults.extend(wrong.min_by_key(|wrong| wrong.0.len()).map(|(text, found, wanted)| {
            let grammar = grammar.text(input);
            format!("seed {seed}, `{text}`\n found {found:?}\nwanted {wanted:?}\n{grammar}")
        }));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(actions >= 600 * COMPILED.len(), "only {actions} actions ran");
}
