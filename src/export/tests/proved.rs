//! Exports of what the prover really writes.

use proptest::prelude::*;

use super::{FORMATS, text};
use crate::complete::{Answer, prove};
use crate::engine::Workbench;
use crate::export::contents::Contents;
use crate::export::document::{Block, Part};
use crate::export::{Format, Method, RenderOptions, render, summary, unexplained};
use crate::proof::Order;
use crate::proof::certificate::{Certificate, Notes, Outline, Reason};
use crate::syntax::goals;
use crate::testing::{Shape, bench, config, family, shape};
use crate::trusted::certificate::Evidence;
use crate::trusted::kernel::{Inference, Kernel, Term};

fn answers(problem: &str) -> Vec<Certificate> {
    let answer = |goal| match prove(goal, &[], &Default::default()) {
        Answer::Certified(certificate) => certificate,
        Answer::Unknown(why) => panic!("{why}"),
    };
    goals(problem).into_iter().map(answer).collect()
}

fn constructed(problem: &str) -> Certificate {
    let goal = goals(problem).remove(0);
    let (left, order, right) = goal.statement.claim.oriented();
    let mut bench = Workbench::new(goal.terms, goal.statement, &Default::default()).unwrap();
    let chain = bench.construct(left, order, right).unwrap();
    bench.into_proof(chain, Notes { spelling: goal.spelling, ..Notes::default() }).unwrap()
}

/// The notes are used, `lines` is what is shown, and the certificate's file gives the same exports.
fn assert_faithful(certificate: &Certificate) {
    let shown = text(certificate);
    assert_eq!(unexplained(certificate), [""; 0], "{shown}");
    if let Evidence::Proof(_) = certificate.evidence() {
        let mut lines = 0;
        let _ = Contents::new(certificate, false, None).read(&mut |part, block| {
            lines += match block {
                Block::Row(row) if row.reason == "definition of while" => 0,
                Block::Table(table) => table.rows.len(),
                Block::Heading(..) => 0,
                _ => usize::from(part == Part::Proof),
            };
            Ok(())
        });
        // A line that opens a loop is set as a chain, whose first term takes a row.
        let opens = shown.matches("definition of while").count();
        assert!((lines - opens.min(lines)..=lines).contains(&summary(certificate).lines), "{shown}");
    }
    let mut file = Vec::new();
    certificate.write(&mut file).unwrap();
    let read = Certificate::read(std::str::from_utf8(&file).unwrap()).unwrap();
    let listing = RenderOptions { axioms: true, ..Default::default() };
    for (format, options) in FORMATS.map(|it| (it, Default::default())).into_iter().chain([(Format::Text, listing)]) {
        assert_eq!(render(certificate, format, &options), render(&read, format, &options));
    }
}

#[test]
fn worked_problems_are_shown_faithfully() {
    for problem in [
        include_str!("../../../tests/problems/valid/kleene.wkat"),
        include_str!("../../../tests/problems/valid/programs.wkat"),
        include_str!("../../../tests/problems/valid/weighted.wkat"),
        include_str!("../../../tests/problems/valid/hoare.wkat"),
        include_str!("../../../tests/problems/invalid/weighted.wkat"),
        include_str!("../../../tests/exports/table.wkat"),
    ] {
        answers(problem).iter().for_each(assert_faithful);
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn random_constructions_are_shown_faithfully(family in family(), x in shape(3), y in shape(3)) {
        let above = Shape::Star(Shape::Plus(y.into(), x.clone().into()).into());
        let (mut bench, left, right) = bench(family, &Shape::Star(x.into()), Order::Below, &above);
        let chain = bench.construct(left, Order::Below, right).unwrap();
        assert_faithful(&bench.into_proof(chain, Notes::default()).unwrap());
    }
}

#[test]
fn an_invariant_argument_gives_states_invariants_and_inductions() {
    let certificate = constructed("semiring tropical(3) tests p goal (p a b@2)* p a <= a (b a)*");
    let shown = super::prose(&certificate);
    for words in
        ["state allows on goes to 0 a (b a)*", "the loop over p a (b@2) 0", "the end 1", "Left induction shows"]
    {
        assert!(shown.contains(words), "{words}: {shown}");
    }
    assert_eq!(summary(&certificate).method, Method::Construction);
    assert_eq!(summary(&constructed("goal (a b)* a = a (b a)*")).method, Method::Construction);
}

#[test]
fn a_wrong_outline_is_not_shown() {
    type Edit = fn(&mut Outline);
    let edits: [Edit; 7] = [
        |outline| outline.states.swap(0, 1),
        |outline| outline.states.clear(),
        |outline| outline.states[0].edges = outline.states[1].edges.clone(),
        |outline| outline.states[0].bound = outline.loops[0].invariant,
        |outline| outline.loops[0].invariant = outline.states[0].edges[0].0,
        |outline| outline.end = None,
        |outline| outline.end.as_mut().unwrap().0 = outline.states[0].bound,
    ];
    let edited = |edit: Edit| {
        let mut certificate = constructed("goal (a b)* a <= a (b a)*");
        for line in certificate.notes.derivation.chains.iter_mut().flat_map(|chain| &mut chain.lines) {
            if let Reason::Invariant(outline) = &mut line.reason {
                edit(outline);
            }
        }
        text(&certificate)
    };
    for (number, edit) in edits.into_iter().enumerate() {
        assert!(edited(edit).contains("no usable notes") && !edited(edit).contains("automaton"), "edit {number}");
    }
    // What the outline says beside its theorems is not believed.
    let ignored: [Edit; 4] = [
        |outline| outline.state_count = 99,
        |outline| outline.states[0].edges[0].1 = 0,
        |outline| outline.loops[0].holds.clear(),
        |outline| outline.end.as_mut().unwrap().1[0].1 = Term::ZERO,
    ];
    ignored.into_iter().for_each(|edit| assert_eq!(edited(edit), edited(|_| {})));
}

#[test]
fn no_export_is_exponential() {
    let lets: String = (1..=80).map(|level| format!("let x{level} = x{0} + a x{0}\n", level - 1)).collect();
    let goal = goals(&format!("{lets} goal x80 = x80")).remove(0);
    let (side, mut kernel) = (goal.statement.claim.left, Kernel::new(goal.terms, goal.statement).unwrap());
    let proof = kernel.infer(Inference::Reflexivity(side)).unwrap();
    let mut certificate =
        Certificate::proof(kernel, proof, Notes { spelling: goal.spelling, ..Notes::default() }).unwrap();
    for _ in 0..2 {
        for shown in FORMATS.into_iter().filter_map(|format| render(&certificate, format, &Default::default()).ok()) {
            assert!(shown.len() < 100_000, "{} bytes", shown.len());
        }
        certificate.notes = Notes::default();
    }
}

#[test]
fn a_cut_leaves_out_a_goal_too_large_to_read_but_not_its_counterexample() {
    let sum: Vec<String> = (0..3000).map(|number| format!("a{number} b")).collect();
    let certificate = answers(&format!("goal {} <= b", sum.join(" + "))).remove(0);
    let cut = render(&certificate, Format::Text, &RenderOptions { max_lines: Some(40), ..Default::default() }).unwrap();
    assert!(cut.contains("3001 actions") && cut.contains("belongs to the left side") && cut.len() < 1000, "{cut}");
    let certificate = answers(&format!("goal {} <= b", sum[..600].join(" + "))).remove(0);
    let cut =
        render(&certificate, Format::Text, &RenderOptions { max_lines: Some(160), ..Default::default() }).unwrap();
    assert!(cut.contains("a0 b + a1 b") && cut.contains("belongs to the left") && cut.contains("cut short"), "{cut}");
    assert!(text(&certificate).contains("a599 b") && text(&certificate).lines().all(|line| line.len() <= 100));
}

#[test]
fn a_proof_of_a_triple_speaks_in_triples() {
    let shown = text(&answers("goal {p} a {q}, {q} b {p} => {p} (a b)* {p}")[0]);
    assert!(shown.split_once("Proof.").unwrap().1.contains("{p} a b {p}"), "{shown}");
}

#[test]
fn no_lemma_only_repeats_a_hypothesis() {
    let shown = text(&answers("goal {1} a {p} => a; if p then b else c = a b").remove(0));
    assert!(shown.contains("hypothesis H1") && !shown.contains("Lemma"), "{shown}");
}
