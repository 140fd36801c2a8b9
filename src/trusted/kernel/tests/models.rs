//! The models that refute a goal, and those that do not.

use super::{prefix, statement, store, store_with_variables, verdict};
use crate::trusted::kernel::{
    Countermodel, Exact, Family, Model, Rejection, Relation, RelationKind, State, Statement, Store, Weight,
};

/// The weights of the sides of `goal` between states 0 and 1, in a model where `b` holds at state 1, `x` leads from
/// 0 to 1 at cost 0, and `y` from 2 to 2 at cost 1. `edit` changes the model first.
fn refute(family: Family, goal: &str, edit: impl FnOnce(&mut Countermodel)) -> Result<(u32, u32), Rejection> {
    let mut terms = store(family);
    let statement = statement(&mut terms, goal);
    let [b, x, y] = ["b", "x", "y"].map(|text| terms.names().find(text).unwrap());
    let actions = [(x, vec![(0, 1, Weight(0))]), (y, vec![(2, 2, Weight(1))])].into();
    let model = Model { states: 3, tests: [(b, vec![1])].into(), actions };
    let mut countermodel = Countermodel { model, from: 0, to: 1, floor: terms.semiring().zero(), ..Default::default() };
    edit(&mut countermodel);
    countermodel.refutes(&terms, &statement).map(|(left, right)| (left.0, right.0))
}

#[test]
fn the_claim_must_fail_and_every_hypothesis_hold() {
    let fails = |index, from, to| Err(Rejection::HypothesisFails { index, from, to });
    for (goal, expected) in [
        ("x@s = x@t", Ok((2, 3))),
        ("x@s <= x@t", Ok((2, 3))),
        ("x@t <= x@s", Err(Rejection::ClaimHolds)),
        ("x b = b x", Ok((0, 6))),
        ("y = 0", Err(Rejection::ClaimHolds)),
        ("x !b = 0, z = c => x = 0", Ok((0, 6))),
        ("x !b = 0, x b = 0 => x = 0", fails(1, 0, 1)),
        ("0 = x => x = 0", fails(0, 0, 1)),
        // State 2 cannot be reached from state 0, and counts all the same.
        ("y y = y => x = 0", fails(0, 2, 2)),
        ("y y <= y => x = 0", Ok((0, 6))),
        ("x* = 1 + x => x = 0", Ok((0, 6))),
        ("x* = 0 => x = 0", fails(0, 0, 0)),
        ("0 = x* => x = 0", fails(0, 0, 0)),
    ] {
        assert_eq!(refute(Family::Tropical(5), goal, |_| {}), expected, "{goal}");
    }
}

#[test]
fn a_floor_identifies_the_weights_below_it() {
    let with_floor = |family, goal, floor| refute(family, goal, |it| it.floor = Weight(floor));
    assert_eq!(with_floor(Family::Tropical(5), "x@s = 0 => x@r = 0", 2), Ok((1, 6)));
    assert!(with_floor(Family::Tropical(5), "x@s = 0 => x@r = 0", 3).is_err());
    assert_eq!(with_floor(Family::Tropical(5), "x@s = 0 => x@t = 0", 2), Err(Rejection::ClaimHolds));
    assert_eq!(with_floor(Family::Tropical(5), "x = 0", 7), Err(Rejection::NoSuchWeight(7)));
    // This goal is valid, and would fail if 1 could count as zero while 2 does not.
    assert_eq!(with_floor(Family::Arctic(5), "x@r = 0 => x@s = 0", 1), Err(Rejection::BadFloor));
}

#[test]
fn states_and_weights_must_be_in_range() {
    let edge = |edge: (State, State, Weight)| {
        refute(Family::Tropical(5), "x = 0", |it| it.model.actions.values_mut().for_each(|edges| edges.push(edge)))
    };
    let edited = |edit: fn(&mut Countermodel)| refute(Family::Tropical(5), "x = 0", edit);
    let out_of_range = Err(Rejection::NoSuchState { state: 3, states: 3 });
    assert_eq!(edge((3, 0, Weight(0))), out_of_range);
    assert_eq!(edge((0, 3, Weight(0))), out_of_range);
    assert_eq!(edge((0, 0, Weight(7))), Err(Rejection::NoSuchWeight(7)));
    assert_eq!(edited(|it| it.from = 3), out_of_range);
    assert_eq!(edited(|it| it.to = 3), out_of_range);
    assert_eq!(edited(|it| it.model.tests.values_mut().for_each(|states| states.push(3))), out_of_range);
    assert_eq!(edited(|it| it.model.states = 1 << 20), Ok((0, 6)));
    assert!(matches!(edited(|it| it.model.states = (1 << 20) + 1), Err(Rejection::ModelTooLarge(_))));
}

#[test]
fn parallel_edges_add_up() {
    let found = refute(Family::Arctic(5), "x = 0", |it| {
        it.model.actions.values_mut().for_each(|edges| edges.extend([(0, 1, Weight(4)), (0, 1, Weight(2))]));
    });
    assert_eq!(found, Ok((4, 6)));
}

/// The verdict on a model in which `x` leads from state 0 to state 1. `goal` is equations in prefix form, the claim last.
/// Stores and unknown weights are written `m 1, done true`.
fn judge(family: Family, goal: &str, [start, end, weights]: [&str; 3], floor: Option<&str>) -> String {
    let mut terms = store_with_variables(family);
    let mut relation = |text: &str| {
        let (left, right) = text.split_once(" is ").unwrap();
        Relation { kind: RelationKind::Equal, left: prefix(&mut terms, left), right: prefix(&mut terms, right) }
    };
    let mut hypotheses = Vec::from_iter(goal.split(',').map(&mut relation));
    let statement = Statement { claim: hypotheses.pop().unwrap(), hypotheses };
    let [start, end, weights] = [start, end, weights].map(|text| {
        let pairs = text.split_terminator(", ").map(|pair| pair.split_once(' ').unwrap());
        Vec::from_iter(pairs.map(|(name, value)| (terms.names().find(name).unwrap(), prefix(&mut terms, value))))
    });
    let floor =
        floor.map(|text| prefix(&mut terms, text)).map_or(terms.semiring().zero(), |it| terms.value(it).unwrap());
    let [start, end] =
        [start, end].map(|it| Store::from_iter(it.iter().map(|it| (it.0, terms.constant(it.1).unwrap()))));
    let weights = weights.iter().map(|it| (it.0, terms.value(it.1).unwrap())).collect();
    let actions = [(terms.names().find("x").unwrap(), vec![(0, 1, terms.semiring().one())])].into();
    let model = Model { states: 2, actions, ..Model::default() };
    verdict(Countermodel { model, from: 0, to: 1, floor, weights, start, end }.refutes(&terms, &statement))
}

#[test]
fn the_stores_must_give_each_variable_of_the_claim_one_of_its_values() {
    for (start, end, expected) in [
        ("m 0", "m 1", "accepted"),
        ("m 0, light red", "m 1, light red", "accepted"),
        ("m 0, light red", "m 1, light green", "ClaimHolds"),
        ("m 0", "m 0", "ClaimHolds"),
        ("", "m 1", "NoValue"),
        ("m 0", "", "NoValue"),
        ("", "", "NoValue"),
        ("m 0, n 0", "m 1", "NoValue"),
        ("m 0", "m 1, n 0", "NoValue"),
        ("m 3", "m 1", "NoSuchValue"),
        ("m 0", "m true", "NoSuchValue"),
        ("m 0, light blue", "m 1, light blue", "NoSuchValue"),
        ("m 0, x 0", "m 1, x 0", "NoSuchValue"),
    ] {
        assert_eq!(judge(Family::Bool, ". x (:= m 1) is zero", [start, end, ""], None), expected, "{start} to {end}");
    }
}

#[test]
fn a_hypothesis_must_hold_from_every_store() {
    for (hypothesis, expected) in [
        ("< m 3 is one", "accepted"),
        ("< m 2 is one", "HypothesisFails"),
        (". (== m 2) (. (== n 2) (. (== light green) x)) is zero", "HypothesisFails"),
        // These agree only once the variable that one side sets is split into its values.
        ("+ one (any m) is any m", "accepted"),
        ("+ (:= done true) (:= done false) is any done", "accepted"),
        (":= m -1 is one", "HypothesisFails"),
        ("one is := m -1", "HypothesisFails"),
        (". (any m) (:= n 0) is . (:= n 0) (:= m 2)", "HypothesisFails"),
        // A variable that is set before it is read costs nothing.
        (". (:= big 5) (. x (< big 6)) is . x (:= big 5)", "accepted"),
        (". (any big) (:= big 5) is := big 5", "accepted"),
    ] {
        assert_eq!(judge(Family::Bool, &format!("{hypothesis}, x is zero"), [""; 3], None), expected, "{hypothesis}");
    }
}

#[test]
fn unknown_weights_take_the_values_that_are_given() {
    for (goal, weights, expected) in [
        ("@ x s is @ x t", "s #1, t #2", "accepted"),
        ("@ x s is @ x t", "s #2, t #2", "ClaimHolds"),
        ("@ x (w+ s t) is @ x (w. s s)", "s #1, t #2", "ClaimHolds"),
        ("@ x (w* s) is @ x t", "s #1, t #5", "ClaimHolds"),
        ("@ x s is x, @ x t is x", "s #0, t #2", "accepted"),
        ("@ x s is x, @ x t is x", "s #1, t #2", "HypothesisFails"),
        ("@ x s is x, @ x t is x", "t #2", "NoWeight"),
        ("@ x ?s is zero", "", "MetavariableInGoal"),
        ("?b is zero", "", "MetavariableInGoal"),
        ("s is t", "s #1, t #2", "WrongSort"),
    ] {
        assert_eq!(judge(Family::Arctic(5), goal, ["", "", weights], None), expected, "{goal} at {weights}");
    }
}

#[test]
fn a_floor_with_no_cap_must_absorb_every_weight() {
    let goal = "@ x #1/2 is zero, @ x #1/4 is zero";
    for (kind, floor, expected) in [
        (Exact::Tropical, "#1/2", "accepted"),
        (Exact::Tropical, "#2/3", "HypothesisFails"),
        (Exact::Tropical, "#1/4", "ClaimHolds"),
        (Exact::Viterbi, "#1/2", "ClaimHolds"),
        (Exact::Arctic, "#1/2", "BadFloor"),
        (Exact::Arctic, "#0", "BadFloor"),
    ] {
        assert_eq!(judge(Family::Exact(kind), goal, [""; 3], Some(floor)), expected, "{kind:?} over {floor}");
    }
}

#[test]
fn a_weight_that_is_too_long_refutes_nothing() {
    let long = format!("#1/1{}", "0".repeat(1500));
    let weights = format!("s {long}, t {long}");
    // The hypothesis would hold if the product were taken for zero.
    for goal in ["@ (@ x s) t is zero, x is zero", "@ x (w. s t) is zero, x is zero", "@ (@ x s) t is x"] {
        assert_eq!(judge(Family::Exact(Exact::Viterbi), goal, ["", "", &weights], None), "NumberTooLong", "{goal}");
    }
}
