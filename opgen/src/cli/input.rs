//! The input of `opgen parse`, decoded and with its line ends made uniform.

use crate::grammar::{Grammar, PatternSource};
use crate::source::unix_lines;

pub(super) struct Input {
    pub text: String,
    /// The offsets in `text` of the line feeds that lost a carriage return.
    shortened: Vec<usize>,
}

impl Input {
    pub fn verbatim(text: String) -> Self {
        Self { text, shortened: Vec::new() }
    }

    /// A grammar written for LF then reads CRLF and CR alike.
    pub fn with_unix_lines(text: &str) -> Self {
        let shortened =
            text.match_indices("\r\n").enumerate().map(|(earlier, (at, _))| at - earlier);
        Self { text: unix_lines(text), shortened: shortened.collect() }
    }

    /// `new` with the line ends of the text as it was read.
    pub fn with_original_lines(&self, new: &str) -> String {
        new.replace('\n', if self.shortened.is_empty() { "\n" } else { "\r\n" })
    }

    /// The offset in the text as it was read.
    pub fn original_offset(&self, at: usize) -> usize {
        at + self.shortened.partition_point(|&line_feed| line_feed < at)
    }
}

/// Whether the grammar deals with carriage returns itself.
pub(super) fn mentions_carriage_return(grammar: &Grammar) -> bool {
    let named = &grammar.patterns_by_name();
    grammar.patterns.iter().any(|pattern| match &pattern.source {
        PatternSource::Literal(literal) => literal.text.contains('\r'),
        PatternSource::Regex(regex) => regex.any_text(named, |text| {
            text.contains('\r') || text.replace("\\\\", "").contains("\\r")
        }),
        _ => false,
    })
}
