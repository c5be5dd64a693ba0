//! Finds the pairs of brackets in a grammar.
//!
//! `()`, `[]` and `{}` count if every sentence has as many of the one as of the other. Any other
//! terminal opens them too that the closing one follows in each of its shapes, as `"}"` does in
//! `"${" Expr "}"`. Another pair counts if it is balanced in every shape and can nest, as
//! `"do" Block "end"` can. The INDENT and DEDENT of `indentation` are treated as a usual pair.

use crate::grammar::{Grammar, Shape, Symbol, TerminalKind};
use crate::ids::{IdVec, TerminalId};
use crate::vecs::{IntoVec, sort_by_key, sorted_set, vec_of};
use opgen_terms::Role;
use std::cmp::Reverse;

pub(super) const USUAL: [[&str; 2]; 3] = [["(", ")"], ["[", "]"], ["{", "}"]];

struct Finder<'a> {
    grammar: &'a Grammar,
    /// The shapes that have each terminal.
    shapes: IdVec<TerminalId, Vec<&'a Shape>>,
    found: IdVec<TerminalId, Option<Role>>,
}

/// The role of each terminal that is a bracket.
pub(super) fn brackets(grammar: &Grammar) -> IdVec<TerminalId, Option<Role>> {
    let (found, is_balanced) = pairs(grammar);
    found.map(|bracket| bracket.filter(|&role| is_balanced(role)))
}

/// The brackets as `indentation` counts them, all in one number. Those that are not balanced by
/// themselves count too if some closer follows each opener, as in `"[" A "," A ")"`.
pub(super) fn joining_brackets(grammar: &Grammar) -> IdVec<TerminalId, Option<Role>> {
    let (found, is_balanced) = pairs(grammar);
    let closes_all = |shape: &Shape| {
        let roles = terminals(shape).filter_map(|id| found[id].filter(|_| !grammar.is_layout(id)));
        let mut loose = roles.rev().filter(|&role| !is_balanced(role));
        let closers = loose.try_fold(0_usize, |closers, role| match role {
            Role::Close(_) => Some(closers + 1),
            _ => closers.checked_sub(1),
        });
        closers.is_some()
    };
    let are_closed = grammar.whole_shapes().all(closes_all);
    found.map(|bracket| bracket.filter(|&role| are_closed || is_balanced(role)))
}

/// The terminals that look like brackets, and a test of whether the pair of one is balanced.
fn pairs(grammar: &Grammar) -> (IdVec<TerminalId, Option<Role>>, impl Fn(Role) -> bool) {
    let mut shapes = grammar.terminals.map(|_| Vec::new());
    for shape in grammar.whole_shapes() {
        sorted_set(terminals(shape)).into_iter().for_each(|terminal| shapes[terminal].push(shape));
    }
    let mut usual = grammar.terminals.map(|terminal| {
        let TerminalKind::Literal(literal) = &terminal.kind else { return None };
        USUAL.iter().zip(0..).find_map(|(pair, number)| {
            let side = pair.iter().position(|sign| *sign == literal.text)?;
            Some([Role::Open(number), Role::Close(number)][side])
        })
    });
    let mut usual_pairs = USUAL.len() as u8;
    if let Some(indentation) = grammar.indentation {
        usual[indentation.indent] = Some(Role::Open(usual_pairs));
        usual[indentation.dedent] = Some(Role::Close(usual_pairs));
        usual_pairs += 1;
    }
    let mut finder = Finder { grammar, shapes, found: usual };
    for closer in grammar.terminals.ids() {
        if let Some(Role::Close(pair)) = finder.found[closer] {
            let known =
                grammar.terminals.ids().filter(|&id| finder.found[id] == Some(Role::Open(pair)));
            let openers = finder.openers(closer, known.into_vec());
            finder.note(pair, &openers, closer);
        }
    }
    let mut pairs = usual_pairs..u8::MAX;
    for closer in grammar.terminals.ids() {
        if finder.is_free(closer) {
            let openers = finder.openers(closer, Vec::new());
            if finder.is_pair(&openers, closer)
                && let Some(pair) = pairs.next()
            {
                finder.note(pair, &openers, closer);
            }
        }
    }
    let is_balanced = vec_of((0..usual_pairs).map(|pair| finder.is_balanced(pair)));
    (finder.found, move |role| {
        let (Role::Open(pair) | Role::Close(pair)) = role else { return false };
        is_balanced.get(usize::from(pair)) != Some(&false)
    })
}

fn terminals(shape: &Shape) -> impl DoubleEndedIterator<Item = TerminalId> {
    shape.parts.iter().filter_map(|part| part.terminal())
}

/// How many of the shape's closers no opener matches; `None` if an opener is not closed.
fn unmatched(shape: &Shape, openers: &[TerminalId], closer: TerminalId) -> Option<usize> {
    terminals(shape).rev().try_fold(0_usize, |open, terminal| match terminal {
        _ if terminal == closer => Some(open + 1),
        _ if openers.contains(&terminal) => open.checked_sub(1),
        _ => Some(open),
    })
}

impl Finder<'_> {
    fn note(&mut self, pair: u8, openers: &[TerminalId], closer: TerminalId) {
        openers.iter().for_each(|&opener| self.found[opener] = Some(Role::Open(pair)));
        self.found[closer] = Some(Role::Close(pair));
    }

    /// Whether all that a rule derives leaves as many of `pair` open, and a sentence none.
    fn is_balanced(&self, pair: u8) -> bool {
        let grammar = self.grammar;
        let mut open = grammar.rules.map(|rule| rule.empty.map(|_| 0_i64));
        let left_open = |open: &IdVec<_, Option<i64>>, symbols: &[Symbol]| {
            symbols.iter().try_fold(0_i64, |sum, &symbol| match symbol {
                Symbol::Rule(rule) => sum.checked_add(open[rule]?),
                Symbol::Terminal(id) if self.found[id] == Some(Role::Open(pair)) => {
                    sum.checked_add(1)
                }
                Symbol::Terminal(id) if self.found[id] == Some(Role::Close(pair)) => {
                    sum.checked_sub(1)
                }
                Symbol::Terminal(id) => {
                    (grammar.terminals[id].kind != TerminalKind::Recovery).then_some(sum)
                }
            })
        };
        let mut waiting = vec_of(grammar.live_productions());
        let mut is_balanced = true;
        loop {
            let before = waiting.len();
            waiting.retain(|&(id, production)| {
                let Some(own) = left_open(&open, &production.symbols) else { return true };
                is_balanced &= own
                    == if grammar.is_start(id) {
                        0
                    } else {
                        *open[production.rule].get_or_insert(own)
                    };
                false
            });
            waiting.reverse();
            if waiting.len() == before {
                return is_balanced;
            }
        }
    }

    fn is_free(&self, terminal: TerminalId) -> bool {
        self.found[terminal].is_none()
            && match &self.grammar.terminals[terminal].kind {
                TerminalKind::Literal(literal) => !literal.separates(),
                kind => *kind == TerminalKind::Token && !self.grammar.is_layout(terminal),
            }
    }

    fn shapes_of(&self, terminal: TerminalId) -> impl Iterator<Item = &Shape> {
        self.shapes[terminal].iter().copied()
    }

    /// `openers`, and the free terminals that match the closers which they leave.
    fn openers(&self, closer: TerminalId, mut openers: Vec<TerminalId>) -> Vec<TerminalId> {
        let mut candidates = Vec::new();
        for shape in
            self.shapes_of(closer).filter(|shape| unmatched(shape, &openers, closer) > Some(0))
        {
            for terminal in terminals(shape) {
                if terminal != closer && self.is_free(terminal) && !candidates.contains(&terminal) {
                    candidates.push(terminal);
                }
            }
        }
        // One that serves more shapes goes first, then one that has a bracket in it.
        let has_bracket =
            |id: TerminalId| self.grammar.terminals[id].name.contains(['(', '[', '{']);
        sort_by_key(&mut candidates, |&id| Reverse((self.shapes[id].len(), has_bracket(id))));
        for candidate in candidates {
            openers.push(candidate);
            if !self.shapes_of(candidate).all(|shape| unmatched(shape, &openers, closer).is_some())
            {
                openers.pop();
            }
        }
        openers
    }

    /// Whether every `closer` has one of the `openers`, and the two enclose a rule that has them.
    fn is_pair(&self, openers: &[TerminalId], closer: TerminalId) -> bool {
        let grammar = self.grammar;
        if openers.is_empty()
            || self.shapes_of(closer).any(|shape| unmatched(shape, openers, closer) != Some(0))
        {
            return false;
        }
        // Only the last terminal of a shape closes it: `then` does not close `if`.
        let ends_some = self
            .shapes_of(closer)
            .any(|shape| shape.parts.last() == Some(&Symbol::Terminal(closer)));
        let enclosed = self.shapes_of(closer).flat_map(|shape| {
            let from_opener = shape
                .parts
                .iter()
                .skip_while(|part| !part.terminal().is_some_and(|t| openers.contains(&t)));
            from_opener
                .take_while(|&&part| part != Symbol::Terminal(closer))
                .filter_map(|part| part.rule())
        });
        ends_some && {
            let within = grammar.rules_within(enclosed);
            self.shapes_of(closer).any(|shape| within.contains(shape.rule))
        }
    }
}
