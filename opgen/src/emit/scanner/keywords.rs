//! Tells a keyword from the name that it was scanned as.
//!
//! A name of up to eight bytes is one word. A perfect hash of it leads to the one keyword that it
//! could be, and one comparison decides, with no branch. Longer keywords are matched.

use crate::emit::{array, number};
use crate::ids::Id;
use crate::lexer::Keyword;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

const LOWER_CASE: u64 = 0x2020_2020_2020_2020;
const MOST_BITS: u32 = 14;
const TRIES: usize = 400;

pub(super) fn name(host: usize) -> Ident {
    format_ident!("__keyword{host}")
}

/// The keyword as the runtime's `word` gives it, and the bits of it that letter case may clear.
fn word(keyword: &Keyword) -> Option<(u64, u64)> {
    let (mut word, mut case) = ([0xff; 8], [0; 8]);
    for (index, byte) in keyword.literal.text.bytes().enumerate() {
        *case.get_mut(index)? =
            if keyword.literal.any_case && byte.is_ascii_alphabetic() { 0x20 } else { 0 };
        word[index] = byte | case[index];
    }
    Some((u64::from_le_bytes(word), u64::from_le_bytes(case)))
}

/// A multiplier and a table in which `words` do not collide. The table holds their positions, from 1.
fn perfect_hash(words: &[u64]) -> Option<(u64, Vec<usize>)> {
    let multipliers = std::iter::successors(Some(0x9e37_79b9_7f4a_7c15_u64), |last| {
        Some(last.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(2))
    });
    let mut attempts = (words.len().max(1).ilog2() + 2..=MOST_BITS)
        .flat_map(|bits| multipliers.clone().take(TRIES).map(move |m| (bits, m)));
    attempts.find_map(|(bits, multiplier)| {
        let mut slots = vec![0; 1 << bits];
        let mut free = |(word, position): (&u64, usize)| {
            let slot = (word | LOWER_CASE).wrapping_mul(multiplier) >> (64 - bits);
            std::mem::replace(&mut slots[slot as usize], position) == 0
        };
        words.iter().zip(1..).all(&mut free).then_some((multiplier, slots))
    })
}

/// The function for the `keywords` that are scanned as the pattern `host`, of terminal `otherwise`.
pub(super) fn function(host: usize, otherwise: usize, keywords: &[&Keyword]) -> TokenStream {
    let short: Vec<_> = keywords
        .iter()
        .filter_map(|keyword| Some((word(keyword)?, keyword.terminal.index())))
        .collect();
    let hash = perfect_hash(&Vec::from_iter(short.iter().map(|entry| entry.0.0)));
    let (name, fallback) = (name(host), number(otherwise));
    let arms = keywords.iter().filter(|keyword| hash.is_none() || word(keyword).is_none()).map(
        |keyword| {
            let (text, terminal) = (
                Literal::byte_string(keyword.literal.text.as_bytes()),
                number(keyword.terminal.index()),
            );
            match keyword.literal.any_case {
                true => quote!(text if text.eq_ignore_ascii_case(#text) => #terminal),
                false => quote!(#text => #terminal),
            }
        },
    );
    let arms: Vec<_> = arms.collect();
    let matched = quote!(match &bytes[start..end] { #(#arms,)* _ => #fallback });
    let body = match hash {
        None => matched,
        Some((multiplier, slots)) => {
            let (shift, count) =
                (number(64 - slots.len().ilog2() as usize), number(short.len() + 1));
            let entries =
                short.iter().map(|&((word, case), terminal)| quote!((#word, #case, #terminal)));
            let (slots, long) = (
                array("SLOTS", None, slots),
                (!arms.is_empty()).then(|| quote!(if end - start > 8 { return #matched; })),
            );
            quote! {
                #slots
                static KEYWORDS: [(u64, u64, usize); #count] = [(0, 0, #fallback), #(#entries),*];
                #long
                let word = __rt::word(bytes, start, end);
                let slot = (word | __rt::LOWER_CASE).wrapping_mul(#multiplier) >> #shift;
                let (keyword, case, terminal) = KEYWORDS[SLOTS[slot as usize] as usize];
                __rt::select_unpredictable((word | case == keyword) & (end - start <= 8), terminal, #fallback)
            }
        }
    };
    quote! {
        #[inline(always)]
        fn #name(bytes: &[u8], start: usize, end: usize) -> usize { #body }
    }
}
