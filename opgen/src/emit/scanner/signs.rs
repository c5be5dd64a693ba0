//! The table that tells from two bytes what begins there: a short literal, or a common word.
//!
//! Operators come in no order that a processor could learn. A branch on their bytes would be
//! mispredicted once here and once more in the parser, so they are looked up with no branch.

use super::Scanner;
use super::flow::{BY_TABLE, Flow};
use super::scout::Classes;
use crate::emit::number;
use crate::emit::text::data::{Data, Row};
use crate::ids::{Id, Pool, TerminalId};
use crate::lexer::{DEAD, START};
use crate::vecs::{IntoVec, PushAll, vec_of};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

const BYTES: usize = 256;
/// The runtime's `NO_BYTE`, which stands for one beyond the end of the text.
const NO_BYTE: usize = 0xff;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Sign {
    /// The automaton has to decide.
    Unknown,
    /// The first byte leads to the node at this position in [`Signs::words`].
    Word(usize),
    /// A whole token of one or two bytes, or the end with none.
    Literal { terminal: TerminalId, length: usize },
}

impl Sign {
    /// As the runtime's `Alphabet::sign` has it, and its `Candidate::literal` decodes it.
    fn encode(self) -> usize {
        match self {
            Self::Unknown => 0,
            Self::Word(position) => position + 1,
            Self::Literal { terminal, length } => terminal.index() << 3 | 4 | length,
        }
    }
}

pub(super) struct Signs {
    /// For each first byte, the sign for each second.
    rows: Vec<Vec<Sign>>,
    /// The word nodes of a scout.
    words: Vec<usize>,
}

impl Signs {
    pub fn new(scanner: &Scanner, flow: &Flow, classes: Option<&Classes>) -> Self {
        let words = classes.map_or(Vec::new(), |classes| classes.word_nodes(flow));
        // A scout passes a literal as one candidate for each byte.
        let stands_alone = |byte| classes.is_none_or(|classes| classes.stands_alone(byte));
        let row = |first: usize| {
            let node = flow.nodes[START].ascii.get(first).copied().unwrap_or(BY_TABLE);
            if first == NO_BYTE {
                return vec![Sign::Literal { terminal: scanner.grammar.end(), length: 0 }; BYTES];
            }
            if let Some(position) = words.iter().position(|&word| word == node) {
                return vec![Sign::Word(position); BYTES];
            }
            let sign = |(second, literal): (usize, Option<(TerminalId, usize)>)| match literal {
                Some((terminal, length))
                    if [first, second][..length].iter().all(|&byte| stands_alone(byte)) =>
                {
                    Sign::Literal { terminal, length }
                }
                _ => Sign::Unknown,
            };
            literals(scanner, flow, node).into_iter().enumerate().map(sign).into_vec()
        };
        Self { rows: (0..BYTES).map(row).into_vec(), words }
    }

    /// The entry and the node of each word.
    pub fn words(&self) -> impl Iterator<Item = (Literal, usize)> {
        let words = self.words.iter().enumerate();
        words.map(|(position, &node)| (number(Sign::Word(position).encode()), node))
    }

    /// Whether the table has an entry for all that begins with `first`.
    pub fn knows(&self, first: usize) -> bool {
        !self.rows[first].contains(&Sign::Unknown)
    }

    /// The sign of the bytes `first` and `second`.
    pub fn look_up(&self, data: &mut Data) -> TokenStream {
        let is_plain = |row: &Vec<Sign>| row.iter().all(|&sign| sign == row[0]);
        if self.rows.iter().all(is_plain) {
            self.by_one_byte(data)
        } else {
            self.by_two_bytes(data)
        }
    }

    fn by_one_byte(&self, data: &mut Data) -> TokenStream {
        let entries = self.rows.iter().map(|row| row[0].encode());
        data.numbers("__SIGNS", "The sign of each byte.", entries);
        quote!(__SIGNS[first as usize] as usize)
    }

    /// First bytes that are alike share a row, and second bytes a column. All is in one array,
    /// whose address then takes one register.
    fn by_two_bytes(&self, data: &mut Data) -> TokenStream {
        let mut rows = Pool::new();
        let firsts = vec_of(self.rows.iter().map(|row| rows.number(row)));
        let mut columns = Pool::new();
        let column = |second: usize| vec_of(rows.values.iter().map(|row| row[second]));
        let seconds = vec_of((0..BYTES).map(|second| columns.number(column(second))));
        let width = columns.values.len();

        let row_starts = firsts.iter().map(|row| row * width).into_vec();
        let mut table = vec![
            Row { comment: "Where the row of each first byte begins".into(), entries: row_starts },
            Row { comment: "The column of each second byte".into(), entries: seconds },
        ];
        table.push_all((0..rows.values.len()).map(|row| {
            let first = firsts.iter().position(|&other| other == row).unwrap_or_default();
            let entries = columns.values.iter().map(|column| column[row].encode()).into_vec();
            Row { comment: format!("The row of '{}'", (first as u8).escape_ascii()), entries }
        }));
        // A length that is a power of two lets a mask stand in for the check of the index.
        let cells = rows.values.len() * width;
        table.push(Row::plain(vec![0; cells.next_power_of_two() - cells]));
        data.number_rows("__SIGNS", "The sign of two bytes.", table);
        let [mask, columns, rows] = [cells.next_power_of_two() - 1, BYTES, 2 * BYTES].map(number);
        quote! {
            let row = __SIGNS[first as usize] as usize;
            let column = __SIGNS[#columns + second as usize] as usize;
            __SIGNS[#rows + ((row + column) & #mask)] as usize
        }
    }
}

/// For each second byte after one that leads to `after_first`, the terminal and the length of the
/// literal that is sure to be there.
fn literals(
    scanner: &Scanner,
    flow: &Flow,
    after_first: usize,
) -> Vec<Option<(TerminalId, usize)>> {
    let terminal = |node: usize| {
        let pattern = flow.nodes.get(node).filter(|node| node.vetoed.is_none())?.accept?;
        scanner.grammar.patterns[pattern].literal().and(scanner.plain_terminal(pattern))
    };
    let Some(node) = flow.nodes.get(after_first) else { return vec![None; BYTES] };
    let alone = terminal(after_first).map(|terminal| (terminal, 1));
    let is_last =
        |node: usize| flow.nodes[node].jumps(DEAD).iter().all(|targets| targets.is_empty());
    let literal = |second: usize| match node.ascii.get(second) {
        Some(&DEAD) => alone,
        Some(&next) => terminal(next).filter(|_| is_last(next)).map(|terminal| (terminal, 2)),
        None => alone.filter(|_| second == NO_BYTE || node.all_wide() == Some(DEAD)),
    };
    (0..BYTES).map(literal).into_vec()
}
