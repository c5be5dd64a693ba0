//! The pages of the manual, and their blocks of code.
//!
//! Rust blocks run as doctests. A block whose first line is a comment with a path is a file, which
//! the commands in later `console` blocks can use.

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};

macro_rules! pages {
    ($($name:ident = $path:literal,)*) => {
        /// The path and the text of each page.
        pub const PAGES: &[(&str, &str)] = &[$(($path, include_str!(concat!("../../", $path)))),*];
        $(
            #[cfg(doctest)]
            #[doc = include_str!(concat!("../../", $path))]
            mod $name {}
        )*
    };
}

pages! {
    readme = "README.md",
    architecture = "docs/architecture.md",
    cli = "docs/cli.md",
    coming_from = "docs/coming-from.md",
    conflicts = "docs/conflicts.md",
    editors = "docs/editors.md",
    embedding = "docs/embedding.md",
    grammar = "docs/grammar.md",
    how_it_works = "docs/how-it-works.md",
    lexing = "docs/lexing.md",
    limits = "docs/limits.md",
    parallel = "docs/parallel.md",
    performance = "docs/performance.md",
    recipes = "docs/recipes.md",
    recovery = "docs/recovery.md",
    rust = "docs/rust.md",
    trees = "docs/trees.md",
    tutorial = "docs/tutorial.md",
}

/// The language and the text of each fenced block.
pub fn blocks(page: &str) -> Vec<(String, String)> {
    let events: Vec<Event> = Parser::new(page).collect();
    let block = |pair: &[Event]| match pair {
        [Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(language))), Event::Text(text)] => {
            Some((language.to_string(), text.to_string()))
        }
        _ => None,
    };
    events.windows(2).filter_map(block).collect()
}

/// The path that a block opens with.
pub fn file_name(block: &str) -> Option<&str> {
    let name = block.lines().next()?.trim_start_matches(['/', '#']).strip_prefix(' ')?;
    (!name.contains(' ') && name.contains('.')).then_some(name)
}

/// Each command of a `console` block, with what it prints. The rows of a trace begin with `$` too.
pub fn commands(block: &str) -> Vec<(&str, String)> {
    let mut commands = Vec::<(&str, String)>::new();
    for line in block.lines() {
        match commands.last_mut() {
            Some((_, shown)) if !line.starts_with("$ opgen ") && !line.starts_with("$ cargo ") => {
                *shown += &format!("{line}\n");
            }
            _ => commands.push((&line[2..], String::new())),
        }
    }
    commands
}
