//! Proves that an output is at least a weight on all the atoms of a test.

use crate::decide::oracle::guard::{Cut, Summand, cut};
use crate::proof::budget::{Attempt, Stop};
use crate::proof::{Fact, Logic};
use crate::trusted::kernel::{Term, Weight};
use crate::trusted::stack::deep;

/// Cuts `region` by the summands of an output until those that hold on a part, `sum` among them, reach `weight`.
pub fn cover(
    logic: &mut Logic,
    region: Term,
    weight: Weight,
    mut rest: &[Summand],
    sum: Option<Summand>,
) -> Attempt<Fact> {
    let mut sum = sum.map(|sum| sum.narrowed(logic, region)).transpose()?;
    loop {
        let reached = sum.map_or(logic.semiring().zero(), |sum| sum.weight);
        match sum {
            Some(sum) if reached == weight => return Ok(sum.fact(logic)),
            Some(sum) if logic.semiring().is_below(weight, reached) => {
                let (open, premise) = ([logic.weight(weight), logic.weight(reached)], sum.fact(logic));
                return logic.by("walk_lower", &open, &[premise]);
            }
            _ => {}
        }
        let (next, later) = rest.split_first().ok_or_else(|| Stop::Bug("the construction met a false goal".into()))?;
        let adds_nothing = logic.semiring().is_below(next.weight, reached);
        match if adds_nothing { Cut::Outside } else { cut(logic, region, next.test)? } {
            Cut::Outside => {}
            Cut::Inside => {
                let next = next.narrowed(logic, region)?;
                sum = Some(sum.map_or(Ok(next), |sum| sum.joined(logic, next))?);
            }
            Cut::Both(inside, outside) => {
                let inside = deep(|| cover(logic, inside, weight, rest, sum))?;
                let outside = deep(|| cover(logic, outside, weight, later, sum))?;
                let lemma = if region == Term::ONE { "walk_first_cases" } else { "walk_cases" };
                return logic.by(lemma, &[], &[inside, outside]);
            }
        }
        rest = later;
    }
}
