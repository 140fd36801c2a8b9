//! "Some model of `n` states satisfies the hypotheses and not the claim", as a formula.
//!
//! Each subterm is a matrix of weights in bits. A product or a star takes `n³` products of weights; the star is computed
//! by Floyd and Warshall's method, so it is the least fixed point exactly. The floor is one more unknown weight.
//!
//! With variables the rows and columns are *points*: each store in turn, with each state.

use std::rc::Rc;
use std::sync::Arc;

use batsat::Lit;
use rustc_hash::FxHashMap;

use super::carrier::Carrier;
use super::formula::Formula;
use crate::proof::Logic;
use crate::proof::budget::Attempt;
use crate::trusted::kernel::{
    Countermodel, Effect, Equation, Model, Name, NameSort, Node, Semiring, Sort, State, Store, Term, Terms, Weight,
};

/// A weight: a wire for each ceiling of the carrier.
type Bits = Vec<Lit>;
/// Row by row.
type BitMatrix = Vec<Bits>;
/// A sum of those weights whose wire is true.
type Selection = Vec<(Weight, Lit)>;

pub enum Solved {
    Model(Countermodel),
    /// There is none with these states and weights.
    Impossible,
    OutOfEffort,
}

#[derive(Clone, Copy)]
pub struct SolverEffort {
    pub gates: u64,
    pub propagations: u64,
}

pub struct Encoding<'a> {
    formula: Formula,
    semiring: Arc<Semiring>,
    carrier: &'a Carrier,
    states: usize,
    stores: &'a [Store],
    points: usize,
    matrices: FxHashMap<Term, Rc<BitMatrix>>,
    tests: Vec<(Name, Vec<Lit>)>,
    actions: Vec<(Name, Vec<Selection>)>,
}

impl<'a> Encoding<'a> {
    pub fn new(semiring: Arc<Semiring>, carrier: &'a Carrier, states: usize, stores: &'a [Store]) -> Self {
        let (matrices, tests, actions) = Default::default();
        Self {
            formula: Formula::new(),
            semiring,
            carrier,
            states,
            stores,
            points: states * stores.len(),
            matrices,
            tests,
            actions,
        }
    }

    pub fn solve(
        mut self,
        logic: &mut Logic,
        hypotheses: &[Equation],
        claim: Equation,
        allowance: SolverEffort,
    ) -> Attempt<Solved> {
        for term in logic.subterms(hypotheses.iter().chain([&claim]).flat_map(|it| [it.left, it.right])) {
            self.formula.check_budget(logic)?;
            if self.formula.work() > allowance.gates {
                return Ok(Solved::OutOfEffort);
            }
            if let Some(matrix) = self.matrix(logic, term)? {
                self.matrices.insert(term, Rc::new(matrix));
            }
        }
        let floors = self.carrier.elements().iter().filter(|&&it| self.semiring.mul(it, self.semiring.top()) == it);
        let floor_choice = self.choice(&floors.copied().collect::<Vec<_>>());
        let floor = self.chosen(&floor_choice);
        for &hypothesis in hypotheses {
            for entry in 0..self.points * self.points {
                let differs = self.differs(hypothesis, entry, &floor);
                self.formula.require([!differs]);
            }
        }
        // States can be renumbered, so the claim may as well fail from state 0 to itself or to the last.
        let (n, stores) = (self.states, 0..self.stores.len());
        let ends =
            stores.clone().flat_map(|start| stores.clone().flat_map(move |end| [n - 1, 0].map(|to| (start, end, to))));
        let entry =
            |(start, end, to)| ((start, end, to), self.differs(claim, start * n * self.points + end * n + to, &floor));
        let fails: Vec<((usize, usize, usize), Lit)> = ends.map(entry).collect();
        self.formula.require(fails.iter().map(|it| it.1));
        Ok(match self.formula.solve(logic, allowance.propagations)? {
            Some(true) => {
                let (start, end, to) = fails.iter().find(|it| self.formula.is_true(it.1)).expect("one is required").0;
                let floor = self.semiring.add(self.value(&floor_choice), self.carrier.floor);
                let (model, start, end) = (self.model(), self.stores[start].clone(), self.stores[end].clone());
                Solved::Model(Countermodel {
                    model,
                    from: 0,
                    to: to as State,
                    floor,
                    start,
                    end,
                    weights: Default::default(),
                })
            }
            Some(false) => Solved::Impossible,
            None => Solved::OutOfEffort,
        })
    }

    /// The matrix of a term whose parts have theirs. A weight or a number has none.
    fn matrix(&mut self, terms: &Terms, term: Term) -> Attempt<Option<BitMatrix>> {
        let (n, states) = (self.points, self.states);
        let of = |part: Term| self.matrices[&part].clone();
        Ok(Some(match terms.node(term) {
            _ if !matches!(terms.sort(term), Sort::Test | Sort::Term) => return Ok(None),
            Node::Zero | Node::One => self.diagonal(&vec![self.formula.constant(term == Term::ONE); n]),
            Node::Name(name) if terms.names().sort(name) == NameSort::Test => {
                let holds: Vec<Lit> = (0..states).map(|_| self.formula.input()).collect();
                self.tests.push((name, holds.clone()));
                self.diagonal(&holds.repeat(self.stores.len()))
            }
            Node::Name(name) => {
                let choices: Vec<Selection> = (0..states * states).map(|_| self.choice(&self.carrier.parts)).collect();
                let edges: BitMatrix = choices.iter().map(|choice| self.chosen(choice)).collect();
                self.actions.push((name, choices));
                let entry = |(from, to): (usize, usize)| match from / states == to / states {
                    true => edges[from % states * states + to % states].clone(),
                    false => self.constant(self.semiring.zero()),
                };
                (0..n * n).map(|at| entry((at / n, at % n))).collect()
            }
            Node::Not(test) => {
                let test = of(test);
                let fails: Vec<Lit> = (0..n).map(|i| !self.formula.any(test[i * n + i].iter().copied())).collect();
                self.diagonal(&fails)
            }
            Node::Plus(x, y) => {
                of(x).iter().zip(of(y).iter()).map(|(x, y)| self.sum(&[x.clone(), y.clone()])).collect()
            }
            Node::Seq(x, y) => {
                let (x, y) = (of(x), of(y));
                let entry = |at: usize| {
                    let paths: Vec<Bits> =
                        (0..n).map(|k| self.product(&x[at / n * n + k], &y[k * n + at % n])).collect();
                    self.sum(&paths)
                };
                (0..n * n).map(entry).collect()
            }
            Node::Scale(x, weight) => {
                let weight = self.constant(terms.value(weight).expect("the search leaves out unknown weights"));
                of(x).iter().map(|entry| self.product(entry, &weight)).collect()
            }
            Node::Star(x) => self.star(of(x).to_vec()),
            _ => self.of_store(terms, term)?,
        }))
    }

    /// The matrix of a comparison, an assignment or an `@E`, which is the same in every model.
    fn of_store(&self, terms: &Terms, term: Term) -> Attempt<BitMatrix> {
        let (n, one) = (self.points, self.semiring.one());
        let mut matrix = vec![self.constant(self.semiring.zero()); n * n];
        for (from, start) in self.stores.iter().enumerate() {
            let (variable, effect) = match terms.node(term) {
                Node::AssignAny(variable) => (terms.variable(variable), Effect::Pass),
                _ => (None, terms.effect(term, &|name| start.get(&name).copied())?),
            };
            for (to, end) in self.stores.iter().enumerate() {
                let keeps_all_but =
                    |changed| end.iter().all(|(name, value)| Some(*name) == changed || start[name] == *value);
                let weight = match effect {
                    Effect::Pass if keeps_all_but(variable) => one,
                    Effect::Set(name, value) if end[&name] == value && keeps_all_but(Some(name)) => one,
                    Effect::Weigh(weight) if from == to => weight,
                    _ => continue,
                };
                for state in 0..self.states {
                    matrix[(from * self.states + state) * n + to * self.states + state] = self.constant(weight);
                }
            }
        }
        Ok(matrix)
    }

    fn constant(&self, weight: Weight) -> Bits {
        self.weight_if(weight, self.formula.constant(true))
    }

    fn star(&mut self, mut paths: BitMatrix) -> BitMatrix {
        let (n, one) = (self.points, self.constant(self.semiring.one()));
        let one_is_top = self
            .carrier
            .elements()
            .iter()
            .all(|&it| self.semiring.is_below(it, self.semiring.add(self.semiring.one(), self.carrier.floor)));
        for k in 0..n {
            let mut rounds = one.clone();
            if !one_is_top {
                rounds = self.sum(&[one.clone(), paths[k * n + k].clone()]);
                for _ in 0..self.carrier.elements().len().next_power_of_two().ilog2() {
                    rounds = self.product(&rounds, &rounds);
                }
            }
            for i in 0..n {
                paths[i * n + k] = if i == k { rounds.clone() } else { self.product(&paths[i * n + k], &rounds) };
            }
            // Row `k` comes last, as the other rows read it.
            for i in (0..n).filter(|&i| i != k).chain([k]) {
                for j in (0..n).filter(|&j| j != k) {
                    let through = self.product(&paths[i * n + k], &paths[k * n + j]);
                    paths[i * n + j] = self.sum(&[through, paths[i * n + j].clone()]);
                }
            }
        }
        paths
    }

    fn diagonal(&self, holds: &[Lit]) -> BitMatrix {
        let (n, never) = (self.points, self.formula.constant(false));
        (0..n * n)
            .map(|at| self.weight_if(self.semiring.one(), if at / n == at % n { holds[at / n] } else { never }))
            .collect()
    }

    /// `weight` if the wire is true, else zero.
    fn weight_if(&self, weight: Weight, wire: Lit) -> Bits {
        let bit = |&ceiling: &Weight| {
            if self.semiring.is_below(weight, ceiling) { self.formula.constant(false) } else { wire }
        };
        self.carrier.ceilings.iter().map(bit).collect()
    }

    fn choice(&mut self, weights: &[Weight]) -> Selection {
        weights.iter().map(|&weight| (weight, self.formula.input())).collect()
    }

    fn chosen(&mut self, choice: &Selection) -> Bits {
        let summands: Vec<Bits> = choice.iter().map(|&(weight, wire)| self.weight_if(weight, wire)).collect();
        self.sum(&summands)
    }

    fn sum(&mut self, summands: &[Bits]) -> Bits {
        (0..self.carrier.ceilings.len()).map(|bit| self.formula.any(summands.iter().map(|it| it[bit]))).collect()
    }

    fn product(&mut self, x: &Bits, y: &Bits) -> Bits {
        let never = self.formula.constant(false);
        if let Some(zero) = [x, y].into_iter().find(|bits| bits.iter().all(|&bit| bit == never)) {
            return zero.clone();
        }
        let [x, y] = [x, y].map(|bits| {
            let has_part = |needed: &Vec<usize>| self.formula.all(needed.iter().map(|&bit| bits[bit]));
            self.carrier.bits_of_part.iter().map(has_part).collect::<Vec<Lit>>()
        });
        let bit = |pairs: &Vec<(usize, usize)>| {
            let cases: Vec<Lit> = pairs.iter().map(|&(i, j)| self.formula.all([x[i], y[j]])).collect();
            self.formula.any(cases)
        };
        self.carrier.pairs_over.iter().map(bit).collect()
    }

    /// The two sides differ at this entry, and the floor does not hide it.
    fn differs(&mut self, equation: Equation, entry: usize, floor: &Bits) -> Lit {
        let (left, right) = (&self.matrices[&equation.left][entry], &self.matrices[&equation.right][entry]);
        let cases = (0..floor.len())
            .flat_map(|bit| [[left[bit], !right[bit], !floor[bit]], [!left[bit], right[bit], !floor[bit]]]);
        let cases: Vec<Lit> = cases.map(|case| self.formula.all(case)).collect();
        self.formula.any(cases)
    }

    fn value(&self, choice: &Selection) -> Weight {
        let chosen = choice.iter().filter(|&&(_, wire)| self.formula.is_true(wire));
        chosen.fold(self.semiring.zero(), |sum, &(weight, _)| self.semiring.add(sum, weight))
    }

    fn model(&self) -> Model {
        let n = self.states as State;
        let states = |holds: &[Lit]| (0..n).filter(|&state| self.formula.is_true(holds[state as usize])).collect();
        let edges = |choices: &[Selection]| {
            let all = (0..).zip(choices).map(|(at, choice)| (at / n, at % n, self.value(choice)));
            all.filter(|&(_, _, weight)| weight != self.semiring.zero()).collect()
        };
        Model {
            states: n,
            tests: self.tests.iter().map(|(name, holds)| (*name, states(holds))).collect(),
            actions: self.actions.iter().map(|(name, choices)| (*name, edges(choices))).collect(),
        }
    }
}
