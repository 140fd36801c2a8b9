//! Repairs a model that refutes the claim and breaks a hypothesis.
//!
//! Where one side of a hypothesis leads from a state to another and the other side does not, a shortest word of the other
//! side is added as a new path. Commutation, for one, turns a word into a grid. This may never end, so it is cut off.

use crate::decide::hypotheses::uses_store;
use crate::decide::oracle::Oracle;
use crate::proof::budget::{Attempt, unless_undecided};
use crate::proof::{Logic, Order};
use crate::terms::Word;
use crate::trusted::kernel::{Countermodel, Model, NameSort, Rejection, State, Statement, Term, Terms, Weight};

const MAX_REPAIRS: usize = 120;

/// A countermodel of `statement` that grows out of `candidate`, which may be one already.
pub fn repair(
    logic: &mut Logic,
    oracle: &mut Oracle,
    statement: &Statement,
    mut candidate: Countermodel,
) -> Attempt<Option<Countermodel>> {
    let claim_alone = Statement { hypotheses: Vec::new(), claim: statement.claim };
    for _ in 0..MAX_REPAIRS {
        logic.check_budget()?;
        let refutes = |statement: &Statement| candidate.refutes_within(logic, statement, logic.bounds());
        let (broken, from, to) = match refutes(&claim_alone).and_then(|_| refutes(statement)) {
            Ok(_) => return Ok(Some(candidate)),
            Err(Rejection::HypothesisFails { index, from, to }) => (statement.hypotheses[index], from, to),
            Err(_) => break,
        };
        // A new path is there from every store, so it seldom mends a hypothesis about some of them.
        if uses_store(logic, [broken.left, broken.right]) {
            break;
        }
        let mut evaluator = logic.evaluator(&candidate.model)?;
        let (left, right) = (evaluator.weight(broken.left, from, to)?, evaluator.weight(broken.right, from, to)?);
        let lacking = match logic.semiring().zero() {
            zero if left == zero => broken.left,
            zero if right == zero => broken.right,
            _ => break,
        };
        let [start, end] = [from, to].map(|state| atom(logic, statement, &candidate.model, state));
        let (between, one) = (logic.product([start, lacking, end]), logic.semiring().one());
        match unless_undecided(oracle.witness(logic, (between, Order::Below, Term::ZERO)))?.flatten() {
            Some(word) if word.actions.is_empty() => merge(&mut candidate, from.min(to), from.max(to)),
            Some(word) => add_path(&mut candidate.model, from, &word, to, one),
            None => break,
        }
    }
    Ok(None)
}

/// The product of the literals that hold at `state`.
fn atom(terms: &mut Terms, statement: &Statement, model: &Model, state: State) -> Term {
    let names = terms.names_in(statement.sides(), NameSort::Test);
    let literal = |name| {
        let test = terms.name(name);
        if model.tests.get(&name).is_some_and(|states| states.contains(&state)) { test } else { terms.not(test) }
    };
    let literals: Vec<Term> = names.into_iter().map(literal).collect();
    terms.product(literals)
}

fn add_path(model: &mut Model, from: State, word: &Word, to: State, weight: Weight) {
    let mut source = from;
    for (step, &action) in (1..).zip(&word.actions) {
        let mut target = to;
        if step < word.actions.len() {
            target = model.states;
            model.states += 1;
            word.atoms[step].iter().for_each(|&test| model.tests.entry(test).or_default().push(target));
        }
        model.actions.entry(action).or_default().push((source, target, weight));
        source = target;
    }
}

/// Makes one state of two at which the same tests hold.
fn merge(candidate: &mut Countermodel, kept: State, gone: State) {
    if kept == gone {
        return;
    }
    let renumber = |state: &mut State| *state = if *state == gone { kept } else { *state - State::from(*state > gone) };
    for states in candidate.model.tests.values_mut() {
        states.retain(|&state| state != gone);
        states.iter_mut().for_each(renumber);
    }
    for edges in candidate.model.actions.values_mut() {
        edges.iter_mut().flat_map(|(from, to, _)| [from, to]).for_each(renumber);
        edges.sort_unstable();
        edges.dedup();
    }
    [&mut candidate.from, &mut candidate.to].into_iter().for_each(renumber);
    candidate.model.states -= 1;
}
