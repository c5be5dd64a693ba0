//! `calc 'r = 2; pi * r^2'` prints the value. With no argument it evaluates each line of its
//! input, and on a terminal it has a prompt with completion and colour.

mod env;
mod prompt;
opgen_runtime::include_parser!(calc);

use env::Env;
use prompt::Prompt;
use rustyline::{CompletionType, Config, Editor, error::ReadlineError, history::MemHistory};
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

/// Tells whether the line was fine.
fn evaluate(line: &str, number: usize, env: &mut Env) -> io::Result<bool> {
    let result = calc::parse_line(line, env);
    match &result {
        Ok(Some(value)) => writeln!(io::stdout(), "{value}")?,
        Ok(None) => {}
        Err(error) => eprintln!("error: {}", error.snippet(line).starting_at_line(number)),
    }
    Ok(result.is_ok())
}

fn evaluate_input(env: &mut Env) -> io::Result<bool> {
    let mut fine = true;
    for (line, number) in io::stdin().lines().zip(1..) {
        fine &= evaluate(&line?, number, env)?;
    }
    Ok(fine)
}

fn converse() -> rustyline::Result<()> {
    let config = Config::builder().completion_type(CompletionType::List).auto_add_history(true);
    let mut editor = Editor::with_history(config.build(), MemHistory::new())?;
    editor.set_helper(Some(Prompt(Env::new())));
    loop {
        match (editor.readline("> "), editor.helper_mut()) {
            (Ok(line), Some(Prompt(env))) => evaluate(&line, 1, env)?,
            (Err(ReadlineError::Interrupted), _) => continue,
            (Err(ReadlineError::Eof), _) | (Ok(_), None) => return Ok(()),
            (Err(error), _) => return Err(error),
        };
    }
}

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let outcome = if !arguments.is_empty() {
        evaluate(&arguments.join(" "), 1, &mut Env::new())
    } else if io::stdin().is_terminal() {
        converse().map(|()| true).map_err(io::Error::other)
    } else {
        evaluate_input(&mut Env::new())
    };
    match outcome {
        Ok(fine) => ExitCode::from(u8::from(!fine)),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(line: &str) -> Result<Option<f64>, String> {
        calc::parse_line(line, &mut Env::new())
            .map_err(|error| format!("{:?}: {error}", error.span()))
    }

    #[test]
    fn evaluates() {
        assert_eq!(value("2 + 3 * 4 - -2 ^ 2"), Ok(Some(18.0)));
        assert_eq!(value("größe = 3; max(1, hypot(größe, 4), 2);"), Ok(Some(5.0)));
        assert_eq!(value(" # nothing"), Ok(None));
        assert_eq!(value(&("1 + ".repeat(500_000) + "1")), Ok(Some(500_001.0)));
    }

    #[test]
    fn errors_have_their_place() {
        assert_eq!(value("1 + y * 2"), Err("4..5: unknown variable `y`".into()));
        assert_eq!(value("1 + pow(2)"), Err("4..10: `pow` takes two arguments".into()));
        assert_eq!(value("1 + * 2"), Err("4..5: expected an expression, found `*`".into()));
    }
}
