//! `opgen fmt`: the one layout of a grammar.
//!
//! Only white space and the commas after entries change. Rust code keeps its own lines.

mod blocks;
mod line;

use crate::configuration::Configuration;
use crate::diagnostic::{Diagnostic, Loc};
use crate::outline::Outline;
use crate::pipeline::Run;
use crate::source::{Source, Sources};

/// The text of `source` in the layout. The error is the run that could not read it whole.
pub(crate) fn format(source: Source) -> Result<String, Box<Run>> {
    let mut run = read(source)?;
    let Source { path, text, .. } = &run.sources[crate::ids::FileId::ROOT];
    let outline = Outline::new(text);
    let laid_out = blocks::file(&outline);
    let keeps_all = words(&Outline::new(&laid_out)).eq(words(&outline));
    if outline.is_sound
        && keeps_all
        && read(Source::new(path, path, laid_out.clone().into())).is_ok()
    {
        return Ok(laid_out);
    }
    let message = "opgen cannot lay this file out without changing what it says";
    run.diagnostics.push(Diagnostic::error("syntax", Loc::START, message));
    Err(run)
}

/// Reads the one file, whatever those are like that it includes.
fn read(source: Source) -> Result<Box<Run>, Box<Run>> {
    let mut sources = Sources::new(source);
    sources.follows_includes = false;
    let mut run = Box::new(Run::new(sources, Configuration::Given(Default::default())));
    let is_whole = run.read().is_some_and(|file| file.unread.is_none());
    run.diagnostics.retain(|diagnostic| !is_whole && diagnostic.is_error());
    if is_whole { Ok(run) } else { Err(run) }
}

fn words<'a>(outline: &Outline<'a>) -> impl Iterator<Item = &'a str> {
    (0..outline.roles.len())
        .map(|index| outline.word(index))
        .filter(|word| !matches!(*word, "," | ";"))
}
