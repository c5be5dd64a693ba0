//! The values of the random grammars: nodes that count themselves, and actions that fail on cue.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[derive(Debug)]
pub struct Blown;

#[derive(Default)]
pub struct Probe {
    pub made: AtomicUsize,
    pub dropped: AtomicUsize,
    /// The action with this number fails, or panics if `panics`.
    pub fuse: Option<usize>,
    pub panics: bool,
}

/// Neither `Clone` nor `Default` nor `'static`.
pub struct Node<'a> {
    pub name: &'static str,
    pub span: Range<usize>,
    /// How many actions ran before this one's.
    pub number: usize,
    pub children: Vec<Node<'a>>,
    probe: &'a Probe,
}

impl Probe {
    pub fn node<'a, const N: usize>(
        &'a self,
        name: &'static str,
        span: Range<usize>,
        parts: [Vec<Node<'a>>; N],
    ) -> Result<Node<'a>, Blown> {
        let number = self.made.fetch_add(1, Relaxed);
        let children = parts.into_iter().flatten();
        let node = Node { name, span, number, children: children.collect(), probe: self };
        match self.fuse == Some(number) {
            true if self.panics => std::panic::resume_unwind(Box::new(Blown)),
            true => Err(Blown),
            false => Ok(node),
        }
    }
}

impl Node<'_> {
    pub fn postorder(&self) -> Vec<&Self> {
        self.children.iter().flat_map(Self::postorder).chain([self]).collect()
    }
}

impl Drop for Node<'_> {
    fn drop(&mut self) {
        self.probe.dropped.fetch_add(1, Relaxed);
    }
}

/// The nodes in the value of any symbol.
pub trait Nodes<'a>: Sized {
    fn nodes(self) -> Vec<Node<'a>> {
        Vec::new()
    }
}

impl Nodes<'_> for () {}
impl Nodes<'_> for &str {}
impl Nodes<'_> for Range<usize> {}

impl<'a> Nodes<'a> for Node<'a> {
    fn nodes(self) -> Vec<Self> {
        vec![self]
    }
}

impl<'a, T: Nodes<'a>> Nodes<'a> for Option<T> {
    fn nodes(self) -> Vec<Node<'a>> {
        Vec::from_iter(self).nodes()
    }
}

impl<'a, T: Nodes<'a>> Nodes<'a> for Vec<T> {
    fn nodes(self) -> Vec<Node<'a>> {
        self.into_iter().flat_map(T::nodes).collect()
    }
}

impl<'a, A: Nodes<'a>, B: Nodes<'a>> Nodes<'a> for (A, B) {
    fn nodes(self) -> Vec<Node<'a>> {
        self.0.nodes().into_iter().chain(self.1.nodes()).collect()
    }
}
