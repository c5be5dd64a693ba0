//! Parses that try a repair out. Each has a fork of the stack, and a position of its own.

use super::Entry;
use super::feed::{Feed, Lexer, Position, Seam};
use super::stock::{Likelihood, Stock};
use super::trail::Trail;
use crate::lex::lines::Cursor;
use crate::lex::notes::Notes;
use crate::parser::Parser;
use crate::parser::fork::Fork;
use crate::parser::language::Automaton;
use crate::parser::tables::{Place, Role, Step};
use crate::token::Token;
use alloc::vec::Vec;

/// A repair is *sound* if so many tokens from the one at fault on are parsed after it.
const SOUND: usize = 3;
/// A read of fewer bytes is simply made again.
const LONG_READ: usize = 48;

#[derive(Clone, Debug)]
pub(super) struct Trial {
    pub fork: Fork,
    pub position: Position,
    /// How many tokens it has consumed from the one at fault on.
    pub passed: usize,
    pub has_ended: bool,
}

/// A place where a repair can be.
pub(super) struct Spot {
    pub trial: Trial,
    /// The token before it, unless that is too far back to matter.
    pub before: Option<Token>,
}

/// A long read, with all that it depends on.
struct Read {
    from: Option<Cursor>,
    /// Soft terminals, and whether they could stand.
    answers: Vec<(usize, bool)>,
    token: Token,
    /// The cursor before the token, and after it if it is one of layout.
    cursors: Option<[Cursor; 2]>,
}

/// What takes trials further.
pub(super) struct Prober<'p, 'a, A, L> {
    pub parser: &'p mut Parser<A, Trail>,
    pub feed: &'p mut Feed<'a, L>,
    pub stock: &'p Stock<'p>,
    /// The terminals that can be put in, the likeliest first.
    pub terminals: Vec<(usize, Likelihood)>,
    /// The steps that are left. Only a search heeds it.
    pub credit: usize,
    refused: Token,
    reads: Notes<Vec<Read>>,
}

impl<'p, 'a, A: Automaton + Copy, L: Lexer> Prober<'p, 'a, A, L> {
    pub fn new(
        parser: &'p mut Parser<A, Trail>,
        feed: &'p mut Feed<'a, L>,
        stock: &'p Stock<'p>,
        refused: Token,
        credit: usize,
    ) -> Self {
        let mut terminals: Vec<(usize, Likelihood)> = Vec::new();
        for terminal in 0..parser.automaton.terminal_count() {
            if let Some(own) = stock.likelihood(&parser.automaton, terminal) {
                terminals.insert(terminals.partition_point(|it| it.1 <= own), (terminal, own));
            }
        }
        Self { parser, feed, stock, terminals, credit, refused, reads: Notes::default() }
    }

    /// The places before the tokens of `window`, the last first. The parser stands at the first.
    pub fn spots(&mut self, window: &[(Entry, Position)]) -> Vec<Spot> {
        let mut spots = Vec::with_capacity(window.len());
        let (mut next, mut before) = (Some(self.parser.fork()), None);
        for &(Entry { token, .. }, position) in window {
            let Some(fork) = next else { break };
            next = self.parser.after(fork.clone(), token.terminal);
            let trial = Trial { fork, position, passed: 0, has_ended: false };
            spots.push(Spot { trial, before: before.replace(token) });
        }
        spots.reverse();
        spots
    }

    /// Whether the token at fault is text that is no token, which nothing before it can mend.
    pub fn is_at_invalid_text(&self) -> bool {
        self.is_invalid_text(self.refused)
    }

    fn is_invalid_text(&self, token: Token) -> bool {
        self.parser.automaton.role_of(token.terminal) == Role::Invalid && token.start < token.end
    }

    /// Takes a step off the credit.
    pub fn spend(&mut self) {
        self.credit = self.credit.saturating_sub(1);
    }

    /// A copy of `fork` after `terminal`, if that can stand. Most cannot, and then nothing is copied.
    #[inline]
    pub fn after(&mut self, fork: &mut Fork, terminal: usize) -> Option<Fork> {
        let Place { state, kind, .. } = fork.place();
        let stands = self.parser.automaton.step(state, kind, terminal) != Step::Error
            && self.parser.ask(fork, |branch| branch.can_stand(terminal));
        stands.then(|| self.parser.after(fork.clone(), terminal))?
    }

    /// The next token of `trial`. The feed then stands before it.
    pub fn read(&mut self, trial: &mut Trial) -> Token {
        let Self { parser, feed, reads, .. } = self;
        let Position { offset, cursor: from } = trial.position;
        feed.go_to(trial.position);
        parser.ask(&mut trial.fork, |branch| {
            let holds = |read: &&Read| {
                read.from == from.map(Cursor::for_reading)
                    && read.answers.iter().all(|&(soft, stood)| branch.can_stand(soft) == stood)
            };
            if let Some(read) = reads.get((offset, 0)).into_iter().flatten().find(holds) {
                if let Some((lines, cursors)) = feed.lines.as_mut().zip(read.cursors) {
                    lines.set_read(read.token, cursors);
                }
                return branch.marked(read.token);
            }
            let mut answers = Vec::new();
            let token = feed.read_where(branch.automaton, &mut |soft| {
                let answer = (soft, branch.can_stand(soft));
                if !answers.contains(&answer) {
                    answers.push(answer);
                }
                answer.1
            });
            if token.end - offset >= LONG_READ {
                let cursors = feed.lines.as_ref().map(|lines| lines.cursors());
                let read = Read { from: from.map(Cursor::for_reading), answers, token, cursors };
                reads.get_or_insert((offset, 0), Vec::new()).push(read);
            }
            branch.marked(token)
        })
    }

    /// Consumes the next token, if it can stand.
    pub fn advance(&mut self, trial: &mut Trial) -> bool {
        let token = self.read(trial);
        self.take(trial, token)
    }

    /// Like [`advance`](Self::advance), where the token that was read last counts as `token`.
    pub fn take(&mut self, trial: &mut Trial, token: Token) -> bool {
        self.spend();
        if self.feed.is_open_end(token) {
            trial.has_ended = true;
            return true;
        }
        if !self.parser.ask(&mut trial.fork, |branch| branch.pass(token.terminal)) {
            return false;
        }
        self.feed.pass(token);
        trial.position = self.feed.position();
        trial.passed += usize::from(token.start >= self.refused.start);
        trial.has_ended = token.terminal == self.parser.automaton.end_terminal();
        true
    }

    /// Takes `trial` on until it is [sound](SOUND), and tells whether it got there. Text that is no
    /// token is a mistake of its own, so one token before that is enough.
    pub fn is_sound(&mut self, trial: &mut Trial) -> bool {
        let before = trial.passed;
        while trial.passed < before + SOUND && !trial.has_ended {
            let token = self.read(trial);
            if !self.take(trial, token) {
                return self.is_invalid_text(token) && trial.passed > before;
            }
        }
        true
    }

    /// Passes the next token as if it were not there, and gives it, if it can be left out.
    pub fn leave_out(&mut self, trial: &mut Trial) -> Option<Token> {
        let token = self.read(trial);
        self.pass_over(trial, token).then_some(token)
    }

    /// Like [`leave_out`](Self::leave_out), where the token that was read last counts as `token`.
    pub fn pass_over(&mut self, trial: &mut Trial, token: Token) -> bool {
        self.spend();
        let can = !self.feed.is_open_end(token) && self.feed.leave_out(token);
        trial.position = if can { self.feed.position() } else { trial.position };
        can
    }

    /// Moves `trial` to where tokens are put in.
    pub fn seam(&mut self, trial: &mut Trial) -> Seam {
        self.feed.go_to(trial.position);
        let seam = self.parser.ask(&mut trial.fork, |branch| self.feed.seam(branch));
        trial.position = self.feed.position();
        seam
    }

    /// `trial` after a token of `terminal` that is put in at `seam`, if that can stand.
    pub fn put_in(&mut self, trial: &mut Trial, terminal: usize, seam: Seam) -> Option<Trial> {
        self.spend();
        let fork = self.after(&mut trial.fork, terminal)?;
        self.feed.go_to(trial.position);
        self.feed.make_up(terminal, seam);
        Some(Trial { fork, position: self.feed.position(), ..*trial })
    }

    /// Whether two trials will do the same from now on.
    pub fn are_alike(&self, one: &Trial, other: &Trial) -> bool {
        let state = |fork: &Fork, depth| fork.state(&self.parser.stack, depth);
        let mut depths = one.fork.shared().min(other.fork.shared())..one.fork.place().depth;
        one.fork.place() == other.fork.place()
            && one.has_ended == other.has_ended
            && self.feed.are_alike(&one.position, &other.position)
            && depths.all(|depth| state(&one.fork, depth) == state(&other.fork, depth))
    }
}
