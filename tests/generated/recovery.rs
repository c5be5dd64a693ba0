//! Recovery in lists of a random grammar's sentences, each of which ends in `;`.

use crate::probe::{Blown, Node, Probe};
use fastrand::Rng;
use opgen_runtime::{__steps_of, Recovered};
use opgen_tests::random::{Grammar, Kind, TERMINALS};
use opgen_tests::seeds;
use std::ops::Range;

const END: usize = TERMINALS.len();
/// The brackets of a block of items.
const BEGIN: usize = END + 1;
const FINISH: usize = END + 2;

/// An item's span, by a rule that wraps it, and its value unless `@error` stands for it.
type Item<'a> = (Range<usize>, Option<Node<'a>>);
type Outcome<'a> = Recovered<Vec<Item<'a>>, Blown>;
type Tokens = Vec<(usize, Range<usize>)>;

struct Recovering {
    seed: u64,
    kind: Kind,
    text: for<'a> fn(&str, &'a Probe) -> Outcome<'a>,
    outside: for<'a> fn(Tokens, &'a Probe) -> Outcome<'a>,
}

include!(concat!(env!("OUT_DIR"), "/recovering.rs"));

/// The text of `tokens`, and each with its span there.
fn spelled(tokens: &[usize]) -> (String, Tokens) {
    let mut text = String::new();
    let mut spanned = Vec::new();
    for &token in tokens {
        text += if text.is_empty() { "" } else { " " };
        let start = text.len();
        text += TERMINALS
            .get(token)
            .map_or_else(|| [";", "begin", "finish"][token - END], |terminal| terminal.1);
        spanned.push((token, start..text.len()));
    }
    (text, spanned)
}

/// Removes, adds or replaces a token. A new one is below `limit`.
fn damage(rng: &mut Rng, tokens: &mut Vec<usize>, limit: usize) {
    let at = rng.usize(..=tokens.len());
    let end = tokens.len().min(at + rng.usize(..2));
    tokens.splice(at..end, (at == end || rng.bool()).then(|| rng.usize(..limit)));
}

/// Calls `check` with lists of five valid items, which lack their terminators.
fn each_list(mut check: impl FnMut(&Recovering, &mut Rng, Vec<Vec<usize>>, &str)) {
    for parsers in RECOVERING {
        let grammar = Grammar::new(parsers.seed, parsers.kind);
        let sentences = grammar.sentences(1, 60);
        for seed in seeds(300) {
            let rng = &mut Rng::with_seed(seed);
            let items = (0..5).map(|_| rng.choice(&sentences).unwrap().clone()).collect();
            check(parsers, rng, items, &grammar.text());
        }
    }
}

fn terminated(items: &[Vec<usize>]) -> Vec<usize> {
    items.iter().flat_map(|item| item.iter().copied().chain([END])).collect()
}

fn spans(outcome: &Outcome) -> Option<Vec<Option<Range<usize>>>> {
    let span = |(_, node): &Item| node.as_ref().map(|node| node.span.clone());
    outcome.value.as_ref().map(|items| items.iter().map(span).collect())
}

/// Each item as the names and spans of its nodes and of itself, with offsets counted from `origin`.
fn outlines(outcome: &Outcome, origin: usize) -> Vec<Vec<(&'static str, Range<isize>)>> {
    let offset = |at: usize| at as isize - origin as isize;
    let outline = |(span, node): &Item| {
        let nodes = node.iter().flat_map(Node::postorder).map(|node| (node.name, &node.span));
        let all = nodes.chain([("item", span)]);
        all.map(|(name, span)| (name, offset(span.start)..offset(span.end))).collect()
    };
    outcome.value.iter().flatten().map(outline).collect()
}

fn errors(outcome: &Outcome) -> Vec<String> {
    outcome.errors.iter().map(|error| format!("{:?} {:?}", error.kind(), error.span())).collect()
}

#[test]
fn text_and_outside_tokens_recover_alike_and_report_no_error_twice() {
    let mut with_several = 0;
    each_list(|parsers, rng, items, grammar| {
        let mut tokens = terminated(&items);
        if rng.bool() {
            tokens = [&[BEGIN], &tokens[..], &[FINISH], &terminated(&items[..1])].concat();
        }
        (0..rng.usize(..5)).for_each(|_| damage(rng, &mut tokens, FINISH + 1));
        let fuse = rng.bool().then(|| rng.usize(..12));
        let [first, second, third] = [(); 3].map(|()| Probe { fuse, ..Probe::default() });
        let (text, spanned) = spelled(&tokens);
        let case = format!("`{text}`, action {fuse:?} fails\n{grammar}");

        let by_text = (parsers.text)(&text, &first);
        let by_tokens = (parsers.outside)(spanned, &second);
        assert_eq!(by_text.value.is_some(), by_tokens.value.is_some(), "{case}");
        assert_eq!(outlines(&by_text, 0), outlines(&by_tokens, 0), "{case}");
        assert_eq!(errors(&by_text), errors(&by_tokens), "{case}");

        let mut distinct = errors(&by_text);
        distinct.sort();
        distinct.dedup();
        assert_eq!(distinct.len(), by_text.errors.len(), "{case}");
        with_several += usize::from(distinct.len() > 1);

        let unplaced =
            (parsers.outside)(tokens.iter().map(|&token| (token, 0..0)).collect(), &third);
        let sizes =
            |outcome: &Outcome| (outcome.value.as_ref().map(Vec::len), outcome.errors.len());
        assert_eq!(sizes(&unplaced), sizes(&by_text), "with empty spans: {case}");
    });
    assert!(with_several > 100, "{with_several}");
}

#[test]
fn every_item_away_from_the_damage_keeps_its_value_and_span() {
    let mut damaged = 0;
    each_list(|parsers, rng, mut items, grammar| {
        let probe = Probe::default();
        let (sound_text, _) = spelled(&terminated(&items));
        let sound = (parsers.text)(&sound_text, &probe);
        let hit = rng.usize(..items.len());
        damage(rng, &mut items[hit], END);
        let (text, _) = spelled(&terminated(&items));
        let outcome = (parsers.text)(&text, &probe);
        let case = format!("`{text}` for `{sound_text}`\n{grammar}");

        let kept = outlines(&outcome, 0);
        assert!(kept.len() >= items.len(), "{case}");
        assert_eq!(kept[..hit], outlines(&sound, 0)[..hit], "{case}");
        let beyond = &outlines(&sound, sound_text.len())[hit + 1..];
        let kept = outlines(&outcome, text.len());
        assert_eq!(&kept[kept.len() - beyond.len()..], beyond, "{case}");
        damaged += outcome.errors.len().min(1);
    });
    assert!(damaged > 500, "{damaged}");
}

/// An input begins a sentence or a block many times. Two kinds of garbage follow, after long spaces.
#[test]
fn hostile_inputs_take_linear_work() {
    for parsers in RECOVERING {
        let grammar = Grammar::new(parsers.seed, parsers.kind);
        let sentences = grammar.sentences(1, 60);
        for seed in seeds(40) {
            let rng = &mut Rng::with_seed(seed);
            let sentence = rng.choice(&sentences).unwrap();
            let beginning = &sentence[..rng.usize(..=sentence.len().min(4))];
            let head = if rng.bool() { beginning } else { &[BEGIN] };
            let [middle, tail] =
                [(); 2].map(|()| Vec::from_iter((0..rng.usize(..3)).map(|_| rng.usize(..=FINISH))));
            let probe = || Probe { fuse: seed.is_multiple_of(2).then_some(3), ..Probe::default() };
            let [small, large] = [100, 400].map(|size| {
                let tokens = [head, &middle, &tail].map(|part| part.repeat(size));
                let [head, middle, tail] = tokens.each_ref().map(|part| spelled(part).0);
                let text = [head, middle, tail].join(&" ".repeat(size));
                [
                    __steps_of(|| (parsers.text)(&text, &probe()).errors),
                    __steps_of(|| (parsers.outside)(spelled(&tokens.concat()).1, &probe()).errors),
                ]
            });
            let case = format!("{head:?}, {middle:?}, {tail:?}\n{}", grammar.text());
            for (small, large) in small.into_iter().zip(large) {
                assert!(small > 0 && large < 6 * small, "{small} steps, then {large}: {case}");
            }
        }
    }
}

#[test]
fn a_failed_action_costs_one_item() {
    let mut failed = 0;
    each_list(|parsers, rng, items, grammar| {
        let probe = Probe { fuse: Some(rng.usize(..12)), ..Probe::default() };
        let (text, _) = spelled(&terminated(&items));
        let outcome = (parsers.text)(&text, &probe);
        let kept = spans(&outcome).unwrap_or_default().iter().flatten().count();
        assert!(outcome.errors.len() <= 1, "`{text}`, action {:?}\n{grammar}", probe.fuse);
        assert_eq!(kept + outcome.errors.len(), 5, "`{text}`, action {:?}\n{grammar}", probe.fuse);
        failed += outcome.errors.len();
    });
    assert!(failed > 500, "{failed}");
}
