//! The stages in order. The command line, `build.rs` and the macro all come through here.

use crate::analysis::sets::Sets;
use crate::configuration::Configuration;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::grammar::{self, Combinations, Edges, Grammar, Lowering};
use crate::ids::FileId;
use crate::lexer::{self, Lexer};
use crate::manifest::Crates;
use crate::source::Sources;
use crate::syntax::{self, File, Lints};
use crate::table::{self, Table, Tabulated, functions, sharing};
use crate::vecs::PushAll;
use crate::{emit, explain};
use proc_macro2::TokenStream;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The stack on which a grammar of any size within the limits is safe, in a debug build too.
const STACK_BYTES: usize = 64 << 20;

/// A grammar whose rules are whole.
pub(crate) struct Understood {
    pub file: File,
    pub grammar: Grammar,
    pub sets: Sets,
    /// `None` if a pattern is at fault.
    pub lexer: Option<Lexer>,
}

impl Understood {
    /// The table. The grammar is lowered in another way where a released one depends on that.
    pub fn table(&mut self) -> Fallible<Table> {
        let mut table = table::build(&mut self.grammar, &self.sets)?;
        if self.grammar.can_be_written_out() && self.may_differ_from_written_out(&table) {
            let how = Lowering { combinations: Combinations::WrittenOut, ..self.grammar.lowering };
            table = self.lower_anew(how, |_| true).unwrap_or(table);
        }
        if !table.conflicts.is_empty() && self.grammar.has_hidden_edges {
            let how = Lowering { edges: Edges::Marked, ..self.grammar.lowering };
            table = self.lower_anew(how, |other| other.conflicts.is_empty()).unwrap_or(table);
        }
        Ok(table)
    }

    /// Gives the grammar every combination of its alternatives, as far as it can have them.
    pub fn write_out(&mut self) {
        let how = Lowering { combinations: Combinations::WrittenOut, ..self.grammar.lowering };
        if self.grammar.can_be_written_out()
            && let Some(other) = self.lowered(how)
        {
            (self.grammar, self.sets) = other;
        }
    }

    fn may_differ_from_written_out(&self, table: &Table) -> bool {
        let grammar = &self.grammar;
        let lacks_functions = || !functions::linearize(grammar, table).cycle.is_empty();
        sharing::may_differ(grammar, table)
            || grammar.precedence_functions.is_some() && lacks_functions()
    }

    fn lowered(&self, how: Lowering) -> Option<(Grammar, Sets)> {
        let (grammar, whole) = grammar::lower(&self.file, how, &mut Vec::new());
        let sets = whole.then(|| Sets::new(&grammar))?;
        Some((grammar, sets))
    }

    /// Changes over to another way of lowering, if that gives a table which is `wanted`.
    fn lower_anew(&mut self, how: Lowering, wanted: impl Fn(&Table) -> bool) -> Option<Table> {
        let (mut grammar, sets) = self.lowered(how)?;
        let table = table::build(&mut grammar, &sets).ok().filter(wanted)?;
        (self.grammar, self.sets) = (grammar, sets);
        Some(table)
    }
}

/// One run through the stages: what it reads, and what it has found.
pub(crate) struct Run {
    pub sources: Sources,
    pub configuration: Configuration,
    pub diagnostics: Vec<Diagnostic>,
    /// Another thread sets this once the outcome is of no more use.
    pub is_stale: Arc<AtomicBool>,
    /// Each stage that can warn applies them at its end.
    lints: Lints,
}

impl Run {
    pub fn new(sources: Sources, configuration: Configuration) -> Self {
        Self {
            sources,
            configuration,
            diagnostics: Vec::new(),
            is_stale: Arc::default(),
            lints: Lints::default(),
        }
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    fn still_wanted(&self) -> Option<()> {
        (!self.is_stale.load(Ordering::Relaxed)).then_some(())
    }

    pub fn keep<T>(&mut self, outcome: Fallible<T>) -> Option<T> {
        outcome.map_err(|fault| self.diagnostics.push(*fault)).ok()
    }

    /// The grammar as it is written in the first source, and in the files that it includes.
    pub fn read(&mut self) -> Option<File> {
        let tokens = syntax::tokenize(&mut self.sources, FileId::ROOT);
        let tokens = self.keep(tokens)?;
        Some(self.read_tokens(tokens))
    }

    pub fn read_tokens(&mut self, tokens: TokenStream) -> File {
        let (file, lints) =
            syntax::read(tokens, &mut self.sources, &mut self.configuration, &mut self.diagnostics);
        self.lints = lints;
        self.lints.apply(&mut self.diagnostics);
        file
    }

    /// Finds every mistake that shows without a table.
    pub fn understand(&mut self, file: File) -> Option<Understood> {
        let (grammar, whole) = grammar::lower(&file, Lowering::default(), &mut self.diagnostics);
        let refused = self.diagnostics.iter().any(|diagnostic| diagnostic.code == "limit");
        let lexer = if refused { None } else { lexer::build(&grammar, &mut self.diagnostics) };
        if file.unread.is_none() && !grammar.entries.is_empty() && !refused {
            let unused = grammar::unused(&grammar, &file, |loc| self.is_included(&file, loc));
            self.diagnostics.push_all(unused);
        }
        self.lints.apply(&mut self.diagnostics);
        whole.then(|| {
            self.diagnostics.push_all(grammar::unit_cycles(&grammar));
            Understood { sets: Sets::new(&grammar), file, grammar, lexer }
        })
    }

    fn is_included(&self, file: &File, loc: crate::diagnostic::Loc) -> bool {
        match self.sources.have_spans() {
            true => self.sources.file_of(loc) != FileId::ROOT,
            // In a macro, all of an included file stands at its `include`.
            false => file.includes.iter().any(|(path, _)| path.starts_with(loc)),
        }
    }

    /// Makes the table, explains its conflicts, and sees that a parser of this size can be made.
    pub fn tabulate(&mut self, understood: &mut Understood) -> Option<Table> {
        self.still_wanted()?;
        let table = self.keep(understood.table())?;
        let Understood { file, grammar, sets, lexer } = understood;
        self.still_wanted()?;
        let tabulated = Tabulated { grammar, sets, table: &table };
        if table.conflicts.is_empty() {
            self.diagnostics.push_all(explain::doubts(grammar, &table));
            self.diagnostics.push_all(explain::warnings(tabulated, lexer.as_ref()));
            lexer.iter().for_each(|lexer| _ = self.keep(emit::admit(grammar, &table, lexer)));
        // Conflicts would only repeat that there is a cycle.
        } else if !sets.has_unit_cycle() {
            self.diagnostics.push_all(explain::conflicts(file, tabulated, lexer.as_ref()));
        }
        self.lints.apply(&mut self.diagnostics);
        Some(table)
    }

    /// The precedence functions of a table without conflicts. A cycle is reported.
    pub fn linearize(&mut self, grammar: &Grammar, table: &Table) -> functions::Functions {
        let functions = functions::linearize(grammar, table);
        self.diagnostics.push_all(explain::function_cycle(grammar, &functions));
        functions
    }

    /// What `emit` makes of the grammar, unless that has errors.
    fn generate<T>(
        &mut self,
        file: File,
        crates: &Crates,
        emit: impl FnOnce(emit::Parts, &Sources) -> Fallible<T>,
    ) -> Option<T> {
        let mut understood = self.understand(file)?;
        self.diagnostics.push_all(emit::missing_patterns(&understood.grammar));
        let table = &self.tabulate(&mut understood).filter(|_| !self.has_errors())?;
        let Understood { file, grammar, sets, lexer } = &understood;
        let functions = grammar.precedence_functions.map(|_| self.linearize(grammar, table));
        let lexer = lexer.as_ref().filter(|_| !self.has_errors())?;
        let tabulated = Tabulated { grammar, sets, table };
        let parts = emit::Parts { file, tabulated, lexer, functions: functions.as_ref(), crates };
        self.keep(emit(parts, &self.sources))
    }

    /// The parser as tokens.
    pub fn generate_tokens(&mut self, file: File, crates: &Crates) -> Option<TokenStream> {
        self.generate(file, crates, |parts, _| emit::tokens(parts))
    }

    /// The text of the parser's source file.
    pub fn generate_file(&mut self, crates: &Crates) -> Option<String> {
        let file = self.read()?;
        self.generate(file, crates, emit::source_file)
    }
}

/// Runs `work` on a thread of its own. That gives the recursive passes a stack of known size, and
/// frees the source map that proc-macro2 keeps for each thread.
pub(crate) fn on_own_thread<T: Send>(work: impl FnOnce() -> T + Send) -> std::io::Result<T> {
    std::thread::scope(|scope| {
        let thread =
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)?;
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
