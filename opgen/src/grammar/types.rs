//! The Rust types of values. Two types are the same if they are spelled the same.

use crate::ids::{IdVec, TypeId};
use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use std::collections::HashMap;
use syn::parse::discouraged::Speculative;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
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
        BorrowInput.visit_type_mut(&mut ty);
        self.lifetimes().visit_type_mut(&mut ty);
        self.intern(ty.into_token_stream())
    }

    /// `ty` with the type of an argument for each name of a parameter.
    pub(super) fn substituted(&self, ty: &Type, arguments: &[(&str, TypeId)]) -> Type {
        let mut ty = ty.clone();
        Substitution { types: self, arguments }.visit_type_mut(&mut ty);
        ty
    }

    /// A visitor that adds the lifetimes that it meets, but for those that a `for<…>` binds.
    pub(super) fn lifetimes(&mut self) -> impl VisitMut {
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
        inputs.iter_mut().for_each(|input| borrows.visit_named_arg_mut(input));
        if !borrows.0 {
            self.visit_return_type_mut(output);
        }
    }
}

impl VisitMut for BorrowInput {
    fn visit_type_reference_mut(&mut self, reference: &mut syn::TypeReference) {
        reference.lifetime.get_or_insert_with(input_lifetime);
        visit_mut::visit_type_reference_mut(self, reference);
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        if lifetime.ident == "_" {
            *lifetime = input_lifetime();
        }
    }

    /// `Cow` is the one type of the standard library whose lifetime people leave out.
    fn visit_path_segment_mut(&mut self, segment: &mut syn::PathSegment) {
        if let PathArguments::AngleBracketed(list) = &mut segment.arguments
            && segment.ident == "Cow"
            && !matches!(list.args.first(), Some(GenericArgument::Lifetime(_)))
        {
            list.args.insert(0, GenericArgument::Lifetime(input_lifetime()));
        }
        visit_mut::visit_path_segment_mut(self, segment);
    }

    fn visit_type_fn_ptr_mut(&mut self, function: &mut syn::TypeFnPtr) {
        self.signature(&mut function.inputs, &mut function.output);
    }

    fn visit_parenthesized_generic_arguments_mut(
        &mut self,
        function: &mut syn::ParenthesizedGenericArguments,
    ) {
        self.signature(&mut function.inputs, &mut function.output);
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        call.tokens = visit_in_macro(self, call.tokens.clone());
    }
}

/// Whether a reference or a lifetime has been met.
struct Borrows(bool);

impl VisitMut for Borrows {
    fn visit_type_reference_mut(&mut self, _: &mut syn::TypeReference) {
        self.0 = true;
    }

    fn visit_lifetime_mut(&mut self, _: &mut Lifetime) {
        self.0 = true;
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        visit_in_macro(self, call.tokens.clone());
    }
}

struct FreeLifetimes<'a> {
    found: &'a mut Vec<Lifetime>,
    bound: Vec<Lifetime>,
}

impl VisitMut for FreeLifetimes<'_> {
    fn visit_bound_lifetimes_mut(&mut self, binder: &mut syn::BoundLifetimes) {
        for parameter in &binder.lifetimes {
            if let syn::GenericParam::Lifetime(parameter) = parameter {
                self.bound.push(parameter.lifetime.clone());
            }
        }
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        let is_named = lifetime.ident != "static" && lifetime.ident != "_";
        if is_named && !self.bound.contains(lifetime) && !self.found.contains(lifetime) {
            self.found.push(lifetime.clone());
        }
    }

    fn visit_type_mut(&mut self, ty: &mut Type) {
        let outer = self.bound.len();
        visit_mut::visit_type_mut(self, ty);
        self.bound.truncate(outer);
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        visit_in_macro(self, call.tokens.clone());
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

impl VisitMut for Substitution<'_> {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        visit_mut::visit_type_mut(self, ty);
        if let Type::Path(syn::TypePath { qself, path, .. }) = ty {
            self.qualify(qself, path);
            if let Some(argument) = self.argument(qself, path) {
                *ty = argument;
            }
        }
    }

    fn visit_expr_path_mut(&mut self, expression: &mut syn::ExprPath) {
        visit_mut::visit_expr_path_mut(self, expression);
        self.qualify(&mut expression.qself, &mut expression.path);
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        call.tokens = visit_in_macro(self, call.tokens.clone());
    }
}

/// The arguments of a macro, with each stretch that reads as a type or a lifetime visited.
fn visit_in_macro(visitor: &mut impl VisitMut, tokens: TokenStream) -> TokenStream {
    let visit = |input: ParseStream| {
        let mut visited = TokenStream::new();
        while !input.is_empty() {
            let ahead = input.fork();
            if let Ok(mut lifetime) = input.parse::<Lifetime>() {
                visitor.visit_lifetime_mut(&mut lifetime);
                lifetime.to_tokens(&mut visited);
            } else if let Some(mut ty) = ahead.parse().ok().filter(|_| !opens_group(input)) {
                input.advance_to(&ahead);
                visitor.visit_type_mut(&mut ty);
                ty.to_tokens(&mut visited);
            } else {
                visited.extend([match input.parse()? {
                    TokenTree::Group(group) => {
                        let inner = visit_in_macro(visitor, group.stream());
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
