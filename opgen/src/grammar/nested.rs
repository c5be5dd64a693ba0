//! `nested "/*" "*/"`: a pattern that matches the opener, and ends at the closer that balances it.

use super::scope::Scope;
use super::{PatternSource, Regex};
use crate::diagnostic::Diagnostic;
use crate::syntax::Extent;
use syn::LitStr;

pub(super) fn pattern(scope: &mut Scope, pair: &[LitStr; 2]) -> Option<(PatternSource, Extent)> {
    if let Some(fault) = fault(pair) {
        scope.report(fault);
        return None;
    }
    let [opener, closer] = pair.each_ref().map(LitStr::value);
    let text = regex_syntax::escape(&opener);
    let regex = Regex { text, any_case: false, loc: pair[0].span().into() };
    Some((PatternSource::Regex(regex), Extent::Nested { opener, closer }))
}

fn fault([opener, closer]: &[LitStr; 2]) -> Option<Diagnostic> {
    let error = |at: &LitStr, message| Diagnostic::error("bad-pattern", at.span(), message);
    for (bracket, what) in [(opener, "opener"), (closer, "closer")] {
        if bracket.value().is_empty() {
            return Some(error(bracket, format!("the {what} of `nested` is empty")));
        }
        if !bracket.suffix().is_empty() {
            let message = format!("the {what} of `nested` is plain text, and takes no suffix");
            return Some(error(bracket, message));
        }
    }
    (opener.value() == closer.value()).then(|| {
        error(closer, "the opener and the closer of `nested` are the same".into())
            .note("the second one closes, so nothing can nest")
            .help("write a pattern with a lazy repetition, such as `r\"(?s)'.*?'\"`")
    })
}
