//! Finite weighted transition systems, and what a term means in one: a matrix of weights between states.
//!
//! Rows are computed on demand and remembered by term and state, so a shared term costs no more than its size.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Name, NameSort, Node, Rejection, Semiring, Statement, Store, Term, Terms, Weight};
use crate::trusted::stack::deep;

/// The most states that a model may have.
pub const MAX_STATES: u32 = 1 << 20;
/// The most rows and entries that an evaluation may keep, which bounds its memory.
const MAX_KEPT: u64 = 1 << 26;
/// What a row takes beside its entries, counted in entries.
const ROW_OVERHEAD: u64 = 8;
/// The most products of weights that an evaluation may form, which bounds its time.
const MAX_PRODUCTS: u64 = 1 << 30;

pub type State = u32;

/// The entries of a row that are not zero, by state.
pub type Row = Rc<[(State, Weight)]>;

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
    /// The stores at `from` and at `to`. Each has a value for every variable that the statement mentions.
    pub start: Store,
    pub end: Store,
}

impl Countermodel {
    /// Accepts the model if every hypothesis holds between all states and the claim fails between `from` and `to`.
    /// Gives the weights there of the claim's sides as written.
    pub fn refutes(&self, terms: &mut Terms, statement: &Statement) -> Result<(Weight, Weight), Rejection> {
        let hypotheses: Vec<_> = statement.hypotheses.iter().map(|it| it.equation(terms)).collect::<Result<_, _>>()?;
        let claim = statement.claim.equation(terms)?;
        let semiring = terms.semiring();
        if !semiring.contains(self.floor) {
            return Err(Rejection::NoSuchWeight(self.floor.0));
        }
        // Then the identification respects products, so the quotient is a semiring and the axioms hold over it.
        if semiring.mul(self.floor, semiring.top()) != self.floor {
            return Err(Rejection::BadFloor);
        }
        let differ = |x: Weight, y: Weight| semiring.add(x, self.floor) != semiring.add(y, self.floor);
        let mut evaluator = Evaluator::new(terms, &self.model)?;
        for (index, hypothesis) in hypotheses.iter().enumerate() {
            for from in 0..self.model.states {
                let (left, right) = (evaluator.row(hypothesis.left, from)?, evaluator.row(hypothesis.right, from)?);
                evaluator.spend(1 + left.len() + right.len())?;
                let fails = |to: &State| differ(entry(semiring, &left, *to), entry(semiring, &right, *to));
                if let Some(to) = left.iter().chain(right.iter()).map(|&(to, _)| to).find(fails) {
                    return Err(Rejection::HypothesisFails { index, from, to });
                }
            }
        }
        let mut weight = |term: Term| evaluator.weight(term, self.from, self.to);
        if !differ(weight(claim.left)?, weight(claim.right)?) {
            return Err(Rejection::ClaimHolds);
        }
        Ok((weight(statement.claim.left)?, weight(statement.claim.right)?))
    }
}

fn entry(semiring: &Semiring, row: &Row, to: State) -> Weight {
    row.binary_search_by_key(&to, |&(state, _)| state).map_or(semiring.zero(), |at| row[at].1)
}

pub struct Evaluator<'a> {
    terms: &'a Terms,
    semiring: &'a Semiring,
    states: u32,
    holds: FxHashSet<(Name, State)>,
    edges: FxHashMap<(Name, State), Vec<(State, Weight)>>,
    rows: FxHashMap<(Term, State), Row>,
    kept: u64,
    products: u64,
}

impl<'a> Evaluator<'a> {
    pub fn new(terms: &'a Terms, model: &Model) -> Result<Self, Rejection> {
        if model.states > MAX_STATES {
            return Err(Rejection::ModelTooLarge(format!("{MAX_STATES} states")));
        }
        let (holds, edges, rows) = Default::default();
        let semiring = terms.semiring();
        let mut evaluator = Self { terms, semiring, states: model.states, holds, edges, rows, kept: 0, products: 0 };
        for (&test, states) in &model.tests {
            for &state in states {
                evaluator.holds.insert((test, evaluator.in_range(state)?));
            }
        }
        for (&action, edges) in &model.actions {
            for &(from, to, weight) in edges {
                if !semiring.contains(weight) {
                    return Err(Rejection::NoSuchWeight(weight.0));
                }
                let (from, to) = (evaluator.in_range(from)?, evaluator.in_range(to)?);
                evaluator.edges.entry((action, from)).or_default().push((to, weight));
            }
        }
        Ok(evaluator)
    }

    pub fn weight(&mut self, term: Term, from: State, to: State) -> Result<Weight, Rejection> {
        Ok(entry(self.semiring, &self.row(term, from)?, self.in_range(to)?))
    }

    pub fn row(&mut self, term: Term, from: State) -> Result<Row, Rejection> {
        if let Some(row) = self.rows.get(&(term, from)) {
            return Ok(row.clone());
        }
        self.in_range(from)?;
        let mut entries = deep(|| self.entries(term, from))?;
        self.spend(entries.len())?;
        self.add_up(&mut entries);
        self.kept += ROW_OVERHEAD + entries.len() as u64;
        if self.kept > MAX_KEPT {
            return Err(Rejection::ModelTooLarge(format!("{MAX_KEPT} matrix entries")));
        }
        let row = Row::from(entries);
        self.rows.insert((term, from), row.clone());
        Ok(row)
    }

    /// The entries of a row, in any order and not yet added up.
    fn entries(&mut self, term: Term, from: State) -> Result<Vec<(State, Weight)>, Rejection> {
        let semiring = self.semiring;
        let stay_if = |holds: bool| if holds { vec![(from, semiring.one())] } else { Vec::new() };
        Ok(match self.terms.node(term) {
            Node::Zero => Vec::new(),
            Node::One => stay_if(true),
            Node::Name(name) => match self.terms.names().sort(name) {
                NameSort::Test => stay_if(self.holds.contains(&(name, from))),
                _ => self.edges.get(&(name, from)).cloned().unwrap_or_default(),
            },
            Node::Not(test) => stay_if(self.row(test, from)?.is_empty()),
            Node::Plus(x, y) => [&*self.row(x, from)?, &*self.row(y, from)?].concat(),
            Node::Seq(x, y) => {
                let mut entries = Vec::new();
                for &(middle, first) in self.row(x, from)?.iter() {
                    let rest = self.row(y, middle)?;
                    self.spend(1 + rest.len())?;
                    entries.extend(rest.iter().map(|&(to, second)| (to, semiring.mul(first, second))));
                    if entries.len() > 4 * self.states as usize {
                        self.add_up(&mut entries);
                    }
                }
                entries
            }
            Node::Scale(x, weight) => {
                let weight = self.terms.value(weight).ok_or(Rejection::VariableInGoal)?;
                self.row(x, from)?.iter().map(|&(to, entry)| (to, semiring.mul(entry, weight))).collect()
            }
            Node::Star(x) => self.star(x, from)?,
            _ => return Err(Rejection::VariableInGoal),
        })
    }

    /// The least row that holds `one` at `from` and does not grow when it is multiplied by `x`.
    fn star(&mut self, x: Term, from: State) -> Result<Vec<(State, Weight)>, Rejection> {
        let mut reached = BTreeMap::from([(from, self.semiring.one())]);
        let mut grown = std::collections::BTreeSet::from([from]);
        while let Some(middle) = grown.pop_first() {
            let (first, rest) = (reached[&middle], self.row(x, middle)?);
            self.spend(1 + rest.len())?;
            for &(to, second) in rest.iter() {
                let known = reached.entry(to).or_insert(self.semiring.zero());
                let sum = self.semiring.add(*known, self.semiring.mul(first, second));
                if std::mem::replace(known, sum) != sum {
                    grown.insert(to);
                }
            }
        }
        Ok(reached.into_iter().collect())
    }

    fn add_up(&self, entries: &mut Vec<(State, Weight)>) {
        entries.sort_by_key(|&(to, _)| to);
        entries.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 = self.semiring.add(kept.1, later.1);
            }
            same
        });
        entries.retain(|&(_, weight)| weight != self.semiring.zero());
    }

    fn in_range(&self, state: State) -> Result<State, Rejection> {
        if state < self.states { Ok(state) } else { Err(Rejection::NoSuchState { state, states: self.states }) }
    }

    fn spend(&mut self, products: usize) -> Result<(), Rejection> {
        self.products += products as u64;
        if self.products > MAX_PRODUCTS {
            return Err(Rejection::ModelTooLarge(format!("{MAX_PRODUCTS} operations on weights")));
        }
        Ok(())
    }
}

#[cfg(test)]
impl Evaluator<'_> {
    /// With only so much left of each limit, which a test could not reach quickly by evaluating.
    pub fn with_room(self, kept: u64, products: u64) -> Self {
        Self { kept: MAX_KEPT - kept, products: MAX_PRODUCTS - products, ..self }
    }
}
