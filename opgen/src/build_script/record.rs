//! What became of a grammar at the last run, so that an unchanged one is not worked on again.

use crate::configuration::Options;
use crate::manifest::Crates;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs};

#[derive(Clone, Default)]
pub(super) struct Record {
    /// The grammar's file and those that it includes, as the build script opens them.
    pub files: Vec<PathBuf>,
    /// Whether a parser was written.
    pub succeeded: bool,
    /// Its warnings, or its errors.
    pub report: String,
}

/// A number for all that a parser depends on, apart from its grammar: the generator, which is part
/// of the running program, and the crate's settings.
pub(super) fn setting(options: &Options, crates: &Crates) -> Option<u64> {
    let program = fs::metadata(env::current_exe().ok()?).ok()?;
    let mut hasher = DefaultHasher::new();
    (program.len(), program.modified().ok()?, options, &crates.runtime).hash(&mut hasher);
    Some(hasher.finish())
}

fn fingerprint(setting: u64, files: &[PathBuf]) -> String {
    let mut hasher = DefaultHasher::new();
    setting.hash(&mut hasher);
    files.iter().for_each(|file| crate::source::read_bounded(file).ok().hash(&mut hasher));
    hasher.finish().to_string()
}

impl Record {
    /// The record at `path`, if it still holds.
    pub fn load(path: &Path, setting: u64) -> Option<Self> {
        let text = fs::read_to_string(path).ok()?;
        let (head, report) = text.split_once("\n\n")?;
        let mut lines = head.lines();
        let known = lines.next()?;
        let succeeded = lines.next()?.parse().ok()?;
        let files = Vec::from_iter(lines.map(PathBuf::from));
        (fingerprint(setting, &files) == known).then(|| Self {
            files,
            succeeded,
            report: report.into(),
        })
    }

    pub fn text(&self, setting: u64) -> String {
        let files =
            String::from_iter(self.files.iter().map(|file| format!("{}\n", file.display())));
        format!(
            "{}\n{}\n{files}\n{}",
            fingerprint(setting, &self.files),
            self.succeeded,
            self.report
        )
    }
}
