//! Makes each restricted rule, such as `Expr@sum`, derive just what it allows.
//!
//! A restriction is about the *spine* of a tree: the productions down its left edge. `Expr@sum` has
//! no operator there that is looser than `sum`. So each rule that can be on such a spine is split
//! into *parts*, by the restrictions that its trees break:
//!
//! ```text
//! E → E "and" E | E "+" E | N      E  → E₀ | E₁                  E@sum → E₀
//!                                  E₀ → E₀ "+" E | N
//!                                  E₁ → E₁ "+" E | E "and" E
//! ```
//!
//! Every tree is in exactly one part. So the parser knows from the kind of an operand which
//! restrictions it meets, and one state can want a rule at several levels.

use super::checks::derives_nothing;
use super::fertility::fertile;
use super::{Grammar, Production, Restriction, Rule, Symbol};
use crate::diagnostic::{Diagnostic, Fallible};
use crate::ids::{IdSet, IdVec, ProductionId, RuleId};
use crate::limits;
use crate::vecs::{IntoVec, sort_by_key, vec_of};

/// Restrictions, each by its restricted rule.
type Broken = Vec<RuleId>;

pub(super) fn split(grammar: &mut Grammar) -> Fallible<()> {
    let restricted =
        vec_of(grammar.rules.ids().filter(|&id| grammar.rules[id].restriction.is_some()));
    if restricted.is_empty() {
        return Ok(());
    }
    let mut spines = Spines::new(grammar, &restricted)?;
    spines.classify(grammar)?;
    let parts = spines.parts(grammar);
    let affected = vec_of(spines.watched.ids().filter(|&rule| spines.is_affected(grammar, rule)));
    for rule in affected {
        let productions = std::mem::take(&mut grammar.rules[rule].productions);
        productions.into_iter().for_each(|id| spines.distribute(grammar, id, &parts));
        for &part in parts[rule].iter().filter(|&&part| part != rule) {
            grammar.add_passing(rule, part);
        }
    }
    prune(grammar)
}

struct Spines {
    /// The restrictions that a rule can be on the spine of.
    watched: IdVec<RuleId, Vec<RuleId>>,
    /// Each set of those that some tree of the rule breaks.
    classes: IdVec<RuleId, Vec<Broken>>,
}

impl Spines {
    fn new(grammar: &Grammar, restricted: &[RuleId]) -> Fallible<Self> {
        let corners = |rule| grammar.productions_of(rule).filter_map(|(_, p)| p.symbols[0].rule());
        let mut watched = grammar.rules.map(|_| Vec::new());
        for &rule in restricted {
            let spine = IdSet::reachable(grammar.rules.len(), corners(rule), corners);
            spine.iter().for_each(|corner| watched[corner].push(rule));
            check_floor(grammar, rule, &spine)?;
        }
        Ok(Self { watched, classes: grammar.rules.map(|_| Vec::new()) })
    }

    fn is_affected(&self, grammar: &Grammar, rule: RuleId) -> bool {
        !self.watched[rule].is_empty() || grammar.rules[rule].restriction.is_some()
    }

    /// For each class of a production's first symbol, the class of its trees; `None` if its rule
    /// does not allow them.
    fn outcomes(&self, grammar: &Grammar, id: ProductionId) -> Vec<Option<Broken>> {
        let Production { rule, symbols, .. } = &grammar.productions[id];
        let outcome = |below: &Broken| {
            let broken = self.watched[*rule].iter().copied();
            let broken = broken.filter(|&one| below.contains(&one) || breaks(grammar, id, one));
            (!below.contains(rule)).then(|| broken.into_vec())
        };
        match symbols[0] {
            Symbol::Terminal(_) => vec![outcome(&Vec::new())],
            Symbol::Rule(corner) => self.classes[corner].iter().map(outcome).into_vec(),
        }
    }

    fn classify(&mut self, grammar: &Grammar) -> Fallible<()> {
        let mut users = grammar.rules.map(|_| Vec::new());
        let mut work = Vec::new();
        for rule in grammar.rules.ids().filter(|&rule| self.is_affected(grammar, rule)) {
            for (id, production) in grammar.productions_of(rule) {
                production.symbols[0]
                    .rule()
                    .map_or(&mut work, |corner| &mut users[corner])
                    .push(id);
            }
        }
        let mut count = grammar.rules.len();
        while let Some(id) = work.pop() {
            let rule = grammar.productions[id].rule;
            for class in self.outcomes(grammar, id).into_iter().flatten() {
                if !self.classes[rule].contains(&class) {
                    count += usize::from(!self.classes[rule].is_empty());
                    self.classes[rule].push(class);
                    work.extend(&users[rule]);
                }
            }
            if count > limits::RULES || self.classes[rule].len() > limits::PARTS_OF_RULE {
                let what = "levels at which one rule is used";
                return Err(Diagnostic::limit(
                    grammar.rules[rule].loc,
                    what,
                    limits::PARTS_OF_RULE,
                )
                .into());
            }
        }
        // The part that breaks nothing comes first.
        for rule in self.classes.ids() {
            sort_by_key(&mut self.classes[rule], Vec::len);
        }
        Ok(())
    }

    /// The rule for each class. A rule with one class is its own part.
    fn parts(&self, grammar: &mut Grammar) -> IdVec<RuleId, Vec<RuleId>> {
        let mut parts = self.classes.map(|_| Vec::new());
        for (rule, classes) in self.classes.entries() {
            for _ in classes {
                let Rule { name, loc, ty, base, used_at, strict_level, .. } = &grammar.rules[rule];
                let part = Rule {
                    used_at: *used_at,
                    strict_level: *strict_level,
                    ..Rule::new(*base, name.clone(), *loc, *ty)
                };
                parts[rule].push(if classes.len() == 1 { rule } else { grammar.rules.push(part) });
            }
            grammar.rules[rule].parts = parts[rule].clone();
        }
        parts
    }

    /// Gives a production to the parts of its rule, with a copy for each class of its first symbol
    /// if that matters.
    fn distribute(
        &self,
        grammar: &mut Grammar,
        id: ProductionId,
        parts: &IdVec<RuleId, Vec<RuleId>>,
    ) {
        let outcomes = self.outcomes(grammar, id);
        let original = grammar.productions[id].clone();
        let part_for = |class: &Broken| {
            let position = self.classes[original.rule].iter().position(|known| known == class);
            parts[original.rule][position.expect("every class has been found")]
        };
        let mut copies = Vec::new();
        match (&outcomes[..], original.symbols[0]) {
            ([Some(class), rest @ ..], _)
                if rest.iter().all(|other| other.as_ref() == Some(class)) =>
            {
                copies.push(Production { rule: part_for(class), ..original.clone() });
            }
            (_, Symbol::Rule(corner)) => {
                for (class, &operand) in outcomes.iter().zip(&parts[corner]) {
                    let Some(class) = class else { continue };
                    let mut copy = Production { rule: part_for(class), ..original.clone() };
                    copy.symbols[0] = Symbol::Rule(operand);
                    copies.push(copy);
                }
            }
            _ => {}
        }
        let mut copies = copies.into_iter();
        if let Some(first) = copies.next() {
            grammar.rules[first.rule].productions.push(id);
            grammar.productions[id] = first;
        }
        copies.for_each(|copy| grammar.add_production(copy));
    }
}

/// Whether a production breaks the restriction of the rule `restricted`, if it is on the spine.
fn breaks(grammar: &Grammar, id: ProductionId, restricted: RuleId) -> bool {
    match &grammar.rules[restricted].restriction {
        Some(Restriction::Floor(floor)) => grammar.is_below(id, *floor),
        Some(Restriction::NotFirst(banned)) => grammar.productions[id].symbols[0]
            .terminal()
            .is_some_and(|first| banned.contains(&first)),
        None => false,
    }
}

/// A floor must have an order with some level on the `spine` of its rule.
fn check_floor(grammar: &Grammar, rule: RuleId, spine: &IdSet<RuleId>) -> Fallible<()> {
    let Some(Restriction::Floor(floor)) = grammar.rules[rule].restriction else { return Ok(()) };
    let productions = spine.iter().flat_map(|corner| &grammar.rules[corner].productions);
    let mut levels = productions.filter_map(|&id| grammar.shape(id).level);
    if levels.any(|level| grammar.rank(level, floor).is_some()) {
        return Ok(());
    }
    let Rule { name, loc, base, .. } = &grammar.rules[rule];
    let message = format!(
        "the level in `{name}` has no order with the levels of `{}`",
        grammar.rules[*base].name
    );
    let error = Diagnostic::error("level", *loc, message)
        .label(grammar.levels[floor].loc, "the level is declared here")
        .help("give its name a rank among them, with an empty level");
    Err(error.into())
}

/// Takes out the productions that no longer derive anything.
fn prune(grammar: &mut Grammar) -> Fallible<()> {
    let productions = grammar.rules.ids().flat_map(|rule| grammar.productions_of(rule));
    let bodies = productions.map(|(_, production)| (production.rule, &production.symbols[..]));
    let fertile = fertile(grammar.rules.len(), bodies, []);
    let derives = |production: &Production| {
        let mut rules = production.symbols.iter().filter_map(|symbol| symbol.rule());
        rules.all(|rule| fertile.contains(rule))
    };
    for id in grammar.rules.ids() {
        let rule = &mut grammar.rules[id];
        rule.productions.retain(|&production| derives(&grammar.productions[production]));
        let is_entry = grammar.entries.iter().any(|entry| entry.rule == id);
        let is_floor = matches!(rule.restriction, Some(Restriction::Floor(_)));
        if (is_floor || is_entry) && rule.productions.is_empty() && rule.empty.is_none() {
            let error = derives_nothing(rule)
                .note("levels after `@` and greedy optionals rule out all its alternatives");
            return Err(error.into());
        }
    }
    Ok(())
}
