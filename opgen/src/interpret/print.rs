//! A tree in each format of `opgen parse`. One loop walks it, so its depth does not matter.

use super::tree::{Node, NodeKind, Tree};
use crate::diagnostic::one_line;
use crate::grammar::{Grammar, TerminalKind};
use crate::syntax::LevelKind;
use std::io::{self, Write};

/// Deeper nodes give their depth as a number, so that the output stays linear.
const DEEPEST_INDENT: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    Tree,
    /// The tree on one line.
    Inline,
    Parens,
    Rpn,
    Json,
}

pub(crate) struct Printer<'a> {
    pub grammar: &'a Grammar,
    pub tree: &'a Tree,
    pub text: &'a str,
    /// Turns an offset in `text` into one in the file.
    pub offset: &'a dyn Fn(usize) -> usize,
}

enum Piece {
    /// With its depth.
    Node(usize, usize),
    Fixed(&'static str),
    Text(String),
}

/// `nodes` at `depth`, with `separator` between them.
fn separated(
    nodes: &[usize],
    depth: usize,
    separator: &'static str,
) -> impl Iterator<Item = Piece> {
    nodes.iter().flat_map(move |&node| [Piece::Fixed(separator), Piece::Node(node, depth)]).skip(1)
}

impl Printer<'_> {
    /// Ends with no line break.
    pub fn print(&self, style: Style, out: &mut dyn Write) -> io::Result<()> {
        let mut work = vec![Piece::Node(self.tree.nodes.len() - 1, 0)];
        while let Some(piece) = work.pop() {
            match piece {
                Piece::Fixed(text) => out.write_all(text.as_bytes())?,
                Piece::Text(text) => out.write_all(text.as_bytes())?,
                Piece::Node(node, depth) => {
                    let pieces = match style {
                        Style::Tree => self.indented(node, depth),
                        Style::Inline => self.inline(node),
                        Style::Parens => self.parens(node, depth),
                        Style::Rpn => self.rpn(node),
                        Style::Json => self.json(node),
                    };
                    work.extend(pieces.into_iter().rev());
                }
            }
        }
        Ok(())
    }

    fn source(&self, node: usize) -> &str {
        match &self.tree.nodes[node] {
            Node { kind: NodeKind::Token(_, Some(spelling)), .. } => spelling,
            Node { span, .. } => &self.text[span.clone()],
        }
    }

    fn name(&self, node: usize) -> &str {
        match self.tree.nodes[node].kind {
            NodeKind::Token(terminal, _) => &self.grammar.terminals[terminal].name,
            NodeKind::Alternative(id, _) => {
                &self.grammar.rules[self.grammar.alternatives[id].rule].name
            }
        }
    }

    fn terminal(&self, node: usize) -> Option<&TerminalKind> {
        match self.tree.nodes[node].kind {
            NodeKind::Token(terminal, _) => Some(&self.grammar.terminals[terminal].kind),
            NodeKind::Alternative(..) => None,
        }
    }

    fn is_literal(&self, node: usize) -> bool {
        matches!(self.terminal(node), Some(TerminalKind::Literal(_)))
    }

    /// `Expr`, `NUM "1"` or `"+"`.
    fn label(&self, node: usize) -> String {
        match self.terminal(node) {
            Some(TerminalKind::Token) => format!("{} {:?}", self.name(node), self.source(node)),
            Some(TerminalKind::EndMark) | None => self.name(node).into(),
            Some(_) => format!("{:?}", self.source(node)),
        }
    }

    fn indented(&self, node: usize, depth: usize) -> Vec<Piece> {
        let indent = "  ".repeat(depth.min(DEEPEST_INDENT));
        let number = if depth > DEEPEST_INDENT { format!("[{depth}] ") } else { String::new() };
        let line =
            format!("{}{indent}{number}{}", if depth == 0 { "" } else { "\n" }, self.label(node));
        let children = self.tree.children(node).iter().map(|&child| Piece::Node(child, depth + 1));
        [Piece::Text(line)].into_iter().chain(children).collect()
    }

    fn inline(&self, node: usize) -> Vec<Piece> {
        let mut pieces = vec![Piece::Text(self.label(node))];
        if self.terminal(node).is_none() {
            pieces.push(Piece::Fixed("("));
            pieces.extend(separated(self.tree.children(node), 0, ", ").chain([Piece::Fixed(")")]));
        }
        pieces
    }

    /// The children that match some text, without parentheses that only group.
    fn parts(&self, node: usize) -> Vec<usize> {
        let solid = self
            .tree
            .children(node)
            .iter()
            .copied()
            .filter(|&child| self.tree.nodes[child].has_text);
        match *solid.collect::<Vec<_>>() {
            [open, inner, close] if self.name(open) == "\"(\"" && self.name(close) == "\")\"" => {
                vec![inner]
            }
            ref parts => parts.into(),
        }
    }

    /// `depth` is 1 for a part of a node in parentheses. A bare list is flattened into that node.
    fn parens(&self, node: usize, depth: usize) -> Vec<Piece> {
        match *self.parts(node) {
            [] => vec![Piece::Text(one_line(self.source(node)))],
            [only] => {
                vec![Piece::Node(only, depth * usize::from(self.tree.children(node).len() == 1))]
            }
            ref parts if depth == 1 && self.tree.nodes[node].is_list => {
                separated(parts, 1, " ").collect()
            }
            ref parts => [Piece::Fixed("(")]
                .into_iter()
                .chain(separated(parts, 1, " "))
                .chain([Piece::Fixed(")")])
                .collect(),
        }
    }

    fn rpn(&self, node: usize) -> Vec<Piece> {
        let mut parts = self.parts(node);
        if parts.len() < 2 {
            return self.parens(node, 0);
        }
        let (literals, operands): (Vec<usize>, Vec<usize>) =
            parts.iter().partition(|&&part| self.is_literal(part));
        if literals.is_empty() {
            self.move_operator_last(node, &mut parts);
            return separated(&parts, 0, " ").collect();
        }
        // The signs of one operator stay together: `a b c ?:`.
        let mut operator = String::new();
        for text in literals.iter().map(|&literal| one_line(self.source(literal))) {
            let apart = operator.ends_with(char::is_alphanumeric)
                || text.starts_with(char::is_alphanumeric);
            operator += if apart && !operator.is_empty() { " " } else { "" };
            operator += &text;
        }
        let space = (!operands.is_empty()).then_some(Piece::Fixed(" "));
        separated(&operands, 0, " ").chain(space).chain([Piece::Text(operator)]).collect()
    }

    /// With no literal, the operator may be a token or a rule: `Expr OP Expr`.
    fn move_operator_last(&self, node: usize, parts: &mut [usize]) {
        let NodeKind::Alternative(id, _) = self.tree.nodes[node].kind else { return };
        let level =
            self.grammar.alternatives[id].level.map(|level| self.grammar.levels[level].kind);
        let is_word = |part: usize| matches!(*self.tree.children(part), [] | [_]);
        match *parts {
            [_, middle, _] if is_word(middle) => parts.swap(1, 2),
            [_, _] if level == Some(LevelKind::Prefix) => parts.swap(0, 1),
            _ => {}
        }
    }

    fn json(&self, node: usize) -> Vec<Piece> {
        let string = serde_json::Value::from;
        let span = &self.tree.nodes[node].span;
        let name = string(self.name(node));
        let span = format!("[{},{}]", (self.offset)(span.start), (self.offset)(span.end));
        if let Node { kind: NodeKind::Token(_, spelling), span: bytes, .. } = &self.tree.nodes[node]
        {
            let text = string(&self.text[bytes.clone()]);
            let inserted = if spelling.is_some() { r#","inserted":true"# } else { "" };
            return vec![Piece::Text(format!(
                r#"{{"token":{name},"text":{text},"span":{span}{inserted}}}"#
            ))];
        }
        let open = Piece::Text(format!(r#"{{"rule":{name},"span":{span},"children":["#));
        [open]
            .into_iter()
            .chain(separated(self.tree.children(node), 0, ","))
            .chain([Piece::Fixed("]}")])
            .collect()
    }
}
