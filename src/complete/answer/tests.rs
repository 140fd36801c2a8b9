use proptest::prelude::*;

use super::*;
use crate::complete::warnings;
use crate::syntax::{goals, weight_text};
use crate::terms::Spelling;
use crate::testing::{Shape, config, naive, shape};
use crate::trusted::certificate::Evidence;
use crate::trusted::kernel::{Amount, Exact, Family, Node, Origin, Relation, RelationKind, Semiring, Statement, Terms};

fn goal(text: &str) -> Goal {
    goals(text).remove(0)
}

/// The certificate as the checker reads it back.
fn certified(goal: Goal) -> Certificate {
    let certificate = match prove(goal, &[], &Limits::default()) {
        Answer::Certified(certificate) => certificate,
        Answer::Unknown(why) => panic!("{why}"),
    };
    assert_eq!(crate::export::unexplained(&certificate), [""; 0]);
    let mut file = Vec::new();
    certificate.write(&mut file).unwrap();
    Certificate::decode(&file).unwrap()
}

fn proof(text: &str) -> Certificate {
    let certificate = certified(goal(text));
    assert!(certificate.is_proof() && matches!(decide(goal(text), &[], &Limits::default()), Decision::Valid), "{text}");
    certificate
}

/// The values of the unknown weights in the refutation.
fn refuting_values(text: &str) -> Vec<String> {
    let certificate = certified(goal(text));
    let Evidence::Refutation { countermodel, .. } = certificate.evidence() else { panic!("proved: {text}") };
    countermodel.weights.values().map(|&value| weight_text(certificate.terms().semiring(), value)).collect()
}

fn is_by_cases(certificate: &Certificate) -> bool {
    certificate
        .dependencies()
        .rules()
        .any(|rule| matches!(certificate.kernel().rule(rule).origin, Origin::Cases { .. }))
}

#[test]
fn the_proof_does_not_grow_with_the_cap() {
    let claim = "(a@2 + (a a)@3)* = ((a a)@3)* (1 + a@2)";
    let steps = |semiring: &str, claim: &str| proof(&format!("semiring {semiring}\ngoal {claim}")).step_count();
    assert_eq!(steps("tropical(1000)", claim), steps("tropical(1000000)", claim));
    assert!(steps("tropical(1000000)", claim) <= 2 * steps("tropical", claim));
    let dearest = "(a@1 a@1 a@1 b@9)* <= (a@3 + b@3)*";
    assert_eq!(steps("arctic(1000)", dearest), steps("arctic(1000000)", dearest));
    let both = "(a@(1, 1) b@(3, 1))* <= (a@(2, 1) + b@(2, 1))*";
    assert_eq!(
        steps("product(tropical(100), arctic(100))", both),
        steps("product(tropical(4000), arctic(4000))", both)
    );
    assert!(steps("lukasiewicz(1000001)", "(a b@0.999997)* <= (a@0.999998 + b@0.999999)*") < 5000);
    assert!(steps("lukasiewicz", "(a b@0.999997)* <= (a@0.999998 + b@0.999999)*") < 5000);
}

#[test]
fn hypotheses_and_variables_are_carried_under_the_cap() {
    proof("semiring tropical(1000000)\ngoal a b = 0 => (a@1 + b@2)* <= (b@2)* (a@1)*");
    proof("semiring tropical(1000000)\ngoal a b = b a => (a@1) (b@2)* = (b@2)* a@1");
    // The last values of `n` weigh more than the cap.
    for semiring in ["tropical(20)", "arctic(20)"] {
        proof(&format!("semiring {semiring}\nvar n: 0..24\ngoal while n > 0 do (n := n - 1; @1) = @n; n := 0"));
    }
}

#[test]
fn a_goal_that_depends_on_a_large_cap_is_decided_under_it() {
    proof("semiring tropical(200)\ngoal a*@200@1 + (a@2)* <= (a@1)*");
    proof("semiring arctic(200)\ngoal (a@1)* <= a*@200");
    assert!(!certified(goal("semiring arctic(200)\ngoal (a@1)* <= a*@199")).is_proof());
    assert!(!certified(goal("semiring tropical(1000000)\ngoal a*@5000 <= (a@1)*")).is_proof());
}

#[test]
fn warns_where_the_cap_bites() {
    let warned = |text: &str| warnings(goal(text), true, &Limits::default()).concat();
    let text = warned("semiring tropical(9)\ngoal (a@2)* + a*@5@5 <= (a@1)*");
    assert!(text.contains("cap of tropical(9): over tropical it is refuted"), "{text}");
    assert!(
        warned("semiring product(bool, arctic(3))\ngoal (a@(1, 1))* <= a*@(1, 3)").contains("product(bool, arctic)")
    );
    assert!(warned("semiring tropical(5)\ntests p q\ngoal {p} a {p} => {p} a@3; b@3 {q}").contains("cap"));
    for text in ["semiring tropical(9)\ngoal (a@2)* <= (a@1)*", "semiring lukasiewicz(3)\ngoal a@1/2@1/2 = 0"] {
        assert_eq!(warned(text), "");
    }
}

#[test]
fn warns_of_a_hypothesis_that_was_meant_as_a_precondition() {
    let text = warnings(goal("var x: 0..3\ngoal [x == 0] = 0 => a = b"), true, &Limits::default()).concat();
    assert!(text.contains("1 = 0") && text.contains("precondition"), "{text}");
}

#[test]
fn warns_of_a_run_that_is_lost_to_a_range() {
    let warned =
        |claim: &str, holds: bool| warnings(goal(&format!("var x: 0..3\ngoal {claim}")), holds, &Limits::default());
    let text = warned("skip = x := x + 1; x := x - 1", false).concat();
    assert!(text.contains("lost at `x := x + 1` where x=3"), "{text}");
    assert_eq!(warned("while x < 3 do x := x + 1 = x := 3", true), [""; 0]);
}

#[test]
fn an_unknown_weight_is_a_symbol_where_it_can_be() {
    for semiring in ["tropical", "godel(3)", "tropical(1000000)"] {
        for claim in ["(a@s) (b@t) = (a b)@s@t", "(a@s b)* a@s = a@s (b a@s)*"] {
            assert!(!is_by_cases(&proof(&format!("semiring {semiring}\nvar s, t: weight\ngoal {claim}"))));
        }
    }
}

#[test]
fn cases_decide_unknown_weights_over_a_finite_semiring() {
    for text in [
        "semiring godel(4)\nvar s: weight\ngoal a@s@s = a@s",
        "semiring tropical(3)\nvar s, t: weight\ngoal (a@s + b@t)* <= (a + b)*",
        "semiring tropical(40)\nvar s: weight\ngoal (a@s)* <= a*",
        "semiring powerset(r, w)\ntests p\nvar s, t: weight\ngoal p a@s <= 0, a b = 0 => p (a + a b)@s@t = 0",
    ] {
        proof(text);
    }
    assert!(is_by_cases(&proof("semiring godel(4)\nvar s: weight\ngoal a@s@s = a@s")));
    // Only 8 refutes it, which is not among the values that are tried first.
    assert_eq!(refuting_values("semiring tropical(16)\nvar s: weight\ngoal a@s@2@5 <= a@s@s + a@16"), ["8"]);
}

#[test]
fn values_refute_in_any_semiring() {
    assert_eq!(refuting_values("semiring tropical\nvar s: weight\ngoal a@s@s = a@s"), ["1"]);
    assert_eq!(refuting_values("semiring viterbi\nvar s: weight\ngoal a@s@s = a@s").len(), 1);
    assert_eq!(refuting_values("semiring arctic\nvar s, t: weight\ngoal (a@s) (b@t) <= (a b)@s@s@500").len(), 2);
    assert_eq!(refuting_values("semiring product(godel, tropical)\nvar s: weight\ngoal a@s@s = a@s").len(), 1);
    assert_eq!(refuting_values("semiring tropical\nvar s: weight\ngoal a b = b a => a@s <= a@s@s + a@700").len(), 1);
}

#[test]
fn unknown_says_why_values_and_symbols_did_not_settle_it() {
    let text = "semiring tropical\nvar s, t: weight\ngoal a@s@t <= a@s@s + a@t@t";
    let Decision::Unknown(why) = decide(goal(text), &[], &Limits::default()) else { panic!("it is answered") };
    assert!(why.contains("`s`, `t`") && why.contains("finite semiring"), "{why}");
}

/// `left <= left' + right`, where `left'` is `left` with other weights, so that a fair share of the goals hold.
fn random_goal(family: Family, shapes: &[Shape; 2]) -> Goal {
    // Over this semiring the shapes get the costs 0 to 4.
    let mut small = Terms::new(Semiring::new(Family::Tropical(4)).unwrap());
    let [left, right] = shapes.each_ref().map(|shape| shape.build(&mut small));
    let mut terms = small.sibling_over(Semiring::new(family).unwrap());
    let mut copy = |term, change: fn(u32) -> u32| {
        let image = |semiring: &Semiring, node| match node {
            Node::Weight(cost) => semiring.of_amount(Amount::whole(change(cost.0).into())),
            _ => None,
        };
        crate::complete::variant::reweighing(&small, small.iter(), &mut terms, image).term(&mut terms, term).unwrap()
    };
    let (smaller, other, rest) = (copy(left, |cost| cost), copy(left, |cost| cost * 2 % 5), copy(right, |cost| cost));
    let claim = Relation { kind: RelationKind::Below, left: smaller, right: terms.plus(other, rest) };
    Goal {
        name: "random".into(),
        terms,
        statement: Statement { hypotheses: Vec::new(), claim },
        spelling: Spelling::default(),
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn what_holds_with_no_cap_holds_under_every_cap_and_what_fails_does_under_a_large_one(
        is_arctic in any::<bool>(),
        shapes in [shape(4), shape(3)],
    ) {
        let (exact, capped): (_, fn(u32) -> Family) =
            if is_arctic { (Exact::Arctic, Family::Arctic) } else { (Exact::Tropical, Family::Tropical) };
        match decide(random_goal(Family::Exact(exact), &shapes), &[], &Limits::default()) {
            Decision::Valid => {
                for cap in [5, 9, 16, 1000] {
                    let decision = decide(random_goal(capped(cap), &shapes), &[], &Limits::default());
                    prop_assert!(matches!(decision, Decision::Valid), "under {cap}");
                }
                prop_assert!(certified(random_goal(capped(17), &shapes)).is_proof());
            }
            Decision::Refuted(_) => {
                let refuted = certified(random_goal(capped(100_000), &shapes));
                let Evidence::Refutation { countermodel, .. } = refuted.evidence() else { panic!("it is proved") };
                prop_assert!(countermodel.refutes(refuted.terms(), refuted.statement()).is_ok());
            }
            Decision::Unknown(why) => prop_assert!(why.contains("do not end"), "{why}"),
        }
    }

    #[test]
    fn unknown_weights_are_decided_over_a_finite_semiring(family in crate::testing::family(), mut rng in naive::any_rng()) {
        use crate::trusted::kernel::NameSort::{Action, Test, Weight};
        let mut terms = Terms::new(Semiring::new(family).unwrap());
        [("a", Action), ("p", Test), ("s", Weight)].into_iter().for_each(|(name, sort)| _ = terms.declare(name, sort));
        let [x, y] = [3, 2].map(|depth| naive::random_term(&mut terms, false, depth, &mut rng));
        let [s, t] = [0, 1].map(|_| naive::random_weight(&mut terms, &mut rng));
        let (left, weighted) = (terms.build(Node::Scale(x, s)), terms.build(Node::Scale(x, t)));
        let claim = Relation { kind: RelationKind::Below, left, right: terms.plus(weighted, y) };
        let statement = Statement { hypotheses: Vec::new(), claim };
        let certificate = certified(Goal { name: "random".into(), terms, statement, spelling: Spelling::default() });
        let (terms, statement) = (certificate.terms(), certificate.statement());
        match certificate.evidence() {
            Evidence::Proof(_) => prop_assert!(!naive::finds_countermodel(terms, statement, 20, &mut rng)),
            Evidence::Refutation { countermodel, .. } => prop_assert!(naive::refutes(terms, statement, countermodel)),
        }
    }
}
