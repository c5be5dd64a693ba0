//! The words of a syntax error, which can wait until they are asked for.
//!
//! They take three times as long as the parse of a short input, and many callers only want to know
//! whether it is valid.

use alloc::{boxed::Box, string::String, vec::Vec};
use core::panic::{RefUnwindSafe, UnwindSafe};

/// All that it takes a look at the stack and the text to tell.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Told {
    pub message: String,
    pub expected: Vec<&'static str>,
    pub is_incomplete: bool,
}

/// What can tell them. It has all the traits that an error had without it.
pub(crate) trait Teller: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn tell(&self) -> Told;
}

pub(crate) enum Telling {
    Done(Told),
    #[cfg(target_has_atomic = "ptr")]
    Due(Box<dyn Teller>, once_cell::race::OnceBox<Told>),
}

impl Telling {
    /// On a processor that cannot share a cell between threads, it is told at once.
    #[inline]
    pub fn later(teller: Box<dyn Teller>) -> Self {
        #[cfg(target_has_atomic = "ptr")]
        return Self::Due(teller, once_cell::race::OnceBox::new());
        #[cfg(not(target_has_atomic = "ptr"))]
        return Self::Done(teller.tell());
    }

    pub fn told(&self) -> &Told {
        match self {
            Self::Done(told) => told,
            #[cfg(target_has_atomic = "ptr")]
            Self::Due(teller, told) => told.get_or_init(|| Box::new(teller.tell())),
        }
    }
}

impl Clone for Telling {
    #[inline]
    fn clone(&self) -> Self {
        Self::Done(self.told().clone())
    }
}

impl PartialEq for Telling {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.told() == other.told()
    }
}

impl Eq for Telling {}
