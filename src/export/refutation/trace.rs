//! The actions and assignments by which a program gets from the first store of a run to the last.
//!
//! The search is for display: the kernel has weighed the run without it. It gives up on a program with too many stores.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::terms::Word;
use crate::trusted::kernel::{Effect, Name, Node, Store, Term, Terms, Value, Weight};
use crate::trusted::stack::deep;

const MAX_VISITS: usize = 500_000;
/// How often a position may be reached at a better weight. A cycle may gain for ever.
const MAX_IMPROVEMENTS: u32 = 32;
/// `x := any` is tried with so many of its first values, and with the one that `x` has at the end.
const VALUES_TRIED: usize = 2000;

#[derive(Clone, Copy)]
pub enum TakenStep {
    /// The action that leaves this point of the run.
    Action(usize),
    Assign(Name, Value),
    /// Never the unit.
    Weigh(Weight),
}

pub struct TakenSteps {
    pub moves: Vec<TakenStep>,
    pub weight: Weight,
}

/// What is left to run, a point of the run, and a store. The first and the last are by number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Configuration {
    rest: usize,
    point: usize,
    store: usize,
}

const NOTHING_LEFT: usize = usize::MAX;

struct Visit {
    position: Configuration,
    weight: Weight,
    /// The visit before it, and the move between the two.
    earlier: Option<(usize, Option<TakenStep>)>,
}

/// Gives equal values one number.
struct Interned<T>(Vec<T>, FxHashMap<T, usize>);

impl<T: Clone + Eq + std::hash::Hash> Interned<T> {
    fn number(&mut self, value: T) -> usize {
        *self.1.entry(value).or_insert_with_key(|value| {
            self.0.push(value.clone());
            self.0.len() - 1
        })
    }
}

struct StepSearch<'a> {
    terms: &'a Terms,
    word: &'a Word,
    unknowns: &'a dyn Fn(Name) -> Option<Weight>,
    /// A term, and what is left after it.
    rests: Interned<(Term, usize)>,
    stores: Interned<Store>,
    visits: Vec<Visit>,
    /// The last visit to each position, and how many there were.
    best: FxHashMap<Configuration, (usize, u32)>,
    pending: VecDeque<usize>,
    work: usize,
}

/// A run of `program` along `word` that weighs `weight`, or else the best that was found.
pub fn find(
    terms: &Terms,
    program: Term,
    word: &Word,
    unknowns: &dyn Fn(Name) -> Option<Weight>,
    weight: Weight,
) -> Option<TakenSteps> {
    let (visits, best, pending) = Default::default();
    let (rests, stores) = (Interned(Vec::new(), Default::default()), Interned(Vec::new(), Default::default()));
    let mut search = StepSearch { terms, word, unknowns, rests, stores, visits, best, pending, work: 0 };
    let (rest, store) = (search.rests.number((program, NOTHING_LEFT)), search.stores.number(word.start.clone()));
    let end =
        Configuration { rest: NOTHING_LEFT, point: word.actions.len(), store: search.stores.number(word.end.clone()) };
    search.reach(Configuration { rest, point: 0, store }, terms.semiring().one(), None);
    let arrival = |search: &StepSearch| search.best.get(&end).map(|it| it.0);
    while let Some(visit) = search.pending.pop_front()
        && search.work < MAX_VISITS
        && arrival(&search).is_none_or(|it| search.visits[it].weight != weight)
    {
        search.step(visit);
    }
    let last = &search.visits[arrival(&search)?];
    let way_back = std::iter::successors(last.earlier, |&(earlier, _)| search.visits[earlier].earlier);
    let mut moves: Vec<TakenStep> = way_back.filter_map(|it| it.1).collect();
    moves.reverse();
    Some(TakenSteps { moves, weight: last.weight })
}

impl StepSearch<'_> {
    fn reach(&mut self, position: Configuration, weight: Weight, earlier: Option<(usize, Option<TakenStep>)>) {
        let (semiring, known) = (self.terms.semiring(), self.best.get(&position).copied());
        self.work += 1;
        let is_better = |(visit, count): (usize, u32)| {
            count < MAX_IMPROVEMENTS && !semiring.is_below(weight, self.visits[visit].weight)
        };
        if weight != semiring.zero() && known.is_none_or(is_better) {
            self.best.insert(position, (self.visits.len(), known.map_or(0, |it| it.1 + 1)));
            self.pending.push_back(self.visits.len());
            self.visits.push(Visit { position, weight, earlier });
        }
    }

    fn step(&mut self, visit: usize) -> Option<()> {
        let (terms, here) = (self.terms, self.visits[visit].position);
        let &(term, rest) = self.rests.0.get(here.rest).filter(|_| self.best[&here].0 == visit)?;
        match terms.node(term) {
            _ if terms.is_test(term) => self.holds(term, here)?.then(|| self.go(visit, rest, None))?,
            Node::Name(action) => (self.word.actions.get(here.point) == Some(&action))
                .then(|| self.go(visit, rest, Some(TakenStep::Action(here.point))))?,
            Node::Plus(x, y) => [x, y].into_iter().for_each(|it| self.go_into(visit, it, rest, None)),
            Node::Seq(x, y) => {
                let rest = self.rests.number((y, rest));
                self.go_into(visit, x, rest, None);
            }
            Node::Star(x) => {
                self.go(visit, rest, None);
                self.go_into(visit, x, here.rest, None);
            }
            Node::Scale(x, weight) => {
                let weight = self.weight(weight)?;
                self.go_into(visit, x, rest, Some(TakenStep::Weigh(weight)));
            }
            Node::AssignAny(x) => {
                let x = terms.variable(x)?;
                for value in self
                    .word
                    .end
                    .get(&x)
                    .copied()
                    .into_iter()
                    .chain(terms.names().domain(x).values().take(VALUES_TRIED))
                {
                    self.go(visit, rest, Some(TakenStep::Assign(x, value)));
                }
            }
            _ => match self.effect(term, here)? {
                Effect::Set(x, value) => self.go(visit, rest, Some(TakenStep::Assign(x, value))),
                Effect::Weigh(weight) => self.go(visit, rest, Some(TakenStep::Weigh(weight))),
                Effect::Fail | Effect::Pass => {}
            },
        }
        Some(())
    }

    fn go_into(&mut self, visit: usize, term: Term, rest: usize, step: Option<TakenStep>) {
        let rest = self.rests.number((term, rest));
        self.go(visit, rest, step);
    }

    fn go(&mut self, visit: usize, rest: usize, mut step: Option<TakenStep>) {
        let (semiring, Visit { position, weight, .. }) = (self.terms.semiring(), &self.visits[visit]);
        let (mut position, mut weight) = (Configuration { rest, ..*position }, *weight);
        match step {
            Some(TakenStep::Action(_)) => position.point += 1,
            Some(TakenStep::Assign(x, value)) => {
                let mut store = self.stores.0[position.store].clone();
                store.insert(x, value);
                self.work += store.len();
                position.store = self.stores.number(store);
            }
            Some(TakenStep::Weigh(factor)) if factor == semiring.one() => step = None,
            Some(TakenStep::Weigh(factor)) => weight = semiring.mul(weight, factor),
            None => {}
        }
        self.reach(position, weight, Some((visit, step)));
    }

    fn effect(&self, term: Term, here: Configuration) -> Option<Effect> {
        self.terms.effect(term, &|name| self.stores.0[here.store].get(&name).copied()).ok()
    }

    fn spend(&mut self) -> Option<()> {
        self.work += 1;
        (self.work < MAX_VISITS).then_some(())
    }

    fn holds(&mut self, test: Term, here: Configuration) -> Option<bool> {
        self.spend()?;
        deep(|| {
            Some(match self.terms.node(test) {
                Node::Zero | Node::One => test == Term::ONE,
                Node::Name(name) => self.word.atoms[here.point].contains(&name),
                Node::Not(b) => !self.holds(b, here)?,
                Node::Plus(b, c) => self.holds(b, here)? || self.holds(c, here)?,
                Node::Seq(b, c) => self.holds(b, here)? && self.holds(c, here)?,
                _ => self.effect(test, here)? == Effect::Pass,
            })
        })
    }

    fn weight(&mut self, weight: Term) -> Option<Weight> {
        self.spend()?;
        let semiring = self.terms.semiring();
        deep(|| match self.terms.node(weight) {
            Node::Name(unknown) => (self.unknowns)(unknown),
            Node::WeightSum(s, t) => Some(semiring.add(self.weight(s)?, self.weight(t)?)),
            Node::WeightProduct(s, t) => Some(semiring.mul(self.weight(s)?, self.weight(t)?)),
            Node::WeightStar(s) => Some(semiring.star(self.weight(s)?)),
            _ => self.terms.value(weight),
        })
    }
}
