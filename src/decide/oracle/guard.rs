//! Weighted guards: functions from atoms to weights, kept as sums of weighted tests.

use smallvec::SmallVec;

use crate::proof::budget::Attempt;
use crate::proof::{Fact, Logic, Order};
use crate::trusted::kernel::{Semiring, Term, Theorem, Weight};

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

    /// This summand and then `next`, whose proof is about the continuation of this one. There is none if it is zero.
    pub fn then(self, logic: &mut Logic, next: Summand) -> Attempt<Option<Summand>> {
        let (test, weight) = (logic.and(self.test, next.test), logic.semiring().mul(self.weight, next.weight));
        if weight == logic.semiring().zero() || test != self.test && !logic.is_satisfiable(test)? {
            return Ok(None);
        }
        if self.proof.is_none() {
            return Ok(Some(Summand { test, weight, proof: None }));
        }
        let (lemma, as_proved) = match (self.test, next.test) {
            (Term::ONE, _) => ("walk_on_first", test),
            (_, Term::ONE) => ("walk_on_last", test),
            (first, second) => ("walk_on", logic.seq(first, second)),
        };
        let proof = Some(logic.by(lemma, &[], &[self.fact(logic), next.fact(logic)])?.theorem);
        Summand { test: as_proved, weight, proof }.narrowed(logic, test).map(Some)
    }

    /// Any number of rounds, for a summand that leads from a continuation to itself.
    pub fn repeated(self, logic: &mut Logic) -> Attempt<Summand> {
        Ok(Summand { weight: logic.semiring().star(self.weight), ..self.through(logic, "walk_rounds")? })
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

/// The guard of a state with a debt.
pub fn owing(logic: &mut Logic, guard: &[Summand], debt: Weight) -> Attempt<Guard> {
    let mut owed = Guard::new();
    for mut summand in guard.iter().copied() {
        if debt != logic.semiring().one() {
            let open = [logic.weight(debt)];
            let fact = summand.proof.map(|_| logic.by("edge_from_debt", &open, &[summand.fact(logic)])).transpose()?;
            (summand.weight, summand.proof) = (logic.semiring().mul(summand.weight, debt), fact.map(|it| it.theorem));
        }
        owed.push(summand);
    }
    Ok(owed)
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
    let short = find_value(logic, guard, region, |semiring, sum, _| !semiring.is_below(weight, sum))?;
    Ok(short.map(|(region, _)| region))
}

/// A satisfiable part of `region` on which `guard` has a value that is wanted, and that value. `is_wanted` is also
/// asked about sums that may still grow, with `false`, and must then say whether the value may yet be wanted.
pub fn find_value(
    logic: &mut Logic,
    guard: &[Summand],
    region: Term,
    is_wanted: impl Fn(&Semiring, Weight, bool) -> bool,
) -> Attempt<Option<(Term, Weight)>> {
    let mut pending = vec![(region, guard, logic.semiring().zero())];
    while let Some((region, rest, sum)) = pending.pop() {
        if !is_wanted(logic.semiring(), sum, rest.is_empty()) {
            continue;
        }
        let Some((next, rest)) = rest.split_first() else { return Ok(Some((region, sum))) };
        let more = logic.semiring().add(sum, next.weight);
        match if more == sum { Cut::Outside } else { cut(logic, region, next.test)? } {
            Cut::Inside => pending.push((region, rest, more)),
            Cut::Outside => pending.push((region, rest, sum)),
            Cut::Both(inside, outside) => pending.extend([(inside, rest, more), (outside, rest, sum)]),
        }
    }
    Ok(None)
}
