//! Expands a state: pushes a guard through each continuation up to its first actions. That visits each operator on the
//! way once, and splits on no atom.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use super::guard::{self, Guard, Summand};
use crate::proof::Logic;
use crate::proof::budget::Attempt;
use crate::trusted::kernel::{Node, Term, Weight};
use crate::trusted::stack::deep;

/// On the atoms of `guard`, the state may run `action` and continue as `next`.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub action: Term,
    pub guard: Summand,
    pub next: Term,
}

/// By body of a loop: its rounds that run no action and weigh more than one. No other such round matters.
pub type Rises = FxHashMap<Term, Guard>;

pub struct Expander<'a> {
    logic: &'a mut Logic,
    opaque: &'a FxHashSet<Term>,
    rises: &'a mut Rises,
    with_proofs: bool,
    /// There are none when only the output is wanted.
    moves: Option<Vec<Move>>,
    /// By loop and what follows it: the last summand that went in. Nested loops would else be walked once a level.
    entered: FxHashMap<(Term, Term), (Term, Weight)>,
}

impl<'a> Expander<'a> {
    pub fn new(logic: &'a mut Logic, opaque: &'a FxHashSet<Term>, rises: &'a mut Rises, with_proofs: bool) -> Self {
        Self { logic, opaque, rises, with_proofs, moves: Some(Vec::new()), entered: FxHashMap::default() }
    }

    /// The output and the moves of a sum of continuations, each with its guard.
    pub fn continuations(mut self, mut pending: BTreeMap<Term, Guard>) -> Attempt<(Guard, Vec<Move>)> {
        let mut output = Guard::new();
        // The rest of a continuation is older than the whole, so taking the newest first visits each once.
        while let Some((continuation, guard)) = pending.pop_last() {
            if continuation == Term::ONE {
                output = guard;
                continue;
            }
            let (rest, passed) = match self.logic.node(continuation) {
                Node::Seq(head, rest) if !self.is_leaf(continuation) => (rest, self.term(head, rest, guard)?),
                _ => {
                    let guard = self.through(&guard, "walk_last")?;
                    (Term::ONE, self.term(continuation, Term::ONE, guard)?)
                }
            };
            for summand in passed {
                guard::add(self.logic, pending.entry(rest).or_default(), summand)?;
            }
        }
        Ok((output, self.moves.unwrap_or_default()))
    }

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
            _ if self.opaque.contains(&term) => self.action(term, rest, guard),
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
                // With an unknown weight the whole counts as an action.
                let Some(factor) = self.logic.value(factor) else { return self.action(term, rest, guard) };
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
            _ => self.action(term, rest, guard),
        })
    }

    fn action(&mut self, action: Term, next: Term, guard: Guard) -> Attempt<Guard> {
        if let Some(moves) = &mut self.moves {
            moves.extend(guard.into_iter().map(|guard| Move { action, guard, next }));
            self.logic.budget.fits(moves.len() * 2 * size_of::<Move>())?;
        }
        Ok(Guard::new())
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

    fn star(&mut self, star: Term, body: Term, rest: Term, mut guard: Guard) -> Attempt<Guard> {
        if self.logic.semiring().one() != self.logic.semiring().top() {
            self.rise(body, rest, &mut guard)?;
        }
        guard.retain(|it| self.entered.insert((star, rest), (it.test, it.weight)) != Some((it.test, it.weight)));
        if self.moves.is_some() {
            let (after_body, lemma) = self.followed(star, rest, ["walk_enter", "walk_enter_last"]);
            let into_body = self.through(&guard, lemma)?;
            self.term(body, after_body, into_body)?;
        }
        self.through(&guard, "walk_exit")
    }

    /// Adds to the guard of `body* rest` what any number of rounds with no action make of it.
    fn rise(&mut self, body: Term, rest: Term, guard: &mut Guard) -> Attempt<()> {
        for mut round in self.rises_of(body)? {
            if round.proof.is_some() {
                round.proof = Some(self.logic.by("walk_round", &[rest], &[round.fact(self.logic)])?.theorem);
            }
            // Weights commute, so taking each kind of round to its limit once is enough.
            let rounds = round.repeated(self.logic)?;
            for summand in guard.clone() {
                if let Some(risen) = summand.then(self.logic, rounds)?
                    && guard::falls_short(self.logic, guard, risen.test, risen.weight)?.is_some()
                {
                    guard::add(self.logic, guard, risen)?;
                }
            }
        }
        Ok(())
    }

    fn rises_of(&mut self, body: Term) -> Attempt<Guard> {
        if let Some(known) = self.rises.get(&body) {
            return Ok(known.clone());
        }
        let one = self.logic.semiring().one();
        let proof = self.with_proofs.then(|| self.logic.by("below_reflexive", &[body], &[])).transpose()?;
        let start = Summand { test: Term::ONE, weight: one, proof: proof.map(|fact| fact.theorem) };
        let start = BTreeMap::from([(body, smallvec![start.through(self.logic, "walk_start")?])]);
        let walk = Expander { moves: None, ..Expander::new(self.logic, self.opaque, self.rises, self.with_proofs) };
        let mut output = walk.continuations(start)?.0;
        output.retain(|it| !self.logic.semiring().is_below(it.weight, one));
        self.rises.insert(body, output.clone());
        Ok(output)
    }
}
