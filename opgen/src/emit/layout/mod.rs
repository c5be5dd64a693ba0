//! What the generated parser keeps where: the numbers of its states and kinds, and the variants of
//! its values.

pub(super) mod coding;
pub(super) mod names;
mod signature;
pub(super) mod spans;

use super::text::{self, Mark, commented};
use super::{Medium, Parts};
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, Symbol, Types};
use crate::ids::*;
use crate::table::hints::Hints;
use crate::table::{State, Table, Tabulated};
use crate::vecs::{sorted_set, vec_of};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use spans::Spans;

pub(super) struct Layout<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub table: &'a Table,
    pub hints: Hints,
    pub medium: Medium,
    /// The path of the runtime crate.
    pub runtime: TokenStream,
    /// The states that are ever pushed, entry points first. Their positions are their numbers.
    pub states: Vec<StateId>,
    /// The rules that are ever pending. Kind `n + 1` is the one at `n`.
    pub kinds: Vec<RuleId>,
    /// The rules that can be part of a sentence.
    pub used: IdSet<RuleId>,
    /// The rules that an operand becomes only by running some code.
    pub converting: IdSet<RuleId>,
    pub spans: Spans,
    pub recovers: bool,
    rules: IdVec<RuleId, String>,
    /// The variant of `__Value` for each type that needs one.
    pub variants: IdVec<TypeId, Option<Ident>>,
    terminals: IdVec<TerminalId, Ident>,
    gathered: TokenStream,
}

impl<'a> Layout<'a> {
    pub fn new(parts: Parts<'a>, medium: Medium) -> Self {
        let Tabulated { grammar, sets, table } = parts.tabulated;
        let is_pushed = |&id: &StateId| table.states[id].completes(grammar).is_none();
        let states = vec_of(table.reachable.iter().filter(is_pushed));
        let used = used_rules(grammar);
        let kinds = vec_of(used.iter().filter(|&rule| table.kinds.contains(rule)));
        let state_number = |state| states.binary_search(&state).ok();
        let kind_number = |kind| Some(1 + kinds.binary_search(&kind).ok()?);
        let hints = Hints::new(parts.tabulated, &state_number, &kind_number);
        let runtime = format_ident!("{}", parts.crates.runtime);
        let mut layout = Self {
            gathered: TokenStream::new(),
            grammar,
            sets,
            table,
            medium,
            runtime: quote!(::#runtime),
            converting: converting(grammar, sets, &used),
            spans: Spans::new(grammar, table, &states),
            recovers: grammar.recovery().is_some(),
            variants: names::variants(grammar, &used),
            rules: names::rule_names(grammar),
            terminals: names::terminal_names(grammar),
            hints,
            states,
            kinds,
            used,
        };
        let arguments = layout.generic_arguments();
        layout.gathered = quote!(__rt::Gathered<__Value<#arguments>>);
        layout
    }

    pub fn pushed_states(&self) -> impl Iterator<Item = &'a State> {
        self.states.iter().map(|&state| &self.table.states[state])
    }

    pub fn state_number(&self, state: StateId) -> usize {
        self.states.partition_point(|&other| other < state)
    }

    pub fn kind_number(&self, rule: RuleId) -> usize {
        1 + self.kinds.partition_point(|&other| other < rule)
    }

    /// The constant for the number of a kind.
    pub fn kind(&self, rule: RuleId) -> Ident {
        format_ident!("__K_{}", self.rules[rule])
    }

    /// The function that does `purpose` for a rule.
    pub fn helper(&self, purpose: &str, rule: RuleId) -> Ident {
        format_ident!("__{purpose}_{}", self.rules[rule])
    }

    /// The constant for the column of a terminal.
    pub fn terminal(&self, terminal: TerminalId) -> &Ident {
        &self.terminals[terminal]
    }

    /// Whether the frame of `state` holds the span of its terminal: for an action, or for the
    /// message on a bracket that is not closed.
    pub fn keeps_token(&self, state: &State) -> bool {
        self.spans.needs_token(state) || self.hints.opens_bracket(state.terminal)
    }

    pub fn has_payload(&self, terminal: TerminalId) -> bool {
        let terminal = &self.grammar.terminals[terminal];
        terminal.action.is_some() && terminal.ty != Types::UNIT
    }

    /// Whether some terminal counts only where it can stand, as the end mark does too.
    pub fn has_soft_terminals(&self) -> bool {
        self.grammar.terminals.iter().any(|terminal| terminal.soft.is_some())
            || self.grammar.indentation.is_some()
            || self.lexes_in_context()
            || self.grammar.end_mark().is_some()
    }

    /// Whether the lexer asks where terminals can stand.
    pub fn lexes_in_context(&self) -> bool {
        self.grammar.patterns.iter().any(|pattern| self.grammar.is_contextual(pattern))
    }

    pub fn ty(&self, ty: TypeId) -> &TokenStream {
        if ty == Types::GATHERED { &self.gathered } else { &self.grammar.types.tokens[ty] }
    }

    pub fn error_type(&self) -> TokenStream {
        let runtime = &self.runtime;
        self.grammar
            .error_type
            .map_or_else(|| quote!(#runtime::BoxedError), |ty| self.ty(ty).clone())
    }

    /// `value` as a `__Value`.
    pub fn wrap(&self, ty: TypeId, value: TokenStream) -> TokenStream {
        match &self.variants[ty] {
            Some(variant) => quote!(__Value::#variant(__rt::Moved(#value))),
            None => quote!(__Value::Nothing),
        }
    }

    /// The content of the `__Value` that `value` gives.
    pub fn unwrap(&self, ty: TypeId, value: TokenStream) -> TokenStream {
        match &self.variants[ty] {
            Some(variant) => {
                quote!(match #value { __Value::#variant(moved) => moved.0, other => __rt::ruled_out(other) })
            }
            None => quote!(()),
        }
    }

    /// The content of the `__Value` in `slot`, which is moved out.
    pub fn take(&self, ty: TypeId, slot: TokenStream) -> TokenStream {
        self.unwrap(ty, quote!(__take(&mut #slot)))
    }

    /// An item of which rustc does not ask whether it is used or reachable.
    pub fn item(&self, item: TokenStream) -> TokenStream {
        let runtime = &self.runtime;
        match self.medium {
            Medium::Tokens => quote!(#runtime::__item! { #item }),
            Medium::Text => Mark::Item.on(Span::call_site(), &item),
        }
    }

    /// A function for what the grammar has at `place`.
    pub fn function(&self, place: Span, function: TokenStream) -> TokenStream {
        if self.medium == Medium::Text { Mark::Function.on(place, &function) } else { function }
    }

    /// An expression of the user's.
    pub fn code(&self, code: &TokenStream) -> TokenStream {
        if self.medium == Medium::Text {
            Mark::Code.on(Span::call_site(), code)
        } else {
            code.clone()
        }
    }

    /// A comment on the arm or statement that comes next.
    pub fn comment(&self, comment: impl FnOnce() -> String) -> Option<TokenStream> {
        (self.medium == Medium::Text).then(|| text::comment(&commented(&comment())))
    }
}

fn used_rules(grammar: &Grammar) -> IdSet<RuleId> {
    let parts = |rule: RuleId| {
        // A part that a production leaves out is still made, as an empty value.
        let bodies = grammar.productions_of(rule).flat_map(|(id, body)| {
            let parts = grammar.shape(id).parts.iter().zip(&body.places);
            body.symbols
                .iter()
                .chain(parts.filter(|(_, place)| place.is_none()).map(|(part, _)| part))
        });
        let empty =
            grammar.rules[rule].empty.into_iter().flat_map(|shape| &grammar.shapes[shape].parts);
        let segments =
            grammar.productions_of(rule).filter_map(|(id, _)| grammar.shape(id).segment());
        let shared = sorted_set(segments.map(|segment| segment.shared)).into_iter();
        let shared = shared.flat_map(|id| &grammar.shared[id].branching.shape.parts);
        let shared = shared.filter(|&&part| grammar.can_be_empty(part));
        bodies.chain(empty).chain(shared).copied().filter_map(Symbol::rule)
    };
    IdSet::reachable(grammar.rules.len(), grammar.entries.iter().map(|entry| entry.rule), parts)
}

fn converting(grammar: &Grammar, sets: &Sets, used: &IdSet<RuleId>) -> IdSet<RuleId> {
    let works = |&rule: &RuleId| {
        sets.unit_productions[rule].iter().any(|&(unit, _)| !grammar.only_passes_on(unit))
    };
    let working = IdSet::of(grammar.rules.len(), used.iter().filter(works));
    IdSet::of(
        grammar.rules.len(),
        used.iter().filter(|&rule| sets.units[rule].intersects(&working)),
    )
}
