//! Files to text: the one place where encodings and line ends are dealt with.

use crate::diagnostic::{Diagnostic, Loc};
use crate::ids::{FileId, IdVec, hash_of};
use crate::limits;
use crate::vecs::IntoVec;
use proc_macro2::TokenStream;
use std::collections::HashMap;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

/// Bytes that are no text.
pub(crate) struct NotText {
    /// What could be decoded, with replacement characters for the rest.
    pub text: String,
    /// The offset of the fault in `text`.
    pub at: usize,
    pub message: String,
}

/// Decodes UTF-8, or UTF-16 that has a byte-order mark. A UTF-8 mark is kept.
pub(crate) fn decode(bytes: Vec<u8>) -> Result<String, NotText> {
    let unit: fn([u8; 2]) -> u16 = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(at_start("the file is UTF-32; save it as UTF-8"));
        }
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        [1..=255, 0, 1..=255, 0, ..] | [0, 1..=255, 0, 1..=255, ..] => {
            return Err(at_start(
                "the file looks like UTF-16 without a byte-order mark; save it as UTF-8",
            ));
        }
        _ => return utf8(bytes),
    };
    let (pairs, odd) = bytes[2..].as_chunks::<2>();
    let mut text = String::new();
    for c in char::decode_utf16(pairs.iter().copied().map(unit)) {
        match c {
            Ok(c) => text.push(c),
            Err(_) => return Err(at_end(text, "invalid UTF-16: a surrogate has no partner")),
        }
    }
    if odd.is_empty() { Ok(text) } else { Err(at_end(text, "invalid UTF-16: half a character")) }
}

fn utf8(bytes: Vec<u8>) -> Result<String, NotText> {
    String::from_utf8(bytes).map_err(|error| {
        let bytes = error.as_bytes();
        let at = error.utf8_error().valid_up_to();
        let message =
            format!("byte 0x{:02X} is not valid UTF-8; save the file as UTF-8", bytes[at]);
        NotText { text: String::from_utf8_lossy(bytes).into_owned(), at, message }
    })
}

fn at_start(message: &str) -> NotText {
    at_end(String::new(), message)
}

fn at_end(text: String, message: &str) -> NotText {
    NotText { at: text.len(), text: text + "\u{fffd}", message: message.into() }
}

/// `text` with CRLF and CR turned into LF.
pub(crate) fn unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// The offset of each line of a text with LF line ends.
pub(crate) fn line_starts(text: &str) -> Vec<usize> {
    [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).into_vec()
}

/// How the first line of `text` ends.
pub(crate) fn line_end(text: &str) -> &'static str {
    let first = text.find(['\r', '\n']).map_or("", |at| &text[at..]);
    ["\r\n", "\r"].into_iter().find(|end| first.starts_with(end)).unwrap_or("\n")
}

/// Enough of a file to see that it is over the limit, in any encoding, even if it never ends.
pub(crate) fn read_bounded(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let most = 4 * limits::GRAMMAR_BYTES as u64 + 16;
    std::fs::File::open(path)?.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// A grammar's text, with LF line ends and no byte-order mark.
#[derive(Clone)]
pub(crate) struct Source {
    /// The path, as reports show it.
    pub name: String,
    /// Where it was read from. Its includes are relative to this.
    pub path: PathBuf,
    pub text: String,
    fault: Option<(usize, String)>,
    line_starts: Vec<usize>,
}

impl Source {
    /// The file at `path`, which reports show as `name`.
    pub fn load(path: &Path, name: &Path) -> io::Result<Self> {
        Ok(Self::new(path, name, read_bounded(path)?))
    }

    pub fn new(path: &Path, name: &Path, bytes: Vec<u8>) -> Self {
        let clean = |text: &str| unix_lines(text.strip_prefix('\u{feff}').unwrap_or(text));
        let (text, fault) = match decode(bytes) {
            Ok(text) => (clean(&text), None),
            Err(NotText { text, at, message }) => {
                (clean(&text), Some((clean(&text[..at]).len(), message)))
            }
        };
        let line_starts = line_starts(&text);
        Self { name: name.display().to_string(), path: path.into(), text, fault, line_starts }
    }

    /// A number that changes with the content.
    pub fn fingerprint(&self) -> u64 {
        hash_of((&self.text, &self.fault))
    }

    /// Why the bytes are no text, if they are not.
    pub fn fault(&self, file: FileId) -> Option<Diagnostic> {
        let (at, message) = self.fault.clone()?;
        Some(Diagnostic::error(
            "encoding",
            Loc::Bytes(file, at, at + '\u{fffd}'.len_utf8()),
            message,
        ))
    }

    /// Both count from 1; columns count characters.
    pub fn line_column(&self, offset: usize) -> (usize, usize) {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        (line, 1 + self.text[self.line_starts[line - 1]..offset].chars().count())
    }

    /// The bytes of the line that holds `offset`, without its end.
    pub fn line_at(&self, offset: usize) -> std::ops::Range<usize> {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        self.line_starts[line - 1]..self.line_starts.get(line).map_or(self.text.len(), |n| n - 1)
    }
}

/// The file that a grammar begins in, and those that it includes.
pub(crate) struct Sources {
    files: IdVec<FileId, Source>,
    /// What the spans of each file give as its name. `None` in a macro, where rustc makes the
    /// spans, and those of an included file tell nothing.
    by_span: Option<HashMap<String, FileId>>,
    /// The files that an `include` names, but that cannot be read.
    pub missing: Vec<PathBuf>,
    /// Those of each `include` that a `cfg` takes out.
    pub passed_over: Vec<PathBuf>,
    /// The texts that an editor holds, by canonical path. They count in place of the files.
    pub unsaved: HashMap<PathBuf, String>,
    /// The formatter reads one file alone.
    pub follows_includes: bool,
}

impl Sources {
    pub fn new(root: Source) -> Self {
        let files = [root].into_iter().collect();
        Self {
            files,
            by_span: Some(HashMap::new()),
            missing: Vec::new(),
            passed_over: Vec::new(),
            unsaved: HashMap::new(),
            follows_includes: true,
        }
    }

    /// For the tokens of a macro, whose includes are relative to `crate_root`.
    pub fn in_macro(crate_root: &Path) -> Self {
        let root = Source::new(&crate_root.join("opgen!"), "opgen!".as_ref(), Vec::new());
        Self { by_span: None, ..Self::new(root) }
    }

    pub fn have_spans(&self) -> bool {
        self.by_span.is_some()
    }

    pub fn count(&self) -> usize {
        self.files.len()
    }

    pub fn bytes(&self) -> usize {
        self.files.iter().map(|source| source.text.len()).sum()
    }

    pub fn all(&self) -> impl Iterator<Item = (FileId, &Source)> {
        self.files.entries()
    }

    /// The file at `path` from the file `from`. It is added if it is new. The error is a message.
    pub fn include(&mut self, from: FileId, path: &str) -> Result<FileId, String> {
        let full = self.files[from].path.with_file_name(path);
        let name = tidy(&Path::new(&self.files[from].name).with_file_name(path));
        let real = canonical(&full);
        if let Some((known, _)) = self.all().find(|(_, source)| canonical(&source.path) == real) {
            return Ok(known);
        }
        let source = match self.unsaved.get(&real) {
            Some(text) => Source::new(&full, &name, text.clone().into()),
            None => Source::load(&full, &name).map_err(|error| {
                self.missing.push(full.clone());
                format!("cannot read {}: {error}", name.display())
            })?,
        };
        Ok(self.files.push(source))
    }

    /// Notes an `include` that a `cfg` takes out.
    pub fn pass_over(&mut self, from: FileId, path: &str) {
        self.passed_over.push(self.files[from].path.with_file_name(path));
    }

    /// Notes that `tokens` were made of `file`.
    pub fn note_spans(&mut self, file: FileId, tokens: &TokenStream) {
        if let Some((by_span, first)) = self.by_span.as_mut().zip(tokens.clone().into_iter().next())
        {
            by_span.insert(first.span().file(), file);
        }
    }

    pub fn file_of(&self, loc: Loc) -> FileId {
        match (loc, &self.by_span) {
            (Loc::Bytes(file, ..), _) => file,
            (Loc::Tokens(first, _) | Loc::Edit(first, ..), Some(by_span)) if by_span.len() > 1 => {
                by_span.get(&first.file()).copied().unwrap_or(FileId::ROOT)
            }
            _ => FileId::ROOT,
        }
    }

    /// The file that a token was read from. There is none for a token that the generator made.
    pub fn origin(&self, span: proc_macro2::Span) -> Option<&Source> {
        let is_made = span.byte_range().is_empty();
        let by_span = self.by_span.as_ref().filter(|_| !is_made)?;
        by_span.get(&span.file()).map(|&file| &self.files[file])
    }

    /// `common.opg:3:5`
    pub fn place(&self, loc: Loc) -> String {
        let source = self.at(loc);
        let (line, column) = source.line_column(loc.bytes().start);
        format!("{}:{line}:{column}", source.name)
    }

    /// The file that `loc` is in.
    pub fn at(&self, loc: Loc) -> &Source {
        &self.files[self.file_of(loc)]
    }
}

impl std::ops::Index<FileId> for Sources {
    type Output = Source;

    fn index(&self, file: FileId) -> &Source {
        &self.files[file]
    }
}

/// One path for all the ways to a file, as far as the file system tells.
pub(crate) fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| tidy(path))
}

/// `path` without `.` and `folder/..`.
fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match (part, tidy.components().next_back()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = tidy.pop(),
            _ => tidy.push(part),
        }
    }
    tidy
}
