//! Passes over Rust types and patterns.
//!
//! rustc compiles syn's whole walk anew for each type of visitor. So there is one such type, which
//! hands the nodes that matter to a [`Pass`].

use syn::visit_mut::{self, VisitMut};

pub(crate) trait Pass {
    /// Takes a node, and has it [descend](Node::descend) to get those within it.
    fn visit(&mut self, node: Node);
}

struct Walk<'a>(&'a mut dyn Pass);

macro_rules! nodes {
    ($($name:ident: $visit:ident,)*) => {
        /// A node of the type that syn has under the same name.
        pub(crate) enum Node<'a> {
            $($name(&'a mut syn::$name),)*
        }

        impl Node<'_> {
            /// Gives `pass` the outermost nodes within this one.
            pub fn descend(self, pass: &mut dyn Pass) {
                match self {
                    $(Self::$name(node) => visit_mut::$visit(&mut Walk(pass), node),)*
                }
            }
        }

        impl VisitMut for Walk<'_> {
            $(fn $visit(&mut self, node: &mut syn::$name) {
                self.0.visit(Node::$name(node));
            })*
        }
    };
}

nodes! {
    BoundLifetimes: visit_bound_lifetimes_mut,
    ExprPath: visit_expr_path_mut,
    FieldPat: visit_field_pat_mut,
    Lifetime: visit_lifetime_mut,
    Macro: visit_macro_mut,
    NamedArg: visit_named_arg_mut,
    ParenthesizedGenericArguments: visit_parenthesized_generic_arguments_mut,
    Pat: visit_pat_mut,
    PathSegment: visit_path_segment_mut,
    ReturnType: visit_return_type_mut,
    Type: visit_type_mut,
    TypeFnPtr: visit_type_fn_ptr_mut,
    TypeParam: visit_type_param_mut,
    TypeReference: visit_type_reference_mut,
}
