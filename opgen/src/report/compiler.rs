//! Diagnostics as tokens that make rustc report them, at the user's own tokens.

use super::remarks;
use crate::diagnostic::{Diagnostic, Severity};
use crate::limits::SHOWN_DIAGNOSTICS;
use crate::vecs::{PushAll, sorted_by_key};
use proc_macro2::TokenStream;
use quote::quote_spanned;

/// `included` has, by diagnostic and label, the places that are in an included file.
pub(crate) fn for_compiler(
    diagnostics: &[Diagnostic],
    included: &[Vec<Option<String>>],
) -> TokenStream {
    let ordered = sorted_by_key(0..diagnostics.len(), |&index| diagnostics[index].severity);
    let included =
        |index: usize| included.get(index).filter(|_| included.len() == diagnostics.len());
    let one = |index| tokens(&diagnostics[index], included(index).map_or(&[], |places| places));
    ordered.into_iter().take(SHOWN_DIAGNOSTICS).map(one).collect()
}

fn tokens(diagnostic: &Diagnostic, included: &[Option<String>]) -> TokenStream {
    let mut lines = vec![diagnostic.message.clone()];
    // A macro can point at one place only, so the others are given by line and column.
    for (index, (loc, label)) in diagnostic.labels.iter().enumerate() {
        let start = loc.spans().0.start();
        match (included.get(index).and_then(Option::as_ref), label.as_str()) {
            (None, "") => {}
            (Some(place), "") => lines.push(format!("at {place}")),
            (Some(place), label) => lines.push(format!("at {place}: {label}")),
            (None, label) => lines.push(format!("at {}:{}: {label}", start.line, start.column + 1)),
        }
    }
    lines.push_all(
        remarks(diagnostic).iter().map(|(kind, text)| format!("{}: {text}", kind.word())),
    );
    let text = lines.join("\n");
    let (first, last) = diagnostic.loc().spans();
    match diagnostic.severity {
        Severity::Error => {
            let arguments = quote_spanned!(last=> { #text });
            quote_spanned!(first=> ::core::compile_error! #arguments)
        }
        // On stable Rust, a deprecation is the only warning that a macro can cause.
        Severity::Warning => quote_spanned! {first=>
            const _: () = {
                #[deprecated(note = #text)]
                const GRAMMAR: () = ();
                GRAMMAR
            };
        },
        Severity::Note => TokenStream::new(),
    }
}
