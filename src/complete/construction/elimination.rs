//! Names the runs that lead to each state, by eliminating states and then putting them back in reverse.
//!
//! Going forwards, a label `T` from `i` to `j` carries `T Fj <= Fi`. Going backwards, state `k` gets the term
//! `Pk = (Σ Pi Tik) Tkk*`, and each label gets `Pi T <= Pj`, which it hands down to the labels that it is made of.
//! The state with the fewest paths through it goes first, which keeps the automata of programs linear.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::edges::Edge;
use crate::decide::oracle::automaton::{StateId, summands_below};
use crate::proof::budget::Attempt;
use crate::proof::{Fact, Logic};
use crate::trusted::kernel::{Node, Term};

/// The first labels are the edges, in their order.
type LabelId = usize;

struct PathLabel {
    /// `T Fj <= Fi`.
    step: Fact,
    summands: Option<(LabelId, LabelId)>,
    /// `Pi T <= Pj`.
    leads: Option<Fact>,
}

/// The labels that a state had when it went.
struct Eliminated {
    state: StateId,
    into: Vec<(StateId, LabelId)>,
    /// The loop's label, and `Tkk* Fk <= Fk`.
    cycle: Option<(LabelId, Fact)>,
    /// Each label that left the state, with the paths through it: one for each label of `into`.
    out: Vec<(LabelId, Vec<LabelId>)>,
}

pub struct Runs {
    /// `Pq Fq <= f`, by state.
    pub bounds: Vec<Fact>,
    /// `Pq (g a) <= Pr`, by edge.
    pub leads: Vec<Fact>,
    /// `1 <= P0`.
    pub start: Fact,
}

impl Runs {
    /// The term `Pq`.
    pub fn to(&self, logic: &Logic, state: StateId) -> Term {
        first_factor(logic, self.bounds[state])
    }
}

/// The `x` of `x y <= z`.
fn first_factor(logic: &Logic, fact: Fact) -> Term {
    match logic.node(fact.left) {
        Node::Seq(x, _) => x,
        _ => unreachable!("bounds and steps are about products"),
    }
}

struct Elimination {
    labels: Vec<PathLabel>,
    out: Vec<BTreeMap<StateId, LabelId>>,
    into: Vec<BTreeSet<StateId>>,
    cycles: Vec<Option<LabelId>>,
    bounds: Vec<Option<Fact>>,
}

/// Every state must be reachable from state 0, whose term is `whole`.
pub fn name_runs(logic: &mut Logic, whole: Term, states: usize, edges: &[Edge]) -> Attempt<Runs> {
    let mut graph = Elimination {
        labels: edges.iter().map(|edge| PathLabel { step: edge.step, summands: None, leads: None }).collect(),
        out: vec![BTreeMap::new(); states],
        into: vec![BTreeSet::new(); states],
        cycles: vec![None; states],
        bounds: vec![None; states],
    };
    for (label, edge) in edges.iter().enumerate() {
        graph.connect(logic, edge.from, edge.to, label)?;
    }
    let mut eliminated = Vec::new();
    let mut is_gone = vec![false; states];
    let mut agenda: BinaryHeap<_> = (1..states).map(|state| (Reverse(graph.paths_through(state)), state)).collect();
    while let Some((Reverse(paths), state)) = agenda.pop() {
        if state != 0 && !is_gone[state] && paths == graph.paths_through(state) {
            let neighbours: Vec<StateId> = graph.into[state].iter().chain(graph.out[state].keys()).copied().collect();
            eliminated.push(graph.eliminate(logic, state)?);
            is_gone[state] = true;
            agenda.extend(neighbours.into_iter().map(|state| (Reverse(graph.paths_through(state)), state)));
        }
    }

    let cycle = graph.close_cycle(logic, 0)?;
    let unit = logic.by("one_left", &[whole], &[])?;
    let unit = logic.weaken(unit)?;
    let start = match graph.put_back(logic, 0, unit, cycle)? {
        Some(skipped) => skipped,
        None => logic.by("below_reflexive", &[Term::ONE], &[])?,
    };
    for state in eliminated.into_iter().rev() {
        graph.restore(logic, state)?;
    }
    let leads = (0..edges.len()).map(|label| graph.leads(label)).collect();
    Ok(Runs { bounds: (0..states).map(|state| graph.bound(state)).collect(), leads, start })
}

impl Elimination {
    fn paths_through(&self, state: StateId) -> usize {
        self.into[state].len() * self.out[state].len()
    }

    fn bound(&self, state: StateId) -> Fact {
        self.bounds[state].expect("a state's neighbours are put back before it is")
    }

    fn leads(&self, label: LabelId) -> Fact {
        self.labels[label].leads.expect("a label's ends are put back before its parts are needed")
    }

    fn label(&mut self, step: Fact, summands: Option<(LabelId, LabelId)>) -> LabelId {
        self.labels.push(PathLabel { step, summands, leads: None });
        self.labels.len() - 1
    }

    fn connect(&mut self, logic: &mut Logic, from: StateId, to: StateId, mut label: LabelId) -> Attempt<()> {
        if let Some(old) = if from == to { self.cycles[from] } else { self.out[from].get(&to).copied() } {
            let step = logic.by("sum_times_below", &[], &[self.labels[old].step, self.labels[label].step])?;
            label = self.label(step, Some((old, label)));
        }
        if from == to {
            self.cycles[from] = Some(label);
        } else {
            self.out[from].insert(to, label);
            self.into[to].insert(from);
        }
        Ok(())
    }

    fn close_cycle(&mut self, logic: &mut Logic, state: StateId) -> Attempt<Option<(LabelId, Fact)>> {
        let close = |label: LabelId| Ok((label, logic.by("invariant_left", &[], &[self.labels[label].step])?));
        self.cycles[state].map(close).transpose()
    }

    fn eliminate(&mut self, logic: &mut Logic, state: StateId) -> Attempt<Eliminated> {
        let cycle = self.close_cycle(logic, state)?;
        let sources = std::mem::take(&mut self.into[state]).into_iter();
        let into: Vec<_> = sources.filter_map(|from| Some((from, self.out[from].remove(&state)?))).collect();
        let mut out = Vec::new();
        for (to, label) in std::mem::take(&mut self.out[state]) {
            self.into[to].remove(&state);
            // (Tkk* Tkj) Fj <= Fk
            let leaving = logic.join("path", cycle.map(|(_, closed)| closed), self.labels[label].step)?;
            let mut paths = Vec::new();
            for &(from, entering) in &into {
                let step = logic.by("path", &[], &[self.labels[entering].step, leaving])?;
                paths.push(self.label(step, None));
                self.connect(logic, from, to, self.labels.len() - 1)?;
            }
            out.push((label, paths));
        }
        Ok(Eliminated { state, into, cycle, out })
    }

    fn restore(&mut self, logic: &mut Logic, Eliminated { state, into, cycle, out }: Eliminated) -> Attempt<()> {
        // (Σ Pi Tik) Fk <= f
        let mut entered = None;
        for &(from, label) in &into {
            let through = logic.by("path", &[], &[self.bound(from), self.labels[label].step])?;
            entered = Some(logic.join("sum_times_below", entered, through)?);
        }
        let entered = entered.expect("every state is reachable");
        let skipped = self.put_back(logic, state, entered, cycle)?;
        let entries = summands_below(logic, first_factor(logic, entered), into.len())?;
        for (&(_, label), entry) in into.iter().zip(entries) {
            let leads = skipped.map_or(Ok(entry), |skipped| logic.then(entry, skipped))?;
            self.hand_down(logic, label, leads)?;
        }
        for (label, paths) in out {
            // (Σ Pi Tik) (Tkk* Tkj) <= Pj
            let mut sum = None;
            for path in paths {
                let split = logic.by("path_split", &[], &[self.leads(path)])?;
                sum = Some(logic.join("sum_times_below", sum, split)?);
            }
            let sum = sum.expect("every state is reachable");
            let leads = if cycle.is_some() { logic.by("path_split", &[], &[sum])? } else { sum };
            self.hand_down(logic, label, leads)?;
        }
        Ok(())
    }

    /// From `A Fk <= f`, where `A` is all that enters the state, sets `Pk`. With a loop, gives `A <= Pk`.
    fn put_back(
        &mut self,
        logic: &mut Logic,
        state: StateId,
        entered: Fact,
        cycle: Option<(LabelId, Fact)>,
    ) -> Attempt<Option<Fact>> {
        let Some((label, closed)) = cycle else {
            self.bounds[state] = Some(entered);
            return Ok(None);
        };
        self.bounds[state] = Some(logic.by("path", &[], &[entered, closed])?);
        let open = [first_factor(logic, entered), first_factor(logic, self.labels[label].step)];
        let taken = logic.by("loop_taken", &open, &[])?;
        self.hand_down(logic, label, taken)?;
        logic.by("loop_skipped", &open, &[]).map(Some)
    }

    /// Sums of labels group to the left, so the right summand is never a sum.
    fn hand_down(&mut self, logic: &mut Logic, mut label: LabelId, mut leads: Fact) -> Attempt<()> {
        while let Some((left, right)) = self.labels[label].summands {
            self.labels[right].leads = Some(logic.by("label_right", &[], &[leads])?);
            (label, leads) = (left, logic.by("label_left", &[], &[leads])?);
        }
        self.labels[label].leads = Some(leads);
        Ok(())
    }
}
