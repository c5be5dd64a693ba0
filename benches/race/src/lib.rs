//! Times several parsers on one load, in turns, so that a slow spell of the machine hits them all.

mod arguments;

pub use arguments::{is_wanted, only_checking, option};

use std::hint::black_box;
use std::time::{Duration, Instant};

const ROUNDS: usize = 15;
/// In each round a runner repeats its work for at least this long.
const TURN: Duration = Duration::from_millis(30);

type Runner<'a, T> = (&'static str, Box<dyn Fn() -> T + 'a>);

pub struct Race<'a, T> {
    title: String,
    bytes: usize,
    runners: Vec<Runner<'a, T>>,
}

/// Speeds in MB/s. The first is that of the runner which the others are compared with.
pub struct Standings {
    pub title: String,
    pub speeds: Vec<(&'static str, f64)>,
    /// For each runner, the median over the rounds of its time divided by that of the first.
    pub medians: Vec<f64>,
}

impl<'a, T> Race<'a, T> {
    pub fn new(title: impl Into<String>, bytes: usize) -> Self {
        Self { title: title.into(), bytes, runners: Vec::new() }
    }

    pub fn enter(mut self, name: &'static str, work: impl Fn() -> T + 'a) -> Self {
        self.runners.push((name, Box::new(work)));
        self
    }

    /// Prints the standings of [`Self::time`] as a table.
    pub fn run(self, agrees: impl Fn(&T, &T) -> bool) -> Standings {
        let standings = self.time(agrees);
        if let Some((first, its_speed)) = standings.speeds.first() {
            println!("\n### {}\n", standings.title);
            println!("| Parser | MB/s | {first} is | In the median round |\n|---|--:|--:|--:|");
            for ((name, speed), median) in standings.speeds.iter().zip(&standings.medians) {
                println!("| {name} | {speed:.0} | {:.2}× | {median:.2}× |", its_speed / speed);
            }
        }
        standings
    }

    /// Checks that every result `agrees` with the first, and gives each runner's best speed, for
    /// a busy machine only ever slows one down. Dropping a result is not timed.
    /// With `--check`, nothing is.
    pub fn time(self, agrees: impl Fn(&T, &T) -> bool) -> Standings {
        let reference = self.runners[0].1();
        for (name, work) in &self.runners {
            assert!(agrees(&reference, &work()), "{}: {name} gives another result", self.title);
        }
        drop(reference);
        if only_checking() {
            println!("{}: {} agree", self.title, self.runners.len());
            return Standings { title: self.title, speeds: Vec::new(), medians: Vec::new() };
        }

        let mut times = vec![[Duration::MAX; ROUNDS]; self.runners.len()];
        for round in 0..ROUNDS {
            for ((_, work), times) in self.runners.iter().zip(&mut times) {
                let turn = Instant::now();
                while turn.elapsed() < TURN {
                    let start = Instant::now();
                    let result = black_box(work());
                    times[round] = start.elapsed().min(times[round]);
                    drop(result);
                }
            }
        }
        let speed = |own: &[Duration; ROUNDS]| {
            let best = own.iter().fold(Duration::MAX, |best, &time| best.min(time));
            self.bytes as f64 / 1e6 / best.as_secs_f64()
        };
        let median = |own: &[Duration; ROUNDS]| {
            let mut ratios: [f64; ROUNDS] =
                std::array::from_fn(|round| own[round].div_duration_f64(times[0][round]));
            ratios.sort_by(f64::total_cmp);
            ratios[ROUNDS / 2]
        };
        let names = self.runners.iter().map(|runner| runner.0);
        let speeds = names.zip(times.iter().map(speed)).collect();
        Standings { title: self.title, speeds, medians: times.iter().map(median).collect() }
    }
}
