//! rowan's tokens. Those that are alike are mostly shared, which saves both time and memory.

use super::pile::Element;
use super::tables::{SKIP, TreeGrammar, WHITESPACE};
use crate::lex::dfa::Overruns;
use crate::lex::scan::character_end;
use crate::parser::language::Automaton;
use alloc::{vec, vec::Vec};
use rowan::{GreenToken, SyntaxKind};

/// A longer token seldom comes twice.
const LONGEST_SHARED: usize = 32;

/// Makes tokens, and remembers the last one for each hash.
pub(super) struct Tokens {
    grammar: &'static TreeGrammar,
    /// Their number is a power of two.
    known: Vec<Option<GreenToken>>,
}

impl Tokens {
    /// For a text of about so many bytes.
    pub fn new(grammar: &'static TreeGrammar, bytes: usize) -> Self {
        Self { grammar, known: vec![None; (bytes / 8).clamp(16, 4_096).next_power_of_two()] }
    }

    #[inline]
    pub fn token(&mut self, kind: u16, text: &str) -> Element {
        let new = || GreenToken::new(SyntaxKind(kind), text);
        let bytes = text.as_bytes();
        let ([first, .., last] | [first @ last]) = *bytes else { return new().into() };
        if bytes.len() > LONGEST_SHARED {
            return new().into();
        }
        let [low, high] = kind.to_le_bytes();
        let key = [
            low,
            high,
            bytes.len() as u8,
            first,
            last,
            bytes[bytes.len() / 2],
            bytes[bytes.len() / 4],
            0,
        ];
        let hash = u64::from_le_bytes(key).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 48;
        let mask = self.known.len() - 1;
        match &mut self.known[hash as usize & mask] {
            Some(known) if known.kind().0 == kind && known.text() == text => known.clone().into(),
            slot => slot.insert(new()).clone().into(),
        }
    }

    /// Adds the tokens of `gap`, which is skipped text. They depend on no text beyond it.
    #[inline]
    pub fn skipped(&mut self, gap: &str, out: &mut Vec<Element>) {
        match self.grammar.space_is_plain && space(gap) == gap.len() {
            true => out.push(self.token(WHITESPACE, gap)),
            false => self.mixed(gap, out),
        }
    }

    #[inline(never)]
    fn mixed(&mut self, gap: &str, out: &mut Vec<Element>) {
        let overruns = &mut Overruns::new();
        // White space is one token, however many matches it is.
        let (mut blank, mut at) = (0, 0);
        while at < gap.len() {
            let (kind, end) = self.skip_at(gap, at, overruns);
            if kind != WHITESPACE {
                out.extend((blank < at).then(|| self.token(WHITESPACE, &gap[blank..at])));
                out.push(self.token(kind, &gap[at..end]));
                blank = end;
            }
            at = end;
        }
        out.extend((blank < at).then(|| self.token(WHITESPACE, &gap[blank..])));
    }

    /// The raw kind and the end of the skip at `at`.
    fn skip_at(&self, gap: &str, at: usize, overruns: &mut Overruns) -> (u16, usize) {
        let TreeGrammar { parser, kinds, gap_lexer, space_is_plain, .. } = self.grammar;
        let spaces = if *space_is_plain { space(&gap[at..]) } else { 0 };
        if spaces > 0 {
            return (WHITESPACE, at + spaces);
        }
        let found = gap_lexer(gap, at, overruns);
        let is_token = found.terminal < parser.language.terminal_count();
        let takes = is_token && parser.language.traits(found.terminal).takes;
        let end = takes.then(|| (parser.own_lexer().measure)(gap, found)).flatten();
        let end = end.unwrap_or(found.end).max(character_end(gap, at));
        let is_blank = || gap[at..end].chars().all(|c| c.is_whitespace() || c == '\u{feff}');
        match if is_token { SKIP } else { kinds[found.terminal] } {
            SKIP if is_blank() => (WHITESPACE, end),
            kind => (kind, end),
        }
    }
}

/// How many bytes of plain white space `text` begins with.
#[inline]
fn space(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_whitespace).count()
}
