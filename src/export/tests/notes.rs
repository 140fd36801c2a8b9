//! The layout of a derivation, and what becomes of notes that are wrong.

use super::{FORMATS, prose, text};
use crate::export::{Format, Method, RenderOptions, Summary, Unfit, render, summary, unexplained};
use crate::proof::certificate::{Certificate, Chain, Derivation, Line, Notes, Reason};
use crate::proof::{Fact, Order};
use crate::syntax::goals;
use crate::trusted::kernel::{AssignmentLaw, Inference, Kernel, Node, RelationKind, Rule, Theorem, notation};

/// `x (1 + y y*) = x y* = x z`, where the second line cites a chain that cites the hypothesis.
fn certificate() -> Certificate {
    let goal = goals("goal example: x = y, y* = z => x (1 + y y*) = x z").remove(0);
    let (x, y) = (goal.statement.hypotheses[0].left, goal.statement.hypotheses[0].right);
    let mut kernel = Kernel::new(goal.terms, goal.statement).unwrap();
    let unroll = kernel.axiom("unroll_left").unwrap();
    let unrolled = kernel.instance(unroll, &[y], &[]).unwrap();
    let mut infer = |inference| kernel.infer(inference).unwrap();
    let (same, assumed) = (infer(Inference::Reflexivity(x)), infer(Inference::Assumption(1)));
    let (first, second) = (infer(Inference::Seq(same, unrolled)), infer(Inference::Seq(same, assumed)));
    let proof = infer(Inference::Transitivity(first, second));

    let fact = |theorem: Theorem| {
        let proved = kernel.equation(theorem);
        Fact { left: proved.left, order: Order::Equal, right: proved.right, theorem }
    };
    let line = |theorem, reason| Line { fact: fact(theorem), core: fact(theorem), reason, premises: Vec::new() };
    let lines =
        vec![line(first, Reason::Rule { rule: unroll, title: "a wrong title".into() }), line(second, Reason::Chain(0))];
    let lemma = Chain { fact: fact(assumed), lines: vec![line(assumed, Reason::Hypothesis(1))] };
    let derivation = Derivation { chains: vec![lemma, Chain { fact: fact(proof), lines }] };
    Certificate::proof(kernel, proof, Notes { goal: goal.name, derivation, ..Notes::default() }).unwrap()
}

fn second_line(certificate: &mut Certificate) -> &mut Line {
    &mut certificate.notes.derivation.chains[1].lines[1]
}

#[test]
fn a_derivation_shows_its_hypotheses_lemmas_and_laws() {
    let expected = "\
example: proved
    x (1 + y y*) = x z
  assuming
    H1: x = y     not used
    H2: y* = z    used
  over bool, with actions x, y, z

Lemma 1.
    y* = z    hypothesis H2

Proof.
    x (1 + y y*)
  = x y*            unrolling
  = x z             Lemma 1

Laws used.
    1 + x x* = x*    unrolling (an axiom)
";
    assert_eq!(text(&certificate()), expected);
    assert_eq!(summary(&certificate()), Summary { lines: 4, method: Method::Rewriting });
}

#[test]
fn a_hypothesis_is_repeated_below_each_line_that_needs_it() {
    let mut certificate = certificate();
    (second_line(&mut certificate).reason, second_line(&mut certificate).premises) = (Reason::Parts, vec![0]);
    let below = "  = x z             congruence, from\n        y* = z      hypothesis H2\n";
    assert!(text(&certificate).contains(below), "{}", text(&certificate));
    second_line(&mut certificate).premises = vec![0, 0];
    let twice = format!("{below}    and y* = z      hypothesis H2\n");
    assert!(text(&certificate).contains(&twice), "{}", text(&certificate));
}

#[test]
fn any_other_premise_that_is_cited_twice_becomes_a_lemma() {
    let mut certificate = certificate();
    let first = certificate.notes.derivation.chains[1].lines[0].clone();
    let Inference::Seq(_, theorem) = certificate.kernel().inference(first.fact.theorem) else { panic!() };
    let unrolled = certificate.kernel().equation(theorem);
    let fact = Fact { left: unrolled.left, order: Order::Equal, right: unrolled.right, theorem };
    let chains = &mut certificate.notes.derivation.chains;
    chains.insert(1, Chain { fact, lines: vec![Line { fact, core: fact, ..first }] });
    chains[2].lines[0].reason = Reason::Parts;
    let texts = [vec![1], vec![1, 1]].map(|premises| {
        certificate.notes.derivation.chains[2].lines[0].premises = premises;
        text(&certificate)
    });
    assert!(texts[0].contains("congruence, from\n        1 + y y* = y*"), "{}", texts[0]);
    assert!(!texts[0].contains("Lemma 2") && texts[1].contains("Lemma 2.\n    1 + y y* = y*"), "{texts:?}");
}

#[test]
fn every_step_is_listed_on_request() {
    let listed = render(&certificate(), Format::Text, &RenderOptions { axioms: true, ..Default::default() }).unwrap();
    let expected = "\
Proof.
  1 x = x                  reflexivity
  2 1 + y y* = y*          axiom unroll_left
  3 x (1 + y y*) = x y*    congruence, from 1, 2
  4 y* = z                 hypothesis H2
  5 x y* = x z             congruence, from 1, 4
  6 x (1 + y y*) = x z     transitivity, from 3, 5
";
    assert!(listed.ends_with(expected) && !listed.contains("no usable notes"), "{listed}");
}

#[test]
fn chains_that_are_wrong_give_way_to_the_kernel_steps() {
    type Edit = fn(&mut Vec<Chain>);
    let edits: [(&str, Edit); 6] = [
        ("no notes", |chains| chains.clear()),
        ("another claim", |chains| chains.truncate(1)),
        ("no lines", |chains| chains[1].lines.clear()),
        ("a gap", |chains| drop(chains[1].lines.remove(0))),
        ("an early end", |chains| drop(chains[1].lines.pop())),
        ("sides that are not the theorem's", |chains| chains[1].lines[0].fact.theorem = chains[0].fact.theorem),
    ];
    for (fault, edit) in edits {
        let mut certificate = certificate();
        edit(&mut certificate.notes.derivation.chains);
        let shown = text(&certificate);
        assert!(shown.contains("no usable notes") && shown.contains("transitivity, from 3, 5"), "{fault}: {shown}");
        assert_eq!(summary(&certificate), Summary { lines: 6, method: Method::Mixed }, "{fault}");
    }
}

#[test]
fn a_wrong_reason_gives_way_to_the_steps_of_its_line() {
    type Edit = fn(&mut Line);
    let edits: [(&str, Edit); 7] = [
        ("a hypothesis that is not applied", |line| line.reason = Reason::Hypothesis(1)),
        ("a lemma that is not applied", |line| line.reason = Reason::Chain(0)),
        ("a chain that cites itself", |line| line.premises = vec![1]),
        ("an outline of an equation", |line| line.reason = Reason::Invariant(Default::default())),
        ("regrouping", |line| line.reason = Reason::Regrouping),
        ("Boolean algebra", |line| line.reason = Reason::Boolean),
        ("congruence", |line| (line.reason, line.premises) = (Reason::Parts, vec![0])),
    ];
    for (fault, edit) in edits {
        let mut certificate = certificate();
        edit(&mut certificate.notes.derivation.chains[1].lines[0]);
        let shown = prose(&certificate);
        assert!(shown.contains("= x y* kernel step 3 = x z Lemma 1"), "{fault}: {shown}");
        assert!(shown.ends_with("axiom unroll_left 3 x (1 + y y*) = x y* congruence, from 1, 2"), "{fault}: {shown}");
        assert_eq!(summary(&certificate), Summary { lines: 7, method: Method::Mixed }, "{fault}");
    }
}

#[test]
fn a_hypothesis_is_not_passed_off_as_anything_else() {
    for file in [
        include_str!("../../../tests/exports/wrong_notes/wrong_law.cert"),
        include_str!("../../../tests/exports/wrong_notes/wrong_regrouping.cert"),
        include_str!("../../../tests/exports/wrong_notes/wrong_invariant.cert"),
    ] {
        let certificate = Certificate::read(file).unwrap();
        for format in [Format::Text, Format::Latex, Format::Html] {
            let shown = render(&certificate, format, &Default::default()).unwrap();
            assert!(shown.contains("hypothesis H1") && shown.contains("kernel step 1"), "{shown}");
            assert!(!["idempotence", "regrouping", "automaton"].iter().any(|it| shown.contains(it)), "{shown}");
        }
    }
}

/// A proof of the goal by one instance of a lemma that is `axiom` under another name, on a line with this reason.
fn by_lemma(goal: &str, name: &str, axiom: &str, reason: impl Fn(Rule) -> Reason) -> String {
    let goal = goals(goal).remove(0);
    let (claim, mut terms) = (goal.statement.claim, goal.terms);
    let action = terms.make(Node::Name(terms.names().find("a").unwrap())).unwrap();
    let variable = terms.make(notation::variable(b'x')).unwrap();
    let mut kernel = Kernel::new(terms, goal.statement).unwrap();
    let axiom = kernel.axiom(axiom).unwrap();
    kernel.begin_lemma(Vec::new()).unwrap();
    let proof = kernel.instance(axiom, &[variable], &[]).unwrap();
    let lemma = kernel.end_lemma(name, proof).unwrap();
    let theorem = kernel.instance(lemma, &[action], &[]).unwrap();
    let order = if claim.kind == RelationKind::Below { Order::Below } else { Order::Equal };
    let fact = Fact { left: claim.left, order, right: claim.right, theorem };
    let line = Line { fact, core: fact, reason: reason(lemma), premises: Vec::new() };
    let derivation = Derivation { chains: vec![Chain { fact, lines: vec![line] }] };
    prose(&Certificate::proof(kernel, theorem, Notes { derivation, ..Notes::default() }).unwrap())
}

#[test]
fn a_lemma_is_known_by_what_it_says() {
    let titled = |title: &'static str| move |rule| Reason::Rule { rule, title: title.to_owned() };
    let forged = by_lemma("goal a 0 = 0", "denesting", "zero_right", titled("denesting"));
    assert!(forged.contains("x 0 = 0 derived rule 1") && !forged.contains("denesting"), "{forged}");
    let listed = by_lemma("goal a 0 = 0", "denesting", "zero_right", |_| Reason::Regrouping);
    assert!(listed.contains("Kernel lemma 1. x 0 = 0") && !listed.contains("denesting"), "{listed}");
    assert!(by_lemma("goal a 0 = 0", "mine", "zero_right", titled("lemma mine")).contains("x 0 = 0 lemma mine"));
    assert!(by_lemma("goal a <= a", "mine", "sum_idempotent", titled("sliding")).contains("x <= x reflexivity"));
}

#[test]
fn regrouping_is_only_regrouping() {
    let shown = |goal, axiom| by_lemma(goal, "append_factor", axiom, |_| Reason::Regrouping);
    assert!(shown("goal a 1 = a", "one_right").ends_with("a 1 = a regrouping"));
    assert!(shown("goal a <= a", "sum_idempotent").ends_with("a <= a reflexivity"));
    assert!(shown("goal a + a = a", "sum_idempotent").contains("a + a = a kernel step 1"));
    assert!(shown("goal a 0 = 0", "zero_right").contains("a 0 = 0 kernel step 1"));
    assert!(shown("tests a goal a + a = a", "sum_idempotent").ends_with("a + a = a Boolean algebra"));
    assert!(shown("semiring tropical(3) goal a@0 = a", "weight_one").ends_with("a@0 = a arithmetic on weights"));
}

#[test]
fn multiplying_out_beside_a_law_of_assignment_is_running_both_sides() {
    let goal = goals("var n: 0..1 goal [1 > 2]; a = 0").remove(0);
    let (claim, mut kernel) = (goal.statement.claim, Kernel::new(goal.terms, goal.statement).unwrap());
    let Node::Seq(condition, action) = kernel.terms().node(claim.left) else { unreachable!() };
    let evaluated = kernel.infer(Inference::Assignment(AssignmentLaw::Evaluate, condition)).unwrap();
    let same = kernel.infer(Inference::Reflexivity(action)).unwrap();
    let first = kernel.infer(Inference::Seq(evaluated, same)).unwrap();
    let second = kernel.axiom("zero_left").and_then(|axiom| kernel.instance(axiom, &[action], &[])).unwrap();
    let theorem = kernel.infer(Inference::Transitivity(first, second)).unwrap();
    let fact = Fact { left: claim.left, order: Order::Equal, right: claim.right, theorem };
    let line = Line { fact, core: fact, reason: Reason::Arithmetic, premises: Vec::new() };
    let derivation = Derivation { chains: vec![Chain { fact, lines: vec![line] }] };
    let shown = prose(&Certificate::proof(kernel, theorem, Notes { derivation, ..Notes::default() }).unwrap());
    assert!(shown.contains("= 0 running both sides Laws of assignment used."), "{shown}");
}

#[test]
fn the_certificates_of_format_1_keep_their_reasons() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/frozen")).unwrap();
    let proofs: Vec<_> =
        files.map(|it| it.unwrap().path()).filter(|it| it.to_string_lossy().ends_with("proof.cert")).collect();
    assert!(proofs.len() >= 5);
    for path in proofs {
        let certificate = Certificate::read(&std::fs::read_to_string(&path).unwrap()).unwrap();
        assert_eq!(unexplained(&certificate), [""; 0], "{}", path.display());
        assert!(!text(&certificate).contains("derived rule"), "{}", path.display());
    }
}

#[test]
fn a_goal_name_carries_no_control_codes() {
    let mut certificate = certificate();
    certificate.notes.goal = format!("a\x1b[2J\n\u{202e}{}", "z".repeat(10_000));
    for shown in FORMATS.into_iter().filter_map(|format| render(&certificate, format, &Default::default()).ok()) {
        assert!(!shown.contains(['\x1b', '\u{202e}']) && !shown.contains(&"z".repeat(200)), "{shown}");
    }
}

#[test]
fn colour_marks_the_change_and_nothing_else_differs() {
    let coloured = render(&certificate(), Format::Text, &RenderOptions { colour: true, ..Default::default() }).unwrap();
    assert!(coloured.contains("= x \x1b[1;33my*\x1b[0m"), "{coloured}");
    let mut parts = coloured.split('\x1b');
    let plain: String = parts.next().into_iter().chain(parts.map(|part| part.split_once('m').unwrap().1)).collect();
    assert_eq!(plain, text(&certificate()));
}

#[test]
fn a_cut_says_how_to_see_it_all() {
    let (certificate, whole) = (certificate(), text(&certificate()));
    let cut = |lines| {
        render(&certificate, Format::Text, &RenderOptions { max_lines: Some(lines), ..Default::default() }).unwrap()
    };
    assert_eq!(cut(whole.lines().count()), whole);
    for lines in 1..whole.lines().count() {
        assert!(cut(lines).contains("wkat export") && cut(lines).lines().count() <= lines + 2, "{}", cut(lines));
    }
}

#[test]
fn a_proof_has_no_model_to_draw() {
    assert_eq!(render(&certificate(), Format::Dot, &Default::default()), Err(Unfit::NoModel));
}
