//! The names and the weights that a file must declare, and a model in their terms.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::trusted::certificate::document::{FiledDomain, FiledValue};
use crate::trusted::kernel::{Countermodel, Domain, Name, NameSort, Node, Semiring, Store, Term, Terms, Value, Weight};

pub struct Declarations<'a> {
    terms: &'a Terms,
    pub names: BTreeSet<Name>,
    /// By first use, and only if the semiring has no size.
    weights: IndexSet<Weight, FxBuildHasher>,
    has_expressions: bool,
}

impl<'a> Declarations<'a> {
    /// What the terms in `listed` and the model need.
    pub fn new(terms: &'a Terms, listed: impl Iterator<Item = Term>, countermodel: Option<&Countermodel>) -> Self {
        let (mut names, mut weights, mut has_expressions) = (BTreeSet::new(), Vec::new(), false);
        for term in listed {
            match terms.node(term) {
                Node::Name(name) => _ = names.insert(name),
                Node::Weight(weight) => weights.push(weight),
                Node::Number(_) | Node::Truth(_) => has_expressions = true,
                _ => {}
            }
        }
        let mut declarations = Self { terms, names, weights: IndexSet::default(), has_expressions };
        if let Some(Countermodel { model, floor, weights: unknowns, start, .. }) = countermodel {
            let named = model.tests.keys().chain(model.actions.keys()).chain(unknowns.keys()).chain(start.keys());
            declarations.names.extend(named);
            weights.push(*floor);
            weights.extend(declarations.by_text(&model.actions, |it| it).into_values().flatten().map(|edge| edge.2));
            weights.extend(declarations.by_text(unknowns, |it| it).into_values());
        }
        if terms.semiring().size().is_none() {
            declarations.weights.extend(weights);
        }
        declarations.list_labels();
        declarations
    }

    /// A label is declared by a variable that lists it, so one is added for each label that has none.
    fn list_labels(&mut self) {
        let names = self.terms.names();
        let mut unlisted = BTreeSet::from_iter(self.of_sort(NameSort::Label));
        if unlisted.is_empty() {
            return;
        }
        let all = names.iter().filter(|&name| names.sort(name) == NameSort::Variable);
        for variable in Vec::from_iter(self.of_sort(NameSort::Variable)).into_iter().chain(all) {
            if let Domain::Labels(labels) = names.domain(variable)
                && labels.iter().filter(|label| unlisted.remove(label)).count() > 0
            {
                self.names.insert(variable);
            }
        }
    }

    pub fn fit_format_1(&self) -> bool {
        let is_old = |&name: &Name| matches!(self.terms.names().sort(name), NameSort::Test | NameSort::Action);
        self.terms.semiring().size().is_some() && !self.has_expressions && self.names.iter().all(is_old)
    }

    fn of_sort(&self, sort: NameSort) -> impl Iterator<Item = Name> {
        self.names.iter().copied().filter(move |&name| self.terms.names().sort(name) == sort)
    }

    fn text(&self, name: Name) -> &'a str {
        self.terms.names().text(name)
    }

    pub fn texts(&self, sort: NameSort) -> Vec<&'a str> {
        self.of_sort(sort).map(|name| self.text(name)).collect()
    }

    pub fn variables(&self) -> Vec<(&'a str, FiledDomain)> {
        let domain = |variable| match self.terms.names().domain(variable) {
            &Domain::Range(least, most) => FiledDomain::Range(least, most),
            Domain::Bool => FiledDomain::Bool,
            Domain::Labels(labels) => FiledDomain::Labels(labels.iter().map(|&it| self.text(it).into()).collect()),
        };
        self.of_sort(NameSort::Variable).map(|variable| (self.text(variable), domain(variable))).collect()
    }

    /// What the table of weights lists.
    pub fn weights(&self) -> Vec<Weight> {
        self.weights.iter().copied().collect()
    }

    /// The number by which the file cites a weight.
    pub fn weight(&self, weight: Weight) -> u32 {
        self.weights.get_index_of(&weight).map_or(weight.0, |position| position as u32)
    }

    pub fn by_text<'b, T, R>(&self, entries: &'b BTreeMap<Name, T>, file: impl Fn(&'b T) -> R) -> BTreeMap<&'a str, R> {
        entries.iter().map(|(&name, entry)| (self.text(name), file(entry))).collect()
    }

    pub fn store(&self, store: &Store) -> BTreeMap<&'a str, FiledValue> {
        self.by_text(store, |&value| match value {
            Value::Number(number) => FiledValue::Number(number),
            Value::Truth(truth) => FiledValue::Truth(truth),
            Value::Label(label) => FiledValue::Label(self.text(label).into()),
        })
    }
}

/// An entry of the table of weights.
pub fn weight_entry(semiring: &Semiring, weight: Weight) -> String {
    match (semiring.size(), semiring.factors().zip(semiring.split(weight)), semiring.amount(weight)) {
        (None, Some((factors, parts)), _) => {
            [weight_entry(factors.0, parts.0), weight_entry(factors.1, parts.1)].join(" ")
        }
        (None, _, Some(amount)) => amount.to_string(),
        _ => weight.0.to_string(),
    }
}
