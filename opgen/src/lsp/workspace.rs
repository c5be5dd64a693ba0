//! The open documents, the grammars on disk around them, and which includes which.

use super::names::Names;
use super::text::{Change, Text};
use crate::outline::Outline;
use crate::source::{canonical, decode, read_bounded};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::path::{Path, PathBuf};

/// A survey looks into so many folders, the nearest first.
const MOST_FOLDERS: usize = 2_000;
const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b':').remove(b'~');

/// A document that is no file goes by its URI.
pub(super) fn path_of(uri: &str) -> PathBuf {
    let Some(path) = uri.strip_prefix("file://") else { return uri.into() };
    let path =
        percent_decode_str(path.strip_prefix("localhost").unwrap_or(path)).decode_utf8_lossy();
    canonical(Path::new(if cfg!(windows) { path.trim_start_matches('/') } else { &path }))
}

struct Document {
    uri: String,
    version: Option<i64>,
    text: Text,
}

/// What ties a grammar to others.
#[derive(Default)]
struct Links {
    includes: Vec<PathBuf>,
    has_entry: bool,
}

/// Every path in it is canonical.
#[derive(Default)]
pub(super) struct Workspace {
    pub folders: Vec<PathBuf>,
    documents: BTreeMap<PathBuf, Document>,
    links: BTreeMap<PathBuf, Links>,
}

impl Workspace {
    pub fn open(&mut self, uri: String, version: Option<i64>, text: &str) {
        self.documents.insert(path_of(&uri), Document { uri, version, text: Text::new(text) });
        self.survey();
    }

    pub fn change(&mut self, path: &Path, version: Option<i64>, changes: Vec<Change>) {
        let Some(document) = self.documents.get_mut(path) else { return };
        document.version = version;
        changes.into_iter().for_each(|change| document.text.apply(change));
        self.link(vec![path.into()]);
    }

    pub fn close(&mut self, path: &Path) {
        self.documents.remove(path);
        self.survey();
    }

    /// Finds the grammars in the folders, and beside the documents and their parts, for they may
    /// include one.
    pub fn survey(&mut self) {
        self.link(self.documents.keys().cloned().collect());
        let parts = self.documents.keys().flat_map(|path| self.parts(path));
        let beside = parts.filter_map(Path::parent);
        let mut folders = VecDeque::from_iter(
            beside.chain(self.folders.iter().map(PathBuf::as_path)).map(PathBuf::from),
        );
        let mut seen = BTreeSet::new();
        let mut grammars = Vec::from_iter(self.documents.keys().cloned());
        while let Some(folder) = folders.pop_front().filter(|_| seen.len() < MOST_FOLDERS) {
            let entries = seen.insert(folder.clone()).then(|| folder.read_dir().ok()).flatten();
            for entry in entries.into_iter().flatten().flatten() {
                let name = entry.file_name().display().to_string();
                let is_searched =
                    !name.starts_with('.') && name != "target" && name != "node_modules";
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    let is_within = self.folders.iter().any(|own| folder.starts_with(own));
                    folders.extend((is_searched && is_within).then(|| entry.path()));
                } else if is_searched && name.ends_with(".opg") {
                    grammars.push(canonical(&entry.path()));
                }
            }
        }
        self.links.clear();
        self.link(grammars);
    }

    /// Reads the links of these grammars, and of the unknown ones that they include.
    fn link(&mut self, mut paths: Vec<PathBuf>) {
        while let Some(path) = paths.pop() {
            let links = self.text(&path).map_or_else(Links::default, |text| {
                let names = Names::new(&Outline::new(&text.content));
                let includes =
                    names.includes.iter().map(|(name, _)| canonical(&path.with_file_name(name)));
                Links { includes: includes.collect(), has_entry: names.has_entry }
            });
            paths.extend(
                links
                    .includes
                    .iter()
                    .filter(|&other| *other != path && !self.links.contains_key(other))
                    .cloned(),
            );
            self.links.insert(path, links);
        }
    }

    /// The editor's text, or else that on disk.
    pub fn text(&self, path: &Path) -> Option<Cow<'_, Text>> {
        match self.documents.get(path) {
            Some(document) => Some(Cow::Borrowed(&document.text)),
            None => path.is_file().then(|| text_on_disk(path)).flatten().map(Cow::Owned),
        }
    }

    pub fn open_texts(&self) -> HashMap<PathBuf, Text> {
        self.documents
            .iter()
            .map(|(path, document)| (path.clone(), document.text.clone()))
            .collect()
    }

    pub fn version(&self, path: &Path) -> Option<i64> {
        self.documents.get(path)?.version
    }

    pub fn uri(&self, path: &Path) -> String {
        if let Some(document) = self.documents.get(path) {
            return document.uri.clone();
        }
        let path = path.display().to_string();
        let path = if cfg!(windows) {
            format!("/{}", path.trim_start_matches(r"\\?\").replace('\\', "/"))
        } else {
            path
        };
        if path.starts_with('/') {
            format!("file://{}", utf8_percent_encode(&path, ESCAPED))
        } else {
            path
        }
    }

    /// A grammar and all that it includes.
    pub fn parts<'a>(&'a self, path: &'a Path) -> BTreeSet<&'a Path> {
        let mut parts = BTreeSet::new();
        let mut work = vec![path];
        while let Some(path) = work.pop() {
            let links = self.links.get(path).filter(|_| !parts.contains(path));
            parts.insert(path);
            work.extend(links.into_iter().flat_map(|links| &links.includes).map(PathBuf::as_path));
        }
        parts
    }

    /// The grammars that have `path` as a part, itself among them.
    fn wholes<'a>(&'a self, path: &'a Path) -> impl Iterator<Item = &'a Path> {
        let others = self.links.keys().map(PathBuf::as_path).filter(move |&other| other != path);
        others.filter(move |other| self.parts(other).contains(path)).chain([path])
    }

    /// The files in which a name of `path` can mean the same, itself first.
    pub fn family<'a>(&'a self, path: &'a Path) -> Vec<&'a Path> {
        let all = BTreeSet::from_iter(self.wholes(path).flat_map(|whole| self.parts(whole)));
        [path].into_iter().chain(all.into_iter().filter(|&other| other != path)).collect()
    }

    /// The grammars to check for a document: the outermost that it is a part of.
    pub fn roots_of<'a>(&'a self, path: &'a Path) -> Vec<&'a Path> {
        let is_outermost =
            |&whole: &&Path| self.wholes(whole).all(|outer| self.parts(whole).contains(outer));
        let mut roots = Vec::from_iter(self.wholes(path).filter(is_outermost));
        let has_entry = |root: &&Path| self.links.get(*root).is_some_and(|links| links.has_entry);
        if roots.iter().any(has_entry) {
            roots.retain(has_entry);
        }
        roots
    }

    /// The grammars to check for all documents.
    pub fn roots(&self) -> BTreeSet<&Path> {
        self.documents.keys().flat_map(|path| self.roots_of(path)).collect()
    }
}

/// An editor shows it without its byte-order mark.
fn text_on_disk(path: &Path) -> Option<Text> {
    let raw = decode(read_bounded(path).ok()?).ok()?;
    Some(Text::new(raw.trim_start_matches('\u{feff}')))
}
