//! What a goal may spend, and the ways in which work on it stops early.

use std::time::Duration;

use web_time::Instant;

use crate::trusted::kernel::{Bounds, Rejection};

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub timeout: Duration,
    pub memory_mib: usize,
}

impl Default for Limits {
    /// The memory lets two goals at once stay under 2 GiB.
    fn default() -> Self {
        Self { timeout: Duration::from_secs(60), memory_mib: 768 }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Timeout,
    Memory,
    /// A fixed limit, in words.
    Limit(String),
    /// The goal is outside what the oracle decides, and why.
    Undecided(String),
    /// The search asked the kernel for a step that it refuses.
    Bug(String),
}

pub type Attempt<T> = Result<T, Stop>;

/// `None` in place of the stop that says that the oracle cannot decide a question.
pub fn unless_undecided<T>(attempt: Attempt<T>) -> Attempt<Option<T>> {
    match attempt {
        Err(Stop::Undecided(_)) => Ok(None),
        attempt => attempt.map(Some),
    }
}

impl From<Rejection> for Stop {
    fn from(rejection: Rejection) -> Self {
        match rejection {
            Rejection::OutOfTime => Stop::Timeout,
            Rejection::OutOfMemory => Stop::Memory,
            _ if rejection.is_limit() => Stop::Limit(rejection.to_string()),
            _ => Stop::Bug(rejection.to_string()),
        }
    }
}

impl Stop {
    /// Why the goal is unknown, and the flag that raises the limit.
    pub fn reason(&self, limits: &Limits) -> String {
        match self {
            Stop::Timeout => format!("no answer in {} s; raise --timeout", limits.timeout.as_secs_f64()),
            Stop::Memory => format!("no answer within {} MiB; raise --memory", limits.memory_mib),
            Stop::Limit(why) | Stop::Undecided(why) => why.clone(),
            Stop::Bug(what) => format!("internal error, please report it: {what}"),
        }
    }
}

/// Memory is estimated from counts and not measured, so running out of it is the same on every run.
#[derive(Clone, Debug)]
pub struct Budget {
    deadline: Option<Instant>,
    memory: usize,
    held: usize,
}

impl Budget {
    pub fn new(limits: &Limits) -> Self {
        let memory = limits.memory_mib.saturating_mul(1 << 20);
        Self { deadline: Instant::now().checked_add(limits.timeout), memory, held: 0 }
    }

    /// When time is up, for solvers that poll on their own.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    pub fn time_left(&self) -> Duration {
        self.deadline.map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Counts memory that is kept outside the kernel.
    pub fn hold(&mut self, bytes: usize) {
        self.held += bytes;
    }

    pub fn release(&mut self, bytes: usize) {
        self.held = self.held.saturating_sub(bytes);
    }

    /// The memory that is free, if `in_use` is that which was not announced with [`Budget::hold`].
    pub fn left(&self, in_use: usize) -> usize {
        self.memory.saturating_sub(self.held + in_use)
    }

    /// Whether `bytes` more would fit, with no look at the clock.
    #[inline]
    pub fn fits(&self, bytes: usize) -> Attempt<()> {
        if self.held + bytes > self.memory { Err(Stop::Memory) } else { Ok(()) }
    }

    /// `in_use` is the memory that was not announced with [`Budget::hold`].
    pub fn check(&self, in_use: usize) -> Attempt<()> {
        stay_within(Bounds { deadline: self.deadline, memory: self.memory }, self.held + in_use)
    }
}

/// For a solver that holds `bytes`, and polls on its own.
pub fn stay_within(bounds: Bounds, bytes: usize) -> Attempt<()> {
    match bounds.deadline {
        _ if bytes > bounds.memory => Err(Stop::Memory),
        Some(deadline) if Instant::now() >= deadline => Err(Stop::Timeout),
        _ => Ok(()),
    }
}
