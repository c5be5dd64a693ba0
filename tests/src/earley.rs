//! Earley's recognizer, as an oracle that shares nothing with opgen.
//!
//! Set `i` holds the items `A → α · β` that fit the first `i` tokens. If every rule derives
//! something, a set is empty exactly when no sentence begins with those tokens.

use crate::random::Symbol;
use std::collections::BTreeSet;

/// The first token that no sentence could have, and the terminals that could stand there. `None`
/// among those is the end of the input.
pub type Refusal = (usize, BTreeSet<Option<usize>>);

#[derive(Clone, Copy, PartialEq)]
struct Item<'a> {
    rule: usize,
    rest: &'a [Symbol],
    origin: usize,
}

/// Whether rule 0 derives `tokens`.
pub fn recognize(rules: &[Vec<Vec<Symbol>>], tokens: &[usize]) -> Result<(), Refusal> {
    let start = Item { rule: rules.len(), rest: &[Symbol::Rule(0)], origin: 0 };
    let mut sets = vec![vec![start]];
    for at in 0.. {
        close(rules, &mut sets);
        let next = |item: &Item| match item.rest {
            [Symbol::Terminal(terminal), ..] => Some(Some(*terminal)),
            [] if item.rule == start.rule => Some(None),
            _ => None,
        };
        let expected: BTreeSet<_> = sets[at].iter().filter_map(next).collect();
        match tokens.get(at).copied() {
            token if !expected.contains(&token) => return Err((at, expected)),
            Some(token) => sets.push(advance(&sets[at], Symbol::Terminal(token))),
            None => break,
        }
    }
    Ok(())
}

fn advance<'a>(set: &[Item<'a>], over: Symbol) -> Vec<Item<'a>> {
    let waiting = set.iter().filter(|item| item.rest.first() == Some(&over));
    waiting.map(|item| Item { rest: &item.rest[1..], ..*item }).collect()
}

/// Predicts and completes until the last set stops growing, which deals with empty rules too.
fn close<'a>(rules: &'a [Vec<Vec<Symbol>>], sets: &mut [Vec<Item<'a>>]) {
    let at = sets.len() - 1;
    let mut known = 0;
    while known < sets[at].len() {
        known = sets[at].len();
        for index in 0..known {
            let found = match sets[at][index] {
                Item { rest: [], rule, origin } => advance(&sets[origin], Symbol::Rule(rule)),
                Item { rest: &[Symbol::Rule(rule), ..], .. } => {
                    rules[rule].iter().map(|rest| Item { rule, rest, origin: at }).collect()
                }
                _ => Vec::new(),
            };
            for item in found {
                if !sets[at].contains(&item) {
                    sets[at].push(item);
                }
            }
        }
    }
}
