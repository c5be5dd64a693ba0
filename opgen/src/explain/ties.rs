//! Soft tokens that lose a tie to a token which cannot stand there.
//!
//! The automaton tells which ties a soft token loses, and the table where it may stand without the
//! winner. A sentence that leads there is then parsed, so each warning has an input that fails.

use super::grouping::{Flat, Printer};
use super::recognizer::Recognizer;
use super::sentence::Sentences;
use crate::diagnostic::{Diagnostic, listing};
use crate::grammar::{Grammar, Pattern, Soft};
use crate::ids::TerminalId;
use crate::lexer::{DEAD, Lexer};
use crate::syntax::quoted;
use crate::table::{Action, Conflict, Table, Tabulated};
use crate::vecs::{MapBoth, PushAll, vec_of};
use std::cell::LazyCell;

/// So many sentences are tried for one tie, and for all.
const TRIES_OF_TIE: usize = 20;
const TRIES: usize = 400;

/// A tie that makes an input fail.
struct Loss<'a> {
    winner: &'a Pattern,
    terminal: TerminalId,
    /// What both match.
    text: String,
    /// The tokens before it.
    before: Vec<TerminalId>,
}

/// A warning for each token of `soft X;` that is lost so. The table has no conflicts.
pub(super) fn warnings(tabulated: Tabulated, lexer: &Lexer) -> Vec<Diagnostic> {
    let Tabulated { grammar, table, .. } = tabulated;
    let sentences = LazyCell::new(|| Sentences::new(tabulated));
    let mut tries = 0..TRIES;
    let mut warnings = Vec::new();
    for (start, soft) in lexer.dfa.soft_starts() {
        if grammar.terminals[soft].is_immediate {
            continue;
        }
        // Free text matches every sign too, though hardly with a sign for all of it.
        let is_text = ['a', 'A'].iter().any(|&letter| lexer.dfa.step(start, letter) != DEAD);
        let loss = |(index, text): (usize, String)| {
            let winner = &grammar.patterns[index];
            let terminal = winner.terminal()?;
            let is_sign = winner.literal().is_some() && !text.contains(char::is_alphanumeric);
            let readings = match grammar.terminals[terminal].soft {
                _ if is_sign && is_text => return None,
                // It stands for names, among which keywords are reserved.
                _ if grammar.declines(soft) && winner.literal().is_some() => return None,
                Some(Soft::Skipped) => return None,
                Some(Soft::As(fallback)) => vec![terminal, fallback],
                _ => vec![terminal],
            };
            let cells = cells(table, soft, &readings).take(TRIES_OF_TIE);
            let mut cells = cells.zip(&mut tries);
            let before = cells.find_map(|(cell, _)| leading_to(&sentences, &cell, &readings))?;
            Some(Loss { winner, terminal, text, before })
        };
        let losses = vec_of(lexer.dfa.lost_ties(start).into_iter().filter_map(loss));
        warnings.push_all(warning(grammar, lexer, soft, &losses));
    }
    warnings
}

/// The cells that shift `soft`, in rows that have nothing for the `others`.
fn cells(table: &Table, soft: TerminalId, others: &[TerminalId]) -> impl Iterator<Item = Conflict> {
    let rows = table.reachable.iter();
    let rows =
        rows.flat_map(|state| table.states[state].rows.iter().map(move |row| (state, row.0)));
    rows.filter_map(move |(state, kind)| {
        let shift = table.action(state, kind, soft).filter(|it| matches!(it, Action::Shift(_)))?;
        let is_alone = others.iter().all(|&other| table.action(state, kind, other).is_none());
        let cell = Conflict { state, kind, terminal: soft, choices: vec![shift], lists: vec![] };
        is_alone.then_some(cell)
    })
}

/// The tokens that lead to `cell`, if its terminal can stand after them and none of the `others`.
fn leading_to(
    sentences: &Sentences,
    cell: &Conflict,
    others: &[TerminalId],
) -> Option<Vec<TerminalId>> {
    let Sentences { grammar, table, .. } = *sentences;
    let tree = sentences.taking(cell, cell.choices[0], false)?;
    let Flat { mut tokens, mark, .. } = Flat::new(grammar, &tree);
    tokens.truncate(mark?);
    let mut recognizer = Recognizer::new(grammar, table);
    let start = vec![tree.entry(grammar)?];
    let stacks =
        tokens.iter().fold(start, |stacks, &next| recognizer.advance(&stacks, next).stacks);
    let mut stands = |&next: &TerminalId| !recognizer.advance(&stacks, next).stacks.is_empty();
    (stands(&cell.terminal) && !others.iter().any(stands)).then_some(tokens)
}

/// It shows the last of the `losses`, which is to a token if any is.
fn warning(
    grammar: &Grammar,
    lexer: &Lexer,
    soft: TerminalId,
    losses: &[Loss],
) -> Option<Diagnostic> {
    let (shown, others) = losses.split_last()?;
    let pattern = grammar.patterns.iter().find(|one| one.terminal() == Some(soft))?;
    let name = |terminal: TerminalId| &grammar.terminals[terminal].name;
    let [loser, winner] = [soft, shown.terminal].map_both(name);
    let place = match &shown.before[..] {
        [] => "at the start of the input".into(),
        before => format!("after {}", quoted(Printer::new(grammar, Some(lexer)).text(before))),
    };
    let help = match grammar.terminals[shown.terminal].soft {
        _ if shown.winner.literal().is_none() => format!("declare `{loser}` before `{winner}`"),
        None => format!("write `soft {winner};`, so that it is read only where it can stand"),
        Some(_) => format!("allow both there: `({loser} | {winner})`"),
    };
    let message = format!("`{loser}` loses a tie to `{winner}` where that cannot stand");
    let mut warning = Diagnostic::warning("soft-loses-tie", pattern.loc, message)
        .here(format!("{place}, the text {} is an error", quoted(&shown.text)))
        .label(shown.winner.loc, "because it is read as this")
        .note("between matches of one length, a literal wins, and then the earlier declaration");
    if !others.is_empty() {
        let names = vec_of(others.iter().map(|loss| quoted(name(loss.terminal))));
        warning = warning.note(format!("it also loses to {}", listing(&names, "and")));
    }
    Some(warning.help(help))
}
