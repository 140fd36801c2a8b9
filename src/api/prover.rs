//! The goals of one problem, answered in any order and on any thread.
//!
//! Goals are independent but for `lemma`s, which serve goals with hypotheses. A lemma is proved once, by whoever needs
//! it first, and such a goal waits for all the lemmas before it. So an answer does not depend on which other goals are
//! asked, or when.

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use web_time::Instant;

use super::{Certificate, Limits, Problem};
use crate::complete::{self, Answer, Decision};
use crate::proof::budget;
use crate::proof::certificate;
use crate::syntax;
use crate::terms::Goal;
use crate::trusted::kernel::Family;

/// A goal is quoted in JSON only if it has fewer characters than this.
const READ_AS_CHARACTERS: usize = 1000;

#[derive(Clone, Debug)]
pub enum Reply {
    Certified(Certificate),
    /// On the oracle's word.
    Valid,
    Unknown(String),
}

/// What the search made of one goal.
#[derive(Clone, Debug)]
pub struct Searched {
    pub outcome: Reply,
    /// With the lemmas left aside.
    pub time: Duration,
    pub read_as: Option<String>,
    /// It has no weight, no variable and no hypothesis, so no search could find cause for a warning.
    pub is_plain: bool,
}

impl Searched {
    /// Without what the search left in the kernel, which for thousands of lemmas would fill the memory.
    fn compacted(mut self) -> Self {
        let mut file = Vec::new();
        if let Reply::Certified(certificate) = &mut self.outcome
            && certificate.write(&mut file).is_ok()
            && let Ok(replayed) = Certificate::check(&file)
        {
            *certificate = replayed;
        }
        self
    }
}

/// Answers the goals of a problem, each by its position in [`Problem::goals`]. Threads may share it.
///
/// ```
/// use wkat::{Limits, Problem, Verdict};
///
/// let problem = Problem::parse("goal sliding: (x y)* x = x (y x)*  goal commuting: x y = y x")?;
/// let report = problem.prover(Limits::default()).prove(1);
/// assert_eq!((report.goal(), report.verdict()), ("commuting", Verdict::Refuted));
/// assert_eq!(report.json()["counterexample"]["word"][1], "x");
/// # Ok::<(), wkat::Error>(())
/// ```
pub struct Prover {
    pub(super) problem: Arc<syntax::Problem>,
    pub(super) limits: Limits,
    /// The lemmas that a later goal may use: each one's position among the goals, and its answer once there is one.
    lemmas: Vec<(usize, OnceLock<Searched>)>,
    gathered: Mutex<Gathered>,
}

/// The proofs among the first lemmas, so that no goal goes through all the lemmas before it.
#[derive(Default)]
struct Gathered {
    lemmas: usize,
    /// Each with its position among the goals.
    proofs: Vec<(usize, Certificate)>,
}

impl Problem {
    /// Prepares to answer its goals, each within `limits`.
    pub fn prover(&self, limits: Limits) -> Prover {
        let problem = self.0.clone();
        let last_user = (0..problem.len()).rfind(|&index| problem.has_hypotheses(index)).unwrap_or(0);
        let lemmas: Vec<_> =
            (0..last_user).filter(|&it| problem.is_lemma(it)).map(|it| (it, OnceLock::new())).collect();
        Prover { problem, limits, lemmas, gathered: Mutex::default() }
    }
}

impl Prover {
    /// Leaves a lemma that has not been tried out of the later goals, which would else prove it first.
    pub fn skip(&self, index: usize) {
        let outcome = Reply::Unknown("the lemma was skipped".to_owned());
        if let Some(answer) = self.lemma(index) {
            answer.get_or_init(|| Searched { outcome, time: Duration::ZERO, read_as: None, is_plain: true });
        }
    }

    fn lemma(&self, index: usize) -> Option<&OnceLock<Searched>> {
        self.lemmas.binary_search_by_key(&index, |lemma| lemma.0).ok().map(|position| &self.lemmas[position].1)
    }

    pub(super) fn proof(&self, index: usize) -> Searched {
        let search = || {
            self.search(index, |goal, lemmas, limits| match complete::prove(goal, lemmas, limits) {
                Answer::Certified(certificate) => Reply::Certified(Certificate(certificate.into())),
                Answer::Unknown(reason) => Reply::Unknown(reason),
            })
        };
        let Some(answer) = self.lemma(index) else { return search() };
        answer
            .get_or_init(|| if self.lemmas.len() > complete::MAX_LEMMAS { search().compacted() } else { search() })
            .clone()
    }

    pub(super) fn decision(&self, index: usize) -> Searched {
        self.search(index, |goal, lemmas, limits| match complete::decide(goal, lemmas, limits) {
            Decision::Valid => Reply::Valid,
            Decision::Refuted(certificate) => Reply::Certified(Certificate(certificate.into())),
            Decision::Unknown(reason) => Reply::Unknown(reason),
        })
    }

    fn search(
        &self,
        index: usize,
        search: fn(Goal, &[&certificate::Certificate], &budget::Limits) -> Reply,
    ) -> Searched {
        let lemmas = if self.problem.has_hypotheses(index) { self.proved_before(index) } else { Vec::new() };
        let lemmas = &Vec::from_iter(lemmas.iter().map(|lemma| &*lemma.0));
        let goal = self.problem.goal(index);
        let is_boolean = *goal.terms.semiring().family() == Family::Bool;
        let is_plain = is_boolean && goal.statement.hypotheses.is_empty() && !goal.terms.names().has_variables();
        let read_as = syntax::goal_line(&goal.terms, &goal.statement, &goal.spelling, READ_AS_CHARACTERS);
        let start = Instant::now();
        let outcome = self.limits.guard(|limits| search(goal, lemmas, limits)).unwrap_or_else(Reply::Unknown);
        Searched { outcome, time: start.elapsed(), read_as, is_plain }
    }

    /// The latest of them, as many as a goal may use.
    fn proved_before(&self, index: usize) -> Vec<Certificate> {
        let lock = || self.gathered.lock().unwrap_or_else(PoisonError::into_inner);
        let mut gathered = lock();
        while let Some(&(lemma, _)) = self.lemmas.get(gathered.lemmas).filter(|lemma| lemma.0 < index) {
            let position = gathered.lemmas;
            drop(gathered);
            let outcome = self.proof(lemma).outcome;
            gathered = lock();
            // Another thread may have gathered it meanwhile.
            if gathered.lemmas == position {
                gathered.lemmas += 1;
                if let Reply::Certified(certificate) = outcome
                    && certificate.is_proof()
                {
                    gathered.proofs.push((lemma, certificate));
                }
            }
        }
        let end = gathered.proofs.partition_point(|proof| proof.0 < index);
        gathered.proofs[end.saturating_sub(complete::MAX_LEMMAS)..end].iter().map(|proof| proof.1.clone()).collect()
    }
}

impl fmt::Debug for Prover {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Prover").field("limits", &self.limits).finish_non_exhaustive()
    }
}
