//! The product of a term with a [`Monitor`], as a term again: it keeps the runs that the monitor allows, at their weights.
//!
//! Each part of the term, entered with some knowledge, becomes one term for each knowledge with which it can be left. In
//! a star those are the edges of a graph, and eliminating its nodes gives the paths.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{ActionCase, KnowledgeId, Monitor, between};
use crate::proof::Logic;
use crate::proof::budget::{Attempt, Stop};
use crate::trusted::kernel::{Node, Term};
use crate::trusted::stack::deep;

/// More kinds of knowledge than this at one point mean that they multiply.
const MAX_WIDTH: usize = 2048;
const BYTES_PER_PORTION: usize = 320;

pub type PortionId = usize;

/// A part of the term, entered with the knowledge `from`.
pub struct Portion {
    pub term: Term,
    pub from: KnowledgeId,
    pub makeup: Makeup,
    /// For each way through it, in the order of [`Makeup`]: what is known then, and which end it joins unless that is `0`.
    pub ways: Vec<(KnowledgeId, Option<usize>)>,
    /// What is known at each end, and the sum of the ways to it.
    pub ends: Vec<(KnowledgeId, Term)>,
}

/// What a portion is made of, and its ways.
pub enum Makeup {
    /// One way: this test.
    Test(Term),
    /// One way, which leaves the knowledge as it is.
    Store,
    /// A way for each branch.
    Action(Rc<[ActionCase]>),
    /// The ends of the first, then those of the second.
    Plus(PortionId, PortionId),
    /// For each end of the first, the ends of the portion that follows it.
    Seq(PortionId, Vec<PortionId>),
    Scale(PortionId, Term),
    /// A way to each node. A node is the body, entered with some knowledge, and the node to which each of its ends leads.
    Star(Vec<(PortionId, Vec<usize>)>),
}

pub struct Restriction {
    /// Parts come before wholes. The last is `1 term`, where the test `1` brings in the facts.
    pub portions: Vec<Portion>,
    known: FxHashMap<(Term, KnowledgeId), PortionId>,
}

impl Restriction {
    pub fn of(logic: &mut Logic, monitor: &mut Monitor, term: Term) -> Attempt<Self> {
        let mut restriction = Self { portions: Vec::new(), known: FxHashMap::default() };
        let whole = logic.seq(Term::ONE, term);
        let outcome = restriction.portion(logic, monitor, whole, Monitor::START);
        logic.budget.release(restriction.portions.len() * BYTES_PER_PORTION);
        outcome.map(|_| restriction)
    }

    /// The runs that are kept.
    pub fn runs(&self, logic: &mut Logic) -> Term {
        logic.sum(self.portions.last().iter().flat_map(|whole| &whole.ends).map(|end| end.1))
    }

    fn portion(
        &mut self,
        logic: &mut Logic,
        monitor: &mut Monitor,
        term: Term,
        from: KnowledgeId,
    ) -> Attempt<PortionId> {
        if let Some(&known) = self.known.get(&(term, from)) {
            return Ok(known);
        }
        logic.tick()?;
        let (makeup, ways) = deep(|| self.makeup(logic, monitor, term, from))?;
        let (ways, ends) = gathered(logic, monitor, ways)?;
        logic.budget.hold(BYTES_PER_PORTION);
        self.portions.push(Portion { term, from, makeup, ways, ends });
        self.known.insert((term, from), self.portions.len() - 1);
        Ok(self.portions.len() - 1)
    }

    fn makeup(
        &mut self,
        logic: &mut Logic,
        monitor: &mut Monitor,
        term: Term,
        from: KnowledgeId,
    ) -> Attempt<(Makeup, Vec<(KnowledgeId, Term)>)> {
        Ok(match logic.node(term) {
            _ if logic.is_test(term) => {
                let (test, after) = monitor.after_test(logic, from, term)?;
                (Makeup::Test(test), vec![(after, test)])
            }
            Node::Name(_) => {
                let branches = monitor.after_action(logic, from, term)?;
                let way =
                    |it: &ActionCase| (it.after, logic.product([it.region, term, monitor.knowledge(it.after).holds]));
                (Makeup::Action(branches.clone()), branches.iter().map(way).collect())
            }
            Node::Plus(x, y) => {
                let (x, y) = (self.portion(logic, monitor, x, from)?, self.portion(logic, monitor, y, from)?);
                (Makeup::Plus(x, y), [&self.portions[x].ends[..], &self.portions[y].ends].concat())
            }
            Node::Seq(x, y) => {
                let (first, mut seconds, mut ways) = (self.portion(logic, monitor, x, from)?, Vec::new(), Vec::new());
                for (middle, before) in self.portions[first].ends.clone() {
                    let second = self.portion(logic, monitor, y, middle)?;
                    ways.extend(self.portions[second].ends.iter().map(|&(after, end)| (after, logic.seq(before, end))));
                    seconds.push(second);
                }
                (Makeup::Seq(first, seconds), ways)
            }
            Node::Scale(x, weight) => {
                let inner = self.portion(logic, monitor, x, from)?;
                let way = |&(after, end): &(KnowledgeId, Term)| (after, logic.build(Node::Scale(end, weight)));
                (Makeup::Scale(inner, weight), self.portions[inner].ends.iter().map(way).collect())
            }
            Node::Star(body) => self.star(logic, monitor, body, from)?,
            _ => (Makeup::Store, vec![(from, term)]),
        })
    }

    fn star(
        &mut self,
        logic: &mut Logic,
        monitor: &mut Monitor,
        body: Term,
        from: KnowledgeId,
    ) -> Attempt<(Makeup, Vec<(KnowledgeId, Term)>)> {
        let at_head = |monitor: &mut Monitor, id| if monitor.keeps_apart { id } else { monitor.blurred(id) };
        let mut heads = vec![at_head(monitor, from)];
        let (mut positions, mut nodes, mut edges) = (FxHashMap::from_iter([(heads[0], 0)]), Vec::new(), Vec::new());
        while let Some(&head) = heads.get(nodes.len()) {
            let (round, mut targets) = (self.portion(logic, monitor, body, head)?, Vec::new());
            for &(after, label) in &self.portions[round].ends {
                let target = *positions.entry(at_head(monitor, after)).or_insert_with_key(|&new| {
                    heads.push(new);
                    heads.len() - 1
                });
                edges.push((nodes.len(), target, label));
                targets.push(target);
            }
            nodes.push((round, targets));
            check_width(heads.len())?;
        }
        let paths = paths_from_first(logic, heads.len(), edges)?;
        Ok((Makeup::Star(nodes), heads.into_iter().zip(paths).collect()))
    }
}

fn check_width(width: usize) -> Attempt<()> {
    let reason = || format!("the hypotheses tell apart more than {MAX_WIDTH} cases at one point of a program");
    if width > MAX_WIDTH { Err(Stop::Limit(reason())) } else { Ok(()) }
}

/// The fields `ways` and `ends` of a portion.
type Joined = (Vec<(KnowledgeId, Option<usize>)>, Vec<(KnowledgeId, Term)>);

fn gathered(logic: &mut Logic, monitor: &mut Monitor, ways: Vec<(KnowledgeId, Term)>) -> Attempt<Joined> {
    let (mut joined, mut ends, mut positions) = (Vec::new(), Vec::new(), FxHashMap::default());
    for (after, way) in ways {
        logic.tick()?;
        if monitor.knowledge(after).holds == Term::ZERO {
            joined.push((after, None));
            continue;
        }
        let shared = if monitor.keeps_apart { after } else { monitor.blurred(after) };
        let position = *positions.entry(shared).or_insert(ends.len());
        match ends.get_mut(position) {
            Some((known, sum)) => {
                (*known, *sum) = (if *known == after { after } else { shared }, logic.plus(*sum, way))
            }
            None => ends.push((after, way)),
        }
        joined.push((after, Some(position)));
    }
    check_width(ends.len()).map(|()| (joined, ends))
}

/// For each node, the term of the paths to it from node 0. The node with the fewest paths through it goes first.
fn paths_from_first(logic: &mut Logic, count: usize, edges: Vec<(usize, usize, Term)>) -> Attempt<Vec<Term>> {
    // One more node, which stays, leads to the first.
    let (mut into, mut out) = (vec![BTreeMap::<usize, Term>::new(); count + 1], vec![BTreeSet::new(); count + 1]);
    let mut pending: Vec<_> = edges.into_iter().chain([(count, 0, Term::ONE)]).collect();
    let (mut left, mut eliminated) = (BTreeSet::from_iter(0..count), Vec::new());
    loop {
        for (from, to, label) in pending.drain(..) {
            logic.tick()?;
            into[to].entry(from).and_modify(|sum| *sum = logic.plus(*sum, label)).or_insert(label);
            out[from].insert(to);
        }
        let Some(&node) = left.iter().min_by_key(|&&node| into[node].len() * out[node].len()) else { break };
        left.remove(&node);
        out[node].remove(&node);
        let rounds = into[node].remove(&node).map_or(Term::ONE, |cycle| logic.star(cycle));
        let mut entering = std::mem::take(&mut into[node]);
        for (&from, label) in &mut entering {
            *label = followed(logic, *label, rounds);
            out[from].remove(&node);
        }
        for to in std::mem::take(&mut out[node]) {
            let leaving = into[to].remove(&node).unwrap_or(Term::ZERO);
            pending.extend(entering.iter().map(|(&from, &label)| (from, to, followed(logic, label, leaving))));
        }
        eliminated.push((node, entering));
    }
    let mut paths = vec![Term::ONE; count + 1];
    for (node, entering) in eliminated.into_iter().rev() {
        let ways: Vec<Term> = entering.into_iter().map(|(from, label)| followed(logic, paths[from], label)).collect();
        paths[node] = logic.sum(ways);
    }
    paths.truncate(count);
    Ok(paths)
}

fn followed(logic: &mut Logic, first: Term, second: Term) -> Term {
    if second == Term::ONE { first } else { between(logic, first, second, Term::ONE) }
}
