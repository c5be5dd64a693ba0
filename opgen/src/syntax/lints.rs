//! `#[allow(opgen::…)]` and its like: what becomes of a warning, by the place where it stands.

use super::input::is_sign;
use crate::diagnostic::{Diagnostic, Loc, Severity, WARNINGS};
use crate::vecs::{PushAll, vec_of};
use proc_macro2::{LineColumn, Span, TokenStream, TokenTree};
use quote::quote;
use std::collections::{HashMap, HashSet};
use syn::{Attribute, Meta};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Level {
    Allow,
    Warn,
    Deny,
    Forbid,
}

impl Level {
    pub fn of(attribute: &Attribute) -> Option<Self> {
        Some(match attribute.path().get_ident()?.to_string().as_str() {
            "allow" | "expect" => Self::Allow,
            "warn" => Self::Warn,
            "deny" => Self::Deny,
            "forbid" => Self::Forbid,
            _ => return None,
        })
    }
}

/// One `opgen::code` in an attribute.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    code: &'static str,
    level: Level,
}

/// Where a token begins. In a macro, spans have lines but no byte offsets.
type Position = (String, LineColumn);

fn position(span: Span) -> Position {
    (span.file(), span.start())
}

/// The settings of a grammar, with what each stands on.
#[derive(Default)]
pub(crate) struct Lints {
    /// Those that hold at each token, the innermost and last first. A construct is a set of tokens
    /// and no range, for `macro_rules!` can put it together from several places.
    at_token: HashMap<Position, Vec<Setting>>,
    whole: Vec<Setting>,
    open: HashSet<Position>,
}

impl Lints {
    pub(super) fn set_for_all(&mut self, settings: Vec<Setting>) {
        self.whole.push_all(settings);
    }

    /// Leaves the warnings at `span` as they are. In a macro, all of an included file stands at
    /// one span, and the door decides on them.
    pub(super) fn leave_open(&mut self, span: Span) {
        self.open.insert(position(span));
    }

    /// Call this for a construct after all those within it.
    pub(super) fn set_for(&mut self, settings: Vec<Setting>, tokens: TokenStream) {
        let mut positions = HashSet::new();
        let mut waiting = vec_of(tokens);
        while let Some(token) = waiting.pop() {
            positions.insert(position(token.span()));
            if let TokenTree::Group(group) = token {
                positions.insert(position(group.span_close()));
                waiting.push_all(group.stream());
            }
        }
        for position in positions {
            self.at_token.entry(position).or_default().extend(settings.iter().rev());
        }
    }

    /// That of the innermost and last setting, unless one forbids the warning.
    fn level(&self, warning: &Diagnostic) -> Level {
        let at = position(warning.loc().spans().0);
        if self.open.contains(&at) {
            return Level::Warn;
        }
        let settings = self.at_token.get(&at).into_iter().flatten().chain(self.whole.iter().rev());
        let own = settings.filter(|one| one.code == warning.code);
        let level = own.map(|setting| setting.level);
        level
            .reduce(|inner, outer| if outer == Level::Forbid { outer } else { inner })
            .unwrap_or(Level::Warn)
    }

    /// Takes out the warnings that are allowed, and makes errors of those that are denied.
    pub fn apply(&self, diagnostics: &mut Vec<Diagnostic>) {
        diagnostics.retain_mut(|diagnostic| {
            if diagnostic.severity != Severity::Warning {
                return true;
            }
            let level = self.level(diagnostic);
            if matches!(level, Level::Deny | Level::Forbid) {
                diagnostic.severity = Severity::Error;
                let name = lint_name(diagnostic.code);
                diagnostic.notes.push(format!("an attribute makes `{name}` an error"));
            }
            level != Level::Allow
        });
    }
}

fn lint_name(code: &str) -> String {
    format!("opgen::{}", code.replace('-', "_"))
}

/// Moves the `opgen::` codes of `attribute` to `settings`, and gives what is left of it for rustc.
pub(super) fn split(
    mut attribute: Attribute,
    settings: &mut Vec<Setting>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Attribute> {
    let (Some(level), Meta::List(list)) = (Level::of(&attribute), &mut attribute.meta) else {
        return Some(attribute);
    };
    let tokens = vec_of(list.tokens.clone());
    let mut rest = Vec::new();
    let mut has_rust_lint = false;
    for item in tokens.split(|token| is_sign(token, ',')).filter(|item| !item.is_empty()) {
        let item = TokenStream::from_iter(item.iter().cloned());
        let name = String::from_iter(item.to_string().split_whitespace());
        if let Some(code) = WARNINGS.into_iter().find(|code| lint_name(code) == name) {
            settings.push(Setting { code, level });
        } else if name.starts_with("opgen::") || WARNINGS.contains(&&*name.replace('_', "-")) {
            diagnostics.push(unknown(&name, Loc::of(&item)));
        } else {
            has_rust_lint |= !name.starts_with("reason=");
            rest.push(item);
        }
    }
    list.tokens = quote!(#(#rest),*);
    has_rust_lint.then_some(attribute)
}

fn unknown(name: &str, loc: Loc) -> Diagnostic {
    let message = format!("`{name}` names no warning");
    let warning = Diagnostic::warning("unknown-attribute", loc, message);
    let code = name.trim_start_matches("opgen::").replace('_', "-");
    match crate::diagnostic::nearest(&code, &WARNINGS) {
        Some(code) => warning.help(format!("did you mean `{}`?", lint_name(code))),
        None => warning.note("an error cannot be allowed").help(format!(
            "after `opgen::`, write one of {}",
            WARNINGS.map(|code| format!("`{}`", code.replace('-', "_"))).join(", ")
        )),
    }
}
