//! Finds alternatives that are laid out as two, with no comma between them.

use super::{Rule, Sequence, Symbol};
use crate::diagnostic::{Diagnostic, Loc};
use crate::vecs::MapBoth;
use proc_macro2::Span;

/// A warning for each alternative that goes on in a new line, in the column where its arm began.
pub(super) fn missing(rule: &Rule) -> impl Iterator<Item = Diagnostic> {
    let open = rule.open.spans().0;
    let close = rule.loc.spans().1;
    // What `macro_rules!` has put into the rule has the layout of another place.
    let is_in_place = move |span: Span| {
        (open.start()..close.end()).contains(&span.start()) && span.file() == open.file()
    };
    let sequences = rule.arms().flat_map(|arm| arm.alternatives.iter().map(move |one| (arm, one)));
    sequences.filter_map(move |(arm, sequence)| {
        let column = arm.loc.spans().0.start().column;
        let last_of_line = sequence.symbols.windows(2).position(|pair| {
            let [end, next] = [pair[0].loc.spans().1, first_token(&pair[1])];
            end.end().line < next.start().line
                && next.start().column == column
                && [end, next].into_iter().all(is_in_place)
        })?;
        Some(warning(sequence, last_of_line))
    })
}

fn first_token(symbol: &Symbol) -> Span {
    symbol.binding.as_ref().map_or(symbol.loc, Loc::of).spans().0
}

fn warning(sequence: &Sequence, last_of_line: usize) -> Diagnostic {
    let [last, next] = [0, 1].map_both(|offset| &sequence.symbols[last_of_line + offset]);
    let message = "this line goes on with the alternative above it";
    Diagnostic::warning("missing-comma", next.loc, message)
        .label(last.loc, "no comma follows this")
        .note(format!("the one alternative is `{sequence}`"))
        .help(format!("write `,` after `{last}`; or, if it is one alternative, indent this line"))
}
