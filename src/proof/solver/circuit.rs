//! A test as a circuit, with unit propagation that remembers its causes.
//!
//! The gates are the subterms themselves, so each propagated value is one lemma instance away from its causes.

use crate::trusted::kernel::{Name, Node, Term, Terms};
use crate::trusted::stack::deep;

pub type GateId = u32;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GateKind {
    Input,
    Constant(bool),
    Not,
    /// One input with the value `dominant` decides the gate: true for a sum, false for a product.
    Binary {
        dominant: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GateInput {
    Left,
    Right,
}

/// Why a gate has its value. `G` names the gates that the value follows from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause<G> {
    Assumed,
    /// The gate is a product that an earlier round showed to be false.
    Refuted,
    Constant,
    /// It is the negation of this gate.
    Negates(G),
    /// This gate is its negation.
    NegatedBy(G),
    /// This input decides it.
    OneInput(GateInput, G),
    /// Neither input has the dominant value.
    BothInputs(G, G),
    /// It is an input of this gate, which does not have the dominant value.
    Parent(GateInput, G),
    /// It is an input of the first gate, which has the dominant value, and its sibling does not.
    LastInput(GateInput, G, G),
}

impl<G: Copy> Cause<G> {
    pub fn map<H>(self, mut f: impl FnMut(G) -> H) -> Cause<H> {
        match self {
            Cause::Assumed => Cause::Assumed,
            Cause::Refuted => Cause::Refuted,
            Cause::Constant => Cause::Constant,
            Cause::Negates(gate) => Cause::Negates(f(gate)),
            Cause::NegatedBy(gate) => Cause::NegatedBy(f(gate)),
            Cause::OneInput(side, gate) => Cause::OneInput(side, f(gate)),
            Cause::BothInputs(left, right) => Cause::BothInputs(f(left), f(right)),
            Cause::Parent(side, gate) => Cause::Parent(side, f(gate)),
            Cause::LastInput(side, parent, sibling) => Cause::LastInput(side, f(parent), f(sibling)),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Gate {
    pub term: Term,
    pub kind: GateKind,
    pub inputs: [GateId; 2],
    pub value: Option<bool>,
    /// The uses of a gate form a list. A use is twice the number of the gate that uses it, plus the side.
    first_use: u32,
    next_use: [u32; 2],
}

#[derive(Clone, Copy, Debug)]
pub struct Assignment {
    pub gate: GateId,
    pub value: bool,
    pub cause: Cause<GateId>,
}

/// An assignment against the value that its gate already has.
pub type Conflict = Assignment;

#[derive(Clone, Debug, Default)]
pub struct Circuit {
    pub gates: Vec<Gate>,
    pub trail: Vec<Assignment>,
    /// By term. An entry counts only if the gate that it names has that term, so it never needs clearing.
    gate_of: Vec<GateId>,
    constants: Vec<(GateId, bool)>,
    propagated: usize,
}

impl Circuit {
    pub fn clear(&mut self) {
        self.gates.clear();
        self.trail.clear();
        self.constants.clear();
        self.propagated = 0;
    }

    pub fn memory(&self) -> usize {
        size_of::<Gate>() * self.gates.capacity()
            + size_of::<Assignment>() * self.trail.capacity()
            + 4 * self.gate_of.len()
    }

    /// Adds the gates of `test` that are missing.
    pub fn gate(&mut self, terms: &Terms, test: Term) -> GateId {
        if self.gate_of.len() < terms.len() {
            self.gate_of.resize(terms.len(), NONE);
        }
        self.add(terms, test, 0)
    }

    fn add(&mut self, terms: &Terms, term: Term, depth: u32) -> GateId {
        let known = self.gate_of[term.index()];
        if self.gates.get(known as usize).is_some_and(|gate| gate.term == term) {
            return known;
        }
        // This is the solver's hottest recursion, and its frames are small.
        let mut input = |part: Term| match depth % 64 {
            63 => deep(|| self.add(terms, part, depth + 1)),
            _ => self.add(terms, part, depth + 1),
        };
        let (kind, inputs) = match terms.node(term) {
            Node::Zero => (GateKind::Constant(false), [NONE; 2]),
            Node::One => (GateKind::Constant(true), [NONE; 2]),
            Node::Not(b) => (GateKind::Not, [input(b), NONE]),
            Node::Plus(b, c) => (GateKind::Binary { dominant: true }, [input(b), input(c)]),
            Node::Seq(b, c) => (GateKind::Binary { dominant: false }, [input(b), input(c)]),
            _ => (GateKind::Input, [NONE; 2]),
        };
        let id = self.gates.len() as GateId;
        let mut link = |side: usize| match self.gates.get_mut(inputs[side] as usize) {
            Some(input) => std::mem::replace(&mut input.first_use, 2 * id + side as u32),
            None => NONE,
        };
        let next_use = [link(0), link(1)];
        self.gates.push(Gate { term, kind, inputs, value: None, first_use: NONE, next_use });
        self.gate_of[term.index()] = id;
        if let GateKind::Constant(value) = kind {
            self.constants.push((id, value));
        }
        id
    }

    /// Forgets every value but those of the constants.
    pub fn restart(&mut self) {
        self.undo_to(0);
        for &(gate, value) in &self.constants {
            self.gates[gate as usize].value = Some(value);
            self.trail.push(Assignment { gate, value, cause: Cause::Constant });
        }
    }

    pub fn undo_to(&mut self, length: usize) {
        for undone in self.trail.drain(length..) {
            self.gates[undone.gate as usize].value = None;
        }
        self.propagated = self.propagated.min(length);
    }

    #[inline]
    pub fn value(&self, gate: GateId) -> Option<bool> {
        self.gates[gate as usize].value
    }

    #[inline]
    pub fn assign(&mut self, gate: GateId, value: bool, cause: Cause<GateId>) -> Result<(), Conflict> {
        match self.value(gate) {
            Some(known) if known == value => return Ok(()),
            Some(_) => return Err(Assignment { gate, value, cause }),
            None => self.gates[gate as usize].value = Some(value),
        }
        self.trail.push(Assignment { gate, value, cause });
        Ok(())
    }

    /// Assigns `value` and all that follows from the trail.
    pub fn assume(&mut self, gate: GateId, value: bool) -> Result<(), Conflict> {
        self.assign(gate, value, Cause::Assumed)?;
        while let Some(&Assignment { gate, .. }) = self.trail.get(self.propagated) {
            self.propagated += 1;
            self.examine(gate)?;
            let mut next = self.gates[gate as usize].first_use;
            while next != NONE {
                self.examine(next / 2)?;
                next = self.gates[next as usize / 2].next_use[next as usize % 2];
            }
        }
        Ok(())
    }

    /// Draws what follows between one gate and its inputs.
    #[inline]
    fn examine(&mut self, gate: GateId) -> Result<(), Conflict> {
        let Gate { kind, inputs: [left, right], value, .. } = self.gates[gate as usize];
        match kind {
            GateKind::Input | GateKind::Constant(_) => Ok(()),
            GateKind::Not => match (self.value(left), value) {
                (Some(input), _) => self.assign(gate, !input, Cause::Negates(left)),
                (None, Some(value)) => self.assign(left, !value, Cause::NegatedBy(gate)),
                (None, None) => Ok(()),
            },
            GateKind::Binary { dominant } => {
                let dominates = |value: Option<bool>| value.map(|value| value == dominant);
                match (dominates(value), dominates(self.value(left)), dominates(self.value(right))) {
                    (_, Some(true), _) => self.assign(gate, dominant, Cause::OneInput(GateInput::Left, left)),
                    (_, _, Some(true)) => self.assign(gate, dominant, Cause::OneInput(GateInput::Right, right)),
                    (_, Some(false), Some(false)) => self.assign(gate, !dominant, Cause::BothInputs(left, right)),
                    (Some(false), _, _) => {
                        self.assign(left, !dominant, Cause::Parent(GateInput::Left, gate))?;
                        self.assign(right, !dominant, Cause::Parent(GateInput::Right, gate))
                    }
                    (Some(true), Some(false), None) => {
                        self.assign(right, dominant, Cause::LastInput(GateInput::Right, gate, left))
                    }
                    (Some(true), None, Some(false)) => {
                        self.assign(left, dominant, Cause::LastInput(GateInput::Left, gate, right))
                    }
                    _ => Ok(()),
                }
            }
        }
    }

    pub fn true_names(&self, terms: &Terms) -> Vec<Name> {
        let name = |gate: &Gate| match terms.node(gate.term) {
            Node::Name(name) if gate.value == Some(true) => Some(name),
            _ => None,
        };
        let mut names: Vec<Name> = self.gates.iter().filter_map(name).collect();
        names.sort_unstable();
        names
    }
}
