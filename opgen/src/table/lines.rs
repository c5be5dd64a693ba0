//! What each terminal means to the lines of a grammar with `indentation`.
//!
//! Line breaks do not count within `()`, `[]` and `{}`. Nor do they within another pair of
//! [brackets](super::brackets), unless the grammar has lines there, as between `do` and `end`.

use super::brackets::{USUAL, joining_brackets};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Soft, Symbol};
use crate::ids::{Id, IdSet, IdVec, RuleId, TerminalId};
use crate::vecs::{IntoVec, PushAll, sorted_set};
use opgen_terms::{Indentation, LinePart, Role};

/// What the runtime is told, if the grammar has `indentation`.
pub(crate) struct Lines {
    /// Without its lists.
    terminals: Indentation<'static>,
    immediate: Vec<u16>,
    parts: Vec<LinePart>,
}

impl Lines {
    pub fn new(grammar: &Grammar) -> Option<Self> {
        let own = grammar.indentation?;
        let terminals = Indentation {
            newline: own.newline.index(),
            indent: own.indent.index(),
            dedent: own.dedent.index(),
            end: grammar.end().index(),
            is_soft: grammar.terminals[own.newline].soft.is_some(),
            immediate: &[],
            parts: &[],
        };
        let brackets = joining_brackets(grammar);
        let around_lines = pairs_around_lines(grammar, &brackets);
        let joins = |pair: u8| usize::from(pair) < USUAL.len() || !around_lines.contains(&pair);
        let mut used = IdSet::new(grammar.terminals.len());
        let symbols = grammar.live_productions().flat_map(|(_, production)| &production.symbols);
        symbols.filter_map(|symbol| symbol.terminal()).for_each(|id| _ = used.insert(id));
        let part = |id: TerminalId| match brackets[id] {
            _ if grammar.is_layout(id) => LinePart::Plain,
            Some(Role::Open(pair)) if joins(pair) => LinePart::Opener,
            Some(Role::Close(pair)) if joins(pair) => LinePart::Closer,
            _ if grammar.terminals[id].soft == Some(Soft::Skipped) && !used.contains(id) => {
                LinePart::Comment
            }
            _ => LinePart::Plain,
        };
        let immediate = grammar.terminals.entries().filter(|(_, own)| own.is_immediate);
        let immediate = immediate.map(|(id, _)| id.index() as u16).into_vec();
        Some(Self { terminals, immediate, parts: grammar.terminals.ids().map(part).into_vec() })
    }

    pub fn indentation(&self) -> Indentation<'_> {
        Indentation { immediate: &self.immediate, parts: &self.parts, ..self.terminals }
    }
}

/// Warnings for the alternatives that need a token of layout within `()`, `[]` or `{}`.
pub(crate) fn lines_in_brackets(grammar: &Grammar) -> Vec<Diagnostic> {
    let Some(indentation) = grammar.indentation else { return Vec::new() };
    let (brackets, within_a_line) = (joining_brackets(grammar), grammar.rules_within_a_line());
    let with_lines = rules_with_lines(grammar);
    let needs_lines = |symbol| match symbol {
        Symbol::Terminal(id) => grammar.is_layout(id),
        Symbol::Rule(id) => with_lines.contains(grammar.base(id)) && !within_a_line.contains(id),
    };
    let is_usual = |pair: u8| usize::from(pair) < USUAL.len();
    let dead = grammar.live_productions().filter_map(|(id, production)| {
        let mut open = Vec::new();
        for &symbol in &production.symbols {
            match symbol.terminal().and_then(|terminal| brackets[terminal]) {
                Some(Role::Open(pair)) if is_usual(pair) => open.push(pair),
                Some(Role::Close(pair)) if is_usual(pair) => _ = open.pop(),
                _ if needs_lines(symbol) && !open.is_empty() => {
                    return Some((grammar.origin(id), open[0]));
                }
                _ => {}
            }
        }
        None
    });
    let warning = |(origin, pair)| {
        let [opener, closer] = USUAL[usize::from(pair)];
        let message =
            format!("this alternative, or one form of it, needs lines within `{opener}{closer}`");
        Diagnostic::warning("dead-alternative", grammar.origin_loc(origin), message)
            .label(indentation.loc, "but `indentation` does not count line breaks there")
            .help("within brackets, separate the items by a sign such as `;`")
    };
    sorted_set(dead).into_iter().map(warning).into_vec()
}

/// The pairs of brackets that a token of layout can stand between.
fn pairs_around_lines(grammar: &Grammar, brackets: &IdVec<TerminalId, Option<Role>>) -> Vec<u8> {
    let with_lines = rules_with_lines(grammar);
    let mut pairs = Vec::new();
    for shape in grammar.whole_shapes() {
        let mut open = Vec::new();
        for &part in &shape.parts {
            match part {
                Symbol::Rule(rule) if with_lines.contains(rule) => pairs.extend(&open),
                Symbol::Rule(_) => {}
                Symbol::Terminal(id) if grammar.is_layout(id) => pairs.extend(&open),
                Symbol::Terminal(id) => match brackets[id] {
                    Some(Role::Open(pair)) => open.push(pair),
                    Some(Role::Close(_)) => _ = open.pop(),
                    _ => {}
                },
            }
        }
    }
    sorted_set(pairs)
}

fn rules_with_lines(grammar: &Grammar) -> IdSet<RuleId> {
    let mut users = grammar.rules.map(|_| Vec::new());
    let mut direct = Vec::new();
    for shape in grammar.shapes.iter() {
        for &part in &shape.parts {
            match part {
                Symbol::Rule(rule) => users[rule].push(shape.rule),
                Symbol::Terminal(id) => {
                    direct.push_all(grammar.is_layout(id).then_some(shape.rule))
                }
            }
        }
    }
    IdSet::reachable(grammar.rules.len(), direct, |rule| users[rule].clone())
}
