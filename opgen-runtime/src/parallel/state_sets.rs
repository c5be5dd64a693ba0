//! What a worker knows of the text to its left: the set of states that the leader may be in.
//!
//! A worker starts in the set of all states, and each token narrows it. In JSON, `,` leaves two
//! states, in an array and in an object; `{` then does the same in all that allow it, so the worker
//! can parse on. Sets are made as they are met.

use crate::parser::tables::{Step, Tables};
use alloc::{collections::BTreeMap, collections::BTreeSet, vec, vec::Vec};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    state: usize,
    /// Of a pending operand that only the leader has.
    kind: usize,
}

impl Member {
    fn bare(state: usize) -> Self {
        Self { state, kind: 0 }
    }

    /// The member where the worker itself has an operand of the kind `own`, or none.
    fn with_own(self, own: usize) -> Self {
        Self { kind: self.kind.max(own), ..self }
    }
}

/// The index of a set.
pub(super) type StateSet = u32;

/// Once there are so many sets, new ones are widened to [`ANYWHERE`].
const MOST_SETS: usize = 4096;
/// The set of all states.
pub(super) const ANYWHERE: StateSet = 0;

#[derive(Clone, Copy)]
pub(super) enum Decision {
    /// No state allows the token.
    Impossible,
    /// All states that allow it, which form this set, do the same with it.
    Certain(StateSet),
    /// It is left to the leader, which is in this set afterwards.
    Deferred(StateSet),
}

pub(super) struct StateSets {
    tables: &'static Tables,
    members: Vec<Vec<Member>>,
    indices: BTreeMap<Vec<Member>, StateSet>,
    /// By set, and then by kind and terminal.
    decisions: Vec<Vec<Option<Decision>>>,
    singles: Vec<Option<StateSet>>,
}

impl StateSets {
    pub(super) fn new(tables: &'static Tables) -> Self {
        let mut sets = Self {
            tables,
            members: Vec::new(),
            indices: BTreeMap::new(),
            decisions: Vec::new(),
            singles: vec![None; tables.states],
        };
        let kinds = |state| (0..tables.kinds).map(move |kind| Member { state, kind });
        sets.intern((0..tables.states).flat_map(kinds).collect());
        sets
    }

    pub(super) fn contains(&self, set: StateSet, state: usize) -> bool {
        self.members[set as usize].binary_search(&Member::bare(state)).is_ok()
    }

    /// A state that stands for the set.
    pub(super) fn representative(&self, set: StateSet) -> usize {
        self.members[set as usize][0].state
    }

    pub(super) fn has_several(&self, set: StateSet) -> bool {
        self.members[set as usize].len() > 1
    }

    /// The set of one state.
    pub(super) fn single(&mut self, state: usize) -> StateSet {
        let set = self.singles[state].unwrap_or_else(|| self.intern(vec![Member::bare(state)]));
        *self.singles[state].insert(set)
    }

    /// What to do with `terminal`, if the worker's own pending operand is of `kind`.
    pub(super) fn decide(&mut self, set: StateSet, kind: usize, terminal: usize) -> Decision {
        let width = self.tables.terminals.len();
        let row = set as usize;
        if self.decisions[row].is_empty() {
            self.decisions[row] = vec![None; self.tables.kinds * width];
        }
        let known = self.decisions[row][kind * width + terminal];
        let decision = known.unwrap_or_else(|| self.work_out(set, kind, terminal));
        *self.decisions[row][kind * width + terminal].insert(decision)
    }

    fn work_out(&mut self, set: StateSet, own: usize, terminal: usize) -> Decision {
        let tables = self.tables;
        if tables.terminals[terminal].soft {
            return Decision::Deferred(ANYWHERE);
        }
        let cell =
            |member: &Member| (tables.cell)(member.state, member.with_own(own).kind, terminal);
        let allowing = |member: &&Member| (tables.decode)(cell(member)) != Step::Error;
        let members = self.members[set as usize].iter().filter(allowing);
        let members: Vec<Member> = members.copied().collect();
        let Some(first) = members.first().map(cell) else { return Decision::Impossible };

        let step = (tables.decode)(first);
        if matches!(step, Step::Shift(_) | Step::Gap(_) | Step::Complete(0, _))
            && members.iter().all(|member| member.kind == 0 && cell(member) == first)
        {
            return match self.intern(members) {
                ANYWHERE => Decision::Deferred(ANYWHERE),
                set => Decision::Certain(set),
            };
        }
        let before = members.iter().map(|member| member.with_own(own)).collect();
        Decision::Deferred(self.after(before, terminal))
    }

    /// The states after `terminal`. Any state may lie beneath a handle.
    fn after(&mut self, mut work: Vec<Member>, terminal: usize) -> StateSet {
        let tables = self.tables;
        let anywhere = |kind| (0..tables.states).map(move |state| Member { state, kind });
        let mut after = BTreeSet::new();
        let mut reduced = BTreeSet::new();
        while let Some(Member { state, kind }) = work.pop() {
            match tables.step(state, kind, terminal) {
                Step::Shift(target) => _ = after.insert(Member::bare(target)),
                Step::Gap(target) => work.push(Member::bare(target)),
                Step::Complete(0, kind) => _ = after.insert(Member { state, kind }),
                Step::Complete(_, kind) => after.extend(anywhere(kind)),
                Step::Reduce(_, kind) if reduced.insert(kind) => work.extend(anywhere(kind)),
                Step::Reduce(..) | Step::Error | Step::Accept => {}
            }
        }
        self.intern(after.into_iter().collect())
    }

    fn intern(&mut self, members: Vec<Member>) -> StateSet {
        if let Some(&set) = self.indices.get(&members) {
            return set;
        }
        if self.members.len() == MOST_SETS {
            return ANYWHERE;
        }
        let set = self.members.len() as StateSet;
        self.members.push(members.clone());
        self.decisions.push(Vec::new());
        self.indices.insert(members, set);
        set
    }
}
