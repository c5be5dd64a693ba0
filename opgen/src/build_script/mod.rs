//! The door for `build.rs`: finds grammars, and writes their parsers where `include_parser!` looks.

mod index;

use crate::order::ascending;
use crate::pipeline::{Run, on_own_thread};
use crate::report;
use crate::source::Source;
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fmt, fs, io};

/// The grammars generated so far, by key. A build script may use several builders.
static GENERATED: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Generates a parser for every `.opg` file under `src/`.
///
/// Cargo runs the build script again when one of these files changes. It does not notice a new
/// grammar: touch `build.rs` after adding one.
pub fn build() -> Result<(), Error> {
    let mut files = Vec::new();
    find_grammars(&crate_root(), Path::new("src"), &mut Vec::new(), &mut files)?;
    if files.is_empty() {
        return Err(Error::new("there is no `.opg` file under `src`"));
    }
    Builder { files }.generate()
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
        let out = env::var_os("OUT_DIR")
            .ok_or_else(|| Error::new("OUT_DIR is not set: call opgen from a build script"))?;
        let out = Path::new(&out).join("opgen");
        let faults = self.files.iter().filter_map(|file| generate(&crate_root(), file, &out).err());
        let report: String = faults.map(|fault| fault.report).collect();
        if report.is_empty() { Ok(()) } else { Err(Error { report }) }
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

fn crate_root() -> PathBuf {
    env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default()
}

fn find_grammars(
    root: &Path,
    folder: &Path,
    seen: &mut Vec<PathBuf>,
    files: &mut Vec<PathBuf>,
) -> Result<(), Error> {
    // Links can lead in a circle.
    let real = root.join(folder).canonicalize().map_err(Error::io("read", folder))?;
    if seen.contains(&real) {
        return Ok(());
    }
    seen.push(real);
    let names = fs::read_dir(root.join(folder))
        .and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
    let names: Vec<_> = names.map_err(Error::io("read", folder))?;
    // Editors keep their lock and backup files under names with a dot.
    for path in ascending(names)
        .iter()
        .filter(|name| !name.as_encoded_bytes().starts_with(b"."))
        .map(|name| folder.join(name))
    {
        if root.join(&path).is_dir() {
            find_grammars(root, &path, seen, files)?;
        } else if path.extension().is_some_and(|extension| extension == "opg") {
            files.push(path);
        }
    }
    Ok(())
}

fn generate(root: &Path, file: &Path, out: &Path) -> Result<(), Error> {
    println!("cargo::rerun-if-changed={}", file.display());
    let bytes = fs::read(root.join(file)).map_err(Error::io("read", file))?;
    let (parser, report) = on_own_thread(|| {
        let (source, mut run) = (Source::new(file.display().to_string(), bytes), Run::default());
        (run.generate_file(&source), report::for_terminal(&source, &run.diagnostics, false))
    })
    .map_err(Error::io("start a thread for", file))?;
    let Some(parser) = parser else { return Err(Error { report }) };
    report.trim_end().lines().for_each(|line| println!("cargo::warning={line}"));

    let key = key(file.strip_prefix(root).unwrap_or(file));
    write(&out.join(index::parser_file(&key)), &parser)?;
    let mut generated = GENERATED.lock().unwrap_or_else(PoisonError::into_inner);
    *generated = ascending(generated.drain(..).chain([key]));
    write(&out.join("index.rs"), &index::index(&generated))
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
