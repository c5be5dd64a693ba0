//! Holds `examples/starlark` against the parser of `starlark_syntax`, on the real files that this
//! crate ships and on damaged copies of them. Verdicts may differ only by a listed departure.
//!
//! `cargo run -p starlark-verdicts [COPIES]` makes that many copies of each file.

mod damage;
mod departures;
mod verdict;

use departures::DEPARTURES;
use opgen_runtime::Snippet;
use starlark_verdicts::real_files;
use std::collections::BTreeMap;
use std::error::Error;
use std::process::ExitCode;
use std::{env, fs};
use verdict::{Difference, Side, Verdict};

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
