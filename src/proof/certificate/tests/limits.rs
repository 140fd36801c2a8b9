//! Short certificates that ask for much.

use super::{assert_rejected, written};
use crate::proof::certificate::{Certificate, Notes};
use crate::testing::naive::{parities, product};
use crate::trusted::certificate::limits::{self, Tally};
use crate::trusted::kernel::{
    AssignmentLaw, Countermodel, Domain, Equation, Family, Inference, Kernel, Model, NameSort, Node, Rejection,
    Relation, RelationKind, Semiring, Statement, TableSource, Term, Terms, Weight,
};

/// A certificate whose last term is on both sides of the claim. The terms start with the action `a`.
fn about(terms: &[String], evidence: &str) -> String {
    let (last, terms) = (terms.len(), terms.join("\n"));
    format!(
        "Certificate(format: 1, semiring: Bool, tests: [], actions: [\"a\"], terms: \"name a\n{terms}\", \
         hypotheses: [], claim: (Equal, {last}, {last}), evidence: {evidence})"
    )
}

fn proof(lemmas: &str, steps: &str, conclusion: usize) -> String {
    format!("Proof(axioms: [], lemmas: [{lemmas}], steps: \"{steps}\", conclusion: {conclusion})")
}

fn doublings(count: usize) -> Vec<String> {
    (0..count).map(|part| format!(". {part} {part}")).collect()
}

#[test]
fn exponential_and_deep_terms_cost_their_size_as_graphs() {
    let terms = doublings(50_000);
    let certificate = Certificate::read(&about(&terms, &proof("", "refl 50000", 0))).unwrap();
    assert!(written(&certificate).len() < 1 << 20);

    let model = "Refutation((states: 1, from: 0, to: 0, floor: 0, tests: {}, actions: {\"a\": [(0, 0, 1)]}))";
    assert_rejected(&about(&terms, model), "the claim holds");
    assert_rejected(&about(&terms, &proof("", "refl 49999", 0)), "another equation than the claim");
}

#[test]
fn the_depth_of_the_statement_is_bounded() {
    let text = about(&doublings((1 << 20) + 1), &proof("", "refl 0", 0));
    assert_rejected(&text, "the limit is 1048576 levels of nesting");
}

#[test]
fn the_subterms_of_the_statement_are_bounded() {
    let mut terms = Terms::new(Semiring::boolean());
    // Each side is as deep as it may be, and they share only `1`.
    let left = (0..1 << 20).fold(Term::ONE, |part, _| terms.star(part));
    let right = (1..1 << 20).fold(Term::ONE, |part, _| terms.not(part));
    let verdicts = [right, terms.not(right)].map(|right| {
        let claim = Relation { kind: RelationKind::Equal, left, right };
        limits::statement(&terms, &Statement { hypotheses: vec![], claim }).map_err(|why| why.to_string())
    });
    assert!(matches!(&verdicts, [Ok(()), Err(why)] if why.ends_with("2097152 subterms in the statement")));
}

#[test]
fn the_statements_of_lemmas_are_bounded_together() {
    let lemma = |number| format!("(name: \"large\", premises: [], steps: \"refl 100000\", conclusion: {number}),");
    let lemmas: String = (0..21).map(lemma).collect();
    let text = about(&doublings(100_000), &proof(&lemmas, "refl 100000", 21));
    assert_rejected(&text, "the limit is 2097152 subterms in the statements of lemmas");
}

#[test]
fn the_file_is_bounded_before_it_is_decoded() {
    assert!(limits::file(256 << 20).is_ok());
    let why = Certificate::decode(&vec![0; (256 << 20) + 1]).unwrap_err().to_string();
    assert!(why.ends_with("the limit is 268435456 bytes"), "{why}");
}

#[test]
fn lists_are_bounded_before_they_are_read() {
    let text = about(&[], &proof("", "refl 0", 0)).replace("tests: [", &format!("tests: [{}", ",".repeat(1 << 22)));
    assert_rejected(&text, "the limit is 4194304 list items");
}

#[test]
fn nested_products_are_bounded() {
    let nested = |depth: usize, factor: &str| {
        let semiring = format!("{}{factor}{}", "Product(Powerset([]), ".repeat(depth), ")".repeat(depth));
        about(&[], &proof("", "refl 0", 0)).replace("Bool", &semiring)
    };
    assert!(Certificate::read(&nested(8, "Powerset([\"r\"])")).is_ok());
    assert!(Certificate::read(&nested(22, &format!("Powerset([\"{}\"])", "r".repeat(1000)))).is_ok());
    assert_rejected(&nested(23, &format!("Powerset([\"{}\"])", "r".repeat(12 << 20))), "bytes for the semiring");
    assert!(Certificate::read(&nested(23, "Bool")).is_ok());
    assert_rejected(&nested(24, "Bool"), "the limit on products in one semiring is 23");
    assert_rejected(&nested(100_000, "Bool"), "recursion limit");
}

#[test]
fn the_members_of_a_powerset_and_the_entries_of_a_table_count_toward_the_semiring() {
    // Under 15 products a text has 16 copies, and each takes 64 bytes more than its length.
    let fits = |factor| {
        let nest = |inner, level| if level < 8 { product(Family::Bool, inner) } else { product(inner, Family::Bool) };
        let nested = (0..15).fold(factor, nest);
        limits::semiring(&nested).is_ok()
    };
    let powerset = |length| Family::Powerset(vec!["r".repeat(length)]);
    let table = |length| {
        let element = "e".repeat(length);
        let (elements, zero, one) = (vec![element.clone()], element.clone(), element);
        Family::Table(TableSource { add: vec![elements.clone()], mul: vec![elements.clone()], elements, zero, one })
    };
    let (whole, third) = ((16 << 20) - 64, (16 << 20) / 3 - 64);
    assert_eq!(
        [powerset(whole), powerset(whole + 1), table(third), table(third + 1)].map(fits),
        [true, false, true, false]
    );
}

#[test]
fn each_count_of_a_proof_stops_at_its_limit() {
    let (terms, mut tally) = (Terms::new(Semiring::boolean()), Tally::nearly_full());
    let mut one_of_each = || {
        let lemma = tally.lemma(&terms, &[Equation { left: Term::ONE, right: Term::ONE }], 0);
        [tally.step(), tally.operands(1), tally.instance(1), lemma].map(|result| match result {
            Err(Rejection::Limit { limit, .. }) => Some(limit),
            _ => None,
        })
    };
    assert_eq!(one_of_each(), [None; 4]);
    assert_eq!(one_of_each(), [1 << 24, 1 << 25, 1 << 29, 1 << 21].map(Some));
    assert!(limits::terms(16_000_000).is_ok() && limits::terms(16_000_001).is_err());
}

#[test]
fn a_statement_that_is_far_longer_than_its_certificate_is_cut_short() {
    let (name, hypotheses) = ("a".repeat(1 << 20), "(Equal, 0, 0),".repeat(10_000));
    let text = about(&[], &proof("", "refl 0", 0)).replace("hypotheses: [", &format!("hypotheses: [{hypotheses}"));
    let text = text.replace("[\"a\"]", &format!("[\"{name}\"]")).replace("name a", &format!("name {name}"));
    let certificate = Certificate::read(&text).unwrap();
    let printed = crate::syntax::statement_text(certificate.terms(), certificate.statement(), &Default::default(), "g");
    assert!(printed.len() < 140 << 20 && printed.ends_with("goes on past the limit of 128 MiB.\n"));
}

/// The limit that `count` meets when the tally has room for just `room` more subterms of rules.
fn limit_met(room: usize, count: impl Fn(&mut Tally) -> Result<(), Rejection>) -> Option<usize> {
    let mut tally = Tally::default();
    tally.instance((1 << 29) - room).unwrap();
    count(&mut tally).err().map(|why| if let Rejection::Limit { limit, .. } = why { limit } else { 0 })
}

#[test]
fn laws_of_assignment_and_cases_count_as_what_they_build() {
    let mut terms = Terms::new(Semiring::boolean());
    let n = terms.declare_variable("n", Domain::Range(1, 100)).unwrap();
    let n = terms.name(n);
    let any = terms.build(Node::AssignAny(n));
    let [shallow, deep] = [3, 4].map(|levels| (0..levels).fold(n, |part, _| terms.build(Node::Abs(part))));
    use AssignmentLaw::{Any, AnySkip, Evaluate, Values};
    for (law, subject, cost) in
        [(Values, n, 500), (Any, any, 500), (AnySkip, n, 15), (Evaluate, shallow, 15), (Evaluate, deep, 5)]
    {
        let verdicts = [cost, cost - 1].map(|room| limit_met(room, |tally| tally.law(&terms, law, subject)));
        assert_eq!(verdicts, [None, Some(1 << 29)], "{law:?}");
    }
    // Three subterms and one equation.
    let statement = [Equation { left: any, right: Term::ONE }];
    for (room, cases, expected) in [(40, 10, None), (39, 10, Some(1 << 29)), (1 << 29, 4_000_001, Some(16_000_000))] {
        assert_eq!(limit_met(room, |tally| tally.lemma(&terms, &statement, cases)), expected);
    }
}

#[test]
fn the_subject_of_a_law_is_bounded() {
    let mut terms = Terms::new(Semiring::boolean());
    let one = terms.build(Node::Number(1.into()));
    let largest = (1..1 << 21).fold(one, |part, _| terms.build(Node::Abs(part)));
    let verdicts = [largest, terms.build(Node::Abs(largest))]
        .map(|subject| Tally::default().law(&terms, AssignmentLaw::Evaluate, subject).map_err(|why| why.to_string()));
    assert!(matches!(&verdicts, [Ok(()), Err(why)] if why.ends_with("2097152 subterms in the subject of a law")));
}

/// The proof of `x = x`, where `x` is what `side` builds from the action `a`. `more` may prove things first.
fn reflexive(
    family: Family,
    side: impl Fn(&mut Terms, Term) -> Term,
    more: impl Fn(&mut Kernel, Term) -> Notes,
) -> Result<Certificate, Rejection> {
    let mut terms = Terms::new(Semiring::new(family).unwrap());
    let a = terms.declare("a", NameSort::Action).unwrap();
    let a = terms.name(a);
    let x = side(&mut terms, a);
    let claim = Relation { kind: RelationKind::Equal, left: x, right: x };
    let mut kernel = Kernel::new(terms, Statement { hypotheses: vec![], claim }).unwrap();
    let (notes, proof) = (more(&mut kernel, x), kernel.infer(Inference::Reflexivity(x)).unwrap());
    Certificate::proof(kernel, proof, notes)
}

#[track_caller]
fn assert_limit(made: Result<Certificate, Rejection>, expected: &str) {
    let why = made.map(drop).expect_err(expected);
    assert!(why.is_limit() && why.to_string().ends_with(expected), "{why}");
}

#[test]
fn no_certificate_is_made_that_the_checker_would_refuse() {
    let nothing = |_: &mut Kernel, _| Notes::default();
    let flat = |terms: &mut Terms, a| terms.product(vec![a; 1_060_000]);
    assert_limit(reflexive(Family::Bool, flat, nothing), "1048576 levels of nesting in the statement");

    let nested = |factor| (0..23).fold(factor, |inner, _| product(Family::Powerset(vec![]), inner));
    let table = reflexive(nested(Family::Table(parities())), |_, a| a, nothing).unwrap();
    assert!(Certificate::read(&written(&table)).is_ok());
    let long = nested(Family::Powerset(vec!["r".repeat(11 << 20)]));
    assert_limit(reflexive(long, |_, a| a, nothing), "bytes for the semiring");

    // Lemmas count only if something cites them.
    let lemmas = |is_cited: bool| {
        move |kernel: &mut Kernel, x| {
            let mut notes = Notes::default();
            for _ in 0..21 {
                kernel.begin_lemma(vec![]).unwrap();
                let step = kernel.infer(Inference::Reflexivity(x)).unwrap();
                kernel.end_lemma("large", step).unwrap();
                let cited = super::writing::notes_that_cite(kernel, step).derivation.chains;
                notes.derivation.chains.extend(cited.into_iter().filter(|_| is_cited));
            }
            notes
        }
    };
    let long = |terms: &mut Terms, a| terms.product(vec![a; 100_000]);
    assert!(reflexive(Family::Bool, long, lemmas(false)).is_ok());
    assert_limit(reflexive(Family::Bool, long, lemmas(true)), "subterms in the statements of lemmas");
}

#[test]
fn a_model_with_too_many_edges_for_a_file_is_no_certificate() {
    let mut terms = Terms::new(Semiring::boolean());
    let unused = terms.declare("a", NameSort::Action).unwrap();
    let claim = Relation { kind: RelationKind::Equal, left: Term::ONE, right: Term::ZERO };
    let kernel = Kernel::new(terms, Statement { hypotheses: vec![], claim }).unwrap();
    let actions = [(unused, vec![(0, 0, Weight(1)); 1_400_000])].into();
    let countermodel =
        Countermodel { model: Model { states: 1, actions, ..Model::default() }, ..Countermodel::default() };
    assert_limit(
        Certificate::refutation(kernel, countermodel, Notes::default(), Default::default()),
        "4194304 list items",
    );
}
