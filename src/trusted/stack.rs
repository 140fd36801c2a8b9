//! Recursion on terms, which may be nested far deeper than a thread's stack allows.

/// Runs `body`, on a new piece of stack if this one is nearly used up. Wrap the recursive call of any function whose
/// depth follows that of its input.
#[inline]
pub fn deep<R>(body: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 4 << 20, body)
}
