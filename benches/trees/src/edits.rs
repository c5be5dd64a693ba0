//! The time from a keystroke to the new tree, in a long Lua file.

use crate::keystrokes::{self, Edit};
use crate::language;
use crate::peer::{self, Lines, Peer};
use opgen_runtime::Tree;
use opgen_runtime::rowan::ast::AstNode;
use std::fmt::Debug;
use std::hint::black_box;
use std::time::{Duration, Instant};

pub const HEAD: &str = "\
| File | Edit | `edit`, ms | With `syntax()` and `errors()` | tree-sitter | opgen with both is |
|---|---|--:|--:|--:|--:|";

const ANY_EDITS: usize = 400;
const SPECIAL_EDITS: usize = 100;
const ROUNDS: usize = 2;
/// An edit that takes longer is not timed again.
const SLOW: Duration = Duration::from_millis(20);
/// tree-sitter is stopped after this time, for some of its parses take seconds.
const LIMIT: Duration = Duration::from_millis(100);
/// Each edit that is checked costs a fresh parse by both tools, so a set has as many as make up these bytes.
const CHECKED_BYTES: usize = 16_000_000;

/// Makes an edit and undoes it, and tells how long the first took.
type Runner<'a> = &'a mut dyn FnMut(&Edit) -> Duration;

fn timed(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

/// Gives the table's rows for `text`. With `--check` it holds edited trees against fresh ones instead.
pub fn rows(text: &str) -> Vec<String> {
    let size = format!("{:.1} MB", text.len() as f64 / 1e6);
    if race::only_checking() {
        println!("Lua, {size}: {} edits give the fresh tree", check(text));
        return Vec::new();
    }
    let lua = language::lua();
    let (peer, lines) = (Peer::new(&lua.peer), Lines::of(text));
    let [mut unread, mut read] = [text; 2].map(lua.parse_tree);
    let peers_tree = peer.parse(text);

    let mut alone = |edit: &Edit| {
        let [time, _] =
            [edit, &edit.undone()].map(|edit| timed(|| unread.edit(edit.range(), &edit.new)));
        time
    };
    let mut with_both = |edit: &Edit| {
        let [time, _] = [edit, &edit.undone()].map(|edit| {
            timed(|| {
                read.edit(edit.range(), &edit.new);
                black_box((read.syntax(), read.errors()));
            })
        });
        time
    };
    // Its edit is undone by going back to the first tree. So it frees no old nodes, as opgen must.
    let mut theirs = |edit: &Edit| {
        let (input, pieces) = (lines.input_edit(edit), edit.pieces(text));
        let mut old = peers_tree.clone();
        let start = Instant::now();
        let _new = black_box(peer.edit(&mut old, &input, &pieces, Some(start + LIMIT)));
        start.elapsed().min(LIMIT)
    };

    let mut rows = Vec::new();
    for (kind, edits) in keystrokes::sets(text, ANY_EDITS, SPECIAL_EDITS) {
        let cells = cells(best_times(&edits, [&mut alone, &mut with_both, &mut theirs]));
        let file = if rows.is_empty() { format!("{size} ") } else { String::new() };
        rows.push(format!("| {file}| {kind} | {cells} |"));
    }
    rows
}

/// The runners take turns at the whole set, and each edit's best time counts.
fn best_times(edits: &[Edit], mut runners: [Runner; 3]) -> [Vec<Duration>; 3] {
    let mut times = [(); 3].map(|()| vec![Duration::MAX; edits.len()]);
    for round in 0..ROUNDS {
        for (runner, times) in runners.iter_mut().zip(&mut times) {
            for (edit, best) in edits.iter().zip(times) {
                if round == 0 || *best < SLOW {
                    *best = runner(edit).min(*best);
                }
            }
        }
    }
    times
}

/// For each runner the median and where the slowest hundredth begins, and then the ratios of the last two.
fn cells(times: [Vec<Duration>; 3]) -> String {
    let [alone, with_both, theirs] = times.map(|mut times| {
        times.sort();
        [50, 99].map(|percent| times[times.len() * percent / 100])
    });
    let over = |time| if time == LIMIT { ">" } else { "" };
    let milliseconds = |time: Duration| {
        let number = time.as_secs_f64() * 1e3;
        let decimals = [0.1, 1.0, 10.0].iter().filter(|&&bound| number < bound).count();
        format!("{}{number:.decimals$}", over(time))
    };
    let ratios = [0, 1].map(|quantile| {
        let ratio = theirs[quantile].div_duration_f64(with_both[quantile]);
        format!("{}{ratio:.1}×", over(theirs[quantile]))
    });
    let times = [alone, with_both, theirs].map(|pair| pair.map(milliseconds).join(" / "));
    format!("{} | {}", times.join(" | "), ratios.join(" / "))
}

/// Tells how many edits it has checked. tree-sitter gives the fresh tree only for valid text.
fn check(text: &str) -> usize {
    let lua = language::lua();
    let (peer, lines) = (Peer::new(&lua.peer), Lines::of(text));
    let (original, peers_tree) = ((lua.parse_tree)(text), peer.parse(text));
    let mut tree = original.clone();
    let count = CHECKED_BYTES.div_ceil(text.len());
    let edits =
        Vec::from_iter(keystrokes::sets(text, count, count).into_iter().flat_map(|set| set.1));
    for edit in &edits {
        let pieces = edit.pieces(text);
        let edited = pieces.concat();
        tree.edit(edit.range(), &edit.new);
        assert!(tree.text() == edited, "{edit:?} gives another text");
        assert!(are_equal(&tree, &(lua.parse_tree)(&edited)), "{edit:?} gives another tree");
        if tree.errors().is_empty() {
            let new = peer.edit(&mut peers_tree.clone(), &lines.input_edit(edit), &pieces, None);
            let is_fresh =
                new.is_some_and(|new| peer::nodes(&new).eq(peer::nodes(&peer.parse(&edited))));
            assert!(is_fresh, "{edit:?} gives tree-sitter another tree");
        }
        tree.edit(edit.undone().range(), &edit.old);
    }
    assert!(are_equal(&tree, &original), "the edits are not undone");
    edits.len()
}

/// `==` on errors would pass over their repairs.
fn are_equal<R: AstNode, E: Debug>(a: &Tree<R, E>, b: &Tree<R, E>) -> bool {
    let errors = |tree: &Tree<R, E>| {
        Vec::from_iter(tree.errors().iter().map(|error| format!("{error:?} {:?}", error.repair())))
    };
    *a.syntax().green() == *b.syntax().green() && errors(a) == errors(b)
}
