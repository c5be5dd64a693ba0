//! One report for each cause of conflicts.

use super::causes::{Cause, causes, involved};
use super::claims::Claims;
use super::fix::Fixer;
use super::grouping::Printer;
use super::sentence::Sentences;
use super::witness::Witness;
use crate::diagnostic::{Diagnostic, Example};
use crate::grammar::{Grammar, Origin};
use crate::ids::Id;
use crate::lexer::Lexer;
use crate::syntax::File;
use crate::table::{Action, Table, Tabulated};
use crate::vecs::{MapBoth, PushAll, sorted_set};
use fixedbitset::FixedBitSet;

/// So many causes are explained. Mending them mostly changes the rest.
const MOST_REPORTS: usize = 20;

pub(crate) fn conflicts(
    file: &File,
    tabulated: Tabulated,
    lexer: Option<&Lexer>,
) -> Vec<Diagnostic> {
    let Tabulated { grammar, sets, table } = tabulated;
    let printer = &Printer::new(grammar, lexer);
    let sentences = &Sentences::new(tabulated);
    let mut fixer = Fixer::new(file, sentences);

    let mut waiting = causes(grammar, sets, table);
    let mut reports = Vec::new();
    while !waiting.is_empty() && reports.len() < MOST_REPORTS {
        let mut cause = waiting.remove(0);
        let witness = Witness::new(sentences, &cause);
        let flats = witness.flats(sentences);
        let example = flats.as_ref().map(|[first, second]| Example {
            text: printer.text(&first.tokens),
            groupings: printer.groupings([first, second], witness.ambiguous),
            ambiguous: witness.ambiguous,
        });
        let advice = fixer.advise(&cause, &witness, example.as_ref());
        // What goes away with this cause is part of it.
        for other in waiting.extract_if(.., |other| fixer.mends_too(&advice, other)) {
            cause.conflicts.push_all(other.conflicts);
        }
        let report = Claims { grammar, sets, table, example: example.as_ref() }.report(&witness);
        let report = counted(pointed(report, sentences, &cause, &witness), grammar, table, &cause);
        let loses = advice.loses.map(|tokens| printer.text(&tokens));
        let help = advice.help + &keeping_apart(grammar, table, &witness).unwrap_or_default();
        reports.push(Diagnostic { example, fix: advice.fix, loses, ..report.help(help) });
    }
    if let Some(next) = waiting.first() {
        let message = format!("{} more alternatives have conflicts", waiting.len());
        reports.push(
            Diagnostic::error("conflict", grammar.origin_loc(next.culprit), message)
                .here("the first of them"),
        );
    }
    reports
}

/// The other way out, if the conflict is between two levels that have no order.
fn keeping_apart(grammar: &Grammar, table: &Table, witness: &Witness) -> Option<String> {
    let (ended, begun) = match witness.choices {
        [Action::Reduce(ended), other] | [other, Action::Reduce(ended)] => {
            (ended, *other.occurrences(&table.states).iter().find(|&&at| grammar.begins(at))?)
        }
        _ => return None,
    };
    grammar.operand_before(begun).and(grammar.productions[ended].last_operand())?;
    let [one, other] = [ended, begun.production].map_both(|id| grammar.shape(id).level);
    let (one, other) = one.zip(other).filter(|&(one, other)| !grammar.are_related(one, other))?;
    let way = match [one.min(other), one.max(other)].map_both(|level| &grammar.levels[level].name) {
        [Some(one), Some(other)] => format!("write `apart {one}, {other};`"),
        _ => "give both levels a name, as in `left a { … }`, and write `apart a, b;`".into(),
    };
    Some(format!(". Or, if the two are not to mix without parentheses, {way}"))
}

/// `report`, with the culprit as its place and with the uses that made the rules in it.
fn pointed(
    mut report: Diagnostic,
    sentences: &Sentences,
    cause: &Cause,
    witness: &Witness,
) -> Diagnostic {
    let Sentences { grammar, table, .. } = *sentences;
    let conflict = witness.conflict;
    let productions =
        || witness.choices.iter().flat_map(|choice| choice.productions(&table.states).take(1));
    let next = &grammar.terminals[conflict.terminal].name;
    if conflict.choices.len() > 1
        && involved(table, conflict).all(|id| grammar.origin(id) != cause.culprit)
    {
        let text = match cause.culprit {
            Origin::List(_) => format!("{next} can also begin the next item of this repetition"),
            _ => format!("this lets {next} follow its last operand"),
        };
        report.labels.insert(0, (grammar.origin_loc(cause.culprit), text));
    }
    let rules = sorted_set(productions().map(|id| grammar.base(grammar.productions[id].rule)));
    rules.into_iter().fold(report, |report, rule| report.within(grammar.instance(rule)))
}

/// `report`, with the number of the cause's other pairs of terminals.
fn counted(report: Diagnostic, grammar: &Grammar, table: &Table, cause: &Cause) -> Diagnostic {
    let pair = |&index: &usize| {
        let conflict = &table.conflicts[index];
        table.states[conflict.state].terminal.index() * grammar.terminals.len()
            + conflict.terminal.index()
    };
    let mut pairs = FixedBitSet::with_capacity(grammar.terminals.len().pow(2));
    pairs.extend(cause.conflicts.iter().map(pair));
    match pairs.count_ones(..) - 1 {
        0 => report,
        1 => report.note("one more pair of terminals is in conflict for the same reason"),
        more => report
            .note(format!("{more} more pairs of terminals are in conflict for the same reason")),
    }
}
