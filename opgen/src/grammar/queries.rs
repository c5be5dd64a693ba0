//! What later stages ask of a grammar.

use super::*;
use crate::vecs::{IntoVec, vec_of};
use std::cmp::Ordering;

impl Grammar {
    pub fn gap(&self) -> TerminalId {
        TerminalId::new(self.terminals.len() - 1)
    }

    pub fn end(&self) -> TerminalId {
        TerminalId::new(self.terminals.len() - 2)
    }

    /// `$` as a symbol, if a rule has it. It comes just before the end.
    pub fn end_mark(&self) -> Option<TerminalId> {
        let id = TerminalId::new(self.terminals.len().checked_sub(3)?);
        (self.terminals[id].kind == TerminalKind::EndMark).then_some(id)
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

    /// The productions of all rules and entries.
    pub fn live_productions(&self) -> impl Iterator<Item = (ProductionId, &Production)> {
        let of_rules = self.rules.iter().map(|rule| &rule.productions);
        let all = of_rules.chain(self.entries.iter().map(|entry| &entry.productions));
        vec_of(all.flatten().map(|&id| (id, &self.productions[id]))).into_iter()
    }

    /// The rules that can be part of `roots`, and those.
    pub fn rules_within(&self, roots: impl IntoIterator<Item = RuleId>) -> IdSet<RuleId> {
        IdSet::reachable(self.rules.len(), roots, |rule| {
            let symbols = self.productions_of(rule).flat_map(|(_, own)| &own.symbols);
            symbols.filter_map(|symbol| symbol.rule())
        })
    }

    pub fn alternatives_of(&self, rule: RuleId) -> impl Iterator<Item = AlternativeId> + use<> {
        let start = self.alternatives.partition_point(|other| other.rule < rule);
        (start..self.alternatives.partition_point(|other| other.rule <= rule))
            .map(AlternativeId::new)
    }

    /// The rule that `rule` is a restriction or a part of, or else itself.
    pub fn base(&self, rule: RuleId) -> RuleId {
        self.rules[rule].base
    }

    /// The list that `rule` is, or is a part of.
    pub fn list(&self, rule: RuleId) -> Option<&List> {
        self.rules[self.base(rule)].list.as_ref()
    }

    /// The suffix that `rule` is, or is a part of.
    pub fn suffix(&self, rule: RuleId) -> Option<Suffix> {
        self.rules[self.base(rule)].suffix
    }

    pub fn is_in_suffix(&self, production: ProductionId) -> bool {
        self.suffix(self.productions[production].rule).is_some()
    }

    /// The rule of a production, or for one of a suffix the rule of its alternative.
    pub fn owner(&self, production: ProductionId) -> RuleId {
        let rule = self.productions[production].rule;
        self.suffix(rule).map_or(rule, |suffix| suffix.owner)
    }

    /// Shapes that are whole alternatives. For one that is shared, there are only some.
    pub fn whole_shapes(&self) -> impl Iterator<Item = &Shape> + Clone {
        let plain = self.shapes.iter().filter(|shape| matches!(shape.portion, Portion::All));
        plain.chain(self.shared.iter().flat_map(|shared| &shared.samples))
    }

    /// Whether some alternative is shared that need not be.
    pub fn can_be_written_out(&self) -> bool {
        self.shared.iter().any(|shared| shared.can_be_written_out)
    }

    pub fn type_of(&self, symbol: Symbol) -> TypeId {
        match symbol {
            Symbol::Terminal(terminal) => self.terminals[terminal].ty,
            Symbol::Rule(rule) => self.rules[rule].ty,
        }
    }

    pub fn can_be_empty(&self, symbol: Symbol) -> bool {
        symbol.rule().is_some_and(|rule| self.rules[rule].can_be_empty)
    }

    /// Whether `symbol` can be empty, and can have text too.
    pub fn is_optional(&self, symbol: Symbol) -> bool {
        self.can_be_empty(symbol)
            && symbol.rule().is_some_and(|rule| self.rules[rule].can_have_text)
    }

    /// The name and the first use of `rule`, if it is an instance of a rule with parameters.
    pub fn instance(&self, rule: RuleId) -> Option<(&str, Loc)> {
        self.rules[rule].used_at.map(|loc| (self.rules[rule].name.as_str(), loc))
    }

    /// `Less` if `level` is looser than `other`; `None` if no rule ranks the two.
    pub fn rank(&self, level: LevelId, other: LevelId) -> Option<Ordering> {
        if level == other {
            Some(Ordering::Equal)
        } else if self.levels[level].tighter.contains(other) {
            Some(Ordering::Less)
        } else {
            self.levels[other].tighter.contains(level).then_some(Ordering::Greater)
        }
    }

    pub fn are_apart(&self, level: LevelId, other: LevelId) -> bool {
        self.levels[level].apart.binary_search(&other).is_ok()
    }

    /// Whether the grammar says how two levels meet: they have an order, or are apart.
    pub fn are_related(&self, level: LevelId, other: LevelId) -> bool {
        self.rank(level, other).is_some() || self.are_apart(level, other)
    }

    /// Whether a production is an operator that is looser than `floor`.
    pub fn is_below(&self, id: ProductionId, floor: LevelId) -> bool {
        let production = &self.productions[id];
        let is_operand = |rule| self.suffix(rule).is_none_or(|suffix| !suffix.is_closed);
        let is_open = production.symbols[0].rule().is_some()
            || production.last_operand().is_some_and(is_operand);
        let is_looser = |level| self.rank(level, floor) == Some(Ordering::Less);
        is_open && production.unit().is_none() && self.shape(id).level.is_some_and(is_looser)
    }

    /// Whether an occurrence is a gap before a rule. Any other stands for a written terminal.
    pub fn is_gap_before_rule(&self, at: Occurrence) -> bool {
        self.terminal_at(at) == self.gap() && self.after(at)[0].rule().is_some()
    }

    /// The terminal of an occurrence, or the one after it if it is a gap before a terminal.
    pub fn written_terminal(&self, at: Occurrence) -> TerminalId {
        match (self.terminal_at(at), self.after(at)) {
            (gap, &[Symbol::Terminal(next), ..]) if gap == self.gap() => next,
            (terminal, _) => terminal,
        }
    }

    /// The symbols of a production, without the gaps that the table has put before terminals.
    pub fn written_symbols(&self, id: ProductionId) -> Vec<Symbol> {
        let symbols = &self.productions[id].symbols;
        let is_added = |index: usize| {
            symbols[index] == Symbol::Terminal(self.gap()) && symbols[index + 1].rule().is_none()
        };
        (0..symbols.len()).filter(|&index| !is_added(index)).map(|index| symbols[index]).into_vec()
    }

    /// Whether the lexer reads a pattern only in some places: where its terminal can stand, or
    /// does not decline.
    pub fn is_contextual(&self, pattern: &Pattern) -> bool {
        matches!(pattern.outcome, Outcome::Terminal(id) if self.terminals[id].soft == Some(Soft::Unread) || self.declines(id))
    }

    /// Whether the action of `terminal` may have the text lexed without it.
    pub fn declines(&self, terminal: TerminalId) -> bool {
        self.terminals[terminal].action.is_some_and(|action| self.actions[action].decline.is_some())
    }

    /// The skips with a name or an action, each with the index of its pattern.
    pub fn noted_skips(&self) -> impl Iterator<Item = (usize, &super::NotedSkip)> {
        self.patterns
            .iter()
            .enumerate()
            .filter_map(|(index, own)| Some((index, own.noted.as_ref()?)))
    }

    /// The texts of tokens in a row, with `space` between them but before an `immediate` one.
    /// Those of `indentation` become line breaks and margins.
    pub fn spaced(
        &self,
        tokens: impl Iterator<Item = (TerminalId, impl AsRef<str>)>,
        space: &str,
    ) -> String {
        let mut text = String::new();
        let (mut depth, mut begins_line) = (0_usize, true);
        for (terminal, word) in tokens {
            match self.indentation {
                Some(own) if terminal == own.indent => depth += 1,
                Some(own) if terminal == own.dedent => depth = depth.saturating_sub(1),
                Some(own) if terminal == own.newline => {
                    text.push('\n');
                    begins_line = true;
                }
                _ => {
                    if std::mem::take(&mut begins_line) {
                        text += &"    ".repeat(depth);
                    } else if !self.terminals[terminal].is_immediate {
                        text += space;
                    }
                    text += word.as_ref();
                }
            }
        }
        text
    }

    fn is_generic(&self, code: &TokenStream) -> bool {
        let mut names = self.generics.iter().map(|parameter| parameter.ident.to_string());
        names.any(|name| mention(code, &name).is_some())
    }

    /// Whether it takes a type parameter to read tokens or to report an error.
    pub fn reading_is_generic(&self) -> bool {
        let types = self.outside.into_iter().chain(self.error_type);
        types.into_iter().any(|ty| self.is_generic(&self.types.tokens[ty]))
    }

    /// Whether an action is a `take` token's that needs no context and no type parameter. It can
    /// then be run at any time, to learn where the token ends.
    pub fn stands_alone(&self, action: &Action) -> bool {
        let uses = |context: &Context| mention(&action.body, &context.name.to_string()).is_some();
        action.takes
            && !self.contexts.iter().any(uses)
            && !self.is_generic(&action.body)
            && !self.is_generic(&self.types.tokens[action.result])
            && !self.reading_is_generic()
    }

    /// Whether the action of `terminal` decides where it ends.
    pub fn takes(&self, terminal: TerminalId) -> bool {
        self.terminals[terminal].action.is_some_and(|action| self.actions[action].takes)
    }

    /// Whether a unit production's value is just that of its operand.
    pub fn only_passes_on(&self, unit: ProductionId) -> bool {
        let shape = self.shape(unit);
        match (&shape.parts[..], &shape.value) {
            _ if !shape.locals.is_empty() => false,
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

    /// Whether an occurrence is the first terminal of its alternative.
    pub fn begins(&self, at: Occurrence) -> bool {
        self.opens(at) && !self.is_in_suffix(at.production)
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

    /// As a message calls it: by its terminal, or as "this skip".
    pub fn pattern_name(&self, pattern: &Pattern) -> String {
        pattern.terminal().map_or("this skip".into(), |id| format!("`{}`", self.terminals[id].name))
    }

    pub fn origin_loc(&self, origin: Origin) -> Loc {
        match origin {
            Origin::Alternative(alternative) => self.alternatives[alternative].syntax.loc,
            Origin::List(rule) | Origin::Restriction(rule) | Origin::Start(rule) => {
                self.rules[rule].loc
            }
        }
    }

    /// The alternative or list as it was written, without bindings.
    pub fn origin_text(&self, origin: Origin) -> String {
        match origin {
            Origin::Alternative(alternative) => self.alternatives[alternative].syntax.to_string(),
            Origin::Start(rule) => format!("$ {} $", self.rules[rule].name),
            Origin::Restriction(rule) => self.rules[rule].name.clone(),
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
