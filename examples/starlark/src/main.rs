//! `starlark FILE…` shows every syntax error of the files. With no file, or `-`, it reads its input.
//! It exits with 1 if there is an error, and with 2 if a file cannot be read.

use opgen_runtime::Snippet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, io};

fn main() -> ExitCode {
    let paths = Vec::from_iter(env::args_os().skip(1).map(PathBuf::from));
    let worst = paths.iter().map(|path| report(path)).max();
    ExitCode::from(worst.unwrap_or_else(|| report(Path::new("-"))))
}

/// Prints what is wrong with one file, and gives the exit status for it.
fn report(path: &Path) -> u8 {
    let is_input = path == Path::new("-");
    let read = if is_input { io::read_to_string(io::stdin()) } else { fs::read_to_string(path) };
    let name = if is_input { "<stdin>".into() } else { path.to_string_lossy() };
    let Ok(source) = read.inspect_err(|error| eprintln!("error: {name}: {error}")) else {
        return 2;
    };
    let mistakes = starlark::check(&source);
    for mistake in &mistakes {
        let snippet = Snippet::new(&source, mistake.span.clone(), &mistake.message);
        eprintln!("error: {name}:{snippet}");
    }
    u8::from(!mistakes.is_empty())
}
