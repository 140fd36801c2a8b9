//! A countermodel as labelled boxes and arrows, for DOT and SVG to draw.

use std::collections::{BTreeMap, BTreeSet};

use super::refutation::Refutation;
use crate::syntax::weight_text;
use crate::trusted::kernel::{Name, State};

pub struct Picture {
    pub states: Vec<Place>,
    /// At most one between two states, by `from` and then `to`.
    pub edges: Vec<Arrow>,
    pub from: State,
    pub to: State,
    /// The weights of the two sides.
    pub caption: String,
}

pub struct Place {
    pub number: State,
    /// The atom that holds there, unless there is nothing to say.
    pub tests: Option<String>,
}

pub struct Arrow {
    pub from: State,
    pub to: State,
    pub label: String,
    /// It lies on a run between the two states at which the sides are weighed.
    pub is_on_run: bool,
}

impl Picture {
    pub fn of(refutation: &Refutation) -> Self {
        let (terms, countermodel) = (refutation.certificate.terms(), refutation.countermodel);
        let (semiring, model) = (terms.semiring(), &countermodel.model);
        let mut holding: Vec<BTreeSet<Name>> = vec![BTreeSet::new(); model.states as usize];
        for (&test, states) in &model.tests {
            states.iter().for_each(|&state| _ = holding[state as usize].insert(test));
        }
        let place = |(number, holding): (State, &BTreeSet<Name>)| {
            let literal =
                |test: &Name| format!("{}{}", if holding.contains(test) { "" } else { "!" }, terms.names().text(*test));
            let atom: Vec<String> = match &refutation.tests {
                Some(tests) => tests.iter().map(literal).collect(),
                None => holding.iter().map(literal).collect(),
            };
            Place { number, tests: (!atom.is_empty()).then(|| atom.join(" ")) }
        };
        let mut labels: BTreeMap<(State, State), Vec<String>> = BTreeMap::new();
        for (&action, edges) in &model.actions {
            for &(from, to, weight) in edges {
                let scale = if weight == semiring.one() {
                    String::new()
                } else {
                    format!("@{}", weight_text(semiring, weight))
                };
                labels.entry((from, to)).or_default().push(format!("{}{scale}", terms.names().text(action)));
            }
        }
        let after_start = reachable(countermodel.from, labels.keys().copied());
        let before_end = reachable(countermodel.to, labels.keys().map(|&(from, to)| (to, from)));
        let arrow = |((from, to), actions): (_, Vec<String>)| Arrow {
            from,
            to,
            label: actions.join(", "),
            is_on_run: after_start.contains(&from) && before_end.contains(&to),
        };
        Self {
            states: (0..).zip(&holding).map(place).collect(),
            edges: labels.into_iter().map(arrow).collect(),
            from: countermodel.from,
            to: countermodel.to,
            caption: refutation.caption(),
        }
    }
}

fn reachable(start: State, edges: impl Iterator<Item = (State, State)>) -> BTreeSet<State> {
    let edges = BTreeSet::from_iter(edges);
    let (mut reached, mut pending) = (BTreeSet::from([start]), vec![start]);
    while let Some(state) = pending.pop() {
        pending
            .extend(edges.range((state, 0)..=(state, State::MAX)).map(|edge| edge.1).filter(|&it| reached.insert(it)));
    }
    reached
}
