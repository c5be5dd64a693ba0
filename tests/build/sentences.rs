//! Random grammars with actions that make nodes, for `generated/random.rs`.

use crate::random::{Grammar, Kind, TERMINALS};
use crate::{expand, lalr};

/// The ways in which a random grammar is dressed, in turns.
const VARIANTS: [&str; 5] = ["spans", "plain", "functions", "parallel", "outside"];
const KINDS: [Kind; 3] = [Kind::Free, Kind::Levels, Kind::Lalr];

/// The grammar with actions that make nodes. `end` names one more terminal, for `;`.
pub fn typed(grammar: &Grammar, variant: &str, end: Option<&str>) -> String {
    let (span, check) = if variant == "plain" { ("0..0", ".unwrap()") } else { ("span", "?") };
    let rules = grammar.rules(": Node<'a>", |rule, symbols| {
        let numbered = symbols.iter().enumerate();
        let bound: String = numbered.map(|(index, symbol)| format!("s{index}:{symbol} ")).collect();
        let parts: String = (0..symbols.len()).map(|index| format!("s{index}.nodes(),")).collect();
        format!("{bound}=> probe.node(\"R{rule}\", {span}, [{parts}]){check}")
    });
    let number = format!("probe.node(\"NUM\", {span}, []){check}");
    let tokens = if variant == "outside" {
        let literals = TERMINALS.iter().enumerate().skip(2);
        let literals: String = literals.map(|(at, (name, _))| format!("{name} = {at},")).collect();
        let end = end.map_or(String::new(), |end| format!("{end} = {}", TERMINALS.len()));
        format!("extern usize {{ NUM: Node<'a> = 0 => {number}, WORD = 1, {literals} {end} }}")
    } else {
        let end = if end == Some("END") { "token END = r\";\";" } else { "" };
        format!("token NUM: Node<'a> = r\"[0-9]+\" => {number}; token WORD = r\"[A-Z]+\"; {end}")
    };
    let option = match variant {
        "functions" => "option precedence_functions;",
        "parallel" => "option parallel;",
        _ => "",
    };
    let head = "use crate::probe::*; context probe: &'a Probe; error Blown;";
    format!("{head} {option} {tokens} {rules} {}", Grammar::literals())
}

/// Whether a grammar is worth compiling. Explaining conflicts takes time, so most with one fail here.
pub fn is_rich(grammar: &Grammar, kind: Kind) -> bool {
    let mut alternatives = grammar.written.iter().flatten();
    let mut outside_levels = grammar.plain.clone();
    for (bodies, written) in outside_levels.iter_mut().zip(&grammar.written) {
        let mut written = written.iter();
        bodies.retain(|_| written.next().is_some_and(|one| one.level.is_none()));
    }
    grammar.written.len() > 1
        && lalr::is_lalr(&outside_levels)
        && alternatives.clone().count() > 4
        && alternatives.any(|one| one.level.is_some()) == (kind == Kind::Levels)
}

/// The parser, unless the grammar has an error or a rule that is not used.
pub fn sound_parser(grammar: &str) -> Option<String> {
    expand(grammar.parse().unwrap()).filter(|code| !code.contains("rule `R"))
}

pub fn random_parsers(count: usize) -> String {
    let mut modules = String::new();
    let mut entries = String::new();
    let mut seeds = 0..(count as u64 + 10) * 200;
    for index in 0..count {
        let variant = VARIANTS[index % VARIANTS.len()];
        let kind = KINDS[index % KINDS.len()];
        let compile = |seed| {
            let grammar =
                Some(Grammar::new(seed, kind)).filter(|grammar| is_rich(grammar, kind))?;
            Some((seed, sound_parser(&typed(&grammar, variant, None))?))
        };
        let (seed, code) = seeds.find_map(compile).unwrap();
        let arguments = if variant == "outside" { "outside(tokens)" } else { "text" };
        let expected = match variant {
            "outside" => "None".into(),
            _ => format!("Some(|text| g{index}::R0Parser::new().expected_after(text))"),
        };
        let (parse, prefix) = match variant {
            "parallel" => ("piece_size(1 + text.len() % 13).parse_parallel", "text, 0"),
            "outside" => ("parse", "&mut outside(tokens).peekable()"),
            _ => ("parse", "text, 0"),
        };
        modules += &format!("#[allow(deprecated)] mod g{index} {{ {code} }}\n");
        entries += &format!(
            "Compiled {{ seed: {seed}, kind: Kind::{kind:?}, variant: {variant:?}, expected_after: {expected},
                parse: |text, tokens, probe| g{index}::R0Parser::new().{parse}({arguments}, probe),
                prefix: |text, tokens, probe| g{index}::R0Parser::new().parse_prefix({prefix}, probe) }},\n"
        );
    }
    format!("{modules}#[allow(unused_variables)] const COMPILED: &[Compiled] = &[{entries}];")
}
