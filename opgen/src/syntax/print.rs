//! Syntax back to text, for messages and fixes. `{:#}` keeps the bindings.

use super::{Arm, Entry, Level, List, Literal, Sequence, Symbol, SymbolKind};
use crate::diagnostic::Loc;
use crate::vecs::IntoVec;
use quote::ToTokens;
use std::fmt::{self, Display, Formatter};

/// Rust code as the user wrote it, where the text is at hand.
fn code(tokens: &impl ToTokens) -> String {
    let (first, last) = Loc::of(tokens).spans();
    let written = first.join(last).and_then(|span| span.source_text());
    written.unwrap_or_else(|| tokens.to_token_stream().to_string())
}

fn joined<T: Display>(items: &[T], separator: &str, f: &mut Formatter<'_>) -> fmt::Result {
    for (index, item) in items.iter().enumerate() {
        f.write_str(if index == 0 { "" } else { separator })?;
        item.fmt(f)?;
    }
    Ok(())
}

impl Literal {
    /// In quotes and without `i`, as JSON and `expected()` have it.
    pub fn spelling(&self) -> String {
        let escaped = |c: char| match c {
            '"' | '\\' => format!("\\{c}"),
            c if super::is_unprintable(c) => c.escape_debug().to_string(),
            c => c.to_string(),
        };
        format!("\"{}\"", self.text.chars().map(escaped).collect::<String>())
    }
}

impl Display for Symbol {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(binding) = self.binding.as_ref().filter(|_| f.alternate()) {
            write!(f, "{}:", code(binding))?;
        }
        match &self.kind {
            SymbolKind::Literal(literal) => {
                write!(f, "{}{}", literal.spelling(), if literal.any_case { "i" } else { "" })
            }
            SymbolKind::Name(name) => f.write_str(name),
            SymbolKind::End => f.write_str("$"),
            SymbolKind::Recovery => f.write_str("@error"),
            SymbolKind::Group(choices) if choices.len() == 1 && choices[0].symbols.is_empty() => {
                f.write_str("()")
            }
            SymbolKind::Group(choices) => {
                f.write_str("(")?;
                joined(choices, " | ", f)?;
                f.write_str(")")
            }
            SymbolKind::Optional { inner, greedy } => {
                write!(f, "{inner}?{}", if *greedy { "!" } else { "" })
            }
            SymbolKind::Floor(inner, level) => write!(f, "{inner}@{}", level.text),
            SymbolKind::Applied(name, arguments) => {
                write!(f, "{}<", name.text)?;
                joined(arguments, ", ", f)?;
                f.write_str(">")
            }
            SymbolKind::Spanned(inner) => write!(f, "Spanned<{inner}>"),
            // `X*` with `A+` for `X` is not `A+*`, nor is it `A ** B*` with `A ** B`.
            SymbolKind::Argument(inner) if matches!(inner.kind, SymbolKind::List(_)) => {
                write!(f, "({inner})")
            }
            SymbolKind::Argument(inner) => write!(f, "{inner}"),
            SymbolKind::List(list) => list.fmt(f),
        }
    }
}

impl List {
    /// The name of the rule for one or more of its items.
    pub fn rule_name(&self) -> String {
        let items = Self { may_be_empty: false, may_trail: false, ..self.clone() };
        if self.separator.is_some() { format!("({items})") } else { items.to_string() }
    }
}

impl Display for List {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let item = &self.item;
        let sign = if self.may_be_empty { '*' } else { '+' };
        let trail = if self.may_trail { "?" } else { "" };
        let greedy = if self.greedy { "!" } else { "" };
        match &self.separator {
            Some(separator) => write!(f, "{item} {sign}{sign}{trail}{greedy} {separator}"),
            None => write!(f, "{item}{sign}{greedy}"),
        }
    }
}

impl Display for Sequence {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.symbols.is_empty() { f.write_str("()") } else { joined(&self.symbols, " ", f) }
    }
}

impl Display for Arm {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for syn::Attribute { meta, .. } in
            self.from_node.iter().filter(|_| f.alternate()).into_vec()
        {
            write!(f, "#[{}] ", code(&quote::quote!(#meta)))?;
        }
        joined(&self.alternatives, " | ", f)?;
        match self.action.as_ref().filter(|_| f.alternate()) {
            Some(action) => write!(f, " => {}", code(action)),
            None => Ok(()),
        }
    }
}

impl Display for Level {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.is_strict { "strict " } else { "" }, self.kind.keyword())?;
        self.name.iter().try_for_each(|name| write!(f, " {}", name.text))
    }
}

impl Display for Entry {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Some(level) = &self.level else {
            joined(&self.arms, ", ", f)?;
            return f.write_str(if f.alternate() { "," } else { "" });
        };
        if self.arms.is_empty() {
            return write!(f, "{level} {{}}");
        }
        write!(f, "{level} {{ ")?;
        joined(&self.arms, ", ", f)?;
        f.write_str(" }")
    }
}
