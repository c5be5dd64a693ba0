//! The [`opgen!`] macro: a grammar that expands to its parser.

use proc_macro::TokenStream;

/// Expands a grammar to its parser, in place.
///
/// The grammar is written as in an `.opg` file. For each `pub` rule, such as `Sum`, the macro
/// defines the function `parse_sum` and the type `SumParser`. The crate must also depend on
/// `opgen-runtime`.
///
/// ```
/// opgen_macros::opgen! {
///     token NUM: i64 = r"[0-9]+";
///     pub Sum: i64 = {
///         left { a:Sum "+" b:Sum => a + b }
///         left { a:Sum "*" b:Sum => a * b }
///         NUM,
///     }
/// }
///
/// assert_eq!(parse_sum("1 + 2 * 3").unwrap(), 7);
/// ```
#[proc_macro]
pub fn opgen(grammar: TokenStream) -> TokenStream {
    opgen::__private::expand(grammar.into()).into()
}
