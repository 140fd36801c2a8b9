//! Implications between tests, and their proofs.
//!
//! A round of propagation under the assumption `g` replays as theorems `g <= b` and `g <= !b`, one lemma instance a
//! deduction, and ends in `g <= 0`.

use rustc_hash::FxHashMap;

use super::Logic;
use crate::proof::Fact;
use crate::proof::budget::{Attempt, Stop};
use crate::proof::solver::{Cause, Deduction, GateInput, Round, Samples};
use crate::trusted::kernel::{Node, Term};

impl Logic {
    #[inline]
    pub fn samples(&mut self, test: Term) -> Samples {
        self.guards.samples(self.kernel.terms(), test)
    }

    #[inline]
    pub fn is_satisfiable(&mut self, test: Term) -> Attempt<bool> {
        self.guards.is_satisfiable(self.kernel.terms_mut(), test)
    }

    /// Literals that hold wherever `test` does, as far as propagation shows. `None` if it shows that `test` never holds.
    pub fn forced_literals(&mut self, test: Term) -> Option<Vec<Term>> {
        let forced = self.guards.forced(self.kernel.terms(), test)?;
        Some(forced.into_iter().map(|(name, value)| if value { name } else { self.not(name) }).collect())
    }

    /// `b c`, without a factor that adds nothing at a glance.
    #[inline]
    pub fn and(&mut self, b: Term, c: Term) -> Term {
        match (b, c) {
            (Term::ONE, _) => c,
            _ if c == Term::ONE || c == b => b,
            _ => self.seq(b, c),
        }
    }

    /// Whether some atom satisfies both.
    pub fn overlap(&mut self, b: Term, c: Term) -> Attempt<bool> {
        if self.samples(b).into_iter().zip(self.samples(c)).any(|(b, c)| b & c != 0) {
            return Ok(true);
        }
        // The solver would read all of a long path to find that it excludes its own negation.
        if self.node(b) == Node::Not(c) || self.node(c) == Node::Not(b) {
            return Ok(false);
        }
        let both = self.and(b, c);
        self.is_satisfiable(both)
    }

    pub fn implies(&mut self, b: Term, c: Term) -> Attempt<bool> {
        if b == c || c == Term::ONE {
            return Ok(true);
        }
        if !self.may_imply(b, c) {
            return Ok(false);
        }
        if self.long_sums.covers(self.kernel.terms(), c, b) {
            return Ok(true);
        }
        let counterexample = self.without(b, c);
        Ok(!self.is_satisfiable(counterexample)?)
    }

    fn may_imply(&mut self, b: Term, c: Term) -> bool {
        self.samples(b).into_iter().zip(self.samples(c)).all(|(b, c)| b & !c == 0)
    }

    /// `b !c`.
    pub fn without(&mut self, b: Term, c: Term) -> Term {
        let negation = self.not(c);
        self.seq(b, negation)
    }

    /// `b <= c`, if it is true.
    pub fn tests_below(&mut self, b: Term, c: Term) -> Attempt<Option<Fact>> {
        let key = (self.kernel.current_scope(), b, c);
        if let Some(&known) = self.implications.get(&key) {
            return Ok(Some(known));
        }
        let fact = match c {
            _ if b == c => Some(self.by("below_reflexive", &[b], &[])?),
            Term::ONE => Some(self.by("test_below_one", &[b], &[])?),
            _ if !self.may_imply(b, c) => None,
            Term::ZERO => self.refute(b)?,
            _ if self.long_sums.covers(self.kernel.terms(), c, b) => Some(self.covered_below(b, c)?),
            _ => {
                let counterexample = self.without(b, c);
                self.refute(counterexample)?.map(|none| self.by("no_counterexample", &[], &[none])).transpose()?
            }
        };
        self.implications.extend(fact.map(|fact| (key, fact)));
        Ok(fact)
    }

    /// `b <= c`, for a caller that has seen it to be true.
    pub fn known_below(&mut self, b: Term, c: Term) -> Attempt<Fact> {
        self.tests_below(b, c)?.ok_or_else(|| Stop::Bug("an implication between tests does not hold".into()))
    }

    /// `b = c`, if it is true.
    pub fn tests_equal(&mut self, b: Term, c: Term) -> Attempt<Option<Fact>> {
        if b == c {
            return self.same(b).map(Some);
        }
        if self.samples(b) != self.samples(c) {
            return Ok(None);
        }
        let Some(there) = self.tests_below(b, c)? else { return Ok(None) };
        self.tests_below(c, b)?.map(|back| self.antisymmetry(there, back)).transpose()
    }

    /// `test <= 0`, if it is true.
    fn refute(&mut self, test: Term) -> Attempt<Option<Fact>> {
        let Some(rounds) = self.guards.refute(self.kernel.terms_mut(), test)? else { return Ok(None) };
        let mut refuted = FxHashMap::default();
        for round in rounds {
            let fact = self.replay_round(&round, &refuted)?;
            refuted.insert(round.assumed, fact);
        }
        Ok(Some(refuted[&test]))
    }

    fn replay_round(&mut self, round: &Round, refuted: &FxHashMap<Term, Fact>) -> Attempt<Fact> {
        let (g, mut facts) = (round.assumed, Vec::<Fact>::with_capacity(round.deductions.len()));
        for &Deduction { test, value, cause } in &round.deductions {
            let fact = match cause.map(|position| facts[position]) {
                Cause::Assumed => self.by("below_reflexive", &[g], &[]),
                Cause::Refuted => self.by("known_false", &[g], &[refuted[&test]]),
                Cause::Constant => self.by(if value { "test_below_one" } else { "zero_is_false" }, &[g], &[]),
                // That `b` is false and that `!b` is true are one theorem.
                Cause::Negates(fact) if value => Ok(fact),
                Cause::NegatedBy(fact) if !value => Ok(fact),
                Cause::Negates(fact) => self.by("not_false", &[], &[fact]),
                Cause::NegatedBy(fact) => self.by("not_false_input", &[], &[fact]),
                Cause::OneInput(side, input) => {
                    let (Node::Plus(left, right) | Node::Seq(left, right)) = self.node(test) else {
                        unreachable!("only a sum or a product has two inputs")
                    };
                    let names = [["and_false_by_left", "and_false_by_right"], ["or_true_by_left", "or_true_by_right"]];
                    self.by(pick(names, value, side), &[if side == GateInput::Left { right } else { left }], &[input])
                }
                Cause::BothInputs(left, right) => {
                    self.by(if value { "and_true" } else { "or_false" }, &[], &[left, right])
                }
                Cause::Parent(side, parent) => {
                    let names = [["or_false_left", "or_false_right"], ["and_true_left", "and_true_right"]];
                    self.by(pick(names, value, side), &[], &[parent])
                }
                Cause::LastInput(side, parent, sibling) => {
                    let names = [["and_false_left", "and_false_right"], ["or_true_left", "or_true_right"]];
                    self.by(pick(names, value, side), &[], &[parent, sibling])
                }
            };
            facts.push(fact?);
        }
        let (last, opposite) = (facts[facts.len() - 1], facts[round.opposite]);
        let opposite_is_true = round.deductions[round.opposite].value;
        self.by("conflict", &[], &if opposite_is_true { [opposite, last] } else { [last, opposite] })
    }
}

/// The lemma for a deduced value, false first, and a side, left first.
fn pick(names: [[&'static str; 2]; 2], value: bool, side: GateInput) -> &'static str {
    names[usize::from(value)][usize::from(side == GateInput::Right)]
}
