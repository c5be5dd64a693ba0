//! The error of a generated parser for a token that cannot stand.

use super::input::Input;
use crate::error::{ErrorKind, ParseError};
use crate::lex::dfa::Overruns;
use crate::lex::spelling::{OwnLexer, Runs};
use crate::message::Found;
use crate::parser::Parser;
use crate::parser::inquest::{Finding, Inquest, Origin};
use crate::parser::language::{Automaton, Language};
use crate::parser::lined::Lined;
use crate::parser::read::Source;
use crate::parser::stack::States;
use crate::parser::tables::Role;
use crate::token::{Stands, Token};

/// Makes the syntax errors of one input.
#[derive(Default)]
pub(crate) struct Reporter {
    runs: Runs,
}

impl Reporter {
    /// The error for `token`, which comes `after` the end of another. `bracket` is one that it shows
    /// to be unclosed. Only the first error of an input has an `origin`.
    pub fn syntax_error<E>(
        &mut self,
        parser: &mut Parser<Language, impl States>,
        input: &mut impl Input<E>,
        (after, token): (usize, Token),
        bracket: Option<Token>,
        origin: Option<Origin>,
    ) -> ParseError<E> {
        if let Some(error) = input.lexer_error() {
            return ParseError::user(error, token.span());
        }
        let lines = input.lines();
        let token = lines.map_or(token, |lines| lines.as_found(token));
        let bracket = bracket.filter(|&open| !lines.is_some_and(|lines| lines.is_layout(open)));
        let language = parser.automaton;
        let terminals = language.terminals;
        let terminal = &terminals[token.terminal];
        let (kind, found) = match terminal.role {
            Role::End => (ErrorKind::UnexpectedEnd, Some(Found::End)),
            Role::Invalid => (ErrorKind::InvalidToken, input.found(token, true)),
            _ => (ErrorKind::UnexpectedToken, input.found(token, false)),
        };
        let found = found.unwrap_or(Found::Label(terminal.label));
        let finding = match language.extras.lexer.zip(input.text()) {
            Some((lexer, text)) => {
                let mut source = Rereading { language, lexer, text, overruns: Overruns::new() };
                // Only a grammar with `indentation` links what reads lines.
                let source: &mut dyn Source<Fault = ()> = match origin.and(lines) {
                    Some(lines) => &mut Lined { source, lines: Some(lines.anew()) },
                    None => &mut source,
                };
                let again = origin.map(|origin| (origin, source));
                let mut inquest =
                    Inquest { spelling: lexer.spelling, text, after, runs: &mut self.runs };
                inquest.hold(parser, token, found, again)
            }
            None => Finding::plain(found),
        };
        let (message, expected) =
            parser.complaint(token.terminal, finding.found, |other| terminals[other].name);
        let complaint = lines.and_then(|lines| lines.complaint(token));
        let mut message = complaint.map_or(message, Into::into);
        finding.amend(&mut message);
        ParseError::new(kind, token.span(), expected, message)
            .with_unclosed(bracket.map(Token::span))
            .with_incomplete(finding.is_incomplete)
    }
}

/// The tokens of a text that has been parsed before.
struct Rereading<'a> {
    language: Language,
    lexer: OwnLexer<'static>,
    text: &'a str,
    overruns: Overruns,
}

impl Source for Rereading<'_> {
    /// A `take` token whose end cannot be told.
    type Fault = ();

    fn next(&mut self, mut from: usize, stands: Stands<'_>) -> Result<Token, ()> {
        loop {
            let token = (self.lexer.next)(self.text, from, &mut self.overruns, stands);
            let traits = self.language.traits(token.terminal);
            if !traits.declines || self.measured(token)?.end > token.start {
                return Ok(token);
            }
            self.overruns.decline(token);
            from = token.start;
        }
    }

    fn measured(&mut self, token: Token) -> Result<Token, ()> {
        if !self.language.traits(token.terminal).takes {
            return Ok(token);
        }
        Ok(Token { end: (self.lexer.measure)(self.text, token).ok_or(())?, ..token })
    }
}
