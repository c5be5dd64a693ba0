//! Lists in frames: where one grows in place, and what lets a parallel parse enter one in the
//! middle and join its parts.

use crate::emit::layout::Layout;
use crate::emit::number;
use crate::grammar::{Build, Occurrence, Symbol, Types};
use crate::ids::{ProductionId, RuleId, TerminalId};
use crate::table::functions::after_operand;
use crate::table::{Action, Move, State, next_item_of};
use crate::vecs::{MapBoth, PushAll, sorted_set};
use proc_macro2::TokenStream;
use quote::quote;

/// The separator and the item of `List → List separator …`, if the separator after it would
/// always push the same frame again.
pub(in crate::emit) fn stays_in_place<'a>(
    layout: &Layout<'a>,
    id: ProductionId,
) -> Option<(TerminalId, &'a Build)> {
    let Layout { grammar, table, .. } = *layout;
    let production = &grammar.productions[id];
    let shape = grammar.shape(id);
    let [Symbol::Rule(list), Symbol::Terminal(separator), ..] = production.symbols[..] else {
        return None;
    };
    let Build::Push(items, item) = &shape.value else { return None };
    let is_simple = list == production.rule
        && matches!(**items, Build::Part(0))
        && separator != grammar.gap()
        && Some(separator) != grammar.recovery()
        && grammar.terminals[separator].action.is_none();
    if !is_simple {
        return None;
    }
    let occurrence = Occurrence { production: id, index: 1 };
    let comes_back = layout.states.iter().all(|&beneath| {
        let moves = &table.states[beneath].moves;
        let key = |step: &Move| (step.operand, step.terminal);
        let first = moves.partition_point(|step| key(step) < (Some(list), separator));
        let moves = moves[first..].iter().take_while(|step| key(step) == (Some(list), separator));
        moves.filter(|step| table.states[step.target].occurrences.contains(&occurrence)).all(
            |step| {
                let target = &table.states[step.target];
                table.action(beneath, Some(list), separator) == Some(Action::Shift(step.target))
                    && !layout.keeps_token(target)
                    && !layout.spans.needs_operand_end(target)
                    && !after_operand(grammar, target, None)
            },
        )
    });
    comes_back.then_some((separator, item))
}

/// The list that `state` continues, if its frame holds the items so far and nothing else of use.
fn list_of(layout: &Layout, state: &State) -> Option<RuleId> {
    let grammar = layout.grammar;
    let is_plain = state.terminal != grammar.gap()
        && grammar.terminals[state.terminal].soft.is_none()
        && !layout.has_payload(state.terminal)
        && !layout.keeps_token(state);
    let continues = state.occurrences.iter().all(|&at| next_item_of(grammar, at).is_some());
    let is_whole = |&list: &RuleId| grammar.rules[grammar.base(list)].parts.len() < 2;
    state.operand(grammar).filter(|_| is_plain && continues).filter(is_whole)
}

pub(in crate::emit) fn frame_impl(layout: &Layout) -> TokenStream {
    let mut arms = Vec::new();
    let mut types = Vec::new();
    for (index, state) in layout.pushed_states().enumerate() {
        let Some(list) = list_of(layout, state) else { continue };
        let ty = layout.grammar.rules[list].ty;
        let no_items = layout.wrap(ty, quote!(__rt::Vec::new()));
        let (index, kind) = (number(index), layout.kind(list));
        let separator = layout.terminal(state.terminal);
        let comment = layout.comment(|| layout.grammar.rules[list].name.clone());
        arms.push(quote!(#comment #index => __rt::Some((#kind, #separator, #no_items)),));
        types.push_all((ty != Types::UNIT).then_some(ty));
    }
    let appends = sorted_set(types).into_iter().map(|ty| {
        let [list, more] = [quote!(list), quote!(more)].map_both(|name| layout.wrap(ty, name));
        quote!((#list, #more) => ::core::iter::Extend::extend(list, more),)
    });
    let generics = layout.generics();
    let arguments = layout.generic_arguments();
    quote! {
        impl<#generics> __rt::ListFrame<__Value<#arguments>> for __Frame<#arguments> {
            fn list(state: usize) -> __rt::Option<(usize, usize, __Value<#arguments>)> {
                match state { #(#arms)* _ => __rt::None }
            }
            fn operand(&mut self) -> &mut __Value<#arguments> { &mut self.operand }
            fn append(list: &mut __Value<#arguments>, more: __Value<#arguments>) {
                match (list, more) { #(#appends)* _ => {} }
            }
        }
    }
}
