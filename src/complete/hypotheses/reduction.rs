//! Decides a relation under equations `r = 0` and substitutions, by reducing it to relations without hypotheses.
//!
//! With `U` the sum of all words at the top weight, `r = 0 => e <= f` holds exactly when `e <= f + U r U` does. But the
//! automaton of `U r U` can be exponential in the number of equations, so they are brought in one at a time. While the
//! oracle finds a witness, an equation that rules it out is added: a triple on one action to the [`Annotation`],
//! any other to `r`. A witness that none rules out refutes the relation, and is as short as any that does.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::annotation::Annotation;
use super::cases::{Cases, Triple};
use crate::complete::Workbench;
use crate::proof::budget::{Attempt, Stop};
use crate::terms::Word;
use crate::trusted::certificate::Order;
use crate::trusted::kernel::{Countermodel, Evaluator, Name, NameSort, Rejection, Term, Terms, Weight};

/// After so many witnesses for one relation, every equation that rules out the next is added, and not just one.
const CAREFUL_ROUNDS: usize = 24;

/// A word on which a relation fails after the substitutions, even with `floor` added to both sides.
pub struct Witness {
    pub word: Word,
    pub floor: Weight,
}

#[derive(Clone, Default)]
pub struct Reduction {
    /// The actions and their images, substituted one after the other, each with what it has made of terms so far.
    substitutions: Vec<(Term, FxHashMap<Term, Term>)>,
    /// The triples on one action, after the substitutions.
    pub annotation: Annotation,
    /// The other equations after the substitutions, each with its number in the theory.
    others: Vec<(usize, Term)>,
    /// Those of them that have been brought in.
    pub forbidden: Vec<(usize, Term)>,
    alphabet: BTreeSet<Name>,
    /// `U r U`, if anything is forbidden.
    bound: Option<Term>,
}

impl Reduction {
    pub fn new(substitutions: impl IntoIterator<Item = (Term, Term)>) -> Self {
        let start = |(action, image)| (action, FxHashMap::from_iter([(action, image)]));
        Self { substitutions: substitutions.into_iter().map(start).collect(), ..Self::default() }
    }

    /// Assumes `term = 0`, which is known by the number `zero`.
    pub fn assume_zero(&mut self, terms: &mut Terms, zero: usize, term: Term) -> Attempt<()> {
        let term = self.substitute(terms, term)?;
        match Triple::of(terms, zero, term) {
            Some(triple) => self.annotation.assume(triple),
            None => self.others.push((zero, term)),
        }
        Ok(())
    }

    /// The equations that the answers so far rest on.
    pub fn used(&self) -> Vec<usize> {
        let triples = self.annotation.cases.values().flat_map(Cases::triples).map(|triple| triple.zero);
        Vec::from_iter(BTreeSet::from_iter(triples.chain(self.forbidden.iter().map(|&(zero, _)| zero))))
    }

    pub fn holds(&mut self, bench: &mut Workbench, left: Term, order: Order, right: Term) -> Attempt<bool> {
        if !self.annotation.has_triples() && self.others.is_empty() {
            let (left, right) = (self.substitute(&mut bench.logic, left)?, self.substitute(&mut bench.logic, right)?);
            return bench.holds(left, order, right);
        }
        Ok(self.witness(bench, left, order, right)?.is_none())
    }

    pub fn witness(
        &mut self,
        bench: &mut Workbench,
        left: Term,
        order: Order,
        right: Term,
    ) -> Attempt<Option<Witness>> {
        self.witness_from(bench, (left, order, right), |bench, [left, right]| bench.witness(left, order, right))
    }

    /// The first word from `find` that no equation rules out. It is given two sides, and must find a word on which their
    /// relation fails.
    pub fn witness_from(
        &mut self,
        bench: &mut Workbench,
        (left, order, right): (Term, Order, Term),
        mut find: impl FnMut(&mut Workbench, [Term; 2]) -> Attempt<Option<Word>>,
    ) -> Attempt<Option<Witness>> {
        let (left, right) = (self.substitute(&mut bench.logic, left)?, self.substitute(&mut bench.logic, right)?);
        for round in 0.. {
            let terms: &mut Terms = &mut bench.logic;
            let smaller = self.annotation.image(terms, left);
            let (sides, annotated) = match order {
                Order::Below => ([smaller, self.bounded(terms, right)], &[left][..]),
                Order::Equal => {
                    let images = [smaller, self.annotation.image(terms, right)];
                    (images.map(|image| self.bounded(terms, image)), &[left, right][..])
                }
            };
            let Some(word) = find(bench, sides)? else { break };
            let (terms, is_careful): (&mut Terms, _) = (&mut bench.logic, round < CAREFUL_ROUNDS);
            if !self.annotation.rule_out(terms, annotated, &word, is_careful)?
                && let Some(floor) = self.forbid(terms, &word, (left, order, right), is_careful)?
            {
                return Ok(Some(Witness { word, floor }));
            }
        }
        Ok(None)
    }

    /// The model of the witness, in which a substituted action has the matrix of its image.
    pub fn countermodel(&mut self, terms: &mut Terms, witness: &Witness) -> Attempt<Countermodel> {
        let of_word = witness.word.countermodel(terms.semiring(), witness.floor);
        let mut countermodel = of_word.clone();
        for action in self.substitutions.iter().map(|&(action, _)| action).collect::<Vec<_>>() {
            let image = self.substitute(terms, action)?;
            let (mut evaluator, mut edges) = (Evaluator::new(terms, &of_word.model)?, Vec::new());
            for from in 0..of_word.model.states {
                edges.extend(evaluator.row(image, from)?.iter().map(|&(to, weight)| (from, to, weight)));
            }
            countermodel.model.actions.insert(terms.names_in([action], NameSort::Action)[0], edges);
        }
        countermodel.model.actions.retain(|_, edges| !edges.is_empty());
        Ok(countermodel)
    }

    pub fn substitute(&mut self, terms: &mut Terms, term: Term) -> Result<Term, Rejection> {
        self.substitutions.iter_mut().try_fold(term, |term, (_, images)| terms.substitute(term, images))
    }

    fn bounded(&self, terms: &mut Terms, term: Term) -> Term {
        self.bound.map_or(term, |bound| terms.plus(term, bound))
    }

    /// The word's floor, which is the weight of `U r U` on it, if the relation fails on the word even above that floor.
    /// Otherwise forbids more, so that the word is a witness no longer.
    fn forbid(
        &mut self,
        terms: &mut Terms,
        word: &Word,
        (left, order, right): (Term, Order, Term),
        is_careful: bool,
    ) -> Attempt<Option<Weight>> {
        let semiring = terms.semiring().clone();
        if self.others.is_empty() {
            return Ok(Some(semiring.zero()));
        }
        let Countermodel { model, from, to, .. } = word.countermodel(&semiring, semiring.zero());
        let mut evaluator = Evaluator::new(terms, &model)?;
        let (x, y) = (evaluator.weight(left, from, to)?, evaluator.weight(right, from, to)?);
        let x = if order == Order::Below { semiring.add(x, y) } else { x };
        let is_hidden = |floor: Weight| semiring.add(x, floor) == semiring.add(y, floor);
        let (mut floor, mut culprits) = (semiring.zero(), Vec::new());
        for &(zero, term) in &self.others {
            let mut weight = semiring.zero();
            for state in 0..model.states {
                weight = evaluator.row(term, state)?.iter().fold(weight, |sum, &(_, entry)| semiring.add(sum, entry));
            }
            if weight != semiring.zero() {
                floor = semiring.add(floor, semiring.mul(weight, semiring.top()));
                culprits.push((zero, term));
            }
            if is_careful && is_hidden(floor) {
                break;
            }
        }
        if !is_hidden(floor) {
            return Ok(Some(floor));
        }
        let known = (self.forbidden.len(), self.alphabet.len());
        culprits.retain(|culprit| !self.forbidden.contains(culprit));
        self.forbidden.extend(culprits);
        self.alphabet.extend(terms.names_in([left, right], NameSort::Action));
        if known == (self.forbidden.len(), self.alphabet.len()) {
            return Err(Stop::Bug("the oracle gave a witness that the hypotheses had ruled out".into()));
        }
        let (any, zeros) =
            (all_words(terms, self.alphabet.iter().copied()), terms.sum(self.forbidden.iter().map(|it| it.1)));
        let bound = terms.product([any, zeros, any]);
        self.bound = Some(if semiring.top() == semiring.one() { bound } else { terms.scale(bound, semiring.top()) });
        Ok(None)
    }
}

/// `(a1 + ... + an)*`.
pub fn all_words(terms: &mut Terms, actions: impl IntoIterator<Item = Name>) -> Term {
    let actions: Vec<Term> = actions.into_iter().map(|action| terms.name(action)).collect();
    let any = terms.sum(actions);
    terms.star(any)
}
