//! What the specification refuses in a token that has the right form: a value that is out of range,
//! and a tab in the indentation.

use crate::ast::{File, SyntaxElement, SyntaxToken};
use crate::{Mistake, SyntaxKind};
use opgen_runtime::Tree;
use std::ops::Range;

/// The first such mistake of each token.
pub(crate) fn check(tree: &Tree<File>) -> impl Iterator<Item = Mistake> {
    let tokens = tree.syntax().descendants_with_tokens().filter_map(SyntaxElement::into_token);
    tokens.filter_map(|token| check_token(tree.text(), &token))
}

fn check_token(source: &str, token: &SyntaxToken) -> Option<Mistake> {
    let (text, span): (_, Range<usize>) = (token.text(), token.text_range().into());
    let is_raw = text.starts_with('r') || text.starts_with("br");
    match token.kind() {
        SyntaxKind::FLOAT if text.parse().is_ok_and(f64::is_infinite) => {
            Some(Mistake { span, message: format!("`{text}` is too large for a float") })
        }
        SyntaxKind::STRING if !is_raw => escape_out_of_range(text, span.start, 0x7f),
        SyntaxKind::BYTES if !is_raw => escape_out_of_range(text, span.start, 0xff),
        // The other lines of the block begin with the same text.
        SyntaxKind::INDENT => {
            let first = token.parent()?.first_child()?;
            tab_before(source, first.text_range().start().into())
        }
        _ => None,
    }
}

/// `largest` bounds the octal and `\x` escapes of the literal, which begins at `offset`.
fn escape_out_of_range(literal: &str, offset: usize, largest: u32) -> Option<Mistake> {
    let mut characters = literal.char_indices();
    loop {
        let (start, _) = characters.find(|&(_, character)| character == '\\')?;
        let (after, kind) = characters.next()?;
        let (first, most, radix) = match kind {
            '0'..='7' => (after, 3, 8),
            'x' => (after + 1, 2, 16),
            'u' => (after + 1, 4, 16),
            'U' => (after + 1, 8, 16),
            _ => continue,
        };
        let digits = literal[first..].chars().take(most).map_while(|digit| digit.to_digit(radix));
        let (end, value) =
            digits.fold((first, 0), |(end, value), digit| (end + 1, value * radix + digit));
        let escape = &literal[start..end];
        let message = match kind {
            'u' | 'U' if char::from_u32(value).is_none() => format!("`{escape}` is no character"),
            '0'..='7' | 'x' if value > largest => format!("`{escape}` is more than {largest}"),
            _ => continue,
        };
        return Some(Mistake { span: offset + start..offset + end, message });
    }
}

fn tab_before(source: &str, first_token: usize) -> Option<Mistake> {
    let line = source[..first_token].rfind('\n').map_or(0, |at| at + 1);
    // A block that a repair has opened can begin within a line.
    let margin = source[line..].split(|c| !matches!(c, ' ' | '\t' | '\r')).next()?;
    let tab = line + margin.find('\t')?;
    Some(Mistake { span: tab..tab + 1, message: "indent with spaces, not tabs".into() })
}
