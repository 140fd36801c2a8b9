//! Terms as flowcharts, by Thompson's construction: the weight of a term is the sum over the paths to [`END`].
//!
//! A shared subterm is copied to each place where it stands, unless that would take too much room. Then it has a
//! flowchart of its own, which is called. Either way the weights are the same.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::meter::Meter;
use crate::trusted::kernel::{Comparison, Name, Node, Rejection, Sort, Term, TermMap, Terms, Value, Weight};

/// What a subterm takes while it is compiled, and what an instruction and a choice take from then on.
const BYTES_PER_SUBTERM: usize = 96;
const BYTES_PER_INSTRUCTION: usize = 48;
const BYTES_PER_CHOICE: usize = 96;
/// The most instructions that copying may add to a large term.
const MAX_COPIED: u64 = 1 << 20;
/// A conjunction with more factors than this is not filed under its first.
const MAX_CONJUNCTS: usize = 32;

pub type Position = u32;

/// Where a run is lost.
pub const FAIL: Position = 0;
pub const END: Position = 1;

#[derive(Clone, Copy)]
pub enum Instruction {
    Stop,
    /// The run goes on only if the test holds.
    Check {
        test: Term,
        next: Position,
    },
    /// An action, an assignment or an `@E`.
    Do {
        atom: Term,
        next: Position,
    },
    Scale {
        weight: Weight,
        next: Position,
    },
    Call {
        start: Position,
        next: Position,
    },
    /// By its place in [`Program::choices`].
    Choose(usize),
}

#[derive(Default)]
pub struct Choice {
    pub always: Vec<Position>,
    /// The ways on that fail at once unless a variable has one value. A long sum of cases is not searched.
    pub guarded: BTreeMap<Name, HashMap<Value, Vec<Position>>>,
}

pub struct Program {
    pub instructions: Vec<Instruction>,
    /// A path never goes to a lower stage. An outermost loop is one stage, and any other instruction has its own.
    pub stages: Vec<u32>,
    pub choices: Vec<Choice>,
    pub starts: HashMap<Term, Position>,
    /// The values of unknown weights, and of expressions over them.
    pub weights: HashMap<Term, Weight>,
    pub unknowns: BTreeMap<Name, Weight>,
    /// Whether each subterm that has parts is called, shared or not.
    pub calls_all: bool,
}

/// A term whose flowchart is to start `at`.
#[derive(Clone, Copy)]
struct Task {
    term: Term,
    at: Position,
    next: Position,
    /// The stage of the loop that it is in.
    within: Option<u32>,
}

impl Program {
    pub fn new() -> Self {
        let (choices, starts, weights, unknowns, calls_all) = Default::default();
        Self {
            instructions: vec![Instruction::Stop; 2],
            stages: vec![u32::MAX; 2],
            choices,
            starts,
            weights,
            unknowns,
            calls_all,
        }
    }

    /// Gives each of `roots` a start. `states` is the size of the model.
    pub fn load(&mut self, terms: &Terms, roots: &[Term], states: u32, meter: &mut Meter) -> Result<(), Rejection> {
        let opened = |term: Term| !is_atom(terms, term) || terms.sort(term) == Sort::Weight;
        let subterms = terms.subterms_through(roots.iter().copied(), opened);
        meter.spend(subterms.len())?;
        meter.borrow(subterms.len() * BYTES_PER_SUBTERM)?;
        self.read_weights(terms, &subterms)?;
        let (called, size) = match self.calls_all {
            true => (subterms.iter().copied().filter(|&it| !is_atom(terms, it)).collect(), 3 * subterms.len()),
            false => called_terms(terms, roots, &subterms, states),
        };
        meter.spend(size)?;
        meter.keep(size * BYTES_PER_INSTRUCTION)?;

        let (first_choice, mut stage, mut tasks) = (self.choices.len(), 0, Vec::new());
        roots.iter().for_each(|&root| _ = self.start_of(root, &mut tasks));
        while let Some(task) = tasks.pop() {
            stage += 1;
            self.stages[task.at as usize] = task.within.unwrap_or(stage);
            let is_call = called.contains(&task.term) && self.starts.get(&task.term) != Some(&task.at);
            let Task { term, at, next, .. } = task;
            // The tasks are a stack, so what runs later is pushed first, and gets the higher stage.
            self.instructions[at as usize] = match terms.node(term) {
                _ if is_call => Instruction::Call { start: self.start_of(term, &mut tasks), next },
                _ if terms.is_test(term) => Instruction::Check { test: term, next },
                Node::Seq(x, y) | Node::Scale(x, y) => {
                    let second = self.position();
                    tasks.extend([Task { term: y, at: second, ..task }, Task { term: x, next: second, ..task }]);
                    continue;
                }
                Node::Plus(x, y) => {
                    let (mut summands, mut always) = (vec![x, y], Vec::new());
                    while let Some(term) = summands.pop() {
                        match terms.node(term) {
                            Node::Plus(x, y) if !called.contains(&term) && !terms.is_test(term) => {
                                summands.extend([x, y])
                            }
                            _ => {
                                let at = self.position();
                                always.push(at);
                                tasks.push(Task { term, at, ..task });
                            }
                        }
                    }
                    self.choice(always)
                }
                Node::Star(x) => {
                    let (body, within) = (self.position(), Some(self.stages[at as usize]));
                    tasks.push(Task { term: x, at: body, next: at, within });
                    self.choice(vec![body, next])
                }
                _ if terms.sort(term) == Sort::Weight => Instruction::Scale { weight: self.weights[&term], next },
                _ => Instruction::Do { atom: term, next },
            };
        }
        if terms.names().has_variables() {
            (first_choice..self.choices.len()).for_each(|choice| self.index(terms, choice));
        }
        meter.keep((self.choices.len() - first_choice) * BYTES_PER_CHOICE)
    }

    /// Evaluates the weights among `subterms`.
    fn read_weights(&mut self, terms: &Terms, subterms: &[Term]) -> Result<(), Rejection> {
        let semiring = terms.semiring();
        for &term in subterms {
            let weight = match terms.node(term) {
                Node::Metavariable(..) => return Err(Rejection::MetavariableInGoal),
                Node::Weight(weight) => weight,
                Node::Name(name) if terms.sort(term) == Sort::Weight => {
                    *self.unknowns.get(&name).ok_or_else(|| Rejection::NoWeight(terms.names().text(name).into()))?
                }
                Node::WeightSum(s, t) => semiring.add(self.weights[&s], self.weights[&t]),
                Node::WeightProduct(s, t) => semiring.mul(self.weights[&s], self.weights[&t]),
                Node::WeightStar(s) => semiring.star(self.weights[&s]),
                _ => continue,
            };
            terms.check_arithmetic()?;
            self.weights.insert(term, weight);
        }
        Ok(())
    }

    fn position(&mut self) -> Position {
        self.instructions.push(Instruction::Stop);
        self.stages.push(0);
        self.instructions.len() as Position - 1
    }

    fn choice(&mut self, always: Vec<Position>) -> Instruction {
        self.choices.push(Choice { always, ..Choice::default() });
        Instruction::Choose(self.choices.len() - 1)
    }

    /// Where the flowchart of `term` alone starts. A new one is left as a task.
    fn start_of(&mut self, term: Term, tasks: &mut Vec<Task>) -> Position {
        if !self.starts.contains_key(&term) {
            let at = self.position();
            self.starts.insert(term, at);
            tasks.push(Task { term, at, next: END, within: None });
        }
        self.starts[&term]
    }

    /// Files the ways on that start with `[x == v]` under `x` and `v`.
    fn index(&mut self, terms: &Terms, choice: usize) {
        let Choice { always, guarded } = &mut self.choices[choice];
        always.retain(|&position| {
            if let Instruction::Check { test, .. } = self.instructions[position as usize]
                && let Node::Compare(Comparison::Equal, x, v) = first_conjunct(terms, test)
                && let Some((variable, value)) = terms.variable(x).zip(terms.constant(v))
            {
                guarded.entry(variable).or_default().entry(value).or_default().push(position);
                return false;
            }
            true
        });
    }
}

fn first_conjunct(terms: &Terms, test: Term) -> Node {
    let first = |node: Node| if let Node::Seq(first, _) = node { terms.node(first) } else { node };
    (0..MAX_CONJUNCTS).fold(terms.node(test), |node, _| first(node))
}

/// Whether it is one instruction.
fn is_atom(terms: &Terms, term: Term) -> bool {
    terms.is_test(term) || !matches!(terms.node(term), Node::Plus(..) | Node::Seq(..) | Node::Star(_) | Node::Scale(..))
}

/// The shared subterms that are called and not copied, and how many instructions that takes at most.
///
/// A call costs a row for each state that it starts from, so copies may take that many times the room of the term.
fn called_terms(terms: &Terms, roots: &[Term], subterms: &[Term], states: u32) -> (HashSet<Term>, usize) {
    let size = subterms.len() as u64;
    let room = 4 * size + MAX_COPIED.min(size * u64::from(states));
    let parts = |term: Term| terms.node(term).parts().filter(move |_| !is_atom(terms, term));
    let mut is_shared = TermMap::new(terms);
    for term in subterms.iter().flat_map(|&term| parts(term)).chain(roots.iter().copied()) {
        is_shared.insert(term, is_shared.get(term).is_some());
    }
    let plan = |largest_copy: u64| {
        let (mut sizes, mut called, mut total) = (TermMap::<u64>::new(terms), HashSet::default(), 0u64);
        let size_of = |sizes: &TermMap<u64>, term: Term| sizes.get(term).expect("parts come before wholes");
        for &term in subterms {
            let mut size = parts(term).fold(1u64, |size, part| size.saturating_add(size_of(&sizes, part)));
            if size > largest_copy && is_shared.get(term) == Some(true) {
                called.insert(term);
                total += std::mem::replace(&mut size, 1);
            }
            sizes.insert(term, size);
        }
        (called, roots.iter().fold(total, |total, &root| total.saturating_add(size_of(&sizes, root))))
    };
    let (called, size) = [u64::MAX, 4096, 64].into_iter().map(plan).find(|it| it.1 <= room).unwrap_or_else(|| plan(1));
    (called, size as usize)
}
