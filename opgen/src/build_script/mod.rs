//! The door for `build.rs`: finds grammars, and writes their parsers where `include_parser!` looks.

mod find;
mod index;
mod record;

use crate::configuration::{Configuration, Options, options_from_cargo};
use crate::manifest::Crates;
use crate::order::ascending;
use crate::pipeline::{Run, on_own_thread};
use crate::report;
use crate::source::{Source, Sources, canonical};
use index::Listed;
use record::Record;
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fmt, fs, io};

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
            outer.files[1..].iter().any(|file| canonical(file) == canonical(&inner.files[0]))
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
        let records = Vec::from_iter(self.files.iter().map(|file| {
            script.generate(file).unwrap_or_else(|fault| Record {
                files: vec![script.root.join(file)],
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
    options: Options,
    crates: Crates,
}

impl Script {
    fn new() -> Result<Self, Error> {
        let out_dir = env::var_os("OUT_DIR").map(PathBuf::from);
        let out_dir = out_dir
            .ok_or_else(|| Error::new("OUT_DIR is not set: call opgen from a build script"))?;
        let root = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default();
        Ok(Self { crates: Crates::around(&root), options: options_from_cargo(), root, out_dir })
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
        let parser_path = self.output(&index::parser_file(&self.key(file)));
        let record_path = parser_path.with_extension("record");
        let setting = record::setting(&self.options, &self.crates);
        let known = setting.and_then(|setting| Record::load(&record_path, setting));
        let path = self.root.join(file);
        let is_whole = |known: &Record| {
            known.files.first() == Some(&path) && (!known.succeeded || parser_path.exists())
        };
        if let Some(known) = known.filter(is_whole) {
            return Ok(known);
        }
        let source = Source::load(&path, file).map_err(Error::io("read", file))?;
        let (parser, record) = on_own_thread(|| {
            let mut run =
                Run::new(Sources::new(source), Configuration::Given(self.options.clone()));
            let parser = run.generate_file(&self.crates);
            let read = run.sources.all().map(|(_, source)| source.path.clone());
            let record = Record {
                files: read.chain(run.sources.unread.clone()).collect(),
                succeeded: parser.is_some(),
                report: report::for_terminal(&run.sources, &run.diagnostics, false),
            };
            (parser, record)
        })
        .map_err(Error::io("start a thread for", file))?;
        parser.iter().try_for_each(|parser| write(&parser_path, parser))?;
        setting.iter().try_for_each(|&setting| write(&record_path, &record.text(setting)))?;
        Ok(record)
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
            let is_written =
                |file: &&PathBuf| canonical(file).starts_with(canonical(&self.out_dir));
            for watched in record
                .files
                .iter()
                .filter(|file| !is_written(file) && (file.exists() || !record.succeeded))
            {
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
        *generated = ascending(generated.drain(..));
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
    parts.collect::<Vec<_>>().join("/")
}

/// Leaves a file alone that is right already, so that nothing is compiled again for it.
fn write(path: &Path, text: &str) -> Result<(), Error> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    folder.and_then(|()| fs::write(path, text)).map_err(Error::io("write", path))
}
