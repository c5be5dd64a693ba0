//! Operators declared at run time, as in Haskell.
//!
//! The grammar reads operands and operators as a flat list, and an [`OperatorTable`] groups it, in
//! one pass with two stacks. The table may change between two lists.
//!
//! ```
//! use opgen_runtime::operators::{Fixity, Item, Node, OperatorTable};
//!
//! let mut table = OperatorTable::new();
//! table.declare("+", Fixity::Left, 6);
//! table.declare("*", Fixity::Left, 7);
//! let items = [
//!     (Item::Operand(1), 0..1),
//!     (Item::Operator("+"), 1..2),
//!     (Item::Operand(2), 2..3),
//!     (Item::Operator("*"), 3..4),
//!     (Item::Operand(3), 4..5),
//! ];
//! let value = table.group(items, |node, _span| match node {
//!     Node::Infix(a, "+", b) => a + b,
//!     Node::Infix(a, _, b) => a * b,
//!     Node::Prefix(_, a) | Node::Postfix(a, _) => a,
//! });
//! assert_eq!(value, Ok(7));
//! ```

use alloc::{collections::BTreeMap, format, string::String, vec::Vec};
use core::{cmp::Ordering, fmt, ops::Range};

/// Where an operator stands, and how a chain of it groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fixity {
    /// Before its operand.
    Prefix,
    /// After its operand.
    Postfix,
    /// Between two operands; `a - b - c` is `(a - b) - c`.
    Left,
    /// Between two operands; `a ^ b ^ c` is `a ^ (b ^ c)`.
    Right,
    /// Between two operands; `a < b < c` is an error.
    NonAssoc,
}

/// One element of a flat list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Item<O, T> {
    /// A finished operand.
    Operand(T),
    /// An operator, which is looked up by its text.
    Operator(O),
}

/// An operator with its operands, for you to build a value of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node<O, T> {
    /// `op a`
    Prefix(O, T),
    /// `a op b`
    Infix(T, O, T),
    /// `a op`
    Postfix(T, O),
}

/// Why a list could not be grouped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GroupErrorKind {
    /// The operator is not in the table.
    UnknownOperator,
    /// A non-associative operator meets another of its level.
    NonAssociative,
    /// Operators of one level group in opposite directions.
    MixedAssociativity,
    /// An operand is missing.
    MissingOperand,
    /// Two operands have no operator between them.
    MissingOperator,
}

/// A list that could not be grouped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GroupError {
    kind: GroupErrorKind,
    span: Range<usize>,
    message: String,
}

impl GroupError {
    /// Why grouping failed.
    pub fn kind(&self) -> GroupErrorKind {
        self.kind
    }

    /// The span of the first item that does not fit; empty if the list ends too early.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

impl fmt::Display for GroupError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl core::error::Error for GroupError {}

#[derive(Clone, Copy, Debug)]
struct Binding {
    fixity: Fixity,
    level: u32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Roles {
    prefix: Option<Binding>,
    infix: Option<Binding>,
    postfix: Option<Binding>,
}

/// Operators by name. One name can be a prefix, an infix and a postfix operator at once.
#[derive(Clone, Debug, Default)]
pub struct OperatorTable {
    operators: BTreeMap<String, Roles>,
}

impl OperatorTable {
    /// A table with no operators.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an operator, in place of any with the same name and position. A higher level binds
    /// more tightly.
    pub fn declare(&mut self, name: &str, fixity: Fixity, level: u32) {
        let roles = self.operators.entry(name.into()).or_default();
        let role = match fixity {
            Fixity::Prefix => &mut roles.prefix,
            Fixity::Postfix => &mut roles.postfix,
            Fixity::Left | Fixity::Right | Fixity::NonAssoc => &mut roles.infix,
        };
        *role = Some(Binding { fixity, level });
    }

    /// Removes an operator in all its positions, and tells whether it was there.
    pub fn remove(&mut self, name: &str) -> bool {
        self.operators.remove(name).is_some()
    }

    /// Groups `items`, and calls `build` with each node and its span, children first.
    ///
    /// A name that is both infix and postfix is infix where an operand or a prefix operator comes
    /// next. A prefix or postfix operator that ties with an infix one groups as that one does.
    pub fn group<O: AsRef<str>, T>(
        &self,
        items: impl IntoIterator<Item = (Item<O, T>, Range<usize>)>,
        mut build: impl FnMut(Node<O, T>, Range<usize>) -> T,
    ) -> Result<T, GroupError> {
        self.try_group(items, |node, span| Ok(build(node, span)))
    }

    /// Like [`group`](Self::group), with a `build` that can fail.
    pub fn try_group<O: AsRef<str>, T, E: From<GroupError>>(
        &self,
        items: impl IntoIterator<Item = (Item<O, T>, Range<usize>)>,
        build: impl FnMut(Node<O, T>, Range<usize>) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut items = items.into_iter().peekable();
        let mut stacks = Stacks { operators: Vec::new(), operands: Vec::new(), build };
        let mut pending = None;
        let mut end = 0;
        while let Some((item, span)) = items.next() {
            end = span.end;
            let operator = match item {
                Item::Operand(_) if pending.is_some() => {
                    let message = "expected an operator, found an operand".into();
                    return Err(fault(GroupErrorKind::MissingOperator, span, message));
                }
                Item::Operand(value) => {
                    pending = Some((value, span));
                    continue;
                }
                Item::Operator(operator) => operator,
            };
            let operand_follows = || match items.peek() {
                Some((Item::Operator(next), _)) => {
                    self.operators.get(next.as_ref()).is_some_and(|roles| roles.prefix.is_some())
                }
                next => next.is_some(),
            };
            let binding =
                self.binding(operator.as_ref(), &span, pending.is_some(), operand_follows)?;
            let incoming = Waiting { operator, binding, span };
            pending = stacks.push(incoming, pending)?;
        }
        let Some(mut operand) = pending else {
            let message = match stacks.operators.last() {
                Some(last) => format!("expected an operand after `{}`", last.operator.as_ref()),
                None => "expected an operand".into(),
            };
            return Err(fault(GroupErrorKind::MissingOperand, end..end, message));
        };
        while let Some(top) = stacks.operators.pop() {
            operand = stacks.reduce(top, operand)?;
        }
        Ok(operand.0)
    }

    fn binding(
        &self,
        name: &str,
        span: &Range<usize>,
        after_operand: bool,
        operand_follows: impl FnOnce() -> bool,
    ) -> Result<Binding, GroupError> {
        use GroupErrorKind::{MissingOperand, MissingOperator, UnknownOperator};
        let Some(roles) = self.operators.get(name) else {
            return Err(fault(UnknownOperator, span.clone(), format!("unknown operator `{name}`")));
        };
        if !after_operand {
            let message = || format!("expected an operand, found `{name}`");
            return roles.prefix.ok_or_else(|| fault(MissingOperand, span.clone(), message()));
        }
        match (roles.infix, roles.postfix) {
            (Some(infix), Some(postfix)) => Ok(if operand_follows() { infix } else { postfix }),
            (infix, postfix) => infix.or(postfix).ok_or_else(|| {
                let message =
                    format!("`{name}` is a prefix operator, and cannot follow an operand");
                fault(MissingOperator, span.clone(), message)
            }),
        }
    }
}

fn fault<E: From<GroupError>>(kind: GroupErrorKind, span: Range<usize>, message: String) -> E {
    GroupError { kind, span, message }.into()
}

type Operand<T> = (T, Range<usize>);

struct Waiting<O> {
    operator: O,
    binding: Binding,
    span: Range<usize>,
}

impl<O: AsRef<str>> Waiting<O> {
    /// Whether this operator gets the operand between it and `next`.
    fn takes_before(&self, next: &Self) -> Result<bool, GroupError> {
        use Fixity::{Left, NonAssoc, Postfix, Prefix, Right};
        let first = self.operator.as_ref();
        let second = next.operator.as_ref();
        let level = next.binding.level;
        let (kind, reason) = match self.binding.level.cmp(&level) {
            Ordering::Greater => return Ok(true),
            Ordering::Less => return Ok(false),
            Ordering::Equal => match (self.binding.fixity, next.binding.fixity) {
                (Left, Left | Postfix) | (Prefix, Left) => return Ok(true),
                (Right, Right | Postfix) | (Prefix, Right) => return Ok(false),
                (NonAssoc, _) | (_, NonAssoc) => (GroupErrorKind::NonAssociative, "do not chain"),
                _ => (GroupErrorKind::MixedAssociativity, "group in opposite directions"),
            },
        };
        let message =
            format!("`{first}` and `{second}` of level {level} {reason}: add parentheses");
        Err(fault(kind, next.span.clone(), message))
    }
}

struct Stacks<O, T, B> {
    operators: Vec<Waiting<O>>,
    /// The left operands of the infix operators.
    operands: Vec<Operand<T>>,
    build: B,
}

impl<O, T, E, B> Stacks<O, T, B>
where
    O: AsRef<str>,
    E: From<GroupError>,
    B: FnMut(Node<O, T>, Range<usize>) -> Result<T, E>,
{
    /// Takes in an operator, and gives the operand that is pending after it.
    fn push(
        &mut self,
        next: Waiting<O>,
        pending: Option<Operand<T>>,
    ) -> Result<Option<Operand<T>>, E> {
        if let Some(mut operand) = pending {
            while let Some(top) = self.operators.pop() {
                if !top.takes_before(&next)? {
                    self.operators.push(top);
                    break;
                }
                operand = self.reduce(top, operand)?;
            }
            if next.binding.fixity == Fixity::Postfix {
                let span = operand.1.start..next.span.end;
                let value = (self.build)(Node::Postfix(operand.0, next.operator), span.clone())?;
                return Ok(Some((value, span)));
            }
            self.operands.push(operand);
        }
        self.operators.push(next);
        Ok(None)
    }

    fn reduce(&mut self, top: Waiting<O>, (right, span): Operand<T>) -> Result<Operand<T>, E> {
        let left = if top.binding.fixity == Fixity::Prefix { None } else { self.operands.pop() };
        let (node, start) = match left {
            Some((left, span)) => (Node::Infix(left, top.operator, right), span.start),
            None => (Node::Prefix(top.operator, right), top.span.start),
        };
        Ok(((self.build)(node, start..span.end)?, start..span.end))
    }
}
