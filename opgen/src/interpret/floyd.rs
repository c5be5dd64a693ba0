//! The runtime's parser, on the table that a generated parser has.

use super::automaton::{Automaton, Numbers};
use super::builder::Builder;
use super::spelling::Spellings;
use super::tokens::{Scan, Token, Tokens};
use super::{Fault, Trace, Tree};
use crate::ids::{Id, TerminalId};
use crate::table::Tabulated;
use crate::table::stock::Stock;
use opgen_runtime::__format3::{self as runtime, Overruns, Place, Spelling, Step};
use opgen_runtime::__parser::{
    Finding, Inquest, Lined, Lines, Origin, Parser, Refusal, Runs, Source, States,
};
use std::cell::OnceCell;

pub(crate) struct Floyd<'a> {
    pub(super) tabulated: Tabulated<'a>,
    pub(super) tokens: &'a Tokens<'a>,
    pub(super) numbers: Numbers<'a>,
    /// These are made when they are first needed.
    spellings: OnceCell<Option<Spellings>>,
    pub(super) stock: OnceCell<Stock>,
    entry: usize,
    pub(super) max_depth: usize,
}

impl<'a> Floyd<'a> {
    pub fn new(
        tabulated: Tabulated<'a>,
        tokens: &'a Tokens<'a>,
        entry: usize,
        max_depth: usize,
    ) -> Self {
        let numbers = Numbers::new(tabulated);
        let (spellings, stock) = Default::default();
        Self { tabulated, tokens, numbers, spellings, stock, entry, max_depth }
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
        let start = self.start();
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
                            let (input, runs) = ((text, scan.lines.as_ref()), &mut Runs::default());
                            self.syntax_fault(
                                &mut parser,
                                input,
                                (builder.end(), read),
                                Some(origin),
                                runs,
                            )
                        }
                    });
                }
            }
        }
    }

    pub(super) fn start(&self) -> Place {
        Place { depth: 0, state: self.entry, kind: 0 }
    }

    /// What `ask` makes of the spelling of tokens, if that is known.
    pub(super) fn with_spelling<T>(&self, ask: impl FnOnce(Option<Spelling>) -> T) -> T {
        let grammar = self.tabulated.grammar;
        match self.spellings.get_or_init(|| Spellings::new(grammar, self.tokens.lexer)) {
            Some(spellings) => spellings.with(grammar, |spelling| ask(Some(spelling))),
            None => ask(None),
        }
    }

    pub(super) fn scan<'t>(&'t self, text: &'t str) -> Lined<'t, Scan<'t>> {
        let source =
            Scan { tokens: self.tokens, text, overruns: Overruns::new(), skipped_to: None };
        let lines = self.numbers.lines.as_ref();
        Lined { source, lines: lines.map(|lines| Lines::new(lines.indentation(), text, None)) }
    }

    /// The error for the token `read`, which comes `after` the end of another. Only the first of a
    /// text has an `origin`.
    pub(super) fn syntax_fault(
        &self,
        parser: &mut Parser<Automaton, impl States>,
        (text, lines): (&str, Option<&Lines>),
        (after, read): (usize, runtime::Token),
        origin: Option<Origin>,
        runs: &mut Runs,
    ) -> Fault {
        let grammar = self.tabulated.grammar;
        let read = lines.map_or(read, |lines| lines.as_found(read));
        let token = Token::from(read);
        let terminal = token.terminal.index();
        let name = |terminal| grammar.terminals[TerminalId::new(terminal)].name.as_str();
        let found = token.found(grammar, text);
        let finding = self.with_spelling(|spelling| {
            let Some(spelling) = spelling else { return Finding::plain(found) };
            let source: &mut dyn Source<Fault = Fault> = &mut self.scan(text);
            let again = origin.map(|origin| (origin, source));
            Inquest { spelling, text, after, runs }.hold(parser, read, found, again)
        });
        let (message, expected) = parser.complaint(terminal, finding.found, name);
        let mut message = lines.and_then(|lines| lines.complaint(read)).map_or(message, Into::into);
        finding.amend(&mut message);
        Fault {
            message,
            is_incomplete: finding.is_incomplete,
            is_refusal: true,
            remedy: None,
            span: token.span.clone(),
            expected: expected.into_iter().map(String::from).collect(),
            unclosed: parser
                .unclosed(terminal)
                .map(|bracket| bracket.span())
                .filter(|span| !span.is_empty()),
        }
    }
}
