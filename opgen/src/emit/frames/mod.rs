//! The types `__Value` and `__Frame`. A frame has only the fields that something needs.

pub(super) mod lists;

use super::layout::Layout;
use crate::vecs::PushAll;
use proc_macro2::TokenStream;
use quote::quote;

struct Field {
    name: TokenStream,
    ty: TokenStream,
    empty: TokenStream,
}

pub(super) fn types(layout: &Layout) -> TokenStream {
    let value = value(layout);
    let frame = frame(layout);
    let frame_methods = frame_methods(layout);
    let generics = layout.generics();
    let arguments = layout.generic_arguments();
    quote! {
        #value
        #frame
        impl<#generics> __rt::Frame for __Frame<#arguments> { #frame_methods }
    }
}

fn value(layout: &Layout) -> TokenStream {
    let generics = layout.generics();
    let arguments = layout.generic_arguments();
    let lifetimes = &layout.grammar.types.lifetimes;
    let parameters = layout.grammar.generics.iter().map(|parameter| &parameter.ident);
    let variants = layout.variants.entries().filter_map(|(ty, variant)| {
        let ty = layout.ty(ty);
        variant.as_ref().map(|variant| quote!(#variant(__rt::Moved<#ty>)))
    });
    // A tag of a whole word keeps values aligned. Moving one that is not stalls the processor.
    let definition = layout.item(quote! {
        /// An operand, or the value of a token.
        #[repr(u64)]
        enum __Value<#generics> {
            Nothing,
            #(#variants,)*
            _Never(__rt::Infallible, __rt::PhantomData<(#(&#lifetimes (),)* #(fn(&#parameters),)*)>),
        }
    });
    quote! {
        #definition
        impl<#generics> __rt::Empty for __Value<#arguments> {
            const EMPTY: Self = __Value::Nothing;
        }
        /// Moves the value out of `slot`, and writes only the tag.
        #[inline(always)]
        fn __take<#generics>(slot: &mut __Value<#arguments>) -> __Value<#arguments> {
            __rt::replace(slot, __Value::Nothing)
        }
    }
}

fn keeps_tokens(layout: &Layout) -> bool {
    layout.pushed_states().any(|state| layout.keeps_token(state))
}

fn frame(layout: &Layout) -> TokenStream {
    let generics = layout.generics();
    let arguments = layout.generic_arguments();
    let field = |name, ty, empty| Field { name, ty, empty };
    let flag = |name| field(name, quote!(bool), quote!(false));
    let offset = |name| field(name, quote!(usize), quote!(0));
    let value = |name| field(name, quote!(__Value<#arguments>), quote!(__Value::Nothing));
    let has_operand_end = layout.pushed_states().any(|state| layout.spans.needs_operand_end(state));
    let has_payload = layout.pushed_states().any(|state| layout.has_payload(state.terminal));

    let mut fields = vec![field(quote!(state), quote!(u32), quote!(0))];
    fields.push_all(layout.recovers.then(|| flag(quote!(marked))));
    fields.push_all(layout.has_soft_terminals().then(|| flag(quote!(visited))));
    fields.push_all(layout.spans.starts.then(|| offset(quote!(start))));
    fields.push_all(has_operand_end.then(|| offset(quote!(operand_end))));
    fields.push_all(
        keeps_tokens(layout).then(|| field(quote!(token), quote!((usize, usize)), quote!((0, 0)))),
    );
    fields.push(value(quote!(operand)));
    fields.push_all(has_payload.then(|| value(quote!(payload))));

    let declared = fields.iter().map(|Field { name, ty, .. }| quote!(#name: #ty));
    let empty = fields.iter().map(|Field { name, empty, .. }| quote!(#name: #empty));
    // rustc does not ask of a `repr(C)` whether each field is read.
    let definition = layout.item(quote! {
        /// A shifted terminal, with the state beneath it and the operand before it.
        #[repr(C)]
        struct __Frame<#generics> { #(#declared),* }
    });
    quote! {
        #definition
        impl<#generics> __rt::Empty for __Frame<#arguments> {
            const EMPTY: Self = __Frame { #(#empty),* };
        }
    }
}

fn frame_methods(layout: &Layout) -> TokenStream {
    let mut methods = quote! {
        #[inline]
        fn state(&self) -> usize { self.state as usize }
        #[inline]
        fn set_state(&mut self, state: usize) { self.state = state as u32; }
    };
    if layout.spans.starts {
        methods.extend(quote! { fn start(&self) -> usize { self.start } });
    }
    if keeps_tokens(layout) {
        methods.extend(quote! {
            fn token(&self) -> __rt::Option<__rt::Token> {
                __rt::Some(__rt::Token { start: self.token.0, end: self.token.1, ..__rt::Token::NONE })
            }
        });
    }
    if layout.has_soft_terminals() {
        methods.extend(
            quote! { fn visit(&mut self) -> bool { __rt::replace(&mut self.visited, true) } },
        );
    }
    if layout.recovers {
        let token = keeps_tokens(layout).then(|| quote!(self.token = (token.start, token.end);));
        methods.extend(keeps_tokens(layout).then(|| {
            quote! { fn end(&self) -> __rt::Option<usize> { __rt::Some(self.token.1) } }
        }));
        methods.extend(quote! {
            fn mark(&mut self) -> bool { __rt::replace(&mut self.marked, true) }
            fn set_spans(&mut self, start: usize, token: __rt::Token) { self.start = start; #token }
        });
    }
    methods
}

/// Clears what walks of the stack have noted in `frame`, for it is pushed anew.
pub(super) fn clear_marks(layout: &Layout, frame: TokenStream) -> TokenStream {
    let unmark = layout.recovers.then(|| quote!(#frame.marked = false;));
    let unvisit = layout.has_soft_terminals().then(|| quote!(#frame.visited = false;));
    quote!(#unmark #unvisit)
}
