//! The speed of a whole parse into a tree. Each tool builds a tree of its own, so only their verdicts
//! are compared.

use crate::language::{self, Language};
use crate::memory;
use crate::peer::Peer;
use opgen_runtime::rowan::ast::AstNode;
use race::{Race, Standings};
use std::any::Any;
use std::error::Error;

pub const HEAD: &str = "\
| Text | Tool | MB/s | opgen is | The tree holds |
|---|---|--:|--:|--:|";

/// Which texts have errors, and the trees, which are kept so that their drop is not timed.
type Parsed = (Vec<bool>, Box<dyn Any>);

fn parsed<T: 'static>(
    texts: &[String],
    parse: impl Fn(&str) -> T,
    is_wrong: impl Fn(&T) -> bool,
) -> Parsed {
    let trees = Vec::from_iter(texts.iter().map(|text| parse(text)));
    (trees.iter().map(is_wrong).collect(), Box::new(trees))
}

/// Checks that opgen's trees have their texts, and enters it and tree-sitter.
fn race<'a, R: AstNode + 'static, E: 'static>(
    title: String,
    language: &'a Language<R, E>,
    texts: &'a [String],
) -> Race<'a, Parsed> {
    for text in texts {
        let tree = (language.parse_tree)(text);
        assert!(
            tree.text() == text && tree.syntax().to_string() == *text,
            "{title}: a text is lost"
        );
    }
    let peer = Peer::new(&language.peer);
    Race::new(title, texts.iter().map(String::len).sum())
        .enter("opgen", || parsed(texts, language.parse_tree, |tree| !tree.errors().is_empty()))
        .enter("tree-sitter", move || {
            parsed(texts, |text| peer.parse(text), |tree| tree.root_node().has_error())
        })
}

pub fn lua(text: &str) -> Result<Vec<String>, Box<dyn Error>> {
    let title = format!("Lua, one file of {} KB", text.len() / 1000);
    let standings =
        race(title, &language::lua(), &[text.into()]).time(|_, (wrong, _)| wrong == &[false]);
    let held = standings.speeds.iter().map(|(tool, _)| memory::of(tool));
    Ok(rows(&standings, &held.collect::<Result<Vec<_>, _>>()?))
}

/// One of the files has an escape that the specification does not allow. Only opgen refuses it, and
/// its repair is timed with the rest.
pub fn starlark(texts: &[String]) -> Vec<String> {
    let starlark = language::starlark();
    let invalid = Vec::from_iter(texts.iter().map(|text| !(starlark.parses)(text)));
    assert_eq!(invalid.iter().filter(|&&invalid| invalid).count(), 1, "invalid files of Starlark");
    let title =
        format!("Starlark, {} files of {} KB in all", texts.len(), texts.concat().len() / 1000);
    let standings = race(title, &starlark, texts)
        .enter("starlark_syntax", || parsed(texts, starlark_verdicts::by_peer, Result::is_err))
        .time(|(ours, _), (theirs, _)| {
            *ours == invalid && (theirs == ours || !theirs.contains(&true))
        });
    rows(&standings, &[])
}

/// `held` has the bytes of each tool's tree, if they are measured.
fn rows(Standings { title, speeds, .. }: &Standings, held: &[usize]) -> Vec<String> {
    let row = |(index, (tool, speed)): (usize, &(&str, f64))| {
        let held = held
            .get(index)
            .map_or(String::new(), |&bytes| format!("{:.1} MB ", bytes as f64 / 1e6));
        match index {
            0 => format!("| {title} | {tool} | {speed:.0} | | {held}|"),
            _ => format!("| | {tool} | {speed:.0} | {:.2}× | {held}|", speeds[0].1 / speed),
        }
    };
    speeds.iter().enumerate().map(row).collect()
}
