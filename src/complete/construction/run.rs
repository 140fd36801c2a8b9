//! Runs the left side as in Hoare logic: proves `A x <= B` for each piece `x` between the assertions at its ends.
//!
//! The assertion at a point is the sum of `Pq (g@s)` over its entries. The flow has already settled, so one pass does.

use super::OUTLINE_STATES;
use super::edges::{Branch, Edges};
use super::elimination::Runs;
use super::flow::{END, Entry, Flow, Leaf, Piece, PieceId, PointId, START};
use crate::decide::oracle::automaton::summands_below;
use crate::proof::Logic;
use crate::proof::budget::{Attempt, Stop};
use crate::trusted::certificate::{Fact, Outline, OutlineLoop, OutlineState};
use crate::trusted::kernel::{Term, Weight};
use crate::trusted::stack::deep;

/// More than a reader would go through.
const OUTLINE_LOOPS: usize = 12;

struct Run<'a> {
    logic: &'a mut Logic,
    edges: &'a mut Edges,
    flow: &'a Flow,
    runs: &'a Runs,
    /// By point: each entry's term is below the assertion.
    members: Vec<Vec<Fact>>,
    loops: Vec<OutlineLoop>,
}

/// `e <= f`, and the outline of the argument.
pub fn prove(logic: &mut Logic, edges: &mut Edges, flow: &Flow, runs: &Runs, right: Term) -> Attempt<(Fact, Outline)> {
    let mut run = Run { logic, edges, flow, runs, members: vec![Vec::new(); flow.point_count()], loops: Vec::new() };
    let whole = run.piece(flow.pieces.len() - 1, START, END)?;
    let mut accepted = None;
    for entry in flow.entries(END) {
        let stops = run.edges.accepts(run.logic, entry.state, entry.test, entry.weight)?;
        let below = run.logic.by("run_accept", &[], &[runs.bounds[entry.state], stops])?;
        accepted = Some(run.logic.join("sum_below", accepted, below)?);
    }
    let accepted = accepted.map_or_else(|| run.logic.by("zero_below", &[right], &[]), Ok)?;
    let whole = run.logic.by("run_from_start", &[], &[whole])?;
    let fact = run.logic.by("run_whole", &[], &[runs.start, whole, accepted])?;
    Ok((fact, run.outline(whole)))
}

impl Run<'_> {
    fn outline(mut self, whole: Fact) -> Outline {
        let shown = self.runs.bounds.iter().take(OUTLINE_STATES);
        let mut states: Vec<OutlineState> = shown.map(|&bound| OutlineState { bound, edges: Vec::new() }).collect();
        for (edge, &leads) in self.edges.all.iter().zip(&self.runs.leads) {
            if let Some(state) = states.get_mut(edge.from) {
                state.edges.push((leads, edge.to));
            }
        }
        let end = Some((whole, self.guards(END)));
        Outline { state_count: self.runs.bounds.len(), states, loops: self.loops, end }
    }

    /// The pairs `q`, `g@s` of an assertion.
    fn guards(&mut self, point: PointId) -> Vec<(usize, Term)> {
        self.flow.entries(point).iter().map(|entry| (entry.state, self.logic.scale(entry.test, entry.weight))).collect()
    }

    fn assertion(&mut self, point: PointId) -> Attempt<Term> {
        if self.members[point].is_empty() {
            let (entries, mut sum) = (self.flow.entries(point), None);
            for entry in entries {
                let (runs, guard) = (self.runs.to(self.logic, entry.state), self.logic.scale(entry.test, entry.weight));
                let summand = self.logic.seq(runs, guard);
                sum = Some(sum.map_or(summand, |sum| self.logic.plus(sum, summand)));
            }
            self.members[point] = summands_below(self.logic, sum.unwrap_or(Term::ZERO), entries.len())?;
        }
        Ok(self.members[point].first().map_or(Term::ZERO, |member| member.right))
    }

    /// `Pq (g@s) <= B`, for an entry that the flow has passed to `point`.
    fn member(&mut self, point: PointId, entry: Entry) -> Attempt<Fact> {
        let at =
            self.flow.above(self.logic, point, entry)?.ok_or_else(|| Stop::Bug("the flow had not settled".into()))?;
        self.assertion(point)?;
        let (above, mut fact) = (self.flow.entries(point)[at], self.members[point][at]);
        if above.weight != entry.weight {
            let open = [self.logic.weight(entry.weight), self.logic.weight(above.weight)];
            fact = self.logic.by("lower_weight", &open, &[fact])?;
        }
        if above.test != entry.test {
            let implied = self.logic.known_below(entry.test, above.test)?;
            fact = self.logic.by("run_narrow", &[], &[implied, fact])?;
        }
        Ok(fact)
    }

    /// `A x <= B`.
    fn piece(&mut self, piece: PieceId, from: PointId, to: PointId) -> Attempt<Fact> {
        let (term, shape) = self.flow.pieces[piece];
        if self.flow.entries(from).is_empty() {
            let open = [term, self.assertion(to)?];
            return self.logic.by("zero_times_below", &open, &[]);
        }
        deep(|| match shape {
            Piece::Leaf(leaf) => self.leaf(leaf, from, to),
            Piece::Plus(x, y) => {
                let first = self.piece(x, from, to)?;
                let premises = [first, if x == y { first } else { self.piece(y, from, to)? }];
                self.logic.by("times_sum_below", &[], &premises)
            }
            Piece::Seq(x, middle, y) => {
                let premises = [self.piece(x, from, middle)?, self.piece(y, middle, to)?];
                self.logic.by("run_product", &[], &premises)
            }
            Piece::Star(invariant, body) => {
                let kept = self.piece(body, invariant, invariant)?;
                if self.loops.len() < OUTLINE_LOOPS {
                    let holds = self.guards(invariant);
                    self.loops.push(OutlineLoop { invariant: kept, holds });
                }
                let premises = [self.leaf(Leaf::Skip, from, invariant)?, kept, self.leaf(Leaf::Skip, invariant, to)?];
                self.logic.by("run_star", &[], &premises)
            }
            Piece::Scale(x, middle, weight) => {
                let premises = [self.piece(x, from, middle)?, self.leaf(Leaf::Weight(weight), middle, to)?];
                self.logic.by("run_weighted", &[], &premises)
            }
        })
    }

    /// `A x <= B`, entry by entry, and `A <= B` for [`Leaf::Skip`]. Only a weight can follow an empty assertion.
    fn leaf(&mut self, leaf: Leaf, from: PointId, to: PointId) -> Attempt<Fact> {
        let mut sum = None;
        for &entry in self.flow.entries(from) {
            let fact = match leaf {
                Leaf::Skip => self.member(to, entry)?,
                Leaf::Test(test) => self.test(entry, test, to)?,
                Leaf::Weight(factor) => self.weight(entry, factor, to)?,
                Leaf::Action(action) => {
                    let branches = self.edges.follow(self.logic, entry.state, entry.test, action)?;
                    self.action(entry, &mut branches.iter(), entry.test == Term::ONE, to)?
                }
            };
            let lemma = if matches!(leaf, Leaf::Skip) { "sum_below" } else { "sum_times_below" };
            sum = Some(self.logic.join(lemma, sum, fact)?);
        }
        match (sum, leaf) {
            (Some(sum), _) => Ok(sum),
            (None, Leaf::Weight(factor)) => {
                let open = [self.logic.scale(Term::ONE, factor), self.assertion(to)?];
                self.logic.by("zero_times_below", &open, &[])
            }
            (None, _) => Err(Stop::Bug("a loop has no invariant".into())),
        }
    }

    fn test(&mut self, entry: Entry, test: Term, to: PointId) -> Attempt<Fact> {
        let (both, lemma) = match entry.test {
            Term::ONE => (test, "run_first_test"),
            before => (self.logic.seq(before, test), "run_test"),
        };
        let after = if self.logic.is_satisfiable(both)? {
            self.member(to, Entry { test: both, ..entry })?
        } else {
            let never = self.logic.known_below(both, Term::ZERO)?;
            let open = [self.runs.to(self.logic, entry.state), self.logic.weight(entry.weight), self.assertion(to)?];
            self.logic.by("run_never", &open, &[never])?
        };
        self.logic.by(lemma, &[], &[after])
    }

    fn weight(&mut self, entry: Entry, factor: Weight, to: PointId) -> Attempt<Fact> {
        let weight = self.logic.semiring().mul(entry.weight, factor);
        let after = if weight == self.logic.semiring().zero() {
            let open = [self.runs.to(self.logic, entry.state), entry.test, self.assertion(to)?];
            self.logic.by("run_zero_weight", &open, &[])?
        } else {
            self.member(to, Entry { weight, ..entry })?
        };
        let open = [self.logic.weight(entry.weight), self.logic.weight(factor)];
        self.logic.by("run_weight", &open, &[after])
    }

    /// Takes one tree from `branches`. `is_everything` says that its test is `1`.
    fn action(
        &mut self,
        entry: Entry,
        branches: &mut std::slice::Iter<Branch>,
        is_everything: bool,
        to: PointId,
    ) -> Attempt<Fact> {
        match *branches.next().expect("the tree is whole") {
            Branch::Bundle(bundle) => {
                for edge in self.edges.bundles[bundle].edges.clone() {
                    let after = Entry { state: self.edges.all[edge].to, test: Term::ONE, ..entry };
                    if self.flow.above(self.logic, to, after)?.is_some() {
                        let after = self.member(to, after)?;
                        return self.logic.by("run_action", &[], &[self.runs.leads[edge], after]);
                    }
                }
                Err(Stop::Bug("the flow left an action without an edge".into()))
            }
            Branch::Cases => {
                let mut case = || deep(|| self.action(entry, branches, false, to));
                let premises = [case()?, case()?];
                self.logic.by(if is_everything { "run_first_cases" } else { "run_cases" }, &[], &premises)
            }
        }
    }
}
