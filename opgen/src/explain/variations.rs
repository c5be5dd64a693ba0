//! Sentences of a grammar that go through a conflict in many ways.
//!
//! They vary the examples of its cause: each node is replaced by each of its rule's alternatives,
//! and then by random derivations, which often hold a piece of an example again.

use super::causes::Cause;
use super::derivation::Tree;
use super::sentence::Sentences;
use super::witness::Witness;
use crate::grammar::Symbol;
use crate::ids::{ProductionId, RuleId, TerminalId};
use crate::vecs::{IntoVec, PushAll, sorted_set, vec_of};

/// So many more conflicts of the cause get examples, beside the one that is reported.
const MORE_CONFLICTS: usize = 4;
const SYSTEMATIC: usize = 1_200;
const RANDOM: usize = 600;
const LONGEST: usize = 60;
const DEEPEST: usize = 3;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Sentence {
    pub entry: usize,
    pub tokens: Vec<TerminalId>,
}

/// A node of an example.
struct Hole<'t> {
    example: &'t Tree,
    node: &'t Tree,
    rule: RuleId,
}

struct Variations<'a> {
    sentences: &'a Sentences<'a>,
    holes: Vec<Hole<'a>>,
    /// The state of a xorshift generator, so that reports are the same on every run.
    random: u64,
}

/// The shortest come first.
pub(super) fn around(sentences: &Sentences, cause: &Cause, witness: &Witness) -> Vec<Sentence> {
    let table = sentences.table;
    let mut examples = witness.sentences.clone();
    for &index in
        cause.conflicts.iter().rev().step_by(cause.conflicts.len().div_ceil(MORE_CONFLICTS))
    {
        let conflict = &table.conflicts[index];
        examples.push_all(
            conflict
                .choices
                .iter()
                .take(3)
                .filter_map(|&choice| sentences.taking(conflict, choice, false)),
        );
    }
    of(sentences, examples)
}

/// The `examples` and their variations. The shortest come first.
pub(super) fn of(sentences: &Sentences, examples: Vec<Tree>) -> Vec<Sentence> {
    let grammar = sentences.grammar;
    let mut holes = Vec::new();
    for example in &examples {
        example.walk(&mut |node| match *node {
            Tree::Node(id, _) if !grammar.is_start(id) => {
                holes.push(Hole { example, node, rule: grammar.productions[id].rule })
            }
            _ => {}
        });
    }
    let mut variations = Variations { sentences, holes, random: 0x2545_f491_4f6c_dd1d };
    let mut trees = examples.clone();
    if !variations.holes.is_empty() {
        trees.push_all(variations.systematic());
        trees.push_all((0..RANDOM).filter_map(|_| variations.random_variant()));
    }
    let recovery = grammar.recovery();
    let all = trees.iter().filter_map(|tree| {
        Some(Sentence { entry: tree.entry(grammar)?, tokens: tree.tokens(grammar) })
    });
    let real = all.filter(|one| {
        one.tokens.len() <= LONGEST && one.tokens.iter().all(|&token| Some(token) != recovery)
    });
    sorted_set(real.map(|one| (one.tokens.len(), one))).into_iter().map(|(_, one)| one).into_vec()
}

impl Variations<'_> {
    fn below(&mut self, bound: usize) -> usize {
        self.random ^= self.random << 13;
        self.random ^= self.random >> 7;
        self.random ^= self.random << 17;
        (self.random >> 11) as usize % bound
    }

    /// Each hole with each production of its rule, or an even selection if those are too many.
    fn systematic(&self) -> Vec<Tree> {
        let grammar = self.sentences.grammar;
        let all = self.holes.iter().flat_map(|hole| {
            grammar.rules[hole.rule].productions.iter().map(move |&id| (hole, id))
        });
        let stride = all.clone().count().div_ceil(SYSTEMATIC).max(1);
        let varied = |(hole, id): (&Hole, ProductionId)| {
            Some(hole.example.replacing(hole.node, &self.sentences.shortest_by(id)?))
        };
        all.step_by(stride).filter_map(varied).into_vec()
    }

    fn random_variant(&mut self) -> Option<Tree> {
        let index = self.below(self.holes.len());
        let Hole { example, node, rule } = self.holes[index];
        Some(example.replacing(node, &self.derive(rule, 0)?))
    }

    fn derive(&mut self, rule: RuleId, depth: usize) -> Option<Tree> {
        let grammar = self.sentences.grammar;
        let pieces =
            vec_of(self.holes.iter().filter(|hole| hole.rule == rule).map(|hole| hole.node));
        let piece = (!pieces.is_empty()).then(|| pieces[self.below(pieces.len())]);
        let productions = &grammar.rules[rule].productions;
        let id = match (self.below(4), piece) {
            (0, Some(piece)) if depth > 0 => return Some(piece.clone()),
            _ if depth > self.below(DEEPEST) || productions.is_empty() => {
                return self.sentences.shortest_of(rule);
            }
            (1 | 2, Some(&Tree::Node(id, _))) => id,
            _ => productions[self.below(productions.len())],
        };
        let body = &grammar.productions[id];
        let depth = depth + usize::from(body.unit().is_none());
        let children = body.symbols.iter().map(|&symbol| match symbol {
            Symbol::Terminal(terminal) => Some(Tree::Leaf(terminal)),
            Symbol::Rule(inner) => self.derive(inner, depth),
        });
        Some(Tree::Node(id, children.collect::<Option<_>>()?))
    }
}
