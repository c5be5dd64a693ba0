//! `opgen parse`

use super::arguments::{Method, Parse, ParseFormat};
use super::input::{Input, mentions_carriage_return};
use super::{Outcome, Status, Streams, cannot, load};
use crate::analysis::simple::Simple;
use crate::configuration::Options;
use crate::diagnostic::listing;
use crate::explain::textbook;
use crate::grammar::Grammar;
use crate::interpret::print::{Printer, Style};
use crate::interpret::{Fault, Floyd, Remedy, Tokens, Trace, Tree, parse_simple};
use crate::pipeline::Understood;
use crate::source::{NotText, decode};
use crate::table::Tabulated;
use opgen_runtime::__parser::Mending;
use opgen_runtime::{Repair, Snippet};
use serde_json::{Value, json};
use std::io;
use std::ops::Range;

/// Gives the tree if there is one, and the errors.
type Parser<'a> = dyn Fn(&str, Option<&mut Trace>) -> (Option<Tree>, Vec<Fault>) + 'a;

pub(super) fn parse(arguments: &Parse, options: &Options, streams: &mut Streams) -> Outcome {
    if arguments.all_errors && arguments.method == Method::Simple {
        let message = "`--method simple` stops at the first error: leave it or `--all-errors` out";
        return Err(io::Error::other(message));
    }
    let mut run = load(&arguments.grammar, options)?;
    let as_json = arguments.format == ParseFormat::Json;
    let Some(mut understood) = run.read().and_then(|file| run.understand(file)) else {
        return streams.refuse(&run, as_json);
    };
    let entry = entry(&understood.grammar, arguments.rule.as_deref())?;
    if arguments.method == Method::Simple && understood.grammar.end_mark().is_some() {
        return Err(io::Error::other(
            "`--method simple` cannot run a grammar that has `$` in a rule",
        ));
    }
    let table = match arguments.method {
        Method::Floyd => run.tabulate(&mut understood),
        Method::Simple => {
            understood.write_out();
            understood.table().ok().filter(|table| table.conflicts.is_empty())
        }
    };
    let Understood { grammar, sets, lexer, .. } = &understood;
    if arguments.method == Method::Simple && grammar.indentation.is_some() {
        let message =
            "`--method simple` cannot parse a grammar with `indentation`: leave the flag out";
        return Err(io::Error::other(message));
    }
    let simple = (arguments.method == Method::Simple)
        .then(|| Simple::new(grammar, grammar.entries[entry].rule));
    run.diagnostics.extend(simple.iter().flat_map(textbook::simple));
    let Some(lexer) = lexer.as_ref().filter(|_| !run.has_errors()) else {
        return streams.refuse(&run, as_json);
    };

    let tokens = &Tokens::new(grammar, lexer);
    let max_depth = if arguments.max_depth == 0 { usize::MAX } else { arguments.max_depth };
    let tabulated = table.as_ref().map(|table| Tabulated { grammar, sets, table });
    let floyd = tabulated.map(|tabulated| Floyd::new(tabulated, tokens, entry, max_depth));
    let floyd = floyd.as_ref();
    let to_first_error = |text: &str, trace: Option<&mut Trace>| match &simple {
        // Simple precedence can notice an error late. The table, where there is one, places it exactly.
        Some(simple) => parse_simple(simple, tokens, max_depth, text, trace)
            .map_err(|late| floyd.and_then(|floyd| floyd.parse(text, None).err()).unwrap_or(late)),
        None => floyd.expect("a grammar without errors has a table").parse(text, trace),
    };
    let parser =
        |text: &str, trace: Option<&mut Trace>| match floyd.filter(|_| arguments.all_errors) {
            Some(floyd) => floyd.parse_all(text, trace),
            None => to_first_error(text, trace)
                .map_or_else(|fault| (None, vec![fault]), |tree| (Some(tree), Vec::new())),
        };

    let (name, bytes) = read(arguments, streams)?;
    let mut reporter = Reporter { arguments, grammar, name, streams };
    match decode(bytes) {
        Ok(text) if arguments.lines => reporter.lines(&Input::with_unix_lines(&text).text, &parser),
        Ok(text) if arguments.text.is_some() || mentions_carriage_return(grammar) => {
            reporter.one(&Input::verbatim(text), 1, &parser)
        }
        Ok(text) => reporter.one(&Input::with_unix_lines(&text), 1, &parser),
        Err(NotText { text, at, message }) => {
            reporter.result(&Input::verbatim(text), 1, None, &[Fault::plain(message, at..at + 1)])
        }
    }
}

/// The index of the entry point that `--rule` names.
pub(super) fn entry(grammar: &Grammar, wanted: Option<&str>) -> io::Result<usize> {
    let Some(wanted) = wanted else { return Ok(0) };
    let names = grammar.entries.iter().map(|entry| &grammar.rules[entry.rule].name);
    names.clone().position(|name| name == wanted).ok_or_else(|| {
        let names: Vec<String> = names.map(|name| format!("`{name}`")).collect();
        io::Error::other(format!(
            "there is no `pub` rule `{wanted}`; the grammar has {}",
            listing(&names, "and")
        ))
    })
}

fn read(arguments: &Parse, streams: &mut Streams) -> io::Result<(String, Vec<u8>)> {
    match (&arguments.text, &arguments.file) {
        (Some(text), _) => Ok(("<text>".into(), text.clone().into())),
        (_, Some(path)) if path.as_os_str() != "-" => {
            Ok((path.display().to_string(), std::fs::read(path).map_err(cannot("read", path))?))
        }
        _ => {
            let mut bytes = Vec::new();
            streams
                .input
                .read_to_end(&mut bytes)
                .map_err(cannot("read", "standard input".as_ref()))?;
            Ok(("<stdin>".into(), bytes))
        }
    }
}

struct Reporter<'a, 's> {
    arguments: &'a Parse,
    grammar: &'a Grammar,
    /// Of the input.
    name: String,
    streams: &'a mut Streams<'s>,
}

impl Reporter<'_, '_> {
    fn lines(&mut self, text: &str, parser: &Parser) -> Outcome {
        let mut lines = text.strip_prefix('\u{feff}').unwrap_or(text).lines().zip(1..);
        lines.try_fold(Status::Fine, |status, (line, number)| {
            Ok(status.max(self.one(&Input::verbatim(line.into()), number, parser)?))
        })
    }

    fn one(&mut self, input: &Input, line: usize, parser: &Parser) -> Outcome {
        let Parse { format, trace, .. } = *self.arguments;
        let Streams { out, err, .. } = &mut *self.streams;
        // Standard output stays valid JSON.
        let mut trace = trace
            .then(|| if format == ParseFormat::Json { Trace::new(err) } else { Trace::new(out) });
        let (tree, faults) = parser(&input.text, trace.as_mut());
        trace.map_or(Ok(()), Trace::finish)?;
        self.result(input, line, tree.as_ref(), &faults)
    }

    /// Prints what has come of an input, which begins in this `line`.
    fn result(
        &mut self,
        input: &Input,
        line: usize,
        tree: Option<&Tree>,
        faults: &[Fault],
    ) -> Outcome {
        let Parse { format, lines, all_errors, .. } = *self.arguments;
        let style = match format {
            ParseFormat::Tree if lines => Style::Inline,
            ParseFormat::Tree => Style::Tree,
            ParseFormat::Parens => Style::Parens,
            ParseFormat::Rpn => Style::Rpn,
            ParseFormat::Json => Style::Json,
        };
        let (grammar, offset) = (self.grammar, &|at| input.original_offset(at));
        let printer = tree.map(|tree| Printer { grammar, tree, text: &input.text, offset });
        let out = &mut *self.streams.out;
        match (printer, faults) {
            (printer, _) if style == Style::Json && all_errors => {
                write!(out, "{{\"tree\":")?;
                match printer {
                    Some(printer) => printer.print(style, out)?,
                    None => write!(out, "null")?,
                }
                let errors =
                    Value::from_iter(faults.iter().map(|fault| as_json(fault, input, line)));
                writeln!(out, ",\"errors\":{errors}}}")?;
            }
            (Some(printer), _) => {
                printer.print(style, out)?;
                writeln!(out)?;
            }
            (None, [first, ..]) if style == Style::Json => {
                writeln!(out, "{{\"error\":{}}}", as_json(first, input, line))?;
            }
            (None, [first, ..]) if lines => writeln!(out, "error at {}", offset(first.span.start))?,
            (None, _) => {}
        }
        for fault in faults.iter().filter(|_| style != Style::Json) {
            self.streams.out.flush()?;
            let repair = fault.remedy.as_ref().map(|remedy| {
                let Mending { span, help, edits, .. } = remedy.mending.clone();
                Repair::__new(span, Vec::new(), help, edits)
            });
            let snippet = snippet(fault, input, line).with_repair(repair.as_ref());
            self.streams.warn(&format!("error: {}:{snippet}\n", self.name));
        }
        Ok(if faults.is_empty() { Status::Fine } else { Status::Faulty })
    }
}

fn snippet<'a>(fault: &'a Fault, input: &'a Input, line: usize) -> Snippet<'a> {
    Snippet::new(&input.text, fault.span.clone(), &fault.message)
        .starting_at_line(line)
        .with_unclosed(fault.unclosed.clone())
}

fn as_json(fault: &Fault, input: &Input, line: usize) -> Value {
    let Fault { message, span, expected, unclosed, is_incomplete, remedy, .. } = fault;
    let bytes = |span: &Range<usize>| [span.start, span.end].map(|at| input.original_offset(at));
    let (line, column) = snippet(fault, input, line).line_column();
    let mut error = json!({"message": message, "span": bytes(span), "expected": expected, "line": line, "column": column});
    if *is_incomplete {
        error["incomplete"] = true.into();
    }
    if let Some(bracket) = unclosed {
        error["unclosed"] = bytes(bracket).into();
    }
    if let Some(Remedy { mending: Mending { span, help, edits, .. }, inserted }) = remedy.as_deref()
    {
        let edits = edits.iter().map(|edit| json!({"span": bytes(&edit.span), "text": input.with_original_lines(&edit.text)}));
        let edits = Value::from_iter(edits);
        error["repair"] =
            json!({"message": help, "span": bytes(span), "inserted": inserted, "edits": edits});
    }
    error
}
