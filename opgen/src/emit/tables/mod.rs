//! The parser's constants and tables, and the function that looks a cell up.

mod cells;
mod language;

use super::layout::Layout;
use super::machine::handlers::Handlers;
use super::text::data::Data;
use crate::ids::Id;
use crate::table::functions::Functions;
use proc_macro2::TokenStream;

/// Adds the tables to `data`, and gives the functions that read them.
pub(super) fn declare(
    layout: &Layout,
    handlers: &Handlers,
    functions: Option<&Functions>,
    data: &mut Data,
) -> TokenStream {
    names(layout, data);
    language::declare(layout, handlers, data);
    cells::lookup(layout, handlers, functions, data)
}

fn names(layout: &Layout, data: &mut Data) {
    data.line("// The terminals, by their columns in the table.");
    for id in layout.grammar.terminals.ids() {
        data.line(format_args!("const {}: usize = {};", layout.terminal(id), id.index()));
    }
}
