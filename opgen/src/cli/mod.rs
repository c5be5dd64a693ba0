//! The door for the `opgen` command.

mod arguments;
mod check;
mod diagram;
mod files;
mod fmt;
mod generate;
mod input;
mod parse;
mod sample;
mod table;

use crate::configuration::{Configuration, Options, options_from_flags};
use crate::pipeline::{Run, on_own_thread};
use crate::report;
use crate::source::{Source, Sources};
use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::Path;

/// The standard streams of one run of the command.
pub struct Streams<'a> {
    /// Where `parse` reads by default.
    pub input: &'a mut (dyn Read + Send),
    /// For results.
    pub out: &'a mut (dyn Write + Send),
    /// For diagnostics.
    pub err: &'a mut (dyn Write + Send),
    /// Whether diagnostics are in colour.
    pub colour: bool,
}

/// How a command ended. A later one is worse, and its position is the exit status.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Fine,
    Faulty,
    Unusable,
}

/// Wrong usage, or a file that cannot be read or written.
type Outcome = io::Result<Status>;

/// Runs the command with these arguments, its own name first, and gives its exit status.
pub fn run(
    arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>,
    mut streams: Streams<'_>,
) -> u8 {
    let outcome = match Arguments::try_parse_from(arguments) {
        Ok(arguments) => {
            on_own_thread(|| dispatch(arguments, &mut streams)).and_then(|outcome| outcome)
        }
        Err(error) if error.use_stderr() => {
            streams.warn(&error.render().to_string());
            Ok(Status::Unusable)
        }
        Err(help) => write!(streams.out, "{}", help.render()).map(|()| Status::Fine),
    };
    let status = outcome.as_ref().map_or(Status::Fine, |status| *status);
    match outcome.and_then(|_| streams.out.flush()) {
        // Whoever closed the pipe has read all that they wanted.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            streams.warn(&format!("error: {error}\n"));
            Status::Unusable as u8
        }
        _ => status as u8,
    }
}

fn dispatch(arguments: Arguments, streams: &mut Streams) -> Outcome {
    let options = &options_from_flags(&arguments.features, &arguments.cfg);
    match arguments.command {
        Command::Check(arguments) => check::check(&arguments, options, streams),
        Command::Table(arguments) => table::table(&arguments, options, streams),
        Command::Parse(arguments) => parse::parse(&arguments, options, streams),
        Command::Generate(arguments) => generate::generate(&arguments, options, streams),
        Command::Fmt(arguments) => fmt::fmt(&arguments, streams),
        Command::Sample(arguments) => sample::sample(&arguments, options, streams),
        Command::Diagram(arguments) => diagram::diagram(&arguments, options, streams),
        Command::Lsp { .. } => {
            let was_shut_down = crate::lsp::serve(streams.input, streams.out, options)?;
            Ok(if was_shut_down { Status::Fine } else { Status::Faulty })
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "opgen", &mut script);
            streams.out.write_all(&script).map(|()| Status::Fine)
        }
    }
}

fn cannot(verb: &str, path: &Path) -> impl FnOnce(io::Error) -> io::Error {
    move |error| io::Error::other(format!("cannot {verb} {}: {error}", path.display()))
}

/// A run on the grammar at `path`.
fn load(path: &Path, options: &Options) -> io::Result<Run> {
    let source = Source::load(path, path).map_err(cannot("read", path))?;
    Ok(Run::new(Sources::new(source), Configuration::Given(options.clone())))
}

impl Streams<'_> {
    /// There is nowhere to report that standard error cannot be written.
    fn warn(&mut self, text: &str) {
        let _ = self.err.write_all(text.as_bytes());
    }

    fn show(&mut self, run: &Run) {
        self.warn(&report::for_terminal(&run.sources, &run.diagnostics, self.colour));
    }

    /// Ends a command whose grammar has errors.
    fn refuse(&mut self, run: &Run, as_json: bool) -> Outcome {
        if as_json {
            let diagnostics = report::json::entries(&run.sources, &run.diagnostics);
            writeln!(self.out, "{:#}", serde_json::json!({ "diagnostics": diagnostics }))?;
        } else {
            self.show(run);
        }
        Ok(Status::Faulty)
    }
}
