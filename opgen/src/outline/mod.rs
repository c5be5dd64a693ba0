//! A grammar's text with nothing left out and nothing refused, for the formatter and the editor.
//!
//! An outline keeps each word, comments too. The reader in `syntax` says what role it has, and
//! groups the words into nodes.

mod mend;
mod words;

use crate::pipeline;
use crate::syntax::{self, marks::Marks};
use itertools::Itertools;
use mend::Mended;
use proc_macro2::{TokenStream, TokenTree};
use std::cell::RefCell;
use std::ops::Range;
use words::Word;

pub(crate) use crate::syntax::marks::{Node, NodeKind, Role, Sort};
pub(crate) use words::Class;

pub(crate) struct Outline<'a> {
    pub text: &'a str,
    words: Vec<Word>,
    /// One for each word.
    pub roles: Vec<Role>,
    pub items: Vec<Node>,
    /// Whether the reader met no fault, once brackets and strings were closed.
    pub is_sound: bool,
}

impl<'a> Outline<'a> {
    pub fn new(text: &'a str) -> Self {
        let mended = mend::mend(text);
        // The thread also takes with it the copy of the text that spans point into.
        let marks = pipeline::on_own_thread(|| read(&mended));
        let Marks { roles, nodes, is_sound, .. } = marks.unwrap_or_else(|_| unread(&mended));
        let items = with_comments(nodes, 0..roles.len(), &roles);
        Self { text, words: mended.words, roles, items, is_sound }
    }

    /// The text of a word, which is empty after the last.
    pub fn word(&self, index: usize) -> &'a str {
        self.words.get(index).map_or("", |word| &self.text[word.span.clone()])
    }

    pub fn class(&self, index: usize) -> Option<Class> {
        self.words.get(index).map(|word| word.class)
    }

    pub fn span(&self, index: usize) -> Range<usize> {
        self.words[index].span.clone()
    }

    /// The bytes of some words, of which there is one at least.
    pub fn extent(&self, words: &Range<usize>) -> Range<usize> {
        self.words[words.start].span.start..self.words[words.end - 1].span.end
    }

    /// The white space before a word.
    pub fn space_before(&self, index: usize) -> &'a str {
        let start = index.checked_sub(1).map_or(0, |before| self.words[before].span.end);
        &self.text[start..self.words[index].span.start]
    }

    /// The words that begin before `offset`.
    pub fn words_before(&self, offset: usize) -> Range<usize> {
        0..self.words.partition_point(|word| word.span.start < offset)
    }

    /// The next word that is no comment.
    pub fn next(&self, index: usize) -> usize {
        (index + 1..).find(|&next| self.class(next) != Some(Class::Comment)).unwrap_or(index)
    }
}

fn unread(Mended { words, starts, .. }: &Mended) -> Marks {
    let role = |word: &Word| if word.class == Class::Comment { Role::Comment } else { Role::Plain };
    Marks {
        starts: starts.clone(),
        roles: words.iter().map(role).collect(),
        nodes: Vec::new(),
        is_sound: false,
    }
}

/// A text with a fault is read again in parts, each from a name in the first column to the next.
/// So an item that is unfinished takes nothing from the one below.
fn read(mended: &Mended) -> Marks {
    let tokens: TokenStream = mended.text.parse().unwrap_or_default();
    let marks = RefCell::new(Marks { is_sound: true, ..unread(mended) });
    syntax::mark(tokens.clone(), &marks);
    if !marks.borrow().is_sound {
        marks.replace(unread(mended));
        let mut part = 0;
        let part_of = |token: &TokenTree| {
            part += usize::from(
                matches!(token, TokenTree::Ident(name) if name.span().start().column == 0),
            );
            part
        };
        for (_, part) in &tokens.into_iter().chunk_by(part_of) {
            syntax::mark(part.collect(), &marks);
        }
    }
    marks.into_inner()
}

/// The entries of a block, where a `#[node(Name)]` right before an arm is a part of it.
fn with_node_names(entries: Vec<Node>, roles: &[Role]) -> Vec<Node> {
    let join = |before: Node, arm: Node| {
        let own = &roles[before.words.clone()];
        let joins = matches!((&before.kind, &arm.kind), (NodeKind::Attribute, NodeKind::Line))
            && before.words.end == arm.words.start
            && own.contains(&Role::Defines(Sort::Node))
            && !own.contains(&Role::Comment);
        let words = before.words.start..arm.words.end;
        if joins { Ok(Node { kind: NodeKind::Line, words }) } else { Err((before, arm)) }
    };
    entries.into_iter().coalesce(join).collect()
}

/// The `nodes` among `words`, and one for each comment between them.
fn with_comments(nodes: Vec<Node>, words: Range<usize>, roles: &[Role]) -> Vec<Node> {
    let comments = |gap: Range<usize>| {
        let comments = gap.filter(|&index| roles[index] == Role::Comment);
        comments.map(|index| Node { kind: NodeKind::Comment, words: index..index + 1 })
    };
    let mut all = Vec::new();
    let mut done = words.start;
    for mut node in nodes {
        if let NodeKind::Block(open, inner) = &mut node.kind {
            let entries = with_node_names(std::mem::take(inner), roles);
            *inner = with_comments(entries, *open..node.words.end, roles);
        }
        all.extend(comments(done..node.words.start));
        done = node.words.end;
        all.push(node);
    }
    all.extend(comments(done..words.end));
    all
}
