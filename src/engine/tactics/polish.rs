//! Shortening the derivation that was chosen.
//!
//! It was put together from parts that were each short alone, which leaves detours. Any two of its terms are a true
//! subgoal, often an easier one than the search met, so each such pair is tried for a short cut. The short cuts go into
//! the graph, and its cheapest explanation is the result.

use std::rc::Rc;

use super::below::taken_apart;
use super::opening::rewrite_bound;
use super::reduce::{Laws, reducing_steps};
use super::saturate::saturate;
use crate::engine::path::{Instance, Path, Places, Shortest};
use crate::engine::search::{SHORT, Search, Subgoal};
use crate::proof::Order;

/// A short cut skips at most so many steps.
const LONGEST_CUT: usize = 8;

/// A derivation with the ends of `path` and no more to read. It is one of equations if `path` is.
pub fn improve(search: &mut Search, path: &Path) -> Path {
    if !search.spend(10) {
        return path.clone();
    }
    let (goal, mut best) = (Subgoal::below(path.from, path.to), Shortest(Some(polish(search, path))));
    if path.order() == Order::Below && best.lines() > SHORT && search.holds(path.from, path.to) {
        if search.holds(path.to, path.from) {
            saturate(search, Subgoal::equal(path.from, path.to), 0, &mut best);
        }
        let mut others = Shortest::default();
        rewrite_bound(search, goal, 0, &mut others);
        best.offer(others.0.map(|other| polish(search, &other)));
    }
    best.0.expect("one derivation was offered")
}

fn polish(search: &mut Search, path: &Path) -> Path {
    let mut polished = Path::empty(path.from);
    for (position, step) in path.steps.iter().enumerate() {
        let places = polish_premises(search, &step.places);
        polished = polished.then(&Path::single(search, step.rule.clone(), places, path.at(position), step.to));
    }
    search.record(&polished);
    for end in 0..=path.steps.len() {
        for step in reducing_steps(search, path.at(end), Laws::Unconditional) {
            search.record(&step);
        }
        for start in (0..end.saturating_sub(1)).rev().take(LONGEST_CUT).filter(|_| path.order() == Order::Below) {
            if search.spend(5) && search.holds(path.at(start), path.at(end)) {
                taken_apart(search, path.at(start), path.at(end), 0).inspect(|cut| search.record(cut));
            }
        }
    }
    let explained = search.explain(Subgoal { left: path.from, order: path.order(), right: path.to }, polished.cost());
    let mut best = Shortest(Some(polished));
    best.offer(explained);
    best.0.expect("one derivation was offered")
}

fn polish_premises(search: &mut Search, places: &Places) -> Places {
    match places {
        Places::Here(instance) if !instance.premises.is_empty() => {
            let premises = instance.premises.iter().map(|premise| improve(search, premise)).collect();
            Places::Here(Rc::new(Instance { premises, rule: instance.rule.clone(), ..**instance }))
        }
        Places::Inside(joint, parts) => {
            Places::Inside(*joint, parts.iter().map(|part| polish_premises(search, part)).collect())
        }
        _ => places.clone(),
    }
}
