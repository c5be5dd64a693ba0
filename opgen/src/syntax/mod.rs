//! Tokens to syntax: a grammar as it was written.
//!
//! After this stage every construct is well formed, but no name has been looked up. A construct
//! that could not be read is reported and left out, so that one run finds all mistakes.
//!
//! This is the only reader. The formatter and the editor get [`marks`] from it, so a form that is
//! read by the steps of `input` has its layout, colours and names.

mod attributes;
mod code;
mod commas;
mod declarations;
pub(crate) mod habits;
mod input;
mod items;
mod lints;
pub(crate) mod marks;
mod nesting;
mod print;
mod reader;
mod rules;
mod symbols;
mod tokenize;

use crate::diagnostic::Loc;
use crate::ids::FileId;
use crate::vecs::{IntoVec, vec_of};
use proc_macro2::TokenStream;
use syn::{Attribute, Ident, ItemUse, LitStr, Pat, Path, Type, TypeParam, Visibility};

pub(crate) use input::is_sign;
pub(crate) use items::read;
pub(crate) use lints::Lints;
pub(crate) use tokenize::tokenize;
#[cfg(feature = "cli")]
pub(crate) use {declarations::KEYWORDS, items::mark};

/// A grammar with all that it includes.
#[derive(Clone, Default)]
pub(crate) struct File {
    /// From `#![allow(…)]` and its like, for rustc.
    pub lints: TokenStream,
    /// The path in each `include`, and its file.
    pub includes: Vec<(Loc, FileId)>,
    pub uses: Vec<ItemUse>,
    pub generics: Vec<TypeParam>,
    pub contexts: Vec<(Ident, Type)>,
    pub errors: Vec<Type>,
    pub options: Vec<Ident>,
    /// Tokens and skips, in the order of their declarations.
    pub lexemes: Vec<Lexeme>,
    pub patterns: Vec<NamedPattern>,
    /// `skip none;`
    pub skip_none: Option<Loc>,
    /// The type of each `extern` block. Its entries are among the lexemes.
    pub externs: Vec<Type>,
    pub softs: Vec<Soft>,
    pub aparts: Vec<Apart>,
    pub rules: Vec<Rule>,
    /// The symbols of the alternatives that a `cfg` took out.
    pub disabled: Vec<Symbol>,
    /// Set if something could not be read. Holds the names that it may have declared.
    pub unread: Option<Vec<String>>,
    /// Whether an included file could not be read, which may have declared any name.
    pub lacks_a_file: bool,
}

impl File {
    pub fn skips(&self) -> impl Iterator<Item = &Lexeme> {
        self.lexemes.iter().filter(|lexeme| matches!(lexeme.name, LexemeName::Skip))
    }

    /// Whether `name` may be declared by something that could not be read.
    pub fn may_declare(&self, name: &str) -> bool {
        self.lacks_a_file || self.unread.iter().flatten().any(|unread| unread == name)
    }
}

/// A name where it is written.
#[derive(Clone)]
pub(crate) struct Word {
    pub text: String,
    pub loc: Loc,
}

impl Word {
    pub fn of(ident: &Ident) -> Self {
        Self { text: name_of(ident), loc: ident.span().into() }
    }
}

#[derive(Clone)]
pub(crate) struct Lexeme {
    pub name: LexemeName,
    /// `COMMENT` in `skip COMMENT = …`.
    pub skip_name: Option<Ident>,
    pub label: Option<String>,
    pub ty: Option<Type>,
    pub matcher: Matcher,
    pub action: Option<TokenStream>,
    pub lints: TokenStream,
    pub loc: Loc,
}

impl Lexeme {
    fn new(name: LexemeName, loc: Loc) -> Self {
        let lints = TokenStream::new();
        Self {
            name,
            skip_name: None,
            label: None,
            ty: None,
            matcher: Matcher::None,
            action: None,
            lints,
            loc,
        }
    }
}

#[derive(Clone)]
pub(crate) enum LexemeName {
    Skip,
    Token(Ident),
    /// In an `extern` block.
    Literal(Literal),
}

#[derive(Clone)]
pub(crate) enum Matcher {
    /// `token id;`
    None,
    Regex(Regex),
    /// `nested "/*" "*/"`
    Nested([LitStr; 2]),
    /// One of the tokens of `indentation`.
    Layout(Layout),
    /// A pattern over the user's token type, with its guard.
    Outside(Box<Pat>, Option<TokenStream>),
}

/// In the order of `indentation NEWLINE, INDENT, DEDENT;`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    Newline,
    Indent,
    Dedent,
}

/// `r"…" unless r"…" scan function`
#[derive(Clone)]
pub(crate) struct Regex {
    pub text: LitStr,
    pub unless: Option<LitStr>,
    pub extent: Extent,
}

/// Who decides where a token ends.
#[derive(Clone)]
pub(crate) enum Extent {
    Pattern,
    /// `scan function`
    Scan(Path),
    /// `take`: the token's action.
    Take,
    /// `nested`: the closer that balances the opener, which the pattern matches.
    Nested {
        opener: String,
        closer: String,
    },
}

/// `pattern DIGITS = r"[0-9]+";`
#[derive(Clone)]
pub(crate) struct NamedPattern {
    pub name: Word,
    pub regex: LitStr,
}

/// `apart a, b, c;` or `apart a, b from c, d;`
#[derive(Clone)]
pub(crate) struct Apart {
    pub levels: Vec<Word>,
    /// With none, it holds among the `levels`.
    pub from: Vec<Word>,
}

/// `soft "type", "match" as NAME;`, `soft REGEX;` or `immediate TEXT;`
#[derive(Clone)]
pub(crate) struct Soft {
    pub terminals: Vec<Symbol>,
    pub fallback: Option<Ident>,
    pub is_immediate: bool,
}

#[derive(Clone)]
pub(crate) struct Rule {
    pub docs: Vec<Attribute>,
    pub lints: TokenStream,
    pub inline: bool,
    pub visibility: Visibility,
    pub name: Ident,
    pub parameters: Vec<Word>,
    /// Its name in messages.
    pub label: Option<String>,
    pub ty: Option<Type>,
    pub entries: Vec<Entry>,
    /// Its opening brace.
    pub open: Loc,
    /// The whole rule, with its attributes.
    pub loc: Loc,
}

impl Rule {
    /// A rule with no type, which is not written anywhere yet.
    pub fn plain(name: &str, entries: Vec<Entry>) -> Self {
        Self {
            docs: Vec::new(),
            lints: TokenStream::new(),
            inline: false,
            visibility: Visibility::Inherited,
            name: Ident::new(name, proc_macro2::Span::call_site()),
            parameters: Vec::new(),
            label: None,
            ty: None,
            entries,
            open: Loc::START,
            loc: Loc::START,
        }
    }

    pub fn is_public(&self) -> bool {
        !matches!(self.visibility, Visibility::Inherited)
    }

    /// Its doc comment.
    pub fn documentation(&self) -> String {
        let line = |doc: &Attribute| match &doc.meta.require_name_value().ok()?.value {
            syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. }) => {
                Some(text.value().trim().to_string())
            }
            _ => None,
        };
        vec_of(self.docs.iter().filter_map(line)).join("\n")
    }

    pub fn arms(&self) -> impl Iterator<Item = &Arm> {
        self.entries.iter().flat_map(|entry| &entry.arms)
    }

    pub fn alternatives(&self) -> impl Iterator<Item = &Sequence> {
        self.arms().flat_map(|arm| &arm.alternatives)
    }

    /// Calls `visit` on every symbol in the rule, in the order of the text.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Symbol)) {
        self.alternatives().flat_map(|one| &one.symbols).for_each(|symbol| symbol.walk(visit));
    }

    /// The symbols of its alternatives, without those within them.
    pub fn symbols_mut(&mut self) -> impl Iterator<Item = &mut Symbol> {
        let arms = self.entries.iter_mut().flat_map(|entry| &mut entry.arms);
        arms.flat_map(|arm| &mut arm.alternatives).flat_map(|one| &mut one.symbols)
    }
}

/// A level with its arms, or one arm outside all levels.
#[derive(Clone)]
pub(crate) struct Entry {
    pub level: Option<Level>,
    pub arms: Vec<Arm>,
}

/// `left sum { … }`
#[derive(Clone)]
pub(crate) struct Level {
    pub kind: LevelKind,
    pub is_strict: bool,
    pub name: Option<Word>,
    /// Its keyword.
    pub loc: Loc,
    /// Its opening brace.
    pub open: Loc,
    pub whole: Loc,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LevelKind {
    Left,
    Right,
    NonAssoc,
    Prefix,
    Postfix,
}

impl LevelKind {
    pub const ALL: [Self; 5] =
        [Self::Left, Self::Right, Self::NonAssoc, Self::Prefix, Self::Postfix];

    pub fn named(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.keyword() == word)
    }

    pub fn keyword(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::NonAssoc => "nonassoc",
            Self::Prefix => "prefix",
            Self::Postfix => "postfix",
        }
    }
}

/// `A B | C => action,`: alternatives that share an action.
#[derive(Clone)]
pub(crate) struct Arm {
    /// Unique in its file.
    pub id: usize,
    pub alternatives: Vec<Sequence>,
    pub action: Option<TokenStream>,
    pub docs: Vec<Attribute>,
    pub lints: TokenStream,
    /// The name in `#[node(Name)]`.
    pub node: Option<Word>,
    /// That attribute and those after it, which go wherever a fix moves the arm.
    pub from_node: Vec<Attribute>,
    /// With these and the comma.
    pub loc: Loc,
}

#[derive(Clone)]
pub(crate) struct Sequence {
    pub symbols: Vec<Symbol>,
    pub loc: Loc,
}

#[derive(Clone)]
pub(crate) struct Symbol {
    pub binding: Option<TokenStream>,
    pub kind: SymbolKind,
    /// Without the binding.
    pub loc: Loc,
}

#[derive(Clone)]
pub(crate) enum SymbolKind {
    Literal(Literal),
    Name(String),
    /// `@error`
    Recovery,
    /// `$`
    End,
    Group(Vec<Sequence>),
    Optional {
        inner: Box<Symbol>,
        greedy: bool,
    },
    List(Box<List>),
    /// `Expr@sum`
    Floor(Box<Symbol>, Word),
    /// `Comma<Expr>`. Instantiation turns it into a name, or into the next.
    Applied(Word, Vec<Symbol>),
    /// The built-in `Spanned<X>`.
    Spanned(Box<Symbol>),
    /// What instantiation has put in the place of a parameter.
    Argument(Box<Symbol>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Literal {
    pub text: String,
    pub any_case: bool,
}

impl Literal {
    /// Whether it is one that stands between items, wherever it is used.
    pub fn separates(&self) -> bool {
        matches!(self.text.as_str(), "," | ";" | "\n")
    }
}

#[derive(Clone)]
pub(crate) struct List {
    pub item: Symbol,
    pub separator: Option<Symbol>,
    pub may_be_empty: bool,
    pub may_trail: bool,
    pub greedy: bool,
}

impl Symbol {
    pub fn new(kind: SymbolKind, loc: Loc) -> Self {
        Self { binding: None, kind, loc }
    }

    /// The symbols directly within this one, in the order of the text.
    pub fn children(&self) -> Vec<&Symbol> {
        use SymbolKind::*;
        match &self.kind {
            Literal(_) | Name(_) | Recovery | End => Vec::new(),
            Group(choices) => choices.iter().flat_map(|choice| &choice.symbols).into_vec(),
            Optional { inner, .. } | Floor(inner, _) | Spanned(inner) | Argument(inner) => {
                vec![inner]
            }
            List(list) => [&list.item].into_iter().chain(&list.separator).into_vec(),
            Applied(_, arguments) => arguments.iter().into_vec(),
        }
    }

    pub fn children_mut(&mut self) -> Vec<&mut Symbol> {
        use SymbolKind::*;
        match &mut self.kind {
            Literal(_) | Name(_) | Recovery | End => Vec::new(),
            Group(choices) => choices.iter_mut().flat_map(|choice| &mut choice.symbols).into_vec(),
            Optional { inner, .. } | Floor(inner, _) | Spanned(inner) | Argument(inner) => {
                vec![inner]
            }
            List(list) => [&mut list.item].into_iter().chain(&mut list.separator).into_vec(),
            Applied(_, arguments) => arguments.iter_mut().into_vec(),
        }
    }

    /// Calls `visit` on this symbol and on all within it, in the order of the text.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Symbol)) {
        visit(self);
        self.children().into_iter().for_each(|child| child.walk(visit));
    }

    /// Whether `test` holds of this symbol, or of one within it.
    pub fn any(&self, test: &dyn Fn(&Symbol) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.any(test))
    }

    /// Like [`walk`](Self::walk), innermost first, so that `visit` may replace what it sees.
    pub fn rewrite(&mut self, visit: &mut dyn FnMut(&mut Symbol)) {
        self.children_mut().into_iter().for_each(|child| child.rewrite(visit));
        visit(self);
    }

    /// The name of the rule or token that it is, or that it applies to arguments.
    pub fn name(&self) -> Option<&str> {
        match &self.kind {
            SymbolKind::Name(name) => Some(name),
            SymbolKind::Applied(name, _) => Some(&name.text),
            _ => None,
        }
    }

    pub fn is_name(&self, name: &str) -> bool {
        matches!(&self.kind, SymbolKind::Name(own) if own == name)
    }
}

/// An identifier as grammars know it: `r#type` is `type`.
pub(crate) fn name_of(ident: &Ident) -> String {
    syn::ext::IdentExt::unraw(ident).to_string()
}

/// Whether a character is shown by its escape: a control character, or one that turns the direction
/// of the text after it.
pub(crate) fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A text of the input, as a message shows it.
pub(crate) fn quoted(text: impl AsRef<str>) -> String {
    match text.as_ref() {
        text if text.contains(is_unprintable) => format!("`{}`", text.escape_debug()),
        text => format!("`{text}`"),
    }
}
