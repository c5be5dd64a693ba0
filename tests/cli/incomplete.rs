//! Whether an input is incomplete, against brute force on random lexers and grammars.

use fastrand::Rng;
use opgen_tests::command::{diagnostics, parse_each};
use opgen_tests::seeds;
use std::collections::{BTreeMap, BTreeSet};

const LITERALS: [&str; 8] = ["a", "b", "c", "ab", "bb", "abc", "bca", "cab"];
/// Names, strings, numbers and more, each with texts that it matches. No other token begins as a
/// string does, for `is_incomplete` does not see that a mending text may lengthen an earlier token.
const PATTERNS: [(&str, [&str; 2]); 6] = [
    ("a+", ["aaa", "aaaa"]),
    ("[ab]+", ["aba", "baab"]),
    ("d[ab ]*d", ["dd", "da bd"]),
    ("a+(bc?a+)?", ["aaba", "abcaa"]),
    ("b(ac)+", ["bac", "bacac"]),
    ("cb*a", ["ca", "cbba"]),
];
const COMMENTS: [(&str, &str); 2] = [("bc[ab ]*c", "bc ab c"), ("cc[ab ]*cb", "cca acb")];

struct Case {
    grammar: String,
    /// The texts of the tokens of some sentences.
    sentences: Vec<Vec<&'static str>>,
    comment: &'static str,
}

fn case(seed: u64) -> Case {
    let rng = &mut Rng::with_seed(seed);
    let mut grammar = "skip r\"[ _]\";\n".to_string();
    let comment = rng.bool().then(|| rng.choice(COMMENTS).unwrap());
    grammar.extend(comment.map(|(pattern, _)| format!("skip r\"{pattern}\";\n")));
    let mut terminals = Vec::new();
    for (index, (pattern, texts)) in rng.choose_multiple(PATTERNS, 2).into_iter().enumerate() {
        grammar += &format!("token T{index} = r\"{pattern}\";\n");
        terminals.push((format!("T{index}"), texts));
    }
    let literals = rng.choose_multiple(LITERALS, 3);
    terminals.extend(literals.into_iter().map(|text| (format!("{text:?}"), [text; 2])));
    rng.shuffle(&mut terminals);
    let (mut alternatives, mut sentences) = (Vec::new(), Vec::<Vec<_>>::new());
    for first in &terminals {
        let more = Vec::from_iter((0..rng.usize(..3)).map(|_| rng.choice(&terminals).unwrap()));
        let body = [vec![first], more].concat();
        let names = Vec::from_iter(body.iter().map(|own| own.0.as_str())).join(" ");
        alternatives.push(names + ["", "", "+"][rng.usize(..3)]);
        sentences.extend([0, 1].map(|pick| body.iter().map(|own| own.1[pick]).collect()));
    }
    // The last of them begins no sentence, so that some token is an error at the start.
    let last = alternatives.pop().unwrap();
    let before = sentences[0].clone();
    for sentence in sentences.iter_mut().rev().take(2) {
        *sentence = [&before[..], &["!"], &sentence[..]].concat();
    }
    alternatives[0] += &format!(" (\"!\" {last})?");
    grammar += &format!("pub S = {{ {} }}\n", alternatives.join(", "));
    Case { grammar, sentences, comment: comment.map_or("", |comment| comment.1) }
}

/// All texts of up to `length` of these characters, the shortest first.
fn texts(alphabet: &str, length: usize) -> Vec<String> {
    let longer = |texts: &Vec<String>| {
        let each =
            texts.iter().flat_map(|text| alphabet.chars().map(move |c| format!("{text}{c}")));
        Some(each.collect())
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(length + 1).flatten().collect()
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verdict {
    Sentence,
    Incomplete,
    Wrong,
}

fn verdicts(grammar: &str, inputs: BTreeSet<String>) -> BTreeMap<String, Verdict> {
    let inputs = Vec::from_iter(inputs);
    let results = parse_each(grammar, &inputs).unwrap();
    assert_eq!(results.len(), inputs.len());
    let verdict = |result: &serde_json::Value| match &result["error"] {
        error if error.is_null() => Verdict::Sentence,
        error if error["incomplete"] == true => Verdict::Incomplete,
        _ => Verdict::Wrong,
    };
    inputs.into_iter().zip(results.iter().map(verdict)).collect()
}

#[test]
fn exactly_what_a_continuation_mends_is_incomplete() {
    let mut tried = 0;
    for seed in seeds(16) {
        let Case { grammar, sentences, comment } = case(seed);
        // Each token needs a text that gives it. No token has `_`, so that always parts two.
        let parted = sentences.iter().map(|own| own.join("_")).collect();
        if !diagnostics(&grammar).is_empty()
            || verdicts(&grammar, parted).values().any(|&own| own != Verdict::Sentence)
        {
            continue;
        }
        tried += 1;
        let gaps = ["".into(), " ".into(), format!(" {comment} ")];
        let long = gaps.iter().flat_map(|gap: &String| sentences.iter().map(|own| own.join(gap)));
        let prefixes = long.flat_map(|text| (0..=text.len()).map(move |end| text[..end].into()));
        let known = verdicts(&grammar, texts("abcd ", 3).into_iter().chain(prefixes).collect());
        for (text, _) in known.iter().filter(|(_, verdict)| **verdict != Verdict::Wrong) {
            for end in 0..text.len() {
                assert_ne!(known[&text[..end]], Verdict::Wrong, "{grammar}{text:?} up to {end}");
            }
        }

        let rests = sentences.iter().flat_map(|own| (0..=own.len()).map(|at| own[at..].join("_")));
        let rests = BTreeSet::from_iter(rests);
        let open = known.iter().filter(|(_, verdict)| **verdict == Verdict::Incomplete);
        let mut open = Vec::from_iter(open.map(|(text, _)| text));
        for ending in texts("abcd", 3) {
            let continued = |text: &str| {
                Vec::from_iter(rests.iter().map(|rest| format!("{text}{ending}_{rest}")))
            };
            if !open.is_empty() {
                let found =
                    verdicts(&grammar, open.iter().flat_map(|text| continued(text)).collect());
                open.retain(|text| {
                    continued(text).iter().all(|one| found[one] != Verdict::Sentence)
                });
            }
        }
        assert!(open.is_empty(), "{grammar}nothing mends {open:?}");
    }
    assert!(tried >= 5, "{tried}");
}
