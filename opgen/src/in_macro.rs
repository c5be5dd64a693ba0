//! The door for `opgen!`.

use crate::configuration::{Configuration, spelling};
use crate::diagnostic::Diagnostic;
use crate::ids::FileId;
use crate::manifest::Crates;
use crate::pipeline::{Run, on_own_thread};
use crate::report;
use crate::source::{Source, Sources};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{format_ident, quote};
use std::path::{Path, PathBuf};
use std::sync::{PoisonError, RwLock};

/// Held for writing while proc-macro2 does without the compiler, which it does on all threads.
static COMPILER: RwLock<()> = RwLock::new(());

/// The parser for `input`, or its diagnostics.
pub fn expand(input: TokenStream) -> TokenStream {
    let shared = COMPILER.read().unwrap_or_else(PoisonError::into_inner);
    let root = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default();
    let crates = Crates::around(&root);
    let (answers, grammar) = split_answers(input.clone());
    let configuration = || Configuration::Asked { answers: answers.clone(), question: None };
    let mut run = Run::new(Sources::in_macro(&root), configuration());
    let file = run.read_tokens(grammar.clone());
    if let Configuration::Asked { question: Some(option), .. } = &run.configuration {
        return ask(&crates, option, &input);
    }
    let parser = run.generate_tokens(file, &crates);

    let mut places = Vec::new();
    if run.sources.count() > 1 && !run.diagnostics.is_empty() {
        let text = grammar.to_string();
        drop(shared);
        places = places_in_included_files(&root, text, &answers);
    } else {
        drop(shared);
    }
    let _shared = COMPILER.read().unwrap_or_else(PoisonError::into_inner);
    let mut output = report::for_compiler(&run.diagnostics, &places);
    // So that Cargo builds the crate again when one of them changes.
    for (_, source) in run.sources.all().skip(1) {
        let path = crate::source::canonical(&source.path).display().to_string();
        output.extend(quote!(
            const _: &[u8] = ::core::include_bytes!(#path);
        ));
    }
    output.extend(parser);
    output
}

/// Lets rustc decide whether `option` holds, by a call of the macro for each answer.
fn ask(crates: &Crates, option: &TokenStream, input: &TokenStream) -> TokenStream {
    let macros = format_ident!("{}", crates.macros);
    quote! {
        #[cfg(#option)]
        ::#macros::opgen! { @(#option) true #input }
        #[cfg(not(#option))]
        ::#macros::opgen! { @(#option) false #input }
    }
}

/// The answers that [`ask`] has put before a grammar, and the grammar.
fn split_answers(input: TokenStream) -> (Vec<(String, bool)>, TokenStream) {
    let tokens = Vec::from_iter(input);
    let mut answers = Vec::new();
    let mut rest = &tokens[..];
    while let [TokenTree::Punct(at), TokenTree::Group(option), TokenTree::Ident(holds), more @ ..] =
        rest
        && at.as_char() == '@'
        && option.delimiter() == Delimiter::Parenthesis
    {
        answers.push((spelling(&option.stream()), holds == "true"));
        rest = more;
    }
    (answers, rest.iter().cloned().collect())
}

/// For each label of each diagnostic, its place if that is in an included file.
///
/// The compiler has no spans for such a file. So the grammar is read once more, from `text` and
/// without the compiler, which gives the same diagnostics in the same order.
fn places_in_included_files(
    root: &Path,
    text: String,
    answers: &[(String, bool)],
) -> Vec<Vec<Option<String>>> {
    let _alone = COMPILER.write().unwrap_or_else(PoisonError::into_inner);
    proc_macro2::fallback::force();
    let places = on_own_thread(|| {
        let source = Source::new(&root.join("opgen!"), "opgen!".as_ref(), text.into());
        let configuration = Configuration::Asked { answers: answers.into(), question: None };
        let mut run = Run::new(Sources::new(source), configuration);
        run.read().and_then(|file| run.generate_tokens(file, &Crates::default()));
        let places = |diagnostic: &Diagnostic| {
            let included =
                |loc| (run.sources.file_of(loc) != FileId::ROOT).then(|| run.sources.place(loc));
            diagnostic.labels.iter().map(|(loc, _)| included(*loc)).collect()
        };
        run.diagnostics.iter().map(places).collect()
    });
    proc_macro2::fallback::unforce();
    places.unwrap_or_default()
}
