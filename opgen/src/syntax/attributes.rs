//! Reads attributes. None is passed over in silence.

use super::lints::{self, Setting};
use super::reader::{Read, Reader};
use crate::configuration::Configuration;
use crate::diagnostic::{Diagnostic, Loc};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::buffer::Cursor;
use syn::parse::ParseStream;
use syn::{Attribute, Meta};

const LINT_LEVELS: [&str; 4] = ["allow", "warn", "deny", "forbid"];

/// What the attributes before a construct say.
#[derive(Default)]
pub(super) struct Attributes {
    /// Whether a `cfg` takes the construct out.
    pub disabled: bool,
    pub docs: Vec<Attribute>,
    /// `#[allow(…)]` and its like, for the functions of actions.
    pub lints: TokenStream,
    pub inline: bool,
}

/// What an attribute stands before.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    Rule,
    Other,
}

impl Reader<'_> {
    /// Reads a construct with `read`, which gets its attributes without their `opgen::` codes.
    /// Those hold for all its tokens, and for the files that it includes.
    pub(super) fn attributed<T>(
        &mut self,
        input: ParseStream,
        read: impl FnOnce(&mut Self, Vec<Attribute>) -> Read<T>,
    ) -> Read<T> {
        let start = input.cursor();
        let included = self.included_texts.len();
        let (settings, written) = self.own_lints(input.call(Attribute::parse_outer)?);
        let was_switched_off = self.is_switched_off;
        let outcome = read(self, written);
        self.is_switched_off = was_switched_off;
        if !settings.is_empty() {
            let mut tokens = between(start, input.cursor());
            tokens.extend(self.included_texts[included..].iter().cloned());
            self.lints.set_for(settings, tokens);
        }
        outcome
    }

    /// The `opgen::` codes in `written`, and the rest.
    pub(super) fn own_lints(&mut self, written: Vec<Attribute>) -> (Vec<Setting>, Vec<Attribute>) {
        let mut settings = Vec::new();
        let split = |attribute| lints::split(attribute, &mut settings, self.diagnostics);
        let rest = written.into_iter().filter_map(split).collect();
        (settings, rest)
    }

    pub(super) fn interpret(
        &mut self,
        written: Vec<Attribute>,
        target: Target,
    ) -> Read<Attributes> {
        let mut attributes = Attributes::default();
        for attribute in written {
            let name = attribute.path().to_token_stream().to_string().replace(' ', "");
            match (name.as_str(), &attribute.meta) {
                ("doc", _) => attributes.docs.push(attribute),
                ("cfg", meta) => {
                    let list = meta.require_list()?;
                    let place = list.delimiter.span().join();
                    // Within what is taken out anyway, only the form of a predicate counts.
                    let holds = if self.is_switched_off {
                        Configuration::Given(Vec::new()).holds(list.tokens.clone(), place)
                    } else {
                        self.configuration.holds(list.tokens.clone(), place)
                    };
                    attributes.disabled |= !holds.map_err(|fault| *fault)?;
                    self.is_switched_off |= attributes.disabled;
                }
                ("inline", Meta::Path(_)) if target == Target::Rule => attributes.inline = true,
                // One alternative can have several functions, so a lint need not come in each.
                ("expect", Meta::List(list)) => {
                    let lints = &list.tokens;
                    attributes.lints.extend(quote!(#[allow(#lints)]));
                }
                (level, meta) if LINT_LEVELS.contains(&level) => {
                    attributes.lints.extend(quote!(#[#meta]));
                }
                _ => self.diagnostics.push(unknown(&name, &attribute)),
            }
        }
        Ok(attributes)
    }
}

/// The tokens from `cursor` up to `end`.
pub(super) fn between<'a>(mut cursor: Cursor<'a>, end: Cursor<'a>) -> TokenStream {
    let mut tokens = TokenStream::new();
    while let Some((token, next)) = cursor.token_tree().filter(|_| cursor < end) {
        tokens.extend([token]);
        cursor = next;
    }
    tokens
}

fn unknown(name: &str, attribute: &Attribute) -> Diagnostic {
    let message = format!("the attribute `{name}` has no effect here");
    let warning = Diagnostic::warning("unknown-attribute", Loc::of(attribute), message)
        .note("opgen knows `cfg`, doc comments, levels of lints such as `allow`, and `#[inline]` on a rule");
    match name {
        "precedence" | "assoc" => {
            warning.help("write levels, loosest first: `left { Expr \"+\" Expr }`")
        }
        "inline" => warning,
        _ => warning.suggest(name, ["cfg", "inline", "allow"]),
    }
}
