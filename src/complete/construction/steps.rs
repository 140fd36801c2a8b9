//! The theorem of a bundle: `(L@m) F' <= F`, for its label `L`, the weight `m` that was divided out, and states' terms.

use crate::decide::flow::right::{BundleId, Label, Right, as_continuation};
use crate::decide::oracle::automaton::{Move, StateId};
use crate::decide::stores::store;
use crate::proof::budget::{Attempt, Stop};
use crate::proof::{Fact, Logic};
use crate::trusted::kernel::{Term, Weight};

/// `L (K@s) <= F` for a continuation `K`, and its `s`.
type Share = (Fact, Weight);

/// The theorem for a state `to` that lies within the bundle's vector. The label is `L` alone if `m` is one.
pub fn step(logic: &mut Logic, right: &mut Right, bundle: BundleId, to: StateId) -> Attempt<Fact> {
    let (factor, one) = (right.bundles[bundle].factor, logic.semiring().one());
    let Some(through) = right.bundles[bundle].through else {
        let shares = labelled_shares(logic, right, bundle, to)?;
        return summed(logic, right, bundle, to, factor, shares);
    };
    let shares = labelled_shares(logic, right, bundle, through)?;
    let first = summed(logic, right, bundle, through, one, shares)?;
    let mut shares = Vec::new();
    for stop in right.stops(logic, through)?.iter() {
        let (continuation, guard) = (as_continuation(logic, stop), stop.guard.fact(logic));
        if !has(right, to, continuation) {
            continue;
        }
        let stopped = if stop.guard.test == Term::ONE {
            logic.by("hop_stopped", &[], &[guard])?
        } else {
            let (last, _) = store::split(logic, stop.to).expect("a continuation starts with its store");
            let commutes = right.stores.passing(logic, last, stop.guard.test)?;
            logic.by("hop_stopped_guard", &[], &[commutes, guard])?
        };
        shares.push((continuation, (logic.by("edge_through", &[], &[first, stopped])?, stop.guard.weight)));
    }
    summed(logic, right, bundle, to, factor, shares)
}

fn has(right: &Right, state: StateId, continuation: Term) -> bool {
    right.automaton.vector(state).binary_search_by_key(&continuation, |it| it.0).is_ok()
}

/// What the label itself contributes to each continuation of `to`.
fn labelled_shares(logic: &mut Logic, right: &mut Right, bundle: BundleId, to: StateId) -> Attempt<Vec<(Term, Share)>> {
    let mut shares = Vec::new();
    match right.bundles[bundle].label {
        Label::Action { region, ref moves, .. } => {
            for &Move { guard, next, .. } in moves.iter().filter(|it| has(right, to, it.next)) {
                let premises = [logic.known_below(region, guard.test)?, guard.fact(logic)];
                shares.push((next, (logic.by("edge_weighted", &[], &premises)?, guard.weight)));
            }
        }
        Label::Observation(assignment) => {
            for (before, guard) in right.automaton.entry_guards(logic, right.bundles[bundle].from)? {
                let after = right.observed(logic, before, assignment);
                let [first, known] = [before, after].map(|it| store::split(logic, it).expect("it has a store").0);
                if has(right, to, after) {
                    let premises = [right.stores.observing(logic, first, assignment, known)?, guard[0].fact(logic)];
                    shares.push((after, (logic.by("edge_observed", &[], &premises)?, guard[0].weight)));
                }
            }
        }
    }
    Ok(shares)
}

fn summed(
    logic: &mut Logic,
    right: &mut Right,
    bundle: BundleId,
    to: StateId,
    factor: Weight,
    mut shares: Vec<(Term, Share)>,
) -> Attempt<Fact> {
    shares.sort_by_key(|share| share.0);
    let (mut step, one) = (None, logic.semiring().one());
    for (own, &(_, weight)) in shares.chunk_by(|x, y| x.0 == y.0).zip(right.automaton.vector(to)) {
        let (mut summand, mut sum) = (None, logic.semiring().zero());
        for &(_, (fact, share)) in own {
            summand = Some(logic.join("edge_join_weights", summand, fact)?);
            sum = logic.semiring().add(sum, share);
        }
        let mut summand = summand.ok_or_else(|| Stop::Bug("a state does not lie within its bundle".into()))?;
        let whole = logic.semiring().mul(factor, weight);
        if whole != sum {
            let open = [logic.weight(whole), logic.weight(sum)];
            summand = logic.by("lower_weight", &open, &[summand])?;
        }
        if factor != one {
            let open = [logic.weight(factor), logic.weight(weight)];
            summand = logic.by("edge_factor", &open, &[summand])?;
        }
        if weight == one {
            summand = logic.by("edge_unweighted", &[], &[summand])?;
        }
        step = Some(logic.join("times_sum_below", step, summand)?);
    }
    if let Some(step) = step {
        return Ok(step);
    }
    // Nothing is divided out of an empty vector.
    let label = match right.bundles[bundle].label {
        Label::Action { region, action, .. } => logic.seq(region, action),
        Label::Observation(assignment) => right.stores.unchanged(logic, assignment)?.right,
    };
    let label = if factor == one { label } else { logic.scale(label, factor) };
    let from = right.automaton.term(logic, right.bundles[bundle].from);
    logic.by("times_zero_below", &[label, from], &[])
}
