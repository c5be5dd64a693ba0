//! Generates the parsers that `generated/` compares with `opgen parse`, and those of
//! `compatibility/`.
//!
//! `OPGEN_RANDOM_GRAMMARS` sets how many random grammars and lexers are compiled.

#[allow(dead_code)]
#[path = "src/lexers.rs"]
mod lexers;
#[allow(dead_code)]
#[path = "src/random.rs"]
mod random;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;
use random::{Grammar, TERMINALS};
use std::{env, fs, path::PathBuf};

/// The ways in which a random grammar is dressed, in turns.
const VARIANTS: [&str; 6] = ["spans", "plain", "functions", "parallel", "outside", "spans"];

fn main() {
    println!("cargo::rerun-if-changed=grammars");
    println!("cargo::rerun-if-env-changed=OPGEN_RANDOM_GRAMMARS");
    let count = env::var("OPGEN_RANDOM_GRAMMARS").map_or(36, |count| count.parse().unwrap());
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    fs::write(out.join("random.rs"), random_parsers(count)).unwrap();
    fs::write(out.join("lexers.rs"), random_lexers(count)).unwrap();
    fs::write(out.join("stock.rs"), stock_parsers()).unwrap();
    for name in ["text", "outside"] {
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

fn typed(grammar: &Grammar, variant: &str) -> String {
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
        format!("extern usize {{ NUM: Node<'a> = 0 => {number}, WORD = 1, {literals} }}")
    } else {
        format!("token NUM: Node<'a> = r\"[0-9]+\" => {number}; token WORD = r\"[A-Z]+\";")
    };
    let option = match variant {
        "functions" => "option precedence_functions;",
        "parallel" => "option parallel;",
        _ => "",
    };
    let head = "use crate::probe::*; context probe: &'a Probe; error Blown;";
    format!("{head} {option} {tokens} {rules} {}", Grammar::literals())
}

fn random_parsers(count: usize) -> String {
    let (mut modules, mut entries, mut seeds) = (String::new(), String::new(), 0..);
    for index in 0..count {
        let (variant, levels) = (VARIANTS[index % VARIANTS.len()], index / VARIANTS.len() % 2 == 1);
        let (seed, code) = seeds
            .find_map(|seed| {
                let grammar = Grammar::new(seed, levels);
                let alternatives = grammar.written.iter().flatten();
                let rich = grammar.written.len() > 1
                    && alternatives.clone().count() > 4
                    && alternatives.clone().any(|one| one.level.is_some()) == levels;
                let code = rich.then(|| expand(typed(&grammar, variant).parse().unwrap()))??;
                (!code.contains("rule `R")).then_some((seed, code))
            })
            .unwrap();
        let arguments = if variant == "outside" { "outside(tokens)" } else { "text" };
        let (parse, prefix) = match variant {
            "parallel" => ("piece_size(1 + text.len() % 13).parse_parallel", "text, 0"),
            "outside" => ("parse", "&mut outside(tokens).peekable()"),
            _ => ("parse", "text, 0"),
        };
        modules += &format!("#[allow(deprecated)] mod g{index} {{ {code} }}\n");
        entries += &format!(
            "Compiled {{ seed: {seed}, levels: {levels}, variant: {variant:?},
                parse: |text, tokens, probe| g{index}::R0Parser::new().{parse}({arguments}, probe),
                prefix: |text, tokens, probe| g{index}::R0Parser::new().parse_prefix({prefix}, probe) }},\n"
        );
    }
    format!("{modules}#[allow(unused_variables)] const COMPILED: &[Compiled] = &[{entries}];")
}

fn random_lexers(count: usize) -> String {
    let (mut modules, mut entries) = (String::new(), String::new());
    for seed in 0..count {
        let code = expand(lexers::grammar(&lexers::lexemes(seed as u64)).parse().unwrap()).unwrap();
        modules += &format!("#[allow(deprecated)] mod l{seed} {{ {code} }}\n");
        entries += &format!("|text, log| l{seed}::parse_text(text, log),");
    }
    format!("{modules}const LEXERS: &[Lexer] = &[{entries}];")
}

/// Gives every arm in the body of `rule` an action that logs the rule and its span.
fn logging(rule: &str, body: TokenStream) -> TokenStream {
    let action = quote!(=> log.push((#rule, span)),);
    let (mut out, mut open) = (TokenStream::new(), false);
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
    let (mut modules, mut entries) = (String::new(), String::new());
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
        let (name, start) = (path.file_stem().unwrap().display(), start.to_string().to_lowercase());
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
