//! The summand `U r U`, where `U` is the sum of all words at the top weight: `r = 0 => e <= f` holds exactly when
//! `e <= f + U r U` does. With variables, `U` also sets each to `any`.
//!
//! Its automaton can be exponential in the number of equations, so each joins `r` only when it rules out a witness.

use std::collections::BTreeSet;

use super::between;
use crate::decide::oracle::Question;
use crate::proof::budget::{Attempt, Stop};
use crate::proof::{Logic, Order};
use crate::terms::Word;
use crate::trusted::kernel::{Name, NameSort, Node, Term, Terms, Weight};

/// What a row of the evaluator costs, in the unit of [`Logic::work`].
const WORK_PER_ROW: u64 = 4;

#[derive(Clone, Default)]
pub struct Bound {
    /// The equations that it may bring in, each with its number in the theory.
    pub zeros: Vec<(usize, Term)>,
    /// Those that it has.
    pub forbidden: Vec<(usize, Term)>,
    /// The actions and variables of the questions so far.
    names: BTreeSet<Name>,
    /// `U r U`, if anything is forbidden.
    term: Option<Term>,
}

impl Bound {
    pub fn added_to(&self, terms: &mut Terms, side: Term) -> Term {
        self.term.map_or(side, |bound| terms.plus(side, bound))
    }

    /// The equations whose `r` has a run on a part of the word, from some store, each with the sum of those weights.
    pub fn broken_by(&self, logic: &mut Logic, word: &Word) -> Attempt<Vec<((usize, Term), Weight)>> {
        let semiring = logic.semiring().clone();
        let from_any_store = |&(_, zero): &(usize, Term)| {
            let variables = logic.names_in([zero], NameSort::Variable);
            let any = any_store(logic, variables);
            between(logic, any, zero, Term::ONE)
        };
        let runs: Vec<Term> = self.zeros.iter().map(from_any_store).collect();
        let model = word.countermodel(&semiring, semiring.zero()).model;
        logic.spend(WORK_PER_ROW * runs.len() as u64 * u64::from(model.states))?;
        let (mut evaluator, mut broken) = (logic.evaluator(&model)?, Vec::new());
        for (&zero, run) in self.zeros.iter().zip(runs) {
            let mut weight = semiring.zero();
            for state in 0..model.states {
                weight = evaluator.row(run, state)?.iter().fold(weight, |sum, &(_, entry)| semiring.add(sum, entry));
            }
            broken.extend((weight != semiring.zero()).then_some((zero, weight)));
        }
        Ok(broken)
    }

    /// The word's floor, which is the weight of `U r U` on it, if the relation fails on the word even above that floor.
    /// Otherwise forbids more, so that the word is a witness no longer: if `is_careful`, only as much as that takes.
    pub fn forbid(
        &mut self,
        logic: &mut Logic,
        word: &Word,
        (left, order, right): Question,
        is_careful: bool,
    ) -> Attempt<Option<Weight>> {
        let semiring = logic.semiring().clone();
        let broken = self.broken_by(logic, word)?;
        if broken.is_empty() {
            return Ok(Some(semiring.zero()));
        }
        let run = word.countermodel(&semiring, semiring.zero());
        let mut evaluator = logic.evaluator(&run.model)?;
        let mut weight = |side: Term| evaluator.weight_between(side, (run.from, &run.start), (run.to, &run.end));
        let (x, y) = (weight(left)?, weight(right)?);
        let x = if order == Order::Below { semiring.add(x, y) } else { x };
        let is_hidden = |floor: Weight| semiring.add(x, floor) == semiring.add(y, floor);
        let (mut floor, mut culprits) = (semiring.zero(), Vec::new());
        for (zero, weight) in broken {
            floor = semiring.add(floor, semiring.mul(weight, semiring.top()));
            culprits.push(zero);
            if is_careful && is_hidden(floor) {
                break;
            }
        }
        if !is_hidden(floor) {
            return Ok(Some(floor));
        }
        let known = (self.forbidden.len(), self.names.len());
        culprits.retain(|culprit| !self.forbidden.contains(culprit));
        self.forbidden.extend(culprits);
        for sort in [NameSort::Action, NameSort::Variable] {
            self.names.extend(logic.names_in([left, right], sort));
        }
        if known == (self.forbidden.len(), self.names.len()) {
            return Err(Stop::Bug("the oracle gave a witness that the hypotheses had ruled out".into()));
        }
        let zeros = logic.sum(self.forbidden.iter().map(|it| it.1));
        let [before, after] = around_zeros(logic, self.names.iter().copied(), zeros);
        let bound = logic.product([before, zeros, after]);
        self.term = Some(if semiring.top() == semiring.one() { bound } else { logic.scale(bound, semiring.top()) });
        Ok(None)
    }
}

/// `(a1 + ... + an)*`.
pub fn all_words(terms: &mut Terms, actions: impl IntoIterator<Item = Name>) -> Term {
    let actions: Vec<Term> = actions.into_iter().map(|action| terms.name(action)).collect();
    let any = terms.sum(actions);
    terms.star(any)
}

/// The two `U`s around `zeros`, with no weight, for a question with these actions and variables. The first sets only
/// the variables that `zeros` may read, as the second overwrites the others.
pub fn around_zeros(terms: &mut Terms, names: impl IntoIterator<Item = Name>, zeros: Term) -> [Term; 2] {
    let (actions, mut variables): (BTreeSet<Name>, BTreeSet<Name>) =
        names.into_iter().partition(|&name| terms.names().sort(name) == NameSort::Action);
    let read = terms.names_in([zeros], NameSort::Variable);
    variables.extend(&read);
    let (words, first, last) = (all_words(terms, actions), any_store(terms, read), any_store(terms, variables));
    [between(terms, Term::ONE, words, first), between(terms, Term::ONE, words, last)]
}

/// `x := any; y := any; ...`.
fn any_store(terms: &mut Terms, variables: impl IntoIterator<Item = Name>) -> Term {
    let assignment = |variable: Name| {
        let variable = terms.name(variable);
        terms.build(Node::AssignAny(variable))
    };
    let assignments: Vec<Term> = variables.into_iter().map(assignment).collect();
    terms.product(assignments)
}
