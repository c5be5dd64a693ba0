//! Where a grammar departs from the textbook: from Floyd's form, or from Wirth and Weber's.

use crate::analysis::matrix::{self, Cause, Origins, reason};
use crate::analysis::relations::Relation;
use crate::analysis::sets::Sets;
use crate::analysis::simple::Simple;
use crate::diagnostic::{Diagnostic, Loc, listing};
use crate::grammar::{Absent, Grammar, Origin, Shape};
use crate::limits::SHOWN_DIAGNOSTICS;
use std::collections::BTreeSet;

fn at_fault(grammar: &Grammar, fault: impl Fn(&Shape) -> bool) -> impl Iterator<Item = Loc> {
    let origins: BTreeSet<Origin> =
        grammar.whole_shapes().filter(|shape| fault(shape)).map(|shape| shape.origin).collect();
    origins.into_iter().map(|origin| grammar.origin_loc(origin))
}

fn empty_alternatives(grammar: &Grammar, kind: &str) -> impl Iterator<Item = Diagnostic> {
    at_fault(grammar, |shape| shape.parts.is_empty()).map(move |loc| {
        Diagnostic::error("empty-alternative", loc, format!("{kind} has no empty alternative"))
    })
}

fn has_adjacent_rules(shape: &Shape) -> bool {
    shape.parts.windows(2).any(|pair| pair.iter().all(|part| part.rule().is_some()))
}

pub(crate) fn is_floyd(grammar: &Grammar, sets: &Sets) -> bool {
    !grammar.whole_shapes().any(|shape| shape.parts.is_empty() || has_adjacent_rules(shape))
        && matrix::floyd(grammar, sets).clashes().next().is_none()
}

/// The errors of `--strict`.
pub(crate) fn floyd(grammar: &Grammar, sets: &Sets) -> Vec<Diagnostic> {
    let adjacent = at_fault(grammar, has_adjacent_rules).map(|loc| {
        Diagnostic::error(
            "adjacent-nonterminals",
            loc,
            "an operator grammar has no adjacent nonterminals",
        )
        .help("put a terminal between them")
    });
    let cells: BTreeSet<_> =
        matrix::floyd(grammar, sets).clashes().take(SHOWN_DIAGNOSTICS).collect();
    let origins =
        matrix::floyd_origins(grammar, sets, |row, column| cells.contains(&(row, column)));
    let names: Vec<&str> =
        grammar.terminals.iter().map(|terminal| terminal.name.as_str()).collect();
    let clashes = clashes(grammar, &origins, &names, ["LTCD", "RTCD"]).map(|clash| {
        clash.help("the textbook has no levels: give each level a rule of its own, and each role its own terminal")
    });
    adjacent.chain(empty_alternatives(grammar, "an operator grammar")).chain(clashes).collect()
}

/// The errors of `--method simple`.
pub(crate) fn simple(simple: &Simple) -> Vec<Diagnostic> {
    let grammar = simple.grammar;
    let cells: BTreeSet<_> = simple.matrix.clashes().take(SHOWN_DIAGNOSTICS).collect();
    let origins = simple.origins(|row, column| cells.contains(&(row, column)));
    let names: Vec<&str> = simple.symbols.iter().map(|&symbol| grammar.name(symbol)).collect();
    let clashes = clashes(grammar, &origins, &names, ["head", "tail"]).zip(&cells).map(
        |(clash, &(row, column))| {
            let cell = simple.matrix.get(row, column);
            let name = names[if cell.contains(Relation::Takes) { row } else { column }];
            let is_rule = simple.symbols[if cell.contains(Relation::Takes) { row } else { column }]
                .rule()
                .is_some();
            match is_rule && cell.contains(Relation::Equal) {
                true => clash.help(format!(
                    "add a rule `{name}1 = {{ {name} }}`, and use it where `≐` holds"
                )),
                false => clash,
            }
        },
    );
    let equal =
        simple.by_parts.iter().filter(|(parts, shapes)| !parts.is_empty() && shapes.len() > 1).map(
            |(parts, shapes)| {
                let text: Vec<&str> = parts.iter().map(|&part| grammar.name(part)).collect();
                let loc = |index: usize| grammar.origin_loc(grammar.shapes[shapes[index]].origin);
                Diagnostic::error(
                    "equal-right-sides",
                    loc(1),
                    format!("two alternatives have the right-hand side `{}`", text.join(" ")),
                )
                .label(loc(0), "the other one")
                .note("a simple precedence parser knows a rule by its handle alone")
            },
        );
    let empty = empty_alternatives(grammar, "a simple precedence grammar");
    empty.chain(clashes).chain(equal).chain(needs_states(grammar)).collect()
}

/// The errors for what only a parser with states can carry out.
fn needs_states(grammar: &Grammar) -> impl Iterator<Item = Diagnostic> {
    let floors = grammar.rules.iter().filter(|rule| rule.floor.is_some());
    let floors = floors.map(|rule| (rule.loc, "a level after `@`"));
    let greedy = at_fault(grammar, |shape| {
        shape.declined.iter().any(|it| matches!(it.absent, Absent::Optional(_)))
    })
    .map(|loc| (loc, "a greedy optional"));
    let softs = grammar.patterns.iter().filter(|pattern| grammar.is_contextual(pattern));
    let shared = grammar.shared.iter().map(|shared| {
        (grammar.origin_loc(shared.branching.shape.origin), "so many combinations of optionals")
    });
    floors
        .chain(greedy)
        .chain(shared)
        .chain(softs.map(|pattern| (pattern.loc, "a token of `soft X;`")))
        .map(|(loc, what)| {
            Diagnostic::error("option", loc, format!("`--method simple` cannot carry out {what}"))
        })
}

fn clashes<'a>(
    grammar: &'a Grammar,
    origins: &'a Origins,
    names: &'a [&str],
    sets: [&'a str; 2],
) -> impl Iterator<Item = Diagnostic> + 'a {
    origins.iter().map(move |(&(row, column), causes)| {
        let [a, b] = [names[row], names[column]];
        let firsts: Vec<&Cause> = Relation::ALL
            .iter()
            .filter_map(|relation| causes.iter().find(|cause| cause.0 == *relation))
            .collect();
        let claim = |cause: &&Cause| format!("{a} {} {b}", cause.0.sign());
        let claims: Vec<String> = firsts.iter().map(claim).collect();
        let message =
            format!("conflict between {a} and {b}: {} hold at once", listing(&claims, "and"));
        let labels = firsts.iter().map(|cause| {
            (
                grammar.origin_loc(cause.1),
                format!("{}: {}", claim(cause), reason(grammar, cause, [a, b], sets)),
            )
        });
        Diagnostic {
            labels: labels.collect(),
            relations: claims,
            ..Diagnostic::error("relation-conflict", Loc::START, message)
        }
    })
}
