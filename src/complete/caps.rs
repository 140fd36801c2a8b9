//! Under a large cap, tries the goal with none first, so that the work does not follow the cap.
//!
//! Capping is a homomorphism from `tropical` onto `tropical(N)` and from `arctic` onto `arctic(N)`, so a proof carries
//! over. A counterexample does unless the cap hides it. `lukasiewicz` is `tropical` with the cost `1 - x` and a cap.

use num_rational::BigRational;
use num_traits::One;

use super::direct::{self, Finding, Request};
use super::replay::Transfer;
use super::variant;
use crate::engine::Workbench;
use crate::proof::Logic;
use crate::proof::budget::{Attempt, unless_undecided};
use crate::trusted::kernel::{Amount, Countermodel, Exact, Family, Node, Semiring, Weight};

/// Up to so many steps from the unit to the cap, the capped states are few enough.
const SMALL_CAP: u32 = 16;
/// The work for a first look under the cap, which gives a small goal its shortest counterexample.
const FIRST_LOOK: u64 = 50_000;
/// The turns of the searches with no cap. Those under the cap follow, so more would double the cost of a hard goal.
const MOST_TURNS: u32 = 2;

pub fn find(bench: &mut Workbench, request: Request) -> Attempt<Finding> {
    let Some(family) = uncapped_if_large(&bench.logic) else { return direct::find(bench, request) };
    let (question, mut turns) = (bench.logic.kernel.statement().claim.oriented(), request.turns.min(MOST_TURNS));
    let first_look = bench.logic.within(FIRST_LOOK, |logic| unless_undecided(bench.oracle.holds(logic, question)))?;
    match first_look.flatten() {
        // The construction may follow the cap even where the oracle does not.
        Some(true) if request.wants_proof => turns = 0,
        Some(false) if !bench.logic.kernel.statement().hypotheses.is_empty() => {}
        Some(_) => return direct::find(bench, request),
        None => {}
    }
    // A lemma is about the capped weights, so it is of use only under the cap.
    let carried = carried_over(bench, family, Request { turns, lemmas: &[], ..request });
    match variant::unless_stopped(&mut bench.logic, carried)?.flatten() {
        Some(finding) => Ok(finding),
        None => direct::find(bench, request),
    }
}

/// What is found with no cap, if it stands under the cap.
fn carried_over(bench: &mut Workbench, family: Family, request: Request) -> Attempt<Option<Finding>> {
    let mut lifted = lifted(&bench.logic, family)?;
    let finding = direct::find(&mut lifted, request)?;
    let (semiring, source) = (bench.logic.semiring().clone(), lifted.logic.semiring().clone());
    Ok(match finding {
        Finding::Proved(chain) if request.wants_proof => {
            let image = |node: Node| {
                if let Node::Weight(weight) = node { Some(capped(&semiring, &source, weight)) } else { None }
            };
            if lifted.logic.iter().any(|term| image(lifted.logic.node(term)) == Some(None)) {
                return Ok(None);
            }
            let copier = variant::reweighing(&lifted.logic, lifted.logic.iter(), &mut bench.logic, |_, it| image(it)?);
            let held = lifted.logic.memory();
            bench.logic.budget.hold(held);
            let mut transfer = Transfer::new(&lifted.logic.kernel, copier);
            let copied = transfer.chains(&mut bench.logic, &lifted.chains, chain, &mut bench.chains);
            bench.long_invariants.extend(lifted.long_invariants.iter().filter_map(|&it| transfer.copier.known(it)));
            bench.logic.budget.release(held);
            Some(Finding::Proved(copied?))
        }
        Finding::Valid | Finding::Proved(_) => Some(Finding::Valid),
        Finding::Refuted { countermodel, is_word } => capped_model(&semiring, &source, countermodel)
            .filter(|it| bench.logic.kernel.refutes_claim(it, bench.logic.bounds()).is_ok())
            .map(|countermodel| Finding::Refuted { countermodel, is_word }),
        Finding::Open(_) => None,
    })
}

/// The goal of `logic` over the semiring with no cap.
pub fn lifted(logic: &Logic, family: Family) -> Attempt<Workbench> {
    let semiring = Semiring::new(family).expect("it has the products of the goal's semiring, and no more elements");
    let image =
        |target: &Semiring, node| if let Node::Weight(it) = node { lift(logic.semiring(), target, it) } else { None };
    variant::of(logic, semiring, image)
}

/// The goal's semiring with no cap in each factor where the cap is large, if there is such a factor.
pub fn uncapped_if_large(logic: &Logic) -> Option<Family> {
    uncapped(logic, Some(SMALL_CAP))
}

/// The same for every cap that the user has typed.
pub fn uncapped_as_typed(logic: &Logic) -> Option<Family> {
    uncapped(logic, None)
}

/// A factor in which the goal has no weight keeps its cap, as does one that is at most `small` steps from the unit.
fn uncapped(logic: &Logic, small: Option<u32>) -> Option<Family> {
    let semiring = logic.semiring();
    if !has_cap(semiring.family()) {
        return None;
    }
    let parts = logic.subterms(logic.kernel.statement().sides());
    let weights: Vec<Weight> = parts.iter().filter_map(|&part| logic.value(part)).collect();
    let weighs_store = parts.iter().any(|&part| matches!(logic.node(part), Node::Weigh(_)));
    Some(without_caps(semiring, &weights, weighs_store, small)).filter(|family| family != semiring.family())
}

fn has_cap(family: &Family) -> bool {
    match family {
        Family::Product(first, second) => has_cap(first) || has_cap(second),
        _ => matches!(
            family,
            Family::Tropical(_) | Family::Arctic(_) | Family::Lukasiewicz(_) | Family::Exact(Exact::Lukasiewicz)
        ),
    }
}

fn without_caps(semiring: &Semiring, weights: &[Weight], weighs_store: bool, small: Option<u32>) -> Family {
    if let Some((first, second)) = semiring.factors() {
        let (firsts, seconds): (Vec<_>, Vec<_>) = weights.iter().filter_map(|&it| semiring.split(it)).unzip();
        let factor = |semiring, weights: &[Weight]| Box::new(without_caps(semiring, weights, weighs_store, small));
        return Family::Product(factor(first, &firsts), factor(second, &seconds));
    }
    let proper = weights.iter().filter(|&&it| it != semiring.zero() && it != semiring.one());
    let has_costs = weighs_store || proper.clone().next().is_some();
    let fades_slowly = |&weight: &Weight| {
        small.is_some_and(|small| (0..small).fold(weight, |power, _| semiring.mul(power, weight)) != semiring.zero())
    };
    match *semiring.family() {
        Family::Tropical(cap) if Some(cap) > small && has_costs => Family::Exact(Exact::Tropical),
        Family::Arctic(cap) if Some(cap) > small && has_costs => Family::Exact(Exact::Arctic),
        // There `@E` is a degree of truth and no cost.
        Family::Lukasiewicz(_) | Family::Exact(Exact::Lukasiewicz)
            if !weighs_store && proper.clone().any(fades_slowly) =>
        {
            Family::Exact(Exact::Tropical)
        }
        ref family => family.clone(),
    }
}

/// What `lukasiewicz` takes away in all, in the unit of cost. With `n` elements that makes the costs whole.
fn whole_range(semiring: &Semiring) -> Option<BigRational> {
    match *semiring.family() {
        Family::Lukasiewicz(size) => Some(BigRational::from_integer((size - 1).into())),
        Family::Exact(Exact::Lukasiewicz) => Some(BigRational::one()),
        _ => None,
    }
}

/// A weight of `target` that capping takes to `weight`.
fn lift(source: &Semiring, target: &Semiring, weight: Weight) -> Option<Weight> {
    if let (Some(own), Some(theirs), Some(parts)) = (source.factors(), target.factors(), source.split(weight)) {
        return Some(target.pair(lift(own.0, theirs.0, parts.0)?, lift(own.1, theirs.1, parts.1)?));
    }
    match (whole_range(source), source.amount(weight)) {
        _ if source.family() == target.family() => target.import(source, weight),
        _ if weight == source.zero() => Some(target.zero()),
        (Some(range), Some(Amount::Finite(it))) => target.of_amount(Amount::Finite((BigRational::one() - it) * range)),
        (_, amount) => target.of_amount(amount?),
    }
}

/// The homomorphism. It has no image for a fraction below a whole cap.
fn capped(target: &Semiring, source: &Semiring, weight: Weight) -> Option<Weight> {
    if let (Some(own), Some(theirs), Some(parts)) = (target.factors(), source.factors(), source.split(weight)) {
        return Some(target.pair(capped(own.0, theirs.0, parts.0)?, capped(own.1, theirs.1, parts.1)?));
    }
    if source.family() == target.family() {
        return target.import(source, weight);
    }
    match (target.family(), whole_range(target), source.amount(weight)?) {
        (&Family::Tropical(cap), _, cost) if cost > Amount::whole(cap.into()) => Some(target.zero()),
        (&Family::Arctic(cap), _, cost) if cost > Amount::whole(cap.into()) => Some(target.top()),
        (_, Some(range), Amount::Finite(cost)) if cost < range => {
            target.of_amount(Amount::Finite(BigRational::one() - cost / range))
        }
        (_, Some(_), _) => Some(target.zero()),
        (_, None, cost) => target.of_amount(cost),
    }
}

fn capped_model(target: &Semiring, source: &Semiring, mut countermodel: Countermodel) -> Option<Countermodel> {
    let on_edges = countermodel.model.actions.values_mut().flatten().map(|edge| &mut edge.2);
    for weight in on_edges.chain(countermodel.weights.values_mut()).chain([&mut countermodel.floor]) {
        *weight = capped(target, source, *weight)?;
    }
    Some(countermodel)
}
