//! Candidates that make an optional or a repetition greedy.

use super::rewrite::Rewrite;
use super::{Candidate, Fixer};
use crate::diagnostic::listing;
use crate::explain::causes::Cause;
use crate::syntax::{Symbol, SymbolKind};
use crate::table::Conflict;
use crate::vecs::sorted_set;

const MOST_OPTIONALS: usize = 4;

impl<'a> Fixer<'a> {
    /// One for each optional near the conflict that can begin with its terminal.
    pub(super) fn greedy_optionals(&self, conflict: &Conflict) -> Vec<Candidate<'a>> {
        let is_open = |symbol: &Symbol| {
            matches!(symbol.kind, SymbolKind::Optional { greedy: false, .. })
                && self.can_begin(symbol, conflict.terminal)
        };
        let mut candidates = Vec::new();
        for id in self.alternatives(self.around(conflict)) {
            let at = self.grammar.alternatives[id].arm;
            let mut count = 0;
            Rewrite::new(self.file)
                .written(at)
                .iter()
                .for_each(|own| own.walk(&mut |inner| count += usize::from(is_open(inner))));
            for chosen in 0..count.min(MOST_OPTIONALS) {
                let mut rewrite = Rewrite::new(self.file);
                let mut numbers = 0..;
                let mut marked = String::new();
                let mark = &mut |symbol: &mut Symbol| {
                    if is_open(symbol) && numbers.next() == Some(chosen) {
                        make_greedy(symbol);
                        marked = symbol.to_string();
                    }
                };
                rewrite.symbols(at).iter_mut().for_each(|symbol| symbol.rewrite(mark));
                let help = format!(
                    "to take the optional wherever it can begin, mark it as greedy: `{marked}`"
                );
                candidates.push(Candidate { help, rewrite });
            }
        }
        candidates.truncate(MOST_OPTIONALS);
        candidates
    }

    pub(super) fn greedy_lists(&self, cause: &Cause) -> Option<Candidate<'a>> {
        let grammar = self.grammar;
        let lists =
            sorted_set(self.conflicts(cause).flat_map(|conflict| conflict.lists.iter().copied()));
        let mut rewrite = Rewrite::new(self.file);
        let mut marked = Vec::new();
        for list in lists {
            self.change_list(&mut rewrite, list, &mut |symbol| {
                if grammar.list(list).is_some_and(|list| !list.greedy) {
                    make_greedy(symbol);
                    marked.push(format!("`{symbol}`"));
                }
            });
        }
        let marked = listing(&sorted_set(marked), "and");
        let help = format!(
            "if an item that can go on should go on, mark the repetition as greedy: {marked}"
        );
        (!marked.is_empty()).then_some(Candidate { help, rewrite })
    }
}

fn make_greedy(symbol: &mut Symbol) {
    match &mut symbol.kind {
        SymbolKind::Optional { greedy, .. } => *greedy = true,
        SymbolKind::List(list) => list.greedy = true,
        _ => {}
    }
}
