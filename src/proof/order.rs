//! Chaining facts and putting them in context, whichever of `=` and `<=` they are.

use super::Logic;
use crate::proof::budget::{Attempt, Stop};
use crate::proof::{Fact, Order};
use crate::trusted::kernel::{Inference, Term};

impl Fact {
    /// `x = x`.
    pub fn is_trivial(&self) -> bool {
        self.order == Order::Equal && self.left == self.right
    }
}

impl Logic {
    #[inline]
    fn equal_by(&mut self, inference: Inference) -> Attempt<Fact> {
        self.tick()?;
        let theorem = self.kernel.infer(inference)?;
        Ok(self.read(theorem, Order::Equal))
    }

    /// `x = x`.
    pub fn same(&mut self, x: Term) -> Attempt<Fact> {
        self.equal_by(Inference::Reflexivity(x))
    }

    /// From `x = y`, `y = x`.
    pub fn flip(&mut self, fact: Fact) -> Attempt<Fact> {
        match fact.order {
            Order::Equal if fact.is_trivial() => Ok(fact),
            Order::Equal => self.equal_by(Inference::Symmetry(fact.theorem)),
            Order::Below => Err(Stop::Bug("an inequality cannot be turned round".into())),
        }
    }

    /// From `x = y` or `x <= y`, `x <= y`.
    pub fn weaken(&mut self, fact: Fact) -> Attempt<Fact> {
        match fact.order {
            Order::Equal if fact.is_trivial() => self.by("below_reflexive", &[fact.left], &[]),
            Order::Equal => self.by("equal_below", &[], &[fact]),
            Order::Below => Ok(fact),
        }
    }

    /// Weakens `fact` if `order` asks for it.
    pub fn at_least(&mut self, order: Order, fact: Fact) -> Attempt<Fact> {
        if order == Order::Below { self.weaken(fact) } else { Ok(fact) }
    }

    /// From `x ~ y` and `y ~ z`, `x ~ z`: an equation if both are.
    pub fn then(&mut self, first: Fact, second: Fact) -> Attempt<Fact> {
        match (first.order, second.order) {
            _ if first.right != second.left => Err(Stop::Bug("two facts do not chain".into())),
            _ if first.is_trivial() => Ok(second),
            _ if second.is_trivial() => Ok(first),
            (Order::Equal, Order::Equal) => self.equal_by(Inference::Transitivity(first.theorem, second.theorem)),
            (Order::Equal, Order::Below) => self.by("equal_then_below", &[], &[first, second]),
            (Order::Below, Order::Equal) => self.by("below_then_equal", &[], &[first, second]),
            (Order::Below, Order::Below) => self.by("below_transitive", &[], &[first, second]),
        }
    }

    /// One step of folding facts by a rule of two premises.
    pub fn join(&mut self, rule: &'static str, so_far: Option<Fact>, next: Fact) -> Attempt<Fact> {
        so_far.map_or(Ok(next), |so_far| self.by(rule, &[], &[so_far, next]))
    }

    /// From `x <= y` and `y <= x`, `x = y`.
    pub fn antisymmetry(&mut self, there: Fact, back: Fact) -> Attempt<Fact> {
        let premises = [self.weaken(there)?, self.weaken(back)?];
        self.by("antisymmetry", &[], &premises)
    }

    /// From `x ~ y` and `u ~ v`, `x + u ~ y + v`.
    pub fn under_plus(&mut self, first: Fact, second: Fact) -> Attempt<Fact> {
        self.under_binary(first, second, Inference::Plus(first.theorem, second.theorem), "sum_monotone")
    }

    /// From `x ~ y` and `u ~ v`, `x u ~ y v`.
    pub fn under_seq(&mut self, first: Fact, second: Fact) -> Attempt<Fact> {
        self.under_binary(first, second, Inference::Seq(first.theorem, second.theorem), "product_monotone")
    }

    fn under_binary(&mut self, first: Fact, second: Fact, equal: Inference, below: &'static str) -> Attempt<Fact> {
        if first.order.max(second.order) == Order::Equal {
            return self.equal_by(equal);
        }
        let premises = [self.weaken(first)?, self.weaken(second)?];
        self.by(below, &[], &premises)
    }

    /// From `y ~ z`, `x y ~ x z`.
    pub fn after(&mut self, x: Term, fact: Fact) -> Attempt<Fact> {
        if fact.order == Order::Equal {
            return self.by("replace_rest", &[x], &[fact]);
        }
        let same = self.same(x)?;
        self.under_seq(same, fact)
    }

    /// From facts about the parts of `term`, one about the whole. A part with no fact stays.
    pub fn in_context(&mut self, term: Term, parts: [Option<Fact>; 2]) -> Attempt<Fact> {
        let mut parts = parts.into_iter();
        let fact = self.by_parts(term, term, |logic, part, _| {
            parts.next().flatten().map_or_else(|| logic.same(part), Ok).map(Some)
        })?;
        fact.map_or_else(|| self.same(term), Ok)
    }

    /// From `x ~ y`, `x* ~ y*`.
    pub fn under_star(&mut self, fact: Fact) -> Attempt<Fact> {
        match fact.order {
            Order::Equal => self.equal_by(Inference::Star(fact.theorem)),
            Order::Below => self.by("star_is_monotone", &[], &[fact]),
        }
    }

    /// From `x ~ y`, `x@w ~ y@w`.
    pub fn under_scale(&mut self, fact: Fact, weight: Term) -> Attempt<Fact> {
        match fact.order {
            Order::Equal => self.equal_by(Inference::Scale(fact.theorem, weight)),
            Order::Below => self.by("weighting_monotone", &[weight], &[fact]),
        }
    }

    /// From `b = c`, `!b = !c`.
    pub fn under_not(&mut self, fact: Fact) -> Attempt<Fact> {
        match fact.order {
            Order::Equal => self.equal_by(Inference::Not(fact.theorem)),
            Order::Below => Err(Stop::Bug("negation is not monotone".into())),
        }
    }
}
