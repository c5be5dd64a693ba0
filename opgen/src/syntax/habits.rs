//! Hints for spellings that people bring from yacc, BNF, PEGs and LALRPOP.

use super::{Sequence, Symbol, SymbolKind};
use crate::diagnostic::{Diagnostic, Loc};
use crate::vecs::IntoVec;
use proc_macro2::{Delimiter, Group};

/// A count up to this is written out in a hint.
const MOST_COPIES: usize = 6;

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

/// For what stands in braces or square brackets, after the symbol `before` if there is one.
/// `choices` are its content, if that reads as symbols.
pub(super) fn brackets(
    group: &Group,
    choices: Option<Vec<Sequence>>,
    before: Option<&Symbol>,
) -> Diagnostic {
    let is_brace = group.delimiter() == Delimiter::Brace;
    let error = |message: &str| Diagnostic::error("habit", group.span(), message);
    if let Some((least, most)) = counts(group).filter(|_| is_brace) {
        let item = before.map_or("X".into(), Symbol::to_string);
        return error("a repetition has no count").help(counted(&item, least, most));
    }
    let Some(choices) = choices else {
        return match is_brace {
            true => error("`{` cannot stand in an alternative")
                .help("write `=>` before an action, and `(A B)*` for a repetition"),
            false => error("`[` cannot stand in an alternative").help(
                "write `(A B)?` for an option, and a token for a class: `token T = r\"[a-z]\";`",
            ),
        };
    };
    let only = if let [only] = &choices[..] { &only.symbols[..] } else { &[] };
    let content = match only {
        [one] if one.children().is_empty() => one.to_string(),
        _ => Symbol::new(SymbolKind::Group(choices.clone()), group.span().into()).to_string(),
    };
    if content.chars().all(|c| "(|) ".contains(c)) {
        return error("there is no symbol in these brackets")
            .help("leave them out; an empty alternative is `()`, and an action follows `=>`");
    }
    if !is_brace {
        return error("an option is not written in `[` and `]`")
            .help(format!("write `{content}?`"));
    }
    let help = match (before, only) {
        (Some(first), [separator, item]) if first.to_string() == item.to_string() => {
            format!("write `{item} ++ {separator}` for the whole list, or `{item} {content}*`")
        }
        _ => format!("write `{content}*`; or, if this is an action, `=>` before it"),
    };
    error("a repetition is not written in `{` and `}`").help(help)
}

/// The least and the most of `{2}`, `{2,}`, `{,4}` or `{2,4}`.
pub(super) fn counts(group: &Group) -> Option<(usize, Option<usize>)> {
    let text = String::from_iter(group.stream().to_string().split_whitespace());
    match text.split_once(',') {
        None => text.parse().ok().map(|count| (count, Some(count))),
        Some(("", most)) => Some((0, Some(most.parse().ok()?))),
        Some((least, "")) => Some((least.parse().ok()?, None)),
        Some((least, most)) => Some((least.parse().ok()?, Some(most.parse().ok()?))),
    }
}

fn counted(item: &str, least: usize, most: Option<usize>) -> String {
    let copies = |count: usize| vec![item.to_string(); count];
    let list = format!("{item}{}", if least == 0 { '*' } else { '+' });
    let symbols = match most {
        Some(0) => {
            return format!("leave `{item}` out, with its count; an empty alternative is `()`");
        }
        None if least <= MOST_COPIES => [copies(least.saturating_sub(1)), vec![list]].concat(),
        Some(most) if (least.max(1)..=MOST_COPIES).contains(&most) => {
            // `X? X?` would be ambiguous.
            let optional = (least..most).fold(None, |rest, _| match rest {
                None => Some(format!("{item}?")),
                Some(rest) => Some(format!("({item} {rest})?")),
            });
            copies(least).into_iter().chain(optional).into_vec()
        }
        _ => return format!("write `{list}`, and check its length in the action"),
    };
    format!("write `{}`", symbols.join(" "))
}

/// For `!X` and `&X`.
pub(super) fn predicate(loc: Loc, sign: char, symbol: &Symbol) -> Diagnostic {
    let message = format!("`{sign}{symbol}` is a PEG's predicate, and opgen has none");
    let error = Diagnostic::error("habit", loc, message).help(
        "leave it out, for the parser looks at the next token by itself; if that gives a conflict, its report says what to write",
    );
    match sign {
        '!' => error
            .note("to keep a token from ending before a character, write `unless r\"…\"` after its pattern")
            .note("LALRPOP's `!`, a place to recover, is `@error`"),
        _ => error,
    }
}

/// For a `!` on its own.
pub(super) fn recovery(loc: Loc) -> Diagnostic {
    Diagnostic::error("habit", loc, "`!` is LALRPOP's spelling")
        .help("write `@error` for a place to recover")
}

pub(super) fn guard(loc: Loc) -> Diagnostic {
    Diagnostic::error("habit", loc, "an alternative has no `if`")
        .help("write a rule for each case, and let them share the rest through a rule with parameters: `Any = { Common<Any>, Extra }` and `Few = { Common<Few> }`")
        .note("`#[cfg(…)]` takes an alternative out of a build, and an action can refuse a value with `?`")
}

/// For a rule that is declared in two files, as if the second could replace or extend the first.
pub(super) fn overriding(name: &str, included: Loc, again: Loc) -> Diagnostic {
    Diagnostic::error("duplicate", again, format!("`{name}` is declared twice"))
        .label(included, "an included file declares it here")
        .note("a rule from an `include` cannot be replaced or extended")
        .help(format!("rename one of them; or take `{name}` out of the included file, whose rules can use one that the including grammar declares"))
}

/// For LALRPOP's `@L` and `@R`.
pub(crate) fn position(loc: Loc) -> Diagnostic {
    Diagnostic::error("habit", loc, "`@L` and `@R` are LALRPOP's spelling").help(
        "an action sees the `span` of its alternative; for one symbol, write `(x, at):Spanned<X>`",
    )
}
