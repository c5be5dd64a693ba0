//! `filter "age >= 18 and name like 'A%'" people.jsonl` prints the rows that the condition selects.
//! With no file it reads its input.

use filter::Program;
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::process::ExitCode;

fn compile(condition: &str) -> Result<Program, String> {
    filter::compile(condition).map_err(|error| error.snippet(condition).to_string())
}

/// Tells whether all rows were JSON. One that is not is reported and passed over.
fn select(
    program: &Program,
    name: &str,
    rows: impl BufRead,
    out: &mut impl Write,
) -> io::Result<bool> {
    let mut fine = true;
    for (line, number) in rows.split(b'\n').zip(1..) {
        let line = line?;
        let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line).trim_ascii_end();
        match serde_json::from_slice(line) {
            Ok(row) if program.selects(&row) => out.write_all(line).and_then(|()| writeln!(out))?,
            Err(error) if !line.is_empty() => {
                let message = error.to_string();
                let cause = match str::from_utf8(line) {
                    Ok(_) => message.split(" at line ").next().unwrap_or(&message),
                    Err(_) => "it is not UTF-8",
                };
                eprintln!(
                    "error: {name}:{number}:{}: this row is not JSON: {cause}",
                    error.column()
                );
                fine = false;
            }
            _ => {}
        }
    }
    Ok(fine)
}

fn select_from(program: &Program, paths: &[String]) -> io::Result<bool> {
    let out = &mut BufWriter::new(io::stdout());
    let mut fine = true;
    if paths.is_empty() {
        fine = select(program, "<stdin>", io::stdin().lock(), out)?;
    }
    for path in paths {
        let file = std::fs::File::open(path)
            .map_err(|error| io::Error::other(format!("{path}: {error}")))?;
        fine &= select(program, path, BufReader::new(file), out)?;
    }
    out.flush().map(|()| fine)
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (message, status) = match arguments
        .split_first()
        .map(|(condition, paths)| (compile(condition), paths))
    {
        None => ("usage: filter CONDITION [FILE…]".into(), 2),
        Some((Err(error), _)) => (error, 1),
        Some((Ok(program), paths)) => match select_from(&program, paths) {
            Ok(fine) => return ExitCode::from(u8::from(!fine)),
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
            Err(error) => (error.to_string(), 2),
        },
    };
    eprintln!("error: {message}");
    ExitCode::from(status)
}

#[cfg(test)]
mod tests {
    use super::*;

    const ROWS: [&str; 3] = [
        r#"{"name": "Ada", "age": 36, "home": {"city": "London"}, "end": 1}"#,
        r#"{"name": "Alan_", "age": 17, "tags": [1, 2]}"#,
        r#"{"name": "it's", "age": null, "a b": true}"#,
    ];

    fn selected(condition: &str) -> Vec<usize> {
        let mut out = Vec::new();
        assert!(
            select(&compile(condition).unwrap(), "", ROWS.join("\r\n").as_bytes(), &mut out)
                .unwrap()
        );
        out.lines()
            .map(|line| line.unwrap())
            .map(|line| ROWS.iter().position(|row| *row == line).unwrap())
            .collect()
    }

    #[test]
    fn selects_rows() {
        for (condition, rows) in [
            ("age BETWEEN 10 and 20 OR home.city = 'London'", &[0, 1][..]),
            ("not age > 18", &[1]),
            ("age is null and name in ('x', 'it''s') and \"a b\"", &[2]),
            ("name like 'A%' and name not like '%!_' escape '!'", &[0]),
            ("case when end = 1 then 'x' else lower(name) end = 'alan' || '_'", &[1]),
            ("-age + 2 * length(tags) = -13", &[1]),
            ("age not in (17, null)", &[]),
        ] {
            assert_eq!(selected(condition), rows, "{condition}");
        }
        assert_eq!(selected(&("age = 1 or ".repeat(250_000) + "age = 17")), [1]);
    }

    #[test]
    fn an_error_has_a_caret() {
        let error = compile("age > 1 and size(x) = 2").err().unwrap();
        assert_eq!(
            error,
            "1:13: unknown function `size`\n1 | age > 1 and size(x) = 2\n  |             ^^^^^^^"
        );
    }
}
