//! Which goals a certificate answers.

use super::format_2::{ASSIGNMENT, CASES, STORES};
use super::{PROOF, REFUTATION};
use crate::proof::certificate::{Certificate, answered_goal};
use crate::syntax::{Options, Source, read_problem};

/// Each case is a text of `problem` to replace, its replacement, and a part of the mismatch or the goal's name.
#[track_caller]
fn assert_verdicts(certificate: &str, problem: &str, cases: &[(&str, &str, &str)]) {
    let certificate = Certificate::read(certificate).unwrap();
    for (old, new, expected) in [("", "", "answers g")].iter().chain(cases) {
        assert!(problem.contains(old), "`{old}` must occur");
        let text = problem.replacen(old, new, 1);
        let problem = read_problem(Some(&Source::from_text(&text)), &Options::default(), None).unwrap();
        let verdict = answered_goal(&certificate, &problem)
            .map_or_else(|why| why.to_string(), |it| format!("answers {}", it.name));
        assert!(verdict.contains(expected), "`{verdict}` does not say `{expected}` of `{text}`");
        assert_eq!(
            certificate.answers(&problem.goal(problem.len() - 1)).is_ok(),
            expected.starts_with("answers"),
            "{text}"
        );
    }
}

#[test]
fn a_proof_needs_the_claim_and_the_hypotheses_that_it_uses() {
    assert_verdicts(
        PROOF,
        "semiring tropical(5) goal g: a@2 <= c => (c + a@2)* = c*",
        &[
            ("a@2 <= c", "c >= a@2", "answers g"),
            ("a@2 <= c", "a@2 + c = c", "answers g"),
            ("a@2 <= c", "a = a, c = c, a@2 <= c", "answers g"),
            ("goal g", "goal f: (c + a@2)* = c* goal g", "answers g"),
            ("a@2 <= c", "a@2 = c", "uses the hypothesis `a@2 <= c`, which the goal `g` does not have"),
            ("a@2 <= c", "a@2 + a = c", "uses the hypothesis"),
            ("a@2 <= c", "a@3 <= c", "uses the hypothesis"),
            ("= c*", "<= c*", "is not a goal of the problem"),
            ("= c*", "= a*", "is not a goal of the problem"),
            ("(c + a@2)", "(a + a@2)", "is not a goal of the problem"),
            ("(c + a@2)", "(c a@2)", "is not a goal of the problem"),
            ("tropical(5)", "tropical", "another semiring"),
            ("goal", "tests a goal", "`a` is an action in the certificate and a test in the problem"),
        ],
    );
}

#[test]
fn a_model_must_satisfy_the_hypotheses_of_the_goal() {
    assert_verdicts(
        REFUTATION,
        "semiring tropical(5) goal g: {1} a {p} => a@2 <= a@3",
        &[("{1} a {p} => ", "", "answers g"), ("{p}", "{!q}", "answers g"), ("{p}", "{!p}", "hypothesis 1 fails")],
    );
    assert_verdicts(
        STORES,
        "semiring product(bool, arctic) var done: bool var s, t: weight var light: {red} var k: 0..3 \
         goal g: a@(1, 1/3) <= a@s, [k < 4] = 1 => done := true; a@s <= a@(1, 5/2); done := any",
        &[
            ("var light: {red}", "", "answers g"),
            ("k < 4", "k < 3", "hypothesis 2 fails"),
            ("<= a@s,", ">= a@s,", "hypothesis 1 fails"),
            ("<= a@s,", "<= a@t,", "the unknown weight \"t\" has no value"),
            ("5/2", "7/2", "is not a goal of the problem"),
            ("var k", "var n: -1..1 var k", "`n` has other values"),
        ],
    );
}

#[test]
fn variables_must_have_the_same_values_and_weights_compare_by_value() {
    assert_verdicts(
        ASSIGNMENT,
        "semiring tropical var light: {red, green} var n: -1..3 goal g: n := 2; @(n + 1) = @3; n := 2",
        &[
            ("{red, green}", "{green, red}", "answers g"),
            ("var light: {red, green}", "", "answers g"),
            ("@3", "@(6/2)", "answers g"),
            ("{red, green}", "{red, blue}", "`light` has other values in the certificate than in the problem"),
            ("{red, green}", "bool", "`light` has other values"),
            ("-1..3", "-1..4", "`n` has other values"),
            ("var light: {red, green}", "tests red", "`red` is a listed name in the certificate and a test"),
            ("{red, green}", "weight", "`light` is a variable in the certificate and an unknown weight"),
            ("n + 1", "n - 1", "is not a goal of the problem"),
            ("n + 1", "n + 2", "is not a goal of the problem"),
        ],
    );
    assert_verdicts(CASES, "var s, t: weight goal g: a@s@s = a@s", &[("= a@s", "= a@t", "is not a goal")]);

    // Each store gives its first fraction the same number, whichever fraction that is.
    let halves = ASSIGNMENT.replace("(Equal,14,18)", "(Equal,6,7)").replace("trans 0 3", "assume 0");
    assert_verdicts(
        &halves,
        "semiring tropical var light: {red, green} goal g: [light == red]; a@1/2 = 0 => [light == red]; a@1/2 = 0",
        &[
            ("goal g: ", "goal g: a@1/3 = 0, ", "answers g"),
            ("1/2 = 0 => [light == red]; a@1/2", "1/3 = 0 => [light == red]; a@1/3", "is not a goal"),
        ],
    );
}
