//! Lines up two sequences of factors.
//!
//! A diff costs the length times the number of differences, so long sequences are compared a window at a time. The
//! window grows only where it finds too little in common to be sure of its place.

use std::ops::Range;

use similar::{Algorithm, DiffOp};

use crate::trusted::kernel::Term;

const WINDOW: usize = 256;
/// Past this, the sequences have lost each other, and the rest counts as one difference.
const WIDEST_WINDOW: usize = 8192;

/// The same place in two sequences.
pub type Mismatch = (Range<usize>, Range<usize>);

/// The stretches in which two sequences differ. Between them, the factors are the same.
pub fn differences(old: &[Term], new: &[Term]) -> Vec<Mismatch> {
    let (mut stretches, mut here, mut there, mut window) = (Vec::new(), 0, 0, WINDOW);
    while window <= WIDEST_WINDOW {
        let (old_end, new_end) = (old.len().min(here + window), new.len().min(there + window));
        let is_last = (old_end, new_end) == (old.len(), new.len());
        let common = |operation: DiffOp| match operation {
            DiffOp::Equal { old_index, new_index, len } => Some((old_index, new_index, len)),
            _ => None,
        };
        let operations = similar::capture_diff(Algorithm::Myers, old, here..old_end, new, there..new_end);
        let mut runs: Vec<_> = operations.into_iter().filter_map(common).collect();
        if !is_last {
            if runs.iter().map(|&(_, _, length)| length).sum::<usize>() < window / 4 {
                window *= 2;
                continue;
            }
            // What is matched near the window's end might match better beyond it.
            runs.truncate(runs.len().div_ceil(2));
        }
        for (old_start, new_start, length) in runs {
            if (here, there) != (old_start, new_start) {
                stretches.push((here..old_start, there..new_start));
            }
            (here, there) = (old_start + length, new_start + length);
        }
        if is_last {
            break;
        }
        window = WINDOW;
    }
    if (here, there) != (old.len(), new.len()) {
        stretches.push((here..old.len(), there..new.len()));
    }
    stretches
}
