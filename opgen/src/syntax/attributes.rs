//! Reads attributes, and the constructs that they stand before. None is passed over in silence.

use super::Word;
use super::input::{Input, Read, is_sign};
use super::lints::{self, Level, Setting};
use super::marks::{Role, Sort};
use super::reader::Reader;
use crate::configuration::Configuration;
use crate::diagnostic::{Diagnostic, Loc};
use crate::vecs::{IntoVec, PushAll};
use proc_macro2::{Delimiter, Group, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Attribute, Ident, Meta, Token};

/// What the attributes before a construct say.
#[derive(Default)]
pub(super) struct Attributes {
    /// Whether a `cfg` takes the construct out.
    pub disabled: bool,
    pub docs: Vec<Attribute>,
    /// `#[allow(…)]` and its like, for the functions of actions.
    pub lints: TokenStream,
    pub inline: bool,
    /// The name in `#[node(Name)]`.
    pub node: Option<Word>,
    /// That attribute, and those after it.
    pub from_node: Vec<Attribute>,
}

/// What an attribute stands before.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    Rule,
    /// An arm or a level.
    Entry,
    Other,
}

impl Reader<'_> {
    /// Reads the entries in braces, each with `one`. After a fault it goes on at the next comma, or
    /// where it `resumes`.
    pub(super) fn block<T>(
        &mut self,
        outer: Input,
        (body, target): (&Group, Target),
        resumes: fn(Input) -> bool,
        one: impl Fn(&mut Self, Attributes, Input) -> Read<Option<T>>,
    ) -> Read<Vec<T>> {
        let mut all = Vec::new();
        let outcome = outer.inside(body, |input| {
            while !input.is_empty() {
                let start = input.cursor();
                let outcome = self.attributed(input, |reader, written| {
                    let attributes = reader.interpret(written, target)?;
                    one(reader, attributes, input).map(|entry| all.push_all(entry))
                });
                if let Err(fault) = outcome {
                    self.report(fault);
                    while !(resumes(input) && input.cursor() != start)
                        && input.parse().is_ok_and(|token| !is_sign(&token, ','))
                    {
                    }
                }
                input.node(start);
            }
            Ok(all)
        });
        outer.mark(|marks| marks.block(body.span().into()));
        outcome
    }

    /// Reads a construct with `read`, which gets its attributes without their `opgen::` codes.
    /// Those hold for all its tokens, and for the files that it includes.
    pub(super) fn attributed<T>(
        &mut self,
        input: Input,
        read: impl FnOnce(&mut Self, Vec<Attribute>) -> Read<T>,
    ) -> Read<T> {
        let start = input.cursor();
        let included = self.included_texts.len();
        let (settings, written) = self.attributes(input, Attribute::parse_outer)?;
        let was_switched_off = self.is_switched_off;
        let outcome = read(self, written);
        self.is_switched_off = was_switched_off;
        if !settings.is_empty() {
            let mut tokens = TokenStream::from_iter(input.taken(start));
            tokens.extend(self.included_texts[included..].iter().cloned());
            self.lints.set_for(settings, tokens);
        }
        outcome
    }

    /// Reads attributes with `parse`, and gives their `opgen::` codes and the rest. For an editor
    /// they say nothing, and need not be whole.
    pub(super) fn attributes(
        &mut self,
        input: Input,
        parse: fn(ParseStream) -> syn::Result<Vec<Attribute>>,
    ) -> Read<(Vec<Setting>, Vec<Attribute>)> {
        while input.is_for_editor() && input.peek(Token![#]) {
            let brackets = input.marked(Role::Attribute, |input| {
                input.skip();
                input.sign::<Token![!]>();
                input.group(Delimiter::Bracket)
            });
            let meta = brackets.and_then(|brackets| syn::parse2(brackets.stream()).ok());
            if let Some(name) = meta.as_ref().and_then(node_name) {
                input.mark(|marks| marks.assign(name.span().into(), Role::Defines(Sort::Node)));
            }
        }
        let mut settings = Vec::new();
        let split = |attribute| lints::split(attribute, &mut settings, self.diagnostics);
        let rest = parse(&input)?.into_iter().filter_map(split).into_vec();
        Ok((settings, rest))
    }

    pub(super) fn interpret(
        &mut self,
        written: Vec<Attribute>,
        target: Target,
    ) -> Read<Attributes> {
        let mut attributes = Attributes::default();
        for attribute in written {
            let name = attribute.path().to_token_stream().to_string().replace(' ', "");
            let node = node_name(&attribute.meta)
                .filter(|_| target == Target::Entry && attributes.node.is_none());
            if node.is_some() || attributes.node.is_some() {
                attributes.from_node.push(attribute.clone());
            }
            match (name.as_str(), &attribute.meta) {
                ("node", _) if node.is_some() => attributes.node = node.as_ref().map(Word::of),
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
                (_, meta) if Level::of(&attribute).is_some() => {
                    attributes.lints.extend(quote!(#[#meta]));
                }
                _ => self.diagnostics.push(unknown(&name, &attribute)),
            }
        }
        Ok(attributes)
    }
}

/// The name in `node(Name)`.
fn node_name(meta: &Meta) -> Option<Ident> {
    let list = meta.require_list().ok().filter(|list| list.path.is_ident("node"))?;
    list.parse_args_with(Ident::parse_any).ok()
}

pub(super) fn unknown(name: &str, attribute: &Attribute) -> Diagnostic {
    let message = format!("the attribute `{name}` has no effect here");
    let warning = Diagnostic::warning("unknown-attribute", Loc::of(attribute), message)
        .note("opgen knows `cfg`, doc comments, levels of lints such as `allow`, `#[inline]` on a rule, and `#[node(Name)]` on an alternative");
    match name {
        "precedence" | "assoc" => {
            warning.help("write levels, loosest first: `left { Expr \"+\" Expr }`")
        }
        "inline" => warning,
        "node" => warning.help("write `#[node(Name)]`, once, before an alternative"),
        _ => warning.suggest(name, ["cfg", "inline", "node", "allow"]),
    }
}
