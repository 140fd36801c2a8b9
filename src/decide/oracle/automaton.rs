//! The deterministic automaton of a term, built on demand. The oracle and the construction both walk it.
//!
//! A state is a sum of weighted continuations, and a continuation is a term: what remains to be run. Expanding a state
//! pushes a guard through each continuation up to its first actions. That visits each operator on the way once, and
//! never looks at an atom.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::guard::{self, Guard, Summand};
use crate::proof::Logic;
use crate::proof::budget::Attempt;
use crate::trusted::certificate::Fact;
use crate::trusted::kernel::{Node, Semiring, Term, Weight};
use crate::trusted::stack::deep;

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

/// On the atoms of `guard`, the state may run `action` and continue as `next`.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub action: Term,
    pub guard: Summand,
    pub next: Term,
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

    pub fn is_opaque(&self, term: Term) -> bool {
        self.opaque.contains(&term)
    }

    pub fn len(&self) -> usize {
        self.states.len()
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
        // The rest of a continuation is older than the whole, so taking the newest first visits each once.
        let mut pending = self.entry_guards(logic, state)?;
        let mut walk = Walk { logic, opaque: &self.opaque, moves: Vec::new(), entered: FxHashMap::default() };
        let mut output = Guard::new();
        while let Some((continuation, guard)) = pending.pop_last() {
            if continuation == Term::ONE {
                output = guard;
                continue;
            }
            let (rest, passed) = match walk.logic.node(continuation) {
                Node::Seq(head, rest) if !walk.is_leaf(continuation) => (rest, walk.term(head, rest, guard)?),
                _ => {
                    let guard = walk.through(&guard, "walk_last")?;
                    (Term::ONE, walk.term(continuation, Term::ONE, guard)?)
                }
            };
            for summand in passed {
                guard::add(walk.logic, pending.entry(rest).or_default(), summand)?;
            }
        }
        let moves = walk.moves;
        let moves = merged(logic, moves)?;
        self.hold(logic, 96 + moves.capacity() * size_of::<Move>());
        Ok(self.states[state].1.insert(Rc::new(Expansion { output, moves })).clone())
    }

    /// `(1@s) K <= F` for each summand `K@s` of the state `F`.
    fn entry_guards(&self, logic: &mut Logic, state: StateId) -> Attempt<BTreeMap<Term, Guard>> {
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
fn merged(logic: &mut Logic, mut moves: Vec<Move>) -> Attempt<Vec<Move>> {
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

struct Walk<'a> {
    logic: &'a mut Logic,
    opaque: &'a FxHashSet<Term>,
    moves: Vec<Move>,
    /// By loop and what follows it: the last summand that went in. Nested loops would else be walked once a level.
    entered: FxHashMap<(Term, Term), (Term, Weight)>,
}

impl Walk<'_> {
    fn is_leaf(&self, term: Term) -> bool {
        self.logic.is_test(term) || self.opaque.contains(&term)
    }

    #[inline]
    fn through(&mut self, guard: &Guard, lemma: &'static str) -> Attempt<Guard> {
        if guard.first().is_none_or(|summand| summand.proof.is_none()) {
            return Ok(Guard::from_slice(guard));
        }
        guard.iter().map(|summand| summand.through(self.logic, lemma)).collect()
    }

    /// `term` and then `rest`, and the one of two lemmas that fits it. A continuation does not end in a needless `1`.
    fn followed(&mut self, term: Term, rest: Term, lemmas: [&'static str; 2]) -> (Term, &'static str) {
        if rest == Term::ONE { (term, lemmas[1]) } else { (self.logic.seq(term, rest), lemmas[0]) }
    }

    /// From the guard of `term rest`, records the moves within `term` and gives the guard of `rest`.
    fn term(&mut self, term: Term, rest: Term, guard: Guard) -> Attempt<Guard> {
        if guard.is_empty() {
            return Ok(guard);
        }
        self.logic.tick()?;
        if self.logic.is_test(term) {
            return self.test(term, guard);
        }
        deep(|| match self.logic.node(term) {
            node if matches!(node, Node::Name(_) | Node::Metavariable(..)) || self.opaque.contains(&term) => {
                self.moves.extend(guard.into_iter().map(|guard| Move { action: term, guard, next: rest }));
                self.logic.budget.fits(self.moves.len() * 2 * size_of::<Move>())?;
                Ok(Guard::new())
            }
            Node::Plus(x, y) => {
                let into_x = self.through(&guard, "walk_left")?;
                let mut passed = self.term(x, rest, into_x)?;
                if y != x {
                    let into_y = self.through(&guard, "walk_right")?;
                    for summand in self.term(y, rest, into_y)? {
                        guard::add(self.logic, &mut passed, summand)?;
                    }
                }
                Ok(passed)
            }
            Node::Seq(x, y) => {
                let (after_x, lemma) = self.followed(y, rest, ["walk_product", "walk_last_product"]);
                let into_x = self.through(&guard, lemma)?;
                let passed = self.term(x, after_x, into_x)?;
                let into_y = if rest == Term::ONE { self.through(&passed, "walk_last")? } else { passed };
                self.term(y, rest, into_y)
            }
            Node::Star(body) => self.star(term, body, rest, guard),
            Node::Scale(x, factor) => {
                let factor = self.logic.value(factor).expect("goals have no weight variables");
                let mut scaled = Guard::new();
                for summand in guard {
                    let weight = self.logic.semiring().mul(summand.weight, factor);
                    if weight != self.logic.semiring().zero() {
                        let summand = Summand { weight, ..summand.through(self.logic, "walk_weight")? };
                        guard::add(self.logic, &mut scaled, summand)?;
                    }
                }
                self.term(x, rest, scaled)
            }
            node => unreachable!("{node:?} is a test or a weight"),
        })
    }

    fn test(&mut self, test: Term, guard: Guard) -> Attempt<Guard> {
        let mut passed = Guard::new();
        for summand in guard {
            let both = self.logic.and(summand.test, test);
            if !self.logic.is_satisfiable(both)? {
                continue;
            }
            let summand = if summand.test == Term::ONE {
                summand.through(self.logic, "walk_first_test")?
            } else if both == summand.test && summand.proof.is_some() {
                let as_proved = self.logic.seq(summand.test, test);
                Summand { test: as_proved, ..summand.through(self.logic, "walk_test")? }.narrowed(self.logic, both)?
            } else {
                summand.through(self.logic, "walk_test")?
            };
            passed.push(Summand { test: both, ..summand });
        }
        Ok(passed)
    }

    /// A round of the body that runs no action matters only if it raises the weight, which takes a weight above one.
    fn star(&mut self, star: Term, body: Term, rest: Term, mut guard: Guard) -> Attempt<Guard> {
        guard.retain(|it| self.entered.insert((star, rest), (it.test, it.weight)) != Some((it.test, it.weight)));
        let (after_body, lemma) = self.followed(star, rest, ["walk_enter", "walk_enter_last"]);
        let can_rise = self.logic.semiring().one() != self.logic.semiring().top();
        let mut fresh = guard.clone();
        while !fresh.is_empty() {
            let into_body = self.through(&fresh, lemma)?;
            let round = self.term(body, after_body, into_body)?;
            fresh.clear();
            for summand in round.into_iter().filter(|_| can_rise) {
                if guard::falls_short(self.logic, &guard, summand.test, summand.weight)?.is_some() {
                    let summand = if rest == Term::ONE { summand.through(self.logic, "walk_last")? } else { summand };
                    guard::add(self.logic, &mut guard, summand)?;
                    fresh.push(summand);
                }
            }
        }
        self.through(&guard, "walk_exit")
    }
}
