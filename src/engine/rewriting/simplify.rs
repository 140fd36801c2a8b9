//! Making a term smaller, a law at a time and at every place where that law helps.
//!
//! A law with premises, such as absorption, is tried where the oracle finds them true, and its lines count against it.
//! The search keeps, for each number of lines, the few smallest terms that so many lines reach.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::laws::{Direction, directions};
use super::path::Path;
use super::search::Search;
use super::tidy::{Expr, Shape};

/// The size that a step must save to be worth a line.
const SIZE_OF_A_LINE: u32 = 5;
/// How many matches of a law with premises are compared at one place.
const MATCHES_COMPARED: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub enum Laws {
    Unconditional,
    All,
    /// Also replaces a part by a small term that is guessed and then derived.
    AndGuesses,
}

impl Search<'_> {
    /// Derivations from `expr` to smaller terms, the shortest first. The first is the empty one.
    pub fn simplify(&mut self, expr: Expr, laws: Laws, width: usize) -> Vec<Path> {
        let mut pending = BTreeMap::from([((0, 0, expr), Path::empty(expr))]);
        let (mut reached, mut seen, mut sizes) = (Vec::new(), FxHashSet::default(), Vec::new());
        while let Some((_, path)) = pending.pop_first() {
            if !seen.insert(path.to) {
                continue;
            }
            let size = self.size(path.to);
            if sizes.iter().filter(|&&other| other <= size).count() < width && self.spend(5) {
                sizes.push(size);
                for step in self.reducing_steps(path.to, laws) {
                    let longer = path.clone().then(&step);
                    pending.entry((longer.lines(), self.size(longer.to), longer.to)).or_insert(longer);
                }
            }
            reached.push(path);
        }
        reached
    }

    /// The derivation to the smallest term among `paths`.
    pub fn smallest<'p>(&self, paths: &'p [Path]) -> &'p Path {
        paths.iter().min_by_key(|path| self.size(path.to)).expect("the empty derivation is among them")
    }

    /// The derivation that makes its term smaller by the most for its lines.
    pub fn lightest<'p>(&self, paths: &'p [Path]) -> &'p Path {
        let burden = |path: &&Path| self.size(path.to) + 2 * SIZE_OF_A_LINE * path.lines();
        paths.iter().min_by_key(burden).expect("the empty derivation is among them")
    }

    pub fn reducing_steps(&mut self, expr: Expr, laws: Laws) -> Vec<Path> {
        let mut steps = Vec::new();
        for direction in directions().iter().filter(|it| laws != Laws::Unconditional || it.law.is_unconditional()) {
            let Some(everywhere) = self.reduce(direction, expr) else { continue };
            steps.push(everywhere);
            // Each place has premises to pay for, so one place alone may be the better bargain.
            if !direction.law.is_unconditional() {
                for part in self.subexprs(expr) {
                    steps.extend(self.reduce_at_root(direction, part).and_then(|step| self.within(expr, &step)));
                }
            }
        }
        if laws == Laws::AndGuesses && steps.iter().all(|step| !step.steps.iter().any(|it| it.law.is_unconditional())) {
            for part in self.subexprs(expr) {
                steps.extend(self.derive_guess(part).and_then(|step| self.within(expr, &step)));
            }
        }
        steps.retain(|step| self.size(step.to) < self.size(expr));
        steps
    }

    /// One step by `direction`, at all the places where it makes `expr` smaller.
    pub fn reduce(&mut self, direction: &'static Direction, expr: Expr) -> Option<Path> {
        if matches!(self.shape(expr), Shape::Test(_) | Shape::Action(_)) {
            return None;
        }
        if let Some(known) = self.reductions.get(&(direction.number, expr)) {
            return known.clone();
        }
        let at_root = self.reduce_at_root(direction, expr);
        let inside = self.in_parts(expr, |search, part| search.reduce(direction, part));
        let best = at_root.into_iter().chain(inside).min_by_key(|step| self.burden(step));
        self.reductions.insert((direction.number, expr), best.clone());
        best
    }

    fn reduce_at_root(&mut self, direction: &'static Direction, expr: Expr) -> Option<Path> {
        if !direction.sought[0].may_match(self, expr) {
            return None;
        }
        if let Some(known) = self.reductions_at_root.get(&(direction.number, expr)) {
            return known.clone();
        }
        self.reductions_at_root.insert((direction.number, expr), None);
        let wanted = if direction.law.is_unconditional() { 1 } else { MATCHES_COMPARED };
        let mut steps = Vec::new();
        for rewrite in self.rewrites(direction, expr).iter() {
            if steps.len() == wanted || self.size(rewrite.to) >= self.size(expr) {
                break;
            }
            steps.extend(self.step_with(rewrite, |search, part| {
                let is_apart = search.size(part) < search.size(expr);
                is_apart.then(|| search.reduce(direction, part)).flatten().unwrap_or(Path::empty(part))
            }));
        }
        let best = steps.into_iter().min_by_key(|step| self.burden(step));
        self.reductions_at_root.insert((direction.number, expr), best.clone());
        best
    }

    /// The lines of a derivation and the size of the term that it leaves, in one measure.
    pub fn burden(&self, path: &Path) -> u32 {
        self.size(path.to) + SIZE_OF_A_LINE * path.lines()
    }
}
