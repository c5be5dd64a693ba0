//! From a name to its definitions and uses, in all the files where it means the same.

use super::findings::Place;
use super::names::{Name, Names, Space};
use super::text::Text;
use super::workspace::Workspace;
use crate::outline::{NodeKind, Outline, Role, Sort};
use serde_json::{Value, json};
use std::borrow::Cow;
use std::path::Path;

pub(super) struct Member<'a> {
    pub path: &'a Path,
    pub text: Cow<'a, Text>,
    pub names: Names,
}

impl Member<'_> {
    pub fn place(&self, name: &Name) -> Place {
        Place { path: self.path.into(), range: self.text.stretch(name.span.clone()) }
    }
}

/// A document, and after it the files that it includes or is included with.
pub(super) struct Family<'a>(pub Vec<Member<'a>>);

impl<'a> Family<'a> {
    pub fn new(workspace: &'a Workspace, path: &'a Path) -> Option<Self> {
        let member = |path| {
            let text = workspace.text(path)?;
            Some(Member { path, names: Names::new(&Outline::new(&text.content)), text })
        };
        let members = Vec::from_iter(workspace.family(path).into_iter().filter_map(member));
        (members.first()?.path == path).then_some(Self(members))
    }

    pub fn own(&self) -> &Member<'a> {
        &self.0[0]
    }

    pub fn names(&self) -> impl Iterator<Item = (&Member<'a>, &Name)> {
        self.0.iter().flat_map(|member| member.names.all.iter().map(move |name| (member, name)))
    }

    /// Each place of a name of the document.
    pub fn occurrences(&self, wanted: &Name) -> Vec<(&Member<'a>, &Name)> {
        let is_local = matches!(wanted.space, Space::Parameters(_));
        let in_reach =
            self.names().filter(|(member, _)| !is_local || member.path == self.own().path);
        in_reach.filter(|(_, name)| name.is_same(wanted)).collect()
    }

    pub fn definitions(&self, wanted: &Name) -> Vec<(&Member<'a>, &Name)> {
        self.occurrences(wanted).into_iter().filter(|(_, name)| name.defines.is_some()).collect()
    }

    /// The edits that give `old` the name `new`, or why there are none.
    pub fn rename(&self, old: &Name, new: &str) -> Result<Vec<(Place, String)>, String> {
        let is_word = new.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && new.chars().all(|c| c.is_alphanumeric() || c == '_');
        let is_reserved = matches!(new, "_" | "pub" | "use" | "extern" | "as" | "mut" | "ref")
            || old.space == Space::Levels && new == "error";
        if !is_word || is_reserved {
            return Err(format!("`{new}` cannot be a name"));
        }
        if self.definitions(old).is_empty() {
            return Err(format!("`{}` is not defined in this grammar", old.text));
        }
        let places = self.occurrences(old);
        // A parameter hides a rule or token of its name, within its rule.
        let would_mix = |(member, other): (&Member, &Name)| {
            let is_symbol =
                |name: &Name| matches!(name.space, Space::Symbols | Space::Parameters(_));
            let is_near =
                |(own, name): &(&Member, &Name)| own.path == member.path && name.item == other.item;
            let is_taken = other.space == old.space && other.defines.is_some();
            other.text == new
                && (is_taken
                    || other.space != old.space
                        && is_symbol(old)
                        && is_symbol(other)
                        && places.iter().any(is_near))
        };
        if new != old.text && self.names().any(would_mix) {
            return Err(format!("`{new}` is taken"));
        }
        Ok(places.iter().map(|(member, name)| (member.place(name), new.into())).collect())
    }
}

/// The `DocumentSymbol`s of a text.
pub(super) fn symbols(text: &Text) -> Vec<Value> {
    let outline = &Outline::new(&text.content);
    let symbol = |node: &crate::outline::Node| {
        let end = if let NodeKind::Block(open, _) = node.kind { open } else { node.words.end };
        let (index, sort) =
            (node.words.start..end).find_map(|index| match outline.roles[index] {
                Role::Defines(sort) => Some((index, sort)),
                _ => None,
            })?;
        let kind = match sort {
            Sort::Rule => 12,
            Sort::Token => 14,
            Sort::Pattern | Sort::Parameter => 13,
            Sort::Level => 25,
        };
        Some(json!({
            "name": outline.word(index),
            "kind": kind,
            "range": text.stretch(outline.extent(&node.words)),
            "selectionRange": text.stretch(outline.span(index)),
        }))
    };
    let mut all = Vec::new();
    for item in &outline.items {
        let inner = if let NodeKind::Block(_, inner) = &item.kind { &inner[..] } else { &[] };
        let children = Vec::from_iter(inner.iter().filter_map(symbol));
        match symbol(item) {
            Some(mut own) => {
                own["children"] = children.into();
                all.push(own);
            }
            None => all.extend(children),
        }
    }
    all
}
