//! What a worker knows of the text to its left: a *context* is the set of places that the ordinary
//! parser may be in.
//!
//! A worker starts in the context of all places, and each token narrows it. In JSON, `,` leaves
//! two states, in an array and in an object; `{` then does the same in all that allow it, so the
//! worker can parse on. Contexts are made as they are met.

use crate::engine::tables::{Step, Tables};
use alloc::{collections::BTreeMap, collections::BTreeSet, vec, vec::Vec};

/// A state, and the kind of a pending operand that only the ordinary parser has.
type Member = (usize, usize);

/// The index of a context.
pub(super) type Context = u32;

/// Once there are so many contexts, new ones are widened to [`ANYWHERE`].
const MOST_CONTEXTS: usize = 4096;
/// The context of all places.
pub(super) const ANYWHERE: Context = 0;

#[derive(Clone, Copy)]
pub(super) enum Decision {
    /// No place allows the token.
    Impossible,
    /// All places that allow it, which form this context, do the same with it.
    Certain(Context),
    /// It is left to the ordinary parser, which is in this context afterwards.
    Deferred(Context),
}

pub(super) struct Contexts {
    tables: &'static Tables,
    members: Vec<Vec<Member>>,
    indices: BTreeMap<Vec<Member>, Context>,
    /// By context, and then by kind and terminal.
    decisions: Vec<Vec<Option<Decision>>>,
    singles: Vec<Option<Context>>,
}

impl Contexts {
    pub(super) fn new(tables: &'static Tables) -> Self {
        let (members, indices, decisions) = (Vec::new(), BTreeMap::new(), Vec::new());
        let singles = vec![None; tables.states];
        let mut contexts = Self { tables, members, indices, decisions, singles };
        let kinds = |state| (0..tables.kinds).map(move |kind| (state, kind));
        contexts.intern((0..tables.states).flat_map(kinds).collect());
        contexts
    }

    pub(super) fn contains(&self, context: Context, state: usize) -> bool {
        self.members[context as usize].binary_search(&(state, 0)).is_ok()
    }

    /// A state that stands for the context, and whether it has others.
    pub(super) fn representative(&self, context: Context) -> (usize, bool) {
        let members = &self.members[context as usize];
        (members[0].0, members.len() > 1)
    }

    /// The context of one state.
    pub(super) fn single(&mut self, state: usize) -> Context {
        let context = self.singles[state].unwrap_or_else(|| self.intern(vec![(state, 0)]));
        *self.singles[state].insert(context)
    }

    /// What to do with `terminal`, if the worker's own pending operand is of `kind`.
    pub(super) fn decide(&mut self, context: Context, kind: usize, terminal: usize) -> Decision {
        let (width, row) = (self.tables.terminals.len(), context as usize);
        if self.decisions[row].is_empty() {
            self.decisions[row] = vec![None; self.tables.kinds * width];
        }
        let known = self.decisions[row][kind * width + terminal];
        let decision = known.unwrap_or_else(|| self.work_out(context, kind, terminal));
        *self.decisions[row][kind * width + terminal].insert(decision)
    }

    fn work_out(&mut self, context: Context, own: usize, terminal: usize) -> Decision {
        let tables = self.tables;
        if tables.terminals[terminal].soft {
            return Decision::Deferred(ANYWHERE);
        }
        let cell = |&(state, kind): &Member| (tables.cell)(state, kind.max(own), terminal);
        let allowing = |member: &&Member| (tables.decode)(cell(member)) != Step::Error;
        let members = self.members[context as usize].iter().filter(allowing);
        let members: Vec<Member> = members.copied().collect();
        let Some(first) = members.first().map(cell) else { return Decision::Impossible };

        let step = (tables.decode)(first);
        if matches!(step, Step::Shift(_) | Step::Gap(_) | Step::Complete(0, _))
            && members.iter().all(|member| member.1 == 0 && cell(member) == first)
        {
            return match self.intern(members) {
                ANYWHERE => Decision::Deferred(ANYWHERE),
                context => Decision::Certain(context),
            };
        }
        let before = members.iter().map(|&(state, kind)| (state, kind.max(own))).collect();
        Decision::Deferred(self.after(before, terminal))
    }

    /// The places after `terminal`. Any state may lie beneath a handle.
    fn after(&mut self, mut work: Vec<Member>, terminal: usize) -> Context {
        let tables = self.tables;
        let anywhere = |kind| (0..tables.states).map(move |state| (state, kind));
        let (mut after, mut reduced) = (BTreeSet::new(), BTreeSet::new());
        while let Some((state, kind)) = work.pop() {
            match tables.step(state, kind, terminal) {
                Step::Shift(target) => _ = after.insert((target, 0)),
                Step::Gap(target) => work.push((target, 0)),
                Step::Complete(0, kind) => _ = after.insert((state, kind)),
                Step::Complete(_, kind) => after.extend(anywhere(kind)),
                Step::Reduce(_, kind) if reduced.insert(kind) => work.extend(anywhere(kind)),
                Step::Reduce(..) | Step::Error | Step::Accept => {}
            }
        }
        self.intern(after.into_iter().collect())
    }

    fn intern(&mut self, members: Vec<Member>) -> Context {
        if let Some(&context) = self.indices.get(&members) {
            return context;
        }
        if self.members.len() == MOST_CONTEXTS {
            return ANYWHERE;
        }
        let context = self.members.len() as Context;
        self.members.push(members.clone());
        self.decisions.push(Vec::new());
        self.indices.insert(members, context);
        context
    }
}
