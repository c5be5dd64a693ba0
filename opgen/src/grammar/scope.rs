//! What the passes over the syntax share: the grammar so far, its names, and the diagnostics.

use super::structure::Structures;
use super::{Grammar, Symbol};
use crate::diagnostic::{Diagnostic, Loc};
use crate::ids::{RuleId, TerminalId};
use crate::limits;
use crate::syntax::{File, Literal, name_of};
use crate::vecs::sorted_set;
use std::collections::HashMap;

pub(super) struct Scope<'a> {
    pub file: &'a File,
    pub grammar: Grammar,
    pub diagnostics: &'a mut Vec<Diagnostic>,
    pub names: HashMap<String, (Symbol, Loc)>,
    pub literals: HashMap<Literal, TerminalId>,
    pub structures: Structures,
    /// Cleared once an alternative is left out, after which the rules say too little to be judged.
    pub complete: bool,
}

impl<'a> Scope<'a> {
    pub fn new(file: &'a File, diagnostics: &'a mut Vec<Diagnostic>) -> Self {
        Self {
            file,
            grammar: Grammar::default(),
            diagnostics,
            names: HashMap::new(),
            literals: HashMap::new(),
            structures: Structures::new(file),
            complete: file.unread.is_none(),
        }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    /// Reports a fault in `rule`. One in a rule with parameters is reported for its first use only.
    pub fn report_in(&mut self, rule: RuleId, diagnostic: Diagnostic) {
        let instance = self.grammar.instance(rule);
        let is_same = |other: &Diagnostic| {
            other.code == diagnostic.code && other.loc().bytes() == diagnostic.loc().bytes()
        };
        if instance.is_none() || !self.diagnostics.iter().any(is_same) {
            self.diagnostics.push(diagnostic.within(instance));
        }
    }

    pub fn duplicate(&mut self, what: &str, first: Loc, second: Loc) {
        self.report(duplicate(what, first, second));
    }

    /// Tells whether the name was free.
    pub fn declare(&mut self, name: String, loc: Loc, symbol: Symbol) -> bool {
        let taken = self.names.get(&name).map(|&(_, first)| first);
        match taken {
            Some(first) => self.duplicate(&format!("`{name}`"), first, loc),
            None => _ = self.names.insert(name, (symbol, loc)),
        }
        taken.is_none()
    }

    pub fn symbol(&self, name: &str) -> Option<Symbol> {
        self.names.get(name).map(|&(symbol, _)| symbol)
    }

    /// The error for a name that is not declared, unless that follows from another.
    pub fn unknown(&self, name: &str, loc: Loc) -> Option<Diagnostic> {
        if self.file.may_declare(name) {
            return None;
        }
        let mut skips = self.file.lexemes.iter().filter_map(|lexeme| lexeme.skip_name.as_ref());
        if let Some(skip) = skips.find(|skip| name_of(skip) == name) {
            let message = format!("`{name}` is a skip, which the parser never sees");
            let help = format!(
                "to use it where it can stand, make it a token with `soft {name} as skip;`"
            );
            let error = Diagnostic::error("unknown-name", loc, message);
            return Some(error.label(skip.span(), "declared here").help(help));
        }
        let error = Diagnostic::error("unknown-name", loc, format!("unknown name `{name}`"))
            .help(format!("declare a rule or a token `{name}`, or write `\"{name}\"`"));
        Some(if self.file.patterns.iter().any(|pattern| pattern.name.text == name) {
            error.help(format!(
                "a `pattern` is only a part of others: declare `token T = r\"(?&{name})\";`"
            ))
        } else if self.diagnostics.len() < limits::SHOWN_DIAGNOSTICS {
            error.suggest(name, sorted_set(self.names.keys().map(String::as_str)))
        } else {
            error
        })
    }

    pub fn within_limits(&mut self) -> bool {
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
}

pub(super) fn duplicate(what: &str, first: Loc, second: Loc) -> Diagnostic {
    Diagnostic::error("duplicate", second, format!("{what} is declared twice"))
        .label(first, "first declared here")
}
