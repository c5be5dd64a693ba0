//! The error of a generated parser for a token that cannot stand.

use super::input::Input;
use super::lexers::TextLexer;
use crate::error::{ErrorKind, ParseError};
use crate::lex::lines::Lines;
use crate::lex::spelling::Runs;
use crate::message::{Found, append};
use crate::parser::Parser;
use crate::parser::inquest::{Finding, Inquest, Origin};
use crate::parser::language::Language;
use crate::parser::lined::Lined;
use crate::parser::read::Source;
use crate::parser::stack::States;
use crate::parser::tables::Role;
use crate::telling::{Telling, Told};
use crate::token::Token;
use alloc::string::String;

/// Makes the syntax errors of one input.
#[derive(Default)]
pub(crate) struct Reporter {
    pub runs: Runs,
}

/// What there is to see of an input.
pub(crate) struct Scene<'a> {
    /// Unless its tokens come from outside.
    pub text: Option<&'a str>,
    pub lines: Option<&'a Lines<'a>>,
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
        let bracket = bracket.filter(|&open| !lines.is_some_and(|lines| lines.is_layout(open)));
        self.describe(parser, Scene { text: input.text(), lines }, (after, token), origin)
            .with_unclosed(bracket.map(Token::span))
    }

    /// The same, with no bracket.
    #[inline(always)]
    pub fn describe<E>(
        &mut self,
        parser: &mut Parser<Language, impl States>,
        scene: Scene,
        (after, token): (usize, Token),
        origin: Option<Origin>,
    ) -> ParseError<E> {
        let found = scene.lines.map_or(token, |lines| lines.as_found(token));
        let told = self.tell(parser, scene, (after, token), origin);
        ParseError::told(kind_of(parser.automaton, found), token.span(), Telling::Done(told))
    }

    /// Its words. This is inlined, so that only a grammar with `indentation` links what reads lines.
    #[inline(always)]
    pub fn tell(
        &mut self,
        parser: &mut Parser<Language, impl States>,
        Scene { text, lines }: Scene,
        (after, token): (usize, Token),
        origin: Option<Origin>,
    ) -> Told {
        let token = lines.map_or(token, |lines| lines.as_found(token));
        let language = parser.automaton;
        let terminals = language.terminals;
        let terminal = &terminals[token.terminal];
        let is_layout = lines.is_some_and(|lines| lines.is_layout(token));
        let own = text.filter(|_| !is_layout).and_then(|text| text.get(token.span()));
        let found = match terminal.role {
            Role::End => Some(Found::End),
            Role::Invalid => own.map(Found::Invalid),
            _ => own.map(Found::Text),
        };
        let found = found.unwrap_or(Found::Label(terminal.label));
        let finding = match language.extras.lexer.zip(text) {
            Some((lexer, text)) => {
                let mut source = TextLexer::new(language, lexer, text);
                let source: &mut dyn Source<Fault = Token> = match origin.and(lines) {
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
        Told { message, expected, is_incomplete: finding.is_incomplete }
    }
}

/// That of the error at `token`.
#[inline]
pub(super) fn kind_of(language: Language, token: Token) -> ErrorKind {
    match language.role(token.terminal) {
        Role::End => ErrorKind::UnexpectedEnd,
        Role::Invalid => ErrorKind::InvalidToken,
        _ => ErrorKind::UnexpectedToken,
    }
}

/// The error for a `take` token whose action gives no end, or cannot run.
pub(crate) fn unmeasured<E>(language: Language, token: Token) -> ParseError<E> {
    let mut message = String::new();
    append(
        &mut message,
        &["cannot tell where ", language.terminals[token.terminal].label, " ends"],
    );
    ParseError::new(ErrorKind::InvalidToken, token.span(), message)
}
