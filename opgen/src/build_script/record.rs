//! What became of a grammar at the last run, so that an unchanged one is not worked on again.

use super::cargo::Told;
use crate::ids::hash_of;
use crate::manifest::Crates;
use crate::source::{Source, Sources};
use crate::vecs::IntoVec;
use std::path::{Path, PathBuf};
use std::{env, fs};

#[derive(Clone, Default)]
pub(super) struct Record {
    /// The grammar's file and those that it includes, as the build script opens them.
    pub files: Vec<(PathBuf, Seen)>,
    /// Whether a parser was written.
    pub succeeded: bool,
    /// Its warnings, or its errors.
    pub report: String,
}

/// A file as the generator saw it. It may have been saved again since.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Seen {
    /// With its fingerprint.
    Read(u64),
    Missing,
    /// A `cfg` takes its `include` out.
    PassedOver,
}

impl Seen {
    fn is_still(self, path: &Path) -> bool {
        let now =
            || Source::load(path, path).map_or(Self::Missing, |new| Self::Read(new.fingerprint()));
        self == Self::PassedOver || self == now()
    }

    fn word(self) -> String {
        match self {
            Self::Read(fingerprint) => fingerprint.to_string(),
            Self::Missing => "missing".into(),
            Self::PassedOver => "passed-over".into(),
        }
    }

    fn from_word(word: &str) -> Option<Self> {
        let unread = [Self::Missing, Self::PassedOver].into_iter().find(|one| one.word() == word);
        unread.or_else(|| word.parse().ok().map(Self::Read))
    }
}

/// A number for all that a parser depends on, apart from its grammar: the generator, which is part
/// of the running program, and the crate's settings.
pub(super) fn setting(told: &Told, crates: &Crates) -> Option<u64> {
    let program = fs::metadata(env::current_exe().ok()?).ok()?;
    Some(hash_of((program.len(), program.modified().ok()?, told, &crates.runtime)))
}

/// The files of a run, with the grammar's own first.
pub(super) fn files(sources: &Sources) -> Vec<(PathBuf, Seen)> {
    let read =
        sources.all().map(|(_, source)| (source.path.clone(), Seen::Read(source.fingerprint())));
    let missing = sources.missing.iter().map(|path| (path.clone(), Seen::Missing));
    let passed_over = sources.passed_over.iter().map(|path| (path.clone(), Seen::PassedOver));
    read.chain(missing).chain(passed_over).into_vec()
}

impl Record {
    /// The record in `text`, if it still holds.
    pub fn from_text(text: &str, setting: u64) -> Option<Self> {
        let (head, report) = text.split_once("\n\n")?;
        let mut lines = head.lines();
        lines.next().filter(|known| *known == setting.to_string())?;
        let succeeded = lines.next()?.parse().ok()?;
        let file = |line: &str| {
            let (word, path) = line.split_once(' ')?;
            let seen = Seen::from_word(word)?;
            seen.is_still(path.as_ref()).then(|| (path.into(), seen))
        };
        Some(Self {
            files: lines.map(file).collect::<Option<_>>()?,
            succeeded,
            report: report.into(),
        })
    }

    pub fn text(&self, setting: u64) -> String {
        let line = |(path, seen): &(PathBuf, Seen)| format!("{} {}\n", seen.word(), path.display());
        let files = String::from_iter(self.files.iter().map(line));
        format!("{setting}\n{}\n{files}\n{}", self.succeeded, self.report)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_does_not_hold_for_a_file_that_was_saved_after_it_was_read() {
        let folder = env::temp_dir().join(format!("opgen-record-{}", std::process::id()));
        let holds_after_saving = |name: &str, text: &str| {
            fs::create_dir_all(&folder).unwrap();
            for name in ["root.opg", "part.opg"] {
                fs::write(folder.join(name), "old").unwrap();
            }
            let root = folder.join("root.opg");
            let mut sources = Sources::new(Source::load(&root, &root).unwrap());
            sources.include(crate::ids::FileId::ROOT, "part.opg").unwrap();
            sources.include(crate::ids::FileId::ROOT, "missing.opg").err().unwrap();
            fs::write(folder.join(name), text).unwrap();
            let record = Record { files: files(&sources), ..Record::default() };
            let holds = Record::from_text(&record.text(1), 1).is_some();
            fs::remove_dir_all(&folder).unwrap();
            holds
        };
        assert!(holds_after_saving("root.opg", "old"));
        for name in ["root.opg", "part.opg", "missing.opg"] {
            assert!(!holds_after_saving(name, "new"), "{name}");
        }
    }
}
