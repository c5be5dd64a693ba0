//! The arm of the loop that reduces one production.

use super::read::{consume, consume_into, consume_terminator, leave_to_leader};
use crate::emit::frames::{clear_marks, lists};
use crate::emit::layout::Layout;
use crate::emit::number;
use crate::emit::values::actions::Exit;
use crate::emit::values::{Offsets, Site, operand_as, part};
use crate::grammar::{Build, Occurrence, Production, Symbol, Types};
use crate::ids::{ProductionId, TerminalId};
use crate::table::hints::is_idle_terminator;
use crate::vecs::MapBoth;
use opgen_terms::Effect;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::ops::Range;

pub(super) struct Reduction<'a> {
    layout: &'a Layout<'a>,
    id: ProductionId,
    production: &'a Production,
    /// Whether the production's last terminal is the token in hand.
    fused: bool,
    /// Whether it is `$ Rule $`.
    accepts: bool,
    /// How many frames its handle has.
    pops: usize,
    /// Whether the arm names its kind. If the cell holds that, different rules can share the arm.
    pub names_kind: bool,
}

fn frame(index: usize) -> Ident {
    format_ident!("frame{index}")
}

impl<'a> Reduction<'a> {
    pub fn new(layout: &'a Layout<'a>, id: ProductionId, fused: bool) -> Self {
        let production = &layout.grammar.productions[id];
        let accepts = layout.grammar.is_start(id);
        let pops = if accepts { 0 } else { production.terminal_count() - usize::from(fused) };
        Self { layout, id, production, fused, accepts, pops, names_kind: accepts }
    }

    /// What the cell holds of the kind.
    pub fn target(&self) -> usize {
        if self.names_kind { 0 } else { self.layout.kind_number(self.production.rule) }
    }

    fn own_kind(&self) -> usize {
        self.layout.kind_number(self.production.rule) - self.target()
    }

    pub fn effect(&self) -> Effect {
        let [pops, kind] = [self.pops, self.own_kind()]
            .map_both(|number| number.try_into().expect("the limits keep it within 16 bits"));
        match (self.accepts, self.fused) {
            (true, _) => Effect::Accept,
            (_, true) => Effect::Complete(pops, kind),
            (_, false) => Effect::Reduce(pops, kind),
        }
    }

    /// The order matters after a failed action. Recovery takes over at the place before the step,
    /// so nothing is popped until all actions have run. And the unit rules of the pending operand
    /// run before anything else is used up, for only the operand is lost if one of them fails.
    pub fn code(&self) -> TokenStream {
        let mut code = TokenStream::new();
        code.extend(leave_to_leader(self.layout).filter(|_| self.accepts));
        code.extend(self.remember_place());
        code.extend(self.bind_frames());
        code.extend(self.take_in_hand());
        code.extend(self.accepts.then(|| super::skips::at_end(self.layout)).flatten());
        code.extend(self.make_value());
        code.extend(if self.accepts { quote!(break 'run __rt::Stop::Done;) } else { self.pop() });
        code
    }

    /// Whether an operand is pending before the step.
    fn has_operand(&self) -> bool {
        let last = self.production.symbols.iter().rev().nth(usize::from(self.fused));
        last.is_some_and(|symbol| symbol.rule().is_some())
    }

    /// The frame of a symbol: a terminal's own, or that of the terminal after an operand.
    fn frame_of(&self, symbol: usize) -> Option<Ident> {
        let before =
            self.production.symbols[..symbol].iter().filter_map(|symbol| symbol.terminal());
        Some(before.count()).filter(|&position| position < self.pops).map(frame)
    }

    /// Each part that is present, by its variable and the index of its symbol.
    fn present(&self) -> impl Iterator<Item = (Ident, usize)> {
        let places = self.production.places.iter().enumerate();
        places.filter_map(|(index, place)| Some((part(index), (*place)?)))
    }

    /// The first reduction after a shift may not come by way of reading a token, which does this.
    fn remember_place(&self) -> Option<TokenStream> {
        let is_first = !self.fused && !self.has_operand();
        is_first
            .then(|| quote!(registers.shifted = __rt::Place { depth, state, kind: __NO_OPERAND };))
    }

    /// A worker may not have all the frames.
    fn bind_frames(&self) -> TokenStream {
        let missing = match self.layout.grammar.parallel {
            Some(_) => quote!(break 'run __rt::Stop::Blocked),
            None => quote!(__rt::ruled_out(())),
        };
        let names = (0..self.pops).map(frame);
        let count = number(self.pops);
        match self.pops {
            0 => quote!(),
            1 => {
                quote!(let __rt::Some(frame0) = frames.get_mut(depth.wrapping_sub(1)) else { #missing };)
            }
            _ => {
                quote!(let __rt::Some([#(#names),*]) = frames.get_mut(depth.wrapping_sub(#count)..depth) else { #missing };)
            }
        }
    }

    /// The pending operand, and the token if the reduction is fused.
    fn take_in_hand(&self) -> TokenStream {
        let layout = self.layout;
        let mut code = TokenStream::new();
        for (name, index) in self.present().filter(|&(_, index)| self.frame_of(index).is_none()) {
            match self.production.symbols[index] {
                Symbol::Rule(rule) => {
                    let slot = quote!(&mut operand);
                    code.extend(operand_as(layout, name, rule, slot, Exit::BeforeStep));
                }
                Symbol::Terminal(_) if self.accepts => {}
                Symbol::Terminal(terminal) => {
                    let at = Occurrence { production: self.id, index };
                    code.extend(
                        layout.spans.needs_end_before(at).then(|| quote!(let operand_end = end;)),
                    );
                    code.extend(self.take_token(name, terminal));
                }
            }
        }
        code
    }

    fn take_token(&self, name: Ident, terminal: TerminalId) -> TokenStream {
        let grammar = self.layout.grammar;
        let before =
            self.production.symbols.iter().rev().nth(1).and_then(|symbol| symbol.terminal());
        if self.layout.recovers
            && before == grammar.recovery()
            && grammar.terminals[terminal].action.is_some()
            && is_idle_terminator(grammar, terminal)
        {
            return consume_terminator(self.layout, terminal);
        }
        consume_into(self.layout, Some(terminal), &name)
    }

    fn take_stacked(&self, symbols: Range<usize>) -> TokenStream {
        let layout = self.layout;
        let mut code = TokenStream::new();
        for (name, index) in self.present().filter(|(_, index)| symbols.contains(index)) {
            let Some(frame) = self.frame_of(index) else { continue };
            let (ty, slot) = match self.production.symbols[index] {
                Symbol::Rule(rule) => (layout.grammar.rules[rule].ty, quote!(#frame.operand)),
                Symbol::Terminal(terminal) if layout.has_payload(terminal) => {
                    (layout.grammar.terminals[terminal].ty, quote!(#frame.payload))
                }
                Symbol::Terminal(_) => continue,
            };
            let value = layout.take(ty, slot);
            code.extend((ty != Types::UNIT).then(|| quote!(let #name = #value;)));
        }
        code
    }

    fn site(&self) -> Site<'_> {
        let shape = self.layout.grammar.shape(self.id);
        Site {
            layout: self.layout,
            shape,
            places: &self.production.places,
            source: self,
            exit: Exit::InStep,
        }
    }

    /// If the list's separator comes next, its frame would be popped and pushed again just as it
    /// is. Leaving the list there saves a step, and two moves that stall the processor.
    fn append_in_place(&self, separator: TerminalId, item: &Build) -> TokenStream {
        let layout = self.layout;
        let separator = layout.terminal(separator);
        let count = number(self.pops);
        let is_certain =
            layout.grammar.parallel.map(|_| quote!(&& !(PIECE && depth - #count == bottom)));
        let list = layout.wrap(layout.grammar.rules[self.production.rule].ty, quote!(list));
        let item = self.site().value(item);
        let consume = consume(layout, None);
        let clear_marks = clear_marks(layout, quote!(frame0));
        let others = number(self.pops - 1);
        let pop_others =
            (self.pops > 1).then(|| quote!(state = frame1.state as usize; depth -= #others;));
        quote! {
            if token.terminal == #separator #is_certain {
                let #list = &mut frame0.operand else { __rt::ruled_out(()) };
                list.push(#item);
                #consume
                #clear_marks
                #pop_others
                kind = __NO_OPERAND;
                continue 'run;
            }
        }
    }

    /// A list that can stay in its frame is taken out of it last, once its item is made.
    fn make_value(&self) -> TokenStream {
        let layout = self.layout;
        let in_place = lists::stays_in_place(layout, self.id).filter(|_| !self.fused);
        let mut code = self.take_stacked(usize::from(in_place.is_some())..usize::MAX);
        code.extend(self.site().inner_values());
        if let Some((separator, item)) = in_place {
            code.extend(self.append_in_place(separator, item));
            code.extend(self.take_stacked(0..1));
        }
        let (making, value) = self.site().own_value();
        code.extend(making);
        let ty = layout.grammar.rules[self.production.rule].ty;
        let value = layout.wrap(ty, value);
        code.extend((ty != Types::UNIT).then(|| quote!(__rt::put(&mut operand, #value);)));
        code
    }

    /// Makes the value pending, and goes on.
    fn pop(&self) -> TokenStream {
        let mut code = TokenStream::new();
        if self.layout.spans.starts && (self.pops > 0 || !self.has_operand()) {
            let start = self.start(0);
            code.extend(quote!(start = #start;));
        }
        let count = number(self.pops);
        code.extend(
            (self.pops > 0).then(|| quote!(state = frame0.state as usize; depth -= #count;)),
        );
        let kind = self.layout.kind(self.production.rule);
        code.extend(if self.names_kind {
            quote!(kind = #kind;)
        } else {
            quote!(kind = __target(cell);)
        });
        let held = !self.fused;
        code.extend(self.layout.grammar.parallel.map(|_| {
            quote! {
                if PIECE && depth == bottom {
                    registers.held = #held;
                    break 'run __rt::Stop::Bottom;
                }
            }
        }));
        code.extend(match (self.fused, self.has_operand()) {
            (true, false) => quote!(break 'operand;),
            (true, true) => quote!(continue 'operator;),
            (false, _) => quote!(),
        });
        code
    }
}

impl Offsets for Reduction<'_> {
    fn start(&self, symbol: usize) -> TokenStream {
        match (self.production.symbols[symbol], self.frame_of(symbol)) {
            _ if self.accepts => quote!(end),
            (_, Some(frame)) if symbol == 0 && self.layout.spans.starts => quote!(#frame.start),
            (Symbol::Rule(_), Some(frame)) => quote!(#frame.start),
            (Symbol::Rule(_), None) => quote!(start),
            (Symbol::Terminal(_), Some(frame)) => quote!(#frame.token.0),
            (Symbol::Terminal(_), None) => quote!(token.start),
        }
    }

    fn end(&self, symbol: usize) -> TokenStream {
        match (self.production.symbols[symbol], self.frame_of(symbol)) {
            _ if symbol + 1 == self.production.symbols.len() => quote!(end),
            (Symbol::Rule(_), Some(frame)) => quote!(#frame.operand_end),
            (Symbol::Rule(_), None) => quote!(operand_end),
            (Symbol::Terminal(_), Some(frame)) => quote!(#frame.token.1),
            (Symbol::Terminal(_), None) => quote!(token.end),
        }
    }
}
