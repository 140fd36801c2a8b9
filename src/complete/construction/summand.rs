//! Takes one summand of an assertion over one leaf of the left side, and into the next assertion.
//!
//! The *guarded part* of a summand is `Pq (g@s)`. With stores, what is shown of guarded parts is then carried under the
//! store that follows them.

use rustc_hash::FxHashMap;

use super::assertions::{Assertions, SubSum};
use super::cover::cover;
use super::edges::{Edges, Landing, NodeChange};
use super::elimination::Runs;
use crate::decide::flow::fixpoint::Flow;
use crate::decide::flow::left::{Leaf, PointId, START};
use crate::decide::flow::record::{Entry, Event, Record, RecordId, Status};
use crate::decide::flow::right::{Branch, Right};
use crate::decide::flow::step::Successor;
use crate::decide::stores::{Need, as_equality, store};
use crate::proof::budget::{Attempt, Stop};
use crate::proof::{Fact, Logic, Order};
use crate::trusted::kernel::{Node, Term, Theorem, Weight};
use crate::trusted::stack::deep;

pub struct Summands<'a> {
    pub logic: &'a mut Logic,
    pub right: &'a mut Right,
    pub edges: &'a mut Edges,
    pub flow: &'a Flow,
    pub runs: &'a Runs,
    assertions: &'a Assertions,
    /// By record: its summand is below the assertion at its point.
    members: Vec<Option<Theorem>>,
    /// By point, once its members are proved.
    sums: FxHashMap<PointId, Term>,
}

impl<'a> Summands<'a> {
    pub fn new(
        logic: &'a mut Logic,
        right: &'a mut Right,
        edges: &'a mut Edges,
        flow: &'a Flow,
        runs: &'a Runs,
        assertions: &'a Assertions,
    ) -> Self {
        let members = vec![None; flow.records.all.len()];
        Self { logic, right, edges, flow, runs, assertions, members, sums: FxHashMap::default() }
    }

    fn with_stores(&self) -> bool {
        self.right.method.with_stores
    }

    /// The `Pq` and the `s` of a record.
    fn placed(&mut self, record: RecordId) -> (Term, Weight) {
        let (node, lead) = self.edges.place(self.logic, self.flow.records[record].entry);
        (self.runs.to(self.logic, node), lead.paid)
    }

    fn guarded(&mut self, record: RecordId) -> Term {
        let (runs, weight) = self.placed(record);
        let guard = self.logic.scale(self.flow.records[record].entry.test, weight);
        self.logic.seq(runs, guard)
    }

    /// The record's node, and the rest of its summand.
    pub fn row(&mut self, record: RecordId) -> (usize, Term) {
        let entry = self.flow.records[record].entry;
        let (node, lead) = self.edges.place(self.logic, entry);
        let guard = self.logic.scale(entry.test, lead.paid);
        (node, if self.with_stores() { self.logic.seq(guard, entry.store) } else { guard })
    }

    pub fn sum(&mut self, part: &SubSum) -> Term {
        match *self.assertions.records(part) {
            [] => Term::ZERO,
            [record] => {
                let guarded = self.guarded(record);
                if self.with_stores() {
                    self.logic.seq(guarded, self.flow.records[record].entry.store)
                } else {
                    guarded
                }
            }
            _ => {
                let [first, second] = self.assertions.halves(self.logic, self.flow, part).map(|half| self.sum(&half));
                self.logic.plus(first, second)
            }
        }
    }

    pub fn assertion(&mut self, point: PointId) -> Attempt<Term> {
        if let Some(&known) = self.sums.get(&point) {
            return Ok(known);
        }
        let whole = self.assertions.whole(point);
        let sum = self.sum(&whole);
        let mut pending = Vec::new();
        if !whole.range.is_empty() {
            pending.push((whole, self.logic.by("below_reflexive", &[sum], &[])?));
        }
        while let Some((part, fact)) = pending.pop() {
            if let &[record] = self.assertions.records(&part) {
                self.members[record as usize] = Some(fact.theorem);
                continue;
            }
            let halves = self.assertions.halves(self.logic, self.flow, &part);
            for (half, lemma) in halves.into_iter().zip(["left_summand_below", "right_summand_below"]) {
                pending.push((half, self.logic.by(lemma, &[], &[fact])?));
            }
        }
        self.sums.insert(point, sum);
        Ok(sum)
    }

    /// The record's summand is below the assertion at its point.
    fn member(&mut self, record: RecordId) -> Attempt<Fact> {
        let Record { point, status, .. } = self.flow.records[record];
        if self.members[record as usize].is_none() {
            self.assertion(point)?;
        }
        if let (None, Status::Split(need)) = (self.members[record as usize], status) {
            self.members[record as usize] = Some(deep(|| self.by_cases(record, need))?.theorem);
        }
        let theorem = self.members[record as usize].ok_or_else(|| Stop::Bug("a replaced record was used".into()))?;
        Ok(self.logic.read(theorem, Order::Below))
    }

    /// `P0 (1@one) <= A`, for the assertion at the start.
    pub fn start(&mut self) -> Attempt<Fact> {
        let first = Flow::first_entry(self.logic, self.right);
        let record = self.flow.records.above(self.logic, START, first)?;
        let member = self.member(record.ok_or_else(|| Stop::Bug("the flow has no start".into()))?)?;
        if self.with_stores() { self.logic.by("stored_start", &[], &[member]) } else { Ok(member) }
    }

    /// The record's summand is below the right side.
    pub fn accepted(&mut self, record: RecordId) -> Attempt<Fact> {
        let entry = self.flow.records[record].entry;
        let (node, lead) = self.edges.place(self.logic, entry);
        // In the semiring of one element, even the weight one is zero.
        let stops = if lead.paid == self.logic.semiring().zero() {
            let last = if self.with_stores() { self.logic.seq(entry.store, Term::ONE) } else { Term::ONE };
            let open = [entry.test, last, self.edges.term(self.logic, self.right, node)];
            self.logic.by("walk_zero", &open, &[])?
        } else {
            let output = self.right.ending(self.logic, Entry { lead, ..entry })?.0;
            cover(self.logic, entry.test, lead.paid, &output, None)?
        };
        self.logic.by(
            if self.with_stores() { "stored_accept" } else { "run_accept" },
            &[],
            &[self.runs.bounds[node], stops],
        )
    }

    fn landing(&mut self, from: RecordId, to: PointId, successor: Successor) -> Attempt<Landing> {
        self.edges.landing(self.logic, self.right, self.flow, from, to, successor)
    }

    /// `Pr (g@s) <= V` for the node that the landing comes to, with `s` as near to `weight` as the record there allows.
    /// `V` is the assertion, and with stores the record's guarded part.
    fn inside(&mut self, landing: Landing, weight: Option<Weight>) -> Attempt<Fact> {
        let mut fact = match self.with_stores() {
            true => {
                let guarded = self.guarded(landing.record);
                self.logic.by("below_reflexive", &[guarded], &[])?
            }
            false => self.member(landing.record)?,
        };
        if let Some(weight) = weight {
            let above = self.placed(landing.record).1;
            fact = self.lowered(fact, above, weight)?;
        }
        let above = self.flow.records[landing.record].entry.test;
        if above != landing.test {
            let implied = self.logic.known_below(landing.test, above)?;
            fact = self.logic.by("run_narrow", &[], &[implied, fact])?;
        }
        Ok(fact)
    }

    fn lowered(&mut self, fact: Fact, from: Weight, to: Weight) -> Attempt<Fact> {
        if from == to {
            return Ok(fact);
        }
        let open = [self.logic.weight(to), self.logic.weight(from)];
        self.logic.by("lower_weight", &open, &[fact])
    }

    /// `(Pq L) (g@s) <= V` for the label `L` of the link, and `Pq (g@s) <= V` with no link.
    fn linked(&mut self, landing: Landing) -> Attempt<Fact> {
        let leads = match landing.link {
            NodeChange::None => return self.inside(landing, Some(landing.weight)),
            NodeChange::Stay(test) => {
                let open = [self.placed(landing.record).0, test];
                self.logic.by("run_no_edge", &open, &[])?
            }
            NodeChange::Edge(edge, weight) if weight == self.logic.semiring().one() => self.runs.leads[edge],
            NodeChange::Edge(edge, weight) => {
                let premises = [self.runs.leads[edge], self.inside(landing, None)?];
                let fact = self.logic.by("run_weighted_edge", &[], &premises)?;
                let above = self.placed(landing.record).1;
                return self.lowered(fact, self.logic.semiring().mul(weight, above), landing.weight);
            }
        };
        let inside = self.inside(landing, Some(landing.weight))?;
        self.logic.by("run_edge", &[], &[leads, inside])
    }

    /// The summand of a successor that follows no bundle is below the assertion at `to`.
    fn landed(&mut self, from: RecordId, to: PointId, successor: Successor) -> Attempt<Fact> {
        let landing = self.landing(from, to, successor)?;
        let is_same = (self.flow.records[landing.record].entry.test, self.placed(landing.record).1)
            == (landing.test, landing.weight);
        let guarded = match landing.link {
            NodeChange::None if is_same => return self.member(landing.record),
            NodeChange::None => self.linked(landing)?,
            _ => self.linked(landing).and_then(|fact| self.logic.by("run_silent_edge", &[], &[fact]))?,
        };
        if !self.with_stores() {
            return Ok(guarded);
        }
        let member = self.member(landing.record)?;
        self.logic.by("stored_below", &[], &[guarded, member])
    }

    /// `summand x <= B`, and `summand <= B` for [`Leaf::Skip`].
    pub fn leaf(&mut self, record: RecordId, leaf: Leaf, to: PointId) -> Attempt<Fact> {
        let entry = self.flow.records[record].entry;
        let successors = self.right.successors(self.logic, entry, leaf)?;
        let (term, successor) = match (leaf, successors.first().copied()) {
            (Leaf::Action(action), _) => {
                let branches = self.right.follow(self.logic, entry.state, entry.test, action)?;
                let mut tree = Tree { record, action, to, branches: branches.iter(), successors: successors.iter() };
                let fact = self.action(&mut tree, entry.test == Term::ONE)?;
                return if self.with_stores() { self.logic.by("path_split", &[], &[fact]) } else { Ok(fact) };
            }
            (Leaf::Skip, _) => return self.landed(record, to, successors[0]),
            (Leaf::Test(test), Some(case @ (_, Event::Followed(_)))) => {
                let premises =
                    [self.right.stores.passing(self.logic, entry.store, test)?, self.observed(record, to, test, case)?];
                return self.logic.by("stored_only_case", &[], &premises);
            }
            (Leaf::Weight(weight), successor) => (self.logic.scale(Term::ONE, weight), successor),
            (Leaf::Test(term) | Leaf::Effect(term), successor) => (term, successor),
        };
        if !self.with_stores() {
            return self.unstored(record, term, to, successor, None);
        }
        let result = match leaf {
            Leaf::Weight(_) => term,
            _ => self.right.stores.after(self.logic, entry.store, term)?.0,
        };
        if result == Term::ZERO {
            let bound = self.assertion(to)?;
            return self.stopped(record, term, bound);
        }
        let passing = self.right.stores.passing(self.logic, entry.store, term)?;
        match successor {
            Some(successor) if result == Term::ONE => {
                let lemma = if matches!(leaf, Leaf::Effect(_)) { "stored_assignment" } else { "stored_true" };
                let landed = self.landed(record, to, successor)?;
                self.logic.by(lemma, &[], &[passing, landed])
            }
            _ => self.unstored(record, result, to, successor, Some(passing)),
        }
    }

    /// `summand term <= bound`, for a term that has no run from the record's store.
    pub fn stopped(&mut self, record: RecordId, term: Term, bound: Term) -> Attempt<Fact> {
        let passing = self.right.stores.passing(self.logic, self.flow.records[record].entry.store, term)?;
        let open = [self.guarded(record), bound];
        self.logic.by("stored_false", &open, &[passing])
    }

    /// Takes a summand over a test with no variable or over `1@s`. `passing` says that its store makes this of the leaf.
    fn unstored(
        &mut self,
        record: RecordId,
        term: Term,
        to: PointId,
        successor: Option<Successor>,
        passing: Option<Fact>,
    ) -> Attempt<Fact> {
        let (entry, (runs, weight)) = (self.flow.records[record].entry, self.placed(record));
        let factor = if let Node::Scale(_, factor) = self.logic.node(term) { Some(factor) } else { None };
        let is_first = entry.test == Term::ONE && passing.is_none();
        let test = match factor {
            Some(_) => entry.test,
            None if is_first => term,
            None => self.logic.seq(entry.test, term),
        };
        let weight = self.logic.weight(weight);
        let after = match successor {
            Some((next, event)) => self.landed(record, to, (Entry { test, ..next }, event))?,
            None => {
                let assertion = self.assertion(to)?;
                let bound = if passing.is_some() { Term::ZERO } else { assertion };
                let never = match factor {
                    Some(_) => self.logic.by("run_zero_weight", &[runs, test, bound], &[])?,
                    None => self
                        .logic
                        .known_below(test, Term::ZERO)
                        .and_then(|it| self.logic.by("run_never", &[runs, weight, bound], &[it]))?,
                };
                if passing.is_some() {
                    self.logic.by("stored_never", &[entry.store, assertion], &[never])?
                } else {
                    never
                }
            }
        };
        match (passing, factor) {
            (Some(passing), Some(_)) => self.logic.by("stored_weight", &[weight], &[passing, after]),
            (Some(passing), None) => self.logic.by("stored_test", &[], &[passing, after]),
            (None, Some(factor)) => self.logic.by("run_weight", &[weight, factor], &[after]),
            (None, None) => self.logic.by(if is_first { "run_first_test" } else { "run_test" }, &[], &[after]),
        }
    }

    /// Takes one subtree of branches. `is_everything` says that its test is `1`. With stores it proves `U (σ a) <= B`.
    fn action(&mut self, tree: &mut Tree, is_everything: bool) -> Attempt<Fact> {
        if let Some(Branch::Cases) = tree.branches.next() {
            let premises = [deep(|| self.action(tree, false))?, deep(|| self.action(tree, false))?];
            return self.logic.by(if is_everything { "run_first_cases" } else { "run_cases" }, &[], &premises);
        }
        let successor = *tree.successors.next().expect("each bundle has a successor");
        let landing = self.landing(tree.record, tree.to, successor)?;
        let guarded = match landing.link {
            NodeChange::Edge(edge, weight) if weight == self.logic.semiring().one() => {
                let inside = self.inside(landing, Some(landing.weight))?;
                self.logic.by("run_action", &[], &[self.runs.leads[edge], inside])?
            }
            _ => self.linked(landing).and_then(|fact| self.logic.by("run_action_edge", &[], &[fact]))?,
        };
        if !self.with_stores() {
            return Ok(guarded);
        }
        let premises = [
            self.right.stores.passing(self.logic, successor.0.store, tree.action)?,
            guarded,
            self.member(landing.record)?,
        ];
        self.logic.by("stored_action", &[], &premises)
    }

    /// `(Pq [x == v]) ((g@s) σ) <= B`, for the case in which the first store passes `test`.
    fn observed(&mut self, record: RecordId, to: PointId, test: Term, case: Successor) -> Attempt<Fact> {
        let (variable, value) = as_equality(self.logic, test).expect("a case is a value of a variable");
        let (assignment, landing) = (store::assignment(self.logic, variable, value), self.landing(record, to, case)?);
        let observing =
            self.right.stores.observing(self.logic, self.flow.records[record].entry.store, assignment, case.0.store)?;
        let premises = [observing, self.linked(landing)?, self.member(landing.record)?];
        self.logic.by("stored_case", &[], &premises)
    }

    /// The summand of a record that was split is below the assertion that has its cases.
    fn by_cases(&mut self, record: RecordId, need: Need) -> Attempt<Fact> {
        let (Need::First(variable) | Need::Choice(variable)) = need;
        if let Need::First(_) = need {
            let values = self.right.stores.all_values(self.logic, variable)?;
            let cases = self.cases(record, need, values.right)?;
            return self.logic.by("stored_all_cases", &[], &[values, cases]);
        }
        let choices = self.right.stores.all_choices(self.logic, variable)?;
        let again = self.right.stores.passing(self.logic, self.flow.records[record].entry.store, choices.left)?;
        let cases = self.cases(record, need, choices.right)?;
        self.logic.by("stored_choices", &[], &[again, choices, cases])
    }

    /// Goes through a sum of tests `[x == v]`, or of assignments `x := v`.
    fn cases(&mut self, record: RecordId, need: Need, sum: Term) -> Attempt<Fact> {
        let Record { point, entry, .. } = self.flow.records[record];
        if let Node::Plus(x, y) = self.logic.node(sum) {
            let premises = [self.cases(record, need, x)?, self.cases(record, need, y)?];
            return self.logic.by(
                if let Need::First(_) = need { "stored_cases" } else { "times_sum_below" },
                &[],
                &premises,
            );
        }
        let (_, value) = as_equality(self.logic, sum).or(store::assigned(self.logic, sum)).expect("it is a case");
        let case = self.right.case(self.logic, entry, need, value)?;
        if let Need::First(_) = need {
            return self.observed(record, point, sum, case);
        }
        let premises = [self.right.stores.passing(self.logic, entry.store, sum)?, self.landed(record, point, case)?];
        self.logic.by("stored_assignment", &[], &premises)
    }
}

/// The branches that a record takes on an action, and the successors of the bundles among them.
struct Tree<'a> {
    record: RecordId,
    action: Term,
    to: PointId,
    branches: std::slice::Iter<'a, Branch>,
    successors: std::slice::Iter<'a, Successor>,
}
