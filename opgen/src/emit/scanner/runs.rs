//! Code that passes over a run of bytes from one set: digits, a name, the body of a string.
//!
//! A set of a few ranges is tested sixteen bytes at a time, by the runtime's `Lanes`. So the length
//! of a run costs no branch that the processor could mispredict.

use crate::emit::text::data::Data;
use crate::vecs::{IntoVec, MapBoth, vec_of};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

/// With more ranges than this, a table is quicker.
const MOST_RANGES: usize = 5;

#[derive(Clone, Copy, PartialEq)]
struct Range {
    first: u8,
    last: u8,
    /// Whether it stands for the capitals too.
    has_both_cases: bool,
}

impl Range {
    fn bounds(self) -> [Literal; 2] {
        [self.first, self.last].map_both(Literal::byte_character)
    }
}

/// The ranges of the ASCII bytes that are in `set`.
fn ranges(set: &[bool]) -> Vec<Range> {
    let mut ranges: Vec<Range> = Vec::new();
    for byte in (0..128).filter(|&byte| set[usize::from(byte)]) {
        match ranges.last_mut() {
            Some(range) if range.last + 1 == byte => range.last = byte,
            _ => ranges.push(Range { first: byte, last: byte, has_both_cases: false }),
        }
    }
    ranges
}

/// The same, where one serves for letters of both cases.
fn folded_ranges(set: &[bool]) -> Vec<Range> {
    let mut folded = Vec::<Range>::new();
    for range in ranges(set) {
        let is_capital =
            |other: &Range| [other.first + 0x20, other.last + 0x20] == [range.first, range.last];
        let capitals = folded.iter().position(is_capital).filter(|_| range.first >= 0x60);
        capitals.into_iter().for_each(|index| _ = folded.remove(index));
        folded.push(Range { has_both_cases: capitals.is_some(), ..range });
    }
    folded
}

fn complement(set: &[bool]) -> Vec<bool> {
    set.iter().map(|member| !member).into_vec()
}

/// Whether a set can be tested by its ranges, or by those of the other bytes.
pub(super) fn is_simple(set: &[bool]) -> bool {
    folded_ranges(set).len().min(folded_ranges(&complement(set)).len()) <= MOST_RANGES
}

/// `b'a'..=b'z' | b'_'`
pub(super) fn pattern(set: &[bool]) -> TokenStream {
    let ranges = ranges(set).into_iter().map(|range| {
        let [first, last] = range.bounds();
        if range.first == range.last { quote!(#first) } else { quote!(#first..=#last) }
    });
    quote!(#(#ranges)|*)
}

/// Those of `lanes` that are in `set`, with all beyond ASCII if `wide`.
pub(super) fn lanes(set: &[bool], wide: bool) -> TokenStream {
    let union = |ranges: Vec<Range>, wide: bool| {
        let tests = ranges.into_iter().map(|range| {
            let [first, last] = range.bounds();
            let case = range.has_both_cases.then(|| quote!(.lower_case()));
            quote!(lanes #case.within(#first, #last))
        });
        let tests = vec_of(tests.chain(wide.then(|| quote!(lanes))));
        if tests.is_empty() { quote!(!(lanes | !lanes)) } else { quote!(#(#tests)|*) }
    };
    let [members, others] = [set, &complement(set)].map_both(folded_ranges);
    if members.len() <= others.len() {
        return union(members, wide);
    }
    let others = union(others, !wide);
    quote!(!(#others))
}

/// Moves `at` past the ASCII bytes in `set`, and past all others if `wide`. A run of white space
/// is only begun if there is one, for it mostly comes after a lone space.
pub(super) fn run(
    state: usize,
    set: &[bool],
    wide: bool,
    is_space: bool,
    data: &mut Data,
) -> TokenStream {
    if !is_simple(set) {
        let name = format!("__RUN{state}");
        let members = (0..256).map(|byte| usize::from(*set.get(byte).unwrap_or(&wide)));
        data.numbers(&name, "Whether each byte goes on with a run.", members);
        let name = format_ident!("{name}");
        return quote! {
            while at < bytes.len() && #name[bytes[at] as usize] != 0 { at += 1; __rt::count_steps(1); }
        };
    }
    let stops = lanes(&complement(set), !wide);
    let run = quote!(at = __rt::long_run(bytes, at, |lanes| #stops););
    if !is_space || wide {
        return run;
    }
    let pattern = pattern(set);
    quote!(if let __rt::Some(#pattern) = bytes.get(at) { #run })
}
