//! The inputs that are read from files.

use std::path::Path;
use std::{fs, io};

/// The files of a folder with this extension, by name.
pub fn files(folder: &Path, extension: &str) -> io::Result<Vec<(String, String)>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.extension().is_some_and(|own| own == extension) {
            files.push((
                path.file_name().unwrap_or_default().to_string_lossy().into(),
                fs::read_to_string(&path)?,
            ));
        }
    }
    files.sort();
    Ok(files)
}

/// The sources of Penlight, as Debian installs them. Without them it warns, and gives none.
pub fn penlight() -> Vec<String> {
    let sources = files("/usr/share/lua/5.4/pl".as_ref(), "lua")
        .inspect_err(|_| eprintln!("lua-penlight is not installed, so Lua is left out"));
    sources.unwrap_or_default().into_iter().map(|file| file.1).collect()
}

/// The valid ones of jq's test programs, from the folder of `--data`.
pub fn jq_programs(data: &Path) -> io::Result<Vec<String>> {
    let mut programs = Vec::new();
    for line in fs::read_to_string(data.join("languages/jq.jsonl"))?.lines() {
        let program: serde_json::Value = serde_json::from_str(line)?;
        programs
            .extend(program["text"].as_str().filter(|_| program["ok"] == true).map(String::from));
    }
    Ok(programs)
}
