//! Recognises the decidable forms of hypothesis by what they mean. Every check is a question to the oracle.
//!
//! **`r = 0`.** From `e <= f` and tests with `g f h = 0` follows `g e h = 0`. To find them, take a shortest word that `e`
//! has and `f` lacks, describe its first and last atoms by the tests that the hypothesis writes, and drop from the two
//! descriptions what `g f h = 0` does not need. Repeat until no such word is left, or until `f` leads from its first atom
//! to its last, which shows that the hypothesis says more than any `r = 0`. Atoms are never listed.
//!
//! **`c a = c`.** The test `c` is where one side of a hypothesis can stand still and the other cannot. Then
//! `a = c + !c a`, and substituting that for `a` makes the hypothesis true (Hardin and Kozen, 2002). `a c = c` is the
//! mirror image.

use rustc_hash::FxHashMap;

use super::{Reduction, between, opposite, uses_store};
use crate::decide::oracle::Oracle;
use crate::proof::budget::{Attempt, unless_undecided};
use crate::proof::{Logic, Order};
use crate::terms::Word;
use crate::trusted::kernel::{Node, Sort, State, Store, Term, Terms};

/// A hypothesis that needs more equations `r = 0` than this is left to the search.
const MAX_ZEROS: usize = 512;

/// The tests `g` and `h` of each equation `g e h = 0` that `e <= f` yields beyond what `reduction` knows, and whether
/// with those it knows `e <= f`.
pub fn zeros(
    logic: &mut Logic,
    oracle: &mut Oracle,
    reduction: &mut Reduction,
    [left, right]: [Term; 2],
) -> Attempt<(Vec<[Term; 2]>, bool)> {
    if left == Term::ZERO || right == Term::ZERO {
        return Ok((Vec::from_iter((left != Term::ZERO).then_some([Term::ONE; 2])), true));
    }
    // Those of `f` come last, so that they are the ones that stay.
    let tests = [left, right].map(|side| written_tests(logic, side)).concat();
    let mut found = Vec::new();
    loop {
        let witness = match unless_undecided(reduction.witness(logic, oracle, (left, Order::Below, right)))? {
            Some(Some(witness)) => witness,
            answer => return Ok((found, answer.is_some())),
        };
        let mut ends = describe_ends(logic, &witness.word, &tests)?;
        let mut excludes = |logic: &mut Logic, ends: &[Vec<Term>; 2]| {
            let [before, after] = ends.clone().map(|literals| logic.product(literals));
            let arrival = between(logic, before, right, after);
            unless_undecided(reduction.holds(logic, oracle, (arrival, Order::Below, Term::ZERO)))
                .map(|it| it == Some(true))
        };
        if found.len() == MAX_ZEROS || !excludes(logic, &ends)? {
            return Ok((found, false));
        }
        for end in [1, 0] {
            let mut position = 0;
            while position < ends[end].len() {
                let literal = ends[end].remove(position);
                if !excludes(logic, &ends)? {
                    ends[end].insert(position, literal);
                    position += 1;
                }
            }
        }
        let [before, after] = ends.map(|literals| logic.product(literals));
        let zero = between(logic, before, left, after);
        reduction.assume_zero(logic, usize::MAX - found.len(), zero)?;
        found.push([before, after]);
    }
}

/// The largest subterms that are tests. What a term does on an atom depends only on which of them hold.
fn written_tests(terms: &Terms, term: Term) -> Vec<Term> {
    let programs = terms.subterms([term]).into_iter().filter(|&it| terms.sort(it) == Sort::Term);
    let parts = programs.flat_map(|program| terms.node(program).parts()).chain([term]);
    let mut tests: Vec<Term> = parts.filter(|&it| terms.is_test(it) && it != Term::ZERO && it != Term::ONE).collect();
    tests.sort_unstable();
    tests.dedup();
    tests
}

/// Each of `tests` or its opposite, whichever holds: at the word's first atom and store, and at its last.
fn describe_ends(logic: &mut Logic, word: &Word, tests: &[Term]) -> Attempt<[Vec<Term>; 2]> {
    let opposites: Vec<Term> = tests.iter().map(|&test| opposite(logic, test)).collect();
    let model = word.countermodel(logic.semiring(), logic.semiring().zero()).model;
    let mut evaluator = logic.evaluator(&model)?;
    let mut describe = |state: State, store: &Store| {
        let literal =
            |(&test, &opposite)| Ok(if evaluator.outcomes(test, state, store)?.is_empty() { opposite } else { test });
        tests.iter().zip(&opposites).map(literal).collect::<Attempt<Vec<Term>>>()
    };
    Ok([describe(0, &word.start)?, describe(model.states - 1, &word.end)?])
}

/// The `c` for which `e <= f` may be a half of `c a = c` or of `a c = c`. It has no variable, as an action cannot tell
/// one store from another.
pub fn idle_test(logic: &mut Logic, sides: [Term; 2]) -> Attempt<Option<Term>> {
    let [can, other_can] = sides.map(|side| stands_still(logic, side));
    let other_cannot = opposite(logic, other_can);
    let test = if logic.implies(can, other_cannot)? { can } else { both(logic, can, other_cannot) };
    Ok((logic.is_satisfiable(test)? && !uses_store(logic, [test])).then_some(test))
}

/// The test at which `term` has a run with no action, unless weights multiply to zero.
fn stands_still(terms: &mut Terms, term: Term) -> Term {
    let mut tests: FxHashMap<Term, Term> = FxHashMap::default();
    for part in terms.subterms([term]) {
        let test = match terms.node(part) {
            _ if terms.is_test(part) => part,
            Node::Star(_) => Term::ONE,
            Node::Scale(x, weight) if terms.value(weight) != Some(terms.semiring().zero()) => tests[&x],
            Node::Seq(x, y) => both(terms, tests[&x], tests[&y]),
            Node::Plus(x, y) => match (tests[&x], tests[&y]) {
                (Term::ZERO, test) | (test, Term::ZERO) => test,
                (x, y) => terms.plus(x, y),
            },
            _ => Term::ZERO,
        };
        tests.insert(part, test);
    }
    tests[&term]
}

fn both(terms: &mut Terms, b: Term, c: Term) -> Term {
    match (b, c) {
        (Term::ZERO, _) | (_, Term::ZERO) => Term::ZERO,
        (Term::ONE, test) | (test, Term::ONE) => test,
        _ => terms.seq(b, c),
    }
}
