//! `__OWN_LEXER`: the lexer as the runtime's reports of errors see it.

use super::Scanner;
use crate::emit::text::data::{Data, Row};
use crate::lexer::forms;
use crate::vecs::IntoVec;
use opgen_terms::Keyword;

pub(super) fn declare(Scanner { layout, grammar, all_keywords, .. }: &Scanner, data: &mut Data) {
    let next = match layout.lexes_in_context() {
        true => "__next_token_where",
        false => "|text, at, overruns, _| __next_token(text, at, overruns)",
    };
    data.line(format_args!(
        "const __OWN_LEXER: __rt::OwnLexer<'static> = __rt::OwnLexer {{
    spelling: __rt::Spelling {{ lexicon: &__LEXICON, patterns: &__PATTERN_FORMS, keywords: &__KEYWORD_TEXTS }},
    next: {next},
    measure: |text, token| __measure(&mut __rt::Text::new(text), token),
}};"
    ));
    let patterns = forms(grammar)
        .into_iter()
        .map(|(form, terminal)| format!("(__rt::Form::{form:?}, __rt::{terminal:?})"));
    let doc = "The form of each pattern, and its terminal.";
    data.array("__PATTERN_FORMS", doc, "(__rt::Form, __rt::Option<u16>)", patterns);
    let keywords = all_keywords.iter().map(|keyword| {
        let Keyword { text, any_case, terminal, name } = keyword.for_runtime(grammar);
        Row::plain([format!(
            "__rt::Keyword {{ text: {text:?}, any_case: {any_case}, terminal: {terminal}, name: {name} }}"
        )])
    });
    let doc = "The literals that a pattern matches too.";
    data.rows("__KEYWORD_TEXTS", doc, "__rt::Keyword<'static>", keywords.into_vec());
}
