//! Recursion on terms, which may be nested far deeper than a thread's stack allows.

use std::cell::Cell;

/// A new piece of stack is added when less than the margin is left.
const MARGIN_BYTES: usize = 128 << 10;
const PIECE_BYTES: usize = 4 << 20;

thread_local! {
    static ADDED: Cell<usize> = const { Cell::new(0) };
}

/// Counts a piece of stack for as long as it lives.
struct AddedStack;

impl Drop for AddedStack {
    fn drop(&mut self) {
        ADDED.set(ADDED.get() - PIECE_BYTES);
    }
}

/// Runs `body`, on a new piece of stack if this one is nearly used up. Wrap the recursive call of any function whose
/// depth follows that of its input.
#[inline]
pub fn deep<R>(body: impl FnOnce() -> R) -> R {
    if stacker::remaining_stack().is_some_and(|left| left >= MARGIN_BYTES) {
        return body();
    }
    ADDED.set(ADDED.get() + PIECE_BYTES);
    let _piece = AddedStack;
    stacker::grow(PIECE_BYTES, body)
}

/// The bytes of stack that [`deep`] has added to this thread's, and not yet given back.
pub fn added() -> usize {
    ADDED.get()
}

#[test]
fn added_stack_is_counted_while_it_is_in_use() {
    fn descend(pieces: usize) -> usize {
        let frame = std::hint::black_box([0u8; 1024]);
        if added() >= pieces * PIECE_BYTES { added() } else { deep(|| descend(pieces)) + usize::from(frame[0]) }
    }
    assert_eq!([descend(2), added()], [8 << 20, 0]);
    ADDED.set(3 * PIECE_BYTES);
    drop(AddedStack);
    assert_eq!(ADDED.replace(0), 8 << 20);
}
