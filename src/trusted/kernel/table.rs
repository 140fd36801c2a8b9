//! Semirings given by their tables. Every law is checked at all elements, which costs the cube of their number.

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::SemiringError;

/// The most elements that a table may have.
pub const MAX_TABLE_ELEMENTS: usize = 256;

/// A table as a user writes it: row `i`, column `j` holds the result for elements `i` and `j`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TableSource {
    pub elements: Vec<String>,
    pub zero: String,
    pub one: String,
    pub add: Vec<Vec<String>>,
    pub mul: Vec<Vec<String>>,
}

#[derive(Clone, Debug)]
pub struct Table {
    size: u32,
    zero: u32,
    one: u32,
    sums: Vec<u32>,
    products: Vec<u32>,
}

impl Table {
    pub fn new(source: &TableSource) -> Result<Self, SemiringError> {
        let bad = SemiringError::BadTable;
        let size = source.elements.len();
        if size > MAX_TABLE_ELEMENTS {
            return Err(bad(format!("a table may have at most {MAX_TABLE_ELEMENTS} elements, and this has {size}")));
        }
        let mut numbers = HashMap::default();
        for (number, element) in (0u32..).zip(&source.elements) {
            if numbers.insert(element, number).is_some() {
                return Err(bad(format!("the table lists the element {element:?} twice")));
            }
        }
        let number = |field: &str, element: &String| {
            let unlisted = || bad(format!("`{field}` holds {element:?}, which is not among the table's `elements`"));
            numbers.get(element).copied().ok_or_else(unlisted)
        };
        let entries = |field: &str, rows: &[Vec<String>]| -> Result<Vec<u32>, SemiringError> {
            if rows.len() != size || rows.iter().any(|row| row.len() != size) {
                return Err(bad(format!("`{field}` must have {size} rows of {size} entries, one for each element")));
            }
            rows.iter().flatten().map(|element| number(field, element)).collect()
        };
        let table = Self {
            size: size as u32,
            zero: number("zero", &source.zero)?,
            one: number("one", &source.one)?,
            sums: entries("add", &source.add)?,
            products: entries("mul", &source.mul)?,
        };
        match table.broken_law() {
            None => Ok(table),
            Some((law, at)) => {
                let name = |(variable, &at): (&str, &u32)| format!("{variable} = {:?}", source.elements[at as usize]);
                let elements: Vec<String> = ["x", "y", "z"].into_iter().zip(&at).map(name).collect();
                Err(SemiringError::BrokenLaw { law, elements: elements.join(", ") })
            }
        }
    }

    pub fn size(&self) -> u32 {
        self.size
    }

    pub fn zero_one_top(&self) -> [u32; 3] {
        [self.zero, self.one, (0..self.size).fold(self.zero, |sum, x| self.add(sum, x))]
    }

    pub fn add(&self, x: u32, y: u32) -> u32 {
        self.sums[(x * self.size + y) as usize]
    }

    pub fn mul(&self, x: u32, y: u32) -> u32 {
        self.products[(x * self.size + y) as usize]
    }

    /// The first law that fails, and where. Laws of fewer elements come first, as they point closest to a typo.
    fn broken_law(&self) -> Option<(&'static str, Vec<u32>)> {
        let (add, mul) = (|x, y| self.add(x, y), |x, y| self.mul(x, y));
        let singles = || 0..self.size;
        let pairs = || singles().flat_map(|x| singles().map(move |y| (x, y)));
        let one = |law, holds: &dyn Fn(u32) -> bool| singles().find(|&x| !holds(x)).map(|x| (law, vec![x]));
        let two = |law, holds: &dyn Fn(u32, u32) -> bool| {
            pairs().find(|&(x, y)| !holds(x, y)).map(|(x, y)| (law, vec![x, y]))
        };
        let three = |law, holds: &dyn Fn(u32, u32, u32) -> bool| {
            pairs().find_map(|(x, y)| singles().find(|&z| !holds(x, y, z)).map(|z| (law, vec![x, y, z])))
        };
        one("idempotence of add (x + x = x)", &|x| add(x, x) == x)
            .or_else(|| one("the unit of add (x + zero = x)", &|x| add(x, self.zero) == x))
            .or_else(|| one("the unit of mul (x one = x)", &|x| mul(x, self.one) == x))
            .or_else(|| one("annihilation (x zero = zero)", &|x| mul(x, self.zero) == self.zero))
            .or_else(|| two("commutativity of add (x + y = y + x)", &|x, y| add(x, y) == add(y, x)))
            .or_else(|| two("commutativity of mul (x y = y x)", &|x, y| mul(x, y) == mul(y, x)))
            .or_else(|| {
                let holds = |x, y, z| add(add(x, y), z) == add(x, add(y, z));
                three("associativity of add ((x + y) + z = x + (y + z))", &holds)
            })
            .or_else(|| {
                let holds = |x, y, z| mul(mul(x, y), z) == mul(x, mul(y, z));
                three("associativity of mul ((x y) z = x (y z))", &holds)
            })
            .or_else(|| {
                let holds = |x, y, z| mul(x, add(y, z)) == add(mul(x, y), mul(x, z));
                three("distributivity (x (y + z) = x y + x z)", &holds)
            })
    }
}
