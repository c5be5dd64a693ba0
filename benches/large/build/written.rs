//! The grammar in the notation of each tool, with the same actions.

use crate::grammar::{Grammar, is_literal};

/// How a tool writes rules.
struct Notation {
    bind: fn(name: &str, symbol: &str) -> String,
    nothing: &'static str,
    rule_end: &'static str,
}

const OPGEN: Notation =
    Notation { bind: |name, symbol| format!("{name}:{symbol}"), nothing: "()", rule_end: "" };
const LALRPOP: Notation =
    Notation { bind: |name, symbol| format!("<{name}:{symbol}>"), nothing: "", rule_end: ";" };

/// One rule alone hands its value on. Any other alternative makes a node of its `number` and its parts.
fn alternative(grammar: &Grammar, notation: &Notation, number: usize, symbols: &[&str]) -> String {
    let mut written = match *symbols {
        [only] if !is_literal(only) && !grammar.is_token(only) => return only.into(),
        [] => vec![notation.nothing.into()],
        _ => Vec::new(),
    };
    let mut action = format!("Node::new({number})");
    for (index, &symbol) in symbols.iter().enumerate() {
        if is_literal(symbol) {
            written.push(symbol.into());
        } else {
            written.push((notation.bind)(&format!("part{index}"), symbol));
            let method = if grammar.is_token(symbol) { "word" } else { "child" };
            action += &format!(".{method}(part{index})");
        }
    }
    format!("{} => {action}", written.join(" "))
}

fn rules(grammar: &Grammar, notation: &Notation) -> String {
    let mut text = String::from("pub ");
    let mut numbers = 1..;
    for rule in &grammar.rules {
        text += &format!("{}: Node = {{\n", rule.name);
        for (symbols, number) in rule.alternatives.iter().zip(&mut numbers) {
            text += &format!("    {},\n", alternative(grammar, notation, number, symbols));
        }
        text += &format!("}}{}\n", notation.rule_end);
    }
    text
}

/// A line for each named token, and one for each literal with the name of its variant.
fn terminals(
    grammar: &Grammar,
    token: fn(name: &str, pattern: &str) -> String,
    literal: fn(literal: &str, variant: &str) -> String,
) -> String {
    let tokens = grammar.tokens.iter().map(|(name, pattern)| token(name, pattern));
    let literals = grammar.literals.iter().enumerate();
    let literals = literals.map(|(index, text)| literal(text, &format!("Literal{index}")));
    tokens.chain(literals).map(|line| format!("    {line},\n")).collect()
}

pub fn on_text(grammar: &Grammar) -> String {
    let skips = grammar.skips.iter().map(|pattern| format!("skip {pattern};\n"));
    let tokens =
        grammar.tokens.iter().map(|(name, pattern)| format!("token {name} = {pattern};\n"));
    let declarations = String::from_iter(skips.chain(tokens));
    format!("use crate::node::Node;\n{declarations}{}", rules(grammar, &OPGEN))
}

pub fn on_tokens(grammar: &Grammar) -> String {
    let terminals = terminals(
        grammar,
        |name, _| format!("{name}: &'input str = Token::{name}(text)"),
        |literal, variant| format!("{literal} = Token::{variant}"),
    );
    let rules = rules(grammar, &OPGEN);
    format!("use crate::{{Token, node::Node}};\nextern Token<'input> {{\n{terminals}}}\n{rules}")
}

pub fn for_lalrpop(grammar: &Grammar) -> String {
    let terminals = terminals(
        grammar,
        |name, _| format!("{name} => Token::{name}(<&'input str>)"),
        |literal, variant| format!("{literal} => Token::{variant}"),
    );
    format!(
        "use crate::{{Token, node::Node}};\ngrammar<'input>;\n\
        extern {{ type Location = usize; type Error = (); enum Token<'input> {{\n{terminals}}} }}\n{}",
        rules(grammar, &LALRPOP)
    )
}

pub fn for_logos(grammar: &Grammar) -> String {
    let skip = |pattern| format!("#[logos(skip({pattern}, allow_greedy = true))]\n");
    let skips = String::from_iter(grammar.skips.iter().map(skip));
    let variants = terminals(
        grammar,
        |name, pattern| format!("#[regex({pattern})] {name}(&'input str)"),
        |literal, variant| format!("#[token({literal})] {variant}"),
    );
    format!(
        "#[derive(logos::Logos, Clone, Copy, Debug)]\n\
        #[allow(clippy::upper_case_acronyms, clippy::duplicated_attributes)]\n\
        {skips}pub enum Token<'input> {{\n{variants}}}\n"
    )
}
