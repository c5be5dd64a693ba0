//! Tells a keyword from the name that it was scanned as.
//!
//! A name of up to eight bytes is one word. A perfect hash of it leads to the one keyword that it
//! could be, and one comparison decides, with no branch. Longer keywords are matched.

use crate::emit::layout::Layout;
use crate::emit::number;
use crate::emit::text::commented;
use crate::emit::text::data::{Data, Row};
use crate::ids::TerminalId;
use crate::lexer::Keyword;
use crate::vecs::{IntoVec, MapBoth, vec_of};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

const LOWER_CASE: u64 = 0x2020_2020_2020_2020;
const MOST_BITS: u32 = 14;
const TRIES: usize = 400;

pub(super) fn name(pattern: usize) -> Ident {
    format_ident!("__keyword{pattern}")
}

/// A keyword of up to eight bytes.
struct Short<'a> {
    keyword: &'a Keyword,
    /// As the runtime's `word` gives it, in small letters if its case is free.
    word: u64,
    /// The bits of it that letter case may clear.
    case: u64,
}

impl<'a> Short<'a> {
    fn new(keyword: &'a Keyword) -> Option<Self> {
        let mut word = [0xff; 8];
        let mut case = [0; 8];
        for (index, byte) in keyword.literal.text.bytes().enumerate() {
            let is_free = keyword.literal.any_case && byte.is_ascii_alphabetic();
            *case.get_mut(index)? = if is_free { 0x20 } else { 0 };
            word[index] = byte | case[index];
        }
        Some(Self { keyword, word: u64::from_le_bytes(word), case: u64::from_le_bytes(case) })
    }
}

/// A hash under which no two keywords collide.
struct PerfectHash {
    multiplier: u64,
    /// The position of each slot's keyword, from 1.
    slots: Vec<usize>,
}

impl PerfectHash {
    fn find(keywords: &[Short]) -> Option<Self> {
        let multipliers = std::iter::successors(Some(0x9e37_79b9_7f4a_7c15_u64), |last| {
            Some(last.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(2))
        });
        let mut sizes = keywords.len().max(1).ilog2() + 2..=MOST_BITS;
        sizes.find_map(|bits| {
            multipliers.clone().take(TRIES).find_map(|one| Self::attempt(keywords, bits, one))
        })
    }

    fn attempt(keywords: &[Short], bits: u32, multiplier: u64) -> Option<Self> {
        let mut slots = vec![0; 1 << bits];
        let is_free = |(short, position): (&Short, usize)| {
            let slot = (short.word | LOWER_CASE).wrapping_mul(multiplier) >> (64 - bits);
            std::mem::replace(&mut slots[slot as usize], position) == 0
        };
        keywords.iter().zip(1..).all(is_free).then_some(Self { multiplier, slots })
    }
}

/// The function for the `keywords` that are scanned as `pattern`, whose terminal is `otherwise`.
pub(super) fn function(
    layout: &Layout,
    pattern: usize,
    otherwise: TerminalId,
    keywords: &[&Keyword],
    data: &mut Data,
) -> TokenStream {
    let short = vec_of(keywords.iter().filter_map(|keyword| Short::new(keyword)));
    let long = vec_of(keywords.iter().copied().filter(|keyword| Short::new(keyword).is_none()));
    let name = name(pattern);
    let fallback = layout.terminal(otherwise);
    let body = match PerfectHash::find(&short) {
        None => matched(layout, keywords, fallback),
        Some(PerfectHash { multiplier, slots }) => {
            let [slots_name, entries_name] =
                ["SLOTS", "KEYWORDS"].map_both(|name| format_ident!("__{name}{pattern}"));
            let shift = number(64 - slots.len().ilog2() as usize);
            data.numbers(&slots_name.to_string(), "The keyword of each hash.", slots);
            let entries = short.iter().map(|Short { keyword, word, case }| Row {
                comment: commented(&keyword.literal.spelling()),
                entries: vec![format!(
                    "({word:#018x}, {case:#x}, {})",
                    layout.terminal(keyword.terminal)
                )],
            });
            let entries = [Row::plain([format!("(0, 0, {fallback})")])].into_iter().chain(entries);
            let doc = "Each keyword as a word, the bits of its letter case, and its terminal.";
            data.rows(&entries_name.to_string(), doc, "(u64, u64, usize)", entries.into_vec());
            let matched = matched(layout, &long, fallback);
            let long = (!long.is_empty()).then(|| quote!(if end - start > 8 { return #matched; }));
            quote! {
                #long
                let word = __rt::word(bytes, start, end);
                let slot = (word | __rt::LOWER_CASE).wrapping_mul(#multiplier) >> #shift;
                let (keyword, case, terminal) = #entries_name[#slots_name[slot as usize] as usize];
                __rt::select_unpredictable((word | case == keyword) & (end - start <= 8), terminal, #fallback)
            }
        }
    };
    quote! {
        #[inline(always)]
        fn #name(bytes: &[u8], start: usize, end: usize) -> usize { #body }
    }
}

fn matched(layout: &Layout, keywords: &[&Keyword], fallback: &Ident) -> TokenStream {
    let arms = keywords.iter().map(|keyword| {
        let text = Literal::byte_string(keyword.literal.text.as_bytes());
        let terminal = layout.terminal(keyword.terminal);
        match keyword.literal.any_case {
            true => quote!(text if text.eq_ignore_ascii_case(#text) => #terminal),
            false => quote!(#text => #terminal),
        }
    });
    quote!(match &bytes[start..end] { #(#arms,)* _ => #fallback })
}
