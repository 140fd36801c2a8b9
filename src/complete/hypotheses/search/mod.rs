//! Hands a goal under hypotheses to the [engine](crate::engine), with the [`Theory`] for all that it decides.

#[cfg(test)]
mod tests;

use super::{Given, Theory};
use crate::decide::oracle::Question;
use crate::engine::{self, Assumptions, Decider, Lemma, Workbench};
use crate::proof::Order;
use crate::proof::budget::Attempt;
use crate::proof::certificate::ChainId;
use crate::trusted::kernel::Term;

impl Decider for Theory {
    fn holds(&mut self, bench: &mut Workbench, (left, order, right): Question) -> Attempt<bool> {
        Theory::holds(self, bench, left, order, right)
    }

    fn prove(&mut self, bench: &mut Workbench, (left, order, right): Question) -> Attempt<ChainId> {
        Theory::prove(self, bench, left, order, right)
    }
}

impl Theory {
    pub fn assumptions(&self) -> Assumptions {
        let lines = |givens: &[Given]| givens.iter().map(|given| given.line(given.fact)).collect();
        let lemmas = self.lemmas().iter().cloned();
        let lemmas =
            lemmas.map(|it| Lemma { rule: it.rule, title: it.title, premises: it.premises, conclusion: it.conclusion });
        let (decidable, general) = (lines(self.decidable()), lines(self.general()));
        Assumptions { decidable, general, lemmas: lemmas.collect() }
    }
}

/// A chain for the relation, if one is found with this much effort.
pub fn prove(
    bench: &mut Workbench,
    theory: &mut Theory,
    left: Term,
    order: Order,
    right: Term,
    effort: u32,
) -> Attempt<Option<ChainId>> {
    engine::derive_under(bench, (left, order, right), &theory.assumptions(), theory, effort)
}

/// The shorter of `chain`, which the theory gave, and a derivation that uses the hypotheses as rules.
pub fn shorten(bench: &mut Workbench, theory: &mut Theory, question: Question, chain: ChainId) -> ChainId {
    engine::shorten(bench, question, &theory.assumptions(), theory, chain)
}
