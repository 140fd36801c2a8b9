//! Terms, hash-consed: equal terms have equal numbers, and a term's parts have smaller numbers than it has.

use std::collections::hash_map::Entry;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::HashMap;
use foldhash::fast::RandomState;

use super::pool::MAX_POOL_BYTES;
use super::term_map::TermMap;
use super::{Comparison, Domain, Name, NameSort, Names, Operator, Rejection, Semiring, Weight, Whole};

/// A term or a weight expression, by its number in [`Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

impl Term {
    pub const ZERO: Term = Term(0);
    pub const ONE: Term = Term(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Judged by syntax alone: `p*` equals `1` and is no test. A test may stand wherever a term may.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    Test,
    Term,
    Weight,
    /// This and the next two are the sorts of expressions over program variables.
    Number,
    Truth,
    Label,
}

impl fmt::Display for Sort {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Sort::Test => "test",
            Sort::Term => "term",
            Sort::Weight => "weight",
            Sort::Number => "number",
            Sort::Truth => "truth value",
            Sort::Label => "listed name",
        })
    }
}

/// Whole words make a node quick to copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u32)]
pub enum Node {
    Zero,
    One,
    Name(Name),
    /// Stands for any test, term or weight. Only axioms and lemmas have one.
    Metavariable(Sort, u32),
    Not(Term),
    Plus(Term, Term),
    Seq(Term, Term),
    Star(Term),
    /// `x @ w`, where `w` is a weight expression.
    Scale(Term, Term),
    Weight(Weight),
    /// Arithmetic on weights stays unevaluated only where it holds a metavariable or an unknown.
    WeightSum(Term, Term),
    WeightProduct(Term, Term),
    WeightStar(Term),
    /// `[E ~ F]`, a test.
    Compare(Comparison, Term, Term),
    /// `x := E`.
    Assign(Term, Term),
    /// `x := any`.
    AssignAny(Term),
    /// `@E`. It is a term and no weight, as it does not commute with assignments.
    Weigh(Term),
    Number(Whole),
    Truth(bool),
    Operation(Operator, Term, Term),
    Minus(Term),
    Abs(Term),
}

impl Node {
    #[inline]
    pub fn parts(self) -> impl DoubleEndedIterator<Item = Term> {
        let [first, second] = match self {
            Node::Zero | Node::One | Node::Name(_) | Node::Metavariable(..) | Node::Weight(_) => [None, None],
            Node::Not(x) | Node::Star(x) | Node::WeightStar(x) => [Some(x), None],
            Node::Plus(x, y) | Node::Seq(x, y) | Node::Scale(x, y) => [Some(x), Some(y)],
            Node::WeightSum(x, y) | Node::WeightProduct(x, y) => [Some(x), Some(y)],
            Node::Number(_) | Node::Truth(_) => [None, None],
            Node::AssignAny(x) | Node::Weigh(x) | Node::Minus(x) | Node::Abs(x) => [Some(x), None],
            Node::Compare(_, x, y) | Node::Assign(x, y) | Node::Operation(_, x, y) => [Some(x), Some(y)],
        };
        first.into_iter().chain(second)
    }

    /// The same operator on other parts.
    #[inline]
    pub fn map(self, mut part: impl FnMut(Term) -> Term) -> Node {
        match self {
            Node::Zero | Node::One | Node::Name(_) | Node::Metavariable(..) | Node::Weight(_) => self,
            Node::Not(x) => Node::Not(part(x)),
            Node::Plus(x, y) => Node::Plus(part(x), part(y)),
            Node::Seq(x, y) => Node::Seq(part(x), part(y)),
            Node::Star(x) => Node::Star(part(x)),
            Node::Scale(x, w) => Node::Scale(part(x), part(w)),
            Node::WeightSum(s, t) => Node::WeightSum(part(s), part(t)),
            Node::WeightProduct(s, t) => Node::WeightProduct(part(s), part(t)),
            Node::WeightStar(s) => Node::WeightStar(part(s)),
            Node::Number(_) | Node::Truth(_) => self,
            Node::Compare(comparison, x, y) => Node::Compare(comparison, part(x), part(y)),
            Node::Assign(x, value) => Node::Assign(part(x), part(value)),
            Node::AssignAny(x) => Node::AssignAny(part(x)),
            Node::Weigh(x) => Node::Weigh(part(x)),
            Node::Operation(operator, x, y) => Node::Operation(operator, part(x), part(y)),
            Node::Minus(x) => Node::Minus(part(x)),
            Node::Abs(x) => Node::Abs(part(x)),
        }
    }

    /// Its key, which no other node has, and the number of its newest part.
    #[inline]
    fn key(self) -> (Key, u32) {
        let leaf = |operator: u32, first: u32, second: u32| ((operator, first, second), 0);
        let on = |operator: u32, x: Term, y: Term| ((operator, x.0, y.0), x.0.max(y.0));
        match self {
            Node::Zero => leaf(0, 0, 0),
            Node::One => leaf(1, 0, 0),
            Node::Name(name) => leaf(2, name.index() as u32, 0),
            Node::Metavariable(sort, number) => leaf(3, sort as u32, number),
            Node::Weight(weight) => leaf(4, weight.0, 0),
            Node::Number(Whole(high, low)) => leaf(5, high, low),
            Node::Truth(truth) => leaf(6, truth.into(), 0),
            Node::Not(x) => on(7, x, x),
            Node::Plus(x, y) => on(8, x, y),
            Node::Seq(x, y) => on(9, x, y),
            Node::Star(x) => on(10, x, x),
            Node::Scale(x, y) => on(11, x, y),
            Node::WeightSum(x, y) => on(12, x, y),
            Node::WeightProduct(x, y) => on(13, x, y),
            Node::WeightStar(x) => on(14, x, x),
            Node::Assign(x, y) => on(15, x, y),
            Node::AssignAny(x) => on(16, x, x),
            Node::Weigh(x) => on(17, x, x),
            Node::Minus(x) => on(18, x, x),
            Node::Abs(x) => on(19, x, x),
            Node::Compare(comparison, x, y) => on(32 + comparison as u32, x, y),
            Node::Operation(operator, x, y) => on(64 + operator as u32, x, y),
        }
    }
}

/// The store only grows, and [`Terms::make`] is the one way in, so every term in it is well sorted.
#[derive(Clone, Debug)]
pub struct Terms {
    identity: Identity,
    semiring: Arc<Semiring>,
    names: Arc<Names>,
    entries: Vec<(Node, Sort)>,
    /// A node is filed in the table of its newest part. That part was probably just used, so most lookups stay in the
    /// processor's cache, which those in one large table do not.
    tables: Vec<HashMap<Key, Term>>,
}

/// A number that no other store has, not even a copy. So a store of the same identity has every term that it had.
#[derive(Debug)]
struct Identity(u64);

impl Identity {
    fn fresh() -> Self {
        static STORES: AtomicU64 = AtomicU64::new(0);
        Self(STORES.fetch_add(1, Ordering::Relaxed))
    }
}

impl Clone for Identity {
    fn clone(&self) -> Self {
        Self::fresh()
    }
}

/// The store beneath a kernel's theorems. It is lent out so that terms can be added, and a borrower could put another
/// in its place. The rules reach it only through [`Pinned::get`], which notices that.
#[derive(Debug)]
pub(super) struct Pinned {
    pub lent: Terms,
    identity: Option<u64>,
}

impl Pinned {
    pub fn new(terms: Terms) -> Self {
        Self { identity: Some(terms.identity.0), lent: terms }
    }

    #[inline]
    pub fn check(&self) -> Result<(), Rejection> {
        if self.identity == Some(self.lent.identity.0) { Ok(()) } else { Err(Rejection::AnotherStore) }
    }

    #[inline]
    pub fn get(&mut self) -> Result<&mut Terms, Rejection> {
        self.check().map(|()| &mut self.lent)
    }
}

impl Clone for Pinned {
    fn clone(&self) -> Self {
        let lent = self.lent.clone();
        Self { identity: self.check().ok().map(|()| lent.identity.0), lent }
    }
}

/// A node as its operator and two numbers, which are quicker to hash and compare.
type Key = (u32, u32, u32);

/// A hash table of 256 places takes up to 224, so one with an average share need not grow.
const TERMS_PER_TABLE: usize = 192;

impl Terms {
    pub fn new(semiring: Semiring) -> Self {
        Self::over(Arc::new(semiring), Arc::default())
    }

    /// An empty store with the same semiring and names.
    pub fn sibling(&self) -> Self {
        Self::over(self.semiring.clone(), self.names.clone())
    }

    /// An empty store with the same names, over another semiring or a [`Semiring::fork`] of this one.
    pub fn sibling_over(&self, semiring: Semiring) -> Self {
        Self::over(Arc::new(semiring), self.names.clone())
    }

    fn over(semiring: Arc<Semiring>, names: Arc<Names>) -> Self {
        let mut terms = Self { identity: Identity::fresh(), semiring, names, entries: Vec::new(), tables: Vec::new() };
        terms.intern(Node::Zero, Sort::Test);
        terms.intern(Node::One, Sort::Test);
        terms
    }

    pub fn semiring(&self) -> &Arc<Semiring> {
        &self.semiring
    }

    pub fn names(&self) -> &Names {
        &self.names
    }

    pub fn declare(&mut self, text: &str, sort: NameSort) -> Result<Name, Rejection> {
        Arc::make_mut(&mut self.names).declare(text, sort)
    }

    pub fn declare_variable(&mut self, text: &str, domain: Domain) -> Result<Name, Rejection> {
        Arc::make_mut(&mut self.names).declare_variable(text, domain)
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Every term so far, parts before wholes.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Term> + use<> {
        self.newer_than(0)
    }

    /// All but the oldest `count`.
    pub fn newer_than(&self, count: usize) -> impl DoubleEndedIterator<Item = Term> + use<> {
        (count as u32..self.entries.len() as u32).map(Term)
    }

    #[inline]
    pub fn node(&self, term: Term) -> Node {
        self.entries[term.index()].0
    }

    #[inline]
    pub fn sort(&self, term: Term) -> Sort {
        self.entries[term.index()].1
    }

    #[inline]
    pub fn is_test(&self, term: Term) -> bool {
        self.sort(term) == Sort::Test
    }

    /// The value of a weight expression that has no variable.
    pub fn value(&self, weight: Term) -> Option<Weight> {
        match self.node(weight) {
            Node::Weight(value) => Some(value),
            _ => None,
        }
    }

    /// The sort of `term`, if it may stand where `expected` is needed.
    #[inline]
    pub fn expect(&self, term: Term, expected: Sort) -> Result<Sort, Rejection> {
        match self.sort(term) {
            found if found == expected || (found, expected) == (Sort::Test, Sort::Term) => Ok(found),
            found => Err(Rejection::WrongSort { expected, found, term }),
        }
    }

    /// The term with this node, if it is well sorted. Arithmetic on known weights is carried out.
    #[inline]
    pub fn make(&mut self, node: Node) -> Result<Term, Rejection> {
        let sort = match node {
            Node::Zero | Node::One => Sort::Test,
            Node::Name(name) => match self.names.sort(name) {
                NameSort::Test => Sort::Test,
                NameSort::Action => Sort::Term,
                NameSort::Weight => Sort::Weight,
                NameSort::Variable => self.names.domain(name).sort(),
                NameSort::Label => Sort::Label,
            },
            Node::Metavariable(sort @ (Sort::Test | Sort::Term | Sort::Weight), _) => sort,
            Node::Not(b) => self.expect(b, Sort::Test)?,
            Node::Plus(x, y) | Node::Seq(x, y) => self.expect(x, Sort::Term)?.max(self.expect(y, Sort::Term)?),
            Node::Star(x) => self.expect(x, Sort::Term).map(|_| Sort::Term)?,
            Node::Scale(x, w) => self.expect(x, Sort::Term).and(self.expect(w, Sort::Weight)).map(|_| Sort::Term)?,
            Node::Weight(weight) if self.semiring.contains(weight) => Sort::Weight,
            Node::Weight(weight) => return Err(Rejection::NoSuchWeight(weight.0)),
            Node::WeightSum(..) | Node::WeightProduct(..) | Node::WeightStar(_) => return self.make_arithmetic(node),
            _ => self.sort_over_store(node)?,
        };
        Ok(self.intern(node, sort))
    }

    /// The sort of an expression over program variables, or of a term that holds one.
    fn sort_over_store(&self, node: Node) -> Result<Sort, Rejection> {
        let all = |operands: Sort, result: Sort| {
            node.parts().try_fold(result, |_, it| self.expect(it, operands).and(Ok(result)))
        };
        match node {
            Node::Assign(x, _) | Node::AssignAny(x) if self.variable(x).is_none() => Err(Rejection::NotAVariable(x)),
            Node::Assign(x, _) | Node::AssignAny(x) => all(self.sort(x), Sort::Term),
            Node::Compare(comparison, x, _) => match self.sort(x) {
                sort @ (Sort::Truth | Sort::Label) if comparison.is_equality() => all(sort, Sort::Test),
                _ => all(Sort::Number, Sort::Test),
            },
            Node::Weigh(_) if !self.semiring.is_of_numbers() => Err(Rejection::NotOfNumbers),
            Node::Weigh(_) => all(Sort::Number, Sort::Term),
            Node::Truth(_) => Ok(Sort::Truth),
            Node::Number(_) | Node::Operation(..) | Node::Minus(_) | Node::Abs(_) => all(Sort::Number, Sort::Number),
            _ => Err(Rejection::MetavariableInGoal),
        }
    }

    /// Fails once a result of arithmetic on weights has been too long to keep, or all of them together are.
    pub fn check_arithmetic(&self) -> Result<(), Rejection> {
        let is_too_long = self.semiring.overflowed() || self.semiring.bytes() > MAX_POOL_BYTES;
        if is_too_long { Err(Rejection::NumberTooLong) } else { Ok(()) }
    }

    fn make_arithmetic(&mut self, node: Node) -> Result<Term, Rejection> {
        for part in node.parts() {
            self.expect(part, Sort::Weight)?;
        }
        let value = match node {
            Node::WeightSum(s, t) => self.value(s).zip(self.value(t)).map(|(s, t)| self.semiring.add(s, t)),
            Node::WeightProduct(s, t) => self.value(s).zip(self.value(t)).map(|(s, t)| self.semiring.mul(s, t)),
            Node::WeightStar(s) => self.value(s).map(|s| self.semiring.star(s)),
            _ => None,
        };
        self.check_arithmetic()?;
        Ok(self.intern(value.map_or(node, Node::Weight), Sort::Weight))
    }

    #[inline]
    fn intern(&mut self, node: Node, sort: Sort) -> Term {
        let fresh = Term(u32::try_from(self.entries.len()).expect("memory runs out long before the numbers do"));
        if fresh.index() == self.tables.len() * TERMS_PER_TABLE {
            self.tables.push(HashMap::with_capacity_and_hasher(TERMS_PER_TABLE, RandomState::default()));
        }
        let (key, newest) = node.key();
        match self.tables[newest as usize / TERMS_PER_TABLE].entry(key) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(place) => {
                place.insert(fresh);
                self.entries.push((node, sort));
                fresh
            }
        }
    }

    /// The subterms of `roots`, each once: left to right, and parts before wholes.
    pub fn subterms(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        self.subterms_through(roots, |_| true)
    }

    /// The same, with the parts of only those terms that are `opened`.
    pub fn subterms_through(&self, roots: impl IntoIterator<Item = Term>, opened: impl Fn(Term) -> bool) -> Vec<Term> {
        let (mut seen, mut order, mut pending) = (TermMap::new(self), Vec::new(), Vec::new());
        for root in roots {
            pending.push((root, false));
            while let Some((term, parts_done)) = pending.pop() {
                if parts_done {
                    order.push(term);
                } else if seen.insert(term, ()).is_none() {
                    pending.push((term, true));
                    if opened(term) {
                        self.node(term).parts().rev().for_each(|part| pending.push((part, false)));
                    }
                }
            }
        }
        order
    }
}
