//! The lexer: its tables, its keywords, and what it does with a match.
//!
//! `__lex` is the automaton as code (see `code`). Whatever is rare, such as backing up or
//! text that is no token, it leaves to `__lex_by_table`, which starts the token again.

mod code;
mod flow;
mod keywords;
mod runs;
mod short;

use super::{admit, array, number};
use crate::diagnostic::Fallible;
use crate::grammar::{Grammar, Outcome};
use crate::ids::Id;
use crate::lexer::{Dfa, Keyword, Lexer, split_keywords};
use crate::order::ascending;
use crate::syntax::Extent;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

/// A larger automaton is only emitted as a table.
const MOST_STATES_AS_CODE: usize = 400;

struct Scanner<'a> {
    grammar: &'a Grammar,
    dfa: Dfa,
    keywords: Vec<Keyword>,
}

pub(super) fn lexer(grammar: &Grammar, lexer: &Lexer) -> Fallible<TokenStream> {
    let (mut dfa, keywords) = split_keywords(grammar, lexer)?;
    admit(dfa.next.len() * dfa.classes.count, "lexer")?;
    let small = dfa.next.len() <= MOST_STATES_AS_CODE;
    if small {
        dfa.minimize();
    }
    let scanner = Scanner { grammar, dfa, keywords };
    let code = small.then(|| code::body(&scanner));
    let (rare, (code, data)) = (code.as_ref().map(|_| quote!(#[cold])), code.unwrap_or_default());
    let (end, invalid) = (number(grammar.end().index()), number(grammar.gap().index()));
    let winners = ascending(scanner.dfa.accepts.iter().flatten().copied());
    let arms = winners
        .iter()
        .map(|&pattern| (number(pattern + 1), scanner.matched(pattern)))
        .map(|(number, code)| quote!(#number => { #code }));
    let (scans, keywords, tables) =
        (scanner.scans(), scanner.keyword_functions(), scanner.tables());
    Ok(quote! {
        /// The token at or after `at`.
        #[inline(always)]
        fn __lex<const AFTER_OPERAND: bool>(text: &str, mut at: usize, overruns: &mut __rt::Overruns) -> __rt::Token {
            #code
            __lex_by_table(text, at, overruns)
        }
        #rare
        #[inline(never)]
        fn __lex_by_table(text: &str, mut at: usize, overruns: &mut __rt::Overruns) -> __rt::Token {
            let bytes = text.as_bytes();
            'token: loop {
                let start = at;
                let (pattern, end) = __DFA.longest(text, start, overruns);
                at = end;
                match pattern {
                    #(#arms)*
                    _ if start >= text.len() => return __rt::Token { terminal: #end, start, end: start },
                    _ => return __rt::Token { terminal: #invalid, start, end: __rt::character_end(text, start) },
                }
            }
        }
        #scans #keywords #data #tables
    })
}

impl Scanner<'_> {
    /// The terminal that a match of `pattern` is, with nothing more to do.
    fn plain_terminal(&self, pattern: usize) -> Option<usize> {
        let hosts = self.keywords.iter().any(|keyword| keyword.host == pattern);
        match (&self.grammar.patterns[pattern].extent, self.grammar.patterns[pattern].outcome) {
            (Extent::Pattern | Extent::Take, Outcome::Terminal(terminal)) if !hosts => {
                Some(terminal.index())
            }
            _ => None,
        }
    }

    /// What follows when `pattern` has matched from `start` to `at`.
    fn matched(&self, pattern: usize) -> TokenStream {
        let scan = matches!(self.grammar.patterns[pattern].extent, Extent::Scan(_)).then(|| {
            let (function, invalid) = (format_ident!("__scan{pattern}"), number(self.grammar.gap().index()));
            quote! {
                at = match __rt::measured(text, start, #function(__rt::text(text, start, text.len()))) {
                    __rt::Some(end) => end,
                    __rt::None => return __rt::Token { terminal: #invalid, start, end: text.len() },
                };
            }
        });
        let Outcome::Terminal(terminal) = self.grammar.patterns[pattern].outcome else {
            return quote!(#scan continue 'token;);
        };
        let (function, terminal) = (keywords::name(pattern), number(terminal.index()));
        let hosts = self.keywords.iter().any(|keyword| keyword.host == pattern);
        let terminal = if hosts { quote!(#function(bytes, start, at)) } else { quote!(#terminal) };
        quote!(#scan return __rt::Token { terminal: #terminal, start, end: at };)
    }

    fn scans(&self) -> TokenStream {
        let scan = |(index, pattern): (usize, &crate::grammar::Pattern)| {
            let (name, Extent::Scan(path)) = (format_ident!("__scan{index}"), &pattern.extent)
            else {
                return None;
            };
            Some(quote! {
                #[inline]
                fn #name(__rest: &str) -> __rt::Option<usize> { #path(__rest) }
            })
        };
        self.grammar.patterns.iter().enumerate().filter_map(scan).collect()
    }

    fn keyword_functions(&self) -> TokenStream {
        let hosts = ascending(self.keywords.iter().map(|keyword| keyword.host));
        let function = |host: usize| {
            let Outcome::Terminal(otherwise) = self.grammar.patterns[host].outcome else {
                return None;
            };
            let own: Vec<&Keyword> =
                self.keywords.iter().filter(|keyword| keyword.host == host).collect();
            Some(keywords::function(host, otherwise.index(), &own))
        };
        hosts.into_iter().filter_map(function).collect()
    }

    fn tables(&self) -> TokenStream {
        let (flat, classes) = (self.dfa.flatten(), number(self.dfa.classes.count));
        let narrow = |name, values: &[u16]| {
            array(name, Some(quote!(u16)), values.iter().map(|&value| value.into()))
        };
        let arrays = [
            narrow("__ASCII", &flat.ascii),
            array(
                "__RUN_STARTS",
                Some(quote!(u32)),
                flat.run_starts.iter().map(|&start| start as usize),
            ),
            narrow("__RUN_CLASSES", &flat.run_classes),
            narrow("__NEXT", &flat.next),
            narrow("__ACCEPTS", &flat.accepts),
        ];
        quote! {
            static __DFA: __rt::Dfa<'static> = __rt::Dfa {
                ascii: &__ASCII,
                run_starts: &__RUN_STARTS,
                run_classes: &__RUN_CLASSES,
                classes: #classes,
                next: &__NEXT,
                accepts: &__ACCEPTS,
            };
            #(#arrays)*
        }
    }
}
