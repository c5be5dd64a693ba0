//! All that the drivers know of a grammar: its tables, and hints for messages and recovery.
//!
//! A parser of format 1 has no hints. The drivers then do without what the hints would tell.

use super::tables::{Role, Tables};

/// A generated parser's tables and hints.
#[derive(Clone, Copy, Debug)]
pub struct Language {
    /// The parse table.
    pub tables: &'static Tables,
    /// What the table does not tell.
    pub hints: &'static Hints<'static>,
}

impl From<&'static Tables> for Language {
    #[inline]
    fn from(tables: &'static Tables) -> Self {
        Self { tables, hints: &Hints::NONE }
    }
}

impl core::ops::Deref for Language {
    type Target = Tables;

    fn deref(&self) -> &Tables {
        self.tables
    }
}

impl Language {
    pub(crate) fn traits(&self, terminal: usize) -> Traits {
        self.hints.terminals.get(terminal).copied().unwrap_or_else(|| {
            let is_literal =
                matches!(self.role(terminal), Role::Landmark | Role::Operator | Role::Close(_));
            Traits {
                supply: if is_literal { Supply::Always } else { Supply::Never },
                ..Traits::PLAIN
            }
        })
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

impl Hints<'_> {
    const NONE: Hints<'static> =
        Hints { terminals: &[], operator_states: &[], unchained: &[], names: &[] };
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
}

impl Traits {
    /// Those of most literals.
    pub const PLAIN: Self = Self {
        elsewhere: Elsewhere::Error,
        supply: Supply::Always,
        operator: false,
        takes: false,
        waits: false,
    };
    /// Those of an operator's sign.
    pub const OPERATOR: Self = Self { operator: true, ..Self::PLAIN };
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
