//! The parser of `starlark_syntax`, and the real files that this crate ships.

use serde_json::Value;
use starlark_syntax::syntax::{AstModule, Dialect};
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const FILES: usize = 167;

/// The specification has a bare `*` among parameters, and its grammar has `if` and `for` anywhere.
const DIALECT: Dialect = Dialect {
    enable_keyword_only_arguments: true,
    enable_top_level_stmt: true,
    ..Dialect::Standard
};

/// The tree that `starlark_syntax` makes of a text, or its first error.
pub fn by_peer(source: &str) -> starlark_syntax::Result<AstModule> {
    AstModule::parse("", source.into(), &DIALECT)
}

/// The files in the source of `starlark_syntax`, where Cargo has unpacked it.
pub fn real_files() -> Result<Vec<PathBuf>, Box<dyn Error>> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--format-version=1"]).current_dir(env!("CARGO_MANIFEST_DIR"));
    let output = cargo.output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    let metadata: Value = serde_json::from_slice(&output.stdout)?;
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let peer = packages.find(|package| package["name"] == "starlark_syntax");
    let manifest = peer.and_then(|peer| peer["manifest_path"].as_str());
    let folder = Path::new(manifest.ok_or("no starlark_syntax")?).with_file_name("testcases/parse");
    let entries = fs::read_dir(&folder)?.map(|entry| entry.map(|entry| entry.path()));
    let mut paths = entries.collect::<Result<Vec<_>, _>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "star"));
    paths.sort();
    if paths.len() != FILES {
        return Err(format!("{} has {} files, not {FILES}", folder.display(), paths.len()).into());
    }
    Ok(paths)
}
