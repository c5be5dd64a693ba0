//! The statics through which the runtime knows the grammar: `__TABLES` and `__LANGUAGE`.

use crate::emit::layout::Layout;
use crate::emit::machine::handlers::{Handler, Handlers};
use crate::emit::text::data::{Data, Row};
use crate::grammar::{Soft, Terminal};
use crate::ids::{Id, TerminalId};
use crate::lexer::Lexer;
use crate::table::hints::{RuleName, is_idle_terminator};
use crate::table::lines::Lines;
use crate::table::stock::{Stock, nested};
use crate::vecs::IntoVec;
use opgen_terms::Indentation;

pub(super) fn declare(layout: &Layout, handlers: &Handlers, data: &mut Data) {
    let Layout { grammar, hints, .. } = layout;
    data.line(format_args!(
        "const __LANGUAGE: __rt::Language = __rt::Language {{ tables: &__TABLES, hints: &__HINTS, extras: &__EXTRAS }};
static __TABLES: __rt::Tables = __rt::Tables {{
    terminals: &__TERMINALS,
    entered_by: &__ENTERED_BY,
    states: {},
    kinds: {},
    cell: __cell,
    decode: __decode,
}};
static __HINTS: __rt::Hints<'static> = __rt::Hints {{
    terminals: &__TRAITS,
    operator_states: &__OPERATOR_STATES,
    unchained: &__UNCHAINED,
    names: &__RULE_NAMES,
}};",
        layout.states.len(),
        layout.kinds.len() + 1,
    ));
    let terminals = grammar.terminals.ids().map(|id| Row::plain([terminal(layout, id)]));
    data.rows(
        "__TERMINALS",
        "How each terminal is spelled.",
        "__rt::Terminal",
        terminals.into_vec(),
    );
    let traits = grammar.terminals.ids().map(|id| traits(layout, id));
    data.array("__TRAITS", "How each terminal is read.", "__rt::Traits", traits);
    let entered_by = layout.pushed_states().map(|state| state.terminal.index());
    data.array("__ENTERED_BY", "The terminal of each state.", "u16", entered_by);
    let effect = |handler: &Handler| format!("__rt::Effect::{:?}", handler.effect);
    let effects = ["__rt::Effect::Error".into()].into_iter().chain(handlers.all.iter().map(effect));
    data.array("__EFFECTS", "What each arm of the loop does.", "__rt::Effect", effects);

    data.array("__OPERATOR_STATES", "The states after an operator.", "u16", &hints.operator_states);
    let unchained = hints.unchained.iter().map(|cell| format!("{cell:?}"));
    let doc = "The states and terminals where `nonassoc` refuses.";
    data.array("__UNCHAINED", doc, "(u16, u16)", unchained);
    let names = hints.names.iter().map(|RuleName { label, first, states }| {
        format!("__rt::RuleName {{ label: {label:?}, first: &{first:?}, states: &{states:?} }}")
    });
    data.array("__RULE_NAMES", "The rules with readable names.", "__rt::RuleName<'static>", names);
    extras(layout, data);
    indentation(layout, data);
}

/// `__MENDABLE`, for the methods that repair their input.
pub(in crate::emit) fn stock(layout: &Layout, lexer: &Lexer, data: &mut Data) {
    let Stock { spellings, space, debts } =
        Stock::new(layout.grammar, lexer, &layout.pushed_states().into_vec());
    let indentation = layout.grammar.indentation.map_or("None", |_| "Some(__INDENTATION)");
    data.line(format_args!(
        "static __MENDABLE: __rt::Mendable = __rt::Mendable {{
    language: __LANGUAGE,
    stock: &__rt::Stock {{ spellings: &__SPELLINGS, space: {space:?}, nested: &__NESTED, debts: &__DEBTS }},
    indentation: __rt::{indentation},
}};"
    ));
    let spellings = spellings.iter().map(|spelling| format!("__rt::{spelling:?}"));
    data.array(
        "__SPELLINGS",
        "What a repair writes for each terminal.",
        "__rt::Option<&str>",
        spellings,
    );
    let nested = nested(layout.grammar).into_iter().map(|(pattern, [opener, closer], terminal)| {
        let fields = format!("pattern: {pattern}, opener: {opener:?}, closer: {closer:?}");
        format!("(__rt::Nested {{ {fields} }}, __rt::{terminal:?})")
    });
    let ty = "(__rt::Nested<'static>, __rt::Option<u16>)";
    data.array("__NESTED", "What a repair closes if it is open.", ty, nested);
    let debts = debts.iter().map(|debt| format!("{debt:?}"));
    data.array(
        "__DEBTS",
        "How far each state is from the end of its alternative.",
        "[u16; 3]",
        debts,
    );
}

fn indentation(layout: &Layout, data: &mut Data) {
    let Some(lines) = Lines::new(layout.grammar) else { return };
    let Indentation { newline, indent, dedent, end, is_soft, immediate, parts } =
        lines.indentation();
    data.line(format_args!(
        "const __INDENTATION: __rt::Indentation<'static> = __rt::Indentation {{
    newline: {newline},
    indent: {indent},
    dedent: {dedent},
    end: {end},
    is_soft: {is_soft},
    immediate: &{immediate:?},
    parts: &__LINE_PARTS,
}};"
    ));
    let parts = parts.iter().map(|part| format!("__rt::LinePart::{part:?}"));
    data.array("__LINE_PARTS", "What each terminal means to its line.", "__rt::LinePart", parts);
}

fn extras(layout: &Layout, data: &mut Data) {
    let mut fields = String::new();
    let parentheses = &layout.hints.parentheses;
    if !parentheses.is_empty() {
        let entries = parentheses
            .iter()
            .map(|(why, key, terminal)| format!("(__rt::Parentheses::{why:?}, {key}, {terminal})"));
        let doc = "Where `apart` and `strict` refuse.";
        data.array("__PARENTHESES", doc, "(__rt::Parentheses, u16, u16)", entries);
        fields += "parentheses: &__PARENTHESES, ";
    }
    if layout.grammar.outside.is_none() {
        fields += "lexer: __rt::Some(__OWN_LEXER), ";
    }
    data.line(format_args!(
        "static __EXTRAS: __rt::Extras<'static> = __rt::Extras {{ {fields}..__rt::Extras::NONE }};"
    ));
}

fn terminal(layout: &Layout, id: TerminalId) -> String {
    let Terminal { name, label, soft, .. } = &layout.grammar.terminals[id];
    let role = layout.hints.roles[id];
    let soft = soft.is_some() || layout.grammar.declines(id);
    format!(
        "__rt::Terminal {{ name: {name:?}, label: {label:?}, role: __rt::Role::{role:?}, soft: {soft} }}"
    )
}

fn traits(layout: &Layout, id: TerminalId) -> String {
    let grammar = layout.grammar;
    let terminal = &grammar.terminals[id];
    let mut fields = String::new();
    match terminal.soft {
        Some(Soft::As(fallback)) => {
            fields += &format!(
                "elsewhere: __rt::Elsewhere::Terminal({} as u16), ",
                layout.terminal(fallback)
            );
        }
        Some(other) => fields += &format!("elsewhere: __rt::Elsewhere::{other:?}, "),
        None => {}
    }
    if terminal.action.is_some() || Some(id) == grammar.end_mark() {
        let supply =
            if layout.recovers && terminal.action.is_some() && is_idle_terminator(grammar, id) {
                "AsTerminator"
            } else {
                "Never"
            };
        fields += &format!("supply: __rt::Supply::{supply}, ");
    }
    if grammar.takes(id) {
        fields += "takes: true, ";
        let stands_alone = |action| layout.grammar.stands_alone(&grammar.actions[action]);
        if !grammar.contexts.is_empty() && !terminal.action.is_some_and(stands_alone) {
            fields += "waits: true, ";
        }
    }
    if grammar.declines(id) {
        fields += "declines: true, ";
    }
    if terminal.is_immediate {
        fields += "immediate: true, ";
    }
    let base = if layout.hints.operators.contains(id) {
        "__rt::Traits::OPERATOR"
    } else {
        "__rt::Traits::PLAIN"
    };
    if fields.is_empty() { base.into() } else { format!("__rt::Traits {{ {fields}..{base} }}") }
}
