//! The tokens whose action says where they end.

use crate::emit::layout::Layout;
use crate::emit::values::actions;
use crate::ids::{ActionId, TerminalId};
use crate::vecs::vec_of;
use proc_macro2::TokenStream;
use quote::quote;

/// The `take` tokens and their actions.
pub(in crate::emit) fn take_tokens<'a>(
    layout: &'a Layout,
) -> impl Iterator<Item = (TerminalId, ActionId)> + 'a {
    let terminals = layout.grammar.terminals.entries().filter(|(id, _)| layout.grammar.takes(*id));
    vec_of(terminals.filter_map(|(id, terminal)| Some((id, terminal.action?)))).into_iter()
}

/// What the action of a `take` token gives for `token` in the text `input`.
pub(super) fn run_take(layout: &Layout, action: ActionId) -> TokenStream {
    let rest = quote!(__rt::text(input, token.start, input.len()));
    actions::attempt(layout, action, vec![rest], &quote!(token.span()))
}
