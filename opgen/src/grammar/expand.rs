//! Alternatives to shapes: expands groups and optionals, and makes lists rules.
//!
//! `"f" A? ("+" | "-")` has four shapes, each with the recipe for its value. `A ** ","` is nothing
//! or a rule `L → A | L "," A`.

use super::lower::Lowering;
use super::{Alternative, Build, Level, List, Origin, Rule, Shape, Symbol, Types};
use crate::diagnostic::{Diagnostic, Loc};
use crate::ids::{IdSet, LevelId, RuleId};
use crate::limits;
use crate::syntax::{self, Sequence, SymbolKind};

/// One way to read a run of symbols, with a value for each.
#[derive(Clone, Default)]
pub(super) struct Form {
    pub parts: Vec<Symbol>,
    pub values: Vec<Build>,
}

impl Form {
    fn single(part: Symbol, value: Build) -> Self {
        Self { parts: vec![part], values: vec![value] }
    }

    fn nothing(value: Build) -> Self {
        Self { parts: Vec::new(), values: vec![value] }
    }

    fn append(&mut self, other: &Self) {
        self.values.extend(other.values.iter().map(|value| shifted(value, self.parts.len())));
        self.parts.extend(&other.parts);
    }

    fn map(self, value: impl FnOnce(Vec<Build>) -> Build) -> Self {
        Self { parts: self.parts, values: vec![value(self.values)] }
    }
}

fn shifted(value: &Build, by: usize) -> Build {
    match value {
        Build::Part(index) => Build::Part(index + by),
        Build::Text(parts) => Build::Text(parts.start + by..parts.end + by),
        Build::Tuple(items) => Build::Tuple(items.iter().map(|item| shifted(item, by)).collect()),
        Build::Some(inner) => Build::Some(shifted(inner, by).into()),
        other => other.clone(),
    }
}

/// The level of an alternative, and whether a symbol can be at its start or at its end. A list
/// there takes part in the level's decisions.
#[derive(Clone, Copy)]
struct Edge {
    level: Option<LevelId>,
    first: bool,
    last: bool,
}

impl Lowering<'_> {
    pub(super) fn rule(&mut self, rule: RuleId, syntax: &syntax::Rule) {
        for entry in &syntax.entries {
            let level = (entry.level)
                .map(|(kind, loc)| self.grammar.levels.push(Level { rule, kind, loc }));
            for arm in &entry.arms {
                for (position, sequence) in arm.alternatives.iter().enumerate() {
                    let (arm_id, syntax) = ((arm.id, position), sequence.clone());
                    let alternative = Alternative { rule, level, arm: arm_id, syntax };
                    let alternative = self.grammar.alternatives.push(alternative);
                    let forms = self.sequence(sequence, Edge { level, first: true, last: true });
                    let Some(forms) = forms else {
                        self.complete = false;
                        continue;
                    };
                    self.check_level(alternative, &forms);
                    let recipe = self.recipe(rule, sequence, arm.action.as_ref());
                    for form in forms {
                        let (value, origin) =
                            (recipe.apply(&form), Origin::Alternative(alternative));
                        self.add_shape(Shape { rule, parts: form.parts, value, origin, level });
                    }
                }
            }
        }
    }

    fn add_shape(&mut self, shape: Shape) {
        self.expanded_symbols += shape.parts.len() + 1;
        self.grammar.shapes.push(shape);
    }

    /// Refuses `count` forms of up to `length` parts before they are made.
    fn admit(&mut self, count: usize, length: usize, loc: Loc) -> Option<()> {
        let error = if count > limits::FORMS_OF_ALTERNATIVE {
            let what = "combinations of optionals and choices in one alternative";
            Diagnostic::limit(loc, what, limits::FORMS_OF_ALTERNATIVE)
                .help("move some of the choices into rules of their own")
        } else if self.expanded_symbols + count * length > limits::EXPANDED_SYMBOLS {
            let what = "symbols once optionals and choices are expanded";
            Diagnostic::limit(loc, what, limits::EXPANDED_SYMBOLS)
        } else {
            return Some(());
        };
        if !self.diagnostics.iter().any(|other| other.message == error.message) {
            self.report(error);
        }
        self.expanded_symbols = usize::MAX / 2;
        None
    }

    fn product(&mut self, mut left: Vec<Form>, right: &[Form], loc: Loc) -> Option<Vec<Form>> {
        let longest = |forms: &[Form]| forms.iter().map(|f| f.parts.len()).max().unwrap_or(0);
        self.admit(left.len() * right.len(), longest(&left) + longest(right), loc)?;
        if right.len() > 1 {
            left = left.iter().flat_map(|form| vec![form.clone(); right.len()]).collect();
        }
        left.iter_mut().zip(right.iter().cycle()).for_each(|(form, next)| form.append(next));
        Some(left)
    }

    /// All symbols are looked at even after a fault, so that each unknown name is reported.
    fn sequence(&mut self, sequence: &Sequence, edge: Edge) -> Option<Vec<Form>> {
        let symbols = &sequence.symbols;
        let leading = symbols.iter().take_while(|symbol| symbol.can_vanish()).count();
        let trailing = symbols.iter().rev().take_while(|symbol| symbol.can_vanish()).count();
        let mut forms = Some(vec![Form::default()]);
        for (index, symbol) in symbols.iter().enumerate() {
            let first = edge.first && index <= leading;
            let last = edge.last && symbols.len() - 1 - index <= trailing;
            let next = self.symbol(symbol, Edge { first, last, ..edge });
            forms =
                forms.zip(next).and_then(|(forms, next)| self.product(forms, &next, sequence.loc));
        }
        forms
    }

    fn symbol(&mut self, symbol: &syntax::Symbol, edge: Edge) -> Option<Vec<Form>> {
        let part = match &symbol.kind {
            SymbolKind::Literal(literal) => Symbol::Terminal(self.literal(literal, symbol.loc)),
            SymbolKind::Name(name) => self.resolve(name, symbol.loc)?,
            SymbolKind::Recovery => Symbol::Terminal(self.grammar.recovery()?),
            SymbolKind::Group(choices) => return self.group(choices, symbol.loc, edge),
            SymbolKind::List(list) => return self.list(list, symbol, edge),
            SymbolKind::Optional(inner) => {
                let some = |form: Form| form.map(|mut values| Build::Some(values.remove(0).into()));
                let present = self.symbol(inner, edge)?.into_iter().map(some);
                return Some([Form::nothing(Build::None)].into_iter().chain(present).collect());
            }
        };
        let value = match part.terminal().map(|terminal| &self.grammar.terminals[terminal]) {
            Some(terminal) if terminal.action.is_none() && terminal.ty == Types::TEXT => {
                Build::Text(0..1)
            }
            Some(terminal) if terminal.ty == Types::UNIT => Build::Unit,
            _ => Build::Part(0),
        };
        Some(vec![Form::single(part, value)])
    }

    fn group(&mut self, choices: &[Sequence], loc: Loc, edge: Edge) -> Option<Vec<Form>> {
        let mut all = Some(Vec::new());
        for choice in choices {
            for binding in choice.symbols.iter().filter_map(|symbol| symbol.binding.as_ref()) {
                let error = Diagnostic::error(
                    "binding",
                    Loc::of(binding),
                    "a binding cannot stand inside a group",
                );
                self.report(error.help(
                    "bind the group: its value is that of its symbols that are not literals",
                ));
            }
            let kept = super::values::non_literals(choice);
            let value = |form: Form| {
                let length = form.parts.len();
                form.map(|values| match kept[..] {
                    [] => Build::Text(0..length),
                    [only] => values[only].clone(),
                    _ => Build::Tuple(kept.iter().map(|&index| values[index].clone()).collect()),
                })
            };
            all = all.zip(self.sequence(choice, edge)).and_then(|(mut all, forms)| {
                all.extend(forms.into_iter().map(value));
                self.admit(all.len(), 1, loc).map(|()| all)
            });
        }
        all
    }

    fn list(
        &mut self,
        list: &syntax::List,
        symbol: &syntax::Symbol,
        edge: Edge,
    ) -> Option<Vec<Form>> {
        let edge = Edge { level: edge.level.filter(|_| edge.first || edge.last), ..edge };
        let items = self.symbol(&list.item, edge);
        let separators = match &list.separator {
            Some(separator) => self.symbol(separator, edge),
            None => Some(vec![Form::nothing(Build::Unit)]),
        };
        let (items, separators) = items.zip(separators)?;
        let recovery = self.grammar.recovery().map(Symbol::Terminal);
        if items
            .iter()
            .chain(&separators)
            .flat_map(|form| &form.parts)
            .any(|&part| Some(part) == recovery)
        {
            let error = Diagnostic::error(
                "recovery",
                symbol.loc,
                "`@error` cannot stand directly in a repetition",
            );
            self.report(
                error.help("make the item a rule, with `@error` as one of its alternatives"),
            );
        }

        let name = list.rule_name();
        let rule = match self.lists.get(&(name.clone(), edge.level)) {
            Some(&rule) => rule,
            None => {
                let ty = self.type_of(symbol).unwrap_or(Types::UNIT);
                let list = Some(List { greedy: list.greedy, written: symbol.to_string() });
                let (loc, productions) = (symbol.loc, Vec::new());
                let rule = Rule { name: name.clone(), loc, ty, list, empty: None, productions };
                let rule = self.grammar.rules.push(rule);
                self.list_shapes(rule, items, &separators, edge.level)?;
                self.lists.insert((name, edge.level), rule);
                rule
            }
        };

        let whole = Form::single(Symbol::Rule(rule), Build::Part(0));
        let mut forms = vec![whole.clone()];
        if list.may_trail {
            let trailed = self.product(vec![whole], &separators, symbol.loc)?;
            forms.extend(trailed.into_iter().map(|form| form.map(|_| Build::Part(0))));
        }
        forms.extend(list.may_be_empty.then(|| Form::nothing(Build::NoItems)));
        Some(forms)
    }

    fn list_shapes(
        &mut self,
        rule: RuleId,
        items: Vec<Form>,
        separators: &[Form],
        level: Option<LevelId>,
    ) -> Option<()> {
        let loc = self.grammar.rules[rule].loc;
        let so_far =
            self.product(vec![Form::single(Symbol::Rule(rule), Build::Part(0))], separators, loc)?;
        let longer = self.product(so_far, &items, loc)?;
        let forms = items.into_iter().map(|form| (form, Build::NoItems));
        for (Form { parts, mut values }, list) in
            forms.chain(longer.into_iter().map(|form| (form, Build::Part(0))))
        {
            let value = Build::Push(list.into(), values.pop()?.into());
            self.add_shape(Shape { rule, parts, value, origin: Origin::List(rule), level });
        }
        Some(())
    }

    /// A list whose value nothing takes collects nothing, so that it needs no memory.
    pub(super) fn forget_unused_lists(&mut self) {
        let grammar = &mut self.grammar;
        let mut taken = grammar.rules.map(|_| Vec::new());
        for shape in grammar.shapes.iter() {
            shape.value.walk(&mut |value| {
                if let Build::Part(index) = *value {
                    taken[shape.rule].extend(shape.parts[index].rule());
                }
            });
        }
        let written = grammar.rules.ids().filter(|&rule| grammar.rules[rule].list.is_none());
        let needed = IdSet::reachable(grammar.rules.len(), written, |rule| taken[rule].clone());
        for id in grammar.shapes.ids() {
            let shape = &mut grammar.shapes[id];
            if !needed.contains(shape.rule) {
                (shape.value, grammar.rules[shape.rule].ty) = (Build::Unit, Types::UNIT);
            }
        }
    }
}
