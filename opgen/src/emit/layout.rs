//! What the generated parser keeps where: the numbers of states and kinds, and the types of its
//! values and frames. A frame has only the fields that some action needs.

use super::number;
use crate::analysis::sets::Sets;
use crate::grammar::{Build, Grammar, Occurrence, Production, Symbol, TerminalKind, Types};
use crate::ids::*;
use crate::table::{State, Table, host_operand};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::HashSet;

pub(super) struct Layout<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub table: &'a Table,
    /// The states that are ever pushed, entry points first. Their positions are their numbers.
    pub states: Vec<StateId>,
    /// The rules that are ever pending. Kind `n + 1` is the one at `n`.
    pub kinds: Vec<RuleId>,
    /// The rules that can be part of a sentence.
    pub used: IdSet<RuleId>,
    /// The rules that an operand becomes only by running some code.
    pub converting: IdSet<RuleId>,
    /// Whether operands and frames know where they begin.
    pub spans: bool,
    pub recovers: bool,
    /// The variant of `__Value` for each type that needs one.
    variants: IdVec<TypeId, Option<Ident>>,
    /// The occurrences whose own span is needed at the reduction.
    spanned: HashSet<Occurrence>,
}

impl<'a> Layout<'a> {
    pub fn new(grammar: &'a Grammar, sets: &'a Sets, table: &'a Table) -> Self {
        let states: Vec<_> = table
            .reachable
            .iter()
            .filter(|&id| table.states[id].completes(grammar).is_none())
            .collect();
        let parts =
            grammar.shapes.iter().fold(grammar.rules.map(|_| Vec::new()), |mut parts, shape| {
                parts[shape.rule].extend(shape.parts.iter().filter_map(|part| part.rule()));
                parts
            });
        let used =
            IdSet::reachable(parts.len(), grammar.entries.iter().map(|entry| entry.rule), |rule| {
                parts[rule].clone()
            });
        let handed_in: Vec<_> =
            grammar.entries.iter().map(|entry| host_operand(grammar, sets, entry.rule)).collect();
        let pending = |&rule: &RuleId| {
            grammar.productions_of(rule).any(|(_, p)| p.unit().is_none())
                || handed_in.contains(&rule)
        };
        let kinds = used.iter().filter(pending).collect();

        let mut variants = grammar.types.tokens.map(|_| None);
        let rules = used
            .iter()
            .map(|id| &grammar.rules[id])
            .map(|rule| (rule.ty, if rule.list.is_some() { "List" } else { &rule.name }));
        let tokens = grammar
            .terminals
            .iter()
            .filter(|terminal| terminal.action.is_some())
            .map(|t| (t.ty, t.name.as_str()));
        for (ty, name) in rules.chain(tokens).filter(|&(ty, _)| ty != Types::UNIT) {
            variants[ty].get_or_insert_with(|| format_ident!("{name}_{}", ty.0));
        }

        let recovers = grammar.recovery().is_some();
        let converting = converting(grammar, sets, &used);
        let mut layout = Self {
            grammar,
            sets,
            table,
            states,
            kinds,
            used,
            converting,
            spans: recovers,
            recovers,
            variants,
            spanned: HashSet::new(),
        };
        for shape in grammar.shapes.iter() {
            // The span of a lone token is at hand when it is reduced.
            let lone = matches!(shape.parts[..], [Symbol::Terminal(_)])
                && !layout.is_pushed_alone(shape.parts[0]);
            shape.value.walk(&mut |value| {
                layout.spans |= !lone && matches!(value, Build::Call(action, _) if grammar.actions[*action].needs_span());
            });
        }
        for (production, body) in grammar.productions.entries() {
            let indices = layout.spanned_symbols(body);
            layout
                .spanned
                .extend(indices.into_iter().map(|index| Occurrence { production, index }));
        }
        layout
    }

    /// Whether a production of this one terminal may have to wait for the next token.
    fn is_pushed_alone(&self, terminal: Symbol) -> bool {
        let mut occurrences =
            self.states.iter().flat_map(|&state| &self.table.states[state].occurrences);
        occurrences.any(|at| self.grammar.productions[at.production].symbols[..] == [terminal])
    }

    fn spanned_symbols(&self, production: &Production) -> Vec<usize> {
        let mut parts = Vec::new();
        if self.grammar.outside.is_none() {
            self.grammar.shapes[production.shape].value.walk(&mut |value| match value {
                Build::Text(text) if !text.is_empty() => parts.extend([text.start, text.end - 1]),
                _ => {}
            });
        }
        if self.spans {
            // An empty part stands where the next one begins.
            parts.extend(
                (1..production.places.len()).filter(|&part| production.places[part - 1].is_none()),
            );
        }
        parts.into_iter().filter_map(|part| production.places[part]).collect()
    }

    pub fn state_number(&self, state: StateId) -> usize {
        self.states.partition_point(|&other| other < state)
    }

    pub fn kind_number(&self, rule: RuleId) -> usize {
        1 + self.kinds.partition_point(|&other| other < rule)
    }

    pub fn keeps_span(&self, state: &State) -> bool {
        state.occurrences.iter().any(|at| self.spanned.contains(at))
    }

    pub fn has_payload(&self, terminal: TerminalId) -> bool {
        let terminal = &self.grammar.terminals[terminal];
        terminal.action.is_some() && terminal.ty != Types::UNIT
    }

    pub fn ty(&self, ty: TypeId) -> &TokenStream {
        &self.grammar.types.tokens[ty]
    }

    pub fn error_type(&self) -> TokenStream {
        self.grammar.error_type.clone().unwrap_or_else(|| quote!(::opgen_runtime::BoxedError))
    }

    /// `'input, 'arena`
    pub fn lifetimes(&self) -> TokenStream {
        let lifetimes = &self.grammar.types.lifetimes;
        quote!(#(#lifetimes),*)
    }

    /// The contexts as arguments of generated code, and as its parameters.
    pub fn contexts(&self) -> (TokenStream, TokenStream) {
        let names: Vec<Ident> = (0..self.grammar.contexts.len())
            .map(|index| format_ident!("__context{index}"))
            .collect();
        let types = self.grammar.contexts.iter().map(|(_, ty)| ty);
        (quote!(#(#names,)*), quote!(#(#names: #types,)*))
    }

    /// `value` as a `__Value`.
    pub fn wrap(&self, ty: TypeId, value: TokenStream) -> TokenStream {
        match &self.variants[ty] {
            Some(variant) => quote!(__Value::#variant(#value)),
            None => quote!({ let () = #value; __Value::Nothing }),
        }
    }

    /// The content of the `__Value` that `value` gives.
    pub fn unwrap(&self, ty: TypeId, value: TokenStream) -> TokenStream {
        match &self.variants[ty] {
            Some(variant) => {
                quote!(match #value { __Value::#variant(value) => value, other => __rt::ruled_out(other) })
            }
            None => quote!(()),
        }
    }

    pub fn terminal_number(&self, terminal: TerminalId) -> proc_macro2::Literal {
        number(terminal.index())
    }

    /// The definitions of `__Value` and `__Frame`.
    pub fn types(&self) -> TokenStream {
        let (lifetimes, each) = (self.lifetimes(), &self.grammar.types.lifetimes);
        let variants = self.variants.entries().filter_map(|(ty, variant)| {
            let (variant, ty) = (variant.as_ref()?, self.ty(ty));
            Some(quote!(#variant(#ty)))
        });
        let states = || self.states.iter().map(|&state| &self.table.states[state]);
        let has_payload = states().any(|state| {
            self.grammar.terminals[state.terminal].kind == TerminalKind::Token
                && self.has_payload(state.terminal)
        });
        let fields = [
            (true, quote!(state), quote!(u32), quote!(0)),
            (self.recovers, quote!(marked), quote!(bool), quote!(false)),
            (self.spans, quote!(start), quote!(usize), quote!(0)),
            (
                states().any(|state| self.keeps_span(state)),
                quote!(token),
                quote!((usize, usize)),
                quote!((0, 0)),
            ),
            (true, quote!(operand), quote!(__Value<#lifetimes>), quote!(__Value::Nothing)),
            (has_payload, quote!(payload), quote!(__Value<#lifetimes>), quote!(__Value::Nothing)),
        ];
        let fields = fields.iter().filter(|field| field.0);
        let declared = fields.clone().map(|(_, name, ty, _)| quote!(#name: #ty));
        let empty = fields.map(|(_, name, _, value)| quote!(#name: #value));
        let start = self.spans.then(|| {
            quote!(
                fn start(&self) -> usize {
                    self.start
                }
            )
        });
        let mark = self.recovers.then(|| {
            quote!(
                fn mark(&mut self) -> bool {
                    __rt::replace(&mut self.marked, true)
                }
            )
        });
        // A tag of a whole word keeps values aligned. Moving one that is not stalls the processor.
        quote! {
            /// An operand, or the value of a token.
            #[repr(u64)]
            enum __Value<#lifetimes> {
                Nothing,
                #(#variants,)*
                Never(__rt::Infallible, __rt::PhantomData<(#(&#each (),)*)>),
            }
            impl<#lifetimes> __rt::Empty for __Value<#lifetimes> {
                const EMPTY: Self = __Value::Nothing;
            }
            /// A shifted terminal, with the state beneath it and the operand before it.
            struct __Frame<#lifetimes> { #(#declared),* }
            impl<#lifetimes> __rt::Empty for __Frame<#lifetimes> {
                const EMPTY: Self = __Frame { #(#empty),* };
            }
            impl<#lifetimes> __rt::Frame for __Frame<#lifetimes> {
                #[inline]
                fn state(&self) -> usize { self.state as usize }
                #[inline]
                fn set_state(&mut self, state: usize) { self.state = state as u32; }
                #start #mark
            }
        }
    }
}

fn converting(grammar: &Grammar, sets: &Sets, used: &IdSet<RuleId>) -> IdSet<RuleId> {
    let works = |rule: RuleId| {
        sets.unit_productions[rule].iter().any(|&(unit, _)| !grammar.only_passes_on(unit))
    };
    let working: Vec<RuleId> = used.iter().filter(|&rule| works(rule)).collect();
    let above =
        used.iter().filter(|&rule| working.iter().any(|&inner| sets.units[rule].contains(inner)));
    IdSet::reachable(grammar.rules.len(), above, |_| [])
}
