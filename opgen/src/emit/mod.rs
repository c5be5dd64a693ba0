//! Table to Rust.
//!
//! The output has a public face (`api`), and inside an anonymous constant the user's actions and the
//! parser proper: its types, the shift-reduce loop, the lexer and the tables. It shares a scope with
//! the user's code, so its own items begin with `__`, and it names all else through `__rt`.

mod api;
mod frames;
mod layout;
mod machine;
mod outside;
mod scanner;
mod size;
mod tables;
mod text;
mod tree;
mod values;

use crate::diagnostic::{Diagnostic, Fallible};
use crate::grammar::{Grammar, PatternSource};
use crate::lexer::Lexer;
use crate::source::Sources;
use crate::syntax::File;
use crate::table::Tabulated;
use crate::table::functions::Functions;
use crate::vecs::vec_of;
use layout::Layout;
use machine::handlers::Handlers;
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use text::data::Data;

pub(crate) use size::admit;

/// All that a parser is made of.
#[derive(Clone, Copy)]
pub(crate) struct Parts<'a> {
    pub file: &'a File,
    pub tabulated: Tabulated<'a>,
    pub lexer: &'a Lexer,
    pub functions: Option<&'a Functions>,
    pub crates: &'a crate::manifest::Crates,
}

/// Where the parser goes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Medium {
    /// Into the user's module, by the macro.
    Tokens,
    /// Into a file of its own.
    Text,
}

/// A token with no pattern is enough for reports, but not for a parser.
pub(crate) fn missing_patterns(grammar: &Grammar) -> impl Iterator<Item = Diagnostic> {
    grammar.patterns.iter().filter(|_| grammar.outside.is_none()).filter_map(|pattern| {
        let PatternSource::Name(name) = &pattern.source else { return None };
        let message = format!("token `{name}` has no pattern, so no lexer can be generated");
        let help = format!("write `token {name} = r\"…\";`");
        Some(Diagnostic::error("no-pattern", pattern.loc, message).help(help))
    })
}

/// The parser, for the macro.
pub(crate) fn tokens(parts: Parts) -> Fallible<TokenStream> {
    parser(parts, Medium::Tokens).map(|(code, _)| code)
}

/// The parser as the text of a source file.
pub(crate) fn source_file(parts: Parts, sources: &Sources) -> Fallible<String> {
    let (code, data) = parser(parts, Medium::Text)?;
    text::format(code, &parts.tabulated.grammar.types, &data, &parts.crates.runtime, sources)
}

fn parser(parts: Parts, medium: Medium) -> Fallible<(TokenStream, [Data; 2])> {
    let Parts { file, tabulated: Tabulated { grammar, .. }, .. } = parts;
    let layout = &Layout::new(parts, medium);
    let handlers = Handlers::new(layout);
    let mut data = Data::default();
    let cells = tables::declare(layout, &handlers, parts.functions, &mut data);
    tables::stock(layout, parts.lexer, &mut data);
    let trees = grammar.tree.as_ref().map(|tree| tree::Trees::new(layout, tree));
    let mut tree_data = Data { number: 1, ..Data::default() };
    let tree_tables = trees.as_ref().map(|trees| trees.tables(&mut tree_data));
    let ast = trees.as_ref().map(|trees| trees.face(file));
    let tokens = match grammar.outside {
        Some(_) => outside::classifier(layout),
        None => scanner::lexer(layout, parts.lexer, &mut data)?,
    };

    let runtime = &layout.runtime;
    let parallel = grammar.parallel.map(|_| quote!(#runtime::__require!(parallel);));
    let imports = api::imports::Imports::new(file, parts.crates, medium);
    let [outer_imports, inner_imports] = [&imports.outer, &imports.inner];
    let faces = api::faces(layout, file);
    let actions = values::actions::functions(layout, &file.lints);
    let methods = api::methods(layout, trees.as_ref());
    let context_checks = layout.context_checks();
    let types = frames::types(layout);
    let lists = grammar.parallel.map(|_| frames::lists::frame_impl(layout));
    let helpers = values::helpers(layout);
    let machine = machine::run(layout, &handlers);
    let tables = data.tokens(medium);
    let code = quote! {
        #runtime::__require!(format 3);
        #parallel
        #outer_imports
        #faces
        #ast

        #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        #[allow(unused_lifetimes, single_use_lifetimes, unused_qualifications, unused_braces)]
        const _: () = {
            use #runtime::__format3 as __rt;
            #inner_imports
            #actions

            #[allow(unused_variables, unused_mut, unused_assignments, unused_labels, unused_imports)]
            #[allow(unreachable_code, unreachable_patterns, unused_parens)]
            #[allow(nonstandard_style, private_interfaces, private_bounds, irrefutable_let_patterns)]
            const _: () = {
                #context_checks
                #methods
                #types
                #lists
                #helpers
                #machine
                #cells
                #tokens
                #tables
                #tree_tables
            };
        };
    };
    Ok((code, [data, tree_data]))
}

/// One after the other.
fn joined(parts: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    TokenStream::from_iter(vec_of(parts))
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}
