//! The terms over variables, their arithmetic, and each law of assignment with what it accepts and rejects.

use super::{prefix, store_with_variables, try_prefix, verdict};
use crate::testing::naive::product;
use crate::trusted::kernel::AssignmentLaw::{self, *};
use crate::trusted::kernel::{
    Domain, Equation, Exact, Family, Inference, Kernel, MAX_CASES, NameSort, Node, Operator, Rejection, Relation,
    RelationKind, Sort, Statement, Term, Value,
};

fn kernel(family: Family) -> Kernel {
    let claim = Relation { kind: RelationKind::Equal, left: Term::ZERO, right: Term::ZERO };
    Kernel::new(store_with_variables(family), Statement { hypotheses: vec![], claim }).unwrap()
}

fn apply(kernel: &mut Kernel, law: AssignmentLaw, subject: &str) -> Result<Equation, Rejection> {
    let subject = prefix(kernel.terms_mut(), subject);
    kernel.infer(Inference::Assignment(law, subject)).map(|theorem| kernel.equation(theorem))
}

/// Each case is a law, its subject, and what that equals.
#[track_caller]
fn assert_rewrites(family: Family, cases: &[(AssignmentLaw, &str, &str)]) {
    let mut kernel = kernel(family);
    for &(law, subject, expected) in cases {
        let [left, right] = [subject, expected].map(|text| prefix(kernel.terms_mut(), text));
        assert_eq!(apply(&mut kernel, law, subject), Ok(Equation { left, right }), "{law:?} at `{subject}`");
    }
}

#[test]
fn an_assignment_moves_over_what_follows_it() {
    assert_rewrites(
        Family::Tropical(5),
        &[
            (Overwrite, ". (:= m 1) (:= m (add m (mul n m)))", ":= m (add 1 (mul n 1))"),
            (Overwrite, ". (:= m 1) (:= m m)", ":= m 1"),
            (Overwrite, ". (:= m 1) (any m)", "any m"),
            (Overwrite, ". (any m) (:= m n)", ":= m n"),
            (Overwrite, ". (any m) (any m)", "any m"),
            (Reorder, ". (:= m -1) (:= n (sub n (abs (neg m))))", ". (:= n (sub n (abs (neg -1)))) (:= m -1)"),
            (Reorder, ". (:= done true) (any light)", ". (any light) (:= done true)"),
            (Reorder, ". (any m) (:= n (add n 1))", ". (:= n (add n 1)) (any m)"),
            (Condition, ". (:= m 2) (< m (min m n))", ". (< 2 (min 2 n)) (:= m 2)"),
            (Condition, ". (:= light red) (!= green light)", ". (!= green red) (:= light red)"),
            (Condition, ". (any m) (== n 0)", ". (== n 0) (any m)"),
            (Weight, ". (:= m 2) (weigh m)", ". (weigh 2) (:= m 2)"),
            (Independent, ". (:= m 2) x", ". x (:= m 2)"),
            (Independent, ". (any m) b", ". b (any m)"),
            (Any, "any done", "+ (:= done false) (:= done true)"),
            (Any, "any m", "+ (+ (:= m -1) (:= m 0)) (+ (:= m 1) (:= m 2))"),
        ],
    );
}

#[test]
fn what_has_no_variable_is_evaluated() {
    let conditions = [
        ("== 1 1", "one"),
        ("!= 1 1", "zero"),
        ("< 1 1", "zero"),
        ("< -1 1", "one"),
        ("<= 1 1", "one"),
        ("<= 2 1", "zero"),
        ("> 1 1", "zero"),
        ("> 2 1", "one"),
        (">= 1 1", "one"),
        (">= 0 1", "zero"),
        ("== red green", "zero"),
        ("!= true false", "one"),
        ("== (div 1 0) (div 1 0)", "zero"),
        ("!= (rem 1 0) 0", "zero"),
        ("== (mul 0 (div 1 0)) 0", "zero"),
        (":= m (sub (abs -3) (abs 1))", ":= m 2"),
        (":= m (neg 1)", ":= m -1"),
        (":= m 3", "zero"),
        (":= m -2", "zero"),
        (":= m (div 0 0)", "zero"),
        (":= light green", ":= light green"),
        (":= light blue", "zero"),
        ("weigh (add 2 3)", "@ one #5"),
        ("weigh 0", "@ one #0"),
        ("weigh 6", "zero"),
        ("weigh -1", "zero"),
        ("weigh (div 1 0)", "zero"),
    ];
    assert_rewrites(Family::Tropical(5), &conditions.map(|(subject, value)| (Evaluate, subject, value)));
    assert_rewrites(Family::Arctic(5), &[(Evaluate, "weigh 9", "@ one #5"), (Evaluate, "weigh -1", "zero")]);
    assert_rewrites(Family::Exact(Exact::Arctic), &[(Evaluate, "weigh 5000000000", "@ one #5000000000")]);
}

#[test]
fn the_other_laws_state_what_their_subject_names() {
    let mut kernel = kernel(Family::Bool);
    kernel.terms_mut().declare_variable("k", Domain::Range(4, 6)).unwrap();
    for (law, subject, left, right) in [
        (Values, "light", "one", "+ (. (== light red) (:= light red)) (. (== light green) (:= light green))"),
        (Values, "k", "one", "+ (. (== k 4) (:= k 4)) (+ (. (== k 5) (:= k 5)) (. (== k 6) (:= k 6)))"),
        (Unchanged, ":= m 2", ". (== m 2) (:= m 2)", "== m 2"),
        (AnyValue, ":= big 7", "+ (:= big 7) (any big)", "any big"),
        (AnySkip, "big", "+ one (any big)", "any big"),
    ] {
        let [left, right] = [left, right].map(|text| prefix(kernel.terms_mut(), text));
        assert_eq!(apply(&mut kernel, law, subject), Ok(Equation { left, right }), "{law:?}");
    }
}

#[test]
fn each_law_refuses_what_it_is_false_of() {
    let mut kernel = kernel(Family::Tropical(5));
    let misfits: [(AssignmentLaw, &[&str]); 11] = [
        (
            Overwrite,
            &[
                ". (:= m 3) (:= m 0)",
                ". (:= m n) (:= m 0)",
                ". (:= m (div 1 0)) (:= m 0)",
                ". (:= light blue) (:= light red)",
                ". (:= m 1) (:= n 0)",
                ". (:= m 1) (any n)",
                ". (any m) (:= m m)",
                ". (any m) (:= m (add 1 (neg m)))",
                ". (:= m 1) x",
                ". x (:= m 1)",
                "+ (:= m 1) (:= m 0)",
            ],
        ),
        (Reorder, &[". (:= m 1) (:= m 0)", ". (:= m 1) (any m)", ". (:= m n) (:= n 0)", ". (any m) (:= n m)"]),
        (Condition, &[". (any m) (== m 0)", ". (:= m 1) (! (== m 0))", ". (:= m 1) ?b", ". (:= m 1) (weigh m)"]),
        (Weight, &[". (any m) (weigh m)", ". (:= m 1) (== m 0)", ". (:= m 1) (@ one #1)"]),
        (Independent, &[". (:= m 1) ?x", ". (:= m 1) ?b", ". (:= m 1) (== m 0)", ". (:= m 1) (* x)", ". x y"]),
        (Evaluate, &["x", "any m", "add 1 1", ". (:= m 1) (:= m 1)"]),
        (Values, &["x", "red", "1", "any m"]),
        (Any, &["m", ":= m 1"]),
        (Unchanged, &[":= m 3", ":= m n", ":= light blue", "any m"]),
        (AnyValue, &[":= m 3", ":= m n", "m"]),
        (AnySkip, &[]),
    ];
    for (law, subject) in misfits.iter().flat_map(|(law, subjects)| subjects.iter().map(move |it| (*law, it))) {
        assert_eq!(verdict(apply(&mut kernel, law, subject)), "NotOfTheLaw", "{law:?} at `{subject}`");
    }
    for (law, subject, expected) in [
        (AnySkip, "x", "NotAVariable"),
        (AnySkip, "red", "NotAVariable"),
        (Evaluate, "== m 0", "NoValue"),
        (Evaluate, ":= m (mul 0 n)", "NoValue"),
        (Evaluate, "< (add 9223372036854775807 1) 0", "Overflow"),
        (Evaluate, "< (abs -9223372036854775808) 0", "Overflow"),
        (Values, "big", "TooManyCases"),
        (Any, "any big", "TooManyCases"),
    ] {
        assert_eq!(verdict(apply(&mut kernel, law, subject)), expected, "{law:?} at `{subject}`");
    }
    assert!(misfits.map(|it| it.0) == AssignmentLaw::ALL);
}

#[test]
fn a_sum_over_values_stops_just_past_its_limit() {
    let mut kernel = kernel(Family::Bool);
    for (name, most, expected) in [("wide", MAX_CASES, "accepted"), ("wider", MAX_CASES + 1, "TooManyCases")] {
        kernel.terms_mut().declare_variable(name, Domain::Range(1, most as i64)).unwrap();
        assert_eq!(verdict(apply(&mut kernel, Any, &format!("any {name}"))), expected);
    }
}

#[test]
fn a_shared_expression_costs_its_size_as_a_graph() {
    let mut kernel = kernel(Family::Bool);
    let terms = kernel.terms_mut();
    let [m, one, set] = ["m", "1", ":= m 1"].map(|text| prefix(terms, text));
    let [open, closed] = [m, one].map(|leaf| {
        let tower = (0..20_000).fold(leaf, |part, _| terms.build(Node::Operation(Operator::Max, part, part)));
        terms.build(Node::Assign(m, tower))
    });
    let subject = terms.seq(set, open);
    let rights = [(Overwrite, subject), (Evaluate, closed)].map(|(law, subject)| {
        kernel.infer(Inference::Assignment(law, subject)).map(|theorem| kernel.equation(theorem).right)
    });
    assert_eq!(rights, [Ok(closed), Ok(set)]);
}

#[test]
fn a_lemma_takes_a_term_over_variables_as_it_stands() {
    for (premise, expected) in [(":= m (add n 1)", "accepted"), (":= m (add n 0)", "NotAnInstance")] {
        let mut kernel = kernel(Family::Bool);
        let [pattern, premise] = [":= m (add n 1)", premise].map(|text| prefix(kernel.terms_mut(), text));
        kernel.begin_lemma(vec![Equation { left: pattern, right: pattern }]).unwrap();
        let assumed = kernel.infer(Inference::Assumption(0)).unwrap();
        let rule = kernel.end_lemma("as it stands", assumed).unwrap();
        let proved = kernel.infer(Inference::Reflexivity(premise)).unwrap();
        assert_eq!(verdict(kernel.instance(rule, &[], &[proved])), expected);
    }
}

#[test]
fn division_rounds_down_and_no_result_wraps_round() {
    use Operator::*;
    for (x, y, quotient, remainder) in [(7, 2, 3, 1), (-7, 2, -4, 1), (7, -2, -4, -1), (-7, -2, 3, -1), (-6, -2, 3, 0)]
    {
        assert_eq!([Divide, Remainder].map(|it| it.apply(x, y)), [Ok(Some(quotient)), Ok(Some(remainder))]);
    }
    let results = [Add, Subtract, Multiply, Divide, Remainder, Min, Max].map(|it| it.apply(5, 0).unwrap());
    assert_eq!(results, [Some(5), Some(5), Some(0), None, None, Some(0), Some(5)]);
    for (operator, y) in [(Add, -1), (Subtract, 1), (Multiply, -1), (Divide, -1)] {
        assert_eq!(operator.apply(i64::MIN, y), Err(Rejection::Overflow), "{operator:?}");
    }
    assert_eq!(Remainder.apply(i64::MIN, -1), Ok(Some(0)));
}

#[test]
fn terms_over_variables_are_well_sorted() {
    let mut terms = store_with_variables(Family::Tropical(5));
    for (text, sort) in [
        ("< m 1", Sort::Test),
        ("== done true", Sort::Test),
        ("!= light blue", Sort::Test),
        (":= done done", Sort::Term),
        ("any m", Sort::Term),
        ("weigh m", Sort::Term),
        ("w. s #1", Sort::Weight),
        ("neg (abs (add m 1))", Sort::Number),
    ] {
        assert_eq!(try_prefix(&mut terms, text).map(|term| terms.sort(term)), Ok(sort), "{text}");
    }
    for text in [
        "< done true",
        "< light red",
        "== m red",
        "== done 1",
        "== light 0",
        "== x x",
        "== b b",
        ":= m true",
        ":= done b",
        ":= m ?x",
        "add m done",
        "abs red",
        "weigh s",
        "weigh done",
        "@ x m",
        "@ x (weigh m)",
        "! done",
        "! (:= m 1)",
        ". m x",
    ] {
        assert_eq!(verdict(try_prefix(&mut terms, text)), "WrongSort", "{text}");
    }
    for text in [":= x x", ":= red red", ":= 1 1", ":= (add m 0) 1", "any s", "any ?x"] {
        assert_eq!(verdict(try_prefix(&mut terms, text)), "NotAVariable", "{text}");
    }
    assert_eq!(verdict(terms.make(Node::Metavariable(Sort::Number, 0))), "MetavariableInGoal");
    for family in [Family::Powerset(vec![]), product(Family::Bool, Family::Bool)] {
        assert_eq!(verdict(try_prefix(&mut store_with_variables(family), "weigh m")), "NotOfNumbers");
    }
}

#[test]
fn terms_that_differ_in_one_word_are_different() {
    let mut terms = store_with_variables(Family::Tropical(5));
    let operators = "== != < <= > >= add sub mul div rem min max :=".split(' ').map(|it| format!("{it} m n"));
    let others =
        ["neg m", "abs m", "weigh m", "any m", "0", "1", "4294967296", "-1", "true", "false", "#0", "#1", "?s"];
    let mut all = Vec::from_iter(operators.chain(others.map(String::from)).map(|text| prefix(&mut terms, &text)));
    all.sort_unstable();
    all.dedup();
    assert_eq!(all.len(), 27);
    for number in [i64::MIN, -1, 1 << 32, i64::MAX] {
        let term = prefix(&mut terms, &number.to_string());
        assert_eq!(terms.constant(term), Some(Value::Number(number)));
    }
}

#[test]
fn a_variable_has_one_proper_set_of_values() {
    let mut terms = store_with_variables(Family::Bool);
    let [red, x, m] = ["red", "x", "m"].map(|text| terms.names().find(text).unwrap());
    for (name, domain, expected) in [
        ("m", Domain::Range(-1, 2), "accepted"),
        ("m", Domain::Range(-1, 3), "BadDomain"),
        ("k", Domain::Range(1, 0), "BadDomain"),
        ("k", Domain::Labels(vec![]), "BadDomain"),
        ("k", Domain::Labels(vec![red, red]), "BadDomain"),
        ("k", Domain::Labels(vec![red, x]), "BadDomain"),
        ("x", Domain::Bool, "TwoSorts"),
        ("if", Domain::Bool, "NotAName"),
        ("k", Domain::Range(1, 1), "accepted"),
    ] {
        assert_eq!(verdict(terms.declare_variable(name, domain.clone())), expected, "{name}: {domain:?}");
    }
    assert_eq!(
        (terms.declare("m", NameSort::Variable), verdict(terms.declare("j", NameSort::Variable))),
        (Ok(m), "BadDomain".into())
    );
    assert!(!terms.names().allows(x, Value::Number(0)) && !terms.names().allows(m, Value::Truth(true)));

    let widest = Domain::Range(i64::MIN, i64::MAX);
    assert_eq!((widest.size(), widest.at(u64::MAX)), (1 << 64, Value::Number(i64::MAX)));
    assert_eq!([red, x].map(|it| Domain::Labels(vec![red]).contains(Value::Label(it))), [true, false]);
}
