//! The arms of the shift-reduce loop. Cells whose code is the same share one.
//!
//! A shift to a state that can only reduce is fused with that reduction, so an atom or a closing
//! bracket is never pushed. The variables are those of the loop, in `machine`.

use super::actions::{self, Exit};
use super::layout::Layout;
use super::number;
use super::values::{Site, operand_as, part};
use crate::grammar::{Origin, Symbol, TerminalKind, Types};
use crate::ids::{ProductionId, RuleId, StateId, TerminalId};
use crate::order::ascending;
use crate::table::Action;
use crate::table::functions::after_operand;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::HashMap;

pub(super) struct Handler {
    pub code: TokenStream,
    /// Whether it is in the half of the loop that comes after an operand.
    pub after_operand: bool,
    /// Its `Step`, in terms of `target`.
    pub step: TokenStream,
}

pub(super) struct Handlers {
    /// Number `n + 1` is at `n`; 0 is the syntax error. Those of the first half come first.
    pub all: Vec<Handler>,
    /// The handler and the target state of each action.
    cells: HashMap<Action, (usize, usize)>,
    /// A cell is `target << bits | handler`.
    pub bits: usize,
}

impl Handlers {
    pub fn new(layout: &Layout) -> Self {
        let Layout { grammar, table, .. } = *layout;
        let rows = layout.states.iter().flat_map(|&state| &table.states[state].rows);
        let actions = rows.flat_map(|(kind, row)| {
            row.iter().map(|cell| (kind.is_some() || matches!(cell.1, Action::Reduce(_)), cell.1))
        });
        let (mut all, mut cells, mut numbers) = (Vec::new(), HashMap::new(), HashMap::new());
        for (after_operand, action) in ascending(actions) {
            let writer = Writer { layout, wanted: action.wants(grammar, &table.states) };
            let ((code, step), target) = match action {
                Action::Reduce(production) => (writer.reduce(production, false), 0),
                Action::Shift(target) => match table.states[target].completes(grammar) {
                    Some(production) => (writer.reduce(production, true), 0),
                    None => (writer.shift(target), layout.state_number(target)),
                },
            };
            let number = *numbers.entry((after_operand, code.to_string())).or_insert_with(|| {
                all.push(Handler { code, after_operand, step });
                all.len()
            });
            cells.insert(action, (number, target));
        }
        let bits = if all.len() < 256 && layout.states.len() <= 256 { 8 } else { 16 };
        Self { all, cells, bits }
    }

    pub fn cell(&self, action: Action) -> usize {
        let (handler, target) = self.cells[&action];
        target << self.bits | handler
    }
}

struct Writer<'a> {
    layout: &'a Layout<'a>,
    wanted: Option<RuleId>,
}

fn frame(index: usize) -> Ident {
    format_ident!("frame{index}")
}

impl Writer<'_> {
    fn pending(&self, wanted: RuleId) -> TokenStream {
        operand_as(self.layout, wanted, quote!(__rt::take(&mut operand)), Exit::Stop)
    }

    /// Consumes the token. Its value, if it has one, is then in `payload`.
    fn consume(&self, id: TerminalId) -> TokenStream {
        let grammar = self.layout.grammar;
        let terminal = &grammar.terminals[id];
        let outside = grammar.outside.is_some();
        let span = quote!(token.start..token.end);
        let call = |action, argument| {
            actions::call(self.layout, action, vec![argument], &span, Exit::Stop)
        };
        let value = match terminal.action {
            None if outside && terminal.kind != TerminalKind::Recovery => quote!(input.take();),
            None => quote!(),
            Some(action) if outside => {
                let error = self.layout.error_type();
                let value = call(action, quote!(input.take_token::<#error>()));
                quote!(let payload = #value;)
            }
            Some(action) if grammar.actions[action].takes => {
                let value = call(action, quote!(__rt::text(input, token.start, input.len())));
                let invalid = self.layout.terminal_number(grammar.gap());
                quote! {
                    let (payload, length) = #value;
                    let __rt::Some(token_end) = __rt::measured(input, token.start, __rt::Some(length)) else {
                        (token.terminal, kind) = (#invalid, 0);
                        break 'run __rt::Stop::Syntax;
                    };
                    (token.end, end) = (token_end, token_end);
                }
            }
            Some(action) => {
                let value = call(action, quote!(__rt::text(input, token.start, token.end)));
                quote!(let payload = #value;)
            }
        };
        quote!(end = token.end; #value)
    }

    fn shift(&self, target: StateId) -> (TokenStream, TokenStream) {
        let Layout { grammar, table, spans, recovers, .. } = *self.layout;
        let (state, layout) = (&table.states[target], self.layout);
        let is_gap = state.terminal == grammar.gap();
        let take_operand =
            self.wanted.map(|wanted| self.pending(wanted)).map(|value| quote!(let left = #value;));
        let consume = if is_gap { quote!(held = true;) } else { self.consume(state.terminal) };
        let store_operand =
            self.wanted.map(|wanted| grammar.rules[wanted].ty).filter(|&ty| ty != Types::UNIT).map(
                |ty| {
                    let value = layout.wrap(ty, quote!(left));
                    quote!(__rt::put(&mut frame.operand, #value);)
                },
            );
        let store_payload = layout.has_payload(state.terminal).then(|| {
            let value = layout.wrap(grammar.terminals[state.terminal].ty, quote!(payload));
            quote!(__rt::put(&mut frame.payload, #value);)
        });
        let store_span =
            layout.keeps_span(state).then(|| quote!(frame.token = (token.start, token.end);));
        let store_start = spans.then(|| {
            if self.wanted.is_some() {
                quote!(frame.start = start;)
            } else {
                quote!(frame.start = token.start;)
            }
        });
        let unmark = recovers.then(|| quote!(frame.marked = false;));
        let next = match (self.wanted.is_some(), after_operand(grammar, state, None)) {
            (false, false) => quote!(continue 'operand;),
            (false, true) => quote!(break 'operand;),
            (true, false) => quote!(kind = 0; continue 'run;),
            (true, true) => quote!(kind = 0; continue 'operator;),
        };
        let code = quote! {
            let __rt::Some(frame) = frames.get_mut(depth) else {
                held = true;
                break 'run __rt::Stop::Full;
            };
            #take_operand #consume
            frame.state = state as u32;
            #store_operand #store_payload #store_span #store_start #unmark
            (depth, state) = (depth + 1, __target(cell));
            #next
        };
        (
            code,
            if is_gap {
                quote!(__rt::Step::Gap(target))
            } else {
                quote!(__rt::Step::Shift(target))
            },
        )
    }

    /// Binds the handle's frames. A guessing parse may not have them.
    fn frames(&self, count: usize) -> TokenStream {
        let missing = match self.layout.grammar.parallel {
            Some(_) => quote!(break 'run __rt::Stop::Blocked),
            None => quote!(__rt::ruled_out(())),
        };
        let (names, length) = ((0..count).map(frame), number(count));
        match count {
            0 => quote!(),
            1 => {
                quote!(let __rt::Some(frame0) = frames.get_mut(depth.wrapping_sub(1)) else { #missing };)
            }
            _ => {
                quote!(let __rt::Some([#(#names),*]) = frames.get_mut(depth.wrapping_sub(#length)..depth) else { #missing };)
            }
        }
    }

    /// If `fused`, the production's last terminal is the token in hand.
    fn reduce(&self, id: ProductionId, fused: bool) -> (TokenStream, TokenStream) {
        let (layout, grammar) = (self.layout, self.layout.grammar);
        let (production, shape) = (&grammar.productions[id], grammar.shape(id));
        let symbols = &production.symbols;
        let accepts = matches!(shape.origin, Origin::Start(_));
        let pops = if accepts { 0 } else { production.terminal_count() - usize::from(fused) };
        // The frame of a symbol: a terminal's own, or that of the terminal after an operand.
        let frame_of = |index: usize| {
            let position =
                symbols[..index].iter().filter(|symbol| symbol.terminal().is_some()).count();
            (position < pops).then(|| frame(position))
        };

        let (mut in_hand, mut stacked) = (TokenStream::new(), TokenStream::new());
        let present = production
            .places
            .iter()
            .enumerate()
            .filter_map(|(part, place)| Some((part, (*place)?)));
        for (name, index) in present.map(|(index, place)| (part(index), place)) {
            let mut stack = |ty, field| {
                let value = layout.unwrap(ty, quote!(__rt::take(&mut #field)));
                stacked.extend(quote!(let #name = #value;));
            };
            match (symbols[index], frame_of(index)) {
                (Symbol::Rule(rule), Some(frame)) => {
                    stack(grammar.rules[rule].ty, quote!(#frame.operand))
                }
                (Symbol::Terminal(t), Some(frame)) if layout.has_payload(t) => {
                    stack(grammar.terminals[t].ty, quote!(#frame.payload))
                }
                (Symbol::Rule(rule), None) => {
                    let value = self.pending(rule);
                    in_hand.extend(quote!(let #name = #value;));
                }
                (Symbol::Terminal(terminal), None) if !accepts => {
                    in_hand.extend(self.consume(terminal));
                    in_hand
                        .extend(layout.has_payload(terminal).then(|| quote!(let #name = payload;)));
                }
                (Symbol::Terminal(_), _) => {}
            }
        }

        let bounds = |part: usize| {
            let index = production.places[part].unwrap_or(0);
            match (symbols[index], frame_of(index)) {
                _ if accepts => (quote!(end), quote!(end)),
                (Symbol::Rule(_), Some(frame)) => (quote!(#frame.start), quote!()),
                (Symbol::Rule(_), None) => (quote!(start), quote!()),
                (Symbol::Terminal(_), Some(frame)) => {
                    (quote!(#frame.token.0), quote!(#frame.token.1))
                }
                (Symbol::Terminal(_), None) => (quote!(token.start), quote!(token.end)),
            }
        };
        let start = match (pops, self.wanted) {
            (0, None) => quote!(token.start),
            (0, Some(_)) => quote!(start),
            _ => quote!(frame0.start),
        };
        let site =
            Site { layout, shape, span: quote!(#start..end), bounds: &bounds, exit: Exit::Stop };
        let statements = site.statements(|part| production.places[part].is_some());
        let value = layout.wrap(grammar.rules[production.rule].ty, quote!(value));
        if accepts {
            let guessing = grammar.parallel.map(|_| {
                quote!(if PIECE && registers.guessing {
                    break 'run __rt::Stop::Blocked;
                })
            });
            let code = quote!(#guessing #in_hand #statements __rt::put(&mut operand, #value); break 'run __rt::Stop::Done;);
            return (code, quote!(__rt::Step::Accept));
        }

        let (frames, count, kind) =
            (self.frames(pops), number(pops), number(layout.kind_number(production.rule)));
        let remember = (!fused && self.wanted.is_none())
            .then(|| quote!(registers.shifted = __rt::Place { depth, state, kind: 0 };));
        let pop =
            (pops > 0).then(|| quote!((depth, state) = (depth - #count, frame0.state as usize);));
        let set_start = layout.spans.then(|| quote!(start = #start;));
        let bottom = grammar.parallel.map(|_| {
            let held = !fused;
            quote!(if PIECE && guarded && depth == 0 { held = #held; break 'run __rt::Stop::Bottom; })
        });
        let next = match (self.wanted.is_some(), fused) {
            (false, true) => quote!(break 'operand;),
            (true, true) => quote!(continue 'operator;),
            (_, false) => quote!(),
        };
        let code = quote! {
            #remember #frames #in_hand #stacked #pop #statements #set_start
            __rt::put(&mut operand, #value);
            kind = #kind;
            #bottom #next
        };
        (
            code,
            if fused {
                quote!(__rt::Step::Complete(#count, #kind))
            } else {
                quote!(__rt::Step::Reduce(#count, #kind))
            },
        )
    }
}
