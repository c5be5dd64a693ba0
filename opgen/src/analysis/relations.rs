//! Floyd's precedence relations.
//!
//! - `a ≐ b`: they are next to each other in a production, or have one rule between them.
//! - `a ⋖ b`: `a` is followed by B, and `b` is in LTCD(B).
//! - `a ⋗ b`: A is followed by `b`, and `a` is in RTCD(A).
//!
//! `E → E "+" T` with `T → T "*" id` gives `"+" ⋖ "*"` and `"*" ⋗ "+"`.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Relation {
    Yields,
    Equal,
    Takes,
}

impl Relation {
    pub const ALL: [Self; 3] = [Self::Yields, Self::Equal, Self::Takes];

    pub fn sign(self) -> char {
        ['⋖', '≐', '⋗'][self as usize]
    }

    /// Its edges in the graph of f and g, from the greater to the lesser, and whether they are strict.
    pub fn edges<N: Copy>(self, f: N, g: N) -> impl Iterator<Item = (N, N, bool)> {
        let strict = self != Self::Equal;
        let down = (self != Self::Yields).then_some((f, g, strict));
        down.into_iter().chain((self != Self::Takes).then_some((g, f, strict)))
    }
}

/// The relations in one cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Relations(u8);

impl Relations {
    pub fn insert(&mut self, relation: Relation) {
        self.0 |= 1 << relation as u8;
    }

    pub fn merge(&mut self, other: Self) {
        self.0 |= other.0;
    }

    pub fn contains(self, relation: Relation) -> bool {
        self.0 & 1 << relation as u8 != 0
    }

    pub fn iter(self) -> impl Iterator<Item = Relation> {
        Relation::ALL.into_iter().filter(move |&relation| self.contains(relation))
    }

    pub fn count(self) -> u32 {
        self.0.count_ones()
    }
}
