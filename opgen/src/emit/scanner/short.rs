//! The short cuts before the automaton: white space, and operators of one or two bytes.
//!
//! Operators come in no order that a processor could learn. A branch on their bytes would be
//! mispredicted once here and once more in the parser, so they are looked up with no branch.

use super::flow::{BY_TABLE, Flow};
use super::{Scanner, runs};
use crate::emit::data::{Data, Pool, Row};
use crate::emit::number;
use crate::grammar::{Outcome, PatternSource};
use crate::ids::{Id, TerminalId};
use crate::lexer::{DEAD, START};
use crate::syntax::Extent;
use proc_macro2::TokenStream;
use quote::quote;

/// Passes over white space, if that is a skip of the form `[…]+` whose characters begin nothing else.
pub(super) fn space(scanner: &Scanner, data: &mut Data) -> Option<TokenStream> {
    let dfa = &scanner.dfa;
    let state = dfa.step(START, ' ');
    let pattern = &scanner.grammar.patterns[dfa.accepts[state]?];
    let mut edges = dfa.next[START].iter().zip(&dfa.next[state]);
    let is_run = edges.all(|(&first, &later)| later == if first == state { state } else { DEAD });
    let set = Vec::from_iter(('\0'..='\x7f').map(|c| dfa.step(START, c) == state));
    let is_contested = ('\0'..='\x7f').any(|c| set[c as usize] && dfa.begins_soft(c))
        || !dfa.vetoes[state].is_empty();
    let is_skip = pattern.outcome == Outcome::Skip && matches!(pattern.extent, Extent::Pattern);
    (is_run && is_skip && !is_contested).then(|| {
        let bytes = runs::pattern(&set);
        let run = runs::run(DEAD, &set, false, true, data);
        quote!(if let __rt::Some(#bytes) = bytes.get(at) { at += 1; #run })
    })
}

/// The literal that two bytes begin with.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Sign {
    terminal: TerminalId,
    has_both_bytes: bool,
}

impl Sign {
    /// 0 stands for none, where the automaton has to decide.
    fn encode(sign: Option<Self>) -> usize {
        sign.map_or(0, |sign| (sign.terminal.index() + 1) << 1 | usize::from(sign.has_both_bytes))
    }

    /// The token at `start` for the entry `sign`, which is not 0.
    fn decode() -> TokenStream {
        quote!(__rt::Token { terminal: (sign >> 1) - 1, start, end: start + 1 + (sign & 1) })
    }
}

/// The sign for each second byte.
fn row(scanner: &Scanner, flow: &Flow, first: usize) -> Vec<Option<Sign>> {
    let sign = |node: usize, has_both_bytes| {
        let pattern = flow.nodes.get(node)?.accept?;
        let is_literal =
            matches!(scanner.grammar.patterns[pattern].source, PatternSource::Literal(_));
        Some(Sign {
            terminal: scanner.plain_terminal(pattern).filter(|_| is_literal)?,
            has_both_bytes,
        })
    };
    let after_first = flow.nodes[START].ascii[first];
    let Some(node) = flow.nodes.get(after_first) else { return vec![None; 256] };
    let alone = sign(after_first, false);
    let is_last =
        |node: usize| flow.nodes[node].jumps(DEAD).iter().all(|targets| targets.is_empty());
    let cell = |second: usize| match node
        .ascii
        .get(second)
        .copied()
        .or(node.all_wide())
        .unwrap_or(BY_TABLE)
    {
        DEAD => alone,
        next => sign(next, true).filter(|_| second < 128 && is_last(next)),
    };
    (0..256).map(cell).collect()
}

/// Returns the token, if it is a short literal and an operator is due.
pub(super) fn operators(scanner: &Scanner, flow: &Flow, data: &mut Data) -> TokenStream {
    let rows = Vec::from_iter((0..128).map(|first| row(scanner, flow, first)));
    let look_up = match rows.iter().flatten().flatten().any(|sign| sign.has_both_bytes) {
        true => pairs(&rows, data),
        false => singles(&rows, data),
    };
    quote!(if AFTER_OPERAND { #look_up })
}

fn singles(rows: &[Vec<Option<Sign>>], data: &mut Data) -> TokenStream {
    let single =
        |first: usize| rows.get(first).filter(|row| row.iter().all(|sign| *sign == row[0]))?[0];
    let entries = (0..256).map(|first| single(first).map_or(0, |sign| sign.terminal.index() + 1));
    data.numbers(
        "__SINGLES",
        "For each byte that is a token by itself, 1 + its terminal.",
        entries,
    );
    quote! {
        if let __rt::Some(single @ 1..) = bytes.get(at).map(|&byte| __SINGLES[byte as usize] as usize) {
            return __rt::Token { terminal: single - 1, start, end: start + 1 };
        }
    }
}

fn pairs(rows: &[Vec<Option<Sign>>], data: &mut Data) -> TokenStream {
    let used = Vec::from_iter((0..128).filter(|&first| rows[first].iter().any(Option::is_some)));
    // Second bytes that no operator tells apart share a column.
    let mut columns = Pool::new();
    let column = |second: usize| Vec::from_iter(used.iter().map(|&first| rows[first][second]));
    let seconds = Vec::from_iter((0..256).map(|second| columns.number(column(second))));
    let width = columns.values.len();
    let firsts =
        (0..256).map(|first| used.binary_search(&first).map_or(0, |row| (row + 1) * width));

    let mut table = vec![Row::plain(vec![0; width])];
    table.extend(used.iter().enumerate().map(|(row, &first)| Row {
        comment: format!("{:?}", char::from(first as u8)),
        entries: columns.values.iter().map(|column| Sign::encode(column[row])).collect(),
    }));
    // A length that is a power of two lets a mask stand in for the check of the index.
    let length = (table.len() * width).next_power_of_two();
    table.push(Row::plain(vec![0; length - table.len() * width]));
    data.numbers("__FIRSTS", "The row of each first byte of a sign.", firsts);
    data.numbers("__SECONDS", "The column of each second byte.", seconds);
    data.number_rows(
        "__SIGNS",
        "Twice (1 + the terminal), and 1 more if it has both bytes.",
        table,
    );
    let mask = number(length - 1);
    let token = Sign::decode();
    quote! {
        if let __rt::Some(&[first, second]) = bytes.get(at..at.wrapping_add(2)) {
            let sign = __SIGNS[(__FIRSTS[first as usize] as usize + __SECONDS[second as usize] as usize) & #mask] as usize;
            if sign != 0 {
                return #token;
            }
        }
    }
}
