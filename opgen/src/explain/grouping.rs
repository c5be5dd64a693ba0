//! Shows two readings of an example, with brackets only where they differ.

use super::derivation::Tree;
use crate::diagnostic::one_line;
use crate::grammar::{Grammar, Origin};
use crate::ids::{Id, IdVec, ProductionId, TerminalId};
use crate::lexer::Lexer;
use crate::vecs::{IntoVec, MapBoth, PushAll, vec_of};
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

/// A grouping is cut to so many columns, which with its margin fit a terminal of 100.
const WIDEST: usize = 80;

/// A tree as its tokens, and the stretch of them that each node covers.
#[derive(Clone)]
pub(super) struct Flat {
    pub tokens: Vec<TerminalId>,
    /// Outer ones first.
    nodes: Vec<Node>,
    /// How many tokens the parser has read at the conflict.
    pub mark: Option<usize>,
}

#[derive(Clone)]
struct Node {
    tokens: Range<usize>,
    production: ProductionId,
    rule: String,
    is_list: bool,
}

impl Flat {
    pub fn new(grammar: &Grammar, tree: &Tree) -> Self {
        let mut flat = Self { tokens: Vec::new(), nodes: Vec::new(), mark: None };
        flat.add(grammar, tree);
        flat
    }

    fn add(&mut self, grammar: &Grammar, tree: &Tree) {
        let here = self.tokens.len();
        match *tree {
            Tree::Leaf(terminal) => {
                self.tokens.push_all((terminal < grammar.end()).then_some(terminal))
            }
            Tree::Mark => self.mark = Some(here),
            Tree::Node(production, ref children) => {
                let index = self.nodes.len();
                let origin = grammar.origin(production);
                let is_written = matches!(origin, Origin::Alternative(_) | Origin::List(_))
                    && !grammar.is_in_suffix(production);
                self.nodes.push_all(is_written.then(|| Node {
                    tokens: here..here,
                    production,
                    rule: grammar.rules[grammar.productions[production].rule].name.clone(),
                    is_list: matches!(origin, Origin::List(_)),
                }));
                children.iter().for_each(|child| self.add(grammar, child));
                if is_written {
                    self.nodes[index].tokens.end = self.tokens.len();
                }
            }
        }
    }

    /// How unlike `other` it is. The two may be of different grammars.
    pub fn distance(&self, other: &Self) -> usize {
        let lacking = |a: &Self, b: &Self| {
            let cost = |node: &Node| {
                let mut alike =
                    b.nodes.iter().filter(|theirs| theirs.tokens == node.tokens).peekable();
                2 * usize::from(alike.peek().is_none())
                    + usize::from(alike.all(|theirs| theirs.rule != node.rule))
            };
            a.nodes.iter().map(cost).sum::<usize>()
        };
        lacking(self, other) + lacking(other, self)
    }
}

/// How much a grouping tells of the rules.
#[derive(Clone, Copy, PartialEq)]
enum Detail {
    Parentheses,
    Rules,
    Alternatives,
}

pub(super) struct Printer<'a> {
    pub grammar: &'a Grammar,
    pub samples: IdVec<TerminalId, String>,
    pub space: String,
}

/// A token, with the brackets and the mark that touch it.
#[derive(Default)]
struct Word {
    before: String,
    text: String,
    after: String,
}

impl<'a> Printer<'a> {
    /// With no lexer, terminals are shown by their names.
    pub fn new(grammar: &'a Grammar, lexer: Option<&Lexer>) -> Self {
        let by_name = || (grammar.terminals.map(|terminal| terminal.name.clone()), " ".into());
        let (samples, space) = lexer.map_or_else(by_name, |lexer| lexer.samples(grammar));
        Self { grammar, samples, space }
    }

    pub fn text(&self, tokens: &[TerminalId]) -> String {
        self.grammar.spaced(tokens.iter().map(|&token| (token, &self.samples[token])), &self.space)
    }

    /// Both readings, with as little detail as shows what sets them apart.
    pub fn groupings(&self, [first, second]: [&Flat; 2], same_text: bool) -> Vec<String> {
        let show = |detail| {
            [[first, second], [second, first]].map_both(|[own, other]| {
                let nodes = if same_text {
                    differing(own, other, detail)
                } else {
                    at_mark(own, other, detail)
                };
                self.show(own, &nodes, detail, !same_text)
            })
        };
        let details = [Detail::Parentheses, Detail::Rules, Detail::Alternatives];
        let mut shown = details.into_iter().skip(usize::from(!same_text)).map(show);
        shown.find(|[a, b]| a != b).unwrap_or_else(|| show(Detail::Rules)).into()
    }

    fn show(&self, flat: &Flat, nodes: &[&Node], detail: Detail, with_mark: bool) -> String {
        let word =
            |&token: &TerminalId| Word { text: one_line(&self.samples[token]), ..Word::default() };
        let mut words = vec_of(flat.tokens.iter().map(word));
        for node in nodes.iter().filter(|node| !node.tokens.is_empty()) {
            words[node.tokens.start].before += &match detail {
                Detail::Parentheses => "(".into(),
                Detail::Rules => format!("{}[", node.rule),
                Detail::Alternatives => format!("{}#{}[", node.rule, self.number(node.production)),
            };
            words[node.tokens.end - 1].after +=
                if detail == Detail::Parentheses { ")" } else { "]" };
        }
        if let Some(mark) = flat.mark.filter(|_| with_mark) {
            words.insert(mark, Word { before: "•".into(), ..Word::default() });
        }
        let radii = (0..=words.len().min(WIDEST / 2)).rev();
        let mut texts = radii.map(|radius| clipped(&words, radius));
        texts.find(|text| text.width() <= WIDEST).unwrap_or_else(|| clipped(&words, 0))
    }

    /// The position of a production among those of its rule, from 1.
    fn number(&self, production: ProductionId) -> usize {
        let grammar = self.grammar;
        let rule = grammar.base(grammar.productions[production].rule);
        1 + grammar
            .productions
            .iter()
            .take(production.index())
            .filter(|other| grammar.base(other.rule) == rule)
            .count()
    }
}

/// The words within `radius` of a bracket or the mark, with `…` for the others.
fn clipped(words: &[Word], radius: usize) -> String {
    let is_anchor = |word: &Word| !word.before.is_empty() || !word.after.is_empty();
    let shown = words.iter().enumerate().map(|(at, Word { before, text, after })| {
        let near = &words[at.saturating_sub(radius)..words.len().min(at + radius + 1)];
        if radius >= words.len() || near.iter().any(is_anchor) {
            format!("{before}{text}{after}")
        } else {
            "…".into()
        }
    });
    let mut shown = vec_of(shown);
    shown.dedup_by(|a, b| a == "…" && b == "…");
    shown.join(" ")
}

fn is_shown(node: &Node, detail: Detail) -> bool {
    match detail {
        Detail::Parentheses => !node.is_list && node.tokens.len() > 1,
        Detail::Rules => !node.is_list,
        Detail::Alternatives => true,
    }
}

fn is_alike(a: &Node, b: &Node, detail: Detail) -> bool {
    match detail {
        Detail::Parentheses => is_shown(b, detail),
        Detail::Rules => a.rule == b.rule,
        Detail::Alternatives => a.production == b.production,
    }
}

/// The nodes that `other`, a reading of the same tokens, does not have. Parentheses also go around
/// the smallest node that holds them all.
fn differing<'a>(own: &'a Flat, other: &'a Flat, detail: Detail) -> Vec<&'a Node> {
    let lacking = |a: &'a Flat, b: &'a Flat| {
        let is_shared = move |node: &Node| {
            b.nodes
                .iter()
                .any(|theirs| theirs.tokens == node.tokens && is_alike(node, theirs, detail))
        };
        a.nodes.iter().filter(move |node| is_shown(node, detail) && !is_shared(node))
    };
    let mut nodes = vec_of(lacking(own, other));
    if detail == Detail::Parentheses {
        let all = vec_of(lacking(own, other).chain(lacking(other, own)).map(|node| &node.tokens));
        let holds_all = |node: &&Node| {
            let holds = |inner: &&Range<usize>| {
                node.tokens.start <= inner.start
                    && inner.end <= node.tokens.end
                    && node.tokens != **inner
            };
            is_shown(node, detail) && all.iter().all(holds)
        };
        nodes.splice(..0, own.nodes.iter().rfind(holds_all));
    }
    without_chains(nodes, detail)
}

/// The innermost node that goes on past the mark, and those that end at it but do not in `other`.
fn at_mark<'a>(own: &'a Flat, other: &Flat, detail: Detail) -> Vec<&'a Node> {
    let mark = own.mark.unwrap_or(0);
    let is_shared = |node: &Node| {
        let mut ending = other.nodes.iter().filter(|theirs| Some(theirs.tokens.end) == other.mark);
        ending.any(|theirs| {
            theirs.tokens.len() == node.tokens.len() && is_alike(node, theirs, detail)
        })
    };
    let shown = own.nodes.iter().filter(|node| is_shown(node, detail));
    let around = shown.clone().rfind(|node| node.tokens.start < mark && mark < node.tokens.end);
    let ending = shown.filter(|node| node.tokens.end == mark && !is_shared(node));
    without_chains(around.into_iter().chain(ending).into_vec(), detail)
}

/// Of nodes over the same tokens, keeps the outermost, and with names the innermost too.
fn without_chains(nodes: Vec<&Node>, detail: Detail) -> Vec<&Node> {
    let chains = nodes.chunk_by(|a, b| a.tokens == b.tokens);
    let ends = chains.flat_map(|chain| match *chain {
        [first, .., last] if detail != Detail::Parentheses => vec![first, last],
        _ => vec![chain[0]],
    });
    ends.into_vec()
}
