//! The parallel entry point beside the sequential one.

use crate::expr::ExprParser;
use json::JsonParser;
use race::Race;
use std::time::{Duration, Instant};

const PIECE: usize = 128 * 1024;

/// The part of the sequential time that the join takes, if all pieces go through the workers.
///
/// A job that is queued behind the workers' runs once they are done, and tells when that is.
fn sequential_share<T: Send>(guessed: impl Fn() -> T + Sync, sequential: f64) -> f64 {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().expect("threads start");
    let mut joins = [(); 7].map(|()| {
        std::thread::scope(|scope| {
            let parse = scope.spawn(|| pool.install(|| (guessed(), Instant::now())));
            std::thread::sleep(Duration::from_millis(10));
            let began = pool.install(Instant::now);
            parse.join().expect("the parse ends").1.saturating_duration_since(began)
        })
    });
    joins.select_nth_unstable(3).1.as_secs_f64() / sequential
}

pub fn run() {
    let bytes = if race::only_checking() { 2_000_000 } else { 50_000_000 };
    macro_rules! race {
        ($parser:ty, $title:expr, $text:expr, $share:expr) => {{
            let parser = <$parser>::new();
            let text = &$text;
            let title = format!("{} threads: {}", rayon::current_num_threads(), $title);
            let standings = Race::new(title, text.len())
                .enter("parse_parallel", || parser.parse_parallel(text).ok())
                .enter("parse", || parser.parse(text).ok())
                .run(|a, b| a.is_some() && a == b);
            if let (true, Some((_, speed))) = ($share, standings.speeds.last()) {
                let guessed = || parser.piece_size(PIECE).parse_parallel(text).ok();
                let share = sequential_share(guessed, text.len() as f64 / 1e6 / speed);
                println!("\nSequential share: {:.1}%", 100.0 * share);
            }
        }};
    }
    let expression = |bytes| loads::expressions(1, bytes).remove(0);
    race!(JsonParser, "50 MB of JSON records, minified", loads::records(bytes, false), true);
    race!(JsonParser, "50 MB of JSON records, indented", loads::records(bytes, true), true);
    race!(ExprParser, "one expression of 50 MB", expression(bytes), true);
    race!(ExprParser, "one expression of 2 MB", expression(2_000_000), false);
    race!(JsonParser, "10 KB of JSON records", loads::records(10_000, false), false);
    race!(JsonParser, "50 MB of JSON inside strings", loads::disguised(bytes, bytes / 4), false);
    race!(JsonParser, "the same in strings of 1 MB", loads::disguised(bytes, 1_000_000), false);
    race!(ExprParser, "a flat sum of 50 MB", "1 + ".repeat(bytes / 4) + "1", false);
}
