//! Generates the parsers that `generated/` compares with `opgen parse`, and those of
//! `compatibility/`.
//!
//! `OPGEN_RANDOM_GRAMMARS` sets how many random grammars and lexers are compiled.

#[allow(dead_code)]
#[path = "src/earley.rs"]
mod earley;
#[path = "src/lalr.rs"]
mod lalr;
#[allow(dead_code)]
#[path = "src/lexers.rs"]
mod lexers;
#[allow(dead_code)]
#[path = "src/random.rs"]
mod random;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;
use random::{Grammar, Kind, TERMINALS};
use std::{env, fs, path::PathBuf};

/// The ways in which a random grammar is dressed, in turns.
const VARIANTS: [&str; 5] = ["spans", "plain", "functions", "parallel", "outside"];
const KINDS: [Kind; 3] = [Kind::Free, Kind::Levels, Kind::Lalr];
const LARGE: &str = "../benches/src/large.opg";

fn main() {
    println!("cargo::rerun-if-changed=grammars");
    println!("cargo::rerun-if-env-changed=OPGEN_RANDOM_GRAMMARS");
    let count = env::var("OPGEN_RANDOM_GRAMMARS").map_or(30, |count| count.parse().unwrap());
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    fs::write(out.join("random.rs"), random_parsers(count)).unwrap();
    fs::write(out.join("recovering.rs"), recovering_parsers(count / 5)).unwrap();
    fs::write(out.join("lexers.rs"), random_lexers(count)).unwrap();
    fs::write(out.join("scouted_lexers.rs"), scouted_lexers(count / 3)).unwrap();
    println!("cargo::rerun-if-changed={LARGE}");
    let large = expand(fs::read_to_string(LARGE).unwrap().parse().unwrap());
    fs::write(out.join("large.rs"), large.unwrap()).unwrap();
    fs::write(out.join("stock.rs"), stock_parsers()).unwrap();
    for name in ["text", "outside", "contextual", "scouted"] {
        let path = format!("compatibility/{name}.opg");
        println!("cargo::rerun-if-changed={path}");
        let parser = opgen::__private::expand(fs::read_to_string(path).unwrap().parse().unwrap());
        fs::write(out.join(format!("{name}.rs")), parser.to_string()).unwrap();
    }
}

fn expand(grammar: TokenStream) -> Option<String> {
    Some(opgen::__private::expand(grammar).to_string())
        .filter(|code| !code.contains("compile_error"))
}

/// The grammar with actions that make nodes. `end` names one more terminal, for `;`.
fn typed(grammar: &Grammar, variant: &str, end: Option<&str>) -> String {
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
fn is_rich(grammar: &Grammar, kind: Kind) -> bool {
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
fn sound_parser(grammar: &str) -> Option<String> {
    expand(grammar.parse().unwrap()).filter(|code| !code.contains("rule `R"))
}

fn random_parsers(count: usize) -> String {
    let mut modules = String::new();
    let mut entries = String::new();
    let mut seeds = 0..count as u64 * 200;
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

/// Lists of a random grammar's sentences, each for text and for outside tokens.
fn recovering_parsers(count: usize) -> String {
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

fn random_lexers(count: usize) -> String {
    let mut modules = String::new();
    let mut entries = String::new();
    for seed in 0..count {
        let code = expand(lexers::grammar(&lexers::lexemes(seed as u64)).parse().unwrap()).unwrap();
        modules += &format!("#[allow(deprecated)] mod l{seed} {{ {code} }}\n");
        entries += &format!("|text, log| l{seed}::parse_text(text, log),");
    }
    format!("{modules}const LEXERS: &[Lexer] = &[{entries}];")
}

fn scouted_lexers(count: usize) -> String {
    let mut modules = String::new();
    let mut entries = String::new();
    for seed in 0..count {
        let grammar = lexers::scouted_grammar(&lexers::usual_lexemes(seed as u64));
        let code = expand(grammar.parse().unwrap()).expect(&grammar);
        assert!(code.contains("Scout"), "{grammar}");
        modules += &format!("#[allow(deprecated)] mod s{seed} {{ {code} }}\n");
        entries += &format!("|text, log| s{seed}::parse_text(text, log),");
    }
    format!("{modules}const SCOUTED: &[Lexer] = &[{entries}];")
}

/// Gives every arm in the body of `rule` an action that logs the rule and its span.
fn logging(rule: &str, body: TokenStream) -> TokenStream {
    let action = quote!(=> log.push((#rule, span)),);
    let mut out = TokenStream::new();
    let mut open = false;
    for token in body {
        match token {
            TokenTree::Punct(comma) if comma.as_char() == ',' => {
                out.extend(action.clone());
                open = false;
            }
            TokenTree::Group(level) if level.delimiter() == Delimiter::Brace => {
                out.extend(
                    [Group::new(Delimiter::Brace, logging(rule, level.stream()))]
                        .map(TokenTree::from),
                );
                open = false;
            }
            other => {
                out.extend([other]);
                open = true;
            }
        }
    }
    out.extend(open.then_some(action));
    out
}

/// Each grammar of `grammars/` by its table, and by precedence functions if it has them.
fn stock_parsers() -> String {
    let mut modules = String::new();
    let mut entries = String::new();
    let mut paths: Vec<_> =
        fs::read_dir("grammars").unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    for path in paths.iter().filter(|path| path.extension().is_some_and(|end| end == "opg")) {
        let tokens: TokenStream = fs::read_to_string(path).unwrap().parse().unwrap();
        let mut tokens: Vec<TokenTree> = tokens.into_iter().collect();
        for index in 2..tokens.len() {
            if let TokenTree::Group(body) = &tokens[index] {
                let body = logging(&tokens[index - 2].to_string(), body.stream());
                tokens[index] = Group::new(Delimiter::Brace, body).into();
            }
        }
        let start = tokens.iter().skip_while(|token| token.to_string() != "pub").nth(1).unwrap();
        let start = start.to_string().to_lowercase();
        let name = path.file_stem().unwrap().display();
        for (suffix, option) in
            [("", quote!()), ("_compared", quote!(option precedence_functions;))]
        {
            let Some(code) =
                expand(quote!(#option context log: &mut crate::stock::Log; #(#tokens)*))
            else {
                continue;
            };
            modules += &format!("mod {name}{suffix} {{ {code} }}\n");
            entries += &format!(
                "(\"{name}.opg\", |text, log| {name}{suffix}::parse_{start}(text, log)),\n"
            );
        }
    }
    format!("{modules}const PARSERS: &[(&str, Parser)] = &[{entries}];")
}
