//! The parser's constants and tables, and the function that looks a cell up.

pub(super) mod cells;
mod language;
mod operand_step;

use super::layout::Layout;
use super::machine::handlers::Handlers;
use super::text::data::Data;
use crate::ids::Id;
use crate::table::functions::Functions;
use cells::Lookup;
pub(super) use language::stock;
use proc_macro2::TokenStream;
use quote::quote;

/// Adds the tables to `data`, and gives the functions that read them.
pub(super) fn declare(
    layout: &Layout,
    handlers: &Handlers,
    functions: Option<&Functions>,
    data: &mut Data,
) -> TokenStream {
    names(layout, data);
    language::declare(layout, handlers, data);
    let Lookup { body, is_long } = cells::lookup(layout, &handlers.coding, functions, data);
    let operand_step = operand_step::function(layout, handlers, is_long);
    let decoders = handlers.decoders();
    quote! {
        #operand_step
        /// What to do in a state, with an operand of `kind` pending, on `terminal`.
        #[inline(always)]
        fn __cell(state: usize, kind: usize, terminal: usize) -> u32 { #body }
        #decoders
    }
}

fn names(layout: &Layout, data: &mut Data) {
    data.line("// The kinds of operand, by their rules.");
    data.line("const __NO_OPERAND: usize = 0;");
    for &rule in &layout.kinds {
        data.line(format_args!(
            "const {}: usize = {};",
            layout.kind(rule),
            layout.kind_number(rule)
        ));
    }
    data.line("// The terminals, by their columns in the table.");
    for id in layout.grammar.terminals.ids() {
        data.line(format_args!("const {}: usize = {};", layout.terminal(id), id.index()));
    }
}
