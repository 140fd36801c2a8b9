//! Counts the work and the memory of an evaluation, and stops it at a limit. It has no part in what is true.

use web_time::Instant;

use crate::trusted::kernel::{Rejection, Terms};

/// The most memory that an evaluation may hold, as it is counted here.
const MAX_BYTES: usize = 1 << 30;
/// The most operations that an evaluation may do, which bounds its time.
const MAX_WORK: usize = 1 << 30;
/// Operations between two looks at the clock. One on long fractions takes a millisecond.
const WORK_PER_LOOK: usize = 256;

/// What the caller allows an evaluation. The checker's own limits hold as well.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub deadline: Option<Instant>,
    /// In bytes.
    pub memory: usize,
}

impl Default for Bounds {
    fn default() -> Self {
        Self { deadline: None, memory: usize::MAX }
    }
}

pub struct Meter<'a> {
    terms: &'a Terms,
    pub bounds: Bounds,
    pub work: usize,
    work_per_operation: usize,
    next_look: usize,
    /// What stays until the evaluator is dropped.
    pub kept: usize,
    /// What the passes that are under way hold.
    pub passing: usize,
    /// What the semiring's numbers took at the start, and how much they had grown at the last look.
    numbers: (usize, usize),
}

impl<'a> Meter<'a> {
    pub fn new(terms: &'a Terms) -> Self {
        let (numbers, work_per_operation) = ((terms.semiring().bytes(), 0), terms.semiring().cost_of_an_operation());
        Self {
            terms,
            bounds: Bounds::default(),
            work: 0,
            work_per_operation,
            next_look: 0,
            kept: 0,
            passing: 0,
            numbers,
        }
    }

    #[inline]
    pub fn spend(&mut self, operations: usize) -> Result<(), Rejection> {
        self.work += operations * self.work_per_operation;
        if self.work < self.next_look { Ok(()) } else { self.look() }
    }

    pub fn keep(&mut self, bytes: usize) -> Result<(), Rejection> {
        self.kept += bytes;
        self.fits()
    }

    /// Counts memory that the current pass holds. The pass resets [`Meter::passing`] when it ends.
    #[inline]
    pub fn borrow(&mut self, bytes: usize) -> Result<(), Rejection> {
        self.passing += bytes;
        self.fits()
    }

    #[inline]
    fn fits(&self) -> Result<(), Rejection> {
        match self.kept + self.passing + self.numbers.1 {
            held if held > self.bounds.memory => Err(Rejection::OutOfMemory),
            held if held > MAX_BYTES => Err(Rejection::ModelTooLarge(format!("{MAX_BYTES} bytes for evaluating it"))),
            _ => Ok(()),
        }
    }

    fn look(&mut self) -> Result<(), Rejection> {
        if self.work > MAX_WORK {
            return Err(Rejection::ModelTooLarge(format!("{MAX_WORK} operations")));
        }
        if self.bounds.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Rejection::OutOfTime);
        }
        self.next_look = (self.work + WORK_PER_LOOK).min(MAX_WORK);
        self.numbers.1 = self.terms.semiring().bytes() - self.numbers.0;
        self.terms.check_arithmetic().and(self.fits())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trusted::kernel::Semiring;

    #[test]
    fn the_clock_is_read_once_in_so_many_operations() {
        let terms = Terms::new(Semiring::boolean());
        let mut meter = Meter::new(&terms);
        meter.spend(1).unwrap();
        meter.bounds.deadline = Some(Instant::now());
        assert_eq!([meter.spend(WORK_PER_LOOK - 1), meter.spend(1)], [Ok(()), Err(Rejection::OutOfTime)]);
    }
}
