//! The function `__operand_step`, which finds the arm for a token where an operand is due.
//!
//! There, most terminals call for one arm whatever the state. Naming that arm lets the compiler
//! jump to it from where the lexer has made the token, in place of a second dispatch by the table.

use crate::emit::layout::Layout;
use crate::emit::machine::Half;
use crate::emit::machine::handlers::Handlers;
use crate::emit::number;
use crate::ids::TerminalId;
use crate::vecs::{MapBoth, sorted_set};
use proc_macro2::TokenStream;
use quote::quote;

/// Each arm has a copy of the look-up, so the terminals after so many go without.
const MOST_ARMS: usize = 64;

/// A look-up that `is_long` is not copied at all.
pub(super) fn function(layout: &Layout, handlers: &Handlers, is_long: bool) -> TokenStream {
    let mut columns = layout.grammar.terminals.map(|_| Vec::new());
    let rows = layout.pushed_states().map(|state| state.row(None));
    for &(terminal, action) in rows.filter(|_| !is_long).flatten() {
        columns[terminal].push(handlers.coding.cell(action));
    }
    let arms =
        columns.entries().filter_map(|(terminal, cells)| arm(layout, handlers, terminal, cells));
    let arms = arms.take(MOST_ARMS);
    quote! {
        /// The arm and the cell for `terminal`, where an operand is due.
        #[inline(always)]
        fn __operand_step(state: usize, terminal: usize) -> (u32, u32) {
            match terminal {
                #(#arms)*
                _ => {
                    let cell = __cell(state, __NO_OPERAND, terminal);
                    (__handler(cell), cell)
                }
            }
        }
        /// `handler` is the arm of `cell`, unless that is an error.
        #[inline(always)]
        fn __unless_error(handler: u32, cell: u32) -> (u32, u32) {
            match cell {
                0 => { __rt::rarely(); (0, 0) }
                cell => (handler, cell),
            }
        }
    }
}

/// `cells` are those of `terminal` that are no error.
fn arm(
    layout: &Layout,
    handlers: &Handlers,
    terminal: TerminalId,
    cells: &[usize],
) -> Option<TokenStream> {
    let [handler] = sorted_set(cells.iter().map(|&cell| handlers.handler_of(cell)))[..] else {
        return None;
    };
    if handlers.all[handler - 1].half != Half::OperandDue {
        return None;
    }
    let is_constant =
        cells.len() == layout.states.len() && cells.iter().all(|&cell| cell == cells[0]);
    let terminal = layout.terminal(terminal);
    let [handler, cell] = [handler, cells[0]].map_both(number);
    Some(match is_constant {
        true => quote!(#terminal => (#handler, #cell),),
        false => {
            quote!(#terminal => __unless_error(#handler, __cell(state, __NO_OPERAND, #terminal)),)
        }
    })
}
