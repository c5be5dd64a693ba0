//! rowan's tokens. Those that are alike are mostly shared, which saves both time and memory.
//!
//! Nothing of no width is shared, for rowan tells two elements apart by address and offset.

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

/// The bytes of a short token, and in one number its length, its raw kind and that of its node.
type Key = [u64; 3];

/// For a token of one byte, of two, and so on: the bits of its bytes in two words.
const MASKS: [[u64; 2]; LONGEST_SHARED] = {
    let (mut masks, mut index) = ([[0; 2]; LONGEST_SHARED], 0);
    while index < LONGEST_SHARED {
        let mask = u128::MAX >> (8 * (LONGEST_SHARED - 1 - index));
        masks[index] = [mask as u64, (mask >> 64) as u64];
        index += 1;
    }
    masks
};

/// The last token or node that was made for each hash. Their number is a power of two.
struct Known<T>(Vec<Slot<T>>);

/// Its alignment keeps it in one line of the processor's cache.
#[derive(Clone)]
#[repr(align(32))]
struct Slot<T>(Key, Option<T>);

impl<T: Clone> Known<T> {
    fn new(slots: usize) -> Self {
        Self(vec![Slot([0; 3], None); slots.next_power_of_two()])
    }

    /// What `new` makes, or has made before, of the `span` of `text` with these raw `kinds`.
    #[inline(always)]
    fn get(&mut self, kinds: u32, text: &str, span: Range<usize>, new: impl Fn() -> T) -> T {
        let length = span.end - span.start;
        let bytes = text.as_bytes().get(span.start..).and_then(|rest| rest.first_chunk());
        let masks = MASKS.get(length.wrapping_sub(1));
        let Some((&bytes, masks)) = bytes.zip(masks) else { return new() };
        let bytes = u128::from_le_bytes(bytes);
        let [low, high] = [bytes as u64 & masks[0], (bytes >> 64) as u64 & masks[1]];
        let rest = (length as u64) << 32 | u64::from(kinds);
        let hash = (low ^ high.rotate_left(5) ^ rest << 24).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mask = self.0.len() - 1;
        match &mut self.0[(hash >> 52) as usize & mask] {
            Slot(key, Some(known)) if (key[0] ^ low) | (key[1] ^ high) | (key[2] ^ rest) == 0 => {
                known.clone()
            }
            Slot(key, known) => {
                *key = [low, high, rest];
                known.insert(new()).clone()
            }
        }
    }
}

/// Makes tokens and the nodes of one token.
pub(super) struct Tokens {
    grammar: &'static TreeGrammar,
    tokens: Known<GreenToken>,
    nodes: Known<GreenNode>,
}

impl Tokens {
    /// For a text of about so many bytes.
    #[inline]
    pub fn new(grammar: &'static TreeGrammar, bytes: usize) -> Self {
        let slots = (bytes / 32).clamp(8, 1_024);
        Self { grammar, tokens: Known::new(slots), nodes: Known::new(slots) }
    }

    /// The token of this raw `kind` that is the `span` of `text`.
    #[inline(always)]
    pub fn token(&mut self, kind: u16, text: &str, span: Range<usize>) -> Element {
        self.tokens.get(kind.into(), text, span.clone(), || new(kind, &text[span.clone()])).into()
    }

    /// The same, as the one child of a `node` of that raw kind.
    #[inline(always)]
    pub fn in_node(&mut self, node: u16, kind: u16, text: &str, span: Range<usize>) -> Element {
        let kinds = u32::from(node) << 16 | u32::from(kind);
        self.nodes.get(kinds, text, span.clone(), || new_in(node, kind, &text[span.clone()])).into()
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
fn new(kind: u16, text: impl AsRef<str>) -> GreenToken {
    GreenToken::new(SyntaxKind(kind), text.as_ref())
}

#[inline(never)]
fn new_in(node: u16, kind: u16, text: impl AsRef<str>) -> GreenNode {
    GreenNode::new(SyntaxKind(node), [new(kind, text).into()])
}

/// How many bytes of plain white space `bytes` begin with.
#[inline]
fn space(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|byte| byte.is_ascii_whitespace()).count()
}
