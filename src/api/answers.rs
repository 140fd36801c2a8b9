//! The part of the public interface that searches.

use std::time::Duration;

use super::{Certificate, Problem};
use crate::api::batch::{Batch, Outcome};
use crate::proof::budget;

/// What each goal may spend before it is given up as unknown. The default is that of the command line.
///
/// ```
/// let limits = wkat::Limits::default().timeout(std::time::Duration::from_secs(5)).memory_mib(256);
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits(budget::Limits);

impl Limits {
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
}

/// What [`Problem::prove`] finds for a goal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Answer {
    /// The goal follows from the axioms and its hypotheses.
    Proved(Certificate),
    /// The goal fails in a model of its hypotheses.
    Refuted(Certificate),
    /// Why there is no answer.
    Unknown(String),
}

/// What [`Problem::decide`] finds for a goal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Decision {
    /// The goal holds, on the word of the decision procedure.
    Valid,
    /// The goal fails in a model of its hypotheses.
    Refuted(Certificate),
    /// Why there is no answer.
    Unknown(String),
}

impl Problem {
    /// Proves or refutes the goals in order, each when the iterator reaches it.
    ///
    /// ```
    /// use wkat::{Answer, Limits, Problem};
    ///
    /// let problem = Problem::parse("semiring tropical(5)  goal too_dear: (a@3) (b@3) = 0")?;
    /// for (name, answer) in problem.prove(Limits::default()) {
    ///     let Answer::Proved(certificate) = answer else { panic!("{name} is not proved") };
    ///     println!("{certificate}");
    /// }
    /// # Ok::<(), wkat::Error>(())
    /// ```
    pub fn prove(&self, limits: Limits) -> impl Iterator<Item = (&str, Answer)> {
        let batch = Batch::new(self.0.clone(), limits.0);
        let answer = move |index| match batch.prove(index).0 {
            Outcome::Certified(certificate) if certificate.is_proof() => Answer::Proved(Certificate(certificate)),
            Outcome::Certified(certificate) => Answer::Refuted(Certificate(certificate)),
            Outcome::Unknown(reason) => Answer::Unknown(reason),
            Outcome::Valid => unreachable!("only `decide` answers without a certificate"),
        };
        self.goals().zip((0..).map(answer))
    }

    /// Decides the goals in order, each when the iterator reaches it. This is quicker, as it builds no proofs.
    ///
    /// ```
    /// use wkat::{Decision, Limits, Problem};
    ///
    /// let problem = Problem::parse("goal x** = x*  goal x y = y x")?;
    /// let decisions: Vec<_> = problem.decide(Limits::default()).collect();
    /// assert!(matches!(decisions[..], [("goal1", Decision::Valid), ("goal2", Decision::Refuted(_))]));
    /// # Ok::<(), wkat::Error>(())
    /// ```
    pub fn decide(&self, limits: Limits) -> impl Iterator<Item = (&str, Decision)> {
        let batch = Batch::new(self.0.clone(), limits.0);
        let decision = move |index| match batch.decide(index).0 {
            Outcome::Valid => Decision::Valid,
            Outcome::Certified(certificate) => Decision::Refuted(Certificate(certificate)),
            Outcome::Unknown(reason) => Decision::Unknown(reason),
        };
        self.goals().zip((0..).map(decision))
    }
}
