//! The messages for an operator that the rules allow, but the levels refuse.

use super::language::{Automaton, Parentheses};
use super::tables::{Place, Role, Step};
use crate::message::{Found, append};
use alloc::string::String;

/// The message if `nonassoc`, `apart` or `strict` is what refuses `terminal` at `at`.
pub(super) fn refusal(
    automaton: &dyn Automaton,
    terminal: usize,
    at: Place,
    found: Found<'_>,
) -> Option<String> {
    let needs = |why, key: usize| {
        automaton.extras().parentheses.binary_search(&(why, key as u16, terminal as u16)).is_ok()
    };
    // Two operators meet only where the earlier has all its operands, so that something would end it.
    let meets = || {
        let ends_it = |other| matches!(automaton.step(at.state, at.kind, other), Step::Reduce(..));
        (0..automaton.terminal_count()).any(ends_it)
    };
    let earlier = || {
        let top = automaton.top_terminal(at.state);
        top.filter(|&top| automaton.role_of(top) != Role::Invalid)
    };
    let around = |before: &[&str], after: &[&str]| {
        let mut message = String::new();
        append(&mut message, before);
        found.write(&mut message);
        append(&mut message, after);
        message
    };
    let cell = (at.state as u16, terminal as u16);
    if automaton.hints().unchained.binary_search(&cell).is_ok() && meets() {
        return Some(match earlier().filter(|&earlier| earlier != terminal) {
            Some(earlier) => around(&[], &[" does not chain with ", automaton.label(earlier)]),
            None => around(&[], &[" does not chain"]),
        });
    }
    let is_apart = needs(Parentheses::Apart, at.state) && meets();
    let as_prefix = if at.kind == 0 { Parentheses::Prefix } else { Parentheses::Juxtaposed };
    match earlier() {
        Some(earlier) if is_apart => {
            Some(around(&[automaton.label(earlier), " and "], &[" need parentheses"]))
        }
        _ if !is_apart && needs(as_prefix, at.state) => {
            Some(around(&[], &[" needs parentheses here"]))
        }
        _ => (is_apart || needs(Parentheses::Operand, at.kind))
            .then(|| around(&["the operand before "], &[" needs parentheses"])),
    }
}
