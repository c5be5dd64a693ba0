//! The code that makes a value of a shape's parts, and the helpers for unit and empty rules.
//!
//! The value of part `i` is in the variable `part{i}`.

use super::actions::{self, Exit};
use super::layout::Layout;
use super::number;
use crate::grammar::{Build, Production, Shape, Symbol, TerminalKind};
use crate::ids::{Id, RuleId};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

pub(super) fn part(index: usize) -> Ident {
    format_ident!("part{index}")
}

/// Where a value is being made.
pub(super) struct Site<'a> {
    pub layout: &'a Layout<'a>,
    pub shape: &'a Shape,
    /// The range that the shape matched.
    pub span: TokenStream,
    /// The start and the end of a part. Asked only for what the layout keeps.
    pub bounds: &'a dyn Fn(usize) -> (TokenStream, TokenStream),
    pub exit: Exit,
}

impl Site<'_> {
    /// Makes the values of the parts that are not `present`, and then the shape's as `value`.
    pub fn statements(&self, present: impl Fn(usize) -> bool) -> TokenStream {
        let (layout, parts) = (self.layout, &self.shape.parts);
        let empties = (0..parts.len()).filter(|&index| !present(index)).filter_map(|index| {
            let at = match (index + 1..parts.len()).find(|&next| present(next)) {
                _ if !layout.spans => quote!(0),
                Some(next) => (self.bounds)(next).0,
                None => quote!(end),
            };
            let (name, function, (contexts, _)) =
                (part(index), helper(layout, "empty", parts[index].rule()?), layout.contexts());
            let value = self.exit.unless(quote!(#function(#at, #contexts)), quote!(error));
            Some(quote!(let #name = #value;))
        });
        let (ty, value) =
            (layout.ty(layout.grammar.rules[self.shape.rule].ty), self.value(&self.shape.value));
        quote!(#(#empties)* let value: #ty = #value;)
    }

    fn value(&self, build: &Build) -> TokenStream {
        let all = |items: &[Build]| items.iter().map(|item| self.value(item)).collect::<Vec<_>>();
        match build {
            Build::Unit => quote!(()),
            Build::Part(index) => quote::ToTokens::into_token_stream(part(*index)),
            Build::Text(parts) => self.text(parts.clone()),
            Build::Tuple(items) => {
                let items = all(items);
                quote!((#(#items),*))
            }
            Build::Some(inner) => {
                let inner = self.value(inner);
                quote!(__rt::Some(#inner))
            }
            Build::None => quote!(__rt::None),
            Build::NoItems => quote!(__rt::Vec::new()),
            Build::Push(list, item) if matches!(**list, Build::NoItems) => {
                let item = self.value(item);
                quote!(__rt::list(#item))
            }
            Build::Push(list, item) => {
                let (list, item) = (self.value(list), self.value(item));
                quote!({ let mut list = #list; list.push(#item); list })
            }
            Build::Call(action, arguments) => {
                actions::call(self.layout, *action, all(arguments), &self.span, self.exit)
            }
        }
    }

    fn text(&self, parts: std::ops::Range<usize>) -> TokenStream {
        let grammar = self.layout.grammar;
        let literal = |part: &Symbol| match &grammar.terminals[part.terminal()?].kind {
            TerminalKind::Literal(literal) => Some(literal),
            _ => None,
        };
        let literals: Vec<_> = self.shape.parts[parts.clone()].iter().filter_map(literal).collect();
        if parts.is_empty() || grammar.outside.is_some() {
            let text =
                literals.iter().map(|literal| literal.text.as_str()).collect::<Vec<_>>().join(" ");
            return quote!(#text);
        }
        let (start, end) = ((self.bounds)(parts.start).0, (self.bounds)(parts.end - 1).1);
        match literals[..] {
            [literal] if parts.len() == 1 && !literal.any_case => {
                let text = &literal.text;
                quote!(__rt::literal(input, #start, #text))
            }
            _ => quote!(__rt::text(input, #start, #end)),
        }
    }
}

fn helper(layout: &Layout, purpose: &str, rule: RuleId) -> Ident {
    let rule_name = &layout.grammar.rules[rule];
    let name = if rule_name.list.is_some() {
        "list".into()
    } else {
        heck::AsSnakeCase(&rule_name.name).to_string()
    };
    format_ident!("__{purpose}_{name}_r{}", rule.index())
}

/// The value of `operand`, which is pending, as a `wanted`.
pub(super) fn operand_as(
    layout: &Layout,
    wanted: RuleId,
    operand: TokenStream,
    exit: Exit,
) -> TokenStream {
    if !layout.converting.contains(wanted) {
        return layout.unwrap(layout.grammar.rules[wanted].ty, operand);
    }
    let (function, (contexts, _)) = (helper(layout, "as", wanted), layout.contexts());
    exit.unless(quote!(#function(kind, #operand, start, end, #contexts)), quote!(error))
}

pub(super) fn helpers(layout: &Layout) -> TokenStream {
    let grammar = layout.grammar;
    let (lifetimes, error, (_, contexts)) =
        (layout.lifetimes(), layout.error_type(), layout.contexts());
    let result = |rule: RuleId| {
        let ty = layout.ty(grammar.rules[rule].ty);
        quote!(__rt::Result<#ty, __rt::Failure<#error>>)
    };
    let empties = layout.used.iter().filter_map(|rule| {
        let (shape, bounds) =
            (&grammar.shapes[grammar.rules[rule].empty?], &|_| (quote!(end), quote!(end)));
        let statements = Site { layout, shape, span: quote!(end..end), bounds, exit: Exit::Return }
            .statements(|_| false);
        let (name, result, doc) = (
            helper(layout, "empty", rule),
            result(rule),
            format!(" `{}` where it matches nothing.", grammar.rules[rule].name),
        );
        Some(quote! {
            #[doc = #doc]
            #[inline]
            fn #name<#lifetimes>(end: usize, #contexts) -> #result { #statements __rt::Ok(value) }
        })
    });
    let conversions = layout.converting.iter().map(|rule| {
        let arms = layout.sets.unit_productions[rule].iter().filter_map(|&(unit, inner)| unit_arm(layout, &grammar.productions[unit], inner));
        let itself = layout.unwrap(grammar.rules[rule].ty, quote!(operand));
        let (name, result, doc) = (helper(layout, "as", rule), result(rule), format!(" The pending operand as `{}`.", grammar.rules[rule].name));
        quote! {
            #[doc = #doc]
            #[inline]
            fn #name<#lifetimes>(kind: usize, operand: __Value<#lifetimes>, start: usize, end: usize, #contexts) -> #result {
                match kind { #(#arms)* _ => __rt::Ok(#itself) }
            }
        }
    });
    empties.chain(conversions).collect()
}

fn unit_arm(layout: &Layout, unit: &Production, inner: RuleId) -> Option<TokenStream> {
    let below = layout.kinds.iter().filter(|&&kind| layout.sets.units[inner].contains(kind));
    let kinds: Vec<_> = below.map(|&kind| number(layout.kind_number(kind))).collect();
    let name = part(unit.places.iter().position(Option::is_some)?);
    let operand = operand_as(layout, inner, quote!(operand), Exit::Return);
    let (shape, bounds) = (&layout.grammar.shapes[unit.shape], &|_| (quote!(start), quote!(end)));
    let site = Site { layout, shape, span: quote!(start..end), bounds, exit: Exit::Return };
    let statements = site.statements(|index| unit.places[index].is_some());
    (!kinds.is_empty())
        .then(|| quote!(#(#kinds)|* => { let #name = #operand; #statements __rt::Ok(value) }))
}
