//! Finds the children of a node that a binding names.
//!
//! A node holds only kinds. So its alternatives are a regular expression over the kinds of its
//! children, and a binding is a group of that.

use alloc::{vec, vec::Vec};
use rowan::ast::AstNode;
use rowan::{Language, SyntaxElement, SyntaxElementChildren, SyntaxNode};

/// One instruction of such an expression.
#[derive(Clone, Copy, Debug)]
pub enum Part {
    /// The next child has one of these raw kinds, which ascend. It belongs to these bindings.
    Child(&'static [u16], &'static [u16]),
    /// Go on with the next instruction, or else with the one at this index.
    Or(u32),
    /// Go on with the one at this index.
    Go(u32),
}

/// The alternatives of a node. All children have been matched after the last instruction.
#[derive(Clone, Copy, Debug)]
pub struct Pattern {
    /// The instructions.
    pub parts: &'static [Part],
    /// Children with a raw kind below this do not count.
    pub asides: u16,
}

/// The children of one binding.
#[derive(Clone, Debug)]
pub struct Bound<L: Language> {
    children: SyntaxElementChildren<L>,
    /// For each, how many children lie between it and the one before it.
    distances: vec::IntoIter<usize>,
}

impl<L: Language> Iterator for Bound<L> {
    type Item = SyntaxElement<L>;

    fn next(&mut self) -> Option<Self::Item> {
        self.children.nth(self.distances.next()?)
    }
}

impl Pattern {
    /// The children of `node` that belong to `binding`.
    pub fn bound<L: Language>(self, node: &SyntaxNode<L>, binding: u16) -> Bound<L> {
        let kinds = node.green().children().map(|child| child.kind().0).enumerate();
        let kinds = Vec::from_iter(kinds.filter(|child| child.1 >= self.asides));
        let mut indices = self.matched(&kinds, binding);
        for at in (1..indices.len()).rev() {
            indices[at] -= indices[at - 1] + 1;
        }
        Bound { children: node.children_with_tokens(), distances: indices.into_iter() }
    }

    /// The indices for `binding` in the first match of `children`, each an index and a raw kind. The
    /// search backs up, but never tries a choice twice at one child, so its time is linear.
    #[inline]
    fn matched(self, children: &[(usize, u16)], binding: u16) -> Vec<usize> {
        let mut tried = vec![0_u64; (self.parts.len() * (children.len() + 1)).div_ceil(64)];
        let mut found = Vec::new();
        // Each an instruction, a child, and how many have been found before it.
        let mut choices = vec![(0, 0, 0)];
        while let Some((mut at, mut child, kept)) = choices.pop() {
            found.truncate(kept);
            loop {
                at = match (self.parts.get(at), children.get(child)) {
                    (None, None) => return found,
                    (Some(&Part::Go(target)), _) => target as usize,
                    (Some(&Part::Or(other)), _) => {
                        let bit = child * self.parts.len() + at;
                        if tried[bit / 64] & 1 << (bit % 64) != 0 {
                            break;
                        }
                        tried[bit / 64] |= 1 << (bit % 64);
                        choices.push((other as usize, child, found.len()));
                        at + 1
                    }
                    (Some(Part::Child(kinds, bindings)), Some((index, kind)))
                        if kinds.binary_search(kind).is_ok() =>
                    {
                        found.extend(bindings.contains(&binding).then_some(index));
                        child += 1;
                        at + 1
                    }
                    _ => break,
                };
            }
        }
        Vec::new()
    }
}

/// `element` as a view.
pub fn view<N: AstNode>(element: SyntaxElement<N::Language>) -> Option<N> {
    N::cast(element.into_node()?)
}

/// A child that every alternative of its parent has.
#[track_caller]
pub fn required<T>(child: Option<T>) -> T {
    child.expect("the children of this node are those of no alternative, so no parser has made it")
}
