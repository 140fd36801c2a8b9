//! The rows of a term's matrix in a model.
//!
//! A row is one pass through the term's flowchart, stage by stage, over the *places* that it reaches: pairs of a
//! position and a point. So the model of a word costs its length times the term, and only reached stores cost anything.

use std::collections::BTreeMap;
use std::rc::Rc;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

use super::meter::{Bounds, Meter};
use super::paths::Graph;
use super::program::{END, FAIL, Instruction, Position, Program};
use super::stores::{Content, StoreId, Stores};
use super::{MAX_STATES, Model, State};
use crate::trusted::kernel::{Effect, Name, Node, Rejection, Semiring, Sort, Store, Term, Terms, Weight};
use crate::trusted::stack::deep;

/// What each thing takes, with the slack of growing tables. A pass takes stack.
const BYTES_PER_PASS: usize = 2048;
const BYTES_PER_TEST: usize = 256;
const BYTES_PER_PLACE: usize = 112;
const BYTES_PER_MOVE: usize = 32;
const BYTES_PER_ROW: usize = 80;
/// A test that takes more operations than these is remembered, so a shared one is not evaluated as a tree.
const QUICK_TEST: usize = 32;

pub(super) type Point = (State, StoreId);
type Place = (Position, Point);
/// The entries of a row that are not zero, in order.
type Row = Vec<(Point, Weight)>;

/// A test that waits for the answer of a part.
struct OpenTest {
    test: Term,
    work_before: usize,
    is_at_second: bool,
}

pub struct Evaluator<'a> {
    pub(super) terms: &'a Terms,
    semiring: &'a Semiring,
    states: u32,
    holds: HashSet<(Name, State)>,
    edges: HashMap<(Name, State), Vec<(State, Weight)>>,
    program: Program,
    pub(super) stores: Stores,
    /// What the flowcharts that start at these places have given.
    rows: HashMap<Place, Rc<[(Point, Weight)]>>,
    answers: HashMap<(Term, Point), bool>,
    /// The way down to the test that is being answered. It is kept for its room.
    open_tests: Vec<OpenTest>,
    /// The size of each assignment, comparison and `@E` that has been met.
    costs: HashMap<Term, usize>,
    meter: Meter<'a>,
}

impl<'a> Evaluator<'a> {
    pub fn new(terms: &'a Terms, model: &Model) -> Result<Self, Rejection> {
        if model.states > MAX_STATES {
            return Err(Rejection::ModelTooLarge(format!("{MAX_STATES} states")));
        }
        let (holds, edges, rows, answers, open_tests, costs) = Default::default();
        let (semiring, states) = (&**terms.semiring(), model.states);
        let (program, stores, meter) = (Program::new(), Stores::new(), Meter::new(terms));
        let mut evaluator =
            Self { terms, semiring, states, holds, edges, program, stores, rows, answers, open_tests, costs, meter };
        for (&test, states) in &model.tests {
            for &state in states {
                evaluator.holds.insert((test, evaluator.in_range(state)?));
            }
        }
        for (&action, edges) in &model.actions {
            for &(from, to, weight) in edges {
                let edge = (evaluator.in_range(to)?, evaluator.element(weight)?);
                evaluator.edges.entry((action, evaluator.in_range(from)?)).or_default().push(edge);
            }
        }
        Ok(evaluator)
    }

    pub fn within(mut self, bounds: Bounds) -> Self {
        self.meter.bounds = bounds;
        self
    }

    /// Remembers the rows of every subterm, for a caller that goes on to ask about the parts of a term. The model of a
    /// word may then cost the cube of its length.
    pub fn by_parts(mut self) -> Self {
        self.program.calls_all = true;
        self
    }

    /// Gives values to unknown weights, for the terms that have not been evaluated yet.
    pub fn with_weights(mut self, weights: &BTreeMap<Name, Weight>) -> Result<Self, Rejection> {
        for (&unknown, &weight) in weights {
            self.program.unknowns.insert(unknown, self.element(weight)?);
        }
        Ok(self)
    }

    /// The entries from `from` that are not zero, by state, for a term that reads no variable before it sets it.
    pub fn row(&mut self, term: Term, from: State) -> Result<Vec<(State, Weight)>, Rejection> {
        let row = self.row_from(term, from, &Store::new())?;
        self.added_up(row.iter().map(|&((to, _), weight)| (to, weight)).collect())
    }

    /// One entry of [`Evaluator::row`].
    pub fn weight(&mut self, term: Term, from: State, to: State) -> Result<Weight, Rejection> {
        self.sum_at(term, (from, &Store::new()), to, |_, _| true)
    }

    /// The last states and stores of the runs from `from` and `start`, in order, with their weights. `start` needs only
    /// the variables that a run reads before it sets them.
    pub fn outcomes(
        &mut self,
        term: Term,
        from: State,
        start: &Store,
    ) -> Result<Vec<(State, Store, Weight)>, Rejection> {
        let row = self.row_from(term, from, start)?;
        let mut outcomes = Vec::new();
        for ((to, last), weight) in self.concrete(row.to_vec())? {
            let value = |&(variable, _): &(Name, Content)| Some((variable, self.stores.value(last, variable)?));
            outcomes.push((to, self.stores.slots(last).iter().filter_map(value).collect(), weight));
        }
        outcomes.sort_unstable();
        Ok(outcomes)
    }

    /// The weight that [`Evaluator::outcomes`] has for one last state and store.
    pub fn weight_between(
        &mut self,
        term: Term,
        from: (State, &Store),
        (to, end): (State, &Store),
    ) -> Result<Weight, Rejection> {
        let end = self.store(end)?;
        self.sum_at(term, from, to, |stores, last| stores.covers(last, end))
    }

    fn sum_at(
        &mut self,
        term: Term,
        (from, start): (State, &Store),
        to: State,
        counts: impl Fn(&Stores, StoreId) -> bool,
    ) -> Result<Weight, Rejection> {
        let (to, row) = (self.in_range(to)?, self.row_from(term, from, start)?);
        let there = row[row.partition_point(|it| it.0.0 < to)..].iter().take_while(|it| it.0.0 == to);
        let counted = there.filter(|it| counts(&self.stores, it.0.1));
        let sum = counted.fold(self.semiring.zero(), |sum, it| self.semiring.add(sum, it.1));
        self.terms.check_arithmetic().and(Ok(sum))
    }

    /// Makes the flowcharts of several terms at once, so that they share what is large.
    pub(super) fn load(&mut self, roots: impl Iterator<Item = Term>) -> Result<(), Rejection> {
        let roots: Vec<Term> = roots.collect();
        roots.iter().try_for_each(|&root| self.terms.expect(root, Sort::Term).map(drop))?;
        self.passing(|it| it.program.load(it.terms, &roots, it.states, &mut it.meter))
    }

    /// A row of a loaded term, with a value for each variable that is set. It is not remembered.
    pub(super) fn concrete_row(&mut self, term: Term, from: Point) -> Result<Row, Rejection> {
        let row = self.passing(|it| it.pass((it.program.starts[&term], from)))?;
        self.concrete(row)
    }

    pub(super) fn set(&mut self, store: StoreId, variable: Name, slot: Content) -> Result<StoreId, Rejection> {
        self.stores.intern(self.stores.with(store, variable, slot), &mut self.meter)
    }

    fn row_from(&mut self, term: Term, from: State, start: &Store) -> Result<Rc<[(Point, Weight)]>, Rejection> {
        if !self.program.starts.contains_key(&term) {
            self.load([term].into_iter())?;
        }
        let place = (self.program.starts[&term], (self.in_range(from)?, self.store(start)?));
        self.remembered_row(place)
    }

    fn remembered_row(&mut self, start: Place) -> Result<Rc<[(Point, Weight)]>, Rejection> {
        if !self.rows.contains_key(&start) {
            let row = deep(|| self.passing(|it| it.pass(start)))?;
            self.meter.keep(BYTES_PER_ROW + size_of_val(&row[..]))?;
            self.rows.insert(start, row.into());
        }
        Ok(self.rows[&start].clone())
    }

    /// The same row with each [`Content::Any`] split into its values.
    fn concrete(&mut self, mut pending: Row) -> Result<Row, Rejection> {
        self.passing(|it| {
            let mut row = Vec::new();
            while let Some(((to, last), weight)) = pending.pop() {
                it.meter.borrow(BYTES_PER_MOVE)?;
                match it.stores.slots(last).iter().find(|(_, slot)| *slot == Content::Any) {
                    Some(&(variable, _)) => it.split(last, variable, |store| pending.push(((to, store), weight)))?,
                    None => row.push(((to, last), weight)),
                }
            }
            it.added_up(row)
        })
    }

    fn split(&mut self, store: StoreId, variable: Name, mut each: impl FnMut(StoreId)) -> Result<(), Rejection> {
        let mut values = self.terms.names().domain(variable).values();
        values.try_for_each(|value| self.set(store, variable, Content::Holds(value)).map(&mut each))
    }

    /// The weights of the paths from `start` to [`END`]. Only one stage's places are held at a time.
    fn pass(&mut self, start: Place) -> Result<Row, Rejection> {
        self.meter.borrow(BYTES_PER_PASS)?;
        let mut waiting = BTreeMap::from([(self.stage(start), vec![(start, self.semiring.one())])]);
        self.meter.borrow(BYTES_PER_MOVE)?;
        while let Some((stage, arrivals)) = waiting.pop_first() {
            self.meter.passing -= arrivals.len() * BYTES_PER_MOVE;
            if arrivals[0].0.0 == END {
                return self.added_up(arrivals.into_iter().map(|((_, point), weight)| (point, weight)).collect());
            }
            for (place, weight) in self.passing(|it| it.cross(stage, arrivals))? {
                self.meter.borrow(BYTES_PER_MOVE)?;
                waiting.entry(self.stage(place)).or_default().push((place, weight));
            }
        }
        self.added_up(Vec::new())
    }

    /// The places of later stages that paths from `arrivals` enter, with the weights of those paths.
    fn cross(&mut self, stage: u32, arrivals: Vec<(Place, Weight)>) -> Result<Vec<(Place, Weight)>, Rejection> {
        let (mut places, mut totals): (IndexSet<Place, RandomState>, Vec<Weight>) =
            self.added_up(arrivals)?.into_iter().unzip();
        let (mut graph, mut weights, mut exits, mut moves) = (Graph::default(), Vec::new(), Vec::new(), Vec::new());
        while let Some(&place) = places.get_index(graph.ends.len()) {
            self.meter.borrow(BYTES_PER_PLACE)?;
            self.moves(place, &mut moves)?;
            for ((position, point), weight) in moves.drain(..) {
                let next = (self.past_tests(position, point)?, point);
                if next.0 == FAIL || weight == self.semiring.zero() {
                    continue;
                }
                self.meter.borrow(BYTES_PER_MOVE)?;
                if self.stage(next) == stage {
                    graph.targets.push(places.insert_full(next).0 as u32);
                    weights.push(weight);
                } else {
                    exits.push((graph.ends.len() as u32, next, weight));
                }
            }
            graph.ends.push(weights.len() as u32);
        }
        if !weights.is_empty() {
            totals.resize(places.len(), self.semiring.zero());
            totals = graph.spread(self.semiring, &weights, totals, &mut self.meter)?;
        }
        let leave = |(from, next, weight): (u32, Place, Weight)| {
            self.meter.spend(1).map(|()| (next, self.semiring.mul(totals[from as usize], weight)))
        };
        exits.into_iter().map(leave).collect()
    }

    /// Adds the places that one instruction leads to. One that reads a [`Content::Any`] leads to itself, with each value.
    fn moves(&mut self, place: Place, moves: &mut Vec<(Place, Weight)>) -> Result<(), Rejection> {
        let ((position, (state, store)), one) = (place, self.semiring.one());
        match self.execute(place, moves) {
            Err(Rejection::NoValue(variable)) if self.stores.slot(store, variable) == Some(Content::Any) => {
                moves.clear();
                self.split(store, variable, |store| moves.push(((position, (state, store)), one)))
            }
            done => done,
        }
    }

    fn execute(&mut self, place: Place, moves: &mut Vec<(Place, Weight)>) -> Result<(), Rejection> {
        let ((position, point @ (state, store)), one) = (place, self.semiring.one());
        match self.program.instructions[position as usize] {
            Instruction::Scale { weight, next } => moves.push(((next, point), weight)),
            Instruction::Call { start, next } => {
                moves.extend(self.remembered_row((start, point))?.iter().map(|&(to, weight)| ((next, to), weight)));
            }
            Instruction::Choose(choice) => {
                let choice = &self.program.choices[choice];
                self.meter.spend(choice.guarded.len())?;
                moves.extend(choice.always.iter().map(|&next| ((next, point), one)));
                for (&variable, cases) in &choice.guarded {
                    let value = self.stores.value(store, variable).ok_or(Rejection::NoValue(variable))?;
                    moves.extend(cases.get(&value).into_iter().flatten().map(|&next| ((next, point), one)));
                }
            }
            Instruction::Do { atom, next } => match self.terms.node(atom) {
                Node::Name(action) => {
                    let edges = self.edges.get(&(action, state)).into_iter().flatten();
                    moves.extend(edges.map(|&(to, weight)| ((next, (to, store)), weight)));
                }
                Node::AssignAny(x) => {
                    let variable = self.terms.variable(x).ok_or(Rejection::NotAVariable(x))?;
                    moves.push(((next, (state, self.set(store, variable, Content::Any)?)), one));
                }
                _ => match self.effect(atom, store)? {
                    Effect::Set(x, value) => {
                        moves.push(((next, (state, self.set(store, x, Content::Holds(value))?)), one))
                    }
                    Effect::Weigh(weight) => moves.push(((next, point), weight)),
                    Effect::Fail | Effect::Pass => {}
                },
            },
            _ => moves.extend(self.branch(position, point)?.map(|next| ((next, point), one))),
        }
        Ok(())
    }

    /// Where the tests from `position` on lead, or [`FAIL`] if that is an action with no edge. It saves a place for each.
    fn past_tests(&mut self, mut position: Position, point: Point) -> Result<Position, Rejection> {
        loop {
            match self.branch(position, point) {
                Ok(Some(next)) => position = next,
                Ok(None) | Err(Rejection::NoValue(_)) => break,
                Err(other) => return Err(other),
            }
        }
        if let Instruction::Do { atom, .. } = self.program.instructions[position as usize]
            && matches!(self.terms.node(atom), Node::Name(action) if !self.edges.contains_key(&(action, point.0)))
        {
            return Ok(FAIL);
        }
        Ok(position)
    }

    /// Where the instruction at `position` leads, if it checks a test.
    fn branch(&mut self, position: Position, point: Point) -> Result<Option<Position>, Rejection> {
        self.meter.spend(1)?;
        let Instruction::Check { test, next } = self.program.instructions[position as usize] else { return Ok(None) };
        Ok(Some(if self.answer(test, point)? { next } else { FAIL }))
    }

    /// Whether the test holds. It does not recurse, as [`deep`] would add a piece of stack for each of many small tests
    /// that happen to lie at the end of the last one.
    fn answer(&mut self, mut test: Term, point: Point) -> Result<bool, Rejection> {
        self.open_tests.clear();
        self.passing(|it| {
            loop {
                let Some(mut holds) = it.ready_answer(test, point)? else {
                    it.open_tests.push(OpenTest { test, work_before: it.meter.work, is_at_second: false });
                    it.meter.borrow(BYTES_PER_TEST).and(it.meter.spend(1))?;
                    test = it.terms.node(test).parts().next().ok_or(Rejection::MetavariableInGoal)?;
                    continue;
                };
                test = loop {
                    let Some(open) = it.open_tests.pop() else { return Ok(holds) };
                    match (it.terms.node(open.test), holds) {
                        (Node::Not(_), _) => holds = !holds,
                        (Node::Seq(_, second), true) | (Node::Plus(_, second), false) if !open.is_at_second => {
                            it.open_tests.push(OpenTest { is_at_second: true, ..open });
                            break second;
                        }
                        _ => {}
                    }
                    it.meter.passing -= BYTES_PER_TEST;
                    if it.meter.work - open.work_before > QUICK_TEST {
                        it.meter.keep(BYTES_PER_MOVE)?;
                        it.answers.insert((open.test, point), holds);
                    }
                };
            }
        })
    }

    /// The answer of a test that has no other as a part, or that is remembered.
    fn ready_answer(&mut self, test: Term, point: Point) -> Result<Option<bool>, Rejection> {
        Ok(match self.terms.node(test) {
            Node::Zero | Node::One => Some(test == Term::ONE),
            Node::Name(name) => Some(self.holds.contains(&(name, point.0))),
            Node::Compare(..) => Some(self.effect(test, point.1)? == Effect::Pass),
            _ => self.answers.get(&(test, point)).copied(),
        })
    }

    fn effect(&mut self, term: Term, store: StoreId) -> Result<Effect, Rejection> {
        self.meter.spend(*self.costs.entry(term).or_insert_with(|| self.terms.subterms([term]).len()))?;
        self.terms.effect(term, &|variable| self.stores.value(store, variable))
    }

    /// The entries in order, with those of one key summed and the zeros left out.
    fn added_up<K: Ord + Copy>(&mut self, mut entries: Vec<(K, Weight)>) -> Result<Vec<(K, Weight)>, Rejection> {
        self.meter.spend(1 + entries.len())?;
        entries.sort_by_key(|&(key, _)| key);
        entries.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 = self.semiring.add(kept.1, later.1);
            }
            same
        });
        entries.retain(|&(_, weight)| weight != self.semiring.zero());
        self.terms.check_arithmetic().and(Ok(entries))
    }

    /// Runs `body`, and then forgets the memory that it borrowed.
    fn passing<R>(&mut self, body: impl FnOnce(&mut Self) -> Result<R, Rejection>) -> Result<R, Rejection> {
        let before = self.meter.passing;
        let result = body(self);
        self.meter.passing = before;
        result
    }

    fn stage(&self, (position, _): Place) -> u32 {
        self.program.stages[position as usize]
    }

    fn store(&mut self, store: &Store) -> Result<StoreId, Rejection> {
        let names = self.terms.names();
        if let Some((&variable, _)) = store.iter().find(|&(&variable, &value)| !names.allows(variable, value)) {
            return Err(Rejection::NoSuchValue(names.text(variable).into()));
        }
        self.stores.intern(store.iter().map(|(&name, &value)| (name, Content::Holds(value))).collect(), &mut self.meter)
    }

    fn in_range(&self, state: State) -> Result<State, Rejection> {
        if state < self.states { Ok(state) } else { Err(Rejection::NoSuchState { state, states: self.states }) }
    }

    fn element(&self, weight: Weight) -> Result<Weight, Rejection> {
        if self.semiring.contains(weight) { Ok(weight) } else { Err(Rejection::NoSuchWeight(weight.0)) }
    }
}

#[cfg(test)]
impl Evaluator<'_> {
    /// The work and the lasting memory so far.
    pub fn spent(&self) -> (usize, usize) {
        (self.meter.work, self.meter.kept)
    }

    /// As if so much had been spent already, which a test could not do quickly by evaluating.
    pub fn having_spent(mut self, (work, kept): (usize, usize)) -> Self {
        (self.meter.work, self.meter.kept) = (work, kept);
        self
    }
}
