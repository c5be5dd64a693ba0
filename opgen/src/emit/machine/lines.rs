//! What the loop does for `indentation`. Within a line it lexes as ever. From a line's end to the
//! next one's first token, the runtime reads for it.

use crate::emit::layout::Layout;
use crate::vecs::MapBoth;
use proc_macro2::TokenStream;
use quote::quote;

/// The loop's parameter for the source.
pub(super) fn parameter(layout: &Layout) -> Option<TokenStream> {
    layout.grammar.indentation.map(|_| quote!(lines: &mut __rt::Indented<'_>,))
}

/// Reads the token at or after `from`. `lex` does so with no regard to lines, and `stands` tells
/// whether `terminal` can stand.
pub(super) fn read(
    layout: &Layout,
    from: &TokenStream,
    lex: TokenStream,
    stands: &TokenStream,
) -> TokenStream {
    let Some(indentation) = layout.grammar.indentation else { return lex };
    let [newline, end] =
        [indentation.newline, layout.grammar.end()].map_both(|id| layout.terminal(id));
    let lexer = match layout.lexes_in_context() {
        true => quote!(|at, stands| __next_token_where(input, at, &mut overruns, stands)),
        false => quote!(|at, _| __next_token(input, at, &mut overruns)),
    };
    quote! {
        'lexed: {
            let mut at = #from;
            if lines.is_within_line() {
                #lex
                if !::core::matches!(token.terminal, #newline | #end) {
                    lines.note(token);
                    break 'lexed;
                }
                at = token.start;
            }
            token = lines.read(at, &mut |terminal| #stands, &mut #lexer);
            guide.go_to(input.as_bytes(), token.end);
        }
    }
}

/// Tells the source that the token is consumed.
pub(super) fn take(layout: &Layout) -> Option<TokenStream> {
    layout.grammar.indentation.map(|_| quote!(lines.take(token);))
}
