//! Random grammars with `@error`, for `generated/recovery.rs`.

use crate::random::{Grammar, Kind};
use crate::sentences::{is_rich, sound_parser, typed};

/// Lists of a random grammar's sentences, each for text and for outside tokens.
pub fn recovering_parsers(count: usize) -> String {
    let mut modules = String::new();
    let mut entries = String::new();
    let mut seeds = 0..count as u64 * 200;
    for index in 0..count {
        let kind = [Kind::Free, Kind::Lalr][index / 2 % 2];
        let end = ["\";\"", "END"][index % 2];
        let list = format!(
            "pub Items: Vec<Option<Node<'a>>> = {{ Item* }}
             Item: Option<Node<'a>> = {{ node:R0 {end} => Some(node), @error {end} => None }}"
        );
        let compile = |seed| {
            let grammar =
                Some(Grammar::new(seed, kind)).filter(|grammar| is_rich(grammar, kind))?;
            let parser = |variant| sound_parser(&(typed(&grammar, variant, Some(end)) + &list));
            Some((seed, parser("spans")?, parser("outside")?))
        };
        let (seed, text, outside) = seeds.find_map(compile).unwrap();
        modules += &format!("#[allow(deprecated)] mod t{index} {{ {text} }}\n");
        modules += &format!("#[allow(deprecated)] mod o{index} {{ {outside} }}\n");
        entries += &format!(
            "Recovering {{ seed: {seed}, kind: Kind::{kind:?},
                text: |text, probe| t{index}::ItemsParser::new().parse_recovering(text, probe),
                outside: |tokens, probe| o{index}::ItemsParser::new().parse_recovering(tokens, probe) }},\n"
        );
    }
    format!("{modules}const RECOVERING: &[Recovering] = &[{entries}];")
}
