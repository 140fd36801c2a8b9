//! Tests as Boolean functions: reduced, ordered decision diagrams, so equal functions have equal numbers.
//!
//! An atom is a word whose bit `i` says whether the name at position `i` holds.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

/// As many names as an atom has bits.
pub const MAX_NAMES: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Truth(u32);

impl Truth {
    pub const NEVER: Truth = Truth(0);
    pub const ALWAYS: Truth = Truth(1);
}

#[derive(Clone, Copy)]
struct Branching {
    /// The names on which the function depends. It branches on the first.
    support: u64,
    /// Where that name is false, and where it is true.
    branches: [Truth; 2],
}

pub struct Truths {
    decisions: Vec<Branching>,
    numbers: FxHashMap<(u32, [Truth; 2]), Truth>,
    conjunctions: FxHashMap<(Truth, Truth), Truth>,
    negations: FxHashMap<Truth, Truth>,
    implications: RefCell<FxHashMap<(Truth, Truth), bool>>,
}

impl Default for Truths {
    fn default() -> Self {
        Self {
            decisions: [Truth::NEVER, Truth::ALWAYS].map(|it| Branching { support: 0, branches: [it; 2] }).into(),
            numbers: FxHashMap::default(),
            conjunctions: FxHashMap::default(),
            negations: FxHashMap::from_iter([(Truth::NEVER, Truth::ALWAYS), (Truth::ALWAYS, Truth::NEVER)]),
            implications: RefCell::default(),
        }
    }
}

impl Truths {
    /// How many entries the tables have.
    pub fn entries(&self) -> usize {
        self.decisions.len() + self.conjunctions.len() + self.implications.borrow().len()
    }

    pub fn of_name(&mut self, position: usize) -> Truth {
        self.decide(position as u32, [Truth::NEVER, Truth::ALWAYS])
    }

    /// The names on which the function depends, as an atom.
    pub fn support(&self, b: Truth) -> u64 {
        self.decisions[b.0 as usize].support
    }

    pub fn not(&mut self, b: Truth) -> Truth {
        if let Some(&known) = self.negations.get(&b) {
            return known;
        }
        let name = self.support(b).trailing_zeros();
        let branches = self.branches(b, name).map(|branch| self.not(branch));
        let negation = self.decide(name, branches);
        self.negations.extend([(b, negation), (negation, b)]);
        negation
    }

    pub fn and(&mut self, b: Truth, c: Truth) -> Truth {
        let (b, c) = (b.min(c), b.max(c));
        if b == Truth::NEVER || b == c {
            return b;
        } else if b == Truth::ALWAYS {
            return c;
        } else if let Some(&known) = self.conjunctions.get(&(b, c)) {
            return known;
        }
        let name = (self.support(b) | self.support(c)).trailing_zeros();
        let (ours, theirs) = (self.branches(b, name), self.branches(c, name));
        let branches = [0, 1].map(|value| self.and(ours[value], theirs[value]));
        let both = self.decide(name, branches);
        self.conjunctions.insert((b, c), both);
        both
    }

    pub fn or(&mut self, b: Truth, c: Truth) -> Truth {
        let (b, c) = (self.not(b), self.not(c));
        let neither = self.and(b, c);
        self.not(neither)
    }

    pub fn implies(&self, b: Truth, c: Truth) -> bool {
        if b == c || b == Truth::NEVER || c == Truth::ALWAYS {
            return true;
        } else if self.support(b) & self.support(c) == 0 {
            return false;
        } else if let Some(&known) = self.implications.borrow().get(&(b, c)) {
            return known;
        }
        let name = (self.support(b) | self.support(c)).trailing_zeros();
        let answer = self.branches(b, name).into_iter().zip(self.branches(c, name)).all(|(b, c)| self.implies(b, c));
        self.implications.borrow_mut().insert((b, c), answer);
        answer
    }

    pub fn holds_at(&self, mut b: Truth, atom: u64) -> bool {
        while let Branching { support: support @ 1.., branches } = self.decisions[b.0 as usize] {
            b = branches[(atom >> support.trailing_zeros() & 1) as usize];
        }
        b == Truth::ALWAYS
    }

    /// An atom in which the function holds, and which follows `atom` for as long as it can.
    pub fn atom_near(&self, mut b: Truth, mut atom: u64) -> Option<u64> {
        while let Branching { support: support @ 1.., branches } = self.decisions[b.0 as usize] {
            let name = support.trailing_zeros();
            atom ^= u64::from(branches[(atom >> name & 1) as usize] == Truth::NEVER) << name;
            b = branches[(atom >> name & 1) as usize];
        }
        (b == Truth::ALWAYS).then_some(atom)
    }

    /// `name` must not come after the first name of `b`.
    fn branches(&self, b: Truth, name: u32) -> [Truth; 2] {
        let Branching { support, branches } = self.decisions[b.0 as usize];
        if support.trailing_zeros() == name { branches } else { [b; 2] }
    }

    fn decide(&mut self, name: u32, branches: [Truth; 2]) -> Truth {
        if branches[0] == branches[1] {
            return branches[0];
        }
        let support = 1 << name | self.support(branches[0]) | self.support(branches[1]);
        *self.numbers.entry((name, branches)).or_insert_with(|| {
            self.decisions.push(Branching { support, branches });
            Truth(self.decisions.len() as u32 - 1)
        })
    }
}
