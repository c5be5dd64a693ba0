//! `opgen parse --all-errors`: the runtime's repairs, and the tree of the repaired input.

use super::automaton::Automaton;
use super::builder::Builder;
use super::floyd::Floyd;
use super::tokens::{Scan, Token};
use super::{Fault, Trace, Tree};
use crate::ids::{Id, TerminalId};
use crate::table::stock::{Stock, nested};
use opgen_runtime::__format3::{self as runtime, Nested, Place, Spelling, Stands, first_offset};
use opgen_runtime::__parser::{
    Entry, Event, Fate, Feed, Lexer, Lined, Mender, Mending, Origin, Parser, Runs, Source, Trail,
};
use opgen_runtime::MAX_ERRORS;

/// A repair, with the names of the terminals that it puts in.
pub(crate) struct Remedy {
    pub mending: Mending,
    pub inserted: Vec<String>,
}

/// The lexer, with the text that only a Rust function can scan as an invalid token.
struct Scanner<'a> {
    scan: Scan<'a>,
    spelling: Option<Spelling<'a>>,
    /// Of the last such text.
    fault: Option<Fault>,
}

impl Source for Scanner<'_> {
    type Fault = runtime::Token;

    fn next(&mut self, from: usize, stands: Stands) -> Result<runtime::Token, runtime::Token> {
        self.scan.next(from, stands).map_err(|fault| {
            let span = &self.fault.insert(fault).span;
            runtime::Token { terminal: 0, start: span.start, end: span.end }
        })
    }
}

impl Lexer for Scanner<'_> {
    fn spelling(&self) -> Option<Spelling<'_>> {
        self.spelling
    }

    fn horizon(&self) -> usize {
        self.scan.overruns.horizon()
    }
}

type Parse<'a> = Mender<'a, Automaton<'a>, Scanner<'a>>;

impl Floyd<'_> {
    /// All errors of `text`, and its tree unless the parse has had to stop or to give a part up.
    pub fn parse_all(&self, text: &str, trace: Option<&mut Trace>) -> (Option<Tree>, Vec<Fault>) {
        let (grammar, table) = (self.tabulated.grammar, self.tabulated.table);
        let states = Vec::from_iter(table.states.iter());
        let Stock { spellings, space, debts } =
            self.stock.get_or_init(|| Stock::new(grammar, self.tokens.lexer, &states));
        let spellings = &Vec::from_iter(spellings.iter().map(Option::as_deref));
        let nested = nested(grammar).into_iter();
        let nested = &Vec::from_iter(nested.map(|(pattern, [opener, closer], terminal)| {
            (Nested { pattern, opener, closer }, terminal)
        }));
        let stock = &runtime::Stock { spellings, space, nested, debts };
        self.numbers.with_automaton(|automaton| {
            self.with_spelling(|spelling| {
                let Lined { source: scan, lines } = self.scan(text);
                let lexer = Scanner { scan, spelling, fault: None };
                let feed = Feed::new(lexer, Some(text), lines, first_offset(text));
                let parser =
                    Parser { automaton, place: self.start(), stack: Trail::new(self.max_depth) };
                let parse = &mut Mender::new(parser, feed, stock, MAX_ERRORS);
                let (mut faults, has_ended) = self.faults(parse, text);
                self.add_remedies(&mut faults, parse.take_mendings());
                let tree = has_ended.then(|| self.tree(automaton, text, &parse.log, stock, trace));
                (tree.flatten(), faults)
            })
        })
    }

    /// The errors, and whether the parse has come to the end.
    fn faults(&self, parse: &mut Parse, text: &str) -> (Vec<Fault>, bool) {
        let (mut faults, runs) = (Vec::new(), &mut Runs::default());
        loop {
            let event = parse.advance();
            if parse.parser.stack.passed_limit() {
                let last = parse.log.last().map(|entry| Token::from(entry.token));
                faults.extend(last.map(|token| Fault::too_deep(self.max_depth, &token)));
            }
            let token = match event {
                Event::Consumed => continue,
                Event::Refused(token) => token,
                Event::Ended => return (faults, true),
            };
            if let Some(fault) = parse.feed.lexer.fault.take_if(|it| it.span.start == token.start) {
                faults.push(fault);
                return (faults, false);
            }
            if !parse.is_sequel() && faults.len() < MAX_ERRORS {
                let Mender { parser, feed, .. } = parse;
                let (offset, horizon) = (first_offset(text), feed.lexer.horizon());
                let origin =
                    faults.is_empty().then_some(Origin { place: self.start(), offset, horizon });
                let lines = feed.lines.as_ref();
                faults.push(self.syntax_fault(
                    parser,
                    (text, lines),
                    (feed.offset, token),
                    origin,
                    runs,
                ));
            }
            if !parse.repair() {
                return (faults, false);
            }
        }
    }

    fn add_remedies(&self, faults: &mut [Fault], mendings: Vec<Mending>) {
        let terminals = &self.tabulated.grammar.terminals;
        for (fault, mending) in faults.iter_mut().filter(|fault| fault.is_refusal).zip(mendings) {
            let names =
                mending.inserted.iter().map(|&own| terminals[TerminalId::new(own)].name.clone());
            let inserted = names.collect();
            fault.remedy = (!mending.is_partial).then(|| Remedy { mending, inserted }.into());
        }
    }

    /// The tree of the tokens in `log` that the parser has seen.
    fn tree(
        &self,
        automaton: Automaton,
        text: &str,
        log: &[Entry],
        stock: &runtime::Stock,
        trace: Option<&mut Trace>,
    ) -> Option<Tree> {
        let mut parser = Parser::new(automaton, self.start(), usize::MAX);
        let mut builder = Builder::new(self.tabulated, self.start().state, text, trace);
        for &Entry { token: read, fate, .. } in log {
            let spelling = match fate {
                Fate::Abandoned(_) => return None,
                Fate::LeftOut => continue,
                Fate::MadeUp => Some(stock.spellings[read.terminal].unwrap_or_default().into()),
                Fate::Read | Fate::Mended => None,
            };
            let token = Token { spelling, ..read.into() };
            let action = |at: Place| self.numbers.action(at.state, at.kind, read.terminal);
            parser.consume(read, |at, _| builder.follow(&token, action(at))).ok()?;
        }
        Some(builder.into_tree())
    }
}
