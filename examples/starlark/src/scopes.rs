//! Which variable each name of a module means.
//!
//! The module, each function and each comprehension is a scope. A name that is bound anywhere in a
//! scope is local to all of it. Default values, and what the first `for` of a comprehension goes
//! over, belong to the scope around.

use crate::ast::{self, AstNode, Expression, SyntaxNode, SyntaxToken};
use std::collections::{HashMap, HashSet};
use std::iter::successors;

/// An index into [`Scopes::all`].
pub(crate) type ScopeId = usize;
pub(crate) const MODULE: ScopeId = 0;

#[derive(Default)]
pub(crate) struct Scope {
    parent: Option<ScopeId>,
    bound: HashSet<String>,
    /// Those of `bound` that text elsewhere spells too: parameters, and names from `load`.
    pub given: HashSet<String>,
    /// The scope of each function that is defined here.
    pub functions: HashMap<String, Vec<ScopeId>>,
}

pub(crate) struct Scopes {
    pub all: Vec<Scope>,
    /// Each variable and each name after `def`, with the scope that it stands in.
    pub names: Vec<(SyntaxToken, ScopeId)>,
}

impl Scopes {
    pub fn of(file: &ast::File) -> Self {
        let mut scopes = Self { all: vec![Scope::default()], names: Vec::new() };
        // A chain of operators makes a tree of any depth, so this does not recurse.
        let mut pending = vec![(file.syntax().clone(), MODULE)];
        while let Some((node, scope)) = pending.pop() {
            pending.extend(scopes.visit(&node, scope));
        }
        scopes.names.sort_by_key(|(name, _)| name.text_range().start());
        scopes
    }

    /// `scope` and those around it, from the inside.
    pub fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        successors(Some(scope), |&inner| self.all[inner].parent)
    }

    /// The scope that binds `name` as `scope` sees it. There is none for a built-in.
    pub fn resolve(&self, name: &str, scope: ScopeId) -> Option<ScopeId> {
        self.outwards(scope).find(|&outer| self.all[outer].bound.contains(name))
    }

    /// Notes what `node` binds or uses, and gives the nodes in it with their scopes.
    fn visit(&mut self, node: &SyntaxNode, scope: ScopeId) -> Vec<(SyntaxNode, ScopeId)> {
        if let Some(def) = ast::Def::cast(node.clone()) {
            let (name, inner) = (def.name(), self.open(scope));
            self.all[scope].bound.insert(name.to_string());
            self.all[scope].functions.entry(name.to_string()).or_default().push(inner);
            self.names.push((name, scope));
            return self.function(def.parameters(), def.body().syntax(), scope, inner);
        } else if let Some(lambda) = ast::Lambda::cast(node.clone()) {
            let inner = self.open(scope);
            return self.function(lambda.parameters(), lambda.body().syntax(), scope, inner);
        } else if let Some(comprehension) = ast::Comprehension::cast(node.clone()) {
            let (first, inner) = (comprehension.first(), self.open(scope));
            let others = node.children().filter(|child| child != first.syntax());
            let within = others.chain([first.variables().syntax().clone()]);
            let source = (first.source().syntax().clone(), scope);
            return within.map(|child| (child, inner)).chain([source]).collect();
        } else if let Some(variable) = ast::Variable::cast(node.clone()) {
            self.names.push((variable.name(), scope));
        } else if let Some(assignment) = ast::Assignment::cast(node.clone()) {
            self.assign(assignment.targets().items(), scope);
        } else if let Some(variables) = ast::LoopVariables::cast(node.clone()) {
            let targets = variables.targets().map(|target| target.syntax().clone());
            self.assign(targets.filter_map(Expression::cast), scope);
        } else if let Some(name) = ast::LoadedName::cast(node.clone()) {
            self.give(loaded(&name), scope);
        }
        node.children().map(|child| (child, scope)).collect()
    }

    fn function(
        &mut self,
        parameters: impl Iterator<Item = ast::Parameter>,
        body: &SyntaxNode,
        outer: ScopeId,
        inner: ScopeId,
    ) -> Vec<(SyntaxNode, ScopeId)> {
        let mut nodes = vec![(body.clone(), inner)];
        for parameter in parameters {
            if let Some(name) = parameter.name() {
                self.give(name.to_string(), inner);
            }
            nodes.push((parameter.syntax().clone(), outer));
        }
        nodes
    }

    fn open(&mut self, parent: ScopeId) -> ScopeId {
        self.all.push(Scope { parent: Some(parent), ..Scope::default() });
        self.all.len() - 1
    }

    fn assign(&mut self, targets: impl Iterator<Item = Expression>, scope: ScopeId) {
        let names = assigned(targets).into_iter().map(|variable| variable.name().to_string());
        self.all[scope].bound.extend(names);
    }

    fn give(&mut self, name: String, scope: ScopeId) {
        self.all[scope].bound.insert(name.clone());
        self.all[scope].given.insert(name);
    }
}

/// The variables that an assignment to `targets` binds: in `a, [b, c.d]`, these are `a` and `b`.
pub(crate) fn assigned(targets: impl Iterator<Item = Expression>) -> Vec<ast::Variable> {
    let (mut pending, mut variables) = (Vec::from_iter(targets), Vec::new());
    while let Some(target) = pending.pop() {
        match target {
            Expression::Variable(variable) => variables.push(variable),
            Expression::Parenthesized(tuple) => pending.extend(tuple.items()),
            Expression::List(list) => pending.extend(list.items()),
            _ => {}
        }
    }
    variables.reverse();
    variables
}

/// The name that an argument of `load` binds. Escapes in it are not decoded.
pub(crate) fn loaded(name: &ast::LoadedName) -> String {
    let quoted = name.original();
    let unquoted = quoted.text().trim_start_matches('r').trim_matches(['"', '\'']);
    name.alias().map_or_else(|| unquoted.to_owned(), |alias| alias.to_string())
}
