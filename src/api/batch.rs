//! The goals of one problem, answered in any order and on any thread.
//!
//! Goals are independent but for `lemma`s. A lemma is proved once, by whoever needs it first, and a goal waits for all
//! the lemmas before it. So an answer does not depend on which other goals are asked, or when.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::complete::{self, Answer, Decision};
use crate::proof::budget::{Limits, Stop};
use crate::syntax::Problem;
use crate::trusted::certificate::Certificate;
use crate::trusted::goal::Goal;

#[derive(Clone)]
pub enum Outcome {
    Certified(Arc<Certificate>),
    /// On the oracle's word.
    Valid,
    Unknown(String),
}

pub struct Batch {
    problem: Arc<Problem>,
    limits: Limits,
    /// Each lemma's position among the goals, and its answer once there is one.
    lemmas: Vec<(usize, OnceLock<(Outcome, Duration)>)>,
}

impl Batch {
    pub fn new(problem: Arc<Problem>, limits: Limits) -> Self {
        let lemmas = (0..problem.len()).filter(|&it| problem.is_lemma(it)).map(|it| (it, OnceLock::new())).collect();
        Self { problem, limits, lemmas }
    }

    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The answer, and the time that it took with the lemmas left aside.
    pub fn prove(&self, index: usize) -> (Outcome, Duration) {
        let search = || {
            self.answer(self.problem.goal(index), &self.proved_before(index), |goal, lemmas, limits| {
                match complete::prove(goal, lemmas, limits) {
                    Answer::Certified(certificate) => Outcome::Certified(certificate.into()),
                    Answer::Unknown(reason) => Outcome::Unknown(reason),
                }
            })
        };
        match self.lemmas.binary_search_by_key(&index, |lemma| lemma.0) {
            Ok(position) => self.lemmas[position].1.get_or_init(search).clone(),
            Err(_) => search(),
        }
    }

    pub fn decide(&self, index: usize) -> (Outcome, Duration) {
        // Without hypotheses the oracle needs no help.
        let lemmas = if self.problem.has_hypotheses(index) { self.proved_before(index) } else { Vec::new() };
        self.answer(self.problem.goal(index), &lemmas, |goal, lemmas, limits| {
            match complete::decide(goal, lemmas, limits) {
                Decision::Valid => Outcome::Valid,
                Decision::Refuted(certificate) => Outcome::Certified(certificate.into()),
                Decision::Unknown(reason) => Outcome::Unknown(reason),
            }
        })
    }

    fn proved_before(&self, index: usize) -> Vec<Arc<Certificate>> {
        let proof = |(outcome, _)| match outcome {
            Outcome::Certified(certificate) if certificate.is_proof() => Some(certificate),
            _ => None,
        };
        self.lemmas.iter().take_while(|lemma| lemma.0 < index).filter_map(|lemma| proof(self.prove(lemma.0))).collect()
    }

    /// A fault in the search leaves one goal unknown, and the others go on.
    fn answer(
        &self,
        goal: Goal,
        lemmas: &[Arc<Certificate>],
        search: fn(Goal, &[&Certificate], &Limits) -> Outcome,
    ) -> (Outcome, Duration) {
        let (start, lemmas) = (Instant::now(), Vec::from_iter(lemmas.iter().map(Arc::as_ref)));
        let outcome = catch_unwind(AssertUnwindSafe(|| search(goal, &lemmas, &self.limits)));
        let fault = |_| Outcome::Unknown(Stop::Bug("the search panicked".to_owned()).reason(&self.limits));
        (outcome.unwrap_or_else(fault), start.elapsed())
    }
}
