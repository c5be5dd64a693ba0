//! The lexer: its tables, its keywords, and what it does with a match.
//!
//! `__lex` asks a guide where the token begins (see `guides`), and runs the automaton as code (see
//! `code`). Whatever is rare, such as backing up, a token of `soft X;` or text that is no token, it
//! leaves to `__lex_by_table`, which starts the token again.

mod code;
mod flow;
mod guides;
mod keywords;
mod runs;
mod scout;
mod signs;
mod skips;
mod space;
mod spelling;

use super::layout::Layout;
use super::number;
use super::text::data::{Data, Row};
use crate::diagnostic::Fallible;
use crate::emit::joined;
use crate::grammar::{Grammar, Outcome, Pattern};
use crate::ids::TerminalId;
use crate::lexer::{Contest, Dfa, Keyword, Lexer, split_keywords};
use crate::syntax::Extent;
use crate::vecs::{IntoVec, MapBoth, sorted_set, vec_of};
use code::Code;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

/// A larger automaton is only emitted as a table.
const MOST_STATES_AS_CODE: usize = 400;

struct Scanner<'a> {
    layout: &'a Layout<'a>,
    grammar: &'a Grammar,
    dfa: Dfa,
    /// Those that the automaton lacks.
    keywords: Vec<&'a Keyword>,
    all_keywords: &'a [Keyword],
}

pub(super) fn lexer(layout: &Layout, lexer: &Lexer, data: &mut Data) -> Fallible<TokenStream> {
    let (mut dfa, all_keywords) = split_keywords(layout.grammar, lexer)?;
    let keywords = all_keywords.iter().filter(|keyword| !keyword.stays).into_vec();
    let as_code = dfa.next.len() <= MOST_STATES_AS_CODE;
    if as_code {
        dfa.minimize();
    }
    let scanner =
        Scanner { layout, grammar: layout.grammar, dfa, keywords, all_keywords: &all_keywords };
    let Code { body, guides } = if as_code { Code::new(&scanner, data) } else { Code::none() };
    let asks = layout.lexes_in_context();
    let stands = asks.then(|| quote!(mut stands: impl ::core::ops::FnMut(usize) -> bool));
    let lend_stands = asks.then(|| quote!(&mut stands));
    let first = scanner.first(quote!(first,));
    let note_first = scanner.first(quote!(let first = at;));
    let gap_lexer = skips::gap_lexer(&scanner);
    let by_table = scanner.by_table(as_code);
    let for_drivers = scanner.for_drivers();
    let scans = scanner.scans();
    let keywords = scanner.keyword_functions(data);
    scanner.tables(data);
    spelling::declare(&scanner, data);
    Ok(quote! {
        /// The token at or after `at`. The guide must have gone to `at`, and goes on to the token's end.
        #[inline(always)]
        fn __lex<const AFTER_OPERAND: bool>(text: &str, at: usize, guide: &mut impl __rt::Guide, overruns: &mut __rt::Overruns, #stands) -> __rt::Token {
            let token = __longest_match::<AFTER_OPERAND>(text, at, guide, overruns, #lend_stands);
            guide.go_to(text.as_bytes(), token.end);
            token
        }
        /// The automaton as code.
        #[inline(always)]
        fn __longest_match<const AFTER_OPERAND: bool>(text: &str, mut at: usize, guide: &mut impl __rt::Guide, overruns: &mut __rt::Overruns, #stands) -> __rt::Token {
            #note_first
            #body
            __rt::in_registers(move || __lex_by_table(text, at, #first overruns, #lend_stands))
        }
        #guides
        #by_table
        #for_drivers
        #gap_lexer
        #scans
        #keywords
    })
}

impl Scanner<'_> {
    fn has_keywords(&self, pattern: usize) -> bool {
        self.keywords.iter().any(|keyword| keyword.scanned_as == pattern)
    }

    /// `code`, if the lexer must know at which offset it was called, as for an `immediate` token.
    fn first(&self, code: TokenStream) -> Option<TokenStream> {
        Contest::is_needed(self.grammar).then_some(code)
    }

    /// Whether `scan`, `take` or `nested` decides where a match of `pattern` ends.
    fn is_measured(&self, pattern: usize) -> bool {
        !matches!(self.grammar.patterns[pattern].extent, Extent::Pattern)
    }

    /// The terminal that a match of `pattern` is, with nothing more to do.
    fn plain_terminal(&self, pattern: usize) -> Option<TerminalId> {
        let own = &self.grammar.patterns[pattern];
        let is_scanned = matches!(own.extent, Extent::Scan(_) | Extent::Nested { .. });
        own.terminal().filter(|_| !is_scanned && !self.has_keywords(pattern))
    }

    fn by_table(&self, is_rare: bool) -> TokenStream {
        let cold = is_rare.then(|| quote!(#[cold]));
        let asks = self.layout.lexes_in_context();
        let parameter = asks.then(|| quote!(stands: __rt::Stands<'_>));
        let stands = if asks { quote!(stands) } else { quote!(&mut |_| false) };
        let winners =
            sorted_set((0..self.dfa.next.len()).flat_map(|state| self.dfa.winners(state)));
        let arms = winners.into_iter().map(|pattern| {
            let code = self.matched(pattern, quote!());
            let pattern = number(pattern + 1);
            quote!(#pattern => { #code })
        });
        let [end, invalid] =
            [self.grammar.end(), self.grammar.gap()].map_both(|id| self.layout.terminal(id));
        let first = self.first(quote!(first: usize,));
        let winner = (self
            .first(quote!(__CONTEST.winner(text, start, start == first, overruns, #stands))))
        .unwrap_or_else(|| quote!(__LEXICON.longest(text, start, overruns, #stands)));
        quote! {
            #cold
            #[inline(never)]
            fn __lex_by_table(text: &str, mut at: usize, #first overruns: &mut __rt::Overruns, #parameter) -> __rt::Token {
                let bytes = text.as_bytes();
                'token: loop {
                    let start = at;
                    let (pattern, end) = #winner;
                    at = end;
                    match pattern {
                        #(#arms)*
                        _ if start >= text.len() => return __rt::Token { terminal: #end, start, end: start },
                        _ => return __rt::Token { terminal: #invalid, start, end: __rt::character_end(text, start) },
                    }
                }
            }
        }
    }

    /// The lexer as the runtime calls it.
    fn for_drivers(&self) -> TokenStream {
        let parameters = quote!(text: &str, at: usize, overruns: &mut __rt::Overruns);
        if !self.layout.lexes_in_context() {
            return quote! {
                #[inline]
                fn __next_token(#parameters) -> __rt::Token { __lex::<true>(text, at, &mut __stepwise(), overruns) }
            };
        }
        let first = self.first(quote!(at,));
        quote! {
            /// Recovery guesses at soft tokens, and so can ask for tokens that overlap.
            #[inline]
            fn __next_token_where(#parameters, stands: __rt::Stands<'_>) -> __rt::Token {
                if overruns.rereads(at) {
                    return __lex_by_table(text, at, #first overruns, stands);
                }
                let token = __lex::<true>(text, at, &mut __stepwise(), overruns, stands);
                overruns.note_match(at, token.end);
                token
            }
            /// For a worker, which cannot tell where a soft token can stand. It names a token that
            /// may be one as that, and so leaves it to the leader.
            #[inline]
            fn __next_token(#parameters) -> __rt::Token {
                let mut unsure = __rt::None;
                let token = __next_token_where(text, at, overruns, &mut |soft| { unsure = __rt::Some(soft); false });
                __rt::Token { terminal: unsure.unwrap_or(token.terminal), ..token }
            }
        }
    }

    /// What follows when `pattern` has matched from `start` to `at`. `after_skip` comes before the
    /// next round.
    fn matched(&self, pattern: usize, after_skip: TokenStream) -> TokenStream {
        let scan = self.scan(pattern);
        let Outcome::Terminal(terminal) = self.grammar.patterns[pattern].outcome else {
            return quote!(#scan #after_skip continue 'token;);
        };
        let function = keywords::name(pattern);
        let terminal = self.layout.terminal(terminal);
        let terminal = if self.has_keywords(pattern) {
            quote!(#function(bytes, start, at))
        } else {
            quote!(#terminal)
        };
        quote!(#scan return __rt::Token { terminal: #terminal, start, end: at };)
    }

    /// Moves `at` to the end that `scan` or `nested` gives a match of `pattern`.
    fn scan(&self, pattern: usize) -> Option<TokenStream> {
        let end = match &self.grammar.patterns[pattern].extent {
            Extent::Scan(_) => {
                let function = format_ident!("__scan{pattern}");
                quote!(__rt::measured(text, start, #function(__rt::text(text, start, text.len()))))
            }
            Extent::Nested { opener, closer } => {
                let pattern = number(pattern);
                quote!((__rt::Nested { pattern: #pattern, opener: #opener, closer: #closer }).end(text, start, overruns))
            }
            Extent::Pattern | Extent::Take => return None,
        };
        let invalid = self.layout.terminal(self.grammar.gap());
        Some(quote! {
            at = match #end {
                __rt::Some(end) => end,
                __rt::None => return __rt::Token { terminal: #invalid, start, end: text.len() },
            };
        })
    }

    fn scans(&self) -> TokenStream {
        let scan = |(index, pattern): (usize, &Pattern)| {
            let Extent::Scan(path) = &pattern.extent else { return None };
            let name = format_ident!("__scan{index}");
            Some(quote! {
                #[inline]
                fn #name(__rest: &str) -> __rt::Option<usize> { #path(__rest) }
            })
        };
        joined(self.grammar.patterns.iter().enumerate().filter_map(scan))
    }

    fn keyword_functions(&self, data: &mut Data) -> TokenStream {
        let patterns = sorted_set(self.keywords.iter().map(|keyword| keyword.scanned_as));
        let function = |pattern: usize| {
            let otherwise = self.grammar.patterns[pattern].terminal()?;
            let own = vec_of(
                self.keywords.iter().copied().filter(|keyword| keyword.scanned_as == pattern),
            );
            Some(keywords::function(self.layout, pattern, otherwise, &own, data))
        };
        joined(patterns.into_iter().filter_map(function))
    }

    fn tables(&self, data: &mut Data) {
        let flat = self.dfa.flatten();
        let classes = flat.classes;
        data.line(format_args!(
            "static __DFA: __rt::Dfa<'static> = __rt::Dfa {{
    ascii: &__ASCII,
    run_starts: &__RUN_STARTS,
    run_classes: &__RUN_CLASSES,
    classes: {classes},
    next: &__NEXT,
    accepts: &__ACCEPTS,
}};
static __LEXICON: __rt::Lexicon<'static> = __rt::Lexicon {{ dfa: &__DFA, vetoes: &__VETOES, softs: &{:?} }};",
            flat.softs
        ));
        if Contest::is_needed(self.grammar) {
            let Contest { immediate, hard, skips } = Contest::new(self.grammar);
            data.line(format_args!(
                "static __CONTEST: __rt::Contest<'static> = __rt::Contest {{ lexicon: &__LEXICON, immediate: &{immediate:?}, hard: &{hard:?}, skips: &{skips:?} }};"
            ));
        }
        data.array("__ASCII", "The class of each ASCII character.", "u16", flat.ascii);
        data.array(
            "__RUN_STARTS",
            "Where each run of other characters begins.",
            "u32",
            flat.run_starts,
        );
        data.array("__RUN_CLASSES", "The class of each run.", "u16", flat.run_classes);
        let rows = flat.next.chunks(classes).map(|row| Row::plain(row.iter().copied()));
        data.rows(
            "__NEXT",
            "The automaton: a row for each state, with the next for each class.",
            "u16",
            rows.into_vec(),
        );
        data.array("__ACCEPTS", "What has matched in each state.", "u16", flat.accepts);
        let vetoes = flat.vetoes.iter().map(|veto| format!("{veto:?}"));
        data.array("__VETOES", "What `unless` changes of that.", "(u16, u16, u16)", vetoes);
    }
}
