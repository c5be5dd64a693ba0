//! Shapes to productions: no production is empty, and no two rules are adjacent.
//!
//! With `A → "a" | ()`, the shape `A B` gives `B` and `A ∘ B`. The production keeps which parts it
//! left out, so that their values can still be made.

use super::checks::empty_item;
use super::shapes::admit_symbols;
use super::{Build, Grammar, Origin, Portion, Production, Shape, Symbol};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::ids::ShapeId;
use crate::limits;
use crate::vecs::{PushAll, vec_of};

pub(super) fn convert(grammar: &mut Grammar) -> Fallible<()> {
    let end = Symbol::Terminal(grammar.end());
    for entry in &grammar.entries {
        grammar.shapes.push(Shape {
            parts: vec![end, Symbol::Rule(entry.rule), end],
            value: Build::Part(1),
            origin: Origin::Start(entry.rule),
            ..Shape::passing(entry.rule, entry.rule)
        });
    }
    find_empty_derivations(grammar)?;
    limit_empty_derivations(grammar)?;
    let mut symbols = 0;
    for shape in grammar.shapes.ids() {
        add_productions(grammar, shape, &mut symbols)?;
    }
    Ok(())
}

fn find_empty_derivations(grammar: &mut Grammar) -> Fallible<()> {
    let is_empty = |shape: &Shape| {
        shape.segment().is_none() && shape.parts.iter().all(|&part| grammar.can_be_empty(part))
    };
    let ids = vec_of(grammar.shapes.ids().filter(|&id| is_empty(&grammar.shapes[id])));
    for id in ids {
        let shape = &grammar.shapes[id];
        let Some(first) = grammar.rules[shape.rule].empty.replace(id) else { continue };
        let first = grammar.shapes[first].origin;
        let name = &grammar.rules[shape.rule].name;
        let loc = grammar.origin_loc(shape.origin);
        let error = if grammar.rules[shape.rule].list.is_some() {
            empty_item(loc).note("so any number of items could stand between two tokens")
        } else {
            let error =
                Diagnostic::error("conflict", loc, format!("`{name}` can be empty in two ways"))
                    .here("this can match nothing")
                    .help("keep one way to be empty: write `+` for `*`, or take out a `?`");
            if first == shape.origin {
                error
            } else {
                error.label(grammar.origin_loc(first), "and so can this")
            }
        };
        return Err(error.within(grammar.instance(shape.rule)).into());
    }
    Ok(())
}

/// `B = { A A }`, `C = { B B }`, … would double the actions that matching nothing runs.
fn limit_empty_derivations(grammar: &Grammar) -> Fallible<()> {
    for rule in grammar.rules.iter() {
        let mut work = vec_of(rule.empty);
        let mut count = 0;
        while let Some(shape) = work.pop() {
            work.push_all(
                grammar.shapes[shape]
                    .parts
                    .iter()
                    .filter_map(|part| grammar.rules[part.rule()?].empty),
            );
            count += 1;
            if count > limits::EMPTY_DERIVATION {
                let what = "rules in one derivation of the empty string";
                return Err(Diagnostic::limit(rule.loc, what, limits::EMPTY_DERIVATION).into());
            }
        }
    }
    Ok(())
}

fn add_productions(grammar: &mut Grammar, id: ShapeId, total: &mut usize) -> Fallible<()> {
    let shape = &grammar.shapes[id];
    if matches!(shape.portion, Portion::Empty) {
        return Ok(());
    }
    let gap = Symbol::Terminal(grammar.gap());
    let optional = |part: Symbol| shape.segment().is_none() && grammar.is_optional(part);
    let choices = shape.parts.iter().filter(|&&part| optional(part)).count();
    *total += shape.parts.len() << choices;
    admit_symbols(grammar, shape.origin, *total)?;

    let mut productions = Vec::new();
    for mut left_out in 0..1_usize << choices {
        let mut symbols = Vec::<Symbol>::new();
        let mut places = Vec::new();
        for &part in &shape.parts {
            let mut present = part.rule().is_none_or(|rule| grammar.rules[rule].can_have_text);
            if optional(part) {
                present = left_out & 1 == 0;
                left_out >>= 1;
            }
            if present
                && part.rule().is_some()
                && symbols.last().is_some_and(|last| last.rule().is_some())
            {
                symbols.push(gap);
            }
            places.push(present.then_some(symbols.len()));
            symbols.push_all(present.then_some(part));
        }
        if !symbols.is_empty() {
            let not_before = Vec::new();
            productions.push(Production {
                rule: shape.rule,
                shape: id,
                symbols,
                places,
                not_before,
            });
        }
    }

    let Shape { rule, origin, .. } = *shape;
    let ids = productions.into_iter().map(|production| grammar.productions.push(production));
    match grammar.entries.iter_mut().find(|entry| origin == Origin::Start(entry.rule)) {
        Some(entry) => entry.productions.push_all(ids),
        None => grammar.rules[rule].productions.push_all(ids),
    }
    Ok(())
}
