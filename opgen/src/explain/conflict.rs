//! The report on one cause of conflicts.

use super::causes::{Cause, causes, involved};
use super::derivation::{Printer, Tree};
use super::fix::Fixer;
use super::readings::{Ambiguity, Readings};
use super::sentence::Sentences;
use crate::analysis::relations::Relation;
use crate::analysis::sets::{Sets, Side, corner_path};
use crate::diagnostic::{Diagnostic, Example};
use crate::grammar::{Grammar, Occurrence, Symbol};
use crate::ids::{Id, ProductionId, RuleId, TerminalId};
use crate::lexer::Lexer;
use crate::order::ranking;
use crate::syntax::File;
use crate::table::{Action, Conflict, Table};
use fixedbitset::FixedBitSet;

/// So many causes are explained. Mending them mostly changes the rest.
const MOST_REPORTS: usize = 20;
/// So many conflicts of one cause are ranked, and the best few are tried for an ambiguous example.
const MOST_RANKED: usize = 2_000;
const MOST_TRIES: usize = 6;

struct Explainer<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    table: &'a Table,
    sentences: Sentences<'a>,
    printer: Printer<'a>,
}

/// One conflict of a cause, two of its choices, and a tree for each if one was found.
struct Witness<'a> {
    conflict: &'a Conflict,
    choices: [Action; 2],
    trees: Option<[Tree; 2]>,
    ambiguous: bool,
}

pub(crate) fn conflicts(
    file: &File,
    grammar: &Grammar,
    sets: &Sets,
    table: &Table,
    lexer: Option<&Lexer>,
) -> Vec<Diagnostic> {
    let by_name = || (grammar.terminals.map(|terminal| terminal.name.clone()), " ".into());
    let (samples, space) = lexer.map_or_else(by_name, |lexer| lexer.samples(grammar));
    let (sentences, printer) =
        (Sentences::new(grammar, sets, table), Printer { grammar, samples, space });
    let explainer = Explainer { grammar, sets, table, sentences, printer };
    let mut fixer = Fixer::new(file, grammar, sets, table);

    let causes = causes(grammar, table);
    let explain = |cause: &Cause| {
        let witness = explainer.witness(cause);
        let (help, fix) = fixer.fix(
            cause,
            witness.conflict,
            witness.trees.as_ref().filter(|_| witness.ambiguous),
        );
        Diagnostic { fix, ..explainer.report(cause, &witness).help(help) }
    };
    let mut reports: Vec<_> = causes.iter().take(MOST_REPORTS).map(explain).collect();
    if let Some(next) = causes.get(MOST_REPORTS) {
        let message = format!("{} more alternatives have conflicts", causes.len() - MOST_REPORTS);
        reports.push(
            Diagnostic::error("conflict", grammar.origin_loc(next.culprit), message)
                .here("the first of them"),
        );
    }
    reports
}

impl<'a> Explainer<'a> {
    fn witness(&self, cause: &Cause) -> Witness<'a> {
        let Self { grammar, sets, table, .. } = *self;
        // Easiest to read are two different operators, the culprit's second, on a short operand.
        let ranked = ranking(cause.conflicts.iter().take(MOST_RANKED).map(|&index| {
            let conflict = &table.conflicts[index];
            let first = involved(grammar, table, conflict).next().map(|(origin, _)| origin);
            let alone = involved(grammar, table, conflict).all(|(origin, _)| Some(origin) == first);
            let at_start = table.states[conflict.state].terminal == grammar.end();
            let length = conflict
                .kind
                .and_then(|kind| self.sentences.operands[kind])
                .map(|operand| operand.0);
            (alone, at_start, length, first != Some(cause.culprit))
        }));

        let mut fallback = None;
        for conflict in ranked.take(MOST_TRIES).map(|rank| &table.conflicts[cause.conflicts[rank]])
        {
            let choices = [conflict.choices[conflict.choices.len() - 1], conflict.choices[0]];
            let two_chains = conflict.choices.len() == 1;
            let sentences = [0, 1].map(|side| {
                self.sentences.taking(conflict, choices[side], two_chains && side == 1)
            });
            let of_interest = |index| cause.conflicts.binary_search(&index).is_ok();
            let ambiguity =
                |sentence| Readings { grammar, sets, table }.ambiguity(sentence, of_interest);
            if let Some(Ambiguity { conflict, choices, trees }) =
                sentences.iter().flatten().find_map(ambiguity)
            {
                return Witness {
                    conflict: &table.conflicts[conflict],
                    choices,
                    trees: Some(trees),
                    ambiguous: true,
                };
            }
            let [first, second] = sentences;
            let trees = first.zip(second).map(Into::into);
            if fallback
                .as_ref()
                .is_none_or(|known: &Witness| known.trees.is_none() && trees.is_some())
            {
                fallback = Some(Witness { conflict, choices, trees, ambiguous: two_chains });
            }
        }
        fallback.expect("a cause has a conflict")
    }

    fn name(&self, terminal: TerminalId) -> &str {
        &self.grammar.terminals[terminal].name
    }

    fn report(&self, cause: &Cause, witness: &Witness) -> Diagnostic {
        let Witness { conflict, choices, .. } = *witness;
        let (a, b) =
            (self.name(self.table.states[conflict.state].terminal), self.name(conflict.terminal));
        let mut report = match conflict.kind.filter(|_| conflict.choices.len() == 1) {
            Some(operand) => self.two_chains(choices[0], operand, [a, b]),
            None => self.two_choices(witness, [a, b]),
        };
        let culprit = self.grammar.origin_loc(cause.culprit);
        let listed =
            involved(self.grammar, self.table, conflict).any(|(origin, _)| origin == cause.culprit);
        if !conflict.lists.is_empty() && !listed {
            report.labels.insert(
                0,
                (culprit, format!("{b} can also begin the next item of this repetition")),
            );
        }
        if let Some([first, second]) = &witness.trees {
            let groupings = self.printer.groupings([first, second], witness.ambiguous);
            report.example = Some(Example {
                text: self.printer.text(first),
                groupings,
                ambiguous: witness.ambiguous,
            });
        }
        let pair = |&index: &usize| {
            let conflict = &self.table.conflicts[index];
            self.table.states[conflict.state].terminal.index() * self.grammar.terminals.len()
                + conflict.terminal.index()
        };
        let mut pairs = FixedBitSet::with_capacity(self.grammar.terminals.len().pow(2));
        pairs.extend(cause.conflicts.iter().map(pair));
        match pairs.count_ones(..) - 1 {
            0 => report,
            1 => report.note("one more pair of terminals is in conflict for the same reason"),
            more => report.note(format!(
                "{more} more pairs of terminals are in conflict for the same reason"
            )),
        }
    }

    fn two_chains(&self, action: Action, operand: RuleId, [a, b]: [&str; 2]) -> Diagnostic {
        let grammar = self.grammar;
        let wanted = action.wants(grammar, &self.table.states).unwrap_or(operand);
        let chains = [false, true].map(|other| self.sets.unit_chain(wanted, operand, other));
        let fork = chains[0]
            .iter()
            .zip(&chains[1])
            .position(|(first, second)| first != second)
            .unwrap_or(0);
        let [first, second] = chains.map(|chain| {
            let rules = chain.iter().map(|&unit| grammar.productions[unit].rule).chain([operand]);
            let path: Vec<&str> = rules.map(|rule| grammar.rules[rule].name.as_str()).collect();
            (grammar.origin_loc(grammar.origin(chain[fork])), path.join(" → "))
        });
        let (wanted, operand) = (&grammar.rules[wanted].name, &grammar.rules[operand].name);
        let between = if [a, b] == ["$"; 2] {
            "of unit rules".into()
        } else {
            format!("between {a} and {b}")
        };
        let message =
            format!("conflict {between}: two chains of rules lead from {wanted} to {operand}");
        Diagnostic::error("conflict", second.0, message).here(second.1).label(first.0, first.1)
    }

    fn two_choices(&self, witness: &Witness, [a, b]: [&str; 2]) -> Diagnostic {
        let Self { grammar, table, .. } = *self;
        let mut sides = witness.choices.map(|choice| self.side(witness, choice));
        if sides[0].relation < sides[1].relation {
            sides.reverse();
        }
        let [first, second] = &sides;
        let wants = witness.choices.map(|choice| choice.wants(grammar, &table.states));
        let one_origin = grammar.origin(first.production) == grammar.origin(second.production);
        let clash = match (first.relation, second.relation, wants) {
            (Relation::Takes, Relation::Takes, _) if one_origin => {
                format!("{} ends an alternative that matches in two ways", first.claim)
            }
            (Relation::Takes, Relation::Takes, _) => {
                format!("{} ends two alternatives", first.claim)
            }
            _ if first.claim != second.claim => {
                format!("both {} and {} hold", first.claim, second.claim)
            }
            (_, _, [Some(one), Some(other)]) if one != other => {
                let (one, other) = (&grammar.rules[one].name, &grammar.rules[other].name);
                format!(
                    "{} takes the operand between them both as {one} and as {other}",
                    first.claim
                )
            }
            _ => format!("{} holds in two ways", first.claim),
        };
        let report = Diagnostic::error(
            "conflict",
            grammar.origin_loc(grammar.origin(first.production)),
            format!("conflict between {a} and {b}: {clash}"),
        );
        let labels = sides
            .iter()
            .map(|side| (grammar.origin_loc(grammar.origin(side.production)), side.label.clone()));
        let mut notes: Vec<String> = sides.iter().filter_map(|side| side.reason.clone()).collect();
        notes.dedup();
        let mut report = Diagnostic { labels: labels.collect(), notes, ..report };
        report.labels.dedup_by(|a, b| one_origin && a.1 == b.1);
        // The place of the error is the alternative that lacks a level, if only one does.
        if [first, second].map(|side| grammar.shape(side.production).level.is_some())
            == [true, false]
        {
            report.labels.reverse();
        }
        report
    }

    fn side(&self, witness: &Witness, choice: Action) -> Choice {
        let Self { grammar, table, .. } = *self;
        let (state, next) = (&table.states[witness.conflict.state], witness.conflict.terminal);
        let (a, b) = (self.name(state.terminal), self.name(next));
        let (production, relation, related, label, reason) = match choice {
            Action::Reduce(production) => {
                let follower = self.follower(witness, production);
                let related = follower.map_or(next, |at| grammar.terminal_at(at));
                let reason = follower.map(|at| self.takes_because(a, production, at, b));
                (production, Relation::Takes, related, format!("this can end before {b}"), reason)
            }
            Action::Shift(target) => {
                let at = table.states[target].occurrences[0];
                let (related, label) =
                    (grammar.terminal_at(at), format!("this can go on with {b}"));
                if grammar.opens(at) {
                    let reason =
                        state.occurrences.iter().find_map(|&top| self.yields_because(top, at, b));
                    (at.production, Relation::Yields, related, label, reason)
                } else {
                    let reason = format!(
                        "they follow each other in `{}`{}",
                        self.rule_text(at.production),
                        self.gap_remark(at, b)
                    );
                    (at.production, Relation::Equal, related, label, Some(reason))
                }
            }
        };
        let claim = format!("{a} {} {}", relation.sign(), self.name(related));
        let (label, reason) =
            (format!("{claim}: {label}"), reason.map(|reason| format!("{claim} because {reason}")));
        Choice { production, relation, claim, label, reason }
    }

    fn rule_text(&self, production: ProductionId) -> String {
        self.grammar.origin_rule_text(self.grammar.origin(production))
    }

    /// The occurrence that lets the conflict's terminal follow `reduced`, from the example if possible.
    fn follower(&self, witness: &Witness, reduced: ProductionId) -> Option<Occurrence> {
        let Self { grammar, sets, .. } = *self;
        let (rule, terminal) = (grammar.productions[reduced].rule, witness.conflict.terminal);
        let mut candidates = Vec::new();
        for tree in witness.trees.iter().flatten() {
            tree.walk(&mut |tree| {
                candidates.extend(if let Tree::Node(id, _) = tree { Some(*id) } else { None })
            });
        }
        candidates.into_iter().chain(grammar.productions.ids()).find_map(|production| {
            let indices = 1..grammar.productions[production].symbols.len();
            indices.map(|index| Occurrence { production, index }).find(|&at| {
                grammar
                    .operand_before(at)
                    .is_some_and(|operand| sets.right_corners[operand].contains(rule))
                    && match grammar.after(at) {
                        &[Symbol::Rule(next), ..] if grammar.terminal_at(at) == grammar.gap() => {
                            sets.first[next].contains(terminal)
                        }
                        _ => grammar.terminal_at(at) == terminal,
                    }
            })
        })
    }

    fn takes_because(
        &self,
        a: &str,
        reduced: ProductionId,
        follower: Occurrence,
        b: &str,
    ) -> String {
        let grammar = self.grammar;
        let operand = grammar.operand_before(follower).unwrap_or(grammar.productions[reduced].rule);
        let (name, next) = (&grammar.rules[operand].name, self.name(grammar.terminal_at(follower)));
        let (place, gap) = (self.rule_text(follower.production), self.gap_remark(follower, b));
        let chain = self.chain(Side::Right, operand, reduced);
        format!(
            "{name} is followed by {next} in `{place}`,\nand RTCD({name}) has {a} by `{chain}`{gap}"
        )
    }

    fn yields_because(&self, top: Occurrence, opening: Occurrence, b: &str) -> Option<String> {
        let grammar = self.grammar;
        let operand = grammar.after(top).first()?.rule()?;
        if !self.sets.left_corners[operand].contains(grammar.productions[opening.production].rule) {
            return None;
        }
        let (a, next) =
            (self.name(grammar.terminal_at(top)), self.name(grammar.terminal_at(opening)));
        let (name, place) = (&grammar.rules[operand].name, self.rule_text(top.production));
        let (chain, gap) =
            (self.chain(Side::Left, operand, opening.production), self.gap_remark(opening, b));
        Some(format!(
            "{a} is followed by {name} in `{place}`,\nand LTCD({name}) has {next} by `{chain}`{gap}"
        ))
    }

    /// `E → T… → T "*" F`: how `production` gets to one end of `rule`.
    fn chain(&self, side: Side, rule: RuleId, production: ProductionId) -> String {
        let grammar = self.grammar;
        let path = corner_path(grammar, side, rule, grammar.productions[production].rule);
        let step = |(index, &rule): (usize, &RuleId)| match (index, side, &grammar.rules[rule].name)
        {
            (0, _, name) => name.clone(),
            (_, Side::Left, name) => format!("{name}…"),
            (_, Side::Right, name) => format!("…{name}"),
        };
        let mut steps: Vec<String> = path.iter().enumerate().map(step).collect();
        steps.push(grammar.origin_text(grammar.origin(production)));
        steps.dedup();
        steps.join(" → ")
    }

    fn gap_remark(&self, at: Occurrence, token: &str) -> String {
        match self.grammar.after(at) {
            &[next, ..] if self.grammar.terminal_at(at) == self.grammar.gap() => {
                format!(
                    ";\n∘ is the gap before {}, which can begin with {token}",
                    self.grammar.name(next)
                )
            }
            _ => String::new(),
        }
    }
}

/// What is said of one choice.
struct Choice {
    production: ProductionId,
    relation: Relation,
    claim: String,
    label: String,
    reason: Option<String>,
}
