//! What the provers share while they work on one goal: the kernel, the oracle and the chains so far.

use rustc_hash::FxHashSet;

use crate::decide::oracle::Oracle;
use crate::proof::budget::{Attempt, Limits, Stop};
use crate::proof::certificate::{Chain, ChainId, Line, Reason};
use crate::proof::{Fact, Logic, Order, find_law};
use crate::trusted::kernel::{Statement, Term, Terms, find_axiom};

/// What a step of the construction counts as, in lines.
const LINES_PER_PAGE: usize = 40;

/// No method here looks at the goal's hypotheses.
pub struct Workbench {
    pub logic: Logic,
    pub oracle: Oracle,
    pub chains: Vec<Chain>,
    /// The invariants that are too long to spell out on every line.
    pub long_invariants: Vec<Term>,
}

impl Line {
    /// A line that hides no regrouping.
    pub fn plain(fact: Fact, reason: Reason, premises: Vec<ChainId>) -> Line {
        Line { fact, core: fact, reason, premises }
    }
}

impl Workbench {
    pub fn new(terms: Terms, statement: Statement, limits: &Limits) -> Attempt<Self> {
        let logic = Logic::new(terms, statement, limits)?;
        Ok(Self { logic, oracle: Oracle::default(), chains: Vec::new(), long_invariants: Vec::new() })
    }

    pub fn holds(&mut self, left: Term, order: Order, right: Term) -> Attempt<bool> {
        self.oracle.holds(&mut self.logic, (left, order, right))
    }

    /// The answer, if it takes at most `pairs` pairs of states.
    pub fn holds_within(&mut self, left: Term, order: Order, right: Term, pairs: usize) -> Attempt<Option<bool>> {
        self.oracle.holds_within(&mut self.logic, (left, order, right), pairs)
    }

    /// A guarded string with the fewest actions on which the relation fails.
    #[cfg(test)]
    pub fn witness(&mut self, left: Term, order: Order, right: Term) -> Attempt<Option<crate::terms::Word>> {
        self.oracle.witness(&mut self.logic, (left, order, right))
    }

    /// The reason that cites an axiom, a lemma or a named law by its title.
    pub fn cite(&mut self, name: &'static str) -> Attempt<Reason> {
        let axiom = find_axiom(name).map(|axiom| axiom.title);
        let title = axiom.or_else(|| find_law(name).map(|law| law.title)).filter(|title| !title.is_empty());
        Ok(Reason::Rule { rule: self.logic.rule(name)?, title: title.unwrap_or(name).to_owned() })
    }

    pub fn add_chain(&mut self, lines: Vec<Line>) -> Attempt<ChainId> {
        let (first, rest) = lines.split_first().ok_or_else(|| Stop::Bug("a chain has no line".into()))?;
        // A chain that only cites another would be shown as a proof that says "by the lemma".
        if let (Reason::Chain(cited), []) = (&first.reason, rest)
            && self.fact(*cited) == first.fact
        {
            return Ok(*cited);
        }
        let fact = rest.iter().try_fold(first.fact, |so_far, line| self.logic.then(so_far, line.fact))?;
        self.chains.push(Chain { fact, lines });
        Ok(self.chains.len() - 1)
    }

    pub fn fact(&self, chain: ChainId) -> Fact {
        self.chains[chain].fact
    }

    /// The lines of a chain and of those that it cites. A step of the construction is a page of its own.
    pub fn length(&self, chain: ChainId) -> usize {
        let (mut seen, mut pending, mut length) = (FxHashSet::from_iter([chain]), vec![chain], 0);
        while let Some(lines) = pending.pop().map(|chain| &self.chains[chain].lines) {
            length += lines.len() + usize::from(lines.len() > 1);
            for line in lines {
                let lemma = if let Reason::Chain(cited) = line.reason { Some(cited) } else { None };
                pending.extend(line.premises.iter().copied().chain(lemma).filter(|&cited| seen.insert(cited)));
                length += if matches!(line.reason, Reason::Invariant(_)) { LINES_PER_PAGE } else { 0 };
            }
        }
        length
    }
}
