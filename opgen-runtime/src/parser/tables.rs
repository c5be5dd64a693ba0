//! The parse table of a generated parser.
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

impl Step {
    /// Whether the step uses up the token.
    pub(crate) fn consumes(self) -> bool {
        matches!(self, Self::Shift(_) | Self::Complete(..))
    }

    /// Whether another step on the same token follows.
    pub(crate) fn keeps_token(self) -> bool {
        matches!(self, Self::Gap(_) | Self::Reduce(..))
    }
}

/// What an arm of the generated loop does: a [`Step`] in six bytes, without its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effect {
    /// [`Step::Error`]
    Error,
    /// [`Step::Shift`]
    Shift,
    /// [`Step::Gap`]
    Gap,
    /// [`Step::Reduce`]
    Reduce(u16, u16),
    /// [`Step::Complete`]
    Complete(u16, u16),
    /// [`Step::Accept`]
    Accept,
}

impl Effect {
    /// The step, for a cell whose `target` is a state, or is added to the kind.
    #[inline(always)]
    pub fn step(self, target: usize) -> Step {
        match self {
            Self::Error => Step::Error,
            Self::Shift => Step::Shift(target),
            Self::Gap => Step::Gap(target),
            Self::Reduce(pops, kind) => Step::Reduce(pops.into(), usize::from(kind) + target),
            Self::Complete(pops, kind) => Step::Complete(pops.into(), usize::from(kind) + target),
            Self::Accept => Step::Accept,
        }
    }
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
    /// An opening bracket, with a number that tells its pair from others.
    Open(u8),
    /// A closing bracket, with the number of its pair.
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
