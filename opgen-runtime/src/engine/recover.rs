//! A parse that goes on after errors.
//!
//! After an error, tokens are thrown away until one can follow an `@error` somewhere on the stack.
//! The frames above the innermost such place are dropped, and `@error` is consumed there. With
//! `Stat = { NAME "=" Expr ";", @error ";" }`, the input `a = 1 + * 2; b = 3;` goes on as
//! `@error; b = 3;`.
//!
//! Brackets keep one mistake from causing more: a bracketed run is thrown away whole, and a
//! closing bracket only ever closes its own opening one. Where such a bracket or the end of the
//! input comes first, the literals that would finish the open alternatives are made up.

use super::drive::{error, syntax_error};
use super::input::Input;
use super::machine::{Empty, Failure, Frame, Options, Registers, Stack, Stop, Token, take};
use super::outlook::Outlook;
use super::tables::{Place, Role, Step, Tables};
use crate::{ErrorKind, ParseError, Recovered};
use alloc::vec::Vec;
use core::ops::Range;

/// After resuming at a token that proves little, errors within so many tokens are not reported.
const PROBATION: usize = 3;
/// How many tokens ahead a closing bracket is looked for.
const BRACKET_REACH: usize = 4096;

/// Parses all of `input`, and gives what it could make of it with every error.
pub fn recovering<V: Empty, F: Frame, E, I: Input<E>>(
    tables: &'static Tables,
    options: Options,
    input: I,
    registers: Registers<V>,
    mut run: impl FnMut(&mut I, &mut Registers<V>, &mut [F]) -> Stop<E>,
) -> Recovered<V, E> {
    let recovery = tables.terminals.iter().position(|terminal| terminal.role == Role::Recovery);
    let recovery = recovery.expect("only grammars with `@error` recover");
    let mut parse = Recovery {
        errors: Vec::new(),
        tables,
        recovery,
        input,
        registers,
        stack: Stack::new(options.max_depth),
        outlook: Outlook::new(tables, recovery),
        quiet_until: None,
        unmatched_until: 0,
        stuck: None,
        owed: None,
    };
    loop {
        let Recovery { input, registers, stack, errors, .. } = &mut parse;
        let stop = stack.run(|frames| run(input, registers, frames));
        let goes_on = match stop {
            Stop::Done => {
                return Recovered {
                    value: Some(take(&mut registers.operand)),
                    errors: parse.errors,
                };
            }
            Stop::Syntax => parse.after_syntax_error(),
            Stop::Failed(Failure(_, Range { start, .. })) => {
                errors.push(error(tables, input, registers, stack, stop));
                parse.after_failure(start)
            }
            _ => {
                errors.push(error(tables, input, registers, stack, stop));
                false
            }
        };
        if !goes_on {
            return Recovered { value: None, errors: parse.errors };
        }
    }
}

/// `recovered` with `f` applied to its value.
pub fn map_recovered<V, T, E>(
    recovered: Recovered<V, E>,
    f: impl FnOnce(V) -> T,
) -> Recovered<T, E> {
    Recovered { value: recovered.value.map(f), errors: recovered.errors }
}

struct Recovery<V, F, E, I> {
    errors: Vec<ParseError<E>>,
    tables: &'static Tables,
    recovery: usize,
    input: I,
    registers: Registers<V>,
    stack: Stack<F>,
    outlook: Outlook,
    /// A syntax error at a token that begins here or earlier follows from the last one.
    quiet_until: Option<usize>,
    /// An opening bracket before this offset lies in a run already searched in vain.
    unmatched_until: usize,
    /// The token that the parse last resumed at, and the depth of that `@error`. A second attempt
    /// at one token must lie deeper in the stack, so that recovery ends.
    stuck: Option<(usize, usize)>,
    /// The literal that ended the handle of the last failed action, to be made up after `@error`.
    owed: Option<Token>,
}

impl<V: Empty, F: Frame, E, I: Input<E>> Recovery<V, F, E, I> {
    fn after_syntax_error(&mut self) -> bool {
        let Registers { ahead: token, place, end, .. } = self.registers;
        if let Some(owed) = self.owed.filter(|owed| owed.end == end && place.kind == 0)
            && self.tables.entered_by[place.state] as usize == self.recovery
            && self.tables.step(place.state, 0, owed.terminal) != Step::Error
        {
            self.make_up(owed.terminal);
            return true;
        }
        if self.quiet_until.is_none_or(|quiet| token.start > quiet) {
            let at = self.registers.shifted;
            self.outlook.update(self.stack.frames(), at);
            let could_stand = &mut |terminal| self.outlook.accepts(at.depth, at.kind, terminal);
            let error = syntax_error(self.tables, &mut self.input, token, could_stand);
            if error.kind() == ErrorKind::User {
                self.registers.end = token.end;
            }
            self.errors.push(error);
        }
        self.outlook.update(self.stack.frames(), self.registers.place);
        let retried = self.stuck.is_some_and(|(start, _)| start == token.start);
        (retried && self.close(token)) || self.resume(token.start)
    }

    /// A failed action has used up its handle. If that ended with the literal which `@error`
    /// wants after it, the literal is given back, or the next item would be thrown away too.
    fn after_failure(&mut self, start: usize) -> bool {
        let Registers { place, ahead, end, .. } = self.registers;
        self.outlook.update(self.stack.frames(), place);
        let consumed = ahead.start < end;
        if consumed
            && is_literal(self.tables.role(ahead.terminal))
            && self.outlook.ends_error(place.depth, ahead.terminal)
        {
            self.owed = Some(ahead);
            self.stand_in(place.depth, 0, start);
            return true;
        }
        self.resume(start)
    }

    /// Makes up a literal that finishes an open alternative, if `token` is a bracket or the end
    /// that cannot come before that.
    fn close(&mut self, token: Token) -> bool {
        let Place { depth, kind, .. } = self.registers.place;
        if !matches!(self.tables.role(token.terminal), Role::End | Role::Close(_)) {
            return false;
        }
        let finishes = |&terminal: &usize| {
            is_literal(self.tables.role(terminal))
                && matches!(self.outlook.last_step(depth, kind, terminal), Step::Complete(1.., _))
        };
        let Some(terminal) = (0..self.tables.end()).find(finishes) else { return false };
        self.make_up(terminal);
        true
    }

    fn make_up(&mut self, terminal: usize) {
        let end = self.registers.end;
        self.input.pretend();
        self.registers.hold(Token { terminal, start: end, end });
    }

    /// Throws tokens away until the parse can go on. The mistake begins at `start` or earlier.
    fn resume(&mut self, mut start: usize) -> bool {
        loop {
            let token = self.input.peek(0, self.registers.end);
            let Place { depth, kind, .. } = self.registers.place;
            let role = self.tables.role(token.terminal);
            let ceiling = match self.stuck {
                Some((at, depth)) if at == token.start => depth,
                _ => usize::MAX,
            };
            let opener = match role {
                Role::Close(bracket) => self.outlook.opener(depth, bracket),
                _ => None,
            };
            let closes = role == Role::End || opener.is_some();
            let floor = opener.map_or(0, |frame| frame + 1);

            let with_operand = kind != 0
                && depth < ceiling
                && (self.outlook.resumes(depth, kind, token.terminal)
                    || closes && self.outlook.after_error(depth, kind).is_some());
            let found = if with_operand {
                Some((depth, kind))
            } else {
                let top = ceiling.checked_sub(1).map(|below| below.min(depth));
                let depth = top.and_then(|top| self.search(top, token.terminal, closes));
                depth.filter(|&depth| depth >= floor).map(|depth| (depth, 0))
            };
            if let Some((depth, kind)) = found {
                self.stuck = Some((token.start, depth));
                self.quiet_until = Some(self.probation(token));
                self.stand_in(depth, kind, start);
                return true;
            }
            if role == Role::End {
                return false;
            }
            if let Some(frame) = opener {
                start = self.unwind(frame, start);
            }
            self.discard(token);
        }
    }

    /// The innermost depth up to `top` where `@error` can stand before `terminal`, or, if that
    /// `closes` the construct, where it can stand at all.
    fn search(&mut self, top: usize, terminal: usize, closes: bool) -> Option<usize> {
        if closes {
            return self.outlook.recovery_below(top);
        }
        if !self.outlook.resumes_below(top, terminal) {
            return None;
        }
        (0..=top).rev().find(|&depth| self.outlook.resumes(depth, 0, terminal))
    }

    /// The start of the last token at which an error would only show that resuming at `token`
    /// was a wrong guess.
    fn probation(&mut self, token: Token) -> usize {
        let mut last = token;
        if matches!(self.tables.role(token.terminal), Role::Token | Role::Operator | Role::Open(_))
        {
            for count in 1..PROBATION {
                let role = self.tables.role(last.terminal);
                if count > 1 && matches!(role, Role::Landmark | Role::Separator | Role::Close(_)) {
                    break;
                }
                last = self.input.peek(count, last.end);
            }
        }
        last.start
    }

    /// Throws `token` away, and if it opens a bracket that is closed, all up to there.
    fn discard(&mut self, token: Token) {
        let (mut count, mut end) = (1, token.end);
        if let Role::Open(bracket) = self.tables.role(token.terminal)
            && token.start >= self.unmatched_until
        {
            let (mut open, mut last) = (alloc::vec![bracket], token);
            for ahead in 1..BRACKET_REACH {
                last = self.input.peek(ahead, last.end);
                match self.tables.role(last.terminal) {
                    Role::Open(bracket) => open.push(bracket),
                    Role::Close(bracket) if open.last() == Some(&bracket) => _ = open.pop(),
                    Role::Close(_) | Role::End => break,
                    _ => {}
                }
                if open.is_empty() {
                    (count, end) = (ahead + 1, last.end);
                    break;
                }
            }
            self.unmatched_until = last.end;
        }
        (0..count).for_each(|_| self.input.discard());
        self.registers.end = end;
    }

    /// Drops the operand and the frames from `depth` on, and gives the start of what is gone.
    fn unwind(&mut self, depth: usize, mut start: usize) -> usize {
        let Registers { place, operand, start: operand_start, .. } = &mut self.registers;
        if place.kind != 0 {
            start = start.min(*operand_start);
        }
        *operand = V::EMPTY;
        for frame in &mut self.stack.frames()[depth..place.depth] {
            start = start.min(take(frame).start());
        }
        *place = Place { depth, state: self.outlook.state(depth), kind: 0 };
        start
    }

    /// Makes `@error` the next token at `depth`, in place of all from `start` on.
    fn stand_in(&mut self, depth: usize, kind: usize, mut start: usize) {
        if kind == 0 {
            start = self.unwind(depth, start);
        }
        let end = self.registers.end;
        self.registers.hold(Token { terminal: self.recovery, start: start.min(end), end });
    }
}

fn is_literal(role: Role) -> bool {
    matches!(role, Role::Landmark | Role::Operator | Role::Close(_))
}
