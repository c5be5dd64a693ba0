//! `indentation NEWLINE, INDENT, DEDENT;`

use super::fertility::fertile;
use super::scope::Scope;
use super::{Grammar, Outcome, PatternSource, Soft, Symbol, Types, terminals};
use crate::diagnostic::{Diagnostic, Loc};
use crate::ids::{IdSet, RuleId, TerminalId};
use crate::syntax::{Layout, Lexeme, LexemeName, Matcher, name_of};
use crate::vecs::vec_of;

/// The tokens that lines and their margins make.
#[derive(Clone, Copy)]
pub(crate) struct Indentation {
    pub newline: TerminalId,
    pub indent: TerminalId,
    pub dedent: TerminalId,
    pub loc: Loc,
}

impl Grammar {
    /// Whether `terminal` is one of the tokens of `indentation`.
    pub fn is_layout(&self, terminal: TerminalId) -> bool {
        self.indentation
            .is_some_and(|own| [own.newline, own.indent, own.dedent].contains(&terminal))
    }

    /// The rules that match some valid text with no token of `indentation`.
    pub fn rules_within_a_line(&self) -> IdSet<RuleId> {
        let is_barred = |id| self.is_layout(id) || Some(id) == self.recovery();
        let bodies = self.live_productions().map(|(_, own)| (own.rule, &own.symbols[..]));
        let bodies =
            bodies.filter(|(_, body)| !body.iter().filter_map(|own| own.terminal()).any(is_barred));
        fertile(self.rules.len(), bodies, [])
    }
}

/// Makes the tokens, which have been declared like any other, those of layout.
pub(super) fn declare(scope: &mut Scope) {
    let file = scope.file;
    let tokens = file.lexemes.iter().filter(|one| matches!(one.matcher, Matcher::Layout(_)));
    let tokens = vec_of(tokens);
    let Some(loc) = tokens.first().map(|first| first.loc) else { return };
    if let Some(second) = tokens.get(3) {
        scope.duplicate("`indentation`", loc, second.loc);
    }
    let ids = vec_of(tokens.iter().take(3).filter_map(|token| terminal(scope, token)));
    let [newline, indent, dedent] = ids[..] else { return };
    if scope.grammar.outside.is_some() {
        let message = "`indentation` is made by opgen's lexer, but tokens come from outside";
        let help = "make the three tokens in your own lexer, and list them in the `extern` block";
        return scope.report(Diagnostic::error("extern", loc, message).help(help));
    }
    if let Some(parallel) = scope.grammar.parallel {
        let message = "`option parallel` does not work with `indentation`";
        let error = Diagnostic::error("option", parallel, message)
            .label(loc, "declared here")
            .note("a piece from the middle of a text does not know which blocks and brackets are open")
            .help("take the option out");
        scope.report(error);
    }
    scope.grammar.indentation = Some(Indentation { newline, indent, dedent, loc });
    let outcome = Outcome::Terminal(newline);
    scope.grammar.patterns.push(terminals::plain_pattern(PatternSource::LineBreak, outcome, loc));
}

/// The terminal of `token`, which has no value, and words for a label.
fn terminal(scope: &mut Scope, token: &Lexeme) -> Option<TerminalId> {
    let (LexemeName::Token(name), Matcher::Layout(layout)) = (&token.name, &token.matcher) else {
        return None;
    };
    let id = scope.symbol(&name_of(name)).and_then(Symbol::terminal)?;
    let label = match layout {
        Layout::Newline => "end of line",
        Layout::Indent => "an indented block",
        Layout::Dedent => "end of block",
    };
    let terminal = &mut scope.grammar.terminals[id];
    terminal.label = token.label.clone().unwrap_or_else(|| label.into());
    terminal.ty = Types::UNIT;
    Some(id)
}

/// Reports the `soft` declarations that concern layout and cannot work.
pub(super) fn check_soft(scope: &mut Scope) {
    let grammar = &scope.grammar;
    let Some(Indentation { newline, .. }) = grammar.indentation else { return };
    let name = |id: TerminalId| &grammar.terminals[id].name;
    for (id, terminal) in grammar.terminals.entries() {
        let message = match terminal.soft {
            Some(Soft::Skipped) if id == newline => continue,
            Some(_) if grammar.is_layout(id) => {
                format!("`{}` cannot be soft in this way", name(id))
            }
            Some(Soft::As(other)) if grammar.is_layout(other) => {
                format!("`{}` cannot count as `{}`", name(id), name(other))
            }
            _ => continue,
        };
        let mut written = scope.file.softs.iter().flat_map(|soft| &soft.terminals);
        let written = written.rfind(|symbol| symbol.to_string() == terminal.name);
        let note =
            format!("the one soft form for `indentation` is `soft {} as skip;`", name(newline));
        let loc = written.map_or(terminal.loc, |symbol| symbol.loc);
        scope.diagnostics.push(Diagnostic::error("soft", loc, message).note(note));
    }
}
