//! `opgen table`

use super::arguments::{Method, Table, TableFormat};
use super::{Outcome, Status, Streams, load};
use crate::analysis::{matrix, simple::Simple};
use crate::diagnostic::{Diagnostic, Loc};
use crate::limits;
use crate::pipeline::{Run, Understood};
use crate::report::tables::{self, View};

const DEFAULT_COLUMNS: usize = 100;

pub(super) fn table(arguments: &Table, streams: &mut Streams) -> Outcome {
    let (source, mut run) = (load(&arguments.grammar)?, Run::default());
    let as_json = arguments.format == TableFormat::Json;
    let understood = run.tokenize(&source).and_then(|tokens| run.understand(tokens));
    // Conflicts and cycles are what one looks at the tables for. Any other error comes first.
    let mistaken =
        run.diagnostics.iter().any(|fault| fault.is_error() && fault.code != "unit-cycle");
    let Some(Understood { grammar, sets, .. }) = understood.as_ref().filter(|_| !mistaken) else {
        return streams.refuse(&source, &run, as_json);
    };
    let rules = if arguments.method == Method::Simple { grammar.rules.len() } else { 0 };
    if arguments.format == TableFormat::Html
        && grammar.terminals.len() + rules > limits::PAGE_SYMBOLS + 2
    {
        run.diagnostics.push(Diagnostic::limit(
            Loc::START,
            "symbols for an HTML page",
            limits::PAGE_SYMBOLS,
        ));
        return streams.refuse(&source, &run, as_json);
    }
    let render = |view: View| match arguments.format {
        TableFormat::Text => {
            let columns = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
            tables::text(&view, columns.unwrap_or(DEFAULT_COLUMNS))
        }
        TableFormat::Json => tables::json(&view),
        TableFormat::Markdown => tables::markdown(&view),
        TableFormat::Dot => tables::dot(&view),
        TableFormat::Html => tables::html(&view, &source),
    };
    let text = match arguments.method {
        Method::Simple => render(View::simple(&Simple::new(grammar, grammar.entries[0].rule))),
        Method::Floyd => match run.keep(crate::table::build(grammar, sets)) {
            Some(table) => {
                render(View::floyd(grammar, sets, &table, &matrix::floyd(grammar, sets)))
            }
            None => return streams.refuse(&source, &run, as_json),
        },
    };
    streams.out.write_all(text.as_bytes()).map(|()| Status::Fine)
}
