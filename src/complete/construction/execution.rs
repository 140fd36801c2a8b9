//! Proves two programs with no loop equal by running both on each first store. It reads as one line, where an invariant
//! argument would take a page. It applies if each store leaves one way through, with the same actions on both sides.

use crate::decide::stores::store::{self, Fit};
use crate::decide::stores::{Halt, Need, Needing, StoreFacts, as_equality};
use crate::proof::budget::Attempt;
use crate::proof::{Fact, Logic};
use crate::trusted::kernel::{Inference, Node, Term, Theorem};

/// The most work that is spent on it, which is enough for some ten thousand first stores.
const MOST_WORK: u64 = 600_000;
const LARGEST_SIDE: u64 = 400;
const MOST_VALUES: u128 = 20_000;

struct Execution<'a> {
    logic: &'a mut Logic,
    stores: &'a mut StoreFacts,
    sides: [Term; 2],
}

/// `left = right`, if it comes out so.
pub fn prove(logic: &mut Logic, left: Term, right: Term) -> Attempt<Option<Fact>> {
    let is_loop = |&term: &Term| matches!(logic.node(term), Node::Star(_) | Node::AssignAny(_));
    if [left, right].iter().any(|&side| !logic.is_no_larger(side, LARGEST_SIDE))
        || logic.subterms([left, right]).iter().any(is_loop)
    {
        return Ok(None);
    }
    let (mut stores, earlier) = (StoreFacts::default(), logic.kernel.theorems().len());
    let proved = logic
        .within(MOST_WORK, |logic| Execution { logic, stores: &mut stores, sides: [left, right] }.from(store::EMPTY));
    stores.discard(logic);
    // What needs no law of assignment is no matter of running, and is better shown otherwise.
    let is_law = |step: Theorem| matches!(logic.kernel.inference(step), Inference::Assignment(..));
    let Some(fact) = proved?.flatten().filter(|_| logic.kernel.theorems().skip(earlier).any(is_law)) else {
        return Ok(None);
    };
    let one = logic.same(Term::ONE)?;
    logic.by("ran_all_cases", &[], &[one, fact]).map(Some)
}

impl Execution<'_> {
    /// `first left = first right`.
    fn from(&mut self, first: Term) -> Attempt<Option<Fact>> {
        let variable = match self.compare(first) {
            Ok(fact) => return Ok(fact),
            Err(Halt::Needs(need)) => need.variable(),
            Err(Halt::Stop(stop)) => return Err(stop),
        };
        if self.logic.names().domain(variable).size() > MOST_VALUES {
            return Ok(None);
        }
        let values = self.stores.all_values(self.logic, variable)?;
        self.cases(first, values.right)?.map(|cases| self.logic.by("ran_all_cases", &[], &[values, cases])).transpose()
    }

    /// `tests (first left) = tests (first right)`, for a sum of tests `[x == v]`.
    fn cases(&mut self, first: Term, tests: Term) -> Attempt<Option<Fact>> {
        if let Node::Plus(x, y) = self.logic.node(tests) {
            let Some(x) = self.cases(first, x)? else { return Ok(None) };
            return self.cases(first, y)?.map(|y| self.logic.by("ran_cases", &[], &[x, y])).transpose();
        }
        let (variable, value) = as_equality(self.logic, tests).expect("a case is a value of a variable");
        let assignment = store::assignment(self.logic, variable, value);
        let known = store::observed(self.logic, first, assignment);
        let Some(case) = self.from(known)? else { return Ok(None) };
        let observing = self.stores.observing(self.logic, first, assignment, known)?;
        self.logic.by("ran_case", &[], &[observing, case]).map(Some)
    }

    fn compare(&mut self, first: Term) -> Needing<Option<Fact>> {
        let Some(left) = self.run(first, self.sides[0])? else { return Ok(None) };
        let Some(right) = self.run(first, self.sides[1])? else { return Ok(None) };
        let [(done, last), (other, other_last)] = [left, right].map(|fact| self.outcome(fact));
        if (done, other) == (Term::ZERO, Term::ZERO) {
            return Ok(Some(self.logic.by("ran_nowhere", &[], &[left, right])?));
        }
        Ok(match (store::fit(self.logic, last, other_last), self.logic.regroup(done, other)?) {
            (Fit::DependsOn(variable), Some(_)) => return Err(Halt::Needs(Need::First(variable))),
            (Fit::Within, Some(same)) => Some(self.logic.by("ran_alike", &[], &[left, right, same])?),
            _ => None,
        })
    }

    /// The `u` and `j` of `z x = u j`.
    fn outcome(&self, ran: Fact) -> (Term, Term) {
        store::split(self.logic, ran.right).expect("a run ends in a store")
    }

    /// `before term = u j`, unless two branches of a choice both have runs.
    fn run(&mut self, before: Term, term: Term) -> Needing<Option<Fact>> {
        let fact = match self.logic.node(term) {
            Node::Seq(x, y) if !self.logic.is_test(term) => {
                let Some(first) = self.run(before, x)? else { return Ok(None) };
                let (done, between) = self.outcome(first);
                if done == Term::ZERO {
                    return Ok(Some(self.logic.by("ran_failed_first", &[y], &[first])?));
                }
                let Some(second) = self.run(between, y)? else { return Ok(None) };
                let lemma = match (done, self.outcome(second).0) {
                    (Term::ONE, _) => "ran_silent_first",
                    (_, Term::ONE) => "ran_silent_second",
                    (_, Term::ZERO) => "ran_failed_second",
                    _ => "ran_sequence",
                };
                self.logic.by(lemma, &[], &[first, second])?
            }
            Node::Plus(x, y) if !self.logic.is_test(term) => {
                let Some((first, second)) = self.run(before, x)?.zip(self.run(before, y)?) else { return Ok(None) };
                match (self.outcome(first).0, self.outcome(second).0) {
                    (_, Term::ZERO) => self.logic.by("ran_left", &[], &[first, second])?,
                    (Term::ZERO, _) => self.logic.by("ran_right", &[], &[first, second])?,
                    _ => return Ok(None),
                }
            }
            Node::Scale(x, weight) => match self.run(before, x)? {
                Some(inner) => self.logic.by("ran_weighted", &[weight], &[inner])?,
                None => return Ok(None),
            },
            _ => {
                let result = self.stores.after(self.logic, before, term)?.0;
                let passing = self.stores.passing(self.logic, before, term)?;
                let is_set = result != Term::ZERO && store::target(self.logic, term).is_some();
                if is_set { self.logic.by("ran_assignment", &[], &[passing])? } else { passing }
            }
        };
        Ok(Some(fact))
    }
}
