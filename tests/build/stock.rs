//! The grammars of `grammars/` with actions that log, for `generated/stock.rs`.

use crate::expand;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;
use std::fs;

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
pub fn stock_parsers() -> String {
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
