//! The limits on input, which `docs/limits.md` lists. Together they keep reading under 1 GiB.

use super::error::{InputError, Place};
pub use crate::trusted::kernel::MAX_PRODUCTS;

/// The largest problem, table or model file, in MiB.
pub const MAX_FILE_MIB: u64 = 64;
/// How deep brackets, `!`, `if` and `while` may nest.
pub const MAX_NESTING: u32 = 100_000;
/// The largest `n` in `e^n`.
pub const MAX_POWER: u32 = 100_000;
/// The most names, constants and operators in one input. `e^n` counts as `n` operators, and a `let` counts once.
pub const MAX_SYMBOLS: usize = 1 << 23;
/// The most names in one input, and the most goals.
pub const MAX_NAMES: usize = 1 << 19;

pub fn too_deep(place: Place) -> InputError {
    place
        .error(format!("this is nested deeper than the limit of {MAX_NESTING} levels"))
        .help("name an inner part with `let`")
        .of_limit()
}

pub fn too_long(place: Place) -> InputError {
    place
        .error(format!("the input is longer than the limit of {MAX_SYMBOLS} symbols, with `e^n` counted as n"))
        .of_limit()
}

pub fn too_many(things: &str, place: Place) -> InputError {
    place.error(format!("the input has more than the limit of {MAX_NAMES} {things}")).of_limit()
}
