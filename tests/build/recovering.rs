//! Random grammars with `@error`, for `generated/recovery.rs`.

use crate::random::{Grammar, Kind, TERMINALS};
use crate::sentences::{is_rich, sound_parser, typed};

/// How the terminals of a grammar on outside tokens begin.
const EXTERN: &str = "extern usize {";

/// Lists of a random grammar's sentences and of blocks of them, each for text and for outside tokens.
pub fn recovering_parsers(count: usize) -> String {
    let mut modules = String::new();
    let mut entries = String::new();
    let mut seeds = 0..(count as u64 + 10) * 200;
    let [begin, finish] = [1, 2].map(|after| TERMINALS.len() + after);
    let with_blocks = format!("{EXTERN} \"begin\" = {begin}, \"finish\" = {finish},");
    for index in 0..count {
        let kind = [Kind::Free, Kind::Lalr][index / 2 % 2];
        let end = ["\";\"", "END"][index % 2];
        let list = format!(
            "pub Items: Vec<(std::ops::Range<usize>, Option<Node<'a>>)> = {{ Wrapped* }}
             Wrapped: (std::ops::Range<usize>, Option<Node<'a>>) = {{ item:Item => (span, item) }}
             Item: Option<Node<'a>> = {{
                 node:R0 {end} => Some(node), \"begin\" Items \"finish\" => None, @error {end} => None
             }}"
        );
        let compile = |seed| {
            let grammar =
                Some(Grammar::new(seed, kind)).filter(|grammar| is_rich(grammar, kind))?;
            let parser = |variant| {
                let rules = typed(&grammar, variant, Some(end)).replacen(EXTERN, &with_blocks, 1);
                sound_parser(&(rules + &list))
            };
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
