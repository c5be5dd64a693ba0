//! Hands a context whose type is not written as a reference on to an action.
//!
//! Such a type must be `Copy`, or an alias of `&mut T`. For any other, each hand-over would be a
//! borrow error of its own. So the hand-over compiles for all types, by the order in which Rust
//! looks methods up, and [`check_context`] refuses a wrong one once, at its declaration.

/// A reference to a context. `Lend(…).lend()` gives the context.
pub struct Lend<R>(pub R);

impl<'a, T: ?Sized> Lend<&'a mut &mut T> {
    /// Borrows the context anew.
    #[inline(always)]
    pub fn lend(self) -> &'a mut T {
        self.0
    }
}

/// The second choice for [`Lend`].
pub trait LendCopy<T> {
    /// Copies the context.
    fn lend(self) -> T;
}

impl<T: Copy, R: core::ops::Deref<Target = T>> LendCopy<T> for Lend<R> {
    #[inline(always)]
    fn lend(self) -> T {
        *self.0
    }
}

/// The last choice for [`Lend`], in programs that do not compile.
pub trait LendRefused<T> {
    /// Is never called.
    fn lend(self) -> T;
}

impl<T, R: core::ops::Deref<Target = T>> LendRefused<T> for &Lend<R> {
    fn lend(self) -> T {
        unreachable!("`check_context` refuses this type")
    }
}

/// The types that a context can have. `Way` keeps the two implementations apart.
#[diagnostic::on_unimplemented(
    message = "a context must be a reference or `Copy`, for every action gets it",
    label = "write `&{Self}` or `&mut {Self}`"
)]
pub trait Context<Way> {}

#[diagnostic::do_not_recommend]
impl<T: Copy> Context<()> for T {}

#[diagnostic::do_not_recommend]
impl<T: ?Sized> Context<((),)> for &mut T {}

/// Compiles only if `T` can be a context.
#[inline(always)]
pub fn check_context<T: Context<Way>, Way>(_context: T) {}
