//! Names for terminals (`__T_LESS_EQUALS`), for rules (`ExprList`) and for types (`_VecF64`).

use crate::grammar::{Grammar, TerminalKind, Types};
use crate::ids::{IdSet, IdVec, RuleId, TerminalId, TypeId};
use crate::syntax;
use crate::vecs::{IntoVec, vec_of};
use heck::ToUpperCamelCase;
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::format_ident;
use std::collections::HashMap;

const SIGNS: &str = "!BANG \"QUOTE #HASH $DOLLAR %PERCENT &AND 'TICK (OPEN_PAREN )CLOSE_PAREN *STAR \
    +PLUS ,COMMA -MINUS .DOT /SLASH :COLON ;SEMICOLON <LESS =EQUALS >GREATER ?QUESTION @AT \
    [OPEN_BRACKET \\BACKSLASH ]CLOSE_BRACKET ^CARET `BACKTICK {OPEN_BRACE |BAR }CLOSE_BRACE ~TILDE \
    \nNEWLINE";

/// How often each name has been asked for.
#[derive(Default)]
pub(in crate::emit) struct Taken(HashMap<String, usize>);

impl Taken {
    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// A [`fresh`](Self::fresh) identifier that is as near to `name` as Rust allows.
    pub fn ident(&mut self, name: &str) -> Ident {
        let is_allowed = |name: &String| syn::parse_str::<Ident>(name).is_ok();
        let near =
            [name.into(), format!("{name}_"), format!("T_{name}")].into_iter().find(is_allowed);
        format_ident!("{}", self.fresh(near.unwrap_or_else(|| "T_".into())))
    }

    /// `name`, with a number after it if it is taken.
    fn fresh(&mut self, name: String) -> String {
        let count = self.0.entry(name.clone()).or_default();
        *count += 1;
        match *count {
            1 => name,
            count => self.fresh(format!("{name}_{count}")),
        }
    }
}

pub(super) fn terminal_names(grammar: &Grammar) -> IdVec<TerminalId, Ident> {
    let mut taken = Taken::default();
    grammar.terminals.map(|terminal| {
        let name = match &terminal.kind {
            TerminalKind::Token => words(&terminal.name),
            TerminalKind::Literal(literal) => words(&literal.text),
            TerminalKind::Recovery => "ERROR".into(),
            TerminalKind::EndMark => "END_MARK".into(),
            TerminalKind::End => "END_OF_INPUT".into(),
            TerminalKind::Gap => "INVALID".into(),
        };
        format_ident!("__T_{}", taken.fresh(name))
    })
}

/// `name` if it can be that of a type, and else its words in one.
pub(in crate::emit) fn type_name(name: &str) -> String {
    let is_plain = name.chars().all(|c| c.is_alphanumeric() || c == '_');
    if is_plain && !name.starts_with(char::is_lowercase) {
        name.into()
    } else {
        camel(name, "Node")
    }
}

pub(in crate::emit) fn words(text: &str) -> String {
    let mut name = String::new();
    for c in text.chars().take(24) {
        match SIGNS.split(' ').find_map(|sign| sign.strip_prefix(c)) {
            _ if c.is_ascii_alphanumeric() => name.push(c.to_ascii_uppercase()),
            Some(word) => name.extend(["_", word, "_"]),
            None => name.push('_'),
        }
    }
    vec_of(name.split('_').filter(|word| !word.is_empty())).join("_")
}

/// The words of `text` in one, which begins with a capital. It is `otherwise` if there are none.
fn camel(text: &str, otherwise: &str) -> String {
    let words = text.replace(|c: char| !c.is_ascii_alphanumeric(), " ");
    let name = words.trim_start_matches(|c: char| !c.is_ascii_alphabetic()).to_upper_camel_case();
    if name.is_empty() { otherwise.into() } else { name.chars().take(40).collect() }
}

/// No action has such a name, for theirs have no capitals.
pub(super) fn rule_names(grammar: &Grammar) -> IdVec<RuleId, String> {
    let mut taken = Taken::default();
    let mut names = IdVec::default();
    for (id, rule) in grammar.rules.entries() {
        let name = match grammar.list(id) {
            Some(_) => camel(&rule.name, "") + "List",
            None => camel(&rule.name, "Rule"),
        };
        names.push(taken.fresh(name));
    }
    names
}

/// The variant of `__Value` for each type that needs one.
pub(super) fn variants(grammar: &Grammar, used: &IdSet<RuleId>) -> IdVec<TypeId, Option<Ident>> {
    let rules = used.iter().map(|id| grammar.rules[id].ty);
    let tokens = grammar.terminals.iter().filter(|terminal| terminal.action.is_some());
    let mut taken = Taken::default();
    taken.fresh("Never".into());
    let mut variants = grammar.types.tokens.map(|_| None);
    for ty in rules.chain(tokens.map(|terminal| terminal.ty)).filter(|&ty| ty != Types::UNIT) {
        variants[ty].get_or_insert_with(|| {
            let name = camel(&type_words(grammar.types.tokens[ty].clone()), "Value");
            // With the underscore, rustc does not mind a variant that is never made.
            format_ident!("_{}", taken.fresh(name))
        });
    }
    variants
}

/// The names in a type, without its lifetimes and the modules in its paths.
fn type_words(ty: TokenStream) -> String {
    let tokens = vec_of(ty);
    let is_sign =
        |index: usize, sign| tokens.get(index).is_some_and(|token| syntax::is_sign(token, sign));
    let word = |(index, token): (usize, &TokenTree)| match token {
        TokenTree::Group(group) => Some(match group.delimiter() {
            Delimiter::Parenthesis if group.stream().is_empty() => "Unit".into(),
            Delimiter::Parenthesis => format!("Tuple {}", type_words(group.stream())),
            _ => type_words(group.stream()),
        }),
        TokenTree::Ident(_) if is_sign(index.wrapping_sub(1), '\'') || is_sign(index + 1, ':') => {
            None
        }
        TokenTree::Ident(name) => Some(syntax::name_of(name)),
        _ => None,
    };
    tokens.iter().enumerate().filter_map(word).into_vec().join(" ")
}
