//! What the reader has found so far. `attributes`, `declarations`, `rules` and `items` add to it.

use super::input::Fault;
use super::lints::Lints;
use super::{File, Rule};
use crate::configuration::Configuration;
use crate::diagnostic::Diagnostic;
use crate::ids::FileId;
use crate::source::Sources;
use proc_macro2::{Group, TokenStream};
use syn::Ident;

pub(super) struct Reader<'a> {
    pub file: File,
    pub lints: Lints,
    /// The tokens of each file that has been included so far.
    pub included_texts: Vec<TokenStream>,
    /// Each word before braces that is no kind of level.
    pub unknown_levels: Vec<(Ident, Group)>,
    pub arms: usize,
    pub configuration: &'a mut Configuration,
    /// Whether a `cfg` takes out what is being read.
    pub is_switched_off: bool,
    pub diagnostics: &'a mut Vec<Diagnostic>,
    pub sources: &'a mut Sources,
    /// The files being read: the first, one that it includes, and so on.
    pub open: Vec<FileId>,
    /// The rules of included files. They come last, so that a file's own rule is its start symbol.
    pub included_rules: Vec<Rule>,
}

impl<'a> Reader<'a> {
    pub fn new(
        sources: &'a mut Sources,
        configuration: &'a mut Configuration,
        diagnostics: &'a mut Vec<Diagnostic>,
    ) -> Self {
        Self {
            file: File::default(),
            lints: Lints::default(),
            included_texts: Vec::new(),
            unknown_levels: Vec::new(),
            arms: 0,
            configuration,
            is_switched_off: false,
            diagnostics,
            sources,
            open: vec![FileId::ROOT],
            included_rules: Vec::new(),
        }
    }

    pub fn report(&mut self, fault: Fault) {
        self.file.unread.get_or_insert_default();
        self.diagnostics.push(*fault.0);
    }
}
