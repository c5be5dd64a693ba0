//! Writes out a rule with parameters once for each list of arguments that it is used with.
//!
//! With `Comma<X> = { X ** "," }`, the use `Comma<Expr>` becomes the name of an *instance*: the
//! rule `Comma<Expr> = { Expr ** "," }`. A rule without parameters is its own only instance.

use super::scope::{Scope, duplicate};
use super::structure::Structure;
use crate::diagnostic::{Diagnostic, Loc};
use crate::limits;
use crate::syntax::{Rule, Symbol, SymbolKind, Word, name_of};
use crate::vecs::{IntoVec, vec_of};
use std::collections::{HashMap, HashSet};

/// A rule that has led to itself so often, with ever longer arguments, will not stop.
const MOST_GROWTH: usize = 8;
/// Bytes in the name of an instance.
const LONGEST_NAME: usize = 20_000;

pub(super) struct Instance {
    pub name: String,
    /// The index of its rule in the file.
    pub written: usize,
    /// That rule, with arguments for its parameters and with names for its uses of other rules.
    pub rule: Rule,
    /// One for each parameter.
    pub arguments: Vec<Symbol>,
    /// The first use with these arguments, and the instance that it is in.
    pub used: Option<(Loc, usize)>,
}

struct Instantiation<'s, 'a> {
    scope: &'s mut Scope<'a>,
    by_name: HashMap<String, usize>,
    instances: Vec<Instance>,
    /// The name of the instance for each use so far.
    known: HashMap<Structure, String>,
    names: HashSet<String>,
    /// The instances whose symbols are yet to be looked at.
    waiting: Vec<usize>,
    /// The places of the faults so far, so that each is reported for one instance only.
    reported: HashSet<(&'static str, usize)>,
    /// Set once there are too many instances, or too long ones.
    refused: bool,
}

/// The rules without parameters in their order, and then the others, each after its arguments.
pub(super) fn instantiate(scope: &mut Scope) -> Vec<Instance> {
    let rules = &scope.file.rules;
    let plain = rules.iter().enumerate().filter(|(_, rule)| rule.parameters.is_empty());
    let instances = vec_of(plain.map(|(written, rule)| Instance {
        name: name_of(&rule.name),
        written,
        rule: rule.clone(),
        arguments: Vec::new(),
        used: None,
    }));
    let mut pass = Instantiation {
        by_name: templates(scope),
        waiting: (0..instances.len()).rev().into_vec(),
        scope,
        instances,
        known: HashMap::new(),
        names: HashSet::new(),
        reported: HashSet::new(),
        refused: false,
    };
    while let Some(index) = pass.waiting.pop() {
        let mut rule = pass.instances[index].rule.clone();
        for symbol in rule.symbols_mut() {
            symbol.rewrite(&mut |symbol| pass.resolve(index, symbol));
        }
        pass.instances[index].rule = rule;
        if pass.refused {
            // The arms that are left still have parameters, and are made to stand for nothing.
            for index in std::mem::take(&mut pass.waiting) {
                pass.instances[index]
                    .rule
                    .symbols_mut()
                    .for_each(|symbol| *symbol = broken(symbol));
            }
        }
    }
    pass.instances
}

/// The index of the first rule of each name. Reports what is wrong with those that have parameters.
fn templates(scope: &mut Scope) -> HashMap<String, usize> {
    let rules = &scope.file.rules;
    let mut by_name = HashMap::new();
    for (index, rule) in rules.iter().enumerate() {
        let name = Word::of(&rule.name);
        let first = &rules[*by_name.entry(name.text.clone()).or_insert(index)];
        if !std::ptr::eq(first, rule) && first.parameters.len() + rule.parameters.len() > 0 {
            scope.duplicate(&format!("`{}`", name.text), first.name.span().into(), name.loc);
        }
        for (position, parameter) in rule.parameters.iter().enumerate() {
            if let Some(first) =
                rule.parameters[..position].iter().find(|p| p.text == parameter.text)
            {
                scope.report(duplicate(&format!("`{}`", first.text), first.loc, parameter.loc));
            }
        }
        if rule.is_public() && !rule.parameters.is_empty() {
            let error =
                Diagnostic::error("arguments", name.loc, "a `pub` rule cannot have parameters");
            scope.report(
                error.help(format!("add a rule such as `pub Start = {{ {}<…> }}`", name.text)),
            );
        }
    }
    by_name
}

impl Instantiation<'_, '_> {
    /// Replaces `symbol`, which is in the instance `own`, if it is a parameter or has arguments.
    fn resolve(&mut self, own: usize, symbol: &mut Symbol) {
        if self.refused {
            *symbol = broken(symbol);
            return;
        }
        let Some(name) = symbol.name() else { return };
        let instance = &self.instances[own];
        let parameter =
            instance.rule.parameters.iter().position(|parameter| parameter.text == name);
        let written = self.by_name.get(name).copied().filter(|_| parameter.is_none());
        let wanted = written.map_or(0, |index| self.scope.file.rules[index].parameters.len());
        let outcome = match (&symbol.kind, parameter, written) {
            (SymbolKind::Name(_), Some(position), _) => {
                Ok(SymbolKind::Argument(instance.arguments[position].clone().into()))
            }
            (SymbolKind::Name(_), ..) if wanted == 0 => return,
            (SymbolKind::Applied(_, arguments), None, None) if name == "Spanned" => {
                match &arguments[..] {
                    [only] => Ok(SymbolKind::Spanned(only.clone().into())),
                    _ => Err(wrong_count(symbol, 1)),
                }
            }
            (SymbolKind::Applied(_, arguments), _, Some(written))
                if wanted > 0 && arguments.len() == wanted =>
            {
                self.instance(own, written, symbol).map(SymbolKind::Name)
            }
            (_, _, Some(written)) => {
                let declared = self.scope.file.rules[written].name.span();
                Err(Box::new(wrong_count(symbol, wanted).label(declared, "declared here")))
            }
            (_, Some(_), _) => Err(wrong_count(symbol, 0)),
            _ => Err(self.no_such_rule(name, symbol)),
        };
        match outcome {
            Ok(kind) => symbol.kind = kind,
            Err(error) => {
                self.report(own, *error);
                *symbol = broken(symbol);
            }
        }
    }

    fn no_such_rule(&self, name: &str, symbol: &Symbol) -> Box<Diagnostic> {
        let templates = self.scope.file.rules.iter().filter(|rule| !rule.parameters.is_empty());
        let names = vec_of(templates.map(|rule| name_of(&rule.name)));
        let message = format!("there is no rule `{name}` with parameters");
        Diagnostic::error("unknown-name", symbol.loc, message)
            .help(format!("declare `{name}<X> = {{ … }}`; a binding is written `name:Symbol`"))
            .suggest(name, names.iter().map(String::as_str).chain(["Spanned"]))
            .into()
    }

    fn report(&mut self, own: usize, error: Diagnostic) {
        self.scope.complete = false;
        let instance = &self.instances[own];
        let follows = error.code == "unknown-name" && self.scope.file.unread.is_some();
        let is_new = self.reported.insert((error.code, error.loc().bytes().start));
        if !follows && (is_new || instance.used.is_none()) {
            let used = instance.used.filter(|_| !self.refused);
            self.scope.report(error.within(used.map(|(loc, _)| (instance.name.as_str(), loc))));
        }
    }

    /// The name of the instance for the use `symbol` of the rule `written`.
    fn instance(
        &mut self,
        own: usize,
        written: usize,
        symbol: &Symbol,
    ) -> Result<String, Box<Diagnostic>> {
        let plain = |argument: &Symbol| match &argument.kind {
            SymbolKind::Argument(inner) => (**inner).clone(),
            _ => argument.clone(),
        };
        let arguments = vec_of(symbol.children().into_iter().map(plain));
        let rule = &self.scope.file.rules[written];
        let applied = SymbolKind::Applied(Word::of(&rule.name), arguments.clone());
        let applied = Symbol::new(applied, symbol.loc);
        let structure = self.scope.structures.of(&applied);
        if let Some(name) = self.known.get(&structure) {
            return Ok(name.clone());
        }
        let mut name = applied.to_string();
        while self.names.contains(&name) {
            name.push('′');
        }
        self.admit(own, written, &name, symbol.loc)?;
        self.known.insert(structure, name.clone());
        self.names.insert(name.clone());
        self.waiting.push(self.instances.len());
        let used = Some((symbol.loc, own));
        self.instances.push(Instance {
            name: name.clone(),
            written,
            rule: rule.clone(),
            arguments,
            used,
        });
        Ok(name)
    }

    fn admit(
        &mut self,
        own: usize,
        written: usize,
        name: &str,
        loc: Loc,
    ) -> Result<(), Box<Diagnostic>> {
        let users = std::iter::successors(Some(&self.instances[own]), |instance| {
            instance.used.map(|(_, user)| &self.instances[user])
        });
        let shorter = users.filter(|user| user.written == written && user.name.len() < name.len());
        let mut shorter = vec_of(shorter);
        shorter.dedup_by_key(|user| user.name.len());
        let error = match shorter[..] {
            [.., second, first] if shorter.len() >= MOST_GROWTH || name.len() > LONGEST_NAME => {
                let rule = name_of(&first.rule.name);
                let message = format!("`{rule}` uses itself with ever longer arguments");
                Diagnostic::error("endless-rule", loc, message)
                    .here(format!(
                        "`{}` needs `{}`, and so on without end",
                        first.name, second.name
                    ))
                    .label(first.used.map_or(loc, |(loc, _)| loc), "it begins here")
                    .help("pass the parameter on as it is, or give the longer argument a rule")
            }
            _ if name.len() > LONGEST_NAME => {
                Diagnostic::limit(loc, "bytes in the arguments of a rule", LONGEST_NAME)
            }
            _ if self.instances.len() > limits::RULES => {
                Diagnostic::limit(loc, "rules and lists", limits::RULES)
            }
            _ => return Ok(()),
        };
        self.refused = true;
        Err(error.into())
    }
}

/// What stands in place of a symbol at fault. No later pass makes anything of it, or speaks of it.
fn broken(symbol: &Symbol) -> Symbol {
    let name = Word { text: "…".into(), loc: symbol.loc };
    Symbol::new(SymbolKind::Applied(name, Vec::new()), symbol.loc)
}

fn wrong_count(symbol: &Symbol, wanted: usize) -> Box<Diagnostic> {
    let name = symbol.name().unwrap_or_default();
    let counted = |count: usize| match count {
        0 => "no arguments".into(),
        1 => "one argument".into(),
        _ => format!("{count} arguments"),
    };
    let message = format!("`{name}` takes {}", counted(wanted));
    let error = Diagnostic::error("arguments", symbol.loc, message)
        .here(format!("here it has {}", counted(symbol.children().len())));
    Box::new(if wanted == 0 { error.help("a binding is written `name:Symbol`") } else { error })
}
