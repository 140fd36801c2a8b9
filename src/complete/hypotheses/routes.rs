//! Proves that a hypothesis of a decidable form gives its equations `r = 0`, or its substitution.

use super::Theory;
use super::given::{Given, close, free_lines};
use crate::decide::hypotheses::{Reduction, between, forms, opposite};
use crate::engine::Workbench;
use crate::proof::budget::{Attempt, unless_undecided};
use crate::proof::certificate::Line;
use crate::proof::{Fact, Order};
use crate::trusted::kernel::{NameSort, Term, Terms};

/// `start <= before e after <= before f after <= end`, for the given `e <= f`, or the same with `=` throughout.
#[derive(Clone)]
pub struct Route {
    pub start: Term,
    before: Term,
    given: Given,
    after: Term,
    end: Term,
    order: Order,
}

impl Route {
    fn departure(&self, terms: &mut Terms) -> Term {
        between(terms, self.before, self.given.fact.left, self.after)
    }

    pub fn arrival(&self, terms: &mut Terms) -> Term {
        between(terms, self.before, self.given.fact.right, self.after)
    }

    fn holds(&self, bench: &mut Workbench, theory: &mut Theory) -> Attempt<bool> {
        let (departure, arrival) = (self.departure(&mut bench.logic), self.arrival(&mut bench.logic));
        Ok(self.given.fact.order <= self.order
            && theory.holds(bench, self.start, self.order, departure)?
            && theory.holds(bench, arrival, self.order, self.end)?)
    }

    fn lines(&self, bench: &mut Workbench, theory: &mut Theory) -> Attempt<Vec<Line>> {
        let (logic, mut fact) = (&mut bench.logic, self.given.fact);
        if self.before != Term::ONE {
            fact = logic.same(self.before).and_then(|before| logic.under_seq(before, fact))?;
        }
        if self.after != Term::ONE {
            fact = logic.same(self.after).and_then(|after| logic.under_seq(fact, after))?;
        }
        let first = theory.lines(bench, self.start, self.order, fact.left)?;
        Ok([first, vec![self.given.line(fact)], theory.lines(bench, fact.right, self.order, self.end)?].concat())
    }

    /// `start = 0`, for a route that ends in `0`.
    pub fn prove_zero(&self, bench: &mut Workbench, theory: &mut Theory) -> Attempt<Given> {
        let lines = self.lines(bench, theory)?;
        if self.given.fact.order == Order::Equal {
            return Given::proved_by(bench, lines);
        }
        let below = bench.add_chain(lines)?;
        Given::law(bench, "below_zero", &[], &[below])
    }
}

/// The routes to `0` that the given yields beyond what `reduction` knows, and whether with them it knows `e <= f`.
pub fn zeros(bench: &mut Workbench, reduction: &mut Reduction, given: &Given) -> Attempt<(Vec<Route>, bool)> {
    let Fact { left, right, .. } = given.fact;
    let (ends, is_covered) = forms::zeros(&mut bench.logic, &mut bench.oracle, reduction, [left, right])?;
    let route = |[before, after]: [Term; 2]| {
        let start = between(&mut bench.logic, before, left, after);
        Route { start, before, given: given.clone(), after, end: Term::ZERO, order: Order::Equal }
    };
    Ok((ends.into_iter().map(route).collect(), is_covered))
}

/// `a = c + !c a` or `a = c + a !c`, if `given` says that `a` can stand still at `c`, and one of `all` that it must.
pub fn substitution(
    bench: &mut Workbench,
    theory: &mut Theory,
    given: &Given,
    all: &[Given],
) -> Attempt<Option<Given>> {
    let Fact { left, right, .. } = given.fact;
    let Some(test) = forms::idle_test(&mut bench.logic, [left, right])? else { return Ok(None) };
    if unless_undecided(theory.holds(bench, left, Order::Below, right))? == Some(true) {
        return Ok(None);
    }
    let rest = opposite(&mut bench.logic, test);
    for name in bench.logic.names_in([right], NameSort::Action) {
        for is_mirrored in [false, true] {
            let action = bench.logic.name(name);
            let sides = |test: Term| if is_mirrored { (Term::ONE, test) } else { (test, Term::ONE) };
            let [idle, busy] =
                [test, rest].map(sides).map(|(before, after)| between(&mut bench.logic, before, action, after));
            let contexts = [(Term::ONE, Term::ONE), sides(test), (test, test)];
            let mut find = |bench: &mut Workbench, givens: &[Given], start: Term, order: Order, end: Term| {
                for (given, &(before, after)) in givens.iter().flat_map(|it| contexts.iter().map(move |at| (it, at))) {
                    let route = Route { start, before, given: given.clone(), after, end, order };
                    if unless_undecided(route.holds(bench, theory))? == Some(true) {
                        return Ok(Some(route));
                    }
                }
                Attempt::Ok(None)
            };
            let Some(lower) = find(bench, std::slice::from_ref(given), test, Order::Below, idle)? else { continue };
            let is_idle = if let Some(route) = find(bench, all, idle, Order::Equal, test)? {
                let lines = route.lines(bench, theory)?;
                Given::proved_by(bench, lines)?
            } else if let Some(upper) = find(bench, all, idle, Order::Below, test)? {
                let (upper, lower) = (upper.lines(bench, theory)?, lower.lines(bench, theory)?);
                let premises = [close(bench, upper, Order::Below)?, close(bench, lower, Order::Below)?];
                Given::law(bench, "antisymmetry", &[], &premises)?
            } else {
                continue;
            };
            // a = c a + !c a = c + !c a
            let busy = bench.logic.same(busy)?;
            let replaced = bench.logic.under_plus(is_idle.fact, busy)?;
            let lines =
                [free_lines(bench, action, Order::Equal, replaced.left)?, vec![is_idle.line(replaced)]].concat();
            return Given::proved_by(bench, lines).map(Some);
        }
    }
    Ok(None)
}
