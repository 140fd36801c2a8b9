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

use super::Theory;
use super::cases::opposite;
use super::given::{Given, close, free_lines};
use super::reduction::Reduction;
use crate::complete::Workbench;
use crate::proof::budget::Attempt;
use crate::terms::Word;
use crate::trusted::certificate::{Fact, Line, Order};
use crate::trusted::kernel::{Evaluator, NameSort, Node, Sort, State, Term, Terms};

/// A hypothesis that needs more equations `r = 0` than this is left to the search.
const MAX_ZEROS: usize = 512;

/// `start <= before e after <= before f after <= end`, for the given `e <= f`, or the same with `=` throughout.
#[derive(Clone)]
pub struct Route {
    pub start: Term,
    before: Term,
    given: Given,
    after: Term,
    end: Term,
    order: Order,
}

impl Route {
    fn departure(&self, terms: &mut Terms) -> Term {
        between(terms, self.before, self.given.fact.left, self.after)
    }

    pub fn arrival(&self, terms: &mut Terms) -> Term {
        between(terms, self.before, self.given.fact.right, self.after)
    }

    fn holds(&self, bench: &mut Workbench, theory: &mut Theory) -> Attempt<bool> {
        let (departure, arrival) = (self.departure(&mut bench.logic), self.arrival(&mut bench.logic));
        Ok(self.given.fact.order <= self.order
            && theory.holds(bench, self.start, self.order, departure)?
            && theory.holds(bench, arrival, self.order, self.end)?)
    }

    fn lines(&self, bench: &mut Workbench, theory: &mut Theory) -> Attempt<Vec<Line>> {
        let (logic, mut fact) = (&mut bench.logic, self.given.fact);
        if self.before != Term::ONE {
            fact = logic.same(self.before).and_then(|before| logic.under_seq(before, fact))?;
        }
        if self.after != Term::ONE {
            fact = logic.same(self.after).and_then(|after| logic.under_seq(fact, after))?;
        }
        let first = theory.lines(bench, self.start, self.order, fact.left)?;
        Ok([first, vec![self.given.line(fact)], theory.lines(bench, fact.right, self.order, self.end)?].concat())
    }

    /// `start = 0`, for a route that ends in `0`.
    pub fn prove_zero(&self, bench: &mut Workbench, theory: &mut Theory) -> Attempt<Given> {
        let lines = self.lines(bench, theory)?;
        if self.given.fact.order == Order::Equal {
            return Given::proved_by(bench, lines);
        }
        let below = bench.add_chain(lines)?;
        Given::law(bench, "below_zero", &[], &[below])
    }
}

/// `before term after`, with no factor `1`.
pub fn between(terms: &mut Terms, before: Term, term: Term, after: Term) -> Term {
    let term = if before == Term::ONE { term } else { terms.seq(before, term) };
    if after == Term::ONE { term } else { terms.seq(term, after) }
}

/// The routes to `0` that the given yields beyond what `reduction` knows, and whether with them it knows `e <= f`.
pub fn zeros(bench: &mut Workbench, reduction: &mut Reduction, given: &Given) -> Attempt<(Vec<Route>, bool)> {
    let Fact { left, right, .. } = given.fact;
    let route = |terms: &mut Terms, before: Term, after: Term| {
        let start = between(terms, before, left, after);
        Route { start, before, given: given.clone(), after, end: Term::ZERO, order: Order::Equal }
    };
    if left == Term::ZERO || right == Term::ZERO {
        let routes = (left != Term::ZERO).then(|| route(&mut bench.logic, Term::ONE, Term::ONE));
        return Ok((Vec::from_iter(routes), true));
    }
    // Those of `f` come last, so that they are the ones that stay.
    let tests = [left, right].map(|side| written_tests(&bench.logic, side)).concat();
    let mut routes = Vec::new();
    while let Some(witness) = reduction.witness(bench, left, Order::Below, right)? {
        let mut ends = describe_ends(&mut bench.logic, &witness.word, &tests)?;
        let mut excludes = |bench: &mut Workbench, ends: &[Vec<Term>; 2]| {
            let [before, after] = ends.clone().map(|literals| bench.logic.product(literals));
            let arrival = between(&mut bench.logic, before, right, after);
            reduction.holds(bench, arrival, Order::Below, Term::ZERO)
        };
        if routes.len() == MAX_ZEROS || !excludes(bench, &ends)? {
            return Ok((routes, false));
        }
        for end in [1, 0] {
            let mut position = 0;
            while position < ends[end].len() {
                let literal = ends[end].remove(position);
                if !excludes(bench, &ends)? {
                    ends[end].insert(position, literal);
                    position += 1;
                }
            }
        }
        let [before, after] = ends.map(|literals| bench.logic.product(literals));
        let found = route(&mut bench.logic, before, after);
        reduction.assume_zero(&mut bench.logic, usize::MAX - routes.len(), found.start)?;
        routes.push(found);
    }
    Ok((routes, true))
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

/// Each of `tests` or its opposite, whichever holds: in the word's first atom, and in its last.
fn describe_ends(terms: &mut Terms, word: &Word, tests: &[Term]) -> Attempt<[Vec<Term>; 2]> {
    let opposites: Vec<Term> = tests.iter().map(|&test| opposite(terms, test)).collect();
    let model = word.countermodel(terms.semiring(), terms.semiring().zero()).model;
    let mut evaluator = Evaluator::new(terms, &model)?;
    let mut describe = |state: State| {
        let literal = |(&test, &opposite)| Ok(if evaluator.row(test, state)?.is_empty() { opposite } else { test });
        tests.iter().zip(&opposites).map(literal).collect::<Attempt<Vec<Term>>>()
    };
    Ok([describe(0)?, describe(model.states - 1)?])
}

/// `a = c + !c a` or `a = c + a !c`, if `given` says that `a` can stand still at `c`, and one of `all` that it must.
pub fn substitution(
    bench: &mut Workbench,
    theory: &mut Theory,
    given: &Given,
    all: &[Given],
) -> Attempt<Option<Given>> {
    let Fact { left, right, .. } = given.fact;
    let [can, other_can] = [left, right].map(|side| stands_still(&mut bench.logic, side));
    let other_cannot = opposite(&mut bench.logic, other_can);
    let test = if bench.logic.implies(can, other_cannot)? { can } else { both(&mut bench.logic, can, other_cannot) };
    if !bench.logic.is_satisfiable(test)? || theory.holds(bench, left, Order::Below, right)? {
        return Ok(None);
    }
    let rest = opposite(&mut bench.logic, test);
    for name in bench.logic.names_in([right], NameSort::Action) {
        for is_mirrored in [false, true] {
            let action = bench.logic.name(name);
            let sides = |test: Term| if is_mirrored { (Term::ONE, test) } else { (test, Term::ONE) };
            let [idle, busy] =
                [test, rest].map(sides).map(|(before, after)| between(&mut bench.logic, before, action, after));
            let contexts = [(Term::ONE, Term::ONE), sides(test), (test, test)];
            let mut find = |bench: &mut Workbench, givens: &[Given], start: Term, order: Order, end: Term| {
                for (given, &(before, after)) in givens.iter().flat_map(|it| contexts.iter().map(move |at| (it, at))) {
                    let route = Route { start, before, given: given.clone(), after, end, order };
                    if route.holds(bench, theory)? {
                        return Ok(Some(route));
                    }
                }
                Attempt::Ok(None)
            };
            let Some(lower) = find(bench, std::slice::from_ref(given), test, Order::Below, idle)? else { continue };
            let is_idle = if let Some(route) = find(bench, all, idle, Order::Equal, test)? {
                let lines = route.lines(bench, theory)?;
                Given::proved_by(bench, lines)?
            } else if let Some(upper) = find(bench, all, idle, Order::Below, test)? {
                let (upper, lower) = (upper.lines(bench, theory)?, lower.lines(bench, theory)?);
                let premises = [close(bench, upper, Order::Below)?, close(bench, lower, Order::Below)?];
                Given::law(bench, "antisymmetry", &[], &premises)?
            } else {
                continue;
            };
            // a = c a + !c a = c + !c a
            let busy = bench.logic.same(busy)?;
            let replaced = bench.logic.under_plus(is_idle.fact, busy)?;
            let lines =
                [free_lines(bench, action, Order::Equal, replaced.left)?, vec![is_idle.line(replaced)]].concat();
            return Given::proved_by(bench, lines).map(Some);
        }
    }
    Ok(None)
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
