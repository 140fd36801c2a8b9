//! The goals that the flow decides: those with weights that have no cap, and those with variables.

use proptest::prelude::*;
use proptest::test_runner::{Config, TestRng};

use crate::engine::Workbench;
use crate::proof::Order;
use crate::proof::budget::{Limits, Stop};
use crate::proof::certificate::Notes;
use crate::terms::Goal;
use crate::testing::{config, naive};
use crate::trusted::kernel::{Family, NameSort, Relation, RelationKind, Semiring, Statement, Term, Terms};

/// The oracle's answer, once the kernel has accepted the construction's proof or the witness: the proof's steps, or the
/// witness's actions.
fn certified(terms: Terms, statement: Statement) -> Result<Result<usize, usize>, Stop> {
    let (left, order, right) = statement.claim.oriented();
    let mut bench = Workbench::new(terms, statement.clone(), &Limits::default())?;
    let Some(word) = bench.witness(left, order, right)? else {
        let chain = bench.construct(left, order, right)?;
        let proof = bench.into_proof(chain, Notes::default())?;
        assert_eq!(crate::export::unexplained(&proof), [""; 0]);
        return Ok(Ok(proof.step_count()));
    };
    let semiring = bench.logic.semiring();
    word.countermodel(semiring, semiring.zero()).refutes(&bench.logic, &statement).unwrap();
    Ok(Err(word.actions.len()))
}

fn answer(text: &str) -> Result<Result<usize, usize>, Stop> {
    let Goal { terms, statement, .. } = crate::syntax::goals(text).remove(0);
    certified(terms, statement)
}

fn steps(text: &str) -> usize {
    answer(text).unwrap().unwrap_or_else(|_| panic!("refuted: {text}"))
}

fn refuted_in(text: &str) -> usize {
    answer(text).unwrap().expect_err(text)
}

/// A random goal of one of several shapes, of which some are laws and the others often hold.
fn random_goal(family: Family, with_variables: bool, rng: &mut TestRng) -> (Terms, Relation, bool) {
    let mut terms = Terms::new(Semiring::new(family).unwrap());
    for (name, sort) in [("a", NameSort::Action), ("b", NameSort::Action), ("p", NameSort::Test)] {
        terms.declare(name, sort).unwrap();
    }
    if with_variables {
        naive::declare_variables(&mut terms, rng);
    }
    let [x, y, z] = [3, 3, 2].map(|depth| naive::random_term(&mut terms, false, depth, rng));
    let (both, either, rounds) = (terms.seq(x, y), terms.plus(x, y), terms.star(x));
    let (any, shape) = (terms.star(either), naive::pick(&[0, 1, 2, 3, 4, 5], rng));
    let (left, order, right): (Term, _, Term) = match shape {
        0 => (x, Order::Below, y),
        1 => (both, Order::Equal, terms.seq(y, x)),
        2 => (z, Order::Below, any),
        3 => (terms.seq(z, rounds), Order::Below, terms.product([any, z, any])),
        4 => (terms.star(both), Order::Below, terms.plus(any, z)),
        _ => {
            let inner = terms.seq(y, rounds);
            let inner = terms.star(inner);
            (any, Order::Equal, terms.seq(rounds, inner))
        }
    };
    let kind = if order == Order::Equal { RelationKind::Equal } else { RelationKind::Below };
    (terms, Relation { kind, left, right }, shape >= 3)
}

fn check_random(family: Family, with_variables: bool, rng: &mut TestRng) -> Result<(), TestCaseError> {
    let (terms, claim, is_law) = random_goal(family, with_variables, rng);
    let is_finite = terms.semiring().size().is_some();
    let is_false = naive::short_counterexample(&terms, claim, 1).is_some();
    let goal = crate::syntax::relation_text(&terms, claim);
    match certified(terms, Statement { hypotheses: Vec::new(), claim }) {
        Ok(Ok(_)) => prop_assert!(!is_false, "{goal}"),
        Ok(Err(actions)) => prop_assert!(!is_law && (is_false || actions > 1), "{goal}"),
        Err(Stop::Undecided(_)) => prop_assert!(!is_finite && !is_false, "{goal}"),
        Err(stop) => prop_assert!(false, "{stop:?}: {goal}"),
    }
    Ok(())
}

proptest! {
    #![proptest_config(Config { max_shrink_iters: 0, ..config(120) })]

    #[test]
    fn weights_with_no_cap_agree_with_a_naive_interpreter(family in proptest::sample::select(naive::exact_families()), mut rng in naive::any_rng()) {
        check_random(family, false, &mut rng)?;
    }

    #[test]
    fn variables_agree_with_a_naive_interpreter(family in proptest::sample::select(naive::all_families()), mut rng in naive::any_rng()) {
        check_random(family, true, &mut rng)?;
    }
}

#[test]
fn the_right_side_may_owe() {
    steps("semiring tropical goal (a b@3)* <= (a@2 b@1)*");
    steps("semiring arctic goal (a b@3)* <= (a@2 b@1)*");
    steps("semiring viterbi goal (a b@1/6)* <= (a@1/2 b@1/3)*");
    steps("semiring product(tropical, arctic) goal (a@(3, 0) b@(0, 3))* = (a@(1, 2) b@(2, 1))*");
}

#[test]
fn a_cycle_is_taken_just_as_often_as_a_counterexample_needs() {
    assert_eq!(refuted_in("semiring tropical goal a*@5000 <= (a@1)*"), 5001);
    assert_eq!(refuted_in("semiring arctic goal (a@3)* <= a*@1000"), 334);
    assert_eq!(refuted_in("semiring viterbi goal a*@1/1000 <= (a@1/2)*"), 10);
    assert_eq!(refuted_in("semiring arctic goal (@1)* <= @1000000000000"), 0);
    let too_long = answer("semiring tropical goal a*@1000000000000 <= (a@1)*");
    assert!(matches!(too_long, Err(Stop::Limit(why)) if why.contains("the goal is false")));
}

#[test]
fn a_lead_without_bound_is_harmless_where_no_run_ends_or_the_bound_is_infinite() {
    steps("semiring tropical goal a* 0 + 1 <= (a@1)*");
    steps("semiring arctic goal (a@1)* <= a*@inf");
    steps("semiring arctic tests p goal (p@1)* a = (!p + p@inf) a");
    steps("semiring product(arctic, tropical) tests p goal (p@(1, 1) !!1 (1 + b))* <= (p@(1, 1) + b)*");
    steps("semiring arctic var x: 0..2 goal x := 0; (x := (x + 1) % 3; @1)* = @inf; x := any");
}

#[test]
fn states_that_drift_apart_are_trimmed_or_left_undecided() {
    steps("semiring tropical goal (a@1 + b@1)* c <= (a@1 + b)* c + (a + b@1)* (c + d)");
    steps("semiring tropical goal (a@2)* (b + b) <= (a@1)* c + (a@2 + c)* b");
    let counting = answer("semiring tropical goal (a@2 + b@2)* <= (a@1 + b@3)* + (a@3 + b@1)*");
    assert!(matches!(counting, Err(Stop::Undecided(_))));
    let chances = answer("semiring viterbi goal (a@0.1 + b@0.1)* <= (a + b@0.01)* + (a@0.01 + b)*");
    assert!(matches!(chances, Err(Stop::Undecided(_))));
}

#[test]
fn runs_from_different_first_stores_share_their_proof() {
    let ski = |most: usize| {
        let trip = "while n > 0 do (n := n - 1; (@1 + (@y; n := 0)))";
        steps(&format!("semiring tropical var n: 0..{most} var y: 0..5 goal {trip} = @min(n, y); n := 0"))
    };
    assert!(ski(199) < 11 * ski(19));
    let countdown = |most: usize| steps(&format!("var n: 0..{most} goal while n > 0 do (a; n := n - 1) <= a*; n := 0"));
    assert!(countdown(399) < 11 * countdown(39));
}

#[test]
fn a_long_sum_of_cases_costs_little_more_than_its_length() {
    let ring = |nodes: usize| {
        let cases = Vec::from_iter((0..nodes).map(|at| format!("([x == {at}]; a; x := {})", (at + 1) % nodes)));
        steps(&format!("var x: 0..{} goal x := 0; ({})* <= a*; x := any", nodes - 1, cases.join(" + ")))
    };
    assert!(ring(400) < 15 * ring(40));
}

#[test]
fn a_huge_range_costs_only_the_values_reached() {
    let huge = "tests p var x: 0..1000000000 goal ";
    for goal in [
        "x := 0; while x < 5 do (a; x := x + 1) = a^5; x := 5",
        "{x == 7} x := x * 2 {x == 14}",
        "if p then (x := 1; [x > 0]) = if p then x := 1",
        "x := 3 <= x := any",
        "while x > 0 do x := x - 1 = if x > 0 then (x := x - 1; while x > 0 do x := x - 1)",
    ] {
        assert!(steps(&format!("{huge}{goal}")) < 5_000, "{goal}");
    }
    assert_eq!(refuted_in(&format!("{huge}x := x + 1; x := x - 1 = skip")), 0);
    let every_value = answer(&format!("{huge}[x >= 0] = skip"));
    assert!(matches!(every_value, Err(Stop::Limit(why)) if why.contains("`x`")));
}
