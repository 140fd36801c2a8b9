//! What a line may hide: regrouping, arithmetic on weights, and Boolean simplification of tests.
//!
//! Every term has a tidy form, an [`Expr`], and every tidy form one plain term. Two terms are proved equal by proving
//! each equal to that term, from the leaves up: a node whose parts are plain needs only its weights pulled out, two
//! tests merged and its brackets moved. Each subterm is tidied once.

mod expr;
mod scalar;
mod truth;
mod word;

use rustc_hash::FxHashMap;

pub use expr::{Expr, Exprs, Parts, Recipe, TidyShape};
pub use scalar::Scalar;
pub use truth::MAX_NAMES;
pub use word::{GuardedWord, Side};

use crate::proof::budget::{Attempt, Stop};
use crate::proof::{Fact, Logic};
use crate::trusted::kernel::{Node, Term, Terms};
use crate::trusted::stack::deep;

pub struct Tidy {
    pub exprs: Exprs,
    plain: FxHashMap<Expr, Term>,
    /// Each term equals the plain term of its tidy form.
    tidied: FxHashMap<Term, Fact>,
}

impl Tidy {
    pub fn new(exprs: Exprs) -> Self {
        Self { exprs, plain: FxHashMap::default(), tidied: FxHashMap::default() }
    }

    /// `left = right`, if they have the same tidy form.
    pub fn equal(&mut self, logic: &mut Logic, left: Term, right: Term) -> Attempt<Option<Fact>> {
        if self.exprs.read(logic, left) != self.exprs.read(logic, right) {
            return Ok(None);
        }
        if let Some(fact) = logic.regroup(left, right)? {
            return Ok(Some(fact));
        }
        let (down, up) = (self.tidy(logic, left)?, self.tidy(logic, right)?);
        let up = logic.flip(up)?;
        logic.then(down, up).map(Some)
    }

    /// The one term that stands for `expr`: grouped to the left, with the weight of a product outermost.
    pub fn plain(&mut self, terms: &mut Terms, expr: Expr) -> Term {
        if let Some(&term) = self.plain.get(&expr) {
            return term;
        }
        let parts = self.exprs.parts(expr);
        let parts = deep(|| self.all_plain(terms, &parts));
        let term = match *self.exprs.shape(expr) {
            TidyShape::Test(_) => self.plain_test(terms, expr),
            TidyShape::Action(term) => term,
            TidyShape::Sum(_) => terms.sum(parts),
            TidyShape::Product(weight, _) => {
                let product = terms.product(parts);
                self.exprs.scalars.scale(terms, product, weight)
            }
            TidyShape::Star(_) => terms.star(parts[0]),
        };
        self.plain.insert(expr, term);
        term
    }

    fn all_plain(&mut self, terms: &mut Terms, exprs: &[Expr]) -> Vec<Term> {
        exprs.iter().map(|&expr| self.plain(terms, expr)).collect()
    }

    fn plain_test(&mut self, terms: &mut Terms, test: Expr) -> Term {
        self.cover(test);
        let node = match self.exprs.recipe(test).0 {
            Recipe::Given(term) => return term,
            Recipe::Not(b) => Node::Not(self.plain(terms, b)),
            Recipe::And(b, c) => Node::Seq(self.plain(terms, b), self.plain(terms, c)),
            Recipe::Or(b, c) => Node::Plus(self.plain(terms, b), self.plain(terms, c)),
        };
        terms.build(node)
    }

    /// Builds `test` as a sum of prime implicants, which becomes its recipe if that is shorter.
    fn cover(&mut self, test: Expr) {
        let exprs = &mut self.exprs;
        let mut covered = Expr::ZERO;
        for _ in 0..exprs.recipe(test).1 / 2 {
            let (wanted, covered_truth) = (exprs.truth(test), exprs.truth(covered));
            let outside = exprs.truths.not(covered_truth);
            let missing = exprs.truths.and(wanted, outside);
            let Some(atom) = exprs.truths.atom_near(missing, 0) else { return };
            let mut literals = Parts::new();
            for (position, name) in Parts::from_slice(exprs.test_names()).into_iter().enumerate() {
                if exprs.truths.support(wanted) >> position & 1 == 1 {
                    literals.push(if atom >> position & 1 == 1 { name } else { exprs.not(name) });
                }
            }
            for position in (0..literals.len()).rev() {
                let dropped = literals.remove(position);
                let wider = exprs.product(&literals);
                if !exprs.implies(wider, test) {
                    literals.insert(position, dropped);
                }
            }
            let implicant = exprs.product(&literals);
            covered = exprs.or(covered, implicant);
        }
    }

    /// `term = plain`.
    fn tidy(&mut self, logic: &mut Logic, term: Term) -> Attempt<Fact> {
        if let Some(&fact) = self.tidied.get(&term) {
            return Ok(fact);
        }
        let expr = self.exprs.read(logic, term);
        let plain = self.plain(logic, expr);
        let fact = deep(|| match logic.node(term) {
            _ if term == plain => logic.same(term),
            _ if logic.is_test(term) => expected(logic.tests_equal(term, plain)?),
            Node::Star(x) => self.tidy(logic, x).and_then(|body| logic.under_star(body)),
            Node::Plus(x, y) => self.tidy_sum(logic, x, y, plain),
            Node::Seq(x, y) => self.tidy_product(logic, x, y, plain),
            Node::Scale(x, weight) => self.tidy(logic, x).and_then(|body| self.scale(logic, body, weight)),
            node => Err(Stop::Bug(format!("{node:?} has no tidy form"))),
        })?;
        self.tidied.insert(term, fact);
        Ok(fact)
    }

    /// `x + y = (b + c) + rest = d + rest = plain`.
    fn tidy_sum(&mut self, logic: &mut Logic, x: Term, y: Term, plain: Term) -> Attempt<Fact> {
        let (first, second) = (self.tidy(logic, x)?, self.tidy(logic, y)?);
        let mut fact = logic.under_plus(first, second)?;
        let sides = [x, y].map(|side| self.exprs.read(logic, side));
        let summands = sides.into_iter().flat_map(|side| self.exprs.summands(side));
        let (tests, rest): (Vec<Expr>, Vec<Expr>) = summands.partition(|&summand| self.exprs.is_test(summand));
        if tests.len() == 2 {
            let (tests, rest) = (self.all_plain(logic, &tests), self.all_plain(logic, &rest));
            let (tests, rest) = (logic.sum(tests), logic.sum(rest));
            let (tests, rest) = (self.tidy(logic, tests)?, logic.same(rest)?);
            let merged = logic.under_plus(tests, rest)?;
            fact = regroup_then(logic, fact, merged)?;
        }
        regroup_to(logic, fact, plain)
    }

    /// `(u@s) (v@t) = ((u v)@t)@s`, and the tests that meet between `u` and `v` merge.
    fn tidy_product(&mut self, logic: &mut Logic, x: Term, y: Term, plain: Term) -> Attempt<Fact> {
        let (first, second) = (self.tidy(logic, x)?, self.tidy(logic, y)?);
        let parts = logic.under_seq(first, second)?;
        let (x, y) = (first.right, second.right);
        let (rule, u, v, weight) = match (logic.node(x), logic.node(y)) {
            (Node::Scale(u, weight), _) if !self.exprs.is_action(x) => ("weight_left", u, y, weight),
            (_, Node::Scale(v, weight)) if !self.exprs.is_action(y) => ("weight_right", x, v, weight),
            _ => return self.merge_tests(logic, parts, [x, y], plain),
        };
        let inner = logic.seq(u, v);
        let outer = logic.build(Node::Scale(inner, weight));
        let pushed = expected(logic.conclude(rule, outer, parts.right, &[])?)?;
        let pulled = logic.flip(pushed)?;
        let inner = self.tidy(logic, inner)?;
        let rest = self.scale(logic, inner, weight)?;
        let fact = logic.then(parts, pulled)?;
        logic.then(fact, rest)
    }

    /// From `x = plain`, that `x @ weight` equals its own plain term.
    fn scale(&self, logic: &mut Logic, body: Fact, weight: Term) -> Attempt<Fact> {
        let (scaled, rank) = (logic.under_scale(body, weight)?, |weight| self.exprs.scalars.rank(weight));
        let rest = match (logic.node(body.right), logic.node(weight)) {
            (_, Node::WeightProduct(s, t)) => {
                let (joined, same) = (logic.by("weight_product", &[body.right, s, t], &[])?, logic.same(body.right)?);
                let (split, inner) = (logic.flip(joined)?, self.scale(logic, same, s)?);
                let outer = self.scale(logic, inner, t)?;
                logic.then(split, outer)?
            }
            (_, Node::Weight(one)) if one == logic.semiring().one() => logic.by("weight_one", &[body.right], &[])?,
            _ if self.exprs.is_action(body.right) => return Ok(scaled),
            (Node::Scale(x, inner), _) if rank(inner).is_none() && rank(weight).is_none() => {
                let (joined, same) = (logic.by("weight_product", &[x, inner, weight], &[])?, logic.same(x)?);
                let product = logic.build(Node::WeightProduct(inner, weight));
                let rest = self.scale(logic, same, product)?;
                logic.then(joined, rest)?
            }
            (Node::Scale(x, inner), _) if rank(weight) < rank(inner) => {
                let (swapped, same) = (logic.by("weights_swap", &[x, inner, weight], &[])?, logic.same(x)?);
                let sorted = deep(|| self.scale(logic, same, weight))?;
                let sorted = logic.under_scale(sorted, inner)?;
                logic.then(swapped, sorted)?
            }
            _ => return Ok(scaled),
        };
        logic.then(scaled, rest)
    }

    /// Continues `fact`, which ends in the product of two plain terms with no weight.
    fn merge_tests(&mut self, logic: &mut Logic, mut fact: Fact, sides: [Term; 2], plain: Term) -> Attempt<Fact> {
        let [x, y] = sides.map(|side| self.exprs.read(logic, side));
        let (before, after) = (self.exprs.factors(x).1, self.exprs.factors(y).1);
        if let ([before @ .., b], [c, after @ ..]) = (&before[..], &after[..])
            && self.exprs.is_test(*b)
            && self.exprs.is_test(*c)
        {
            let [before, tests, after] = [before, &[*b, *c], after].map(|factors| {
                let factors = self.all_plain(logic, factors);
                logic.product(factors)
            });
            let (before, tests, after) = (logic.same(before)?, self.tidy(logic, tests)?, logic.same(after)?);
            let merged = logic.under_seq(before, tests)?;
            let merged = logic.under_seq(merged, after)?;
            fact = regroup_then(logic, fact, merged)?;
        }
        regroup_to(logic, fact, plain)
    }
}

fn regroup_to(logic: &mut Logic, fact: Fact, end: Term) -> Attempt<Fact> {
    let regrouped = expected(logic.regroup(fact.right, end)?)?;
    logic.then(fact, regrouped)
}

fn regroup_then(logic: &mut Logic, first: Fact, second: Fact) -> Attempt<Fact> {
    let first = regroup_to(logic, first, second.left)?;
    logic.then(first, second)
}

/// A fact that the tidy forms promise.
pub fn expected(fact: Option<Fact>) -> Attempt<Fact> {
    fact.ok_or_else(|| Stop::Bug("two terms with one tidy form could not be proved equal".into()))
}
