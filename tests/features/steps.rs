//! The test for linear time, which counts steps.

use opgen_runtime::__steps_of;

/// Asserts that `work` on four times `size` takes about four times the steps.
#[track_caller]
pub fn assert_linear<T>(case: &str, size: usize, work: impl Fn(usize) -> T) {
    let [small, large] = [size, 4 * size].map(|size| __steps_of(|| work(size)));
    assert!(small >= size && large < 5 * small, "{case:?}: {small} steps, then {large}");
}
