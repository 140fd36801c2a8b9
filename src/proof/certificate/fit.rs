//! Holds a new certificate to the checker's limits, so that nothing is written that would be rejected.

use std::collections::BTreeSet;
use std::io;

use super::declarations::Declarations;
use super::{Certificate, Reason};
use crate::trusted::certificate::Dependencies;
use crate::trusted::certificate::limits::{self, MAX_FILE_BYTES, MAX_ITEMS, MAX_TERMS, Tally};
use crate::trusted::kernel::{Countermodel, Domain, Inference, Name, NameSort, Origin, Rejection};

/// The most that an entry of a table takes, and an operand of an instance.
const BYTES_PER_ENTRY: usize = 32;
const BYTES_PER_OPERAND: usize = 10;
/// The most that one thing in the lists takes: a name, a hypothesis, an edge, a fact of the notes.
const COMMAS_PER_ITEM: usize = 8;
const BYTES_PER_ITEM: usize = 128;

impl Certificate {
    pub(super) fn within_limits(self) -> Result<Self, Rejection> {
        limits::semiring(self.terms().semiring().family())?;
        limits::statement(self.terms(), self.statement())?;
        let contents = self.contents();
        // The store has the names of all the goals of a file, of which only this one's are written.
        let names = Declarations::new(self.terms(), self.terms().iter(), self.countermodel()).names;
        let (bytes, items) = (self.count_proof(&contents)?, self.count_items(&contents, &names));
        if self.terms().len() > MAX_TERMS {
            // The checker builds only terms that this kernel has, but only a replay tells how many.
            let mut file = Vec::new();
            self.write(&mut file).map_err(limit_of)?;
            if Self::decode(&file).is_err() {
                limits::terms(self.terms().len())?;
            }
        } else if items > MAX_ITEMS / COMMAS_PER_ITEM || self.most_bytes(bytes, items, &names) > MAX_FILE_BYTES / 2 {
            self.write(&mut io::sink()).map_err(limit_of)?;
        }
        Ok(self)
    }

    /// Counts the steps and lemmas as the checker will, and gives the most bytes that the steps take.
    fn count_proof(&self, contents: &Dependencies) -> Result<usize, Rejection> {
        let (kernel, mut tally, mut bytes) = (self.kernel(), Tally::default(), 0);
        for theorem in contents.theorems() {
            tally.step()?;
            bytes += BYTES_PER_ENTRY;
            match kernel.inference(theorem) {
                Inference::Instance(rule, operands) => {
                    let (given, premises) = kernel.operands(rule, operands);
                    tally.instance(kernel.rule(rule).schema.size())?;
                    tally.operands(given.len() + premises.len())?;
                    bytes += BYTES_PER_OPERAND * (given.len() + premises.len());
                }
                Inference::Assignment(law, subject) => tally.law(kernel.terms(), law, subject)?,
                _ => {}
            }
        }
        for entry in contents.rules().map(|rule| kernel.rule(rule)) {
            let cases = match &entry.origin {
                Origin::Axiom(_) => continue,
                Origin::Lemma { .. } => 0,
                Origin::Cases { cases, .. } => cases.len(),
            };
            tally.lemma(kernel.terms(), &[&entry.premises[..], &[entry.conclusion]].concat(), cases)?;
        }
        Ok(bytes)
    }

    /// How many things the lists hold, at most.
    fn count_items(&self, contents: &Dependencies, declared: &BTreeSet<Name>) -> usize {
        let (names, spelling, derivation) = (self.terms().names(), &self.notes.spelling, &self.notes.derivation);
        let variables = declared.iter().copied().filter(|&name| names.sort(name) == NameSort::Variable);
        let labels = variables.map(|it| if let Domain::Labels(labels) = names.domain(it) { labels.len() } else { 0 });
        let rules = contents.rules().map(|rule| self.kernel().rule(rule)).map(|entry| {
            1 + entry.premises.len() + if let Origin::Cases { cases, .. } = &entry.origin { cases.len() } else { 0 }
        });
        let premises = derivation.chains.iter().flat_map(|chain| &chain.lines).map(|line| line.premises.len());
        let model = self.countermodel().map_or(0, |Countermodel { model, .. }| {
            model.tests.values().map(Vec::len).chain(model.actions.values().map(Vec::len)).sum()
        });
        let stated = declared.len() + self.statement().hypotheses.len() + spelling.lets.len() + spelling.forms.len();
        stated + model + derivation.citations().0.len() + labels.chain(rules).chain(premises).sum::<usize>()
    }

    /// A bound on the size of the file but for the semiring, from the bytes of its steps and the items of its lists.
    fn most_bytes(&self, steps: usize, items: usize, declared: &BTreeSet<Name>) -> usize {
        let (terms, notes) = (self.terms(), &self.notes);
        let lines = notes.derivation.chains.iter().flat_map(|chain| &chain.lines);
        let titles =
            lines.filter_map(|line| if let Reason::Rule { title, .. } = &line.reason { Some(title) } else { None });
        let texts = titles.chain(notes.spelling.lets.iter().map(|it| &it.0)).chain([&notes.goal]).map(String::len);
        let texts: usize = texts.chain(declared.iter().map(|&name| terms.names().text(name).len())).sum();
        // A name stands in up to four places, and a byte of a number takes under three digits.
        steps + terms.len() * BYTES_PER_ENTRY + items * BYTES_PER_ITEM + 4 * texts + 3 * terms.semiring().bytes()
    }
}

/// Why a write to memory failed: a limit, or else a note that cites a step of an abandoned lemma.
fn limit_of(error: io::Error) -> Rejection {
    error.downcast().unwrap_or(Rejection::OutOfScope)
}
