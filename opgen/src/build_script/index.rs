//! The macro through which `include_parser!` finds a parser, or learns why there is none.
//!
//! A *key* is a grammar's path from the root of the crate, with `/` between its parts.

use crate::vecs::{sorted_set, vec_of};
use quote::quote;

/// A grammar that has a parser.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Listed {
    pub key: String,
    /// The same for all keys that links lead to one file by.
    pub real: std::path::PathBuf,
}

/// Where the parser of a grammar goes, below the folder of the index.
pub(super) fn parser_file(key: &str) -> String {
    format!("parsers/{}.rs", key.replace('%', "%%").replace("../", "%up/"))
}

fn stem(key: &str) -> &str {
    let file = key.rsplit('/').next().unwrap_or(key);
    file.rsplit_once('.').map_or(file, |(stem, _)| stem)
}

pub(super) fn index(listed: &[Listed]) -> String {
    let keys = vec_of(listed.iter().map(|one| one.key.clone()));
    let include = |key: &str| {
        let path = format!("/opgen/{}", parser_file(key));
        quote!(::core::include!(::core::concat!(::core::env!("OUT_DIR"), #path));)
    };
    let module = |key: &String| stem(key).replace(|c: char| !c.is_alphanumeric(), "_");
    let names = sorted_set(keys.iter().map(module));
    let by_name = names.iter().filter_map(|name| {
        let namesakes = vec_of(listed.iter().filter(|one| module(&one.key) == *name));
        let is_one_file = namesakes.iter().all(|one| one.real == namesakes[0].real);
        let keys = vec_of(namesakes.iter().map(|one| &one.key));
        let ident = |text: &str| syn::parse_str::<syn::Ident>(text).ok();
        let name = ident(name).or_else(|| ident(&format!("r#{name}")))?;
        // A new namesake in a subfolder does not take the name from one directly in `src`.
        let owner =
            keys.iter().find(|key| is_one_file || ***key == format!("src/{}.opg", stem(key)));
        let choices = keys.iter().map(|key| format!("include_parser!({name} = {key:?})"));
        let choices = vec_of(choices).join(" or ");
        let message = format!("several grammars are named `{name}`: write {choices}");
        let code = owner.map_or(quote!(::core::compile_error!(#message);), |key| include(key));
        Some(quote!((#name) => { #code };))
    });
    let by_path = keys.iter().map(|key| include(key));
    let advice = format!(": it has those of {}", keys.join(", "));
    let index = quote! {
        macro_rules! __opgen_parser {
            #(#by_name)*
            #((#keys) => { #by_path };)*
            ($other:tt) => {
                ::core::compile_error!(::core::concat!(
                    "the build script has no parser for ", ::core::stringify!($other), #advice
                ));
            };
        }
    };
    index.to_string()
}
