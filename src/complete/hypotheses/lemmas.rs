//! A user's lemma, carried from its own certificate into the proof of a later goal.
//!
//! Its steps are replayed with a variable for each name, in a scope whose premises are the hypotheses that it used. The
//! result is a closed rule: it holds of any terms, and adds nothing to what the later goal assumes.

use rustc_hash::FxHashMap;

use crate::proof::Logic;
use crate::proof::budget::Attempt;
use crate::terms::Copier;
use crate::trusted::certificate::{Certificate, Evidence, Fact, Order, Reason};
use crate::trusted::kernel::{Equation, Inference, Kernel, Node, Origin, Relation, Rule, Term, Theorem, notation};
use crate::trusted::stack::deep;

#[derive(Clone, Debug)]
pub struct Lemma {
    pub rule: Rule,
    pub title: String,
    pub premises: Vec<(Term, Order, Term)>,
    pub conclusion: (Term, Order, Term),
}

impl Lemma {
    /// The lemma that a certificate proves, and the name that each of its variables stood for.
    pub fn replay(logic: &mut Logic, certificate: &Certificate) -> Attempt<Option<(Self, FxHashMap<Term, Term>)>> {
        let &Evidence::Proof(proof) = certificate.evidence() else { return Ok(None) };
        let (source, statement) = (certificate.terms(), certificate.statement());
        let mut replay =
            Replay { source: certificate.kernel(), copier: Copier::new(source), rules: FxHashMap::default() };
        let (mut names, mut as_written) = (FxHashMap::default(), Copier::new(source));
        for (name, variable) in variables(certificate) {
            let variable = logic.build(variable);
            replay.copier.replace(name, variable);
            names.insert(variable, as_written.term(logic, name)?);
        }
        let used = certificate.used_hypotheses();
        let relations = used.iter().map(|&index| statement.hypotheses[index]).chain([statement.claim]);
        let mut relations: Vec<Relation> =
            relations.map(|it| replay.copier.relation(logic, it)).collect::<Result<_, _>>()?;
        let conclusion = relations.pop().expect("the claim comes last").oriented();
        let premises = relations.iter().map(|it| it.equation(logic)).collect::<Result<_, _>>()?;
        let title = certificate.notes.goal.clone();
        let position = |index: u32| used.partition_point(|&earlier| earlier < index as usize) as u32;
        let rule = replay.lemma(logic, &title, premises, proof, &position)?;
        let premises = relations.into_iter().map(Relation::oriented).collect();
        Ok(Some((Self { rule, title: format!("lemma {title}"), premises, conclusion }, names)))
    }

    pub fn reason(&self) -> Reason {
        Reason::Rule { rule: self.rule, title: self.title.clone() }
    }

    /// The conclusion, with `bindings` for the variables. `premises` are the proofs of the premises under them.
    pub fn instance(&self, logic: &mut Logic, bindings: &FxHashMap<Term, Term>, premises: &[Fact]) -> Attempt<Fact> {
        // A variable with no binding occurs nowhere in the conclusion, so any term will do for it.
        let bound = |variable: Term| bindings.get(&variable).copied().unwrap_or(Term::ONE);
        let open: Vec<Term> = logic.kernel.rule(self.rule).schema.open_variables().map(bound).collect();
        let premises: Vec<Theorem> = premises.iter().map(|premise| premise.theorem).collect();
        let theorem = logic.kernel.instance(self.rule, &open, &premises)?;
        Ok(logic.read(theorem, self.conclusion.1))
    }
}

/// A variable for each name of the certificate. They get the letters of the axioms, unless some rule of the certificate
/// speaks of a name, which must then not be taken for one of that rule's own variables.
fn variables(certificate: &Certificate) -> Vec<(Term, Node)> {
    let (kernel, terms) = (certificate.kernel(), certificate.terms());
    let is_name = |term: &Term| matches!(terms.node(*term), Node::Name(_));
    let equations =
        kernel.rules().map(|rule| kernel.rule(rule)).flat_map(|it| it.premises.iter().chain([&it.conclusion]));
    let has_letters = !terms.subterms(equations.flat_map(|it| [it.left, it.right])).iter().any(is_name);
    let number = |term: Term| if let Node::Metavariable(_, number) = terms.node(term) { number + 1 } else { 0 };
    let fresh = terms.iter().map(number).fold(26, u32::max)..;
    let (mut tests, mut actions) = ("bcdefgh".bytes(), "xyzuvw".bytes());
    let variable = |(name, fresh): (Term, u32)| {
        let letter = if terms.is_test(name) { tests.next() } else { actions.next() }.filter(|_| has_letters);
        (name, letter.map_or(Node::Metavariable(terms.sort(name), fresh), notation::variable))
    };
    terms.iter().filter(is_name).zip(fresh).map(variable).collect()
}

struct Replay<'a> {
    source: &'a Kernel,
    copier: Copier<'a>,
    rules: FxHashMap<Rule, Rule>,
}

impl Replay<'_> {
    fn rule(&mut self, logic: &mut Logic, rule: Rule) -> Attempt<Rule> {
        if let Some(&copy) = self.rules.get(&rule) {
            return Ok(copy);
        }
        let entry = self.source.rule(rule);
        let copy = match &entry.origin {
            Origin::Cases { .. } => todo!(),
            Origin::Axiom(axiom) => logic.kernel.axiom(axiom.name)?,
            Origin::Lemma { name, proof } => {
                let premises: Vec<_> =
                    entry.premises.iter().map(|&it| self.equation(logic, it)).collect::<Attempt<_>>()?;
                let conclusion = self.equation(logic, entry.conclusion)?;
                let kernel = &logic.kernel;
                match kernel
                    .rules()
                    .find(|&it| kernel.rule(it).conclusion == conclusion && kernel.rule(it).premises == premises)
                {
                    Some(known) => known,
                    None => deep(|| self.lemma(logic, name, premises, *proof, &|index| index))?,
                }
            }
        };
        self.rules.insert(rule, copy);
        Ok(copy)
    }

    fn equation(&mut self, logic: &mut Logic, Equation { left, right }: Equation) -> Attempt<Equation> {
        Ok(Equation { left: self.copier.term(logic, left)?, right: self.copier.term(logic, right)? })
    }

    /// `position` says which of `premises` an assumption of the source is.
    fn lemma(
        &mut self,
        logic: &mut Logic,
        name: &str,
        premises: Vec<Equation>,
        proof: Theorem,
        position: &dyn Fn(u32) -> u32,
    ) -> Attempt<Rule> {
        logic.lemma(name, premises, |logic| self.step(logic, proof, position, &mut FxHashMap::default()))
    }

    fn step(
        &mut self,
        logic: &mut Logic,
        theorem: Theorem,
        position: &dyn Fn(u32) -> u32,
        copies: &mut FxHashMap<Theorem, Theorem>,
    ) -> Attempt<Theorem> {
        if let Some(&copy) = copies.get(&theorem) {
            return Ok(copy);
        }
        logic.check_budget()?;
        let source = self.source;
        let mut step =
            |replay: &mut Self, logic: &mut Logic, cited| deep(|| replay.step(logic, cited, position, copies));
        let inference = match source.inference(theorem) {
            Inference::Reflexivity(x) => Inference::Reflexivity(self.copier.term(logic, x)?),
            Inference::Symmetry(x) => Inference::Symmetry(step(self, logic, x)?),
            Inference::Transitivity(x, y) => Inference::Transitivity(step(self, logic, x)?, step(self, logic, y)?),
            Inference::Plus(x, y) => Inference::Plus(step(self, logic, x)?, step(self, logic, y)?),
            Inference::Seq(x, y) => Inference::Seq(step(self, logic, x)?, step(self, logic, y)?),
            Inference::Star(x) => Inference::Star(step(self, logic, x)?),
            Inference::Not(x) => Inference::Not(step(self, logic, x)?),
            Inference::Scale(x, weight) => Inference::Scale(step(self, logic, x)?, self.copier.term(logic, weight)?),
            Inference::Assumption(index) => Inference::Assumption(position(index)),
            Inference::Instance(rule, operands) => {
                let (terms, premises) = source.operands(rule, operands);
                let premises: Vec<_> = premises.iter().map(|&it| step(self, logic, it)).collect::<Attempt<_>>()?;
                let copy = self.instance(logic, rule, terms, &premises)?;
                copies.insert(theorem, copy);
                return Ok(copy);
            }
            _ => todo!(),
        };
        let copy = logic.kernel.infer(inference)?;
        copies.insert(theorem, copy);
        Ok(copy)
    }

    fn instance(&mut self, logic: &mut Logic, rule: Rule, terms: &[Term], premises: &[Theorem]) -> Attempt<Theorem> {
        let copy = self.rule(logic, rule)?;
        let mut given = Vec::new();
        for (variable, &term) in self.source.rule(rule).schema.open_variables().zip(terms) {
            given.push((self.copier.term(logic, variable)?, self.copier.term(logic, term)?));
        }
        // A name in the rule has become one more variable, which stands for itself.
        let term = |variable: Term| given.iter().find(|it| it.0 == variable).map_or(variable, |it| it.1);
        let terms: Vec<Term> = logic.kernel.rule(copy).schema.open_variables().map(term).collect();
        Ok(logic.kernel.instance(copy, &terms, premises)?)
    }
}
