//! What terms mean, written a second time from the definitions: dense matrices over all states and stores, and
//! arithmetic on plain numbers. It shares no computation with the kernel, so the two can be compared.

mod arithmetic;
mod families;
mod random;

use std::collections::BTreeMap;
use std::rc::Rc;

use proptest::test_runner::TestRng;
use rustc_hash::FxHashMap;

pub use arithmetic::{Arithmetic, Element};
pub use families::*;
pub use random::*;

use crate::terms::Word;
use crate::trusted::kernel::{
    Comparison, Countermodel, Model, Name, NameSort, Node, Operator, Relation, RelationKind, State, Statement, Store,
    Term, Terms, Value, Weight,
};

/// By the positions of points in [`Meaning::points`].
pub type Matrix = Rc<Vec<Vec<Element>>>;

pub struct Meaning<'a> {
    terms: &'a Terms,
    model: &'a Model,
    unknowns: &'a BTreeMap<Name, Weight>,
    /// Each state with each store over all the variables that are declared.
    pub points: Vec<(State, Store)>,
    arithmetic: Arithmetic<'a>,
    pub zero: Element,
    one: Element,
    known: FxHashMap<Term, Matrix>,
}

impl<'a> Meaning<'a> {
    pub fn new(terms: &'a Terms, model: &'a Model, unknowns: &'a BTreeMap<Name, Weight>) -> Self {
        let mut points = Vec::from_iter((0..model.states).map(|state| (state, Store::new())));
        for variable in names_of(terms, NameSort::Variable) {
            let values = || terms.names().domain(variable).values();
            let extended = |(state, store): (State, Store)| values().map(move |it| (state, with(&store, variable, it)));
            points = points.into_iter().flat_map(extended).collect();
        }
        let arithmetic = Arithmetic(terms.semiring().family());
        let (zero, one) = arithmetic.units();
        Self { terms, model, unknowns, points, arithmetic, zero, one, known: FxHashMap::default() }
    }

    pub fn matrix(&mut self, term: Term) -> Matrix {
        if let Some(matrix) = self.known.get(&term) {
            return matrix.clone();
        }
        let parts = match self.terms.node(term) {
            Node::Not(x) | Node::Star(x) | Node::Scale(x, _) => vec![self.matrix(x)],
            Node::Plus(x, y) | Node::Seq(x, y) => vec![self.matrix(x), self.matrix(y)],
            _ => Vec::new(),
        };
        let matrix = self.apply(self.terms.node(term), &parts);
        self.known.insert(term, matrix.clone());
        matrix
    }

    fn apply(&self, node: Node, parts: &[Matrix]) -> Matrix {
        let (arithmetic, model, points) = (&self.arithmetic, self.model, &self.points);
        let truth = |holds: bool| if holds { self.one.clone() } else { self.zero.clone() };
        let diagonal =
            |entry: &dyn Fn(usize) -> Element| self.tabulate(|i, j| if i == j { entry(i) } else { truth(false) });
        let assignment = |x: Term, allows: &dyn Fn(&Store, Value) -> bool| {
            let Node::Name(x) = self.terms.node(x) else { panic!("{x:?} is no variable") };
            self.tabulate(|i, j| {
                let ((from, first), (to, last)) = (&points[i], &points[j]);
                truth(from == to && first.iter().all(|(y, v)| *y == x || last[y] == *v) && allows(first, last[&x]))
            })
        };
        match node {
            Node::Zero | Node::One => diagonal(&|_| truth(node == Node::One)),
            Node::Name(name) if self.terms.names().sort(name) == NameSort::Test => {
                diagonal(&|i| truth(model.tests.get(&name).is_some_and(|states| states.contains(&points[i].0))))
            }
            Node::Name(name) => self.tabulate(|i, j| {
                let edges = model.actions.get(&name).into_iter().flatten();
                let here = edges.filter(|it| (it.0, it.1) == (points[i].0, points[j].0) && points[i].1 == points[j].1);
                here.fold(truth(false), |sum, edge| arithmetic.add(&sum, &self.element(edge.2)))
            }),
            Node::Compare(comparison, x, y) => diagonal(&|i| {
                let values = self.value(x, &points[i].1).zip(self.value(y, &points[i].1));
                truth(values.is_some_and(|(x, y)| match comparison {
                    Comparison::Equal => x == y,
                    Comparison::Unequal => x != y,
                    Comparison::Less => number(x) < number(y),
                    Comparison::AtMost => number(x) <= number(y),
                    Comparison::Greater => number(y) < number(x),
                    Comparison::AtLeast => number(y) <= number(x),
                }))
            }),
            Node::Assign(x, value) => assignment(x, &|store, new| self.value(value, store) == Some(new)),
            Node::AssignAny(x) => assignment(x, &|_, _| true),
            Node::Weigh(x) => {
                diagonal(&|i| self.value(x, &points[i].1).map_or(truth(false), |it| arithmetic.of_whole(number(it))))
            }
            Node::Not(_) => diagonal(&|i| truth(parts[0][i][i] == self.zero)),
            Node::Plus(..) => self.tabulate(|i, j| arithmetic.add(&parts[0][i][j], &parts[1][i][j])),
            Node::Seq(..) => self.tabulate(|i, j| {
                let paths = parts[0][i].iter().zip(parts[1].iter());
                paths.fold(truth(false), |sum, (first, rest)| self.with_path(sum, first, &rest[j]))
            }),
            Node::Scale(_, weight) => {
                let weight = self.weight(weight);
                self.tabulate(|i, j| self.with_path(truth(false), &parts[0][i][j], &weight))
            }
            // Kleene's algorithm: the paths through the points up to `k`, for each `k` in turn.
            Node::Star(_) => {
                let paths = (0..points.len()).fold(parts[0].clone(), |paths, k| {
                    let rounds = arithmetic.star(&paths[k][k], &self.one);
                    let onward = Vec::from_iter(paths[k].iter().map(|it| self.with_path(truth(false), &rounds, it)));
                    self.tabulate(|i, j| self.with_path(paths[i][j].clone(), &paths[i][k], &onward[j]))
                });
                self.tabulate(|i, j| arithmetic.add(&paths[i][j], &truth(i == j)))
            }
            _ => panic!("{node:?} has no matrix"),
        }
    }

    /// `sum + first second`.
    fn with_path(&self, sum: Element, first: &Element, second: &Element) -> Element {
        if *first == self.zero || *second == self.zero {
            return sum;
        }
        self.arithmetic.add(&sum, &self.arithmetic.mul(first, second))
    }

    fn tabulate(&self, entry: impl Fn(usize, usize) -> Element) -> Matrix {
        let points = 0..self.points.len();
        Rc::new(points.clone().map(|from| points.clone().map(|to| entry(from, to)).collect()).collect())
    }

    pub fn element(&self, weight: Weight) -> Element {
        Element::of(self.terms.semiring(), weight)
    }

    fn weight(&self, weight: Term) -> Element {
        match self.terms.node(weight) {
            Node::Weight(weight) => self.element(weight),
            Node::Name(unknown) => self.element(self.unknowns[&unknown]),
            Node::WeightSum(s, t) => self.arithmetic.add(&self.weight(s), &self.weight(t)),
            Node::WeightProduct(s, t) => self.arithmetic.mul(&self.weight(s), &self.weight(t)),
            Node::WeightStar(s) => self.arithmetic.star(&self.weight(s), &self.one),
            node => panic!("{node:?} is no weight"),
        }
    }

    /// There is none if a part divides by zero.
    fn value(&self, expression: Term, store: &Store) -> Option<Value> {
        let part = |part: Term| self.value(part, store).map(number);
        Some(Value::Number(match self.terms.node(expression) {
            Node::Name(name) => return Some(store.get(&name).copied().unwrap_or(Value::Label(name))),
            Node::Truth(truth) => return Some(Value::Truth(truth)),
            Node::Number(whole) => whole.into(),
            Node::Minus(x) => -part(x)?,
            Node::Abs(x) => part(x)?.abs(),
            Node::Operation(operator, x, y) => {
                let (x, y) = (part(x)?, part(y)?);
                let quotient = (y != 0).then(|| (x as f64 / y as f64).floor() as i64);
                match operator {
                    Operator::Add => x + y,
                    Operator::Subtract => x - y,
                    Operator::Multiply => x * y,
                    Operator::Divide => quotient?,
                    Operator::Remainder => x - y * quotient?,
                    Operator::Min => x.min(y),
                    Operator::Max => x.max(y),
                }
            }
            node => panic!("{node:?} is no expression"),
        }))
    }

    /// The pairs of points between which `relation` fails, when weights are identified up to `floor`.
    pub fn failures(&mut self, relation: Relation, floor: Weight) -> Vec<(usize, usize)> {
        let (left, right, floor) = (self.matrix(relation.left), self.matrix(relation.right), self.element(floor));
        let is_below = |x, y| {
            let raised = self.arithmetic.add(y, &floor);
            self.arithmetic.add(x, &raised) == raised
        };
        let fails = |&(from, to): &(usize, usize)| match (relation.kind, &left[from][to], &right[from][to]) {
            (_, x, y) if x == y => false,
            (RelationKind::Below, x, y) => !is_below(x, y),
            (RelationKind::Above, x, y) => !is_below(y, x),
            (RelationKind::Equal | RelationKind::Triple, x, y) => !is_below(x, y) || !is_below(y, x),
        };
        let points = self.points.len();
        (0..points).flat_map(|from| (0..points).map(move |to| (from, to))).filter(fails).collect()
    }

    /// Where the claim fails, if all the hypotheses hold.
    pub fn violations(&mut self, statement: &Statement, floor: Weight) -> Vec<(usize, usize)> {
        let assumed = statement.hypotheses.iter().all(|&it| self.failures(it, floor).is_empty());
        if assumed { self.failures(statement.claim, floor) } else { Vec::new() }
    }
}

fn with(store: &Store, variable: Name, value: Value) -> Store {
    store.iter().map(|(&name, &value)| (name, value)).chain([(variable, value)]).collect()
}

fn number(value: Value) -> i64 {
    let Value::Number(number) = value else { panic!("{value:?} is no number") };
    number
}

/// Those of `weights` for which the identification is a congruence: the ones above all their multiples.
fn floors(terms: &Terms, weights: Vec<Weight>) -> Vec<Weight> {
    let (semiring, arithmetic) = (terms.semiring(), Arithmetic(terms.semiring().family()));
    let others = Vec::from_iter(sample_weights(semiring).into_iter().map(|it| Element::of(semiring, it)));
    let absorbs = |floor: Element| others.iter().all(|x| arithmetic.add(&arithmetic.mul(&floor, x), &floor) == floor);
    weights.into_iter().filter(|&floor| absorbs(Element::of(semiring, floor))).collect()
}

/// A variable that the stores leave out must keep its value.
pub fn refutes(terms: &Terms, statement: &Statement, countermodel: &Countermodel) -> bool {
    let &Countermodel { ref model, from, to, floor, ref weights, ref start, ref end } = countermodel;
    let mut meaning = Meaning::new(terms, model, weights);
    let violations = meaning.violations(statement, floor);
    let is_given = |&(i, j): &(usize, usize)| {
        let (first, last) = (&meaning.points[i], &meaning.points[j]);
        let agrees = |(x, &value): (&Name, &Value)| {
            start.get(x).is_none_or(|&it| it == value) && last.1[x] == end.get(x).copied().unwrap_or(value)
        };
        (first.0, last.0) == (from, to) && first.1.iter().all(agrees)
    };
    !floors(terms, vec![floor]).is_empty() && violations.iter().any(is_given)
}

/// Whether one of `tries` random models, each with a random floor and random unknown weights, refutes the statement.
pub fn finds_countermodel(terms: &Terms, statement: &Statement, tries: usize, rng: &mut TestRng) -> bool {
    let floors = floors(terms, sample_weights(terms.semiring()));
    (0..tries).any(|attempt| {
        let (model, unknowns) = (random_model(terms, rng), random_unknowns(terms, rng));
        let floor = if attempt % 2 == 0 { terms.semiring().zero() } else { pick(&floors, rng) };
        !Meaning::new(terms, &model, &unknowns).violations(statement, floor).is_empty()
    })
}

/// A guarded string of at most `length` actions, with its stores, on which a relation with no unknown weight fails.
/// It tries them all, so the store should have few tests and actions.
pub fn short_counterexample(terms: &Terms, relation: Relation, length: usize) -> Option<Word> {
    let (tests, actions) = (names_of(terms, NameSort::Test), names_of(terms, NameSort::Action));
    let atom = |bits: usize| Vec::from_iter((0..tests.len()).filter(|it| bits >> it & 1 == 1).map(|it| tests[it]));
    let atoms = Vec::from_iter((0..1 << tests.len()).map(atom));
    let mut words = Vec::from_iter(atoms.iter().map(|atom| Word { atoms: vec![atom.clone()], ..Word::default() }));
    for _ in 0..length {
        let mut longer = Vec::new();
        for (word, &action) in words.iter().flat_map(|word| actions.iter().map(move |action| (word, action))) {
            longer.extend(atoms.iter().map(|atom| Word {
                atoms: [&word.atoms[..], std::slice::from_ref(atom)].concat(),
                actions: [&word.actions[..], &[action]].concat(),
                ..Word::default()
            }));
        }
        words = if longer.is_empty() { words } else { longer };
    }
    // The model of a word holds those of its parts.
    words.iter().find_map(|word| {
        let Countermodel { model, floor, weights, .. } = word.countermodel(terms.semiring(), terms.semiring().zero());
        let mut meaning = Meaning::new(terms, &model, &weights);
        let (i, j) = *meaning.failures(relation, floor).first()?;
        let ((from, start), (to, end)) = (meaning.points[i].clone(), meaning.points[j].clone());
        let (atoms, actions) = (&word.atoms[from as usize..=to as usize], &word.actions[from as usize..to as usize]);
        Some(Word { atoms: atoms.to_vec(), actions: actions.to_vec(), start, end })
    })
}
