//! A proof as a Coq file that needs only the standard library.
//!
//! The file defines the semiring, states the axioms as a record, and proves the goal for every algebra that satisfies
//! them. Each kernel step becomes an application, with no tactic and no search, and each kernel lemma a `Lemma` in a
//! section of its own. A step is named if it is cited twice or has grown large, so the file is linear in the proof.

mod identifiers;
mod semiring;
mod terms;

use rustc_hash::FxHashMap;

use self::identifiers::comment;
use self::terms::{TermWriter, Text};
use super::heading::hypothesis_label;
use super::steps::Steps;
use crate::trusted::certificate::Certificate;
use crate::trusted::kernel::{Equation, Inference, Kernel, NameSort, Node, Origin, Rule, Sort, Term, Terms, Theorem};
use crate::trusted::kernel::{axioms, notation};

/// The most applications in one proof term.
const STEP_SIZE: usize = 200;

pub fn render(certificate: &Certificate, proof: Theorem) -> String {
    let (kernel, statement) = (certificate.kernel(), certificate.statement());
    let mut file = File {
        kernel,
        steps: &Steps::of(kernel, [proof]),
        writer: TermWriter::new(certificate.terms().clone()),
        lemma_names: FxHashMap::default(),
        variable_names: FxHashMap::default(),
    };
    let tests = file.declare_names();
    let theorem = file.writer.identifiers.fresh(&super::document::goal_name(certificate));
    let relations = [&statement.hypotheses[..], &[statement.claim]].concat();
    let mut relations = file.writer.statement(&relations, &certificate.notes.spelling.lets);
    let claim = relations.join(" ->\n  ");
    relations.pop();
    file.prove(&tests, &relations, proof);

    let semiring = certificate.terms().semiring();
    let are_tests: String = tests.iter().map(|&it| format!("  test {} ->\n", file.writer.term(it).bare())).collect();
    format!(
        "(* Written by wkat. To trust the theorem at the end, read it and all that comes before \"The proof\". *)\n\n\
         Require Import NArith Sumbool.\n\n\
         (** * The semiring of weights *)\n\n{}\n{}\n\n\
         {}{}\n}}.\n\n\
         {}\n\
         (** * The theorem *)\n\n\
         Theorem {theorem} :\n  WKAT ->\n{are_tests}  {claim}.\n\
         (* [using Type] makes Coq refuse a proof that assumes anything but what stands above. *)\n\
         Proof using Type. exact proof. Qed.\n\n\
         End Goal.\n\n\
         Print Assumptions {theorem}.\n",
        comment(&crate::syntax::semiring_text(semiring).chars().take(100).collect::<String>()),
        semiring::definition(semiring),
        include_str!("algebra.v"),
        axiom_fields(certificate.terms()).join(";\n"),
        file.writer.out,
    )
}

/// The variables of a rule, in the order in which its Coq statement takes them.
fn variables(terms: &Terms, equations: impl IntoIterator<Item = Equation>) -> Vec<Term> {
    let mut all = terms.subterms(equations.into_iter().flat_map(|it| [it.left, it.right]));
    all.retain(|&term| matches!(terms.node(term), Node::Metavariable(..)));
    all
}

fn variable_letter(terms: &Terms, variable: Term) -> String {
    match terms.node(variable) {
        Node::Metavariable(_, number @ ..26) => char::from(b'a' + number as u8).to_string(),
        _ => "v".to_owned(),
    }
}

/// Every axiom, whether the proof uses it or not, so that the record is the same in every file.
fn axiom_fields(terms: &Terms) -> Vec<String> {
    let semiring = terms.semiring();
    let mut writer = TermWriter::new(terms.sibling());
    for (weight, name) in [(semiring.zero(), "W.zero"), (semiring.one(), "W.one")] {
        let weight = writer.terms.weight(weight);
        writer.bind(weight, name);
    }
    let field = |axiom: &crate::trusted::kernel::Axiom| {
        let (mut relations, conclusion) = notation::rule(&mut writer.terms, axiom.says);
        relations.push(conclusion);
        let equations: Vec<Equation> = relations.iter().flat_map(|it| it.equation(&mut writer.terms)).collect();
        let (mut binders, mut parts) = (Vec::new(), Vec::new());
        for variable in variables(&writer.terms, equations) {
            let letter = variable_letter(&writer.terms, variable);
            writer.bind(variable, &letter);
            parts.extend(writer.terms.is_test(variable).then(|| format!("test {letter}")));
            binders.push(letter);
        }
        parts.extend(writer.statement(&relations, &[]));
        format!("  {} : forall {}, {}", axiom.name, binders.join(" "), parts.join(" -> "))
    };
    axioms().iter().map(field).collect()
}

struct File<'a> {
    kernel: &'a Kernel,
    steps: &'a Steps,
    writer: TermWriter,
    lemma_names: FxHashMap<Rule, String>,
    variable_names: FxHashMap<Term, String>,
}

impl File<'_> {
    fn line(&mut self, text: &str) {
        self.writer.out.extend([text, "\n"]);
    }

    /// Declares the names of the statement, and gives those that are tests.
    fn declare_names(&mut self) -> Vec<Term> {
        let terms = self.kernel.terms();
        self.line("(** * The tests and actions of the goal, and its abbreviations *)\n");
        let mut names = terms.subterms(self.kernel.statement().sides());
        names.retain(|&term| matches!(terms.node(term), Node::Name(_)));
        names.sort_by_key(|&term| !terms.is_test(term));
        for &term in &names {
            let Node::Name(name) = terms.node(term) else { continue };
            let text = terms.names().text(name);
            let identifier = self.writer.identifiers.fresh(text);
            self.writer.bind(term, &identifier);
            let sort = if terms.names().sort(name) == NameSort::Test { "test" } else { "action" };
            self.line(&format!("Variable {identifier} : K. {}", comment(&format!("the {sort} {text}"))));
        }
        names.retain(|&term| terms.is_test(term));
        names
    }

    /// The section that ends in `proof`, which takes the laws, the tests and the hypotheses in this order.
    fn prove(&mut self, tests: &[Term], hypotheses: &[String], proof: Theorem) {
        self.line("\n(** * The proof *)\n\nSection Proof.\nHypothesis laws : WKAT.");
        tests.iter().for_each(|&test| self.assume_test(test));
        let assumed: Vec<Text> =
            hypotheses.iter().enumerate().map(|(index, it)| self.assume(&hypothesis_label(index), it)).collect();
        self.line(include_str!("congruence.v"));
        for (rule, steps) in &self.steps.lemmas {
            self.lemma(*rule, steps);
        }
        self.conclude("proof", proof, &self.steps.goal, &assumed);
        self.line("End Proof.");
    }

    fn assume(&mut self, wish: &str, statement: &str) -> Text {
        let name = self.writer.identifiers.fresh(wish);
        self.line(&format!("Hypothesis {name} : {statement}."));
        Text::atom(&name)
    }

    fn assume_test(&mut self, test: Term) {
        let name = self.writer.term(test);
        let proof = self.assume(&format!("{}_is_a_test", name.bare()), &format!("test {}", name.bare()));
        self.writer.bind_test(test, proof.bare());
    }

    fn lemma(&mut self, rule: Rule, steps: &[Theorem]) {
        let (entry, terms) = (self.kernel.rule(rule), self.kernel.terms());
        let Origin::Lemma { name, proof } = &entry.origin else { return };
        let name = self.writer.identifiers.fresh(&super::document::short(name));
        self.line("Section Lemma.");
        let variables = variables(terms, entry.premises.iter().copied().chain([entry.conclusion]));
        for &variable in &variables {
            let letter = || self.writer.identifiers.fresh(&variable_letter(terms, variable));
            let letter = self.variable_names.entry(variable).or_insert_with(letter).clone();
            self.writer.bind(variable, &letter);
            self.line(&format!(
                "Variable {letter} : {}.",
                if terms.sort(variable) == Sort::Weight { "W.t" } else { "K" }
            ));
        }
        variables.iter().filter(|&&it| terms.is_test(it)).for_each(|&test| self.assume_test(test));
        let mut assumed = Vec::new();
        for (number, &premise) in (1..).zip(&entry.premises) {
            let statement = self.writer.equation(premise);
            assumed.push(self.assume(&format!("{name}_given{number}"), &statement));
        }
        self.conclude(&name, *proof, steps, &assumed);
        self.line("End Lemma.\n");
        self.writer.forget_variables();
        self.lemma_names.insert(rule, name);
    }

    /// Writes the steps of one scope, and the last as a `Lemma` that takes every assumption, used or not.
    fn conclude(&mut self, name: &str, last: Theorem, steps: &[Theorem], assumed: &[Text]) {
        let mut proofs: Vec<Text> = Vec::with_capacity(steps.len());
        for &step in steps {
            let mut proof = self.step(step, &proofs, assumed);
            if step != last && (proof.size > STEP_SIZE || proof.size > 1 && self.steps.is_shared(step)) {
                let statement = self.writer.equation(self.kernel.equation(step));
                proof = self.writer.define("step", &statement, &proof);
            }
            proofs.push(proof);
        }
        let (statement, proof) = (self.writer.equation(self.kernel.equation(last)), &proofs[steps.len() - 1]);
        self.line(&format!("Lemma {name} : {statement}.\nProof using All. exact ({}). Qed.", proof.bare()));
    }

    fn step(&mut self, step: Theorem, proofs: &[Text], assumed: &[Text]) -> Text {
        let proof = |cited: Theorem| proofs[self.steps.number(cited) - 1].clone();
        match self.kernel.inference(step) {
            Inference::Reflexivity(term) => Text::apply("@eq_refl K", &[self.writer.term(term)]),
            Inference::Symmetry(it) => Text::apply("eq_sym", &[proof(it)]),
            Inference::Transitivity(first, second) => Text::apply("eq_trans", &[proof(first), proof(second)]),
            Inference::Plus(first, second) => Text::apply("under_plus", &[proof(first), proof(second)]),
            Inference::Seq(first, second) => Text::apply("under_seq", &[proof(first), proof(second)]),
            Inference::Star(it) => Text::apply("under_star", &[proof(it)]),
            Inference::Not(it) => Text::apply("under_neg", &[proof(it)]),
            Inference::Scale(it, weight) => Text::apply("under_scale", &[self.writer.term(weight), proof(it)]),
            Inference::Assumption(index) => assumed[index as usize].clone(),
            Inference::Instance(rule, operands) => {
                let (entry, (given, premises)) = (self.kernel.rule(rule), self.kernel.operands(rule, operands));
                let (proved, mut values) = (premises.iter().map(|&it| self.kernel.equation(it)), Vec::new());
                let accepted = entry.schema.instantiate(&mut self.writer.terms, given, proved, &mut values);
                accepted.expect("the kernel has accepted this instance");
                let substitution = entry.schema.substitution(&values);
                let mut arguments: Vec<Text> = substitution.iter().map(|&(_, it)| self.writer.term(it)).collect();
                let tests = substitution.iter().filter(|&&(variable, _)| self.kernel.terms().is_test(variable));
                arguments.extend(tests.map(|&(_, test)| self.writer.test_proof(test)));
                arguments.extend(premises.iter().map(|&premise| proof(premise)));
                match &entry.origin {
                    Origin::Cases { .. } => todo!(),
                    Origin::Axiom(axiom) => Text::apply(&format!("{} laws", axiom.name), &arguments),
                    Origin::Lemma { .. } => Text::apply(&self.lemma_names[&rule], &arguments),
                }
            }
            _ => todo!(),
        }
    }
}
