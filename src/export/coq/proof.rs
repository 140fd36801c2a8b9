//! The walk over a proof, for any algebra `K` with the laws `_laws` and the rules of equality that `equality.v` names.
//!
//! Each kernel step becomes an application, with no search, and each kernel lemma a `Lemma` in a section of its own.
//! A step is named if it is cited twice or has grown large, so the file is linear in the proof.

use std::io;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::appearances::{Appearance, Appearances};
use super::facts::{Facts, condition};
use super::identifiers::identifier;
use super::instances::Instances;
use super::store;
use super::terms::TermWriter;
use crate::export::document::short;
use crate::export::steps::{Steps, cited};
use crate::trusted::kernel::{Inference, Kernel, Node, Origin, Rule, Sort, Term, Theorem};

/// The size, in simple steps, past which a proof is named.
const STEP_SIZE: usize = 60;
/// An instance of a rule counts as one more step for each so many subterms of the rule.
const SUBTERMS_PER_STEP: usize = 8;

/// How a rule is applied: to a term for each parameter, a proof of each condition on those, and its premises.
struct Signature {
    function: String,
    /// Its subterms that hold a metavariable, parts before wholes.
    patterns: Vec<Term>,
    /// Of those, the metavariables and the arithmetic on them.
    parameters: Vec<Term>,
}

pub struct ProofWriter<'a, 'w> {
    kernel: &'a Kernel,
    steps: &'a Steps,
    writer: &'a mut TermWriter<'w>,
    instances: Instances<'a>,
    facts: Facts,
    appearances: Appearances,
    signatures: FxHashMap<Rule, Rc<Signature>>,
    /// The numbers of the current lemma's premises, or of the goal's hypotheses.
    assumptions: Vec<u32>,
}

impl<'a, 'w> ProofWriter<'a, 'w> {
    pub fn new(kernel: &'a Kernel, steps: &'a Steps, writer: &'a mut TermWriter<'w>) -> Self {
        let (facts, appearances, signatures, assumptions) = Default::default();
        Self { kernel, steps, writer, instances: Instances::new(kernel), facts, appearances, signatures, assumptions }
    }

    /// Ends in `Lemma _proof`, which takes all that its section assumes. The last of these are, in this order, that
    /// `tests` are tests, that `independent` are so of the variables, and `hypotheses`.
    pub fn write(
        mut self,
        tests: &[Term],
        independent: &[Term],
        hypotheses: &[String],
        proof: Theorem,
    ) -> io::Result<()> {
        tests.iter().try_for_each(|&test| self.facts.assume(self.writer, test).map(drop))?;
        independent.iter().try_for_each(|&name| self.facts.assume_independent(self.writer, name))?;
        let hypotheses = hypotheses.iter().map(|it| self.assume(it)).collect::<io::Result<_>>()?;
        self.writer.line(include_str!("arithmetic.v"))?;
        for (rule, steps) in &self.steps.lemmas {
            match &self.kernel.rule(*rule).origin {
                Origin::Lemma { proof, .. } => self.lemma(*rule, *proof, steps)?,
                Origin::Cases { variable, cases, .. } => self.lemma_by_cases(*rule, *variable, cases)?,
                Origin::Axiom(_) => {}
            }
        }
        self.assumptions = hypotheses;
        let (statement, proof) = self.conclude(proof, &self.steps.goal)?;
        self.writer.line(&format!("Lemma _proof : {statement}.\nProof using All. exact ({proof}). Qed."))
    }

    fn assume(&mut self, statement: &str) -> io::Result<u32> {
        let number = self.writer.next_number();
        self.writer.line(&format!("Hypothesis _h{number} : {statement}.")).map(|()| number)
    }

    fn signature(&mut self, rule: Rule) -> Rc<Signature> {
        if let Some(known) = self.signatures.get(&rule) {
            return known.clone();
        }
        let (entry, terms) = (self.kernel.rule(rule), self.kernel.terms());
        let equations = entry.premises.iter().chain([&entry.conclusion]);
        let mut patterns = terms.subterms(equations.flat_map(|it| [it.left, it.right]));
        patterns.retain(|&it| self.writer.is_open(it));
        let is_parameter =
            |&it: &Term| terms.sort(it) == Sort::Weight || matches!(terms.node(it), Node::Metavariable(..));
        let parameters: Vec<Term> = patterns.iter().copied().filter(is_parameter).collect();
        let function = match &entry.origin {
            // `arithmetic.v` restates these.
            Origin::Axiom(axiom) if parameters.iter().any(|&it| self.is_arithmetic(it)) => format!("_{}", axiom.name),
            Origin::Axiom(axiom) => format!("{} _laws", axiom.name),
            Origin::Lemma { name, .. } | Origin::Cases { name, .. } => {
                format!("_{}_{}", self.writer.next_number(), identifier(&short(name)))
            }
        };
        self.signatures.entry(rule).or_insert(Rc::new(Signature { function, patterns, parameters })).clone()
    }

    fn is_arithmetic(&self, parameter: Term) -> bool {
        !matches!(self.kernel.terms().node(parameter), Node::Metavariable(..))
    }

    /// The parameters that come with a [`condition`].
    fn conditioned(&self, signature: &Signature) -> Vec<Term> {
        let has_condition = |&it: &Term| self.kernel.terms().is_test(it) || self.is_arithmetic(it);
        signature.parameters.iter().copied().filter(has_condition).collect()
    }

    fn begin_section(&mut self, signature: &Signature) -> io::Result<()> {
        self.writer.line("Section Lemma.")?;
        signature.parameters.iter().try_for_each(|&it| self.writer.declare(it))
    }

    fn end_section(&mut self) -> io::Result<()> {
        self.facts.forget(&self.writer.forget_open_terms());
        self.writer.line("End Lemma.\n")
    }

    fn lemma(&mut self, rule: Rule, proof: Theorem, steps: &[Theorem]) -> io::Result<()> {
        let signature = self.signature(rule);
        self.begin_section(&signature)?;
        // The lemma must take each of its hypotheses, so it mentions them. `Proof using All` would add every name of the
        // goal, and Coq would pass them all to each instance.
        let mut mentions = String::new();
        for parameter in self.conditioned(&signature) {
            mentions += &format!("let _ := _f{} in ", self.facts.assume(self.writer, parameter)?);
        }
        self.assumptions.clear();
        for &premise in &self.kernel.rule(rule).premises {
            let statement = self.writer.equation(premise)?;
            let number = self.assume(&statement)?;
            self.assumptions.push(number);
            mentions += &format!("let _ := _h{number} in ");
        }
        let (name, (statement, proof)) = (&signature.function, self.conclude(proof, steps)?);
        self.writer.line(&format!("Lemma {name} : {statement}.\nProof. exact ({mentions}{proof}). Qed."))?;
        self.end_section()
    }

    /// States the lemma as a function of its parameters, and proves it by `W.cases`, which Coq has from the type `W.t`.
    fn lemma_by_cases(&mut self, rule: Rule, variable: Term, cases: &[Rule]) -> io::Result<()> {
        let (signature, entry) = (self.signature(rule), self.kernel.rule(rule));
        let (name, conditioned) = (&signature.function, self.conditioned(&signature));
        self.begin_section(&signature)?;
        let mut parts = conditioned.iter().map(|&it| condition(self.writer, it)).collect::<io::Result<Vec<_>>>()?;
        for &equation in entry.premises.iter().chain([&entry.conclusion]) {
            parts.push(self.writer.equation(equation)?);
        }
        self.writer.line(&format!("#[using=\"All\"] Definition _says{name} : Prop := {}.", parts.join(" -> ")))?;
        self.end_section()?;

        let positions: FxHashMap<Term, usize> = signature.parameters.iter().copied().zip(0..).collect();
        let binders: String = (0..positions.len()).map(|position| format!(" _x{position}")).collect();
        let mut script = format!("Lemma {name}{binders} : _says{name}{binders}.\nProof.\n  unfold _says{name}.");
        for &parameter in &conditioned {
            let is_arithmetic = self.is_arithmetic(parameter);
            script +=
                &if is_arithmetic { " intros <-.".into() } else { format!(" intros _y{}.", positions[&parameter]) };
        }
        let position = positions.get(&variable);
        if let Some(position) = position {
            script += &format!("\n  revert _x{position}. refine (W.cases _ _). repeat refine (Logic.conj _ _).");
        }
        self.writer.line(&script)?;
        // If the variable does not occur, every case is the lemma itself.
        for &case in cases.iter().take(if position.is_some() { cases.len() } else { 1 }) {
            let case = self.signature(case);
            let argument = |parameter: Term, stem: &str, for_arithmetic: &str| {
                let is_arithmetic = self.is_arithmetic(parameter);
                if is_arithmetic { for_arithmetic.to_owned() } else { format!(" {stem}{}", positions[&parameter]) }
            };
            let terms: String = case.parameters.iter().map(|&it| argument(it, "_x", " _")).collect();
            let proofs: String =
                self.conditioned(&case).into_iter().map(|it| argument(it, "_y", " Logic.eq_refl")).collect();
            self.writer.line(&format!("  exact ({}{terms}{proofs}).", case.function))?;
        }
        self.writer.line("Qed.\n")
    }

    /// Writes the steps of one scope, and gives the statement and the proof of the last.
    fn conclude(&mut self, last: Theorem, steps: &[Theorem]) -> io::Result<(String, String)> {
        for &step in steps.iter().filter(|&&step| step != last) {
            let own_size = match self.kernel.inference(step) {
                Inference::Instance(rule, _) => 1 + self.kernel.rule(rule).schema.size() / SUBTERMS_PER_STEP,
                // It holds its equation, and Coq would compute it again at each use.
                Inference::Assignment(..) => 3,
                _ => 1,
            };
            let size = own_size + self.appearances.size(cited(self.kernel, step).into_iter().map(Theorem::index));
            let mut shown = Appearance::Inline(size as u16);
            if size > STEP_SIZE || size > 1 && self.steps.is_shared(step) {
                let (proof, statement) = (self.application(step)?, self.writer.equation(self.kernel.equation(step))?);
                let number = self.writer.next_number();
                self.writer.line(&format!("Definition _s{number} : {statement} := {proof}."))?;
                shown = Appearance::Numbered(number);
            }
            self.appearances.set(step.index(), shown);
        }
        Ok((self.writer.equation(self.kernel.equation(last))?, self.application(last)?))
    }

    /// The proof of an earlier step, as the argument of a function.
    fn argument(&mut self, step: Theorem) -> io::Result<String> {
        match (self.appearances.get(step.index()), self.kernel.inference(step)) {
            (Appearance::Numbered(number), _) => Ok(format!("_s{number}")),
            (_, Inference::Assumption(_)) => self.application(step),
            _ => Ok(format!("({})", self.application(step)?)),
        }
    }

    fn application(&mut self, step: Theorem) -> io::Result<String> {
        let mut text = match self.kernel.inference(step) {
            Inference::Reflexivity(term) => format!("_refl {}", self.writer.argument(term)?),
            Inference::Symmetry(_) => "_sym".to_owned(),
            Inference::Transitivity(..) => "_trans".to_owned(),
            Inference::Plus(..) => "_plus".to_owned(),
            Inference::Seq(..) => "_seq".to_owned(),
            Inference::Star(_) => "_star".to_owned(),
            Inference::Not(inner) => {
                let sides = self.kernel.equation(inner);
                let left = self.facts.test(self.writer, sides.left)?;
                format!("_neg {left} {}", self.facts.test(self.writer, sides.right)?)
            }
            Inference::Scale(_, weight) => format!("_scale {}", self.writer.argument(weight)?),
            Inference::Assumption(index) => format!("_h{}", self.assumptions[index as usize]),
            Inference::Assignment(law, subject) => {
                store::step(self.writer, &self.facts, law, subject, self.kernel.equation(step))?
            }
            Inference::Instance(rule, _) => self.instance(step, rule)?,
        };
        for premise in cited(self.kernel, step) {
            text = text + " " + &self.argument(premise)?;
        }
        Ok(text)
    }

    /// The rule, applied to all but its premises.
    fn instance(&mut self, step: Theorem, rule: Rule) -> io::Result<String> {
        let signature = self.signature(rule);
        let images = self.instances.images(step, &signature.patterns);
        let (mut text, mut proofs) = (signature.function.clone(), String::new());
        for &parameter in &signature.parameters {
            let image = images[&parameter];
            if self.is_arithmetic(parameter) {
                let arithmetic = self.kernel.terms().node(parameter).map(|it| *images.get(&it).unwrap_or(&it));
                proofs = proofs + " " + &self.facts.arithmetic(self.writer, arithmetic, image)?;
            } else if self.kernel.terms().is_test(parameter) {
                proofs = proofs + " " + &self.facts.test(self.writer, image)?;
            }
            text = text + " " + &self.writer.argument(image)?;
        }
        Ok(text + &proofs)
    }
}
