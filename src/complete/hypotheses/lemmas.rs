//! A user's lemma, carried from its own certificate into the proof of a later goal.
//!
//! Its steps are replayed with a variable for each name, in a scope whose premises are the hypotheses that it used. The
//! result is a closed rule: it holds of any terms, and adds nothing to what the later goal assumes.

use rustc_hash::FxHashMap;

use crate::complete::replay::Transfer;
use crate::proof::budget::Attempt;
use crate::proof::certificate::{Certificate, Reason};
use crate::proof::{Fact, Logic, Order};
use crate::terms::Copier;
use crate::trusted::certificate::Evidence;
use crate::trusted::kernel::{Inference, Node, Relation, Rule, Sort, Term, Theorem, notation};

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
        let mut replay = Transfer::new(certificate.kernel(), Copier::new(source));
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
        // A variable with no binding occurs nowhere in the conclusion, so anything of its sort will do for it.
        let unit = logic.semiring().one();
        let unit = logic.weight(unit);
        let any = |variable: Term| if logic.sort(variable) == Sort::Weight { unit } else { Term::ONE };
        let bound = |variable: Term| bindings.get(&variable).copied().unwrap_or_else(|| any(variable));
        let open: Vec<Term> = logic.kernel.rule(self.rule).schema.open_variables().map(bound).collect();
        let premises: Vec<Theorem> = premises.iter().map(|premise| premise.theorem).collect();
        let theorem = logic.kernel.instance(self.rule, &open, &premises)?;
        Ok(logic.read(theorem, self.conclusion.1))
    }
}

/// A variable for each name of the certificate. They get the letters of the axioms, unless some rule of the certificate
/// speaks of a name, which must then not be taken for one of that rule's own variables.
///
/// A proof by the laws of assignment keeps its actions and tests, as those laws do not hold of any term in their place.
fn variables(certificate: &Certificate) -> Vec<(Term, Node)> {
    let (kernel, terms) = (certificate.kernel(), certificate.terms());
    let assigns =
        certificate.dependencies().theorems().any(|it| matches!(kernel.inference(it), Inference::Assignment(..)));
    let sorts = if assigns { &[Sort::Weight][..] } else { &[Sort::Test, Sort::Term, Sort::Weight] };
    let is_name = |term: &Term| matches!(terms.node(*term), Node::Name(_)) && sorts.contains(&terms.sort(*term));
    let equations =
        kernel.rules().map(|rule| kernel.rule(rule)).flat_map(|it| it.premises.iter().chain([&it.conclusion]));
    let has_letters = !terms.subterms(equations.flat_map(|it| [it.left, it.right])).iter().any(is_name);
    let number = |term: Term| if let Node::Metavariable(_, number) = terms.node(term) { number + 1 } else { 0 };
    let fresh = terms.iter().map(number).fold(26, u32::max)..;
    let (mut tests, mut actions, mut weights) = ("bcdefgh".bytes(), "xyzuvw".bytes(), "str".bytes());
    let variable = |(name, fresh): (Term, u32)| {
        let letters = match terms.sort(name) {
            Sort::Test => &mut tests,
            Sort::Term => &mut actions,
            _ => &mut weights,
        };
        let letter = letters.next().filter(|_| has_letters);
        (name, letter.map_or(Node::Metavariable(terms.sort(name), fresh), notation::variable))
    };
    terms.iter().filter(is_name).zip(fresh).map(variable).collect()
}
