//! The stages in order. The command line, `build.rs` and the macro all come through here.

use crate::analysis::sets::Sets;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::grammar::{self, Grammar};
use crate::lexer::{self, Lexer};
use crate::source::Source;
use crate::syntax::{self, File};
use crate::table::{self, Table, functions};
use crate::{emit, explain};
use proc_macro2::TokenStream;

/// The stack on which a grammar of any size within the limits is safe, in a debug build too.
const STACK_BYTES: usize = 64 << 20;

/// A grammar whose rules are whole.
pub(crate) struct Understood {
    pub file: File,
    pub grammar: Grammar,
    pub sets: Sets,
    /// `None` if a pattern is at fault.
    pub lexer: Option<Lexer>,
    pub has_unit_cycle: bool,
}

/// The diagnostics of one run through the stages.
#[derive(Default)]
pub(crate) struct Run {
    pub diagnostics: Vec<Diagnostic>,
}

impl Run {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub fn keep<T>(&mut self, outcome: Fallible<T>) -> Option<T> {
        outcome.map_err(|fault| self.diagnostics.push(*fault)).ok()
    }

    pub fn tokenize(&mut self, source: &Source) -> Option<TokenStream> {
        self.keep(syntax::tokenize(source))
    }

    /// Finds every mistake that shows without a table.
    pub fn understand(&mut self, tokens: TokenStream) -> Option<Understood> {
        let file = syntax::read(tokens, &mut self.diagnostics);
        let (grammar, whole) = grammar::lower(&file, &mut self.diagnostics);
        let refused = self.diagnostics.iter().any(|diagnostic| diagnostic.code == "limit");
        let lexer = if refused { None } else { lexer::build(&grammar, &mut self.diagnostics) };
        if file.unread.is_none() && !grammar.entries.is_empty() && !refused {
            self.diagnostics.extend(grammar::unused(&grammar, &file));
        }
        whole.then(|| {
            let cycles = grammar::unit_cycles(&grammar);
            let has_unit_cycle = !cycles.is_empty();
            self.diagnostics.extend(cycles);
            Understood { sets: Sets::new(&grammar), file, grammar, lexer, has_unit_cycle }
        })
    }

    /// Makes the table, and explains its conflicts.
    pub fn tabulate(&mut self, understood: &Understood) -> Option<Table> {
        let Understood { file, grammar, sets, lexer, .. } = understood;
        let table = self.keep(table::build(grammar, sets))?;
        match (understood.has_unit_cycle, table.conflicts.is_empty()) {
            // Conflicts would only repeat that there is a cycle.
            (true, _) => {}
            (_, true) => self.diagnostics.extend(explain::levels(grammar, &table)),
            (_, false) => self.diagnostics.extend(explain::conflicts(
                file,
                grammar,
                sets,
                &table,
                lexer.as_ref(),
            )),
        }
        Some(table)
    }

    /// The precedence functions of a table without conflicts. A cycle is reported.
    pub fn linearize(&mut self, grammar: &Grammar, table: &Table) -> functions::Functions {
        let functions = functions::linearize(grammar, table);
        self.diagnostics.extend(explain::function_cycle(grammar, &functions));
        functions
    }

    /// The parser, unless the grammar has errors.
    pub fn generate(&mut self, tokens: TokenStream) -> Option<TokenStream> {
        let understood = self.understand(tokens)?;
        let Understood { file, grammar, sets, lexer, .. } = &understood;
        self.diagnostics.extend(emit::missing_patterns(grammar));
        let table = self.tabulate(&understood).filter(|_| !self.has_errors())?;
        let functions = grammar.precedence_functions.map(|_| self.linearize(grammar, &table));
        let lexer = lexer.as_ref().filter(|_| !self.has_errors())?;
        self.keep(emit::parser(file, grammar, sets, &table, lexer, functions.as_ref()))
    }

    /// The text of the parser's source file.
    pub fn generate_file(&mut self, source: &Source) -> Option<String> {
        let tokens = self.tokenize(source)?;
        let parser = self.generate(tokens)?;
        self.keep(emit::format(parser))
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
