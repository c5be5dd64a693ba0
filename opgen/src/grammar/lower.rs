//! The passes from syntax to grammar, and the settings of a grammar as a whole.

use super::{Entry, Grammar, Rule, Symbol, Types, checks, operator_form};
use crate::diagnostic::{Diagnostic, Loc};
use crate::ids::{LevelId, RuleId, TerminalId};
use crate::limits;
use crate::order::ascending;
use crate::syntax::{self, File, Literal, name_of};
use heck::ToSnakeCase;
use quote::ToTokens;
use std::collections::HashMap;

pub(super) struct Lowering<'a> {
    pub file: &'a File,
    pub grammar: Grammar,
    pub diagnostics: &'a mut Vec<Diagnostic>,
    pub names: HashMap<String, (Symbol, Loc)>,
    pub literals: HashMap<Literal, TerminalId>,
    /// Lists that are written alike, and stand in the same level, are one rule.
    pub lists: HashMap<(String, Option<LevelId>), RuleId>,
    pub expanded_symbols: usize,
    /// Cleared once an alternative is left out, after which the rules say too little to be judged.
    pub complete: bool,
}

/// Gives the grammar, and whether its rules are whole, so that tables can be made of them. The
/// patterns are there in any case.
pub(crate) fn lower(file: &File, diagnostics: &mut Vec<Diagnostic>) -> (Grammar, bool) {
    let grammar = Grammar {
        terminals: Default::default(),
        patterns: Vec::new(),
        rules: Default::default(),
        alternatives: Default::default(),
        levels: Default::default(),
        shapes: Default::default(),
        productions: Default::default(),
        entries: Vec::new(),
        actions: Default::default(),
        types: Types::new(),
        contexts: Vec::new(),
        error_type: None,
        outside: None,
        parallel: None,
        precedence_functions: None,
    };
    let mut lowering = Lowering {
        file,
        grammar,
        diagnostics,
        names: HashMap::new(),
        literals: HashMap::new(),
        lists: HashMap::new(),
        expanded_symbols: 0,
        complete: file.unread.is_none(),
    };
    lowering.settings();
    lowering.terminals();
    let rules = lowering.declare_rules();
    lowering.soft_terminals();
    if lowering.within_limits() {
        rules.iter().for_each(|&(id, rule)| lowering.rule(id, rule));
        lowering.forget_unused_lists();
    }
    let complete = lowering.complete && lowering.within_limits();
    let Lowering { mut grammar, diagnostics, .. } = lowering;
    let whole = file.unread.is_none()
        && checks::all_rules_derive(&grammar, file, diagnostics)
        && complete
        && !grammar.entries.is_empty()
        && operator_form::convert(&mut grammar).map_err(|fault| diagnostics.push(*fault)).is_ok();
    (grammar, whole)
}

impl<'a> Lowering<'a> {
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    pub fn duplicate(&mut self, what: &str, first: Loc, second: Loc) {
        let error = Diagnostic::error("duplicate", second, format!("{what} is declared twice"));
        self.report(error.label(first, "first declared here"));
    }

    /// Tells whether the name was free.
    pub fn declare(&mut self, name: &syn::Ident, symbol: Symbol) -> bool {
        let (text, loc) = (name_of(name), name.span().into());
        let taken = self.names.get(&text).map(|&(_, first)| first);
        match taken {
            Some(first) => self.duplicate(&format!("`{text}`"), first, loc),
            None => _ = self.names.insert(text, (symbol, loc)),
        }
        taken.is_none()
    }

    pub fn resolve(&mut self, name: &str, loc: Loc) -> Option<Symbol> {
        let found = self.names.get(name).map(|&(symbol, _)| symbol);
        if found.is_none() && !self.file.unread.iter().flatten().any(|unread| unread == name) {
            let mut error =
                Diagnostic::error("unknown-name", loc, format!("unknown name `{name}`"))
                    .help(format!("declare a rule or a token `{name}`, or write `\"{name}\"`"));
            if self.diagnostics.len() < crate::report::MOST_DIAGNOSTICS {
                error = error.suggest(name, ascending(self.names.keys().map(String::as_str)));
            }
            self.report(error);
        }
        found
    }

    fn within_limits(&mut self) -> bool {
        let Grammar { rules, terminals, .. } = &self.grammar;
        let error = match (rules.get(limits::RULES), terminals.get(limits::TERMINALS + 2)) {
            (Some(rule), _) => Diagnostic::limit(rule.loc, "rules and lists", limits::RULES),
            (_, Some(last)) => Diagnostic::limit(last.loc, "terminals", limits::TERMINALS),
            _ => return true,
        };
        self.report(error);
        self.complete = false;
        false
    }

    fn settings(&mut self) {
        let file = self.file;
        for (what, types) in [("the error type", &file.errors), ("`extern`", &file.externs)] {
            if let [first, second, ..] = &types[..] {
                self.duplicate(what, Loc::of(first), Loc::of(second));
            }
        }
        if let Some(ty) = file.errors.first() {
            let ty = self.grammar.types.written(ty);
            self.grammar.error_type = Some(self.grammar.types.tokens[ty].clone());
        }
        self.grammar.outside = file.externs.first().map(|ty| self.grammar.types.written(ty));
        for (name, ty) in &file.contexts {
            if let Some((first, _)) = self.grammar.contexts.iter().find(|other| other.0 == *name) {
                self.duplicate(&format!("`{name}`"), first.span().into(), name.span().into());
            }
            self.grammar.types.note_lifetimes(ty.to_token_stream(), &mut Vec::new());
            self.grammar.contexts.push((name.clone(), ty.to_token_stream()));
        }
        for option in &file.options {
            let loc = Loc::from(option.span());
            match name_of(option).as_str() {
                "parallel" => self.parallel(loc),
                "precedence_functions" => self.grammar.precedence_functions = Some(loc),
                name => self.report(
                    Diagnostic::error("option", loc, format!("unknown option `{name}`"))
                        .note("the options are `parallel` and `precedence_functions`")
                        .suggest(name, ["parallel", "precedence_functions"]),
                ),
            }
        }
    }

    fn parallel(&mut self, loc: Loc) {
        self.grammar.parallel = Some(loc);
        let file = self.file;
        if let Some(ty) = file.externs.first() {
            let error = Diagnostic::error("option", loc, "a parallel parser needs text to cut");
            self.report(error.label(Loc::of(ty), "but tokens come from outside"));
        }
        for (_, ty) in &file.contexts {
            if matches!(ty, syn::Type::Reference(reference) if reference.mutability.is_some()) {
                let error = Diagnostic::error("option", loc, "threads must share the context");
                self.report(error.label(Loc::of(ty), "but this one is `&mut`"));
            }
        }
    }

    fn declare_rules(&mut self) -> Vec<(RuleId, &'a syntax::Rule)> {
        let (mut rules, mut functions) = (Vec::new(), HashMap::new());
        for rule in &self.file.rules {
            let ty = rule.ty.as_ref().map_or(Types::UNIT, |ty| self.grammar.types.written(ty));
            let (name, loc) = (name_of(&rule.name), rule.name.span().into());
            let function = name.to_snake_case();
            let lowered = Rule { name, loc, ty, list: None, empty: None, productions: Vec::new() };
            let id = self.grammar.rules.push(lowered);
            rules.push((id, rule));
            if !self.declare(&rule.name, Symbol::Rule(id)) {
                self.complete = false;
            } else if rule.is_public() {
                self.grammar.entries.push(Entry { rule: id, productions: Vec::new() });
                if let Some(first) = functions.insert(function.clone(), loc) {
                    self.duplicate(&format!("the function `parse_{function}`"), first, loc);
                }
            }
        }
        if self.file.unread.is_none() && !self.file.rules.iter().any(syntax::Rule::is_public) {
            let first = self.grammar.rules.first();
            let (loc, name) = first.map_or((Loc::START, "Expr"), |rule| (rule.loc, &rule.name));
            let error = Diagnostic::error("no-pub-rule", loc, "the grammar has no `pub` rule")
                .help(format!("mark where parsing starts: `pub {name} = {{ … }}`"));
            self.report(error);
        }
        rules
    }
}
