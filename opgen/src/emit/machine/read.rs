//! The code in the loop that reads a token, and that consumes it.

use super::takes::{run_take, take_tokens};
use super::{Half, declining, lines, skips};
use crate::emit::layout::Layout;
use crate::emit::values::actions::{self, Exit};
use crate::grammar::Soft;
use crate::ids::{ActionId, Id, TerminalId};
use crate::table::Action;
use crate::vecs::{MapBoth, vec_of};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// [`run_take`] within the loop, where an action that may decline has run already.
fn attempt_take(layout: &Layout, action: ActionId) -> TokenStream {
    declining::taken(layout, action).unwrap_or_else(|| run_take(layout, action))
}

/// The end of `token` by what [`attempt_take`] gave, which is in `taken`.
fn taken_end(layout: &Layout, action: ActionId) -> TokenStream {
    match layout.grammar.actions[action].fallible {
        true => {
            quote!(__rt::measured(input, token.start, taken.as_ref().ok().map(|taken| taken.1)))
        }
        false => quote!(__rt::measured(input, token.start, __rt::Some(taken.1))),
    }
}

/// The end of `token`, if it is a `take` token whose action needs no context and gives one.
pub(in crate::emit) fn measure(layout: &Layout) -> TokenStream {
    let arms = early_takes(layout).map(|(id, action)| {
        let terminal = layout.terminal(id);
        let attempt = attempt_take(layout, action);
        let end = taken_end(layout, action);
        quote!(#terminal => { let taken = #attempt; #end })
    });
    let declining = declining::measure(layout);
    quote!(match token.terminal { #(#arms)* #declining _ => __rt::None })
}

/// Only the loop has the contexts, so recovery asks it where a `take` token ends.
pub(super) fn answer_recovery(layout: &Layout) -> Option<TokenStream> {
    let arms = vec_of(take_tokens(layout).map(|(id, action)| {
        let terminal = layout.terminal(id);
        if let Some(length) = declining::answer_recovery(layout, action) {
            return quote!(#terminal => { #length });
        }
        let taken = actions::value(layout, action, run_take(layout, action), Exit::Measuring);
        quote!(#terminal => { let (_, length) = #taken; __rt::Some(length) })
    }));
    (layout.recovers && !arms.is_empty()).then(|| {
        quote! {
            if registers.measuring {
                let token = registers.ahead;
                let length = match token.terminal { #(#arms)* _ => __rt::None };
                let __rt::Some(end) = __rt::measured(input, token.start, length) else {
                    return __rt::Stop::Syntax;
                };
                registers.ahead.end = end;
                return __rt::Stop::Done;
            }
        }
    })
}

/// The variable for what the action of a `take` token gave, if it has run ahead of its turn.
fn early(terminal: TerminalId) -> Ident {
    format_ident!("early{}", terminal.index())
}

fn early_takes<'a>(layout: &'a Layout) -> impl Iterator<Item = (TerminalId, ActionId)> + 'a {
    take_tokens(layout).filter(|&(id, action)| {
        layout.grammar.stands_alone(&layout.grammar.actions[action]) && !layout.grammar.declines(id)
    })
}

/// Whether the loop reads outside tokens from their iterator, with nothing in between.
fn pulls_directly(layout: &Layout) -> bool {
    layout.grammar.outside.is_some() && !layout.recovers && !layout.has_soft_terminals()
}

/// The variables that reading needs, beside those of the loop.
pub(super) fn variables(layout: &Layout) -> TokenStream {
    let names = early_takes(layout).map(|(terminal, _)| early(terminal));
    let lexer = layout.grammar.outside.is_none().then(|| {
        quote! {
            // Lending a part of the registers to a rare call would keep all of them in memory.
            let mut overruns = __rt::replace(&mut registers.overruns, __rt::Overruns::new());

            guide.go_to(input.as_bytes(), if registers.held { token.end } else { end });
        }
    });
    let direct = pulls_directly(layout).then(|| quote!(let mut input = input.direct();));
    quote!(#lexer #direct #(let mut #names = __rt::None;)*)
}

/// Returns to the registers what [`variables`] took from them.
pub(super) fn put_back(layout: &Layout) -> Option<TokenStream> {
    layout.grammar.outside.is_none().then(|| quote!(__rt::put(&mut registers.overruns, overruns);))
}

/// Consumes the token. Its value, if it has one, is then in `payload`. `terminal` is `None` for any
/// that has no action.
pub(super) fn consume(layout: &Layout, terminal: Option<TerminalId>) -> TokenStream {
    consume_into(layout, terminal, &format_ident!("payload"))
}

/// The same, with the value in the variable `name`.
pub(super) fn consume_into(
    layout: &Layout,
    terminal: Option<TerminalId>,
    name: &Ident,
) -> TokenStream {
    let grammar = layout.grammar;
    let span = quote!(token.span());
    let call =
        |action, argument| actions::call(layout, action, vec![argument], &span, Exit::InStep);
    let value = match (terminal, terminal.and_then(|id| grammar.terminals[id].action)) {
        (Some(id), Some(action)) if grammar.takes(id) => consume_take(layout, id, action, name),
        (_, Some(action)) if grammar.outside.is_some() => {
            let error = layout.error_type();
            let token_type = pulls_directly(layout).then(|| quote!(_,));
            let value = call(action, quote!(input.take_token::<#token_type #error>()));
            quote!(let #name = #value;)
        }
        (_, Some(action)) => {
            let value = call(action, quote!(__rt::text(input, token.start, token.end)));
            quote!(let #name = #value;)
        }
        (Some(id), None) if [grammar.recovery(), grammar.end_mark()].contains(&Some(id)) => {
            quote!()
        }
        (_, None) => grammar.outside.map(|_| quote!(input.take();)).unwrap_or_default(),
    };
    let take = lines::take(layout).filter(|_| terminal.is_none() || terminal != grammar.recovery());
    skips::around(layout, quote!(end = token.end; #take #value))
}

/// Like [`consume`], for a token whose value is not used. Recovery may have supplied it.
pub(super) fn consume_terminator(layout: &Layout, terminal: TerminalId) -> TokenStream {
    let [supplied, real] = [None, Some(terminal)].map_both(|terminal| consume(layout, terminal));
    quote!(if registers.supplied { #supplied } else { #real })
}

fn consume_take(
    layout: &Layout,
    terminal: TerminalId,
    action: ActionId,
    name: &Ident,
) -> TokenStream {
    let mut attempt = attempt_take(layout, action);
    if early_takes(layout).any(|(early, _)| early == terminal) {
        let early = early(terminal);
        attempt =
            quote!(match #early.take() { __rt::Some(taken) => taken, __rt::None => #attempt });
    }
    let value = actions::value(layout, action, attempt, Exit::InTake);
    let invalid = layout.terminal(layout.grammar.gap());
    quote! {
        let (#name, length) = #value;
        let __rt::Some(token_end) = __rt::measured(input, token.start, __rt::Some(length)) else {
            token.terminal = #invalid;
            kind = __NO_OPERAND;
            break 'run __rt::Stop::Syntax;
        };
        token.end = token_end;
        end = token_end;
        guide.go_to(input.as_bytes(), end);
    }
}

/// Makes `token` the one that is held, or else reads the next.
pub(super) fn read(layout: &Layout, half: Half) -> TokenStream {
    let mut code = TokenStream::new();
    if layout.grammar.parallel.is_some() {
        code.extend(quote!(if PIECE && end >= pause_at {
            break 'run __rt::Stop::Paused;
        }));
    }
    if layout.recovers {
        code.extend(quote! {
            if registers.supplied { break 'run __rt::Stop::Paused; }
            registers.last = token;
        });
    }
    code.extend(soften(layout, half));
    code.extend(mark_end(layout));
    // With no operand pending, a token causes no reduction before it is refused. But a `take` token
    // can be refused after any.
    if half == Half::AfterOperand || take_tokens(layout).next().is_some() {
        code.extend(quote!(registers.shifted = __rt::Place { depth, state, kind };));
    }
    code.extend(check_for_prefix(layout));
    quote! {
        if registers.held {
            registers.held = false;
            token = registers.ahead;
        } else {
            #code
        }
    }
}

/// Stops a worker, which cannot make the step that follows.
pub(super) fn leave_to_leader(layout: &Layout) -> Option<TokenStream> {
    layout.grammar.parallel.map(|_| {
        quote!(if PIECE && is_worker {
            break 'run __rt::Stop::Blocked;
        })
    })
}

/// Turns the end of the input into the end mark, where it counts as that.
fn mark_end(layout: &Layout) -> Option<TokenStream> {
    let grammar = layout.grammar;
    let end = grammar.end_mark().map(|_| layout.terminal(grammar.end()))?;
    let leave_to_leader = leave_to_leader(layout);
    // A scout has passed the end, which has no width.
    let go_back = quote!(guide.go_back_to(input.as_bytes(), token.end););
    let go_back = grammar.outside.is_none().then_some(go_back);
    Some(quote! {
        if token.terminal == #end {
            #leave_to_leader
            #go_back
            let place = __rt::Place { depth, state, kind };
            token.terminal = __rt::end_or_mark(__LANGUAGE, &mut registers.verdicts, frames, place);
        }
    })
}

/// Whether `terminal` can stand here.
fn stands(terminal: TokenStream) -> TokenStream {
    quote!(__stands(&mut registers.verdicts, frames, __rt::Place { depth, state, kind }, #terminal))
}

/// Lexes the token at or after `from`.
fn lex(layout: &Layout, half: Half, from: TokenStream) -> TokenStream {
    let error = layout.error_type();
    if pulls_directly(layout) {
        return quote!(token = input.peek::<_, #error>(#from););
    }
    if layout.grammar.outside.is_some() {
        return quote!(token = __rt::Input::<#error>::peek(input, 0, #from););
    }
    let after_operand = half == Half::AfterOperand;
    let call = |more| quote!(token = __lex::<#after_operand>(input, #from, &mut guide, &mut overruns, #more););
    let mut stands = stands(quote!(terminal));
    let immediate = layout.grammar.terminals.entries().filter(|(_, own)| own.is_immediate);
    let immediate = vec_of(immediate.map(|(id, _)| layout.terminal(id)));
    if !immediate.is_empty() {
        stands = quote!((#from == end || !::core::matches!(terminal, #(#immediate)|*)) && #stands);
    }
    let lex = match (layout.lexes_in_context(), layout.grammar.parallel) {
        (false, _) => call(quote!()),
        (true, None) => call(quote!(|terminal| #stands)),
        (true, Some(_)) => {
            let call = call(quote! {
                |terminal| if PIECE && is_worker { unsure.replace(terminal); false } else { #stands }
            });
            quote! {
                let mut unsure = __rt::None;
                #call
                if let __rt::Some(terminal) = unsure {
                    token.terminal = terminal;
                    break 'run __rt::Stop::Blocked;
                }
            }
        }
    };
    lines::read(layout, &from, lex, &stands)
}

/// Lexes a token, and turns a soft one that cannot stand into what it is elsewhere.
fn soften(layout: &Layout, half: Half) -> TokenStream {
    let terminals = layout.grammar.terminals.entries();
    let arms = vec_of(terminals.filter_map(|(id, terminal)| soft_arm(layout, id, terminal.soft?)));
    let decide = declining::decide(layout);
    if arms.is_empty() && decide.is_none() {
        return lex(layout, half, quote!(end));
    }
    let lex = lex(layout, half, quote!(from));
    quote! {
        let mut from = end;
        loop {
            #lex
            #decide
            match token.terminal { #(#arms)* _ => {} }
            break;
        }
    }
}

fn soft_arm(layout: &Layout, id: TerminalId, soft: Soft) -> Option<TokenStream> {
    let grammar = layout.grammar;
    let error = layout.error_type();
    let otherwise = match (soft, grammar.outside) {
        (Soft::Unread, _) => return None,
        _ if grammar.is_layout(id) => return None,
        (Soft::Skipped, None) if grammar.takes(id) => {
            let note = layout.recovers.then(|| quote!(registers.verdicts.note_passed(token);));
            let cover = skips::cover(layout);
            measure_soft(layout, id, id, quote!(#note #cover from = token.end; continue;))
        }
        (Soft::Skipped, None) => quote!(from = token.end; continue;),
        (Soft::As(fallback), None) if grammar.takes(id) && !grammar.takes(fallback) => {
            let measure = measure_soft(layout, id, fallback, note_softened(layout));
            let fallback = layout.terminal(fallback);
            let stands = stands(quote!(#fallback));
            // A prefix that ends before the token leaves its action to the caller.
            quote!(if registers.careful && !#stands { token.terminal = #fallback; } else { #measure })
        }
        // A token cannot be put back, so a prefix that can end before this one does.
        (Soft::Skipped, Some(_)) => {
            let end = layout.terminal(grammar.end());
            let can_end = stands(quote!(#end));
            quote! {
                if !(registers.careful && #can_end) {
                    __rt::Input::<#error>::skip(input, token);
                    from = token.end;
                    continue;
                }
            }
        }
        (Soft::As(fallback), outside) => {
            let fallback = layout.terminal(fallback);
            match outside {
                Some(_) => {
                    quote!(if __rt::Input::<#error>::fits(input, #fallback) { token.terminal = #fallback; })
                }
                None => quote!(token.terminal = #fallback;),
            }
        }
    };
    let terminal = layout.terminal(id);
    let stands = stands(quote!(#terminal));
    let leave_to_leader = leave_to_leader(layout);
    Some(quote!(#terminal => { #leave_to_leader if !#stands { #otherwise } }))
}

/// Runs the action of the `take` token `id`, which cannot stand, for its length alone. The token
/// `becomes` that terminal, and `then` follows. With no possible length it is invalid.
fn measure_soft(
    layout: &Layout,
    id: TerminalId,
    becomes: TerminalId,
    then: TokenStream,
) -> TokenStream {
    let action = layout.grammar.terminals[id].action.expect("a `take` token has an action");
    let mut taken = attempt_take(layout, action);
    if layout.grammar.actions[action].fallible {
        let failing = layout.recovers.then(|| quote!(registers.failing = __rt::Failing::Reading;));
        taken = quote! {
            match #taken {
                __rt::Ok(taken) => taken,
                __rt::Err(failure) => { #failing break 'run __rt::Stop::Failed(failure); }
            }
        };
    }
    let [becomes, invalid] = [becomes, layout.grammar.gap()].map_both(|id| layout.terminal(id));
    let note = note_softened(layout);
    quote! {
        token.terminal = #invalid;
        #note
        let (_, length) = #taken;
        if let __rt::Some(token_end) = __rt::measured(input, token.start, __rt::Some(length)) {
            token.terminal = #becomes;
            token.end = token_end;
            guide.go_to(input.as_bytes(), token_end);
            #then
        }
    }
}

/// Tells recovery what a soft `take` token has become, so that its action does not run again.
fn note_softened(layout: &Layout) -> TokenStream {
    if layout.recovers { quote!(registers.verdicts.note_softened(token);) } else { quote!() }
}

/// A prefix ends before a token that cannot go on with it. It must know that before the token has
/// caused anything that the end of the input would not.
fn check_for_prefix(layout: &Layout) -> TokenStream {
    let stands = quote!(__rt::can_stand(
        &__TABLES,
        frames,
        __rt::Place { depth, state, kind },
        token.terminal
    ));
    let invalid = layout.terminal(layout.grammar.gap());
    let mut code = TokenStream::new();
    for (id, action) in early_takes(layout) {
        let terminal = layout.terminal(id);
        let early = early(id);
        let attempt = attempt_take(layout, action);
        let end = taken_end(layout, action);
        let failed = layout.grammar.actions[action].fallible.then(|| quote!(|| taken.is_err()));
        code.extend(quote! {
            if registers.careful && token.terminal == #terminal && #stands {
                let taken = #attempt;
                if #end.is_some() #failed { #early = __rt::Some(taken); } else { token.terminal = #invalid; }
            }
        });
    }
    code.extend(reduces_by_token(layout).then(|| {
        quote! {
            if registers.careful && !#stands {
                registers.shifted = __rt::Place { depth, state, kind };
                break 'run __rt::Stop::Syntax;
            }
        }
    }));
    code
}

/// Whether some row makes one reduction at the end of the input and another on some token.
fn reduces_by_token(layout: &Layout) -> bool {
    let end = layout.grammar.end();
    layout.pushed_states().flat_map(|state| &state.rows).any(|(_, row)| match row.last() {
        Some(&(last, at_end)) if last == end => {
            row.iter().any(|&(_, action)| matches!(action, Action::Reduce(_)) && action != at_end)
        }
        _ => false,
    })
}
