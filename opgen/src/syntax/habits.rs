//! Hints for spellings that people bring from yacc, BNF and LALRPOP.

use crate::diagnostic::{Diagnostic, Loc};

pub(super) fn single_quotes(loc: Loc, text: &str) -> Diagnostic {
    let text: String = text.chars().take(40).collect();
    Diagnostic::error("habit", loc, "a literal stands in double quotes")
        .help(format!("write `{text:?}`"))
}

pub(super) fn rule_form(loc: Loc, found: &str) -> Diagnostic {
    Diagnostic::error("habit", loc, format!("a rule is not written with `{found}`"))
        .help("write `Name = { A \"+\" B, C }`, with `pub` before an entry point")
}

pub(super) fn directive(loc: Loc, name: &str) -> Diagnostic {
    let help = match name {
        "left" | "right" | "nonassoc" => {
            format!("write a level inside the rule, loosest first: `{name} {{ Expr \"+\" Expr }}`")
        }
        "prec" | "precedence" => "put the alternative in a level: `prefix { \"-\" Expr }`".into(),
        "token" => "write `token NAME = r\"[a-z]+\";`".into(),
        "start" => "write `pub` before the rule".into(),
        "type" | "union" => "write the type after the rule's name: `Expr: f64 = { … }`".into(),
        "empty" => "write `()`, or make the symbol optional with `?`".into(),
        _ => "leave it out: declarations and rules can come in any order".into(),
    };
    Diagnostic::error("habit", loc, format!("`%{name}` is yacc's spelling")).help(help)
}

pub(super) fn binding(loc: Loc) -> Diagnostic {
    Diagnostic::error("binding", loc, "unknown form of binding").help(
        "write `name:Symbol`, `mut name:Symbol` or `(a, b):Symbol`; a name needs no `<` and `>`",
    )
}

pub(super) fn brackets(loc: Loc, open: char) -> Diagnostic {
    Diagnostic::error("habit", loc, format!("`{open}` cannot stand in an alternative"))
        .help("write `(A B)?` for an option, `(A B)*` for a repetition, and `=>` before an action")
}

/// For LALRPOP's `@L` and `@R`.
pub(crate) fn position(loc: Loc) -> Diagnostic {
    Diagnostic::error("habit", loc, "`@L` and `@R` are LALRPOP's spelling").help(
        "an action sees the `span` of its alternative; for one symbol, write `(x, at):Spanned<X>`",
    )
}
