//! Random terms and models over the names of a store. A store with variables or unknown weights gets terms with them.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::TestRng;

use super::sample_weight;
use crate::trusted::certificate::{COMPARISONS, OPERATORS};
use crate::trusted::kernel::{Domain, Model, Name, NameSort, Node, Sort, Term, Terms, Weight};

/// A source of random numbers that the test's seed decides.
pub fn any_rng() -> impl Strategy<Value = TestRng> {
    Just(()).prop_perturb(|(), rng| rng)
}

pub fn pick<T: Clone>(items: &[T], rng: &mut TestRng) -> T {
    items[rng.next_u32() as usize % items.len()].clone()
}

pub fn names_of(terms: &Terms, sort: NameSort) -> Vec<Name> {
    terms.names().iter().filter(|&name| terms.names().sort(name) == sort).collect()
}

/// Declares `m: 0..2`, and one of `n: -1..0`, `done: bool` and `light: {red, green}`. That makes six stores.
pub fn declare_variables(terms: &mut Terms, rng: &mut TestRng) {
    terms.declare_variable("m", Domain::Range(0, 2)).unwrap();
    let (name, domain) = match rng.next_u32() % 4 {
        0 => ("done", Domain::Bool),
        1 => ("light", Domain::Labels(["red", "green"].map(|it| terms.declare(it, NameSort::Label).unwrap()).into())),
        _ => ("n", Domain::Range(-1, 0)),
    };
    terms.declare_variable(name, domain).unwrap();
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
                    let weight = sample_weight(terms.semiring(), rng.next_u32());
                    model.actions.entry(name).or_default().push((from, to, weight));
                }
                _ => {}
            }
        }
    }
    model
}

/// A value for each unknown weight.
pub fn random_unknowns(terms: &Terms, rng: &mut TestRng) -> BTreeMap<Name, Weight> {
    names_of(terms, NameSort::Weight)
        .into_iter()
        .map(|it| (it, sample_weight(terms.semiring(), rng.next_u32())))
        .collect()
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
        _ if !names_of(terms, NameSort::Variable).is_empty() && rng.next_u32() % 5 < 3 => {
            return random_atom_over_store(terms, test_only, rng);
        }
        _ => {
            let sorts = if test_only { &[NameSort::Test][..] } else { &[NameSort::Test, NameSort::Action] };
            let names = terms.names().iter().filter(|&it| sorts.contains(&terms.names().sort(it)));
            let leaves: Vec<Node> = names.map(Node::Name).chain([Node::Zero, Node::One]).collect();
            leaves[rng.next_u32() as usize % leaves.len()]
        }
    };
    terms.build(node)
}

pub fn random_weight(terms: &mut Terms, rng: &mut TestRng) -> Term {
    let unknowns = names_of(terms, NameSort::Weight);
    if !unknowns.is_empty() && rng.next_u32().is_multiple_of(2) {
        return terms.name(pick(&unknowns, rng));
    }
    terms.weight(sample_weight(terms.semiring(), rng.next_u32()))
}

/// A comparison, or unless `test_only` also an assignment or an `@E`.
pub fn random_atom_over_store(terms: &mut Terms, test_only: bool, rng: &mut TestRng) -> Term {
    let variable = terms.name(pick(&names_of(terms, NameSort::Variable), rng));
    let sort = terms.sort(variable);
    let node = match rng.next_u32() % if test_only { 2 } else { 7 } {
        0 => Node::Compare(COMPARISONS[0].1, variable, random_expression(terms, sort, 0, rng)),
        1 => {
            let comparison = pick(&COMPARISONS[..if sort == Sort::Number { 6 } else { 2 }], rng).1;
            Node::Compare(comparison, random_expression(terms, sort, 1, rng), random_expression(terms, sort, 1, rng))
        }
        2 => Node::AssignAny(variable),
        3 if terms.semiring().is_of_numbers() => Node::Weigh(random_expression(terms, Sort::Number, 1, rng)),
        _ => Node::Assign(variable, random_expression(terms, sort, rng.next_u32() % 3, rng)),
    };
    terms.build(node)
}

/// An expression of `sort`, over the variables of that sort and their values.
pub fn random_expression(terms: &mut Terms, sort: Sort, depth: u32, rng: &mut TestRng) -> Term {
    let choice = if depth == 0 || sort != Sort::Number { 0 } else { rng.next_u32() % 10 };
    let mut part = |terms: &mut Terms| random_expression(terms, sort, depth - 1, rng);
    let node = match choice {
        1 => Node::Minus(part(terms)),
        2 => Node::Abs(part(terms)),
        3.. => Node::Operation(OPERATORS[choice as usize - 3].1, part(terms), part(terms)),
        _ => {
            let mut variables = names_of(terms, NameSort::Variable);
            variables.retain(|&it| terms.names().domain(it).sort() == sort);
            let variable = pick(&variables, rng);
            let values = Vec::from_iter(terms.names().domain(variable).values().take(100));
            return match rng.next_u32() % 2 {
                0 => terms.name(variable),
                _ => terms.make_constant(pick(&values, rng)).unwrap(),
            };
        }
    };
    terms.build(node)
}
