//! What the flow is asked: whether one side is below another, what a term's best runs are, and whether it loses any.

use rustc_hash::FxHashSet;

use super::fixpoint::{Aim, Flow, Halted};
use super::lead::{self, Lead, Trim};
use super::left::END;
use super::record::{Record, RecordId, Status};
use super::right::{Method, Right};
use super::trace::Trace;
use crate::decide::oracle::automaton::Automaton;
use crate::decide::oracle::guard::find_value;
use crate::decide::oracle::witness::{Outcome, Witness};
use crate::decide::stores::{StoreFacts, store};
use crate::proof::Logic;
use crate::proof::budget::Attempt;
use crate::trusted::kernel::{Node, Relation, RelationKind, Semiring, Statement, Store, Term, Weight};

/// How many states may differ from others by their weights alone: at first, with trimmed states, and at last.
const FEW_REPEATS: usize = 200;
const TRIMMED_REPEATS: usize = 2_000;
pub const MOST_REPEATS: usize = 20_000;
/// The slacks that trimming tries, in multiples of the goal's heaviest weight.
const SLACKS: [usize; 4] = [0, 1, 4, 16];
/// The most runs that are listed to make up the best weight, in a semiring whose sum is not a choice.
const MOST_RUNS: usize = 64;

/// `left <= right`, with the terms of `opaque` read as actions.
#[derive(Clone, Copy)]
pub struct Inclusion<'a> {
    pub left: Term,
    pub right: Term,
    pub opaque: &'a FxHashSet<Term>,
    pub with_stores: bool,
}

/// Runs a flow, and reads the result off it.
fn with_flow<T>(
    logic: &mut Logic,
    Inclusion { left, right, opaque, with_stores }: Inclusion,
    trim: Option<Trim>,
    aim: Aim,
    read: impl FnOnce(&mut Logic, &mut Right, Flow) -> Attempt<T>,
) -> Attempt<T> {
    let automaton = Automaton::new(opaque.clone(), false);
    let mut right = Right::new(logic, automaton, StoreFacts::default(), Method { with_stores, trim }, right);
    let result = Flow::solve(logic, &mut right, left, aim).and_then(|flow| read(logic, &mut right, flow));
    let stores = right.discard(logic);
    let result = result.map_err(|stop| stores.blame(logic, stop));
    stores.discard(logic);
    result
}

impl Inclusion<'_> {
    /// The outcome, and the method by which it was reached. It is open if the states of the right side do not end.
    pub fn decide(self, logic: &mut Logic) -> Attempt<(Outcome, Method)> {
        let method = |trim: Option<Trim>| Method { with_stores: self.with_stores, trim };
        if let outcome @ (Outcome::Holds | Outcome::Fails(_)) = self.attempt(logic, None, FEW_REPEATS)? {
            return Ok((outcome, method(None)));
        }
        for trim in self.trims(logic) {
            match self.attempt(logic, Some(trim), TRIMMED_REPEATS)? {
                Outcome::Fails(witness) if !self.fails_on(logic, &witness)? => {}
                Outcome::Open => {}
                outcome => return Ok((outcome, method(Some(trim)))),
            }
        }
        Ok((self.attempt(logic, None, MOST_REPEATS)?, method(None)))
    }

    fn attempt(self, logic: &mut Logic, trim: Option<Trim>, most_repeats: usize) -> Attempt<Outcome> {
        let mut samples = true;
        loop {
            let outcome =
                with_flow(logic, self, trim, Aim::Compare { most_repeats, samples }, |logic, right, flow| {
                    Ok(match flow.halted {
                        Some(Halted::Unmatched(record)) => {
                            Some(Outcome::Fails(unmatched_run(logic, right, &flow, record)?))
                        }
                        Some(_) => Some(Outcome::Open),
                        None => (!flow.is_sampled).then_some(Outcome::Holds),
                    })
                })?;
            match outcome {
                Some(outcome) => return Ok(outcome),
                None => samples = false,
            }
        }
    }

    fn trims(self, logic: &Logic) -> Vec<Trim> {
        let weights = logic.subterms([self.left, self.right]).into_iter().filter_map(|term| logic.value(term));
        let (semiring, mut trims) = (logic.semiring(), Vec::new());
        let mut unit = lead::heaviest(semiring, weights);
        if logic.subterms([self.right]).into_iter().any(|term| matches!(logic.node(term), Node::Weigh(_))) {
            unit = lead::heaviest(
                semiring,
                [unit].into_iter().chain(semiring.is_of_numbers().then(|| semiring.of_whole(1))),
            );
        }
        for times in SLACKS {
            let slack = std::iter::repeat_n(unit, times).fold(semiring.one(), |slack, unit| semiring.mul(slack, unit));
            trims.extend([Trim::Laggards(slack), Trim::Leaders(slack)]);
        }
        trims
    }

    /// Whether a witness against trimmed states is one against the real right side.
    fn fails_on(self, logic: &mut Logic, witness: &Witness) -> Attempt<bool> {
        let Ok(word) = witness.word(logic, &[self.left, self.right]) else { return Ok(false) };
        let claim = Relation { kind: RelationKind::Below, left: self.left, right: self.right };
        let countermodel = word.countermodel(logic.semiring(), logic.semiring().zero());
        let bounds = logic.bounds();
        let fails = countermodel.refutes_within(logic, &Statement { hypotheses: Vec::new(), claim }, bounds).is_ok();
        logic.check_budget().map(|()| fails)
    }
}

fn unmatched_run(logic: &mut Logic, right: &mut Right, flow: &Flow, record: RecordId) -> Attempt<Witness> {
    let entry = flow.records[record].entry;
    let (output, one) = (right.output(logic, entry.state, entry.store, true)?.0, logic.semiring().one());
    let is_short = |it: &Semiring, output: Weight, _| !it.is_below(entry.lead.paid, it.mul(output, entry.lead.owed));
    let (region, output) = find_value(logic, &output, entry.test, is_short)?.expect("the flow found it unmatched");
    Trace::new(logic, &flow.records, right, region, Lead { paid: output, owed: one }).run(record, false)
}

/// The sum of the weights of all runs of `term`, and runs whose weights add up to it unless that takes too many.
pub fn best_runs(logic: &mut Logic, term: Term, with_stores: bool) -> Attempt<(Weight, Vec<Witness>)> {
    let inclusion = Inclusion { left: term, right: Term::ZERO, opaque: &FxHashSet::default(), with_stores };
    with_flow(logic, inclusion, None, Aim::Survey, |logic, right, flow| {
        let semiring = logic.semiring().clone();
        let is_last = |(_, record): &(RecordId, &Record)| record.point == END && record.status == Status::Standing;
        let ends = Vec::from_iter((0..).zip(&flow.records.all).filter(is_last).map(|(id, record)| (id, record.entry)));
        let best = ends.iter().fold(semiring.zero(), |sum, end| semiring.add(sum, end.1.lead.paid));
        let (mut sum, mut runs) = (semiring.zero(), Vec::new());
        while runs.len() < MOST_RUNS {
            let better = ends.iter().filter(|end| !semiring.is_below(end.1.lead.paid, sum));
            let is_above = |x: Weight, y: Weight| x != y && semiring.is_below(y, x);
            let Some(&(record, entry)) =
                better.reduce(|x, y| if is_above(y.1.lead.paid, x.1.lead.paid) { y } else { x })
            else {
                break;
            };
            let bound = Lead { paid: sum, owed: semiring.one() };
            let run = Trace::new(logic, &flow.records, right, entry.test, bound).run(record, true)?;
            sum = semiring.add(sum, run.weight);
            runs.push(run);
        }
        Ok((best, runs))
    })
}

/// An assignment of `term` that leaves some run no way on, and the values that it meets there.
pub fn lost_run(logic: &mut Logic, term: Term) -> Attempt<Option<(Term, Store)>> {
    let inclusion = Inclusion { left: term, right: Term::ZERO, opaque: &FxHashSet::default(), with_stores: true };
    with_flow(logic, inclusion, None, Aim::FindLoss, |logic, _, flow| {
        let Some(Halted::Lost(assignment, before)) = flow.halted else { return Ok(None) };
        let value = |(variable, _)| Some((variable, store::value(logic, before, variable)?));
        Ok(Some((assignment, store::slots(logic, before).filter_map(value).collect())))
    })
}
