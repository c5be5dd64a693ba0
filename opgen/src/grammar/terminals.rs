//! Numbers the terminals, and lists the lexer's patterns in the order in which they win.

use super::actions::{Action, mention, variables};
use super::lower::Lowering;
use super::{Outcome, Pattern, PatternSource, Symbol, Terminal, TerminalKind, Types};
use crate::diagnostic::{Diagnostic, Loc};
use crate::ids::{Id, TerminalId};
use crate::syntax::{Extent, Lexeme, LexemeName, Literal, Matcher, SymbolKind, name_of};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

impl Lowering<'_> {
    pub(super) fn terminals(&mut self) {
        let file = self.file;
        let patterns: Vec<Pattern> = file.lexemes.iter().filter_map(|l| self.lexeme(l)).collect();
        let mut recovery = None;
        let arms = file.rules.iter().flat_map(|rule| rule.arms());
        for symbol in arms.flat_map(|arm| &arm.alternatives).flat_map(|sequence| &sequence.symbols)
        {
            symbol.walk(&mut |symbol| match &symbol.kind {
                SymbolKind::Literal(literal) => _ = self.literal(literal, symbol.loc),
                SymbolKind::Recovery => _ = recovery.get_or_insert(symbol.loc),
                _ => {}
            });
        }
        self.grammar.patterns.extend(patterns);
        self.skips();
        self.outside_tokens_are_whole();
        if let Some(loc) = recovery {
            self.terminal("@error".into(), "@error".into(), TerminalKind::Recovery, loc);
        }
        self.terminal("$".into(), "end of input".into(), TerminalKind::End, Loc::START);
        self.terminal("∘".into(), "another token".into(), TerminalKind::Gap, Loc::START);
    }

    fn terminal(
        &mut self,
        name: String,
        label: String,
        kind: TerminalKind,
        loc: Loc,
    ) -> TerminalId {
        let has_text = match kind {
            TerminalKind::Literal(_) => true,
            TerminalKind::Token => self.grammar.outside.is_none(),
            _ => false,
        };
        let ty = if has_text { Types::TEXT } else { Types::UNIT };
        let (action, soft, outside) = (None, None, None);
        self.grammar.terminals.push(Terminal { name, label, kind, loc, ty, action, soft, outside })
    }

    /// `"AND"i` and `"and"i` are one terminal.
    pub(super) fn literal(&mut self, literal: &Literal, loc: Loc) -> TerminalId {
        let key = key(literal);
        if let Some(&terminal) = self.literals.get(&key) {
            return terminal;
        }
        let spelling = literal.spelling();
        let label = match literal.text.as_str() {
            "\n" => "a line break".into(),
            text if text.contains(char::is_control) => format!("`{}`", text.escape_debug()),
            text => format!("`{text}`"),
        };
        let terminal = self.terminal(spelling, label, TerminalKind::Literal(literal.clone()), loc);
        let (source, outcome) =
            (PatternSource::Literal(literal.clone()), Outcome::Terminal(terminal));
        self.grammar.patterns.push(Pattern { source, outcome, extent: Extent::Pattern, loc });
        self.literals.insert(key, terminal);
        terminal
    }

    fn lexeme(&mut self, lexeme: &Lexeme) -> Option<Pattern> {
        let loc = lexeme.loc;
        let terminal = match &lexeme.name {
            LexemeName::Skip => None,
            LexemeName::Literal(literal) => Some(self.literal(literal, loc)),
            LexemeName::Token(ident) => {
                let next = TerminalId::new(self.grammar.terminals.len());
                if !self.declare(ident, Symbol::Terminal(next)) {
                    return None;
                }
                self.terminal(name_of(ident), name_of(ident), TerminalKind::Token, loc);
                self.token_value(next, lexeme);
                Some(next)
            }
        };
        if let Some(id) = terminal {
            let terminal = &mut self.grammar.terminals[id];
            terminal.label = lexeme.label.clone().unwrap_or(terminal.label.clone());
            if let Matcher::Outside(pattern, guard) = &lexeme.matcher {
                let matcher = (pattern.to_token_stream(), guard.as_ref().map(|g| quote!(if #g)));
                if terminal.outside.replace(matcher).is_some() {
                    let (name, first) = (terminal.name.clone(), terminal.loc);
                    self.duplicate(&format!("`{name}`"), first, loc);
                }
            }
        }
        let outcome = terminal.map_or(Outcome::Skip, Outcome::Terminal);
        match (&lexeme.matcher, &lexeme.name) {
            (Matcher::Regex(regex, extent), _) => {
                let source = PatternSource::Regex(regex.value(), regex.suffix() == "i");
                Some(Pattern { source, outcome, extent: extent.clone(), loc: regex.span().into() })
            }
            (_, LexemeName::Token(ident)) => {
                let source = PatternSource::Name(name_of(ident));
                Some(Pattern { source, outcome, extent: Extent::Pattern, loc })
            }
            _ => None,
        }
    }

    fn token_value(&mut self, id: TerminalId, token: &Lexeme) {
        let default = self.grammar.terminals[id].ty;
        let ty = token.ty.as_ref().map_or(default, |ty| self.grammar.types.written(ty));
        self.grammar.terminals[id].ty = ty;
        let written = token.action.as_ref().map(ToTokens::to_token_stream);
        if written.is_none() && ty == default {
            return;
        }
        let takes = matches!(token.matcher, Matcher::Regex(_, Extent::Take));
        let (parameter, body) = match (&token.matcher, self.grammar.outside) {
            (Matcher::Outside(pattern, _), Some(outside)) => {
                let value =
                    written.or_else(|| self.only_variable(pattern.to_token_stream(), token));
                let body = quote!(match __token { #pattern => #value, __other => __rt::ruled_out(__other) });
                ((quote!(__token), outside), body)
            }
            _ => {
                let at = token.ty.as_ref().map_or(Span::call_site(), |ty| Loc::of(ty).spans().0);
                let parsed = || match ty {
                    Types::UNIT => quote!(()),
                    _ => quote_spanned!(at=> text.parse()?),
                };
                let (body, name) =
                    (written.unwrap_or_else(parsed), if takes { "rest" } else { "text" });
                let name =
                    mention(&body, name).unwrap_or_else(|| Ident::new("_", Span::call_site()));
                ((name.to_token_stream(), Types::TEXT), body)
            }
        };
        let name = &self.grammar.terminals[id].name;
        let action = Action::new((name, format!("token {name}")), vec![parameter], body, ty);
        self.grammar.terminals[id].action =
            Some(self.grammar.actions.push(Action { takes, ..action }));
    }

    fn only_variable(&mut self, pattern: TokenStream, token: &Lexeme) -> Option<TokenStream> {
        let mut variables = variables(&pattern);
        variables.dedup();
        if let [variable] = &variables[..] {
            return Some(variable.to_token_stream());
        }
        let error = Diagnostic::error("value", token.loc, "this token has a type, but no value");
        self.report(error.help("bind one variable in its pattern, or add `=> value`"));
        None
    }

    fn skips(&mut self) {
        let skip = self.file.lexemes.iter().find(|lexeme| matches!(lexeme.name, LexemeName::Skip));
        match (skip, self.file.skip_none) {
            (Some(skip), Some(none)) => {
                let message = "`skip none` contradicts another `skip`";
                self.report(Diagnostic::error("duplicate", none, message).label(skip.loc, "here"));
            }
            (None, None) => self.grammar.patterns.push(Pattern {
                source: PatternSource::DefaultSkip,
                outcome: Outcome::Skip,
                extent: Extent::Pattern,
                loc: Loc::START,
            }),
            _ => {}
        }
    }

    fn outside_tokens_are_whole(&mut self) {
        if self.grammar.outside.is_none() || self.file.unread.is_some() {
            return;
        }
        for terminal in self.grammar.terminals.iter().filter(|t| t.outside.is_none()) {
            let message = format!("`{}` is not in the `extern` block", terminal.name);
            let help = format!("add `{} = pattern,` there", terminal.name);
            self.diagnostics.push(Diagnostic::error("extern", terminal.loc, message).help(help));
        }
        for skip in self.file.lexemes.iter().filter(|l| matches!(l.name, LexemeName::Skip)) {
            let message = "`skip` has no effect on tokens from outside";
            self.report(Diagnostic::error("extern", skip.loc, message));
        }
    }

    pub(super) fn soft_terminals(&mut self) {
        for soft in &self.file.softs {
            let (name, loc) = (name_of(&soft.fallback), soft.fallback.span().into());
            let fallback = match name.as_str() {
                "skip" => Some(Outcome::Skip),
                _ => self.named_token(&name, loc).map(Outcome::Terminal),
            };
            for symbol in &soft.terminals {
                let terminal = match &symbol.kind {
                    SymbolKind::Name(name) => self.named_token(name, symbol.loc),
                    SymbolKind::Literal(literal) if self.literals.contains_key(&key(literal)) => {
                        Some(self.literal(literal, symbol.loc))
                    }
                    _ => {
                        let message = format!("`{symbol}` is no terminal of this grammar");
                        self.report(Diagnostic::error("soft", symbol.loc, message));
                        None
                    }
                };
                terminal.into_iter().for_each(|id| self.grammar.terminals[id].soft = fallback);
            }
        }
        for terminal in self.grammar.terminals.iter() {
            if let Some(Outcome::Terminal(fallback)) = terminal.soft
                && let Terminal { soft: Some(Outcome::Terminal(_)), name, loc, .. } =
                    &self.grammar.terminals[fallback]
            {
                let message =
                    format!("`{}` falls back on `{name}`, which is soft too", terminal.name);
                self.diagnostics.push(Diagnostic::error("soft", *loc, message));
            }
        }
    }

    fn named_token(&mut self, name: &str, loc: Loc) -> Option<TerminalId> {
        let terminal = self.resolve(name, loc)?.terminal();
        if terminal.is_none() {
            self.report(Diagnostic::error("soft", loc, format!("`{name}` is a rule, not a token")));
        }
        terminal
    }
}

fn key(literal: &Literal) -> Literal {
    let text = if literal.any_case { literal.text.to_lowercase() } else { literal.text.clone() };
    Literal { text, any_case: literal.any_case }
}
