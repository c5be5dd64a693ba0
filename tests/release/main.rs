//! `opgen parse` against the command of the last release, on rich random grammars.

use opgen_tests::command::{Output, on_grammar};
use opgen_tests::rich::{Grammar, Input, Style};
use opgen_tests::seeds;
use serde_json::Value;
use std::process::Command;
use std::{env, fs};

const PARSE: &str = "parse --lines --format json";

/// What the released command gives, unless it refuses the grammar.
fn released(grammar: &str, lines: &str) -> Option<Vec<Value>> {
    let command = env::var_os("OPGEN_RELEASED").expect("OPGEN_RELEASED names the released command");
    let folder = tempfile::tempdir().unwrap();
    let paths = [("g.opg", grammar), ("inputs", lines)].map(|(name, text)| {
        let path = folder.path().join(name);
        fs::write(&path, text).unwrap();
        path
    });
    let output = Command::new(command).args(PARSE.split(' ')).args(paths).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    let status = output.status.code().unwrap().try_into().unwrap();
    results(&Output { status, out, err })
}

fn results(output: &Output) -> Option<Vec<Value>> {
    assert!(output.status < 2, "{output:?}");
    (!output.out.starts_with("{\n")).then(|| output.json_lines())
}

/// A result with only the keys of the release, and without the wording of an error.
fn essence(result: &Value) -> Value {
    let is_error = result.get("error").is_some();
    let (object, keys) = match is_error {
        true => (&result["error"], ["span", "expected", "unclosed", "line", "column"]),
        false => (result, ["span", "rule", "token", "text", "children"]),
    };
    let entry = |key| match (key, object.get(key)?) {
        ("children", Value::Array(children)) => Some((key, children.iter().map(essence).collect())),
        (_, value) => Some((key, value.clone())),
    };
    keys.into_iter().filter_map(entry).collect()
}

#[test]
#[ignore = "needs the command of the last release, which .ci/release builds"]
fn trees_and_errors_are_those_of_the_last_release() {
    let seeds = seeds(400);
    let [mut accepted, mut trees, mut errors] = [0; 3];
    for seed in seeds.clone() {
        let grammar = Grammar::new(seed, if seed % 8 == 0 { Style::Exact } else { Style::Loose });
        let text = grammar.text(Input::Text);
        let rng = &mut fastrand::Rng::with_seed(seed);
        let inputs = Vec::from_iter((0..40).flat_map(|_| {
            let sentence = grammar.sentence(rng);
            [grammar.damaged(&sentence, rng), sentence.text]
        }));
        let lines = inputs.join("\n") + "\n";
        let Some(theirs) = released(&text, &lines) else { continue };
        let output = on_grammar(PARSE, &text, &lines);
        let ours = results(&output)
            .unwrap_or_else(|| panic!("the release took seed {seed}:\n{text}\n{}", output.out));
        assert_eq!([ours.len(), theirs.len()], [inputs.len(); 2], "seed {seed}:\n{text}");
        for ((input, ours), theirs) in inputs.iter().zip(&ours).zip(&theirs) {
            let [found, wanted] = [ours, theirs].map(essence);
            assert!(
                found == wanted,
                "seed {seed}, `{input}`\n found {found}\nwanted {wanted}\n{text}"
            );
            *if theirs.get("error").is_some() { &mut errors } else { &mut trees } += 1;
        }
        accepted += 1;
    }
    println!("{accepted} of {} grammars, {trees} trees, {errors} errors", seeds.end);
    assert!(accepted > seeds.end * 6 / 10, "the release took only {accepted} grammars");
    assert!(trees > 30 * accepted && errors > 20 * accepted, "{trees} trees, {errors} errors");
}
