//! Recovery in lists of a random grammar's sentences, each of which ends in `;`.

use crate::probe::{Blown, Node, Probe};
use fastrand::Rng;
use opgen_runtime::Recovered;
use opgen_tests::random::{Grammar, Kind, TERMINALS};
use opgen_tests::seeds;
use std::ops::Range;

const END: usize = TERMINALS.len();

type Outcome<'a> = Recovered<Vec<Option<Node<'a>>>, Blown>;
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
        text += TERMINALS.get(token).map_or(";", |terminal| terminal.1);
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
    let span = |item: &Option<Node>| item.as_ref().map(|node| node.span.clone());
    outcome.value.as_ref().map(|items| items.iter().map(span).collect())
}

fn errors(outcome: &Outcome) -> Vec<String> {
    outcome.errors.iter().map(|error| format!("{:?} {:?}", error.kind(), error.span())).collect()
}

#[test]
fn text_and_outside_tokens_recover_alike_and_report_no_error_twice() {
    let mut with_several = 0;
    each_list(|parsers, rng, items, grammar| {
        let mut tokens = terminated(&items);
        (0..rng.usize(..5)).for_each(|_| damage(rng, &mut tokens, END + 1));
        let fuse = rng.bool().then(|| rng.usize(..12));
        let [first, second, third] = [(); 3].map(|()| Probe { fuse, ..Probe::default() });
        let (text, spanned) = spelled(&tokens);
        let case = format!("`{text}`, action {fuse:?} fails\n{grammar}");

        let by_text = (parsers.text)(&text, &first);
        let by_tokens = (parsers.outside)(spanned, &second);
        assert_eq!(spans(&by_text), spans(&by_tokens), "{case}");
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
fn every_item_beyond_a_damaged_one_is_in_the_value() {
    let mut damaged = 0;
    each_list(|parsers, rng, mut items, grammar| {
        let hit = rng.usize(..items.len());
        damage(rng, &mut items[hit], END);
        let (text, _) = spelled(&terminated(&items));
        let probe = Probe::default();
        let outcome = (parsers.text)(&text, &probe);
        let kept = spans(&outcome).unwrap_or_default();
        let beyond = items.len() - hit - 1;
        assert!(kept.len() > beyond, "`{text}`\n{grammar}");
        assert!(kept.iter().rev().take(beyond).all(Option::is_some), "`{text}`\n{grammar}");
        assert!(kept.iter().take(hit).all(Option::is_some), "`{text}`\n{grammar}");
        damaged += outcome.errors.len().min(1);
    });
    assert!(damaged > 500, "{damaged}");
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
