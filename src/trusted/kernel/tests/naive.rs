//! What terms mean, written a second time from the definitions: dense matrices, and arithmetic on plain numbers.
//! It shares no computation with the kernel, so the two can be compared.

use proptest::prelude::*;
use proptest::test_runner::TestRng;
use rustc_hash::FxHashMap;

use crate::trusted::kernel::{
    Countermodel, Family, Model, NameSort, Node, Relation, RelationKind, Statement, TableSource, Term, Terms, Weight,
};

pub type Matrix = Vec<Vec<u32>>;

/// A table from its elements and the positions of their sums and products. The first is zero, the second one.
pub fn table(elements: &[&str], add: &[&[usize]], mul: &[&[usize]]) -> TableSource {
    let rows = |rows: &[&[usize]]| rows.iter().map(|row| row.iter().map(|&it| elements[it].into()).collect()).collect();
    let names = elements.iter().map(|&it| it.into()).collect();
    TableSource { elements: names, zero: elements[0].into(), one: elements[1].into(), add: rows(add), mul: rows(mul) }
}

/// The sets of residues modulo 2, under union and sum. Its order is not total, and its unit is not its top.
pub fn parities() -> TableSource {
    let add: [&[usize]; 4] = [&[0, 1, 2, 3], &[1, 1, 3, 3], &[2, 3, 2, 3], &[3, 3, 3, 3]];
    let mul: [&[usize]; 4] = [&[0, 0, 0, 0], &[0, 1, 2, 3], &[0, 2, 1, 3], &[0, 3, 3, 3]];
    table(&["never", "even", "odd", "either"], &add, &mul)
}

/// Small members of every family, with the edge cases of each.
pub fn families() -> Vec<Family> {
    let product = |first, second| Family::Product(Box::new(first), Box::new(second));
    vec![
        Family::Bool,
        Family::Tropical(0),
        Family::Tropical(6),
        Family::Arctic(0),
        Family::Arctic(5),
        Family::Lukasiewicz(2),
        Family::Lukasiewicz(6),
        Family::Godel(5),
        Family::Powerset(vec![]),
        Family::Powerset(vec!["r".into(), "w".into(), "x".into()]),
        product(Family::Tropical(2), Family::Arctic(1)),
        product(product(Family::Bool, Family::Table(parities())), Family::Lukasiewicz(3)),
        Family::Table(parities()),
    ]
}

pub struct Arithmetic<'a>(pub &'a Family);

impl Arithmetic<'_> {
    pub fn size(&self) -> u32 {
        match self.0 {
            Family::Bool => 2,
            Family::Tropical(cap) | Family::Arctic(cap) => cap + 2,
            Family::Lukasiewicz(size) | Family::Godel(size) => *size,
            Family::Powerset(members) => 2u32.pow(members.len() as u32),
            Family::Product(first, second) => Arithmetic(first).size() * Arithmetic(second).size(),
            Family::Table(table) => table.elements.len() as u32,
            _ => todo!(),
        }
    }

    /// The sum and the product.
    fn both(&self, x: u32, y: u32) -> (u32, u32) {
        match self.0 {
            Family::Bool | Family::Powerset(_) => (x | y, x & y),
            Family::Tropical(cap) => (x.min(y), if x + y > *cap { cap + 1 } else { x + y }),
            Family::Arctic(cap) if x > *cap => (y, x),
            Family::Arctic(cap) if y > *cap => (x, y),
            Family::Arctic(cap) => (x.max(y), if x + y > *cap { *cap } else { x + y }),
            Family::Lukasiewicz(size) => (x.max(y), if x + y < *size { 0 } else { x + y + 1 - size }),
            Family::Godel(_) => (x.max(y), x.min(y)),
            Family::Product(first, second) => {
                let size = Arithmetic(second).size();
                let high = Arithmetic(first).both(x / size, y / size);
                let low = Arithmetic(second).both(x % size, y % size);
                (high.0 * size + low.0, high.1 * size + low.1)
            }
            Family::Table(table) => {
                let at = |rows: &[Vec<String>]| {
                    table.elements.iter().position(|it| *it == rows[x as usize][y as usize]).unwrap() as u32
                };
                (at(&table.add), at(&table.mul))
            }
            _ => todo!(),
        }
    }

    pub fn add(&self, x: u32, y: u32) -> u32 {
        self.both(x, y).0
    }

    pub fn mul(&self, x: u32, y: u32) -> u32 {
        self.both(x, y).1
    }

    /// The units of the sum and of the product, found by trying every element.
    pub fn units(&self) -> (u32, u32) {
        let unit = |op: fn(&Self, u32, u32) -> u32| {
            (0..self.size()).find(|&unit| (0..self.size()).all(|x| op(self, unit, x) == x)).unwrap()
        };
        (unit(Self::add), unit(Self::mul))
    }
}

/// A model of up to three states for all the names of `terms`. It is sparse at times, so that hypotheses may hold.
pub fn random_model(terms: &Terms, rng: &mut TestRng) -> Model {
    let (states, density) = (1 + rng.next_u32() % 3, 1 + rng.next_u32() % 3);
    let mut model = Model { states, ..Model::default() };
    for name in terms.names().iter() {
        for (from, to) in (0..states).flat_map(|from| (0..states).map(move |to| (from, to))) {
            match terms.names().sort(name) {
                NameSort::Test if from == to && rng.next_u32().is_multiple_of(2) => {
                    model.tests.entry(name).or_default().push(from);
                }
                NameSort::Action if rng.next_u32() % 5 < density => {
                    let weight = Weight(rng.next_u32() % terms.semiring().size().expect("todo"));
                    model.actions.entry(name).or_default().push((from, to, weight));
                }
                _ => {}
            }
        }
    }
    model
}

pub struct Meaning<'a> {
    terms: &'a Terms,
    model: &'a Model,
    arithmetic: Arithmetic<'a>,
    zero: u32,
    one: u32,
    known: FxHashMap<Term, Matrix>,
}

impl<'a> Meaning<'a> {
    pub fn new(terms: &'a Terms, model: &'a Model) -> Self {
        let arithmetic = Arithmetic(terms.semiring().family());
        let (zero, one) = arithmetic.units();
        Self { terms, model, arithmetic, zero, one, known: FxHashMap::default() }
    }

    pub fn matrix(&mut self, term: Term) -> Matrix {
        if let Some(matrix) = self.known.get(&term) {
            return matrix.clone();
        }
        let node = self.terms.node(term);
        let is_term = |part: &Term| self.terms.value(*part).is_none();
        let parts: Vec<Term> = node.parts().filter(is_term).collect();
        let parts: Vec<Matrix> = parts.into_iter().map(|part| self.matrix(part)).collect();
        let matrix = self.apply(node, &parts);
        self.known.insert(term, matrix.clone());
        matrix
    }

    fn apply(&self, node: Node, parts: &[Matrix]) -> Matrix {
        let (arithmetic, model) = (&self.arithmetic, self.model);
        match node {
            Node::Zero => self.diagonal(|_| false),
            Node::One => self.diagonal(|_| true),
            Node::Name(name) if self.terms.names().sort(name) == NameSort::Test => {
                self.diagonal(|at| model.tests.get(&name).is_some_and(|states| states.contains(&(at as u32))))
            }
            Node::Name(name) => self.tabulate(|from, to| {
                let edges = model.actions.get(&name).into_iter().flatten();
                let here = edges.filter(|edge| (edge.0, edge.1) == (from as u32, to as u32));
                here.fold(self.zero, |sum, edge| arithmetic.add(sum, edge.2.0))
            }),
            Node::Not(_) => self.diagonal(|at| parts[0][at][at] == self.zero),
            Node::Plus(..) => self.sum(&parts[0], &parts[1]),
            Node::Seq(..) => self.product(&parts[0], &parts[1]),
            Node::Scale(_, weight) => {
                self.tabulate(|from, to| arithmetic.mul(parts[0][from][to], self.terms.value(weight).unwrap().0))
            }
            Node::Star(_) => {
                let mut powers = self.diagonal(|_| true);
                loop {
                    let more = self.sum(&powers, &self.product(&powers, &parts[0]));
                    if std::mem::replace(&mut powers, more) == powers {
                        return powers;
                    }
                }
            }
            _ => panic!("{node:?} has no matrix"),
        }
    }

    fn tabulate(&self, entry: impl Fn(usize, usize) -> u32) -> Matrix {
        let states = 0..self.model.states as usize;
        states.clone().map(|from| states.clone().map(|to| entry(from, to)).collect()).collect()
    }

    fn diagonal(&self, holds: impl Fn(usize) -> bool) -> Matrix {
        self.tabulate(|from, to| if from == to && holds(from) { self.one } else { self.zero })
    }

    fn sum(&self, x: &Matrix, y: &Matrix) -> Matrix {
        self.tabulate(|from, to| self.arithmetic.add(x[from][to], y[from][to]))
    }

    fn product(&self, x: &Matrix, y: &Matrix) -> Matrix {
        self.tabulate(|from, to| {
            let paths = x[from].iter().zip(y).map(|(&first, rest)| self.arithmetic.mul(first, rest[to]));
            paths.fold(self.zero, |sum, path| self.arithmetic.add(sum, path))
        })
    }

    /// The pairs of states between which `relation` fails, when weights are identified up to `floor`.
    pub fn failures(&mut self, relation: Relation, floor: u32) -> Vec<(u32, u32)> {
        let (left, right) = (self.matrix(relation.left), self.matrix(relation.right));
        let is_below = |x, y| {
            let raised = self.arithmetic.add(y, floor);
            self.arithmetic.add(x, raised) == raised
        };
        let fails = |&(from, to): &(u32, u32)| {
            let (x, y) = (left[from as usize][to as usize], right[from as usize][to as usize]);
            match relation.kind {
                RelationKind::Below => !is_below(x, y),
                RelationKind::Above => !is_below(y, x),
                RelationKind::Equal | RelationKind::Triple => !is_below(x, y) || !is_below(y, x),
            }
        };
        let states = self.model.states;
        (0..states).flat_map(|from| (0..states).map(move |to| (from, to))).filter(fails).collect()
    }

    /// The floors for which the identification is a congruence: those above all their multiples.
    pub fn floors(&self) -> Vec<u32> {
        let (arithmetic, elements) = (&self.arithmetic, 0..self.arithmetic.size());
        let absorbs = |&floor: &u32| elements.clone().all(|x| arithmetic.add(arithmetic.mul(floor, x), floor) == floor);
        elements.clone().filter(absorbs).collect()
    }

    /// Where the claim fails, if all the hypotheses hold.
    pub fn violations(&mut self, statement: &Statement, floor: u32) -> Vec<(u32, u32)> {
        let assumed = statement.hypotheses.iter().all(|&it| self.failures(it, floor).is_empty());
        if assumed { self.failures(statement.claim, floor) } else { Vec::new() }
    }
}

pub fn refutes(terms: &Terms, statement: &Statement, countermodel: &Countermodel) -> bool {
    let &Countermodel { ref model, from, to, floor, .. } = countermodel;
    let mut meaning = Meaning::new(terms, model);
    meaning.floors().contains(&floor.0) && meaning.violations(statement, floor.0).contains(&(from, to))
}

/// Whether one of `tries` random models, each with a random floor, refutes the statement.
pub fn finds_countermodel(terms: &Terms, statement: &Statement, tries: usize, rng: &mut TestRng) -> bool {
    let floors = Meaning::new(terms, &Model::default()).floors();
    (0..tries).any(|attempt| {
        let model = random_model(terms, rng);
        let mut meaning = Meaning::new(terms, &model);
        let floor = if attempt % 2 == 0 { meaning.zero } else { floors[rng.next_u32() as usize % floors.len()] };
        !meaning.violations(statement, floor).is_empty()
    })
}

/// A term over the names of `terms`, which is a test if `test_only`.
pub fn random_term(terms: &mut Terms, test_only: bool, depth: u32, rng: &mut TestRng) -> Term {
    let choice = if depth == 0 { 0 } else { rng.next_u32() % if test_only { 4 } else { 6 } };
    let mut part = |terms: &mut Terms, test_only| random_term(terms, test_only, depth - 1, rng);
    let node = match choice {
        1 => Node::Plus(part(terms, test_only), part(terms, test_only)),
        2 => Node::Seq(part(terms, test_only), part(terms, test_only)),
        3 => Node::Not(part(terms, true)),
        4 => Node::Star(part(terms, false)),
        5 => Node::Scale(part(terms, false), random_weight(terms, rng)),
        _ => {
            let names = terms.names().iter().filter(|&it| !test_only || terms.names().sort(it) == NameSort::Test);
            let leaves: Vec<Node> = names.map(Node::Name).chain([Node::Zero, Node::One]).collect();
            leaves[rng.next_u32() as usize % leaves.len()]
        }
    };
    terms.build(node)
}

pub fn random_weight(terms: &mut Terms, rng: &mut TestRng) -> Term {
    let weight = Weight(rng.next_u32() % terms.semiring().size().expect("todo"));
    terms.weight(weight)
}

/// A source of random numbers that the test's seed decides.
pub fn any_rng() -> impl Strategy<Value = TestRng> {
    Just(()).prop_perturb(|(), rng| rng)
}
