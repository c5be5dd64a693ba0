//! What recovery knows about the stack: where `@error` can stand, and what can follow it there.
//!
//! Every answer depends only on the frames beneath some depth, and is kept until one of them is
//! pushed anew. That makes recovery linear, however deep the stack and however many the errors.

use crate::engine::machine::Frame;
use crate::engine::tables::{Place, Role, Step, Tables};
use crate::steps;
use alloc::{collections::BTreeMap, rc::Rc, vec, vec::Vec};

/// A long run of reductions is remembered at every so many of its steps.
const REMEMBER_EVERY: usize = 16;
/// How many unclosed brackets of other kinds a closing bracket may pass on the way to its own.
pub(super) const MISMATCHES: usize = 4;
/// How many times in a row `@error` may stand before a token.
const MOST_ERRORS: usize = 8;

/// The highest depths where a terminal can follow `@error` with nothing pending.
#[derive(Clone, Copy, Default)]
pub(super) struct Resumption {
    /// Where it can follow one `@error`.
    pub single: Option<usize>,
    /// Where it can follow only several in a row.
    pub chained: Option<usize>,
}

/// What holds for one frame and all beneath it.
struct Layer {
    state: usize,
    /// By terminal, for this depth and those beneath.
    resumes: Rc<[Resumption]>,
    /// The highest depth up to this one where `@error` can stand.
    recovery: Option<usize>,
    /// The innermost unclosed bracket beneath this depth.
    open: Option<Bracket>,
}

/// An opening bracket on the stack.
#[derive(Clone, Copy)]
pub(super) struct Bracket {
    pub frame: usize,
    pub pair: u8,
}

pub(super) struct Outlook {
    tables: &'static Tables,
    /// The terminal `@error`.
    pub recovery: usize,
    /// One for each depth up to the top of the stack, both included.
    layers: Vec<Layer>,
    /// Where the reductions from (depth, kind) on a terminal end.
    reduced: BTreeMap<(usize, usize, usize), Place>,
}

/// A place with some more states on top of it, which are not on the real stack.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Trial {
    base: usize,
    above: Vec<usize>,
    kind: usize,
}

impl Trial {
    /// Whether it has left the real stack alone up to `depth`.
    pub(super) fn is_within(&self, depth: usize) -> bool {
        self.base >= depth
    }
}

impl Outlook {
    pub(super) fn new(tables: &'static Tables) -> Self {
        let recovery = tables.terminals.iter().position(|terminal| terminal.role == Role::Recovery);
        let recovery = recovery.expect("only grammars with `@error` recover");
        Self { tables, recovery, layers: Vec::new(), reduced: BTreeMap::new() }
    }

    /// Catches up with the stack, which stands at `at`.
    pub(super) fn update<F: Frame>(&mut self, frames: &mut [F], at: Place) {
        let mut kept = at.depth;
        while kept > 0 && !frames[kept - 1].mark() {
            kept -= 1;
        }
        self.layers.truncate(kept);
        self.reduced.split_off(&(self.layers.len(), 0, 0));
        for frame in &frames[self.layers.len()..at.depth] {
            self.push(frame.state());
        }
        self.push(at.state);
    }

    fn push(&mut self, state: usize) {
        steps::count(1);
        let depth = self.layers.len();
        let below = self.layers.last();
        let outer = below.and_then(|layer| layer.open);
        let open = match self.tables.role(self.tables.entered_by[state].into()) {
            Role::Open(pair) if depth > 0 => Some(Bracket { frame: depth - 1, pair }),
            Role::Close(_) => outer.and_then(|bracket| self.layers[bracket.frame].open),
            _ => outer,
        };
        let recovery = below.and_then(|layer| layer.recovery);
        let nothing = || vec![Resumption::default(); self.tables.terminals.len()].into();
        let resumes = below.map_or_else(nothing, |layer| Rc::clone(&layer.resumes));
        self.layers.push(Layer { state, resumes, recovery, open });
        let trials = self.after_errors(depth, 0);
        if trials.is_empty() {
            return;
        }
        let mut resumes = self.layers[depth].resumes.to_vec();
        for (terminal, resumes) in resumes.iter_mut().enumerate() {
            match self.first_to_take(&trials, terminal) {
                Some(0) => resumes.single = Some(depth),
                Some(_) => resumes.chained = Some(depth),
                None => {}
            }
        }
        self.layers[depth] = Layer { state, resumes: resumes.into(), recovery: Some(depth), open };
    }

    pub(super) fn state(&self, depth: usize) -> usize {
        self.layers[depth].state
    }

    /// What `terminal` does once it has caused its reductions from this depth and `kind`.
    pub(super) fn last_step(&mut self, depth: usize, kind: usize, terminal: usize) -> Step {
        let at = self.reduce(depth, kind, terminal);
        self.tables.step(at.state, at.kind, terminal)
    }

    /// The stack after `@error` is consumed there, if it can be.
    pub(super) fn after_error(&mut self, depth: usize, kind: usize) -> Option<Trial> {
        self.consume(Trial { base: depth, above: Vec::new(), kind }, self.recovery)
    }

    /// The stacks after one `@error` there, after two, and so on while that leads anywhere new.
    fn after_errors(&mut self, depth: usize, kind: usize) -> Vec<Trial> {
        let mut trials = Vec::new();
        let mut next = self.after_error(depth, kind);
        while let Some(trial) =
            next.filter(|new| trials.len() < MOST_ERRORS && !trials.contains(new))
        {
            next = self.consume(trial.clone(), self.recovery);
            trials.push(trial);
        }
        trials
    }

    fn first_to_take(&mut self, trials: &[Trial], terminal: usize) -> Option<usize> {
        trials.iter().position(|trial| self.consume(trial.clone(), terminal).is_some())
    }

    /// How many times `@error` must stand there, at the least, before `terminal` can come next.
    pub(super) fn errors_before(
        &mut self,
        depth: usize,
        kind: usize,
        terminal: usize,
    ) -> Option<usize> {
        let trials = self.after_errors(depth, kind);
        self.first_to_take(&trials, terminal).map(|index| index + 1)
    }

    /// Whether `terminal` is what the alternative with `@error` itself has next there.
    pub(super) fn ends_error(&mut self, depth: usize, terminal: usize) -> bool {
        self.after_error(depth, 0)
            .is_some_and(|trial| self.next_step(&trial, terminal).is_some_and(Step::consumes))
    }

    /// Whether `terminal` ends an alternative that began in the trial's own states.
    pub(super) fn completes(&self, trial: &Trial, terminal: usize) -> bool {
        matches!(self.next_step(trial, terminal), Some(Step::Complete(1.., _)))
    }

    fn next_step(&self, trial: &Trial, terminal: usize) -> Option<Step> {
        let &state = trial.above.last().filter(|_| trial.kind == 0)?;
        Some(self.tables.step(state, 0, terminal))
    }

    /// The kind of the one operand at `depth` that `terminal` reduces the trial's own states to.
    pub(super) fn operand_at(
        &self,
        depth: usize,
        mut trial: Trial,
        terminal: usize,
    ) -> Option<usize> {
        while let Some(&state) = trial.above.last() {
            let Step::Reduce(pops, kind) = self.tables.step(state, trial.kind, terminal) else {
                return None;
            };
            trial.above.truncate(trial.above.len().checked_sub(pops)?);
            trial.kind = kind;
        }
        (trial.base == depth).then_some(trial.kind)
    }

    /// Where `terminal` can follow `@error`, up to `depth`.
    pub(super) fn resumption(&self, depth: usize, terminal: usize) -> Resumption {
        self.layers[depth].resumes[terminal]
    }

    /// The highest depth up to `depth` where `@error` can stand with nothing pending.
    pub(super) fn recovery_below(&self, depth: usize) -> Option<usize> {
        self.layers[depth].recovery
    }

    pub(super) fn innermost_bracket(&self, depth: usize) -> Option<Bracket> {
        self.layers[depth].open
    }

    /// The unclosed brackets beneath `depth`, from the innermost on.
    pub(super) fn brackets(&self, depth: usize) -> impl Iterator<Item = Bracket> {
        core::iter::successors(self.layers[depth].open, |bracket| self.layers[bracket.frame].open)
    }

    /// The frame beneath `depth` with the bracket that a closing one of `pair` would match.
    pub(super) fn opener(&self, depth: usize, pair: u8) -> Option<usize> {
        let mut near = self.brackets(depth).take(MISMATCHES + 1);
        near.find(|open| open.pair == pair).map(|open| open.frame)
    }

    /// The trial after `terminal`, if that can stand there.
    pub(super) fn consume(&mut self, mut trial: Trial, terminal: usize) -> Option<Trial> {
        loop {
            steps::count(1);
            let state = trial.above.last().copied().unwrap_or_else(|| {
                let at = self.reduce(trial.base, trial.kind, terminal);
                trial.base = at.depth;
                trial.kind = at.kind;
                at.state
            });
            let step = self.tables.step(state, trial.kind, terminal);
            match step {
                Step::Error => return None,
                Step::Accept => {}
                Step::Shift(target) | Step::Gap(target) => {
                    trial.above.push(target);
                    trial.kind = 0;
                }
                Step::Reduce(pops, kind) | Step::Complete(pops, kind) => {
                    trial.base -= pops.saturating_sub(trial.above.len());
                    trial.above.truncate(trial.above.len().saturating_sub(pops));
                    trial.kind = kind;
                }
            }
            if !matches!(step, Step::Gap(_) | Step::Reduce(..)) {
                return Some(trial);
            }
        }
    }

    /// Where the reductions end that `terminal` causes at `depth`, with `kind` pending.
    pub(super) fn reduce(&mut self, depth: usize, kind: usize, terminal: usize) -> Place {
        let mut at = Place { depth, state: self.state(depth), kind };
        let mut made = 0;
        let mut passed = Vec::new();
        while let Step::Reduce(pops, kind) = self.tables.step(at.state, at.kind, terminal) {
            let key = (at.depth, at.kind, terminal);
            if let Some(&end) = self.reduced.get(&key) {
                at = end;
                break;
            }
            steps::count(1);
            made += 1;
            if made % REMEMBER_EVERY == 0 {
                passed.push(key);
            }
            at = Place { depth: at.depth - pops, state: self.state(at.depth - pops), kind };
        }
        self.reduced.extend(passed.into_iter().map(|key| (key, at)));
        at
    }
}
