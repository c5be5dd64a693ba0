//! Sees that each `(?&NAME)` has a pattern, and that putting them together comes to an end.

mod tree;

use super::Regex;
use super::scope::Scope;
use crate::diagnostic::{Diagnostic, Loc};
use crate::limits;
use crate::vecs::{IntoVec, vec_of};
use std::collections::HashMap;
use syn::LitStr;

pub(crate) use tree::{ByName, references};

/// The bytes that a part counts for beside its own: those of a group that would hold it.
const GROUP_BYTES: usize = "(?-x:)".len();

enum Progress {
    Waiting,
    Begun,
    /// Its bytes where it is used, or `None` if it is at fault.
    Done(Option<usize>),
}

pub(super) struct NamedPatterns {
    by_name: HashMap<String, usize>,
    progress: Vec<Progress>,
    depth: usize,
}

impl NamedPatterns {
    pub fn new(scope: &mut Scope) -> Self {
        let all = &scope.file.patterns;
        let mut by_name = HashMap::new();
        for (index, pattern) in all.iter().enumerate() {
            let first = *by_name.entry(pattern.name.text.clone()).or_insert(index);
            if first != index {
                let what = format!("the pattern `{}`", pattern.name.text);
                scope.duplicate(&what, all[first].name.loc, pattern.name.loc);
            }
        }
        Self { by_name, progress: all.iter().map(|_| Progress::Waiting).into_vec(), depth: 0 }
    }

    /// `written`, all of whose names have patterns. `None` if a fault in that has been reported.
    pub fn expand(&mut self, scope: &mut Scope, written: &LitStr) -> Option<Regex> {
        self.measure(scope, written).map(|(regex, _)| regex)
    }

    /// The same, and its bytes with the named patterns written out.
    fn measure(&mut self, scope: &mut Scope, written: &LitStr) -> Option<(Regex, usize)> {
        let text = written.value();
        let loc = Loc::from(written.span());
        let references = references(&text);
        let mut size = text.len() - references.iter().map(|(range, _)| range.len()).sum::<usize>();
        for (_, name) in references {
            size += self.named(scope, name, loc)?;
            if size > limits::PATTERN_BYTES {
                scope.report(Diagnostic::limit(loc, "bytes in one pattern", limits::PATTERN_BYTES));
                return None;
            }
        }
        Some((Regex { text, any_case: written.suffix() == "i", loc }, size))
    }

    fn named(&mut self, scope: &mut Scope, name: &str, used_at: Loc) -> Option<usize> {
        let Some(&index) = self.by_name.get(name) else {
            if !scope.file.may_declare(name) {
                let error =
                    Diagnostic::error("unknown-name", used_at, format!("unknown pattern `{name}`"))
                        .help(format!("declare `pattern {name} = r\"…\";`"))
                        .suggest(
                            name,
                            scope.file.patterns.iter().map(|one| one.name.text.as_str()),
                        );
                scope.report(error);
            }
            return None;
        };
        let written = &scope.file.patterns[index];
        let error = match &self.progress[index] {
            Progress::Done(size) => return *size,
            Progress::Begun => Diagnostic::error(
                "bad-pattern",
                used_at,
                format!("the pattern `{name}` contains itself"),
            )
            .label(written.name.loc, "declared here")
            .help("for text that nests, use rules, or `scan`"),
            Progress::Waiting if self.depth == limits::BRACKET_DEPTH => {
                Diagnostic::limit(used_at, "patterns inside each other", limits::BRACKET_DEPTH)
            }
            Progress::Waiting => {
                self.progress[index] = Progress::Begun;
                self.depth += 1;
                let measured = self.measure(scope, &written.regex);
                self.depth -= 1;
                let size = measured.map(|(regex, size)| {
                    let size = size + GROUP_BYTES + usize::from(regex.any_case);
                    scope.grammar.named_patterns.push((name.into(), regex));
                    size
                });
                self.progress[index] = Progress::Done(size);
                return size;
            }
        };
        scope.report(error);
        None
    }

    /// Warns of the patterns that nothing has used, and checks them all the same.
    pub fn finish(mut self, scope: &mut Scope) {
        let all = scope.file.patterns.iter().zip(&self.progress);
        let unused = all.filter(|(_, progress)| matches!(progress, Progress::Waiting));
        for name in vec_of(unused.map(|(pattern, _)| &pattern.name)) {
            if scope.file.unread.is_none() && scope.file.includes.is_empty() {
                let message = format!("pattern `{}` is never used", name.text);
                scope.report(Diagnostic::warning("unused-token", name.loc, message));
            }
            self.named(scope, &name.text, name.loc);
        }
    }
}
