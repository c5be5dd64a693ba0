//! Patterns, and parts of them, that cannot do what they seem to.

use super::Lexer;
use super::search::BackUp;
use super::subsets::{BranchFate, Fates};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Outcome, Pattern, PatternSource};
use crate::syntax::{Literal, quoted};
use crate::vecs::{PushAll, vec_of};

pub(super) fn warnings(grammar: &Grammar, lexer: &Lexer, fates: &Fates) -> Vec<Diagnostic> {
    let mut all = Vec::new();
    let mut rest = &fates.branches[..];
    for (index, (pattern, parsed)) in grammar.patterns.iter().zip(&lexer.parsed).enumerate() {
        let own = rest.split_off(..parsed.branches.len()).unwrap_or_default();
        if matches!(pattern.source, PatternSource::DefaultSkip | PatternSource::Name(_)) {
            continue;
        }
        if own.iter().all(|&fate| fate == BranchFate::NeverWins) {
            let winner = fates.beaten_by[index].map(|winner| &grammar.patterns[winner]);
            all.push(never_wins(grammar, pattern, winner));
            continue;
        }
        let dead = parsed.branches.iter().zip(own).find(|(_, fate)| **fate != BranchFate::Wins);
        all.push_all(dead.map(|(branch, &fate)| dead_branch(pattern, &branch.text, fate)));
    }
    all.push_all(swallowed_line_breaks(grammar, lexer));
    let back_ups = lexer.dfa.back_ups(|pattern| grammar.patterns[pattern].unless.is_some());
    all.push_all(back_ups.iter().map(|(&index, found)| backs_up(grammar, index, found)));
    all.push_all(grammar.patterns.iter().filter_map(|one| spaced_literal(grammar, lexer, one)));
    all
}

fn never_wins(grammar: &Grammar, pattern: &Pattern, winner: Option<&Pattern>) -> Diagnostic {
    let message = format!("{} can never win", grammar.pattern_name(pattern));
    let warning = Diagnostic::warning("never-wins", pattern.loc, message);
    let Some(winner) = winner else { return warning.here("it matches nothing") };
    warning
        .here("all that it matches is taken by others")
        .label(winner.loc, format!("such as {}", grammar.pattern_name(winner)))
        .note("between matches of one length, a literal wins, and then the earlier declaration")
}

fn dead_branch(pattern: &Pattern, text: &str, fate: BranchFate) -> Diagnostic {
    let text = String::from_iter(text.chars().take(60));
    let warning = |message| Diagnostic::warning("dead-branch", pattern.loc, message);
    match fate {
        BranchFate::CutShort => warning(format!("a part of `{text}` can never match"))
            .note("a branch with a lazy repetition ends at its first match, and tries its choices in order")
            .help("put the longer choice first, or make it a top-level branch; a lazy repetition needs something after it"),
        _ => warning(format!("the branch `{text}` can never match"))
            .here("it matches nothing, or only what a literal or an earlier token takes"),
    }
}

fn swallowed_line_breaks(grammar: &Grammar, lexer: &Lexer) -> Option<Diagnostic> {
    let winner = |text| lexer.dfa.winner(text).map(|index| &grammar.patterns[index]);
    let token = winner("\n").filter(|pattern| pattern.outcome != Outcome::Skip)?;
    let skip = winner(" \n").filter(|pattern| pattern.outcome == Outcome::Skip)?;
    let message = "this skip swallows a line break after a space";
    let warning = Diagnostic::warning("skipped-newline", skip.loc, message)
        .label(token.loc, "though a line break is a token")
        .help(r#"write `skip r"[^\S\n]+";`"#);
    Some(warning)
}

fn backs_up(grammar: &Grammar, index: usize, BackUp { text, end }: &BackUp) -> Diagnostic {
    let pattern = &grammar.patterns[index];
    let (shorter, rest) = text.split_at(*end);
    let next = String::from_iter(rest.chars().take(1));
    let [text, shorter, next] = [text, shorter, &next].map(quoted);
    let message =
        format!("`unless` can leave a shorter match of {}", grammar.pattern_name(pattern));
    Diagnostic::warning("unless-backs-up", pattern.loc, message)
        .here(format!("in {text}, this matches {shorter}"))
        .note("where `unless` refuses a match, the lexer backs up to the longest that it allows")
        .help(format!(
            "add what the token goes on with, such as {next}, to the class after `unless`; \
             or declare the form that needs `unless` as a token of its own"
        ))
}

/// Where spaces are not skipped, a literal is the way to ask for one.
fn spaced_literal(grammar: &Grammar, lexer: &Lexer, pattern: &Pattern) -> Option<Diagnostic> {
    let PatternSource::Literal(literal) = &pattern.source else { return None };
    let words = vec_of(literal.text.split(' ').filter(|word| !word.is_empty()));
    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    words.windows(2).find(|pair| pair[0].ends_with(in_word) && pair[1].starts_with(in_word))?;
    lexer.dfa.winner(" ").filter(|&space| grammar.patterns[space].outcome == Outcome::Skip)?;
    let spelling = |&word: &&str| {
        let suffix = if literal.any_case { "i" } else { "" };
        Literal { text: word.into(), ..*literal }.spelling() + suffix
    };
    let message = format!("{} has a space between two words", grammar.pattern_name(pattern));
    let wider = quoted(literal.text.replace(' ', "  "));
    let warning = Diagnostic::warning("spaced-literal", pattern.loc, message)
        .here(format!("this does not match {wider}, nor with a line break or a comment there"))
        .help(format!("write `{}`", vec_of(words.iter().map(spelling)).join(" ")));
    Some(warning)
}
