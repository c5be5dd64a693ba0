//! The value of an alternative: its action, or the symbol that it passes on.

use super::actions::{Action, variables};
use super::expand::Form;
use super::lower::Lowering;
use super::{Build, Symbol, Types};
use crate::diagnostic::{Diagnostic, Loc};
use crate::ids::{ActionId, RuleId, TypeId};
use crate::syntax::{self, Sequence, SymbolKind};
use quote::{ToTokens, quote, quote_spanned};

/// How the values of an alternative's symbols make its own, in each of its forms.
pub(super) enum Recipe {
    Unit,
    Text,
    Pass(usize),
    Call(ActionId, Vec<usize>),
}

impl Recipe {
    pub fn apply(&self, form: &Form) -> Build {
        match self {
            Self::Unit => Build::Unit,
            Self::Text => Build::Text(0..form.parts.len()),
            Self::Pass(index) => form.values[*index].clone(),
            Self::Call(action, bound) => {
                Build::Call(*action, bound.iter().map(|&i| form.values[i].clone()).collect())
            }
        }
    }
}

/// The positions of the symbols that are not plain literals.
pub(super) fn non_literals(sequence: &Sequence) -> Vec<usize> {
    let kept = |&index: &usize| !matches!(sequence.symbols[index].kind, SymbolKind::Literal(_));
    (0..sequence.symbols.len()).filter(kept).collect()
}

fn has_name(symbol: &syntax::Symbol) -> bool {
    let mut found = false;
    symbol.walk(&mut |inner| found |= matches!(inner.kind, SymbolKind::Name(_)));
    found
}

impl Lowering<'_> {
    pub(super) fn recipe(
        &mut self,
        rule: RuleId,
        sequence: &Sequence,
        action: Option<&syn::Expr>,
    ) -> Recipe {
        let result = self.grammar.rules[rule].ty;
        let (bound, parameters, body) = match action {
            Some(action) => {
                let (bound, parameters) = self.bindings(sequence);
                (bound, parameters, action.to_token_stream())
            }
            None if result == Types::UNIT => return Recipe::Unit,
            None => {
                let mut passed = non_literals(sequence);
                if passed.len() > 1 {
                    passed.retain(|&index| has_name(&sequence.symbols[index]));
                } else if passed.is_empty() && result == Types::TEXT {
                    return Recipe::Text;
                }
                let [index] = passed[..] else {
                    self.no_value(rule, sequence, passed.len());
                    return Recipe::Unit;
                };
                let symbol = &sequence.symbols[index];
                let ty = self.checked_type(symbol);
                if ty == result {
                    return Recipe::Pass(index);
                }
                // The types are spelled differently. Whether they are the same is for rustc to
                // say, at the user's symbol.
                let value = quote_spanned!(symbol.loc.spans().0=> __value);
                (vec![index], vec![(value.clone(), ty)], value)
            }
        };
        let name = &self.grammar.rules[rule].name;
        let action =
            Action::new((name, format!("{name} = {sequence:#}")), parameters, body, result);
        Recipe::Call(self.grammar.actions.push(action), bound)
    }

    fn no_value(&mut self, rule: RuleId, sequence: &Sequence, candidates: usize) {
        let name = &self.grammar.rules[rule].name;
        let reason = if candidates == 0 { "no symbol" } else { "more than one symbol" };
        let message = format!("`{name}` has a type, so this alternative needs an action");
        let error = Diagnostic::error("value", sequence.loc, message)
            .here(format!("it has {reason} whose value it could pass on"));
        self.report(error.help("add `=> value`"));
    }

    fn bindings(
        &mut self,
        sequence: &Sequence,
    ) -> (Vec<usize>, Vec<(proc_macro2::TokenStream, TypeId)>) {
        let (mut bound, mut parameters, mut names) =
            (Vec::new(), Vec::new(), Vec::<syn::Ident>::new());
        for (index, symbol) in sequence.symbols.iter().enumerate() {
            let Some(pattern) = symbol.binding.as_ref().map(ToTokens::to_token_stream) else {
                continue;
            };
            for name in variables(&pattern) {
                if let Some(first) = names.iter().find(|other| **other == name) {
                    self.duplicate(
                        &format!("the binding `{name}`"),
                        first.span().into(),
                        name.span().into(),
                    );
                }
                names.push(name);
            }
            bound.push(index);
            parameters.push((pattern, self.checked_type(symbol)));
        }
        (bound, parameters)
    }

    fn checked_type(&mut self, symbol: &syntax::Symbol) -> TypeId {
        self.type_of(symbol).unwrap_or_else(|[first, second]| {
            let error =
                Diagnostic::error("value", second, "the choices of this group differ in type")
                    .label(first, "from this one")
                    .help("make the choice a rule, with an action for each alternative");
            self.report(error);
            Types::UNIT
        })
    }

    /// The type of a symbol's value, or two choices in it whose types differ.
    pub(super) fn type_of(&mut self, symbol: &syntax::Symbol) -> Result<TypeId, [Loc; 2]> {
        let (wrapper, inner) = match &symbol.kind {
            SymbolKind::Literal(_) => return Ok(Types::TEXT),
            SymbolKind::Recovery => return Ok(Types::UNIT),
            SymbolKind::Name(name) => {
                return Ok(match self.names.get(name) {
                    Some(&(Symbol::Rule(rule), _)) => self.grammar.rules[rule].ty,
                    Some(&(Symbol::Terminal(terminal), _)) => self.grammar.terminals[terminal].ty,
                    None => Types::UNIT,
                });
            }
            SymbolKind::Group(choices) => {
                let first = self.type_of_choice(&choices[0])?;
                for choice in &choices[1..] {
                    if self.type_of_choice(choice)? != first {
                        return Err([choices[0].loc, choice.loc]);
                    }
                }
                return Ok(first);
            }
            SymbolKind::Optional(inner) => (quote!(Option), &**inner),
            SymbolKind::List(list) => (quote!(Vec), &list.item),
        };
        let inner = self.type_of(inner)?;
        let inner = &self.grammar.types.tokens[inner];
        Ok(self.grammar.types.intern(quote!(__rt::#wrapper<#inner>)))
    }

    fn type_of_choice(&mut self, choice: &Sequence) -> Result<TypeId, [Loc; 2]> {
        let types =
            non_literals(choice).into_iter().map(|index| self.type_of(&choice.symbols[index]));
        Ok(match types.collect::<Result<Vec<_>, _>>()?[..] {
            [] => Types::TEXT,
            [only] => only,
            ref several => {
                let types = several.iter().map(|&ty| &self.grammar.types.tokens[ty]);
                self.grammar.types.intern(quote!((#(#types),*)))
            }
        })
    }
}
