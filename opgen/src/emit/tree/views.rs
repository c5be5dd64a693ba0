//! The typed views: a struct for each node with a method for each binding, and an enum for each rule
//! that can be several nodes.

use super::kinds::Kinds;
use crate::emit::layout::names::{Taken, type_name};
use crate::emit::text::commented;
use crate::emit::{joined, number};
use crate::grammar::{Count, Form, Grammar, Node, Symbol, Tree};
use crate::ids::{IdVec, NodeId, RuleId};
use crate::syntax::{File, name_of};
use crate::vecs::{IntoVec, PushAll, sorted_set, vec_of};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// What `mod ast` has beside the views.
const RESERVED: [&str; 5] = ["SyntaxKind", "SyntaxNode", "SyntaxToken", "SyntaxElement", "AstNode"];

pub(super) struct Views {
    /// A rule has none if it is inline, or is no node.
    pub of_rule: IdVec<RuleId, Option<Ident>>,
    of_node: IdVec<NodeId, Ident>,
}

/// The one node that a rule can be, if it has the rule's name. The two then have one view.
fn own_node(grammar: &Grammar, tree: &Tree, rule: RuleId) -> Option<NodeId> {
    let [only] = tree.kinds[rule][..] else { return None };
    (tree.nodes[only].name == grammar.rules[rule].name).then_some(only)
}

impl Views {
    pub fn new(grammar: &Grammar, tree: &Tree) -> Self {
        let mut taken = Taken::default();
        RESERVED.iter().for_each(|name| _ = taken.ident(name));
        let mut of_rule = IdVec::default();
        let mut own = tree.nodes.map(|_| None);
        for (id, kinds) in tree.kinds.entries() {
            let rule = &grammar.rules[id];
            let has_view = !rule.inline && rule.written.is_some() && !kinds.is_empty();
            let name = has_view.then(|| taken.ident(&type_name(&rule.name)));
            own_node(grammar, tree, id).into_iter().for_each(|node| own[node] = name.clone());
            of_rule.push(name);
        }
        let mut of_node = IdVec::default();
        for (id, node) in tree.nodes.entries() {
            let name = type_name(&node.name);
            let suffix = if taken.has(&name) { "Node" } else { "" };
            of_node.push(own[id].take().unwrap_or_else(|| taken.ident(&(name + suffix))));
        }
        Self { of_rule, of_node }
    }

    pub fn declarations(&self, kinds: &Kinds, file: &File) -> TokenStream {
        let writer = Writer { views: self, kinds, file };
        let rules = self.of_rule.entries().filter_map(|(id, name)| writer.rule(id, name.as_ref()?));
        joined(rules.chain(kinds.tree.nodes.ids().map(|id| writer.node(id))))
    }
}

struct Writer<'a> {
    views: &'a Views,
    kinds: &'a Kinds<'a>,
    file: &'a File,
}

impl Writer<'_> {
    fn docs_of(&self, rule: RuleId) -> &[syn::Attribute] {
        let written = self.kinds.layout.grammar.rules[rule].written;
        written.map_or(&[], |index| &self.file.rules[index].docs)
    }

    /// A view with these `docs`, or else with its `summary`. `cast` makes it of a `node`.
    fn view(
        &self,
        name: &Ident,
        docs: TokenStream,
        shape: TokenStream,
        nodes: &[NodeId],
        [cast, syntax]: [TokenStream; 2],
    ) -> TokenStream {
        let variants = nodes.iter().map(|&id| self.kinds.variant(id));
        let declaration = self.kinds.layout.item(quote! {
            #docs
            #[derive(::core::clone::Clone, ::core::fmt::Debug, ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::hash::Hash)]
            pub #shape
        });
        quote! {
            #declaration
            impl AstNode for #name {
                type Language = SyntaxKind;
                fn can_cast(kind: SyntaxKind) -> ::core::primitive::bool { ::core::matches!(kind, #(SyntaxKind::#variants)|*) }
                fn cast(node: SyntaxNode) -> __rt::Option<Self> { #cast }
                fn syntax(&self) -> &SyntaxNode { #syntax }
            }
        }
    }

    /// The method by which a view has its node without `AstNode` being imported.
    fn syntax(&self) -> TokenStream {
        self.kinds.layout.item(quote! {
            /// The untyped node.
            pub fn syntax(&self) -> &SyntaxNode { AstNode::syntax(self) }
        })
    }

    /// The view of a rule, unless that of its node is it.
    fn rule(&self, rule: RuleId, name: &Ident) -> Option<TokenStream> {
        let Kinds { layout, tree, .. } = self.kinds;
        let docs = match self.docs_of(rule) {
            [] => doc(&format!("The rule `` {} ``.", layout.grammar.rules[rule].name)),
            docs => quote!(#(#docs)*),
        };
        let nodes = &tree.kinds[rule];
        let views = vec_of(nodes.iter().map(|&id| &self.views.of_node[id]));
        if let [only] = views[..] {
            return (only != name).then(|| layout.item(quote!(#docs pub type #name = #only;)));
        }
        let variants = vec_of(nodes.iter().map(|&id| self.kinds.variant(id)));
        let summaries = views.iter().map(|view| doc(&format!("See [`{view}`].")));
        let shape = quote!(enum #name { #(#summaries #variants(#views),)* });
        let cast = quote! {
            match node.kind() {
                #(SyntaxKind::#variants => __rt::Some(Self::#variants(#views { node })),)*
                _ => __rt::None,
            }
        };
        let syntax = quote!(match self { #(Self::#variants(view) => &view.node,)* });
        let (view, syntax) = (self.view(name, docs, shape, nodes, [cast, syntax]), self.syntax());
        Some(quote!(#view impl #name { #syntax }))
    }

    fn node(&self, id: NodeId) -> TokenStream {
        let (name, node) = (&self.views.of_node[id], &self.kinds.tree.nodes[id]);
        let cast = quote!(<Self as AstNode>::can_cast(node.kind()).then_some(Self { node }));
        let shape = quote!(struct #name { node: SyntaxNode });
        let view =
            self.view(name, self.node_docs(name, node), shape, &[id], [cast, quote!(&self.node)]);
        let form = Form::Choice(node.forms.clone());
        let pattern = (!node.bindings.is_empty()).then(|| {
            let mut parts = Vec::new();
            self.compile(&form, &mut parts);
            let asides = number(self.kinds.asides);
            quote!(const __PATTERN: __rt::Pattern = __rt::Pattern { parts: &[#(#parts),*], asides: #asides };)
        });
        let methods =
            node.bindings.iter().enumerate().map(|(index, name)| self.method(&form, index, name));
        let syntax =
            node.bindings.iter().all(|name| name_of(name) != "syntax").then(|| self.syntax());
        quote!(#view impl #name { #pattern #syntax #(#methods)* })
    }

    /// Those of the rule that is its view and of its alternatives, and then how these are written.
    fn node_docs(&self, name: &Ident, node: &Node) -> TokenStream {
        let grammar = self.kinds.layout.grammar;
        let alternatives = vec_of(node.alternatives.iter().map(|&id| &grammar.alternatives[id]));
        let is_named = |&rule: &RuleId| self.views.of_rule[rule].as_ref() == Some(name);
        let mut paragraphs = vec_of(
            alternatives.iter().map(|one| one.rule).find(is_named).map(|rule| self.docs_of(rule)),
        );
        // The alternatives of an arm share its docs.
        paragraphs
            .push_all(alternatives.iter().filter(|one| one.arm.1 == 0).map(|one| &one.docs[..]));
        let paragraphs = paragraphs.into_iter().filter(|docs| !docs.is_empty());
        let paragraphs = joined(paragraphs.map(|docs| quote!(#(#docs)* #[doc = ""])));
        let written = alternatives.iter().map(|one| doc(&format!("- `` {:#} ``", one.syntax)));
        quote!(#paragraphs #(#written)*)
    }

    fn method(&self, form: &Form, binding: usize, name: &Ident) -> TokenStream {
        let mut symbols = Vec::new();
        let Count { least, most } = form.count(binding, &mut symbols);
        let (ty, convert) = self.item_type(&symbols);
        let binding = number(binding);
        let all = quote!(Self::__PATTERN.bound(&self.node, #binding).filter_map(#convert));
        let (ty, body) = match (least, most) {
            (1, 1) => (ty, quote!(__rt::required(#all.next()))),
            (_, 2) => (quote!(impl __rt::Iterator<Item = #ty> + use<>), all),
            _ => (quote!(__rt::Option<#ty>), quote!(#all.next())),
        };
        let docs = doc(&format!("What is bound to `{}`.", name_of(name)));
        let name = format_ident!("{name}");
        self.kinds.layout.item(quote!(#docs pub fn #name(&self) -> #ty { #body }))
    }

    /// The narrowest type that all of `symbols` have, and the function that makes an element one.
    fn item_type(&self, symbols: &[Symbol]) -> (TokenStream, TokenStream) {
        let rules = vec_of(symbols.iter().filter_map(|symbol| symbol.rule()));
        let kinds = &self.kinds.tree.kinds;
        let all = sorted_set(rules.iter().flat_map(|&rule| kinds[rule].iter().copied()));
        let widest = rules.iter().find(|&&rule| kinds[rule] == all);
        match widest.and_then(|&rule| self.views.of_rule[rule].as_ref()) {
            _ if rules.is_empty() => (quote!(SyntaxToken), quote!(SyntaxElement::into_token)),
            _ if rules.len() < symbols.len() => (quote!(SyntaxElement), quote!(__rt::Some)),
            Some(view) => (quote!(#view), quote!(__rt::view::<#view>)),
            None => (quote!(SyntaxNode), quote!(SyntaxElement::into_node)),
        }
    }

    /// Adds the instructions that match `form`.
    fn compile(&self, form: &Form, parts: &mut Vec<TokenStream>) {
        let reserve = |parts: &mut Vec<TokenStream>| {
            parts.push(TokenStream::new());
            parts.len() - 1
        };
        let aim = |parts: &mut Vec<TokenStream>, at: usize, part: TokenStream| {
            let target = number(parts.len());
            parts[at] = quote!(__rt::Part::#part(#target));
        };
        match form {
            Form::Child(symbol, bindings) => {
                let kinds = self.kinds.of(*symbol).into_iter().map(number);
                let bindings = bindings.iter().map(|&binding| number(binding));
                parts.push(quote!(__rt::Part::Child(&[#(#kinds),*], &[#(#bindings),*])));
            }
            Form::Row(forms) => forms.iter().for_each(|form| self.compile(form, parts)),
            Form::Choice(forms) => {
                let Some((last, others)) = forms.split_last() else { return };
                let exits = others.iter().map(|form| {
                    let choice = reserve(parts);
                    self.compile(form, parts);
                    let exit = reserve(parts);
                    aim(parts, choice, quote!(Or));
                    exit
                });
                let exits = exits.into_vec();
                self.compile(last, parts);
                exits.into_iter().for_each(|exit| aim(parts, exit, quote!(Go)));
            }
            Form::Items(forms) => {
                let start = number(parts.len());
                self.compile(&forms[0], parts);
                let choice = reserve(parts);
                self.compile(&forms[1], parts);
                parts.push(quote!(__rt::Part::Go(#start)));
                aim(parts, choice, quote!(Or));
            }
        }
    }
}

fn doc(text: &str) -> TokenStream {
    let text = format!(" {}", commented(text));
    quote!(#[doc = #text])
}
