//! Coq against the kernel, on each rule that computes. The proofs are built by hand, so no rule depends on a search to
//! be tried. `tests/cli/coq.rs` has the prover's own proofs.

use std::process::Command;

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::export::{Format, render};
use crate::proof::certificate::Certificate;
use crate::trusted::kernel::{
    Amount, AssignmentLaw, Comparison, Domain, Equation, Exact, Family, Inference, Kernel, NameSort, Node, Operator,
    Relation, RelationKind, Rule, Semiring, Sort, Statement, TableSource, Term, Terms, Theorem, Weight, notation,
};

/// What `coqc` prints for `file`, or its complaint. There is nothing if it is not installed.
fn coqc(file: &str) -> Option<Result<String, String>> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("proof.v"), file).unwrap();
    let Ok(output) = Command::new("coqc").arg("proof.v").current_dir(&folder).output() else {
        assert!(std::env::var_os("WKAT_REQUIRE_TOOLS").is_none(), "coqc is not installed");
        return None;
    };
    let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    Some(if output.status.success() && err.is_empty() { Ok(out) } else { Err(err) })
}

#[track_caller]
fn assert_replays(file: &str) {
    match coqc(file) {
        Some(Ok(printed)) => assert_eq!(printed.trim(), "Closed under the global context"),
        Some(Err(complaint)) => panic!("{complaint:.3000}\n{file:.30000}"),
        None => {}
    }
}

/// Coq must refuse `file` once `text` is changed everywhere, which leaves only its own computation to disagree.
#[track_caller]
fn assert_refuses(file: &str, text: &str, altered: &str) {
    assert!(file.contains(text), "{text}");
    if let Some(outcome) = coqc(&file.replace(text, altered)) {
        let complaint = outcome.expect_err(altered).split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(complaint.contains("expected to have type"), "{complaint}");
    }
}

fn kernel(family: Family) -> Kernel {
    let claim = Relation { kind: RelationKind::Equal, left: Term::ONE, right: Term::ONE };
    Kernel::new(Terms::new(Semiring::new(family).unwrap()), Statement { hypotheses: Vec::new(), claim }).unwrap()
}

fn make(kernel: &mut Kernel, node: Node) -> Term {
    kernel.terms_mut().make(node).unwrap()
}

fn name(kernel: &mut Kernel, text: &str, sort: NameSort) -> Term {
    let name = kernel.terms_mut().declare(text, sort).unwrap();
    make(kernel, Node::Name(name))
}

fn by_axiom(kernel: &mut Kernel, axiom: &str, terms: &[Term]) -> Theorem {
    let rule = kernel.axiom(axiom).unwrap();
    kernel.instance(rule, terms, &[]).unwrap()
}

/// The export of the claim that the left sides of `theorems` have the same sum as their right sides.
fn export(mut kernel: Kernel, theorems: Vec<Theorem>) -> String {
    let sum = theorems.into_iter().reduce(|sum, next| kernel.infer(Inference::Plus(sum, next)).unwrap()).unwrap();
    let Equation { left, right } = kernel.equation(sum);
    kernel.restate(Relation { kind: RelationKind::Equal, left, right }).unwrap();
    render(&Certificate::proof(kernel, sum, Default::default()).unwrap(), Format::Coq, &Default::default()).unwrap()
}

fn product(first: Family, second: Family) -> Family {
    Family::Product(first.into(), second.into())
}

/// The bounds, small fractions, and fractions of 60 digits.
fn sample_weights(semiring: &Semiring) -> Vec<Weight> {
    if let Some((first, second)) = semiring.factors() {
        let seconds = sample_weights(second).into_iter().rev().cycle();
        return sample_weights(first).into_iter().zip(seconds).map(|(x, y)| semiring.pair(x, y)).collect();
    }
    let long = |base: u32, exponent| BigInt::from(base).pow(exponent);
    let small = [(0, 1), (1, 1), (1, 3), (5, 6), (7, 2)].map(|(above, below)| (above.into(), below.into()));
    let fractions = small.into_iter().chain([(long(3, 125), long(7, 71)), (long(11, 60), 1.into())]);
    let amounts = fractions.map(|(above, below)| Amount::Finite(BigRational::new(above, below)));
    amounts.chain([Amount::MinusInfinity, Amount::Infinity]).filter_map(|it| semiring.of_amount(it)).collect()
}

/// The sum, product and star of sample weights and of an unknown, by the axioms and through a lemma.
fn arithmetic(family: Family) -> String {
    let mut kernel = kernel(family);
    let weights = sample_weights(kernel.terms().semiring());
    let mut weights: Vec<Term> = weights.into_iter().map(|it| make(&mut kernel, Node::Weight(it))).collect();
    weights.push(name(&mut kernel, "s", NameSort::Weight));

    kernel.begin_lemma(Vec::new()).unwrap();
    let [x, r, s] = [b'x', b'r', b's'].map(|letter| make(&mut kernel, notation::variable(letter)));
    let (sum, star) = (make(&mut kernel, Node::WeightSum(r, s)), make(&mut kernel, Node::WeightStar(s)));
    let step = by_axiom(&mut kernel, "weight_product", &[x, sum, star]);
    let nested = kernel.end_lemma("nested", step).unwrap();

    let (a, mut theorems) = (name(&mut kernel, "a", NameSort::Action), Vec::new());
    for (position, &s) in weights.iter().enumerate() {
        theorems.push(by_axiom(&mut kernel, "weight_star", &[s]));
        theorems.push(kernel.instance(nested, &[a, weights[2], s], &[]).unwrap());
        for &t in &weights[position..] {
            theorems.push(by_axiom(&mut kernel, "weight_sum", &[a, t, s]));
            theorems.push(by_axiom(&mut kernel, "weight_product", &[a, s, t]));
        }
    }
    export(kernel, theorems)
}

#[test]
fn coq_computes_as_the_kernel_does_in_each_semiring_with_no_size() {
    use Exact::*;
    for kind in [Tropical, Arctic, Viterbi, Bottleneck, Lukasiewicz, Godel] {
        assert_replays(&arithmetic(Family::Exact(kind)));
    }
    let finite_and_not = product(Family::Arctic(3), Family::Exact(Viterbi));
    assert_replays(&arithmetic(product(Family::Exact(Arctic), finite_and_not)));
}

#[test]
fn coq_refuses_wrong_arithmetic() {
    assert_refuses(&arithmetic(Family::Exact(Exact::Viterbi)), "(5 # 18)", "(5 # 19)");
}

/// `b y = y => (b y)@(r s) = y@(s r)`, by cases on those of `r` and `s` that are still metavariables.
fn weights_commute(kernel: &mut Kernel, r: Term, s: Term) -> Rule {
    let [b, y] = [b'b', b'y'].map(|letter| make(kernel, notation::variable(letter)));
    let premise = Equation { left: make(kernel, Node::Seq(b, y)), right: y };
    let (forward, backward) = (make(kernel, Node::WeightProduct(r, s)), make(kernel, Node::WeightProduct(s, r)));
    let Some(open) = [r, s].into_iter().find(|&it| kernel.terms().value(it).is_none()) else {
        kernel.begin_lemma(vec![premise]).unwrap();
        let given = kernel.infer(Inference::Assumption(0)).unwrap();
        let scaled = kernel.infer(Inference::Scale(given, forward)).unwrap();
        return kernel.end_lemma("one case", scaled).unwrap();
    };
    let elements = kernel.terms().semiring().elements().unwrap();
    let case = |element| {
        let element = make(kernel, Node::Weight(element));
        if open == r { weights_commute(kernel, element, s) } else { weights_commute(kernel, r, element) }
    };
    let cases = elements.map(case).collect();
    let [left, right] = [Node::Scale(premise.left, forward), Node::Scale(y, backward)].map(|it| make(kernel, it));
    kernel.lemma_by_cases("weights commute", open, vec![premise], Equation { left, right }, cases).unwrap()
}

#[test]
fn coq_takes_cases_over_each_finite_semiring() {
    let texts = |texts: &str| texts.split(' ').map(str::to_owned).collect::<Vec<_>>();
    let table = TableSource {
        elements: texts("yes no"),
        zero: "no".into(),
        one: "yes".into(),
        add: vec![texts("yes yes"), texts("yes no")],
        mul: vec![texts("yes no"), texts("no no")],
    };
    for family in [
        Family::Tropical(2),
        Family::Powerset(texts("r w")),
        product(Family::Arctic(1), Family::Bool),
        product(Family::Table(table), Family::Lukasiewicz(3)),
    ] {
        let mut kernel = kernel(family);
        let [r, s] = [b'r', b's'].map(|letter| make(&mut kernel, notation::variable(letter)));
        let rule = weights_commute(&mut kernel, r, s);
        let p = name(&mut kernel, "p", NameSort::Test);
        let unknowns = ["s", "t"].map(|it| name(&mut kernel, it, NameSort::Weight));
        let premise = by_axiom(&mut kernel, "test_idempotent", &[p]);
        let theorem = kernel.instance(rule, &unknowns, &[premise]).unwrap();
        assert_replays(&export(kernel, vec![theorem]));
    }
}

fn variable(kernel: &mut Kernel, text: &str, domain: Domain) -> Term {
    let name = kernel.terms_mut().declare_variable(text, domain).unwrap();
    make(kernel, Node::Name(name))
}

fn number(kernel: &mut Kernel, number: i64) -> Term {
    make(kernel, Node::Number(number.into()))
}

/// Each law of assignment, on each subject that the kernel accepts from a stock of commands and their pairs.
fn assignments() -> String {
    let mut kernel = kernel(Family::Bool);
    let k = &mut kernel;
    let labels = ["red", "green", "blue"].map(|it| k.terms_mut().declare(it, NameSort::Label).unwrap());
    let [red, _, blue] = labels.map(|it| make(k, Node::Name(it)));
    let (x, y) = (variable(k, "x", Domain::Range(-2, 2)), variable(k, "y", Domain::Range(7, 7)));
    let (done, light) = (variable(k, "done", Domain::Bool), variable(k, "light", Domain::Labels(labels[..2].into())));
    let (yes, [minus_two, seven]) = (make(k, Node::Truth(true)), [-2, 7].map(|it| number(k, it)));
    let (difference, opposite) = (make(k, Node::Operation(Operator::Subtract, y, x)), make(k, Node::Minus(x)));
    let size = make(k, Node::Abs(opposite));
    let long = make(k, Node::Operation(Operator::Remainder, size, difference));
    let setters = [Node::Assign(x, minus_two), Node::Assign(light, red), Node::Assign(done, yes), Node::AssignAny(x)];
    let others = [
        Node::Assign(x, long),
        Node::Assign(x, seven),
        Node::Assign(light, blue),
        Node::AssignAny(light),
        Node::Compare(Comparison::Less, x, long),
        Node::Compare(Comparison::Unequal, light, blue),
        Node::Compare(Comparison::Equal, done, yes),
        Node::Weigh(difference),
    ];
    let mut stock: Vec<Term> = setters.iter().chain(&others).map(|&it| make(k, it)).collect();
    stock.extend([name(k, "a", NameSort::Action), name(k, "p", NameSort::Test)]);
    let mut subjects = [&stock[..], &[x, y, done, light]].concat();
    for &first in &stock[..setters.len()] {
        subjects.extend(stock.iter().map(|&second| make(k, Node::Seq(first, second))));
    }
    let mut theorems = Vec::new();
    for law in AssignmentLaw::ALL {
        let before = theorems.len();
        theorems.extend(subjects.iter().filter_map(|&subject| k.infer(Inference::Assignment(law, subject)).ok()));
        assert!(theorems.len() > before, "{law:?}");
    }
    let comparison = stock.iter().copied().find(|&it| k.terms().sort(it) == Sort::Test).unwrap();
    theorems.push(by_axiom(k, "excluded_middle", &[comparison]));
    export(kernel, theorems)
}

#[test]
fn coq_replays_each_law_of_assignment() {
    let file = assignments();
    assert_replays(&file);
    assert_refuses(&file, "[light ::= green]", "[light ::= blue]");
    assert_refuses(&file, "range (-2) (2)", "range (-2) (3)");
}

fn evaluations(mut kernel: Kernel, commands: Vec<Node>) -> String {
    let evaluate = |command| {
        let subject = make(&mut kernel, command);
        kernel.infer(Inference::Assignment(AssignmentLaw::Evaluate, subject)).unwrap()
    };
    let theorems = commands.into_iter().map(evaluate).collect();
    export(kernel, theorems)
}

#[test]
fn coq_evaluates_expressions_as_the_kernel_does() {
    use {Comparison::*, Operator::*};
    let mut kernel = kernel(Family::Bool);
    let (x, mut commands) = (variable(&mut kernel, "x", Domain::Range(i64::MIN, 20)), Vec::new());
    for pair in [[7, 2], [-7, 2], [7, -2], [-7, -2], [7, 0], [7, 7]] {
        let [left, right] = pair.map(|it| number(&mut kernel, it));
        let operations =
            [Add, Subtract, Multiply, Divide, Remainder, Min, Max].map(|it| Node::Operation(it, left, right));
        let quotient = make(&mut kernel, operations[3]);
        let grouped = [Node::Operation(Multiply, right, quotient), Node::Operation(Remainder, quotient, left)];
        for operation in operations.into_iter().chain(grouped).chain([Node::Minus(left), Node::Abs(left)]) {
            commands.push(Node::Assign(x, make(&mut kernel, operation)));
        }
        commands.extend([Equal, Unequal, Less, AtMost, Greater, AtLeast].map(|it| Node::Compare(it, left, right)));
        commands.extend([Node::Compare(Unequal, quotient, left), Node::Weigh(quotient)]);
    }
    let file = evaluations(kernel, commands);
    assert_replays(&file);
    assert_refuses(&file, "[x ::= (-4)]", "[x ::= (-3)]");
}

#[test]
fn coq_weighs_whole_numbers_as_the_kernel_does() {
    let exact = [Exact::Tropical, Exact::Arctic, Exact::Bottleneck, Exact::Viterbi].map(Family::Exact);
    for family in [Family::Tropical(3), Family::Arctic(3), Family::Godel(3)].into_iter().chain(exact) {
        let mut kernel = kernel(family);
        let commands = [-1, 0, 1, 2, 4, i64::MAX].map(|it| Node::Weigh(number(&mut kernel, it)));
        assert_replays(&evaluations(kernel, commands.into()));
    }
}

/// The theorem would say nothing if only an algebra of one element had the laws.
#[test]
fn relations_on_stores_satisfy_the_laws() {
    let file = assignments();
    let (laws, _) = file.split_once("(** * The names of the goal").unwrap();
    if let Some(outcome) = coqc(&format!("{laws}End Goal.\n{}", include_str!("model.v"))) {
        outcome.unwrap_or_else(|complaint| panic!("{complaint}"));
    }
}
