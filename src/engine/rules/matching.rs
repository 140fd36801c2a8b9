//! Matching a pattern against a tidy term, up to what tidying hides.
//!
//! A variable takes any run of factors, even none, or any summands. A test of the pattern may lie on a stronger test
//! of the term, as `c = b c` when `c` implies `b`. The weight of a product is divided by the weights that the pattern
//! needs, and a variable takes what is left. Every match is exact, but not every match is found: a long sum is split
//! only into one summand and the rest, and the work on a long product is cut short.

use smallvec::SmallVec;

use super::pattern::{AROUND, Pattern, RuleBindings, VariableSlot};
use crate::engine::tidy::{Expr, Exprs, Parts, TidyShape};
use crate::trusted::kernel::Sort;

/// Sums up to this length are split in all ways.
const SHORT_SUM: usize = 5;
/// What one match may take, since a long product can be split among several variables in very many ways.
const MAX_WORK: u64 = 10_000;

pub struct Matcher<'a> {
    exprs: &'a mut Exprs,
    /// The [`Exprs::work`] at which it stops looking.
    last_work: u64,
}

/// How far a product is matched.
#[derive(Clone, Copy)]
struct Cursor {
    next: usize,
    /// If the next factor is a test: the product of the tests already laid on it.
    laid: Expr,
    /// The test just passed, on which more tests may be laid.
    behind: Option<Expr>,
}

impl Cursor {
    fn at(next: usize, behind: Option<Expr>) -> Self {
        Self { next, laid: Expr::ONE, behind }
    }
}

impl<'a> Matcher<'a> {
    pub fn new(exprs: &'a mut Exprs) -> Self {
        Self { last_work: exprs.work() + MAX_WORK, exprs }
    }

    /// The ways to extend `bindings` so that `pattern` becomes `expr`.
    pub fn all(&mut self, pattern: &Pattern, expr: Expr, bindings: RuleBindings) -> Vec<RuleBindings> {
        let mut found = Vec::new();
        self.any(pattern, expr, bindings, &mut found);
        found
    }

    fn any(&mut self, pattern: &Pattern, expr: Expr, bindings: RuleBindings, found: &mut Vec<RuleBindings>) {
        match (pattern, self.exprs.shape(expr)) {
            _ if self.exprs.work() > self.last_work => {}
            _ if pattern.is_bound(&bindings) => {
                found.extend((pattern.instance(self.exprs, &bindings) == expr).then_some(bindings));
            }
            (&Pattern::Variable(Sort::Term, slot), _) | (&Pattern::Variable(Sort::Test, slot), TidyShape::Test(_)) => {
                found.push(with(bindings, slot, expr));
            }
            (Pattern::Not(negated), TidyShape::Test(_)) => {
                let negation = self.exprs.not(expr);
                self.any(negated, negation, bindings, found);
            }
            (Pattern::Star(pattern), &TidyShape::Star(body)) => self.any(pattern, body, bindings, found),
            (Pattern::Sum(patterns), TidyShape::Sum(_)) => {
                self.sum(patterns, &self.exprs.summands(expr), bindings, found)
            }
            (Pattern::Product(patterns), _) => self.product(patterns, expr, bindings, found),
            _ => {}
        }
    }

    fn sum(&mut self, patterns: &[Pattern], summands: &[Expr], bindings: RuleBindings, found: &mut Vec<RuleBindings>) {
        let Some((pattern, later)) = patterns.split_first() else {
            return found.extend(summands.is_empty().then_some(bindings));
        };
        if pattern.is_bound(&bindings) {
            let value = pattern.instance(self.exprs, &bindings);
            if let Some(rest) = self.without(summands, value) {
                self.sum(later, &rest, bindings, found);
            }
        } else if let &Pattern::Variable(Sort::Term, slot) = pattern {
            for (taken, rest) in choices(summands, slot, later) {
                let value = self.exprs.sum(&taken);
                self.sum(later, &rest, with(bindings, slot, value), found);
            }
        } else {
            for (position, &summand) in summands.iter().enumerate() {
                for bindings in self.all(pattern, summand, bindings) {
                    let mut rest = Parts::from_slice(summands);
                    rest.remove(position);
                    self.sum(later, &rest, bindings, found);
                }
            }
        }
    }

    /// What must be added to `value` to get these summands.
    fn without(&self, summands: &[Expr], value: Expr) -> Option<Parts> {
        let mut rest = Parts::from_slice(summands);
        for summand in self.exprs.summands(value) {
            match rest.iter().position(|&it| it == summand) {
                Some(position) => drop(rest.remove(position)),
                None if rest.iter().any(|&test| self.exprs.implies(summand, test)) => {}
                None => return None,
            }
        }
        Some(rest)
    }

    /// Stars and sums go first, as each is one whole factor and binds its variables.
    fn product(&mut self, patterns: &[Pattern], expr: Expr, bindings: RuleBindings, found: &mut Vec<RuleBindings>) {
        let (weight, factors) = self.exprs.factors(expr);
        let is_rigid = |it: &&Pattern| matches!(it, Pattern::Star(_) | Pattern::Sum(_)) && !it.is_bound(&bindings);
        if let Some(rigid) = patterns.iter().find(is_rigid) {
            for (position, &factor) in factors.iter().enumerate() {
                if !factors[..position].contains(&factor) {
                    for bindings in self.all(rigid, factor, bindings) {
                        self.product(patterns, expr, bindings, found);
                    }
                }
            }
            return;
        }
        let mut needed = self.exprs.scalars.one();
        let mut takers: SmallVec<[(Sort, VariableSlot); 4]> = SmallVec::new();
        for pattern in patterns {
            if pattern.is_bound(&bindings) {
                let value = pattern.instance(self.exprs, &bindings);
                needed = self.exprs.scalars.mul(needed, self.exprs.weight(value));
            } else if let &Pattern::Variable(sort @ (Sort::Term | Sort::Weight), slot) = pattern
                && patterns.iter().filter(|&it| it == pattern).count() == 1
            {
                takers.push((sort, slot));
            }
        }
        let Some(spare) = self.exprs.scalars.quotient(weight, needed) else { return };
        let mut laid = Vec::new();
        self.lay(patterns, &factors, Cursor::at(0, None), bindings, &mut laid);
        if let Some(&(_, slot)) = takers.iter().find(|(sort, _)| *sort == Sort::Weight) {
            let spare = self.exprs.scalar(spare);
            found.extend(laid.into_iter().map(|bindings| with(bindings, slot, spare)));
        } else if spare == self.exprs.scalars.one() {
            found.append(&mut laid);
        } else {
            for (bindings, &(_, slot)) in laid.iter().flat_map(|it| takers.iter().map(move |taker| (it, taker))) {
                found.push(with(*bindings, slot, self.exprs.weighted(spare, bindings[slot].as_slice())));
            }
        }
    }

    /// Lays `patterns` on the factors from `cursor` to the end, weights aside.
    fn lay(
        &mut self,
        patterns: &[Pattern],
        factors: &[Expr],
        cursor: Cursor,
        bindings: RuleBindings,
        found: &mut Vec<RuleBindings>,
    ) {
        let Some((pattern, later)) = patterns.split_first() else {
            return found.extend((cursor.next == factors.len()).then_some(bindings));
        };
        match *pattern {
            _ if self.exprs.work() > self.last_work => {}
            Pattern::Variable(Sort::Weight, _) | Pattern::Arithmetic(..) => {
                self.lay(later, factors, cursor, bindings, found);
            }
            _ if pattern.is_bound(&bindings) => {
                let value = pattern.instance(self.exprs, &bindings);
                let wanted = self.exprs.factors(value).1;
                if let Some(cursor) = wanted.into_iter().try_fold(cursor, |at, it| self.pass(factors, at, it)) {
                    self.lay(later, factors, cursor, bindings, found);
                }
            }
            Pattern::Variable(Sort::Term, slot) => {
                let shortest = if later.is_empty() { factors.len() } else { cursor.next };
                for end in shortest..=factors.len() {
                    let value = self.exprs.product(&factors[cursor.next..end]);
                    let after = if end == cursor.next { cursor } else { Cursor::at(end, Some(factors[end - 1])) };
                    self.lay(later, factors, after, with(bindings, slot, value), found);
                }
            }
            _ => {
                // A test variable takes the next factor if that is a test, and else `1`.
                let test = factors.get(cursor.next).copied().filter(|&factor| self.exprs.is_test(factor));
                let after = if test.is_some() { Cursor::at(cursor.next + 1, test) } else { cursor };
                for bindings in self.all(pattern, test.unwrap_or(Expr::ONE), bindings) {
                    self.lay(later, factors, after, bindings, found);
                }
            }
        }
    }

    /// The cursor after one factor of the pattern.
    fn pass(&mut self, factors: &[Expr], cursor: Cursor, wanted: Expr) -> Option<Cursor> {
        match factors.get(cursor.next) {
            Some(&factor) if factor == wanted => Some(Cursor::at(cursor.next + 1, Some(factor))),
            Some(&test) if self.exprs.implies(test, wanted) => {
                let laid = self.exprs.and(cursor.laid, wanted);
                Some(if laid == test { Cursor::at(cursor.next + 1, Some(test)) } else { Cursor { laid, ..cursor } })
            }
            _ => cursor.behind.is_some_and(|test| self.exprs.implies(test, wanted)).then_some(cursor),
        }
    }
}

/// The summands that a variable may take, each time with those that it leaves to the `later` patterns.
fn choices(summands: &[Expr], slot: VariableSlot, later: &[Pattern]) -> Vec<(Parts, Parts)> {
    let split = |is_taken: &dyn Fn(usize) -> bool| {
        let side = |taken: bool| (0..summands.len()).filter(|&i| is_taken(i) == taken).map(|i| summands[i]).collect();
        (side(true), side(false))
    };
    let singles = (0..summands.len()).map(|one| split(&|position| position == one));
    let is_surrounded = later.last() == Some(&Pattern::Variable(Sort::Term, AROUND[2]));
    match summands.len() {
        0 if slot != AROUND[2] => Vec::new(),
        _ if later.is_empty() => vec![split(&|_| true)],
        _ if is_surrounded => singles.collect(),
        count @ ..=SHORT_SUM => (1..(1 << count) - 1).map(|set: usize| split(&|i| set >> i & 1 == 1)).collect(),
        _ => singles.flat_map(|(one, rest): (Parts, Parts)| [(one.clone(), rest.clone()), (rest, one)]).collect(),
    }
}

fn with(mut bindings: RuleBindings, slot: VariableSlot, value: Expr) -> RuleBindings {
    bindings[slot] = Some(value);
    bindings
}
