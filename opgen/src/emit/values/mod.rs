//! The code that makes a value of a shape's parts, and the helpers for unit and empty rules.
//!
//! The value of part `i` is in the variable `part{i}`.

pub(super) mod actions;
mod shared;

use super::layout::Layout;
use super::layout::spans::Extent;
use super::number;
use super::text::commented;
use crate::emit::joined;
use crate::grammar::{Build, Production, Shape, Symbol, TerminalKind, Types};
use crate::ids::RuleId;
use crate::vecs::{MapBoth, sort_by_key, vec_of};
use actions::Exit;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use std::ops::Range;

/// A helper is not marked for inlining if that would copy more conversions than so many.
const MOST_INLINED: usize = 32;

pub(super) fn part(index: usize) -> Ident {
    format_ident!("part{index}")
}

fn local(index: usize) -> Ident {
    format_ident!("inlined{index}")
}

/// The offsets of the symbols of a production, as code. They are asked only for what the layout
/// keeps.
pub(super) trait Offsets {
    fn start(&self, symbol: usize) -> TokenStream;
    fn end(&self, symbol: usize) -> TokenStream;
}

/// Where the values and offsets of a shape's parts are.
pub(super) trait Source {
    /// The start and the end of a run of parts, which have these `places`.
    fn bounds(&self, places: &[Option<usize>], parts: &Range<usize>) -> (TokenStream, TokenStream);

    fn part(&self, index: usize) -> TokenStream {
        part(index).into_token_stream()
    }

    fn local(&self, index: usize) -> TokenStream {
        local(index).into_token_stream()
    }
}

impl<T: Offsets> Source for T {
    fn bounds(&self, places: &[Option<usize>], parts: &Range<usize>) -> (TokenStream, TokenStream) {
        match Extent::of(places, parts) {
            Extent::From { first, last } => (self.start(first), self.end(last)),
            Extent::Before(next) => (self.start(next), self.start(next)),
            Extent::AtEnd => (quote!(end), quote!(end)),
        }
    }
}

/// In a helper, the one symbol that there can be runs from `start` to `end`.
struct InHelper;

impl Offsets for InHelper {
    fn start(&self, _: usize) -> TokenStream {
        quote!(start)
    }

    fn end(&self, _: usize) -> TokenStream {
        quote!(end)
    }
}

/// Where a value is being made.
pub(super) struct Site<'a> {
    pub layout: &'a Layout<'a>,
    pub shape: &'a Shape,
    /// The symbol of each part, unless it matches nothing.
    pub places: &'a [Option<usize>],
    pub source: &'a dyn Source,
    pub exit: Exit,
}

impl Site<'_> {
    /// Makes the values of the parts that match nothing, and then those of the inline rules.
    pub fn inner_values(&self) -> TokenStream {
        let Self { layout, shape, .. } = *self;
        let mut code = TokenStream::new();
        for index in (0..shape.parts.len()).filter(|&index| self.places[index].is_none()) {
            let Symbol::Rule(rule) = shape.parts[index] else { continue };
            let at =
                if layout.spans.starts { self.bounds(&(index..index + 1)).0 } else { quote!(0) };
            let call = helper_call(layout, "empty", rule, quote!(#at));
            code.extend(bind(
                layout,
                part(index),
                rule,
                self.exit.unless(layout, call, quote!(error)),
            ));
        }
        for (index, call) in shape.locals.iter().enumerate() {
            let name = local(index);
            let value = self.value(call);
            code.extend(quote!(let #name = #value;));
        }
        code
    }

    /// After those, the code that makes the shape's own, and then the expression for it.
    pub fn own_value(&self) -> (TokenStream, TokenStream) {
        let value = self.value(&self.shape.value);
        match (self.layout.grammar.rules[self.shape.rule].ty, &self.shape.value) {
            (Types::UNIT, Build::Call { .. } | Build::Finish(..)) => (quote!(#value;), quote!(())),
            (Types::UNIT, _) => (quote!(), quote!(())),
            (_, Build::Part(_) | Build::Local(_) | Build::None | Build::NoItems) => {
                (quote!(), value)
            }
            _ => (quote!(let value = #value;), quote!(value)),
        }
    }

    /// `Ok` with the shape's value.
    fn result(&self) -> TokenStream {
        TokenStream::from_iter([self.inner_values(), self.own_result()])
    }

    /// The same, once the inner values are made.
    fn own_result(&self) -> TokenStream {
        let (making, value) = self.own_value();
        quote!(#making __rt::Ok(#value))
    }

    /// The start and the end of a run of parts.
    fn bounds(&self, parts: &Range<usize>) -> (TokenStream, TokenStream) {
        self.source.bounds(self.places, parts)
    }

    fn span(&self, parts: &Range<usize>) -> TokenStream {
        let (start, end) = self.bounds(parts);
        quote!(#start..#end)
    }

    pub fn value(&self, build: &Build) -> TokenStream {
        let grammar = self.layout.grammar;
        let all = |items: &[Build]| vec_of(items.iter().map(|item| self.value(item)));
        match build {
            Build::Unit => quote!(()),
            Build::Part(index) => match self.shape.parts[*index] {
                Symbol::Rule(rule) if grammar.rules[rule].ty == Types::UNIT => quote!(()),
                _ => self.source.part(*index),
            },
            Build::Local(index) => self.source.local(*index),
            Build::Text(parts) => self.text(parts),
            Build::Span(parts) => self.span(parts),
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
                let [list, item] = [list, item].map_both(|inner| self.value(inner));
                quote!(__rt::pushed(#list, #item))
            }
            Build::Call { action, arguments, parts } => {
                let span =
                    if grammar.actions[*action].needs_span() { self.span(parts) } else { quote!() };
                actions::call(self.layout, *action, all(arguments), &span, self.exit)
            }
            Build::Choice(choice, values) => {
                let (name, mut values) = (shared::branch(*choice), all(values));
                let (last, numbers) = (values.pop(), (0..values.len()).map(number));
                quote!(match #name { #(#numbers => #values,)* _ => #last })
            }
            Build::NoParts(count) => {
                let count = number(*count);
                quote!(__rt::Gathered::new(#count))
            }
            Build::Gather { others, slot, value, span } => {
                let (others, slot) = (self.value(others), number(*slot));
                let value = value.as_deref().map_or(quote!(__rt::None), |value| self.stored(value));
                let span = span.as_deref().map_or(quote!(0..0), |span| self.value(span));
                quote!(#others.with(#slot, #value, #span))
            }
            Build::Finish(id, gathered) => {
                // Only a unit rule runs in a helper. It has no token, whose text could be read.
                let input =
                    if matches!(self.exit, Exit::Return) { quote!("") } else { quote!(input) };
                let call = shared::call(self.layout, *id, self.value(gathered), input);
                self.exit.unless(self.layout, call, quote!(error))
            }
        }
    }

    /// The value of a part, as its alternative gathers it.
    fn stored(&self, part: &Build) -> TokenStream {
        let Build::Part(index) = *part else { unreachable!("only parts are gathered") };
        let ty = self.layout.grammar.type_of(self.shape.parts[index]);
        let value = self.layout.wrap(ty, self.value(part));
        quote!(__rt::Some(#value))
    }

    fn text(&self, parts: &Range<usize>) -> TokenStream {
        let grammar = self.layout.grammar;
        let literal = |part: &Symbol| match &grammar.terminals[part.terminal()?].kind {
            TerminalKind::Literal(literal) => Some(literal),
            _ => None,
        };
        let literals = vec_of(self.shape.parts[parts.clone()].iter().filter_map(literal));
        if parts.is_empty() || grammar.outside.is_some() {
            let text = vec_of(literals.iter().map(|literal| literal.text.as_str())).join(" ");
            return quote!(#text);
        }
        let (start, end) = self.bounds(parts);
        match literals[..] {
            [literal] if parts.len() == 1 && !literal.any_case => {
                let text = &literal.text;
                quote!(__rt::literal(input, #start, #text))
            }
            _ => quote!(__rt::text(input, #start, #end)),
        }
    }
}

/// Runs `code`, which gives a value of `rule`, and names that unless it is `()`.
pub(super) fn bind(layout: &Layout, name: Ident, rule: RuleId, code: TokenStream) -> TokenStream {
    if layout.grammar.rules[rule].ty == Types::UNIT {
        quote!(#code;)
    } else {
        quote!(let #name = #code;)
    }
}

fn helper_call(
    layout: &Layout,
    purpose: &str,
    rule: RuleId,
    arguments: TokenStream,
) -> TokenStream {
    let name = layout.helper(purpose, rule);
    let turbofish = layout.turbofish();
    let contexts = layout.context_arguments();
    quote!(#name #turbofish(#arguments, #contexts))
}

/// Takes the pending operand out of the borrowed `slot`, and makes it a `wanted` in the variable
/// `name`. Moving it before its type is known would copy it in pieces, which stalls the processor.
pub(super) fn operand_as(
    layout: &Layout,
    name: Ident,
    wanted: RuleId,
    slot: TokenStream,
    exit: Exit,
) -> TokenStream {
    let ty = layout.grammar.rules[wanted].ty;
    if layout.converting.contains(wanted) {
        let call = helper_call(layout, "as", wanted, quote!(kind, #slot, start, end));
        return bind(layout, name, wanted, exit.unless(layout, call, quote!(error)));
    }
    let value = layout.unwrap(ty, quote!(__take(#slot)));
    if ty == Types::UNIT { quote!() } else { quote!(let #name = #value;) }
}

pub(super) fn helpers(layout: &Layout) -> TokenStream {
    let empties = layout.used.iter().filter_map(|rule| empty_helper(layout, rule));
    let conversions = layout.converting.iter().map(|rule| conversion(layout, rule));
    joined(empties.chain(conversions).chain([shared::functions(layout)]))
}

fn helper(
    layout: &Layout,
    name: Ident,
    rule: RuleId,
    doc: &str,
    parameters: TokenStream,
    body: TokenStream,
) -> TokenStream {
    let doc = format!(" {}", commented(doc));
    let beneath = layout.sets.units[rule].iter().filter(|&unit| layout.converting.contains(unit));
    let inline = (beneath.count() <= MOST_INLINED).then(|| quote!(#[inline]));
    let generics = layout.generics();
    let contexts = layout.context_parameters();
    let ty = layout.ty(layout.grammar.rules[rule].ty);
    let error = layout.error_type();
    quote! {
        #[doc = #doc]
        #inline
        fn #name<#generics>(#parameters, #contexts) -> __rt::Result<#ty, __rt::Failure<#error>> { #body }
    }
}

fn empty_helper(layout: &Layout, rule: RuleId) -> Option<TokenStream> {
    let shape = &layout.grammar.shapes[layout.grammar.rules[rule].empty?];
    let places = &vec![None; shape.parts.len()];
    let body = Site { layout, shape, places, source: &InHelper, exit: Exit::Return }.result();
    let doc = format!("`{}` where it matches nothing.", layout.grammar.rules[rule].name);
    Some(helper(layout, layout.helper("empty", rule), rule, &doc, quote!(end: usize), body))
}

fn conversion(layout: &Layout, rule: RuleId) -> TokenStream {
    let grammar = layout.grammar;
    let arguments = layout.generic_arguments();
    let parameters =
        quote!(kind: usize, operand: &mut __Value<#arguments>, start: usize, end: usize);
    let doc = format!("The pending operand as `{}`.", grammar.rules[rule].name);
    helper(layout, layout.helper("as", rule), rule, &doc, parameters, by_kind(layout, rule))
}

/// The body of a conversion. The arm with the most kinds does not list them, so that the code of a
/// chain of unit rules is linear in its length.
fn by_kind(layout: &Layout, rule: RuleId) -> TokenStream {
    let Layout { grammar, sets, .. } = *layout;
    let is_kind = |kind: &RuleId| layout.kinds.binary_search(kind).is_ok();
    let mut others = vec_of(sets.units[rule].iter().filter(is_kind));
    let mut arms = Vec::new();
    for &(unit, inner) in &sets.unit_productions[rule] {
        let kinds = vec_of(others.extract_if(.., |kind| sets.units[inner].contains(*kind)));
        if !kinds.is_empty() {
            let comment = layout.comment(|| grammar.origin_rule_text(grammar.origin(unit)));
            arms.push((kinds, comment, unit_value(layout, &grammar.productions[unit], inner)));
        }
    }
    if !others.is_empty() || arms.is_empty() {
        let itself = layout.unwrap(grammar.rules[rule].ty, quote!(__take(operand)));
        arms.push((others, None, quote!(__rt::Ok(#itself))));
    }
    sort_by_key(&mut arms, |(kinds, ..)| kinds.len());
    let (_, comment, usual) = arms.pop().expect("there is an arm");
    if arms.is_empty() {
        return usual;
    }
    let arms = arms.iter().map(|(kinds, comment, code)| {
        let kinds = kinds.iter().map(|&kind| layout.kind(kind));
        quote!(#comment #(#kinds)|* => { #code })
    });
    quote!(match kind { #(#arms)* #comment _ => { #usual } })
}

/// `Ok` with the value of a unit production, whose operand is an `inner`.
fn unit_value(layout: &Layout, unit: &Production, inner: RuleId) -> TokenStream {
    let name = part(unit.places.iter().position(Option::is_some).expect("it has its operand"));
    let operand = operand_as(layout, name, inner, quote!(operand), Exit::Return);
    let shape = &layout.grammar.shapes[unit.shape];
    let result =
        Site { layout, shape, places: &unit.places, source: &InHelper, exit: Exit::Return }
            .result();
    quote!(#operand #result)
}
