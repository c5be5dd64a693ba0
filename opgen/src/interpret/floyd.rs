//! The runtime's parser, on the table that a generated parser has.

use super::automaton::{Automaton, Numbers};
use super::builder::Builder;
use super::spelling::Spellings;
use super::tokens::{Scan, Token, Tokens};
use super::{Fault, Trace, Tree};
use crate::ids::{Id, TerminalId};
use crate::table::Tabulated;
use opgen_runtime::__format3::{self as runtime, Overruns, Place, Step};
use opgen_runtime::__parser::{
    Finding, Inquest, Lined, Lines, Origin, Parser, Refusal, Runs, Source,
};
use std::cell::OnceCell;

pub(crate) struct Floyd<'a> {
    tabulated: Tabulated<'a>,
    tokens: &'a Tokens<'a>,
    numbers: Numbers<'a>,
    /// Made at the first error.
    spellings: OnceCell<Option<Spellings>>,
    entry: usize,
    max_depth: usize,
}

impl<'a> Floyd<'a> {
    pub fn new(
        tabulated: Tabulated<'a>,
        tokens: &'a Tokens<'a>,
        entry: usize,
        max_depth: usize,
    ) -> Self {
        let numbers = Numbers::new(tabulated);
        Self { tabulated, tokens, numbers, spellings: OnceCell::new(), entry, max_depth }
    }

    pub fn parse(&self, text: &str, trace: Option<&mut Trace>) -> Result<Tree, Fault> {
        self.numbers.with_automaton(|automaton| self.run(automaton, text, trace))
    }

    fn run(
        &self,
        automaton: Automaton,
        text: &str,
        trace: Option<&mut Trace>,
    ) -> Result<Tree, Fault> {
        let Self { tabulated, entry, max_depth, .. } = *self;
        let start = Place { depth: 0, state: entry, kind: 0 };
        let mut parser = Parser::new(automaton, start, max_depth);
        let mut scan = self.scan(text);
        let mut builder = Builder::new(tabulated, entry, text, trace);
        let offset = builder.end();
        loop {
            let read = parser.read(&mut scan, builder.end())?;
            let token = Token::from(read);
            let action = |at: Place| self.numbers.action(at.state, at.kind, read.terminal);
            let shifted = parser.place;
            match parser.consume(read, |at, _| builder.follow(&token, action(at))) {
                Ok(Step::Accept) => return Ok(builder.into_tree()),
                Ok(_) => scan.take(read),
                Err(refusal) => {
                    builder.prepare(&token, action(parser.place));
                    parser.place = shifted;
                    return Err(match refusal {
                        Refusal::Full => Fault::too_deep(max_depth, &token),
                        Refusal::Syntax => {
                            let origin = Origin {
                                place: start,
                                offset,
                                horizon: scan.source.overruns.horizon(),
                            };
                            self.syntax_fault(
                                &mut parser,
                                text,
                                scan.lines.as_ref(),
                                (builder.end(), read),
                                origin,
                            )
                        }
                    });
                }
            }
        }
    }

    fn scan<'t>(&'t self, text: &'t str) -> Lined<'t, Scan<'t>> {
        let source =
            Scan { tokens: self.tokens, text, overruns: Overruns::new(), skipped_to: None };
        let lines = self.numbers.lines.as_ref();
        Lined { source, lines: lines.map(|lines| Lines::new(lines.indentation(), text, None)) }
    }

    fn syntax_fault(
        &self,
        parser: &mut Parser<Automaton>,
        text: &str,
        lines: Option<&Lines>,
        (after, read): (usize, runtime::Token),
        origin: Origin,
    ) -> Fault {
        let Self { tabulated: Tabulated { grammar, .. }, tokens, .. } = *self;
        let read = lines.map_or(read, |lines| lines.as_found(read));
        let token = Token::from(read);
        let terminal = token.terminal.index();
        let name = |terminal| grammar.terminals[TerminalId::new(terminal)].name.as_str();
        let found = token.found(grammar, text);
        let finding = match self.spellings.get_or_init(|| Spellings::new(grammar, tokens.lexer)) {
            Some(spellings) => spellings.with(grammar, |spelling| {
                let source = &mut self.scan(text);
                let mut inquest = Inquest { spelling, text, after, runs: &mut Runs::default() };
                inquest.hold(parser, read, found, Some((origin, source)))
            }),
            None => Finding::plain(found),
        };
        let (message, expected) = parser.complaint(terminal, finding.found, name);
        let mut message = lines.and_then(|lines| lines.complaint(read)).map_or(message, Into::into);
        finding.amend(&mut message);
        Fault {
            message,
            is_incomplete: finding.is_incomplete,
            span: token.span.clone(),
            expected: expected.into_iter().map(String::from).collect(),
            unclosed: parser
                .unclosed(terminal)
                .map(|bracket| bracket.span())
                .filter(|span| !span.is_empty()),
        }
    }
}
