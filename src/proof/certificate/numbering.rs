//! Gives the terms, steps and rules of a kernel run their numbers in the file.
//!
//! Terms are numbered as the file first needs them, and axioms in the order of `axioms.ron`. So the numbers do not
//! depend on what else the run built, and a certificate that is read and written again has the same bytes.

use rustc_hash::FxHashMap;

use crate::trusted::certificate::Dependencies;
use crate::trusted::kernel::{Inference, Kernel, Origin, Rule, Scope, Term, Theorem, axioms};

const UNNUMBERED: u32 = u32::MAX;

/// A lemma of the file.
pub struct NumberedLemma<'a> {
    pub rule: Rule,
    pub name: &'a str,
    /// A lemma by cases has none.
    pub steps: Vec<Theorem>,
}

pub struct Numbering<'a> {
    kernel: &'a Kernel,
    /// What the file lists, in its order.
    pub terms: Vec<Term>,
    pub axioms: Vec<&'static str>,
    pub lemmas: Vec<NumberedLemma<'a>>,
    pub goal_steps: Vec<Theorem>,
    /// How many of `terms` belong to the statement.
    stated: usize,
    term_numbers: Vec<u32>,
    step_numbers: Vec<u32>,
    rule_numbers: Vec<u32>,
    pending: Vec<Term>,
}

impl<'a> Numbering<'a> {
    /// Numbers the statement and `contents`. There is no numbering if a step belongs to a lemma that was abandoned.
    pub fn new(kernel: &'a Kernel, contents: &Dependencies) -> Option<Self> {
        let mut numbering = Self {
            kernel,
            terms: Vec::new(),
            axioms: Vec::new(),
            lemmas: Vec::new(),
            goal_steps: Vec::new(),
            stated: 0,
            term_numbers: vec![UNNUMBERED; kernel.terms().len()],
            step_numbers: vec![UNNUMBERED; kernel.theorems().len()],
            rule_numbers: vec![UNNUMBERED; kernel.rules().len()],
            pending: Vec::new(),
        };
        for side in kernel.statement().sides() {
            numbering.add_term(side);
        }
        numbering.stated = numbering.terms.len();
        numbering.add_rules(contents);
        numbering.add_steps(contents)?;
        Some(numbering)
    }

    /// The subterms of the statement.
    pub fn stated_terms(&self) -> &[Term] {
        &self.terms[..self.stated]
    }

    #[inline]
    pub fn term(&self, term: Term) -> u32 {
        self.term_numbers[term.index()]
    }

    #[inline]
    pub fn step(&self, theorem: Theorem) -> u32 {
        self.step_numbers[theorem.index()]
    }

    #[inline]
    pub fn rule(&self, rule: Rule) -> u32 {
        self.rule_numbers[rule.index()]
    }

    /// The number of `root`, which joins the table after its parts if it is new.
    #[inline]
    pub fn add_term(&mut self, root: Term) -> u32 {
        if self.term(root) == UNNUMBERED {
            self.pending.push(root);
        }
        while let Some(&term) = self.pending.last() {
            match self.kernel.terms().node(term).parts().find(|&part| self.term(part) == UNNUMBERED) {
                Some(part) => self.pending.push(part),
                None => {
                    self.term_numbers[term.index()] = self.terms.len() as u32;
                    self.terms.push(term);
                    self.pending.pop();
                }
            }
        }
        self.term(root)
    }

    fn add_rules(&mut self, contents: &Dependencies) {
        let mut used_axioms = FxHashMap::default();
        for rule in contents.rules() {
            match &self.kernel.rule(rule).origin {
                Origin::Axiom(axiom) => drop(used_axioms.insert(axiom.name, rule)),
                Origin::Lemma { name, .. } | Origin::Cases { name, .. } => {
                    self.lemmas.push(NumberedLemma { rule, name, steps: Vec::new() });
                }
            }
        }
        if !used_axioms.is_empty() {
            self.axioms = axioms().iter().map(|it| it.name).filter(|name| used_axioms.contains_key(name)).collect();
        }
        let rules = self.axioms.iter().map(|name| used_axioms[name]).chain(self.lemmas.iter().map(|it| it.rule));
        for (number, rule) in (0..).zip(rules) {
            self.rule_numbers[rule.index()] = number;
        }
    }

    fn add_steps(&mut self, contents: &Dependencies) -> Option<()> {
        let kernel = self.kernel;
        let (mut lemmas, mut goal_steps) = (std::mem::take(&mut self.lemmas), Vec::new());
        let mut lemma_of: FxHashMap<Scope, usize> = FxHashMap::default();
        for (position, lemma) in lemmas.iter().enumerate() {
            let entry = kernel.rule(lemma.rule);
            entry.premises.iter().flat_map(|it| [it.left, it.right]).for_each(|side| _ = self.add_term(side));
            match entry.origin {
                Origin::Lemma { proof, .. } => _ = lemma_of.insert(kernel.scope(proof), position),
                Origin::Cases { variable, .. } => {
                    _ = [variable, entry.conclusion.left, entry.conclusion.right].map(|term| self.add_term(term));
                }
                Origin::Axiom(_) => {}
            }
        }
        for theorem in contents.theorems() {
            match kernel.scope(theorem) {
                Scope::GOAL => goal_steps.push(theorem),
                scope => lemmas[*lemma_of.get(&scope)?].steps.push(theorem),
            }
        }
        for (number, &theorem) in (0..).zip(lemmas.iter().flat_map(|lemma| &lemma.steps).chain(&goal_steps)) {
            self.step_numbers[theorem.index()] = number;
            let given = match &kernel.inference(theorem) {
                Inference::Reflexivity(term) | Inference::Scale(_, term) | Inference::Assignment(_, term) => &[*term],
                &Inference::Instance(rule, operands) => kernel.operands(rule, operands).0,
                _ => &[],
            };
            for &term in given {
                self.add_term(term);
            }
        }
        (self.lemmas, self.goal_steps) = (lemmas, goal_steps);
        Some(())
    }
}
