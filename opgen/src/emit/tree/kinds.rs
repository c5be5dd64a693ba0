//! `SyntaxKind`: a name and a raw number for each kind of node and token.

use crate::emit::layout::Layout;
use crate::emit::layout::names::{Taken, type_name, words};
use crate::emit::text::commented;
use crate::emit::{joined, number};
use crate::grammar::{Symbol, TerminalKind, Tree};
use crate::ids::{Id, IdVec, NodeId};
use crate::vecs::{IntoVec, PushAll, vec_of};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// The kinds that every tree has, in the order of the runtime's numbers.
const COMMON: [[&str; 2]; 3] = [
    ["ERROR", "A node of tokens that a repair has left out."],
    ["WHITESPACE", "White space that is skipped."],
    ["SKIP", "Other skipped text that has no name."],
];
/// The raw kind of `SKIP`.
const SKIP: usize = 2;

struct Kind {
    variant: Ident,
    /// As the grammar spells it.
    name: String,
    doc: String,
}

pub(super) struct Kinds<'a> {
    pub layout: &'a Layout<'a>,
    pub tree: &'a Tree,
    /// By raw kind.
    all: Vec<Kind>,
    /// The raw kinds below this are those of `ERROR` and of skips.
    pub asides: usize,
    /// The raw kind of each terminal, and then of each skip with a name or an action.
    pub of_tokens: Vec<usize>,
    pub of_nodes: IdVec<NodeId, usize>,
}

impl<'a> Kinds<'a> {
    pub fn new(layout: &'a Layout<'a>, tree: &'a Tree) -> Self {
        let grammar = layout.grammar;
        // The names that the user has chosen come first, so that they stay as they are.
        let mut taken = Taken::default();
        let nodes = tree.nodes.map(|node| taken.ident(&type_name(&node.name)));
        let tokens = grammar.terminals.map(|terminal| {
            (terminal.kind == TerminalKind::Token).then(|| taken.ident(&terminal.name))
        });
        let skips = grammar.noted_skips().map(|(_, skip)| skip.name.as_ref());
        let skips = vec_of(skips.map(|name| name.map(|name| (taken.ident(name), name))));

        let mut all = Vec::new();
        let mut add = |variant, name: &str, doc: String| {
            all.push(Kind { variant, name: name.into(), doc: commented(&doc) });
            all.len() - 1
        };
        for [name, doc] in COMMON {
            add(taken.ident(name), name, doc.into());
        }
        let mut skip =
            |(variant, name): (Ident, &String)| add(variant, name, format!("The skip `{name}`."));
        let of_skips = skips.into_iter().map(|named| named.map_or(SKIP, &mut skip)).into_vec();
        let asides = of_skips.iter().fold(SKIP, |most, &raw| most.max(raw)) + 1;
        let mut of_tokens = vec_of(grammar.terminals.entries().map(|(id, terminal)| {
            let (variant, name) = match (&terminal.kind, &tokens[id]) {
                (_, Some(variant)) => (variant.clone(), terminal.name.as_str()),
                (TerminalKind::Literal(literal), _) => {
                    (taken.ident(&words(&literal.text)), &*terminal.name)
                }
                (TerminalKind::EndMark, _) => (taken.ident("END_OF_INPUT"), "$"),
                (TerminalKind::Gap, _) => {
                    return add(taken.ident("INVALID"), "@error", "Text that is no token.".into());
                }
                // No tree has such a token.
                _ => return SKIP,
            };
            add(variant, name, format!("The token `` {name} ``."))
        }));
        of_tokens.push_all(of_skips);
        let mut of_nodes = IdVec::default();
        for (id, node) in tree.nodes.entries() {
            of_nodes.push(add(
                nodes[id].clone(),
                &node.name,
                format!("The node `` {} ``.", node.name),
            ));
        }
        Self { layout, tree, all, asides, of_tokens, of_nodes }
    }

    pub fn variant(&self, node: NodeId) -> &Ident {
        &self.all[self.of_nodes[node]].variant
    }

    /// The raw kinds that `symbol` can have, ascending.
    pub fn of(&self, symbol: Symbol) -> Vec<usize> {
        match symbol {
            Symbol::Terminal(terminal) => vec![self.of_tokens[terminal.index()]],
            Symbol::Rule(rule) => {
                self.tree.kinds[rule].iter().map(|&id| self.of_nodes[id]).into_vec()
            }
        }
    }

    pub fn declaration(&self) -> TokenStream {
        let (layout, runtime) = (self.layout, &self.layout.runtime);
        let variants = vec_of(self.all.iter().map(|kind| &kind.variant));
        let docs = self.all.iter().map(|kind| format!(" {}", kind.doc));
        let names = self.all.iter().map(|kind| &kind.name);
        let (count, asides, error) = (number(self.all.len()), number(self.asides), variants[0]);
        let kind = layout.item(quote! {
            /// The kind of a node or a token. It is also the tree's `rowan::Language`.
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::hash::Hash)]
            #[derive(::core::cmp::PartialEq, ::core::cmp::Eq, ::core::cmp::PartialOrd, ::core::cmp::Ord)]
            #[repr(u16)]
            pub enum SyntaxKind { #(#[doc = #docs] #variants,)* }
        });
        let name = layout.item(quote! {
            /// Its name in the grammar. That of a token is as in `ParseError::expected`.
            pub const fn name(self) -> &'static ::core::primitive::str {
                const NAMES: &[&::core::primitive::str] = &[#(#names),*];
                NAMES[self as ::core::primitive::usize]
            }
        });
        let is_skip = layout.item(quote! {
            /// Whether it is that of skipped text, such as white space or a comment.
            pub const fn is_skip(self) -> ::core::primitive::bool {
                self as u16 != 0 && (self as u16) < #asides
            }
        });
        let aliases = joined(["Node", "Token", "Element"].into_iter().map(|name| {
            let doc = format!(" rowan's untyped {}, over [`SyntaxKind`].", name.to_lowercase());
            let name = quote::format_ident!("Syntax{name}");
            layout.item(quote!(#[doc = #doc] pub type #name = #runtime::rowan::#name<SyntaxKind>;))
        }));
        let ast_node = layout.item(quote!(pub use #runtime::rowan::ast::AstNode;));
        quote! {
            #ast_node
            #aliases
            #kind
            impl SyntaxKind { #name #is_skip }
            impl #runtime::rowan::Language for SyntaxKind {
                type Kind = Self;
                fn kind_from_raw(raw: #runtime::rowan::SyntaxKind) -> Self {
                    static ALL: [SyntaxKind; #count] = [#(SyntaxKind::#variants),*];
                    ALL.get(::core::primitive::usize::from(raw.0)).map_or(Self::#error, |kind| *kind)
                }
                fn kind_to_raw(kind: Self) -> #runtime::rowan::SyntaxKind {
                    #runtime::rowan::SyntaxKind(kind as u16)
                }
            }
        }
    }
}
