//! Diagnostics as tokens that make rustc report them, at the user's own tokens.

use super::{MOST_DIAGNOSTICS, notes};
use crate::diagnostic::{Diagnostic, Severity};
use crate::order::ranking;
use proc_macro2::TokenStream;
use quote::quote_spanned;

pub(crate) fn for_compiler(diagnostics: &[Diagnostic]) -> TokenStream {
    let ordered = ranking(diagnostics.iter().map(|diagnostic| diagnostic.severity));
    ordered.take(MOST_DIAGNOSTICS).map(|index| tokens(&diagnostics[index])).collect()
}

fn tokens(diagnostic: &Diagnostic) -> TokenStream {
    let mut lines = vec![diagnostic.message.clone()];
    // A macro can point at one place only, so the others are given by line and column.
    for (loc, label) in diagnostic.labels.iter().filter(|(_, label)| !label.is_empty()) {
        let start = loc.spans().0.start();
        lines.push(format!("at {}:{}: {label}", start.line, start.column + 1));
    }
    lines.extend(notes(diagnostic).map(|note| format!("note: {note}")));
    lines.extend(diagnostic.help.iter().map(|help| format!("help: {help}")));
    let (text, (first, last)) = (lines.join("\n"), diagnostic.loc().spans());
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
