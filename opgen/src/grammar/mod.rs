//! Syntax to grammar: names are resolved, and every rule is in operator form.
//!
//! An *alternative* is what the user wrote. Expanding its groups and optionals gives its *shapes*,
//! and each list becomes a left-recursive rule. Leaving out the rules that can be empty, in every
//! combination, and putting a gap between adjacent rules gives the *productions*:
//!
//! ```text
//! alternative   NAME Args? Block        (Block can be empty)
//! shapes        NAME Block              NAME Args Block
//! productions   NAME     NAME Block     NAME Args     NAME Args ∘ Block
//! ```

mod actions;
mod checks;
mod expand;
mod lower;
mod operator_form;
mod terminals;
mod types;
mod values;

use crate::diagnostic::Loc;
use crate::ids::*;
use crate::syntax::{self, Extent, LevelKind, Literal};
use proc_macro2::TokenStream;
use std::ops::Range;

pub(crate) use actions::{Action, variables};
pub(crate) use checks::{unit_cycles, unused};
pub(crate) use lower::lower;
pub(crate) use types::Types;

pub(crate) struct Grammar {
    /// Tokens, literals, `@error` if it is used, the end, and last the gap.
    pub terminals: IdVec<TerminalId, Terminal>,
    /// What the lexer matches. On a tie the earlier wins.
    pub patterns: Vec<Pattern>,
    /// The user's rules, then the lists.
    pub rules: IdVec<RuleId, Rule>,
    pub alternatives: IdVec<AlternativeId, Alternative>,
    pub levels: IdVec<LevelId, Level>,
    pub shapes: IdVec<ShapeId, Shape>,
    pub productions: IdVec<ProductionId, Production>,
    pub entries: Vec<Entry>,
    pub actions: IdVec<ActionId, Action>,
    pub types: Types,
    pub contexts: Vec<(syn::Ident, TokenStream)>,
    pub error_type: Option<TokenStream>,
    /// The user's token type, if tokens come from outside.
    pub outside: Option<TypeId>,
    pub parallel: Option<Loc>,
    pub precedence_functions: Option<Loc>,
}

pub(crate) struct Terminal {
    /// As JSON and `expected()` spell it.
    pub name: String,
    /// As parse errors spell it.
    pub label: String,
    pub kind: TerminalKind,
    pub loc: Loc,
    pub ty: TypeId,
    pub action: Option<ActionId>,
    /// What it turns into where it cannot stand.
    pub soft: Option<Outcome>,
    /// Its pattern over the user's token type, and the guard.
    pub outside: Option<(TokenStream, Option<TokenStream>)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TerminalKind {
    Token,
    Literal(Literal),
    Recovery,
    End,
    Gap,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Terminal(TerminalId),
    Skip,
}

pub(crate) struct Pattern {
    pub source: PatternSource,
    pub outcome: Outcome,
    pub extent: Extent,
    pub loc: Loc,
}

pub(crate) enum PatternSource {
    Literal(Literal),
    /// With whether letter case is ignored.
    Regex(String, bool),
    /// A token with no pattern matches its own name, which is enough to try a grammar out.
    Name(String),
    /// White space, in a grammar with no `skip`.
    DefaultSkip,
}

pub(crate) struct Rule {
    pub name: String,
    pub loc: Loc,
    pub ty: TypeId,
    pub list: Option<List>,
    /// How it derives the empty string, if it can.
    pub empty: Option<ShapeId>,
    pub productions: Vec<ProductionId>,
}

pub(crate) struct List {
    pub greedy: bool,
    /// The first use, as written.
    pub written: String,
}

pub(crate) struct Alternative {
    pub rule: RuleId,
    pub level: Option<LevelId>,
    /// Its arm, and its position there.
    pub arm: (usize, usize),
    pub syntax: syntax::Sequence,
}

/// Among the levels of one rule, a higher id binds more tightly.
pub(crate) struct Level {
    pub rule: RuleId,
    pub kind: LevelKind,
    pub loc: Loc,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Symbol {
    Terminal(TerminalId),
    Rule(RuleId),
}

impl Symbol {
    pub fn terminal(self) -> Option<TerminalId> {
        if let Self::Terminal(terminal) = self { Some(terminal) } else { None }
    }

    pub fn rule(self) -> Option<RuleId> {
        if let Self::Rule(rule) = self { Some(rule) } else { None }
    }
}

pub(crate) struct Shape {
    pub rule: RuleId,
    pub parts: Vec<Symbol>,
    pub value: Build,
    pub origin: Origin,
    pub level: Option<LevelId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Origin {
    Alternative(AlternativeId),
    List(RuleId),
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
    Tuple(Vec<Build>),
    Some(Box<Build>),
    None,
    NoItems,
    /// A list, and one more item.
    Push(Box<Build>, Box<Build>),
    Call(ActionId, Vec<Build>),
}

impl Build {
    /// Calls `visit` on this node and on all within it.
    pub fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        match self {
            Self::Tuple(items) | Self::Call(_, items) => items.iter().for_each(|i| i.walk(visit)),
            Self::Some(inner) => inner.walk(visit),
            Self::Push(list, item) => [list, item].iter().for_each(|inner| inner.walk(visit)),
            _ => {}
        }
    }
}

pub(crate) struct Production {
    pub rule: RuleId,
    pub shape: ShapeId,
    /// Never empty, and no two rules are adjacent.
    pub symbols: Vec<Symbol>,
    /// For each part of the shape, its index in `symbols`; `None` if it is empty here.
    pub places: Vec<Option<usize>>,
}

impl Production {
    /// `B`, if this is `A → B`.
    pub fn unit(&self) -> Option<RuleId> {
        if let [Symbol::Rule(rule)] = self.symbols[..] { Some(rule) } else { None }
    }

    /// The index of the first terminal, unless this is a unit production.
    pub fn first_terminal(&self) -> usize {
        usize::from(self.symbols[0].rule().is_some())
    }

    pub fn terminal_count(&self) -> usize {
        self.symbols.iter().filter_map(|symbol| symbol.terminal()).count()
    }

    /// The rule at its end.
    pub fn last_operand(&self) -> Option<RuleId> {
        self.symbols.last()?.rule()
    }
}

/// This `"-"` in that production.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Occurrence {
    pub production: ProductionId,
    pub index: usize,
}

/// A `pub` rule.
pub(crate) struct Entry {
    pub rule: RuleId,
    /// `$ Rule $`, and `$ $` if the rule can be empty.
    pub productions: Vec<ProductionId>,
}

impl Grammar {
    pub fn gap(&self) -> TerminalId {
        TerminalId::new(self.terminals.len() - 1)
    }

    pub fn end(&self) -> TerminalId {
        TerminalId::new(self.terminals.len() - 2)
    }

    pub fn recovery(&self) -> Option<TerminalId> {
        self.terminals.ids().find(|&id| self.terminals[id].kind == TerminalKind::Recovery)
    }

    pub fn shape(&self, production: ProductionId) -> &Shape {
        &self.shapes[self.productions[production].shape]
    }

    pub fn origin(&self, production: ProductionId) -> Origin {
        self.shape(production).origin
    }

    pub fn is_start(&self, production: ProductionId) -> bool {
        matches!(self.origin(production), Origin::Start(_))
    }

    pub fn productions_of(
        &self,
        rule: RuleId,
    ) -> impl Iterator<Item = (ProductionId, &Production)> {
        self.rules[rule].productions.iter().map(|&id| (id, &self.productions[id]))
    }

    /// Whether a unit production's value is just that of its operand.
    pub fn only_passes_on(&self, unit: ProductionId) -> bool {
        let shape = self.shape(unit);
        match (&shape.parts[..], &shape.value) {
            ([_], Build::Part(_)) => true,
            (&[Symbol::Rule(inner)], Build::Unit) => self.rules[inner].ty == Types::UNIT,
            _ => false,
        }
    }

    /// The symbols after an occurrence.
    pub fn after(&self, at: Occurrence) -> &[Symbol] {
        &self.productions[at.production].symbols[at.index + 1..]
    }

    pub fn terminal_at(&self, at: Occurrence) -> TerminalId {
        let symbol = self.productions[at.production].symbols[at.index];
        symbol.terminal().expect("an occurrence is of a terminal")
    }

    /// Whether an occurrence is the first terminal of its production.
    pub fn opens(&self, at: Occurrence) -> bool {
        at.index == self.productions[at.production].first_terminal()
    }

    /// The rule just before an occurrence.
    pub fn operand_before(&self, at: Occurrence) -> Option<RuleId> {
        self.productions[at.production].symbols[..at.index].last()?.rule()
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Terminal(terminal) => &self.terminals[terminal].name,
            Symbol::Rule(rule) => &self.rules[rule].name,
        }
    }

    pub fn origin_loc(&self, origin: Origin) -> Loc {
        match origin {
            Origin::Alternative(alternative) => self.alternatives[alternative].syntax.loc,
            Origin::List(rule) | Origin::Start(rule) => self.rules[rule].loc,
        }
    }

    /// The alternative or list as it was written, without bindings.
    pub fn origin_text(&self, origin: Origin) -> String {
        match origin {
            Origin::Alternative(alternative) => self.alternatives[alternative].syntax.to_string(),
            Origin::Start(rule) => format!("$ {} $", self.rules[rule].name),
            Origin::List(rule) => {
                self.rules[rule].list.iter().map(|list| list.written.as_str()).collect()
            }
        }
    }

    /// `Expr → Expr "+" Expr`
    pub fn origin_rule_text(&self, origin: Origin) -> String {
        let text = self.origin_text(origin);
        match origin {
            Origin::Alternative(alternative) => {
                format!("{} → {text}", self.rules[self.alternatives[alternative].rule].name)
            }
            _ => text,
        }
    }
}
