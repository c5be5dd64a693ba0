//! `opgen check`

use super::arguments::{Check, CheckFormat, Method};
use super::{Outcome, Status, Streams, load};
use crate::analysis::simple::Simple;
use crate::configuration::Options;
use crate::diagnostic::Severity;
use crate::explain::textbook;
use crate::ids::FileId;
use crate::pipeline::{Run, Understood};
use crate::report;
use serde::Serialize;
use std::fmt;

#[derive(Serialize)]
struct Summary {
    file: String,
    terminals: usize,
    rules: usize,
    /// `None` for `--method simple`.
    #[serde(flatten)]
    table: Option<TableSummary>,
}

#[derive(Serialize)]
struct TableSummary {
    states: usize,
    floyd: bool,
    functions: bool,
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counted = |count: usize, noun: &str| {
            format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
        };
        write!(
            f,
            "{}: ok: {}, {}",
            self.file,
            counted(self.terminals, "terminal"),
            counted(self.rules, "rule")
        )?;
        let Some(TableSummary { states, floyd, functions }) = self.table else {
            return f.write_str("; a simple precedence grammar");
        };
        let floyd = if floyd { "a plain Floyd grammar" } else { "not a plain Floyd grammar" };
        let functions =
            if functions { "precedence functions exist" } else { "no precedence functions" };
        write!(f, ", {}; {floyd}; {functions}", counted(states, "state"))
    }
}

pub(super) fn check(arguments: &Check, options: &Options, streams: &mut Streams) -> Outcome {
    let mut status = Status::Fine;
    let mut diagnostics = Vec::new();
    let mut summaries = Vec::new();
    for path in &arguments.grammars {
        let mut run = match load(path, options) {
            Ok(run) => run,
            Err(error) => {
                streams.warn(&format!("error: {error}\n"));
                status = Status::Unusable;
                continue;
            }
        };
        let summary = summarize(arguments, &mut run).filter(|_| !run.has_errors());
        status = status.max(if summary.is_some() { Status::Fine } else { Status::Faulty });
        match arguments.format {
            CheckFormat::Text => {
                // The summary says that there are no precedence functions, which is enough for most.
                run.diagnostics.retain(|one| arguments.strict || one.severity != Severity::Note);
                streams.show(&run);
            }
            CheckFormat::Json => {
                diagnostics.extend(report::json::entries(&run.sources, &run.diagnostics))
            }
        }
        summaries.extend(summary);
    }
    match arguments.format {
        CheckFormat::Text => {
            summaries.iter().try_for_each(|summary| writeln!(streams.out, "{summary}"))?
        }
        CheckFormat::Json => writeln!(
            streams.out,
            "{:#}",
            serde_json::json!({ "diagnostics": diagnostics, "summaries": summaries })
        )?,
    }
    Ok(status)
}

fn summarize(arguments: &Check, run: &mut Run) -> Option<Summary> {
    let file = run.read()?;
    let mut understood = run.understand(file)?;
    if arguments.strict || arguments.method == Method::Simple {
        understood.write_out();
    }
    let Understood { grammar, sets, .. } = &understood;
    let table = match arguments.method {
        Method::Simple => {
            run.diagnostics
                .extend(textbook::simple(&Simple::new(grammar, grammar.entries[0].rule)));
            None
        }
        Method::Floyd => {
            if arguments.strict {
                run.diagnostics.extend(textbook::floyd(grammar, sets));
            }
            let table = run.tabulate(&mut understood).filter(|_| !run.has_errors())?;
            let Understood { grammar, sets, .. } = &understood;
            let functions = run.linearize(grammar, &table).cycle.is_empty();
            Some(TableSummary {
                states: table.reachable.iter().count(),
                floyd: textbook::is_floyd(grammar, sets),
                functions,
            })
        }
    };
    let Understood { grammar, file, .. } = &understood;
    let built_in = 2 + grammar.recovery().into_iter().chain(grammar.end_mark()).count();
    let terminals = grammar.terminals.len() - built_in;
    Some(Summary {
        file: run.sources[FileId::ROOT].name.clone(),
        terminals,
        rules: file.rules.len(),
        table,
    })
}
