//! Truth tables: bit `i` says whether a test holds in the atom whose true names are the bits of `i`.

use std::rc::Rc;

/// A table has `2^names` bits, so Boolean simplification is tried only up to here.
const MAX_NAMES: usize = 12;

/// The tables of the six names that vary within one word.
const WITHIN_WORD: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Truth(Rc<[u64]>);

impl Truth {
    /// The table of `1` over so many names, unless they are too many.
    pub fn always(names: usize) -> Option<Self> {
        (names <= MAX_NAMES).then(|| Self(vec![u64::MAX; 1 << names.saturating_sub(6)].into()))
    }

    /// The table of the name at `position`, over as many names as this one.
    pub fn of_name(&self, position: usize) -> Self {
        let word = |index: usize| match WITHIN_WORD.get(position) {
            Some(&pattern) => pattern,
            None if index >> (position - 6) & 1 == 1 => u64::MAX,
            None => 0,
        };
        Self((0..self.0.len()).map(word).collect())
    }

    pub fn not(&self) -> Self {
        Self(self.0.iter().map(|word| !word).collect())
    }

    pub fn zip(&self, other: &Self, bits: fn(u64, u64) -> u64) -> Self {
        Self(self.0.iter().zip(&*other.0).map(|(&x, &y)| bits(x, y)).collect())
    }

    pub fn implies(&self, other: &Self) -> bool {
        self.0.iter().zip(&*other.0).all(|(x, y)| x & !y == 0)
    }

    /// Bits of `atom` beyond the names are ignored.
    pub fn holds_at(&self, atom: usize) -> bool {
        self.0[atom / 64 % self.0.len()] >> (atom % 64) & 1 == 1
    }

    /// The first atom in which this holds and `other` does not.
    pub fn atom_outside(&self, other: &Self) -> Option<usize> {
        let mut words = self.0.iter().zip(&*other.0).map(|(x, y)| x & !y).enumerate();
        words.find(|&(_, word)| word != 0).map(|(index, word)| 64 * index + word.trailing_zeros() as usize)
    }

    pub fn depends_on(&self, position: usize) -> bool {
        match WITHIN_WORD.get(position) {
            Some(pattern) => self.0.iter().any(|word| (word & pattern) >> (1 << position) != word & !pattern),
            None => (0..self.0.len()).any(|index| self.0[index] != self.0[index ^ (1 << (position - 6))]),
        }
    }

    pub fn names_that_matter(&self) -> u32 {
        (0..6 + self.0.len().ilog2() as usize).filter(|&position| self.depends_on(position)).count() as u32
    }
}
