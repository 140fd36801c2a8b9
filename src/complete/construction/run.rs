//! Runs the left side as in Hoare logic: proves `A x <= B` for each fragment `x` between the assertions at its ends.
//!
//! The flow has already settled, so one pass does. [`super::summand`] takes one summand over one leaf.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::assertions::{Assertions, SubSum, case_value};
use super::summand::Summands;
use crate::decide::flow::fixpoint::READABLE_STATES;
use crate::decide::flow::left::{END, Fragment, FragmentId, Leaf, PointId, START};
use crate::decide::flow::record::RecordId;
use crate::decide::flow::right::{Bundle, Label};
use crate::decide::stores::{as_equality, store};
use crate::proof::Fact;
use crate::proof::budget::{Attempt, Stop};
use crate::proof::certificate::{Outline, OutlineLoop, OutlineState};
use crate::trusted::kernel::{Comparison, Name, Term, Value};
use crate::trusted::stack::deep;

/// More than a reader would go through.
const OUTLINE_LOOPS: usize = 12;
const TABLE_ROWS: usize = 12;

struct HoarePass<'a> {
    summands: Summands<'a>,
    assertions: &'a Assertions,
    loops: Vec<OutlineLoop>,
    /// By point and test `b`: `A b <= T b`, for the part `T` of the assertion that passes it.
    selections: FxHashMap<(PointId, Term), (Fact, SubSum)>,
    /// `T c <= 0`, by part and test.
    exclusions: FxHashMap<(SubSum, Term), Fact>,
}

/// `e <= F0`, and the outline of the argument.
pub fn prove(summands: Summands, assertions: &Assertions) -> Attempt<(Fact, Outline)> {
    let (loops, selections, exclusions) = Default::default();
    let mut run = HoarePass { summands, assertions, loops, selections, exclusions };
    let whole = run.fragment(run.summands.flow.left.fragments.len() - 1, START, END)?;
    let accepted = match assertions.whole(END) {
        end if end.range.is_empty() => {
            run.summands.logic.by("zero_below", &[run.summands.runs.bounds[0].right], &[])?
        }
        end => run.fold(&end, "sum_below", &mut |summands, record| summands.accepted(record))?,
    };
    let start = run.summands.start()?;
    let whole = run.summands.logic.by("run_from_start", &[], &[start, whole])?;
    let fact = run.summands.logic.by("run_whole", &[], &[run.summands.runs.start, whole, accepted])?;
    Ok((fact, run.outline(whole)))
}

impl<'a> HoarePass<'a> {
    fn outline(mut self, whole: Fact) -> Outline {
        let (end, Summands { runs, edges, right, .. }) = (self.rows(END), &self.summands);
        let is_observation = |bundle: &Bundle| matches!(bundle.label, Label::Observation(_));
        let is_table =
            right.method.with_stores && (runs.bounds.len() > TABLE_ROWS || right.bundles.iter().any(is_observation));
        let state = |node: usize| OutlineState { bound: runs.bounds[node], edges: Vec::new() };
        let mut states = Vec::from_iter((0..runs.bounds.len().min(READABLE_STATES)).map(state));
        if is_table {
            // An automaton with a state for each store is not read. What its states allow stands beside the stores.
            let rows = self.loops.iter().flat_map(|it| &it.holds).chain(&end).map(|row| row.0);
            states = BTreeSet::from_iter(rows.chain([0])).into_iter().map(state).collect();
        }
        for (edge, &leads) in edges.all.iter().zip(&runs.leads).filter(|_| !is_table) {
            if let Some(state) = states.get_mut(edge.from) {
                state.edges.push((leads, edge.to));
            }
        }
        Outline { state_count: runs.bounds.len(), states, loops: self.loops, end: Some((whole, end)) }
    }

    /// With stores, rows from all over the assertion.
    fn rows(&mut self, point: PointId) -> Vec<(usize, Term)> {
        let most = if self.summands.right.method.with_stores { TABLE_ROWS } else { usize::MAX };
        let records = self.assertions.records(&self.assertions.whole(point));
        records.iter().step_by(records.len().div_ceil(most).max(1)).map(|&record| self.summands.row(record)).collect()
    }

    /// Joins a fact about each summand of a part, which must not be empty, into one about their sum.
    fn fold(
        &mut self,
        part: &SubSum,
        lemma: &'static str,
        each: &mut dyn FnMut(&mut Summands<'a>, RecordId) -> Attempt<Fact>,
    ) -> Attempt<Fact> {
        if let &[record] = self.assertions.records(part) {
            return each(&mut self.summands, record);
        }
        let [first, second] = self.assertions.halves(self.summands.logic, self.summands.flow, part);
        let premises = [self.fold(&first, lemma, each)?, self.fold(&second, lemma, each)?];
        self.summands.logic.by(lemma, &[], &premises)
    }

    /// `A x <= B`.
    fn fragment(&mut self, fragment: FragmentId, from: PointId, to: PointId) -> Attempt<Fact> {
        let (term, shape) = self.summands.flow.left.fragments[fragment];
        if self.assertions.whole(from).range.is_empty() {
            let open = [term, self.summands.assertion(to)?];
            return self.summands.logic.by("zero_times_below", &open, &[]);
        }
        let (lemma, premises) = match shape {
            Fragment::Leaf(leaf) => return self.leaf(leaf, from, to),
            Fragment::Plus(x, y) => {
                let first = deep(|| self.fragment(x, from, to))?;
                ("times_sum_below", [first, if x == y { first } else { deep(|| self.fragment(y, from, to))? }])
            }
            Fragment::Seq(x, middle, y) => {
                ("run_product", [deep(|| self.fragment(x, from, middle))?, deep(|| self.fragment(y, middle, to))?])
            }
            Fragment::Scale(weight, middle, x) => (
                "run_weighted",
                [self.leaf(Leaf::Weight(weight), from, middle)?, deep(|| self.fragment(x, middle, to))?],
            ),
            Fragment::Star(invariant, body) => {
                let kept = deep(|| self.fragment(body, invariant, invariant))?;
                if self.loops.len() < OUTLINE_LOOPS {
                    let holds = self.rows(invariant);
                    self.loops.push(OutlineLoop { invariant: kept, holds });
                }
                let premises = [self.leaf(Leaf::Skip, from, invariant)?, kept, self.leaf(Leaf::Skip, invariant, to)?];
                return self.summands.logic.by("run_star", &[], &premises);
            }
        };
        self.summands.logic.by(lemma, &[], &premises)
    }

    /// `A x <= B`, and `A <= B` for [`Leaf::Skip`].
    fn leaf(&mut self, leaf: Leaf, from: PointId, to: PointId) -> Attempt<Fact> {
        let whole = self.assertions.whole(from);
        if whole.range.is_empty() {
            return Err(Stop::Bug("a loop has no invariant".into()));
        }
        let asked = self.summands.flow.left.points[from].cases.as_ref().map(|cases| cases.variable);
        if let Leaf::Test(test) = leaf
            && let Some(case) = as_equality(self.summands.logic, test).filter(|case| Some(case.0) == asked)
        {
            let (selected, part) = self.selection(whole, test, case)?;
            let passed = match part.range.is_empty() {
                true => self
                    .summands
                    .assertion(to)
                    .and_then(|it| self.summands.logic.by("zero_times_below", &[test, it], &[]))?,
                false => {
                    self.fold(&part, "sum_times_below", &mut |summands, record| summands.leaf(record, leaf, to))?
                }
            };
            return self.summands.logic.then(selected, passed);
        }
        let lemma = if matches!(leaf, Leaf::Skip) { "sum_below" } else { "sum_times_below" };
        self.fold(&whole, lemma, &mut |summands, record| summands.leaf(record, leaf, to))
    }

    fn selection(&mut self, whole: SubSum, test: Term, case: (Name, Value)) -> Attempt<(Fact, SubSum)> {
        if let Some(known) = self.selections.get(&(whole.point, test)) {
            return Ok(known.clone());
        }
        let records = self.assertions.records(&whole);
        let value = |&record: &RecordId| case_value(self.summands.logic, self.summands.flow, record);
        let range = records.partition_point(|it| value(it) < Some(case.1))
            ..records.partition_point(|it| value(it) <= Some(case.1));
        let passing = SubSum { point: whole.point, range };
        let sum = self.summands.sum(&passing);
        let bound = self.summands.logic.seq(sum, test);
        let fact = self.select(&whole, &passing, test, case, bound)?;
        Ok(self.selections.entry((whole.point, test)).or_insert((fact, passing)).clone())
    }

    /// `part test <= bound`. Numbers are found by halving, so that a case costs the logarithm of the number of stores.
    fn select(
        &mut self,
        part: &SubSum,
        passing: &SubSum,
        test: Term,
        case: (Name, Value),
        bound: Term,
    ) -> Attempt<Fact> {
        let (records, (variable, wanted)) = (self.assertions.records(part), case);
        let value = |record: RecordId| case_value(self.summands.logic, self.summands.flow, record);
        if part == passing {
            return self.summands.logic.by("below_reflexive", &[bound], &[]);
        } else if value(records[0]) == value(records[records.len() - 1]) {
            return self.fold(part, "sum_times_below", &mut |summands, record| summands.stopped(record, test, bound));
        }
        let [low, high] = self.assertions.halves(self.summands.logic, self.summands.flow, part);
        let Some(middle @ Value::Number(_)) = value(self.assertions.records(&high)[0]) else {
            let premises =
                [self.select(&low, passing, test, case, bound)?, self.select(&high, passing, test, case, bound)?];
            return self.summands.logic.by("sum_times_below", &[], &premises);
        };
        let (comparison, near, far, lemma) = match wanted < middle {
            true => (Comparison::Less, low, high, "select_left"),
            false => (Comparison::AtLeast, high, low, "select_right"),
        };
        let side = store::comparison(self.summands.logic, variable, comparison, middle);
        let excluded = match self.exclusions.get(&(far.clone(), side)) {
            Some(&known) => known,
            None => {
                self.fold(&far, "sum_times_below", &mut |summands, record| summands.stopped(record, side, Term::ZERO))?
            }
        };
        self.exclusions.insert((far, side), excluded);
        let Summands { logic, right, .. } = &mut self.summands;
        let assignment = store::assignment(logic, variable, wanted);
        let only = logic.seq(assignment, store::EMPTY);
        let premises = [right.stores.unchanged(logic, assignment)?, right.stores.passing(logic, only, side)?];
        let premises =
            [logic.by("value_implies", &[], &premises)?, excluded, self.select(&near, passing, test, case, bound)?];
        self.summands.logic.by(lemma, &[], &premises)
    }
}
