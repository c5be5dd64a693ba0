//! What a hover shows: the facts that a check finds, and the text that they go with.

use super::names::{Name, Space};
use crate::analysis::sets::Side;
use crate::diagnostic::{listing, one_line};
use crate::grammar::{Grammar, TerminalKind};
use crate::ids::{IdSet, LevelId, RuleId, TerminalId};
use crate::outline::{NodeKind, Outline, Role};
use crate::pipeline::Understood;
use crate::sample::Lengths;
use std::collections::{BTreeSet, HashMap};

/// A longer example or set is cut.
const MOST_TERMINALS: usize = 40;

/// Paragraphs.
#[derive(Default)]
pub(super) struct Facts {
    /// By the name of a rule or token, or the spelling of a literal.
    symbols: HashMap<String, Vec<String>>,
    levels: HashMap<String, String>,
    nodes: HashMap<String, Vec<String>>,
}

/// What a hover is written in.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Markup {
    #[default]
    Plain,
    Markdown,
}

impl Markup {
    /// Any text as code within a line.
    fn code(self, text: &str) -> String {
        let text = one_line(text);
        match self {
            Self::Plain => text,
            Self::Markdown if text.contains('`') => format!("``` {text} ```"),
            Self::Markdown => format!("`{text}`"),
        }
    }

    /// A part of a grammar as a paragraph.
    pub fn block(self, text: &str) -> String {
        if self == Self::Markdown { format!("```opg\n{text}\n```") } else { text.into() }
    }

    /// Its name in the protocol.
    pub fn kind(self) -> &'static str {
        if self == Self::Markdown { "markdown" } else { "plaintext" }
    }
}

fn cut<'a>(words: impl Iterator<Item = &'a str>, space: &str, markup: Markup) -> String {
    let mut words = Vec::from_iter(words.take(MOST_TERMINALS + 1));
    if words.len() > MOST_TERMINALS {
        words[MOST_TERMINALS] = "…";
    }
    if words.is_empty() { "none".into() } else { markup.code(&words.join(space)) }
}

/// "level 2 of 5, from the loosest: `left sum`, groups to the left"
fn level_text(grammar: &Grammar, id: LevelId, markup: Markup) -> String {
    let level = &grammar.levels[id];
    let number = 1 + grammar.levels.iter().filter(|other| other.tighter.contains(id)).count();
    let count = number + level.tighter.iter().count();
    let name = level.name.as_ref().map_or(String::new(), |name| format!(" {name}"));
    let strict = if level.is_strict { "strict " } else { "" };
    let mut text = format!(
        "level {number} of {count}, from the loosest: {}, {}",
        markup.code(&format!("{strict}{}{name}", level.kind.keyword())),
        level.meaning()
    );
    let apart = level.apart.iter().filter_map(|&other| grammar.levels[other].name.as_ref());
    let apart = Vec::from_iter(apart.map(|name| markup.code(name)));
    if !apart.is_empty() {
        text += &format!("; needs parentheses beside {}", listing(&apart, "and"));
    }
    text
}

impl Facts {
    pub fn new(understood: &Understood, markup: Markup) -> Self {
        let grammar = &understood.grammar;
        let mut facts = Self::default();
        facts.add_rules(understood, markup);
        facts.add_operators(grammar, markup);
        facts.add_nodes(grammar, markup);
        for (id, level) in grammar.levels.entries() {
            facts
                .levels
                .extend(level.name.clone().map(|name| (name, level_text(grammar, id, markup))));
        }
        facts
    }

    fn add_rules(
        &mut self,
        Understood { file, grammar, sets, lexer }: &Understood,
        markup: Markup,
    ) {
        let [left, right] =
            [Side::Left, Side::Right].map(|side| sets.edge_terminals(grammar, side));
        let set = |set: &IdSet<TerminalId>| {
            cut(set.iter().map(|id| grammar.terminals[id].name.as_str()), " ", markup)
        };
        let lengths =
            Lengths::new(grammar, |id| grammar.terminals[id].kind != TerminalKind::Recovery);
        let samples = lexer.as_ref().map(|lexer| lexer.samples(grammar));
        // One with several terminals says more of its rule than a lone token does.
        let example = |rule: RuleId| {
            let (samples, space) = samples.as_ref()?;
            let sentences = grammar.productions_of(rule).filter_map(|(id, _)| lengths.shortest(id));
            let best = sentences.min_by_key(|terminals| terminals.len().abs_diff(3))?;
            let words = best.chunk_by(|_, &next| grammar.terminals[next].is_immediate);
            let word = |ids: &[TerminalId]| ids.iter().map(|&id| samples[id].as_str()).collect();
            let words: Vec<String> = words.map(word).collect();
            Some(format!("Example: {}", cut(words.iter().map(String::as_str), space, markup)))
        };
        for (id, rule) in grammar.rules.entries() {
            let Some(written) = rule.written.map(|index| &file.rules[index]) else { continue };
            self.symbols.entry(crate::syntax::name_of(&written.name)).or_insert_with(|| {
                let mut facts =
                    Vec::from_iter(Some(written.documentation()).filter(|text| !text.is_empty()));
                facts.extend(rule.used_at.map(|_| format!("As {}:", markup.code(&rule.name))));
                facts.extend([
                    format!("LTCD: {}", set(&left[id])),
                    format!("RTCD: {}", set(&right[id])),
                ]);
                facts.extend(example(id));
                facts
            });
        }
    }

    fn add_operators(&mut self, grammar: &Grammar, markup: Markup) {
        let mut seen = BTreeSet::new();
        for shape in grammar.whole_shapes() {
            let Some(level) = shape.level else { continue };
            let rule = grammar.rules[grammar.base(shape.rule)].name.as_str();
            for terminal in shape.parts.iter().filter_map(|part| part.terminal()) {
                if seen.insert((terminal, level)) {
                    let fact =
                        format!("In {}: {}", markup.code(rule), level_text(grammar, level, markup));
                    self.symbols
                        .entry(grammar.terminals[terminal].name.clone())
                        .or_default()
                        .push(fact);
                }
            }
        }
    }

    fn add_nodes(&mut self, grammar: &Grammar, markup: Markup) {
        for node in grammar.tree.iter().flat_map(|tree| tree.nodes.iter()) {
            let rules = node.alternatives.iter().map(|&id| grammar.alternatives[id].rule);
            let rules = rules.map(|rule| markup.code(&grammar.rules[grammar.base(rule)].name));
            let methods = Vec::from_iter(node.bindings.iter().map(|name| format!("{name}()")));
            let facts = vec![
                format!(
                    "A node of {}",
                    listing(&Vec::from_iter(BTreeSet::from_iter(rules)), "and")
                ),
                format!("Methods: {}", cut(methods.iter().map(String::as_str), " ", markup)),
            ];
            self.nodes.insert(node.name.clone(), facts);
        }
    }

    pub fn of_name(&self, name: &Name) -> Vec<String> {
        match name.space {
            Space::Symbols => self.symbols.get(&name.text).cloned().unwrap_or_default(),
            Space::Levels => self.levels.get(&name.text).cloned().into_iter().collect(),
            Space::Nodes => self.nodes.get(&name.text).cloned().unwrap_or_default(),
            Space::Patterns | Space::Parameters(_) => Vec::new(),
        }
    }

    /// `word` is a literal as it is written.
    pub fn of_literal(&self, word: &str) -> Vec<String> {
        self.symbols.get(word.trim_end_matches('i')).cloned().unwrap_or_default()
    }
}

/// The definition that `name` is in, up to its body or action: `pub Expr: f64`.
pub(super) fn heading(outline: &Outline, name: &Name) -> String {
    if name.space == Space::Nodes {
        return format!("#[node({})]", name.text);
    }
    let own = outline.words_before(name.span.end).end - 1;
    let item = outline.items.iter().find(|item| item.words.contains(&own));
    let inner = item.and_then(|item| match &item.kind {
        NodeKind::Block(_, inner) => inner.iter().find(|node| node.words.contains(&own)),
        _ => None,
    });
    let words = inner.or(item).map_or(own..own + 1, |node| node.words.clone());
    let ends = |&index: &usize| {
        outline.roles[index] == Role::Plain && matches!(outline.word(index), "{" | "=>" | ";")
    };
    let end = (own + 1..words.end).find(ends).unwrap_or(words.end);
    outline.text[outline.extent(&(words.start..end))].trim_end_matches('=').trim_end().into()
}
