//! The question of the generated loop at the end of the input, in a grammar with `$`.

use super::frames::Frame;
use super::verdicts::Verdicts;
use crate::parser::Parser;
use crate::parser::language::Language;
use crate::parser::reductions::Column;
use crate::parser::stack::States;
use crate::parser::tables::Place;
use crate::token::Token;

/// The frames of the running loop, as the trunk of forks. It has no room for more.
struct Trunk<'a, F> {
    frames: &'a mut [F],
    verdicts: &'a mut Verdicts,
}

impl<F: Frame> States for Trunk<'_, F> {
    fn state(&self, depth: usize) -> usize {
        self.frames[depth].state()
    }

    fn token(&self, depth: usize) -> Option<Token> {
        self.frames[depth].token()
    }

    fn push(&mut self, _: Place, _: Token) -> bool {
        false
    }

    fn settled(&mut self, at: Place, terminal: usize, column: impl Column) -> Place {
        self.verdicts.settled(self.frames, at, terminal, column).0
    }
}

/// The terminal that the end of the input counts as at `place`: the end mark, or itself.
#[cold]
#[inline(never)]
pub fn end_or_mark(
    language: Language,
    verdicts: &mut Verdicts,
    frames: &mut [impl Frame],
    place: Place,
) -> usize {
    let mut parser = Parser { automaton: language, place, stack: Trunk { frames, verdicts } };
    parser.marked(Token { terminal: language.end(), ..Token::NONE }).terminal
}
