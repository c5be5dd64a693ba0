//! Warns of a tail that takes a token which an input needs for something else.
//!
//! In `left { E "-" E "!"?, E "!" E }`, the tail takes the `!` of `x - x ! x`. Such an input is
//! found by comparing the table with one that may also end the alternative before its tail.

use super::derivation::Tree;
use super::grouping::Printer;
use super::loss::Comparison;
use super::recognizer::Recognizer;
use super::sentence::Sentences;
use super::variations::{self, Sentence};
use crate::diagnostic::{Diagnostic, Example, one_line};
use crate::grammar::{Occurrence, Origin, Production, Soft, Symbol};
use crate::ids::TerminalId;
use crate::syntax::LevelKind;
use crate::table::{Action, Conflict, TakenTail, tokens_at};
use crate::vecs::{sorted_by_key, sorted_set, vec_of};
use std::collections::HashSet;

/// So many tails are searched, each with a bounded number of steps.
const MOST_SEARCHES: usize = 24;
/// Examples are made for so many cells of one tail, and so many other uses of its token.
const MOST_CELLS: usize = 4;
const MOST_USES: usize = 6;

pub(super) fn warnings(sentences: &Sentences, printer: &Printer) -> Vec<Diagnostic> {
    let Sentences { grammar, table, .. } = *sentences;
    let key = |tail: &&TakenTail| (grammar.origin(tail.ending), tail.terminal);
    let taken = table.taken_tails.iter().filter(|tail| table.reachable.contains(tail.state));
    let taken = sorted_by_key(taken, key);
    let by_tail = taken.chunk_by(|one, other| key(one) == key(other));
    let open = by_tail.filter(|cells| !is_refused_anyway(sentences, cells[0]));
    let contested = open.filter_map(|cells| {
        let (origin, terminal) = key(&cells[0]);
        let examples = other_uses(sentences, cells);
        (!examples.is_empty()).then_some((origin, terminal, cells, examples))
    });
    let mut warned = HashSet::new();
    let mut warnings = Vec::new();
    for (origin, terminal, cells, examples) in contested.take(MOST_SEARCHES) {
        if !warned.contains(&super::written(grammar, origin))
            && let Some(lost) = lost_input(sentences, cells, examples)
        {
            warned.insert(super::written(grammar, origin));
            warnings.push(warning(printer, origin, terminal, &lost));
        }
    }
    warnings
}

/// Whether the token of `tail` is an operator of its own `nonassoc` level, which could not follow.
fn is_refused_anyway(sentences: &Sentences, tail: &TakenTail) -> bool {
    let Sentences { grammar, sets, .. } = *sentences;
    let level = grammar.shape(tail.ending).level;
    let chains = |(production, body): (_, &Production)| {
        grammar.shape(production).level == level
            && matches!(body.symbols[..], [Symbol::Rule(_), _, ..])
            && tokens_at(grammar, sets, Occurrence { production, index: 1 })
                .contains(&tail.terminal)
    };
    level.is_some_and(|level| grammar.levels[level].kind == LevelKind::NonAssoc)
        && grammar.live_productions().any(chains)
}

/// The cell of `tail`, with the choice to end the alternative.
fn reopened(tail: &TakenTail) -> Conflict {
    let TakenTail { state, kind, terminal, shift, ending, .. } = *tail;
    let choices = vec![shift, Action::Reduce(ending)];
    Conflict { state, kind, terminal, choices, lists: Vec::new() }
}

/// Sentences in which the alternative ends before the token of its tail, for what else takes that.
fn other_uses(sentences: &Sentences, cells: &[&TakenTail]) -> Vec<Tree> {
    let mut endings = HashSet::new();
    let own = sorted_set(cells.iter().flat_map(|cell| &cell.occurrences).copied());
    let mut examples = Vec::new();
    for cell in cells.iter().filter(|cell| endings.insert(cell.ending)).take(MOST_CELLS) {
        let mut seen = Vec::new();
        for _ in 0..MOST_USES {
            let is_new = |at: Occurrence| own.binary_search(&at).is_err() && !seen.contains(&at);
            let Some((tree, at)) = sentences.ending_before(&reopened(cell), cell.ending, &is_new)
            else {
                break;
            };
            seen.push(at);
            examples.push(tree);
        }
    }
    examples
}

fn lost_input(
    sentences: &Sentences,
    cells: &[&TakenTail],
    examples: Vec<Tree>,
) -> Option<Vec<TerminalId>> {
    let Sentences { grammar, table, .. } = *sentences;
    let choices = vec_of(cells.iter().map(|cell| reopened(cell)));
    let comparison = Comparison::new((grammar, table), (grammar, table)).with_old_choices(&choices);
    let lost = comparison.lost_sentence(&variations::of(sentences, examples))?;
    is_surely_refused(sentences, &lost).then_some(lost.tokens)
}

/// Whether the parser refuses `sentence` even though a soft token can be read as something else.
fn is_surely_refused(sentences: &Sentences, sentence: &Sentence) -> bool {
    let Sentences { grammar, table, .. } = *sentences;
    let mut recognizer = Recognizer::new(grammar, table);
    let mut stacks = vec![sentence.entry];
    for token in sentence.tokens.iter().copied().chain([grammar.end()]) {
        let next = recognizer.advance(&stacks, token).stacks;
        stacks = match grammar.terminals[token].soft.filter(|_| next.is_empty()) {
            None => next,
            Some(Soft::As(fallback)) => recognizer.advance(&stacks, fallback).stacks,
            Some(Soft::Skipped) => stacks,
            Some(Soft::Unread) => return false,
        };
        if stacks.is_empty() {
            return true;
        }
    }
    false
}

fn warning(
    printer: &Printer,
    origin: Origin,
    terminal: TerminalId,
    lost: &[TerminalId],
) -> Diagnostic {
    let grammar = printer.grammar;
    let token = &grammar.terminals[terminal].name;
    let text = printer.text(lost);
    let message = format!("this alternative takes {token} as its tail, so an input is lost");
    let warning = Diagnostic::warning("tail-takes-operator", grammar.origin_loc(origin), message)
        .here(format!("it never ends before {token}"))
        .note(format!("`{}` does not parse", one_line(&text)))
        .help(format!(
            "to leave {token} to what follows, take the tail out or begin it with another token; to keep it, write `#[allow(opgen::tail_takes_operator)]`"
        ));
    let example = Example { text, groupings: Vec::new(), ambiguous: false };
    Diagnostic { example: Some(example), ..warning }
}
