//! The value of every rule.

/// A summary of a syntax tree. It has the size of a typical node, 32 bytes, but allocates nothing,
/// so that the time is the parser's.
#[derive(Debug, PartialEq)]
pub struct Node {
    /// Depends on each alternative in the tree, and on their order.
    digest: u64,
    nodes: usize,
    height: usize,
    /// The length of all named tokens.
    bytes: usize,
}

impl Node {
    #[inline]
    pub fn new(alternative: u64) -> Self {
        Self { digest: alternative, nodes: 1, height: 0, bytes: 0 }
    }

    #[inline]
    pub fn child(self, child: Self) -> Self {
        Self {
            digest: self.digest.rotate_left(7).wrapping_add(child.digest.wrapping_mul(31)),
            nodes: self.nodes + child.nodes,
            height: self.height.max(child.height + 1),
            bytes: self.bytes + child.bytes,
        }
    }

    #[inline]
    pub fn word(self, text: &str) -> Self {
        Self { bytes: self.bytes + text.len(), ..self }
    }
}
