//! Refutations in words and in pictures.

use super::prose;
use crate::export::{Format, Unfit, render};
use crate::proof::certificate::{Certificate, Notes};
use crate::syntax::goals;
use crate::terms::Word;
use crate::trusted::kernel::{Countermodel, Kernel, Model, NameSort, Names, State, Store, Value, Weight};

/// Refutes the goal from state 0 to the last. `holds` gives the states of `p`, and `edges` those of `a`.
fn refuted(problem: &str, holds: &[State], edges: &[(State, State, u32)], floor: Option<u32>) -> Certificate {
    let goal = goals(problem).remove(0);
    let (names, to) = (goal.terms.names(), edges.iter().map(|edge| edge.1).max().unwrap_or(0));
    let edges = edges.iter().map(|&(from, to, weight)| (from, to, Weight(weight))).collect();
    let model = Model {
        states: to + 1,
        tests: names.find("p").map(|test| (test, holds.to_vec())).into_iter().collect(),
        actions: [(names.find("a").unwrap(), edges)].into(),
    };
    let floor = floor.map_or(goal.terms.semiring().zero(), Weight);
    let notes = Notes { goal: goal.name, is_word: true, ..Notes::default() };
    let kernel = Kernel::new(goal.terms, goal.statement).unwrap();
    Certificate::refutation(
        kernel,
        Countermodel { model, from: 0, to, floor, ..Default::default() },
        notes,
        Default::default(),
    )
    .unwrap()
}

fn assert_says(certificate: &Certificate, words: &str) {
    assert!(prose(certificate).contains(words), "{}", prose(certificate));
}

#[test]
fn a_weighted_run_gives_both_weights() {
    let certificate = refuted("semiring tropical(10) tests p goal p a@2 <= a@3", &[0], &[(0, 1, 0)], None);
    assert_says(&certificate, "On the run [p] a the left side weighs 2 and the right side 3.");
    assert_says(&certificate, "needs the left side to cost at least as much as the right");
    assert!(!prose(&certificate).contains("floor"));
    let page = render(&certificate, Format::Html, &Default::default()).unwrap();
    assert!(page.contains("class=\"edge run\"") && page.contains("the left side weighs 2 and the right side 3.\""));
    assert_eq!(render(&certificate, Format::Coq, &Default::default()), Err(Unfit::NoProof));
}

#[test]
fn without_weights_a_run_belongs_to_one_side() {
    let twice = refuted("goal a = a*", &[], &[(0, 1, 1), (1, 2, 1)], None);
    assert_says(&twice, "The run a a belongs to the right side, and the left side has no such run.");
    let graph = render(&twice, Format::Dot, &Default::default()).unwrap();
    assert!(graph.contains("the left side has no such run") && !graph.contains("weighs"), "{graph}");
    assert_says(&refuted("goal a* <= a", &[], &[], None), "The run (no action at all) belongs to the left side");
    let triple = refuted("goal {p} a {p}", &[0], &[(0, 1, 1)], None);
    assert_says(&triple, "belongs to the program. It starts where the precondition holds and ends where");
}

#[test]
fn a_floor_is_mentioned_when_it_is_not_zero() {
    let certificate = refuted("semiring tropical(5) goal a@3 = 0 => a@1 = 0", &[], &[(0, 1, 0)], Some(3));
    assert_says(&certificate, "The model has the floor 3");
    assert_says(&certificate, "then weigh 1 and 3");
}

#[test]
fn a_model_that_is_no_run_is_listed_and_drawn() {
    let problem = "semiring tropical(5) tests p goal a <= 1 + a => a p <= b";
    let certificate = refuted(problem, &[1], &[(0, 1, 2), (1, 1, 0), (1, 0, 4)], None);
    assert_says(&certificate, "p holds at state 1 a goes from 0 to 1 with weight 2, from 1 to 1 with weight 0, from 1");
    assert_says(&certificate, "b goes nowhere From state 0 to state 1, the left side weighs 2 and the right side inf.");
    let graph = render(&certificate, Format::Dot, &Default::default()).unwrap();
    assert!(
        graph.contains("s0 -> s1 [label=\"a@2\", color") && graph.contains("s1 -> s1 [label=\"a\", color"),
        "{graph}"
    );
}

/// Refutes the goal on a run, which is given as its actions and, in brackets, the tests that hold.
fn refuted_on(problem: &str, run: &str, complete: impl FnOnce(&Names, &mut Countermodel)) -> Certificate {
    let goal = goals(problem).remove(0);
    let (names, mut word) = (goal.terms.names(), Word { atoms: vec![Vec::new()], ..Word::default() });
    for name in run.split([' ', '[', ']']).filter_map(|it| names.find(it)) {
        match names.sort(name) {
            NameSort::Test => word.atoms.last_mut().unwrap().push(name),
            _ => _ = (word.actions.push(name), word.atoms.push(Vec::new())),
        }
    }
    let mut countermodel = word.countermodel(goal.terms.semiring(), goal.terms.semiring().zero());
    complete(names, &mut countermodel);
    let notes = Notes { is_word: true, spelling: goal.spelling, ..Notes::default() };
    Certificate::refutation(Kernel::new(goal.terms, goal.statement).unwrap(), countermodel, notes, Default::default())
        .unwrap()
}

#[test]
fn a_run_shows_only_the_tests_that_matter() {
    let ring = "tests p, q, r, s, t goal (p a q + q a r + r a s + s a t + t a p)* <= 1";
    for (problem, run, shown) in [
        ("tests p, q, r goal p a b + q c <= a b r", "[p q] a [p] b", "[p] a b [!r] belongs"),
        ("tests p, q goal (p + q) a <= 0", "[p q] a", "run [p] a belongs"),
        (
            "tests p, q goal a <= p q b",
            "[p] a [q]",
            "run a belongs to the left side, and the right side has no such run. The tests make no",
        ),
        ("tests p, q, r let home = p !q !r goal home a <= a home", "[p] a [q]", "run [home] a [!home] belongs"),
        (ring, "[p] a [q] a [r]", "run [p] a [q] a [r] belongs"),
        (ring, "[p] a [q] a [r]", "those left out are false"),
        ("tests p, q goal p <= q => p a <= 0", "[p q] a", "run [p q] a belongs"),
        ("goal a* b <= (a a)* b", "a a a a a a a b", "run a^7 b belongs"),
    ] {
        assert_says(&refuted_on(problem, run, |_, _| {}), shown);
    }
}

fn store(names: &Names, values: &[(&str, i64)]) -> Store {
    values.iter().map(|&(name, value)| (names.find(name).unwrap(), Value::Number(value))).collect()
}

#[test]
fn a_run_with_variables_has_two_stores_and_the_best_steps_between_them() {
    let problem = "semiring tropical var n, y: 0..9
        goal while n > 0 do (a; n := n - 1; (@y; n := 0 + @1)) = a a; @y; n := 0";
    let certificate = refuted_on(problem, "a a", |names, countermodel| {
        countermodel.start = store(names, &[("n", 2), ("y", 5)]);
        countermodel.end = store(names, &[("n", 0), ("y", 5)]);
    });
    assert_says(
        &certificate,
        "From the store n = 2, y = 5 the left side can take the steps a; n := 1; @1; a; n := 0; @1 to the store \
         n = 0, y = 5 Between these two stores, with these actions, the left side weighs 2 and the right side 5.",
    );
    assert_says(&certificate, "variables n: 0..9, y: 0..9");
    let graph = render(&certificate, Format::Dot, &Default::default()).unwrap();
    assert!(graph.contains("From 0 (n = 2, y = 5) to 2 (n = 0, y = 5)"), "{graph}");
}

#[test]
fn unknown_weights_are_given_their_values() {
    let certificate = refuted_on("semiring tropical(3) var s, t: weight goal a@s = a@t", "a", |names, countermodel| {
        countermodel.weights = [("s", 1), ("t", 2)].map(|(name, it)| (names.find(name).unwrap(), Weight(it))).into();
    });
    assert_says(
        &certificate,
        "unknown weights s, t Counterexample. Let s = 1, t = 2. On the run a the left side weighs 1",
    );
}
