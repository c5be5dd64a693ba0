//! `calc 'r = 2; pi * r^2'` prints the value. With no argument it evaluates each line of its input.

mod env;
opgen_runtime::include_parser!(calc);

use env::Env;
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

fn prompt(env: &mut Env) -> io::Result<bool> {
    let (interactive, mut fine) = (io::stdin().is_terminal(), true);
    for number in 1.. {
        if interactive {
            eprint!("> ");
        }
        let mut line = String::new();
        if io::stdin().read_line(&mut line)? == 0 {
            break;
        }
        fine &= evaluate(line.trim_end(), number, env)? || interactive;
    }
    Ok(fine)
}

fn main() -> ExitCode {
    let (arguments, env) = (Vec::from_iter(std::env::args().skip(1)), &mut Env::new());
    match if arguments.is_empty() { prompt(env) } else { evaluate(&arguments.join(" "), 1, env) } {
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
        assert_eq!(
            value("1 + * 2"),
            Err("4..5: expected a number, a name, `-` or `(`, found `*`".into())
        );
    }
}
