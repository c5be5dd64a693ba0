//! The door for `build.rs`: finds grammars, and writes their parsers where `include_parser!` looks.

mod cargo;
mod find;
mod index;
mod record;
mod variants;

use crate::manifest::Crates;
use crate::source::{Source, canonical};
use crate::vecs::{IntoVec, sorted_set, vec_of};
use cargo::Told;
use index::Listed;
use record::{Record, Seen};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fmt, fs, io};
use variants::Variant;

/// The grammars generated so far. A build script may use several builders.
static GENERATED: Mutex<Vec<Listed>> = Mutex::new(Vec::new());

/// Generates a parser for every `.opg` file under `src/`, except those that only make sense as a
/// part of another that includes them.
///
/// Cargo runs the build script again when anything under `src/` changes, so it notices a new
/// grammar. One that has not changed is not worked on again.
pub fn build() -> Result<(), Error> {
    let script = Script::new()?;
    println!("cargo::rerun-if-changed=src");
    let files = find::grammars(&script.root, Path::new("src"))?;
    if files.is_empty() {
        return Err(Error::new("there is no `.opg` file under `src`"));
    }
    let records = files.iter().map(|file| script.generate(file)).collect::<Result<Vec<_>, _>>()?;
    // Its faults as a part are reported with the grammar that includes it.
    let is_part = |record: &Record| {
        let includes = |outer: &Record, inner: &Record| {
            let own = canonical(&inner.files[0].0);
            outer.files[1..].iter().any(|(file, _)| canonical(file) == own)
        };
        !record.succeeded
            && records.iter().any(|other| {
                includes(other, record) && (other.succeeded || !includes(record, other))
            })
    };
    script.finish(files.iter().zip(&records).filter(|(_, record)| !is_part(record)))
}

/// Generates parsers for chosen grammars.
///
/// ```no_run
/// opgen::Builder::new().file("src/calc.opg").file("grammars/query.opg").generate()?;
/// # Ok::<(), opgen::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    files: Vec<PathBuf>,
}

impl Builder {
    /// A builder with no grammars.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a grammar, by its path from the root of the crate.
    pub fn file(mut self, path: impl AsRef<Path>) -> Self {
        self.files.push(path.as_ref().into());
        self
    }

    /// Writes the parsers into Cargo's `OUT_DIR`, and has Cargo show the grammars' warnings. The
    /// error holds the diagnostics of all grammars that have faults.
    pub fn generate(&self) -> Result<(), Error> {
        let script = Script::new()?;
        let records = vec_of(self.files.iter().map(|file| {
            script.generate(file).unwrap_or_else(|fault| Record {
                files: vec![(script.root.join(file), Seen::Missing)],
                succeeded: false,
                report: fault.report,
            })
        }));
        script.finish(self.files.iter().zip(&records))
    }
}

/// Faults in grammars, or a file that cannot be read or written.
///
/// `Debug` gives the same text as `Display`, so it reads well through `?` and `unwrap`.
pub struct Error {
    report: String,
}

impl Error {
    fn new(message: impl fmt::Display) -> Self {
        Self { report: format!("error: {message}\n") }
    }

    fn io(verb: &str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |error| Self::new(format_args!("cannot {verb} {}: {error}", path.display()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.report.trim_end())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "opgen could not generate a parser\n\n{self}")
    }
}

impl std::error::Error for Error {}

/// What one run of the build script has from Cargo.
struct Script {
    root: PathBuf,
    out_dir: PathBuf,
    told: Told,
    crates: Crates,
}

impl Script {
    fn new() -> Result<Self, Error> {
        let out_dir = env::var_os("OUT_DIR").map(PathBuf::from);
        let out_dir = out_dir
            .ok_or_else(|| Error::new("OUT_DIR is not set: call opgen from a build script"))?;
        let root = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default();
        Ok(Self { crates: Crates::around(&root), told: Told::from_environment(), root, out_dir })
    }

    fn output(&self, name: &str) -> PathBuf {
        self.out_dir.join("opgen").join(name)
    }

    fn key(&self, file: &Path) -> String {
        let real_root = canonical(&self.root);
        key(file.strip_prefix(&self.root).or(file.strip_prefix(real_root)).unwrap_or(file))
    }

    /// Writes the parser for `file`, unless it is there or the grammar has errors.
    fn generate(&self, file: &Path) -> Result<Record, Error> {
        let key = self.key(file);
        let parser_path = self.output(&index::parser_file(&key));
        let record_path = parser_path.with_extension("record");
        let setting = record::setting(&self.told, &self.crates);
        let known = setting.and_then(|setting| {
            Record::from_text(&fs::read_to_string(&record_path).ok()?, setting)
        });
        let path = self.root.join(file);
        let is_whole = |known: &Record| {
            known.files.first().is_some_and(|own| own.0 == path)
                && (!known.succeeded || parser_path.exists())
        };
        if let Some(known) = known.filter(is_whole) {
            return Ok(known);
        }
        let source = Source::load(&path, file).map_err(Error::io("read", file))?;
        let variants = variants::generate(&source, &self.told, &self.crates)
            .map_err(Error::io("start a thread for", file))?;
        let sound = variants.iter().find(|variant| variant.parser.is_some());
        let mut record = Record {
            files: Vec::new(),
            succeeded: sound.is_some(),
            report: sound.unwrap_or(&variants[0]).report.clone(),
        };
        for file in variants.iter().flat_map(|variant| &variant.files) {
            if !record.files.contains(file) {
                record.files.push(file.clone());
            }
        }
        // If the script is stopped halfway, the old record must not vouch for the new parser.
        write(&record_path, "")?;
        if record.succeeded {
            self.write_parser(&key, &variants)?;
        }
        setting.iter().try_for_each(|&setting| write(&record_path, &record.text(setting)))?;
        Ok(record)
    }

    fn write_parser(&self, key: &str, variants: &[Variant]) -> Result<(), Error> {
        let name = index::parser_file(key);
        if let [Variant { parser: Some(parser), conditions, .. }] = variants
            && conditions.is_empty()
        {
            return write(&self.output(&name), parser);
        }
        let numbered = |number: usize| format!("variant{number}/{name}");
        for (number, Variant { parser, .. }) in variants.iter().enumerate() {
            parser.iter().try_for_each(|parser| write(&self.output(&numbered(number)), parser))?;
        }
        let choice =
            variants::choice(key, variants, |number| format!("/opgen/{}", numbered(number)));
        write(&self.output(&name), &choice)
    }

    /// Tells Cargo what to watch and what to warn of, and lists the parsers for `include_parser!`.
    fn finish<'a>(
        &self,
        grammars: impl Iterator<Item = (&'a PathBuf, &'a Record)>,
    ) -> Result<(), Error> {
        let mut generated = GENERATED.lock().unwrap_or_else(PoisonError::into_inner);
        let mut report = String::new();
        for (file, record) in grammars {
            // What the script itself writes is always newer than its last run.
            let is_written = |file: &Path| canonical(file).starts_with(canonical(&self.out_dir));
            // Cargo compares times with the start of this run, and so notices a file that was saved
            // during it. It runs the script every time for a file that is not there, but one that
            // was read may be away only while an editor replaces it.
            let is_watched = |(file, seen): &&(PathBuf, Seen)| {
                !is_written(file)
                    && (matches!(seen, Seen::Read(_)) || file.exists() || !record.succeeded)
            };
            for (watched, _) in record.files.iter().filter(is_watched) {
                println!(
                    "cargo::rerun-if-changed={}",
                    watched.strip_prefix(&self.root).unwrap_or(watched).display()
                );
            }
            if record.succeeded {
                record.report.trim_end().lines().for_each(|line| println!("cargo::warning={line}"));
                generated
                    .push(Listed { key: self.key(file), real: canonical(&self.root.join(file)) });
            } else {
                report += &record.report;
            }
        }
        *generated = sorted_set(generated.drain(..));
        write(&self.output("index.rs"), &index::index(&generated))?;
        if report.is_empty() { Ok(()) } else { Err(Error { report }) }
    }
}

/// The path by which `include_parser!` names a grammar.
fn key(file: &Path) -> String {
    let parts = file.components().filter_map(|part| match part {
        Component::Normal(name) => Some(name.to_string_lossy()),
        Component::ParentDir => Some("..".into()),
        _ => None,
    });
    parts.into_vec().join("/")
}

/// Leaves a file alone that is right already, so that nothing is compiled again for it.
fn write(path: &Path, text: &str) -> Result<(), Error> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    folder.and_then(|()| fs::write(path, text)).map_err(Error::io("write", path))
}
