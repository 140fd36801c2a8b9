//! A few weights, closed under sum and product, and how one of them is written in bits.
//!
//! A weight `x` has a bit for each *ceiling* `m`, an element that is not the meet of larger ones, which says that `x` is
//! not below `m`. In any lattice, distributive or not, the bits of a sum are then the `or` of the bits. A weight is also
//! the sum of the *parts* below it, the elements that are not sums of smaller ones, so a product is not below `m`
//! exactly when the product of two parts is not.

use num_rational::BigRational;

use crate::trusted::kernel::{Amount, Semiring, Weight};

/// A semiring up to this size is searched whole, and weights that no term names are added only up to it.
const SMALL: usize = 16;
/// The most elements in a carrier: a product takes about half its square in gates.
const LARGE: usize = 48;

pub struct Carrier {
    /// Weights that differ only below it are one element, written as their sum with it.
    pub floor: Weight,
    elements: Vec<Weight>,
    pub ceilings: Vec<Weight>,
    pub parts: Vec<Weight>,
    /// For each part, the bits that together say that it is below a weight.
    pub bits_of_part: Vec<Vec<usize>>,
    /// For each ceiling, the least pairs of parts whose product is not below it.
    pub pairs_over: Vec<Vec<(usize, usize)>>,
}

impl Carrier {
    /// The carriers worth searching for terms with these weights, the simplest first.
    ///
    /// The first is Boolean. It reads every weight but zero as one, so a model over it is only a guess if there are such.
    /// So is one over weights that no floor makes few, as in `arctic`: it reads the larger ones as the top.
    pub fn candidates(semiring: &Semiring, named: &[Weight]) -> Vec<Carrier> {
        let extras: Vec<Vec<Weight>> = match semiring.size() {
            Some(size) if size as usize <= SMALL => vec![(0..size).map(Weight).collect()],
            Some(size) => [Weight(1), Weight(size / 2), Weight(size - 2), semiring.top()].map(|it| vec![it]).into(),
            None => [proper_weight(semiring), semiring.top()].map(|it| vec![it]).into(),
        };
        let mut closures = vec![closure(semiring, &[], SMALL)];
        closures.extend([SMALL, LARGE].map(|limit| closure(semiring, named, limit)));
        closures.extend(extras.iter().map(|extra| closure(semiring, &[named, extra].concat(), SMALL)));
        let mut carriers: Vec<Carrier> = Vec::new();
        for (floor, elements) in closures {
            if elements.len() > 1 && carriers.iter().all(|known| known.elements != elements) {
                carriers.push(Self::new(semiring, floor, elements));
            }
        }
        carriers
    }

    fn new(semiring: &Semiring, floor: Weight, elements: Vec<Weight>) -> Self {
        let under = |x: Weight, y: Weight| x != y && semiring.is_below(x, y);
        let select = |keep: &dyn Fn(Weight) -> bool| elements.iter().copied().filter(|&x| keep(x)).collect::<Vec<_>>();
        let parts = select(&|x| select(&|y| under(y, x)).into_iter().fold(floor, |sum, y| semiring.add(sum, y)) != x);
        let ceilings = select(&|x| {
            let larger = select(&|y| under(x, y));
            larger.iter().any(|&next| larger.iter().all(|&y| semiring.is_below(next, y)))
        });
        let bits = |&part: &Weight| {
            let over = |ceiling: Weight| !semiring.is_below(part, ceiling);
            let is_highest = |ceiling: Weight| !ceilings.iter().any(|&other| under(ceiling, other) && over(other));
            (0..ceilings.len()).filter(|&bit| over(ceilings[bit]) && is_highest(ceilings[bit])).collect()
        };
        let pairs = |&ceiling: &Weight| {
            let over = |x: Weight, y: Weight| !semiring.is_below(semiring.mul(x, y), ceiling);
            let is_least = |x: Weight, y: Weight| !parts.iter().any(|&less| under(less, x) && over(less, y));
            let all = (0..parts.len()).flat_map(|i| (0..parts.len()).map(move |j| (i, j)));
            all.filter(|&(i, j)| {
                over(parts[i], parts[j]) && is_least(parts[i], parts[j]) && is_least(parts[j], parts[i])
            })
            .collect()
        };
        let (bits_of_part, pairs_over) = (parts.iter().map(bits).collect(), ceilings.iter().map(pairs).collect());
        Self { floor, elements, ceilings, parts, bits_of_part, pairs_over }
    }

    pub fn elements(&self) -> &[Weight] {
        &self.elements
    }
}

/// A weight other than zero and one, in each factor that has no size.
fn proper_weight(semiring: &Semiring) -> Weight {
    if let Some((first, second)) = semiring.factors() {
        return semiring.pair(proper_weight(first), proper_weight(second));
    }
    let numbers = [BigRational::from_integer(1.into()), BigRational::new(1.into(), 2.into())];
    let mut weights = numbers.into_iter().filter_map(|number| semiring.of_amount(Amount::Finite(number)));
    weights.find(|&it| it != semiring.one()).unwrap_or(semiring.top())
}

/// The sums and products of `generators`, in order. The floor is raised until there are at most `limit` of them.
fn closure(semiring: &Semiring, generators: &[Weight], limit: usize) -> (Weight, Vec<Weight>) {
    let mut floor = semiring.zero();
    loop {
        let mut elements = Vec::new();
        let add = |elements: &mut Vec<Weight>, x: Weight| {
            let x = semiring.add(x, floor);
            if elements.len() <= limit && !elements.contains(&x) {
                elements.push(x);
            }
        };
        [semiring.zero(), semiring.one()].iter().chain(generators).for_each(|&x| add(&mut elements, x));
        let mut next = 0;
        while next < elements.len() {
            for earlier in 0..=next {
                let (x, y) = (elements[earlier], elements[next]);
                add(&mut elements, semiring.add(x, y));
                add(&mut elements, semiring.mul(x, y));
            }
            next += 1;
        }
        if elements.len() <= limit {
            elements.sort_unstable();
            return (floor, elements);
        }
        floor = semiring.mul(elements[limit], semiring.top());
        if floor == semiring.top() && semiring.size().is_none() && semiring.factors().is_none() {
            elements.sort_by_key(|&it| semiring.amount(it));
            elements.truncate(limit - 1);
            return (semiring.zero(), [elements, vec![floor]].concat());
        }
    }
}
