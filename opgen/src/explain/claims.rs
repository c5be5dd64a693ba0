//! Says what a conflict is: in words in the headline, and in Floyd's relations in the notes.

use super::causes::{Namesakes, namesakes};
use super::witness::Witness;
use crate::analysis::relations::Relation;
use crate::analysis::sets::Sets;
use crate::diagnostic::{Diagnostic, Example, Loc};
use crate::grammar::{Grammar, Occurrence};
use crate::ids::{ProductionId, RuleId};
use crate::syntax::is_unprintable;
use crate::table::{Action, Conflict, Table, tokens_at};
use crate::vecs::{IntoVec, MapBoth, PushAll, vec_of};

/// A longer alternative is cut in a note.
const LONGEST_QUOTE: usize = 48;

pub(super) struct Claims<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub table: &'a Table,
    pub example: Option<&'a Example>,
}

/// `c` as it can stand in a headline, which is one line.
fn visible(c: char) -> String {
    if is_unprintable(c) { c.escape_default().collect() } else { c.into() }
}

/// What is said of one choice.
struct Claim {
    production: ProductionId,
    relation: Relation,
    /// `"+" ⋗ "*"`
    text: String,
    reason: Option<String>,
}

impl Claims<'_> {
    pub fn report(&self, witness: &Witness) -> Diagnostic {
        let conflict = witness.conflict;
        if let Some(namesakes) = namesakes(self.grammar, self.table, conflict) {
            return self.namesakes(conflict, namesakes);
        }
        match conflict.kind.filter(|_| conflict.choices.len() == 1) {
            Some(operand) => self.two_chains(conflict, operand),
            None => self.two_choices(witness),
        }
    }

    /// The start of the headline.
    fn symptom(&self, conflict: &Conflict) -> String {
        let Some(Example { text, ambiguous, .. }) = self.example else {
            let [top, next] = [&self.top(conflict), self.next(conflict)];
            return format!("after {top}, {next} can be read in two ways");
        };
        let input = match text.as_str() {
            "" => "the empty input".into(),
            text => format!("`{}`", text.chars().map(visible).into_vec().concat()),
        };
        match ambiguous {
            true => format!("{input} can be grouped in two ways"),
            false => format!("{input} cannot be grouped with one token of lookahead"),
        }
    }

    /// The terminal on top of the stack. A gap is named by the rules on both its sides.
    fn top(&self, conflict: &Conflict) -> String {
        let grammar = self.grammar;
        let state = &self.table.states[conflict.state];
        let gap = state.occurrences.iter().find(|&&at| grammar.is_gap_before_rule(at));
        match (gap.unwrap_or(&state.occurrences[0]), state.operand(grammar)) {
            (&at, Some(before)) if state.terminal == grammar.gap() => {
                format!(
                    "gap({}, {})",
                    grammar.rules[before].name,
                    grammar.name(grammar.after(at)[0])
                )
            }
            _ => grammar.terminals[state.terminal].name.clone(),
        }
    }

    fn next(&self, conflict: &Conflict) -> &str {
        &self.grammar.terminals[conflict.terminal].name
    }

    fn loc(&self, production: ProductionId) -> Loc {
        self.grammar.origin_loc(self.grammar.origin(production))
    }

    fn quote(&self, production: ProductionId) -> String {
        let text = self.grammar.origin_text(self.grammar.origin(production));
        match text.char_indices().nth(LONGEST_QUOTE) {
            Some((at, _)) => {
                format!("`{} …`", text[..at].rsplit_once(' ').map_or(&text[..at], |cut| cut.0))
            }
            None => format!("`{text}`"),
        }
    }

    fn namesakes(
        &self,
        conflict: &Conflict,
        Namesakes { looser, tighter }: Namesakes,
    ) -> Diagnostic {
        let [top, next] = [&self.top(conflict), self.next(conflict)];
        let symptom = self.symptom(conflict);
        let message = format!("{symptom}: two operators on different levels begin with {next}");
        let [yields, takes] = [format!("{top} ⋖ {next}"), format!("{top} ⋗ {next}")];
        let report = Diagnostic::error("conflict", self.loc(tighter.production), message)
            .here(format!("{yields}: this one binds more tightly"))
            .label(self.loc(looser.production), format!("{takes}: this one less"))
            .note(format!("conflict between {top} and {next}: both {takes} and {yields} hold"))
            .note(format!(
                "whether the operand ends before {next} depends on the token after that"
            ));
        Diagnostic { relations: vec![takes, yields], ..report }
    }

    fn two_chains(&self, conflict: &Conflict, operand: RuleId) -> Diagnostic {
        let grammar = self.grammar;
        let wanted = conflict.choices[0].wants(grammar, &self.table.states).unwrap_or(operand);
        let chains = [false, true].map_both(|other| self.sets.unit_chain(wanted, operand, other));
        let fork = chains[0]
            .iter()
            .zip(&chains[1])
            .position(|(first, second)| first != second)
            .unwrap_or(0);
        let [first, second] = chains.map_both(|chain| {
            let rules = chain.iter().map(|&unit| grammar.productions[unit].rule).chain([operand]);
            let mut path = vec_of(rules.map(|rule| grammar.rules[rule].name.as_str()));
            path.dedup();
            if path.len() > 5 {
                path.splice(3..path.len() - 1, ["…"]);
            }
            (self.loc(chain[fork]), path.join(" → "))
        });
        let [wanted, operand] = [wanted, operand].map_both(|rule| &grammar.rules[rule].name);
        let symptom = self.symptom(conflict);
        let message = format!("{symptom}: two chains of rules lead from {wanted} to {operand}");
        Diagnostic::error("conflict", second.0, message).here(second.1).label(first.0, first.1)
    }

    fn two_choices(&self, witness: &Witness) -> Diagnostic {
        let grammar = self.grammar;
        let [top, next] = [&self.top(witness.conflict), self.next(witness.conflict)];
        let mut claims = witness.choices.map_both(|choice| self.claim(witness, choice));
        if claims[0].relation < claims[1].relation {
            claims.reverse();
        }
        let label = |claim: &Claim| {
            let what = if claim.relation == Relation::Takes { "end before" } else { "go on with" };
            (self.loc(claim.production), format!("{}: this can {what} {next}", claim.text))
        };
        let mut labels = vec_of(claims.iter().map(label));
        let [first, second] = claims.each_ref().map(|claim| claim.production);
        labels.dedup_by(|a, b| grammar.origin(first) == grammar.origin(second) && a.1 == b.1);
        // The place of the error is the alternative that lacks a level, if only one does.
        if [first, second].map_both(|id| grammar.shape(id).level.is_some()) == [true, false] {
            labels.reverse();
        }
        let reasons = claims
            .iter()
            .filter_map(|claim| Some(format!("{}: {}", claim.text, claim.reason.as_ref()?)));
        let clash = format!("conflict between {top} and {next}: {}", self.clash(witness, &claims));
        let mut notes = [clash].into_iter().chain(reasons).into_vec();
        notes.dedup();
        let mut relations = claims.into_iter().map(|claim| claim.text).into_vec();
        relations.dedup();
        let report = Diagnostic::error("conflict", Loc::START, self.symptom(witness.conflict));
        Diagnostic { labels, notes, relations, ..report }
    }

    fn clash(&self, witness: &Witness, [first, second]: &[Claim; 2]) -> String {
        let grammar = self.grammar;
        let wants = witness.choices.map_both(|choice| choice.wants(grammar, &self.table.states));
        let claim = &first.text;
        match (first.relation, second.relation, wants) {
            (Relation::Takes, Relation::Takes, _) => {
                match grammar.origin(first.production) == grammar.origin(second.production) {
                    true => format!("{claim} ends an alternative that matches in two ways"),
                    false => format!("{claim} ends two alternatives"),
                }
            }
            _ if first.text != second.text => format!("both {claim} and {} hold", second.text),
            (_, _, [Some(one), Some(other)]) if one != other => {
                let [one, other] = [one, other].map_both(|rule| &grammar.rules[rule].name);
                format!("{claim} takes the operand between them both as {one} and as {other}")
            }
            _ => format!("{claim} holds in two ways"),
        }
    }

    fn claim(&self, witness: &Witness, choice: Action) -> Claim {
        let Self { grammar, table, .. } = *self;
        let conflict = witness.conflict;
        let [top, next] = [&self.top(conflict), self.next(conflict)];
        let (production, relation, reason) = match (choice, choice.occurrences(&table.states)) {
            (Action::Reduce(production), _) => {
                let reason = self.follower(witness, production).and_then(|at| {
                    let name = &grammar.rules[grammar.operand_before(at)?].name;
                    Some(format!(
                        "RTCD({name}) has {top}, and {} follows {name} in {}",
                        self.token(at, next),
                        self.quote(at.production)
                    ))
                });
                (production, Relation::Takes, reason)
            }
            (_, &[at, ..]) if grammar.begins(at) => {
                let rule = grammar.productions[at.production].rule;
                let reason = table.states[conflict.state].occurrences.iter().find_map(|&own| {
                    let operand = grammar
                        .after(own)
                        .first()?
                        .rule()
                        .filter(|&wanted| self.sets.left_corners[wanted].contains(rule))?;
                    let name = &grammar.rules[operand].name;
                    Some(format!(
                        "LTCD({name}) has {}, and {name} follows {top} in {}",
                        self.token(at, next),
                        self.quote(own.production)
                    ))
                });
                (at.production, Relation::Yields, reason)
            }
            (_, occurrences) => {
                let at = occurrences[0];
                let reason = format!(
                    "{} follows {top} in {}",
                    self.token(at, next),
                    self.quote(at.production)
                );
                (at.production, Relation::Equal, Some(reason))
            }
        };
        Claim { production, relation, text: format!("{top} {} {next}", relation.sign()), reason }
    }

    /// The token `next` as the occurrence `at` stands for it.
    fn token(&self, at: Occurrence, next: &str) -> String {
        match self.grammar.is_gap_before_rule(at) {
            true => {
                format!("{next} (as the start of {})", self.grammar.name(self.grammar.after(at)[0]))
            }
            false => next.into(),
        }
    }

    /// The occurrence that lets the conflict's terminal follow `reduced`, from the example if possible.
    fn follower(&self, witness: &Witness, reduced: ProductionId) -> Option<Occurrence> {
        let Self { grammar, sets, .. } = *self;
        let rule = grammar.productions[reduced].rule;
        let mut candidates = Vec::new();
        for tree in witness.trees.iter().flatten() {
            tree.walk(&mut |tree| candidates.push_all(tree.production()));
        }
        let follows = |&at: &Occurrence| {
            let ends_with_it = |operand| sets.right_corners[operand].contains(rule);
            grammar.operand_before(at).is_some_and(ends_with_it)
                && tokens_at(grammar, sets, at).contains(&witness.conflict.terminal)
        };
        candidates.into_iter().chain(grammar.live_productions().map(|(id, _)| id)).find_map(
            |production| {
                (1..grammar.productions[production].symbols.len())
                    .map(|index| Occurrence { production, index })
                    .find(follows)
            },
        )
    }
}
