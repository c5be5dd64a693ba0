//! Syntax to grammar: names are resolved, and every rule is in operator form.
//!
//! An *alternative* is what the user wrote. Each list in it becomes a left-recursive rule, and picking
//! among its groups and optionals gives its *shapes*. Leaving out the rules that can be empty, in every
//! combination, and putting a gap between adjacent rules gives the *productions*. An alternative with
//! many combinations is cut into [segments](suffixes) instead.
//!
//! ```text
//! alternative   NAME Args? Block        (Block can be empty)
//! shapes        NAME Block              NAME Args Block
//! productions   NAME     NAME Block     NAME Args     NAME Args ∘ Block
//! ```

mod actions;
mod branching;
mod checks;
mod declarations;
mod declined;
mod emptiness;
mod end_marks;
mod expand;
mod fertility;
mod first;
mod indentation;
mod inline;
mod instances;
mod level_shape;
mod levels;
mod lower;
mod named_patterns;
mod nested;
mod operator_form;
mod queries;
mod scope;
mod shape;
mod shapes;
mod skips;
mod spines;
mod strict;
mod structure;
mod suffixes;
mod symbol_types;
mod terminals;
mod tree;
mod types;
mod values;

use crate::diagnostic::Loc;
use crate::ids::*;
use crate::syntax::{self, Extent, LevelKind, Literal};
use proc_macro2::TokenStream;

pub(crate) use actions::{Action, identifier, mention, variables};
pub(crate) use branching::{Branching, Choice, Shared, Term};
pub(crate) use checks::{unit_cycles, unused};
pub(crate) use emptiness::Emptiness;
pub(crate) use expand::Edges;
pub(crate) use first::first;
pub(crate) use indentation::Indentation;
pub(crate) use lower::{Lowering, lower};
pub(crate) use named_patterns::ByName;
#[cfg(feature = "cli")]
pub(crate) use named_patterns::references;
pub(crate) use shape::{Absent, Build, Declined, Origin, Portion, Segment, Shape};
pub(crate) use shapes::Combinations;
pub(crate) use tree::{Count, Form, Node, Tree};
pub(crate) use types::Types;

#[derive(Default)]
pub(crate) struct Grammar {
    /// Tokens, literals, `@error` and the end mark if they are used, the end, and last the gap.
    pub terminals: IdVec<TerminalId, Terminal>,
    /// What the lexer matches. On a tie the earlier wins.
    pub patterns: Vec<Pattern>,
    /// Each `pattern` by its name, after those that it is made of.
    pub named_patterns: Vec<(String, Regex)>,
    /// The user's rules and their instances, then those that are made for them.
    pub rules: IdVec<RuleId, Rule>,
    /// In the order of their rules.
    pub alternatives: IdVec<AlternativeId, Alternative>,
    pub emptiness: Emptiness,
    /// Whether, in some level, it takes an empty rule to put a symbol at an [edge](Edges).
    pub has_hidden_edges: bool,
    pub levels: IdVec<LevelId, Level>,
    pub shapes: IdVec<ShapeId, Shape>,
    pub shared: IdVec<SharedId, Shared>,
    pub lowering: Lowering,
    /// Only those count that a rule or an entry lists.
    pub productions: IdVec<ProductionId, Production>,
    pub entries: Vec<Entry>,
    pub actions: IdVec<ActionId, Action>,
    pub types: Types,
    pub generics: Vec<syn::TypeParam>,
    pub contexts: Vec<Context>,
    pub error_type: Option<TypeId>,
    /// The user's token type, if tokens come from outside.
    pub outside: Option<TypeId>,
    pub indentation: Option<Indentation>,
    pub parallel: Option<Loc>,
    pub precedence_functions: Option<Loc>,
    pub tree_option: Option<Loc>,
    /// With that option, once the rules are whole.
    pub tree: Option<Tree>,
}

/// `context env: &Env;`
pub(crate) struct Context {
    pub name: syn::Ident,
    pub ty: TokenStream,
    /// Whether the type is written as a reference.
    pub is_reference: bool,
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
    pub soft: Option<Soft>,
    /// Whether it is read only with nothing skipped before it. It is then [`Soft::Unread`].
    pub is_immediate: bool,
    /// Its pattern over the user's token type, and the guard.
    pub outside: Option<(syn::Pat, Option<TokenStream>)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TerminalKind {
    Token,
    Literal(Literal),
    Recovery,
    /// `$` in a rule. The end of the input counts as this where a sentence can end with it.
    EndMark,
    End,
    Gap,
}

/// What a soft terminal is where it cannot stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Soft {
    As(TerminalId),
    Skipped,
    /// The lexer acts as if it were not declared.
    Unread,
}

/// What the text that a pattern matches is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Terminal(TerminalId),
    Skip,
}

pub(crate) struct Pattern {
    pub source: PatternSource,
    pub outcome: Outcome,
    /// The class of the characters that no match ends before.
    pub unless: Option<Regex>,
    pub extent: Extent,
    pub noted: Option<NotedSkip>,
    pub loc: Loc,
}

impl Pattern {
    /// `None` for a skip.
    pub fn terminal(&self) -> Option<TerminalId> {
        if let Outcome::Terminal(terminal) = self.outcome { Some(terminal) } else { None }
    }

    pub fn literal(&self) -> Option<&Literal> {
        if let PatternSource::Literal(literal) = &self.source { Some(literal) } else { None }
    }
}

/// A skip with a name, an action or both.
pub(crate) struct NotedSkip {
    pub name: Option<String>,
    pub action: Option<ActionId>,
}

/// A regular expression as it is written. Each name in it is one of the `named_patterns`.
#[derive(Clone)]
pub(crate) struct Regex {
    pub text: String,
    pub any_case: bool,
    pub loc: Loc,
}

pub(crate) enum PatternSource {
    Literal(Literal),
    Regex(Regex),
    /// A token with no pattern matches its own name, which is enough to try a grammar out.
    Name(String),
    /// White space, in a grammar with no `skip`.
    DefaultSkip,
    /// What the NEWLINE of `indentation` is made of.
    LineBreak,
}

pub(crate) struct Rule {
    pub name: String,
    /// Its readable name for messages.
    pub label: Option<String>,
    pub loc: Loc,
    pub ty: TypeId,
    /// The index in the file of the rule that it is, or is an instance of.
    pub written: Option<usize>,
    /// The use that made it, if it is an instance of a rule with parameters.
    pub used_at: Option<Loc>,
    pub inline: bool,
    pub list: Option<List>,
    pub suffix: Option<Suffix>,
    /// The rule that it is a restriction or a part of, or else itself.
    pub base: RuleId,
    pub restriction: Option<Restriction>,
    /// The level in `Expr@sum`, also where that is restricted further.
    pub floor: Option<LevelId>,
    /// The level of all its productions, if it is [the kind](strict) for a strict one.
    pub strict_level: Option<LevelId>,
    /// The rules that its trees are divided among, if a restriction tells them apart.
    pub parts: Vec<RuleId>,
    pub can_be_empty: bool,
    pub can_have_text: bool,
    /// How it derives the empty string, if it can.
    pub empty: Option<ShapeId>,
    pub productions: Vec<ProductionId>,
}

impl Rule {
    fn new(base: RuleId, name: String, loc: Loc, ty: TypeId) -> Self {
        Self {
            name,
            label: None,
            loc,
            ty,
            written: None,
            used_at: None,
            inline: false,
            list: None,
            suffix: None,
            base,
            restriction: None,
            floor: None,
            strict_level: None,
            parts: Vec::new(),
            can_be_empty: false,
            can_have_text: true,
            empty: None,
            productions: Vec::new(),
        }
    }
}

/// A rule for [the rest](suffixes) of an alternative.
#[derive(Clone, Copy)]
pub(crate) struct Suffix {
    /// The rule of the alternative.
    pub owner: RuleId,
    /// Whether it is known to end with a terminal.
    pub is_closed: bool,
}

/// What a rule does not allow at the left edge of its trees.
pub(crate) enum Restriction {
    /// An operator that is looser than this level.
    Floor(LevelId),
    /// These terminals.
    NotFirst(Vec<TerminalId>),
}

pub(crate) struct List {
    pub greedy: bool,
    /// The first use, as written.
    pub written: String,
    /// The rule's name without the marks of greed and the levels after `@`, which fixes change.
    pub plain_name: String,
}

pub(crate) struct Alternative {
    pub rule: RuleId,
    pub level: Option<LevelId>,
    /// Its arm, and its position there.
    pub arm: (usize, usize),
    pub syntax: syntax::Sequence,
    /// Those of its arm.
    pub node: Option<syntax::Word>,
    pub docs: Vec<syn::Attribute>,
}

pub(crate) struct Level {
    pub kind: LevelKind,
    pub name: Option<String>,
    /// Where it is first written.
    pub loc: Loc,
    /// The levels that bind more tightly.
    pub tighter: IdSet<LevelId>,
    /// Whether its alternatives are never the operand of a tighter level.
    pub is_strict: bool,
    /// The levels that it does not mix with, ascending.
    pub apart: Vec<LevelId>,
}

impl Level {
    /// For the readers of a language's manual.
    pub fn meaning(&self) -> String {
        let grouping = match self.kind {
            LevelKind::Left => "groups to the left",
            LevelKind::Right => "groups to the right",
            LevelKind::NonAssoc => "does not chain",
            LevelKind::Prefix => "stands before its operand",
            LevelKind::Postfix => "stands after its operand",
        };
        match self.is_strict {
            true => format!("{grouping}; needs parentheses as the operand of a tighter level"),
            false => grouping.into(),
        }
    }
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

#[derive(Clone)]
pub(crate) struct Production {
    pub rule: RuleId,
    pub shape: ShapeId,
    /// Never empty, and no two rules are adjacent.
    pub symbols: Vec<Symbol>,
    /// For each part of the shape, its index in `symbols`; `None` if it is empty here.
    pub places: Vec<Option<usize>>,
    /// It does not end before these terminals, for a greedy optional would take them.
    pub not_before: Vec<TerminalId>,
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
    /// Adds a rule for `whole` under a restriction. It has no shape yet.
    fn restricted(&mut self, whole: RuleId, restriction: Restriction) -> RuleId {
        let Rule { name, loc, ty, base, floor, .. } = &self.rules[whole];
        let mut rule = Rule { floor: *floor, ..Rule::new(*base, name.clone(), *loc, *ty) };
        if let Restriction::Floor(level) = restriction {
            rule.name =
                format!("{name}@{}", self.levels[level].name.as_deref().unwrap_or_default());
            rule.floor = Some(level);
            rule.can_be_empty = self.rules[whole].can_be_empty;
            rule.can_have_text = self.rules[whole].can_have_text;
        }
        self.rules.push(Rule { restriction: Some(restriction), ..rule })
    }

    /// Adds `rule → inner`, which the user did not write.
    fn add_passing(&mut self, rule: RuleId, inner: RuleId) {
        let shape = self.shapes.push(Shape::passing(rule, inner));
        let (symbols, places) = (vec![Symbol::Rule(inner)], vec![Some(0)]);
        self.add_production(Production { rule, shape, symbols, places, not_before: Vec::new() });
    }

    fn add_production(&mut self, production: Production) {
        let rule = production.rule;
        self.rules[rule].productions.push(self.productions.push(production));
    }
}
