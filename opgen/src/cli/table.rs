//! `opgen table`

use super::arguments::{Method, Table, TableFormat};
use super::{Outcome, Status, Streams, load};
use crate::analysis::{matrix, simple::Simple};
use crate::configuration::Options;
use crate::diagnostic::{Diagnostic, Loc};
use crate::limits;
use crate::pipeline::Understood;
use crate::report::tables::{self, View};

pub(super) fn table(arguments: &Table, options: &Options, streams: &mut Streams) -> Outcome {
    let mut run = load(&arguments.grammar, options)?;
    let as_json = arguments.format == TableFormat::Json;
    let mut understood = run.read().and_then(|file| run.understand(file));
    // Conflicts and cycles are what one looks at the tables for. Any other error comes first.
    let mistaken =
        run.diagnostics.iter().any(|fault| fault.is_error() && fault.code != "unit-cycle");
    let Some(understood) = understood.as_mut().filter(|_| !mistaken) else {
        return streams.refuse(&run, as_json);
    };
    understood.write_out();
    let grammar = &understood.grammar;
    let rules = if arguments.method == Method::Simple { grammar.rules.len() } else { 0 };
    if arguments.format == TableFormat::Html
        && grammar.terminals.len() + rules > limits::PAGE_SYMBOLS + 2
    {
        run.diagnostics.push(Diagnostic::limit(
            Loc::START,
            "symbols for an HTML page",
            limits::PAGE_SYMBOLS,
        ));
        return streams.refuse(&run, as_json);
    }
    let render = |view: View, sources| match arguments.format {
        TableFormat::Text => tables::text(&view, crate::report::columns()),
        TableFormat::Json => tables::json(&view),
        TableFormat::Markdown => tables::markdown(&view),
        TableFormat::Dot => tables::dot(&view),
        TableFormat::Html => tables::html(&view, sources),
    };
    let text = match arguments.method {
        Method::Simple => {
            render(View::simple(&Simple::new(grammar, grammar.entries[0].rule)), &run.sources)
        }
        Method::Floyd => {
            let Some(table) = run.keep(understood.table()) else {
                return streams.refuse(&run, as_json);
            };
            let Understood { grammar, sets, .. } = understood;
            render(View::floyd(grammar, sets, &table, &matrix::floyd(grammar, sets)), &run.sources)
        }
    };
    streams.out.write_all(text.as_bytes()).map(|()| Status::Fine)
}
