//! The reasons of what the prover writes, and of the same with its notes edited.

use super::{answers, prose};
use crate::export::account::Titles;
use crate::export::unexplained;
use crate::proof::certificate::{Certificate, Line, Reason};
use crate::trusted::kernel::Node;

#[test]
fn every_line_that_the_prover_writes_keeps_its_reason() {
    for problem in [
        include_str!("../../../tests/problems/horn/general.wkat"),
        include_str!("../../../tests/problems/horn/hoare_forms.wkat"),
        include_str!("../../../tests/problems/valid/worst_case.wkat"),
        include_str!("../../../tests/exports/bool.wkat"),
        include_str!("../../../tests/exports/variables.wkat"),
    ] {
        for certificate in answers(problem) {
            assert_eq!(unexplained(&certificate), [""; 0], "{}", certificate.notes.goal);
        }
    }
}

/// Whether the line cites a hypothesis, or a law with a star and no premise. No other reason can stand in for those.
fn has_only_one_reason(certificate: &Certificate, line: &Line) -> bool {
    let terms = certificate.terms();
    match line.reason {
        Reason::Hypothesis(_) => true,
        Reason::Rule { rule, .. } => {
            let law = certificate.kernel().rule(rule);
            let parts = terms.subterms([law.conclusion.left, law.conclusion.right]);
            law.premises.is_empty() && parts.into_iter().any(|part| matches!(terms.node(part), Node::Star(_)))
        }
        _ => false,
    }
}

#[test]
fn no_edited_reason_is_shown() {
    let problem = "semiring tropical(4) tests p, q
        goal (a + b)* = (a* b)* a* + 1 + p (a@1)
        goal a b = b a, a a = a => (a b)* b <= b (a + b)*
        goal {p} a {q}, {q} b {p} => {p} (a b)* {p}
        goal while p do while q do a = if p then (while q do a; while p do while q do a)";
    let mut edits = 0;
    for honest in answers(problem) {
        let (chains, kernel) = (&honest.notes.derivation.chains, honest.kernel());
        let mut reasons = vec![Reason::Regrouping, Reason::Arithmetic, Reason::Boolean, Reason::Parts];
        reasons.extend((0..honest.statement().hypotheses.len()).map(Reason::Hypothesis));
        reasons.extend(kernel.rules().map(|rule| Reason::Rule { rule, title: String::new() }));
        reasons.push(Reason::Invariant(Default::default()));
        let places = chains.iter().enumerate().flat_map(|(id, chain)| (0..chain.lines.len()).map(move |at| (id, at)));
        let mut edited = honest.clone();
        for (id, at) in places.filter(|&(id, at)| has_only_one_reason(&honest, &chains[id].lines[at])) {
            let line = &chains[id].lines[at];
            for reason in &reasons {
                let is_same = match (reason, &line.reason) {
                    (Reason::Rule { rule, .. }, Reason::Rule { rule: true_rule, .. }) => rule == true_rule,
                    (Reason::Hypothesis(index), Reason::Hypothesis(true_index)) => index == true_index,
                    _ => false,
                };
                edited.notes.derivation.chains[id].lines[at].reason = reason.clone();
                assert_eq!(unexplained(&edited).len(), usize::from(!is_same), "{reason:?} for {line:?}");
                edits += 1;
            }
            edited.notes.derivation.chains[id].lines[at] = line.clone();
        }
    }
    assert!(edits > 100, "{edits}");
}

#[test]
fn no_edited_title_is_shown() {
    let honest = answers("goal (a + b)* = (a* b)* a* + 1").remove(0);
    let mut edited = honest.clone();
    for line in edited.notes.derivation.chains.iter_mut().flat_map(|chain| &mut chain.lines) {
        if let Reason::Rule { title, .. } = &mut line.reason {
            *title = "magic".to_owned();
        }
    }
    assert!(prose(&honest).contains("Laws used"));
    assert_eq!(prose(&edited), prose(&honest));
}

#[test]
fn an_induction_needs_its_premise() {
    let mut edited = answers("goal a b <= b => a* b <= b").remove(0);
    let lines = edited.notes.derivation.chains.iter_mut().flat_map(|chain| &mut chain.lines);
    let dropped: usize = lines.map(|line| std::mem::take(&mut line.premises).len()).sum();
    assert!(dropped > 0 && prose(&edited).contains("kernel step"), "{}", prose(&edited));
}

#[test]
fn each_law_is_known_by_its_statement() {
    let goal = crate::syntax::goals("goal a = a").remove(0);
    let mut logic = crate::proof::Logic::new(goal.terms, goal.statement, &Default::default()).unwrap();
    let laws: Vec<_> = crate::proof::named_laws().iter().map(|law| (law, logic.rule(law.name).unwrap())).collect();
    let titles = Titles::new(&logic.kernel);
    for (law, rule) in laws {
        assert_eq!(titles.law(rule).map(|it| it.name), Some(law.name));
    }
}

#[test]
fn a_loop_is_opened_on_a_line_of_its_own() {
    let shown = prose(&answers("tests p goal p a; while p do a = (p a)* p a !p")[0]);
    assert!(shown.contains("p a; while p do a = p a; (p a)* !p definition of while = "), "{shown}");
    let named = prose(&answers("tests p let round = a; while p do b goal round = a !p + a (p b)* p b !p")[0]);
    assert!(named.contains("round = a; (p b)* !p definition of while = "), "{named}");
}

#[test]
fn laws_of_assignment_and_cases_are_reasons() {
    let shown = answers("semiring godel(3) var n: 0..3 var s: weight goal n := 1; n := 2 = n := 2 goal a@s@s = a@s");
    assert!(prose(&shown[0]).contains("n := 2 overwriting Laws of assignment used."), "{}", prose(&shown[0]));
    assert!(prose(&shown[1]).contains("cases on a weight (proved for all 3)"), "{}", prose(&shown[1]));
    let listing = crate::export::RenderOptions { axioms: true, ..Default::default() };
    let listed = crate::export::render(&shown[1], crate::export::Format::Text, &listing).unwrap();
    assert!(listed.contains("By cases on the weight s, from Lemma"), "{listed}");
}

#[test]
fn an_invariant_over_stores_is_a_table_cut_to_a_screen() {
    let problem = "semiring tropical var n, y: 0..6
        goal while n > 0 do (n := n - 1; (@1 + (@y; n := 0))) <= @min(n, y); n := 0";
    let certificate = answers(problem).remove(0);
    let shown = prose(&certificate);
    assert!(shown.contains(" n y the right side allows the loop over") && shown.contains(" more) the end "), "{shown}");
    assert!(super::text(&certificate).lines().count() < 50, "{shown}");
}
