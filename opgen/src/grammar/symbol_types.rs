//! The type of a symbol's value.

use super::scope::Scope;
use super::structure::valued;
use super::{Symbol, Types};
use crate::diagnostic::Loc;
use crate::ids::TypeId;
use crate::syntax::{self, Sequence, SymbolKind};
use quote::quote;

/// The type of a symbol's value, or two choices in it whose types differ.
pub(super) fn type_of(scope: &mut Scope, symbol: &syntax::Symbol) -> Result<TypeId, [Loc; 2]> {
    let mut tokens_of =
        |inner| type_of(scope, inner).map(|ty| scope.grammar.types.tokens[ty].clone());
    let tokens = match &symbol.kind {
        SymbolKind::Literal(_) => return Ok(Types::TEXT),
        SymbolKind::Recovery | SymbolKind::End | SymbolKind::Applied(..) => return Ok(Types::UNIT),
        SymbolKind::Floor(inner, _) | SymbolKind::Argument(inner) => return type_of(scope, inner),
        SymbolKind::Name(name) => {
            return Ok(match scope.symbol(name) {
                Some(Symbol::Rule(rule)) => scope.grammar.rules[rule].ty,
                Some(Symbol::Terminal(terminal)) => scope.grammar.terminals[terminal].ty,
                None => Types::UNIT,
            });
        }
        SymbolKind::Group(choices) => {
            let first = type_of_choice(scope, &choices[0])?;
            for choice in &choices[1..] {
                if type_of_choice(scope, choice)? != first {
                    return Err([choices[0].loc, choice.loc]);
                }
            }
            return Ok(first);
        }
        SymbolKind::Optional { inner, .. } => {
            let inner = tokens_of(inner)?;
            quote!(__rt::Option<#inner>)
        }
        SymbolKind::List(list) => {
            let item = tokens_of(&list.item)?;
            quote!(__rt::Vec<#item>)
        }
        SymbolKind::Spanned(inner) => {
            let inner = tokens_of(inner)?;
            quote!((#inner, __rt::Range<usize>))
        }
    };
    Ok(scope.grammar.types.intern(tokens))
}

fn type_of_choice(scope: &mut Scope, choice: &Sequence) -> Result<TypeId, [Loc; 2]> {
    let types = valued(choice).into_iter().map(|index| type_of(scope, &choice.symbols[index]));
    Ok(match types.collect::<Result<Vec<_>, _>>()?[..] {
        [] => Types::TEXT,
        [only] => only,
        ref several => {
            let types = several.iter().map(|&ty| &scope.grammar.types.tokens[ty]);
            scope.grammar.types.intern(quote!((#(#types),*)))
        }
    })
}
