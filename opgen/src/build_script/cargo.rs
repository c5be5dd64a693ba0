//! What Cargo tells a build script of the options that rustc will have.
//!
//! It tells the features, the target and the user's flags. It does not tell all of the profile, nor
//! `test`, nor what the script itself prints as `cargo::rustc-cfg`.

use crate::configuration::{NameValue, Options, options_from_flags};
use crate::vecs::{PushAll, sorted_set};
use std::env;

#[derive(Hash)]
pub(super) struct Told {
    /// The options that probably hold.
    pub likely: Options,
    /// Those of them that a `--cfg` sets.
    flagged: Options,
}

impl Told {
    pub fn from_environment() -> Self {
        let flags = env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
        let flagged = flagged(&flags);
        let mut likely = flagged.clone();
        for (key, values) in env::vars_os() {
            let Some(name) = key.to_str().and_then(|key| key.strip_prefix("CARGO_CFG_")) else {
                continue;
            };
            // These variables lose the case of a name, and do not tell a comma from two values.
            let is_flagged = flagged.iter().any(|(exact, _)| exact.to_uppercase() == name);
            let name = name.to_lowercase();
            if is_flagged && !is_of_package_or_target(&name) {
                continue;
            }
            let values = values.to_string_lossy();
            likely.push_all(values.is_empty().then(|| (name.clone(), None)));
            likely.push_all(values.split(',').map(|value| (name.clone(), Some(value.into()))));
        }
        Self { likely: sorted_set(likely), flagged }
    }

    /// Whether rustc may well see `option` otherwise.
    pub fn is_in_doubt(&self, option: &NameValue) -> bool {
        !is_of_package_or_target(&option.0) && !self.flagged.contains(option)
    }
}

fn is_of_package_or_target(name: &str) -> bool {
    matches!(name, "feature" | "unix" | "windows") || name.starts_with("target_")
}

/// The options of `--cfg x` and `--cfg=x`, in flags as Cargo encodes them.
fn flagged(flags: &str) -> Options {
    let mut flags = flags.split('\x1f');
    let mut options = Vec::new();
    while let Some(flag) = flags.next() {
        let option = if flag == "--cfg" { flags.next() } else { flag.strip_prefix("--cfg=") };
        options.push_all(option.map(String::from));
    }
    options_from_flags(&[], &options)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_flag_keeps_its_case_and_its_commas() {
        let options = super::flagged("--cfg\x1fPy_3_8\x1f-O\x1f--cfg=list=\"a,b\"");
        assert_eq!(options, [("Py_3_8".into(), None), ("list".into(), Some("a,b".into()))]);
    }
}
