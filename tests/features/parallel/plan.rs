//! Where a parallel parse guesses and where it does not, told by counts of actions and steps.

use opgen_runtime::__steps_of;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, mpsc};
use std::thread;

/// Is told each number whose action runs.
pub struct Watch<'a>(&'a (dyn Fn(u64) + Sync));

opgen_macros::opgen! {
    option parallel;
    context watch: &Watch<'_>;
    skip r" +";
    token NUM: u64 = r"[0-9]+";
    token TEXT = r#""[^"]*""#;

    pub Sum: u64 = {
        left { a:Sum "+" b:Sum => a + b }
        "[" all:Sum ** "," "]" => all.iter().sum(),
        TEXT => 0,
        number:NUM => { (watch.0)(number); number }
    }
}

const UNWATCHED: &Watch<'_> = &Watch(&|_| {});
const MB: usize = 1 << 20;

/// About so many bytes of nested lists of `number`, each followed by a `+`.
fn nested(number: u64, bytes: usize) -> String {
    let list = format!("[{number}, [{number}, {number}],            [[{number}], {number}]] + ");
    list.repeat(bytes / list.len())
}

fn flat(bytes: usize) -> String {
    "1 + ".repeat(bytes / 4)
}

/// A string that looks like lists of 9, and a `+`.
fn disguised(bytes: usize) -> String {
    format!("\"{}\" + ", nested(9, bytes))
}

fn two_threads() -> ThreadPool {
    ThreadPoolBuilder::new().num_threads(2).build().unwrap()
}

/// Runs `work` in a pool whose other thread is busy until that is done.
fn in_busy_pool<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let pool = two_threads();
    let (begun, has_begun) = mpsc::channel();
    let (_done, is_done) = mpsc::channel::<()>();
    pool.spawn(move || {
        begun.send(()).unwrap();
        is_done.recv().unwrap_err();
    });
    has_begun.recv().unwrap();
    pool.install(work)
}

/// How often the action of `wanted` runs in a parallel parse: on the leader, and on workers.
fn actions(text: &str, wanted: u64) -> [usize; 2] {
    let counts = [AtomicUsize::new(0), AtomicUsize::new(0)];
    let found = two_threads().install(|| {
        let leader = thread::current().id();
        let count = |number| {
            if number == wanted {
                counts[usize::from(thread::current().id() != leader)].fetch_add(1, SeqCst);
            }
        };
        SumParser::new().parse_parallel(text, &Watch(&count))
    });
    assert_eq!(found.unwrap(), parse_sum(text, UNWATCHED).unwrap());
    counts.map(AtomicUsize::into_inner)
}

/// The leader's steps beyond those of `parse`. The loop that can pause counts one for each byte.
fn extra_steps(text: &str) -> usize {
    let parallel = __steps_of(|| SumParser::new().parse_parallel(text, UNWATCHED).unwrap());
    parallel.saturating_sub(__steps_of(|| parse_sum(text, UNWATCHED).unwrap()))
}

#[test]
fn a_flat_sum_is_left_to_the_plain_loop() {
    for beginning in [String::new(), nested(2, MB / 16)] {
        let text = beginning + &flat(MB) + "1";
        let extra = two_threads().install(|| extra_steps(&text));
        assert!(extra < text.len() / 50, "{extra}");
    }
}

#[test]
fn no_worker_begins_inside_strings() {
    for each in [MB, MB / 64] {
        let text = disguised(each).repeat(4 * MB / each) + "1";
        let [leader, workers] = actions(&text, 9);
        assert_eq!(workers, 0);
        assert!(leader < text.matches('9').count() / 100, "{leader}");
    }
}

#[test]
fn workers_end_once_their_guesses_fail() {
    let text = nested(2, MB / 16) + &disguised(MB / 64).repeat(8 * 64) + "1";
    let wasted: usize = actions(&text, 9).iter().sum();
    assert!(wasted < text.matches('9').count() / 10, "{wasted}");
}

#[test]
fn workers_begin_after_a_barren_beginning() {
    for beginning in [flat(MB / 4), disguised(MB / 4)] {
        let [_, workers] = actions(&(beginning + &nested(2, MB + MB / 2) + "1"), 2);
        assert!(workers > 0);
    }
}

#[test]
fn an_error_in_any_window_is_that_of_the_sequential_parser() {
    let sound = nested(2, MB + MB / 8) + "1";
    let pool = two_threads();
    for at in [100, 700, 300_000, 500_000, 900_000, sound.len() - 30] {
        let text = format!("{}],{}", &sound[..at], &sound[at..]);
        let found = pool.install(|| SumParser::new().parse_parallel(&text, UNWATCHED));
        let wanted = parse_sum(&text, UNWATCHED).unwrap_err();
        assert_eq!(format!("{:?}", found.unwrap_err()), format!("{wanted:?}"));
    }
}

#[test]
fn a_long_text_is_left_to_the_plain_loop_if_the_pool_stays_busy() {
    let text = nested(2, 3 * MB) + "1";
    let extra = in_busy_pool(|| extra_steps(&text));
    assert!(extra < text.len() / 4, "{extra}");
}

/// A job that waited for the parse would never end if the parse took it on.
#[test]
fn a_parse_takes_on_no_job_of_the_pool() {
    let text = nested(2, MB / 2) + "7 + " + &nested(2, MB / 2) + "1";
    let has_run = Arc::new(AtomicBool::new(false));
    let spawn = |number| {
        if number == 7 {
            let has_run = Arc::clone(&has_run);
            rayon::spawn(move || has_run.store(true, SeqCst));
        }
    };
    let (found, has_run) = in_busy_pool(|| {
        (SumParser::new().parse_parallel(&text, &Watch(&spawn)), has_run.load(SeqCst))
    });
    assert_eq!(found.unwrap(), parse_sum(&text, UNWATCHED).unwrap());
    assert!(!has_run);
}

/// The global pool may be waiting for the parse.
#[test]
fn an_action_on_a_worker_has_a_pool_of_its_own() {
    let text = nested(2, 2 * MB) + "1";
    let on_workers = AtomicUsize::new(0);
    let found = two_threads().install(|| {
        let leader = thread::current().id();
        let check = |_| {
            let is_alone =
                rayon::current_thread_index().is_some() && rayon::current_num_threads() == 1;
            let is_worker = thread::current().id() != leader;
            on_workers.fetch_add(usize::from(is_worker && is_alone), SeqCst);
        };
        SumParser::new().parse_parallel(&text, &Watch(&check))
    });
    assert_eq!(found.unwrap(), parse_sum(&text, UNWATCHED).unwrap());
    assert!(on_workers.into_inner() > 0);
}

mod commented {
    opgen_macros::opgen! {
        option parallel;
        skip r" +";
        skip nested "/*" "*/";
        token NAME = r"[a-z]+";
        token TEXT = r#""[^"]*""#;
        pub List = { (NAME | TEXT) ** "," }
    }
}

#[test]
fn samples_read_a_comment_that_never_closes_only_once() {
    let text = format!("\"{}\",", "a/*, ".repeat(120)).repeat(4_000) + "x";
    let parse = || commented::ListParser::new().parse_parallel(&text).unwrap();
    let steps = two_threads().install(|| __steps_of(parse));
    let alone = __steps_of(|| commented::parse_list(&text).unwrap());
    assert!(steps < alone + 2 * text.len(), "{steps} against {alone}");
}
