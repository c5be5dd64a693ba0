//! The reader's frame: which item comes next, and how to go on after one that is broken.

use super::attributes::Target;
use super::declarations::{self, KEYWORDS, keyword};
use super::input::{Fault, Input, Read, all_of, is_sign};
use super::marks::{Marks, Role};
use super::reader::Reader;
use super::symbols::directive;
use super::tokenize::tokenize;
use super::{File, Lints, Rule, commas, habits, name_of, nesting, rules};
use crate::configuration::Configuration;
use crate::diagnostic::Diagnostic;
use crate::ids::FileId;
use crate::limits;
use crate::source::Sources;
use crate::vecs::PushAll;
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use std::cell::RefCell;
use std::collections::HashMap;
use syn::buffer::Cursor;
use syn::ext::IdentExt;
use syn::parse::Parse;
use syn::{Attribute, Ident, ItemUse, LitStr, Token, Visibility, token};

/// Reads the tokens of the first of `sources`, and the files that it includes.
pub(crate) fn read(
    tokens: TokenStream,
    sources: &mut Sources,
    configuration: &mut Configuration,
    diagnostics: &mut Vec<Diagnostic>,
) -> (File, Lints) {
    let mut reader = Reader::new(sources, configuration, diagnostics);
    match nesting::check(&tokens) {
        Ok(()) => reader.items(tokens, None),
        Err(fault) => reader.report(Fault(fault)),
    }
    reader.refuse_overriding();
    reader.file.rules.append(&mut reader.included_rules);
    for (word, body) in reader.unknown_levels.iter().take(limits::SHOWN_DIAGNOSTICS + 1) {
        reader.diagnostics.push(rules::unknown_level(&reader.file, word, body));
    }
    reader.diagnostics.push_all(reader.file.rules.iter().flat_map(commas::missing));
    (reader.file, reader.lints)
}

/// Reads `tokens` for an editor: all of them, whatever a `cfg` says, and no other file.
pub(crate) fn mark(tokens: TokenStream, marks: &RefCell<Marks>) {
    let mut sources = Sources::in_macro("".as_ref());
    sources.follows_includes = false;
    let (mut configuration, mut faults) = (Configuration::Given(Vec::new()), Vec::new());
    let mut reader = Reader::new(&mut sources, &mut configuration, &mut faults);
    let is_shallow = nesting::check(&tokens).is_ok();
    if is_shallow {
        reader.items(tokens, Some(marks));
    }
    marks.borrow_mut().is_sound &= is_shallow && reader.file.unread.is_none();
}

fn at_item(input: Input) -> bool {
    let defines = input.peek2(Token![=]) && input.peek3(token::Brace)
        || input.peek2(Token![::]) && input.fork().parse::<syn::Path>().is_err()
        || input.peek2(Token![->]);
    input.peek(Token![pub])
        || input.peek(Token![use])
        || input.peek(Token![%])
        || keyword(input).is_some()
        || input.peek(Ident::peek_any) && defines
}

fn ends_item(token: &TokenTree) -> bool {
    is_sign(token, ';')
        || matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

/// Passes over the rest of the broken item that began at `start`. A directive ends with its line.
fn skip_item<'a>(input: Input<'a>, start: Cursor<'a>, line: Option<usize>) {
    if input.cursor() == start {
        input.skip();
    }
    while !at_item(input)
        && line.is_none_or(|line| line == input.span().start().line)
        && input.parse().is_ok_and(|token| !ends_item(&token))
    {}
}

impl Reader<'_> {
    fn items(&mut self, tokens: TokenStream, marks: Option<&RefCell<Marks>>) {
        let outcome = all_of(tokens, None, marks, |input| {
            let (settings, written) = self.attributes(input, Attribute::parse_inner)?;
            let attributes = self.interpret(written, Target::Other)?;
            self.file.lints.extend(attributes.lints);
            if attributes.disabled {
                return Ok(());
            }
            self.lints.set_for_all(settings);
            while !input.is_empty() {
                self.item_or_skip(input);
            }
            Ok(())
        });
        if let Err(fault) = outcome {
            self.report(fault);
        }
    }

    /// Reads the file at `path`, unless it has been read or is `disabled`.
    fn include(&mut self, path: &LitStr, disabled: bool) {
        if disabled || !self.sources.follows_includes {
            return self.sources.pass_over(self.open[self.open.len() - 1], &path.value());
        }
        match self.included_tokens(path) {
            Ok(Some((file, tokens))) => {
                let own_rules = std::mem::take(&mut self.file.rules);
                self.open.push(file);
                self.included_texts.push(tokens.clone());
                self.items(tokens, None);
                self.open.pop();
                self.refuse_overriding();
                self.included_rules.push_all(std::mem::replace(&mut self.file.rules, own_rules));
            }
            Ok(None) => {}
            Err(fault) => {
                self.report(Fault(fault));
                self.file.lacks_a_file = true;
            }
        }
    }

    /// Reports each rule of the file just read that an included file has too, and drops that one.
    fn refuse_overriding(&mut self) {
        let own = self.file.rules.iter().map(|rule| (name_of(&rule.name), rule.name.span()));
        let own = HashMap::<_, _>::from_iter(own);
        let mut faults = Vec::new();
        self.included_rules.retain(|included| {
            let name = name_of(&included.name);
            let Some(&again) = own.get(&name) else { return true };
            faults.push(habits::overriding(&name, included.name.span().into(), again.into()));
            false
        });
        faults.into_iter().for_each(|fault| self.report(fault.into()));
    }

    fn included_tokens(
        &mut self,
        path: &LitStr,
    ) -> Result<Option<(FileId, TokenStream)>, Box<Diagnostic>> {
        if self.open.len() > limits::BRACKET_DEPTH {
            return Err(
                Diagnostic::limit(path.span(), "nested includes", limits::BRACKET_DEPTH).into()
            );
        }
        let known = self.sources.count();
        let from = self.open[self.open.len() - 1];
        let file = self.sources.include(from, &path.value());
        let file = file.map_err(|message| Diagnostic::error("include", path.span(), message))?;
        self.file.includes.push((path.span().into(), file));
        if self.sources.count() == known {
            return Ok(None);
        }
        let tokens = tokenize(self.sources, file)?;
        nesting::check(&tokens)?;
        if self.sources.have_spans() {
            return Ok(Some((file, tokens)));
        }
        self.lints.leave_open(path.span());
        Ok(Some((file, placed_at(path.span(), tokens))))
    }

    fn item_or_skip(&mut self, input: Input) {
        let (start, first) = (input.cursor(), input.span());
        let directive_line = input.peek(Token![%]).then(|| first.start().line);
        let outcome = self.attributed(input, |reader, written| reader.item(first, written, input));
        if let Err(fault) = outcome {
            self.report(fault);
            if input.is_for_editor() {
                self.salvage(input, start);
            } else {
                skip_item(input, start, directive_line);
            }
            for token in input.taken(start) {
                if let TokenTree::Ident(name) = token {
                    self.file.unread.get_or_insert_default().push(name_of(&name));
                }
            }
        }
        input.node(start);
    }

    /// Reads the parts that can be told in the rest of a broken item.
    fn salvage<'a>(&mut self, input: Input<'a>, start: Cursor<'a>) {
        let has = |word: &str| input.taken(start).any(|token| token.to_string() == word);
        let (is_extern, is_declaration) = (has("extern"), KEYWORDS.into_iter().any(has));
        let is_over = || input.is_empty() || at_item(input) && input.begins_line();
        let mut ended = input.taken(start).last().is_some_and(|last| ends_item(&last));
        while !ended && (input.cursor() == start || !is_over()) {
            if let Some(body) = input.group(Delimiter::Brace) {
                match is_extern {
                    true => _ = self.outside_tokens(input, &body, &TokenStream::new()),
                    false => _ = self.entries(input, &body),
                }
                return;
            } else if is_declaration && input.peek(LitStr) {
                _ = declarations::regex(input, true);
            } else if input.sign::<Token![:]>() {
                _ = input.ty();
            } else if input.peek(Token![=>]) {
                _ = declarations::action(input);
            } else {
                ended = input.parse().ok().is_none_or(|token| ends_item(&token));
            }
        }
    }

    /// `first` is the span of its first attribute, or else of its first token.
    fn item(&mut self, first: Span, written: Vec<Attribute>, input: Input) -> Read<()> {
        if input.is_empty() || input.sign::<Token![;]>() {
            return Ok(());
        }
        if input.peek(Token![%]) {
            return Err(directive(input)?.into());
        }
        let after_visibility = input.fork();
        after_visibility.parse::<Visibility>()?;
        if after_visibility.peek(Token![use]) {
            let vis = input.marked(Role::Keyword, |input| input.parse())?;
            let item = input.rust(Role::Code, ItemUse::parse, |input| input.peek(Token![;]));
            input.mark(|marks| marks.assign(after_visibility.span().into(), Role::Keyword));
            let item = item?;
            input.mark(|marks| marks.assign(item.semi_token.span.into(), Role::Plain));
            self.file.uses.push(ItemUse { attrs: written, vis, ..item });
            return Ok(());
        }
        let keyword = keyword(input);
        let is_rule = keyword.is_none() && !input.peek(Token![extern]);
        let attributes =
            self.interpret(written, if is_rule { Target::Rule } else { Target::Other })?;
        // What a `cfg` takes out must be well formed too, so it is read into a file of its own.
        let kept = attributes.disabled.then(|| std::mem::take(&mut self.file));
        let outcome = match keyword {
            Some("include") => declarations::framed("include", input, |_| {
                let what = "a path in quotes, such as `\"common.opg\"`";
                self.include(&input.string(Role::Path, what)?, attributes.disabled);
                Ok(())
            }),
            Some(keyword) => self.declaration(keyword, attributes, input),
            None if !is_rule => self.extern_block(attributes, input),
            None if input.peek(Ident) && input.peek2(Ident) && !input.is_for_editor() => {
                let found: Ident = input.parse()?;
                let message = format!("expected a declaration or a rule, found `{found}`");
                let error = Diagnostic::error("syntax", found.span(), message);
                Err(error.suggest(&found.to_string(), KEYWORDS.into_iter().chain(["pub"])).into())
            }
            None => self.rule(first, attributes, input),
        };
        if let Some(kept) = kept {
            let dropped = std::mem::replace(&mut self.file, kept);
            let symbols =
                dropped.rules.iter().flat_map(Rule::alternatives).flat_map(|one| &one.symbols);
            self.file.disabled.push_all(symbols.chain(&dropped.disabled).cloned());
        }
        outcome
    }
}

/// `tokens`, all at `span`. In a macro, that is the only place that an included file has.
fn placed_at(span: Span, tokens: TokenStream) -> TokenStream {
    let placed = |mut token: TokenTree| {
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), placed_at(span, group.stream())).into();
        }
        token.set_span(span);
        token
    };
    tokens.into_iter().map(placed).collect()
}
