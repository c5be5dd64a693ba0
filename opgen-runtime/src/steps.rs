//! A count of the work done, by which tests show without a clock that time is linear.
//!
//! Each loop whose length depends on the input reports its rounds here. Without the feature
//! `__count-steps` that compiles to nothing.

#[cfg(feature = "__count-steps")]
std::thread_local! {
    static STEPS: core::cell::Cell<usize> = const { core::cell::Cell::new(0) };
}

/// Notes that `steps` bytes were scanned, or that as many frames or tokens were looked at.
#[inline(always)]
#[cfg_attr(not(feature = "__count-steps"), allow(unused_variables))]
pub fn count(steps: usize) {
    #[cfg(feature = "__count-steps")]
    STEPS.set(STEPS.get().wrapping_add(steps));
}

/// The steps that `work` takes on this thread.
#[cfg(feature = "__count-steps")]
pub fn steps_of<T>(work: impl FnOnce() -> T) -> usize {
    let before = STEPS.get();
    work();
    STEPS.get().wrapping_sub(before)
}

/// All the steps that this thread has taken, for work on a thread that the test does not start.
#[cfg(feature = "__count-steps")]
pub fn steps_so_far() -> usize {
    STEPS.get()
}
