//! The grammar's `use` declarations.
//!
//! The macro puts them into the user's module, where a second grammar may import the same name. So
//! they go there by way of a glob, which can bring in one item twice, and are repeated beside the
//! actions, where they take precedence over other globs.

use crate::emit::Medium;
use crate::manifest::Crates;
use crate::syntax::{File, name_of};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::{ItemUse, UseName, UsePath, UseRename, UseTree, Visibility};

/// Crates that a path can begin with after an `extern crate`, which may be in the user's module.
const DECLARED_CRATES: [&str; 2] = ["alloc", "proc_macro"];

#[derive(Default)]
pub(in crate::emit) struct Imports {
    /// For the module that the parser is in.
    pub outer: TokenStream,
    /// For the block with the actions.
    pub inner: TokenStream,
}

impl Imports {
    pub fn new(file: &File, crates: &Crates, medium: Medium) -> Self {
        let mut imports = Self::default();
        let mut moved = TokenStream::new();
        for item in &file.uses {
            let is_private = matches!(item.vis, Visibility::Inherited);
            let can_move = is_private && medium == Medium::Tokens;
            match can_move.then(|| from_submodule(item, crates)).flatten() {
                Some(path) => {
                    let attributes = &item.attrs;
                    moved.extend(quote!(#(#attributes)* pub(super) use #path;));
                    item.to_tokens(&mut imports.inner);
                }
                None => item.to_tokens(&mut imports.outer),
            }
        }
        if let Some(rule) =
            file.rules.iter().find(|rule| rule.is_public()).filter(|_| !moved.is_empty())
        {
            let module = format_ident!("__opgen_imports_{}", name_of(&rule.name));
            let needs_parent =
                |item: &ItemUse| item.leading_colon.is_none() && names_declared_crate(&item.tree);
            let parent = file.uses.iter().any(needs_parent).then(|| {
                quote!(
                    use super::*;
                )
            });
            imports.outer.extend(quote! {
                #[allow(unused_imports, nonstandard_style, clippy::all, clippy::pedantic, clippy::nursery)]
                mod #module { #parent #moved }
                #[allow(unused_imports, clippy::all, clippy::pedantic)]
                use #module::*;
            });
        }
        imports
    }
}

/// What `item` imports, as a submodule names it. `None` if its first name may be local to a function,
/// which no module can see.
fn from_submodule(item: &ItemUse, crates: &Crates) -> Option<TokenStream> {
    match item.leading_colon {
        Some(colons) => {
            let tree = &item.tree;
            Some(quote!(#colons #tree))
        }
        None => moved_tree(&item.tree, crates),
    }
}

fn moved_tree(tree: &UseTree, crates: &Crates) -> Option<TokenStream> {
    match tree {
        UseTree::Group(group) => {
            let items = group.items.iter().map(|item| moved_tree(item, crates));
            let items = items.collect::<Option<Vec<_>>>()?;
            Some(quote!({ #(#items),* }))
        }
        UseTree::Path(path) => {
            let rest = &path.tree;
            match name_of(&path.ident).as_str() {
                "super" => Some(quote!(super::#tree)),
                "self" => Some(quote!(super::#rest)),
                name => (is_named_crate(name, crates) || is_unshadowed_crate(&path.ident, crates))
                    .then(|| quote!(#tree)),
            }
        }
        UseTree::Name(UseName { ident }) | UseTree::Rename(UseRename { ident, .. }) => {
            is_unshadowed_crate(ident, crates).then(|| quote!(#tree))
        }
        UseTree::Glob(_) => None,
    }
}

fn is_named_crate(name: &str, crates: &Crates) -> bool {
    matches!(name, "crate" | "$crate" | "std" | "core") || crates.is_dependency(name)
}

/// Whether `ident` names a crate, and the file that it stands in gives that name to nothing else.
fn is_unshadowed_crate(ident: &Ident, crates: &Crates) -> bool {
    let name = &*name_of(ident);
    let is_shadowed = || {
        let text = std::fs::read_to_string(ident.span().local_file()?).ok()?;
        Some(declares(text.parse().ok()?, name, false))
    };
    (is_named_crate(name, crates) || DECLARED_CRATES.contains(&name) || crates.is_linked(name))
        && is_shadowed() != Some(true)
}

/// Whether `code` has a module or an enum called `name`, or imports something under that name.
/// `is_in_path` says that it is the list in `use path::{…}`.
fn declares(code: TokenStream, name: &str, is_in_path: bool) -> bool {
    let mut is_in_use = is_in_path;
    let mut previous = String::new();
    code.into_iter().any(|token| {
        let is_inner = is_in_path || is_in_use && previous == ":";
        let found = match &token {
            TokenTree::Group(group) => return declares(group.stream(), name, is_inner),
            TokenTree::Ident(word) if name_of(word) == name => {
                is_inner || matches!(&*previous, "mod" | "enum" | "as")
            }
            _ => false,
        };
        previous = token.to_string();
        is_in_use = previous == "use" || is_in_use && previous != ";";
        found
    })
}

fn names_declared_crate(tree: &UseTree) -> bool {
    match tree {
        UseTree::Group(group) => group.items.iter().any(names_declared_crate),
        UseTree::Path(UsePath { ident, .. })
        | UseTree::Name(UseName { ident })
        | UseTree::Rename(UseRename { ident, .. }) => {
            DECLARED_CRATES.iter().any(|name| ident == name)
        }
        UseTree::Glob(_) => false,
    }
}
