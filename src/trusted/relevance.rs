//! Whether an accepted answer is one to a given goal, as `wkat-check --problem` asks.
//!
//! The two have term stores of their own, so terms are compared by shape, names by spelling and weights by value. A
//! proof holds for the goal if it rests only on hypotheses that the goal has. A refutation is put to the kernel again,
//! against the goal.

use std::collections::{BTreeMap, BTreeSet};

use crate::trusted::certificate::{Checked, Evidence};
use crate::trusted::kernel::{
    Countermodel, Domain, Model, Name, NameSort, Node, Rejection, Relation, RelationKind, Statement, Term, TermMap,
    Terms, Value,
};

/// Names and relations are those of the answer.
#[derive(Debug, PartialEq, Eq)]
pub enum Difference {
    Semiring,
    /// The name, and its sort in the goal.
    Sort(Name, NameSort),
    /// A variable has other values in the goal.
    Values(Name),
    Claim,
    /// The proof uses this hypothesis, which the goal does not have.
    Hypothesis(Relation),
    /// The model does not refute the goal.
    Model(Rejection),
}

impl Checked {
    /// Whether this proves or refutes `goal`, whose terms are in `there`.
    pub fn answers(&self, there: &Terms, goal: &Statement) -> Result<(), Difference> {
        let (here, statement) = (self.terms(), self.statement());
        same_setting(here, there)?;
        if !same_relation(here, statement.claim, there, goal.claim) {
            return Err(Difference::Claim);
        }
        match self.evidence() {
            Evidence::Proof(_) => {
                // The goal's hypotheses are tried from the same position on, where a match nearly always is.
                let is_given = |index: usize| {
                    let (before, after) = goal.hypotheses.split_at(index.min(goal.hypotheses.len()));
                    after.iter().chain(before).any(|&it| same_relation(here, statement.hypotheses[index], there, it))
                };
                let extra = self.used_hypotheses().into_iter().find(|&index| !is_given(index));
                extra.map_or(Ok(()), |index| Err(Difference::Hypothesis(statement.hypotheses[index])))
            }
            // The kernel has already seen the claim fail.
            Evidence::Refutation { .. } if goal.hypotheses.is_empty() => Ok(()),
            Evidence::Refutation { countermodel, .. } => {
                let carried = carried(countermodel, here, there).ok_or(Rejection::NumberTooLong);
                carried.and_then(|it| it.refutes(there, goal)).map(drop).map_err(Difference::Model)
            }
        }
    }
}

fn same_setting(here: &Terms, there: &Terms) -> Result<(), Difference> {
    if here.semiring().family() != there.semiring().family() {
        return Err(Difference::Semiring);
    }
    let (here, there) = (here.names(), there.names());
    for (name, other) in here.iter().filter_map(|name| Some((name, there.find(here.text(name))?))) {
        if here.sort(name) != there.sort(other) {
            return Err(Difference::Sort(name, there.sort(other)));
        }
        let has_same_values = || match (here.domain(name), there.domain(other)) {
            // The order of a list has no part in what is true.
            (Domain::Labels(ours), Domain::Labels(theirs)) => {
                BTreeSet::from_iter(ours.iter().map(|&it| here.text(it)))
                    == BTreeSet::from_iter(theirs.iter().map(|&it| there.text(it)))
            }
            (ours, theirs) => ours == theirs,
        };
        if here.sort(name) == NameSort::Variable && !has_same_values() {
            return Err(Difference::Values(name));
        }
    }
    Ok(())
}

/// The countermodel in the names and weights of `there`, without the names that it lacks.
fn carried(countermodel: &Countermodel, here: &Terms, there: &Terms) -> Option<Countermodel> {
    fn renamed<T>(
        entries: &BTreeMap<Name, T>,
        name: impl Fn(Name) -> Option<Name>,
        carry: impl Fn(&T) -> Option<T>,
    ) -> Option<BTreeMap<Name, T>> {
        entries.iter().filter_map(|(&key, it)| name(key).map(|key| Some((key, carry(it)?)))).collect()
    }
    let Countermodel { model, from, to, floor, weights, start, end } = countermodel;
    let name = |name: Name| there.names().find(here.names().text(name));
    let weight = |&weight: &_| there.semiring().import(here.semiring(), weight);
    let value = |&value: &Value| if let Value::Label(it) = value { name(it).map(Value::Label) } else { Some(value) };
    let tests = renamed(&model.tests, name, |states| Some(states.clone()))?;
    let actions = renamed(&model.actions, name, |it| it.iter().map(|it| Some((it.0, it.1, weight(&it.2)?))).collect())?;
    Some(Countermodel {
        model: Model { states: model.states, tests, actions },
        from: *from,
        to: *to,
        floor: weight(floor)?,
        weights: renamed(weights, name, weight)?,
        start: renamed(start, name, value)?,
        end: renamed(end, name, value)?,
    })
}

/// Whether two relations abbreviate the same equation.
fn same_relation(here: &Terms, first: Relation, there: &Terms, second: Relation) -> bool {
    let (first, second) = (plainest(here, first), plainest(there, second));
    // Both stores are hash-consed, so a term has one counterpart, and is visited once.
    let mut counterparts: TermMap<Term> = TermMap::new(here);
    let mut pending = vec![(first.left, second.left), (first.right, second.right)];
    while let Some((x, y)) = pending.pop() {
        let is_same = match (counterparts.insert(x, y), here.node(x), there.node(y)) {
            (Some(known), _, _) => known == y,
            (None, Node::Name(x), Node::Name(y)) => here.names().text(x) == there.names().text(y),
            // A number that cannot be kept comes back as zero, so that is asked too.
            (None, Node::Weight(x), Node::Weight(y)) => {
                there.semiring().import(here.semiring(), x) == Some(y) && there.check_arithmetic().is_ok()
            }
            (None, x, y) => {
                pending.extend(x.parts().zip(y.parts()));
                x.map(|_| Term::ZERO) == y.map(|_| Term::ZERO)
            }
        };
        if !is_same {
            return false;
        }
    }
    first.kind == second.kind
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
