//! Numbers the terminals, and lists the lexer's patterns in the order in which they win.

use super::actions::{Action, bare_call, mention, variables};
use super::instances::Instance;
use super::named_patterns::NamedPatterns;
use super::scope::Scope;
use super::{Outcome, Pattern, PatternSource, Soft, Symbol, Terminal, TerminalKind, Types};
use super::{nested, skips};
use crate::diagnostic::{Diagnostic, Loc};
use crate::ids::{Id, TerminalId, TypeId};
use crate::syntax::{self, Extent, Lexeme, LexemeName, Literal, Matcher, SymbolKind, name_of};
use crate::vecs::{PushAll, vec_of};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

pub(super) fn declare(scope: &mut Scope, instances: &[Instance]) {
    let mut named = NamedPatterns::new(scope);
    let lexemes = scope.file.lexemes.iter();
    let patterns = vec_of(lexemes.filter_map(|one| lexeme(scope, &mut named, one)));
    named.finish(scope);
    let mut recovery = None;
    let mut end_mark = None;
    for instance in instances {
        instance.rule.walk(&mut |symbol| match &symbol.kind {
            SymbolKind::Literal(written) => _ = literal(scope, written, symbol.loc),
            SymbolKind::End => _ = end_mark.get_or_insert(symbol.loc),
            SymbolKind::Recovery => _ = recovery.get_or_insert(symbol.loc),
            _ => {}
        });
    }
    scope.grammar.patterns.push_all(patterns);
    default_skip(scope);
    check_outside_tokens(scope);
    if let Some(loc) = recovery {
        add(scope, "@error".into(), "@error".into(), TerminalKind::Recovery, loc);
    }
    if let Some(loc) = end_mark {
        add(scope, "$".into(), "end of input".into(), TerminalKind::EndMark, loc);
    }
    add(scope, "$".into(), "end of input".into(), TerminalKind::End, Loc::START);
    let label = invalid_label(scope);
    add(scope, "∘".into(), label.into(), TerminalKind::Gap, Loc::START);
}

/// The gap also stands for what is no token. Where the default skip has been replaced, its label is
/// the declaration that the runtime advises for white space.
fn invalid_label(scope: &Scope) -> &'static str {
    let has_skip = scope.file.skips().next().is_some();
    let has_line_break =
        scope.literals.keys().any(|literal| literal.text.contains('\n')) || has_indentation(scope);
    match (has_skip && scope.grammar.outside.is_none(), has_line_break) {
        (false, _) => "another token",
        (true, false) => r#"`skip r"\s+";`"#,
        (true, true) => r#"`skip r"[^\S\n]+";`"#,
    }
}

fn has_indentation(scope: &Scope) -> bool {
    scope.file.lexemes.iter().any(|one| matches!(one.matcher, Matcher::Layout(_)))
}

fn add(scope: &mut Scope, name: String, label: String, kind: TerminalKind, loc: Loc) -> TerminalId {
    let has_text = match kind {
        TerminalKind::Literal(_) => true,
        TerminalKind::Token => scope.grammar.outside.is_none(),
        _ => false,
    };
    let ty = if has_text { Types::TEXT } else { Types::UNIT };
    let terminal = Terminal {
        name,
        label,
        kind,
        loc,
        ty,
        action: None,
        soft: None,
        is_immediate: false,
        outside: None,
    };
    scope.grammar.terminals.push(terminal)
}

pub(super) fn plain_pattern(source: PatternSource, outcome: Outcome, loc: Loc) -> Pattern {
    Pattern { source, outcome, unless: None, extent: Extent::Pattern, noted: None, loc }
}

/// `"AND"i` and `"and"i` are one terminal.
pub(super) fn literal(scope: &mut Scope, literal: &Literal, loc: Loc) -> TerminalId {
    let key = key(literal);
    if let Some(&terminal) = scope.literals.get(&key) {
        return terminal;
    }
    let label = match literal.text.as_str() {
        "\n" => "a line break".into(),
        text => syntax::quoted(text),
    };
    let terminal =
        add(scope, literal.spelling(), label, TerminalKind::Literal(literal.clone()), loc);
    let source = PatternSource::Literal(literal.clone());
    scope.grammar.patterns.push(plain_pattern(source, Outcome::Terminal(terminal), loc));
    scope.literals.insert(key, terminal);
    terminal
}

pub(super) fn key(literal: &Literal) -> Literal {
    let text = if literal.any_case { literal.text.to_lowercase() } else { literal.text.clone() };
    Literal { text, any_case: literal.any_case }
}

fn lexeme(scope: &mut Scope, named: &mut NamedPatterns, lexeme: &Lexeme) -> Option<Pattern> {
    let loc = lexeme.loc;
    let terminal = match &lexeme.name {
        LexemeName::Skip => None,
        LexemeName::Literal(written) => Some(literal(scope, written, loc)),
        LexemeName::Token(ident) => {
            let next = TerminalId::new(scope.grammar.terminals.len());
            if !scope.declare(name_of(ident), loc, Symbol::Terminal(next)) {
                return None;
            }
            add(scope, name_of(ident), name_of(ident), TerminalKind::Token, loc);
            token_value(scope, next, lexeme);
            Some(next)
        }
    };
    if let Some(terminal) = terminal.map(|id| &mut scope.grammar.terminals[id]) {
        terminal.label = lexeme.label.clone().unwrap_or(terminal.label.clone());
        if let Matcher::Outside(pattern, guard) = &lexeme.matcher
            && terminal.outside.replace(((**pattern).clone(), guard.clone())).is_some()
        {
            let what = format!("`{}`", terminal.name);
            let first = terminal.loc;
            scope.duplicate(&what, first, loc);
        }
    }
    let outcome = terminal.map_or(Outcome::Skip, Outcome::Terminal);
    let noted = skips::noted(scope, lexeme, text_action);
    match (&lexeme.matcher, &lexeme.name) {
        (Matcher::Nested(pair), _) => {
            let (source, extent) = nested::pattern(scope, pair)?;
            Some(Pattern { extent, noted, ..plain_pattern(source, outcome, loc) })
        }
        (Matcher::Regex(written), _) => {
            let unless = written.unless.as_ref().and_then(|class| named.expand(scope, class));
            let regex = named.expand(scope, &written.text)?;
            let loc = regex.loc;
            let extent = written.extent.clone();
            Some(Pattern {
                source: PatternSource::Regex(regex),
                outcome,
                unless,
                extent,
                noted,
                loc,
            })
        }
        (Matcher::Layout(_), _) => None,
        (_, LexemeName::Token(ident)) => {
            Some(plain_pattern(PatternSource::Name(name_of(ident)), outcome, loc))
        }
        _ => None,
    }
}

fn token_value(scope: &mut Scope, id: TerminalId, token: &Lexeme) {
    let default = scope.grammar.terminals[id].ty;
    let ty = token.ty.as_ref().map_or(default, |ty| scope.grammar.types.written(ty));
    scope.grammar.terminals[id].ty = ty;
    if token.action.is_none() && ty == default {
        return;
    }
    let name = scope.grammar.terminals[id].name.clone();
    let action = match (&token.matcher, scope.grammar.outside) {
        (Matcher::Outside(pattern, guard), Some(outside)) => {
            let body = token.action.clone().unwrap_or_else(|| only_variable(scope, pattern, token));
            let parameters = vec![(quote!(__token), outside)];
            let mut action = Action::new(&name, format!("token {name}"), parameters, body, ty);
            // A variable may be there for the guard alone.
            let guarded = guard.as_ref().map(|_| quote!(#[allow(unused_variables)]));
            action.prelude = quote! {
                #[allow(irrefutable_let_patterns, unused_parens)]
                #guarded
                let (#pattern) = __token else { __rt::ruled_out(()) };
            };
            action
        }
        _ => text_action(&name, token, ty),
    };
    let action = scope.grammar.actions.push(Action { lints: token.lints.clone(), ..action });
    scope.grammar.terminals[id].action = Some(action);
}

fn text_action(name: &str, token: &Lexeme, ty: TypeId) -> Action {
    let takes =
        matches!(&token.matcher, Matcher::Regex(regex) if matches!(regex.extent, Extent::Take));
    let at = token.ty.as_ref().map_or(Span::call_site(), |ty| Loc::of(ty).spans().0);
    let body = token.action.clone().unwrap_or_else(|| match ty {
        Types::UNIT => quote!(()),
        _ => quote_spanned!(at=> text.parse()?),
    });
    let parameter = mention(&body, if takes { "rest" } else { "text" });
    let parameter = parameter.map_or(quote!(_), |name| quote!(#[allow(unused_variables)] #name));
    let parameters = vec![(parameter, Types::TEXT)];
    let decline = bare_call(&body, "decline").filter(|_| takes);
    Action { takes, decline, ..Action::new(name, format!("token {name}"), parameters, body, ty) }
}

fn only_variable(scope: &mut Scope, pattern: &syn::Pat, token: &Lexeme) -> TokenStream {
    let mut variables: Vec<Ident> = variables(&pattern.to_token_stream());
    variables.dedup();
    if let [variable] = &variables[..] {
        return variable.to_token_stream();
    }
    let error = Diagnostic::error("value", token.loc, "this token has a type, but no value");
    scope.report(error.help("bind one variable in its pattern, or add `=> value`"));
    TokenStream::new()
}

fn default_skip(scope: &mut Scope) {
    match (scope.file.skips().next(), scope.file.skip_none) {
        (Some(skip), Some(none)) => {
            let message = "`skip none` contradicts another `skip`";
            scope.report(Diagnostic::error("duplicate", none, message).label(skip.loc, "here"));
        }
        (None, None) => {
            let pattern = plain_pattern(PatternSource::DefaultSkip, Outcome::Skip, Loc::START);
            scope.grammar.patterns.push(pattern);
        }
        _ => {}
    }
}

fn check_outside_tokens(scope: &mut Scope) {
    if scope.grammar.outside.is_none() || scope.file.unread.is_some() || has_indentation(scope) {
        return;
    }
    for terminal in scope.grammar.terminals.iter().filter(|t| t.outside.is_none()) {
        let message = format!("`{}` is not in the `extern` block", terminal.name);
        let help = format!("add `{} = pattern,` there", terminal.name);
        scope.diagnostics.push(Diagnostic::error("extern", terminal.loc, message).help(help));
    }
    for skip in scope.file.skips() {
        let message = "`skip` has no effect on tokens from outside";
        scope.report(Diagnostic::error("extern", skip.loc, message));
    }
}

/// Carries out the `soft` and `immediate` declarations.
pub(super) fn soften(scope: &mut Scope) {
    for declaration in &scope.file.softs {
        let soft = match declaration.fallback.as_ref().map(syntax::Word::of) {
            None => Some(Soft::Unread),
            Some(fallback) if fallback.text == "skip" => Some(Soft::Skipped),
            Some(fallback) => named_token(scope, &fallback.text, fallback.loc).map(Soft::As),
        };
        for symbol in &declaration.terminals {
            let Some(id) = soft_terminal(scope, symbol) else { continue };
            let terminal = &mut scope.grammar.terminals[id];
            let earlier = std::mem::replace(&mut terminal.soft, soft);
            terminal.is_immediate |= declaration.is_immediate;
            if terminal.is_immediate
                && [earlier, soft].iter().flatten().any(|&own| own != Soft::Unread)
            {
                let message = format!("`{symbol}` is `immediate`, and so cannot be soft with `as`");
                scope.report(Diagnostic::error("soft", symbol.loc, message));
            } else if declaration.is_immediate && scope.grammar.outside.is_some() {
                let message = "`immediate` steers opgen's lexer, but tokens come from outside";
                let help = "tell the two apart in your own lexer";
                scope.report(Diagnostic::error("soft", symbol.loc, message).help(help));
            } else if soft == Some(Soft::Unread) && scope.grammar.outside.is_some() {
                let message =
                    "`soft` with no `as` steers opgen's lexer, but tokens come from outside";
                let help = format!("write `soft {symbol} as TOKEN;`, or decide in your own lexer");
                scope.report(Diagnostic::error("soft", symbol.loc, message).help(help));
            }
        }
    }
    let terminals = &scope.grammar.terminals;
    for terminal in terminals.iter() {
        let Some(Soft::As(fallback)) = terminal.soft else { continue };
        let Terminal { name, loc, soft, .. } = &terminals[fallback];
        let is_soft = matches!(soft, Some(Soft::As(_) | Soft::Unread));
        let faults = [(is_soft, "is soft too"), (scope.grammar.declines(fallback), "may decline")];
        for (_, why) in faults.into_iter().filter(|fault| fault.0) {
            let message = format!("`{}` falls back on `{name}`, which {why}", terminal.name);
            scope.diagnostics.push(Diagnostic::error("soft", *loc, message));
        }
    }
}

fn soft_terminal(scope: &mut Scope, symbol: &syntax::Symbol) -> Option<TerminalId> {
    match &symbol.kind {
        SymbolKind::Name(name) => return named_token(scope, name, symbol.loc),
        SymbolKind::Literal(literal) => {
            let is_it = |other: &syntax::Symbol| match &other.kind {
                SymbolKind::Literal(own) => own == literal,
                _ => false,
            };
            let disabled = scope.file.disabled.iter().any(|other| other.any(&is_it));
            let found = scope.literals.get(&key(literal)).copied();
            if found.is_some() || disabled || !scope.complete {
                return found;
            }
        }
        _ => {}
    }
    let message = format!("`{symbol}` is no terminal of this grammar");
    scope.report(Diagnostic::error("soft", symbol.loc, message));
    None
}

fn named_token(scope: &mut Scope, name: &str, loc: Loc) -> Option<TerminalId> {
    let error = match scope.symbol(name) {
        Some(Symbol::Terminal(terminal)) => return Some(terminal),
        Some(Symbol::Rule(_)) => {
            Diagnostic::error("soft", loc, format!("`{name}` is a rule, not a token"))
        }
        None => scope.unknown(name, loc)?,
    };
    scope.report(error);
    None
}
