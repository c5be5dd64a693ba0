//! Lays out lists of nodes: the file, and what stands in braces.

use super::line::{INDENT, Line, WIDTH, width};
use crate::outline::{Node, NodeKind, Outline, Role};

pub(super) fn file(outline: &Outline) -> String {
    let mut writer = Writer { outline, out: String::new() };
    writer.list(&outline.items, 0);
    if !writer.out.is_empty() {
        writer.out.push('\n');
    }
    writer.out
}

struct Writer<'a> {
    outline: &'a Outline<'a>,
    out: String,
}

/// A block as it stands on one line.
struct Flat {
    head: String,
    body: String,
}

impl Writer<'_> {
    /// Entries in braces are indented and end in commas.
    fn list(&mut self, nodes: &[Node], indent: usize) {
        let flats = Vec::from_iter(nodes.iter().map(|node| self.flat(node, indent)));
        let heads = flats.iter().flatten().map(|flat| width(&flat.head));
        let column = heads.max().filter(|_| indent > 0).unwrap_or(0);
        for (index, (node, flat)) in nodes.iter().zip(flats).enumerate() {
            self.separate(index.checked_sub(1).map(|before| &nodes[before]), node, indent);
            let outline = self.outline;
            match (&node.kind, flat) {
                (_, Some(Flat { head, body })) => {
                    let padding = column.saturating_sub(width(&head));
                    let fits = indent + column + 1 + width(&body) <= WIDTH;
                    self.out +=
                        &format!("{head}{} {body}", " ".repeat(if fits { padding } else { 0 }));
                }
                (NodeKind::Comment | NodeKind::Attribute, _) => {
                    self.out += &outline.text[outline.extent(&node.words)];
                }
                (NodeKind::Line, _) => {
                    let end = if indent > 0 { "," } else { "" };
                    Line::new(outline, node.words.clone(), end).write(indent, &mut self.out);
                }
                (NodeKind::Block(open, inner), _) => {
                    Line::new(outline, node.words.start..open + 1, "").write(indent, &mut self.out);
                    self.list(inner, indent + INDENT);
                    self.out += &format!("\n{}}}", " ".repeat(indent));
                }
            }
        }
    }

    /// Goes on to where `node` begins. One blank line is kept where there were any.
    fn separate(&mut self, before: Option<&Node>, node: &Node, indent: usize) {
        let outline = self.outline;
        if self.out.is_empty() {
            return;
        }
        let gap = before.map_or(node.words.start, |before| before.words.end)..=node.words.start;
        let breaks = gap.map(|index| outline.space_before(index).matches('\n').count()).max();
        let shares_line = match (before.map(|before| &before.kind), &node.kind) {
            (_, NodeKind::Comment) => breaks == Some(0),
            (Some(NodeKind::Attribute), NodeKind::Block(..)) => self.out.ends_with("#[inline]"),
            _ => false,
        };
        if shares_line {
            self.out.push(' ');
        } else {
            self.out += if before.is_some() && breaks > Some(1) { "\n\n" } else { "\n" };
            self.out += &" ".repeat(indent);
        }
    }

    /// A level stands on one line if it fits. So does a rule with one arm, or with no actions.
    fn flat(&self, node: &Node, indent: usize) -> Option<Flat> {
        let outline = self.outline;
        let NodeKind::Block(open, inner) = &node.kind else { return None };
        let has_code = outline.roles[node.words.clone()].contains(&Role::Code);
        if indent == 0 && inner.len() > 1 && has_code {
            return None;
        }
        let arm = |arm: &Node| match arm.kind {
            NodeKind::Line => Line::new(outline, arm.words.clone(), "").flat(),
            _ => None,
        };
        let arms = inner.iter().map(arm).collect::<Option<Vec<String>>>()?;
        let head = Line::new(outline, node.words.start..*open, "").flat()?;
        let body = if arms.is_empty() { "{}".into() } else { format!("{{ {} }}", arms.join(", ")) };
        let is_inline = node.words.start.checked_sub(2).is_some_and(|before| {
            outline.word(before) == "inline" && outline.roles[before] == Role::Attribute
        });
        let start = indent + if is_inline { "#[inline] ".len() } else { 0 };
        (start + width(&head) + 1 + width(&body) <= WIDTH).then_some(Flat { head, body })
    }
}
