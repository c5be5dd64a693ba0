//! Table to diagnostics: what a conflict means, an input that shows it, and what to do about it.

mod causes;
mod claims;
mod conflict;
mod derivation;
mod fix;
mod grouping;
mod inverted;
mod loss;
mod readings;
mod recognizer;
mod sentence;
mod tails;
#[cfg(feature = "cli")]
pub(crate) mod textbook;
mod ties;
mod unfinishable;
mod variations;
mod witness;

use crate::diagnostic::{Diagnostic, Loc, Severity};
use crate::grammar::{Grammar, Origin};
use crate::ids::IdSet;
use crate::lexer::Lexer;
use crate::table::functions::Functions;
use crate::table::hints::{terminator, uses_last};
use crate::table::lines::lines_in_brackets;
use crate::table::{Doubt, Table, Tabulated};
use crate::vecs::{IntoVec, sorted_set};
use grouping::Printer;
use sentence::Sentences;
use unfinishable::unfinishable;

pub(crate) use conflict::conflicts;

/// Warnings about the levels, the greed and the recovery of a grammar that has no conflicts.
pub(crate) fn warnings(tabulated: Tabulated, lexer: Option<&Lexer>) -> Vec<Diagnostic> {
    let Tabulated { grammar, table, .. } = tabulated;
    let dead = sorted_set(unfinishable(grammar, table).into_iter().map(|id| grammar.origin(id)));
    let dead = dead.into_iter().map(|origin| {
        let warning = |message| Diagnostic::warning("dead-alternative", grammar.origin_loc(origin), message);
        match origin {
            Origin::List(_) => warning("this repetition never repeats, or never in one of its forms")
                .note("levels or greed always let an item go on, or end the alternative, where the next item would begin")
                .help("under `left` or `nonassoc` the list takes all its items; after `!`, write right recursion instead"),
            _ => warning("the levels leave no way to match this alternative, or one form of it")
                .help("move it to a tighter level, or to a `right` or `prefix` one"),
        }
    });
    idle_levels(grammar, table)
        .chain(dead)
        .chain(lines_in_brackets(grammar))
        .chain(used_terminators(grammar))
        .chain(surprises(tabulated, lexer))
        .chain(lexer.into_iter().flat_map(|lexer| ties::warnings(tabulated, lexer)))
        .into_vec()
}

/// The warnings that an input shows. Most grammars have nothing to search for.
fn surprises(tabulated: Tabulated, lexer: Option<&Lexer>) -> Vec<Diagnostic> {
    let Tabulated { grammar, sets, table } = tabulated;
    let suspects = inverted::suspects(grammar, sets);
    if suspects.is_empty() && table.taken_tails.is_empty() {
        return Vec::new();
    }
    let sentences = &Sentences::new(tabulated);
    let printer = &Printer::new(grammar, lexer);
    [tails::warnings(sentences, printer), inverted::warnings(sentences, printer, &suspects)]
        .concat()
}

/// Where an origin is written, which the instances of a rule with parameters share.
#[derive(PartialEq, Eq, Hash)]
enum Written {
    Arm((usize, usize)),
    Other(Origin),
}

fn written(grammar: &Grammar, origin: Origin) -> Written {
    match origin {
        Origin::Alternative(id) => Written::Arm(grammar.alternatives[id].arm),
        _ => Written::Other(origin),
    }
}

/// An outside token moves into its action, so recovery cannot have its value a second time.
fn used_terminators(grammar: &Grammar) -> impl Iterator<Item = Diagnostic> {
    let shapes = grammar.shapes.iter().filter(|_| grammar.outside.is_some());
    let used = shapes.filter(|shape| terminator(grammar, shape).is_some() && uses_last(shape));
    sorted_set(used.map(|shape| shape.origin)).into_iter().map(|origin| {
        let message =
            "recovery cannot supply the value of this terminator, which comes from outside";
        Diagnostic::warning("recovery", grammar.origin_loc(origin), message)
            .note("after a failed action, the next item would be thrown away to find one")
            .help("do not use the value of the token after `@error`")
    })
}

fn idle_levels(grammar: &Grammar, table: &Table) -> impl Iterator<Item = Diagnostic> {
    let mut expected = IdSet::new(grammar.rules.len());
    table.states.iter().for_each(|state| expected.union_with(&state.expects));
    let productions = expected.iter().flat_map(|rule| &grammar.rules[rule].productions);
    let written =
        IdSet::of(grammar.levels.len(), productions.filter_map(|&id| grammar.shape(id).level));
    let floors = sorted_set(grammar.rules.iter().filter_map(|rule| rule.floor));
    let idle = grammar.levels.entries().filter(move |&(id, _)| {
        written.contains(id)
            && !table.used_levels.contains(id)
            && floors.iter().all(|&floor| grammar.rank(id, floor).is_none())
    });
    idle.map(|(_, level)| {
        Diagnostic::warning("idle-level", level.loc, "this level settles nothing")
            .note("none of its alternatives ever competes with one in a level that it has an order with")
            .help("write its alternatives outside any level")
    })
}

/// The errors for the places where the parser cannot tell whether `strict` applies.
pub(crate) fn doubts(grammar: &Grammar, table: &Table) -> impl Iterator<Item = Diagnostic> {
    let pairs = table.doubts.iter().map(|&Doubt { level, refusing, taking }| {
        (level, grammar.origin(refusing), grammar.origin(taking))
    });
    sorted_set(pairs).into_iter().map(|(level, refusing, taking)| {
        let message = "these begin alike, but only one takes an operand of a `strict` level";
        Diagnostic::error("level", grammar.origin_loc(refusing), message)
            .here("this one is too tight for it")
            .label(grammar.origin_loc(taking), "this one takes it")
            .label(grammar.levels[level].loc, "the level")
            .help("give both operands the same floor, as in `Expr@level`, or take `strict` off")
    })
}

/// The cycle that rules out precedence functions: an error if the grammar asks for them.
pub(crate) fn function_cycle(grammar: &Grammar, functions: &Functions) -> Option<Diagnostic> {
    let message = format!("no precedence functions exist: {}", functions.cycle_text()?);
    Some(match grammar.precedence_functions {
        Some(option) => Diagnostic::error("function-cycle", option, message)
            .help("take this option out: the default table needs no functions"),
        None => {
            let mut terminals = functions
                .cycle
                .iter()
                .map(|&node| &grammar.terminals[functions.graph[node].terminal]);
            let loc = terminals
                .find(|terminal| !terminal.loc.bytes().is_empty())
                .map(|terminal| terminal.loc);
            let note = Diagnostic::error("function-cycle", loc.unwrap_or(Loc::START), message)
                .here("on the cycle")
                .note("the parser is generated all the same, from the table");
            Diagnostic { severity: Severity::Note, ..note }
        }
    })
}
