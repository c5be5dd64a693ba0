//! Random grammars with every form of symbol, kept as trees, so that a derivation can say what the
//! actions of a sentence must see. Nothing here asks opgen.

mod derive;
mod document;
mod grow;
mod outcome;
mod text;
mod tree;

pub use derive::Sentence;
pub use document::Dress;
pub use outcome::Outcome;

/// A grammar whose start symbol is `R0`. Most have no conflict.
pub struct Grammar {
    style: Style,
    rules: Vec<Rule>,
    /// [`NUM`], [`WORD`], and then the literals `"k2"`, `"k3"` and so on.
    terminals: usize,
    /// Whether any action sees a span. A parser with none that does keeps fewer offsets.
    has_spans: bool,
    /// Each soft literal, and what follows it in its declaration.
    soft: Vec<(usize, &'static str)>,
}

/// What a grammar may leave to the parser's choice.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    /// Only what plain levels settle. If there is no conflict, each derivation is the parse.
    Exact,
    /// Also greedy forms, any tails, juxtaposition, `R@level` and soft literals.
    Loose,
}

/// Where the tokens come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    /// The generated lexer.
    Text,
    /// An iterator of `Token(terminal, text)`.
    Outside,
}

/// The token with an action.
const NUM: usize = 0;
/// The token whose value is its text.
const WORD: usize = 1;

#[derive(Default)]
struct Rule {
    /// Its type is `Value`, or else `()`.
    is_typed: bool,
    is_inline: bool,
    has_parameter: bool,
    /// The keyword of each level, loosest first.
    levels: Vec<&'static str>,
    has_strict_levels: bool,
    /// The first does not lead back to this rule.
    alternatives: Vec<Alternative>,
}

struct Alternative {
    symbols: Vec<Symbol>,
    level: Option<usize>,
    action: Option<Action>,
}

/// It logs its name and what it sees, and that entry is its value.
struct Action {
    /// The positions of the symbols that it binds.
    bound: Vec<usize>,
    sees_span: bool,
}

#[derive(Clone)]
enum Symbol {
    Terminal(usize),
    Rule(usize),
    /// A rule in one of its own operators, and the loosest level that precedence allows there.
    Operand(usize, usize),
    /// `R@level`.
    Floor(usize, usize),
    Applied(usize, Box<Symbol>),
    Parameter,
    Group(Vec<Vec<Symbol>>),
    Optional {
        inner: Box<Symbol>,
        is_greedy: bool,
    },
    List(Box<List>),
    Spanned(Box<Symbol>),
}

#[derive(Clone)]
struct List {
    item: Symbol,
    separator: Option<Symbol>,
    may_be_empty: bool,
    may_trail: bool,
    is_greedy: bool,
}

impl Symbol {
    fn is_literal(&self) -> bool {
        matches!(self, Self::Terminal(terminal) if *terminal > WORD)
    }
}
