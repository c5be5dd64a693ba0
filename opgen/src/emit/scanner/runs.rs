//! Code that passes over a run of bytes from one set: digits, a name, the body of a string.
//!
//! A set of a few ranges is tested eight bytes at a time, with arithmetic on a word. The length
//! of a short run then costs no branch that the processor could mispredict.

use crate::emit::data::Data;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

/// With more ranges than this, a table is quicker.
const MOST_RANGES: usize = 5;

/// The ranges of the ASCII bytes that are in `set`.
fn ranges(set: &[bool]) -> Vec<(u8, u8)> {
    let mut ranges: Vec<(u8, u8)> = Vec::new();
    for byte in (0..128).filter(|&byte| set[usize::from(byte)]) {
        match ranges.last_mut() {
            Some(last) if last.1 + 1 == byte => last.1 = byte,
            _ => ranges.push((byte, byte)),
        }
    }
    ranges
}

/// `b'a'..=b'z' | b'_'`
pub(super) fn pattern(set: &[bool]) -> TokenStream {
    let ranges = ranges(set).into_iter().map(|(first, last)| {
        let (low, high) = (Literal::byte_character(first), Literal::byte_character(last));
        if first == last { quote!(#low) } else { quote!(#low..=#high) }
    });
    quote!(#(#ranges)|*)
}

/// The masks whose union is that of `set`. One serves for letters of both cases.
fn masks(set: &[bool]) -> Vec<TokenStream> {
    let mut ranges = ranges(set);
    let both =
        |&(first, last): &(u8, u8)| first >= 0x60 && ranges.contains(&(first - 0x20, last - 0x20));
    let folded: Vec<(u8, u8)> = ranges.iter().copied().filter(both).collect();
    ranges.retain(|&(first, last)| !folded.contains(&(first + 0x20, last + 0x20)));
    let mask = |range: (u8, u8)| {
        let word =
            if folded.contains(&range) { quote!(word | __rt::LOWER_CASE) } else { quote!(word) };
        let (first, last) = (Literal::byte_character(range.0), Literal::byte_character(range.1));
        quote!(__rt::within(#word, #first, #last))
    };
    ranges.into_iter().map(mask).collect()
}

/// Moves `at` past the ASCII bytes in `set`, and past all others if `wide`. A run that is
/// `mostly_empty`, as after one space, is only begun if there is one.
pub(super) fn run(
    state: usize,
    set: &[bool],
    wide: bool,
    mostly_empty: bool,
    data: &mut Data,
) -> TokenStream {
    let (members, others) = (masks(set), masks(&Vec::from_iter(set.iter().map(|member| !member))));
    let stops = match (members.len() < others.len(), wide) {
        _ if members.len().min(others.len()) > MOST_RANGES => {
            let name = format!("__RUN{state}");
            let members = (0..256).map(|byte| usize::from(*set.get(byte).unwrap_or(&wide)));
            data.numbers(&name, "Whether each byte goes on with a run.", members);
            let name = format_ident!("{name}");
            return quote!(while at < bytes.len() && #name[bytes[at] as usize] != 0 { at += 1; });
        }
        (true, false) => quote!(!(0 #(| #members)*) | word),
        (true, true) => quote!(!(0 #(| #members)*) & !word),
        (false, false) => quote!(word #(| #others)*),
        (false, true) => quote!((0 #(| #others)*) & !word),
    };
    let run = quote!(at = __rt::run(bytes, at, |word| #stops););
    if !mostly_empty || wide {
        return run;
    }
    let pattern = pattern(set);
    quote!(if let __rt::Some(#pattern) = bytes.get(at) { #run })
}
