//! Terms as flowcharts, by Thompson's construction: the weight of a term is the sum over the paths to [`END`].
//!
//! A shared subterm is copied to each place where it stands, unless that would take too much room. Then it has a
//! flowchart of its own, which is called. Either way the weights are the same.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::meter::Meter;
use crate::trusted::kernel::{Comparison, Name, Node, Rejection, Sort, Term, Terms, Value, Weight};

/// What a subterm takes while it is compiled, and what an instruction and a choice take from then on.
const BYTES_PER_SUBTERM: usize = 96;
const BYTES_PER_INSTRUCTION: usize = 48;
const BYTES_PER_CHOICE: usize = 96;
/// The most instructions that copying may add to a large term.
const MAX_COPIED: u64 = 1 << 20;

pub type Position = u32;

/// Where a run is lost.
pub const FAIL: Position = 0;
pub const END: Position = 1;

#[derive(Clone, Copy)]
pub enum Instruction {
    Stop,
    /// A test with no tests in it. `cost` is the size of its expressions.
    Branch {
        test: Term,
        cost: u32,
        yes: Position,
        no: Position,
    },
    /// A test with a flowchart of its own.
    Ask {
        start: Position,
        yes: Position,
        no: Position,
    },
    /// An action, an assignment or an `@E`.
    Do {
        atom: Term,
        cost: u32,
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
    pub guarded: BTreeMap<Name, FxHashMap<Value, Vec<Position>>>,
}

pub struct Program {
    pub instructions: Vec<Instruction>,
    /// A path never goes to a lower stage. An outermost loop is one stage, and any other instruction has its own.
    pub stages: Vec<u32>,
    pub choices: Vec<Choice>,
    pub starts: FxHashMap<Term, Position>,
    /// The values of unknown weights, and of expressions over them.
    pub weights: FxHashMap<Term, Weight>,
    pub unknowns: BTreeMap<Name, Weight>,
    /// Whether each subterm that has parts is called, shared or not.
    pub calls_all: bool,
}

/// A term whose flowchart is to start `at`. Only a test has a `no` other than [`FAIL`].
#[derive(Clone, Copy)]
struct Task {
    term: Term,
    at: Position,
    yes: Position,
    no: Position,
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
        let subterms = terms.subterms(roots.iter().copied());
        meter.spend(subterms.len())?;
        meter.borrow(subterms.len() * BYTES_PER_SUBTERM)?;
        let costs = self.read_atoms(terms, &subterms)?;
        let (called, size) = match self.calls_all {
            true => (subterms.iter().copied().filter(|&it| !is_atom(terms.node(it))).collect(), 3 * subterms.len()),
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
            let Task { term, at, yes, no, .. } = task;
            let cost = costs.get(&term).copied().unwrap_or(0);
            // The tasks are a stack, so what runs later is pushed first, and gets the higher stage.
            self.instructions[at as usize] = match terms.node(term) {
                _ if is_call && terms.is_test(term) => {
                    Instruction::Ask { start: self.start_of(term, &mut tasks), yes, no }
                }
                _ if is_call => Instruction::Call { start: self.start_of(term, &mut tasks), next: yes },
                Node::Not(b) => {
                    tasks.push(Task { term: b, yes: no, no: yes, ..task });
                    continue;
                }
                Node::Seq(x, y) | Node::Scale(x, y) => {
                    let second = self.position();
                    tasks.push(Task { term: y, at: second, ..task });
                    tasks.push(Task { term: x, yes: second, ..task });
                    continue;
                }
                Node::Plus(b, c) if terms.is_test(term) => {
                    let second = self.position();
                    tasks.push(Task { term: c, at: second, ..task });
                    tasks.push(Task { term: b, no: second, ..task });
                    continue;
                }
                Node::Plus(x, y) => {
                    let (mut summands, mut always) = (vec![x, y], Vec::new());
                    while let Some(term) = summands.pop() {
                        match terms.node(term) {
                            Node::Plus(x, y) if !called.contains(&term) => summands.extend([x, y]),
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
                    tasks.push(Task { term: x, at: body, yes: at, no, within });
                    self.choice(vec![body, yes])
                }
                _ if terms.is_test(term) => Instruction::Branch { test: term, cost, yes, no },
                _ if terms.sort(term) == Sort::Weight => Instruction::Scale { weight: self.weights[&term], next: yes },
                _ => Instruction::Do { atom: term, cost, next: yes },
            };
        }
        (first_choice..self.choices.len()).for_each(|choice| self.index(terms, choice));
        meter.keep((self.choices.len() - first_choice) * BYTES_PER_CHOICE)
    }

    /// Evaluates the weights among `subterms`, and gives what each expression costs to evaluate.
    fn read_atoms(&mut self, terms: &Terms, subterms: &[Term]) -> Result<FxHashMap<Term, u32>, Rejection> {
        let (semiring, mut costs) = (terms.semiring(), FxHashMap::default());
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
                node if is_atom(node) && node.parts().next().is_some() => {
                    let cost = node.parts().fold(1, |cost, part| cost + costs.get(&part).unwrap_or(&0));
                    costs.insert(term, cost.min(subterms.len() as u32));
                    continue;
                }
                _ => continue,
            };
            terms.check_arithmetic()?;
            self.weights.insert(term, weight);
        }
        Ok(costs)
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
            tasks.push(Task { term, at, yes: END, no: FAIL, within: None });
        }
        self.starts[&term]
    }

    /// Files the ways on that start with `[x == v]` under `x` and `v`.
    fn index(&mut self, terms: &Terms, choice: usize) {
        let Choice { always, guarded } = &mut self.choices[choice];
        always.retain(|&position| {
            if let Instruction::Branch { test, no: FAIL, .. } = self.instructions[position as usize]
                && let Node::Compare(Comparison::Equal, x, v) = terms.node(test)
                && let Some((variable, value)) = terms.variable(x).zip(terms.constant(v))
            {
                guarded.entry(variable).or_default().entry(value).or_default().push(position);
                return false;
            }
            true
        });
    }
}

/// Whether it is one instruction, or part of one.
fn is_atom(node: Node) -> bool {
    !matches!(node, Node::Not(_) | Node::Plus(..) | Node::Seq(..) | Node::Star(_) | Node::Scale(..))
}

/// The parts that have instructions of their own.
fn flowchart_parts(node: Node) -> impl Iterator<Item = Term> {
    node.parts().filter(move |_| !is_atom(node))
}

/// The shared subterms that are called and not copied, and how many instructions that takes at most.
///
/// A call costs a row for each state that it starts from, so copies may take that many times the room of the term.
fn called_terms(terms: &Terms, roots: &[Term], subterms: &[Term], states: u32) -> (FxHashSet<Term>, usize) {
    let size = subterms.len() as u64;
    let room = 4 * size + MAX_COPIED.min(size * u64::from(states));
    let mut uncounted = roots.to_vec();
    let mut count = || uncounted.pop().map(|term| flowchart_parts(terms.node(term)).for_each(|it| uncounted.push(it)));
    if let Some(copied) = (0..=room).find(|_| count().is_none()) {
        return (FxHashSet::default(), copied as usize);
    }
    let (mut seen, uses) = (FxHashSet::default(), subterms.iter().flat_map(|&term| terms.node(term).parts()));
    let shared: FxHashSet<Term> = uses.chain(roots.iter().copied()).filter(|&term| !seen.insert(term)).collect();
    let plan = |largest_copy: u64| {
        let (mut sizes, mut called, mut total) = (FxHashMap::default(), FxHashSet::default(), 0u64);
        for &term in subterms {
            let parts = flowchart_parts(terms.node(term));
            let mut size = parts.fold(1u64, |size, part| size.saturating_add(sizes[&part]));
            if size > largest_copy && shared.contains(&term) {
                called.insert(term);
                total += std::mem::replace(&mut size, 1);
            }
            sizes.insert(term, size);
        }
        (called, roots.iter().fold(total, |total, root| total.saturating_add(sizes[root])))
    };
    let (called, size) = [4096, 64].into_iter().map(plan).find(|it| it.1 <= room).unwrap_or_else(|| plan(1));
    (called, size as usize)
}
