//! Making a term smaller, a law at a time and at every place where that law helps.
//!
//! A law with premises, such as absorption, is tried where the oracle finds them true, and its lines count against it.
//! For each number of lines, the few smallest terms that so many lines reach are kept. Each step goes into the graph.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::guess::derive_guess;
use crate::engine::path::Path;
use crate::engine::rules::Direction;
use crate::engine::search::Search;
use crate::engine::tidy::{Expr, Exprs, TidyShape};
use crate::trusted::stack::deep;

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

/// Derivations from `expr` to smaller terms, the shortest first. The first is the empty one.
pub fn reductions(search: &mut Search, expr: Expr, laws: Laws, width: usize) -> Vec<Path> {
    let mut pending = BTreeMap::from([((0, 0, expr), Path::empty(expr))]);
    let (mut reached, mut seen, mut sizes) = (Vec::new(), FxHashSet::default(), Vec::new());
    while let Some((_, path)) = pending.pop_first() {
        if !seen.insert(path.to) {
            continue;
        }
        let size = search.size(path.to);
        if sizes.iter().filter(|&&other| other <= size).count() < width && search.spend(5) {
            sizes.push(size);
            for step in reducing_steps(search, path.to, laws) {
                search.record(&step);
                let longer = path.clone().then(&step);
                pending.entry((longer.lines(), search.size(longer.to), longer.to)).or_insert(longer);
            }
        }
        reached.push(path);
    }
    reached
}

/// The derivation to the smallest term among `paths`.
pub fn smallest<'p>(exprs: &Exprs, paths: &'p [Path]) -> &'p Path {
    paths.iter().min_by_key(|path| exprs.size(path.to)).expect("the empty derivation is among them")
}

/// The derivation that makes its term smaller by the most for its lines.
pub fn lightest<'p>(exprs: &Exprs, paths: &'p [Path]) -> &'p Path {
    let burden = |path: &&Path| exprs.size(path.to) + 2 * SIZE_OF_A_LINE * path.lines();
    paths.iter().min_by_key(burden).expect("the empty derivation is among them")
}

pub fn reducing_steps(search: &mut Search, expr: Expr, laws: Laws) -> Vec<Path> {
    let (library, mut steps) = (search.library.clone(), Vec::new());
    for direction in library.rewriting.iter().filter(|it| laws != Laws::Unconditional || it.rule.is_unconditional) {
        let Some(everywhere) = reduce(search, direction, expr) else { continue };
        steps.push(everywhere);
        // Each place has premises to pay for, so one place alone may be the better bargain.
        if !direction.rule.is_unconditional {
            for part in search.subexprs(expr) {
                steps.extend(reduce_at_root(search, direction, part).map(|step| step.within(search, expr)));
            }
        }
    }
    if laws == Laws::AndGuesses && steps.iter().all(|step| !step.steps.iter().any(|it| it.rule.is_unconditional)) {
        for part in search.subexprs(expr) {
            steps.extend(derive_guess(search, part).map(|step| step.within(search, expr)));
        }
    }
    steps.retain(|step| search.size(step.to) < search.size(expr));
    steps
}

/// One step by `direction`, at all the places where it makes `expr` smaller.
pub fn reduce(search: &mut Search, direction: &Rc<Direction>, expr: Expr) -> Option<Path> {
    if matches!(search.shape(expr), TidyShape::Test(_) | TidyShape::Action(_)) {
        return None;
    }
    if let Some(known) = search.memo.reductions.get(&(direction.number(), expr)) {
        return known.clone();
    }
    let (at_root, parts) = (reduce_at_root(search, direction, expr), search.parts(expr));
    let changes: Vec<Option<Path>> = parts.iter().map(|&part| deep(|| reduce(search, direction, part))).collect();
    let inside = changes.iter().any(Option::is_some).then(|| {
        let changes = changes.into_iter().zip(parts).map(|(change, part)| change.unwrap_or(Path::empty(part)));
        Path::in_parts(search, expr, changes.collect())
    });
    let best = at_root.into_iter().chain(inside).min_by_key(|step| burden(search, step));
    if search.fuel > 0 {
        search.memo.reductions.insert((direction.number(), expr), best.clone());
    }
    best
}

fn reduce_at_root(search: &mut Search, direction: &Rc<Direction>, expr: Expr) -> Option<Path> {
    let key = (direction.number(), expr);
    if search.fuel == 0 || !direction.sought[0].may_match(search, expr) {
        return None;
    }
    if let Some(known) = search.memo.reductions_at_root.get(&key) {
        return known.clone();
    }
    search.memo.reductions_at_root.insert(key, None);
    let wanted = if direction.rule.is_unconditional { 1 } else { MATCHES_COMPARED };
    let mut steps = Vec::new();
    for rewrite in search.rewrites(direction, expr).iter() {
        if steps.len() == wanted || search.size(rewrite.to) >= search.size(expr) {
            break;
        }
        steps.extend(search.step_with(rewrite, |search, part| {
            let is_apart = search.size(part) < search.size(expr);
            is_apart.then(|| reduce(search, direction, part)).flatten().unwrap_or(Path::empty(part))
        }));
    }
    let best = steps.into_iter().min_by_key(|step| burden(search, step));
    search.memo.reductions_at_root.insert(key, best.clone());
    best
}

/// The lines of a derivation and the size of the term that it leaves, in one measure.
fn burden(exprs: &Exprs, path: &Path) -> u32 {
    exprs.size(path.to) + SIZE_OF_A_LINE * path.lines()
}
