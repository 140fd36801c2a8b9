//! Finite weighted transition systems, and when one refutes a statement.
//!
//! In a model a term means a matrix of weights between *points*, each a state and a store. [`Evaluator`] computes its
//! rows on demand.

mod evaluator;
mod meter;
mod paths;
mod program;
mod stores;

use std::collections::BTreeMap;

pub use evaluator::Evaluator;
pub use meter::Bounds;

use super::{Name, Rejection, Relation, RelationKind, Semiring, Sort, Statement, Store, Terms, Weight};
use crate::trusted::stack::deep;
use evaluator::Point;
use stores::{Content, StoreId};

/// The most states that a model may have.
pub const MAX_STATES: u32 = 1 << 20;

pub type State = u32;

/// A test that is left out is false, an action that is left out has no edges, and parallel edges add up.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Model {
    pub states: u32,
    /// The states at which each test holds.
    pub tests: BTreeMap<Name, Vec<State>>,
    /// The edges of each action: from, to, weight.
    pub actions: BTreeMap<Name, Vec<(State, State, Weight)>>,
}

/// A model that is read with `x` and `y` as one weight whenever `x + floor = y + floor`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Countermodel {
    pub model: Model,
    pub from: State,
    pub to: State,
    pub floor: Weight,
    /// The values of the unknown weights.
    pub weights: BTreeMap<Name, Weight>,
    /// The stores at `from` and at `to`. They list the same variables, and among them all that the claim mentions.
    pub start: Store,
    pub end: Store,
}

impl Countermodel {
    /// An evaluator for the model, with the values of the unknown weights.
    pub fn evaluator<'a>(&self, terms: &'a Terms) -> Result<Evaluator<'a>, Rejection> {
        Evaluator::new(terms, &self.model)?.with_weights(&self.weights)
    }

    /// Accepts the model if every hypothesis holds between all points, and the claim fails between the two given.
    /// Gives the weights there of the claim's sides as written.
    pub fn refutes(&self, terms: &Terms, statement: &Statement) -> Result<(Weight, Weight), Rejection> {
        self.refutes_within(terms, statement, Bounds::default())
    }

    pub fn refutes_within(
        &self,
        terms: &Terms,
        statement: &Statement,
        bounds: Bounds,
    ) -> Result<(Weight, Weight), Rejection> {
        let verdict = self.judge(terms, statement, bounds);
        terms.check_arithmetic().and(verdict)
    }

    fn judge(&self, terms: &Terms, statement: &Statement, bounds: Bounds) -> Result<(Weight, Weight), Rejection> {
        let (semiring, claim) = (terms.semiring(), statement.claim);
        statement.sides().try_for_each(|side| terms.expect(side, Sort::Term).map(drop))?;
        if !semiring.contains(self.floor) {
            return Err(Rejection::NoSuchWeight(self.floor.0));
        }
        // Then the identification respects products. It respects all sums, infinite ones too, as `+` is idempotent.
        // So the quotient is a complete semiring, and the axioms hold over it.
        if semiring.mul(self.floor, semiring.top()) != self.floor {
            return Err(Rejection::BadFloor);
        }
        let sides = [claim.left, claim.right].into_iter().filter(|_| terms.names().has_variables());
        let mentioned = terms.subterms(sides).into_iter().filter_map(|it| terms.variable(it));
        let mut needed = mentioned.chain(self.start.keys().chain(self.end.keys()).copied());
        if let Some(missing) = needed.find(|it| !self.start.contains_key(it) || !self.end.contains_key(it)) {
            return Err(Rejection::NoValue(missing));
        }

        let mut evaluator = self.evaluator(terms)?.within(bounds);
        evaluator.load(statement.sides())?;
        for (index, &hypothesis) in statement.hypotheses.iter().enumerate() {
            for from in 0..self.model.states {
                if let Some(to) = self.failure(&mut evaluator, hypothesis, (from, StoreId::EMPTY))? {
                    return Err(Rejection::HypothesisFails { index, from, to });
                }
            }
        }
        let mut weight = |side| evaluator.weight_between(side, (self.from, &self.start), (self.to, &self.end));
        let (left, right) = (weight(claim.left)?, weight(claim.right)?);
        if self.relates(semiring, claim.kind, left, right) { Err(Rejection::ClaimHolds) } else { Ok((left, right)) }
    }

    fn relates(&self, semiring: &Semiring, kind: RelationKind, left: Weight, right: Weight) -> bool {
        let (left, right) = (semiring.add(left, self.floor), semiring.add(right, self.floor));
        match kind {
            RelationKind::Equal | RelationKind::Triple => left == right,
            RelationKind::Below => semiring.is_below(left, right),
            RelationKind::Above => semiring.is_below(right, left),
        }
    }

    /// A state at which `relation` fails, from some point that agrees with `from` on the variables that it sets.
    ///
    /// If neither side reads another variable and the rows agree, they agree whatever the others hold. So a variable is
    /// split into its values only if a side reads it, or sets it while the rows differ.
    fn failure(&self, evaluator: &mut Evaluator, relation: Relation, from: Point) -> Result<Option<State>, Rejection> {
        let terms = evaluator.terms;
        let mut row = |side| evaluator.concrete_row(side, from);
        let variable = match row(relation.left).and_then(|left| Ok([left, row(relation.right)?])) {
            Err(Rejection::NoValue(variable)) => variable,
            Err(other) => return Err(other),
            Ok(rows) => {
                let mut points = rows.iter().flatten().map(|&(to, _)| to);
                let fails = |to: &Point| {
                    let [left, right] = rows.each_ref().map(|row| {
                        row.binary_search_by_key(to, |it| it.0).map_or(terms.semiring().zero(), |at| row[at].1)
                    });
                    !self.relates(terms.semiring(), relation.kind, left, right)
                };
                let Some((to, _)) = points.clone().find(fails) else { return Ok(None) };
                match points.find_map(|(_, last)| evaluator.stores.set_only_in(last, from.1)) {
                    Some(variable) => variable,
                    None => return Ok(Some(to)),
                }
            }
        };
        for value in terms.names().domain(variable).values() {
            let store = evaluator.set(from.1, variable, Content::Holds(value))?;
            if let Some(to) = deep(|| self.failure(evaluator, relation, (from.0, store)))? {
                return Ok(Some(to));
            }
        }
        Ok(None)
    }
}
