use proptest::prelude::*;

use crate::proof::Order;
use crate::proof::certificate::Notes;
use crate::testing::{Shape, bench, config, family, shape, test_shape};
use crate::trusted::kernel::Family;

fn plus(x: &Shape, y: &Shape) -> Shape {
    Shape::Plus(x.clone().into(), y.clone().into())
}

fn seq(x: &Shape, y: &Shape) -> Shape {
    Shape::Seq(x.clone().into(), y.clone().into())
}

fn star(x: &Shape) -> Shape {
    Shape::Star(x.clone().into())
}

/// Whether the oracle finds the goal valid, in which case the construction must prove it.
fn constructs(family: Family, left: &Shape, order: Order, right: &Shape) -> bool {
    let (mut bench, left, right) = bench(family, left, order, right);
    let is_valid = bench.holds(left, order, right).unwrap();
    if is_valid {
        let chain = bench.construct(left, order, right).unwrap();
        bench.into_proof(chain, Notes::default()).unwrap();
    }
    is_valid
}

#[test]
fn proves_anything_in_the_semiring_of_one_element() {
    let right = Shape::Scale(Shape::Action(1).into(), 0);
    assert!(constructs(Family::Powerset(vec![]), &star(&Shape::Action(0)), Order::Equal, &right));
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn proves_instances_of_laws(family in family(), x in shape(3), y in shape(3), z in shape(2)) {
        let denested = seq(&star(&x), &star(&seq(&y, &star(&x))));
        prop_assert!(constructs(family.clone(), &star(&plus(&x, &y)), Order::Equal, &denested));
        let spread = plus(&seq(&z, &x), &seq(&seq(&z, &star(&y)), &y));
        prop_assert!(constructs(family, &spread, Order::Equal, &seq(&z, &plus(&seq(&y, &star(&y)), &x))));
    }

    #[test]
    fn proves_every_inclusion_that_holds(family in family(), x in shape(3), y in shape(3), z in shape(3)) {
        constructs(family.clone(), &x, Order::Below, &star(&plus(&y, &z)));
        prop_assert!(constructs(family, &seq(&x, &y), Order::Below, &star(&plus(&y, &plus(&z, &x)))));
    }
}

/// A step of a long program, and its counterpart: the same, or changed by a law, by a law that needs the step before
/// it, or by dropping dead code.
fn steps() -> impl Strategy<Value = (Vec<Shape>, Vec<Shape>)> {
    let not = |b: &Shape| Shape::Not(b.clone().into());
    (0..8, test_shape(3, 2), shape(2), shape(2)).prop_map(move |(law, b, x, y)| {
        let branch = plus(&seq(&b, &x), &seq(&not(&b), &y));
        match law {
            0 => (vec![branch], vec![plus(&seq(&not(&b), &y), &seq(&not(&not(&b)), &x))]),
            1 => (vec![b.clone(), branch], vec![b, x]),
            2 => (vec![star(&x), x.clone(), y.clone()], vec![x.clone(), star(&x), y]),
            3 => (vec![star(&seq(&seq(&b, &not(&b)), &x))], vec![]),
            4 => (vec![star(&seq(&y, &plus(&x, &x)))], vec![star(&seq(&y, &x))]),
            _ => (vec![x.clone(), branch.clone()], vec![x, branch]),
        }
    })
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn puts_local_changes_together(family in family(), steps in proptest::collection::vec(steps(), 1..12), last in shape(2)) {
        let (left, right): (Vec<_>, Vec<_>) = steps.into_iter().unzip();
        let left = left.concat().iter().fold(Shape::Constant(true), |program, step| seq(&program, step));
        let right = right.concat().iter().rev().fold(Shape::Constant(true), |program, step| seq(step, &program));
        prop_assert!(constructs(family.clone(), &left, Order::Equal, &right));
        prop_assert!(constructs(family.clone(), &seq(&last, &left), Order::Below, &seq(&star(&last), &right)));

        // Peeling a false goal must leave it false, and a true one true.
        let (mut bench, left, right) = bench(family, &seq(&left, &last), Order::Equal, &seq(&last, &right));
        let peeled = bench.oracle.peel(&mut bench.logic, (left, Order::Equal, right)).unwrap();
        let mut holds = |left, right| bench.holds_within(left, Order::Equal, right, 500).unwrap();
        prop_assert_ne!(holds(left, peeled.left), Some(false));
        prop_assert_ne!(holds(right, peeled.right), Some(false));
    }
}

/// The steps of the proof that the construction gives for the one goal of `text`.
fn steps_for(text: &str) -> usize {
    let goal = crate::syntax::goals(text).remove(0);
    let (left, order, right) = goal.statement.claim.oriented();
    let mut bench = crate::engine::Workbench::new(goal.terms, goal.statement, &Default::default()).unwrap();
    assert!(bench.holds(left, order, right).unwrap());
    let chain = bench.construct(left, order, right).unwrap();
    bench.into_proof(chain, Notes::default()).unwrap().step_count()
}

#[test]
fn does_not_build_every_subset() {
    assert!(steps_for("goal: (a + b)* a (a + b)^30 = b* a (a + b)^30 + (a + b)* a b* a (a + b)^30") < 50_000);
}

#[test]
fn leaves_terms_of_exponential_size_closed() {
    let lets: String = (0..80).map(|n| format!("let x{} = x{n} x{n}\n", n + 1)).collect();
    for goal in ["x80 + x80 = x80", "x80 <= x80*", "x80 (a + b) = x80 b + x80 a", "(x80 a)* x80 = x80 (a x80)*"] {
        assert!(steps_for(&format!("{lets}goal: {goal}")) < 5_000, "{goal}");
    }
}

#[test]
fn proves_a_shared_subterm_once() {
    assert!(steps_for("goal: ((a^1000)^1000)^1000 <= a*") < 50_000);
    let lets: String = (0..80).map(|n| format!("let x{} = x{n} x{n}\n", n + 1)).collect();
    for (first, goal) in [("a*", "x80 = a*"), ("a*", "a* = x80"), ("a b", "x80 <= (a b)*")] {
        assert!(steps_for(&format!("let x0 = {first}\n{lets}goal: {goal}")) < 20_000, "{goal}");
    }
}

#[test]
fn a_long_program_costs_steps_in_proportion() {
    let program = |blocks: usize| {
        let side =
            |block: &str| (0..blocks).map(|n| block.replace('#', &(n % 7).to_string())).collect::<Vec<_>>().join("; ");
        steps_for(&format!("goal: {} = {}", side("while p# do a#; b"), side("if p# then (a#; while p# do a#); b")))
    };
    assert!(program(1000) < 12 * program(100));
}

#[test]
fn many_independent_tests_on_one_action_do_not_cut_the_atoms_apart() {
    let sum = |summand: &str, order: &mut dyn Iterator<Item = usize>| {
        order.map(|n| summand.replace('#', &n.to_string())).collect::<Vec<_>>().join(" + ")
    };
    for (left, right) in [("!p# a", "!p# a 1"), ("!p# a b#", "!p# a b#")] {
        let (left, right) = (sum(left, &mut (0..40)), sum(right, &mut (0..40).rev()));
        assert!(steps_for(&format!("goal: ({left})* = ({right})*")) < 50_000);
    }
}

#[test]
fn nested_stars_and_doubled_sums_cost_steps_in_proportion() {
    assert!(steps_for(&format!("goal: {}a{} = a*", "(".repeat(2000), ")*".repeat(2000))) < 200_000);
    let lets: String = (0..80).map(|n| format!("let x{} = x{n} + x{n}\n", n + 1)).collect();
    assert!(steps_for(&format!("{lets}goal: x80 = x0")) < 5_000);
}

#[test]
fn the_work_on_a_nest_grows_with_its_depth() {
    let work = |depth: usize, level: &str, claim: &str| {
        let nest = String::from_iter((0..depth).map(|at| level.replace('#', &at.to_string())));
        let tests = String::from_iter((0..depth).map(|at| format!(" p{at}")));
        let branch = level.trim_start_matches("if p# then ").trim_end_matches(" else ");
        let thens = String::from_iter((0..depth).map(|at| format!("if !p{at} then (")));
        let elses =
            String::from_iter((0..depth).rev().map(|at| format!(") else {}", branch.replace('#', &at.to_string()))));
        let claim =
            claim.replace("NEST ", &nest).replace("ALL", &tests).replace("THENS ", &thens).replace(" ELSES", &elses);
        let claim = claim.replace("ANY", &tests.trim().replace(' ', " + "));
        let goal = crate::syntax::goals(&format!("tests p{tests}\ngoal {claim}")).remove(0);
        let (left, order, right) = goal.statement.claim.oriented();
        let mut bench = crate::engine::Workbench::new(goal.terms, goal.statement, &Default::default()).unwrap();
        if bench.holds(left, order, right).unwrap() {
            bench.construct(left, order, right).unwrap();
        }
        bench.logic.work()
    };
    for (level, claim) in [
        ("while p do ", "NEST a = while p do a"),
        ("while p# do ", "NEST a <= a*"),
        ("while p# do ", "NEST (a + a) = NEST a"),
        ("while p# do ", "NEST a = NEST b"),
        ("if p# then ", "NEST a <= 1 + a"),
        ("if p# then ", "NEST a = if ALL then a"),
        ("if p# then ", "if ALL then a = NEST a"),
        ("if p# then a else ", "NEST b = if ANY then a else b"),
        ("if p# then a else ", "NEST (b + b) = NEST b"),
        ("if p# then a else ", "NEST b = THENS b ELSES"),
        ("if p# then a# else ", "THENS b ELSES = NEST b"),
        ("if p# then a# else ", "NEST b <= THENS b + c ELSES"),
    ] {
        let [shallow, deep] = [200, 2000].map(|depth| work(depth, level, claim));
        assert!(deep < 15 * shallow, "{level}, {claim}: {shallow} and {deep}");
    }
    // A short nest is refuted by the first search alone, so only long ones show how the later stages grow.
    for (level, claim) in [
        ("while p# do ", "NEST a = NEST b"),
        ("if p# then a# else ", "NEST b = NEST c"),
        ("if p# then a# else ", "NEST b = THENS c ELSES"),
    ] {
        let [shallow, deep] = [1000, 10_000].map(|depth| work(depth, level, claim));
        assert!(deep < 15 * shallow, "{level}, {claim}: {shallow} and {deep}");
    }
}
