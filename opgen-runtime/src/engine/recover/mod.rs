//! A parse that goes on after errors.
//!
//! After a syntax error, tokens are thrown away until one can follow an `@error` somewhere on the
//! stack. The frames above the innermost such place are dropped, and `@error` is consumed there.
//! With `Stat = { NAME "=" Expr ";", @error ";" }`, the input `a = 1 + * 2; b = 3;` goes on as
//! `@error; b = 3;`.
//!
//! After a failed action the syntax is still sound, so nothing is thrown away. The parse follows
//! the table without values until the *spoiled* operand has grown into something that `@error` can
//! replace exactly.
//!
//! A token that is not in the input is *supplied*: `@error` itself, and terminators that the input
//! lacks or has used up.

mod closers;
mod discard;
mod follow;
mod format1;
mod outlook;
mod parse;
mod stranding;

use super::drive::too_deep;
use super::frames::{Frame, Stack};
use super::input::Input;
use super::registers::{Failure, Options, Registers, Stop};
use super::report::Reporter;
use super::source::Unmeasured;
use super::values::{Empty, take};
use crate::error::{ErrorKind, ParseError, Recovered};
use crate::parser::expectation::leaves_open;
use crate::parser::inquest::Origin;
use crate::parser::language::{Automaton, Elsewhere, Language, Supply};
use crate::parser::tables::{Place, Role, Step};
use crate::steps;
use crate::token::Token;
use alloc::{collections::VecDeque, vec::Vec};
use closers::Closers;
use core::marker::PhantomData;
use outlook::Outlook;
use parse::{Closure, Loop, Parse};

/// What recovery does next.
///
/// ```text
/// Parsing   ── syntax error ──▶ Discarding ── `@error` stands in ──▶ Parsing
/// Parsing   ── failed action ─▶ Following  ── `@error` replaces ───▶ Parsing
/// Following ── syntax error ──▶ Discarding ── `@error` stands in
///                                             above the spoiled depth ▶ Following
/// any       ── the end, or no way on ──▶ Accepted or Abandoned
/// ```
enum State {
    /// The generated loop runs.
    Parsing,
    /// The parse is dry, for values are missing from the depth `spoiled` on.
    Following {
        spoiled: usize,
    },
    /// Tokens are thrown away. The mistake begins at `start` or earlier.
    Discarding {
        start: usize,
        spoiled: Option<usize>,
    },
    Accepted,
    Abandoned,
}

impl State {
    /// The way to go on, if values are missing from the depth `spoiled` on.
    fn going_on(spoiled: Option<usize>) -> Self {
        spoiled.map_or(Self::Parsing, |spoiled| Self::Following { spoiled })
    }
}

/// Where `@error` was last put. A second attempt before the same token must lie deeper in the
/// stack, so that recovery ends.
#[derive(Clone, Copy, Default)]
struct Attempt(Option<(usize, usize)>);

impl Attempt {
    fn new(position: usize, depth: usize) -> Self {
        Self(Some((position, depth)))
    }

    /// The depth that `@error` must stay below, before the token at `position`.
    fn ceiling(self, position: usize) -> Option<usize> {
        self.0.filter(|&(last, _)| last == position).map(|(_, depth)| depth)
    }
}

struct Recovery<L: Loop> {
    parse: Parse<L>,
    outlook: Outlook,
    closers: Closers,
    errors: Vec<ParseError<L::Error>>,
    reporter: Reporter,
    origin: Origin,
    /// The tokens that come before the rest of the input.
    supplied: VecDeque<Token>,
    /// Where the text ends that the stack and the operand hold, if reading has gone on beyond it.
    kept_end: Option<usize>,
    /// The last attempts after a syntax error, and after a failed action.
    resumed: Attempt,
    replaced: Attempt,
    /// The position of the input when the last action failed.
    failed_at: Option<usize>,
    /// A syntax error at a position before this one follows from the last error.
    reports_from: usize,
    /// An opening bracket at a position before this one lies in a run already searched in vain.
    searches_from: usize,
    /// Whether the action of a `take` token has failed, so that what is read may be its body.
    in_body: bool,
}

/// Parses all of `input`, and gives what it could make of it with every error.
pub fn recovering<V: Empty, F: Frame, E, I: Input<E>>(
    language: impl Into<Language>,
    options: Options,
    input: I,
    mut registers: Registers<V>,
    run: impl FnMut(&mut I, &mut Registers<V>, &mut [F]) -> Stop<E>,
) -> Recovered<V, E> {
    let language = language.into();
    if language.hints.terminals.iter().any(|own| own.takes && own.elsewhere != Elsewhere::Error) {
        registers.verdicts.listen();
    }
    let run = Closure(run, PhantomData);
    let mut recovery = Recovery {
        origin: registers.origin(),
        reporter: Reporter::default(),
        parse: Parse { language, input, registers, stack: Stack::new(options.max_depth), run },
        outlook: Outlook::new(language),
        closers: Closers::default(),
        errors: Vec::new(),
        supplied: VecDeque::new(),
        kept_end: None,
        resumed: Attempt::default(),
        replaced: Attempt::default(),
        failed_at: None,
        reports_from: 0,
        searches_from: 0,
        in_body: false,
    };
    let mut state = State::Parsing;
    let value = loop {
        state = match state {
            State::Parsing => recovery.run(),
            State::Following { spoiled } => recovery.follow(spoiled),
            State::Discarding { start, spoiled } => recovery.discard(start, spoiled),
            State::Accepted => break Some(take(&mut recovery.parse.registers.operand)),
            State::Abandoned => {
                recovery.parse.finish_skips();
                break None;
            }
        };
    };
    Recovered { value, errors: recovery.errors }
}

/// `recovered` with `f` applied to its value.
pub fn map_recovered<V, T, E>(
    recovered: Recovered<V, E>,
    f: impl FnOnce(V) -> T,
) -> Recovered<T, E> {
    Recovered { value: recovered.value.map(f), errors: recovered.errors }
}

impl<L: Loop> Recovery<L> {
    /// Runs the generated loop, on one supplied token if there is any.
    fn run(&mut self) -> State {
        let supplied = self.supplied.front().copied();
        if let Some(token) = supplied {
            self.parse.registers.hold(token);
            self.parse.input.pretend(token.terminal != self.outlook.recovery);
        }
        self.parse.registers.supplied = supplied.is_some();
        // What the token reduces ends where its own text does, not where reading has come to.
        let read_end = self.parse.registers.end;
        let kept_end = self.kept_end.take().unwrap_or(read_end);
        self.parse.registers.end = kept_end;
        let stop = self.parse.run();
        if !matches!(stop, Stop::Paused) && self.parse.registers.end == kept_end {
            self.parse.registers.end = read_end;
        }
        self.parse.input.pretend(false);
        match stop {
            Stop::Done => State::Accepted,
            Stop::Paused => {
                self.supplied.pop_front();
                if self.supplied.is_empty() {
                    // The loop would lex anew what the source remembers.
                    self.parse.registers.last = self.parse.registers.ahead;
                    let token = self.read();
                    self.parse.registers.hold(token);
                }
                State::Parsing
            }
            Stop::Syntax if self.missed_terminator() => {
                self.supplied.pop_front();
                State::Parsing
            }
            Stop::Syntax => self.after_syntax_error(None),
            Stop::Failed(failure) => {
                let start = failure.1.start;
                self.report_failure(failure);
                self.after_failure(start)
            }
            _ => self.too_deep(),
        }
    }

    /// The next token. A soft `take` token that cannot stand and gets no end is invalid.
    fn read(&mut self) -> Token {
        self.parse.read().unwrap_or_else(|Unmeasured { token, failure }| {
            let token = Token { terminal: self.parse.language.invalid(), ..token };
            self.parse.input.settle(token);
            if let Some(failure) = failure {
                self.report_failure(failure);
                self.silence_up_to(self.parse.input.position(0, token));
            }
            token
        })
    }

    /// Takes a syntax error at or before `position` to follow from the last error.
    fn silence_up_to(&mut self, position: usize) {
        self.reports_from = self.reports_from.max(position + 1);
    }

    fn is_just_after_error(&self) -> bool {
        let Place { state, kind, .. } = self.parse.registers.place;
        kind == 0 && usize::from(self.parse.language.entered_by[state]) == self.outlook.recovery
    }

    fn too_deep(&mut self) -> State {
        self.errors.push(too_deep(self.parse.stack.limit, self.parse.registers.ahead));
        State::Abandoned
    }

    /// An action that fails on what stands in for a failed one has nothing new to say.
    fn report_failure(&mut self, Failure(error, span): Failure<L::Error>) {
        let end = self.parse.registers.end;
        let position = self.parse.input.position(0, Token { start: end, ..Token::NONE });
        let repeats = self.failed_at.replace(position) == Some(position)
            && self.errors.last().is_some_and(|last| last.span() == span);
        if !repeats {
            self.errors.push(ParseError::user(error, span));
        }
    }

    fn after_syntax_error(&mut self, spoiled: Option<usize>) -> State {
        let Registers { ahead: token, end, .. } = self.parse.registers;
        self.supplied.clear();
        self.parse.registers.held = false;
        self.kept_end.get_or_insert(end);
        let position = self.parse.input.position(0, token);
        let skipped = self.parse.input.skipped(end, token);
        if let Some(skipped) = skipped {
            self.parse.registers.end = skipped.end;
        }
        let in_body = core::mem::take(&mut self.in_body);
        if self.parse.input.note_error(token) && position >= self.reports_from && !in_body {
            self.report_syntax_error(end, token);
        }
        self.silence_up_to(position);
        if self.parse.input.forgive(token) {
            self.kept_end = None;
            self.parse.registers.end = token.end;
            return State::going_on(spoiled);
        }
        self.update_outlook();
        if self.resumed.ceiling(position).is_some() && self.close_before(token) {
            return State::going_on(spoiled);
        }
        let resumed = skipped.and_then(|skipped| self.resume_at_skipped(skipped, end, spoiled));
        resumed.unwrap_or(State::Discarding { start: token.start, spoiled })
    }

    fn report_syntax_error(&mut self, after: usize, token: Token) {
        let Parse { language, input, registers, stack, .. } = &mut self.parse;
        let at = registers.shifted;
        self.outlook.update(stack.frames(), at);
        let open = self.outlook.at(at.depth, at.kind).finished(at).depth;
        let bracket = (self.outlook.innermost_bracket(open))
            .filter(|bracket| leaves_open(language.role(token.terminal), bracket.pair))
            .and_then(|bracket| stack.frames()[bracket.frame].token());
        let origin = self.errors.is_empty().then(|| registers.since(self.origin));
        let parser = self.outlook.at(at.depth, at.kind);
        let error = self.reporter.syntax_error(parser, input, (after, token), bracket, origin);
        if error.kind() == ErrorKind::User {
            // The error of the user's lexer has been taken out of the input.
            registers.end = token.end;
        }
        self.errors.push(error);
    }

    fn update_outlook(&mut self) {
        self.outlook.update(self.parse.stack.frames(), self.parse.registers.place);
    }

    /// Supplies a terminal that finishes an open alternative, if `token` is a closing bracket or
    /// the end, and so cannot come before that.
    fn close_before(&mut self, token: Token) -> bool {
        let language = self.parse.language;
        if !matches!(language.role(token.terminal), Role::End | Role::Close(_)) {
            return false;
        }
        let Place { depth, kind, .. } = self.parse.registers.place;
        let after_error = self.is_just_after_error();
        let finishes = |&terminal: &usize| {
            let supply = language.traits(terminal).supply;
            let is_mark = !matches!(language.role(terminal), Role::Token | Role::Recovery);
            match self.outlook.at(depth, kind).last_step(terminal) {
                Step::Complete(1.., _) if after_error => supply != Supply::Never,
                Step::Complete(1.., _) => is_mark && supply == Supply::Always,
                Step::Complete(..) | Step::Shift(_) => {
                    after_error && is_mark && supply == Supply::Always
                }
                _ => false,
            }
        };
        let Some(terminal) = (0..language.end()).find(finishes) else { return false };
        let end = self.parse.registers.end;
        self.supplied.push_back(Token { terminal, start: end, end });
        true
    }

    /// Drops the operand and the frames from `depth` on, and gives the start of what is gone.
    fn unwind(&mut self, depth: usize, mut start: usize) -> usize {
        let registers = &mut self.parse.registers;
        if registers.place.kind != 0 {
            start = start.min(registers.start);
        }
        registers.operand = Empty::EMPTY;
        steps::count(registers.place.depth - depth);
        for frame in &mut self.parse.stack.frames()[depth..registers.place.depth] {
            start = start.min(take(frame).start());
        }
        registers.place = Place { depth, state: self.outlook.state(depth), kind: 0 };
        let top = self.parse.stack.frames()[..depth].last().and_then(Frame::end);
        self.kept_end = top.or(Some(start.min(self.kept_end.unwrap_or(registers.end))));
        start
    }

    /// Puts `@error` at `depth` in place of the text from `start` to `end`, and before all that is
    /// supplied already. With a `kind`, it comes after the pending operand.
    fn stand_in(&mut self, depth: usize, kind: usize, mut start: usize, end: usize) {
        if kind == 0 {
            start = self.unwind(depth, start);
        }
        let terminal = self.outlook.recovery;
        self.supplied.push_front(Token { terminal, start: start.min(end), end });
    }
}
