//! Refuses tokens that would take the reader, which recurses, too deep.
//!
//! Brackets nest, and so do chains with no bracket: `- - - x`, `a = b = c`, `Vec<Vec<…`. Every
//! link of a chain has an operator, a keyword or a bracket, so these are counted from the last
//! point where an expression or a type must have ended.

use crate::diagnostic::{Diagnostic, Fallible};
use crate::limits;
use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree, token_stream};

const LINKING_KEYWORDS: [&str; 15] = [
    "as", "become", "box", "break", "dyn", "else", "for", "if", "impl", "let", "match", "move",
    "return", "while", "yield",
];

struct Nest {
    tokens: token_stream::IntoIter,
    /// The count at the opening bracket.
    base: usize,
    count: usize,
    /// Open `<`, and whether the bars of a closure are open. A comma in there ends nothing.
    angles: usize,
    in_bars: bool,
    previous: Option<TokenTree>,
}

impl Nest {
    fn new(tokens: TokenStream, base: usize) -> Self {
        let tokens = tokens.into_iter();
        Self { tokens, base, count: base, angles: 0, in_bars: false, previous: None }
    }

    fn restart(&mut self) {
        (self.count, self.angles, self.in_bars) = (self.base, 0, false);
    }

    fn count(&mut self, token: &TokenTree) {
        let is_link = |word: &syn::Ident| LINKING_KEYWORDS.iter().any(|keyword| word == keyword);
        let previous = self.previous.replace(token.clone());
        let after_block = matches!(&previous, Some(TokenTree::Group(group))
            if group.delimiter() != Delimiter::Parenthesis);
        match (token, &previous) {
            (TokenTree::Literal(_), _) if after_block => self.restart(),
            (TokenTree::Literal(_), _) => {}
            (TokenTree::Ident(word), _) if after_block && word != "else" && word != "as" => {
                if self.angles == 0 && !self.in_bars && word != "in" {
                    self.restart();
                }
            }
            (TokenTree::Ident(word), _) => self.count += usize::from(is_link(word)),
            (TokenTree::Group(group), Some(TokenTree::Punct(hash)))
                if hash.as_char() == '#' && group.delimiter() == Delimiter::Bracket => {}
            (TokenTree::Group(_), _) => self.count += 1,
            (TokenTree::Punct(punct), previous) => {
                let joined = match previous {
                    Some(TokenTree::Punct(p)) if p.spacing() == Spacing::Joint => p.as_char(),
                    _ => ' ',
                };
                self.count += 1;
                match (joined, punct.as_char()) {
                    (_, ';') | ('=', '>') => self.restart(),
                    (_, ',') if self.angles == 0 && !self.in_bars => self.restart(),
                    (_, '#') => self.count -= 1,
                    (_, '<') => self.angles += 1,
                    ('-', '>') => {}
                    (_, '>') => self.angles = self.angles.saturating_sub(1),
                    (_, '|') => match previous {
                        _ if self.in_bars => self.in_bars = false,
                        // A choice among many literals is flat.
                        Some(TokenTree::Literal(text)) if text.to_string().starts_with('"') => {
                            self.count -= 1;
                        }
                        Some(TokenTree::Ident(word)) => self.in_bars = is_link(word),
                        Some(TokenTree::Punct(_)) | None => self.in_bars = true,
                        _ => {}
                    },
                    _ => {}
                }
            }
        }
    }
}

pub(super) fn check(tokens: &TokenStream) -> Fallible<()> {
    let mut nests = vec![Nest::new(tokens.clone(), 0)];
    while let Some(nest) = nests.last_mut() {
        let Some(token) = nest.tokens.next() else {
            nests.pop();
            continue;
        };
        nest.count(&token);
        let count = nest.count;
        if count > limits::OPERATOR_CHAIN {
            let what = "operators in one expression or alternative";
            return Err(Diagnostic::limit(token.span(), what, limits::OPERATOR_CHAIN).into());
        }
        if let TokenTree::Group(group) = token {
            if nests.len() > limits::BRACKET_DEPTH {
                let loc = group.span_open();
                let what = "nested brackets";
                return Err(Diagnostic::limit(loc, what, limits::BRACKET_DEPTH).into());
            }
            nests.push(Nest::new(group.stream(), count));
        }
    }
    Ok(())
}
