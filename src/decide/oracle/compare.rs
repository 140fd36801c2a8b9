//! Chooses how two sides are compared: by a search of pairs where states are finite as they stand, and else by the flow.

use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::Automaton;
use super::search::search_pairs;
use super::witness::Outcome;
use crate::decide::flow::lead;
use crate::decide::flow::questions::Inclusion;
use crate::decide::flow::right::Method;
use crate::proof::budget::{Attempt, Stop};
use crate::proof::{Logic, Order};
use crate::trusted::kernel::{Node, Sort, Term, Terms};

/// `left = right` or `left <= right`.
pub type Question = (Term, Order, Term);

pub const UNLIMITED: usize = usize::MAX;
/// The work that the flow may do in place of one pair of states.
const WORK_PER_PAIR: u64 = 96;
/// The most pairs spent on reading assignments as actions, before stores are brought in.
const PAIRS_WITHOUT_STORES: usize = 2000;

/// What a term holds beyond tests, actions and known weights.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ingredients {
    pub stores: bool,
    pub unknown_weights: bool,
}

#[derive(Default)]
pub struct Comparer {
    pub(super) automaton: Automaton,
    /// By term.
    contents: Vec<Ingredients>,
    /// How each inclusion was found to hold, and whether that was with opaque terms.
    methods: FxHashMap<(Term, Term, bool), Method>,
}

impl Comparer {
    pub fn contents(&mut self, terms: &Terms, left: Term, right: Term) -> Ingredients {
        let both = |x: Ingredients, y: Ingredients| Ingredients {
            stores: x.stores || y.stores,
            unknown_weights: x.unknown_weights || y.unknown_weights,
        };
        for term in terms.newer_than(self.contents.len()).take_while(|&term| term <= left.max(right)) {
            let node = terms.node(term);
            let unknown_weights = terms.sort(term) == Sort::Weight && !matches!(node, Node::Weight(_));
            let own = Ingredients { stores: node.uses_store(), unknown_weights };
            self.contents.push(node.parts().fold(own, |so_far, part| both(so_far, self.contents[part.index()])));
        }
        both(self.contents[left.index()], self.contents[right.index()])
    }

    /// Compares the sides on about `pairs` pairs of states, with the terms of `opaque` read as actions.
    pub fn compare(
        &mut self,
        logic: &mut Logic,
        question: Question,
        opaque: &FxHashSet<Term>,
        pairs: usize,
    ) -> Attempt<Outcome> {
        let (left, order, right) = question;
        if left == right {
            return Ok(Outcome::Holds);
        }
        let contents = self.contents(logic, left, right);
        let is_plain = !opaque.is_empty() || !contents.stores && !contents.unknown_weights;
        if is_plain && !lead::divides(logic.semiring()) {
            return self.search_pairs(logic, question, opaque, pairs);
        }
        let mut outcome = Outcome::Holds;
        for (left, right) in [(left, right), (right, left)].into_iter().take(if order == Order::Equal { 2 } else { 1 })
        {
            match self.include(logic, Inclusion { left, right, opaque, with_stores: false }, pairs) {
                Ok(Outcome::Holds) => {}
                Ok(Outcome::Open) => outcome = Outcome::Open,
                settled => return settled,
            }
        }
        Ok(outcome)
    }

    /// The method by which an inclusion that holds can be proved.
    pub fn method(&mut self, logic: &mut Logic, left: Term, right: Term, opaque: &FxHashSet<Term>) -> Attempt<Method> {
        let needs_stores = opaque.is_empty() && self.contents(logic, left, right).stores;
        if !needs_stores && !lead::divides(logic.semiring()) {
            return Ok(Method::default());
        }
        let key = (left, right, opaque.is_empty());
        if !self.methods.contains_key(&key) {
            self.include(logic, Inclusion { left, right, opaque, with_stores: false }, UNLIMITED)?;
        }
        self.methods
            .get(&key)
            .copied()
            .ok_or_else(|| Stop::Bug("the construction met a goal that is not decided".into()))
    }

    fn include(&mut self, logic: &mut Logic, inclusion: Inclusion, pairs: usize) -> Attempt<Outcome> {
        let key = (inclusion.left, inclusion.right, inclusion.opaque.is_empty());
        if key.2 && self.methods.contains_key(&key) {
            return Ok(Outcome::Holds);
        }
        let contents = self.contents(logic, inclusion.left, inclusion.right);
        let needs_stores = contents.stores && inclusion.opaque.is_empty();
        // What holds with assignments read as actions needs no store, however many values the variables have.
        let mut decided =
            self.attempt(logic, inclusion, if needs_stores { pairs.min(PAIRS_WITHOUT_STORES) } else { pairs })?;
        if !matches!(decided.0, Outcome::Holds) {
            if contents.unknown_weights {
                return Ok(Outcome::Open);
            } else if needs_stores {
                decided = self.attempt(logic, Inclusion { with_stores: true, ..inclusion }, pairs)?;
            }
        }
        if let (Outcome::Holds, method) = decided {
            self.methods.insert(key, method);
        }
        Ok(decided.0)
    }

    fn attempt(&mut self, logic: &mut Logic, inclusion: Inclusion, pairs: usize) -> Attempt<(Outcome, Method)> {
        if !inclusion.with_stores && !lead::divides(logic.semiring()) {
            let question = (inclusion.left, Order::Below, inclusion.right);
            return Ok((self.search_pairs(logic, question, inclusion.opaque, pairs)?, Method::default()));
        }
        if pairs == UNLIMITED {
            return inclusion.decide(logic);
        }
        match logic.within(WORK_PER_PAIR.saturating_mul(pairs as u64), |logic| inclusion.decide(logic)) {
            Ok(None) | Err(Stop::Limit(_)) => logic.check_budget().map(|()| (Outcome::Open, Method::default())),
            Ok(Some(decided)) => Ok(decided),
            Err(stop) => Err(stop),
        }
    }

    fn search_pairs(
        &mut self,
        logic: &mut Logic,
        question: Question,
        opaque: &FxHashSet<Term>,
        pairs: usize,
    ) -> Attempt<Outcome> {
        if opaque.is_empty() {
            return search_pairs(logic, &mut self.automaton, question, pairs);
        }
        let mut automaton = Automaton::new(opaque.clone(), false);
        let outcome = search_pairs(logic, &mut automaton, question, pairs);
        automaton.discard(logic);
        outcome
    }
}
