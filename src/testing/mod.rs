//! Seeded random terms for the property tests, and a naive semantics that shares no code with the oracle.

pub mod naive;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::terms::Word;
use crate::trusted::kernel::{Family, Name, NameSort, Node, Semiring, Term, Terms, Weight};

pub fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2024), failure_persistence: None, ..Config::default() }
}

/// One of each built-in family, with and without a unit at the top, and with and without a total order.
pub fn family() -> impl Strategy<Value = Family> {
    proptest::sample::select(vec![
        Family::Bool,
        Family::Tropical(4),
        Family::Arctic(3),
        Family::Lukasiewicz(4),
        Family::Godel(3),
        Family::Powerset(vec!["r".into(), "w".into()]),
        Family::Product(Box::new(Family::Arctic(2)), Box::new(Family::Godel(3))),
    ])
}

/// The six semirings with no size, and products with them.
pub fn exact_family() -> impl Strategy<Value = Family> {
    proptest::sample::select(naive::exact_families())
}

/// A term as a tree. Tests are `p0`, `p1`, ..., actions `a0`, `a1`, ..., and a weight is the seed of a sample.
#[derive(Clone, Debug)]
pub enum Shape {
    Constant(bool),
    Test(u32),
    Action(u32),
    Not(Box<Shape>),
    Plus(Box<Shape>, Box<Shape>),
    Seq(Box<Shape>, Box<Shape>),
    Star(Box<Shape>),
    Scale(Box<Shape>, u32),
}

pub fn test_shape(tests: u32, depth: u32) -> impl Strategy<Value = Shape> {
    let leaf = prop_oneof![1 => any::<bool>().prop_map(Shape::Constant), 8 => (0..tests).prop_map(Shape::Test)];
    leaf.prop_recursive(depth, 1 << depth, 2, |part| {
        prop_oneof![
            part.clone().prop_map(|b| Shape::Not(b.into())),
            (part.clone(), part.clone()).prop_map(|(b, c)| Shape::Plus(b.into(), c.into())),
            (part.clone(), part).prop_map(|(b, c)| Shape::Seq(b.into(), c.into())),
        ]
    })
}

/// A term over two tests and two actions.
pub fn shape(depth: u32) -> impl Strategy<Value = Shape> {
    prop_oneof![2 => (0..2u32).prop_map(Shape::Action), 1 => test_shape(2, 2)].prop_recursive(depth, 24, 2, |part| {
        prop_oneof![
            3 => (part.clone(), part.clone()).prop_map(|(x, y)| Shape::Plus(x.into(), y.into())),
            3 => (part.clone(), part.clone()).prop_map(|(x, y)| Shape::Seq(x.into(), y.into())),
            2 => part.clone().prop_map(|x| Shape::Star(x.into())),
            2 => (part, 0..60u32).prop_map(|(x, weight)| Shape::Scale(x.into(), weight)),
        ]
    })
}

impl Shape {
    pub fn build(&self, terms: &mut Terms) -> Term {
        let mut name = |text: String, sort: NameSort| {
            let name = terms.declare(&text, sort).unwrap();
            terms.name(name)
        };
        let node = match self {
            Shape::Constant(value) => return if *value { Term::ONE } else { Term::ZERO },
            Shape::Test(number) => return name(format!("p{number}"), NameSort::Test),
            Shape::Action(number) => return name(format!("a{number}"), NameSort::Action),
            Shape::Not(b) => Node::Not(b.build(terms)),
            Shape::Plus(x, y) => Node::Plus(x.build(terms), y.build(terms)),
            Shape::Seq(x, y) => Node::Seq(x.build(terms), y.build(terms)),
            Shape::Star(x) => Node::Star(x.build(terms)),
            Shape::Scale(x, weight) => {
                let (x, weight) = (x.build(terms), naive::sample_weight(terms.semiring(), *weight));
                return terms.scale(x, weight);
            }
        };
        terms.build(node)
    }

    /// The weight of a guarded string, by trying every way to cut it. Bit `i` of an atom is the test `pi`.
    pub fn weigh(&self, semiring: &Semiring, atoms: &[u32], actions: &[u32]) -> Weight {
        let truth = |holds: bool| if holds { semiring.one() } else { semiring.zero() };
        let cuts = |x: &Shape, y: &Shape, first: usize| {
            (first..atoms.len()).fold(semiring.zero(), |sum, cut| {
                let before = x.weigh(semiring, &atoms[..=cut], &actions[..cut]);
                semiring.add(sum, semiring.mul(before, y.weigh(semiring, &atoms[cut..], &actions[cut..])))
            })
        };
        match self {
            Shape::Constant(_) | Shape::Test(_) | Shape::Not(_) => {
                truth(actions.is_empty() && holds_in_atom(self, atoms[0]))
            }
            Shape::Action(number) => truth(actions == [*number]),
            Shape::Plus(x, y) => semiring.add(x.weigh(semiring, atoms, actions), y.weigh(semiring, atoms, actions)),
            Shape::Seq(x, y) => cuts(x, y, 0),
            Shape::Scale(x, weight) => {
                semiring.mul(x.weigh(semiring, atoms, actions), naive::sample_weight(semiring, *weight))
            }
            Shape::Star(x) => {
                let idle = semiring.star(x.weigh(semiring, &atoms[..1], &[]));
                semiring.mul(idle, if actions.is_empty() { semiring.one() } else { cuts(x, self, 1) })
            }
        }
    }
}

pub fn holds_in_atom(test: &Shape, atom: u32) -> bool {
    match test {
        Shape::Constant(value) => *value,
        Shape::Test(number) => atom >> number & 1 == 1,
        Shape::Not(b) => !holds_in_atom(b, atom),
        Shape::Plus(b, c) => holds_in_atom(b, atom) || holds_in_atom(c, atom),
        Shape::Seq(b, c) => holds_in_atom(b, atom) && holds_in_atom(c, atom),
        _ => panic!("{test:?} is no test"),
    }
}

/// A workbench for the goal that relates two shapes, and the two terms.
#[cfg(feature = "prover")]
pub fn bench(
    family: Family,
    left: &Shape,
    order: crate::proof::Order,
    right: &Shape,
) -> (crate::engine::Workbench, Term, Term) {
    use crate::trusted::kernel::{Relation, RelationKind, Statement};
    let mut terms = Terms::new(Semiring::new(family).unwrap());
    let (left, right) = (left.build(&mut terms), right.build(&mut terms));
    let kind = if order == crate::proof::Order::Equal { RelationKind::Equal } else { RelationKind::Below };
    let statement = Statement { hypotheses: Vec::new(), claim: Relation { kind, left, right } };
    (crate::engine::Workbench::new(terms, statement, &Default::default()).unwrap(), left, right)
}

/// The word as `--word` takes it, with each of `tests` shown in every atom.
pub fn word_text(terms: &Terms, word: &Word, tests: &[Name]) -> String {
    let atom_text = |atom: &[Name]| {
        let sign = |test: &Name| if atom.contains(test) { "" } else { "!" };
        let literals: Vec<_> = tests.iter().map(|test| [sign(test), terms.names().text(*test)].concat()).collect();
        format!("[{}]", literals.join(" "))
    };
    let mut text = atom_text(&word.atoms[0]);
    for (&action, atom) in word.actions.iter().zip(&word.atoms[1..]) {
        text.extend([" ", terms.names().text(action), " ", &atom_text(atom)]);
    }
    text
}
