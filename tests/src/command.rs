//! Runs the `opgen` command in this process.

use opgen::__private::{Streams, run};
use serde_json::Value;

/// What one run gave.
#[derive(Debug, PartialEq)]
pub struct Output {
    /// The exit status.
    pub status: u8,
    /// Standard output.
    pub out: String,
    /// Standard error.
    pub err: String,
}

impl Output {
    /// Standard output as one JSON value.
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// Standard output as one JSON value a line.
    pub fn json_lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// Runs `opgen` with these arguments and this standard input.
pub fn opgen(arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    let (input, mut out, mut err) = (&mut input.as_ref(), Vec::new(), Vec::new());
    let streams = Streams { input, out: &mut out, err: &mut err, colour: false };
    let status = run(["opgen"].iter().chain(arguments), streams);
    Output { status, out: String::from_utf8(out).unwrap(), err: String::from_utf8(err).unwrap() }
}

/// Runs `command`, which is split at spaces, on a file with this grammar. The output calls the
/// file `g.opg`.
pub fn on_grammar(command: &str, grammar: impl AsRef<[u8]>, input: impl AsRef<[u8]>) -> Output {
    let folder = tempfile::Builder::new().prefix("with space ").tempdir().unwrap();
    let path = folder.path().join("g.opg").display().to_string();
    std::fs::write(&path, grammar).unwrap();
    let output = opgen(&Vec::from_iter(command.split(' ').chain([path.as_str()])), input);
    let short = |text: String| text.replace(&path, "g.opg");
    Output { status: output.status, out: short(output.out), err: short(output.err) }
}

/// The diagnostics of `opgen check`.
pub fn diagnostics(grammar: impl AsRef<[u8]>) -> Vec<Value> {
    on_grammar("check --format json", grammar, "").json()["diagnostics"].as_array().unwrap().clone()
}

/// The errors among [`diagnostics`].
pub fn errors(grammar: impl AsRef<[u8]>) -> Vec<Value> {
    diagnostics(grammar).into_iter().filter(|found| found["severity"] == "error").collect()
}

/// The JSON result of `opgen parse` for each input, or `None` if the grammar is refused.
pub fn parse_each(grammar: &str, inputs: &[String]) -> Option<Vec<Value>> {
    let lines: String = inputs.iter().map(|input| format!("{input}\n")).collect();
    let output = on_grammar("parse --lines --format json", grammar, lines);
    (!output.out.starts_with("{\n")).then(|| output.json_lines())
}
