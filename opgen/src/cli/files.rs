//! Writes files so that a failure leaves the old one whole.

use super::cannot;
use crate::source::Sources;
use std::path::Path;
use std::{fs, io};

/// Writes beside the file, and renames.
pub(super) fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, bytes);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    let draft = path.with_file_name(format!(".opgen-{}.tmp", std::process::id()));
    let written = fs::write(&draft, bytes)
        .and_then(|()| old.map_or(Ok(()), |old| fs::set_permissions(&draft, old.permissions())))
        .and_then(|()| fs::rename(&draft, &path));
    written.inspect_err(|_| _ = fs::remove_file(&draft))
}

/// Writes what was made of a grammar to `path`, or else to `out`.
pub(super) fn deliver(
    text: &str,
    path: Option<&Path>,
    grammar: &Sources,
    out: &mut dyn io::Write,
) -> io::Result<()> {
    let Some(path) = path else { return out.write_all(text.as_bytes()) };
    let real = path.canonicalize().ok().filter(|real| real.is_file());
    if real.is_some() && grammar.all().any(|(_, source)| source.path.canonicalize().ok() == real) {
        return Err(cannot("write", path)(io::Error::other("it is the grammar itself")));
    }
    replace(path, text.as_bytes()).map_err(cannot("write", path))
}
