//! `option tree;`: `SyntaxKind`, the views in `mod ast`, and the tables from which the runtime grows
//! a tree.

mod growth;
mod kinds;
mod views;

use super::joined;
use super::layout::Layout;
use super::text::data::Data;
use crate::grammar::Tree;
use crate::ids::RuleId;
use crate::syntax::File;
use kinds::Kinds;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use views::Views;

/// The names and numbers of a grammar's tree.
pub(super) struct Trees<'a> {
    layout: &'a Layout<'a>,
    kinds: Kinds<'a>,
    views: Views,
}

impl<'a> Trees<'a> {
    pub fn new(layout: &'a Layout<'a>, tree: &'a Tree) -> Self {
        Self { layout, kinds: Kinds::new(layout, tree), views: Views::new(layout.grammar, tree) }
    }

    /// The name of a rule's view.
    pub fn view(&self, rule: RuleId) -> Option<&Ident> {
        self.views.of_rule[rule].as_ref()
    }

    /// The public items.
    pub fn face(&self, file: &File) -> TokenStream {
        let runtime = &self.layout.runtime;
        let items = [self.kinds.declaration(), self.views.declarations(&self.kinds, file)];
        let items = joined(items);
        let export = self.layout.item(quote!(
            #[allow(unused_imports)]
            pub use ast::SyntaxKind;
        ));
        let module = self.layout.item(quote! {
            /// The kinds of the syntax tree, and a typed view of each node.
            #[allow(nonstandard_style, unused_qualifications, rustdoc::all)]
            #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
            pub mod ast {
                use #runtime::__format3 as __rt;
                #items
            }
        });
        quote!(#runtime::__require!(tree); #module #export)
    }

    /// The static `__TREE`, whose arrays it adds to `data`.
    pub fn tables(&self, data: &mut Data) -> TokenStream {
        growth::declare(&self.kinds, data)
    }
}
