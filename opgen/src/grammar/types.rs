//! The Rust types of values. Two types are the same if they are spelled the same.

use crate::ids::{IdVec, TypeId};
use crate::visit::{Node, Pass};
use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use std::collections::HashMap;
use syn::parse::discouraged::Speculative;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{GenericArgument, Lifetime, NamedArg, Path, PathArguments, QSelf, ReturnType, Token};
use syn::{Type, parse_quote};

pub(crate) struct Types {
    pub tokens: IdVec<TypeId, TokenStream>,
    /// Every lifetime that the types name; `'input` is the first.
    pub lifetimes: Vec<Lifetime>,
    by_spelling: HashMap<String, TypeId>,
}

impl Default for Types {
    fn default() -> Self {
        let mut types =
            Self { tokens: IdVec::default(), lifetimes: Vec::new(), by_spelling: HashMap::new() };
        types.intern(quote!(()));
        types.written(&parse_quote!(&str));
        types.intern(quote!(__rt::Gathered));
        types
    }
}

impl Types {
    pub const UNIT: TypeId = TypeId(0);
    /// `&'input str`
    pub const TEXT: TypeId = TypeId(1);
    /// That of a suffix. It holds values of all other types, so only the parser can spell it out.
    pub const GATHERED: TypeId = TypeId(2);

    pub(super) fn intern(&mut self, tokens: TokenStream) -> TypeId {
        let spelling = tokens.to_string().replace(char::is_whitespace, "");
        *self.by_spelling.entry(spelling).or_insert_with(|| self.tokens.push(tokens))
    }

    /// The type of a rule or token. `&` with no lifetime, and `'_`, borrow from the input.
    pub(super) fn written(&mut self, ty: &Type) -> TypeId {
        let mut ty = ty.clone();
        BorrowInput.visit(Node::Type(&mut ty));
        self.lifetimes().visit(Node::Type(&mut ty));
        self.intern(ty.into_token_stream())
    }

    /// `ty` with the type of an argument for each name of a parameter.
    pub(super) fn substituted(&self, ty: &Type, arguments: &[(&str, TypeId)]) -> Type {
        let mut ty = ty.clone();
        Substitution { types: self, arguments }.visit(Node::Type(&mut ty));
        ty
    }

    /// A pass that adds the lifetimes that it meets, but for those that a `for<…>` binds.
    pub(super) fn lifetimes(&mut self) -> impl Pass {
        FreeLifetimes { found: &mut self.lifetimes, bound: Vec::new() }
    }
}

/// Writes `'input` wherever a lifetime is left out.
struct BorrowInput;

fn input_lifetime() -> Lifetime {
    Lifetime::new("'input", Span::call_site())
}

impl BorrowInput {
    /// The parameters of `fn(&T) -> &U` have lifetimes of their own. If they borrow, the result
    /// borrows from them.
    fn signature(&mut self, inputs: &mut Punctuated<NamedArg, Token![,]>, output: &mut ReturnType) {
        let mut borrows = Borrows(false);
        inputs.iter_mut().for_each(|input| borrows.visit(Node::NamedArg(input)));
        if !borrows.0 {
            self.visit(Node::ReturnType(output));
        }
    }
}

impl Pass for BorrowInput {
    fn visit(&mut self, node: Node) {
        match node {
            Node::TypeReference(reference) => {
                reference.lifetime.get_or_insert_with(input_lifetime);
                Node::TypeReference(reference).descend(self);
            }
            Node::Lifetime(lifetime) if lifetime.ident == "_" => *lifetime = input_lifetime(),
            // `Cow` is the one type of the standard library whose lifetime people leave out.
            Node::PathSegment(segment) if segment.ident == "Cow" => {
                if let PathArguments::AngleBracketed(list) = &mut segment.arguments
                    && !matches!(list.args.first(), Some(GenericArgument::Lifetime(_)))
                {
                    list.args.insert(0, GenericArgument::Lifetime(input_lifetime()));
                }
                Node::PathSegment(segment).descend(self);
            }
            Node::TypeFnPtr(syn::TypeFnPtr { inputs, output, .. }) => {
                self.signature(inputs, output)
            }
            Node::ParenthesizedGenericArguments(function) => {
                self.signature(&mut function.inputs, &mut function.output);
            }
            Node::Macro(call) => call.tokens = visit_in_macro(self, call.tokens.clone()),
            other => other.descend(self),
        }
    }
}

/// Whether a reference or a lifetime has been met.
struct Borrows(bool);

impl Pass for Borrows {
    fn visit(&mut self, node: Node) {
        match node {
            Node::TypeReference(_) | Node::Lifetime(_) => self.0 = true,
            Node::Macro(call) => _ = visit_in_macro(self, call.tokens.clone()),
            other => other.descend(self),
        }
    }
}

struct FreeLifetimes<'a> {
    found: &'a mut Vec<Lifetime>,
    bound: Vec<Lifetime>,
}

impl Pass for FreeLifetimes<'_> {
    fn visit(&mut self, node: Node) {
        match node {
            Node::BoundLifetimes(binder) => {
                for parameter in &binder.lifetimes {
                    if let syn::GenericParam::Lifetime(parameter) = parameter {
                        self.bound.push(parameter.lifetime.clone());
                    }
                }
            }
            Node::Lifetime(lifetime) => {
                let is_named = lifetime.ident != "static" && lifetime.ident != "_";
                if is_named && !self.bound.contains(lifetime) && !self.found.contains(lifetime) {
                    self.found.push(lifetime.clone());
                }
            }
            Node::Type(_) => {
                let outer = self.bound.len();
                node.descend(self);
                self.bound.truncate(outer);
            }
            Node::Macro(call) => _ = visit_in_macro(self, call.tokens.clone()),
            other => other.descend(self),
        }
    }
}

struct Substitution<'a> {
    types: &'a Types,
    arguments: &'a [(&'a str, TypeId)],
}

impl Substitution<'_> {
    /// The type of the parameter that a path begins with.
    fn argument(&self, qself: &Option<QSelf>, path: &Path) -> Option<Type> {
        let first = path.segments.first().filter(|_| qself.is_none())?;
        let is_it = |name: &str| first.ident == name && first.arguments.is_none();
        let argument = self.arguments.iter().find(|argument| is_it(argument.0))?;
        let tokens = self.types.tokens[argument.1].clone();
        path.leading_colon.is_none().then(|| Type::Verbatim(tokens))
    }

    /// Makes `<Argument>::Item` of `X::Item`.
    fn qualify(&self, qself: &mut Option<QSelf>, path: &mut Path) {
        if let Some(ty) = self.argument(qself, path).filter(|_| path.segments.len() > 1) {
            let (lt_token, gt_token) = Default::default();
            *qself = Some(QSelf { lt_token, ty: ty.into(), position: 0, as_token: None, gt_token });
            let segments = path.segments.iter().skip(1).cloned().collect();
            *path = Path { leading_colon: Some(Default::default()), segments };
        }
    }
}

impl Pass for Substitution<'_> {
    fn visit(&mut self, node: Node) {
        match node {
            Node::Type(ty) => {
                Node::Type(ty).descend(self);
                if let Type::Path(syn::TypePath { qself, path, .. }) = ty {
                    self.qualify(qself, path);
                    if let Some(argument) = self.argument(qself, path) {
                        *ty = argument;
                    }
                }
            }
            Node::ExprPath(expression) => {
                Node::ExprPath(expression).descend(self);
                self.qualify(&mut expression.qself, &mut expression.path);
            }
            Node::Macro(call) => call.tokens = visit_in_macro(self, call.tokens.clone()),
            other => other.descend(self),
        }
    }
}

/// The arguments of a macro, with each stretch that reads as a type or a lifetime visited.
fn visit_in_macro(pass: &mut dyn Pass, tokens: TokenStream) -> TokenStream {
    let visit = |input: ParseStream| {
        let mut visited = TokenStream::new();
        while !input.is_empty() {
            let ahead = input.fork();
            if let Ok(mut lifetime) = input.parse::<Lifetime>() {
                pass.visit(Node::Lifetime(&mut lifetime));
                lifetime.to_tokens(&mut visited);
            } else if let Some(mut ty) = ahead.parse().ok().filter(|_| !opens_group(input)) {
                input.advance_to(&ahead);
                pass.visit(Node::Type(&mut ty));
                ty.to_tokens(&mut visited);
            } else {
                visited.extend([match input.parse()? {
                    TokenTree::Group(group) => {
                        let inner = visit_in_macro(pass, group.stream());
                        let mut copy = Group::new(group.delimiter(), inner);
                        copy.set_span(group.span());
                        copy.into()
                    }
                    other => other,
                }]);
            }
        }
        Ok(visited)
    };
    visit.parse2(tokens.clone()).unwrap_or(tokens)
}

/// A group may begin with a type and go on with anything, so it is gone through by itself.
fn opens_group(input: ParseStream) -> bool {
    input.cursor().any_group().is_some()
}
