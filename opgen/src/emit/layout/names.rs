//! Names for the numbers of terminals: `__T_NUM`, `__T_LESS_EQUALS`, `__T_WHILE`.

use crate::grammar::{Grammar, TerminalKind};
use crate::ids::{IdVec, TerminalId};
use proc_macro2::Ident;
use quote::format_ident;
use std::collections::HashSet;

const SIGNS: &str = "!BANG \"QUOTE #HASH $DOLLAR %PERCENT &AND 'TICK (OPEN_PAREN )CLOSE_PAREN *STAR \
    +PLUS ,COMMA -MINUS .DOT /SLASH :COLON ;SEMICOLON <LESS =EQUALS >GREATER ?QUESTION @AT \
    [OPEN_BRACKET \\BACKSLASH ]CLOSE_BRACKET ^CARET `BACKTICK {OPEN_BRACE |BAR }CLOSE_BRACE ~TILDE \
    \nNEWLINE";

pub(super) fn terminal_names(grammar: &Grammar) -> IdVec<TerminalId, Ident> {
    let mut taken = HashSet::new();
    grammar.terminals.map(|terminal| {
        let mut name = match &terminal.kind {
            TerminalKind::Token => words(&terminal.name),
            TerminalKind::Literal(literal) => words(&literal.text),
            TerminalKind::Recovery => "ERROR".into(),
            TerminalKind::End => "END_OF_INPUT".into(),
            TerminalKind::Gap => "INVALID".into(),
        };
        while !taken.insert(name.clone()) {
            name += &format!("_{}", taken.len());
        }
        format_ident!("__T_{name}")
    })
}

fn words(text: &str) -> String {
    let mut name = String::new();
    for c in text.chars().take(24) {
        match SIGNS.split(' ').find_map(|sign| sign.strip_prefix(c)) {
            _ if c.is_ascii_alphanumeric() => name.push(c.to_ascii_uppercase()),
            Some(word) => name.extend(["_", word, "_"]),
            None => name.push('_'),
        }
    }
    Vec::from_iter(name.split('_').filter(|word| !word.is_empty())).join("_")
}
