//! The command line of a benchmark.

use std::env;

/// Whether the answers are to be checked, and nothing timed.
pub fn only_checking() -> bool {
    env::args().any(|argument| argument == "--check")
}

/// The argument after `name`.
pub fn option(name: &str) -> Option<String> {
    env::args().skip_while(|argument| argument != name).nth(1)
}

/// Whether the command line names this part, or none of `all`.
pub fn is_wanted(part: &str, all: &[&str]) -> bool {
    let named = Vec::from_iter(env::args().filter(|argument| all.contains(&argument.as_str())));
    named.is_empty() || named.iter().any(|name| name == part)
}
