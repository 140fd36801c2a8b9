//! The automaton of the proof, read off a settled flow, with a theorem for each edge.
//!
//! No weight is negative, so where the left side has paid less than the right, the right side owes the difference. A
//! *node* is a state `F` with such a debt `d`, and its term is `F@d`.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::steps;
use crate::decide::flow::fixpoint::Flow;
use crate::decide::flow::lead::{self, Lead};
use crate::decide::flow::left::{Leaf, PointId};
use crate::decide::flow::record::{Entry, Event, Record, RecordId, Status};
use crate::decide::flow::right::{BundleId, Label, Right};
use crate::decide::flow::step::{Successor, exits};
use crate::decide::oracle::automaton::StateId;
use crate::proof::budget::{Attempt, Stop};
use crate::proof::{Fact, Logic};
use crate::trusted::kernel::{Term, Weight};

pub type NodeId = usize;
pub type EdgeId = usize;

/// What an edge takes here and in the elimination.
const BYTES_PER_EDGE: usize = 320;

pub struct Edge {
    pub from: NodeId,
    pub to: NodeId,
    /// `L F' <= F`, for the nodes' terms `F` and `F'`.
    pub step: Fact,
}

/// How a run changes its node.
#[derive(Clone, Copy)]
pub enum NodeChange {
    None,
    /// By the test of an observation, which leaves the node as it is.
    Stay(Term),
    /// By an edge of this weight. Its label is `1` if it only changes the debt.
    Edge(EdgeId, Weight),
}

/// Where a successor comes to rest.
#[derive(Clone, Copy)]
pub struct Landing {
    pub record: RecordId,
    pub link: NodeChange,
    /// The successor's test, and its weight at the node that it leaves.
    pub test: Term,
    pub weight: Weight,
}

#[derive(Default)]
pub struct Edges {
    pub all: Vec<Edge>,
    nodes: IndexSet<(StateId, Weight), FxBuildHasher>,
    /// By state: the least that the right side is charged on the way there. Paying that as late as it can be paid lets
    /// all runs that owe no more share one node.
    floors: FxHashMap<StateId, Weight>,
    links: FxHashMap<(NodeId, Option<BundleId>, NodeId, Weight), EdgeId>,
    steps: FxHashMap<(BundleId, StateId), Fact>,
}

impl Edges {
    pub fn new(logic: &mut Logic, right: &mut Right, flow: &Flow) -> Attempt<Self> {
        let one = logic.semiring().one();
        let mut edges = Edges { nodes: IndexSet::from_iter([(right.start, one)]), ..Edges::default() };
        let kept = || (0..).zip(&flow.records.all).filter(|(_, record)| record.status != Status::Replaced);
        let has_debts = kept().any(|(_, record)| record.entry.lead.owed != one);
        if has_debts {
            edges.find_floors(logic, right)?;
        }
        for (record, &Record { point, entry, status, .. }) in kept() {
            edges.place(logic, entry);
            if let Status::Split(need) = status {
                for value in logic.names().domain(need.variable()).clone().values() {
                    let case = right.case(logic, entry, need, value)?;
                    edges.landing(logic, right, flow, record, point, case)?;
                }
                continue;
            }
            for (leaf, to) in exits(logic, &flow.left.points[point], entry.store)? {
                if has_debts || matches!((leaf, right.method.with_stores), (Leaf::Action(_), _) | (Leaf::Test(_), true))
                {
                    for successor in right.successors(logic, entry, leaf)? {
                        edges.landing(logic, right, flow, record, to, successor)?;
                    }
                }
            }
        }
        edges.reach_all(logic, right)?;
        Ok(edges)
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    fn find_floors(&mut self, logic: &mut Logic, right: &Right) -> Attempt<()> {
        let mut onward: FxHashMap<StateId, Vec<(Weight, StateId)>> = FxHashMap::default();
        for bundle in &right.bundles {
            onward.entry(bundle.from).or_default().extend(bundle.targets.iter().map(|&to| (bundle.factor, to)));
        }
        self.floors.insert(right.start, logic.semiring().one());
        let mut pending = VecDeque::from([right.start]);
        while let Some(from) = pending.pop_front() {
            for &(factor, to) in onward.get(&from).into_iter().flatten() {
                logic.tick()?;
                let charged = logic.semiring().mul(self.floors[&from], factor);
                let least =
                    self.floors.get(&to).map_or(charged, |&known| lead::common(logic.semiring(), known, charged));
                pending.extend((self.floors.insert(to, least) != Some(least)).then_some(to));
            }
        }
        Ok(())
    }

    /// The node of an entry, and its weight and debt there.
    pub fn place(&mut self, logic: &Logic, entry: Entry) -> (NodeId, Lead) {
        let lead = self.floors.get(&entry.state).map_or(entry.lead, |&floor| entry.lead.owing(logic.semiring(), floor));
        (self.nodes.insert_full((entry.state, lead.owed)).0, lead)
    }

    /// Where a successor of the record `from` lands at the point `to`. The edge that it takes is made on first use.
    pub fn landing(
        &mut self,
        logic: &mut Logic,
        right: &mut Right,
        flow: &Flow,
        from: RecordId,
        to: PointId,
        (entry, event): Successor,
    ) -> Attempt<Landing> {
        let bundle = if let Event::Followed(bundle) = event { Some(bundle) } else { None };
        let mut record = None;
        for &state in bundle.map_or(&[entry.state][..], |bundle| &right.bundles[bundle].targets) {
            record =
                record.map_or_else(|| flow.records.above(logic, to, Entry { state, ..entry }), |it| Ok(Some(it)))?;
        }
        let record = record.ok_or_else(|| Stop::Bug("the flow had not settled".into()))?;
        let ((source, mut lead), (target, above)) =
            (self.place(logic, flow.records[from].entry), self.place(logic, flow.records[record].entry));
        match event {
            Event::Paid(weight) => lead.paid = logic.semiring().mul(lead.paid, weight),
            Event::Followed(bundle) => lead.owed = logic.semiring().mul(lead.owed, right.bundles[bundle].factor),
            _ => {}
        }
        let landing = |link: NodeChange| Landing { record, link, test: entry.test, weight: lead.paid };
        if bundle.is_none() && source == target {
            return Ok(landing(NodeChange::None));
        }
        let weight = lead.edge_weight(logic.semiring(), above.owed);
        if let Some(&Label::Observation(assignment)) = bundle.map(|bundle| &right.bundles[bundle].label)
            && (source, weight) == (target, logic.semiring().one())
        {
            return Ok(landing(NodeChange::Stay(right.stores.unchanged(logic, assignment)?.right)));
        }
        let key = (source, bundle, target, weight);
        if !self.links.contains_key(&key) {
            let step = self.step(logic, right, key)?;
            right.automaton.hold(logic, BYTES_PER_EDGE);
            self.links.insert(key, self.all.len());
            self.all.push(Edge { from: source, to: target, step });
        }
        Ok(landing(NodeChange::Edge(self.links[&key], weight)))
    }

    /// `(L@w) (F'@d') <= F@d`, with every weight that is one left out.
    fn step(
        &mut self,
        logic: &mut Logic,
        right: &mut Right,
        (from, bundle, to, weight): (NodeId, Option<BundleId>, NodeId, Weight),
    ) -> Attempt<Fact> {
        let ((state, debt), (next, next_debt), one) = (self.nodes[from], self.nodes[to], logic.semiring().one());
        let factor = bundle.map_or(one, |bundle| right.bundles[bundle].factor);
        let mut fact = match bundle {
            Some(bundle) => {
                let fact = self
                    .steps
                    .get(&(bundle, next))
                    .map_or_else(|| steps::step(logic, right, bundle, next), |&it| Ok(it))?;
                self.steps.extend((!self.floors.is_empty()).then_some(((bundle, next), fact)));
                match (debt, next_debt, weight) == (one, one, factor) {
                    true => return Ok(fact),
                    false if factor == one => logic.by("label_weighted", &[], &[fact])?,
                    false => fact,
                }
            }
            None => {
                let term = right.automaton.term(logic, state);
                let same = logic.by("below_reflexive", &[term], &[])?;
                logic.by("walk_start", &[], &[same])?
            }
        };
        if debt != one {
            let open = [logic.weight(debt)];
            fact = logic.by("edge_from_debt", &open, &[fact])?;
        }
        let (needed, allowed) = (logic.semiring().mul(weight, next_debt), logic.semiring().mul(factor, debt));
        if needed != allowed {
            let open = [logic.weight(needed), logic.weight(allowed)];
            fact = logic.by("walk_lower", &open, &[fact])?;
        }
        if next_debt != one {
            let open = [logic.weight(weight), logic.weight(next_debt)];
            fact = logic.by("edge_into_debt", &open, &[fact])?;
        }
        if weight == one { logic.by("label_unweighted", &[], &[fact]) } else { Ok(fact) }
    }

    /// A record can outlive the one that led to it. Its node then gets an edge `0` from the start.
    fn reach_all(&mut self, logic: &mut Logic, right: &Right) -> Attempt<()> {
        let mut onward = vec![Vec::new(); self.nodes.len()];
        self.all.iter().for_each(|edge| onward[edge.from].push(edge.to));
        let mut is_reached = vec![false; self.nodes.len()];
        for node in 0..self.nodes.len() {
            if node > 0 && !is_reached[node] {
                let open = [self.term(logic, right, node), self.term(logic, right, 0)];
                self.all.push(Edge { from: 0, to: node, step: logic.by("zero_times_below", &open, &[])? });
            }
            let mut pending = vec![node];
            while let Some(next) = pending.pop() {
                if !std::mem::replace(&mut is_reached[next], true) {
                    pending.append(&mut onward[next]);
                }
            }
        }
        Ok(())
    }

    pub fn term(&self, logic: &mut Logic, right: &Right, node: NodeId) -> Term {
        let (state, debt) = self.nodes[node];
        let term = right.automaton.term(logic, state);
        if debt == logic.semiring().one() { term } else { logic.scale(term, debt) }
    }
}
