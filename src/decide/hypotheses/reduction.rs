//! Decides a relation under equations `r = 0` and substitutions, by reducing it to relations without hypotheses.
//!
//! There are two [`Approach`]es. Each asks the oracle, and while an equation rules out the witness, takes in more of that
//! equation and asks again. A witness that none rules out refutes the relation, and is as short as any that does.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashMap;

use super::bound::Bound;
use super::{Annotation, Cases, Monitor, Restriction, Triple, uses_store};
use crate::decide::oracle::{Oracle, Question};
use crate::proof::budget::{Attempt, Stop};
use crate::proof::{Logic, Order};
use crate::terms::Word;
use crate::trusted::kernel::{Countermodel, NameSort, Rejection, Term, Terms, Weight};

/// After so many witnesses for one relation, every equation that rules out the next is added, and not just one.
const CAREFUL_ROUNDS: usize = 24;
/// With fewer equations than this, [`Approach::InPlace`] has all the time that it needs.
const MANY_ZEROS: usize = 6;
/// With more, the approaches take turns: the work of the first, and how many times longer each is than the one before.
const FIRST_TURN: u64 = 1_500_000;
const TURN_GROWTH: u64 = 6;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Approach {
    /// Triples on one action become an [`Annotation`], and the other equations a [`Bound`]. The terms keep their shape,
    /// so the proof can be read.
    #[default]
    InPlace,
    /// The smaller side is replaced by its [`Restriction`]. This stays cheap where tests model a state, and adds nothing
    /// to the larger side but for equations that have weights or variables.
    Product,
}

/// A word on which a relation fails after the substitutions, even with `floor` added to both sides.
pub struct FlooredWord {
    pub word: Word,
    pub floor: Weight,
}

/// What the equations say of a run.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Judgement {
    Allowed,
    /// It breaks an equation that has weights or variables, which no restriction takes in.
    Doubtful,
    /// [`Reduction::allowed_runs`] now has fewer runs.
    RuledOut,
}

#[derive(Clone, Default)]
pub struct Reduction {
    /// The actions and their images, substituted one after the other, each with what it has made of terms so far.
    substitutions: Vec<(Term, FxHashMap<Term, Term>)>,
    /// The approach that gave the last answer, which goes first the next time.
    pub approach: Approach,
    /// How many times longer than usual the first turn is.
    pub patience: u64,
    pub annotation: Annotation,
    in_place: Bound,
    /// The equations that a monitor can follow, each with its number in the theory.
    pub monitored: Vec<(usize, Term)>,
    monitor: Option<Monitor>,
    unmonitored: Bound,
}

impl Reduction {
    pub fn new(substitutions: impl IntoIterator<Item = (Term, Term)>) -> Self {
        let start = |(action, image)| (action, FxHashMap::from_iter([(action, image)]));
        Self { substitutions: substitutions.into_iter().map(start).collect(), ..Self::default() }
    }

    /// Assumes `term = 0`, which is known by the number `zero`.
    pub fn assume_zero(&mut self, terms: &mut Terms, zero: usize, term: Term) -> Attempt<()> {
        let term = self.substitute(terms, term)?;
        let is_plain = Monitor::can_follow(terms, term);
        match Triple::of(terms, zero, term).filter(|_| is_plain) {
            Some(triple) => self.annotation.assume(triple),
            None => self.in_place.zeros.push((zero, term)),
        }
        if is_plain { &mut self.monitored } else { &mut self.unmonitored.zeros }.push((zero, term));
        self.monitor = None;
        Ok(())
    }

    /// Whether many equations are neither triples on one action nor facts about tests.
    pub fn has_many_long_zeros(&self, terms: &Terms) -> bool {
        self.in_place.zeros.iter().filter(|&&(_, zero)| !terms.is_test(zero)).count() >= MANY_ZEROS
    }

    /// The equations that the last approach has put in `U r U`.
    pub fn forbidden(&self) -> &[(usize, Term)] {
        if self.approach == Approach::InPlace { &self.in_place.forbidden } else { &self.unmonitored.forbidden }
    }

    /// The equations that the answers of the last approach rest on.
    pub fn used(&self) -> Vec<usize> {
        let mut used = BTreeSet::from_iter(self.forbidden().iter().map(|&(zero, _)| zero));
        match self.approach {
            Approach::InPlace => used.extend(self.annotation.cases.values().flat_map(Cases::triples).map(|it| it.zero)),
            Approach::Product => used.extend(self.monitored.iter().map(|&(zero, _)| zero)),
        }
        Vec::from_iter(used)
    }

    pub fn holds(&mut self, logic: &mut Logic, oracle: &mut Oracle, question: Question) -> Attempt<bool> {
        if self.monitored.is_empty() && self.unmonitored.zeros.is_empty() {
            let question = self.substituted(logic, question)?;
            return oracle.holds(logic, question);
        }
        Ok(self.witness(logic, oracle, question)?.is_none())
    }

    pub fn witness(
        &mut self,
        logic: &mut Logic,
        oracle: &mut Oracle,
        question: Question,
    ) -> Attempt<Option<FlooredWord>> {
        let question = self.substituted(logic, question)?;
        let mut approaches = VecDeque::from([self.approach]);
        if !self.monitored.is_empty() {
            approaches.push_back(if self.approach == Approach::InPlace {
                Approach::Product
            } else {
                Approach::InPlace
            });
        }
        let mut turn = if self.monitored.len() < MANY_ZEROS { u64::MAX } else { FIRST_TURN * (1 + self.patience) };
        loop {
            let approach = approaches.pop_front().expect("the last approach's failure is returned");
            let attempt = |logic: &mut Logic| match approach {
                Approach::InPlace => self.in_place(logic, oracle, question),
                Approach::Product => self.by_product(logic, oracle, question),
            };
            match logic.within(if approaches.is_empty() { u64::MAX } else { turn }, attempt) {
                Ok(Some(answer)) => {
                    self.approach = approach;
                    return Ok(answer);
                }
                Ok(None) => approaches.push_back(approach),
                Err(Stop::Undecided(_) | Stop::Limit(_)) if !approaches.is_empty() => {}
                Err(stop) => return Err(stop),
            }
            turn = turn.saturating_mul(TURN_GROWTH);
        }
    }

    fn in_place(&mut self, logic: &mut Logic, oracle: &mut Oracle, question: Question) -> Attempt<Option<FlooredWord>> {
        let (left, order, right) = question;
        if self.annotation.goes_by_place() && uses_store(logic, [left, right]) {
            self.annotation.stop_going_by_place();
        }
        for round in 0.. {
            let smaller = self.annotation.image(logic, left);
            let (sides, annotated) = match order {
                Order::Below => ([smaller, self.in_place.added_to(logic, right)], &[left][..]),
                Order::Equal => {
                    let images = [smaller, self.annotation.image(logic, right)];
                    (images.map(|image| self.in_place.added_to(logic, image)), &[left, right][..])
                }
            };
            let Some(word) = oracle.witness(logic, (sides[0], order, sides[1]))? else { break };
            let is_careful = round < CAREFUL_ROUNDS;
            if !self.annotation.rule_out(logic, annotated, &word, is_careful)?
                && let Some(floor) = self.in_place.forbid(logic, &word, question, is_careful)?
            {
                return Ok(Some(FlooredWord { word, floor }));
            }
        }
        Ok(None)
    }

    fn by_product(
        &mut self,
        logic: &mut Logic,
        oracle: &mut Oracle,
        question: Question,
    ) -> Attempt<Option<FlooredWord>> {
        let (left, order, right) = question;
        if order == Order::Equal {
            let there = self.by_product(logic, oracle, (left, Order::Below, right))?;
            let back = self.by_product(logic, oracle, (right, Order::Below, left))?;
            return Ok(there.into_iter().chain(back).min_by_key(|witness| witness.word.actions.len()));
        }
        for round in 0.. {
            let smaller = self.restricted(logic, left)?;
            let larger = self.unmonitored.added_to(logic, right);
            let Some(mut word) = oracle.witness(logic, (smaller, order, larger))? else { break };
            complete_stores(logic, &mut word, left);
            if !self.monitor(logic)?.refine(logic, &word)?
                && let Some(floor) = self.unmonitored.forbid(logic, &word, question, round < CAREFUL_ROUNDS)?
            {
                return Ok(Some(FlooredWord { word, floor }));
            }
        }
        Ok(None)
    }

    pub fn monitor(&mut self, logic: &mut Logic) -> Attempt<&mut Monitor> {
        let zeros = || Vec::from_iter(self.monitored.iter().map(|&(_, term)| term));
        let monitor = self.monitor.take().map_or_else(|| Monitor::new(logic, &zeros()), Ok)?;
        Ok(self.monitor.insert(monitor))
    }

    /// A term with every run of `term` that the equations allow, after the substitutions, and perhaps with more.
    pub fn allowed_runs(&mut self, logic: &mut Logic, term: Term) -> Attempt<Term> {
        let term = self.substitute(logic, term)?;
        if self.monitored.is_empty() {
            return Ok(term);
        }
        self.restricted(logic, term)
    }

    fn restricted(&mut self, logic: &mut Logic, term: Term) -> Attempt<Term> {
        let monitor = self.monitor(logic)?;
        Ok(Restriction::of(logic, monitor, term)?.runs(logic))
    }

    /// Judges a run of [`Reduction::allowed_runs`].
    pub fn judge(&mut self, logic: &mut Logic, word: &Word) -> Attempt<Judgement> {
        Ok(match () {
            _ if self.monitor(logic)?.refine(logic, word)? => Judgement::RuledOut,
            _ if self.unmonitored.broken_by(logic, word)?.is_empty() => Judgement::Allowed,
            _ => Judgement::Doubtful,
        })
    }

    /// The model of the witness, in which a substituted action has the matrix of its image.
    pub fn countermodel(&mut self, logic: &mut Logic, witness: &FlooredWord) -> Attempt<Countermodel> {
        let of_word = witness.word.countermodel(logic.semiring(), witness.floor);
        let mut countermodel = of_word.clone();
        for action in self.substitutions.iter().map(|&(action, _)| action).collect::<Vec<_>>() {
            let image = self.substitute(logic, action)?;
            let (mut evaluator, mut edges) = (logic.evaluator(&of_word.model)?, Vec::new());
            for from in 0..of_word.model.states {
                edges.extend(evaluator.row(image, from)?.iter().map(|&(to, weight)| (from, to, weight)));
            }
            countermodel.model.actions.insert(logic.names_in([action], NameSort::Action)[0], edges);
        }
        countermodel.model.actions.retain(|_, edges| !edges.is_empty());
        Ok(countermodel)
    }

    fn substituted(&mut self, terms: &mut Terms, (left, order, right): Question) -> Result<Question, Rejection> {
        Ok((self.substitute(terms, left)?, order, self.substitute(terms, right)?))
    }

    fn substitute(&mut self, terms: &mut Terms, term: Term) -> Result<Term, Rejection> {
        self.substitutions.iter_mut().try_fold(term, |term, (_, images)| terms.substitute(term, images))
    }
}

/// Gives a value to each variable of `term` that the word lacks, as its restriction has lost all that mentions it.
fn complete_stores(terms: &Terms, word: &mut Word, term: Term) {
    for variable in terms.names_in([term], NameSort::Variable) {
        let value = *word.start.entry(variable).or_insert(terms.names().domain(variable).at(0));
        word.end.entry(variable).or_insert(value);
    }
}
