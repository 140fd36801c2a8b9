//! Facts that a line may cite, and the few ways in which this folder puts lines together.

use rustc_hash::FxHashMap;

use crate::engine::Workbench;
use crate::proof::budget::{Attempt, Stop};
use crate::proof::certificate::{ChainId, Line, Reason};
use crate::proof::{Fact, Logic, Order};
use crate::trusted::kernel::Term;
use crate::trusted::stack::deep;

/// A fact, with what a line that applies it says.
#[derive(Clone, Debug)]
pub struct Given {
    pub fact: Fact,
    pub reason: Reason,
    pub premises: Vec<ChainId>,
}

impl Given {
    pub fn hypothesis(logic: &mut Logic, index: usize) -> Attempt<Self> {
        Ok(Self { fact: logic.hypothesis(index)?, reason: Reason::Hypothesis(index), premises: Vec::new() })
    }

    /// What these lines prove. A single line that hides nothing is cited by its own reason, and not as a lemma.
    pub fn proved_by(bench: &mut Workbench, lines: Vec<Line>) -> Attempt<Self> {
        match lines.as_slice() {
            [line] if line.fact == line.core => {
                Ok(Self { fact: line.fact, reason: line.reason.clone(), premises: line.premises.clone() })
            }
            _ => {
                let chain = bench.add_chain(lines)?;
                Ok(Self { fact: bench.fact(chain), reason: Reason::Chain(chain), premises: Vec::new() })
            }
        }
    }

    /// The instance of a law that has these premises, with `open` for the variables that they leave open.
    pub fn law(bench: &mut Workbench, name: &'static str, open: &[Term], premises: &[ChainId]) -> Attempt<Self> {
        let facts: Vec<Fact> = premises.iter().map(|&premise| bench.fact(premise)).collect();
        let fact = bench.logic.by(name, open, &facts)?;
        Ok(Self { fact, reason: bench.cite(name)?, premises: premises.to_vec() })
    }

    /// The ways to read it: an equation also from right to left.
    pub fn readings(&self, logic: &mut Logic) -> Attempt<Vec<Given>> {
        let mut readings = vec![self.clone()];
        if self.fact.order == Order::Equal {
            readings.push(Given { fact: logic.flip(self.fact)?, ..self.clone() });
        }
        Ok(readings)
    }

    /// The line that shows `applied`, which is this fact at one or more places.
    pub fn line(&self, applied: Fact) -> Line {
        Line::plain(applied, self.reason.clone(), self.premises.clone())
    }

    /// A chain that proves just this, for a law to take as a premise.
    pub fn chain(&self, bench: &mut Workbench) -> Attempt<ChainId> {
        match self.reason {
            Reason::Chain(chain) if bench.fact(chain) == self.fact => Ok(chain),
            _ => bench.add_chain(vec![self.line(self.fact)]),
        }
    }

    /// The line that applies this equation wherever its left side stands in `term`, if it stands anywhere.
    pub fn rewrite(&self, logic: &mut Logic, term: Term) -> Attempt<Option<Line>> {
        let result = logic.substitute(term, &mut FxHashMap::from_iter([(self.fact.left, self.fact.right)]))?;
        (result != term).then(|| Ok(self.line(at_places(logic, (term, result), &[self.fact])?))).transpose()
    }
}

/// The equation between two terms that differ only where they have the two sides of one of `equations`.
pub fn at_places(logic: &mut Logic, sides: (Term, Term), equations: &[Fact]) -> Attempt<Fact> {
    fn descend(
        logic: &mut Logic,
        x: Term,
        y: Term,
        known: &mut FxHashMap<(Term, Term), Fact>,
    ) -> Attempt<Option<Fact>> {
        let fact = match known.get(&(x, y)) {
            Some(&fact) => return Ok(Some(fact)),
            None if x == y => Some(logic.same(x)?),
            None => logic.by_parts(x, y, |logic, x, y| deep(|| descend(logic, x, y, known)))?,
        };
        known.extend(fact.map(|fact| ((x, y), fact)));
        Ok(fact)
    }
    let mut known = equations.iter().map(|&fact| ((fact.left, fact.right), fact)).collect();
    descend(logic, sides.0, sides.1, &mut known)?.ok_or_else(|| Stop::Bug("two terms differ at another place".into()))
}

/// The lines of a proof that needs no hypothesis. There are none if the sides are one term.
pub fn free_lines(bench: &mut Workbench, left: Term, order: Order, right: Term) -> Attempt<Vec<Line>> {
    if left == right {
        return Ok(Vec::new());
    }
    let chain = bench.prove(left, order, right)?;
    Ok(bench.chains[chain].lines.clone())
}

/// The same lines with `change` done to each of their facts, such as putting them in a context.
pub fn map_lines(mut lines: Vec<Line>, mut change: impl FnMut(Fact) -> Attempt<Fact>) -> Attempt<Vec<Line>> {
    for line in &mut lines {
        let hides_nothing = line.fact == line.core;
        line.fact = change(line.fact)?;
        line.core = if hides_nothing { line.fact } else { change(line.core)? };
    }
    Ok(lines)
}

/// A chain of equations, read from its end.
pub fn backwards(logic: &mut Logic, mut lines: Vec<Line>) -> Attempt<Vec<Line>> {
    lines.reverse();
    map_lines(lines, |fact| logic.flip(fact))
}

/// Joins lines into a chain that proves a relation of this order: equations are weakened if `<=` is asked for.
pub fn close(bench: &mut Workbench, mut lines: Vec<Line>, order: Order) -> Attempt<ChainId> {
    if order == Order::Below
        && lines.iter().all(|line| line.fact.order == Order::Equal)
        && let Some(last) = lines.last_mut()
    {
        last.fact = bench.logic.weaken(last.fact)?;
    }
    bench.add_chain(lines)
}
