//! Tokens to syntax: a grammar as it was written.
//!
//! After this stage every construct is well formed, but no name has been looked up. A construct
//! that could not be read is reported and left out, so that one run finds all mistakes.

mod declarations;
mod habits;
mod nesting;
mod print;
mod reader;
mod rules;
mod tokenize;

use crate::diagnostic::Loc;
use syn::{Attribute, Expr, Ident, ItemUse, LitStr, Pat, Path, Type, Visibility};

pub(crate) use reader::read;
pub(crate) use tokenize::tokenize;

#[derive(Clone, Default)]
pub(crate) struct File {
    pub uses: Vec<ItemUse>,
    pub contexts: Vec<(Ident, Type)>,
    pub errors: Vec<Type>,
    pub options: Vec<Ident>,
    /// Tokens and skips, in the order of their declarations.
    pub lexemes: Vec<Lexeme>,
    /// `skip none;`
    pub skip_none: Option<Loc>,
    /// The type of each `extern` block. Its entries are among the lexemes.
    pub externs: Vec<Type>,
    pub softs: Vec<Soft>,
    pub rules: Vec<Rule>,
    /// Set if something could not be read. Holds the names that it may have declared.
    pub unread: Option<Vec<String>>,
}

#[derive(Clone)]
pub(crate) struct Lexeme {
    pub name: LexemeName,
    pub label: Option<String>,
    pub ty: Option<Type>,
    pub matcher: Matcher,
    pub action: Option<Expr>,
    pub loc: Loc,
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
    Regex(LitStr, Extent),
    /// A pattern over the user's token type, with its guard.
    Outside(Box<Pat>, Option<Box<Expr>>),
}

/// Who decides where a token ends.
#[derive(Clone)]
pub(crate) enum Extent {
    Pattern,
    /// `scan function`
    Scan(Path),
    /// `take`: the token's action.
    Take,
}

/// `soft "type", "match" as NAME;`
#[derive(Clone)]
pub(crate) struct Soft {
    pub terminals: Vec<Symbol>,
    pub fallback: Ident,
}

#[derive(Clone)]
pub(crate) struct Rule {
    pub docs: Vec<Attribute>,
    pub visibility: Visibility,
    pub name: Ident,
    pub ty: Option<Type>,
    pub entries: Vec<Entry>,
    /// The whole rule, with its doc comments.
    pub loc: Loc,
}

impl Rule {
    pub fn is_public(&self) -> bool {
        !matches!(self.visibility, Visibility::Inherited)
    }

    pub fn arms(&self) -> impl Iterator<Item = &Arm> {
        self.entries.iter().flat_map(|entry| &entry.arms)
    }
}

/// A level with its arms, or one arm outside all levels.
#[derive(Clone)]
pub(crate) struct Entry {
    pub level: Option<(LevelKind, Loc)>,
    pub arms: Vec<Arm>,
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
    pub action: Option<Expr>,
    /// With the comma.
    pub loc: Loc,
}

#[derive(Clone)]
pub(crate) struct Sequence {
    pub symbols: Vec<Symbol>,
    pub loc: Loc,
}

#[derive(Clone)]
pub(crate) struct Symbol {
    pub binding: Option<Box<Pat>>,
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
    Group(Vec<Sequence>),
    Optional(Box<Symbol>),
    List(Box<List>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Literal {
    pub text: String,
    pub any_case: bool,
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
    /// Calls `visit` on this symbol and on all within it, in the order of the text.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Symbol)) {
        visit(self);
        match &self.kind {
            SymbolKind::Group(choices) => {
                choices
                    .iter()
                    .flat_map(|choice| &choice.symbols)
                    .for_each(|inner| inner.walk(visit));
            }
            SymbolKind::Optional(inner) => inner.walk(visit),
            SymbolKind::List(list) => {
                list.item.walk(visit);
                list.separator.iter().for_each(|separator| separator.walk(visit));
            }
            _ => {}
        }
    }

    /// Like [`walk`](Self::walk), innermost first, so that `visit` may replace what it sees.
    pub fn rewrite(&mut self, visit: &mut impl FnMut(&mut Symbol)) {
        match &mut self.kind {
            SymbolKind::Group(choices) => (choices.iter_mut())
                .flat_map(|choice| &mut choice.symbols)
                .for_each(|inner| inner.rewrite(visit)),
            SymbolKind::Optional(inner) => inner.rewrite(visit),
            SymbolKind::List(list) => {
                list.item.rewrite(visit);
                list.separator.iter_mut().for_each(|separator| separator.rewrite(visit));
            }
            _ => {}
        }
        visit(self);
    }

    /// Whether its own marks let it match nothing, whatever the rules in it do.
    pub fn can_vanish(&self) -> bool {
        match &self.kind {
            SymbolKind::Optional(_) => true,
            SymbolKind::List(list) => list.may_be_empty,
            SymbolKind::Group(choices) => {
                choices.iter().any(|c| c.symbols.iter().all(Self::can_vanish))
            }
            _ => false,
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
