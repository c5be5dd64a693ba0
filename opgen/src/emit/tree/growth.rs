//! The tables from which the runtime grows a tree.
//!
//! The arms of the loop do not tell productions apart that run the same code. So a tree has a parse
//! table of its own, in the same states and kinds, and only a program that calls `parse_tree` links it.

use super::kinds::Kinds;
use crate::emit::layout::Layout;
use crate::emit::layout::coding::{Cell, Coding};
use crate::emit::machine::handlers::actions;
use crate::emit::number;
use crate::emit::tables::cells;
use crate::emit::text::data::{Data, Row};
use crate::grammar::{Absent, Origin, Shape, Symbol};
use crate::ids::{IdVec, Pool, ProductionId, RuleId};
use crate::table::Action;
use crate::vecs::{IntoVec, MapBoth, PushAll, vec_of};
use opgen_terms::{Act, Effect};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::HashMap;

struct Growth<'a> {
    kinds: &'a Kinds<'a>,
    layout: &'a Layout<'a>,
    /// The raw kind and the children of each empty node.
    empties: Pool<String>,
    /// Lists of what unit rules do, by kind. The first is empty.
    units: Pool<String>,
    /// The list for each rule that an operand is made into.
    wanted: IdVec<RuleId, Option<usize>>,
}

pub(super) fn declare(kinds: &Kinds, data: &mut Data) -> TokenStream {
    let layout = kinds.layout;
    let (empties, mut units) = (Pool::new(), Pool::new());
    units.number(String::new());
    let wanted = layout.grammar.rules.map(|_| None);
    let mut growth = Growth { kinds, layout, empties, units, wanted };
    let (mut arms, mut cells) = (Pool::new(), HashMap::new());
    arms.number(arm(Effect::Error, 0, &[]));
    for (_, action) in actions(layout) {
        let (text, target) = growth.arm(action);
        cells.insert(action, Cell { arm: arms.number(text), target });
    }
    let coding = Coding::new(cells, arms.values.len());
    let body = cells::lookup(layout, &coding, None, data).body;

    let rows = |texts: Vec<String>| texts.into_iter().map(|text| Row::plain([text])).into_vec();
    data.rows("__GROWTHS", "What each arm does to a tree.", "__rt::Growth", rows(arms.values));
    for (index, list) in growth.units.values.iter().enumerate() {
        data.line(format_args!("const __UNITS_{index}: &[(u16, &[__rt::Act])] = &[{list}];"));
    }
    let empties = &growth.empties.values;
    data.array("__EMPTIES", "The nodes that match nothing.", "(u16, &[u16])", empties);
    data.array("__TOKEN_KINDS", "The raw kind of each terminal and skip.", "u16", &kinds.of_tokens);

    let [bits, mask] = [coding.bits, coding.mask()].map_both(number);
    let (asides, arrays) = (number(kinds.asides), data.tokens(layout.medium));
    quote! {
        static __TREE: __rt::TreeGrammar = {
            use __rt::Act::*;
            #arrays
            fn __cell(state: usize, kind: usize, terminal: usize) -> u32 { #body }
            fn __decode(cell: u32) -> __rt::Step {
                __GROWTHS[(cell & #mask) as usize].effect.step((cell >> #bits) as usize)
            }
            static __TREE_TABLES: __rt::Tables = __rt::Tables { cell: __cell, decode: __decode, ..__TABLES };
            __rt::TreeGrammar {
                parser: __rt::Mendable { language: __rt::Language { tables: &__TREE_TABLES, ..__LANGUAGE }, ..__MENDABLE },
                growths: &__GROWTHS,
                mask: #mask,
                empties: &__EMPTIES,
                kinds: &__TOKEN_KINDS,
                asides: #asides,
                gap_lexer: __lex_gap,
                space_is_plain: __SPACE_IS_PLAIN,
            }
        };
    }
}

fn arm(effect: Effect, units: usize, acts: &[Act]) -> String {
    format!(
        "__rt::Growth {{ effect: __rt::Effect::{effect:?}, units: __UNITS_{units}, acts: &{acts:?} }}"
    )
}

impl Growth<'_> {
    /// The arm for `action`, and its target.
    fn arm(&mut self, action: Action) -> (String, usize) {
        let layout @ Layout { grammar, table, .. } = self.layout;
        let reduction = |effect: fn(u16, u16) -> Effect, id: ProductionId, kept: usize| {
            let production = &grammar.productions[id];
            let (pops, kind) =
                (production.terminal_count() - kept, layout.kind_number(production.rule));
            (effect(pops as u16, kind as u16), Some(id), 0)
        };
        let (effect, production, target) = match action {
            Action::Reduce(id) => reduction(Effect::Reduce, id, 0),
            Action::Shift(target) => {
                let state = &table.states[target];
                match state.completes(grammar) {
                    _ if state.terminal == grammar.end() => {
                        (Effect::Accept, Some(state.occurrences[0].production), 0)
                    }
                    Some(id) => reduction(Effect::Complete, id, 1),
                    None if state.terminal == grammar.gap() => {
                        (Effect::Gap, None, layout.state_number(target))
                    }
                    None => (Effect::Shift, None, layout.state_number(target)),
                }
            }
        };
        let units = action.wants(grammar, &table.states).map_or(0, |wanted| self.units(wanted));
        (arm(effect, units, &production.map_or_else(Vec::new, |id| self.acts(id))), target)
    }

    /// The number of the list of what makes each kind of operand a `wanted`.
    fn units(&mut self, wanted: RuleId) -> usize {
        if let Some(known) = self.wanted[wanted] {
            return known;
        }
        let layout @ Layout { sets, .. } = self.layout;
        let mut entries = Vec::new();
        for &kind in layout.kinds.iter().filter(|&&kind| sets.units[wanted].contains(kind)) {
            let mut acts = Vec::new();
            for unit in sets.unit_chain(wanted, kind, false).into_iter().rev() {
                acts.push_all(self.acts(unit));
            }
            entries
                .push_all((!acts.is_empty()).then(|| {
                    format!("({}, &{acts:?})", layout.kind(kind).to_string() + " as u16")
                }));
        }
        let number = self.units.number(entries.join(", "));
        self.wanted[wanted] = Some(number);
        number
    }

    /// What makes the symbols of a production one operand.
    fn acts(&mut self, id: ProductionId) -> Vec<Act> {
        let grammar = self.layout.grammar;
        let (shape, places) = (grammar.shape(id), &grammar.productions[id].places);
        // The empty nodes before each symbol that has a mark, and those after the last.
        let mut empties = vec![Vec::new()];
        let parts = shape.parts.iter().zip(places).map(Some).chain([None]);
        for (index, part) in parts.enumerate() {
            let before = empties.last_mut().expect("there is one from the start");
            for declined in shape.declined.iter().filter(|declined| declined.before == index) {
                if let (Absent::Rule(rule), Some(_)) = (&declined.absent, shape.segment()) {
                    before.push_all(self.empty(*rule));
                }
            }
            match part {
                Some((&Symbol::Rule(rule), None)) => before.push_all(self.empty(rule)),
                Some((&part, _)) if part != Symbol::Terminal(grammar.end()) => {
                    empties.push(Vec::new())
                }
                _ => {}
            }
        }
        let mut acts = vec_of(empties.pop().into_iter().flatten().map(Act::After));
        let mut pops = 0;
        for (index, before) in empties.iter().enumerate().rev() {
            if pops > 0 && (index == 0 || !before.is_empty()) {
                acts.push(Act::Pop(std::mem::take(&mut pops)));
            }
            acts.push_all(before.iter().rev().map(|&empty| Act::Before(empty)));
            pops += 1;
        }
        acts.push_all(self.node(shape).filter(|_| !grammar.is_in_suffix(id)).map(Act::Close));
        acts
    }

    /// The raw kind of the node that `shape` makes.
    fn node(&self, shape: &Shape) -> Option<u16> {
        let Origin::Alternative(alternative) = shape.origin else { return None };
        Some(self.kinds.of_nodes[self.kinds.tree.made[alternative]?] as u16)
    }

    /// The indices of the nodes that `rule` is where it matches nothing. A list can be any number.
    fn empty(&mut self, rule: RuleId) -> Vec<u16> {
        let grammar = self.layout.grammar;
        let shape =
            &grammar.shapes[grammar.rules[rule].empty.expect("only such a rule is left out")];
        let mut children = Vec::new();
        for part in shape.parts.iter().filter_map(|part| part.rule()) {
            children.push_all(self.empty(part));
        }
        match self.node(shape) {
            Some(kind) => vec![self.empties.number(format!("({kind}, &{children:?})")) as u16],
            None => children,
        }
    }
}
