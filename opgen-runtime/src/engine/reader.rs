//! The lexer as the drivers call it.
//!
//! Recovery reads a token again after each bracket that it closes, and a token may be long or come
//! after many comments. So a long read is remembered, with what the lexer was told of soft tokens.

use crate::lex::dfa::Overruns;
use crate::lex::notes::Notes;
use crate::steps;
use crate::token::{Stands, Token};
use alloc::vec::Vec;

/// A read of fewer bytes is simply made again.
const LONG_READ: usize = 64;

/// A generated lexer: the token at or after an offset.
pub type Lexer = fn(&str, usize, &mut Overruns) -> Token;

/// The lexer of a grammar with `soft X;`, which asks where these tokens can stand.
pub type SoftLexer = fn(&str, usize, &mut Overruns, Stands<'_>) -> Token;

pub(super) enum AnyLexer {
    Plain(Lexer),
    Soft(SoftLexer),
}

/// A soft terminal, and whether it could stand.
type Answer = (usize, bool);

struct Read {
    answers: Vec<Answer>,
    token: Token,
}

pub(super) struct Reader {
    lexer: AnyLexer,
    overruns: Overruns,
    /// By the offset that they began at.
    long_reads: Notes<Vec<Read>>,
    /// Those of the read in progress.
    answers: Vec<Answer>,
}

impl Reader {
    pub fn new(lexer: AnyLexer) -> Self {
        Self { lexer, overruns: Overruns::new(), long_reads: Notes::default(), answers: Vec::new() }
    }

    /// The token at or after `from`.
    pub fn read(&mut self, text: &str, from: usize, stands: Stands<'_>) -> Token {
        steps::count(1);
        let holds = |read: &&Read| read.answers.iter().all(|&(soft, stood)| stands(soft) == stood);
        if let Some(read) = self.long_reads.get((from, 0)).into_iter().flatten().find(holds) {
            return read.token;
        }
        self.answers.clear();
        let token = match self.lexer {
            AnyLexer::Plain(lexer) => lexer(text, from, &mut self.overruns),
            AnyLexer::Soft(lexer) => lexer(text, from, &mut self.overruns, &mut |soft| {
                let answer = (soft, stands(soft));
                if !self.answers.contains(&answer) {
                    self.answers.push(answer);
                }
                answer.1
            }),
        };
        if token.end - from >= LONG_READ {
            let read = Read { answers: self.answers.clone(), token };
            self.long_reads.get_or_insert((from, 0), Vec::new()).push(read);
        }
        token
    }

    /// Has the next read from the start of `token` do without it.
    pub fn decline(&mut self, token: Token) {
        self.overruns.decline(token);
        if let Some(reads) = self.long_reads.get_mut((token.start, 0)) {
            reads.retain(|read| {
                (read.token.start, read.token.terminal) != (token.start, token.terminal)
            });
        }
    }

    /// Forgets the reads that began before `offset`.
    pub fn forget_before(&mut self, offset: usize) {
        self.long_reads.forget_before(offset);
    }
}
