//! The typed tree. Its nodes lie in two vectors, and name each other by index.

use std::borrow::Cow;
use std::ops::{Index, Range};

/// A value and where it stands in the source. Two are equal if their values are.
#[derive(Debug)]
pub struct Node<T> {
    /// What was written.
    pub value: T,
    /// Its bytes in the source.
    pub span: Range<usize>,
}

impl<T: PartialEq> PartialEq for Node<T> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

/// A term in a [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TermId(usize);

/// A pattern in a [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PatternId(usize);

/// The terms and patterns of a program, each after its parts.
#[derive(Debug, PartialEq)]
pub struct Tree<'a> {
    terms: Vec<Node<Term<'a>>>,
    patterns: Vec<Node<Pattern<'a>>>,
}

impl<'a> Tree<'a> {
    /// With room for the terms that such a source usually has.
    pub(crate) fn for_source(source: &str) -> Self {
        Self { terms: Vec::with_capacity((source.len() / 3 + 2).min(1024)), patterns: Vec::new() }
    }

    /// Every term.
    pub fn terms(&self) -> &[Node<Term<'a>>] {
        &self.terms
    }

    #[inline]
    pub(crate) fn term(&mut self, span: Range<usize>, value: Term<'a>) -> TermId {
        self.terms.push(Node { value, span });
        TermId(self.terms.len() - 1)
    }

    #[inline]
    pub(crate) fn binary(
        &mut self,
        span: Range<usize>,
        left: TermId,
        operator: Node<Operator>,
        right: TermId,
    ) -> TermId {
        self.term(span, Term::Binary(left, operator, right))
    }

    pub(crate) fn pattern(&mut self, span: Range<usize>, value: Pattern<'a>) -> PatternId {
        self.patterns.push(Node { value, span });
        PatternId(self.patterns.len() - 1)
    }
}

impl<'a> Index<TermId> for Tree<'a> {
    type Output = Node<Term<'a>>;

    fn index(&self, id: TermId) -> &Self::Output {
        &self.terms[id.0]
    }
}

impl<'a> Index<PatternId> for Tree<'a> {
    type Output = Node<Pattern<'a>>;

    fn index(&self, id: PatternId) -> &Self::Output {
        &self.patterns[id.0]
    }
}

/// A whole source.
#[derive(Debug, PartialEq)]
pub struct Program<'a> {
    /// The metadata in `module …;`.
    pub module: Option<TermId>,
    /// Each `import` and `include`.
    pub imports: Vec<Node<Import<'a>>>,
    /// What comes after them.
    pub body: Body<'a>,
}

/// `import "path" as name;` or `include "path";`
#[derive(Debug, PartialEq)]
pub struct Import<'a> {
    /// A string.
    pub path: TermId,
    /// An `include` has none.
    pub name: Option<Node<&'a str>>,
    /// The metadata.
    pub about: Option<TermId>,
}

/// The main part of a source.
#[derive(Debug, PartialEq)]
pub enum Body<'a> {
    /// Something to run.
    Query(TermId),
    /// Only definitions, or nothing at all.
    Library(Vec<Node<Definition<'a>>>),
}

/// `def name(a; $b): body;`
#[derive(Debug, PartialEq)]
pub struct Definition<'a> {
    /// The function's name.
    pub name: Node<&'a str>,
    /// Names and variables.
    pub parameters: Vec<Node<&'a str>>,
    /// What it does.
    pub body: TermId,
}

/// Any expression. The names of variables keep their `$`, and those of formats their `@`.
#[derive(Debug, PartialEq)]
pub enum Term<'a> {
    /// `.`
    Identity,
    /// `..`
    Descendants,
    /// `$__loc__`
    Location,
    /// `1e3`, as it is written.
    Number(&'a str),
    /// `"a"`
    String(Cow<'a, str>),
    /// `"a\(x)b\(y)c"`: each text with the term after it, and the last text.
    Interpolation(Vec<(Cow<'a, str>, TermId)>, Cow<'a, str>),
    /// `@csv`, or `@uri "…"`
    Format(&'a str, Option<TermId>),
    /// `$x`
    Variable(&'a str),
    /// `$$$$x`
    Take(&'a str),
    /// The `a` in `{a: 1}`.
    Key(&'a str),
    /// `f(a; b)`
    Call(&'a str, Vec<TermId>),
    /// `(a)`
    Group(TermId),
    /// `[a]`
    Array(Option<TermId>),
    /// `{a: b, c}`
    Object(Vec<Entry>),
    /// `a.b`, or with no target `.b`
    Path(Option<TermId>, Node<Step<'a>>),
    /// `-a`
    Negate(Node<()>, TermId),
    /// `a + b`
    Binary(TermId, Node<Operator>, TermId),
    /// `try a catch b`
    Try(TermId, Option<TermId>),
    /// `if a then b elif c then d else e end`
    If(Vec<(TermId, TermId)>, Option<TermId>),
    /// `reduce a as $x (b; c)`
    Reduce(Box<Fold>),
    /// `foreach a as $x (b; c; d)`
    Foreach(Box<Fold>, Option<TermId>),
    /// `a as $x ?// [$x] | b`
    Bind(TermId, Vec<PatternId>, TermId),
    /// `def f: a; b`
    Define(Box<Node<Definition<'a>>>, TermId),
    /// `label $x | a`
    Label(Node<&'a str>, TermId),
    /// `break $x`
    Break(Node<&'a str>),
}

impl<'a> Term<'a> {
    pub(crate) fn interpolation(
        first: (Cow<'a, str>, TermId),
        mut parts: Vec<(Cow<'a, str>, TermId)>,
        tail: Cow<'a, str>,
    ) -> Self {
        parts.insert(0, first);
        Self::Interpolation(parts, tail)
    }
}

/// What follows a term to look into its value.
#[derive(Debug, PartialEq)]
pub enum Step<'a> {
    /// `.a`
    Field(&'a str),
    /// `."a"`
    Quoted(TermId),
    /// `[a]`
    Index(TermId),
    /// `[a:b]`
    Slice(Option<TermId>, Option<TermId>),
    /// `[]`
    Each,
    /// `?`
    Optional,
}

/// `key: value` in an object.
#[derive(Debug, PartialEq)]
pub struct Entry {
    /// A key, string, variable or group.
    pub key: TermId,
    /// `{a}` has none.
    pub value: Option<TermId>,
}

/// `source as patterns (start; update)`
#[derive(Debug, PartialEq)]
pub struct Fold {
    /// What gives the items.
    pub source: TermId,
    /// The first that fits binds an item.
    pub patterns: Vec<PatternId>,
    /// The first state.
    pub start: TermId,
    /// The next state.
    pub update: TermId,
}

/// What `as` takes a value apart with.
#[derive(Debug, PartialEq)]
pub enum Pattern<'a> {
    /// `$x`
    Variable(&'a str),
    /// `[$x, $y]`
    Array(Vec<PatternId>),
    /// `{a: $x, $y}`
    Object(Vec<(TermId, Option<PatternId>)>),
}

macro_rules! operators {
    ($($name:ident $text:literal,)*) => {
        /// A binary operator.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Operator {
            $(#[doc = concat!("`", $text, "`")] $name,)*
        }

        impl Operator {
            /// How it is written.
            pub fn text(self) -> &'static str {
                match self {
                    $(Self::$name => $text,)*
                }
            }
        }
    };
}

operators! {
    Pipe "|", Comma ",", Otherwise "//", Or "or", And "and",
    Add "+", Subtract "-", Multiply "*", Divide "/", Modulo "%",
    Equal "==", Unequal "!=", Less "<", AtMost "<=", Greater ">", AtLeast ">=",
    Set "=", Update "|=", SetAdd "+=", SetSubtract "-=", SetMultiply "*=", SetDivide "/=",
    SetModulo "%=", SetOtherwise "//=",
}
