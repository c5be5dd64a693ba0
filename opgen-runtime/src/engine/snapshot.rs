//! What is kept of a parse that has ended at a syntax error, so that the error can be told later.

use super::registers::Standstill;
use super::report::{Reporter, Scene, kind_of};
use crate::error::ParseError;
use crate::parser::Parser;
use crate::parser::language::{Automaton, Language};
use crate::telling::{Teller, Telling, Told};
use alloc::{boxed::Box, string::String, vec::Vec};
use opgen_terms::Form;

/// The error of a longer text is told at once, for an error cannot borrow its text.
const LONGEST_COPY: usize = 1_024;

struct Snapshot {
    language: Language,
    standstill: Standstill,
    /// Those of the frames.
    states: Vec<usize>,
    /// Unless its tokens come from outside.
    text: Option<String>,
}

impl Snapshot {
    #[inline(never)]
    fn tell_of(&self, text: Option<&str>) -> Told {
        let Standstill { ahead, end, shifted, origin } = self.standstill;
        let parser = &mut Parser::on_states(self.language, shifted, &self.states);
        Reporter::default().tell(parser, Scene { text, lines: None }, (end, ahead), Some(origin))
    }
}

impl Teller for Snapshot {
    fn tell(&self) -> Told {
        self.tell_of(self.text.as_deref())
    }
}

/// Whether its lexer may run a `take` action or a `scan` function. These can depend on what holds
/// only during the parse, and telling an error lexes again.
#[inline]
fn may_call_user(language: Language) -> bool {
    let patterns = language.extras.lexer.map_or(&[][..], |lexer| lexer.spelling.patterns);
    patterns.iter().any(|&(form, terminal)| {
        form == Form::Opener || terminal.is_some_and(|own| language.traits(own.into()).takes)
    })
}

/// The error of a grammar with no `indentation`, whose frames have these `states`.
#[inline]
pub(super) fn error<E>(
    language: Language,
    standstill: Standstill,
    states: Vec<usize>,
    text: Option<&str>,
) -> ParseError<E> {
    let snapshot = Snapshot { language, standstill, states, text: None };
    let telling = match text {
        Some(text) if text.len() > LONGEST_COPY || may_call_user(language) => {
            Telling::Done(snapshot.tell_of(Some(text)))
        }
        _ => Telling::later(Box::new(Snapshot { text: text.map(String::from), ..snapshot })),
    };
    let token = standstill.ahead;
    ParseError::told(kind_of(language, token), token.span(), telling)
}
