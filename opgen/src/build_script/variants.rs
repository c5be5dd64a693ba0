//! `#[cfg]` for a build script, which cannot know every option.
//!
//! A grammar gets a *variant* of its parser for each way in which the options in doubt can fall, the
//! likeliest first. rustc takes the one whose predicates come out as they did here, and says so if
//! there is none.

use super::cargo::Told;
use super::record::{self, Seen};
use crate::configuration::{Configuration, NameValue, Options, is_unstable};
use crate::manifest::Crates;
use crate::pipeline::{Run, on_own_thread};
use crate::report;
use crate::source::{Source, Sources};
use crate::vecs::{IntoVec, sorted_set, vec_of};
use std::collections::VecDeque;
use std::io;
use std::path::PathBuf;

/// Enough for every way in which three options can fall.
const MOST_RUNS: usize = 8;

pub(super) struct Variant {
    /// `None` if the grammar has errors.
    pub parser: Option<String>,
    pub report: String,
    pub files: Vec<(PathBuf, Seen)>,
    /// The predicates that hold for it. Those of two variants never hold together.
    pub conditions: Vec<String>,
}

/// One at least.
pub(super) fn generate(source: &Source, told: &Told, crates: &Crates) -> io::Result<Vec<Variant>> {
    let mut variants = Vec::<Variant>::new();
    // The options that hold, and those in doubt that are settled.
    let mut suppositions = VecDeque::from([(told.likely.clone(), Options::new())]);
    for _ in 0..MOST_RUNS {
        let Some((options, mut settled)) = suppositions.pop_front() else { break };
        let (mut variant, met) = on_own_thread(|| suppose(&options, source, crates))?;
        for name in sorted_set(met.iter().map(|(name, _)| name).filter(|name| is_unstable(name))) {
            variant.report += &format!(
                "warning: `cfg({name})` is unstable in rustc, so it holds only if Cargo tells the build script so\n"
            );
        }
        for option in met.into_iter().filter(|(name, _)| !is_unstable(name)) {
            if told.is_in_doubt(&option) && !settled.contains(&option) {
                settled.push(option.clone());
                suppositions.push_back((flipped(&options, option), settled.clone()));
            }
        }
        if variants.iter().all(|known| known.conditions != variant.conditions) {
            variants.push(variant);
        }
    }
    Ok(variants)
}

fn flipped(options: &Options, option: NameValue) -> Options {
    let others = options.iter().filter(|other| **other != option).cloned();
    others.chain((!options.contains(&option)).then(|| option.clone())).into_vec()
}

/// The variant for `options`, and the options that it asked about.
fn suppose(options: &Options, source: &Source, crates: &Crates) -> (Variant, Options) {
    let supposed =
        Configuration::Supposed { options: options.clone(), met: Vec::new(), verdicts: Vec::new() };
    let mut run = Run::new(Sources::new(source.clone()), supposed);
    let parser = run.generate_file(crates);
    let report = report::for_terminal(&run.sources, &run.diagnostics, false);
    let Configuration::Supposed { met, verdicts, .. } = run.configuration else {
        unreachable!("a run keeps its kind of configuration")
    };
    let condition =
        |(predicate, holds)| if holds { predicate } else { format!("not({predicate})") };
    let conditions = sorted_set(verdicts.into_iter().map(condition));
    (Variant { parser, report, files: record::files(&run.sources), conditions }, met)
}

/// Code by which rustc takes one of `variants` of the grammar `key`. `file` gives the path of each
/// from `OUT_DIR`, by its position.
pub(super) fn choice(key: &str, variants: &[Variant], file: impl Fn(usize) -> String) -> String {
    let refusal = |message: &str| format!("::core::compile_error!({message:?});");
    let mut arms = vec_of(variants.iter().enumerate().map(|(index, variant)| {
        let code = match variant.parser {
            Some(_) => {
                format!(
                    "::core::include!(::core::concat!(::core::env!(\"OUT_DIR\"), {:?}));",
                    file(index)
                )
            }
            None => refusal(&format!("opgen could not generate a parser\n\n{}", variant.report)),
        };
        (format!("all({})", variant.conditions.join(", ")), code)
    }));
    let any = vec_of(arms.iter().map(|arm| arm.0.as_str())).join(", ");
    let message = format!(
        "the build script cannot know how rustc decides `#[cfg]` in {key}: it expected `{}`, which does not hold\n\
         help: use features, or let rustc decide with `opgen_macros::opgen! {{ include {key:?}; }}`",
        arms[0].0
    );
    arms.push((format!("not(any({any}))"), refusal(&message)));
    let arm = |(condition, code): &(String, String)| {
        format!(
            "    #[cfg({condition})]\n    macro_rules! __opgen_variant {{ () => {{ {code} }} }}\n"
        )
    };
    // Only an item around a `cfg` can allow its lints.
    format!(
        "#[allow(unexpected_cfgs, clippy::all)]\n#[macro_use]\nmod __opgen_variants {{\n{}}}\n__opgen_variant!();\n",
        String::from_iter(arms.iter().map(arm))
    )
}
