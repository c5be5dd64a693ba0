//! The function `__operand_step`, which finds the arm for a token where an operand is due.
//!
//! There, most terminals call for one arm whatever the state. Naming that arm lets the compiler
//! jump to it from where the lexer has made the token, in place of a second dispatch by the table.

use super::Half;
use super::handlers::Handlers;
use crate::emit::layout::Layout;
use crate::emit::number;
use crate::ids::TerminalId;
use itertools::{Itertools, sorted};
use proc_macro2::TokenStream;
use quote::quote;

pub(super) fn function(layout: &Layout, handlers: &Handlers) -> TokenStream {
    let mut columns = layout.grammar.terminals.map(|_| Vec::new());
    let rows = layout.pushed_states().flat_map(|state| &state.rows);
    for (_, row) in rows.filter(|(kind, _)| kind.is_none() && !layout.is_large) {
        row.iter().for_each(|&(terminal, action)| columns[terminal].push(handlers.cell(action)));
    }
    let arms =
        columns.entries().filter_map(|(terminal, cells)| arm(layout, handlers, terminal, cells));
    quote! {
        /// The arm and the cell for `terminal`, where an operand is due.
        #[inline(always)]
        fn __operand_step(state: usize, terminal: usize) -> (u32, u32) {
            match terminal {
                #(#arms)*
                _ => {
                    let cell = __cell(state, 0, terminal);
                    (__handler(cell), cell)
                }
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
    let [handler] =
        sorted(cells.iter().map(|&cell| handlers.handler_of(cell))).dedup().collect_vec()[..]
    else {
        return None;
    };
    if handlers.all[handler - 1].half != Half::OperandDue {
        return None;
    }
    let is_constant =
        cells.len() == layout.states.len() && cells.iter().all(|&cell| cell == cells[0]);
    let terminal = layout.terminal(terminal);
    let [handler, cell] = [handler, cells[0]].map(number);
    Some(match is_constant {
        true => quote!(#terminal => (#handler, #cell),),
        false => quote! {
            #terminal => match __cell(state, 0, #terminal) {
                0 => { __rt::rarely(); (0, 0) }
                cell => (#handler, cell),
            },
        },
    })
}
