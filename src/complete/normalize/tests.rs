use proptest::prelude::*;

use super::*;
use crate::proof::Order;
use crate::syntax::{Options, Source, read_expression, statement_text};
use crate::terms::Word;
use crate::testing::{config, family, shape};
use crate::trusted::kernel::{Evaluator, Semiring};

fn run(file: &str, expression: &str) -> Result<Normalized, NormalizeError> {
    let expression = read_expression(Some(&Source::from_text(file)), &Options::default(), expression, None, None);
    normalize(expression.unwrap(), &Limits::default())
}

fn normal_form(file: &str, expression: &str) -> String {
    run(file, expression).unwrap().normal_form
}

#[test]
fn small_expressions_get_the_sums_of_the_paper() {
    assert_eq!(normal_form("tests p", "0"), "0@1");
    assert_eq!(normal_form("tests p", "1"), "p@1 + !p@1");
    assert_eq!(normal_form("", "p a !p + !p"), "!p@1 + (p a !p)@1");
    assert_eq!(normal_form("", "while p do a"), "!p@1 + (p a (p a)* !p)@1");
    assert_eq!(normal_form("", "a*"), "1@1 + (a a*)@1");
    assert_eq!(normal_form("semiring tropical(9) tests p", "(p a@2) (b@3 p)"), "(p a (p + !p) b p)@5");
    assert_eq!(normal_form("semiring arctic(3) tests p", "(p@1)*"), "p@3 + !p@0");
}

#[test]
fn the_certificate_states_the_printed_equation_and_assumes_nothing() {
    let Normalized { normal_form, certificate } = run("assume a = 0", "while p do a").unwrap();
    let text = statement_text(certificate.terms(), certificate.statement(), &certificate.notes.spelling, "g");
    assert_eq!(text, format!("semiring bool\ntests p\nactions a\ngoal g: while p do a = {normal_form}\n"));
}

#[test]
fn only_the_tests_of_the_expression_count_against_the_limit() {
    let file = "tests p1 p2 p3 p4 p5 p6 p7";
    assert_eq!(normal_form(file, "p7"), "p7@1");
    let Err(NormalizeError::TooLarge(why)) = run(file, "p1 p2 p3 p4 p5 p6 p7") else { panic!("not refused") };
    assert!(why.contains("has 7 tests") && why.contains("is 6 tests"), "{why}");
}

#[test]
fn a_normal_form_too_long_to_print_is_refused() {
    let Err(NormalizeError::TooLarge(why)) = run("", "((a^1000)^1000)^1000") else { panic!("not refused") };
    assert!(why.contains(&MAX_SIZE.to_string()), "{why}");
}

/// A store in which each literal is an action, and the image of `term` there.
fn with_plain_letters(terms: &Terms, term: Term) -> (Terms, Term) {
    let mut plain = Terms::new((**terms.semiring()).clone());
    let mut copier = crate::terms::Copier::new(terms);
    for part in terms.subterms([term]) {
        let letter = match terms.node(part) {
            Node::Name(name) => terms.names().text(name).to_owned(),
            Node::Not(test) => {
                let Node::Name(name) = terms.node(test) else { panic!("only names are negated") };
                format!("not_{}", terms.names().text(name))
            }
            _ => continue,
        };
        let name = plain.declare(&letter, NameSort::Action).unwrap();
        copier.replace(part, plain.name(name));
    }
    let image = copier.term(&mut plain, term).unwrap();
    (plain, image)
}

fn plain_weight(plain: &mut Terms, term: Term, atoms: &[u32], actions: &[u32]) -> crate::trusted::kernel::Weight {
    let literal = |atom: u32, test: u32| format!("{}p{test}", if atom >> test & 1 == 1 { "" } else { "not_" });
    let mut letters = Vec::new();
    for (position, &atom) in atoms.iter().enumerate() {
        letters.extend([literal(atom, 0), literal(atom, 1)]);
        letters.extend(actions.get(position).map(|action| format!("a{action}")));
    }
    let actions: Vec<Name> = letters.iter().map(|it| plain.declare(it, NameSort::Action).unwrap()).collect();
    let word = Word { atoms: vec![Vec::new(); actions.len() + 1], actions, ..Default::default() };
    let model = word.countermodel(plain.semiring(), plain.semiring().zero());
    Evaluator::new(plain, &model.model).unwrap().weight(term, model.from, model.to).unwrap()
}

/// Whether every word that has a weight is a guarded string.
fn spells_only_guarded_strings(mut plain: Terms, term: Term) -> bool {
    let mut either = |x: &str, y: &str| {
        let letters = [x, y].map(|it| plain.declare(it, NameSort::Action).unwrap()).map(|it| plain.name(it));
        plain.sum(letters)
    };
    let (first, second, action) = (either("p0", "not_p0"), either("p1", "not_p1"), either("a0", "a1"));
    let step = plain.product([action, first, second]);
    let steps = plain.star(step);
    let (strings, top) = (plain.product([first, second, steps]), plain.semiring().top());
    let claim = Relation { kind: RelationKind::Below, left: term, right: plain.scale(strings, top) };
    let mut bench = Workbench::new(plain, Statement { hypotheses: Vec::new(), claim }, &Limits::default()).unwrap();
    bench.holds(claim.left, Order::Below, claim.right).unwrap()
}

#[test]
fn works_with_no_cap() {
    assert_eq!(normal_form("semiring tropical\ntests p", "while p do a@2.5"), "!p@0 + (p a ((p a)@2.5)* !p)@2.5");
    for semiring in ["arctic", "viterbi", "bottleneck", "lukasiewicz", "godel", "tropical(1000000)"] {
        let weight = if semiring.starts_with("tropical") { "3" } else { "1/2" };
        run(&format!("semiring {semiring}\ntests p"), &format!("(p a@{weight} + b + @{weight})*")).unwrap();
    }
}

#[test]
fn refuses_variables_and_unknown_weights() {
    for (expression, cause) in [("a; n := 1", "no place for variables"), ("a@s", "`s` is unknown")] {
        let refusal = run("var n: 0..3\nvar s: weight", expression).map(|it| it.normal_form);
        assert!(matches!(&refusal, Err(NormalizeError::TooLarge(why)) if why.contains(cause)), "{refusal:?}");
    }
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn the_normal_form_is_proper_and_certified(family in family(), shape in shape(4)) {
        let semiring = Semiring::new(family).unwrap();
        let mut terms = Terms::new(semiring.clone());
        ["p0", "p1"].iter().for_each(|test| _ = terms.declare(test, NameSort::Test));
        let term = shape.build(&mut terms);
        let expression = Expression::new(terms, term);
        let certificate = normalize(expression, &Limits::default()).unwrap().certificate;
        prop_assert_eq!(certificate.statement().claim.left, term);

        let (mut plain, sum) = with_plain_letters(certificate.terms(), certificate.statement().claim.right);
        for (length, code) in (0..3).flat_map(|length| (0..4u32 << (3 * length)).map(move |code| (length, code))) {
            let atoms: Vec<u32> = (0..=length).map(|position| code >> (3 * position) & 3).collect();
            let actions: Vec<u32> = (0..length).map(|position| code >> (3 * position + 2) & 1).collect();
            prop_assert_eq!(plain_weight(&mut plain, sum, &atoms, &actions), shape.weigh(&semiring, &atoms, &actions));
        }
        prop_assert!(spells_only_guarded_strings(plain, sum));
    }
}
