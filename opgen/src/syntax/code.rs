//! Rust code in a grammar, as tokens that mean the same wherever they are put.
//!
//! `macro_rules!` hands `$e` on in invisible brackets, which rustc ignores in the output of a
//! procedural macro. So `$e * 10` with `1 + 2` needs real parentheses.

use crate::vecs::IntoVec;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::ToTokens;
use syn::Expr;

pub(super) fn code(expression: &Expr) -> TokenStream {
    parenthesized(expression.to_token_stream())
}

fn parenthesized(tokens: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().into_vec();
    let is = |index: Option<usize>, signs: &[char]| match index.and_then(|index| tokens.get(index))
    {
        Some(TokenTree::Punct(punct)) => Some(signs.contains(&punct.as_char())),
        other => other.map(|_| false),
    };
    let rewritten = tokens.iter().enumerate().map(|(index, token)| {
        let TokenTree::Group(group) = token else { return token.clone() };
        let before = index.checked_sub(1);
        let after = Some(index + 1);
        if is(before, &['#']) == Some(true) {
            return token.clone();
        }
        let inner = parenthesized(group.stream());
        // On its own it needs none, and `concat!(-1)` must have none.
        let alone = [before, after].iter().all(|&side| is(side, &[',', ';']) != Some(false));
        if group.delimiter() == Delimiter::None && !alone && can_come_apart(&inner) {
            return Group::new(Delimiter::Parenthesis, inner).into();
        }
        let mut copy = Group::new(group.delimiter(), inner);
        copy.set_span(group.span());
        copy.into()
    });
    rewritten.collect()
}

/// Whether `tokens` are an expression that its neighbours could take a part of. If they are a type
/// or a pattern as well, parentheses do no harm.
fn can_come_apart(tokens: &TokenStream) -> bool {
    let Ok(expression) = syn::parse2::<Expr>(tokens.clone()) else { return false };
    match expression {
        Expr::Lit(_) => tokens.to_string().starts_with('-'),
        Expr::Assign(_) | Expr::Binary(_) | Expr::Break(_) | Expr::Cast(_) | Expr::Closure(_) => {
            true
        }
        Expr::Field(_) | Expr::If(_) | Expr::Match(_) | Expr::Range(_) | Expr::RawAddr(_) => true,
        Expr::Reference(_) | Expr::Return(_) | Expr::Struct(_) | Expr::Unary(_) => true,
        Expr::Loop(_) | Expr::Unsafe(_) => true,
        _ => false,
    }
}
