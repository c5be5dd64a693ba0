//! Mistakes that show in the rules alone, before any table is made.

use super::fertility::fertile;
use super::{Grammar, Origin, Rule, Soft, TerminalKind};
use crate::diagnostic::{Diagnostic, Loc};
use crate::ids::{Id, IdSet, ProductionId, RuleId, graph_of, shortest_path};
use crate::syntax::{File, name_of};
use crate::vecs::{IntoVec, PushAll, vec_of};
use petgraph::algo::kosaraju_scc;
use std::collections::{HashMap, HashSet};

/// Reports the rules that are the cause of others deriving nothing.
pub(super) fn all_rules_derive(
    grammar: &Grammar,
    file: &File,
    diagnostics: &mut Vec<Diagnostic>,
) -> bool {
    // A rule that lost an alternative to another mistake gets the benefit of the doubt.
    let mut lost = grammar.alternatives.map(|_| true);
    for shape in grammar.shapes.iter() {
        if let Origin::Alternative(alternative) = shape.origin {
            lost[alternative] = false;
        }
    }
    let mut doubtful = grammar.rules.map(|rule| rule.list.is_some());
    grammar.shapes.iter().for_each(|shape| doubtful[shape.rule] = false);
    for (id, rule) in grammar.rules.entries() {
        let has_arms = rule.written.is_some_and(|index| file.rules[index].arms().next().is_some());
        doubtful[id] |= has_arms && grammar.alternatives.is_empty();
    }
    grammar
        .alternatives
        .entries()
        .for_each(|(id, alternative)| doubtful[alternative.rule] |= lost[id]);
    let bodies = grammar.shapes.iter().map(|shape| (shape.rule, &shape.parts[..]));
    let assumed = grammar.rules.ids().filter(|&rule| doubtful[rule]);
    let fertile = fertile(grammar.rules.len(), bodies, assumed);

    let needs =
        grammar.shapes.iter().filter(|shape| !fertile.contains(shape.rule)).flat_map(|shape| {
            let barren =
                shape.parts.iter().filter_map(|part| part.rule()).filter(|&r| !fertile.contains(r));
            barren.map(|rule| (shape.rule, rule, ()))
        });
    let graph = graph_of(grammar.rules.ids(), needs);
    let mut causes = kosaraju_scc(&graph);
    causes.retain(|cycle| {
        let inside: HashSet<_> = cycle.iter().collect();
        let closed =
            cycle.iter().all(|&node| graph.neighbors(node).all(|next| inside.contains(&next)));
        closed && !fertile.contains(graph[cycle[0]])
    });
    for cause in &causes {
        let first = cause.iter().map(|&node| graph[node]).min().expect("a component has a node");
        let rule = &grammar.rules[first];
        let help = match graph.neighbors(cause[0]).next() {
            Some(_) => "add an alternative that ends the recursion",
            None => "add an alternative",
        };
        let error = derives_nothing(rule).help(help);
        diagnostics.push(error.within(grammar.instance(first)));
    }
    causes.is_empty()
}

pub(super) fn derives_nothing(rule: &Rule) -> Diagnostic {
    let message = format!("`{}` derives nothing: no finite input matches it", rule.name);
    Diagnostic::error("derives-nothing", rule.loc, message)
}

pub(super) fn empty_item(list: Loc) -> Diagnostic {
    Diagnostic::error("empty-item", list, "the item of this repetition can be empty")
        .help("make the item match at least one token")
}

/// One error for each knot of rules that derive themselves with no terminal.
pub(crate) fn unit_cycles(grammar: &Grammar) -> Vec<Diagnostic> {
    let units = grammar.live_productions().filter_map(|(_, p)| Some((p.rule, p.unit()?, ())));
    let knots = kosaraju_scc(&graph_of(grammar.rules.ids(), units));
    let starts = knots.iter().filter_map(|knot| knot.iter().min());
    let cycles = starts.filter_map(|node| unit_cycle(grammar, RuleId::new(node.index())));
    let describe = |mut cycle: Vec<ProductionId>| {
        cycle.retain(|&step| !matches!(grammar.origin(step), Origin::Restriction(_)));
        let origins: Vec<Origin> = cycle.iter().map(|&step| grammar.origin(step)).into_vec();
        let loc = grammar.origin_loc(origins[0]);
        if let [Origin::List(_)] = origins[..] {
            return empty_item(loc);
        }
        let rules = cycle.iter().chain(&cycle[..1]).map(|&step| grammar.productions[step].rule);
        let path: Vec<&str> = rules.map(|rule| grammar.rules[rule].name.as_str()).into_vec();
        let error = Diagnostic::error(
            "unit-cycle",
            loc,
            format!("cycle of unit rules: {}", path.join(" → ")),
        )
        .here(format!("{} → {}", path[0], path[1]))
        .note("a rule that derives itself with no token gives an input endless readings")
        .help("take one of these alternatives out, or add a token to it")
        .within(grammar.instance(grammar.productions[cycle[0]].rule));
        let steps = origins.iter().zip(path.windows(2)).skip(1).take(8);
        steps.fold(error, |error, (&origin, step)| {
            error.label(grammar.origin_loc(origin), step.join(" → "))
        })
    };
    let mut errors = vec_of(cycles.map(describe));
    // The parts of a split rule each have the cycle.
    errors.dedup_by(|a, b| a.message == b.message && a.loc().bytes() == b.loc().bytes());
    errors
}

/// The shortest chain of unit productions from `start` back to it.
fn unit_cycle(grammar: &Grammar, start: RuleId) -> Option<Vec<ProductionId>> {
    shortest_path(start, start, |rule| {
        grammar.productions_of(rule).filter_map(|(id, own)| Some((own.unit()?, id))).into_vec()
    })
}

/// Warnings for the rules and tokens that no `pub` rule leads to. What `is_shared` is in an included
/// file, and may serve another grammar.
pub(crate) fn unused(
    grammar: &Grammar,
    file: &File,
    is_shared: impl Fn(Loc) -> bool,
) -> Vec<Diagnostic> {
    let mut by_name = HashMap::new();
    for (index, rule) in file.rules.iter().enumerate() {
        by_name.entry(name_of(&rule.name)).or_insert(RuleId::new(index));
    }
    let mut mentioned = HashSet::new();
    let mut roots = Vec::new();
    for symbol in &file.disabled {
        symbol.walk(&mut |symbol| mentioned.extend(symbol.name()));
    }
    roots.push_all(mentioned.iter().filter_map(|&name| by_name.get(name).copied()));
    let mut mentions = Vec::new();
    for (index, rule) in file.rules.iter().enumerate() {
        let mut own = Vec::new();
        rule.walk(&mut |symbol| own.push_all(symbol.name()));
        own.retain(|name| rule.parameters.iter().all(|parameter| parameter.text != *name));
        mentions.push(vec_of(own.iter().filter_map(|&name| by_name.get(name).copied())));
        mentioned.extend(own);
        roots.push_all(rule.is_public().then(|| RuleId::new(index)));
    }
    let used = IdSet::reachable(file.rules.len(), roots, |rule| mentions[rule.index()].clone());

    let rules = file.rules.iter().filter(|rule| !used.contains(by_name[&name_of(&rule.name)]));
    let rules = rules.map(|rule| {
        let message = format!("rule `{}` is never used", name_of(&rule.name));
        Diagnostic::warning("unused-rule", rule.name.span(), message)
    });
    let is_fallback = |id| grammar.terminals.iter().any(|other| other.soft == Some(Soft::As(id)));
    let tokens = grammar.terminals.entries().filter(|(id, token)| {
        token.kind == TerminalKind::Token
            && !mentioned.contains(token.name.as_str())
            && matches!(token.soft, None | Some(Soft::Unread))
            && !is_fallback(*id)
            && !grammar.is_layout(*id)
    });
    let tokens = tokens.map(|(_, token)| {
        let message = format!("token `{}` is never used", token.name);
        Diagnostic::warning("unused-token", token.loc, message)
    });
    tokens.chain(rules).filter(|warning| !is_shared(warning.loc())).into_vec()
}
