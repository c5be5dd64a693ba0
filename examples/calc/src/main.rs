//! `calc 'r = 2; pi * r^2'` prints the value. With no argument it evaluates each line of its
//! input, and on a terminal it has a prompt with completion and colour. A line that is
//! incomplete, such as `2 * (3 +`, goes on in the next.

mod env;
mod prompt;
opgen_runtime::include_parser!(calc);

use env::Env;
use prompt::Prompt;
use rustyline::{CompletionType, Config, Editor, error::ReadlineError, history::MemHistory};
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

/// Whether `text`, which ends with a line break, needs another line. Actions run as the text is
/// read, so this tries it on a copy of the variables.
fn is_incomplete(text: &str, env: &Env) -> bool {
    calc::parse_line(text, &mut env.clone()).is_err_and(|error| error.is_incomplete())
}

/// `first` with as many of the lines that `more` gives as it takes to complete it.
fn completed<E>(
    first: String,
    env: &Env,
    mut more: impl FnMut() -> Option<Result<String, E>>,
) -> Result<String, E> {
    let mut text = first + "\n";
    while is_incomplete(&text, env)
        && let Some(line) = more()
    {
        text += &(line? + "\n");
    }
    text.pop();
    Ok(text)
}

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
    let mut lines = io::stdin().lines().zip(1..);
    while let Some((line, number)) = lines.next() {
        let text = completed(line?, env, || lines.next().map(|(line, _)| line))?;
        fine &= evaluate(&text, number, env)?;
    }
    Ok(fine)
}

fn converse() -> rustyline::Result<()> {
    let config = Config::builder().completion_type(CompletionType::List).auto_add_history(true);
    let mut editor = Editor::with_history(config.build(), MemHistory::new())?;
    let mut env = Env::new();
    loop {
        editor.set_helper(Some(Prompt(env.clone())));
        let first = editor.readline("> ");
        match first.and_then(|first| completed(first, &env, || Some(editor.readline(". ")))) {
            Ok(text) => evaluate(&text, 1, &mut env)?,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(error) => return Err(error),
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
    fn an_incomplete_line_goes_on_in_the_next() {
        let read = |input: &str| {
            let mut lines = input.lines().map(String::from);
            completed::<()>(lines.next().unwrap(), &Env::new(), || lines.next().map(Ok)).unwrap()
        };
        assert_eq!(read("2 * (3 + # more\n4\n)\n5"), "2 * (3 + # more\n4\n)");
        assert_eq!(read("1 + 2\n+ 3"), "1 + 2");
        assert_eq!(read("1 + )\n2"), "1 + )");
        assert_eq!(read("1e\n5"), "1e");
        assert_eq!(read("1 +"), "1 +");
    }

    #[test]
    fn errors_have_their_place() {
        assert_eq!(value("1 + y * 2"), Err("4..5: unknown variable `y`".into()));
        assert_eq!(value("1 + pow(2)"), Err("4..10: `pow` takes two arguments".into()));
        assert_eq!(value("1 + * 2"), Err("4..5: expected an expression, found `*`".into()));
    }
}
