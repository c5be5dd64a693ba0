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
    let input = &mut input.as_ref();
    let mut out = Vec::new();
    let mut err = Vec::new();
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
    each_line("parse", grammar, inputs)
}

/// The JSON result of `opgen parse --all-errors` for each input, or `None` if the grammar is refused.
pub fn mend_each(grammar: &str, inputs: &[String]) -> Option<Vec<Value>> {
    each_line("parse --all-errors", grammar, inputs)
}

fn each_line(command: &str, grammar: &str, inputs: &[String]) -> Option<Vec<Value>> {
    let lines: String = inputs.iter().map(|input| format!("{input}\n")).collect();
    let output = on_grammar(&format!("{command} --lines --format json"), grammar, lines);
    (!output.out.starts_with("{\n")).then(|| output.json_lines())
}

/// `grammar` with the edits of a diagnostic's `fix`.
pub fn apply(grammar: &str, fix: &[Value]) -> String {
    let offset = |edit: &Value, line: &str, column: &str| {
        let [line, column] = [line, column].map(|key| edit[key].as_u64().unwrap() as usize - 1);
        let start: usize = grammar.split_inclusive('\n').take(line).map(str::len).sum();
        start + grammar[start..].chars().take(column).map(char::len_utf8).sum::<usize>()
    };
    let mut edits: Vec<_> = fix
        .iter()
        .map(|edit| (offset(edit, "line", "column")..offset(edit, "end_line", "end_column"), edit))
        .collect();
    edits.sort_by_key(|edit| edit.0.start);
    edits.into_iter().rev().fold(grammar.into(), |mut text, (range, edit)| {
        text.replace_range(range, edit["text"].as_str().unwrap());
        text
    })
}

/// `grammar` after the fix of its first error, again and again, if that leaves no error.
pub fn mend(grammar: &str) -> Option<String> {
    let mut grammar = grammar.to_string();
    for _ in 0..8 {
        let Some(error) = errors(&grammar).into_iter().next() else { return Some(grammar) };
        grammar = apply(&grammar, error["fix"].as_array()?);
    }
    None
}

/// What `opgen parse --format parens` prints for each input.
pub fn groupings(grammar: &str, inputs: &[impl AsRef<str>]) -> Vec<String> {
    let lines: String = inputs.iter().map(|input| format!("{}\n", input.as_ref())).collect();
    let output = on_grammar("parse --lines --format parens", grammar, lines);
    assert!(!output.out.is_empty(), "{}", output.err);
    output.out.lines().map(String::from).collect()
}

/// Runs `command` on the first of these files, which are given by name and text.
pub fn on_files(command: &str, files: &[(&str, &str)], input: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let path = folder.path().join(files[0].0).display().to_string();
    let output = opgen(&Vec::from_iter(command.split(' ').chain([path.as_str()])), input);
    let short = |text: String| text.replace(&format!("{}/", folder.path().display()), "");
    Output { status: output.status, out: short(output.out), err: short(output.err) }
}
