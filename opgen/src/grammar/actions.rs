//! The user's Rust code, and what it needs of the parser.

use crate::ids::TypeId;
use crate::syntax::is_sign;
use crate::vecs::{IntoVec, PushAll};
use proc_macro2::{Ident, TokenStream, TokenTree};

/// Macros that never return from the function around them.
const PLAIN_MACROS: [&str; 14] = [
    "assert",
    "assert_eq",
    "assert_ne",
    "concat",
    "debug_assert",
    "eprintln",
    "format",
    "matches",
    "panic",
    "println",
    "stringify",
    "todo",
    "unreachable",
    "vec",
];

/// One function of the generated parser.
pub(crate) struct Action {
    /// The rule or token, in snake case.
    pub name: String,
    /// The alternative or declaration that it belongs to.
    pub doc: String,
    pub parameters: Vec<(TokenStream, TypeId)>,
    /// A statement that comes before the body, and takes an outside token apart.
    pub prelude: TokenStream,
    pub body: TokenStream,
    pub result: TypeId,
    /// `#[allow(…)]` and its like.
    pub lints: TokenStream,
    /// Whether it may return an error.
    pub fallible: bool,
    /// The name `span`, if it uses that.
    pub span: Option<Ident>,
    /// The name of the macro `fail_at!`, if it uses that.
    pub fail_at: Option<Ident>,
    /// Whether it is a `take` token's, and gives a length with its value.
    pub takes: bool,
    /// The name of the macro `decline!`, if it is a `take` token's and calls that.
    pub decline: Option<Ident>,
}

impl Action {
    pub(super) fn new(
        owner: &str,
        doc: String,
        parameters: Vec<(TokenStream, TypeId)>,
        body: TokenStream,
        result: TypeId,
    ) -> Self {
        let bound = parameters.iter().any(|(pattern, _)| mention(pattern, "span").is_some());
        Self {
            name: identifier(owner),
            doc,
            parameters,
            prelude: TokenStream::new(),
            result,
            lints: TokenStream::new(),
            fallible: may_fail(&body),
            span: if bound { None } else { mention(&body, "span") },
            fail_at: mention(&body, "fail_at").filter(|_| may_fail(&body)),
            takes: false,
            decline: None,
            body,
        }
    }

    /// Whether the parser must know where its handle begins.
    pub fn needs_span(&self) -> bool {
        self.fallible || self.span.is_some()
    }
}

/// The name of a rule or token in snake case, as a part of an identifier.
pub(crate) fn identifier(name: &str) -> String {
    let word = name.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or(name);
    heck::AsSnakeCase(word).to_string()
}

/// The variable `name` as `code` spells it, which keeps the hygiene of an enclosing macro.
pub(crate) fn mention(code: &TokenStream, name: &str) -> Option<Ident> {
    let mut dots = 0;
    code.clone().into_iter().find_map(|token| {
        let is_field = dots == 1;
        dots = if is_sign(&token, '.') { dots + 1 } else { 0 };
        match token {
            TokenTree::Ident(ident) if ident == name && !is_field => Some(ident),
            TokenTree::Group(group) => mention(&group.stream(), name),
            TokenTree::Literal(text) if formats(&text.to_string(), name) => {
                Some(Ident::new(name, text.span()))
            }
            _ => None,
        }
    })
}

/// The macro `name` as `code` spells it, if it calls that with no path and no arguments.
pub(super) fn bare_call(code: &TokenStream, name: &str) -> Option<Ident> {
    let tokens: Vec<TokenTree> = code.clone().into_iter().into_vec();
    (0..tokens.len()).find_map(|index| match tokens.split_at(index) {
        ([.., first, second], _) if is_sign(first, ':') && is_sign(second, ':') => None,
        (_, [TokenTree::Ident(own), bang, TokenTree::Group(arguments), ..])
            if own == name && is_sign(bang, '!') && arguments.stream().is_empty() =>
        {
            Some(own.clone())
        }
        (_, [TokenTree::Group(group), ..]) => bare_call(&group.stream(), name),
        _ => None,
    })
}

/// Whether a format string may use the variable `name`, as in `{name:?}` or `{:name$}`.
fn formats(string: &str, name: &str) -> bool {
    string.contains(&format!("{{{name}")) || string.contains(&format!("{name}$"))
}

/// Errs on the side of yes, which only costs the upkeep of spans.
fn may_fail(code: &TokenStream) -> bool {
    let tokens: Vec<TokenTree> = code.clone().into_iter().into_vec();
    (0..tokens.len()).any(|index| match &tokens[index..] {
        [TokenTree::Ident(word), ..] if word == "return" => true,
        [TokenTree::Ident(name), TokenTree::Punct(bang), TokenTree::Group(_), ..] => {
            bang.as_char() == '!' && !PLAIN_MACROS.iter().any(|plain| name == plain)
        }
        [TokenTree::Punct(punct), ..] => punct.as_char() == '?',
        [TokenTree::Group(group), ..] => may_fail(&group.stream()),
        _ => false,
    })
}

/// The variables that a pattern binds, by Rust's naming convention.
pub(crate) fn variables(pattern: &TokenStream) -> Vec<Ident> {
    let tokens: Vec<TokenTree> = pattern.clone().into_iter().into_vec();
    let mut found = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let names_more = match tokens.get(index + 1) {
            Some(TokenTree::Punct(punct)) => punct.as_char() == ':',
            next => matches!(next, Some(TokenTree::Group(_))),
        };
        match token {
            TokenTree::Group(group) => found.push_all(variables(&group.stream())),
            TokenTree::Ident(name) if !names_more => {
                let text = name.to_string();
                let keyword = ["_", "mut", "ref", "true", "false"].contains(&text.as_str());
                if !keyword && !text.starts_with(char::is_uppercase) {
                    found.push(name.clone());
                }
            }
            _ => {}
        }
    }
    found
}
