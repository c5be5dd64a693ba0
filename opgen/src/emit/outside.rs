//! Tokens from outside: which terminal a value of the user's token type is.
//!
//! The token is only borrowed here, yet its pattern is written for a value. So the pattern is
//! matched twice: without its variables against the value, where constants work; and for a guard
//! without its constants against the reference, which makes the variables references.

use super::layout::Layout;
use crate::grammar::Soft;
use crate::ids::TerminalId;
use crate::vecs::sorted_set;
use crate::visit::{Node, Pass};
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Pat, parse_quote};

pub(super) fn classifier(layout: &Layout) -> TokenStream {
    let grammar = layout.grammar;
    let generics = layout.reading_generics();
    let ty = grammar.outside.map(|ty| layout.ty(ty));
    let invalid = layout.terminal(grammar.gap());
    let arms = grammar.terminals.ids().filter_map(|id| {
        let matcher = matcher(layout, id)?;
        let terminal = layout.terminal(id);
        Some(quote!(#matcher => #terminal,))
    });
    let fallbacks = grammar.terminals.iter().filter_map(|terminal| match terminal.soft? {
        Soft::As(fallback) => Some(fallback),
        _ => None,
    });
    let fallbacks = sorted_set(fallbacks).into_iter().filter_map(|id| {
        let matcher = matcher(layout, id)?;
        let terminal = layout.terminal(id);
        Some(quote!(#terminal => match *__token { #matcher => true, _ => false },))
    });
    quote! {
        /// The terminal of a token.
        #[inline]
        fn __classify<#generics>(__token: &#ty) -> usize {
            match *__token { #(#arms)* _ => #invalid }
        }
        /// Whether a soft token can count as the terminal that it falls back on.
        #[inline]
        fn __fits<#generics>(__token: &#ty, __terminal: usize) -> bool {
            match __terminal { #(#fallbacks)* _ => false }
        }
    }
}

/// The pattern and the guard of a terminal, for `match *__token`.
fn matcher(layout: &Layout, terminal: TerminalId) -> Option<TokenStream> {
    let (written, guard) = layout.grammar.terminals[terminal].outside.as_ref()?;
    let token_type: syn::Type = syn::parse2(layout.ty(layout.grammar.outside?).clone()).ok()?;
    let mut tests = written.clone();
    // `&"+"` and `&PLUS` are for the borrowed token.
    if let Pat::Reference(reference) = written
        && (!matches!(token_type, syn::Type::Reference(_))
            || matches!(*reference.pat, Pat::Lit(_) | Pat::Reference(_)))
    {
        tests = (*reference.pat).clone();
    }
    let mut variables = tests.clone();
    Rewrite(without_variable).visit(Node::Pat(&mut tests));
    let Some(guard) = guard else { return Some(quote!(#tests)) };
    let guard = layout.code(guard);
    Rewrite(without_constant).visit(Node::Pat(&mut variables));
    if matches!(written, Pat::Reference(_)) {
        variables = written.clone();
    }
    Some(quote!(#tests if match __token { #variables if #guard => true, _ => false }))
}

fn is_variable(pattern: &syn::PatIdent) -> bool {
    let is_marked =
        pattern.by_ref.is_some() || pattern.mutability.is_some() || pattern.subpat.is_some();
    is_marked || !crate::syntax::name_of(&pattern.ident).starts_with(char::is_uppercase)
}

fn without_variable(pattern: &mut Pat) {
    if let Pat::Ident(named) = pattern
        && is_variable(named)
    {
        *pattern = named.subpat.take().map_or_else(|| parse_quote!(_), |(_, inner)| *inner);
    }
}

fn without_constant(pattern: &mut Pat) {
    match pattern {
        Pat::Ident(named) if is_variable(named) => {
            named.by_ref = None;
            named.mutability = None;
        }
        Pat::Ident(_) | Pat::Lit(_) | Pat::Path(_) | Pat::Range(_) => *pattern = parse_quote!(_),
        _ => {}
    }
}

/// Calls its function on all patterns within a pattern, innermost first, and on that itself.
struct Rewrite(fn(&mut Pat));

impl Pass for Rewrite {
    fn visit(&mut self, node: Node) {
        match node {
            Node::Pat(pattern) => {
                Node::Pat(pattern).descend(self);
                self.0(pattern);
            }
            // `Word { text }` becomes `Word { text: text }`, whose second half can be changed.
            Node::FieldPat(field) => {
                field.colon_token = Some(Default::default());
                Node::FieldPat(field).descend(self);
            }
            other => other.descend(self),
        }
    }
}
