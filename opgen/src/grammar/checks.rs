//! Mistakes that show in the rules alone, before any table is made.

use super::expand::Form;
use super::lower::Lowering;
use super::{Grammar, Origin, Outcome, Symbol, TerminalKind};
use crate::diagnostic::Diagnostic;
use crate::ids::{AlternativeId, Id, IdSet, ProductionId, RuleId, TerminalId};
use crate::syntax::{File, LevelKind, SymbolKind, name_of};
use petgraph::graph::{DiGraph, NodeIndex};
use std::collections::{HashMap, HashSet, VecDeque};

/// The rules that derive a string of terminals that all pass `allowed`, given that those which
/// pass `assumed` do.
pub(super) fn deriving(
    grammar: &Grammar,
    allowed: impl Fn(TerminalId) -> bool,
    assumed: impl Fn(RuleId) -> bool,
) -> IdSet<RuleId> {
    let mut missing = grammar.shapes.map(|_| 0);
    let mut users = grammar.rules.map(|_| Vec::new());
    let mut roots: Vec<RuleId> = grammar.rules.ids().filter(|&rule| assumed(rule)).collect();
    for (id, shape) in grammar.shapes.entries() {
        if shape.parts.iter().filter_map(|part| part.terminal()).all(&allowed) {
            for rule in shape.parts.iter().filter_map(|part| part.rule()) {
                users[rule].push(id);
                missing[id] += 1;
            }
            roots.extend((missing[id] == 0).then_some(shape.rule));
        }
    }
    IdSet::reachable(grammar.rules.len(), roots, |rule| {
        let finished = users[rule].iter().filter(|&&shape| {
            missing[shape] -= 1;
            missing[shape] == 0
        });
        finished.map(|&shape| grammar.shapes[shape].rule).collect::<Vec<_>>()
    })
}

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
    for (id, rule) in grammar.rules.ids().zip(&file.rules) {
        doubtful[id] = grammar.alternatives.is_empty() && rule.arms().next().is_some();
    }
    grammar
        .alternatives
        .entries()
        .for_each(|(id, alternative)| doubtful[alternative.rule] |= lost[id]);
    let fertile = deriving(grammar, |_| true, |rule| doubtful[rule]);

    let needs =
        grammar.shapes.iter().filter(|shape| !fertile.contains(shape.rule)).flat_map(|shape| {
            let barren =
                shape.parts.iter().filter_map(|part| part.rule()).filter(|&r| !fertile.contains(r));
            barren.map(|rule| (shape.rule, rule, ()))
        });
    let graph = rule_graph(grammar, needs);
    let mut causes = petgraph::algo::kosaraju_scc(&graph);
    causes.retain(|cycle| {
        let inside: HashSet<_> = cycle.iter().collect();
        let closed =
            cycle.iter().all(|&node| graph.neighbors(node).all(|next| inside.contains(&next)));
        closed && !fertile.contains(RuleId::new(cycle[0].index()))
    });
    for cause in &causes {
        let first = cause
            .iter()
            .map(|node| RuleId::new(node.index()))
            .min()
            .expect("a component has a node");
        let rule = &grammar.rules[first];
        let help = match graph.neighbors(cause[0]).next() {
            Some(_) => "add an alternative that ends the recursion",
            None => "add an alternative",
        };
        let message = format!("`{}` derives nothing: no finite input matches it", rule.name);
        diagnostics.push(Diagnostic::error("derives-nothing", rule.loc, message).help(help));
    }
    causes.is_empty()
}

fn rule_graph<E>(
    grammar: &Grammar,
    edges: impl Iterator<Item = (RuleId, RuleId, E)>,
) -> DiGraph<(), E> {
    let mut graph = DiGraph::default();
    grammar.rules.iter().for_each(|_| _ = graph.add_node(()));
    for (from, to, weight) in edges {
        graph.add_edge(NodeIndex::new(from.index()), NodeIndex::new(to.index()), weight);
    }
    graph
}

/// One error for each knot of rules that derive themselves with no terminal.
pub(crate) fn unit_cycles(grammar: &Grammar) -> Vec<Diagnostic> {
    let units = grammar.productions.entries().filter_map(|(id, p)| Some((p.rule, p.unit()?, id)));
    let knots = petgraph::algo::kosaraju_scc(&rule_graph(grammar, units));
    let starts = knots.iter().filter_map(|knot| knot.iter().min());
    let cycles = starts.filter_map(|node| unit_cycle(grammar, RuleId::new(node.index())));
    let describe = |cycle: Vec<ProductionId>| {
        let origins: Vec<Origin> = cycle.iter().map(|&step| grammar.origin(step)).collect();
        let loc = grammar.origin_loc(origins[0]);
        if let [Origin::List(_)] = origins[..] {
            return Diagnostic::error(
                "empty-item",
                loc,
                "the item of this repetition can be empty",
            )
            .help("make the item match at least one token");
        }
        let rules = cycle.iter().chain(&cycle[..1]).map(|&step| grammar.productions[step].rule);
        let path: Vec<&str> = rules.map(|rule| grammar.rules[rule].name.as_str()).collect();
        let error = Diagnostic::error(
            "unit-cycle",
            loc,
            format!("cycle of unit rules: {}", path.join(" → ")),
        )
        .here(format!("{} → {}", path[0], path[1]))
        .note("a rule that derives itself with no token gives an input endless readings")
        .help("take one of these alternatives out, or add a token to it");
        let steps = origins.iter().zip(path.windows(2)).skip(1).take(8);
        steps.fold(error, |error, (&origin, step)| {
            error.label(grammar.origin_loc(origin), step.join(" → "))
        })
    };
    cycles.map(describe).collect()
}

/// The shortest chain of unit productions from `start` back to it.
fn unit_cycle(grammar: &Grammar, start: RuleId) -> Option<Vec<ProductionId>> {
    let (mut reached_by, mut queue) = (HashMap::new(), VecDeque::from([start]));
    while !reached_by.contains_key(&start) {
        for (id, production) in grammar.productions_of(queue.pop_front()?) {
            if let Some(next) = production.unit().filter(|next| !reached_by.contains_key(next)) {
                reached_by.insert(next, id);
                queue.push_back(next);
            }
        }
    }
    let back = |step: &ProductionId| {
        let rule = grammar.productions[*step].rule;
        (rule != start).then(|| reached_by[&rule])
    };
    let mut cycle: Vec<_> = std::iter::successors(Some(reached_by[&start]), back).collect();
    cycle.reverse();
    Some(cycle)
}

/// Warnings for the rules and tokens that no `pub` rule leads to.
pub(crate) fn unused(grammar: &Grammar, file: &File) -> Vec<Diagnostic> {
    let by_name: HashMap<String, RuleId> =
        file.rules.iter().map(|rule| name_of(&rule.name)).zip(grammar.rules.ids()).collect();
    let (mut mentions, mut mentioned) = (grammar.rules.map(|_| Vec::new()), HashSet::new());
    for alternative in grammar.alternatives.iter() {
        for symbol in &alternative.syntax.symbols {
            symbol.walk(&mut |symbol| {
                if let SymbolKind::Name(name) = &symbol.kind {
                    mentioned.insert(name);
                    mentions[alternative.rule].extend(by_name.get(name).copied());
                }
            });
        }
    }
    let roots = grammar.entries.iter().map(|entry| entry.rule);
    let used = IdSet::reachable(grammar.rules.len(), roots, |rule| mentions[rule].clone());
    let rules = grammar
        .rules
        .entries()
        .filter(|(id, rule)| by_name.get(&rule.name) == Some(id) && !used.contains(*id));
    let rules = rules.map(|(_, rule)| {
        Diagnostic::warning("unused-rule", rule.loc, format!("rule `{}` is never used", rule.name))
    });
    let is_fallback = |id| grammar.terminals.iter().any(|t| t.soft == Some(Outcome::Terminal(id)));
    let tokens = grammar.terminals.entries().filter(|(id, token)| {
        token.kind == TerminalKind::Token
            && !mentioned.contains(&token.name)
            && token.soft.is_none()
            && !is_fallback(*id)
    });
    let tokens = tokens.map(|(_, token)| {
        Diagnostic::warning(
            "unused-token",
            token.loc,
            format!("token `{}` is never used", token.name),
        )
    });
    tokens.chain(rules).collect()
}

impl Lowering<'_> {
    /// A `prefix` alternative is open to the right only, and a `postfix` one to the left only.
    pub(super) fn check_level(&mut self, id: AlternativeId, forms: &[Form]) {
        let alternative = &self.grammar.alternatives[id];
        let Some(level) = alternative.level.map(|level| &self.grammar.levels[level]) else {
            return;
        };
        type End = fn(&[Symbol]) -> Option<&Symbol>;
        let (open, closed): (End, End) = match level.kind {
            LevelKind::Prefix => (<[_]>::last, <[_]>::first),
            LevelKind::Postfix => (<[_]>::first, <[_]>::last),
            _ => return,
        };
        let own = Symbol::Rule(alternative.rule);
        let has_operand =
            forms.iter().any(|form| open(&form.parts).is_some_and(|part| part.rule().is_some()));
        if has_operand
            && !forms.iter().any(|form| form.parts.len() > 1 && closed(&form.parts) == Some(&own))
        {
            return;
        }
        let at = |end: End| forms.iter().any(|form| end(&form.parts) == Some(&own));
        let help = match (at(<[_]>::first), at(<[_]>::last)) {
            (true, true) => "it has an operand on each side: use `left`, `right` or `nonassoc`",
            (true, false) => "its operand comes first: use `postfix`",
            (false, true) => "its operand comes last: use `prefix`",
            (false, false) => "it has no operand at either end, and needs no level",
        };
        let message = match level.kind {
            LevelKind::Prefix => {
                "a `prefix` alternative begins with its operator and ends with its operand"
            }
            _ => "a `postfix` alternative begins with its operand and ends with its operator",
        };
        let error = Diagnostic::error("level-shape", alternative.syntax.loc, message);
        self.diagnostics.push(error.help(help));
    }
}
