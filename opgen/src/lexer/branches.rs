//! Splits a pattern into its top-level branches, each of which stands on its own.
//!
//! `(?s)a|b.*?c` gives `(?s)a` and `(?s)b.*?c`. This is done on the pattern as it is written, for
//! the translation merges branches that begin alike.

use crate::vecs::{IntoVec, PushAll};
use regex_syntax::ast::{Ast, Concat, Group};

/// Each branch with the flags that hold in it, and its text without them.
pub(super) fn split(ast: &Ast) -> Vec<(Ast, String)> {
    match ast {
        Ast::Alternation(alternation) => {
            let mut all = Vec::new();
            // A flag holds to the end of its group, across the `|`.
            let mut flags = Vec::new();
            for choice in &alternation.asts {
                all.push_all(split(choice).into_iter().map(|branch| after(&flags, branch)));
                flags.push_all(items(choice).iter().filter(|item| is_flags(item)).cloned());
            }
            all
        }
        Ast::Group(group) => {
            let grouped = |(inner, text)| {
                let ast = Box::new(inner);
                (Ast::group(Group { span: group.span, kind: group.kind.clone(), ast }), text)
            };
            split(&group.ast).into_iter().map(grouped).into_vec()
        }
        _ => match items(ast) {
            [flags @ .., last] if !flags.is_empty() && flags.iter().all(is_flags) => {
                split(last).into_iter().map(|branch| after(flags, branch)).into_vec()
            }
            _ => vec![(ast.clone(), ast.to_string())],
        },
    }
}

fn items(ast: &Ast) -> &[Ast] {
    match ast {
        Ast::Concat(concat) => &concat.asts,
        other => std::slice::from_ref(other),
    }
}

fn is_flags(ast: &Ast) -> bool {
    matches!(ast, Ast::Flags(_))
}

fn after(flags: &[Ast], (branch, text): (Ast, String)) -> (Ast, String) {
    let span = *branch.span();
    let asts = flags.iter().cloned().chain([branch]).into_vec();
    (Concat { span, asts }.into_ast(), text)
}
