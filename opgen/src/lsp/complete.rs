//! The names and keywords that can stand at the cursor.

use super::client::Client;
use super::names::Space;
use super::navigate::Family;
use super::vocabulary::{ON_ALTERNATIVES, ON_ANYTHING, ON_RULES, OPTIONS};
use crate::outline::{Class, NodeKind, Outline, Role, Sort};
use crate::syntax::{KEYWORDS, LevelKind};
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// What is being written.
#[derive(Clone, Copy, PartialEq)]
enum Spot {
    Item,
    Symbol,
    /// After `@`.
    Floor,
    /// After `left`, or in `apart`.
    LevelName,
    /// After `(?&`.
    Pattern,
    /// After `option`.
    Option,
    /// After `#[`.
    Attribute {
        in_body: bool,
    },
    /// After `#[node(`.
    NodeName,
    /// A comment, a string or Rust.
    Other,
}

fn spot(outline: &Outline, offset: usize) -> Spot {
    let before = outline.text[..offset].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
    let Some(last) = outline.words_before(before.len()).last() else { return Spot::Item };
    let word = outline.word(last);
    let is_inside = before.len() < outline.span(last).end;
    if before.ends_with("(?&") && outline.roles[last] == Role::Regex {
        return Spot::Pattern;
    }
    if is_inside
        || word.starts_with("//") && !outline.text[outline.span(last).end..offset].contains('\n')
    {
        return Spot::Other;
    }
    let item = outline.items.iter().find(|item| item.words.contains(&last));
    if word == "option" && item.is_none_or(|item| item.words.start == last) {
        return Spot::Option;
    }
    if outline.roles[last].is_in_attribute() && word != "]" {
        let in_body = item.is_some_and(|item| matches!(item.kind, NodeKind::Block(..)));
        return match (outline.word(last.saturating_sub(1)), word) {
            ("#" | "!", "[") => Spot::Attribute { in_body },
            ("node", "(") => Spot::NodeName,
            _ => Spot::Other,
        };
    }
    let Some(item) =
        item.filter(|item| last + 1 < item.words.end || !matches!(word, ";" | "}" | "]"))
    else {
        return Spot::Item;
    };
    let is_rule = outline.roles[item.words.clone()].contains(&Role::Defines(Sort::Rule));
    let in_body = is_rule && matches!(item.kind, NodeKind::Block(open, _) if last >= open);
    match outline.roles[last] {
        _ if matches!(item.kind, NodeKind::Comment) => Spot::Item,
        _ if matches!(outline.word(item.words.start), "soft" | "immediate") => Spot::Symbol,
        _ if !is_rule && outline.word(item.words.start) == "apart" => Spot::LevelName,
        _ if !in_body || word == "=>" => Spot::Other,
        Role::Code if word != "}" || outline.roles.get(last + 1) == Some(&Role::Code) => {
            Spot::Other
        }
        _ if word == "@" => Spot::Floor,
        _ if outline.class(last) == Some(Class::Name) && LevelKind::named(word).is_some() => {
            Spot::LevelName
        }
        _ => Spot::Symbol,
    }
}

/// The `CompletionItem`s at `offset` in the document.
pub(super) fn completions(client: &Client, family: &Family, offset: usize) -> Vec<Value> {
    let own = family.own();
    let spot = spot(&Outline::new(&own.text.content), offset);
    let keywords = match spot {
        Spot::Item => KEYWORDS.into_iter().chain(["pub", "use", "extern"]).collect(),
        Spot::Symbol => LevelKind::ALL
            .map(LevelKind::keyword)
            .into_iter()
            .chain(["strict", "Spanned"])
            .collect(),
        Spot::Floor => vec!["error"],
        Spot::Option => OPTIONS.map(|(word, _)| word).into(),
        Spot::Attribute { in_body } => {
            let own = if in_body { ON_ALTERNATIVES } else { ON_RULES };
            own.into_iter().chain(ON_ANYTHING).map(|(word, _)| word).collect()
        }
        _ => Vec::new(),
    };
    let mut items = BTreeMap::from_iter(keywords.into_iter().map(|word| (word, (14, "keyword"))));
    let kinds = &client.completion_kinds;
    for (member, name) in family.names() {
        let is_here =
            member.path == own.path && (name.item.start..=name.item.end + 1).contains(&offset);
        let is_typed = member.path == own.path && name.span.end == offset;
        // No rule can use the name of a skip.
        let is_skip =
            || member.text.content[name.item.start..].split_whitespace().next() == Some("skip");
        let item = match (spot, name.defines) {
            (Spot::Symbol, Some(Sort::Rule)) => (3, "rule"),
            (Spot::Symbol, Some(Sort::Token)) if !is_skip() => (kinds.choose(21, 12), "token"),
            (Spot::Symbol, Some(Sort::Parameter)) if is_here => (kinds.choose(25, 6), "parameter"),
            (Spot::Floor | Spot::LevelName, Some(Sort::Level)) if !is_typed => {
                (kinds.choose(24, 9), "level")
            }
            (Spot::NodeName, Some(Sort::Node)) if !is_typed => (7, "node"),
            (Spot::Pattern, Some(_)) if name.space == Space::Patterns => (6, "pattern"),
            _ => continue,
        };
        items.insert(&name.text, item);
    }
    items
        .into_iter()
        .map(|(label, (kind, detail))| json!({ "label": label, "kind": kind, "detail": detail }))
        .collect()
}
