mod audit;

use std::rc::Rc;

use proptest::prelude::*;

use self::audit::audit;
use super::rules::{self, Library, Rule};
use super::tidy::{Exprs, Tidy};
use super::{Workbench, derive};
use crate::export::{Format, render, summary, unexplained};
use crate::proof::Order;
use crate::proof::budget::Limits;
use crate::proof::certificate::{Certificate, Notes, Reason};
use crate::syntax::{Source, goals, read_problem};
use crate::terms::Goal;
use crate::testing::{Shape, bench, config, family, shape};
use crate::trusted::kernel::{Node, Sort};

fn name_and_statement(rule: &Rule) -> (&'static str, &'static str) {
    let rules::RuleSource::Law { name, says } = rule.source else { panic!("{rule:?} is no law") };
    (name, says)
}

fn rule(name: &str) -> Rc<Rule> {
    Library::get().rules.iter().find(|rule| name_and_statement(rule).0 == name).unwrap().clone()
}

/// The audited certificate of a goal, if rewriting finds a derivation.
fn derived_on(mut bench: Workbench, notes: Notes) -> Option<Certificate> {
    let (left, order, right) = bench.logic.kernel.statement().claim.oriented();
    let chain = derive(&mut bench, (left, order, right)).unwrap()?;
    let certificate = bench.into_proof(chain, notes).unwrap();
    audit(&certificate);
    assert_eq!(unexplained(&certificate), Vec::<String>::new());
    Some(certificate)
}

fn derived(goal: Goal) -> Option<Certificate> {
    let notes = Notes { goal: goal.name, spelling: goal.spelling, ..Notes::default() };
    derived_on(Workbench::new(goal.terms, goal.statement, &Limits::default()).unwrap(), notes)
}

fn goal(text: &str) -> Goal {
    goals(text).remove(0)
}

fn blank_bench(text: &str) -> Workbench {
    let goal = goal(text);
    Workbench::new(goal.terms, goal.statement, &Limits::default()).unwrap()
}

/// The titles that the lines cite, premises first.
fn titles(text: &str) -> Vec<String> {
    let certificate = derived(goal(text)).unwrap();
    let lines = certificate.notes.derivation.chains.iter().flat_map(|chain| &chain.lines);
    let title =
        |reason: &Reason| if let Reason::Rule { title, .. } = reason { title.clone() } else { format!("{reason:?}") };
    lines.map(|line| title(&line.reason)).collect()
}

/// The goals of these files that get no derivation of at most 30 lines, and how many goals there are.
fn goals_left(files: &[&str]) -> (Vec<String>, usize) {
    let read = |file: &&str| {
        let source = Source::read(format!("{}/tests/problems/valid/{file}.wkat", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let problem = read_problem(Some(&source), &Default::default(), None).unwrap();
        (0..problem.len()).map(|index| problem.goal(index)).collect::<Vec<_>>()
    };
    let all: Vec<Goal> = files.iter().flat_map(read).collect();
    let is_left = |goal: &&Goal| derived((*goal).clone()).is_none_or(|certificate| summary(&certificate).lines > 30);
    (all.iter().filter(is_left).map(|goal| goal.name.clone()).collect(), all.len())
}

#[test]
fn every_named_law_is_proved_from_the_axioms_and_earlier_laws() {
    for (name, _) in Library::get().rules.iter().map(|rule| name_and_statement(rule)) {
        let mut bench = blank_bench("semiring arctic(3) goal 1 = 1");
        assert_eq!(bench.logic.rule(name).err(), None);
        let kernel = &bench.logic.kernel;
        let is_loaded = |name: &str| {
            let mut origins = kernel.rules().map(|rule| &kernel.rule(rule).origin);
            origins.any(|origin| matches!(origin, crate::trusted::kernel::Origin::Lemma { name: it, .. } if it == name))
        };
        let later = crate::proof::named_laws().iter().skip_while(|it| it.name != name).skip(1);
        assert_eq!(later.map(|it| it.name).find(|name| is_loaded(name)), None, "in {name}");
    }
}

#[test]
fn a_goal_that_is_a_named_law_is_derived_from_earlier_ones() {
    let has_weight = |law: &Rule| law.variables.iter().any(|it| matches!(it, Node::Metavariable(Sort::Weight, _)));
    for law in Library::get().derived().iter().filter(|law| law.premises.is_empty() && !has_weight(law)) {
        let says = name_and_statement(law).1;
        let turned = says.split_once(" = ").map(|(left, right)| format!("{right} = {left}"));
        for text in [says.to_owned()].into_iter().chain(turned) {
            let certificate = derived(goal(&format!("tests b, c goal {text}"))).unwrap_or_else(|| panic!("{text}"));
            for line in certificate.notes.derivation.chains.iter().flat_map(|chain| &chain.lines) {
                let Reason::Rule { rule, .. } = line.reason else { continue };
                let crate::trusted::kernel::Origin::Lemma { name, .. } = &certificate.kernel().rule(rule).origin else {
                    continue;
                };
                assert!(self::rule(name).number < law.number, "`{text}` cites {name}");
            }
        }
    }
}

#[test]
fn an_instance_of_a_named_law_cites_it() {
    assert_eq!(titles("goal (x y z)* x y = x y (z x y)*"), ["sliding"]);
    assert_eq!(titles("goal (x y)* x = x (y x)*"), ["Regrouping", "bisimulation"]);
}

#[test]
fn every_textbook_goal_is_derived_in_30_lines() {
    let (left, count) = goals_left(&["kleene", "programs", "weighted", "fuzzy", "worst_case", "clearance"]);
    assert!(count > 60 && left.is_empty(), "{left:?}");
}

#[test]
fn nine_random_goals_in_ten_are_derived_in_30_lines() {
    let families = ["arctic", "bool", "godel", "lukasiewicz", "powerset", "product", "tropical"];
    let files = families.map(|family| format!("random_{family}"));
    let (left, count) = goals_left(&files.each_ref().map(String::as_str));
    assert!(count > 200 && 10 * left.len() <= count, "{left:?}");
}

#[test]
fn tidying_hides_regrouping_weights_and_tests_and_nothing_else() {
    let is_hidden = |equation: &str| {
        let mut bench = blank_bench(&format!("semiring tropical(5) tests p, q var s, t: weight goal {equation}"));
        let (left, _, right) = bench.logic.kernel.statement().claim.oriented();
        let fact = Tidy::new(Exprs::new(&bench.logic, &[left, right], 2).unwrap())
            .equal(&mut bench.logic, left, right)
            .unwrap();
        fact.inspect(|fact| assert_eq!((fact.left, fact.order, fact.right), (left, Order::Equal, right))).is_some()
    };
    for hidden in [
        "(a + 0) + b 1 = b + a",
        "(a@2) (b@1) = a (b@3)",
        "p + a + !p = a + 1",
        "a p (q p b) = a q p b",
        "a@0 = a",
        "(a@t@1) (b@s@2) = (a b)@(s t)@3",
    ] {
        assert!(is_hidden(hidden), "{hidden}");
    }
    for shown in [
        "a + a = a",
        "a 0 = 0",
        "a (b + c) = a b + a c",
        "p* = 1",
        "a@inf = 0",
        "a@s@s = a@s",
        "a@1 + a@2 = a@1",
        "(a + b)@1 = a@1 + b@1",
    ] {
        assert!(!is_hidden(shown), "{shown}");
    }
}

#[test]
fn a_line_with_no_law_names_what_it_hides() {
    assert_eq!(titles("goal a (b c) + d = d + a b c"), ["Regrouping"]);
    assert_eq!(titles("semiring tropical(5) goal (a@2) (b@3) = (a b)@5"), ["Arithmetic"]);
    assert_eq!(titles("tests p, q goal !(p + q) a = !p !q a"), ["Boolean"]);
}

#[test]
fn one_line_uses_its_law_at_several_places() {
    assert_eq!(titles("goal (a*)* b + c (d*)* = a* b + c d*"), ["star of a star"]);
    assert_eq!(titles("goal a + b + a + a = b + a"), ["idempotence"]);
}

#[test]
fn a_statement_that_no_step_opens_keeps_its_spelling() {
    let text = "goal (a*)*; while p do b; (c + 0 d + if q then a else b) = a*; while p do b; (c + if q then a else b)";
    let certificate = derived(goal(text)).unwrap();
    let shown = render(&certificate, Format::Text, &Default::default()).unwrap();
    // In the goal twice, and in each of three lines.
    assert_eq!(["while p do b", "if q then a else b"].map(|it| shown.matches(it).count()), [5, 5], "{shown}");
}

#[test]
fn a_loop_in_the_middle_of_a_product_gets_an_invariant() {
    for text in ["x (x + y)* y <= (x + y)* x y (x + y)*", "y (x + y)* x <= (x + y)* y x (x + y)*"] {
        assert!(titles(&format!("goal {text}")).iter().any(|title| title.ends_with("induction")));
    }
}

/// Whether there is a derivation, which the kernel has accepted. The audit knows only known weights and names.
fn is_derived(text: &str) -> bool {
    let mut bench = blank_bench(text);
    let claim = bench.logic.kernel.statement().claim.oriented();
    derive(&mut bench, claim).unwrap().is_some_and(|chain| bench.into_proof(chain, Notes::default()).is_ok())
}

#[test]
fn unknown_weights_are_symbols() {
    let is_derived = |claim: &str| is_derived(&format!("semiring tropical var s, t: weight goal {claim}"));
    for law in [
        "(a@s) (b@t) = (a b)@s@t",
        "(a + b)@s = a@s + b@s",
        "a@(s + t) = a@s + a@t",
        "a@s@t = a@(s t)",
        "0@s = 0",
        "1@(s*) <= (1@s)*",
        "(a@s b)* a@s = a@s (b a@s)*",
        "a@s@2 <= a@s@1",
    ] {
        assert!(is_derived(law), "{law}");
    }
    assert!(!is_derived("a@s <= a@t"));
}

#[test]
fn weights_with_no_cap_are_divided() {
    assert_eq!(titles("semiring tropical goal (a@2.5 b)* a@7 = a@7 (b a@2.5)*"), ["sliding"]);
    assert_eq!(titles("semiring viterbi goal (a@1/2 b)* a@1/6 = a@1/6 (b a@1/2)*"), ["sliding"]);
}

#[test]
fn values_move_through_a_program() {
    let is_derived = |claim: &str| is_derived(&format!("tests p actions a, b var x, y: 0..12 goal {claim}"));
    for claim in [
        "x := 1; x := 2 = x := 2",
        "x := 3; a; [x == 3] = a; x := 3",
        "x := 12; x := x + 1 = fail",
        "x := 1; y := x + 1; if y > x then a else b = a; x := 1; y := 2",
        "x := 1; while p do a = while p do a; x := 1",
    ] {
        assert!(is_derived(claim), "{claim}");
    }
    assert!(!is_derived("x := 1; x := 2 = x := 1"));
}

#[test]
fn instances_of_one_wider_law_share_a_line() {
    assert_eq!(titles("semiring tropical(5) tests p goal p a@2 <= a + b"), ["weakening"]);
}

#[test]
fn a_long_invariant_is_named_once() {
    let invariant = "(a b c a b c a b c)* (1 + a b c + a b c a b c)";
    let certificate = derived(goal(&format!("goal (a b c)* <= {invariant}"))).unwrap();
    let claim = certificate.statement().claim;
    assert_eq!(certificate.notes.spelling.lets, [("I".to_owned(), claim.right)]);
}

#[test]
fn large_terms_and_many_tests_are_left_to_the_construction() {
    assert!(derived(goal("goal ((a^1000)^1000)^1000 <= a*")).is_none());
    let tests = Vec::from_iter((0..13).map(|number| format!("p{number}"))).join(" ");
    assert!(derived(goal(&format!("tests {tests} goal {tests} a <= a"))).is_none());
    assert!(derived(goal("semiring powerset() goal a = 0")).is_none());
}

#[test]
fn a_false_claim_gets_no_derivation_even_where_the_oracle_is_cut_short() {
    assert!(derived(goal("semiring tropical(400) goal (a@1)* <= 1 + (a (a@1)*)@2")).is_none());
    assert!(derived(goal("semiring arctic(400) goal (a@1)* <= a*@399")).is_none());
}

proptest! {
    #![proptest_config(config(150))]

    /// Relations that hold whatever their parts are, so that random terms give true goals.
    #[test]
    fn lines_of_random_goals_hide_only_what_they_may(family in family(), x in shape(3), y in shape(2), kind in 0..4) {
        let plus = |x: &Shape, y: &Shape| Shape::Plus(x.clone().into(), y.clone().into());
        let seq = |x: &Shape, y: &Shape| Shape::Seq(x.clone().into(), y.clone().into());
        let star = |x: &Shape| Shape::Star(x.clone().into());
        let (left, order, right) = match kind {
            0 => (star(&plus(&x, &y)), Order::Equal, star(&seq(&star(&y), &star(&x)))),
            1 => (seq(&star(&seq(&x, &y)), &x), Order::Below, star(&plus(&y, &x))),
            2 => (seq(&plus(&x, &y), &star(&y)), Order::Equal, plus(&seq(&star(&y), &y), &seq(&x, &star(&star(&y))))),
            _ => (seq(&x, &star(&seq(&x, &x))), Order::Below, plus(&y, &star(&x))),
        };
        prop_assert!(derived_on(bench(family, &left, order, &right).0, Notes::default()).is_some());
    }
}

#[test]
fn a_transformation_that_holds_at_any_cost_leaves_the_weights_in_place() {
    let text = "semiring arctic\ntests p\nlet x = p a@3 + !p b@1\nlet y = c@2 + d@5\ngoal x (y x)* = (x y)* x";
    let crate::complete::Answer::Certified(proof) =
        crate::complete::prove(crate::syntax::goals(text).remove(0), &[], &Default::default())
    else {
        panic!("not proved")
    };
    let shown = crate::export::render(&proof, crate::export::Format::Text, &Default::default()).unwrap();
    assert!(crate::export::summary(&proof).lines == 1 && shown.contains("sliding"), "{shown}");
}
