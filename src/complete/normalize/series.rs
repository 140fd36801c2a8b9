//! A term as a matrix indexed by atoms, whose entries are proper.
//!
//! The diagonal holds the weight of the runs with no action. The other runs are kept as a sum of blocks `g x h`. The
//! *body* `x` starts and ends with an action, and has exactly one atom between any two. The guards `g` and `h` weigh
//! the first and the last atom. Two bodies are joined by the sum of the atoms that the guards between them allow, so
//! that the result is a body again.
//!
//! A block stands for all the entries that its guards allow. A star therefore eliminates a state for each distinct
//! `h`, of which there is often one, and never more than one for each atom.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::proof::budget::{Attempt, Budget};
use crate::trusted::kernel::{Name, Node, Semiring, Term, Terms, Weight};

/// What a term and a block take, for the memory budget.
const TERM_BYTES: usize = 32;
const BLOCK_BYTES: usize = 96;

/// A weight for each atom.
type AtomWeights = Rc<[Weight]>;

/// `term @ weight`, where the weight is not zero.
#[derive(Clone, Copy)]
struct Weighted {
    term: Term,
    weight: Weight,
}

/// By the guard at which they end.
type BlockRow = BTreeMap<AtomWeights, Weighted>;
/// By the guard at which they start.
type BlockMatrix = BTreeMap<AtomWeights, BlockRow>;

#[derive(Clone)]
struct Series {
    diagonal: AtomWeights,
    blocks: BlockMatrix,
}

struct SeriesBuilder<'t> {
    terms: &'t mut Terms,
    semiring: Arc<Semiring>,
    budget: &'t Budget,
    /// The memory of the series that are kept.
    kept: usize,
    tests: &'t [Name],
    /// Each as the product of its literals, from all true to all false.
    atoms: Vec<Term>,
}

/// The normal form of `term`, all of whose tests are among `tests`.
pub fn guarded_sum(terms: &mut Terms, budget: &Budget, tests: &[Name], term: Term) -> Attempt<Term> {
    let atoms = (0..1 << tests.len()).map(|atom| atom_term(terms, tests, atom)).collect();
    let (semiring, subterms) = (terms.semiring().clone(), terms.subterms([term]));
    let mut builder = SeriesBuilder { terms, semiring, budget, kept: 0, tests, atoms };
    let mut known: FxHashMap<Term, Series> = FxHashMap::default();
    for part in subterms {
        builder.check_budget()?;
        let series = builder.series(part, &known)?;
        let blocks: usize = series.blocks.values().map(BlockRow::len).sum();
        builder.kept += (1 + blocks) * (BLOCK_BYTES + size_of_val(&*series.diagonal));
        known.insert(part, series);
    }
    builder.written_out(&known[&term])
}

fn holds(tests: &[Name], position: usize, atom: usize) -> bool {
    atom >> (tests.len() - 1 - position) & 1 == 0
}

fn atom_term(terms: &mut Terms, tests: &[Name], atom: usize) -> Term {
    let literal = |(position, &test): (usize, &Name)| {
        let test = terms.name(test);
        if holds(tests, position, atom) { test } else { terms.not(test) }
    };
    let literals: Vec<Term> = tests.iter().enumerate().map(literal).collect();
    terms.product(literals)
}

impl SeriesBuilder<'_> {
    fn check_budget(&self) -> Attempt<()> {
        self.terms.check_arithmetic()?;
        self.budget.check(self.kept + self.semiring.bytes() + self.terms.len() * TERM_BYTES)
    }

    /// `known` has the series of the term's parts.
    fn series(&mut self, term: Term, known: &FxHashMap<Term, Series>) -> Attempt<Series> {
        let diagonal = |diagonal: AtomWeights| Series { diagonal, blocks: BlockMatrix::new() };
        Ok(match self.terms.node(term) {
            Node::Name(name) => match self.tests.iter().position(|&test| test == name) {
                Some(position) => diagonal(self.test(|atom| holds(self.tests, position, atom))),
                None => {
                    let (always, action) = (self.test(|_| true), Weighted { term, weight: self.semiring.one() });
                    let blocks = BlockMatrix::from([(always.clone(), BlockRow::from([(always, action)]))]);
                    Series { diagonal: self.test(|_| false), blocks }
                }
            },
            Node::Not(test) => diagonal(self.test(|atom| known[&test].diagonal[atom] == self.semiring.zero())),
            Node::Plus(x, y) => self.sum(&known[&x], &known[&y]),
            Node::Seq(x, y) | Node::Scale(x, y) => self.product(&known[&x], &known[&y])?,
            Node::Star(x) => self.star(&known[&x])?,
            Node::Weight(weight) => diagonal(self.atoms.iter().map(|_| weight).collect()),
            node => diagonal(self.test(|_| node == Node::One)),
        })
    }

    fn sum(&mut self, x: &Series, y: &Series) -> Series {
        let diagonal = x.diagonal.iter().zip(&*y.diagonal).map(|(&s, &t)| self.semiring.add(s, t)).collect();
        let (mut blocks, always) = (x.blocks.clone(), self.test(|_| true));
        self.add_between(&mut blocks, &always, &y.blocks, &always);
        Series { diagonal, blocks }
    }

    fn product(&mut self, x: &Series, y: &Series) -> Attempt<Series> {
        let (mut blocks, always) = (BlockMatrix::new(), self.test(|_| true));
        self.add_between(&mut blocks, &always, &x.blocks, &y.diagonal);
        self.add_between(&mut blocks, &x.diagonal, &y.blocks, &always);
        let onward = self.continuations(&x.blocks, &y.blocks)?;
        for (start, row) in &x.blocks {
            self.check_budget()?;
            for (middle, &first) in row {
                self.add_after(blocks.entry(start.clone()).or_default(), first, &onward[middle]);
            }
        }
        Ok(Series { diagonal: self.both(&x.diagonal, &y.diagonal), blocks })
    }

    /// With `d` the diagonal and `B` the blocks, `(d + B)* = d* + (d* B)+ d*`.
    fn star(&mut self, x: &Series) -> Attempt<Series> {
        let diagonal: AtomWeights = x.diagonal.iter().map(|&weight| self.semiring.star(weight)).collect();
        let (mut once, mut blocks, always) = (BlockMatrix::new(), BlockMatrix::new(), self.test(|_| true));
        self.add_between(&mut once, &diagonal, &x.blocks, &always);
        if ends(&once).len() > self.atoms.len() {
            let coarse = std::mem::take(&mut once);
            for atom in 0..self.atoms.len() {
                self.add_between(&mut once, &always, &coarse, &self.test(|other| other == atom));
            }
        }
        let repeated = self.repeated(once)?;
        self.add_between(&mut blocks, &always, &repeated, &diagonal);
        Ok(Series { diagonal, blocks })
    }

    /// One or more of `blocks` in a row, by eliminating in turn each guard at which one ends.
    fn repeated(&mut self, mut blocks: BlockMatrix) -> Attempt<BlockMatrix> {
        let mut onward = self.continuations(&blocks, &blocks)?;
        while let Some((middle, mut leaving)) = onward.pop_first() {
            let rounds = leaving.remove(&middle).map(|round| {
                let round = self.with_weight(round);
                self.terms.star(round)
            });
            for row in blocks.values_mut().chain(onward.values_mut()) {
                self.check_budget()?;
                let Some(arriving) = row.get_mut(&middle) else { continue };
                arriving.term = self.seq(arriving.term, rounds.unwrap_or(Term::ONE));
                let arriving = *arriving;
                self.add_after(row, arriving, &leaving);
            }
        }
        Ok(blocks)
    }

    /// For each guard at which a block of `first` ends, what may follow it: an atom, and then a body of `second`.
    fn continuations(&mut self, first: &BlockMatrix, second: &BlockMatrix) -> Attempt<BlockMatrix> {
        let mut onward = BlockMatrix::new();
        for end in ends(first) {
            self.check_budget()?;
            let row = onward.entry(end.clone()).or_default();
            for (start, bodies) in second {
                if let Some(joint) = self.atom_sum(&self.both(end, start)) {
                    self.add_after(row, joint, bodies);
                }
            }
        }
        Ok(onward)
    }

    /// Adds `before blocks after` to `sum`.
    fn add_between(&mut self, sum: &mut BlockMatrix, before: &AtomWeights, blocks: &BlockMatrix, after: &AtomWeights) {
        for (start, row) in blocks {
            let Some((start, first)) = self.factored(self.both(before, start)) else { continue };
            for (end, &body) in row {
                let Some((end, last)) = self.factored(self.both(end, after)) else { continue };
                let weight = self.semiring.mul(self.semiring.mul(first, body.weight), last);
                self.add_to(sum.entry(start.clone()).or_default(), end, Weighted { weight, ..body });
            }
        }
    }

    /// Adds `first`, followed by each entry of `rest`, to `sum`.
    fn add_after(&mut self, sum: &mut BlockRow, first: Weighted, rest: &BlockRow) {
        for (end, second) in rest {
            let (term, weight) = (self.seq(first.term, second.term), self.semiring.mul(first.weight, second.weight));
            self.add_to(sum, end.clone(), Weighted { term, weight });
        }
    }

    fn add_to(&mut self, sum: &mut BlockRow, end: AtomWeights, summand: Weighted) {
        if summand.weight != self.semiring.zero() {
            sum.entry(end).and_modify(|known| *known = self.plus(*known, summand)).or_insert(summand);
        }
    }

    fn plus(&mut self, x: Weighted, y: Weighted) -> Weighted {
        if x.term == y.term {
            Weighted { weight: self.semiring.add(x.weight, y.weight), ..x }
        } else if x.weight == y.weight {
            Weighted { term: self.terms.plus(x.term, y.term), ..x }
        } else {
            let (x, y) = (self.with_weight(x), self.with_weight(y));
            Weighted { term: self.terms.plus(x, y), weight: self.semiring.one() }
        }
    }

    /// With no tests the one atom is empty, and is not written.
    fn seq(&mut self, x: Term, y: Term) -> Term {
        self.terms.product([x, y].into_iter().filter(|&factor| factor != Term::ONE))
    }

    fn with_weight(&mut self, Weighted { term, weight }: Weighted) -> Term {
        if weight == self.semiring.one() { term } else { self.terms.scale(term, weight) }
    }

    fn test(&self, holds: impl Fn(usize) -> bool) -> AtomWeights {
        (0..self.atoms.len()).map(|atom| if holds(atom) { self.semiring.one() } else { self.semiring.zero() }).collect()
    }

    fn both(&self, g: &AtomWeights, h: &AtomWeights) -> AtomWeights {
        g.iter().zip(&**h).map(|(&s, &t)| self.semiring.mul(s, t)).collect()
    }

    /// The guard as a test times a weight if it is one, so that more blocks share it. `None` if it is zero.
    fn factored(&self, guard: AtomWeights) -> Option<(AtomWeights, Weight)> {
        let mut weights = guard.iter().copied().filter(|&weight| weight != self.semiring.zero());
        let first = weights.next()?;
        let is_uniform = weights.all(|weight| weight == first);
        Some(if is_uniform { (self.test(|atom| guard[atom] == first), first) } else { (guard, self.semiring.one()) })
    }

    /// The atoms at which the guard is not zero, each with its weight.
    fn support(&self, guard: &AtomWeights) -> Vec<Weighted> {
        let weighted = self.atoms.iter().zip(&**guard).map(|(&term, &weight)| Weighted { term, weight });
        weighted.filter(|atom| atom.weight != self.semiring.zero()).collect()
    }

    fn atom_sum(&mut self, guard: &AtomWeights) -> Option<Weighted> {
        let (guard, weight) = self.factored(guard.clone())?;
        let summands: Vec<Term> = self.support(&guard).into_iter().map(|atom| self.with_weight(atom)).collect();
        Some(Weighted { term: self.terms.sum(summands), weight })
    }

    /// The diagonal, then a summand for each pair of atoms. The empty sum is `0 @ one`, as in the paper.
    fn written_out(&mut self, series: &Series) -> Attempt<Term> {
        let mut summands = self.support(&series.diagonal);
        for pair in 0..self.atoms.len().pow(2) {
            self.check_budget()?;
            let (first, last) = (pair / self.atoms.len(), pair % self.atoms.len());
            let (before, after) = (self.test(|atom| atom == first), self.test(|atom| atom == last));
            let mut entry = BlockMatrix::new();
            self.add_between(&mut entry, &before, &series.blocks, &after);
            for body in entry.values().flat_map(BlockRow::values) {
                let run = self.seq(self.atoms[first], body.term);
                summands.push(Weighted { term: self.seq(run, self.atoms[last]), ..*body });
            }
        }
        if summands.is_empty() {
            summands.push(Weighted { term: Term::ZERO, weight: self.semiring.one() });
        }
        let summands: Vec<Term> = summands.into_iter().map(|it| self.terms.scale(it.term, it.weight)).collect();
        Ok(self.terms.sum(summands))
    }
}

fn ends(blocks: &BlockMatrix) -> BTreeSet<&AtomWeights> {
    blocks.values().flat_map(BlockRow::keys).collect()
}
