//! Irregular numbers that are the same on every run: SplitMix64, from a fixed start.

#[derive(Default)]
pub struct Dice(u64);

impl Dice {
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    /// A number below `count`, which is not 0.
    pub fn below(&mut self, count: usize) -> usize {
        (self.word() % count as u64) as usize
    }

    pub fn pick<T: Copy>(&mut self, among: &[T]) -> Option<T> {
        (!among.is_empty()).then(|| among[self.below(among.len())])
    }

    /// The position of one of the bits that are set.
    pub fn bit(&mut self, bits: u64) -> Option<usize> {
        let start = self.below(64);
        (bits != 0).then(|| (bits.rotate_right(start as u32).trailing_zeros() as usize + start) % 64)
    }
}
