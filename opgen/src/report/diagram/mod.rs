//! `opgen diagram`: a page for the manual of the user's language.

mod forms;
mod ladder;
mod recovery;
mod tracks;

use crate::grammar::Grammar;
use crate::syntax::{File, Layout, LexemeName, Matcher, Rule, SymbolKind, is_unprintable, name_of};
use forms::Forms;
use railroad::svg::encode_minimal as escaped;
use recovery::Recovery;
use std::collections::{HashMap, HashSet};
use tracks::Tracks;

fn anchor(name: &str) -> String {
    format!("is-{name}")
}

fn link(name: &str) -> String {
    format!("<a href=\"#{}\">{name}</a>", anchor(name))
}

/// A literal as a reader can see it.
fn shown(text: &str) -> String {
    let visible = |c: char| match c {
        ' ' => "␣".into(),
        c if is_unprintable(c) => c.escape_debug().to_string(),
        c => c.to_string(),
    };
    text.chars().map(visible).collect()
}

fn code(text: &str) -> String {
    format!("<code>{}</code>", escaped(text))
}

fn distinct(texts: impl IntoIterator<Item = String>) -> impl Iterator<Item = String> {
    let mut seen = HashSet::new();
    texts.into_iter().filter(move |text| seen.insert(text.clone()))
}

pub(crate) fn page(title: &str, file: &File, grammar: &Grammar) -> String {
    let passing = passing_rules(file);
    let recovery = &Recovery::new(file);
    let is_shown = |name: String| !passing.contains(&name) && !recovery.hides(&name);
    let rules = Vec::from_iter(file.rules.iter().filter(|rule| is_shown(name_of(&rule.name))));
    let names = HashSet::<String>::from_iter(file.rules.iter().map(|rule| name_of(&rule.name)));
    let users = users(&rules, recovery);
    let mut sections = String::new();
    for &rule in &rules {
        let name = name_of(&rule.name);
        let label = rule
            .label
            .as_ref()
            .map_or(String::new(), |label| format!(" <small>{}</small>", escaped(label)));
        let tracks = Tracks {
            rule,
            recovery,
            is_token: &|name| !names.contains(name),
            passes_on: &|name| passing.contains(name),
        };
        sections += &format!(
            "<section id=\"{}\">\n<h2>{name}{}{label}</h2>\n",
            anchor(&name),
            parameters(rule)
        );
        sections.extend([paragraphs(&rule.documentation()), tracks.draw()]);
        if let Some(users) = users.get(&name) {
            sections += &format!("<p class=\"used\">Used in {}</p>\n", users.join(", "));
        }
        sections += "</section>\n";
    }
    let contents = Vec::from_iter(rules.iter().map(|rule| link(&name_of(&rule.name)))).join("\n");
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>{title}</title>\n<style>\n{style}</style>\n<h1>The syntax of {title}</h1>\n\
         <nav>{contents}</nav>\n{ladders}{sections}{tokens}</html>\n",
        title = escaped(title),
        style = include_str!("page.css"),
        ladders = ladder::ladders(&Forms { grammar, recovery }),
        tokens = tokens(file),
    )
}

/// `Spanned`, and the rules that like it match nothing but their one parameter. A reader of the
/// language need not know of them.
fn passing_rules(file: &File) -> HashSet<String> {
    let mut passing = HashSet::new();
    let has_own_spanned = file.rules.iter().any(|rule| rule.name == "Spanned");
    passing.extend((!has_own_spanned).then(|| "Spanned".to_string()));
    for rule in &file.rules {
        let [parameter] = &rule.parameters[..] else { continue };
        let bodies = Vec::from_iter(rule.alternatives().map(|one| &one.symbols[..]));
        let [[only]] = bodies[..] else { continue };
        let inner = match &only.kind {
            SymbolKind::Applied(name, arguments) if passing.contains(&name.text) => {
                arguments.first()
            }
            _ => Some(only),
        };
        passing.extend(
            inner.filter(|inner| inner.is_name(&parameter.text)).map(|_| name_of(&rule.name)),
        );
    }
    passing
}

fn parameters(rule: &Rule) -> String {
    let names = Vec::from_iter(rule.parameters.iter().map(|parameter| parameter.text.as_str()));
    if names.is_empty() { String::new() } else { format!("&lt;{}&gt;", names.join(", ")) }
}

/// For each name, links to the other rules that use it.
fn users(rules: &[&Rule], recovery: &Recovery) -> HashMap<String, Vec<String>> {
    let mut users = HashMap::<String, Vec<String>>::new();
    for rule in rules {
        let own = name_of(&rule.name);
        let mut used = HashSet::<_>::from_iter(recovery.names_in(rule));
        used.remove(own.as_str());
        used.into_iter().for_each(|name| users.entry(name.into()).or_default().push(link(&own)));
    }
    users
}

/// A doc comment, of whose Markdown only paragraphs and `code` count.
fn paragraphs(text: &str) -> String {
    let paragraph = |text: &str| {
        let part = |(index, part): (usize, &str)| {
            if index % 2 == 1 { code(part) } else { escaped(part).into() }
        };
        format!("<p>{}</p>\n", String::from_iter(text.split('`').enumerate().map(part)))
    };
    text.split("\n\n").filter(|text| !text.trim().is_empty()).map(paragraph).collect()
}

fn tokens(file: &File) -> String {
    let mut rows = String::new();
    let mut row = |name: &str, label: &str, pattern: String| {
        rows +=
            &format!("<tr id=\"{}\"><th>{name}<td>{}<td>{pattern}\n", anchor(name), escaped(label));
    };
    for lexeme in &file.lexemes {
        let LexemeName::Token(name) = &lexeme.name else { continue };
        let pattern = match &lexeme.matcher {
            Matcher::Regex(regex) => {
                let unless = regex
                    .unless
                    .iter()
                    .map(|class| format!(" not before {}", code(&class.value())));
                code(&regex.text.value()) + &String::from_iter(unless)
            }
            Matcher::Nested([open, close]) => {
                format!(
                    "from {} to the {} that balances it",
                    code(&open.value()),
                    code(&close.value())
                )
            }
            Matcher::Layout(Layout::Newline) => "the end of a line".into(),
            Matcher::Layout(Layout::Indent) => "the start of an indented block".into(),
            Matcher::Layout(Layout::Dedent) => "the end of an indented block".into(),
            Matcher::None | Matcher::Outside(..) => String::new(),
        };
        row(&name_of(name), lexeme.label.as_deref().unwrap_or_default(), pattern);
    }
    for pattern in &file.patterns {
        row(
            &format!("(?&amp;{})", pattern.name.text),
            "a part of others",
            code(&pattern.regex.value()),
        );
    }
    if rows.is_empty() { rows } else { format!("<h2>Tokens</h2>\n<table>\n{rows}</table>\n") }
}
