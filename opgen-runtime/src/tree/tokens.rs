//! rowan's tokens. Those that are alike are mostly shared, which saves both time and memory.

use super::pile::Element;
use super::tables::{SKIP, TreeGrammar, WHITESPACE};
use crate::lex::dfa::Overruns;
use crate::lex::scan::character_end;
use crate::parser::language::Automaton;
use alloc::{vec, vec::Vec};
use core::ops::Range;
use rowan::{GreenNode, GreenToken, SyntaxKind};

/// A longer token seldom comes twice.
const LONGEST_SHARED: usize = size_of::<u128>();
/// In the place of a node's raw kind: the token is wanted by itself.
const ALONE: u16 = u16::MAX;

/// The bytes of a short token, and in one number its length, its raw kind and that of its node.
type Key = ([u64; 2], u64);

/// Makes tokens and the nodes of one token, and remembers the last for each hash.
pub(super) struct Tokens {
    grammar: &'static TreeGrammar,
    /// Their number is a power of two.
    known: Vec<Option<(Key, Element)>>,
}

impl Tokens {
    /// For a text of about so many bytes.
    #[inline]
    pub fn new(grammar: &'static TreeGrammar, bytes: usize) -> Self {
        Self { grammar, known: vec![None; (bytes / 16).clamp(16, 2_048).next_power_of_two()] }
    }

    /// The token of this raw `kind` that is the `span` of `text`.
    #[inline]
    pub fn token(&mut self, kind: u16, text: &str, span: Range<usize>) -> Element {
        self.in_node(ALONE, kind, text, span)
    }

    /// The same, as the one child of a `node` of that raw kind.
    #[inline(always)]
    pub fn in_node(&mut self, node: u16, kind: u16, text: &str, span: Range<usize>) -> Element {
        let length = span.end - span.start;
        let bytes = text.as_bytes().get(span.start..).and_then(|rest| rest.first_chunk());
        let Some(&bytes) = bytes.filter(|_| (1..=LONGEST_SHARED).contains(&length)) else {
            return new(node, kind, &text[span]);
        };
        let bytes = u128::from_le_bytes(bytes) << (8 * (LONGEST_SHARED - length));
        let [low, high] = [bytes as u64, (bytes >> 64) as u64];
        let key = ([low, high], (length as u64) << 32 | u64::from(node) << 16 | u64::from(kind));
        let hash = (low.rotate_left(8) ^ high.swap_bytes() ^ key.1 << 16)
            .wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mask = self.known.len() - 1;
        match &mut self.known[(hash >> 52) as usize & mask] {
            Some((known, element)) if *known == key => element.clone(),
            slot => slot.insert((key, new(node, kind, &text[span]))).1.clone(),
        }
    }

    /// Adds the tokens of the `span` of `text`, which is skipped. They depend on no text beyond it.
    #[inline(always)]
    pub fn skipped(&mut self, text: &str, span: Range<usize>, out: &mut Vec<Element>) {
        match self.grammar.space_is_plain && space(&text.as_bytes()[span.clone()]) == span.len() {
            true => out.push(self.token(WHITESPACE, text, span)),
            false => self.mixed(text, span, out),
        }
    }

    #[inline(never)]
    fn mixed(&mut self, text: &str, span: Range<usize>, out: &mut impl Extend<Element>) {
        let overruns = &mut Overruns::new();
        // White space is one token, however many matches it is.
        let (mut blank, mut at) = (span.start, span.start);
        while at < span.end {
            let (kind, end) = self.skip_at(&text[..span.end], at, overruns);
            if kind != WHITESPACE {
                out.extend((blank < at).then(|| self.token(WHITESPACE, text, blank..at)));
                out.extend([self.token(kind, text, at..end)]);
                blank = end;
            }
            at = end;
        }
        out.extend((blank < at).then(|| self.token(WHITESPACE, text, blank..at)));
    }

    /// The raw kind and the end of the skip at `at`, in a text that ends with its `gap`.
    #[inline]
    fn skip_at(&self, gap: &str, at: usize, overruns: &mut Overruns) -> (u16, usize) {
        let TreeGrammar { parser, kinds, gap_lexer, space_is_plain, .. } = self.grammar;
        let spaces = if *space_is_plain { space(&gap.as_bytes()[at..]) } else { 0 };
        if spaces > 0 {
            return (WHITESPACE, at + spaces);
        }
        let found = gap_lexer(gap, at, overruns);
        let end = parser.taken_end(gap, found, parser.own_lexer().measure, overruns);
        let is_token = end.is_some() || found.terminal < parser.language.terminal_count();
        let end = end.unwrap_or(found.end).max(character_end(gap, at));
        let is_blank = || gap[at..end].chars().all(|c| c.is_whitespace() || c == '\u{feff}');
        match if is_token { SKIP } else { kinds[found.terminal] } {
            SKIP if is_blank() => (WHITESPACE, end),
            kind => (kind, end),
        }
    }
}

#[inline(never)]
fn new(node: u16, kind: u16, text: impl AsRef<str>) -> Element {
    let token = GreenToken::new(SyntaxKind(kind), text.as_ref()).into();
    if node == ALONE { token } else { GreenNode::new(SyntaxKind(node), [token]).into() }
}

/// How many bytes of plain white space `bytes` begin with.
#[inline]
fn space(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|byte| byte.is_ascii_whitespace()).count()
}
