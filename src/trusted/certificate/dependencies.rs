//! The steps and rules that a proof rests on. A step cites only earlier ones, so one pass backwards finds them all.

use super::Checked;
use crate::trusted::kernel::{Inference, Kernel, Origin, Rule, Scope, Theorem};
use crate::trusted::stack::deep;

pub struct Dependencies<'a> {
    kernel: &'a Kernel,
    theorems: Vec<bool>,
    rules: Vec<bool>,
}

impl<'a> Dependencies<'a> {
    /// What `theorems` and `rules` rest on, with themselves and the proofs of the lemmas among it.
    pub fn of(
        kernel: &'a Kernel,
        theorems: impl IntoIterator<Item = Theorem>,
        rules: impl IntoIterator<Item = Rule>,
    ) -> Self {
        let mut needed =
            Self { kernel, theorems: vec![false; kernel.theorems().len()], rules: vec![false; kernel.rules().len()] };
        theorems.into_iter().for_each(|theorem| needed.add(theorem));
        rules.into_iter().for_each(|rule| needed.add_rule(rule));
        for theorem in kernel.theorems().rev() {
            if needed.has(theorem) {
                needed.add_cited(kernel.inference(theorem));
            }
        }
        needed
    }

    pub fn has(&self, theorem: Theorem) -> bool {
        self.theorems[theorem.index()]
    }

    /// In the order in which they were proved.
    pub fn theorems(&self) -> impl Iterator<Item = Theorem> {
        self.kernel.theorems().filter(|&theorem| self.has(theorem))
    }

    /// A lemma comes after the rules that it uses.
    pub fn rules(&self) -> impl Iterator<Item = Rule> {
        self.kernel.rules().filter(|rule| self.rules[rule.index()])
    }

    fn add(&mut self, theorem: Theorem) {
        self.theorems[theorem.index()] = true;
    }

    fn add_rule(&mut self, rule: Rule) {
        if !std::mem::replace(&mut self.rules[rule.index()], true) {
            match &self.kernel.rule(rule).origin {
                Origin::Axiom(_) => {}
                Origin::Lemma { proof, .. } => self.add(*proof),
                Origin::Cases { cases, .. } => cases.iter().for_each(|&case| deep(|| self.add_rule(case))),
            }
        }
    }

    fn add_cited(&mut self, inference: Inference) {
        match inference {
            Inference::Reflexivity(_) | Inference::Assumption(_) | Inference::Assignment(..) => {}
            Inference::Symmetry(step) | Inference::Star(step) | Inference::Not(step) | Inference::Scale(step, _) => {
                self.add(step);
            }
            Inference::Transitivity(first, second) | Inference::Plus(first, second) | Inference::Seq(first, second) => {
                self.add(first);
                self.add(second);
            }
            Inference::Instance(rule, operands) => {
                self.add_rule(rule);
                self.kernel.operands(rule, operands).1.iter().for_each(|&premise| self.add(premise));
            }
        }
    }
}

impl Checked {
    /// What the claim rests on, which is nothing for a refutation.
    pub fn dependencies(&self) -> Dependencies<'_> {
        Dependencies::of(&self.kernel, self.conclusion(), [])
    }

    /// The hypotheses that the claim rests on, by position and in order.
    pub fn used_hypotheses(&self) -> Vec<usize> {
        let mut used = vec![false; self.statement().hypotheses.len()];
        if !used.is_empty() {
            for theorem in self.dependencies().theorems().filter(|&it| self.kernel.scope(it) == Scope::GOAL) {
                if let Inference::Assumption(index) = self.kernel.inference(theorem) {
                    used[index as usize] = true;
                }
            }
        }
        (0..used.len()).filter(|&index| used[index]).collect()
    }
}
