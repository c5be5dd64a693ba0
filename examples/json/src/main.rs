//! `json FILE` prints the file's value on one line, or its error. With no file it reads its input.

use std::io::{self, Write};
use std::process::ExitCode;

fn main() -> ExitCode {
    let text = match std::env::args_os().nth(1).filter(|path| path != "-") {
        Some(path) => std::fs::read_to_string(path),
        None => io::read_to_string(io::stdin()),
    };
    let text = match text {
        Ok(text) => text,
        Err(error) => {
            eprintln!("error: cannot read the input: {error}");
            return ExitCode::from(if error.kind() == io::ErrorKind::InvalidData { 1 } else { 2 });
        }
    };
    match json::JsonParser::new().parse_parallel(&text) {
        Ok(value) => {
            // A reader that has closed the pipe wants no more.
            let _ = writeln!(io::BufWriter::new(io::stdout()), "{value}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {}", error.snippet(&text));
            ExitCode::FAILURE
        }
    }
}
