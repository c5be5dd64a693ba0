//! Rich random grammars, for `generated/derivations.rs`.

use crate::expand;
use crate::rich::{Grammar, Input, Style};

/// A parser with more bytes of code than this takes too long to compile.
const LARGEST: usize = 200_000;

pub fn parsers(count: usize) -> String {
    let mut modules = String::new();
    let mut entries = String::new();
    let mut seeds = 0..(count as u64 + 10) * 10;
    for index in 0..count {
        let (input, argument) = match index % 3 {
            2 => (Input::Outside, "outside(sentence)"),
            _ => (Input::Text, "&sentence.text"),
        };
        let compile = |seed| {
            let grammar = Grammar::new(seed, Style::Exact);
            let grammar = if index % 2 == 1 { grammar.with_strict_levels() } else { grammar };
            let code = expand(grammar.text(input).parse().unwrap())?;
            (code.len() <= LARGEST).then_some((seed, code))
        };
        let (seed, code) = seeds.find_map(compile).expect("most rich grammars have no conflict");
        modules += &format!("#[allow(deprecated)] mod d{index} {{ {code} }}\n");
        entries += &format!(
            "Compiled {{ seed: {seed}, input: Input::{input:?},
                parse: |sentence, log| d{index}::parse_r0({argument}, log) }},\n"
        );
    }
    format!("{modules}const COMPILED: &[Compiled] = &[{entries}];")
}
