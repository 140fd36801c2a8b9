//! The plain answers: one for each goal, in order, with no warnings.

use super::prover::Reply;
use super::{Certificate, Limits, Problem};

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
        let prover = self.prover(limits);
        let answer = move |index| match prover.proof(index).outcome {
            Reply::Certified(certificate) if certificate.is_proof() => Answer::Proved(certificate),
            Reply::Certified(certificate) => Answer::Refuted(certificate),
            Reply::Unknown(reason) => Answer::Unknown(reason),
            Reply::Valid => unreachable!("only `decide` answers without a certificate"),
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
        let prover = self.prover(limits);
        let decision = move |index| match prover.decision(index).outcome {
            Reply::Valid => Decision::Valid,
            Reply::Certified(certificate) => Decision::Refuted(certificate),
            Reply::Unknown(reason) => Decision::Unknown(reason),
        };
        self.goals().zip((0..).map(decision))
    }
}
