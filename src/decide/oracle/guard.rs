//! Weighted guards: functions from atoms to weights, kept as sums of weighted tests.

use smallvec::SmallVec;

use crate::proof::Logic;
use crate::proof::budget::Attempt;
use crate::trusted::certificate::{Fact, Order};
use crate::trusted::kernel::{Term, Theorem, Weight};

/// `test @ weight`, where the test is satisfiable and the weight is not zero.
#[derive(Clone, Copy, Debug)]
pub struct Summand {
    pub test: Term,
    pub weight: Weight,
    /// `(test@weight) K <= F`, where `K` is the continuation that the summand guards in the state `F`. Only an
    /// automaton that is built for a proof has it.
    pub proof: Option<Theorem>,
}

impl Summand {
    pub fn fact(&self, logic: &Logic) -> Fact {
        logic.read(self.proof.expect("the automaton was built with proofs"), Order::Below)
    }

    /// The same summand, with its proof carried through a lemma of one premise.
    #[inline]
    pub fn through(self, logic: &mut Logic, lemma: &'static str) -> Attempt<Summand> {
        match self.proof {
            None => Ok(self),
            Some(_) => Ok(Summand { proof: Some(logic.by(lemma, &[], &[self.fact(logic)])?.theorem), ..self }),
        }
    }

    /// The summand on a test that implies its own.
    pub fn narrowed(self, logic: &mut Logic, test: Term) -> Attempt<Summand> {
        if self.proof.is_none() || test == self.test {
            return Ok(Summand { test, ..self });
        }
        let premises = [logic.known_below(test, self.test)?, self.fact(logic)];
        Ok(Summand { test, proof: Some(logic.by("walk_narrow", &[], &premises)?.theorem), ..self })
    }

    /// The sum of two summands that share their test or their weight.
    pub fn joined(self, logic: &mut Logic, other: Summand) -> Attempt<Summand> {
        let (test, weight, lemma) = if self.test == other.test {
            (self.test, logic.semiring().add(self.weight, other.weight), "walk_join_weights")
        } else if let Some(&everywhere) = [self, other].iter().find(|it| it.test == Term::ONE) {
            return Ok(everywhere);
        } else {
            (logic.plus(self.test, other.test), self.weight, "walk_join_tests")
        };
        if let Some(&same) = [self, other].iter().find(|it| (it.test, it.weight) == (test, weight)) {
            return Ok(same);
        }
        let proof = self.proof.map(|_| logic.by(lemma, &[], &[self.fact(logic), other.fact(logic)])).transpose()?;
        Ok(Summand { test, weight, proof: proof.map(|fact| fact.theorem) })
    }
}

pub type Guard = SmallVec<[Summand; 2]>;

/// Adds `summand`, joining it with one of the same test or weight, so that a guard has few summands.
pub fn add(logic: &mut Logic, guard: &mut Guard, summand: Summand) -> Attempt<()> {
    let is_above = |it: &Summand| it.test == Term::ONE && logic.semiring().is_below(summand.weight, it.weight);
    if guard.iter().any(is_above) {
        return Ok(());
    }
    let same_test = guard.iter().position(|it| it.test == summand.test);
    match same_test.or_else(|| guard.iter().position(|it| it.weight == summand.weight)) {
        Some(at) => guard[at] = guard[at].joined(logic, summand)?,
        None => guard.push(summand),
    }
    Ok(())
}

/// How the atoms of a satisfiable test fall on the two sides of another.
pub enum Cut {
    Inside,
    Outside,
    /// `region test` and `region !test`, both satisfiable, and without the `region` if that is `1`.
    Both(Term, Term),
}

pub fn cut(logic: &mut Logic, region: Term, test: Term) -> Attempt<Cut> {
    logic.tick()?;
    Ok(if logic.implies(region, test)? {
        Cut::Inside
    } else if !logic.overlap(region, test)? {
        Cut::Outside
    } else if region == Term::ONE {
        Cut::Both(test, logic.not(test))
    } else {
        Cut::Both(logic.seq(region, test), logic.without(region, test))
    })
}

/// A satisfiable part of `region` on which `guard` is not at least `weight`, if there is one.
pub fn falls_short(logic: &mut Logic, guard: &[Summand], region: Term, weight: Weight) -> Attempt<Option<Term>> {
    let mut pending = vec![(region, guard, logic.semiring().zero())];
    while let Some((region, rest, sum)) = pending.pop() {
        if logic.semiring().is_below(weight, sum) {
            continue;
        }
        let Some((next, rest)) = rest.split_first() else { return Ok(Some(region)) };
        let more = logic.semiring().add(sum, next.weight);
        match if more == sum { Cut::Outside } else { cut(logic, region, next.test)? } {
            Cut::Inside => pending.push((region, rest, more)),
            Cut::Outside => pending.push((region, rest, sum)),
            Cut::Both(inside, outside) => pending.extend([(inside, rest, more), (outside, rest, sum)]),
        }
    }
    Ok(None)
}
