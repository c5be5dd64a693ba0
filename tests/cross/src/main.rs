//! Prints what generated parsers make of seeded inputs. `.ci/cross` generates the parsers into the
//! folder `OPGEN_PARSERS`, and compares the output between processors.

mod inputs;

mod script {
    include!(concat!(env!("OPGEN_PARSERS"), "/script.rs"));
}

mod data {
    include!(concat!(env!("OPGEN_PARSERS"), "/data.rs"));
}

use inputs::Inputs;
use opgen_runtime::ParseError;

const CASES: u32 = 400;

fn described(error: &ParseError, text: &str) -> String {
    let facts = (error.kind(), error.span(), error.expected(), error.unclosed());
    format!("{facts:?} {}", error.snippet(text))
}

fn scripts(inputs: &mut Inputs) {
    let parser = script::ScriptParser::new();
    let [mut sound, mut recovered] = [0; 2];
    for case in 0..CASES {
        let text = inputs.script();
        let text = inputs.damaged(text, case % 3);
        println!("script {case}: {:?}", Vec::from_iter(parser.tokens(&text)));
        println!("{:?}", parser.parse(&text).map_err(|error| described(&error, &text)));
        let outcome = parser.parse_recovering(&text);
        println!("{:?}", outcome.value);
        outcome.errors.iter().for_each(|error| println!("{}", described(error, &text)));
        sound += u32::from(outcome.errors.is_empty());
        recovered += u32::from(!outcome.errors.is_empty() && outcome.value.is_some());
    }
    assert!(sound > CASES / 4 && recovered > CASES / 4, "{sound} sound, {recovered} recovered");
}

fn documents(inputs: &mut Inputs) {
    let parser = data::DataParser::new();
    let mut sound = 0;
    for case in 0..CASES {
        let text = inputs.data(0);
        let text = inputs.damaged(text, case % 2);
        let [serial, parallel] = [parser.parse(&text), parser.piece_size(61).parse_parallel(&text)]
            .map(|result| result.map_err(|error| described(&error, &text)));
        assert_eq!(serial, parallel, "{text}");
        println!("data {case}: {serial:?}");
        sound += u32::from(serial.is_ok());
    }
    assert!((CASES / 2..CASES).contains(&sound), "{sound} sound");
}

/// Nesting on both sides of the limit, and with none.
fn depths() {
    for depth in [9_000, 11_000] {
        let text = format!("{}1{};", "(".repeat(depth), ")".repeat(depth));
        for parser in
            [script::ScriptParser::new(), script::ScriptParser::new().max_depth(usize::MAX)]
        {
            println!(
                "depth {depth}: {:?}",
                parser.parse(&text).map_err(|error| described(&error, &text))
            );
        }
    }
}

fn main() {
    let inputs = &mut Inputs::new(1);
    scripts(inputs);
    documents(inputs);
    depths();
}
