//! A change to a grammar, which can be tried on its syntax and spelled as replacements of text.

use crate::diagnostic::Loc;
use crate::grammar::Alternative;
use crate::syntax::{Arm, Entry, File, LevelKind, Symbol};

/// An alternative by its arm and its position there.
pub(super) type Position = (usize, usize);

/// An arm, and what stands in place of each of its alternatives.
type Changed<'a> = (&'a Arm, Vec<Option<Entry>>);

pub(super) struct Rewrite<'a> {
    file: &'a File,
    /// By the id of the arm.
    arms: Vec<Option<Changed<'a>>>,
    pub removed_rules: Vec<usize>,
}

impl<'a> Rewrite<'a> {
    pub fn new(file: &'a File) -> Self {
        Self { file, arms: Vec::new(), removed_rules: Vec::new() }
    }

    /// What stands in place of an alternative.
    pub fn slot(&mut self, (id, position): Position) -> &mut Option<Entry> {
        let split = || {
            let mut arms = self.file.rules.iter().flat_map(|rule| rule.arms());
            let arm =
                arms.find(|arm| arm.id == id).expect("an alternative is in an arm of the file");
            let alone = arm.alternatives.iter().map(|one| Arm {
                alternatives: vec![one.clone()],
                action: arm.action.clone(),
                ..*arm
            });
            (arm, alone.map(|arm| Some(Entry { level: None, arms: vec![arm] })).collect())
        };
        self.arms.resize_with(self.arms.len().max(id + 1), || None);
        &mut self.arms[id].get_or_insert_with(split).1[position]
    }

    pub fn remove(&mut self, at: Position) {
        *self.slot(at) = None;
    }

    /// Puts alternatives that have no level into one, in the place of the first. Gives its text.
    pub fn level(&mut self, kind: LevelKind, members: &[Position]) -> String {
        let arms = members
            .iter()
            .filter_map(|&at| self.slot(at).take())
            .flat_map(|entry| entry.arms)
            .collect();
        self.slot(members[0]).insert(Entry { level: Some((kind, Loc::START)), arms }).to_string()
    }

    /// The symbols of an alternative, to be changed.
    pub fn symbols(&mut self, at: Position) -> &mut [Symbol] {
        self.slot(at).as_mut().map_or(&mut [], |entry| &mut entry.arms[0].alternatives[0].symbols)
    }

    /// Applies `change` to every symbol that is `wanted`, in any of `alternatives`.
    pub fn everywhere(
        &mut self,
        alternatives: &[Alternative],
        wanted: impl Fn(&Symbol) -> bool,
        change: impl Fn(&mut Symbol),
    ) {
        for alternative in alternatives {
            let mut found = false;
            alternative
                .syntax
                .symbols
                .iter()
                .for_each(|symbol| symbol.walk(&mut |inner| found |= wanted(inner)));
            if found {
                let change = &mut |inner: &mut Symbol| _ = wanted(inner).then(|| change(inner));
                self.symbols(alternative.arm).iter_mut().for_each(|symbol| symbol.rewrite(change));
            }
        }
    }

    pub fn apply(&self) -> File {
        let replaced = |arm: &Arm| match self.arms.get(arm.id).and_then(Option::as_ref) {
            Some((_, entries)) => entries.iter().flatten().cloned().collect(),
            None => vec![Entry { level: None, arms: vec![arm.clone()] }],
        };
        let mut file = self.file.clone();
        for rule in &mut file.rules {
            let entries = rule.entries.iter().flat_map(|entry| {
                let entries = entry.arms.iter().flat_map(replaced);
                match entry.level {
                    None => entries.collect(),
                    level => {
                        vec![Entry { level, arms: entries.flat_map(|entry| entry.arms).collect() }]
                    }
                }
            });
            rule.entries = entries.collect();
        }
        let mut indices = 0..;
        file.rules
            .retain(|_| indices.next().is_some_and(|index| !self.removed_rules.contains(&index)));
        file
    }

    pub fn replacements(&self) -> Vec<(Loc, String)> {
        let removed = || self.removed_rules.iter().map(|&index| &self.file.rules[index]);
        let kept = self.arms.iter().flatten().filter(|(arm, _)| {
            !removed().flat_map(|rule| rule.arms()).any(|gone| gone.id == arm.id)
        });
        let arms = kept.map(|(arm, entries)| {
            let texts: Vec<String> =
                entries.iter().flatten().map(|entry| format!("{entry:#}")).collect();
            (arm.loc, texts.join(" "))
        });
        arms.chain(removed().map(|rule| (rule.loc, String::new()))).collect()
    }
}
