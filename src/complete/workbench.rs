//! Proving on a workbench, by the engine or else by the construction, and the certificate at the end.

use super::construction;
use crate::engine::Workbench;
use crate::engine::derive;
use crate::proof::Order;
use crate::proof::budget::Attempt;
use crate::proof::certificate::{Certificate, Chain, ChainId, Derivation, Notes, Reason};
use crate::terms::Spelling;
use crate::trusted::kernel::{Term, Terms};

/// A long invariant gets a name if it is shown so many times.
const TIMES_TO_NAME: usize = 3;

impl Workbench {
    /// Proves a relation that holds, by a short derivation if one is found. For `Below` it may prove an equation.
    pub fn prove(&mut self, left: Term, order: Order, right: Term) -> Attempt<ChainId> {
        match derive(self, (left, order, right))? {
            Some(chain) => Ok(chain),
            None => self.construct(left, order, right),
        }
    }

    /// Proves any relation that holds. For `Below` it may prove an equation.
    pub fn construct(&mut self, left: Term, order: Order, right: Term) -> Attempt<ChainId> {
        construction::prove(self, (left, order, right))
    }

    /// The certificate for the claim, which `chain` proves. It keeps only the chains that this one cites.
    pub fn into_proof(mut self, chain: ChainId, mut notes: Notes) -> Attempt<Certificate> {
        let order = Order::of(self.logic.kernel.statement().claim.kind);
        let fact = self.logic.at_least(order, self.fact(chain))?;
        self.chains.truncate(chain + 1);
        self.chains[chain].fact = fact;
        let derivation = Derivation { chains: cited_by_last(self.chains) };
        notes.spelling.extend_to(&self.logic, &derivation);
        name_invariants(&self.logic, &derivation, &self.long_invariants, &mut notes.spelling);
        Ok(Certificate::proof(self.logic.kernel, fact.theorem, Notes { derivation, ..notes })?)
    }
}

/// Adds a `let` called `I`, `I2`, ... for each of the `invariants` that the derivation keeps showing.
fn name_invariants(terms: &Terms, derivation: &Derivation, invariants: &[Term], spelling: &mut Spelling) {
    for &invariant in invariants {
        let shown = derivation.chains.iter().flat_map(|chain| {
            let lines = chain.lines.iter().filter(|line| !matches!(line.reason, Reason::Invariant(_)));
            lines.clone().take(1).map(|first| first.fact.left).chain(lines.map(|line| line.fact.right))
        });
        let mut showing = shown.filter(|&term| terms.subterms([term]).contains(&invariant));
        if spelling.lets.iter().all(|(_, named)| *named != invariant) && showing.nth(TIMES_TO_NAME - 1).is_some() {
            let mut names = (1..).map(|number| if number == 1 { "I".to_owned() } else { format!("I{number}") });
            let name =
                names.find(|name| terms.names().find(name).is_none() && spelling.lets.iter().all(|it| it.0 != *name));
            spelling.lets.extend(name.map(|name| (name, invariant)));
        }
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
