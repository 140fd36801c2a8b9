//! The models that refute a goal, and those that do not.

use super::{statement, store, term};
use crate::trusted::kernel::{Countermodel, Evaluator, Family, Model, Rejection, State, Weight};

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
    countermodel.refutes(&mut terms, &statement).map(|(left, right)| (left.0, right.0))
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
