//! The deterministic automaton of a term, built on demand. The oracle and the construction both walk it.
//!
//! A state is a sum of weighted continuations, and a continuation is a term: what remains to be run. An assignment is
//! an action here, and a comparison a test like any other.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::guard::{Guard, Summand};
pub use super::walk::Move;
use super::walk::{Expander, Rises};
use crate::proof::budget::Attempt;
use crate::proof::{Fact, Logic};
use crate::trusted::kernel::{Semiring, Term, Weight};

/// Continuations in increasing order, each once and with a weight other than zero.
pub type Vector = SmallVec<[(Term, Weight); 2]>;

pub type StateId = usize;

/// The vector that is the sum of these entries.
pub fn added_up(semiring: &Semiring, mut vector: Vector) -> Vector {
    vector.sort_unstable();
    vector.dedup_by(|later, kept| {
        let same = later.0 == kept.0;
        if same {
            kept.1 = semiring.add(kept.1, later.1);
        }
        same
    });
    vector
}

/// Whether `upper` has each continuation of `lower`, with at least its weight.
pub fn is_within(semiring: &Semiring, lower: &Vector, upper: &Vector) -> bool {
    lower.len() <= upper.len()
        && lower.iter().all(|&(term, weight)| {
            upper.binary_search_by_key(&term, |it| it.0).is_ok_and(|at| semiring.is_below(weight, upper[at].1))
        })
}

#[derive(Debug, Default)]
pub struct Expansion {
    /// The weight with which the state stops.
    pub output: Guard,
    /// In order of action, then of continuation.
    pub moves: Vec<Move>,
}

impl Expansion {
    pub fn moves_on(&self, action: Term) -> &[Move] {
        let from = self.moves.partition_point(|it| it.action < action);
        &self.moves[from..][..self.moves[from..].partition_point(|it| it.action == action)]
    }
}

#[derive(Default)]
pub struct Automaton {
    with_proofs: bool,
    /// Terms that count as actions. What holds of the automaton then holds whatever they are.
    opaque: FxHashSet<Term>,
    ids: FxHashMap<Vector, StateId>,
    states: Vec<(Vector, Option<Rc<Expansion>>)>,
    rises: Rises,
    bytes: usize,
}

impl Automaton {
    pub fn new(opaque: FxHashSet<Term>, with_proofs: bool) -> Self {
        Self { with_proofs, opaque, ..Self::default() }
    }

    /// Gives the automaton's memory back to the budget.
    pub fn discard(self, logic: &mut Logic) {
        logic.budget.release(self.bytes);
    }

    pub fn has_proofs(&self) -> bool {
        self.with_proofs
    }

    pub fn is_opaque(&self, term: Term) -> bool {
        self.opaque.contains(&term)
    }

    pub fn vector(&self, state: StateId) -> &Vector {
        &self.states[state].0
    }

    pub fn start(&mut self, logic: &mut Logic, term: Term) -> StateId {
        self.state(logic, smallvec![(term, logic.semiring().one())])
    }

    /// The state that is the sum of `vector`, whose entries may come in any order and more than once.
    pub fn state(&mut self, logic: &mut Logic, vector: Vector) -> StateId {
        let vector = added_up(logic.semiring(), vector);
        if let Some(&known) = self.ids.get(&vector) {
            return known;
        }
        self.hold(logic, 160 + 2 * size_of_val(&vector[..]));
        self.ids.insert(vector.clone(), self.states.len());
        self.states.push((vector, None));
        self.states.len() - 1
    }

    /// Counts memory that lasts as long as the automaton.
    pub fn hold(&mut self, logic: &mut Logic, bytes: usize) {
        self.bytes += bytes;
        logic.budget.hold(bytes);
    }

    /// The state as a term `F`: the sum of its continuations, each with its weight unless that is one.
    pub fn term(&self, logic: &mut Logic, state: StateId) -> Term {
        let one = logic.semiring().one();
        let weighted = |&(next, weight): &(Term, Weight)| if weight == one { next } else { logic.scale(next, weight) };
        let summands: Vec<Term> = self.vector(state).iter().map(weighted).collect();
        logic.sum(summands)
    }

    pub fn expand(&mut self, logic: &mut Logic, state: StateId) -> Attempt<Rc<Expansion>> {
        if let Some(known) = &self.states[state].1 {
            return Ok(known.clone());
        }
        let entries = self.entry_guards(logic, state)?;
        let (output, moves) =
            Expander::new(logic, &self.opaque, &mut self.rises, self.with_proofs).continuations(entries)?;
        let moves = merged(logic, moves)?;
        self.hold(logic, 96 + moves.capacity() * size_of::<Move>());
        Ok(self.states[state].1.insert(Rc::new(Expansion { output, moves })).clone())
    }

    /// `(1@s) K <= F` for each summand `K@s` of the state `F`.
    pub fn entry_guards(&self, logic: &mut Logic, state: StateId) -> Attempt<BTreeMap<Term, Guard>> {
        let vector = self.vector(state);
        let mut proofs = Vec::new();
        if self.with_proofs {
            let whole = self.term(logic, state);
            proofs = summands_below(logic, whole, vector.len())?;
        }
        let mut guards = BTreeMap::new();
        for (position, &(continuation, weight)) in vector.iter().enumerate() {
            let lemma = if weight == logic.semiring().one() { "walk_start" } else { "walk_start_weighted" };
            let summand = Summand { test: Term::ONE, weight, proof: proofs.get(position).map(|fact| fact.theorem) };
            guards.insert(continuation, smallvec![summand.through(logic, lemma)?]);
        }
        Ok(guards)
    }
}

/// Sorts moves, and joins those that differ only in their test. Each further test could double the cuts of the atoms.
pub fn merged(logic: &mut Logic, mut moves: Vec<Move>) -> Attempt<Vec<Move>> {
    let key = |it: &Move| (it.action, it.next, it.guard.weight);
    moves.sort_by_key(key);
    let mut kept: Vec<Move> = Vec::with_capacity(moves.len());
    for next in moves {
        match kept.last_mut() {
            Some(last) if key(last) == key(&next) => last.guard = last.guard.joined(logic, next.guard)?,
            _ => kept.push(next),
        }
    }
    Ok(kept)
}

/// `x <= sum` for each of the `count` summands of a sum that groups to the left.
pub fn summands_below(logic: &mut Logic, sum: Term, count: usize) -> Attempt<Vec<Fact>> {
    let mut facts = Vec::with_capacity(count);
    if count > 0 {
        let mut prefix = logic.by("below_reflexive", &[sum], &[])?;
        for _ in 1..count {
            facts.push(logic.by("right_summand_below", &[], &[prefix])?);
            prefix = logic.by("left_summand_below", &[], &[prefix])?;
        }
        facts.push(prefix);
        facts.reverse();
    }
    Ok(facts)
}
