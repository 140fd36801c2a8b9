//! Refutations in words and in pictures.

use super::prose;
use crate::export::{Format, Unfit, render};
use crate::syntax::goals;
use crate::trusted::certificate::{Certificate, Notes};
use crate::trusted::kernel::{Countermodel, Kernel, Model, State, Weight};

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
    Certificate::refutation(kernel, Countermodel { model, from: 0, to, floor, ..Default::default() }, notes).unwrap()
}

fn assert_says(certificate: &Certificate, words: &str) {
    assert!(prose(certificate).contains(words), "{}", prose(certificate));
}

#[test]
fn a_weighted_run_gives_both_weights() {
    let certificate = refuted("semiring tropical(10) tests p goal p a@2 <= a@3", &[0], &[(0, 1, 0)], None);
    assert_says(&certificate, "On the run [p] a [!p] the left side weighs 2 and the right side 3.");
    assert_says(&certificate, "needs the left side to cost at least as much as the right");
    assert!(!prose(&certificate).contains("floor"));
    let page = render(&certificate, Format::Html, &Default::default()).unwrap();
    assert!(page.contains("class=\"edge run\"") && page.contains("the left side weighs 2 and the right side 3</text>"));
    assert_eq!(render(&certificate, Format::Coq, &Default::default()), Err(Unfit::NoProof));
}

#[test]
fn without_weights_a_run_belongs_to_one_side() {
    let twice = refuted("goal a = a*", &[], &[(0, 1, 1), (1, 2, 1)], None);
    assert_says(&twice, "The run a a belongs to the right side but not to the left side.");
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
