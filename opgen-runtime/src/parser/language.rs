//! All that the parser knows of a grammar: its table, and hints for reading, messages and recovery.

use super::tables::{Role, Step, Tables};
use crate::lex::spelling::OwnLexer;
pub use opgen_terms::Parentheses;

/// A parse table with its hints. Generated parsers and `opgen parse` each have one.
pub trait Automaton {
    /// How many terminals there are.
    fn terminal_count(&self) -> usize;
    /// The terminal for the end of the input.
    #[inline]
    fn end_terminal(&self) -> usize {
        self.terminal_count() - 2
    }
    /// The terminal for text that is no token, which is also that of the gap.
    #[inline]
    fn invalid_terminal(&self) -> usize {
        self.terminal_count() - 1
    }
    /// A terminal as messages spell it.
    fn label(&self, terminal: usize) -> &str;
    /// The role of a terminal.
    fn role_of(&self, terminal: usize) -> Role;
    /// What the parser does on `terminal` in `state`, with an operand of `kind` pending.
    fn step(&self, state: usize, kind: usize, terminal: usize) -> Step;
    /// The [`step`](Self::step) with the number in its cell, where cells are numbers.
    fn cell(&self, state: usize, kind: usize, terminal: usize) -> (Step, u32) {
        (self.step(state, kind, terminal), 0)
    }
    /// The terminal that a state was entered by, if that is known.
    fn top_terminal(&self, state: usize) -> Option<usize>;
    /// What the table does not tell.
    fn hints(&self) -> &Hints<'_>;
    /// What only some grammars have.
    fn extras(&self) -> &Extras<'_> {
        &Extras::NONE
    }
    /// How a terminal is read.
    fn traits(&self, terminal: usize) -> Traits {
        let hinted = self.hints().terminals.get(terminal).copied();
        hinted.unwrap_or_else(|| Traits::by_role(self.role_of(terminal)))
    }
}

/// A generated parser's tables and hints.
#[derive(Clone, Copy, Debug)]
pub struct Language {
    /// The parse table.
    pub tables: &'static Tables,
    /// What the table does not tell.
    pub hints: &'static Hints<'static>,
    /// What only some grammars have.
    pub extras: &'static Extras<'static>,
}

impl core::ops::Deref for Language {
    type Target = Tables;

    fn deref(&self) -> &Tables {
        self.tables
    }
}

impl Automaton for Language {
    fn terminal_count(&self) -> usize {
        self.terminals.len()
    }

    fn label(&self, terminal: usize) -> &str {
        self.terminals[terminal].label
    }

    fn role_of(&self, terminal: usize) -> Role {
        self.role(terminal)
    }

    #[inline]
    fn step(&self, state: usize, kind: usize, terminal: usize) -> Step {
        self.tables.step(state, kind, terminal)
    }

    #[inline]
    fn cell(&self, state: usize, kind: usize, terminal: usize) -> (Step, u32) {
        let cell = (self.tables.cell)(state, kind, terminal);
        ((self.tables.decode)(cell), cell)
    }

    fn top_terminal(&self, state: usize) -> Option<usize> {
        self.entered_by.get(state).map(|&terminal| terminal.into())
    }

    fn hints(&self) -> &Hints<'_> {
        self.hints
    }

    fn extras(&self) -> &Extras<'_> {
        self.extras
    }
}

/// What the parse table does not tell.
#[derive(Debug)]
pub struct Hints<'a> {
    /// By terminal.
    pub terminals: &'a [Traits],
    /// The states that an operator leads to, ascending.
    pub operator_states: &'a [u16],
    /// The states and terminals where `nonassoc` refuses a chain, ascending.
    pub unchained: &'a [(u16, u16)],
    /// The rules with a readable name, the widest first.
    pub names: &'a [RuleName<'a>],
}

/// What only some grammars have. Generated code ends its fields with `..Extras::NONE`, so more can
/// be added.
#[derive(Clone, Copy, Debug)]
pub struct Extras<'a> {
    /// Where `apart` and `strict` refuse a terminal: why, a state or a kind, and that terminal.
    /// Ascending.
    pub parentheses: &'a [(Parentheses, u16, u16)],
    /// The lexer, unless tokens come from outside.
    pub lexer: Option<OwnLexer<'a>>,
}

impl Extras<'_> {
    /// Those of a grammar that has none of it.
    pub const NONE: Self = Self { parentheses: &[], lexer: None };
}

/// `Expr as "an expression"`
#[derive(Debug)]
pub struct RuleName<'a> {
    /// As messages spell it.
    pub label: &'a str,
    /// The terminals that begin the rule, ascending.
    pub first: &'a [u16],
    /// The states in which it can begin, ascending. An inline rule has none, and is named
    /// wherever all of `first` is expected.
    pub states: &'a [u16],
}

/// How a terminal is read, and what recovery may do with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Traits {
    /// What it is where it cannot stand.
    pub elsewhere: Elsewhere,
    /// Whether recovery can supply one that is not in the input.
    pub supply: Supply,
    /// Whether it follows an operand somewhere, as an operator.
    pub operator: bool,
    /// Whether its action decides where it ends.
    pub takes: bool,
    /// Whether that action takes a context, and so must run once and not ahead of its turn.
    pub waits: bool,
    /// Whether that action may decline, so that the text is lexed without this terminal.
    pub declines: bool,
    /// Whether it is read only with nothing skipped before it.
    pub immediate: bool,
}

impl Traits {
    /// Those of most literals.
    pub const PLAIN: Self = Self {
        elsewhere: Elsewhere::Error,
        supply: Supply::Always,
        operator: false,
        takes: false,
        waits: false,
        declines: false,
        immediate: false,
    };
    /// Those of an operator's sign.
    pub const OPERATOR: Self = Self { operator: true, ..Self::PLAIN };

    /// Whether a token whose action cannot run is taken to decline, for no sentence goes on otherwise.
    pub(crate) fn must_decline(self, stands: impl FnOnce() -> bool) -> bool {
        self.waits && self.elsewhere != Elsewhere::Skipped && !stands()
    }
}

/// What a terminal is where it cannot stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Elsewhere {
    /// A syntax error.
    Error,
    /// `soft X as skip;`
    Skipped,
    /// `soft X as TOKEN;`
    Terminal(u16),
    /// `soft X;`
    Unread,
}

/// Where recovery can supply a terminal that is not in the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supply {
    /// It has no action.
    Always,
    /// As the terminator in `@error X`, where its value is not used and its action is left out.
    AsTerminator,
    /// Its action needs a real token.
    Never,
}
