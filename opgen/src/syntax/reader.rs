//! The reader's frame: which item comes next, and how to go on after one that is broken.

use super::attributes::{Target, between};
use super::tokenize::tokenize;
use super::{File, Lints, commas, habits, name_of, nesting, rules};
use crate::configuration::Configuration;
use crate::diagnostic::{Diagnostic, Loc};
use crate::ids::FileId;
use crate::limits;
use crate::source::Sources;
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use std::collections::HashMap;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Ident, LitStr, Token, token};

/// The words that begin a declaration.
pub(crate) const KEYWORDS: [&str; 9] =
    ["token", "skip", "context", "error", "soft", "option", "pattern", "include", "generic"];

/// Why a construct could not be read.
pub(super) struct Fault(Box<Diagnostic>);
pub(super) type Read<T> = Result<T, Fault>;

impl<T: Into<Diagnostic>> From<T> for Fault {
    fn from(fault: T) -> Self {
        Self(Box::new(fault.into()))
    }
}

pub(super) struct Reader<'a> {
    pub file: File,
    pub lints: Lints,
    /// The tokens of each file that has been included so far.
    pub included_texts: Vec<TokenStream>,
    /// Each word before braces that is no kind of level.
    pub unknown_levels: Vec<(Ident, Group)>,
    pub arms: usize,
    pub configuration: &'a mut Configuration,
    /// Whether a `cfg` takes out what is being read.
    pub is_switched_off: bool,
    pub diagnostics: &'a mut Vec<Diagnostic>,
    sources: &'a mut Sources,
    /// The files being read: the first, one that it includes, and so on.
    open: Vec<FileId>,
    /// The rules of included files. They come last, so that a file's own rule is its start symbol.
    included_rules: Vec<super::Rule>,
}

/// Reads the tokens of the first of `sources`, and the files that it includes.
pub(crate) fn read(
    tokens: TokenStream,
    sources: &mut Sources,
    configuration: &mut Configuration,
    diagnostics: &mut Vec<Diagnostic>,
) -> (File, Lints) {
    let mut reader = Reader {
        file: File::default(),
        lints: Lints::default(),
        included_texts: Vec::new(),
        unknown_levels: Vec::new(),
        arms: 0,
        configuration,
        is_switched_off: false,
        diagnostics,
        sources,
        open: vec![FileId::ROOT],
        included_rules: Vec::new(),
    };
    match nesting::check(&tokens) {
        Ok(()) => reader.items(tokens),
        Err(fault) => reader.report(Fault(fault)),
    }
    reader.refuse_overriding();
    reader.file.rules.append(&mut reader.included_rules);
    for (word, body) in reader.unknown_levels.iter().take(limits::SHOWN_DIAGNOSTICS + 1) {
        reader.diagnostics.push(rules::unknown_level(&reader.file, word, body));
    }
    reader.diagnostics.extend(reader.file.rules.iter().flat_map(commas::missing));
    (reader.file, reader.lints)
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

/// Reads the content of `group` on its own, so that a fault in it leaves the outer stream sound.
pub(super) fn inside<T>(group: &Group, read: impl FnOnce(ParseStream) -> Read<T>) -> Read<T> {
    all_of(group.stream(), Some(group.span_close()), read)
}

fn all_of<T>(
    tokens: TokenStream,
    close: Option<Span>,
    read: impl FnOnce(ParseStream) -> Read<T>,
) -> Read<T> {
    // syn places "unexpected end of input" at the closing bracket of a group that it opened.
    let close = close.or_else(|| tokens.clone().into_iter().last().map(|last| last.span()));
    let mut group = Group::new(Delimiter::Parenthesis, tokens);
    group.set_span(close.unwrap_or_else(Span::call_site));
    let mut outcome = None;
    let parser = |outer: ParseStream| {
        let input;
        syn::parenthesized!(input in outer);
        outcome = Some(read(&input));
        input.parse::<TokenStream>().map(drop)
    };
    match (parser.parse2(TokenTree::from(group).into()), outcome) {
        (_, Some(Err(fault))) => Err(fault),
        (Err(error), _) => Err(error.into()),
        (Ok(()), outcome) => outcome.expect("the parser has run"),
    }
}

/// Consumes a group with this delimiter, if one is next.
pub(super) fn group(input: ParseStream, delimiter: Delimiter) -> Option<Group> {
    input.cursor().group(delimiter)?;
    match input.parse() {
        Ok(TokenTree::Group(group)) if group.delimiter() == delimiter => Some(group),
        // What another macro hands on is wrapped in invisible brackets.
        Ok(TokenTree::Group(wrapper)) => inside(&wrapper, |i| Ok(group(i, delimiter))).ok()?,
        _ => None,
    }
}

pub(super) fn peek_word(input: ParseStream, word: &str) -> bool {
    input.cursor().ident().is_some_and(|(ident, _)| ident == word)
}

/// Consumes `word`, if it is next.
pub(super) fn word(input: ParseStream, word: &str) -> bool {
    peek_word(input, word) && input.call(Ident::parse_any).is_ok()
}

/// From `start` to the last token consumed.
pub(super) fn since(start: Span, input: ParseStream) -> Loc {
    Loc::Tokens(start, input.cursor().prev_span())
}

pub(super) fn expected(input: ParseStream, what: &str) -> Diagnostic {
    let found = match input.cursor().token_tree() {
        Some((TokenTree::Group(group), _)) => {
            let open = group.to_string().chars().next().unwrap_or('(');
            return Diagnostic::error(
                "syntax",
                group.span_open(),
                format!("expected {what}, found `{open}`"),
            );
        }
        Some((token, _)) => {
            format!(", found `{}`", token.to_string().chars().take(40).collect::<String>())
        }
        None => String::new(),
    };
    Diagnostic::error("syntax", input.span(), format!("expected {what}{found}"))
}

/// Reads `%name` or `%%`.
pub(super) fn directive(input: ParseStream) -> Read<Diagnostic> {
    let start = input.parse::<Token![%]>()?.span;
    let name = match input.cursor().ident() {
        Some(_) => input.call(Ident::parse_any)?.to_string(),
        None => input.parse::<Option<Token![%]>>()?.map_or("", |_| "%").into(),
    };
    Ok(habits::directive(since(start, input), &name))
}

/// A keyword is contextual: `token = { … }` is a rule.
fn keyword(input: ParseStream) -> Option<&'static str> {
    let labelled = input.peek2(Token![as]) && input.peek3(LitStr);
    let typed = input.peek2(Token![:]) && !input.peek2(Token![::]);
    // `error <T as Trait>::Error;` is a declaration.
    let has_parameters = input.peek2(Token![<]) && !peek_word(input, "error");
    let names_a_rule = input.peek2(Token![=]) || labelled || typed || has_parameters;
    KEYWORDS.into_iter().find(|keyword| peek_word(input, keyword) && !names_a_rule)
}

fn at_item(input: ParseStream) -> bool {
    let defines = input.peek2(Token![=]) && input.peek3(token::Brace)
        || input.peek2(Token![::]) && input.fork().parse::<syn::Path>().is_err()
        || input.peek2(Token![->]);
    input.peek(Token![pub])
        || input.peek(Token![use])
        || input.peek(Token![%])
        || keyword(input).is_some()
        || input.peek(Ident::peek_any) && defines
}

impl Reader<'_> {
    pub(super) fn report(&mut self, fault: Fault) {
        self.file.unread.get_or_insert_default();
        self.diagnostics.push(*fault.0);
    }

    fn items(&mut self, tokens: TokenStream) {
        let outcome = all_of(tokens, None, |input| {
            let (settings, written) = self.own_lints(input.call(Attribute::parse_inner)?);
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
    pub(super) fn include(&mut self, path: &LitStr, disabled: bool) {
        if disabled || !self.sources.follows_includes {
            return self.sources.pass_over(self.open[self.open.len() - 1], &path.value());
        }
        match self.included_tokens(path) {
            Ok(Some((file, tokens))) => {
                let own_rules = std::mem::take(&mut self.file.rules);
                self.open.push(file);
                self.included_texts.push(tokens.clone());
                self.items(tokens);
                self.open.pop();
                self.refuse_overriding();
                self.included_rules.extend(std::mem::replace(&mut self.file.rules, own_rules));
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

    fn item_or_skip(&mut self, input: ParseStream) {
        let cursor = input.cursor();
        let directive_line = input.peek(Token![%]).then(|| input.span().start().line);
        let first = input.span();
        let outcome = self.attributed(input, |reader, written| reader.item(first, written, input));
        let Err(fault) = outcome else { return };
        self.report(fault);
        if input.cursor() == cursor {
            let _ = input.parse::<TokenTree>();
        }
        while !at_item(input) && directive_line.is_none_or(|line| line == input.span().start().line)
        {
            match input.parse() {
                Ok(TokenTree::Punct(punct)) if punct.as_char() == ';' => break,
                Ok(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace => break,
                Ok(_) => {}
                Err(_) => break,
            }
        }
        for token in between(cursor, input.cursor()) {
            if let TokenTree::Ident(name) = token {
                self.file.unread.get_or_insert_default().push(name_of(&name));
            }
        }
    }

    /// `first` is the span of its first attribute, or else of its first token.
    fn item(&mut self, first: Span, written: Vec<Attribute>, input: ParseStream) -> Read<()> {
        if input.is_empty() || input.parse::<Option<Token![;]>>()?.is_some() {
            return Ok(());
        }
        if input.peek(Token![%]) {
            return Err(directive(input)?.into());
        }
        let after_visibility = input.fork();
        after_visibility.parse::<syn::Visibility>()?;
        if after_visibility.peek(Token![use]) {
            self.file.uses.push(syn::ItemUse { attrs: written, ..input.parse()? });
            return Ok(());
        }
        let keyword = keyword(input);
        let is_rule = keyword.is_none() && !input.peek(Token![extern]);
        let attributes =
            self.interpret(written, if is_rule { Target::Rule } else { Target::Other })?;
        // What a `cfg` takes out must be well formed too, so it is read into a file of its own.
        let kept = attributes.disabled.then(|| std::mem::take(&mut self.file));
        let outcome = match keyword {
            Some(keyword) => self.declaration(keyword, attributes, input),
            None if !is_rule => self.extern_block(attributes, input),
            None if input.peek(Ident) && input.peek2(Ident) => {
                let found: Ident = input.parse()?;
                let message = format!("expected a declaration or a rule, found `{found}`");
                let error = Diagnostic::error("syntax", found.span(), message);
                Err(error.suggest(&found.to_string(), KEYWORDS.into_iter().chain(["pub"])).into())
            }
            None => self.rule(first, attributes, input),
        };
        if let Some(kept) = kept {
            let dropped = std::mem::replace(&mut self.file, kept);
            let arms = dropped.rules.iter().flat_map(|rule| rule.arms());
            let symbols = arms.flat_map(|arm| &arm.alternatives).flat_map(|one| &one.symbols);
            self.file.disabled.extend(symbols.chain(&dropped.disabled).cloned());
        }
        outcome
    }
}
