//! Whether a test can hold, without enumerating atoms.
//!
//! Most tests hold on one of 256 sample atoms, which costs four machine words an operator. Most others are settled by
//! their parts, or by propagation and a few decisions on the test's own circuit. The SAT solver gets what is left.

mod circuit;
mod refutation;
mod satisfy;

use smallvec::SmallVec;

pub use circuit::{Cause, GateInput};
pub use refutation::{Deduction, Round};
pub use satisfy::{BYTES_PER_CLAUSE, BYTES_PER_GATE};

use crate::proof::budget::{Attempt, stay_within};
use crate::trusted::kernel::{Bounds, Name, Node, Term, Terms};
use circuit::{Circuit, GateKind};
use satisfy::Solution;

const LARGE_CIRCUIT: usize = 4096;
/// The most factors at the end of a conjunction that are solved apart from the rest.
const LAST_FACTORS: usize = 8;

/// The values of a test on the sample atoms. Tests that differ here differ.
pub type Samples = [u64; 4];

/// The first and the last input of a test, in the order of the store.
type InputRange = Option<(Term, Term)>;

#[derive(Clone, Debug)]
struct Sampled {
    samples: Samples,
    satisfiable: Option<bool>,
    inputs: InputRange,
}

#[derive(Clone, Debug, Default)]
pub struct Guards {
    /// By term: one more than its place in `known`, or 0.
    places: Vec<u32>,
    known: Vec<Sampled>,
    circuit: Circuit,
    /// What one question may take.
    pub bounds: Bounds,
    /// The gates of all the circuits so far.
    work: u64,
}

impl Guards {
    pub fn memory(&self) -> usize {
        self.known.capacity() * size_of::<Sampled>() + self.places.capacity() * size_of::<u32>() + self.circuit.memory()
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    #[inline]
    pub fn samples(&mut self, terms: &Terms, test: Term) -> Samples {
        let place = self.place(terms, test);
        self.known[place].samples
    }

    pub fn is_satisfiable(&mut self, terms: &mut Terms, test: Term) -> Attempt<bool> {
        let place = self.place(terms, test);
        if let Some(answer) = self.known[place].satisfiable {
            return Ok(answer);
        }
        let answer = match self.independent_end(terms, test) {
            Some(end) => self.is_satisfiable(terms, end)?,
            None => matches!(self.solve(terms, test)?, Solution::Satisfiable),
        };
        self.known[place].satisfiable = Some(answer);
        Ok(answer)
    }

    /// The last few factors of a conjunction, if the others can hold and share no input with them. Each level of a nest
    /// of conditionals adds a test of its own to the path, which then need not be solved again.
    fn independent_end(&mut self, terms: &mut Terms, mut front: Term) -> Option<Term> {
        let (mut end, mut span) = (SmallVec::<[Term; LAST_FACTORS]>::new(), None);
        while let (Node::Seq(rest, last), true) = (terms.node(front), end.len() < LAST_FACTORS) {
            let [others, own] = [rest, last].map(|part| &self.known[self.places[part.index()] as usize - 1]);
            (front, span) = (rest, spanning(span, own.inputs));
            end.push(last);
            if others.satisfiable == Some(true) && others.inputs.zip(span).is_none_or(|(b, c)| b.1 < c.0 || c.1 < b.0) {
                return Some(terms.product(end.into_iter().rev()));
            }
        }
        None
    }

    /// The tests that are true in some atom that satisfies `test`. Those that do not matter are false.
    pub fn atom(&mut self, terms: &Terms, test: Term) -> Attempt<Option<Vec<Name>>> {
        Ok(matches!(self.solve(terms, test)?, Solution::Satisfiable).then(|| self.circuit.true_names(terms)))
    }

    /// The names that propagation finds true or false wherever `test` holds, in order. `None` if it finds a conflict.
    pub fn forced(&mut self, terms: &Terms, test: Term) -> Option<Vec<(Term, bool)>> {
        self.circuit.clear();
        let root = self.circuit.gate(terms, test);
        self.work += self.circuit.gates.len() as u64;
        self.circuit.restart();
        self.circuit.assume(root, true).ok()?;
        let inputs = self.circuit.gates.iter().filter(|gate| gate.kind == GateKind::Input);
        let mut forced: Vec<(Term, bool)> = inputs.filter_map(|gate| Some((gate.term, gate.value?))).collect();
        forced.sort_unstable();
        Some(forced)
    }

    /// Why `test` holds in no atom, as rounds of propagation. The last round is about `test` itself.
    pub fn refute(&mut self, terms: &mut Terms, test: Term) -> Attempt<Option<Vec<Round>>> {
        match self.solve(terms, test)? {
            Solution::Satisfiable => Ok(None),
            Solution::Unsatisfiable(nogoods) => {
                refutation::rounds(&mut self.circuit, terms, &nogoods, self.bounds).map(Some)
            }
        }
    }

    fn solve(&mut self, terms: &Terms, test: Term) -> Attempt<Solution> {
        self.place(terms, test);
        let (places, known) = (&self.places, &self.known);
        let support = |test: Term| known[places[test.index()] as usize - 1].samples[0].count_ones();
        let solution = satisfy::solve(&mut self.circuit, terms, test, support, self.bounds);
        self.work += self.circuit.gates.len() as u64;
        // A caller takes one question for a tick, so with large ones it would look at the clock too seldom.
        if self.circuit.gates.len() > LARGE_CIRCUIT {
            stay_within(self.bounds, 0)?;
        }
        solution
    }

    #[inline]
    fn place(&mut self, terms: &Terms, test: Term) -> usize {
        match self.places.get(test.index()) {
            Some(&place) if place != 0 => place as usize - 1,
            _ => self.sample_from_below(terms, test),
        }
    }

    /// With a stack of its own, as a flat sum of tests is as deep as it is long.
    fn sample_from_below(&mut self, terms: &Terms, whole: Term) -> usize {
        let mut pending = SmallVec::<[Term; 16]>::from_slice(&[whole]);
        while let Some(&test) = pending.last() {
            let is_new = |part: &Term| terms.is_test(*part) && self.places.get(part.index()).is_none_or(|&it| it == 0);
            match terms.node(test).parts().find(is_new) {
                Some(part) => pending.push(part),
                None => {
                    self.sample(terms, test);
                    pending.pop();
                }
            }
        }
        self.known.len() - 1
    }

    /// Its parts have their samples.
    fn sample(&mut self, terms: &Terms, test: Term) {
        let mut both = |b: Term, c: Term, op: fn(u64, u64) -> u64| -> Samples {
            let (b, c) = (self.samples(terms, b), self.samples(terms, c));
            std::array::from_fn(|word| op(b[word], c[word]))
        };
        let samples = match terms.node(test) {
            Node::Zero => [0; 4],
            Node::One => [!0; 4],
            Node::Plus(b, c) => both(b, c, |b, c| b | c),
            Node::Seq(b, c) => both(b, c, |b, c| b & c),
            Node::Not(b) => self.samples(terms, b).map(|word| !word),
            Node::Name(name) => fresh_samples(2 * name.index() as u64),
            Node::Metavariable(_, number) => fresh_samples(2 * u64::from(number) + 1),
            // A comparison is one more input: what it says of the store is left to the laws of assignment.
            Node::Compare(..) => fresh_samples(1 << 40 | test.index() as u64),
            node => unreachable!("{node:?} is no test"),
        };
        if self.places.len() <= test.index() {
            self.places.resize(terms.len(), 0);
        }
        let sampled = |part: Term| &self.known[self.places[part.index()] as usize - 1];
        let inputs = match terms.node(test) {
            Node::Zero | Node::One => None,
            Node::Not(b) => sampled(b).inputs,
            Node::Plus(b, c) | Node::Seq(b, c) => spanning(sampled(b).inputs, sampled(c).inputs),
            _ => Some((test, test)),
        };
        self.known.push(Sampled { samples, satisfiable: (samples != [0; 4]).then_some(true), inputs });
        self.places[test.index()] = self.known.len() as u32;
    }
}

fn spanning(first: InputRange, second: InputRange) -> InputRange {
    first.zip(second).map(|(b, c)| (b.0.min(c.0), b.1.max(c.1))).or(first).or(second)
}

/// Two fair words, one mostly true and one mostly false, since long products and sums of names are common.
fn fresh_samples(seed: u64) -> Samples {
    let word = |count: u64| mix(seed * 8 + count);
    [word(0), word(1), word(2) | word(3) | word(4), word(5) & word(6) & word(7)]
}

/// The output function of the SplitMix64 generator (Steele, Lea and Flood, 2014).
pub fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ (value >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ (value >> 31)
}
