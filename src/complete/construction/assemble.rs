//! Proves the pieces that peeling has found, and puts them together by congruence.

use rustc_hash::FxHashMap;

use crate::decide::oracle::Question;
use crate::decide::oracle::flatten::Flattener;
use crate::decide::oracle::peel::{Edit, EditId, Peeled, Stretch, sequence};
use crate::engine::Workbench;
use crate::proof::budget::Attempt;
use crate::proof::certificate::{ChainId, Line, Reason};
use crate::proof::{Fact, Logic};
use crate::trusted::kernel::Term;
use crate::trusted::stack::deep;

/// Proves one piece.
pub type PieceProver<'a> = &'a dyn Fn(&mut Workbench, Question) -> Attempt<ChainId>;

struct Assembly<'a> {
    bench: &'a mut Workbench,
    edits: &'a [Edit],
    prove_piece: PieceProver<'a>,
    facts: FxHashMap<EditId, Fact>,
    pieces: Vec<ChainId>,
}

pub fn prove(
    bench: &mut Workbench,
    (left, order, right): Question,
    peeled: &Peeled,
    prove_piece: PieceProver,
) -> Attempt<ChainId> {
    let mut flattener = Flattener::new(&bench.logic, [left, right], true);
    let (there, back) = (flattener.flatten(&mut bench.logic, left)?.1, flattener.flatten(&mut bench.logic, right)?.1);
    let mut lines: Vec<Line> = there.map(|fact| Line::plain(fact, Reason::Boolean, Vec::new())).into_iter().collect();
    if let Some(root) = peeled.root {
        let (facts, pieces) = Default::default();
        let mut assembly = Assembly { bench, edits: &peeled.edits, prove_piece, facts, pieces };
        let fact = assembly.edit(root)?;
        lines.push(Line::plain(fact, Reason::Parts, assembly.pieces));
    }
    if peeled.left != peeled.right {
        let rest = prove_piece(bench, (peeled.left, order, peeled.right))?;
        lines.push(Line::plain(bench.fact(rest), Reason::Parts, vec![rest]));
    }
    if let Some(back) = back {
        lines.push(Line::plain(bench.logic.flip(back)?, Reason::Boolean, Vec::new()));
    }
    bench.add_chain(lines)
}

impl Assembly<'_> {
    fn edit(&mut self, edit: EditId) -> Attempt<Fact> {
        if let Some(&known) = self.facts.get(&edit) {
            return Ok(known);
        }
        let fact = deep(|| match &self.edits[edit] {
            &Edit::Piece(question) => {
                let chain = (self.prove_piece)(self.bench, question)?;
                self.pieces.push(chain);
                Ok(self.bench.fact(chain))
            }
            &Edit::Parts(term, [first, second]) => {
                let parts = [self.optional(first)?, self.optional(second)?];
                self.bench.logic.in_context(term, parts)
            }
            Edit::Factors(runs) => self.factors(runs),
            &Edit::Then(first, second) => {
                let (first, second) = (self.edit(first)?, self.edit(second)?);
                self.bench.logic.then(first, second)
            }
        })?;
        self.facts.insert(edit, fact);
        Ok(fact)
    }

    fn optional(&mut self, edit: Option<EditId>) -> Attempt<Option<Fact>> {
        edit.map(|edit| self.edit(edit)).transpose()
    }

    /// Goes from the last run to the first, with a fact about the rest of the sequence.
    fn factors(&mut self, runs: &[Stretch]) -> Attempt<Fact> {
        let changes = runs.iter().map(|run| self.optional(run.edit)).collect::<Attempt<Vec<_>>>()?;
        let logic = &mut self.bench.logic;
        let mut rest = logic.same(Term::ONE)?;
        let mut is_empty = [true; 2];
        for (run, change) in runs.iter().zip(changes).rev() {
            let (old_rest, new_rest) = ((!is_empty[0]).then_some(rest.left), (!is_empty[1]).then_some(rest.right));
            is_empty = [is_empty[0] && run.old.is_empty(), is_empty[1] && run.new.is_empty()];
            rest = match change {
                None if run.old.is_empty() => continue,
                None if old_rest.is_none() && new_rest.is_none() => {
                    let kept = sequence(logic, &run.old);
                    logic.same(kept)?
                }
                None if old_rest.is_some() && new_rest.is_some() => {
                    run.old.iter().rev().try_fold(rest, |rest, &head| logic.after(head, rest))?
                }
                change => {
                    let kept = sequence(logic, &run.old);
                    let head = change.map_or_else(|| logic.same(kept), Ok)?;
                    let (gathered, spread) =
                        (concatenate(logic, &run.old, old_rest)?, concatenate(logic, &run.new, new_rest)?);
                    let (gathered, both) = (logic.flip(gathered)?, logic.under_seq(head, rest)?);
                    let so_far = logic.then(gathered, both)?;
                    logic.then(so_far, spread)?
                }
            };
        }
        Ok(rest)
    }
}

/// `(x1 ... xn) rest = x1 (... (xn rest))`, where a missing `rest` is `1` on the left and nothing on the right.
fn concatenate(logic: &mut Logic, factors: &[Term], rest: Option<Term>) -> Attempt<Fact> {
    match (factors.split_last(), rest) {
        (_, None) => {
            let product = sequence(logic, factors);
            logic.by("one_right", &[product], &[])
        }
        (None, Some(rest)) => logic.by("one_left", &[rest], &[]),
        (Some((&last, others)), Some(rest)) => {
            let end = logic.seq(last, rest);
            let end = logic.same(end)?;
            others.iter().rev().try_fold(end, |tail, &head| logic.by("append_factor", &[head], &[tail]))
        }
    }
}
