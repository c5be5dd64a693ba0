//! An expression of the user's, printed line for line as the grammar has it, without its comments.

use super::piece::{INDENT, Piece, Place};
use crate::source::Sources;
use crate::vecs::vec_of;
use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};

/// `None` if `tokens` do not follow each other in the grammar, for then the generator made them.
pub(super) fn expression<'a>(tokens: &TokenStream, sources: &'a Sources) -> Option<Piece<'a>> {
    let spans = vec_of(tokens.clone().into_iter().map(|token| token.span()));
    let is_written = spans.iter().all(|&span| sources.origin(span).is_some())
        && spans.windows(2).all(|pair| pair[0].end() <= pair[1].start());
    let margin = indentation(*spans.first().filter(|_| is_written)?, sources);
    let mut writer =
        Writer { piece: Piece::plain(""), sources, margin, last: None, is_joint: false };
    writer.tokens(tokens.clone());
    Some(writer.piece)
}

/// That of the line in which `span` begins.
fn indentation(span: Span, sources: &Sources) -> usize {
    let Some(source) = sources.origin(span) else { return 0 };
    let line = &source.text[source.line_at(span.byte_range().start)];
    let width = |c| match c {
        ' ' => Some(1),
        '\t' => Some(INDENT.len()),
        _ => None,
    };
    line.chars().map_while(width).sum()
}

struct Writer<'a> {
    piece: Piece<'a>,
    sources: &'a Sources,
    /// The indentation of the first line, which all lines lose.
    margin: usize,
    last: Option<Span>,
    /// Whether the last token is a sign that touches the next.
    is_joint: bool,
}

impl Writer<'_> {
    fn tokens(&mut self, tokens: TokenStream) {
        for token in tokens {
            let TokenTree::Group(group) = &token else {
                self.token(&token.to_string(), token.span());
                self.is_joint =
                    matches!(token, TokenTree::Punct(sign) if sign.spacing() == Spacing::Joint);
                continue;
            };
            let [open, close] = match group.delimiter() {
                Delimiter::Parenthesis | Delimiter::None => ["(", ")"],
                Delimiter::Bracket => ["[", "]"],
                Delimiter::Brace => ["{", "}"],
            };
            self.token(open, group.span_open());
            self.tokens(group.stream());
            self.token(close, group.span_close());
        }
    }

    fn token(&mut self, text: &str, span: Span) {
        let place = Place::of(span, self.sources);
        let is_joint = std::mem::take(&mut self.is_joint);
        if let Some(last) = self.last.replace(span).filter(|_| !is_joint) {
            let is_known = place.is_some() && self.sources.origin(last).is_some();
            if is_known && last.end().line < span.start().line {
                let indent = indentation(span, self.sources).saturating_sub(self.margin);
                self.piece.new_line(&" ".repeat(indent));
            } else if !is_known || last.end() != span.start() {
                self.piece.push(" ");
            }
        }
        self.piece.push_token(text, place);
    }
}
