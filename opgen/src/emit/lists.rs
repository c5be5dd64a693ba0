//! What lets a parallel parse enter a list in the middle, and join its parts.

use super::layout::Layout;
use super::number;
use crate::grammar::Types;
use crate::ids::RuleId;
use crate::order::ascending;
use crate::table::{State, next_item_of};
use proc_macro2::TokenStream;
use quote::quote;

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

pub(super) fn frame_impl(layout: &Layout) -> TokenStream {
    let mut arms = Vec::new();
    let mut types = Vec::new();
    for (index, state) in layout.pushed_states().enumerate() {
        let Some(list) = list_of(layout, state) else { continue };
        let ty = layout.grammar.rules[list].ty;
        let no_items = layout.wrap(ty, quote!(__rt::Vec::new()));
        let [index, kind] = [index, layout.kind_number(list)].map(number);
        let separator = layout.terminal(state.terminal);
        let comment = layout.comment(|| layout.grammar.rules[list].name.clone());
        arms.push(quote!(#comment #index => __rt::Some((#kind, #separator, #no_items)),));
        types.extend((ty != Types::UNIT).then_some(ty));
    }
    let appends = ascending(types).into_iter().map(|ty| {
        let [list, more] = [quote!(list), quote!(more)].map(|name| layout.wrap(ty, name));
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
