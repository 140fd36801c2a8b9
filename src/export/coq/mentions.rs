//! What a statement and its proof mention, which decides what the file must declare.

use crate::export::steps::Steps;
use crate::trusted::kernel::{Inference, Kernel, NameSort, Node, Origin, Term};

pub struct Mentions {
    /// The names of the statement, in the order in which they first occur.
    pub names: Vec<Term>,
    /// The variables and listed names that only the proof has, in alphabetical order.
    pub other_names: Vec<Term>,
    /// The elements of the semiring.
    pub weights: Vec<Term>,
    /// Whether there is a comparison, an assignment or an `@E`.
    pub has_store: bool,
    /// Whether a lemma is proved by cases on a weight.
    pub has_cases: bool,
}

impl Mentions {
    pub fn of(kernel: &Kernel, steps: &Steps) -> Self {
        let terms = kernel.terms();
        let mut names = terms.subterms(kernel.statement().sides());
        names.retain(|&term| matches!(terms.node(term), Node::Name(_)));

        let mut is_used = vec![false; terms.len()];
        let mut mark = |term: Term| is_used[term.index()] = true;
        kernel.statement().sides().for_each(&mut mark);
        for entry in steps.lemmas.iter().map(|&(rule, _)| kernel.rule(rule)) {
            entry.premises.iter().chain([&entry.conclusion]).flat_map(|it| [it.left, it.right]).for_each(&mut mark);
        }
        for &step in steps.lemmas.iter().flat_map(|(_, steps)| steps).chain(&steps.goal) {
            let equation = kernel.equation(step);
            [equation.left, equation.right].into_iter().for_each(&mut mark);
            if let Inference::Instance(rule, operands) = kernel.inference(step) {
                kernel.operands(rule, operands).0.iter().copied().for_each(&mut mark);
            }
        }

        let (mut other_names, mut weights, mut has_store) = (Vec::new(), Vec::new(), false);
        let mut is_stated = vec![false; terms.len()];
        names.iter().for_each(|name| is_stated[name.index()] = true);
        for term in terms.iter().rev() {
            if !is_used[term.index()] || is_stated[term.index()] {
                continue;
            }
            let node = terms.node(term);
            node.parts().for_each(|part| is_used[part.index()] = true);
            has_store |= node.uses_store();
            match node {
                Node::Weight(_) => weights.push(term),
                Node::Name(name) if matches!(terms.names().sort(name), NameSort::Variable | NameSort::Label) => {
                    other_names.push((terms.names().text(name), term));
                }
                _ => {}
            }
        }
        other_names.sort();
        let other_names = other_names.into_iter().map(|(_, term)| term).collect();
        let has_cases = steps.lemmas.iter().any(|&(rule, _)| matches!(kernel.rule(rule).origin, Origin::Cases { .. }));
        Self { names, other_names, weights, has_store, has_cases }
    }
}
