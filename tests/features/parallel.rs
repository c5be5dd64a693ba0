//! The parallel entry point against the sequential one, with cuts everywhere.

mod plan;

use fastrand::Rng;
use opgen_tests::seeds;
use std::collections::HashSet;
use std::sync::Mutex;
use std::thread::{self, ThreadId};

#[derive(Default)]
pub struct Threads(Mutex<HashSet<ThreadId>>);

opgen_macros::opgen! {
    option parallel;
    context threads: &Threads;
    skip r"\s+";
    skip r"(?s)/\*.*?\*/";
    skip r"//[^\n]*";
    token NUM: u16 = r"[0-9]+";
    token NAME = r"\p{Alphabetic}+";
    token TEXT = r#""([^"\\]|\\.)*""#;
    soft "as" as NAME;

    pub Program: Vec<String> = { Expr **? ";" }
    Expr: String = {
        left   { a:Expr "as" b:NAME => format!("({a} as {b})") }
        left   { a:Expr op:("+" | "-") b:Expr => format!("({a}{op}{b})") }
        left   { a:Expr op:("*" | "/") b:Expr => format!("({a}{op}{b} {span:?})") }
        prefix { "-" a:Expr => format!("(-{a})") }
        right  { a:Expr "^" b:Expr => format!("({a}^{b})") }
        "[" all:Items "]" => all,
        name:NAME "(" all:Expr ** "," ")" => format!("{name}({})", all.join(",")),
        "(" Expr ")",
        text:(NAME | TEXT) => { assert_ne!(text, "boom"); text.into() }
        number:NUM => {
            threads.0.lock().unwrap().insert(thread::current().id());
            number.to_string()
        }
    }
    Items: String = { all:Expr ** "," => format!("[{}]{}", all.join(","), span.len()) }
}

fn expression(rng: &mut Rng, depth: u8) -> String {
    let atoms = [
        "1",
        "20",
        "é語",
        "as",
        r#""1 + [2, \"é\"]""#,
        r#""/*""#,
        r#"" boom ""#,
        "/* \" 99999 ( */ 3",
        "// ] \"\n4",
    ];
    let kind = if depth == 0 { 9 } else { rng.u8(..10) };
    if kind > 7 {
        return rng.choice(atoms).unwrap().into();
    }
    let a = expression(rng, depth - 1);
    let b = expression(rng, depth - 1);
    match kind {
        0 => format!("[{a}, 7, [8, 9, 1], {b}, 6]"),
        1 => format!("f({a},{b})"),
        2 => format!("-({a} as t) ^ {b}"),
        _ => format!("{a} {} {b}", rng.choice(["+", "-", "*", "/", "^"]).unwrap()),
    }
}

#[test]
fn the_value_or_the_error_is_that_of_the_sequential_parser() {
    let threads = &Threads::default();
    let mut sound = 0;
    for seed in seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let mut text = Vec::from_iter((0..3).map(|_| expression(rng, 4))).join(";");
        if rng.u8(..3) == 0 {
            let at = rng.choice(Vec::from_iter(text.char_indices())).unwrap().0;
            text.insert_str(at, rng.choice([")", "[", ",", " 99999 ", "@", " 1 "]).unwrap());
        }
        let parser = ProgramParser::new().max_depth(rng.choice([6, 20, 10_000]).unwrap());
        let wanted = parser.parse(&text, threads);
        for size in [1, 2, 5, 13, 40, 150] {
            let found = parser.piece_size(size).parse_parallel(&text, threads);
            assert_eq!(format!("{found:?}"), format!("{wanted:?}"), "{size}: {text}");
        }
        sound += usize::from(wanted.is_ok());
    }
    assert!(sound > 150, "{sound}");
}

#[test]
fn actions_run_in_the_workers_unless_the_input_is_small() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    for (count, shared) in [(100, false), (100_000, true)] {
        let text = "[1, 2 + 3, f(4)];".repeat(count);
        let threads = Threads::default();
        let values = pool.install(|| ProgramParser::new().parse_parallel(&text, &threads).unwrap());
        assert_eq!(values, vec!["[1,(2+3),f(4)]14"; count]);
        assert_eq!(threads.0.lock().unwrap().len() > 1, shared);
    }
}

#[test]
fn a_parse_goes_on_alone_while_the_pool_waits_for_it() {
    let text = "[1 + 2, a];".repeat(40_000);
    let wanted = parse_program(&text, &Threads::default()).unwrap();
    let (done, waiting) = std::sync::mpsc::channel::<()>();
    let waiting = std::sync::Arc::new(Mutex::new(waiting));
    let busy = std::sync::Arc::new(std::sync::Barrier::new(rayon::current_num_threads() + 1));
    let all_busy = busy.clone();
    rayon::spawn_broadcast(move |_| {
        all_busy.wait();
        waiting.lock().unwrap().recv().unwrap_err();
    });
    busy.wait();
    assert_eq!(ProgramParser::new().parse_parallel(&text, &Threads::default()).unwrap(), wanted);
    drop(done);
}
