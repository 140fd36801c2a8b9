//! The assertions between the parts of a program: the strongest that the triples give.
//!
//! A loop's invariant is their least fixed point. Weights are passed over, so a triple that holds only because they
//! multiply to zero is not found.

use super::Hoare;
use crate::decide::hypotheses::{Cases, Occurrence, Split, Triple, opposite};
use crate::proof::budget::{Attempt, Stop};
use crate::trusted::kernel::{Node, Term};
use crate::trusted::stack::deep;

/// An invariant that takes more rounds lists the states of a machine, and its proof by these rules is not read.
const MAX_ROUNDS: usize = 24;

impl Hoare<'_> {
    /// What is known after `program`, if `before` holds at its start.
    pub(super) fn strongest(&mut self, before: Term, program: Occurrence) -> Attempt<Term> {
        if let Some(&after) = self.strongest.get(&(before, program)) {
            return Ok(after);
        }
        self.bench.logic.check_budget()?;
        let specified = self.applying(before, &self.specifications_of(program))?;
        let after = deep(|| match self.bench.logic.node(program.term) {
            _ if self.implies(before, Term::ZERO)? => Ok(Term::ZERO),
            _ if self.bench.logic.is_test(program.term) => self.both(before, program.term),
            _ if !specified.is_empty() => specified.iter().try_fold(Term::ONE, |all, it| self.both(all, it.after)),
            Node::Seq(..) => {
                let between = self.strongest(before, self.part(program, 0))?;
                self.strongest(between, self.part(program, 1))
            }
            Node::Plus(..) => {
                let first = self.strongest(before, self.part(program, 0))?;
                let second = self.strongest(before, self.part(program, 1))?;
                self.either(first, second)
            }
            Node::Scale(..) => self.strongest(before, self.part(program, 0)),
            Node::Star(_) => {
                let mut invariant = before;
                for _ in 0..MAX_ROUNDS {
                    let next = self.strongest(invariant, self.part(program, 0))?;
                    if self.implies(next, invariant)? {
                        return Ok(invariant);
                    }
                    invariant = self.either(invariant, next)?;
                }
                Err(Stop::Limit(format!("an invariant has more than {MAX_ROUNDS} cases")))
            }
            _ => self.annotation.cases.get(&program).map_or(Ok(Term::ONE), |cases| self.after_cases(before, cases)),
        })?;
        self.strongest.insert((before, program), after);
        Ok(after)
    }

    pub(super) fn part(&self, whole: Occurrence, position: usize) -> Occurrence {
        self.annotation.part(&self.bench.logic, whole.term, position)
    }

    pub(super) fn specifications_of(&self, program: Occurrence) -> Vec<Triple> {
        self.specifications.iter().copied().filter(|triple| triple.program == program.term).collect()
    }

    /// Those of the triples whose precondition follows from `before`.
    pub(super) fn applying(&mut self, before: Term, triples: &[Triple]) -> Attempt<Vec<Triple>> {
        let mut applying = Vec::new();
        for &triple in triples {
            applying.extend(self.implies(before, triple.before)?.then_some(triple));
        }
        Ok(applying)
    }

    fn after_cases(&mut self, before: Term, cases: &Cases) -> Attempt<Term> {
        if self.implies(before, Term::ZERO)? {
            return Ok(Term::ZERO);
        }
        let Some(Split { triple, then, otherwise }) = cases.split() else { return Ok(Term::ONE) };
        let logic = &mut self.bench.logic;
        let (inside, outside) = (logic.and(before, triple.before), logic.without(before, triple.before));
        let (then, otherwise) = deep(|| (self.after_cases(inside, then), self.after_cases(outside, otherwise)));
        let then = self.both(triple.after, then?)?;
        self.either(then, otherwise?)
    }

    pub(super) fn implies(&mut self, b: Term, c: Term) -> Attempt<bool> {
        let b = self.bench.logic.and(self.always, b);
        self.bench.logic.implies(b, c)
    }

    pub(super) fn excludes(&mut self, b: Term, c: Term) -> Attempt<bool> {
        let not_c = opposite(&mut self.bench.logic, c);
        self.implies(b, not_c)
    }

    fn both(&mut self, b: Term, c: Term) -> Attempt<Term> {
        Ok(match () {
            _ if self.excludes(b, c)? => Term::ZERO,
            _ if self.implies(b, c)? => b,
            _ if self.implies(c, b)? => c,
            _ => self.bench.logic.seq(b, c),
        })
    }

    fn either(&mut self, b: Term, c: Term) -> Attempt<Term> {
        Ok(match () {
            _ if self.implies(c, b)? => b,
            _ if self.implies(b, c)? => c,
            _ => self.bench.logic.plus(b, c),
        })
    }
}
