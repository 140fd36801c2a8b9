//! The kernel steps that a claim rests on, in an order that depends on the proof alone.
//!
//! The prover's kernel holds abandoned steps too, and numbers everything otherwise than a certificate's file does. So
//! the order here is that of one depth-first walk from the claim, which costs the number of steps.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::trusted::kernel::{Inference, Kernel, Origin, Rule, Scope, Theorem};

pub struct Steps {
    /// The axioms that are used.
    pub axioms: Vec<Rule>,
    /// Each lemma that is used, after those that it uses, with its steps. A lemma by cases has none.
    pub lemmas: Vec<(Rule, Vec<Theorem>)>,
    /// The steps outside all lemmas.
    pub goal: Vec<Theorem>,
    /// By theorem: its place among the steps of its scope, from 1.
    numbers: Vec<u32>,
    /// By theorem: how often it is cited.
    citations: Vec<u32>,
}

enum Visiting {
    Enter(Theorem),
    Finish(Theorem),
    EnterRule(Rule),
    FinishLemma(Rule, Scope),
    FinishCases(Rule),
}

impl Steps {
    /// What `theorems` rest on. The steps of the first come first.
    pub fn of(kernel: &Kernel, theorems: impl IntoIterator<Item = Theorem>) -> Self {
        let count = kernel.theorems().len();
        let (mut axioms, mut lemmas) = (Vec::new(), Vec::new());
        let (mut numbers, mut citations) = (vec![0; count], vec![0; count]);
        let mut scopes: FxHashMap<Scope, Vec<Theorem>> = FxHashMap::default();
        let mut rule_seen = vec![false; kernel.rules().len()];
        let mut tasks: Vec<Visiting> = theorems.into_iter().map(Visiting::Enter).collect();
        tasks.reverse();
        while let Some(task) = tasks.pop() {
            match task {
                Visiting::Enter(step) => {
                    citations[step.index()] += 1;
                    if citations[step.index()] > 1 {
                        continue;
                    }
                    tasks.push(Visiting::Finish(step));
                    tasks.extend(cited(kernel, step).into_iter().rev().map(Visiting::Enter));
                    // Before the premises, which may use the rule too.
                    if let Inference::Instance(rule, _) = kernel.inference(step) {
                        tasks.push(Visiting::EnterRule(rule));
                    }
                }
                Visiting::EnterRule(rule) if std::mem::replace(&mut rule_seen[rule.index()], true) => {}
                Visiting::EnterRule(rule) => match &kernel.rule(rule).origin {
                    Origin::Axiom(_) => axioms.push(rule),
                    &Origin::Lemma { proof, .. } => {
                        tasks.extend([Visiting::FinishLemma(rule, kernel.scope(proof)), Visiting::Enter(proof)]);
                    }
                    Origin::Cases { cases, .. } => {
                        tasks.push(Visiting::FinishCases(rule));
                        tasks.extend(cases.iter().rev().copied().map(Visiting::EnterRule));
                    }
                },
                Visiting::FinishCases(rule) => lemmas.push((rule, Vec::new())),
                Visiting::Finish(step) => {
                    let scope = scopes.entry(kernel.scope(step)).or_default();
                    scope.push(step);
                    numbers[step.index()] = scope.len() as u32;
                }
                Visiting::FinishLemma(rule, scope) => lemmas.push((rule, scopes.remove(&scope).unwrap_or_default())),
            }
        }
        Self { axioms, lemmas, goal: scopes.remove(&Scope::GOAL).unwrap_or_default(), numbers, citations }
    }

    pub fn number(&self, step: Theorem) -> usize {
        self.numbers[step.index()] as usize
    }

    pub fn is_shared(&self, step: Theorem) -> bool {
        self.citations[step.index()] > 1
    }

    pub fn count(&self) -> usize {
        self.goal.len() + self.lemmas.iter().map(|(_, steps)| steps.len()).sum::<usize>()
    }
}

/// The theorems that a step is made from.
#[inline]
pub fn cited(kernel: &Kernel, step: Theorem) -> SmallVec<[Theorem; 4]> {
    match kernel.inference(step) {
        Inference::Reflexivity(_) | Inference::Assumption(_) | Inference::Assignment(..) => smallvec![],
        Inference::Symmetry(it) | Inference::Star(it) | Inference::Not(it) | Inference::Scale(it, _) => smallvec![it],
        Inference::Transitivity(first, second) | Inference::Plus(first, second) | Inference::Seq(first, second) => {
            smallvec![first, second]
        }
        Inference::Instance(rule, operands) => SmallVec::from_slice(kernel.operands(rule, operands).1),
    }
}
