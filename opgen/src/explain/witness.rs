//! Chooses the conflict that shows a cause best, and an example of it.

use super::causes::{Cause, Namesakes, involved, namesakes};
use super::derivation::Tree;
use super::grouping::Flat;
use super::readings::Ambiguity;
use super::sentence::Sentences;
use crate::table::{Action, Conflict, Tabulated};
use crate::vecs::{IntoVec, MapBoth, PushAll, sorted_by_key};

/// So many conflicts of one cause are ranked, and the best few are tried for an ambiguous example.
const MOST_RANKED: usize = 2_000;
const MOST_TRIES: usize = 6;

/// One conflict of a cause, two of its choices, and a tree for each if one was found.
pub(super) struct Witness<'a> {
    pub conflict: &'a Conflict,
    pub choices: [Action; 2],
    pub trees: Option<[Tree; 2]>,
    pub ambiguous: bool,
    /// All the sentences that were made on the way.
    pub sentences: Vec<Tree>,
}

impl<'a> Witness<'a> {
    pub fn new(sentences: &Sentences<'a>, cause: &Cause) -> Self {
        let Sentences { grammar, sets, table, .. } = *sentences;
        let tabulated = Tabulated { grammar, sets, table };
        let mut best: Option<Self> = None;
        let mut made = Vec::new();
        for conflict in easiest(sentences, cause).into_iter().take(MOST_TRIES) {
            let choices = [conflict.choices[conflict.choices.len() - 1], conflict.choices[0]];
            if let Some(namesakes) = namesakes(grammar, table, conflict) {
                let trees = namesake_trees(sentences, conflict, namesakes).or_else(|| {
                    let [ending, going_on] =
                        choices.map_both(|choice| sentences.taking(conflict, choice, false));
                    Some([ending?, going_on?])
                });
                return Self {
                    conflict,
                    choices,
                    sentences: trees.iter().flatten().cloned().into_vec(),
                    trees,
                    ambiguous: false,
                };
            }
            let two_chains = conflict.choices.len() == 1;
            let own = [0, 1].map_both(|side| {
                sentences.taking(conflict, choices[side], two_chains && side == 1)
            });
            made.push_all(own.iter().flatten().cloned());
            let of_interest = |index| cause.conflicts.binary_search(&index).is_ok();
            let ambiguity = own
                .iter()
                .flatten()
                .find_map(|sentence| tabulated.ambiguity(sentence, of_interest));
            if let Some(Ambiguity { conflict, choices, trees }) = ambiguity {
                let conflict = &table.conflicts[conflict];
                return Self {
                    conflict,
                    choices,
                    trees: Some(trees),
                    ambiguous: true,
                    sentences: made,
                };
            }
            let [first, second] = own;
            let trees = first.zip(second).map(Into::into);
            if best.as_ref().is_none_or(|known| known.trees.is_none() && trees.is_some()) {
                best = Some(Self {
                    conflict,
                    choices,
                    trees,
                    ambiguous: two_chains,
                    sentences: Vec::new(),
                });
            }
        }
        Self { sentences: made, ..best.expect("a cause has a conflict") }
    }

    pub fn flats(&self, sentences: &Sentences) -> Option<[Flat; 2]> {
        let mut flats =
            self.trees.as_ref()?.each_ref().map(|tree| Flat::new(sentences.grammar, tree));
        // A tree that was found by parsing has no mark.
        flats[0].mark = flats[0].mark.or(flats[1].mark);
        Some(flats)
    }
}

/// Easiest to read are the culprit and another operator, the culprit's second, on a short operand.
fn easiest<'a>(sentences: &Sentences<'a>, cause: &Cause) -> Vec<&'a Conflict> {
    let Sentences { grammar, table, .. } = *sentences;
    let conflicts = cause.conflicts.iter().take(MOST_RANKED).map(|&index| &table.conflicts[index]);
    sorted_by_key(conflicts, |conflict| {
        let origins = || involved(table, conflict).map(|id| grammar.origin(id));
        let first = origins().next();
        let without_culprit =
            conflict.lists.is_empty() && origins().all(|origin| origin != cause.culprit);
        let alone = origins().all(|origin| Some(origin) == first);
        let at_start = table.states[conflict.state].terminal == grammar.end();
        let length =
            conflict.kind.and_then(|kind| sentences.operands[kind]).map(|operand| operand.0);
        (without_culprit, alone, at_start, length, first != Some(cause.culprit))
    })
}

/// One sentence for each of the two operators, grouped as their levels would have it.
fn namesake_trees(
    sentences: &Sentences,
    conflict: &Conflict,
    Namesakes { looser, tighter }: Namesakes,
) -> Option<[Tree; 2]> {
    let Sentences { grammar, sets, table, .. } = *sentences;
    let [looser, tighter] = [looser, tighter].map_both(|at| sentences.going_on(conflict, at));
    let index = table.conflict(conflict.state, conflict.kind, conflict.terminal)?;
    let ends_first = Tabulated { grammar, sets, table }.reading_with_choice(
        &looser?,
        index,
        conflict.choices.len() - 1,
    )?;
    Some([ends_first, tighter?])
}
