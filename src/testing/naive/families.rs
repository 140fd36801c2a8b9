//! The semirings that the tests run over, and sample weights of each.

use num_rational::BigRational;

use crate::trusted::kernel::{Amount, Exact, Family, SMALL, Semiring, TableSource, Weight};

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

/// Small members of every finite family, with the edge cases of each.
pub fn families() -> Vec<Family> {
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

/// The six semirings with no size, and products with them.
pub fn exact_families() -> Vec<Family> {
    use Exact::*;
    let mut all = Vec::from([Tropical, Arctic, Viterbi, Bottleneck, Lukasiewicz, Godel].map(Family::Exact));
    all.push(product(Family::Exact(Arctic), Family::Exact(Tropical)));
    all.push(product(product(Family::Bool, Family::Arctic(2)), product(Family::Exact(Viterbi), Family::Exact(Arctic))));
    all
}

pub fn all_families() -> Vec<Family> {
    [families(), exact_families()].concat()
}

pub fn product(first: Family, second: Family) -> Family {
    Family::Product(Box::new(first), Box::new(second))
}

pub fn fraction(above: i64, below: i64) -> Amount {
    Amount::Finite(BigRational::new(above.into(), below.into()))
}

/// The weight that `seed` picks. Seeds below 60 reach the zero, the one and the top of each factor.
pub fn sample_weight(semiring: &Semiring, seed: u32) -> Weight {
    match (semiring.size(), semiring.factors()) {
        (Some(size), _) => Weight(seed % size),
        (None, Some((first, second))) => {
            semiring.pair(sample_weight(first, seed), sample_weight(second, seed / 3 + seed % 7))
        }
        (None, None) => {
            let fractions =
                [(0, 1), (1, 1), (1, 2), (2, 1), (2, 3), (3, 1), (9, 10), (5, 2), (1, 5), (SMALL as i64 - 1, 1)];
            let amounts = fractions.map(|(above, below)| fraction(above, below));
            let amounts = amounts.into_iter().chain([Amount::Infinity, Amount::MinusInfinity]);
            let weights: Vec<Weight> = amounts.filter_map(|amount| semiring.of_amount(amount)).collect();
            weights[seed as usize % weights.len()]
        }
    }
}

/// Every element of a finite semiring, and samples of another.
pub fn sample_weights(semiring: &Semiring) -> Vec<Weight> {
    let mut weights = Vec::from_iter((0..semiring.size().unwrap_or(12)).map(|seed| sample_weight(semiring, seed)));
    weights.extend([semiring.zero(), semiring.one(), semiring.top()]);
    weights.sort_unstable();
    weights.dedup();
    weights
}
