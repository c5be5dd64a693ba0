//! The tree of a pattern, with those of the named patterns in it.
//!
//! regex-syntax does not know `(?&NAME)`. It is given `(_&NAME)`, a plain group of the same length,
//! so it tells which of these are in a class or a comment, and all offsets hold. Each pattern is
//! parsed by itself: white space and comments end with it, while other flags reach into its parts.

use crate::grammar::{Grammar, Regex};
use crate::vecs::vec_of;
use regex_syntax::ast::{self, Ast, ErrorKind, Flag, Flags, FlagsItem, FlagsItemKind, GroupKind};
use std::collections::HashMap;
use std::ops::Range;

/// How deeply regex-syntax lets one pattern nest. That holds with its parts too.
const NESTING: u32 = 250;

/// Each `pattern` by its name.
pub(crate) type ByName<'a> = HashMap<&'a str, &'a Regex>;

/// Why a pattern has no tree, and the offset in its text where that shows.
type Malformed = (ErrorKind, usize);

/// Each `(?&NAME)` in a pattern, with its name. In a malformed one, that is all that looks like one.
pub(crate) fn references(pattern: &str) -> Vec<(Range<usize>, &str)> {
    let reference = |(at, opening): (usize, &str)| {
        let rest = &pattern[at + opening.len()..];
        let end = rest.find(['(', ')']).filter(|&end| rest[end..].starts_with(')'))?;
        Some((at..at + end + "(?&)".len(), &rest[..end]))
    };
    let mut found = vec_of(pattern.match_indices("(?&").filter_map(reference));
    if !found.is_empty()
        && let Ok(mut tree) = parse(pattern, found.iter().map(|(range, _)| range.start))
    {
        let mut groups = Vec::new();
        group_offsets(&mut tree, &mut groups);
        found.retain(|(range, _)| groups.binary_search(&range.start).is_ok());
    }
    found
}

/// The tree of `pattern`, with a plain group for the reference at each of these offsets.
fn parse(pattern: &str, references: impl Iterator<Item = usize>) -> Result<Ast, Malformed> {
    let mut text = pattern.to_string();
    references.for_each(|at| text.replace_range(at..at + "(?".len(), "(_"));
    let tree = ast::parse::ParserBuilder::new().nest_limit(NESTING).build().parse(&text);
    tree.map_err(|error| (error.kind().clone(), error.span().start.offset))
}

fn children(tree: &mut Ast) -> &mut [Ast] {
    match tree {
        Ast::Repetition(repetition) => std::slice::from_mut(&mut repetition.ast),
        Ast::Group(group) => std::slice::from_mut(&mut group.ast),
        Ast::Alternation(alternation) => &mut alternation.asts,
        Ast::Concat(concat) => &mut concat.asts,
        _ => &mut [],
    }
}

fn group_offsets(tree: &mut Ast, offsets: &mut Vec<usize>) {
    if let Ast::Group(group) = tree {
        offsets.push(group.span.start.offset);
    }
    children(tree).iter_mut().for_each(|child| group_offsets(child, offsets));
}

impl Grammar {
    pub fn patterns_by_name(&self) -> ByName<'_> {
        self.named_patterns.iter().map(|(name, regex)| (name.as_str(), regex)).collect()
    }
}

impl Regex {
    /// The tree of its own text, in which a plain group stands for each named pattern.
    pub fn own_tree(&self) -> Result<Ast, Malformed> {
        parse(&self.text, references(&self.text).iter().map(|(range, _)| range.start))
    }

    /// The tree with those of the `named` patterns in it. Their spans are in their own texts.
    pub fn tree(&self, named: &ByName) -> Result<Ast, Malformed> {
        self.tree_at(0, named)
    }

    fn tree_at(&self, depth: u32, named: &ByName) -> Result<Ast, Malformed> {
        let parts = self.parts(named);
        let mut tree = parse(&self.text, parts.keys().copied())?;
        graft(&mut tree, depth, &parts, named)?;
        Ok(tree)
    }

    /// The named patterns in it, by the offsets of their references.
    fn parts<'a>(&self, named: &ByName<'a>) -> HashMap<usize, &'a Regex> {
        references(&self.text).into_iter().map(|(range, name)| (range.start, named[name])).collect()
    }

    /// Whether its text, or that of a named pattern in it, passes `test`.
    #[cfg(feature = "cli")]
    pub fn any_text(&self, named: &ByName, test: fn(&str) -> bool) -> bool {
        test(&self.text) || self.parts(named).values().any(|part| part.any_text(named, test))
    }
}

/// Puts the trees of the `parts` into the groups that stand for them.
fn graft(
    tree: &mut Ast,
    depth: u32,
    parts: &HashMap<usize, &Regex>,
    named: &ByName,
) -> Result<(), Malformed> {
    let at = tree.span().start.offset;
    if depth > NESTING {
        return Err((ErrorKind::NestLimitExceeded(NESTING), at));
    }
    let (Ast::Group(group), Some(part)) = (&mut *tree, parts.get(&at)) else {
        return children(tree).iter_mut().try_for_each(|one| graft(one, depth + 1, parts, named));
    };
    let span = group.span;
    let any_case = FlagsItem { span, kind: FlagsItemKind::Flag(Flag::CaseInsensitive) };
    let items = vec_of(part.any_case.then_some(any_case));
    group.kind = GroupKind::NonCapturing(Flags { span, items });
    *group.ast = part.tree_at(depth + 1, named).map_err(|(kind, _)| (kind, at))?;
    Ok(())
}
