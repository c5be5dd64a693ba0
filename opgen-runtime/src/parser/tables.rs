//! The parse table of a generated parser.
//!
//! The stack holds one state for each terminal. The operand just reduced is *pending*: it is not
//! on the stack, and its *kind* names its rule. Kind 0 means that nothing is pending.

pub use opgen_terms::{Effect, Role, Step};

/// One column of the table.
#[derive(Debug)]
pub struct Terminal {
    /// As `ParseError::expected` spells it.
    pub name: &'static str,
    /// As messages spell it.
    pub label: &'static str,
    /// How recovery treats it.
    pub role: Role,
    /// Whether it turns into something else where it cannot stand.
    pub soft: bool,
}

/// A generated parser's tables.
#[derive(Debug)]
pub struct Tables {
    /// The columns. The last two are the end of the input and the invalid token.
    pub terminals: &'static [Terminal],
    /// The terminal that each state was entered by. In format 1, empty without `@error`.
    pub entered_by: &'static [u16],
    /// How many states there are.
    pub states: usize,
    /// How many kinds of operand there are, with kind 0.
    pub kinds: usize,
    /// The cell for a state, a kind and a terminal. Equal cells do the same work.
    pub cell: fn(usize, usize, usize) -> u32,
    /// What a cell says.
    pub decode: fn(u32) -> Step,
}

impl Tables {
    /// What the parser does on `terminal`.
    #[inline]
    pub fn step(&self, state: usize, kind: usize, terminal: usize) -> Step {
        (self.decode)((self.cell)(state, kind, terminal))
    }

    pub(crate) fn end(&self) -> usize {
        self.terminals.len() - 2
    }

    pub(crate) fn invalid(&self) -> usize {
        self.terminals.len() - 1
    }

    pub(crate) fn role(&self, terminal: usize) -> Role {
        self.terminals[terminal].role
    }
}

/// Where a parse stands, apart from the frames beneath it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    /// How many frames are in use.
    pub depth: usize,
    /// The top state. Frame `i` holds the state that was on top at depth `i`.
    pub state: usize,
    /// The kind of the pending operand.
    pub kind: usize,
}

impl Place {
    /// The place after a reduction to `kind`. `beneath` gives the state in a frame.
    #[inline]
    pub(crate) fn popped(self, pops: usize, kind: usize, beneath: impl Fn(usize) -> usize) -> Self {
        let depth = self.depth - pops;
        Self { depth, state: beneath(depth), kind }
    }
}
