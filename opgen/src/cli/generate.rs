//! `opgen generate`

use super::arguments::Generate;
use super::{Outcome, Status, Streams, cannot, load};
use crate::configuration::Options;
use crate::manifest::Crates;
use crate::source::canonical;
use std::path::Path;
use std::{fs, io};

pub(super) fn generate(arguments: &Generate, options: &Options, streams: &mut Streams) -> Outcome {
    let mut run = load(&arguments.grammar, options)?;
    let beside = arguments.output.as_ref().unwrap_or(&arguments.grammar);
    let parser = run.generate_file(&Crates::around(&canonical(&std::path::absolute(beside)?)));
    streams.show(&run);
    match (parser, &arguments.output) {
        (None, _) => return Ok(Status::Faulty),
        (Some(parser), None) => streams.out.write_all(parser.as_bytes())?,
        (Some(parser), Some(path)) => {
            replace(path, &arguments.grammar, &parser).map_err(cannot("write", path))?
        }
    }
    Ok(Status::Fine)
}

/// Writes beside the file and renames, so that a failure leaves the old one whole.
fn replace(path: &Path, grammar: &Path, text: &str) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, text);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    if grammar.canonicalize().is_ok_and(|grammar| grammar == path) {
        return Err(io::Error::other("it is the grammar itself"));
    }
    let draft = path.with_file_name(format!(".opgen-{}.tmp", std::process::id()));
    let written = fs::write(&draft, text)
        .and_then(|()| old.map_or(Ok(()), |old| fs::set_permissions(&draft, old.permissions())))
        .and_then(|()| fs::rename(&draft, &path));
    written.inspect_err(|_| _ = fs::remove_file(&draft))
}
