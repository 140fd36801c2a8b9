use proptest::prelude::*;
use proptest::test_runner::Config;

use super::*;
use crate::syntax::{Options, Source, read_expression, weight_text};
use crate::testing::word_text;
use crate::trusted::kernel::Evaluator;
use crate::trusted::kernel::tests::naive;

fn solve(problem: &str, expression: &str) -> Optimum {
    let expression = read_expression(Some(&Source::from_text(problem)), &Options::default(), expression, None, None);
    optimum(expression.unwrap_or_else(|error| panic!("{error}")), &Limits::default()).unwrap()
}

/// The weight and the run as they are printed, with no tests in the atoms.
fn shown(optimum: &Optimum) -> (String, Option<String>) {
    let terms = optimum.certificate.terms();
    (weight_text(terms.semiring(), optimum.weight), optimum.word.as_ref().map(|word| word_text(terms, word, &[])))
}

#[test]
fn ski_rental_costs_the_smaller_of_the_days_and_the_price() {
    let days = 7;
    let tests: Vec<String> = (1..=days).map(|day| format!("n{day}")).collect();
    let assumptions: String = (2..=days).map(|day| format!("assume {{n{day}}} a {{n{}}}\n", day - 1)).collect();
    for price in [1, 4, 7, 9] {
        let trip = format!("n{days} while {} do (a; (@1 + @{price} s))", tests.join(" + "));
        let best = solve(&format!("semiring tropical(20)\n{assumptions}"), &trip);
        assert_eq!(best.weight, Weight(price.min(days)));
        assert!(best.tight && best.word.is_some() && best.remarks().is_empty());
    }
}

#[test]
fn a_cap_is_put_in_words() {
    let dearest = solve("semiring arctic(900)", "(a@1)*");
    assert_eq!(dearest.word.as_ref().map(|word| word.actions.len()), Some(900));
    assert!(dearest.remarks()[0].contains("900 or more"));
    assert!(solve("semiring arctic(5)", "(a@2) (b@2)").remarks().is_empty());
    assert_eq!(solve("semiring tropical(5)", "(a@3) (b@3)").remarks(), ["no run costs 5 or less"]);
    assert_eq!(solve("semiring godel(3)\nassume a = 0", "a").remarks(), ["there is no run"]);
    let parts = solve("semiring product(tropical(2), arctic(2))", "(a@(2, 2))^2").remarks();
    assert!(parts[0] == "in the first part, no run costs 2 or less" && parts[1].contains("second part"), "{parts:?}");
}

#[test]
fn a_sum_of_weights_has_a_run_only_if_one_run_has_it() {
    let semiring = "semiring powerset(r, w)";
    assert_eq!(shown(&solve(semiring, "a@{r} + b@{w}")), ("{r, w}".into(), None));
    let longer = shown(&solve(semiring, "a@{r} + b@{w} + (c c)@{r} + c* c c@{w}"));
    assert_eq!(longer, ("{r, w}".into(), Some("[] c [] c []".into())));
    assert_eq!(shown(&solve("semiring powerset(r, w)\nassume c c = 0", "a@{r} + b@{w} + c c")).1, None);
}

#[test]
fn a_floor_lowers_the_bound() {
    assert_eq!(shown(&solve("semiring powerset(r, w)\nassume a@{r} = 0", "a")), ("{w}".into(), None));
}

#[test]
fn a_run_keeps_an_action_that_does_nothing() {
    let best = solve("semiring tropical(9)\ntests p\nassume p a = p", "p a@2 (!p + b@3)");
    assert_eq!(shown(&best), ("5".into(), Some("[] a [] b []".into())));
}

/// The ideals of `F2[x, y] / (x, y)^2`, where any two of the three in the middle add up to the same.
const DIAMOND: &str = r#"semiring table (
    elements: ["none", "x", "y", "z", "m", "all"], zero: "none", one: "all",
    add: [["none", "x", "y", "z", "m", "all"], ["x", "x", "m", "m", "m", "all"], ["y", "m", "y", "m", "m", "all"],
          ["z", "m", "m", "z", "m", "all"], ["m", "m", "m", "m", "m", "all"], ["all", "all", "all", "all", "all", "all"]],
    mul: [["none", "none", "none", "none", "none", "none"], ["none", "none", "none", "none", "none", "x"],
          ["none", "none", "none", "none", "none", "y"], ["none", "none", "none", "none", "none", "z"],
          ["none", "none", "none", "none", "none", "m"], ["none", "x", "y", "z", "m", "all"]])"#;

#[test]
fn a_table_may_have_only_minimal_bounds() {
    let best = solve(&format!("{DIAMOND}\nassume a@x = 0"), "a@y");
    assert!(best.tight && !best.is_least && ["y", "z"].contains(&shown(&best).0.as_str()));
    assert!(best.remarks().iter().any(|remark| remark.contains("minimal")));
    assert!(solve(DIAMOND, "a@y").is_least);
}

#[test]
fn hypotheses_outside_the_decidable_forms_count_too() {
    let best = solve("semiring tropical(9)\nassume a <= b@2\nassume c <= b@1", "a a c@1");
    assert_eq!((best.weight, best.tight), (Weight(6), true));
    let commuting = solve("semiring tropical(9)\nassume a b = b a", "(a b)@3 + b@4");
    assert_eq!((shown(&commuting), commuting.tight), (("3".into(), Some("[] a [] b []".into())), true));
}

#[test]
fn weights_with_no_cap_are_computed_in_one_pass() {
    assert_eq!(shown(&solve("semiring tropical", "(a@2.5 + b@3) c@1000000000000")).0, "1000000000002.5");
    assert_eq!(shown(&solve("semiring viterbi", "(a@0.1)* b@0.9 + c@0.5")), ("9/10".into(), Some("[] b []".into())));
    let unbounded = solve("semiring arctic", "(a@1)* b");
    assert_eq!(shown(&unbounded), ("inf".into(), None));
    assert!(unbounded.tight && unbounded.remarks()[0].contains("no bound"));
    assert_eq!(shown(&solve("semiring arctic\nassume {1} a {!p}", "(p a@4)*")).0, "4");
    let both = solve("semiring product(tropical, arctic)", "a@(1, 1) + b@(2, 7)");
    assert_eq!(shown(&both), ("(1, 7)".into(), None));
}

#[test]
fn a_run_with_variables_has_its_stores_and_its_choices() {
    let problem = "semiring arctic\nvar room: 0..1000000000\nvar k: 1..3";
    let best =
        solve(problem, "room := 5; k := any; (skip + room := room - 4; @3); (skip + room := room - k; @(k + k))");
    assert_eq!(best.weight, Weight(6));
    assert_eq!(best.trace, ["room := 5", "k := 3", "room := 2"]);
    let values = Vec::from_iter(best.word.unwrap().end.into_values());
    assert_eq!(values, [2, 3].map(crate::trusted::kernel::Value::Number));
}

proptest! {
    #![proptest_config(Config { max_shrink_iters: 0, ..crate::testing::config(100) })]

    #[test]
    fn is_minimal_among_the_bounds_that_hold(family in proptest::sample::select(naive::families()), mut rng in naive::any_rng()) {
        let mut terms = Terms::new(Semiring::new(family).unwrap());
        for (name, sort) in [("a", NameSort::Action), ("b", NameSort::Action), ("p", NameSort::Test)] {
            terms.declare(name, sort).unwrap();
        }
        let [x, y, r] = [3, 3, 2].map(|depth| naive::random_term(&mut terms, false, depth, &mut rng));
        let hypotheses = vec![Relation { kind: RelationKind::Equal, left: terms.seq(r, x), right: Term::ZERO }];
        let term = terms.seq(x, y);
        let expression = Expression { hypotheses, ..Expression::new(terms, term) };
        let question = Question::new(expression, &Limits::default());
        let best = question.answer().unwrap();
        let holds = |&bound: &Weight| matches!(question.trial(bound, None).unwrap().outcome, Outcome::Decided);
        let (semiring, bounds) = (question.semiring(), Vec::from_iter(question.semiring().elements().unwrap().filter(holds)));
        prop_assert!(best.tight && bounds.contains(&best.weight));
        prop_assert!(bounds.iter().all(|&bound| bound == best.weight || !semiring.is_below(bound, best.weight)));
        prop_assert_eq!(best.is_least, bounds.iter().all(|&bound| semiring.is_below(best.weight, bound)));
        if let Some(word) = best.word {
            let run = word.countermodel(semiring, semiring.zero());
            let mut evaluator = Evaluator::new(&question.expression.terms, &run.model).unwrap();
            prop_assert_eq!(evaluator.weight(term, run.from, run.to), Ok(best.weight));
        }
    }
}
