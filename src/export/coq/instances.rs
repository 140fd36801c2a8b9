//! What a step puts for the parameters of its rule.
//!
//! The kernel works that out by making terms. Here it is read off the step's equations, so the terms need no copy.

use rustc_hash::FxHashMap;

use crate::trusted::kernel::{Equation, Inference, Kernel, Node, Term, Theorem, Weight};

pub struct Instances<'a> {
    kernel: &'a Kernel,
    /// The term of each element that the kernel has met.
    elements: FxHashMap<Weight, Term>,
}

impl<'a> Instances<'a> {
    pub fn new(kernel: &'a Kernel) -> Self {
        let terms = kernel.terms();
        Self { kernel, elements: terms.iter().filter_map(|term| Some((terms.value(term)?, term))).collect() }
    }

    /// The term that `step`, an instance of a rule, has for each of `patterns`. These are the rule's subterms that hold
    /// a metavariable, parts before wholes.
    pub fn images(&self, step: Theorem, patterns: &[Term]) -> FxHashMap<Term, Term> {
        let (kernel, terms) = (self.kernel, self.kernel.terms());
        let Inference::Instance(rule, operands) = kernel.inference(step) else { return FxHashMap::default() };
        let (entry, (given, premises)) = (kernel.rule(rule), kernel.operands(rule, operands));
        let sides = |it: Equation| [it.left, it.right];
        let stated = entry.premises.iter().copied().chain([entry.conclusion]).flat_map(sides);
        let proved = premises.iter().chain([&step]).flat_map(|&it| sides(kernel.equation(it)));
        let mut images = FxHashMap::with_capacity_and_hasher(2 * patterns.len(), Default::default());
        images.extend(stated.zip(proved).chain(entry.schema.open_variables().zip(given.iter().copied())));
        for &pattern in patterns.iter().rev() {
            if let Some(&image) = images.get(&pattern) {
                images.extend(terms.node(pattern).parts().zip(terms.node(image).parts()));
            }
        }
        // What is still missing lies inside arithmetic that has been carried out.
        for &pattern in patterns {
            if !images.contains_key(&pattern) {
                let value = |part: Term| terms.value(*images.get(&part).unwrap_or(&part)).expect("it was computed");
                let result = match terms.node(pattern) {
                    Node::WeightSum(s, t) => terms.semiring().add(value(s), value(t)),
                    Node::WeightProduct(s, t) => terms.semiring().mul(value(s), value(t)),
                    Node::WeightStar(s) => terms.semiring().star(value(s)),
                    node => unreachable!("{node:?} is matched or given"),
                };
                images.insert(pattern, self.elements[&result]);
            }
        }
        images
    }
}
