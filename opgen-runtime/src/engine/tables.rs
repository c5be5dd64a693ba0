//! The parse table as the drivers see it, and questions that are answered by walking it.
//!
//! The stack holds one state for each terminal. The operand just reduced is *pending*: it is not
//! on the stack, and its *kind* names its rule. Kind 0 means that nothing is pending.

/// What one cell of the table says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// No sentence goes on like this.
    Error,
    /// Consume the token and go to this state.
    Shift(usize),
    /// Shift a gap: go to this state and keep the token.
    Gap(usize),
    /// Pop so many frames; an operand of this kind is then pending.
    Reduce(usize, usize),
    /// Consume the token, which ends an alternative, and reduce at once without a frame for it.
    Complete(usize, usize),
    /// The input is a sentence.
    Accept,
}

/// How a terminal behaves in recovery and in guesses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A token with a value.
    Token,
    /// A token that begins no rule, such as a significant newline.
    Separator,
    /// A literal that recovery can trust to begin or end a construct: a word, `;` or `,`.
    Landmark,
    /// Any other literal.
    Operator,
    /// An opening bracket, by its first byte.
    Open(u8),
    /// A closing bracket, by the first byte of its opening one.
    Close(u8),
    /// `@error`.
    Recovery,
    /// The end of the input.
    End,
    /// Text that is no token.
    Invalid,
}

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
    /// The terminal that each state was entered by. Empty unless the grammar has `@error`.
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

/// Whether a sentence can go on with a terminal: makes the reductions that it calls for, on the
/// states alone. `step` gives the terminal's column, and `beneath` the state in a frame.
#[inline]
pub fn viable(
    mut at: Place,
    step: impl Fn(usize, usize) -> Step,
    beneath: impl Fn(usize) -> usize,
) -> bool {
    loop {
        match step(at.state, at.kind) {
            Step::Reduce(pops, kind) => {
                let depth = at.depth - pops;
                at = Place { depth, state: beneath(depth), kind };
            }
            step => return step != Step::Error,
        }
    }
}
