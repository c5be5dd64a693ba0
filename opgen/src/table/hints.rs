//! What messages and recovery need to know beyond the table, for generated parsers and for
//! `opgen parse` alike.

use super::brackets::brackets;
use super::{State, Table, Tabulated, next_item_of, tokens_at};
use crate::analysis::sets::Sets;
use crate::grammar::{Build, Grammar, Occurrence, Rule, Shape, Symbol, TerminalKind};
use crate::ids::{Id, IdSet, IdVec, RuleId, StateId, TerminalId};
use crate::vecs::{IntoVec, MapBoth, sorted_by_key, sorted_set};
use opgen_terms::{Parentheses, Role};
use std::cmp::Reverse;

/// Its lists are in the runtime's numbers.
pub(crate) struct Hints {
    pub roles: IdVec<TerminalId, Role>,
    /// The terminals that are the sign of some operator.
    pub operators: IdSet<TerminalId>,
    /// The states of nothing but such signs.
    pub operator_states: Vec<u16>,
    /// The states and terminals where `nonassoc` refuses.
    pub unchained: Vec<(u16, u16)>,
    /// Where `apart` and `strict` refuse.
    pub parentheses: Vec<(Parentheses, u16, u16)>,
    /// The widest first.
    pub names: Vec<RuleName>,
}

/// The number that a parser has for a state or a kind, if it has one.
type Number<'a, I> = &'a dyn Fn(I) -> Option<usize>;

/// A rule with a readable name.
pub(crate) struct RuleName {
    pub label: String,
    pub first: Vec<u16>,
    /// Where it can begin. An inline rule has none, for no state knows of it.
    pub states: Vec<u16>,
}

impl Hints {
    pub fn new(of: Tabulated, state: Number<StateId>, kind: Number<RuleId>) -> Self {
        let Tabulated { grammar, sets, table } = of;
        let roles = roles(grammar, sets);
        let mut operators = IdSet::new(grammar.terminals.len());
        let mut signs = IdSet::new(grammar.productions.len());
        for (production, _) in grammar.live_productions().filter(|one| !grammar.is_in_suffix(one.0))
        {
            for token in operator_tokens(grammar, sets, &roles, Occurrence { production, index: 1 })
            {
                operators.insert(token);
                signs.insert(production);
            }
        }
        let is_sign = |at: &Occurrence| at.index == 1 && signs.contains(at.production);
        let operator_states =
            states_where(table, state, &|own| own.occurrences.iter().all(is_sign));
        let unchained = table
            .unchained
            .iter()
            .filter_map(|&(id, terminal)| Some((state(id)? as u16, terminal.index() as u16)));
        Self {
            roles,
            operators,
            operator_states,
            unchained: unchained.into_vec(),
            parentheses: parentheses(table, state, kind),
            names: names(grammar, sets, table, state),
        }
    }

    pub fn opens_bracket(&self, terminal: TerminalId) -> bool {
        matches!(self.roles[terminal], Role::Open(_))
    }
}

fn roles(grammar: &Grammar, sets: &Sets) -> IdVec<TerminalId, Role> {
    let brackets = brackets(grammar);
    let mut begins_a_rule = IdSet::new(grammar.terminals.len());
    let rules = grammar.rules.ids().filter(|&rule| grammar.suffix(rule).is_none());
    rules.for_each(|rule| begins_a_rule.union_with(&sets.first[rule]));
    let role = |id: TerminalId| match (&grammar.terminals[id].kind, brackets[id]) {
        (_, Some(bracket)) => bracket,
        (TerminalKind::Token, _) if begins_a_rule.contains(id) && !grammar.is_layout(id) => {
            Role::Token
        }
        (TerminalKind::Token, _) => Role::Separator,
        (TerminalKind::Recovery, _) => Role::Recovery,
        (TerminalKind::End | TerminalKind::EndMark, _) => Role::End,
        (TerminalKind::Gap, _) => Role::Invalid,
        (TerminalKind::Literal(literal), _) => {
            let is_landmark = literal.separates() || literal.text.starts_with(char::is_alphabetic);
            if is_landmark { Role::Landmark } else { Role::Operator }
        }
    };
    grammar.terminals.ids().map(role).collect()
}

/// The tokens that `at` stands for, if it follows an operand that could also stand without it.
fn operator_tokens(
    grammar: &Grammar,
    sets: &Sets,
    roles: &IdVec<TerminalId, Role>,
    at: Occurrence,
) -> Vec<TerminalId> {
    let production = &grammar.productions[at.production];
    let mut tokens = Vec::new();
    let [Symbol::Rule(operand), _, ..] = production.symbols[..] else { return tokens };
    let [own, operand] = [production.rule, operand].map_both(|rule| grammar.base(rule));
    let in_list = next_item_of(grammar, at).is_some();
    let is_gap = grammar.is_gap_before_rule(at);
    if (sets.units[own].contains(operand) || sets.units[operand].contains(own))
        && !(in_list && is_gap)
    {
        tokens = tokens_at(grammar, sets, at);
    }
    tokens.retain(|&token| match &grammar.terminals[token].kind {
        _ if is_gap && sets.first[operand].contains(token) => false,
        TerminalKind::Literal(literal) => !literal.separates(),
        _ => !in_list && !matches!(roles[token], Role::Recovery | Role::End),
    });
    tokens
}

fn states_where(table: &Table, number: Number<StateId>, test: &dyn Fn(&State) -> bool) -> Vec<u16> {
    let states = table.reachable.iter().filter(|&id| test(&table.states[id]));
    states.filter_map(|id| Some(number(id)? as u16)).into_vec()
}

fn parentheses(
    table: &Table,
    state: Number<StateId>,
    kind: Number<RuleId>,
) -> Vec<(Parentheses, u16, u16)> {
    let entries = table.refusals.iter().filter_map(|refusal| {
        let key = match refusal.why {
            Parentheses::Operand => kind(refusal.kind?),
            _ => state(refusal.state),
        };
        Some((refusal.why, key? as u16, refusal.terminal.index() as u16))
    });
    sorted_set(entries)
}

fn names(grammar: &Grammar, sets: &Sets, table: &Table, number: Number<StateId>) -> Vec<RuleName> {
    let labelled =
        grammar.rules.entries().filter_map(|(id, rule)| Some((id, rule.label.as_ref()?)));
    // A rule that can begin with another has all of that one's corners.
    let width = |rule: RuleId| Reverse(sets.left_corners[rule].iter().count());
    let name = |(rule, label): (RuleId, &String)| {
        let Rule { parts, inline, .. } = &grammar.rules[rule];
        let can_begin = |State { expects, .. }: &State| {
            expects.contains(rule) || parts.iter().any(|&part| expects.contains(part))
        };
        let states = if *inline { Vec::new() } else { states_where(table, number, &can_begin) };
        let first = sets.first[rule].iter().filter(|&first| Some(first) != grammar.recovery());
        let first = first.map(|terminal| terminal.index() as u16).into_vec();
        (*inline || !states.is_empty()).then(|| RuleName { label: label.clone(), first, states })
    };
    sorted_by_key(labelled, |&(rule, _)| width(rule)).into_iter().filter_map(name).into_vec()
}

/// The terminal of a shape that ends in `@error terminal`.
pub(crate) fn terminator(grammar: &Grammar, shape: &Shape) -> Option<TerminalId> {
    let [.., Symbol::Terminal(error), Symbol::Terminal(last)] = shape.parts[..] else {
        return None;
    };
    (Some(error) == grammar.recovery()).then_some(last)
}

/// Whether the value of a shape needs that of its last part.
pub(crate) fn uses_last(shape: &Shape) -> bool {
    shape.any(|value| matches!(*value, Build::Part(index) if index + 1 == shape.parts.len()))
}

/// Whether recovery can leave out the action of `terminal` wherever it ends `@error terminal`.
pub(crate) fn is_idle_terminator(grammar: &Grammar, terminal: TerminalId) -> bool {
    let ended = grammar.shapes.iter().filter(|shape| terminator(grammar, shape) == Some(terminal));
    let mut ended = ended.peekable();
    !grammar.takes(terminal) && ended.peek().is_some() && !ended.any(uses_last)
}
