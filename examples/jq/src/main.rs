//! `jq '.a|.b'` checks a program, and prints it in a plain layout.

use std::process::ExitCode;

fn main() -> ExitCode {
    let Some(source) = std::env::args().nth(1) else {
        eprintln!("usage: jq PROGRAM");
        return ExitCode::from(2);
    };
    match jq::parse(&source) {
        Ok(syntax) => {
            println!("{syntax}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {}", error.snippet(&source));
            ExitCode::FAILURE
        }
    }
}
