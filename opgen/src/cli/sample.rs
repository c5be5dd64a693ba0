//! `opgen sample`

use super::arguments::Sample;
use super::{Outcome, Status, Streams, load, parse};
use crate::configuration::Options;
use crate::diagnostic::Diagnostic;
use crate::interpret::{Floyd, Tokens};
use crate::pipeline::Understood;
use crate::sample::Sampler;
use crate::table::Tabulated;

pub(super) fn sample(arguments: &Sample, options: &Options, streams: &mut Streams) -> Outcome {
    let mut run = load(&arguments.grammar, options)?;
    let Some(mut understood) = run.read().and_then(|file| run.understand(file)) else {
        return streams.refuse(&run, false);
    };
    let entry = parse::entry(&understood.grammar, arguments.rule.as_deref())?;
    let table = run.tabulate(&mut understood).filter(|_| !run.has_errors());
    let Understood { grammar, sets, lexer, .. } = &understood;
    let Some((table, lexer)) = table.zip(lexer.as_ref()) else {
        return streams.refuse(&run, false);
    };
    let tokens = Tokens::new(grammar, lexer);
    let tabulated = Tabulated { grammar, sets, table: &table };
    let parser = Floyd::new(tabulated, &tokens, entry, opgen_runtime::DEFAULT_MAX_DEPTH);
    let mut sampler = Sampler::new(grammar, lexer, &parser, entry, arguments.seed);
    for _ in 0..arguments.count {
        let Some(text) = sampler.next() else {
            let rule = &grammar.rules[grammar.entries[entry].rule];
            let error = Diagnostic::error(
                "no-sample",
                rule.loc,
                format!("found no input that `{}` accepts", rule.name),
            );
            run.diagnostics =
                vec![error.note(
                    "a sample is short, and has no `@error` and no token of `scan` or `take`",
                )];
            return streams.refuse(&run, false);
        };
        writeln!(streams.out, "{}", serde_json::Value::from(text))?;
    }
    Ok(Status::Fine)
}
