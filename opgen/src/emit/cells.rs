//! The parse table as arrays, and the function that looks a cell up.
//!
//! A small table is stored whole. In a larger one, rows that are alike are stored once. With
//! `option precedence_functions`, no row is stored: f and g decide between shift and reduce, and a
//! set of bits tells whether the terminal can stand at all, which keeps errors exact.

use super::handlers::Handlers;
use super::layout::Layout;
use super::{Pool, admit, array, integer, number};
use crate::diagnostic::Fallible;
use crate::grammar::{Terminal, TerminalKind};
use crate::ids::{Id, StateId, TerminalId};
use crate::table::functions::{Functions, after_operand};
use crate::table::{Action, Kind};
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use std::collections::HashMap;

/// A table of up to so many cells saves the look-up of its row.
const WHOLE_CELLS: usize = 2_048;

type Row<'a> = (StateId, Kind, &'a [(TerminalId, Action)]);

/// The rows, by state and kind.
fn rows<'a>(layout: &'a Layout) -> impl Iterator<Item = Row<'a>> {
    layout.states.iter().flat_map(move |&state| {
        let rows = &layout.table.states[state].rows;
        [None].into_iter().chain(layout.kinds.iter().copied().map(Some)).map(move |kind| {
            let found = rows.binary_search_by_key(&kind, |row| row.0);
            (state, kind, found.map_or(&[][..], |index| &rows[index].1))
        })
    })
}

pub(super) fn tables(
    layout: &Layout,
    handlers: &Handlers,
    functions: Option<&Functions>,
) -> Fallible<TokenStream> {
    let grammar = layout.grammar;
    admit(layout.states.len() * (layout.kinds.len() + 1), "parse table")?;
    let (data, lookup) = match functions {
        Some(functions) => compared(layout, handlers, functions),
        None => stored(layout, handlers)?,
    };
    let terminals = grammar.terminals.entries().map(|(id, terminal)| {
        let Terminal { name, label, .. } = terminal;
        let (role, soft) = (role(layout, id), terminal.soft.is_some());
        quote!(__rt::Terminal { name: #name, label: #label, role: __rt::Role::#role, soft: #soft })
    });
    let entered_by = layout
        .states
        .iter()
        .filter(|_| layout.recovers)
        .map(|&state| number(layout.table.states[state].terminal.index()));
    let (mut texts, mut steps) = (Pool::new(), Vec::new());
    for (handler, index) in handlers.all.iter().zip(1..) {
        let position = texts.number(handler.step.to_string());
        steps.resize(texts.values.len(), (&handler.step, Vec::new()));
        steps[position].1.push(number(index));
    }
    let steps = steps.iter().map(|(step, handlers)| quote!(#(#handlers)|* => #step));
    let (states, kinds) = (number(layout.states.len()), number(layout.kinds.len() + 1));
    let (bits, mask) = (number(handlers.bits), number((1 << handlers.bits) - 1));
    Ok(quote! {
        static __TABLES: __rt::Tables = __rt::Tables {
            terminals: &[#(#terminals),*],
            entered_by: &[#(#entered_by),*],
            states: #states,
            kinds: #kinds,
            cell: __cell,
            decode: __decode,
        };
        #[inline(always)]
        fn __cell(state: usize, kind: usize, terminal: usize) -> u32 { #lookup }
        #[inline(always)]
        fn __handler(cell: u32) -> u32 { cell & #mask }
        #[inline(always)]
        fn __target(cell: u32) -> usize { (cell >> #bits) as usize }
        fn __decode(cell: u32) -> __rt::Step {
            let target = __target(cell);
            match __handler(cell) { #(#steps,)* _ => __rt::Step::Error }
        }
        #data
    })
}

fn stored(layout: &Layout, handlers: &Handlers) -> Fallible<(TokenStream, TokenStream)> {
    let width = layout.grammar.terminals.len();
    let dense = |row: &[(TerminalId, Action)]| {
        let mut cells = vec![0; width];
        row.iter().for_each(|&(terminal, action)| cells[terminal.index()] = handlers.cell(action));
        cells
    };
    let (kinds, columns) = (number(layout.kinds.len() + 1), number(width));
    if layout.states.len() * (layout.kinds.len() + 1) * width <= WHOLE_CELLS {
        let cells = array("__CELLS", None, rows(layout).flat_map(|row| dense(row.2)));
        return Ok((cells, quote!(__CELLS[(state * #kinds + kind) * #columns + terminal] as u32)));
    }
    let mut pool = Pool::new();
    let starts = array("__ROWS", None, rows(layout).map(|row| pool.number(row.2) * width));
    admit(pool.values.len() * width, "parse table")?;
    let cells = array("__CELLS", None, pool.values.into_iter().flat_map(dense));
    Ok((
        quote!(#starts #cells),
        quote!(__CELLS[__ROWS[state * #kinds + kind] as usize + terminal] as u32),
    ))
}

fn most_common(cells: impl Iterator<Item = usize>) -> usize {
    let mut counts = HashMap::<usize, usize>::new();
    cells.for_each(|cell| *counts.entry(cell).or_default() += 1);
    counts.into_iter().max_by_key(|&(cell, count)| (count, cell)).map_or(0, |(cell, _)| cell)
}

fn compared(
    layout: &Layout,
    handlers: &Handlers,
    functions: &Functions,
) -> (TokenStream, TokenStream) {
    let Layout { grammar, table, .. } = *layout;
    let width = grammar.terminals.len();
    // The usual shift of each terminal, without and with an operand.
    let mut shifts = vec![Vec::new(); 2 * width];
    for (_, kind, row) in rows(layout) {
        for &(terminal, action) in row.iter().filter(|cell| matches!(cell.1, Action::Shift(_))) {
            shifts[2 * terminal.index() + usize::from(kind.is_some())].push(handlers.cell(action));
        }
    }
    let shifts: Vec<usize> =
        shifts.into_iter().map(|cells| most_common(cells.into_iter())).collect();

    let (mut sets, mut lists, mut profiles) = (Pool::new(), Pool::new(), Pool::new());
    let numbers = rows(layout).map(|(state, kind, row)| {
        let role = !row.is_empty() && after_operand(grammar, &table.states[state], kind);
        let reductions = row.iter().filter(|cell| matches!(cell.1, Action::Reduce(_)));
        let reduction = most_common(reductions.map(|cell| handlers.cell(cell.1)));
        let (mut allowed, mut unusual) = (vec![0; width.div_ceil(8)], Vec::new());
        for &(terminal, action) in row {
            allowed[terminal.index() / 8] |= 1 << (terminal.index() % 8);
            let reduces = functions.f(state) > functions.g(terminal, role);
            assert_eq!(reduces, matches!(action, Action::Reduce(_)), "f and g hold every relation");
            if handlers.cell(action)
                != if reduces {
                    reduction
                } else {
                    shifts[2 * terminal.index() + usize::from(kind.is_some())]
                }
            {
                unusual.push((terminal.index(), handlers.cell(action)));
            }
        }
        profiles.number([
            sets.number(allowed) * width.div_ceil(8),
            usize::from(role),
            reduction,
            lists.number(unusual),
        ])
    });
    let numbers = array("__ROWS", None, numbers);

    let mut list_starts = vec![0];
    lists
        .values
        .iter()
        .for_each(|list| list_starts.push(list_starts[list_starts.len() - 1] + list.len()));
    let profiles: Vec<[usize; 5]> = profiles
        .values
        .iter()
        .map(|&[set, role, cell, list]| [set, role, cell, list_starts[list], list_starts[list + 1]])
        .collect();
    let ty = integer(profiles.iter().flatten().copied().max().unwrap_or(0));
    let (count, profiles) = (
        number(profiles.len()),
        profiles.iter().map(|profile| profile.map(number)).map(|fields| quote!([#(#fields),*])),
    );
    let real = grammar.terminals.ids().filter(|&terminal| terminal != grammar.gap());
    let arrays = [
        array("__F", None, layout.states.iter().map(|&state| functions.f(state) as usize)),
        array(
            "__G",
            None,
            real.flat_map(|terminal| {
                [false, true].map(|role| functions.g(terminal, role) as usize)
            }),
        ),
        array("__SHIFTS", None, shifts),
        array("__ALLOWED", None, sets.values.into_iter().flatten()),
        array("__UNUSUAL_TERMINALS", None, lists.values.iter().flatten().map(|cell| cell.0)),
        array("__UNUSUAL_CELLS", None, lists.values.iter().flatten().map(|cell| cell.1)),
    ];
    let kinds = number(layout.kinds.len() + 1);
    let lookup = quote! {
        let [allowed, role, reduction, first, last] = __PROFILES[__ROWS[state * #kinds + kind] as usize];
        if __ALLOWED[allowed as usize + terminal / 8] >> (terminal % 8) & 1 == 0 {
            return 0;
        }
        for index in first as usize..last as usize {
            if __UNUSUAL_TERMINALS[index] as usize == terminal {
                return __UNUSUAL_CELLS[index] as u32;
            }
        }
        if __F[state] as u32 > __G[2 * terminal + role as usize] as u32 {
            reduction as u32
        } else {
            __SHIFTS[2 * terminal + (kind != 0) as usize] as u32
        }
    };
    (quote!(#numbers static __PROFILES: [[#ty; 5]; #count] = [#(#profiles),*]; #(#arrays)*), lookup)
}

fn role(layout: &Layout, id: TerminalId) -> TokenStream {
    let begins_a_rule = || layout.sets.first.iter().any(|first| first.contains(id));
    let literal = match &layout.grammar.terminals[id].kind {
        TerminalKind::Token if begins_a_rule() => return quote!(Token),
        TerminalKind::Token => return quote!(Separator),
        TerminalKind::Recovery => return quote!(Recovery),
        TerminalKind::End => return quote!(End),
        TerminalKind::Gap => return quote!(Invalid),
        TerminalKind::Literal(literal) => literal.text.as_str(),
    };
    match literal {
        "(" | "[" | "{" => {
            let bracket = Literal::byte_character(literal.as_bytes()[0]);
            quote!(Open(#bracket))
        }
        ")" => quote!(Close(b'(')),
        "]" => quote!(Close(b'[')),
        "}" => quote!(Close(b'{')),
        ";" | "," | "\n" => quote!(Landmark),
        word if word.starts_with(char::is_alphabetic) => quote!(Landmark),
        _ => quote!(Operator),
    }
}
