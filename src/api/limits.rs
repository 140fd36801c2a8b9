//! What a goal may spend.

use std::time::Duration;

use super::catch_fault;
use crate::proof::budget;

/// What each goal may spend before it is given up as unknown. The default is that of the command line.
///
/// ```
/// let limits = wkat::Limits::default().timeout(std::time::Duration::from_secs(5)).memory_mib(256);
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits(pub(super) budget::Limits);

impl Limits {
    /// The time that [`Limits::default`] gives.
    pub fn default_timeout() -> Duration {
        Self::default().0.timeout
    }

    /// The memory that [`Limits::default`] gives.
    pub fn default_memory_mib() -> usize {
        Self::default().0.memory_mib
    }

    /// Sets the time.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self(budget::Limits { timeout, ..self.0 })
    }

    /// Sets the memory, which is estimated and not measured.
    #[must_use]
    pub fn memory_mib(self, memory_mib: usize) -> Self {
        Self(budget::Limits { memory_mib, ..self.0 })
    }

    /// What is left when `time` has gone.
    pub(super) fn after(self, time: Duration) -> Self {
        self.timeout(self.0.timeout.saturating_sub(time))
    }

    pub(super) fn at_most(self, time: Duration) -> Self {
        self.timeout(self.0.timeout.min(time))
    }

    /// Runs `search` within these limits. A fault in it gives the reason for one unknown answer, and ends nothing else.
    pub(super) fn guard<T>(self, search: impl FnOnce(&budget::Limits) -> T) -> Result<T, String> {
        catch_fault(|| search(&self.0))
    }
}
