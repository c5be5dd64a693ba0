//! What a parse table and its hints say.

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
    #[inline]
    pub fn consumes(self) -> bool {
        matches!(self, Self::Shift(_) | Self::Complete(..))
    }

    /// Whether another step on the same token follows.
    #[inline]
    pub fn keeps_token(self) -> bool {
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

/// Why an operator cannot stand without parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Parentheses {
    /// Its level is `apart` from that of the operator of this state.
    Apart,
    /// It is `strict`, and would begin the operand of a tighter one that is due in this state.
    Prefix,
    /// The same where an operand is pending, which it would take or be juxtaposed to.
    Juxtaposed,
    /// It is tighter than the `strict` level of the operand before it, which is of this kind.
    Operand,
}

/// How far the innermost alternative is from its end: the fewest tokens with no operand pending,
/// the fewest with one, and the number of its frames. It only guides a search.
pub type Debt = [u16; 3];

/// One change to a growing tree's row of nodes and tokens. A *mark* is where a symbol begins in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Act {
    /// Drops so many marks.
    Pop(u16),
    /// Puts the empty node with this index at the last mark.
    Before(u16),
    /// Adds the empty node with this index.
    After(u16),
    /// Makes all from the last mark on a node of this raw kind.
    Close(u16),
}
