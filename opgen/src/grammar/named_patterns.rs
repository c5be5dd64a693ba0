//! Writes `(?&NAME)` out in patterns.

use super::Regex;
use super::scope::Scope;
use crate::diagnostic::{Diagnostic, Loc};
use crate::limits;
use std::collections::HashMap;
use std::ops::Range;
use syn::LitStr;

/// Each `(?&NAME)` in a pattern, with its name.
pub(crate) fn references(pattern: &str) -> Vec<(Range<usize>, &str)> {
    let mut found = Vec::new();
    let mut open_classes = 0;
    let mut characters = pattern.char_indices().peekable();
    while let Some((at, c)) = characters.next() {
        match c {
            '\\' => _ = characters.next(),
            '[' => {
                open_classes += 1;
                // A `]` that comes first in a class is one of its members.
                characters.next_if(|next| next.1 == '^');
                characters.next_if(|next| next.1 == ']');
            }
            ']' if open_classes > 0 => open_classes -= 1,
            '(' if open_classes == 0 => {
                let name = pattern[at..].strip_prefix("(?&").and_then(|rest| rest.split_once(')'));
                found.extend(name.map(|(name, _)| (at..at + name.len() + "(?&)".len(), name)));
            }
            _ => {}
        }
    }
    found
}

enum Progress {
    Waiting,
    Begun,
    /// `None` if it is at fault.
    Done(Option<Regex>),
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
        Self { by_name, progress: all.iter().map(|_| Progress::Waiting).collect(), depth: 0 }
    }

    /// `written` with no names left in it. `None` if that has been reported as impossible.
    pub fn expand(&mut self, scope: &mut Scope, written: &LitStr) -> Option<Regex> {
        let pattern = written.value();
        let loc = Loc::from(written.span());
        let mut text = String::new();
        let mut copied = 0;
        for (range, name) in references(&pattern) {
            let part = self.named(scope, name, loc)?;
            let flags = if part.any_case { "i" } else { "" };
            // White space in a part counts, whatever the pattern around it says.
            text += &format!("{}(?{flags}-x:{})", &pattern[copied..range.start], part.text);
            copied = range.end;
            if text.len() > limits::PATTERN_BYTES {
                scope.report(Diagnostic::limit(loc, "bytes in one pattern", limits::PATTERN_BYTES));
                return None;
            }
        }
        Some(Regex { text: text + &pattern[copied..], any_case: written.suffix() == "i", loc })
    }

    fn named(&mut self, scope: &mut Scope, name: &str, used_at: Loc) -> Option<Regex> {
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
            Progress::Done(regex) => return regex.clone(),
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
                let regex = self.expand(scope, &written.regex);
                self.depth -= 1;
                scope
                    .grammar
                    .named_patterns
                    .extend(regex.clone().map(|regex| (name.into(), regex)));
                self.progress[index] = Progress::Done(regex.clone());
                return regex;
            }
        };
        scope.report(error);
        None
    }

    /// Warns of the patterns that nothing has used, and checks them all the same.
    pub fn finish(mut self, scope: &mut Scope) {
        let all = scope.file.patterns.iter().zip(&self.progress);
        let unused = all.filter(|(_, progress)| matches!(progress, Progress::Waiting));
        for name in Vec::from_iter(unused.map(|(pattern, _)| &pattern.name)) {
            if scope.file.unread.is_none() && scope.file.includes.is_empty() {
                let message = format!("pattern `{}` is never used", name.text);
                scope.report(Diagnostic::warning("unused-token", name.loc, message));
            }
            self.named(scope, &name.text, name.loc);
        }
    }
}
