//! Renames, and the names that would change what a grammar means.

use super::findings::Place;
use super::names::{Name, Space};
use super::navigate::{Family, Member};
use crate::outline::{Outline, Role, Sort};
use heck::ToSnakeCase;
use syn::ext::IdentExt;
use syn::parse::Parser;

type Occurrence<'a> = (&'a Member<'a>, &'a Name);

/// The edits that give `old` the name `new`, or why there are none.
pub(super) fn edits(
    family: &Family,
    old: &Name,
    new: &str,
) -> Result<Vec<(Place, String)>, String> {
    // A rule gives its name to nodes too, so it is renamed with each `#[node]` of that name.
    let is_its_rule = |name: &&Name| name.defines == Some(Sort::Rule) && name.text == old.text;
    let rule = family.names().map(|(_, name)| name).find(is_its_rule);
    let rule = rule.filter(|_| names_a_kind(old));
    let old = rule.unwrap_or(old);
    if !can_be_name(new, old.space) {
        return Err(format!("`{new}` cannot be a name"));
    }
    if family.definitions(old).is_empty() {
        return Err(format!("`{}` is not defined in this grammar", old.text));
    }
    let mut places = family.occurrences(old);
    if let Some(rule) = rule {
        places.extend(family.occurrences(&Name { space: Space::Nodes, ..rule.clone() }));
        let rank = |own: &Member| family.0.iter().position(|member| member.path == own.path);
        places.sort_by_key(|(member, name)| (rank(member), name.span.start));
    }
    if new != old.text {
        if is_taken(family, &places, old, new) || clashes_in_rust(family, &places, old, new) {
            return Err(format!("`{new}` is taken"));
        }
        if family.0.iter().any(|member| is_read_otherwise(member, &places, new)) {
            return Err(format!("`{new}` would be read as a keyword"));
        }
    }
    Ok(places.iter().map(|(member, name)| (member.place(name), new.into())).collect())
}

fn can_be_name(word: &str, space: Space) -> bool {
    // A parameter can stand in a type, so it is none of Rust's keywords.
    let parser = if space.is_local() { syn::parse::Parse::parse } else { syn::Ident::parse_any };
    let is_word =
        word.chars().all(|c| c.is_alphanumeric() || c == '_') && parser.parse_str(word).is_ok();
    let is_reserved = matches!(word, "_" | "pub" | "use" | "extern" | "as" | "mut" | "ref")
        || space == Space::Levels && word == "error";
    is_word && !is_reserved
}

fn is_symbol(name: &Name) -> bool {
    name.space == Space::Symbols || name.space.is_local()
}

/// Rules, tokens and nodes share the names of `SyntaxKind`.
fn names_a_kind(name: &Name) -> bool {
    matches!(name.space, Space::Symbols | Space::Nodes)
}

/// Whether `new` stands for something where `old` does, even if that is not defined.
fn is_taken(family: &Family, places: &[Occurrence], old: &Name, new: &str) -> bool {
    let would_mix = |(member, other): Occurrence| {
        // A parameter hides a rule or token of its name, within its rule.
        let is_near = |(own, name): &Occurrence| own.path == member.path && name.item == other.item;
        match old.space.is_local() || other.space.is_local() {
            true => is_symbol(old) && is_symbol(other) && places.iter().any(is_near),
            false => other.space == old.space || names_a_kind(old) && names_a_kind(other),
        }
    };
    is_symbol(old) && new == "Spanned"
        || family.names().filter(|(_, other)| other.text == new).any(would_mix)
}

/// Whether a parameter would hide a type, or two entry points would get one function.
fn clashes_in_rust(family: &Family, places: &[Occurrence], old: &Name, new: &str) -> bool {
    if old.space.is_local() {
        let outline = Outline::new(&family.own().text.content);
        let mut words =
            outline.words_before(old.item.start).end..outline.words_before(old.item.end).end;
        return words.any(|index| outline.roles[index] == Role::Type && outline.word(index) == new);
    }
    let is_entry = |(_, name): &Occurrence| name.defines == Some(Sort::Rule) && name.is_public;
    let is_alike = |(_, other): Occurrence| {
        !other.is_same(old) && other.text.to_snake_case() == new.to_snake_case()
    };
    places.iter().any(is_entry) && family.names().filter(is_entry).any(is_alike)
}

/// Whether a word of `member` would get another role, as in `soft "x" as skip;`.
fn is_read_otherwise(member: &Member, places: &[Occurrence], new: &str) -> bool {
    let old = &member.text.content;
    let mut text = old.clone();
    for (_, name) in places.iter().rev().filter(|(own, _)| own.path == member.path) {
        text.replace_range(name.span.clone(), new);
    }
    Outline::new(&text).roles != Outline::new(old).roles
}
