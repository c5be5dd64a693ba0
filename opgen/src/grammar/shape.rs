//! A run of symbols with the recipe for its value.

use super::{Grammar, Symbol};
use crate::ids::{ActionId, AlternativeId, LevelId, RuleId, SharedId};
use std::ops::Range;
use std::rc::Rc;

#[derive(Clone)]
pub(crate) struct Shape {
    pub rule: RuleId,
    pub parts: Vec<Symbol>,
    /// The actions of the inline rules in it, in the order in which they run.
    pub locals: Vec<Build>,
    pub value: Build,
    pub declined: Vec<Declined>,
    pub origin: Origin,
    pub level: Option<LevelId>,
    pub portion: Portion,
}

/// How much of its alternative a shape is.
#[derive(Clone)]
pub(crate) enum Portion {
    /// One combination. Its parts that can be empty may be.
    All,
    /// A stretch of a shared alternative, in which each part has text.
    Segment(Segment),
    /// A shared alternative where it matches nothing. No part has text.
    Empty,
}

#[derive(Clone)]
pub(crate) struct Segment {
    pub shared: SharedId,
    /// Which part of the alternative each of its own is. One more is the suffix that it goes on with.
    pub slots: Vec<usize>,
}

impl Shape {
    /// One with no parts yet.
    pub(super) fn new(rule: RuleId, origin: Origin, level: Option<LevelId>) -> Self {
        Self {
            rule,
            parts: Vec::new(),
            locals: Vec::new(),
            value: Build::Unit,
            declined: Vec::new(),
            origin,
            level,
            portion: Portion::All,
        }
    }

    /// `rule → inner`, which the user did not write.
    pub(super) fn passing(rule: RuleId, inner: RuleId) -> Self {
        let parts = vec![Symbol::Rule(inner)];
        Self { parts, value: Build::Part(0), ..Self::new(rule, Origin::Restriction(rule), None) }
    }

    pub fn segment(&self) -> Option<&Segment> {
        if let Portion::Segment(segment) = &self.portion { Some(segment) } else { None }
    }

    /// Whether `test` holds of something that its value or its locals are made of.
    pub fn any(&self, test: impl Fn(&Build) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |value| found |= test(value));
        found
    }

    /// Calls `visit` on all that its value and its locals are made of.
    pub fn walk(&self, visit: &mut dyn FnMut(&Build)) {
        self.locals.iter().chain([&self.value]).for_each(|value| value.walk(visit));
    }
}

/// Something that has matched nothing, and so may keep a terminal from coming next.
#[derive(Clone)]
pub(crate) struct Declined {
    /// The index of the part that comes next.
    pub before: usize,
    pub absent: Absent,
}

#[derive(Clone)]
pub(crate) enum Absent {
    /// A greedy optional, by the symbols that it can begin with.
    Optional(Rc<[Symbol]>),
    /// A rule, in which there may be such optionals.
    Rule(RuleId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Origin {
    Alternative(AlternativeId),
    List(RuleId),
    /// The step from a restricted or split rule to what it stands for.
    Restriction(RuleId),
    /// `$ Rule $`, for an entry point.
    Start(RuleId),
}

/// How a value is made of the parts of a shape.
#[derive(Clone, Debug)]
pub(crate) enum Build {
    Unit,
    /// The value of a rule or of a typed token.
    Part(usize),
    /// The text that these terminals matched.
    Text(Range<usize>),
    /// The bytes that these parts matched.
    Span(Range<usize>),
    /// The value of one of the shape's locals.
    Local(usize),
    Tuple(Vec<Build>),
    Some(Box<Build>),
    None,
    NoItems,
    /// A list, and one more item.
    Push(Box<Build>, Box<Build>),
    /// `parts` are those that the action's alternative matched.
    Call {
        action: ActionId,
        arguments: Vec<Build>,
        parts: Range<usize>,
    },
    /// In a branching: the value for each branch of the choice with this number.
    Choice(usize, Vec<Build>),
    /// In a segment: room for so many parts of its alternative.
    NoParts(usize),
    /// In a segment: the parts so far, and one more with what is needed of it.
    Gather {
        others: Box<Build>,
        slot: usize,
        value: Option<Box<Build>>,
        span: Option<Box<Build>>,
    },
    /// In a first segment: the alternative's value, made of all its parts.
    Finish(SharedId, Box<Build>),
}

impl Build {
    /// Whether this node needs to know where some parts are.
    pub fn takes_span(&self, grammar: &Grammar) -> bool {
        match self {
            Self::Call { action, .. } => grammar.actions[*action].needs_span(),
            other => matches!(other, Self::Span(_)),
        }
    }

    /// Calls `visit` on this node and on all within it.
    pub fn walk(&self, visit: &mut dyn FnMut(&Self)) {
        visit(self);
        match self {
            Self::Tuple(items) | Self::Choice(_, items) | Self::Call { arguments: items, .. } => {
                items.iter().for_each(|i| i.walk(visit))
            }
            Self::Some(inner) | Self::Finish(_, inner) => inner.walk(visit),
            Self::Gather { others, value, span, .. } => {
                [others].into_iter().chain(value).chain(span).for_each(|inner| inner.walk(visit));
            }
            Self::Push(list, item) => [list, item].iter().for_each(|inner| inner.walk(visit)),
            _ => {}
        }
    }
}
