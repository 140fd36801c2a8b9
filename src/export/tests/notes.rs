//! The layout of a derivation, and what becomes of notes that are wrong.

use super::{FORMATS, text};
use crate::export::{Format, Method, RenderOptions, Summary, Unfit, render, summary};
use crate::syntax::goals;
use crate::trusted::certificate::{Certificate, Chain, Derivation, Fact, Line, Notes, Order, Reason};
use crate::trusted::kernel::{Inference, Kernel, Theorem};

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
fn a_premise_is_proved_below_its_line_unless_it_is_cited_twice() {
    let mut certificate = certificate();
    (second_line(&mut certificate).reason, second_line(&mut certificate).premises) = (Reason::Parts, vec![0]);
    let below = "  = x z             congruence, from\n        y* = z      hypothesis H2\n";
    assert!(text(&certificate).contains(below), "{}", text(&certificate));
    second_line(&mut certificate).premises = vec![0, 0];
    assert!(text(&certificate).contains("congruence, from Lemma 1\n"), "{}", text(&certificate));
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
fn wrong_notes_give_way_to_the_kernel_steps() {
    type Edit = fn(&mut Vec<Chain>);
    let edits: [(&str, Edit); 12] = [
        ("no notes", |chains| chains.clear()),
        ("another claim", |chains| chains.truncate(1)),
        ("no lines", |chains| chains[1].lines.clear()),
        ("a gap", |chains| drop(chains[1].lines.remove(0))),
        ("an early end", |chains| drop(chains[1].lines.pop())),
        ("sides that are not the theorem's", |chains| chains[1].lines[0].fact.theorem = chains[0].fact.theorem),
        ("a core that is not the theorem's", |chains| chains[1].lines[0].core.order = Order::Below),
        ("a law that is not applied", |chains| chains[1].lines[1].reason = chains[1].lines[0].reason.clone()),
        ("another hypothesis", |chains| chains[0].lines[0].reason = Reason::Hypothesis(0)),
        ("a lemma that is not applied", |chains| chains[1].lines[0].reason = Reason::Chain(0)),
        ("a chain that cites itself", |chains| chains[1].lines[0].premises = vec![1]),
        ("an outline of an equation", |chains| chains[1].lines[0].reason = Reason::Invariant(Default::default())),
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
