//! Holds `examples/starlark` against the parser of `starlark_syntax`, on the real files that this
//! crate ships and on damaged copies of them. Verdicts may differ only by a listed departure.
//!
//! `cargo run -p starlark-verdicts [COPIES]` makes that many copies of each file.

mod damage;
mod departures;
mod verdict;

use departures::DEPARTURES;
use opgen_runtime::Snippet;
use serde_json::Value;
use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};
use verdict::{Difference, Side, Verdict};

const FILES: usize = 167;
const COPIES: usize = 60;

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let copies = env::args().nth(1).map_or(Ok(COPIES), |count| count.parse())?;
    check_the_list()?;
    let (mut files, mut damaged) = (Tally::default(), Tally::default());
    for (seed, path) in (0..).zip(real_files()?) {
        let name = path.file_name().unwrap_or_default().display();
        // Copies are made of a text that both take, or the damage would decide nothing.
        let source = files.judge(&name.to_string(), fs::read_to_string(&path)?);
        let tokens = damage::targets(&source);
        let rng = &mut fastrand::Rng::with_seed(seed);
        for copy in 0..copies {
            damaged.judge(&format!("copy {copy} of {name}"), damage::copy(&source, &tokens, rng));
        }
    }
    files.print("real files");
    damaged.print("damaged copies");
    Ok(ExitCode::from(u8::from(files.unexplained + damaged.unexplained > 0)))
}

/// Each departure must explain its own example, and be in the example's README.
fn check_the_list() -> Result<(), String> {
    let readme = include_str!("../../../examples/starlark/README.md");
    for departure in DEPARTURES {
        let mut tally = Tally::default();
        tally.judge(departure.name, departure.example.into());
        if tally.unexplained > 0 || !tally.departures.keys().eq([&departure.name]) {
            return Err(format!("\"{}\" does not explain its example", departure.name));
        }
        if !readme.contains(&format!("| {} |", departure.name)) {
            return Err(format!("\"{}\" is not in the README", departure.name));
        }
    }
    Ok(())
}

/// The files in the source of `starlark_syntax`, where Cargo has unpacked it.
fn real_files() -> Result<Vec<PathBuf>, Box<dyn Error>> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--format-version=1"]).current_dir(env!("CARGO_MANIFEST_DIR"));
    let output = cargo.output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    let metadata: Value = serde_json::from_slice(&output.stdout)?;
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    let peer = packages.find(|package| package["name"] == "starlark_syntax");
    let manifest = peer.and_then(|peer| peer["manifest_path"].as_str());
    let folder = Path::new(manifest.ok_or("no starlark_syntax")?).with_file_name("testcases/parse");
    let entries = fs::read_dir(&folder)?.map(|entry| entry.map(|entry| entry.path()));
    let mut paths = entries.collect::<Result<Vec<_>, _>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "star"));
    paths.sort();
    if paths.len() != FILES {
        return Err(format!("{} has {} files, not {FILES}", folder.display(), paths.len()).into());
    }
    Ok(paths)
}

/// How many texts had each outcome.
#[derive(Default)]
struct Tally {
    taken: usize,
    refused: usize,
    explained: usize,
    unexplained: usize,
    /// A text counts once for each departure that it shows.
    departures: BTreeMap<&'static str, usize>,
}

impl Tally {
    /// Counts a text, and gives it back with the departures mended that can be.
    fn judge(&mut self, name: &str, mut source: String) -> String {
        let mut shown = Vec::new();
        let count = loop {
            let difference = match verdict::of(&source) {
                Verdict::Different(difference) => difference,
                _ if !shown.is_empty() => break &mut self.explained,
                Verdict::Taken => break &mut self.taken,
                Verdict::Refused => break &mut self.refused,
            };
            let Some((departure, edit)) = departures::explain(&difference) else {
                complain(name, &difference);
                break &mut self.unexplained;
            };
            if !shown.contains(&departure) {
                shown.push(departure);
            }
            let Some((range, text)) = edit else { break &mut self.explained };
            source.replace_range(range, text);
        };
        *count += 1;
        shown.into_iter().for_each(|name| *self.departures.entry(name).or_default() += 1);
        source
    }

    fn print(&self, what: &str) {
        let Self { taken, refused, explained, unexplained, departures } = self;
        println!(
            "{} {what}: both take {taken}, both refuse {refused}, \
             {explained} differ by a departure, {unexplained} differ otherwise",
            taken + refused + explained + unexplained
        );
        departures.iter().for_each(|(name, count)| println!("{count:>7}  {name}"));
    }
}

fn complain(name: &str, Difference { source, refuser, span, message }: &Difference) {
    let refuser = match refuser {
        Side::Example => "the example",
        Side::Peer => "starlark_syntax",
    };
    eprintln!("only {refuser} refuses {name}:{}", Snippet::new(source, span.clone(), message));
}
