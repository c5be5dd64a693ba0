//! Makes the nodes of one stretch, from the tokens and cells of its parse.
//!
//! Skipped text and what a repair has left out go in just before the next token that has text. So no
//! node ends with them, and [`close`] sees that none begins with them.

use super::pile::{Element, Pile, Run, close};
use super::tables::{Act, ERROR, Growth, TreeGrammar};
use super::tokens::Tokens;
use crate::mend::{Entry, Fate};
use crate::parser::tables::{Effect, Step};
use crate::token::Token;
use alloc::vec::Vec;
use rowan::{GreenNode, SyntaxKind};

pub(super) struct Grower {
    grammar: &'static TreeGrammar,
    tokens: Tokens,
    pile: Pile<Element>,
    /// What has been left out since the last token with text, with the skipped text before it.
    strays: Vec<Element>,
    /// The end of the last token with text.
    done: usize,
}

impl Grower {
    /// For a text of about so many bytes.
    #[inline]
    pub fn new(grammar: &'static TreeGrammar, bytes: usize) -> Self {
        let (tokens, pile) = (Tokens::new(grammar, bytes), Pile::new(grammar.asides, 0));
        Self { grammar, tokens, pile, strays: Vec::new(), done: 0 }
    }

    /// Begins the pile of a stretch at `start`, and drops what has been made of it.
    #[inline]
    pub fn begin(&mut self, start: usize) {
        (self.done, self.pile) = (start, Pile::new(self.grammar.asides, 64));
    }

    /// Goes on by the `entries` of a log, whose `cells` end with those of the last.
    #[inline]
    pub fn follow(&mut self, text: &str, entries: &[Entry], cells: &[u32]) {
        let ends = entries.iter().skip(1).map(|entry| entry.cells).chain([cells.len()]);
        for (entry, end) in entries.iter().zip(ends) {
            match entry.fate {
                Fate::LeftOut => self.leave_out(text, entry.token),
                Fate::Abandoned(symbols) => self.abandon(symbols.into()),
                _ => {
                    let mut kind = entry.place.kind;
                    for &cell in &cells[entry.cells..end] {
                        kind = match self.step(text, cell, kind, entry.token) {
                            Step::Reduce(_, reduced) => reduced,
                            _ => 0,
                        };
                    }
                }
            }
        }
    }

    /// The pile of the stretch, which ends at `end`.
    #[inline]
    pub fn finish(&mut self, text: &str, end: usize) -> Pile<Run> {
        self.catch_up(text, end);
        core::mem::replace(&mut self.pile, Pile::new(0, 0)).into_runs()
    }

    /// Does what `cell` says for `token`, with an operand of `kind` pending. Gives the cell's step.
    #[inline(always)]
    pub fn step(&mut self, text: &str, cell: u32, kind: usize, token: Token) -> Step {
        let TreeGrammar { growths, mask, .. } = *self.grammar;
        let Growth { effect, units, mut acts } = growths[(cell & mask) as usize];
        if let Ok(index) = units.binary_search_by_key(&(kind as u16), |unit| unit.0) {
            self.act(units[index].1);
        }
        if let Effect::Shift | Effect::Complete(..) = effect {
            let own = self.reach(text, token);
            // Nearly half of all nodes are one token, and these can be shared.
            let element = match *acts {
                [Act::Close(node)] => {
                    acts = &[];
                    self.tokens.in_node(node, own, text, token.span())
                }
                _ => self.tokens.token(own, text, token.span()),
            };
            self.pile.items.push(element);
        }
        self.act(acts);
        if effect == Effect::Accept {
            self.pile.end();
        }
        effect.step((cell >> mask.trailing_ones()) as usize)
    }

    /// As [`act_any`](Self::act_any), with no loop for what nearly all productions do.
    #[inline(always)]
    fn act(&mut self, acts: &[Act]) {
        match *acts {
            [] => {}
            [Act::Pop(count)] => self.pile.pop(count.into()),
            [Act::Pop(count), Act::Close(kind)] => {
                self.pile.pop(count.into());
                self.pile.close(kind);
            }
            [Act::Close(kind)] => self.pile.close(kind),
            _ => self.act_any(acts),
        }
    }

    #[cold]
    #[inline]
    fn act_any(&mut self, acts: &[Act]) {
        for &act in acts {
            match act {
                Act::Pop(count) => self.pile.pop(count.into()),
                Act::Close(kind) => self.pile.close(kind),
                Act::Before(index) => self.pile.insert(self.empty(index)),
                Act::After(index) => self.pile.items.push(self.empty(index).into()),
            }
        }
    }

    /// Goes on to `token` and sets its mark. Gives its raw kind.
    #[inline(always)]
    fn reach(&mut self, text: &str, token: Token) -> u16 {
        if token.start < token.end {
            self.catch_up(text, token.start);
            self.done = token.end;
        }
        self.pile.mark();
        self.grammar.kinds[token.terminal]
    }

    /// Adds all that is aside before `offset`.
    #[inline(always)]
    fn catch_up(&mut self, text: &str, offset: usize) {
        if !self.strays.is_empty() {
            self.add_strays();
        }
        if self.done < offset {
            self.tokens.skipped(text, self.done..offset, &mut self.pile.items);
        }
    }

    #[cold]
    #[inline]
    fn add_strays(&mut self) {
        close(&mut self.strays, 0, ERROR, self.grammar.asides);
        self.pile.items.append(&mut self.strays);
    }

    #[cold]
    #[inline]
    fn leave_out(&mut self, text: &str, token: Token) {
        if token.start < token.end {
            if self.done < token.start {
                self.tokens.skipped(text, self.done..token.start, &mut self.strays);
            }
            self.done = token.end;
        }
        let kind = self.grammar.kinds[token.terminal];
        self.strays.push(self.tokens.token(kind, text, token.span()));
    }

    #[cold]
    #[inline]
    fn abandon(&mut self, symbols: usize) {
        if let Some(others) = symbols.checked_sub(1) {
            self.pile.pop(others);
            self.pile.close(ERROR);
            self.pile.pop(1);
        }
    }

    /// A new node each time, as for [tokens](super::tokens) of no width.
    #[inline]
    fn empty(&self, index: u16) -> GreenNode {
        // The nodes around the one at hand, each with the children that it has so far.
        let mut around = Vec::new();
        let (mut index, mut made) = (index, Vec::new());
        loop {
            let (kind, children) = self.grammar.empties[usize::from(index)];
            if let Some(&child) = children.get(made.len()) {
                around.push((index, made));
                (index, made) = (child, Vec::new());
                continue;
            }
            let node = GreenNode::new(SyntaxKind(kind), made);
            let Some(parent) = around.pop() else { return node };
            (index, made) = parent;
            made.push(node.into());
        }
    }
}
