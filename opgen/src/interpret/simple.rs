//! Wirth and Weber's parser: shift on `⋖` and `≐`; on `⋗`, the handle reaches back to the last `⋖`.

use super::tokens::Tokens;
use super::tree::Tree;
use super::{Fault, Trace, trace};
use crate::analysis::relations::Relation;
use crate::analysis::simple::Simple;
use crate::grammar::Symbol;
use opgen_runtime::__format3::{Overruns, first_offset};

/// The grammar must be free of conflicts.
pub(crate) fn parse(
    simple: &Simple,
    tokens: &Tokens,
    max_depth: usize,
    text: &str,
    mut trace: Option<&mut Trace>,
) -> Result<Tree, Fault> {
    let grammar = simple.grammar;
    let [end_marker, gap] = [grammar.end(), grammar.gap()].map(Symbol::Terminal);
    let relation = |a: Symbol, b: Symbol| {
        (b != gap)
            .then(|| simple.matrix.get(simple.position(a), simple.position(b)).iter().next())?
    };
    let handle = |stack: &[Symbol]| {
        let inner = (1..stack.len())
            .rev()
            .find(|&at| relation(stack[at - 1], stack[at]) != Some(Relation::Equal))?;
        let shape = simple.by_parts.get(&stack[inner..])?[0];
        let rule = Symbol::Rule(grammar.shapes[shape].rule);
        let fits = relation(stack[inner - 1], rule).is_some()
            || inner == 1 && rule == Symbol::Rule(simple.start);
        fits.then_some((inner, shape, rule))
    };

    let mut stack = vec![end_marker];
    let mut parts = vec![None];
    let mut tree = Tree::default();
    let mut end = first_offset(text);
    let mut overruns = Overruns::new();
    let mut token = tokens.next(text, end, &mut overruns, &mut |_| true)?;
    loop {
        let top = stack[stack.len() - 1];
        let next = Symbol::Terminal(token.terminal);
        let mut log = |relation: Option<Relation>, action: &dyn Fn() -> String| {
            if let Some(trace) = &mut trace {
                let names = stack.iter().rev().map(|&symbol| grammar.name(symbol));
                let sign = relation.map(Relation::sign);
                trace.row(names, sign.into_iter().collect(), &text[token.span.start..], action());
            }
        };
        if stack[1..] == [Symbol::Rule(simple.start)] && next == end_marker {
            log(None, &|| "accept".into());
            return Ok(tree);
        }
        let found = relation(top, next);
        if matches!(found, Some(Relation::Yields | Relation::Equal)) {
            if stack.len() > max_depth {
                return Err(Fault::too_deep(max_depth, &token));
            }
            log(found, &|| format!("shift {}", grammar.name(next)));
            stack.push(next);
            parts.push(Some(tree.token(&token)));
            end = token.span.end;
            token = tokens.next(text, end, &mut overruns, &mut |_| true)?;
        } else if let Some((start, shape, rule)) = found.and_then(|_| handle(&stack)) {
            log(found, &|| trace::reduction(grammar, grammar.shapes[shape].rule, &stack[start..]));
            let part = tree.shape(grammar, shape, parts.split_off(start), end);
            stack.truncate(start);
            stack.push(rule);
            parts.push(Some(part));
        } else {
            log(found, &|| "error".into());
            let shifts = |terminal| matches!(relation(top, Symbol::Terminal(terminal)), Some(r) if found.is_none() || r != Relation::Takes);
            return Err(Fault::syntax(grammar, text, &token, shifts));
        }
    }
}
