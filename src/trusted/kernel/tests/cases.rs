//! The rule of cases, with what it accepts and what it rejects.

use super::{prefix, store_with_variables, verdict};
use crate::trusted::kernel::{
    Equation, Exact, Family, Inference, Kernel, Rejection, Relation, RelationKind, Rule, Statement, Term, Terms,
};

fn kernel(family: Family, claim: &str) -> Kernel {
    let mut terms = store_with_variables(family);
    let Equation { left, right } = equations(&mut terms, claim)[0];
    let claim = Relation { kind: RelationKind::Equal, left, right };
    Kernel::new(terms, Statement { hypotheses: vec![claim], claim }).unwrap()
}

fn equations(terms: &mut Terms, text: &str) -> Vec<Equation> {
    let equation = |text: &str| {
        let (left, right) = text.split_once(" is ").unwrap();
        Equation { left: prefix(terms, left), right: prefix(terms, right) }
    };
    text.split(',').map(equation).collect()
}

/// The lemma whose conclusion is the last of its premises.
fn restating(kernel: &mut Kernel, premises: &str) -> Rule {
    let premises = equations(kernel.terms_mut(), premises);
    let last = premises.len() as u32 - 1;
    kernel.begin_lemma(premises).unwrap();
    let assumed = kernel.infer(Inference::Assumption(last)).unwrap();
    kernel.end_lemma("case", assumed).unwrap()
}

/// `general` lists the premises and then the conclusion.
fn by_cases(kernel: &mut Kernel, variable: &str, general: &str, cases: &[&str]) -> Result<Rule, Rejection> {
    let cases = cases.iter().map(|case| restating(kernel, case)).collect();
    let (variable, mut premises) = (prefix(kernel.terms_mut(), variable), equations(kernel.terms_mut(), general));
    let conclusion = premises.pop().unwrap();
    kernel.lemma_by_cases("cases", variable, premises, conclusion, cases)
}

#[test]
fn each_element_needs_exactly_its_instance() {
    let (general, zero, one) = ("@ x ?s is y, @ x ?s is y", "@ x %0 is y", "@ x %1 is y");
    for (variable, general, cases, expected) in [
        ("?s", general, &[zero, one][..], Ok(())),
        ("?s", "@ ?x (w. ?s ?t) is y, @ ?x (w. ?s ?t) is y", &["@ ?x (w. %0 ?t) is y", "@ ?x (w. %1 ?t) is y"], Ok(())),
        ("?s", "@ x (w* ?s) is y, @ x (w* ?s) is y", &[one, one], Ok(())),
        ("?s", general, &[one, zero], Err(Rejection::WrongCase(0))),
        ("?s", general, &[zero, zero], Err(Rejection::WrongCase(1))),
        ("?t", general, &[zero, one], Err(Rejection::WrongCase(0))),
        ("?s", general, &[zero], Err(Rejection::CaseCount)),
        ("?s", general, &[zero, one, one], Err(Rejection::CaseCount)),
        // No premise may be dropped or changed, and no other conclusion drawn.
        ("?s", "@ x ?s is y", &[zero, one], Err(Rejection::WrongCase(0))),
        ("?s", general, &[zero, "x is y, @ x %1 is y"], Err(Rejection::WrongCase(1))),
        ("?s", "@ x %0 is y, @ x ?s is y", &[zero, one], Err(Rejection::WrongCase(1))),
        ("?s", "@ x ?s is y, @ x ?s is z", &[zero, one], Err(Rejection::WrongCase(0))),
        ("?s", "@ x ?s is y, @ z ?s is y", &[zero, one], Err(Rejection::WrongCase(0))),
    ] {
        let found = by_cases(&mut kernel(Family::Bool, "x is x"), variable, general, cases);
        assert_eq!(found.map(drop), expected, "`{general}` from {cases:?}");
    }
}

#[test]
fn cases_are_on_a_weight_metavariable_of_a_finite_semiring() {
    let cases = ["@ x #0 is y", "@ x #1 is y"];
    for variable in ["s", "?x", "?b", "#0", "w* ?s"] {
        let found = by_cases(&mut kernel(Family::Bool, "x is x"), variable, "@ x s is y, @ x s is y", &cases);
        assert_eq!(verdict(found), "NotAWeightMetavariable", "{variable}");
    }
    for cases in [&cases[..], &[]] {
        let found = by_cases(&mut kernel(Family::Exact(Exact::Godel), "x is x"), "?s", "@ x ?s is y", cases);
        assert_eq!(found, Err(Rejection::CaseCount));
    }
}

#[test]
fn a_lemma_by_cases_applies_to_an_unknown_weight() {
    let mut kernel = kernel(Family::Bool, "@ x s is y");
    let rule = by_cases(&mut kernel, "?s", "@ x ?s is y, @ x ?s is y", &["@ x %0 is y", "@ x %1 is y"]).unwrap();
    let [assumed, other] =
        [Inference::Assumption(0), Inference::Reflexivity(Term::ONE)].map(|it| kernel.infer(it).unwrap());
    let proof = kernel.instance(rule, &[], &[assumed]).unwrap();
    assert_eq!(kernel.proves_claim(proof), Ok(()));
    assert_eq!(verdict(kernel.instance(rule, &[], &[other])), "NotAnInstance");
}

#[test]
fn an_unknown_weight_is_a_name_and_no_metavariable() {
    let mut kernel = kernel(Family::Bool, "@ x t is y");
    let (rule, assumed) = (restating(&mut kernel, "@ x s is y"), kernel.infer(Inference::Assumption(0)).unwrap());
    assert_eq!(verdict(kernel.instance(rule, &[], &[assumed])), "NotAnInstance");
}
