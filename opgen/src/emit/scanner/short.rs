//! The short cuts before the automaton: white space, and operators of one or two bytes.
//!
//! Operators come in no order that a processor could learn. A branch on their bytes would be
//! mispredicted once here and once more in the parser, so they are looked up with no branch.

use super::flow::{BY_TABLE, Flow};
use super::{Scanner, runs};
use crate::emit::{array, number};
use crate::grammar::{Outcome, PatternSource};
use crate::lexer::{DEAD, START};
use crate::syntax::Extent;
use proc_macro2::TokenStream;
use quote::quote;

/// Passes over white space, if that is a skip of the form `[…]+` whose characters begin nothing else.
pub(super) fn space(scanner: &Scanner, data: &mut TokenStream) -> Option<TokenStream> {
    let dfa = &scanner.dfa;
    let state = dfa.step(START, ' ');
    let pattern = &scanner.grammar.patterns[dfa.accepts[state]?];
    let mut edges = dfa.next[START].iter().zip(&dfa.next[state]);
    let plain = edges.all(|(&first, &later)| later == if first == state { state } else { DEAD });
    (plain && pattern.outcome == Outcome::Skip && matches!(pattern.extent, Extent::Pattern)).then(
        || {
            let set: Vec<bool> = ('\0'..='\x7f').map(|c| dfa.step(START, c) == state).collect();
            let (bytes, run) = (runs::pattern(&set), runs::run(DEAD, &set, false, true, data));
            quote!(if let __rt::Some(#bytes) = bytes.get(at) { at += 1; #run })
        },
    )
}

/// For each second byte: `2 * terminal + length + 1`, or 0 where the automaton has to decide.
fn row(scanner: &Scanner, flow: &Flow, first: usize) -> Vec<usize> {
    let literal = |node: usize| {
        let pattern = flow.nodes.get(node)?.accept?;
        let is_literal =
            matches!(scanner.grammar.patterns[pattern].source, PatternSource::Literal(_));
        scanner.plain_terminal(pattern).filter(|_| is_literal)
    };
    let Some(node) = flow.nodes.get(flow.nodes[START].ascii[first]) else { return vec![0; 256] };
    let alone = literal(flow.nodes[START].ascii[first]).map_or(0, |terminal| 2 * terminal + 2);
    let cell = |second: usize| match node
        .ascii
        .get(second)
        .copied()
        .or(node.all_wide())
        .unwrap_or(BY_TABLE)
    {
        DEAD => alone,
        next => {
            let ends =
                |_: &usize| flow.nodes[next].jumps(DEAD).iter().all(|targets| targets.is_empty());
            literal(next).filter(ends).map_or(0, |terminal| 2 * terminal + 3)
        }
    };
    (0..256).map(cell).collect()
}

/// Returns the token, if it is a short literal and an operator is due.
pub(super) fn operators(scanner: &Scanner, flow: &Flow, data: &mut TokenStream) -> TokenStream {
    let rows: Vec<Vec<usize>> = (0..128).map(|first| row(scanner, flow, first)).collect();
    if rows.iter().flatten().all(|cell| cell % 2 == 0) {
        let single = |first: usize| {
            rows.get(first)
                .filter(|row| row.iter().all(|cell| *cell == row[0]))
                .map_or(0, |row| row[0] / 2)
        };
        data.extend(array("__SINGLES", None, (0..256).map(single)));
        return quote! {
            if AFTER_OPERAND {
                if let __rt::Some(found @ 1..) = bytes.get(at).map(|&byte| __SINGLES[byte as usize] as usize) {
                    return __rt::Token { terminal: found - 1, start, end: start + 1 };
                }
            }
        };
    }

    // Second bytes that no operator tells apart share a column.
    let used: Vec<usize> =
        (0..128).filter(|&first| rows[first].iter().any(|&cell| cell != 0)).collect();
    let mut columns = crate::emit::Pool::new();
    let seconds: Vec<usize> = (0..256)
        .map(|second| columns.number(Vec::from_iter(used.iter().map(|&first| rows[first][second]))))
        .collect();
    let width = columns.values.len();
    let firsts =
        (0..256).map(|first| used.binary_search(&first).map_or(0, |row| (row + 1) * width));
    let cells =
        (0..used.len()).flat_map(|row| columns.values.iter().map(move |column| column[row]));
    // A length that is a power of two lets a mask stand in for the check of the index.
    let length = ((used.len() + 1) * width).next_power_of_two();
    let cells = std::iter::repeat_n(0, width).chain(cells).chain(std::iter::repeat(0)).take(length);
    data.extend([
        array("__FIRSTS", None, firsts),
        array("__SECONDS", None, seconds),
        array("__PAIRS", None, cells),
    ]);
    let mask = number(length - 1);
    quote! {
        if AFTER_OPERAND {
            if let __rt::Some(&[first, second]) = bytes.get(at..at.wrapping_add(2)) {
                let found = __PAIRS[(__FIRSTS[first as usize] as usize + __SECONDS[second as usize] as usize) & #mask] as usize;
                if found != 0 {
                    return __rt::Token { terminal: found / 2 - 1, start, end: start + 1 + found % 2 };
                }
            }
        }
    }
}
