//! The door for `opgen!`.

use crate::configuration::{Configuration, spelling};
use crate::diagnostic::{Diagnostic, Loc, Severity, WARNINGS};
use crate::ids::FileId;
use crate::manifest::Crates;
use crate::pipeline::{Run, on_own_thread};
use crate::report;
use crate::source::{Source, Sources};
use crate::vecs::{IntoVec, PushAll, vec_of};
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
    let includes = file.includes.clone();
    let parser = run.generate_tokens(file, &crates);

    let text = (run.sources.count() > 1).then(|| grammar.to_string());
    drop(shared);
    let only_read = run.diagnostics.is_empty();
    let twins = text.and_then(|text| second_reading(&root, text, &answers, only_read));
    let _shared = COMPILER.read().unwrap_or_else(PoisonError::into_inner);
    let places = twins.map_or_else(Vec::new, |twins| merge(&mut run.diagnostics, twins, &includes));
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
    let tokens = vec_of(input);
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

/// A diagnostic of the [`second_reading`], without its spans.
struct Twin {
    severity: Severity,
    code: &'static str,
    message: String,
    labels: Vec<String>,
    notes: Vec<String>,
    help: Option<String>,
    file: FileId,
    /// For each label, its place if that is in an included file.
    places: Vec<Option<String>>,
}

impl Twin {
    fn new(diagnostic: Diagnostic, sources: &Sources) -> Self {
        let file = sources.file_of(diagnostic.loc());
        let Diagnostic { severity, code, message, labels, notes, help, .. } = diagnostic;
        let place = |loc| (sources.file_of(loc) != FileId::ROOT).then(|| sources.place(loc));
        let (places, labels) = labels.into_iter().map(|(loc, text)| (place(loc), text)).unzip();
        Self { severity, code, message, labels, notes, help, file, places }
    }

    /// The diagnostic, with all its labels at `loc`, and their places.
    fn at(self, loc: Loc) -> (Diagnostic, Vec<Option<String>>) {
        let Self { severity, code, message, labels, notes, help, places, .. } = self;
        let labels = labels.into_iter().map(|text| (loc, text)).into_vec();
        let plain = Diagnostic::error(code, loc, message);
        (Diagnostic { severity, labels, notes, help, ..plain }, places)
    }
}

/// The compiler has no spans for an included file. So the grammar is read once more, from `text` and
/// without the compiler. The later stages are left out if it is `only_read`.
fn second_reading(
    root: &Path,
    text: String,
    answers: &[(String, bool)],
    only_read: bool,
) -> Option<Vec<Twin>> {
    let _alone = COMPILER.write().unwrap_or_else(PoisonError::into_inner);
    proc_macro2::fallback::force();
    let twins = on_own_thread(|| {
        let source = Source::new(&root.join("opgen!"), "opgen!".as_ref(), text.into());
        let configuration = Configuration::Asked { answers: answers.into(), question: None };
        let mut run = Run::new(Sources::new(source), configuration);
        let file = run.read()?;
        if !only_read {
            run.generate_tokens(file, &Crates::default());
        }
        Some(run.diagnostics.into_iter().map(|one| Twin::new(one, &run.sources)).into_vec())
    });
    proc_macro2::fallback::unforce();
    twins.ok()?
}

/// Gives, by diagnostic and label, the places that are in an included file.
///
/// The `twins` decide which warnings such a file has, for only they know its layout and what its
/// attributes stand on.
fn merge(
    diagnostics: &mut Vec<Diagnostic>,
    mut twins: Vec<Twin>,
    includes: &[(Loc, FileId)],
) -> Vec<Vec<Option<String>>> {
    let mut merged = Vec::new();
    for mut own in diagnostics.drain(..) {
        let is_included = includes.iter().any(|(path, _)| path.starts_with(own.loc()));
        let is_warning = own.severity == Severity::Warning;
        let is_twin = |twin: &Twin| {
            (twin.code, &twin.message) == (own.code, &own.message)
                && (twin.file != FileId::ROOT) == is_included
                && (!is_warning || twin.help == own.help)
        };
        match twins.iter().position(is_twin).map(|index| twins.remove(index)) {
            Some(twin) => {
                if is_warning && is_included {
                    (own.severity, own.notes) = (twin.severity, twin.notes);
                }
                merged.push((own, twin.places));
            }
            None if is_included && is_warning => {}
            None => merged.push((own, Vec::new())),
        }
    }
    for twin in twins.into_iter().filter(|twin| twin.file != FileId::ROOT) {
        let path = includes.iter().find(|(_, file)| *file == twin.file);
        merged.push_all(path.filter(|_| WARNINGS.contains(&twin.code)).map(|path| twin.at(path.0)));
    }
    let places;
    (*diagnostics, places) = merged.into_iter().unzip();
    places
}
