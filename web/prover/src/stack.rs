//! The stack that the prover runs on.

/// More than the browser's own stack can use up, as that runs out first.
const STACK_BYTES: usize = 16 << 20;

/// `stacker` cannot find the end of the first stack here. On that one, `wkat` would allocate another at every call of a
/// recursive function.
pub fn on_known_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::grow(STACK_BYTES, work)
}
