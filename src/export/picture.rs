//! A countermodel as labelled boxes and arrows, for DOT, SVG and TikZ to draw.

use std::collections::{BTreeMap, BTreeSet};

use super::document::{Inline, joined, spans};
use super::heading::name_span;
use super::refutation::Refutation;
use crate::syntax::Piece;
use crate::trusted::kernel::{Name, State};

/// With more tests than this, a state of a model that is no run shows only those that hold.
const TESTS_OF_A_STATE: usize = 4;

pub struct Picture {
    /// By state: its tests.
    pub states: Vec<Vec<Inline>>,
    /// At most one between two states, by `from` and then `to`.
    pub edges: Vec<Arrow>,
    pub from: State,
    pub to: State,
    /// Each state leads to the next, and to no other.
    pub is_run: bool,
    pub verdict: Vec<Inline>,
}

pub struct Arrow {
    pub from: State,
    pub to: State,
    pub label: Vec<Inline>,
    /// It lies on a run between the two states at which the sides are weighed.
    pub is_on_run: bool,
}

impl Picture {
    pub fn of(refutation: &Refutation) -> Self {
        let (terms, countermodel) = (refutation.certificate.terms(), refutation.countermodel);
        let mut labels: BTreeMap<(State, State), Vec<Vec<Inline>>> = BTreeMap::new();
        for (&action, edges) in &countermodel.model.actions {
            for &(from, to, weight) in edges {
                let scale = if weight == terms.semiring().one() { Vec::new() } else { spans![Piece::At, weight] };
                labels.entry((from, to)).or_default().push([vec![refutation.name(action)], scale].concat());
            }
        }
        let after_start = reachable(countermodel.from, labels.keys().copied());
        let before_end = reachable(countermodel.to, labels.keys().map(|&(from, to)| (to, from)));
        let arrow = |((from, to), actions)| Arrow {
            from,
            to,
            label: joined(actions, Piece::Comma.into()),
            is_on_run: after_start.contains(&from) && before_end.contains(&to),
        };
        Self {
            states: refutation
                .run
                .as_ref()
                .map_or_else(|| tests_by_state(refutation), |(_, atoms)| atoms.shown.clone()),
            edges: labels.into_iter().map(arrow).collect(),
            from: countermodel.from,
            to: countermodel.to,
            is_run: refutation.run.is_some(),
            verdict: refutation.caption(),
        }
    }

    /// The verdict, as a sentence under a picture of the first `drawn` states.
    pub fn caption(&self, drawn: usize) -> Vec<Inline> {
        let count = self.states.len();
        let cut =
            if drawn < count { format!(" The first {drawn} of {count} states are drawn.") } else { String::new() };
        [self.verdict.clone(), spans![".", cut]].concat()
    }
}

fn tests_by_state(refutation: &Refutation) -> Vec<Vec<Inline>> {
    let (names, model) = (refutation.certificate.terms().names(), &refutation.countermodel.model);
    let mut holding: Vec<BTreeSet<Name>> = vec![BTreeSet::new(); model.states as usize];
    for (&test, states) in &model.tests {
        states.iter().for_each(|&state| _ = holding[state as usize].insert(test));
    }
    let atom = |holding: &BTreeSet<Name>| {
        let literal = |test: &Name| match holding.contains(test) {
            true => vec![name_span(names, *test)],
            false => spans![Piece::Not, name_span(names, *test)],
        };
        match refutation.tests.len() <= TESTS_OF_A_STATE {
            true => joined(refutation.tests.iter().map(literal), Piece::Times.into()),
            false => joined(holding.iter().map(literal), Piece::Times.into()),
        }
    };
    holding.iter().map(atom).collect()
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
