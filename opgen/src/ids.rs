//! An index type for each kind of thing, with the vectors and sets that they index, and a pool
//! that gives numbers to values.

use crate::vecs::vec_of;
use fixedbitset::FixedBitSet;
use petgraph::graph::{DiGraph, NodeIndex};
use std::collections::{HashMap, VecDeque};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::iter::successors;
use std::marker::PhantomData;
use std::ops::{Deref, Index, IndexMut};

pub(crate) trait Id: Copy + 'static {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

macro_rules! id_types {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub u32);

        impl Id for $name {
            fn new(index: usize) -> Self {
                Self(index as u32)
            }

            fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

id_types!(TerminalId, RuleId, AlternativeId, LevelId, ShapeId, ProductionId);
id_types!(SharedId, TypeId, ActionId, StateId, FileId, NodeId);

/// A graph with a node for each of `ids`, at the same index.
pub(crate) fn graph_of<I: Id, E>(
    ids: impl Iterator<Item = I>,
    edges: impl IntoIterator<Item = (I, I, E)>,
) -> DiGraph<I, E> {
    let mut graph = DiGraph::new();
    for id in ids {
        graph.add_node(id);
    }
    for (from, to, weight) in edges {
        graph.add_edge(NodeIndex::new(from.index()), NodeIndex::new(to.index()), weight);
    }
    graph
}

/// The weights of the edges on a shortest path between two nodes, which has one edge at least.
pub(crate) fn shortest_path<N: Copy + Eq + Hash, E: Copy>(
    from: N,
    to: N,
    edges: impl Fn(N) -> Vec<(N, E)>,
) -> Option<Vec<E>> {
    let mut reached_by = HashMap::new();
    let mut queue = VecDeque::from([from]);
    while !reached_by.contains_key(&to) {
        let node = queue.pop_front()?;
        for (next, weight) in edges(node) {
            reached_by.entry(next).or_insert_with(|| {
                queue.push_back(next);
                (node, weight)
            });
        }
    }
    let back = |&(node, _): &(N, E)| (node != from).then(|| reached_by[&node]);
    let mut path = vec_of(successors(Some(reached_by[&to]), back).map(|step| step.1));
    path.reverse();
    Some(path)
}

impl FileId {
    /// The file that the grammar begins in.
    pub const ROOT: Self = Self(0);
}

#[derive(Clone, Debug)]
pub(crate) struct IdVec<I, T>(Vec<T>, PhantomData<I>);

impl<I: Id, T> IdVec<I, T> {
    pub fn push(&mut self, value: T) -> I {
        self.0.push(value);
        I::new(self.0.len() - 1)
    }

    pub fn pop(&mut self) -> Option<T> {
        self.0.pop()
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I, T> {
        (0..self.0.len()).map(I::new)
    }

    pub fn entries(&self) -> impl Iterator<Item = (I, &T)> {
        self.ids().zip(&self.0)
    }

    /// A vector with an entry for each of this one's.
    pub fn map<U>(&self, f: impl FnMut(&T) -> U) -> IdVec<I, U> {
        IdVec(vec_of(self.0.iter().map(f)), PhantomData)
    }
}

impl<I, T> Default for IdVec<I, T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<I, T> Deref for IdVec<I, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<I, T> FromIterator<T> for IdVec<I, T> {
    fn from_iter<A: IntoIterator<Item = T>>(values: A) -> Self {
        Self(vec_of(values), PhantomData)
    }
}

impl<I: Id, T> Index<I> for IdVec<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for IdVec<I, T> {
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.index()]
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct IdSet<I>(FixedBitSet, PhantomData<I>);

impl<I: Id> Default for IdSet<I> {
    fn default() -> Self {
        Self::new(0)
    }
}

impl<I: Id> IdSet<I> {
    pub fn new(capacity: usize) -> Self {
        Self(FixedBitSet::with_capacity(capacity), PhantomData)
    }

    pub fn of(capacity: usize, ids: impl IntoIterator<Item = I>) -> Self {
        let mut set = Self::new(capacity);
        for id in ids {
            set.insert(id);
        }
        set
    }

    /// Tells whether `id` is new.
    pub fn insert(&mut self, id: I) -> bool {
        !self.0.put(id.index())
    }

    pub fn contains(&self, id: I) -> bool {
        self.0.contains(id.index())
    }

    pub fn intersects(&self, other: &Self) -> bool {
        !self.0.is_disjoint(&other.0)
    }

    pub fn union_with(&mut self, other: &Self) {
        self.0.union_with(&other.0);
    }

    pub fn iter(&self) -> impl Iterator<Item = I> + '_ {
        self.0.ones().map(I::new)
    }

    /// All that `edges` lead to from `roots`, and the roots.
    pub fn reachable<E: IntoIterator<Item = I>>(
        capacity: usize,
        roots: impl IntoIterator<Item = I>,
        mut edges: impl FnMut(I) -> E,
    ) -> Self {
        let mut seen = Self::new(capacity);
        let mut work = Vec::new();
        let mut meet = |id, work: &mut Vec<I>| {
            if seen.insert(id) {
                work.push(id);
            }
        };
        for root in roots {
            meet(root, &mut work);
        }
        while let Some(id) = work.pop() {
            for next in edges(id) {
                meet(next, &mut work);
            }
        }
        seen
    }
}

/// Stores each distinct value once, and numbers them in the order in which they come.
#[derive(Default)]
pub(crate) struct Pool<T> {
    pub values: Vec<T>,
    numbers: HashMap<T, usize>,
}

impl<T: Clone + Eq + Hash> Pool<T> {
    pub fn new() -> Self {
        Self { values: Vec::new(), numbers: HashMap::new() }
    }

    pub fn number(&mut self, value: T) -> usize {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() - 1
        })
    }
}

/// A hash that is the same on every run.
pub(crate) fn hash_of(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(value)
}
