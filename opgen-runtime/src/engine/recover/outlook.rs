//! What recovery knows about the stack: where `@error` can stand, and what can follow it there.
//!
//! Every answer depends only on the frames beneath some depth, and is kept until one of them is
//! pushed anew. That makes recovery linear, however deep the stack and however many the errors.
//! A *trial* is a fork of the parse that has taken `@error`, and perhaps more.

use crate::engine::frames::Frame;
use crate::parser::Parser;
use crate::parser::fork::Fork;
use crate::parser::language::{Automaton, Language};
use crate::parser::stack::States;
use crate::parser::tables::{Place, Role, Step};
use crate::steps;
use crate::token::Token;
use alloc::{rc::Rc, vec, vec::Vec};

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
    /// Has a frame for each layer.
    trunk: Parser<Language>,
    /// The terminal `@error`.
    pub recovery: usize,
    /// One for each depth up to the top of the stack, both included.
    layers: Vec<Layer>,
}

impl Outlook {
    pub(super) fn new(language: Language) -> Self {
        let recovery = language.terminals.iter().position(|own| own.role == Role::Recovery);
        let recovery = recovery.expect("only grammars with `@error` recover");
        let trunk = Parser::new(language, Place::default(), usize::MAX);
        Self { trunk, recovery, layers: Vec::new() }
    }

    /// Catches up with the stack, which stands at `at`.
    pub(super) fn update<F: Frame>(&mut self, frames: &mut [F], at: Place) {
        let mut kept = at.depth;
        while kept > 0 && !frames[kept - 1].mark() {
            kept -= 1;
        }
        self.layers.truncate(kept);
        for frame in &frames[self.layers.len()..at.depth] {
            self.push(frame.state());
        }
        self.push(at.state);
    }

    fn push(&mut self, state: usize) {
        steps::count(1);
        let depth = self.layers.len();
        let language = self.trunk.automaton;
        self.trunk.stack.push(Place { depth, state, kind: 0 }, Token::NONE);
        let below = self.layers.last();
        let outer = below.and_then(|layer| layer.open);
        let open = match language.role(language.entered_by[state].into()) {
            Role::Open(pair) if depth > 0 => Some(Bracket { frame: depth - 1, pair }),
            Role::Close(_) => outer.and_then(|bracket| self.layers[bracket.frame].open),
            _ => outer,
        };
        let recovery = below.and_then(|layer| layer.recovery);
        let nothing = || vec![Resumption::default(); language.terminals.len()].into();
        let resumes = below.map_or_else(nothing, |layer| Rc::clone(&layer.resumes));
        self.layers.push(Layer { resumes, recovery, open });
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
        self.layers[depth] = Layer { resumes: resumes.into(), recovery: Some(depth), open };
    }

    pub(super) fn state(&self, depth: usize) -> usize {
        self.trunk.stack.state(depth)
    }

    /// A parser at `depth`, with `kind` pending. It is for questions and forks, and makes no step.
    pub(super) fn at(&mut self, depth: usize, kind: usize) -> &mut Parser<Language> {
        self.trunk.place = Place { depth, state: self.state(depth), kind };
        &mut self.trunk
    }

    /// The stack after `@error` is consumed there, if it can be.
    pub(super) fn after_error(&mut self, depth: usize, kind: usize) -> Option<Fork> {
        let trial = self.at(depth, kind).fork();
        self.consume(trial, self.recovery)
    }

    /// The stacks after one `@error` there, after two, and so on while that leads anywhere new.
    fn after_errors(&mut self, depth: usize, kind: usize) -> Vec<Fork> {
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

    fn first_to_take(&mut self, trials: &[Fork], terminal: usize) -> Option<usize> {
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
    pub(super) fn completes(&self, trial: &Fork, terminal: usize) -> bool {
        matches!(self.next_step(trial, terminal), Some(Step::Complete(1.., _)))
    }

    fn next_step(&self, trial: &Fork, terminal: usize) -> Option<Step> {
        let Place { depth, state, kind } = trial.place();
        (depth > trial.shared() && kind == 0).then(|| self.trunk.automaton.step(state, 0, terminal))
    }

    /// The kind of the one operand at `depth` that `terminal` reduces the trial's own states to.
    pub(super) fn operand_at(
        &mut self,
        depth: usize,
        trial: Fork,
        terminal: usize,
    ) -> Option<usize> {
        (trial.shared() == depth).then(|| self.trunk.operand_of(trial, terminal))?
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
    pub(super) fn consume(&mut self, trial: Fork, terminal: usize) -> Option<Fork> {
        self.trunk.after(trial, terminal)
    }
}
