//! What the provers share while they work on one goal: the kernel, the oracle and the chains so far.

use super::construction;
use crate::decide::oracle::Oracle;
use crate::engine::rewriting;
use crate::proof::budget::{Attempt, Limits, Stop};
use crate::proof::{Logic, find_law};
use crate::terms::Word;
use crate::trusted::certificate::{Certificate, Chain, ChainId, Derivation, Fact, Line, Notes, Order, Reason};
use crate::trusted::kernel::{Statement, Term, Terms, find_axiom};

/// No method here looks at the goal's hypotheses.
pub struct Workbench {
    pub logic: Logic,
    pub oracle: Oracle,
    pub chains: Vec<Chain>,
}

impl Line {
    /// A line that hides no regrouping.
    pub fn plain(fact: Fact, reason: Reason, premises: Vec<ChainId>) -> Line {
        Line { fact, core: fact, reason, premises }
    }
}

impl Workbench {
    pub fn new(terms: Terms, statement: Statement, limits: &Limits) -> Attempt<Self> {
        Ok(Self { logic: Logic::new(terms, statement, limits)?, oracle: Oracle::default(), chains: Vec::new() })
    }

    pub fn holds(&mut self, left: Term, order: Order, right: Term) -> Attempt<bool> {
        self.oracle.holds(&mut self.logic, (left, order, right))
    }

    /// The answer, if it takes at most `pairs` pairs of states.
    pub fn holds_within(&mut self, left: Term, order: Order, right: Term, pairs: usize) -> Attempt<Option<bool>> {
        self.oracle.holds_within(&mut self.logic, (left, order, right), pairs)
    }

    /// A guarded string with the fewest actions on which the relation fails.
    pub fn witness(&mut self, left: Term, order: Order, right: Term) -> Attempt<Option<Word>> {
        self.oracle.witness(&mut self.logic, (left, order, right))
    }

    /// Proves a relation that holds, by a short derivation if one is found. For `Below` it may prove an equation.
    pub fn prove(&mut self, left: Term, order: Order, right: Term) -> Attempt<ChainId> {
        match rewriting::derive(self, left, order, right)? {
            Some(chain) => Ok(chain),
            None => self.construct(left, order, right),
        }
    }

    /// Proves any relation that holds. For `Below` it may prove an equation.
    pub fn construct(&mut self, left: Term, order: Order, right: Term) -> Attempt<ChainId> {
        construction::prove(self, (left, order, right))
    }

    /// The reason that cites an axiom, a lemma or a named law by its title.
    pub fn cite(&mut self, name: &'static str) -> Attempt<Reason> {
        let axiom = find_axiom(name).map(|axiom| axiom.title);
        let title = axiom.or_else(|| find_law(name).map(|law| law.title)).filter(|title| !title.is_empty());
        Ok(Reason::Rule { rule: self.logic.rule(name)?, title: title.unwrap_or(name).to_owned() })
    }

    pub fn add_chain(&mut self, lines: Vec<Line>) -> Attempt<ChainId> {
        let (first, rest) = lines.split_first().ok_or_else(|| Stop::Bug("a chain has no line".into()))?;
        let fact = rest.iter().try_fold(first.fact, |so_far, line| self.logic.then(so_far, line.fact))?;
        self.chains.push(Chain { fact, lines });
        Ok(self.chains.len() - 1)
    }

    pub fn fact(&self, chain: ChainId) -> Fact {
        self.chains[chain].fact
    }

    /// The certificate for the claim, which `chain` proves. It keeps only the chains that this one cites.
    pub fn into_proof(mut self, chain: ChainId, mut notes: Notes) -> Attempt<Certificate> {
        let order = Order::of(self.logic.kernel.statement().claim.kind);
        let fact = self.logic.at_least(order, self.fact(chain))?;
        self.chains.truncate(chain + 1);
        self.chains[chain].fact = fact;
        let derivation = Derivation { chains: cited_by_last(self.chains) };
        notes.spelling.extend_to(&self.logic, &derivation);
        Ok(Certificate::proof(self.logic.kernel, fact.theorem, Notes { derivation, ..notes })?)
    }
}

fn citations(chain: &mut Chain) -> impl Iterator<Item = &mut ChainId> {
    chain.lines.iter_mut().flat_map(|line| {
        let as_lemma = if let Reason::Chain(cited) = &mut line.reason { Some(cited) } else { None };
        line.premises.iter_mut().chain(as_lemma)
    })
}

fn cited_by_last(mut chains: Vec<Chain>) -> Vec<Chain> {
    let mut is_used = vec![false; chains.len()];
    is_used[chains.len() - 1] = true;
    for (id, chain) in chains.iter_mut().enumerate().rev() {
        if is_used[id] {
            citations(chain).for_each(|cited| is_used[*cited] = true);
        }
    }
    let (mut kept, mut new_ids) = (Vec::new(), Vec::new());
    for (mut chain, is_used) in chains.into_iter().zip(is_used) {
        new_ids.push(kept.len());
        if is_used {
            citations(&mut chain).for_each(|cited| *cited = new_ids[*cited]);
            kept.push(chain);
        }
    }
    kept
}
