//! The classes of bytes by which the runtime's `Scout` cuts a text into candidates.
//!
//! Two things rest on them: the bytes of `space` are skipped, and the run of a [word
//! node](Classes::word_nodes) ends where its candidate does. For the rest, they only decide how
//! often a candidate is a token, which is a matter of speed.

use super::flow::Flow;
use super::{Scanner, runs, space};
use crate::lexer::{DEAD, START};
use crate::vecs::{IntoVec, sort_by_key, sorted_set, vec_of};
use proc_macro2::TokenStream;
use quote::quote;
use std::cmp::Reverse;

/// Each is tested for in turn, so more would cost more than the automaton's own first step.
const MOST_WORD_NODES: usize = 3;

/// Sets of ASCII bytes, as the runtime's `Classes` describes them.
pub(super) struct Classes {
    space: Vec<bool>,
    word: Vec<bool>,
    digit: Vec<bool>,
}

/// No class has the byte 0, with which the runtime fills up a short text.
fn set(is_member: impl Fn(u8) -> bool) -> Vec<bool> {
    (0..128).map(|byte| byte != 0 && is_member(byte)).into_vec()
}

fn overlap(one: &[bool], other: &[bool]) -> bool {
    one.iter().zip(other).any(|(&one, &other)| one && other)
}

fn is_subset(part: &[bool], whole: &[bool]) -> bool {
    part.iter().zip(whole).all(|(&part, &whole)| whole || !part)
}

impl Classes {
    /// `None` where a scout does not pay. Without operators, the processor predicts the next token.
    pub fn new(scanner: &Scanner, flow: &Flow) -> Option<Self> {
        scanner.layout.hints.operators.iter().next()?;
        // A sign is that of a token's first bytes, so it holds only for the first step.
        if flow.comes_back_to_start() {
            return None;
        }
        let skipped = space::bytes(scanner).filter(|skipped| runs::is_simple(skipped));
        let space = set(|byte| {
            skipped.as_ref().is_some_and(|set| set[usize::from(byte)]) && !byte.is_ascii_graphic()
        });
        let digit = set(|byte| byte.is_ascii_digit());
        let can_be_word = |run: &Vec<bool>| {
            let is_visible = is_subset(run, &set(|byte| byte.is_ascii_graphic()));
            is_visible && (is_subset(&digit, run) || !overlap(&digit, run)) && runs::is_simple(run)
        };
        let word = name_run(flow).filter(can_be_word);
        let word = word.unwrap_or_else(|| set(|byte| byte.is_ascii_alphabetic()));
        Some(Self { space, word, digit })
    }

    /// Whether a byte is a candidate by itself, whatever comes before and after it.
    pub fn stands_alone(&self, byte: usize) -> bool {
        [&self.space, &self.word, &self.digit].iter().all(|class| class.get(byte) != Some(&true))
    }

    /// The nodes one byte from the start whose run is the rest of that byte's candidate.
    pub fn word_nodes(&self, flow: &Flow) -> Vec<usize> {
        let start = &flow.nodes[START];
        let is_word = |&own: &usize| {
            let Some(node) = flow.nodes.get(own) else { return false };
            let firsts = start.bytes_to(own);
            let class = if overlap(&firsts, &self.digit) { &self.digit } else { &self.word };
            is_subset(&firsts, class)
                && node.bytes_to(own) == *class
                && node.all_wide() != Some(own)
        };
        let mut nodes = sorted_set(start.ascii.iter().copied());
        nodes.retain(is_word);
        sort_by_key(&mut nodes, |node| {
            Reverse(start.ascii.iter().filter(|&to| to == node).count())
        });
        nodes.truncate(MOST_WORD_NODES);
        nodes
    }

    /// The runtime's `Classify`, for `__Alphabet`.
    pub fn implementation(&self) -> TokenStream {
        let [space, word, digit] =
            [&self.space, &self.word, &self.digit].map(|set| runs::lanes(set, false));
        quote! {
            impl __rt::Classify for __Alphabet {
                #[inline(always)]
                fn classify(lanes: __rt::Lanes) -> __rt::Classes<__rt::Lanes> {
                    __rt::Classes { space: #space, word: #word, digit: #digit }
                }
            }
        }
    }
}

/// The run after the first byte of a name: that of the node which most letters lead to.
fn name_run(flow: &Flow) -> Option<Vec<bool>> {
    let letters = (0..128_u8).filter(u8::is_ascii_alphabetic);
    let nodes = vec_of(letters.map(|letter| flow.nodes[START].ascii[usize::from(letter)]));
    let has_run = |&own: &usize| {
        own != DEAD && flow.nodes.get(own).is_some_and(|node| node.ascii.contains(&own))
    };
    let count = |&node: &usize| nodes.iter().filter(|&&other| other == node).count();
    let own = nodes.iter().copied().filter(has_run).max_by_key(count)?;
    Some(flow.nodes[own].bytes_to(own))
}
