//! `opgen diagram`

use super::arguments::Translate;
use super::files::deliver;
use super::{Outcome, Status, Streams, load};
use crate::configuration::Options;
use crate::report::diagram::page;

/// A grammar with conflicts can still be drawn.
pub(super) fn diagram(arguments: &Translate, options: &Options, streams: &mut Streams) -> Outcome {
    let mut run = load(&arguments.grammar, options)?;
    let understood = run.read().and_then(|file| run.understand(file));
    let Some(understood) = understood.filter(|_| !run.has_errors()) else {
        return streams.refuse(&run, false);
    };
    let title = arguments.grammar.file_stem().unwrap_or_default().display().to_string();
    let page = page(&title, &understood.file, &understood.grammar);
    deliver(&page, arguments.output.as_deref(), &run.sources, streams.out).map(|()| Status::Fine)
}
