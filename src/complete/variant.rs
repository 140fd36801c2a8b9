//! The same goal with other weights, on a workbench of its own and within the same budget.

use crate::engine::Workbench;
use crate::proof::Logic;
use crate::proof::budget::{Attempt, Stop};
use crate::terms::Copier;
use crate::trusted::kernel::{Node, Semiring, Statement, Term, Terms, Weight};

/// A copier into `target` that puts `image` in place of each weight or unknown of `parts` for which it gives one.
pub fn reweighing<'a>(
    source: &'a Terms,
    parts: impl IntoIterator<Item = Term>,
    target: &mut Terms,
    image: impl Fn(&Semiring, Node) -> Option<Weight>,
) -> Copier<'a> {
    let mut copier = Copier::new(source);
    for part in parts {
        if let Some(weight) = image(target.semiring(), source.node(part)) {
            copier.replace(part, target.weight(weight));
        }
    }
    copier
}

/// The goal of `logic` over `semiring`, with weights replaced as [`reweighing`] does.
pub fn of(logic: &Logic, semiring: Semiring, image: impl Fn(&Semiring, Node) -> Option<Weight>) -> Attempt<Workbench> {
    let (statement, mut terms) = (logic.kernel.statement(), logic.sibling_over(semiring));
    let mut copier = reweighing(logic, logic.subterms(statement.sides()), &mut terms, image);
    let hypotheses =
        statement.hypotheses.iter().map(|&it| copier.relation(&mut terms, it)).collect::<Result<_, _>>()?;
    let claim = copier.relation(&mut terms, statement.claim)?;
    let mut bench = Workbench::new(terms, Statement { hypotheses, claim }, &logic.limits_left())?;
    bench.logic.check_budget()?;
    Ok(bench)
}

/// `None` for work on a variant that has reached a limit. The goal's own budget may still have room.
pub fn unless_stopped<T>(logic: &mut Logic, attempt: Attempt<T>) -> Attempt<Option<T>> {
    match attempt {
        Err(bug @ Stop::Bug(_)) => Err(bug),
        attempt => logic.check_budget().map(|()| attempt.ok()),
    }
}
