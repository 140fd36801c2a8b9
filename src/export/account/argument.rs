//! An invariant argument for `e <= f`, read off the theorems that its outline points to.
//!
//! `f` is an automaton whose state `q` has the runs `Pq` that lead to it and the rest `Fq` that `f` allows. `e` is run
//! on assertions `Σ Pq cq σq`, with guards `cq` and stores `σq`. A state is known by its term `Pq`: no number or count
//! in the outline is believed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::grounds::Grounds;
use super::walk::{NotBorneOut, Walker, is_theorem};
use crate::export::steps::cited;
use crate::proof::certificate::Outline;
use crate::proof::{Fact, Order};
use crate::trusted::kernel::{Kernel, Node, Term, Terms, Theorem};

/// More than a reader would go through.
const EDGES_OF_A_STATE: usize = 8;
const CASES_OF_AN_ASSERTION: usize = 12;
const STATES_OF_A_CASE: usize = 24;

pub struct Argument {
    /// `e <= f`.
    pub claim: Fact,
    /// Some of the states, with the start first.
    pub states: Vec<ListedState>,
    pub extent: Extent,
    /// The invariants of the first loops, then what holds at the end.
    pub assertions: Vec<Assertion>,
}

/// How much of the automaton is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// The states are all that the edges and the assertions mention.
    Whole,
    Start,
    /// The start of a large automaton over variables only asks for their values. So the states stand in the assertions.
    BesideStores,
}

pub struct ListedState {
    /// `Fq`, from `Pq Fq <= f`.
    pub allows: Term,
    /// The `g a` and `r` of each `Pq (g a) <= Pr`.
    pub edges: Vec<(Term, usize)>,
    pub has_more_edges: bool,
}

pub struct Assertion {
    /// The `x` of `B x <= B`, or `None` for `P0 e <= B`.
    pub loop_body: Option<Term>,
    pub cases: Vec<AssertedCase>,
    /// How many summands of `B` are not among the cases.
    pub left_out: usize,
}

/// The summands of an assertion that differ only in their states.
pub struct AssertedCase {
    pub states: Vec<usize>,
    pub guard: Conditions,
}

#[derive(Default, PartialEq)]
pub struct Conditions {
    pub tests: Vec<Term>,
    pub weights: Vec<Term>,
    /// Each variable, with its value or `None` for `any`.
    pub store: Vec<(Term, Option<Term>)>,
}

impl Argument {
    pub(super) fn of(walker: &mut Walker, claim: Fact, outline: &Outline) -> Result<Self, NotBorneOut> {
        let kernel = walker.kernel;
        let listed = outline.states.len();
        let has_stores = outline.states.first().is_some_and(|start| start.bound.right != claim.right);
        let mut reader = OutlineReader { walker, numbers: FxHashMap::default(), listed, count: listed, has_stores };
        require(claim.order == Order::Below && reader.stands_alone(claim))?;
        // With variables, `f` starts from the empty store, `1`.
        let is_bound = |term| term == claim.right || kernel.terms().node(term) == Node::Seq(Term::ONE, claim.right);
        let mut bounds = Vec::new();
        for (number, state) in outline.states.iter().enumerate() {
            let (runs, allows) = reader.factors(state.bound)?;
            require(is_bound(state.bound.right))?;
            reader.numbers.entry(runs).or_insert(number);
            bounds.push((runs, allows));
        }
        let mut states = Vec::new();
        for (state, &(runs, allows)) in outline.states.iter().zip(&bounds) {
            let mut edges = Vec::new();
            for &(edge, _) in state.edges.iter().take(EDGES_OF_A_STATE) {
                let (from, label) = reader.factors(edge)?;
                require(from == runs)?;
                edges.push((label, reader.number(edge.right)));
            }
            states.push(ListedState { allows, has_more_edges: state.edges.len() > edges.len(), edges });
        }

        let end = outline.end.as_ref().ok_or(NotBorneOut::Outline)?.0;
        let (start, program) = reader.factors(end)?;
        require(program == claim.left && bounds.first().is_some_and(|first| first.0 == start))?;
        let parts = [(Term::ONE, start), (end.left, end.right), (end.right, outline.states[0].bound.right)];
        reader.rests_on(claim.theorem, parts.into_iter().collect(), |_, _| true)?;
        let mut assertions = Vec::new();
        for invariant in outline.loops.iter().map(|it| it.invariant) {
            let (before, body) = reader.factors(invariant)?;
            require(before == invariant.right)?;
            assertions.push(reader.assertion(Some(body), invariant)?);
        }
        let invariants = outline.loops.iter().map(|it| (it.invariant.left, it.invariant.right));
        reader.rests_on(end.theorem, invariants.collect(), |step, round| is_induction(kernel, step, round))?;
        assertions.push(reader.assertion(None, end)?);
        let targets: FxHashSet<usize> = states.iter().flat_map(|it| &it.edges).map(|edge| edge.1).chain([0]).collect();
        let is_closed = reader.count == states.len() && states.iter().all(|state| !state.has_more_edges);
        let extent = match has_stores {
            _ if is_closed && targets.len() == states.len() => Extent::Whole,
            false => Extent::Start,
            true => Extent::BesideStores,
        };
        Ok(Self { claim, states, extent, assertions })
    }

    /// The sentences and the rows of tables that show it.
    pub fn line_count(&self) -> usize {
        let states = self.states.iter().map(|it| it.edges.len().max(1) + usize::from(it.has_more_edges));
        let assertions = self.assertions.iter().map(|it| it.cases.len().max(1) + usize::from(it.left_out > 0));
        2 + assertions.sum::<usize>() + if self.extent == Extent::BesideStores { 0 } else { states.sum() }
    }
}

fn require(holds: bool) -> Result<(), NotBorneOut> {
    holds.then_some(()).ok_or(NotBorneOut::Outline)
}

/// The `x` and `y` of a theorem `x <= y`.
fn inequality(kernel: &Kernel, theorem: Theorem) -> Option<(Term, Term)> {
    let proved = kernel.equation(theorem);
    match kernel.terms().node(proved.left) {
        Node::Plus(left, right) if right == proved.right => Some((left, right)),
        _ => None,
    }
}

/// Whether `step` is about some `A x*`, where `round` is `B x`.
fn is_induction(kernel: &Kernel, step: Theorem, round: Term) -> bool {
    let second = |term: Term| if let Node::Seq(_, it) = kernel.terms().node(term) { Some(it) } else { None };
    let star = inequality(kernel, step).and_then(|(left, _)| second(left));
    star.zip(second(round)).is_some_and(|(star, body)| kernel.terms().node(star) == Node::Star(body))
}

/// `Pq (g@s)`, or `(Pq (g@s)) σ`.
#[derive(Clone, Copy)]
struct AssertedSummand {
    runs: Term,
    guard: Term,
    store: Term,
}

struct OutlineReader<'w, 'a> {
    walker: &'w mut Walker<'a>,
    /// By `Pq`: `q`.
    numbers: FxHashMap<Term, usize>,
    /// The states that the outline lists, and those that have a number so far.
    listed: usize,
    count: usize,
    has_stores: bool,
}

impl OutlineReader<'_, '_> {
    /// The construction never uses a hypothesis.
    fn stands_alone(&self, fact: Fact) -> bool {
        is_theorem(self.walker.kernel, fact)
            && !self.walker.ledger.of(fact.theorem, fact.order).has(Grounds::HYPOTHESIS)
    }

    /// The `x` and `y` of a theorem `x y <= z`.
    fn factors(&self, fact: Fact) -> Result<(Term, Term), NotBorneOut> {
        match self.walker.kernel.terms().node(fact.left) {
            Node::Seq(first, second) if fact.order == Order::Below && self.stands_alone(fact) => Ok((first, second)),
            _ => Err(NotBorneOut::Outline),
        }
    }

    fn number(&mut self, runs: Term) -> usize {
        *self.numbers.entry(runs).or_insert_with(|| {
            self.count += 1;
            self.count - 1
        })
    }

    /// Requires each of the `inequalities` to be cited, behind `theorem`, by a step that `may_cite` its left side.
    fn rests_on(
        &mut self,
        theorem: Theorem,
        mut inequalities: FxHashSet<(Term, Term)>,
        may_cite: impl Fn(Theorem, Term) -> bool,
    ) -> Result<(), NotBorneOut> {
        let kernel = self.walker.kernel;
        require(self.walker.finds(vec![theorem], |step| {
            for sides in cited(kernel, step).into_iter().filter_map(|it| inequality(kernel, it)) {
                if inequalities.contains(&sides) && may_cite(step, sides.0) {
                    inequalities.remove(&sides);
                }
            }
            inequalities.is_empty()
        })?)
    }

    /// Reads the right side of `fact`.
    fn assertion(&mut self, loop_body: Option<Term>, fact: Fact) -> Result<Assertion, NotBorneOut> {
        let terms = self.walker.kernel.terms();
        let mut summands = self.summands(terms, fact.right)?;
        let mut left_out = summands.len();
        if self.has_stores && summands.len() > CASES_OF_AN_ASSERTION {
            summands = self.sample(summands);
        }
        let (mut cases, most_states) = (Vec::<AssertedCase>::new(), if self.has_stores { 1 } else { STATES_OF_A_CASE });
        for AssertedSummand { runs, guard, store } in summands {
            let guard = self.guard(terms, vec![store, guard])?;
            match cases.iter().position(|it| it.guard == guard && it.states.len() < most_states) {
                Some(position) => cases[position].states.push(self.number(runs)),
                None if cases.len() == CASES_OF_AN_ASSERTION => break,
                None => cases.push(AssertedCase { states: vec![self.number(runs)], guard }),
            }
            left_out -= 1;
        }
        for case in &mut cases {
            case.states.sort_unstable();
            case.states.dedup();
        }
        cases.sort_by_key(|case| case.states[0]);
        Ok(Assertion { loop_body, cases, left_out })
    }

    fn summands(&mut self, terms: &Terms, sum: Term) -> Result<Vec<AssertedSummand>, NotBorneOut> {
        let (mut summands, mut pending) = (Vec::new(), vec![sum]);
        while let Some(term) = pending.pop() {
            self.walker.visit()?;
            match terms.node(term) {
                Node::Zero => {}
                Node::Plus(first, second) => pending.extend([second, first]),
                Node::Seq(first, last) => summands.push(match (terms.node(first), terms.node(last)) {
                    (_, Node::Scale(..)) => AssertedSummand { runs: first, guard: last, store: Term::ONE },
                    (Node::Seq(runs, guard), _) => AssertedSummand { runs, guard, store: last },
                    _ => return Err(NotBorneOut::Outline),
                }),
                _ => return Err(NotBorneOut::Outline),
            }
            // Each summand of a true assertion is a term of its own.
            require(summands.len() <= terms.len())?;
        }
        Ok(summands)
    }

    /// The first stores are mostly those in which a loop has ended, so the rows are spread over all whose states are
    /// listed, or over all if few are.
    fn sample(&self, all: Vec<AssertedSummand>) -> Vec<AssertedSummand> {
        let is_listed = |it: &AssertedSummand| self.numbers.get(&it.runs).is_some_and(|&state| state < self.listed);
        let listed: Vec<AssertedSummand> = all.iter().copied().filter(is_listed).collect();
        let pool = if listed.len() < CASES_OF_AN_ASSERTION { all } else { listed };
        (0..CASES_OF_AN_ASSERTION).map(|row| pool[row * (pool.len() - 1) / (CASES_OF_AN_ASSERTION - 1)]).collect()
    }

    /// Takes apart a product of tests, weights and then assignments of constants, less its units. `pending` has its
    /// factors from last to first.
    fn guard(&mut self, terms: &Terms, mut pending: Vec<Term>) -> Result<Conditions, NotBorneOut> {
        let mut guard = Conditions::default();
        while let Some(factor) = pending.pop() {
            self.walker.visit()?;
            match terms.node(factor) {
                Node::One => {}
                _ if terms.is_test(factor) && guard.store.is_empty() => guard.tests.push(factor),
                Node::Seq(first, second) => pending.extend([second, first]),
                Node::Scale(weighted, weight) => {
                    guard.weights.extend((terms.value(weight) != Some(terms.semiring().one())).then_some(weight));
                    pending.push(weighted);
                }
                Node::Assign(variable, value) if terms.constant(value).is_some() => guard.set(variable, Some(value)),
                Node::AssignAny(variable) => guard.set(variable, None),
                _ => return Err(NotBorneOut::Outline),
            }
        }
        Ok(guard)
    }
}

impl Conditions {
    fn set(&mut self, variable: Term, value: Option<Term>) {
        self.store.retain(|earlier| earlier.0 != variable);
        self.store.push((variable, value));
    }
}
