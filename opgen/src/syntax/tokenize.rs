//! Text to Rust tokens, with a reason where that fails.

use super::habits;
use crate::diagnostic::{Diagnostic, Fallible, Loc};
use crate::ids::FileId;
use crate::limits;
use crate::source::Sources;
use proc_macro2::TokenStream;

pub(crate) fn tokenize(sources: &mut Sources, file: FileId) -> Fallible<TokenStream> {
    let source = &sources[file];
    if let Some(fault) = source.fault(file) {
        return Err(fault.into());
    }
    if sources.bytes() > limits::GRAMMAR_BYTES {
        return Err(
            Diagnostic::limit(Loc::Bytes(file, 0, 0), "bytes", limits::GRAMMAR_BYTES).into()
        );
    }
    let tokens: TokenStream = source.text.parse().map_err(|error: proc_macro2::LexError| {
        let at = error.span().byte_range().start.min(source.text.len());
        explain(file, &source.text, at)
    })?;
    sources.note_spans(file, &tokens);
    Ok(tokens)
}

fn explain(file: FileId, text: &str, at: usize) -> Diagnostic {
    let rest = &text[at..];
    let first = rest.chars().next().unwrap_or(' ');
    let loc = Loc::Bytes(file, at, (at + first.len_utf8()).min(text.len()));
    let error = |message: String| Diagnostic::error("syntax", loc, message);
    match first {
        '“' | '”' | '„' | '‘' | '’' | '‚' | '«' | '»' => {
            error(format!("`{first}` is a typographic quote"))
                .help("write literals and patterns in straight double quotes: `\"`")
        }
        '\'' => habits::single_quotes(loc, rest[1..].split(['\'', '\n']).next().unwrap_or("")),
        '(' | '[' | '{' => error(format!("this `{first}` is never closed")),
        ')' | ']' | '}' => error(format!("this `{first}` has no matching opening bracket")),
        '"' if is_closed(&rest[1..]) => error("this string has an escape that Rust lacks".into())
            .help("write a pattern as a raw string, such as `r\"\\d+\"`"),
        '"' | 'r' => error("this string is never closed".into()),
        '/' if rest.starts_with("/*") => error("this comment is never closed".into()),
        '→' | 'ε' => habits::rule_form(loc, &first.to_string()),
        _ => error(format!("{first:?} (U+{:04X}) cannot stand here", u32::from(first))),
    }
}

fn is_closed(string: &str) -> bool {
    let line = string.lines().next().unwrap_or("");
    line.replace("\\\\", "").replace("\\\"", "").contains('"')
}
