//! After a syntax error: throws tokens away until the parse can go on.
//!
//! Brackets keep one mistake from causing more. A bracketed run is thrown away whole, and a
//! closing bracket only ever closes its own opening one.

use super::{Attempt, Recovery, State};
use crate::engine::input::Input;
use crate::engine::language::{Elsewhere, Language};
use crate::engine::machine::{Empty, Frame, Registers, Stop, Token};
use crate::engine::tables::{Place, Role, Step};
use alloc::vec;

/// After resuming at a token that proves little, errors within so many tokens are not reported.
const PROBATION: usize = 3;
/// How many tokens ahead a closing bracket is looked for.
const BRACKET_REACH: usize = 4096;

/// A place for `@error`: a depth, and the kind of the operand that stays pending before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Landing {
    depth: usize,
    kind: usize,
}

impl<V, F, E, I, R> Recovery<V, F, E, I, R>
where
    V: Empty,
    F: Frame,
    I: Input<E>,
    R: FnMut(&mut I, &mut Registers<V>, &mut [F]) -> Stop<E>,
{
    /// Resumes at the next token, or throws it away.
    pub(super) fn discard(&mut self, mut start: usize, mut spoiled: Option<usize>) -> State {
        self.parse.registers.held = false;
        self.update_outlook();
        loop {
            let Registers { place, end, last, .. } = self.parse.registers;
            let bracket = self.outlook.innermost_bracket(place.depth).map(|open| open.pair);
            let token = self.peek(0, Token { end, ..last }, bracket);
            let position = self.parse.input.position(0, token);
            let ceiling = self.resumed.ceiling(position).unwrap_or(usize::MAX);
            let role = self.parse.language.role(token.terminal);
            let opener = match role {
                Role::Close(pair) => self.outlook.opener(place.depth, pair),
                _ => None,
            };
            let closes = role == Role::End || opener.is_some();
            let floor = opener.map_or(0, |frame| frame + 1);

            let own = self.landing(token.terminal, closes, ceiling, spoiled);
            let own = own.filter(|landing| landing.depth >= floor).map(|own| (own, token.terminal));
            let softened = self.fallback(token).and_then(|terminal| {
                Some((self.landing(terminal, false, ceiling, spoiled)?, terminal))
            });
            if let Some((landing, terminal)) = softened.into_iter().chain(own).max_by_key(|l| l.0) {
                self.resumed = Attempt::new(position, landing.depth);
                let quiet = self.probation(Token { terminal, ..token });
                self.reports_from = self.reports_from.max(quiet + 1);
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
        let ceiling = self.resumed.ceiling(position).unwrap_or(usize::MAX);
        let landing = self.landing(skipped.terminal, false, ceiling, spoiled)?;
        let trial = self.outlook.after_error(landing.depth, landing.kind)?;
        if !self.can_supply(&trial, true, skipped.terminal, true) {
            return None;
        }
        let trial = self.outlook.consume(trial, skipped.terminal)?;
        self.outlook.consume(trial, token.terminal)?;
        self.resumed = Attempt::new(position, landing.depth);
        let quiet = self.probation(token);
        self.reports_from = self.reports_from.max(quiet + 1);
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
        self.stand_in(landing.depth, landing.kind, start, end);
        State::going_on(spoiled.filter(|&spoiled| spoiled < landing.depth))
    }

    /// The terminal that `token` counts as where it cannot stand.
    fn fallback(&mut self, token: Token) -> Option<usize> {
        match self.parse.language.traits(token.terminal).elsewhere {
            Elsewhere::Terminal(fallback) => Some(fallback.into()),
            _ => None,
        }
        .filter(|&fallback| self.parse.input.fits(fallback))
    }

    /// The innermost place below `ceiling` where `@error` can stand before `terminal`, or, if that
    /// `closes` the construct, where it can stand at all.
    fn landing(
        &mut self,
        terminal: usize,
        closes: bool,
        ceiling: usize,
        spoiled: Option<usize>,
    ) -> Option<Landing> {
        let Place { depth, kind, .. } = self.parse.registers.place;
        let keeps_operand = kind != 0
            && depth < ceiling
            && spoiled != Some(depth)
            && (self.outlook.resumes(depth, kind, terminal)
                || closes && self.outlook.after_error(depth, kind).is_some());
        if keeps_operand {
            return Some(Landing { depth, kind });
        }
        let top = ceiling.checked_sub(1)?.min(depth);
        let depth = if closes {
            self.outlook.recovery_below(top)?
        } else if self.outlook.resumes_below(top, terminal) {
            (0..=top).rev().find(|&depth| self.outlook.resumes(depth, 0, terminal))?
        } else {
            return None;
        };
        Some(Landing { depth, kind: 0 })
    }

    /// The token `count` tokens ahead, which comes after `previous` and inside the bracket `pair`.
    fn peek(&mut self, count: usize, previous: Token, pair: Option<u8>) -> Token {
        let language = self.parse.language;
        let depth = self.parse.registers.place.depth;
        let outlook = &self.outlook;
        self.parse.input.peek_where(count, previous.end, &mut |terminal| match language
            .role(terminal)
        {
            Role::Close(own) => pair == Some(own),
            Role::Separator if pair.is_some_and(|pair| ends_softly(language, pair)) => true,
            Role::Separator if outlook.resumes_below(depth, terminal) => true,
            _ => can_follow(language, previous.terminal, terminal),
        })
    }

    /// The position of the last token at which an error would only show that resuming at `token`
    /// was a wrong guess.
    fn probation(&mut self, token: Token) -> usize {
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
        self.parse.input.position(count, last)
    }

    /// Throws `token` away, and if it opens a bracket that is closed, all up to there.
    fn throw_away(&mut self, token: Token) {
        let token = self.parse.measured(token).unwrap_or(token);
        let (count, last) = self.bracketed_run(token).unwrap_or((1, token));
        (0..count).for_each(|_| self.parse.input.discard());
        self.parse.registers.end = last.end;
        self.parse.registers.last = last;
    }

    /// The number of tokens from `token` to the bracket that closes it, and that bracket.
    fn bracketed_run(&mut self, token: Token) -> Option<(usize, Token)> {
        let Role::Open(pair) = self.parse.language.role(token.terminal) else { return None };
        if self.parse.input.position(0, token) < self.searches_from {
            return None;
        }
        let mut open = vec![pair];
        let mut last = token;
        for count in 1..BRACKET_REACH {
            last = self.peek(count, last, open.last().copied());
            last = self.parse.measured(last).unwrap_or(last);
            self.searches_from = self.parse.input.position(count, last) + 1;
            match self.parse.language.role(last.terminal) {
                Role::Open(pair) => open.push(pair),
                Role::Close(pair) if open.last() == Some(&pair) => _ = open.pop(),
                Role::Close(_) | Role::End => break,
                _ => {}
            }
            if open.is_empty() {
                return Some((count + 1, last));
            }
        }
        None
    }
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
