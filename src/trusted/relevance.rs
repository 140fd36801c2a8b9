//! Whether a certificate answers a goal of a problem. This is trusted by `wkat-check --problem`.
//!
//! The two have term stores of their own, so terms are compared by shape and names by spelling. A proof holds for the
//! goal if it rests only on hypotheses that the goal has. A refutation is put to the kernel again, against the goal.

use crate::syntax::{Problem, relation_text};
use crate::trusted::certificate::{Certificate, Evidence};
use crate::trusted::goal::Goal;
use crate::trusted::kernel::{
    Countermodel, Model, Name, NameSort, Node, Rejection, Relation, RelationKind, Term, Terms,
};

#[derive(Debug, thiserror::Error)]
pub enum Mismatch {
    #[error("the certificate is over another semiring than the problem")]
    Semiring,
    #[error("`{name}` is {here} in the certificate and {there} in the problem")]
    Sort { name: String, here: &'static str, there: &'static str },
    #[error("the claim `{0}` is not a goal of the problem")]
    Claim(String),
    #[error("the proof uses the hypothesis `{hypothesis}`, which the goal `{goal}` does not have")]
    Hypothesis { hypothesis: String, goal: String },
    #[error("the model does not refute the goal `{goal}`: {why}")]
    Model { goal: String, why: Rejection },
}

/// A goal of `problem` that the certificate proves or refutes.
pub fn answered_goal(certificate: &Certificate, problem: &Problem) -> Result<Goal, Mismatch> {
    // Several goals may have the claim. The one that the notes name is only the first to be tried.
    let named = problem.goal_names().position(|name| name == certificate.notes.goal);
    let mut first_mismatch = None;
    for index in named.into_iter().chain((0..problem.len()).filter(|&index| Some(index) != named)) {
        let mut goal = problem.goal(index);
        same_setting(certificate.terms(), &goal.terms)?;
        if same_relation(certificate.terms(), certificate.statement().claim, &goal.terms, goal.statement.claim) {
            match holds_for(certificate, &mut goal) {
                Ok(()) => return Ok(goal),
                Err(mismatch) => first_mismatch = first_mismatch.or(Some(mismatch)),
            }
        }
    }
    let claim = || relation_text(certificate.terms(), certificate.statement().claim);
    Err(first_mismatch.unwrap_or_else(|| Mismatch::Claim(claim())))
}

fn same_setting(here: &Terms, there: &Terms) -> Result<(), Mismatch> {
    if here.semiring().family() != there.semiring().family() {
        return Err(Mismatch::Semiring);
    }
    let sort = |terms: &Terms, name| if terms.names().sort(name) == NameSort::Test { "a test" } else { "an action" };
    for name in here.names().iter() {
        let text = here.names().text(name);
        if let Some(other) = there.names().find(text)
            && sort(here, name) != sort(there, other)
        {
            return Err(Mismatch::Sort { name: text.to_owned(), here: sort(here, name), there: sort(there, other) });
        }
    }
    Ok(())
}

fn holds_for(certificate: &Certificate, goal: &mut Goal) -> Result<(), Mismatch> {
    let (terms, hypotheses) = (certificate.terms(), &certificate.statement().hypotheses);
    let are_same = |here: Relation, there: Relation| same_relation(terms, here, &goal.terms, there);
    match certificate.evidence() {
        Evidence::Proof(_) => {
            let mut used = certificate.used_hypotheses().into_iter().map(|index| hypotheses[index]);
            let extra = used.find(|&used| !goal.statement.hypotheses.iter().any(|&given| are_same(used, given)));
            extra.map_or(Ok(()), |extra| {
                Err(Mismatch::Hypothesis { hypothesis: relation_text(terms, extra), goal: goal.name.clone() })
            })
        }
        // The kernel has already seen the claim fail.
        Evidence::Refutation { .. } if goal.statement.hypotheses.is_empty() => Ok(()),
        Evidence::Refutation { countermodel, .. } => {
            let Countermodel { model, from, to, floor, .. } = countermodel;
            let renamed = |name: &Name| goal.terms.names().find(terms.names().text(*name));
            let model = Model {
                states: model.states,
                tests: model.tests.iter().filter_map(|(name, it)| Some((renamed(name)?, it.clone()))).collect(),
                actions: model.actions.iter().filter_map(|(name, it)| Some((renamed(name)?, it.clone()))).collect(),
            };
            let countermodel = Countermodel { model, from: *from, to: *to, floor: *floor, ..Default::default() };
            let refuted = countermodel.refutes(&mut goal.terms, &goal.statement);
            refuted.map(|_| ()).map_err(|why| Mismatch::Model { goal: goal.name.clone(), why })
        }
    }
}

/// Whether two relations abbreviate the same equation.
fn same_relation(here: &Terms, first: Relation, there: &Terms, second: Relation) -> bool {
    let (first, second) = (plainest(here, first), plainest(there, second));
    if first.kind != second.kind {
        return false;
    }
    // Both stores are hash-consed, so a term has one counterpart, and is visited once.
    let mut counterparts: Vec<Option<Term>> = vec![None; first.left.max(first.right).index() + 1];
    let mut pending = vec![(first.left, second.left), (first.right, second.right)];
    while let Some((x, y)) = pending.pop() {
        let is_same = match (counterparts[x.index()].replace(y), here.node(x), there.node(y)) {
            (Some(known), _, _) => known == y,
            (None, Node::Name(x), Node::Name(y)) => here.names().text(x) == there.names().text(y),
            (None, x, y) => {
                pending.extend(x.parts().zip(y.parts()));
                x.has_operator_of(y)
            }
        };
        if !is_same {
            return false;
        }
    }
    true
}

/// The same equation, with `<=` if it has the shape `x + y = y` and with `=` otherwise.
fn plainest(terms: &Terms, relation: Relation) -> Relation {
    let Relation { kind, left, right } = relation;
    match (kind, terms.node(left)) {
        (RelationKind::Below, _) => relation,
        (RelationKind::Above, _) => Relation { kind: RelationKind::Below, left: right, right: left },
        (_, Node::Plus(left, above)) if above == right => Relation { kind: RelationKind::Below, left, right },
        _ => Relation { kind: RelationKind::Equal, left, right },
    }
}
