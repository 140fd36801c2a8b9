//! Proofs of regrouping: associativity, commutativity of `+`, and units.
//!
//! In the normal form, sums and products lean right and hold no unit, and summands come newest first. Merging sorted
//! sums is quadratic at worst, which suits the terms that people read.

use super::Logic;
use crate::proof::Fact;
use crate::proof::budget::Attempt;
use crate::trusted::kernel::{Node, Term};
use crate::trusted::stack::deep;

impl Logic {
    /// `left = right`, if they differ only by regrouping.
    pub fn regroup(&mut self, left: Term, right: Term) -> Attempt<Option<Fact>> {
        if left == right {
            return self.same(left).map(Some);
        }
        let (there, back) = (self.normal_form(left)?, self.normal_form(right)?);
        if there.right != back.right {
            return Ok(None);
        }
        // Where the difference lies in one part, the rest need not be regrouped there and back.
        let shares_a_part = self.node(left).parts().zip(self.node(right).parts()).any(|(x, y)| x == y);
        if (shares_a_part || matches!(self.node(left), Node::Star(_) | Node::Not(_)))
            && let Some(fact) = deep(|| self.by_parts(left, right, Logic::regroup))?
        {
            return Ok(Some(fact));
        }
        let back = self.flip(back)?;
        self.then(there, back).map(Some)
    }

    /// `term = n`, where `n` is the same for all regroupings of `term`.
    pub fn normal_form(&mut self, term: Term) -> Attempt<Fact> {
        let key = (self.kernel.current_scope(), term);
        if let Some(&known) = self.normal_forms.get(&key) {
            return Ok(known);
        }
        let parts = deep(|| self.by_parts(term, term, |logic, part, _| logic.normal_form(part).map(Some)))?;
        let parts = match parts {
            Some(parts) if !parts.is_trivial() => parts,
            _ => self.same(term)?,
        };
        let whole = match self.node(parts.right) {
            Node::Plus(x, y) => self.merge(x, y)?,
            Node::Seq(x, y) => self.append(x, y)?,
            _ => self.same(parts.right)?,
        };
        let fact = self.then(parts, whole)?;
        self.normal_forms.insert(key, fact);
        Ok(fact)
    }

    /// `x y = n`, for `x` and `y` in normal form.
    fn append(&mut self, x: Term, y: Term) -> Attempt<Fact> {
        match self.node(x) {
            Node::One => self.by("one_left", &[y], &[]),
            _ if y == Term::ONE => self.by("one_right", &[x], &[]),
            Node::Seq(head, rest) => {
                let rest = deep(|| self.append(rest, y))?;
                self.by("append_factor", &[head], &[rest])
            }
            _ => {
                let product = self.seq(x, y);
                self.same(product)
            }
        }
    }

    /// `x + y = n`, for `x` and `y` in normal form.
    fn merge(&mut self, x: Term, y: Term) -> Attempt<Fact> {
        let first = |sum: Term| if let Node::Plus(head, _) = self.node(sum) { head } else { sum };
        if y == Term::ZERO {
            return self.by("sum_zero", &[x], &[]);
        }
        if first(x) < first(y) {
            let swapped = self.merge(y, x)?;
            return self.by("merge_swapped", &[], &[swapped]);
        }
        match self.node(x) {
            Node::Plus(head, rest) => {
                let rest = deep(|| self.merge(rest, y))?;
                self.by("merge_summand", &[head], &[rest])
            }
            _ => {
                let sum = self.plus(x, y);
                self.same(sum)
            }
        }
    }
}
