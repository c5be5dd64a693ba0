//! What `#[cfg(…)]` is decided by.

use crate::diagnostic::{Diagnostic, Fallible, Loc};
use crate::vecs::{IntoVec, vec_of};
use proc_macro2::{Span, TokenStream, TokenTree};

/// Such as `unix` or `feature = "pow"`.
pub(crate) type NameValue = (String, Option<String>);
pub(crate) type Options = Vec<NameValue>;

/// Options that stable rustc refuses to be asked about. A `*` stands for any ending.
const UNSTABLE: [&str; 13] = [
    "contract_checks",
    "emscripten_wasm_eh",
    "fmt_debug",
    "overflow_checks",
    "relocation_model",
    "sanitize",
    "sanitizer_cfi_*",
    "target_has_atomic_*",
    "target_has_reliable_*",
    "target_has_threads",
    "target_object_format",
    "target_thread_local",
    "ub_checks",
];

pub(crate) fn is_unstable(name: &str) -> bool {
    UNSTABLE.iter().any(|known| {
        known.strip_suffix('*').map_or(name == *known, |start| name.starts_with(start))
    })
}

/// The options that hold.
pub(crate) enum Configuration {
    /// All are known, from the command line.
    Given(Options),
    /// A build script supposes them, and keeps what came of that for rustc to check.
    Supposed {
        options: Options,
        /// Each option that was looked up.
        met: Options,
        /// Each predicate as it is spelled, and whether it held.
        verdicts: Vec<(String, bool)>,
    },
    /// Only rustc knows them. The macro asks for one after the other.
    Asked {
        /// Each option as it is spelled, and whether it holds.
        answers: Vec<(String, bool)>,
        /// The first option that was met and has no answer.
        question: Option<TokenStream>,
    },
}

/// From `--features a,b`, and from `--cfg NAME` or `--cfg NAME="value"`.
pub(crate) fn options_from_flags(features: &[String], options: &[String]) -> Options {
    let features = features.iter().flat_map(|list| list.split([',', ' ']));
    let features = features.map(|feature| ("feature".into(), Some(feature.into())));
    let options = options.iter().map(|option| match option.split_once('=') {
        Some((name, value)) => (name.trim().into(), Some(value.trim().trim_matches('"').into())),
        None => (option.trim().into(), None),
    });
    features.chain(options).into_vec()
}

impl Configuration {
    /// Whether the predicate in `cfg(…)` holds. `place` is that of its parentheses.
    pub fn holds(&mut self, predicate: TokenStream, place: Span) -> Fallible<bool> {
        let holds = self.only(predicate.clone(), place)?;
        if let Self::Supposed { options, verdicts, .. } = self {
            verdicts.push((for_stable_rustc(predicate, options), holds));
        }
        Ok(holds)
    }

    fn only(&mut self, list: TokenStream, place: Span) -> Fallible<bool> {
        match self.each(list, place)?[..] {
            [only] => Ok(only),
            _ => Err(malformed(place.into(), "`cfg` and `not` take one predicate")),
        }
    }

    /// The values of predicates between commas.
    fn each(&mut self, list: TokenStream, place: Span) -> Fallible<Vec<bool>> {
        predicates(&transparent(list)).map(|predicate| self.one(predicate, place)).collect()
    }

    fn one(&mut self, predicate: &[TokenTree], place: Span) -> Fallible<bool> {
        use TokenTree::{Group, Ident, Literal, Punct};
        match predicate {
            [Ident(word)] if word == "true" || word == "false" => Ok(word == "true"),
            [Ident(word), Group(list)] if word == "not" => {
                Ok(!self.only(list.stream(), list.span())?)
            }
            [Ident(word), Group(list)] if word == "all" => {
                Ok(!self.each(list.stream(), list.span())?.contains(&false))
            }
            [Ident(word), Group(list)] if word == "any" => {
                Ok(self.each(list.stream(), list.span())?.contains(&true))
            }
            [Ident(name)] => Ok(self.option(predicate, name.to_string(), None)),
            [Ident(name), Punct(equals), Literal(value)] if equals.as_char() == '=' => {
                let syn::Lit::Str(value) = syn::Lit::new(value.clone()) else {
                    return Err(malformed(
                        value.span().into(),
                        "the value of an option is a string",
                    ));
                };
                Ok(self.option(predicate, name.to_string(), Some(value.value())))
            }
            _ => {
                let loc = predicate.first().map_or(place, TokenTree::span).into();
                Err(malformed(loc, "this is no predicate of `cfg`"))
            }
        }
    }

    fn option(&mut self, written: &[TokenTree], name: String, value: Option<String>) -> bool {
        match self {
            Self::Given(options) => options.contains(&(name, value)),
            Self::Supposed { options, met, .. } => {
                let option = (name, value);
                met.push(option.clone());
                options.contains(&option)
            }
            Self::Asked { answers, question } => {
                let written: TokenStream = written.iter().cloned().collect();
                let spelling = spelling(&written);
                let answer = answers.iter().find(|answer| answer.0 == spelling);
                if answer.is_none() {
                    question.get_or_insert(written);
                }
                answer.is_some_and(|answer| answer.1)
            }
        }
    }
}

fn predicates(list: &[TokenTree]) -> impl Iterator<Item = &[TokenTree]> {
    let is_comma = |token: &TokenTree| matches!(token, TokenTree::Punct(p) if p.as_char() == ',');
    list.split(is_comma).filter(|predicate| !predicate.is_empty())
}

/// Well-formed predicates as text, with each unstable option replaced by its value in `options`.
fn for_stable_rustc(list: TokenStream, options: &Options) -> String {
    let text = |predicate: &[TokenTree]| {
        let written = TokenStream::from_iter(predicate.iter().cloned());
        match predicate {
            [word, TokenTree::Group(list)] => {
                format!("{word}({})", for_stable_rustc(list.stream(), options))
            }
            [name, ..] if is_unstable(&name.to_string()) => {
                let holds = Configuration::Given(options.clone()).holds(written, name.span());
                if matches!(holds, Ok(true)) { "all()" } else { "any()" }.into()
            }
            _ => written.to_string(),
        }
    };
    vec_of(predicates(&transparent(list)).map(text)).join(", ")
}

/// An option as text, the same however it is spaced.
pub(crate) fn spelling(option: &TokenStream) -> String {
    option.clone().into_iter().map(|token| token.to_string()).collect()
}

/// The tokens, without the invisible brackets that `macro_rules!` puts around its arguments.
fn transparent(tokens: TokenStream) -> Vec<TokenTree> {
    let opened = |token| match token {
        TokenTree::Group(group) if group.delimiter() == proc_macro2::Delimiter::None => {
            transparent(group.stream())
        }
        token => vec![token],
    };
    tokens.into_iter().flat_map(opened).into_vec()
}

fn malformed(loc: Loc, message: &str) -> Box<Diagnostic> {
    let help = "write `name`, `name = \"value\"`, `not(…)`, `all(…)` or `any(…)`";
    Diagnostic::error("syntax", loc, message).help(help).into()
}
