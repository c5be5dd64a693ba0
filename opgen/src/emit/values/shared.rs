//! The function that makes the value of a shared alternative, of the parts that its segments have
//! gathered.
//!
//! It finds the branch of each choice by the parts that are there. Then it does what the reduction
//! of that combination would: it runs the empty rules, the inline rules, and the action.

use super::actions::Exit;
use super::{Site, Source, helper, helper_call, local, part};
use crate::emit::layout::Layout;
use crate::emit::{joined, number};
use crate::grammar::{Branching, Build, Choice, Symbol, Term, Types};
use crate::ids::{Id, SharedId};
use crate::vecs::MapBoth;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::ops::Range;

/// The variable that holds the number of the branch which is taken.
pub(super) fn branch(choice: usize) -> Ident {
    format_ident!("branch{choice}")
}

fn range(parts: &Range<usize>) -> TokenStream {
    let [start, end] = [parts.start, parts.end].map_both(number);
    quote!(#start..#end)
}

fn purpose(id: SharedId) -> String {
    format!("finish{}", id.index())
}

/// The outcome of the function for the parts that are `gathered`.
pub(super) fn call(
    layout: &Layout,
    id: SharedId,
    gathered: TokenStream,
    input: TokenStream,
) -> TokenStream {
    let input = layout.grammar.outside.is_none().then(|| quote!(#input,));
    let rule = layout.grammar.shared[id].branching.shape.rule;
    helper_call(layout, &purpose(id), rule, quote!(#gathered, #input end))
}

pub(super) fn functions(layout: &Layout) -> TokenStream {
    let grammar = layout.grammar;
    let shapes = layout.used.iter().flat_map(|rule| grammar.productions_of(rule));
    let called = shapes.filter_map(|(id, _)| match grammar.shape(id).value {
        Build::Finish(id, _) => Some(id),
        _ => None,
    });
    let called = crate::ids::IdSet::of(grammar.shared.len(), called);
    joined(called.iter().map(|id| function(layout, id)))
}

fn function(layout: &Layout, id: SharedId) -> TokenStream {
    let Branching { shape, terms } = &layout.grammar.shared[id].branching;
    let source = &Gathered { layout, parts: &shape.parts };
    let site = Site { layout, shape, places: &[], source, exit: Exit::Return };
    let mut steps = Steps::default();
    steps.add(&site, terms, &[]);
    let Steps { branches, empties, locals } = steps;
    let result = site.own_result();
    let gathered = layout.ty(Types::GATHERED);
    let input = layout.grammar.outside.is_none().then(|| quote!(input: &'input str,));
    let parameters = quote!(mut parts: #gathered, #input end: usize);
    let doc = format!("Finishes `{}`.", layout.grammar.origin_rule_text(shape.origin));
    let name = layout.helper(&purpose(id), shape.rule);
    helper(layout, name, shape.rule, &doc, parameters, quote!(#branches #empties #locals #result))
}

/// The statements that come before the action, by kind.
#[derive(Default)]
struct Steps {
    branches: TokenStream,
    empties: TokenStream,
    locals: TokenStream,
}

impl Steps {
    /// `terms` are matched where all `conditions` hold.
    fn add(&mut self, site: &Site, terms: &[Term], conditions: &[TokenStream]) {
        let layout = site.layout;
        for term in terms {
            match *term {
                Term::Choice(ref choice) => {
                    let name = branch(choice.number);
                    let taken = taken(choice);
                    self.branches.extend(quote!(let #name = #taken;));
                    for (index, inner) in choice.branches.iter().enumerate() {
                        let index = number(index);
                        let conditions = [conditions, &[quote!(#name == #index)]].concat();
                        self.add(site, &inner.terms, &conditions);
                    }
                }
                Term::Part(index) => {
                    let symbol = site.shape.parts[index];
                    let Some(rule) = symbol.rule().filter(|_| layout.grammar.can_be_empty(symbol))
                    else {
                        continue;
                    };
                    let name = part(index);
                    let own = range(&(index..index + 1));
                    let call = helper_call(layout, "empty", rule, quote!(parts.start(#own, end)));
                    let value = site.exit.unless(layout, call, quote!(error));
                    let conditions = [conditions, &[quote!(!parts.has(#own))]].concat();
                    self.empties.extend(made_if(name, value, &conditions));
                }
                Term::Local(index) => {
                    let value = site.value(&site.shape.locals[index]);
                    self.locals.extend(made_if(local(index), value, conditions));
                }
                Term::Level(_) | Term::Absent(_) => {}
            }
        }
    }
}

fn made_if(name: Ident, value: TokenStream, conditions: &[TokenStream]) -> TokenStream {
    match conditions {
        [] => quote!(let #name = __rt::Some(#value);),
        _ => quote!(let #name = if #(#conditions)&&* { __rt::Some(#value) } else { __rt::None };),
    }
}

/// The number of the branch that has a part, or else of the one that needs none.
fn taken(choice: &Choice) -> TokenStream {
    let otherwise = choice.empty_branch().unwrap_or(choice.branches.len() - 1);
    let others = choice.branches.iter().enumerate().filter(|&(index, _)| index != otherwise);
    let tests = others.map(|(index, branch)| {
        let (index, parts) = (number(index), range(&branch.parts));
        quote!(if parts.has(#parts) { #index } else)
    });
    let otherwise = number(otherwise);
    quote!(#(#tests)* { #otherwise })
}

struct Gathered<'a> {
    layout: &'a Layout<'a>,
    parts: &'a [Symbol],
}

impl Source for Gathered<'_> {
    fn bounds(&self, _: &[Option<usize>], parts: &Range<usize>) -> (TokenStream, TokenStream) {
        let parts = range(parts);
        (quote!(parts.start(#parts, end)), quote!(parts.end(#parts, end)))
    }

    fn part(&self, index: usize) -> TokenStream {
        let grammar = self.layout.grammar;
        let slot = number(index);
        let ty = grammar.type_of(self.parts[index]);
        let gathered = self.layout.unwrap(ty, quote!(__rt::made(parts.take(#slot))));
        if !grammar.can_be_empty(self.parts[index]) {
            return gathered;
        }
        let empty = part(index);
        quote!(match #empty { __rt::Some(value) => value, __rt::None => #gathered })
    }

    fn local(&self, index: usize) -> TokenStream {
        let name = local(index);
        quote!(__rt::made(#name))
    }
}
