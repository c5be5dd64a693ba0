//! `opgen generate`

use super::arguments::Translate;
use super::files::deliver;
use super::{Outcome, Status, Streams, load};
use crate::configuration::Options;
use crate::manifest::Crates;
use crate::source::canonical;

pub(super) fn generate(arguments: &Translate, options: &Options, streams: &mut Streams) -> Outcome {
    let mut run = load(&arguments.grammar, options)?;
    let beside = arguments.output.as_ref().unwrap_or(&arguments.grammar);
    let parser = run.generate_file(&Crates::around(&canonical(&std::path::absolute(beside)?)));
    streams.show(&run);
    let Some(parser) = parser else { return Ok(Status::Faulty) };
    deliver(&parser, arguments.output.as_deref(), &run.sources, streams.out).map(|()| Status::Fine)
}
