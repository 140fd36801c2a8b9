//! Finds a single run of a given weight, which the oracle cannot: a sum of weights may be reached by no one of its runs.
//!
//! It walks the pairs of states breadth first, as the oracle does, but can skip only a pair that it has seen.

use rustc_hash::FxHashSet;

use super::Theory;
use crate::complete::Workbench;
use crate::decide::oracle::automaton::{Automaton, Vector};
use crate::decide::oracle::guard::{Cut, cut};
use crate::proof::Logic;
use crate::proof::budget::Attempt;
use crate::terms::Word;
use crate::trusted::kernel::{Name, NameSort, Term, Weight};

/// Sorting parts asks the solver about each of their tests, which is worth it only for a few.
const MOST_SORTED: usize = 16;

impl Theory {
    /// A shortest word to which `term` gives just this weight, and which the equations `r = 0` do not rule out.
    pub fn run_of_weight(&mut self, bench: &mut Workbench, term: Term, weight: Weight) -> Attempt<Option<Word>> {
        let find = |bench: &mut Workbench, runs: Term| {
            let word = word_of_weight(&mut bench.logic, [runs, Term::ZERO], weight)?;
            Ok((word.clone(), Vec::from_iter(word)))
        };
        self.among_allowed_runs(bench, term, find).map(|(word, is_allowed)| word.filter(|_| is_allowed))
    }
}

/// A shortest word to which the first side gives `weight`, and the second a weight that is not above it.
fn word_of_weight(logic: &mut Logic, sides: [Term; 2], weight: Weight) -> Attempt<Option<Word>> {
    let (mut automaton, semiring) = (Automaton::default(), logic.semiring().clone());
    let start = sides.map(|side| automaton.start(logic, side));
    // Each pair of states, with the pair before it and the test and action in between.
    let (mut pairs, mut seen, mut current) = (vec![(start, None)], FxHashSet::from_iter([start]), 0);
    let mut found = None;
    while let (None, Some(&([left, right], _))) = (found, pairs.get(current)) {
        let states = [automaton.expand(logic, left)?, automaton.expand(logic, right)?];
        let outputs =
            states.each_ref().map(|it| Vec::from_iter(it.output.iter().map(|it| (it.test, Term::ONE, it.weight))));
        for (region, vectors) in regions(logic, &outputs)? {
            let [x, y] = vectors.map(|it| it.iter().fold(semiring.zero(), |sum, &(_, next)| semiring.add(sum, next)));
            found = found.or((x == weight && !semiring.is_below(x, y)).then_some((current, region)));
        }
        for action in states[0].moves.chunk_by(|x, y| x.action == y.action).map(|moves| moves[0].action) {
            let moves = states.each_ref().map(|it| it.moves_on(action));
            let moves =
                moves.map(|moves| Vec::from_iter(moves.iter().map(|it| (it.guard.test, it.next, it.guard.weight))));
            for (region, vectors) in regions(logic, &moves)? {
                let pair = vectors.map(|vector| automaton.state(logic, vector));
                if !automaton.vector(pair[0]).is_empty() && seen.insert(pair) {
                    logic.budget.hold(2 * size_of_val(&pairs[0]));
                    pairs.push((pair, Some((current, region, action))));
                }
            }
        }
        current += 1;
    }
    automaton.discard(logic);
    logic.budget.release(2 * size_of_val(&pairs[1..]));
    let Some((mut pair, last)) = found else { return Ok(None) };
    let (mut tests, mut actions) = (vec![last], Vec::new());
    while let Some((before, test, action)) = pairs[pair].1 {
        tests.push(test);
        actions.extend(logic.names_in([action], NameSort::Action));
        pair = before;
    }
    actions.reverse();
    let atom = |test: Term| plainest_atom(logic, test);
    Ok(Some(Word { atoms: tests.into_iter().rev().map(atom).collect::<Attempt<_>>()?, actions, ..Default::default() }))
}

/// An atom of `region` in which no test holds that need not.
fn plainest_atom(logic: &mut Logic, mut region: Term) -> Attempt<Vec<Name>> {
    let mut holding = Vec::new();
    for name in logic.names_in([region], NameSort::Test) {
        logic.check_budget()?;
        let test = logic.name(name);
        let without = logic.without(region, test);
        if logic.is_satisfiable(without)? { region = without } else { holding.push(name) }
    }
    Ok(holding)
}

/// Cuts the atoms by the tests of these weighted continuations, and gives for each part those of each side that apply.
fn regions(logic: &mut Logic, sides: &[Vec<(Term, Term, Weight)>; 2]) -> Attempt<Vec<(Term, [Vector; 2])>> {
    let mut parts = vec![(Term::ONE, <[Vector; 2]>::default())];
    for (side, &(test, next, weight)) in (0..2).flat_map(|side| sides[side].iter().map(move |it| (side, it))) {
        for part in 0..parts.len() {
            match cut(logic, parts[part].0, test)? {
                Cut::Outside => continue,
                Cut::Inside => {}
                Cut::Both(inside, outside) => {
                    parts.push((outside, parts[part].1.clone()));
                    parts[part].0 = inside;
                }
            }
            parts[part].1[side].push((next, weight));
        }
    }
    // The parts in which few tests need to hold go first, as they make the plainest run.
    if (2..=MOST_SORTED).contains(&parts.len()) {
        let keyed = parts.into_iter().map(|part| Ok((plainest_atom(logic, part.0)?.len(), part)));
        let mut keyed = keyed.collect::<Attempt<Vec<_>>>()?;
        keyed.sort_by_key(|&(holding, _)| holding);
        parts = keyed.into_iter().map(|(_, part)| part).collect();
    }
    Ok(parts)
}
