//! The command. It exits with 1 if a file has a mistake or a name is refused, and with 2 if a file
//! cannot be read or the arguments are wrong.

use starlark::{Item, Refusal};
use std::ffi::{OsStr, OsString};
use std::io::{self, Write};
use std::process::ExitCode;
use std::{env, fs};

const USAGE: &str = "\
usage: starlark [FILE…]                   shows every error, with its repair
       starlark --outline [FILE]          lists loads, globals and functions
       starlark --rename OLD NEW [FILE]   prints the file with a function renamed
With no file, or `-`, it reads its input.
";

fn main() -> ExitCode {
    let arguments = Vec::from_iter(env::args_os().skip(1));
    let words = Vec::from_iter(arguments.iter().map(|argument| argument.to_str()));
    ExitCode::from(match words[..] {
        [Some("--help")] => print(USAGE),
        [Some("--outline"), ..] if words.len() <= 2 => for_each(&arguments[1..], outline),
        [Some("--rename"), Some(old), Some(new), ..] if words.len() <= 4 => {
            for_each(&arguments[3..], |name, source| rename(name, source, old, new))
        }
        [Some("--outline" | "--rename"), ..] => {
            eprint!("{USAGE}");
            2
        }
        _ => for_each(&arguments, report),
    })
}

/// Gives `job` the name and the text of each file. The worst exit status counts.
fn for_each(paths: &[OsString], job: impl Fn(&str, &str) -> u8) -> u8 {
    let run = |path: &OsStr| {
        let (name, read) = match path.to_str() {
            Some("-") => ("<stdin>".into(), io::read_to_string(io::stdin())),
            _ => (path.to_string_lossy(), fs::read_to_string(path)),
        };
        let read = read.inspect_err(|error| eprintln!("error: {name}: {error}"));
        read.map_or(2, |source| job(&name, &source))
    };
    paths.iter().map(|path| run(path)).max().unwrap_or_else(|| run("-".as_ref()))
}

fn report(name: &str, source: &str) -> u8 {
    let mistakes = starlark::report(source);
    for mistake in &mistakes {
        eprintln!("error: {name}:{mistake}");
    }
    u8::from(!mistakes.is_empty())
}

fn outline(name: &str, source: &str) -> u8 {
    let line = |Item { line, depth, text }| format!("{line:4}  {}{text}\n", "  ".repeat(depth));
    let lines = String::from_iter(starlark::outline(source).into_iter().map(line));
    print(&lines).max(report(name, source))
}

fn rename(name: &str, source: &str, old: &str, new: &str) -> u8 {
    match starlark::rename(source, old, new) {
        Ok(renamed) => print(&renamed),
        Err(refusal) => {
            if refusal == Refusal::Broken {
                report(name, source);
            }
            eprintln!("error: {name}: {refusal}");
            1
        }
    }
}

fn print(text: &str) -> u8 {
    let mut out = io::stdout();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            eprintln!("error: {error}");
            2
        }
        _ => 0,
    }
}
