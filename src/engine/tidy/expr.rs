//! Tidy terms, hash-consed: two terms get the same [`Expr`] exactly when they differ only by what a line may hide.
//!
//! Sums are flat multisets and products flat lists, both without units. The weights of a product are multiplied into
//! one. A test is its Boolean function, so the tests of a sum merge, and so do neighbours in a product. Nothing else is
//! identified: `a + a`, `a 0` and `1*` stay as they are.

use std::num::NonZeroU32;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::scalar::{MAX_UNKNOWNS, Scalar, Scalars};
use super::truth::{Truth, Truths};
use crate::trusted::kernel::{Node, Sort, Term, Terms};
use crate::trusted::stack::deep;

/// Numbered from 1, so that an `Option` of one takes no more room. A part has a smaller number than its whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Expr(NonZeroU32);

impl Expr {
    pub const ZERO: Expr = Expr::at(0);
    pub const ONE: Expr = Expr::at(1);

    const fn at(index: usize) -> Expr {
        Expr(NonZeroU32::MIN.saturating_add(index as u32))
    }

    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// Sizes stop here, so that sums of them cannot overflow.
const MAX_SIZE: u32 = 1 << 16;

pub type Parts = SmallVec<[Expr; 8]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TidyShape {
    Test(Truth),
    /// A name, an assignment or an `@E`.
    Action(Term),
    /// Two or more summands in order. None is a sum or `0`, and at most one is a test.
    Sum(Rc<[Expr]>),
    /// Two or more factors, or a weight other than the unit. No factor is a product or `1`, and no two tests touch.
    Product(Scalar, Rc<[Expr]>),
    Star(Expr),
}

/// The shortest known way to write a test.
#[derive(Clone, Copy, Debug)]
pub enum Recipe {
    Given(Term),
    Not(Expr),
    And(Expr, Expr),
    Or(Expr, Expr),
}

pub struct Exprs {
    pub scalars: Scalars,
    pub truths: Truths,
    shapes: Vec<TidyShape>,
    /// See [`Exprs::size`] and [`Exprs::letters`].
    measures: Vec<(u32, u32)>,
    numbers: FxHashMap<TidyShape, Expr>,
    /// With the number of symbols that each takes.
    recipes: FxHashMap<Expr, (Recipe, u32)>,
    test_names: Vec<Expr>,
    read: FxHashMap<Term, Expr>,
    pub(super) cleaned: FxHashMap<Expr, Expr>,
    work: u64,
}

impl Exprs {
    /// A store for terms over the unknown weights of `roots`, unless they or the tests are too many.
    pub fn new(terms: &Terms, roots: &[Term], most_tests: usize) -> Option<Self> {
        let mut atoms = terms.subterms(roots.iter().copied());
        // A sum or a star of unknown weights is one more unknown.
        atoms.retain(|&term| {
            matches!(terms.node(term), Node::Name(_) | Node::Compare(..) | Node::WeightSum(..) | Node::WeightStar(_))
        });
        let [tests, unknowns] = [Sort::Test, Sort::Weight]
            .map(|sort| Vec::from_iter(atoms.iter().copied().filter(|&atom| terms.sort(atom) == sort)));
        if tests.len() > most_tests || unknowns.len() > MAX_UNKNOWNS {
            return None;
        }
        let mut exprs = Self {
            scalars: Scalars::new(terms.semiring().clone(), &unknowns),
            truths: Truths::default(),
            shapes: Vec::new(),
            measures: Vec::new(),
            numbers: FxHashMap::default(),
            recipes: FxHashMap::default(),
            test_names: Vec::new(),
            read: FxHashMap::default(),
            cleaned: FxHashMap::default(),
            work: 0,
        };
        for (truth, term) in [(Truth::NEVER, Term::ZERO), (Truth::ALWAYS, Term::ONE)] {
            let constant = exprs.test(truth, Recipe::Given(term), 1);
            exprs.read.insert(term, constant);
        }
        for test in tests {
            exprs.read(terms, test);
        }
        Some(exprs)
    }

    /// Has each `x@s` of `roots` read as an action of its own. One with the weight zero or one is left, as laws make those.
    pub fn hide_weights(&mut self, terms: &Terms, roots: &[Term]) {
        let plain = [terms.semiring().zero(), terms.semiring().one()].map(Some);
        for term in terms.subterms(roots.iter().copied()) {
            if matches!(terms.node(term), Node::Scale(_, weight) if !plain.contains(&terms.value(weight))) {
                let action = self.intern(TidyShape::Action(term));
                self.read.insert(term, action);
            }
        }
    }

    pub fn is_action(&self, term: Term) -> bool {
        self.numbers.contains_key(&TidyShape::Action(term))
    }

    /// The tidy form of a term with no metavariables. Its unknown weights must be those of the store.
    pub fn read(&mut self, terms: &Terms, term: Term) -> Expr {
        if let Some(&expr) = self.read.get(&term) {
            return expr;
        }
        let mut part = |part: Term| deep(|| self.read(terms, part));
        let expr = match terms.node(term) {
            Node::Not(b) => {
                let b = part(b);
                self.not(b)
            }
            Node::Plus(x, y) => {
                let both = [part(x), part(y)];
                self.sum(&both)
            }
            Node::Seq(x, y) => {
                let both = [part(x), part(y)];
                self.product(&both)
            }
            Node::Star(x) => {
                let x = part(x);
                self.star(x)
            }
            Node::Scale(x, weight) => {
                let x = part(x);
                self.weighted(self.scalars.read(terms, weight), &[x])
            }
            _ if terms.is_test(term) => {
                let truth = self.truths.of_name(self.test_names.len());
                let name = self.test(truth, Recipe::Given(term), 1);
                self.test_names.push(name);
                name
            }
            _ => self.intern(TidyShape::Action(term)),
        };
        self.read.insert(term, expr);
        expr
    }

    pub fn sum(&mut self, summands: &[Expr]) -> Expr {
        let (mut flat, mut test) = (Parts::new(), Expr::ZERO);
        for &summand in summands {
            match self.shape(summand) {
                TidyShape::Sum(inner) => flat.extend_from_slice(inner),
                _ => flat.push(summand),
            }
        }
        flat.retain(|&mut summand| {
            let is_test = self.is_test(summand);
            if is_test {
                test = self.or(test, summand);
            }
            !is_test
        });
        flat.extend((test != Expr::ZERO).then_some(test));
        flat.sort_unstable();
        self.work += 1 + flat.len() as u64;
        match flat[..] {
            [] => Expr::ZERO,
            [only] => only,
            _ => self.intern(TidyShape::Sum(flat[..].into())),
        }
    }

    pub fn product(&mut self, factors: &[Expr]) -> Expr {
        self.weighted(self.scalars.one(), factors)
    }

    /// `(f1 ... fn) @ weight`.
    pub fn weighted(&mut self, mut weight: Scalar, factors: &[Expr]) -> Expr {
        let mut flat = Parts::new();
        for &factor in factors {
            let (own, inner) = self.factors(factor);
            weight = self.scalars.mul(weight, own);
            for next in inner {
                match flat.last_mut() {
                    Some(last) if self.is_test(*last) && self.is_test(next) => *last = self.and(*last, next),
                    _ => flat.push(next),
                }
            }
        }
        self.work += 1 + flat.len() as u64;
        match flat[..] {
            [] if weight == self.scalars.one() => Expr::ONE,
            [only] if weight == self.scalars.one() => only,
            _ => self.intern(TidyShape::Product(weight, flat[..].into())),
        }
    }

    pub fn star(&mut self, body: Expr) -> Expr {
        self.intern(TidyShape::Star(body))
    }

    /// `1@weight`.
    pub fn scalar(&mut self, weight: Scalar) -> Expr {
        self.weighted(weight, &[])
    }

    /// `whole` with other parts.
    pub fn with_parts(&mut self, whole: Expr, parts: &[Expr]) -> Expr {
        match *self.shape(whole) {
            TidyShape::Test(_) | TidyShape::Action(_) => whole,
            TidyShape::Sum(_) => self.sum(parts),
            TidyShape::Product(weight, _) => self.weighted(weight, parts),
            TidyShape::Star(_) => self.star(parts[0]),
        }
    }

    /// `whole` with another part at one position.
    pub fn with_part(&mut self, whole: Expr, position: usize, part: Expr) -> Expr {
        let mut parts = self.parts(whole);
        parts[position] = part;
        self.with_parts(whole, &parts)
    }

    /// `whole` with `by` wherever it has `part`.
    pub fn replaced(&mut self, whole: Expr, part: Expr, by: Expr) -> Expr {
        if whole <= part {
            return if whole == part { by } else { whole };
        }
        let parts = self.parts(whole);
        let new: Parts = parts.iter().map(|&inner| deep(|| self.replaced(inner, part, by))).collect();
        if new == parts { whole } else { self.with_parts(whole, &new) }
    }

    pub fn not(&mut self, b: Expr) -> Expr {
        let truth = self.truths.not(self.truth(b));
        self.test(truth, Recipe::Not(b), self.recipes[&b].1.saturating_add(1))
    }

    pub fn and(&mut self, b: Expr, c: Expr) -> Expr {
        self.connect(b, c, Truths::and, Recipe::And(b, c))
    }

    pub fn or(&mut self, b: Expr, c: Expr) -> Expr {
        if b == Expr::ZERO { c } else { self.connect(b, c, Truths::or, Recipe::Or(b, c)) }
    }

    fn connect(&mut self, b: Expr, c: Expr, join: fn(&mut Truths, Truth, Truth) -> Truth, recipe: Recipe) -> Expr {
        let symbols = self.recipes[&b].1.saturating_add(self.recipes[&c].1).saturating_add(1);
        let (b, c) = (self.truth(b), self.truth(c));
        let truth = join(&mut self.truths, b, c);
        self.test(truth, recipe, symbols)
    }

    /// A recipe is longer than those of its parts, so none leads back to itself.
    fn test(&mut self, truth: Truth, recipe: Recipe, symbols: u32) -> Expr {
        let test = self.intern(TidyShape::Test(truth));
        let known = self.recipes.entry(test).or_insert((recipe, symbols));
        if symbols < known.1 {
            *known = (recipe, symbols);
        }
        test
    }

    fn intern(&mut self, shape: TidyShape) -> Expr {
        if let Some(&known) = self.numbers.get(&shape) {
            return known;
        }
        let total = |parts: &[Expr]| parts.iter().fold(0, |total, &part| MAX_SIZE.min(total + self.size(part)));
        let size = match &shape {
            TidyShape::Test(truth) => 2 + self.truths.support(*truth).count_ones(),
            TidyShape::Action(_) => 4,
            TidyShape::Sum(summands) => total(summands) + summands.len() as u32 - 1,
            TidyShape::Product(weight, factors) if *weight == self.scalars.one() => total(factors),
            TidyShape::Product(_, factors) => total(factors).max(2) + 2,
            TidyShape::Star(body) => self.size(*body) + (self.size(*body) / 2).min(100) + 3,
        };
        let letters = match &shape {
            TidyShape::Test(_) => 0,
            TidyShape::Action(_) => 1,
            TidyShape::Sum(parts) | TidyShape::Product(_, parts) => {
                parts.iter().fold(0, |total, &part| MAX_SIZE.min(total + self.letters(part)))
            }
            TidyShape::Star(body) => self.letters(*body) + 1,
        };
        let expr = Expr::at(self.shapes.len());
        self.shapes.push(shape.clone());
        self.measures.push((size.min(MAX_SIZE), letters));
        self.numbers.insert(shape, expr);
        expr
    }
}

/// Reading.
impl Exprs {
    /// How many terms, and entries of the tables of tests, there are.
    pub fn entries(&self) -> usize {
        self.shapes.len() + self.truths.entries() / 4
    }

    /// How many summands and factors have been put together so far. Most of the search's time goes into that.
    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn shape(&self, expr: Expr) -> &TidyShape {
        &self.shapes[expr.index()]
    }

    /// What simplifying makes smaller. An action counts 4, and what stands under a star counts up to half as much
    /// again, so that it pays to unnest loops.
    pub fn size(&self, expr: Expr) -> u32 {
        self.measures[expr.index()].0
    }

    /// Its actions and stars.
    pub fn letters(&self, expr: Expr) -> u32 {
        self.measures[expr.index()].1
    }

    pub fn test_names(&self) -> &[Expr] {
        &self.test_names
    }

    pub fn recipe(&self, test: Expr) -> (Recipe, u32) {
        self.recipes[&test]
    }

    pub fn is_test(&self, expr: Expr) -> bool {
        matches!(self.shape(expr), TidyShape::Test(_))
    }

    pub fn is_sum(&self, expr: Expr) -> bool {
        matches!(self.shape(expr), TidyShape::Sum(_))
    }

    pub fn truth(&self, test: Expr) -> Truth {
        match self.shape(test) {
            TidyShape::Test(truth) => *truth,
            shape => panic!("{shape:?} is no test"),
        }
    }

    /// Whether both are tests, and the first implies the second.
    pub fn implies(&self, b: Expr, c: Expr) -> bool {
        matches!((self.shape(b), self.shape(c)), (&TidyShape::Test(b), &TidyShape::Test(c)) if self.truths.implies(b, c))
    }

    /// The factors of a test, as it is written.
    pub fn conjuncts(&self, test: Expr) -> Parts {
        match self.recipe(test).0 {
            Recipe::And(b, c) => [b, c].into_iter().flat_map(|half| self.conjuncts(half)).collect(),
            _ if test == Expr::ONE => Parts::new(),
            _ => smallvec![test],
        }
    }

    /// The weight of any term read as a product.
    pub fn weight(&self, expr: Expr) -> Scalar {
        if let TidyShape::Product(weight, _) = self.shape(expr) { *weight } else { self.scalars.one() }
    }

    /// The `x` of `x*`.
    pub fn body(&self, expr: Expr) -> Option<Expr> {
        match self.shape(expr) {
            TidyShape::Star(body) => Some(*body),
            _ => None,
        }
    }

    /// Any term read as a sum.
    pub fn summands(&self, expr: Expr) -> Parts {
        match self.shape(expr) {
            TidyShape::Sum(summands) => Parts::from_slice(summands),
            _ if expr == Expr::ZERO => Parts::new(),
            _ => smallvec![expr],
        }
    }

    /// Any term read as a weighted product.
    pub fn factors(&self, expr: Expr) -> (Scalar, Parts) {
        match self.shape(expr) {
            TidyShape::Product(weight, factors) => (*weight, Parts::from_slice(factors)),
            _ if expr == Expr::ONE => (self.scalars.one(), Parts::new()),
            _ => (self.scalars.one(), smallvec![expr]),
        }
    }

    /// The summands of a sum, the factors of a product or the body of a star.
    pub fn parts(&self, expr: Expr) -> Parts {
        match self.shape(expr) {
            TidyShape::Test(_) | TidyShape::Action(_) => Parts::new(),
            TidyShape::Sum(parts) | TidyShape::Product(_, parts) => Parts::from_slice(parts),
            TidyShape::Star(body) => smallvec![*body],
        }
    }

    /// `expr` and all below it, each once, wholes first.
    pub fn subexprs(&self, expr: Expr) -> Vec<Expr> {
        let (mut found, mut seen, mut next) = (vec![expr], FxHashSet::default(), 0);
        while let Some(&whole) = found.get(next) {
            found.extend(self.parts(whole).into_iter().filter(|&part| seen.insert(part)));
            next += 1;
        }
        found
    }
}
