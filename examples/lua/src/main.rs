//! `lua FILE` prints the file back with every operation in parentheses, or shows its first error.
//! With no file it reads its input.

use std::io::{self, Write};
use std::process::ExitCode;

fn main() -> io::Result<ExitCode> {
    let path = std::env::args_os().nth(1).filter(|path| path != "-");
    let mut source =
        path.map_or_else(|| io::read_to_string(io::stdin()), std::fs::read_to_string)?;
    // Lua's loader, not its grammar, passes over a first line such as `#!/usr/bin/lua`.
    if source.trim_start_matches('\u{feff}').starts_with('#') {
        source.replace_range(..source.find('\n').unwrap_or(source.len()), "");
    }
    let outcome = lua::parse(&source);
    match &outcome {
        // A reader that has closed the pipe wants no more.
        Ok((tree, root)) => _ = io::stdout().write_all(lua::print(tree, *root).as_bytes()),
        Err(error) => eprintln!("error: {}", error.snippet(&source)),
    }
    Ok(ExitCode::from(u8::from(outcome.is_err())))
}
