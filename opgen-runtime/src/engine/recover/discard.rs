//! After a syntax error: throws tokens away until the parse can go on.
//!
//! Brackets keep one mistake from causing more. A bracketed run is thrown away whole, and a
//! closing bracket only ever closes its own opening one. One that is still going to be closed is
//! not left.

use super::closers::BRACKET_REACH;
use super::outlook::{Outlook, Resumption};
use super::parse::Loop;
use super::{Attempt, Recovery, State};
use crate::engine::input::Input;
use crate::engine::registers::Registers;
use crate::parser::language::{Automaton, Elsewhere, Language};
use crate::parser::tables::{Role, Step};
use crate::steps;
use crate::token::Token;
use alloc::{vec, vec::Vec};

/// After resuming at a token that proves little, errors within so many tokens are not reported.
const PROBATION: usize = 3;

/// A place for `@error`: a depth, and the kind of the operand that stays pending before it.
#[derive(Clone, Copy)]
struct Landing {
    depth: usize,
    kind: usize,
    /// How many times `@error` stands there in a row.
    errors: usize,
}

/// How often `@error` may stand before the token that the parse resumes at.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Errors {
    One,
    /// As in `let a = b. ⏎ let`, where one stands for the field and one for the terminator.
    Several,
}

impl<L: Loop> Recovery<L> {
    /// Resumes at the next token, or throws it away.
    pub(super) fn discard(&mut self, mut start: usize, mut spoiled: Option<usize>) -> State {
        self.parse.registers.held = false;
        self.update_outlook();
        loop {
            let Registers { place, end, last, .. } = self.parse.registers;
            let bracket = self.outlook.innermost_bracket(place.depth).map(|open| open.pair);
            let token = self.peek(0, Token { end, ..last }, bracket);
            let position = self.parse.input.position(0, token);
            let role = self.parse.language.role(token.terminal);
            let opener = match role {
                Role::Close(pair) => self.outlook.opener(place.depth, pair),
                _ => None,
            };
            let found = if role == Role::End || opener.is_some() {
                let floor = opener.map_or(0, |frame| frame + 1);
                let own = self.landing_to_close(position, spoiled).filter(|own| own.depth >= floor);
                let own = own.map(|own| (own, token.terminal));
                innermost(self.softened_landing(token, Errors::One, spoiled), own)
            } else {
                self.landing_within_brackets(token, Errors::One, spoiled)
                    .or_else(|| self.landing_within_brackets(token, Errors::Several, spoiled))
            };
            if let Some((landing, terminal)) = found {
                self.resumed = Attempt::new(position, landing.depth);
                self.put_on_probation(Token { terminal, ..token });
                return self.land(landing, start, end, spoiled);
            }
            if role == Role::End {
                return State::Abandoned;
            }
            if let Some(frame) = opener {
                start = self.unwind(frame, start);
                spoiled = spoiled.filter(|&spoiled| spoiled < frame);
            }
            self.throw_away(token);
        }
    }

    /// Resumes at a soft token that was passed over after `end`, if the token at fault can follow
    /// it. So in `a = 1 + ⏎ b = 2`, where `b` is no operand, the second line is kept.
    pub(super) fn resume_at_skipped(
        &mut self,
        skipped: Token,
        end: usize,
        spoiled: Option<usize>,
    ) -> Option<State> {
        let token = self.parse.registers.ahead;
        let position = self.parse.input.position(0, token);
        let landing = self.landing(skipped.terminal, Errors::One, position, spoiled)?;
        let trial = self.outlook.after_error(landing.depth, landing.kind)?;
        if !self.can_supply(&trial, true, skipped.terminal, true) {
            return None;
        }
        let trial = self.outlook.consume(trial, skipped.terminal)?;
        self.outlook.consume(trial, token.terminal)?;
        if self.would_strand_closer(landing.depth, token) {
            return None;
        }
        self.resumed = Attempt::new(position, landing.depth);
        self.put_on_probation(token);
        self.supplied.push_back(skipped);
        Some(self.land(landing, end, end, spoiled))
    }

    fn land(
        &mut self,
        landing: Landing,
        start: usize,
        end: usize,
        spoiled: Option<usize>,
    ) -> State {
        for _ in 1..landing.errors {
            self.supplied.push_front(Token { terminal: self.outlook.recovery, start: end, end });
        }
        self.stand_in(landing.depth, landing.kind, start, end);
        State::going_on(spoiled.filter(|&spoiled| spoiled < landing.depth))
    }

    /// The innermost place for `@error` before `token`, and the terminal that the token is there,
    /// unless that lies outside a bracket which is going to be closed.
    fn landing_within_brackets(
        &mut self,
        token: Token,
        errors: Errors,
        spoiled: Option<usize>,
    ) -> Option<(Landing, usize)> {
        let position = self.parse.input.position(0, token);
        let own = self.landing(token.terminal, errors, position, spoiled);
        let softened = self.softened_landing(token, errors, spoiled);
        innermost(softened, own.map(|own| (own, token.terminal)))
            .filter(|(landing, _)| !self.would_strand_closer(landing.depth, token))
    }

    /// The landing for the terminal that `token` counts as where it cannot stand, and that terminal.
    fn softened_landing(
        &mut self,
        token: Token,
        errors: Errors,
        spoiled: Option<usize>,
    ) -> Option<(Landing, usize)> {
        let Elsewhere::Terminal(fallback) = self.parse.language.traits(token.terminal).elsewhere
        else {
            return None;
        };
        let fallback = Some(fallback.into()).filter(|&fallback| self.parse.input.fits(fallback))?;
        let position = self.parse.input.position(0, token);
        Some((self.landing(fallback, errors, position, spoiled)?, fallback))
    }

    /// The innermost untried place where `@error` can stand before a `terminal` at `position`.
    fn landing(
        &mut self,
        terminal: usize,
        errors: Errors,
        position: usize,
        spoiled: Option<usize>,
    ) -> Option<Landing> {
        let top = self.highest_untried(position)?;
        let at = |outlook: &mut Outlook, depth, kind| {
            let count = outlook.errors_before(depth, kind, terminal)?;
            (count == 1 || errors == Errors::Several).then_some(Landing {
                depth,
                kind,
                errors: count,
            })
        };
        self.sound_operand(top, spoiled).and_then(|kind| at(&mut self.outlook, top, kind)).or_else(
            || {
                let Resumption { single, chained } = self.outlook.resumption(top, terminal);
                at(&mut self.outlook, if errors == Errors::One { single } else { chained }?, 0)
            },
        )
    }

    /// The same before a token that closes the construct, and so need not be able to follow.
    fn landing_to_close(&mut self, position: usize, spoiled: Option<usize>) -> Option<Landing> {
        let top = self.highest_untried(position)?;
        match self.sound_operand(top, spoiled) {
            Some(kind) if self.outlook.after_error(top, kind).is_some() => {
                Some(Landing { depth: top, kind, errors: 1 })
            }
            _ => Some(Landing { depth: self.outlook.recovery_below(top)?, kind: 0, errors: 1 }),
        }
    }

    /// The highest depth where `@error` may yet be put before the token at `position`.
    fn highest_untried(&self, position: usize) -> Option<usize> {
        let ceiling = self.resumed.ceiling(position).unwrap_or(usize::MAX);
        Some(ceiling.checked_sub(1)?.min(self.parse.registers.place.depth))
    }

    /// The kind of the pending operand, if that is at `depth` and has its value.
    fn sound_operand(&self, depth: usize, spoiled: Option<usize>) -> Option<usize> {
        let place = self.parse.registers.place;
        (place.kind != 0 && place.depth == depth && spoiled != Some(depth)).then_some(place.kind)
    }

    /// The token `count` tokens ahead, which comes after `previous` and inside the bracket `pair`.
    pub(super) fn peek(&mut self, count: usize, previous: Token, pair: Option<u8>) -> Token {
        let language = self.parse.language;
        steps::count(1);
        let depth = self.parse.registers.place.depth;
        let outlook = &self.outlook;
        self.parse.peek_where(count, previous.end, &mut |terminal| match language.role(terminal) {
            Role::Close(own) => pair == Some(own),
            Role::Separator if pair.is_some_and(|pair| ends_softly(language, pair)) => true,
            Role::Separator if outlook.resumption(depth, terminal).single.is_some() => true,
            _ => can_follow(language, previous.terminal, terminal),
        })
    }

    /// Silences the errors that would only show that resuming at `token` was a wrong guess.
    pub(super) fn put_on_probation(&mut self, token: Token) {
        let language = self.parse.language;
        let mut count = 0;
        let mut last = token;
        if matches!(language.role(token.terminal), Role::Token | Role::Operator | Role::Open(_)) {
            while count + 1 < PROBATION && !language.traits(last.terminal).takes {
                let role = language.role(last.terminal);
                if matches!(role, Role::Landmark | Role::Separator | Role::Close(_) | Role::End) {
                    break;
                }
                count += 1;
                last = self.peek(count, last, None);
            }
        }
        self.silence_up_to(self.parse.input.position(count, last));
    }

    /// Throws `token` away, and if it opens a bracket that is closed, all up to there.
    fn throw_away(&mut self, mut token: Token) {
        let opens_run = self.opens_run(token);
        let mut open = Vec::new();
        while nest(&mut open, self.parse.language.role(token.terminal)) || open.is_empty() {
            token = self.parse.measured(token).unwrap_or(token);
            self.parse.input.discard();
            self.parse.registers.verdicts.cover(token);
            self.parse.registers.end = token.end;
            self.parse.registers.last = token;
            if !opens_run || open.is_empty() {
                break;
            }
            token = self.peek(0, token, open.last().copied());
        }
    }

    /// Whether `token` opens a bracket that is closed within reach.
    fn opens_run(&mut self, token: Token) -> bool {
        let Role::Open(pair) = self.parse.language.role(token.terminal) else { return false };
        if self.parse.input.position(0, token) < self.searches_from {
            return false;
        }
        let mut open = vec![pair];
        let mut last = self.parse.foreseen(token);
        for count in 1..BRACKET_REACH {
            last = self.peek(count, last, open.last().copied());
            last = self.parse.foreseen(last);
            self.searches_from = self.parse.input.position(count, last) + 1;
            if !nest(&mut open, self.parse.language.role(last.terminal)) || open.is_empty() {
                break;
            }
        }
        open.is_empty()
    }
}

/// Of two landings with their terminals, the one that drops less, or else the second.
fn innermost(
    first: Option<(Landing, usize)>,
    second: Option<(Landing, usize)>,
) -> Option<(Landing, usize)> {
    first.into_iter().chain(second).max_by_key(|(landing, _)| (landing.depth, landing.kind))
}

/// Takes a token of `role` into a run with these `open` brackets, unless it cannot be part of it.
fn nest(open: &mut Vec<u8>, role: Role) -> bool {
    match role {
        Role::Open(pair) => open.push(pair),
        Role::Close(pair) if open.last() == Some(&pair) => _ = open.pop(),
        Role::Close(_) | Role::End => return false,
        _ => {}
    }
    true
}

/// Whether the bracket `pair` is closed by a token of `soft X;`, as an interpolated string is.
fn ends_softly(language: Language, pair: u8) -> bool {
    (0..language.end()).any(|terminal| {
        language.role(terminal) == Role::Close(pair)
            && language.traits(terminal).elsewhere == Elsewhere::Unread
    })
}

/// Whether `terminal` can come right after `previous` somewhere, with no operand ending between.
fn can_follow(language: Language, previous: usize, terminal: usize) -> bool {
    let mut states = language.entered_by.iter().enumerate();
    states.any(|(state, &top)| {
        usize::from(top) == previous && language.step(state, 0, terminal) != Step::Error
    })
}
