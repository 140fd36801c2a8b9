//! Tidy terms, hash-consed: two terms get the same [`Expr`] exactly when they differ only by what a line may hide.
//!
//! Sums are flat multisets and products flat lists, both without units. The weights of a product are multiplied into
//! one. A test is its truth table, so the tests of a sum merge, and so do neighbours in a product. Nothing else is
//! identified: `a + a`, `a 0` and `1*` stay as they are.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::truth::Truth;
use crate::trusted::kernel::{NameSort, Node, Semiring, Term, Terms, Weight};
use crate::trusted::stack::deep;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Expr(u32);

impl Expr {
    pub const ZERO: Expr = Expr(0);
    pub const ONE: Expr = Expr(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Sizes stop here, so that sums of them cannot overflow.
const MAX_SIZE: u32 = 1 << 16;

pub type Parts = SmallVec<[Expr; 8]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Test(Truth),
    Action(Term),
    /// Two or more summands in order. None is a sum or `0`, and at most one is a test.
    Sum(Rc<[Expr]>),
    /// Two or more factors, or a weight other than the unit. No factor is a product or `1`, and no two tests touch.
    Product(Weight, Rc<[Expr]>),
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
    semiring: Arc<Semiring>,
    shapes: Vec<Shape>,
    sizes: Vec<u32>,
    numbers: FxHashMap<Shape, Expr>,
    /// With the number of symbols that each takes.
    recipes: FxHashMap<Expr, (Recipe, u32)>,
    test_names: Vec<Expr>,
    read: FxHashMap<Term, Expr>,
    work: u64,
}

impl Exprs {
    /// A store for terms over the tests of `roots`, unless they are too many for truth tables.
    pub fn new(terms: &Terms, roots: &[Term]) -> Option<Self> {
        let is_test_name =
            |term: &Term| matches!(terms.node(*term), Node::Name(name) if terms.names().sort(name) == NameSort::Test);
        let names: Vec<Term> = terms.subterms(roots.iter().copied()).into_iter().filter(is_test_name).collect();
        let always = Truth::always(names.len())?;
        let mut exprs = Self {
            semiring: terms.semiring().clone(),
            shapes: Vec::new(),
            sizes: Vec::new(),
            numbers: FxHashMap::default(),
            recipes: FxHashMap::default(),
            test_names: Vec::new(),
            read: FxHashMap::default(),
            work: 0,
        };
        exprs.given_test(always.not(), Term::ZERO);
        exprs.given_test(always.clone(), Term::ONE);
        for (position, &name) in names.iter().enumerate() {
            let test = exprs.given_test(always.of_name(position), name);
            exprs.test_names.push(test);
        }
        Some(exprs)
    }

    fn given_test(&mut self, truth: Truth, term: Term) -> Expr {
        let test = self.test(truth, Recipe::Given(term), 1);
        self.read.insert(term, test);
        test
    }

    /// The tidy form of a term with no variables, whose tests are among those that the store was made for.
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
                self.weighted(terms.value(weight).expect("a goal has no variables"), &[x])
            }
            _ => self.intern(Shape::Action(term)),
        };
        self.read.insert(term, expr);
        expr
    }

    pub fn sum(&mut self, summands: &[Expr]) -> Expr {
        let (mut flat, mut test) = (Parts::new(), Expr::ZERO);
        for &summand in summands {
            match self.shape(summand) {
                Shape::Sum(inner) => flat.extend_from_slice(inner),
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
            _ => self.intern(Shape::Sum(flat[..].into())),
        }
    }

    pub fn product(&mut self, factors: &[Expr]) -> Expr {
        self.weighted(self.semiring.one(), factors)
    }

    /// `(f1 ... fn) @ weight`.
    pub fn weighted(&mut self, mut weight: Weight, factors: &[Expr]) -> Expr {
        let mut flat = Parts::new();
        for &factor in factors {
            let (own, inner) = self.factors(factor);
            weight = self.semiring.mul(weight, own);
            for next in inner {
                match flat.last_mut() {
                    Some(last) if self.is_test(*last) && self.is_test(next) => *last = self.and(*last, next),
                    _ => flat.push(next),
                }
            }
        }
        self.work += 1 + flat.len() as u64;
        match flat[..] {
            [] if weight == self.semiring.one() => Expr::ONE,
            [only] if weight == self.semiring.one() => only,
            _ => self.intern(Shape::Product(weight, flat[..].into())),
        }
    }

    pub fn star(&mut self, body: Expr) -> Expr {
        self.intern(Shape::Star(body))
    }

    pub fn not(&mut self, b: Expr) -> Expr {
        self.test(self.truth(b).not(), Recipe::Not(b), self.recipes[&b].1.saturating_add(1))
    }

    pub fn and(&mut self, b: Expr, c: Expr) -> Expr {
        self.connect(b, c, |x, y| x & y, Recipe::And(b, c))
    }

    pub fn or(&mut self, b: Expr, c: Expr) -> Expr {
        if b == Expr::ZERO { c } else { self.connect(b, c, |x, y| x | y, Recipe::Or(b, c)) }
    }

    fn connect(&mut self, b: Expr, c: Expr, bits: fn(u64, u64) -> u64, recipe: Recipe) -> Expr {
        let symbols = self.recipes[&b].1.saturating_add(self.recipes[&c].1).saturating_add(1);
        self.test(self.truth(b).zip(self.truth(c), bits), recipe, symbols)
    }

    /// A recipe is longer than those of its parts, so none leads back to itself.
    fn test(&mut self, truth: Truth, recipe: Recipe, symbols: u32) -> Expr {
        let test = self.intern(Shape::Test(truth));
        let known = self.recipes.entry(test).or_insert((recipe, symbols));
        if symbols < known.1 {
            *known = (recipe, symbols);
        }
        test
    }

    fn intern(&mut self, shape: Shape) -> Expr {
        if let Some(&known) = self.numbers.get(&shape) {
            return known;
        }
        let total = |parts: &[Expr]| parts.iter().fold(0, |total, &part| MAX_SIZE.min(total + self.size(part)));
        let size = match &shape {
            Shape::Test(truth) => 2 + truth.names_that_matter(),
            Shape::Action(_) => 4,
            Shape::Sum(summands) => total(summands) + summands.len() as u32 - 1,
            Shape::Product(weight, factors) if *weight == self.semiring.one() => total(factors),
            Shape::Product(_, factors) => total(factors).max(2) + 2,
            Shape::Star(body) => self.size(*body) + (self.size(*body) / 2).min(100) + 3,
        };
        let expr = Expr(self.shapes.len() as u32);
        self.shapes.push(shape.clone());
        self.sizes.push(size.min(MAX_SIZE));
        self.numbers.insert(shape, expr);
        expr
    }
}

/// Reading.
impl Exprs {
    pub fn semiring(&self) -> &Semiring {
        &self.semiring
    }

    /// How many summands and factors have been put together so far. Most of the search's time goes into that.
    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn shape(&self, expr: Expr) -> &Shape {
        &self.shapes[expr.index()]
    }

    /// What simplifying makes smaller. An action counts 4, and what stands under a star counts up to half as much
    /// again, so that it pays to unnest loops.
    pub fn size(&self, expr: Expr) -> u32 {
        self.sizes[expr.index()]
    }

    pub fn test_names(&self) -> &[Expr] {
        &self.test_names
    }

    pub fn recipe(&self, test: Expr) -> (Recipe, u32) {
        self.recipes[&test]
    }

    pub fn is_test(&self, expr: Expr) -> bool {
        matches!(self.shape(expr), Shape::Test(_))
    }

    pub fn is_sum(&self, expr: Expr) -> bool {
        matches!(self.shape(expr), Shape::Sum(_))
    }

    pub fn truth(&self, test: Expr) -> &Truth {
        match self.shape(test) {
            Shape::Test(truth) => truth,
            shape => panic!("{shape:?} is no test"),
        }
    }

    /// Whether both are tests, and the first implies the second.
    pub fn implies(&self, b: Expr, c: Expr) -> bool {
        matches!((self.shape(b), self.shape(c)), (Shape::Test(b), Shape::Test(c)) if b.implies(c))
    }

    /// The `x` of `x*`.
    pub fn body(&self, expr: Expr) -> Option<Expr> {
        match self.shape(expr) {
            Shape::Star(body) => Some(*body),
            _ => None,
        }
    }

    /// Any term read as a sum.
    pub fn summands(&self, expr: Expr) -> Parts {
        match self.shape(expr) {
            Shape::Sum(summands) => Parts::from_slice(summands),
            _ if expr == Expr::ZERO => Parts::new(),
            _ => smallvec![expr],
        }
    }

    /// Any term read as a weighted product.
    pub fn factors(&self, expr: Expr) -> (Weight, Parts) {
        match self.shape(expr) {
            Shape::Product(weight, factors) => (*weight, Parts::from_slice(factors)),
            _ if expr == Expr::ONE => (self.semiring.one(), Parts::new()),
            _ => (self.semiring.one(), smallvec![expr]),
        }
    }

    /// The summands of a sum, the factors of a product or the body of a star.
    pub fn parts(&self, expr: Expr) -> Parts {
        match self.shape(expr) {
            Shape::Test(_) | Shape::Action(_) => Parts::new(),
            Shape::Sum(parts) | Shape::Product(_, parts) => Parts::from_slice(parts),
            Shape::Star(body) => smallvec![*body],
        }
    }

    /// `expr` and all below it, each once, wholes first.
    pub fn subexprs(&self, expr: Expr) -> Vec<Expr> {
        let mut found = vec![expr];
        let mut next = 0;
        while let Some(&whole) = found.get(next) {
            for part in self.parts(whole) {
                if !found.contains(&part) {
                    found.push(part);
                }
            }
            next += 1;
        }
        found
    }
}
