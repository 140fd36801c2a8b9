//! The arithmetic of each semiring, from its definition.

use num_rational::BigRational;

use crate::trusted::kernel::{Amount, Exact, Family, Semiring, Weight};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Element {
    /// Of a finite semiring.
    Numbered(u32),
    Exact(Box<Amount>),
    /// Of a product with no size.
    Pair(Box<(Element, Element)>),
}

impl Element {
    /// What a weight of the kernel stands for.
    pub fn of(semiring: &Semiring, weight: Weight) -> Element {
        match (semiring.size(), semiring.factors().zip(semiring.split(weight))) {
            (Some(_), _) => Element::Numbered(weight.0),
            (None, Some((factors, parts))) => pair(Element::of(factors.0, parts.0), Element::of(factors.1, parts.1)),
            (None, None) => exact(semiring.amount(weight).unwrap()),
        }
    }
}

fn pair(first: Element, second: Element) -> Element {
    Element::Pair(Box::new((first, second)))
}

fn exact(amount: Amount) -> Element {
    Element::Exact(Box::new(amount))
}

pub struct Arithmetic<'a>(pub &'a Family);

impl Arithmetic<'_> {
    pub fn size(&self) -> Option<u32> {
        Some(match self.0 {
            Family::Bool => 2,
            Family::Tropical(cap) | Family::Arctic(cap) => cap + 2,
            Family::Lukasiewicz(size) | Family::Godel(size) => *size,
            Family::Powerset(members) => 2u32.pow(members.len() as u32),
            Family::Product(first, second) => Arithmetic(first).size()? * Arithmetic(second).size()?,
            Family::Table(table) => table.elements.len() as u32,
            Family::Exact(_) => return None,
        })
    }

    /// The sum and the product in a finite semiring.
    fn numbered(&self, x: u32, y: u32) -> (u32, u32) {
        match self.0 {
            Family::Bool | Family::Powerset(_) => (x | y, x & y),
            Family::Tropical(cap) => (x.min(y), if x + y > *cap { cap + 1 } else { x + y }),
            Family::Arctic(cap) if x > *cap => (y, x),
            Family::Arctic(cap) if y > *cap => (x, y),
            Family::Arctic(cap) => (x.max(y), if x + y > *cap { *cap } else { x + y }),
            Family::Lukasiewicz(size) => (x.max(y), if x + y < *size { 0 } else { x + y + 1 - size }),
            Family::Godel(_) => (x.max(y), x.min(y)),
            Family::Product(first, second) => {
                let size = Arithmetic(second).size().unwrap();
                let high = Arithmetic(first).numbered(x / size, y / size);
                let low = Arithmetic(second).numbered(x % size, y % size);
                (high.0 * size + low.0, high.1 * size + low.1)
            }
            Family::Table(table) => {
                let at = |rows: &[Vec<String>]| {
                    table.elements.iter().position(|it| *it == rows[x as usize][y as usize]).unwrap() as u32
                };
                (at(&table.add), at(&table.mul))
            }
            Family::Exact(_) => unreachable!("its elements have no numbers"),
        }
    }

    pub fn add(&self, x: &Element, y: &Element) -> Element {
        match (self.0, x, y) {
            (_, &Element::Numbered(x), &Element::Numbered(y)) => Element::Numbered(self.numbered(x, y).0),
            (Family::Exact(Exact::Tropical), Element::Exact(x), Element::Exact(y)) => Element::Exact(x.min(y).clone()),
            (_, Element::Exact(x), Element::Exact(y)) => Element::Exact(x.max(y).clone()),
            _ => self.by_part(x, y, |factor, x, y| factor.add(x, y)),
        }
    }

    pub fn mul(&self, x: &Element, y: &Element) -> Element {
        let (kind, x, y) = match (self.0, x, y) {
            (_, &Element::Numbered(x), &Element::Numbered(y)) => return Element::Numbered(self.numbered(x, y).1),
            (Family::Exact(kind), Element::Exact(x), Element::Exact(y)) => (kind, &**x, &**y),
            _ => return self.by_part(x, y, |factor, x, y| factor.mul(x, y)),
        };
        let whole = |number: i32| BigRational::from_integer(number.into());
        exact(match (kind, x, y) {
            (Exact::Bottleneck | Exact::Godel, ..) => x.min(y).clone(),
            (Exact::Viterbi, Amount::Finite(x), Amount::Finite(y)) => Amount::Finite(x * y),
            (Exact::Lukasiewicz, Amount::Finite(x), Amount::Finite(y)) => {
                Amount::Finite(whole(0).max(x + y - whole(1)))
            }
            (_, Amount::Finite(x), Amount::Finite(y)) => Amount::Finite(x + y),
            (_, Amount::MinusInfinity, _) | (_, _, Amount::MinusInfinity) => Amount::MinusInfinity,
            _ => Amount::Infinity,
        })
    }

    /// The sum of all powers, given the unit.
    pub fn star(&self, x: &Element, one: &Element) -> Element {
        match (self.0, x) {
            (_, Element::Pair(_)) => self.by_part(x, one, |factor, x, one| factor.star(x, one)),
            (Family::Exact(Exact::Arctic), Element::Exact(x)) if **x > Amount::whole(0) => exact(Amount::Infinity),
            _ => {
                let mut powers = one.clone();
                loop {
                    let more = self.add(one, &self.mul(&powers, x));
                    if std::mem::replace(&mut powers, more) == powers {
                        return powers;
                    }
                }
            }
        }
    }

    fn by_part(&self, x: &Element, y: &Element, operation: fn(Arithmetic, &Element, &Element) -> Element) -> Element {
        let (Family::Product(first, second), Element::Pair(x), Element::Pair(y)) = (self.0, x, y) else {
            panic!("{x:?} and {y:?} are not of {:?}", self.0)
        };
        pair(operation(Arithmetic(first), &x.0, &y.0), operation(Arithmetic(second), &x.1, &y.1))
    }

    /// The units of the sum and of the product. In a finite semiring they are found by trying every element.
    pub fn units(&self) -> (Element, Element) {
        let [zero, one] = match (self.size(), self.0) {
            (Some(size), _) => [0, 1].map(|operation| {
                let keeps = |unit, x| <[u32; 2]>::from(self.numbered(unit, x))[operation] == x;
                Element::Numbered((0..size).find(|&unit| (0..size).all(|x| keeps(unit, x))).unwrap())
            }),
            (_, Family::Product(first, second)) => {
                let (first, second) = (Arithmetic(first).units(), Arithmetic(second).units());
                [pair(first.0, second.0), pair(first.1, second.1)]
            }
            (_, Family::Exact(Exact::Tropical)) => [Amount::Infinity, Amount::whole(0)].map(exact),
            (_, Family::Exact(Exact::Arctic)) => [Amount::MinusInfinity, Amount::whole(0)].map(exact),
            (_, Family::Exact(Exact::Bottleneck)) => [Amount::whole(0), Amount::Infinity].map(exact),
            _ => [0, 1].map(Amount::whole).map(exact),
        };
        (zero, one)
    }

    /// What `@E` weighs where `E` is `number`.
    pub fn of_whole(&self, number: i64) -> Element {
        let (zero, one) = self.units();
        match *self.0 {
            _ if number < 0 => zero,
            Family::Tropical(cap) if number > cap.into() => zero,
            Family::Tropical(cap) | Family::Arctic(cap) => Element::Numbered(number.min(cap.into()) as u32),
            Family::Exact(Exact::Tropical | Exact::Arctic | Exact::Bottleneck) => exact(Amount::whole(number)),
            _ if number == 1 => one,
            _ => zero,
        }
    }
}
