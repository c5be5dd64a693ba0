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
    let (grammar, terminal) = (layout.grammar, state.terminal);
    let plain = terminal != grammar.gap()
        && grammar.terminals[terminal].soft.is_none()
        && !layout.has_payload(terminal)
        && !layout.keeps_span(state);
    let continues = state.occurrences.iter().all(|&at| next_item_of(grammar, at).is_some());
    state.operand(grammar).filter(|_| plain && continues)
}

pub(super) fn frame_impl(layout: &Layout) -> TokenStream {
    let (mut arms, mut types) = (Vec::new(), Vec::new());
    for (index, state) in layout.states.iter().map(|&id| &layout.table.states[id]).enumerate() {
        let Some(list) = list_of(layout, state) else { continue };
        let ty = layout.grammar.rules[list].ty;
        let no_items =
            layout.wrap(ty, if ty == Types::UNIT { quote!(()) } else { quote!(__rt::Vec::new()) });
        let [index, kind] = [index, layout.kind_number(list)].map(number);
        let separator = layout.terminal_number(state.terminal);
        arms.push(quote!(#index => __rt::Some((#kind, #separator, #no_items)),));
        types.extend((ty != Types::UNIT).then_some(ty));
    }
    let appends = ascending(types).into_iter().map(|ty| {
        let (list, more) = (layout.wrap(ty, quote!(list)), layout.wrap(ty, quote!(more)));
        quote!((#list, #more) => ::core::iter::Extend::extend(list, more),)
    });
    let lifetimes = layout.lifetimes();
    quote! {
        impl<#lifetimes> __rt::ListFrame<__Value<#lifetimes>> for __Frame<#lifetimes> {
            fn list(state: usize) -> __rt::Option<(usize, usize, __Value<#lifetimes>)> {
                match state { #(#arms)* _ => __rt::None }
            }
            fn operand(&mut self) -> &mut __Value<#lifetimes> { &mut self.operand }
            fn append(list: &mut __Value<#lifetimes>, more: __Value<#lifetimes>) {
                match (list, more) { #(#appends)* _ => {} }
            }
        }
    }
}
