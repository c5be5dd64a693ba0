//! What a repair has to know beyond the table: a text for each terminal, and how far each state is
//! from the end of its alternative.

use super::State;
use crate::analysis::shortest::{Best, NEVER, least};
use crate::grammar::{Grammar, Occurrence, Pattern, PatternSource, Symbol, TerminalKind};
use crate::ids::Id;
use crate::lexer::Lexer;
use crate::syntax::Extent;
use crate::vecs::IntoVec;
use opgen_terms::Debt;

pub(crate) struct Stock {
    /// By terminal, if one is known.
    pub spellings: Vec<Option<String>>,
    /// What can stand between two tokens.
    pub space: String,
    pub debts: Vec<Debt>,
}

impl Stock {
    /// The debts are those of `states`.
    pub fn new(grammar: &Grammar, lexer: &Lexer, states: &[&State]) -> Self {
        let (samples, space) = lexer.samples(grammar);
        let mut spellings = vec![None; grammar.terminals.len()];
        for pattern @ Pattern { source, extent, .. } in &grammar.patterns {
            let Some(id) = pattern.terminal() else { continue };
            // A pattern that never wins has the name of its token for a sample.
            let wins = samples[id] != grammar.terminals[id].name
                || matches!(source, PatternSource::Name(_));
            if wins && matches!(extent, Extent::Pattern | Extent::Nested { .. }) {
                spellings[id.index()] = Some(samples[id].clone());
            }
        }
        for (id, terminal) in grammar.terminals.entries() {
            if grammar.is_layout(id) || terminal.outside.is_some() {
                spellings[id.index()].get_or_insert_default();
            }
        }
        let best = least(grammar, &|best, symbols| length(grammar, best, symbols));
        let debts = states.iter().map(|state| debt(grammar, &best, state)).into_vec();
        Self { spellings, space, debts }
    }
}

/// Each `nested` pattern: its number, its opener and closer, and its terminal unless it is a skip.
pub(crate) fn nested(grammar: &Grammar) -> Vec<(usize, [&str; 2], Option<u16>)> {
    let mut all = Vec::new();
    for (number, pattern) in grammar.patterns.iter().enumerate() {
        if let Extent::Nested { opener, closer } = &pattern.extent {
            let terminal = pattern.terminal().map(|id| id.index() as u16);
            all.push((number, [opener.as_str(), closer.as_str()], terminal));
        }
    }
    all
}

/// The fewest tokens that `symbols` can be.
fn length(grammar: &Grammar, best: &Best, symbols: &[Symbol]) -> usize {
    symbols.iter().fold(0, |sum, &symbol| {
        NEVER.min(
            sum + match symbol {
                Symbol::Rule(rule) => best[rule].0,
                Symbol::Terminal(terminal) => match grammar.terminals[terminal].kind {
                    TerminalKind::Token | TerminalKind::Literal(_) => 1,
                    TerminalKind::Recovery => NEVER,
                    TerminalKind::EndMark | TerminalKind::End | TerminalKind::Gap => 0,
                },
            },
        )
    })
}

fn debt(grammar: &Grammar, best: &Best, state: &State) -> Debt {
    let frames = |at: Occurrence| {
        let before = &grammar.productions[at.production].symbols[..=at.index];
        before.iter().filter_map(|symbol| symbol.terminal()).count()
    };
    let (mut due, mut after) = (NEVER, (NEVER, frames(state.occurrences[0])));
    for &at in &state.occurrences {
        due = due.min(length(grammar, best, grammar.after(at)));
        if let [Symbol::Rule(_), rest @ ..] = grammar.after(at) {
            after = after.min((length(grammar, best, rest), frames(at)));
        }
    }
    let narrow = |count: usize| if count == NEVER { 0 } else { count.min(u16::MAX.into()) as u16 };
    [narrow(due), narrow(after.0), narrow(after.1)]
}
