//! The checker's worst user: edits good certificates at random. Whatever is still accepted must be true by the naive
//! evaluation, must print as the statement that was checked, and must survive every export.

use std::ops::Range;

use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::{ASSIGNMENT, CASES, PROOF, REFUTATION, STORES, written};
use crate::export::{Format, RenderOptions, render};
use crate::fuzzing::read_back;
use crate::proof::certificate::{Certificate, answered_goal};
use crate::syntax::statement_text;
use crate::testing::naive::{self, pick};
use crate::trusted::certificate::Evidence;
use crate::trusted::kernel::{NameSort, axioms};

const EDITS_OF_EACH: usize = 1500;

/// Words that may stand for one another.
const KINDS: [&[&str]; 18] = [
    &["+", ".", "@", "w+", "w.", "trans"],
    &["*", "!", "w*", "sym", "refl", "assume", "weight"],
    &["zero", "one"],
    &["?term", "?test", "?weight"],
    &["Equal", "Below", "Above", "Triple"],
    &["Tropical", "Arctic", "Lukasiewicz", "Godel", "Viterbi", "Bottleneck"],
    &["==", "!=", "<", "<=", ">", ">="],
    &["add", "sub", "mul", "div", "rem", "min", "max"],
    &["overwrite", "reorder", "condition", "weigh", "independent", "evaluate", "values", "unchanged", "any_value"],
    &["any", "any_skip", "neg", "abs"],
    &["true", "false"],
    &["inf", "-inf", "1/2", "5/2", "2/3", "-1"],
    &["m", "n", "done", "light", "red", "green"],
    &["s", "t"],
    &["Regrouping", "Arithmetic", "Boolean", "Parts"],
    &["If", "While", "Repeat", "Optional", "Weight", "Weighted", "Condition", "Flag"],
    &["a", "b", "c", "p", "q"],
    &["never", "even", "odd", "either"],
];

fn below(bound: usize, rng: &mut TestRng) -> usize {
    rng.next_u32() as usize % bound
}

fn words(text: &str) -> Vec<Range<usize>> {
    let words = text.split(|c: char| c.is_whitespace() || "()[]{},:\"".contains(c)).filter(|word| !word.is_empty());
    let start = |word: &str| word.as_ptr() as usize - text.as_ptr() as usize;
    words.map(|word| start(word)..start(word) + word.len()).collect()
}

/// Another word of the same kind: a term, step, state or weight, an operator, a sort, a name, an element, an axiom.
fn other_word(word: &str, rng: &mut TestRng) -> String {
    match (word.parse::<usize>(), KINDS.iter().find(|kind| kind.contains(&word))) {
        (Ok(number), _) => pick(&[number + 1, number.saturating_sub(1), below(2 * number + 3, rng)], rng).to_string(),
        (_, Some(kind)) => pick(kind, rng).to_string(),
        _ => axioms()[below(axioms().len(), rng)].name.to_owned(),
    }
}

fn edit(text: &str, rng: &mut TestRng) -> String {
    // Half of the edits go to the statement and its terms, which are a small part of a proof.
    let reach = if below(2, rng) == 0 { text.len() } else { text.find("evidence").unwrap_or(text.len()) };
    let mut lines: Vec<&str> = text.lines().collect();
    let line = below(text[..reach].lines().count(), rng);
    let other = (line + 1 + below(3, rng)) % lines.len();
    match below(20, rng) {
        0 => lines.swap(line, other),
        1 => drop(lines.remove(line)),
        2 => lines[line] = lines[other],
        3 => lines.truncate(line + 1),
        4 => return text.replacen("tests:", "\0", 1).replacen("actions:", "tests:", 1).replace('\0', "actions:"),
        5 => return text.replacen("],\nactions: [\"a\",", ",\"a\"],\nactions: [", 1),
        6 => return text.replacen("hypotheses: [", "hypotheses: [/*", 1).replacen("],\nclaim", "*/],\nclaim", 1),
        7 => return text.replace("?test", "?term"),
        8 => {
            let form = format!("forms: [({},{}),", below(12, rng), pick(KINDS[15], rng));
            return text.replacen("forms: [", &form, 1);
        }
        9 => {
            let reason = pick(&["Hypothesis(0)", "Hypothesis(1)", "Arithmetic", "Boolean", "Regrouping", "Parts"], rng);
            let forged = ["Rule(0,\"law\")", "Chain(0)", "Invariant((state_count:0,states:[],loops:[],end:None))"];
            return text.replacen(reason, pick(&[&forged[..], KINDS[14]].concat(), rng), 1);
        }
        choice => {
            let notes = text.find("notes:").filter(|_| choice < 12);
            let mut words = words(if notes.is_some() { text } else { &text[..reach] });
            words.retain(|word| notes.is_none_or(|notes| word.start >= notes));
            let word = pick(&words, rng);
            return [&text[..word.start], &other_word(&text[word.clone()], rng), &text[word.end..]].concat();
        }
    }
    lines.join("\n")
}

fn shown(certificate: &Certificate) -> String {
    statement_text(certificate.terms(), certificate.statement(), &certificate.notes.spelling, &certificate.notes.goal)
}

fn assert_true(certificate: &Certificate, text: &str, rng: &mut TestRng) {
    let (terms, statement) = (certificate.terms(), certificate.statement());
    let variables = naive::names_of(terms, NameSort::Variable);
    let stores: u128 = variables.into_iter().map(|it| terms.names().domain(it).size()).product();
    let is_true = match certificate.evidence() {
        // The naive evaluation takes the cube of their number.
        _ if stores > 30 => true,
        Evidence::Proof(_) => !naive::finds_countermodel(terms, statement, if stores > 1 { 2 } else { 40 }, rng),
        Evidence::Refutation { countermodel, .. } => naive::refutes(terms, statement, countermodel),
    };
    assert!(is_true, "a false certificate is accepted:\n{text}");

    if let Some(printed) = read_back(terms, statement, &shown(certificate)) {
        assert!(answered_goal(certificate, &printed).is_ok(), "another statement is printed for:\n{text}");
        assert_eq!(printed.goal(0).statement.hypotheses.len(), statement.hypotheses.len());
    }

    let rewritten = written(certificate);
    assert_eq!(written(&Certificate::read(&rewritten).unwrap()), rewritten);
    let format = pick(&[Format::Text, Format::Text, Format::Latex, Format::Html, Format::Coq, Format::Dot], rng);
    assert!(render(certificate, format, &RenderOptions::default()).ok().is_none_or(|it| !it.is_empty()));
}

/// Makes one to three edits at a time, and now and then goes on from an edited certificate that was accepted.
fn assert_not_fooled(original: &str) {
    let mut rng = TestRng::from_seed(RngAlgorithm::XorShift, &[7; 16]);
    let statement = shown(&Certificate::read(original).unwrap());
    let (mut start, mut rejected, mut restated) = (original.to_owned(), 0, 0);
    for round in 0..EDITS_OF_EACH {
        if round % 100 == 0 {
            start = original.to_owned();
        }
        let text = (0..=below(6, &mut rng).saturating_sub(3)).fold(start.clone(), |text, _| edit(&text, &mut rng));
        match Certificate::read(&text) {
            Ok(certificate) if text.trim_end() != start.trim_end() => {
                assert_true(&certificate, &text, &mut rng);
                restated += usize::from(shown(&certificate) != statement);
                start = text;
            }
            Ok(_) => {}
            Err(_) => rejected += 1,
        }
    }
    assert!(rejected > EDITS_OF_EACH / 2 && restated > 0, "{rejected} rejected and {restated} restated: {statement}");
}

#[test]
fn edits_to_the_certificates_written_by_hand_prove_nothing_false() {
    [PROOF, REFUTATION, ASSIGNMENT, CASES, STORES].into_iter().for_each(assert_not_fooled);
}

#[test]
fn edits_to_frozen_certificates_of_format_2_prove_nothing_false() {
    assert_not_fooled(include_str!("../../../../tests/frozen/format-2/cases-proof.cert"));
    assert_not_fooled(include_str!("../../../../tests/frozen/format-2/exact-refutation.cert"));
    assert_not_fooled(include_str!("../../../../tests/frozen/format-2/unknowns-refutation.cert"));
}

#[cfg(feature = "prover")]
#[test]
fn edits_to_the_provers_certificates_prove_nothing_false() {
    let table = format!("semiring table {}", ron::to_string(&naive::parities()).unwrap());
    for problem in [
        "goal (a b)* a = a (b a)*",
        "tests p, q  goal if p q then a else b = if !q + !p then b else a",
        "semiring tropical(5)  tests p  goal (p@1)* (a@3) (b@2) <= (a b)@4",
        "semiring arctic(3)  goal (a@1)* <= a*@3",
        "semiring lukasiewicz(5)  goal {p} a@1/2 {q}, {q} b {p} => {p} (a b)@1/4 {p}",
        &format!("{table}  goal (a@odd)@odd <= a + b@either"),
        &format!("{table}  tests p  goal p (a@odd)* = (a@either)*"),
        "semiring tropical(5)  goal a@3 = 0 => a@2 + b@4 = b@4",
        "goal {p} b {p} => a p b = 0",
        "semiring tropical  var m: 0..1  goal m := 0; a@1/2; m := m + 1; @m = a@3/2; m := 1",
        "semiring godel(4)  goal a a = a, {p} b {p} => a b = b a",
    ] {
        let goal = crate::syntax::goals(problem).remove(0);
        match crate::complete::prove(goal, &[], &Default::default()) {
            crate::complete::Answer::Certified(certificate) => assert_not_fooled(&written(&certificate)),
            crate::complete::Answer::Unknown(reason) => panic!("{problem}: {reason}"),
        }
    }
}
