//! Shortening the derivation that was chosen.
//!
//! It was put together from parts that were each short alone, which leaves detours. Any two of its terms are a true
//! subgoal, often an easier one than the search met, so each such pair is tried for a short cut.

use std::rc::Rc;

use super::equal::SHORT;
use super::path::{Instance, Path, Places, Shortest};
use super::saturate::saturate;
use super::search::Search;
use super::simplify::Laws;
use crate::trusted::certificate::Order;

/// The size of the e-graph for an inequality that is in fact an equation.
const NODES: usize = 400;
/// A short cut skips at most so many steps.
const LONGEST_CUT: usize = 8;

impl Search<'_> {
    /// A derivation with the ends of `path` and no more to read. It is one of equations if `path` is.
    pub fn improve(&mut self, path: &Path) -> Path {
        if !self.spend(10) {
            return path.clone();
        }
        let mut best = Shortest(Some(self.polish(path)));
        if path.order() == Order::Below && best.lines() > SHORT {
            if self.holds(path.to, path.from) {
                best.offer(saturate(self, path.from, path.to, NODES));
            }
            let mut others = Shortest::default();
            for last in self.openings_of_bound(path.to) {
                others.offer(self.take_apart(path.from, last.from, 0).map(|first| first.then(&last)));
            }
            best.offer(others.0.map(|other| self.polish(&other)));
        }
        best.0.expect("one derivation was offered")
    }

    fn polish(&mut self, path: &Path) -> Path {
        // `best[steps]` leads to the term that `path` reaches after so many steps.
        let mut best = vec![Path::empty(path.from)];
        for (position, step) in path.steps.iter().enumerate() {
            let places = self.polish_premises(&step.places);
            let own = Path::single(self, step.law, places, path.at(position), step.to);
            let mut shortest = Shortest(Some(best[position].clone().then(&own)));
            for (start, before) in best[..position].iter().enumerate().skip(position.saturating_sub(LONGEST_CUT)) {
                if !self.spend(5) {
                    break;
                }
                let from = path.at(start);
                let mut cuts = self.reducing_steps(from, Laws::Unconditional);
                cuts.retain(|cut| cut.to == step.to);
                let back = self.reducing_steps(step.to, Laws::Unconditional);
                cuts.extend(back.iter().filter(|cut| cut.to == from).map(Path::reversed));
                if path.order() == Order::Below {
                    cuts.extend(self.take_apart(from, step.to, 0));
                }
                cuts.iter().for_each(|cut| shortest.offer(Some(before.clone().then(cut))));
            }
            best.extend(shortest.0);
        }
        best.swap_remove(path.steps.len())
    }

    fn polish_premises(&mut self, places: &Places) -> Places {
        match places {
            Places::Here(instance) if !instance.premises.is_empty() => {
                let premises = instance.premises.iter().map(|premise| self.improve(premise)).collect();
                Places::Here(Rc::new(Instance { premises, ..**instance }))
            }
            Places::Inside(joint, parts) => {
                Places::Inside(*joint, parts.iter().map(|part| self.polish_premises(part)).collect())
            }
            _ => places.clone(),
        }
    }
}
