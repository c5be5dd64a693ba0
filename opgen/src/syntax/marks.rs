//! What the reader tells an editor: the role of each word of a text, and the nodes that they form.

use crate::diagnostic::Loc;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// A sign of the grammar's own syntax, a readable name, or what could not be read.
    Plain,
    Comment,
    Attribute,
    Keyword,
    Defines(Sort),
    /// A rule, token or parameter where it is used.
    Symbol,
    /// The level after `@`.
    Floor,
    Literal,
    Regex,
    /// The file of an `include`.
    Path,
    Binding,
    Type,
    /// An action, or other Rust that is no type.
    Code,
}

impl Role {
    pub fn is_in_attribute(self) -> bool {
        matches!(self, Self::Attribute | Self::Defines(Sort::Node))
    }
}

/// What a name can stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sort {
    Rule,
    Token,
    Pattern,
    Level,
    Parameter,
    /// The name in `#[node(Name)]`.
    Node,
}

pub(crate) struct Node {
    pub kind: NodeKind,
    /// Its words, without a comma after it.
    pub words: Range<usize>,
}

pub(crate) enum NodeKind {
    Comment,
    Attribute,
    /// A declaration, an arm with its `#[node(Name)]`, or an entry of `extern`.
    Line,
    /// A rule, a level or `extern`, with the index of its opening brace.
    Block(usize, Vec<Node>),
}

pub(crate) struct Marks {
    /// The offset of each word in the text that the tokens were made of.
    pub starts: Vec<usize>,
    /// One for each word.
    pub roles: Vec<Role>,
    pub nodes: Vec<Node>,
    /// Whether the reader has met no fault.
    pub is_sound: bool,
}

impl Marks {
    fn words(&self, loc: Loc) -> Range<usize> {
        let before = |offset| self.starts.partition_point(|&start| start < offset);
        let bytes = loc.bytes();
        before(bytes.start)..before(bytes.end)
    }

    pub(super) fn assign(&mut self, loc: Loc, role: Role) {
        let words = self.words(loc);
        if role == Role::Attribute {
            self.nodes.push(Node { kind: NodeKind::Attribute, words: words.clone() });
        }
        let roles = self.roles[words].iter_mut();
        roles.filter(|old| **old != Role::Comment).for_each(|old| *old = role);
    }

    /// Makes a block of the nodes within the braces at `loc`.
    pub(super) fn block(&mut self, loc: Loc) {
        let words = self.words(loc);
        let outside = self.nodes.partition_point(|node| node.words.start < words.start);
        let inner = self.nodes.split_off(outside);
        self.nodes.push(Node { kind: NodeKind::Block(words.start, inner), words });
    }

    /// Makes a node of what follows the attributes at `loc`: the head of its block, or a line.
    pub(super) fn node(&mut self, loc: Loc) {
        let mut words = self.words(loc);
        let is_own = |&index: &usize| {
            !self.roles[index].is_in_attribute() && self.roles[index] != Role::Comment
        };
        let Some(start) = words.find(is_own) else { return };
        match self.nodes.last_mut() {
            Some(block) if block.words.start >= start => block.words.start = start,
            _ => self.nodes.push(Node { kind: NodeKind::Line, words: start..words.end }),
        }
    }
}
