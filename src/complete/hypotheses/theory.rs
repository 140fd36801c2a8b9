//! The hypotheses of a goal, sorted into those that are decided and those that are left to a search.
//!
//! The decidable ones come down to equations `r = 0` and to substitutions for actions. Under those alone, a relation has
//! a proof or a countermodel.

use super::given::Given;
use super::lemmas::Lemma;
use super::routes::{self, Route};
use crate::decide::hypotheses::{Judgement, Reduction};
use crate::decide::oracle::Oracle;
use crate::engine::Workbench;
use crate::proof::budget::{Attempt, Stop, unless_undecided};
use crate::proof::certificate::Certificate;
use crate::proof::{Logic, Order};
use crate::terms::Word;
use crate::trusted::kernel::{Countermodel, Term, Terms};

/// With so many hypotheses a question may be far harder without them, so that it gets only so much work.
const MANY_HYPOTHESES: usize = 6;
const WORK_WITHOUT_THEM: u64 = 1_000_000;

/// Asks the oracle a question that leaves aside this many hypotheses. `None` if it is not worth waiting for.
pub fn ask_without<T>(
    bench: &mut Workbench,
    hypotheses: usize,
    ask: impl FnOnce(&mut Logic, &mut Oracle) -> Attempt<T>,
) -> Attempt<Option<T>> {
    let work = if hypotheses < MANY_HYPOTHESES { u64::MAX } else { WORK_WITHOUT_THEM };
    bench.logic.within(work, |logic| ask(logic, &mut bench.oracle))
}

/// An equation `term = 0`.
pub(super) struct Zero {
    pub term: Term,
    pub proof: ZeroProof,
}

pub(super) enum ZeroProof {
    Done(Given),
    /// Most equations are never used, so a proof that needs no other hypothesis waits until it is asked for.
    Pending(Route),
}

#[derive(Default)]
pub struct Theory {
    general: Vec<Given>,
    decidable: Vec<Given>,
    lemmas: Vec<Lemma>,
    pub(super) zeros: Vec<Zero>,
    /// Equations `a = t`, for an action `a`.
    pub(super) substitutions: Vec<Given>,
    /// Of all the above. It keeps what it has learnt from one question to the next.
    pub(super) reduction: Reduction,
}

impl Theory {
    /// `lemmas` are the proofs of the user's lemmas. They are taken up only if some hypothesis is not decidable.
    pub fn new(bench: &mut Workbench, lemmas: &[&Certificate]) -> Attempt<Self> {
        let mut theory = Self::free(bench)?;
        theory.sort(bench)?;
        if !theory.general.is_empty() {
            for certificate in lemmas {
                theory.add_lemma(bench, certificate)?;
            }
        }
        Ok(theory)
    }

    /// The theory that leaves every hypothesis to the search.
    pub fn free(bench: &mut Workbench) -> Attempt<Self> {
        let hypotheses = 0..bench.logic.kernel.statement().hypotheses.len();
        let general = hypotheses.map(|index| Given::hypothesis(&mut bench.logic, index)).collect::<Attempt<_>>()?;
        Ok(Self { general, ..Self::default() })
    }

    /// The hypotheses outside the decidable forms, then the user's lemmas whose premises hold.
    pub fn general(&self) -> &[Given] {
        &self.general
    }

    /// The other hypotheses, as they were written.
    pub fn decidable(&self) -> &[Given] {
        &self.decidable
    }

    pub fn lemmas(&self) -> &[Lemma] {
        &self.lemmas
    }

    /// Whether the relation follows from the decidable hypotheses.
    pub fn holds(&mut self, bench: &mut Workbench, left: Term, order: Order, right: Term) -> Attempt<bool> {
        self.reduction.holds(&mut bench.logic, &mut bench.oracle, (left, order, right))
    }

    /// A model of the decidable hypotheses in which the relation fails, if there is one.
    pub fn refute(
        &mut self,
        bench: &mut Workbench,
        left: Term,
        order: Order,
        right: Term,
    ) -> Attempt<Option<Countermodel>> {
        let witness = self.reduction.witness(&mut bench.logic, &mut bench.oracle, (left, order, right))?;
        witness.map(|witness| self.reduction.countermodel(&mut bench.logic, &witness)).transpose()
    }

    /// What `find` makes of a term that has each run of `term` which the decidable hypotheses allow, at its weight. The
    /// term may have more runs, so `find` also gives those that it relies on, and is asked again while one is ruled out.
    ///
    /// The flag is false if one may still be, by an equation that has weights or variables.
    pub fn among_allowed_runs<T>(
        &mut self,
        bench: &mut Workbench,
        term: Term,
        mut find: impl FnMut(&mut Workbench, Term) -> Attempt<(T, Vec<Word>)>,
    ) -> Attempt<(T, bool)> {
        let mut so_far = None;
        loop {
            let runs = match (self.reduction.allowed_runs(&mut bench.logic, term), so_far) {
                (Err(Stop::Limit(_)), Some(so_far)) => return Ok((so_far, false)),
                (runs, _) => runs?,
            };
            let ((found, words), mut worst) = (find(bench, runs)?, Judgement::Allowed);
            for word in &words {
                if worst != Judgement::RuledOut {
                    worst = worst.max(self.reduction.judge(&mut bench.logic, word)?);
                }
            }
            if worst != Judgement::RuledOut {
                return Ok((found, worst == Judgement::Allowed));
            }
            so_far = Some(found);
        }
    }

    /// A theory of the equations `r = 0` alone, which serves only [`Theory::among_allowed_runs`]. Its runs keep the actions
    /// that a substitution says do nothing.
    pub fn zeros_alone(&self, terms: &mut Terms) -> Attempt<Self> {
        Ok(Self { reduction: self.reduction_of(terms, &[], &Vec::from_iter(0..self.zeros.len()))?, ..Self::default() })
    }

    pub fn has_substitutions(&self) -> bool {
        !self.substitutions.is_empty()
    }

    /// The reduction that knows only these substitutions and equations, by their numbers.
    pub(super) fn reduction_of(
        &self,
        terms: &mut Terms,
        substitutions: &[usize],
        zeros: &[usize],
    ) -> Attempt<Reduction> {
        let facts = substitutions.iter().map(|&index| self.substitutions[index].fact);
        let mut reduction = Reduction::new(facts.map(|fact| (fact.left, fact.right)));
        zeros.iter().try_for_each(|&zero| reduction.assume_zero(terms, zero, self.zeros[zero].term))?;
        Ok(reduction)
    }

    /// Moves each hypothesis that the equations and substitutions cover from `general` to `decidable`. The first round
    /// reads each by itself. The later ones read the rest in the light of all that is known, until that stops growing.
    fn sort(&mut self, bench: &mut Workbench) -> Attempt<()> {
        for round in 0.. {
            let known = (self.zeros.len(), self.substitutions.len());
            for given in std::mem::take(&mut self.general) {
                let mut is_covered = true;
                for reading in given.readings(&mut bench.logic)? {
                    is_covered &= self.add_zeros(bench, &reading, round == 0)?;
                }
                if is_covered { &mut self.decidable } else { &mut self.general }.push(given);
            }
            if round > 0 {
                self.add_substitutions(bench)?;
            }
            if self.general.is_empty() || (round > 0 && known == (self.zeros.len(), self.substitutions.len())) {
                break;
            }
        }
        Ok(())
    }

    /// Adds the equations `r = 0` that the given implies, and says whether they imply it in turn, read as `<=`.
    fn add_zeros(&mut self, bench: &mut Workbench, given: &Given, is_alone: bool) -> Attempt<bool> {
        let mut reduction = if is_alone { Reduction::default() } else { self.reduction.clone() };
        let (routes, is_covered) = routes::zeros(bench, &mut reduction, given)?;
        for route in routes {
            let (term, arrival) = (route.start, route.arrival(&mut bench.logic));
            let proof = if arrival == Term::ZERO
                || unless_undecided(bench.holds(arrival, Order::Below, Term::ZERO))? == Some(true)
            {
                ZeroProof::Pending(route)
            } else {
                ZeroProof::Done(route.prove_zero(bench, self)?)
            };
            self.reduction.assume_zero(&mut bench.logic, self.zeros.len(), term)?;
            self.zeros.push(Zero { term, proof });
        }
        Ok(is_covered)
    }

    fn add_substitutions(&mut self, bench: &mut Workbench) -> Attempt<()> {
        let mut readings = Vec::new();
        for given in &self.general {
            readings.extend(given.readings(&mut bench.logic)?);
        }
        for reading in &readings {
            if let Some(substitution) = routes::substitution(bench, self, reading, &readings)? {
                self.substitutions.push(substitution);
                let [substitutions, zeros] = [self.substitutions.len(), self.zeros.len()].map(|n| Vec::from_iter(0..n));
                self.reduction = self.reduction_of(&mut bench.logic, &substitutions, &zeros)?;
            }
        }
        Ok(())
    }

    /// Keeps the lemma as a rule, and also as a fact about its own names if its premises are known here.
    fn add_lemma(&mut self, bench: &mut Workbench, certificate: &Certificate) -> Attempt<()> {
        let Some((lemma, mut names)) = Lemma::replay(&mut bench.logic, certificate)? else { return Ok(()) };
        self.lemmas.push(lemma.clone());
        let mut premises = Vec::new();
        for &(left, order, right) in &lemma.premises {
            let (left, right) = (bench.logic.substitute(left, &mut names)?, bench.logic.substitute(right, &mut names)?);
            let is_premise = |it: &&Given| (it.fact.left, it.fact.order, it.fact.right) == (left, order, right);
            premises.push(match self.general.iter().chain(&self.decidable).find(is_premise).cloned() {
                Some(given) => given.chain(bench)?,
                None if unless_undecided(self.holds(bench, left, order, right))? == Some(true) => {
                    self.prove(bench, left, order, right)?
                }
                None => return Ok(()),
            });
        }
        let facts: Vec<_> = premises.iter().map(|&premise| bench.fact(premise)).collect();
        let given = Given { fact: lemma.instance(&mut bench.logic, &names, &facts)?, reason: lemma.reason(), premises };
        for reading in given.readings(&mut bench.logic)? {
            self.add_zeros(bench, &reading, false)?;
        }
        self.general.push(given);
        Ok(())
    }
}
