//! The types by which the runtime's guides tell the lexer where its tokens begin.

use super::scout::Classes;
use proc_macro2::TokenStream;
use quote::quote;

/// `space` moves `at` past white space, and `sign` looks two bytes up. With `classes`, the loop's
/// guide is a scout.
pub(super) fn types(
    space: Option<TokenStream>,
    sign: TokenStream,
    classes: Option<Classes>,
) -> TokenStream {
    let guide = match classes {
        Some(_) => quote!(__rt::Scout<'a, __Alphabet>),
        None => quote!(__rt::Stepwise<__Alphabet>),
    };
    let classify = classes.map(|classes| classes.implementation());
    quote! {
        use __rt::Guide as _;
        /// What tells `__lex` where its tokens begin.
        type __Guide<'a> = #guide;
        /// The guide for a token or two.
        #[inline(always)]
        fn __stepwise() -> __rt::Stepwise<__Alphabet> { ::core::default::Default::default() }
        struct __Alphabet;
        impl __rt::Alphabet for __Alphabet {
            #[inline(always)]
            fn skip_space(bytes: &[u8], mut at: usize) -> usize { #space at }
            #[inline(always)]
            fn sign(first: u8, second: u8) -> usize { #sign }
        }
        #classify
    }
}
