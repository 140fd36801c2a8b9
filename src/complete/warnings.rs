//! What a user should know beside a verdict, where finding it out takes a search. Each search is bounded by its work,
//! so the warnings are the same on every run, and their absence promises nothing.

use super::caps;
use super::direct::{self, Finding, Request};
use super::hypotheses::{self, Outcome, Theory};
use crate::decide::hypotheses::uses_store;
use crate::engine::Workbench;
use crate::proof::budget::{Attempt, Limits};
use crate::syntax::{relation_text, semiring_text, store_text, term_text};
use crate::terms::{Copier, Goal};
use crate::trusted::kernel::{Relation, RelationKind, Statement, Term, Terms};

/// The work for the question whether the hypotheses are inconsistent, and for that whether a cap matters.
const WORK_FOR_HYPOTHESES: u64 = 20_000_000;
const WORK_FOR_CAP: u64 = 300_000;

/// A sentence for each reason why the verdict on `goal` may not mean what its user thinks.
pub fn warnings(goal: Goal, holds: bool, limits: &Limits) -> Vec<String> {
    let Ok(mut bench) = Workbench::new(goal.terms, goal.statement, limits) else { return Vec::new() };
    let mut warnings = Vec::new();
    // A model that refutes the goal satisfies its hypotheses, and is the image of one with no cap.
    if holds {
        warnings.extend(inconsistency(&bench, limits).or_else(|| biting_cap(&bench, limits).ok().flatten()));
    }
    warnings.extend(lost_run(&mut bench).ok().flatten());
    warnings
}

fn lost_run(bench: &mut Workbench) -> Attempt<Option<String>> {
    let claim = bench.logic.kernel.statement().claim;
    for side in [claim.left, claim.right] {
        if let Some((assignment, store)) = bench.oracle.lost_run(&mut bench.logic, side)? {
            let place = if store.is_empty() {
                String::new()
            } else {
                format!(" where {}", store_text(bench.logic.names(), &store))
            };
            let assignment = term_text(&bench.logic, assignment);
            return Ok(Some(format!(
                "a run is lost at `{assignment}`{place}: it has no value in the variable's range"
            )));
        }
    }
    Ok(None)
}

fn inconsistency(bench: &Workbench, limits: &Limits) -> Option<String> {
    let (terms, statement): (&Terms, _) = (&bench.logic, bench.logic.kernel.statement());
    if statement.hypotheses.is_empty() || !hypotheses_are_inconsistent(terms, statement, limits) {
        return None;
    }
    let mut warning = "the hypotheses give 1 = 0, so they make every program equal".to_owned();
    let about_stores = statement.hypotheses.iter().filter(|it| uses_store(terms, [it.left, it.right]));
    if let Some(&culprit) = about_stores.min_by_key(|it| !terms.is_test(it.left)) {
        warning += &format!(
            ". A hypothesis such as `{}` holds from every store: to say what holds at the start, put a precondition `[C];` \
             before both sides, or write a triple",
            relation_text(terms, culprit)
        );
    }
    Some(warning)
}

fn biting_cap(bench: &Workbench, limits: &Limits) -> Attempt<Option<String>> {
    let Some(family) = caps::uncapped_as_typed(&bench.logic) else { return Ok(None) };
    let mut lifted = caps::lifted(&bench.logic, family)?;
    lifted.logic.allow(WORK_FOR_CAP);
    let finding = direct::find(&mut lifted, Request { wants_proof: false, lemmas: &[], limits, turns: 0 })?;
    let [capped, uncapped] = [bench, &lifted].map(|it| semiring_text(it.logic.semiring()));
    let warning = format!("this holds only because of the cap of {capped}: over {uncapped} it is refuted");
    Ok(matches!(finding, Finding::Refuted { .. }).then_some(warning))
}

/// Whether the hypotheses give `1 = 0`, and so make every program equal. Outside the decidable forms it searches only
/// briefly, so `false` does not promise that they have a model.
pub fn hypotheses_are_inconsistent(terms: &Terms, statement: &Statement, limits: &Limits) -> bool {
    let attempt = || {
        let (mut copier, mut copies) = (Copier::new(terms), terms.sibling());
        let hypotheses =
            statement.hypotheses.iter().map(|&it| copier.relation(&mut copies, it)).collect::<Result<_, _>>()?;
        let claim = Relation { kind: RelationKind::Below, left: Term::ONE, right: Term::ZERO };
        let mut bench = Workbench::new(copies, Statement { hypotheses, claim }, limits)?;
        bench.logic.allow(WORK_FOR_HYPOTHESES);
        let mut theory = Theory::new(&mut bench, &[])?;
        hypotheses::settle(&mut bench, &mut theory, claim, 1)
    };
    matches!(attempt(), Ok(Outcome::Decided | Outcome::Proved(_)))
}
