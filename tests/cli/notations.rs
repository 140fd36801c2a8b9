//! Goals typed as papers and forums spell them get the verdict that was meant, or a warning.

use crate::{files_in, repository, wkat};

/// The verdict and the warning, which is empty if there is none.
#[track_caller]
fn answer(goal: &str) -> (String, String) {
    let answer = wkat(&["decide", "--json", "-e", goal]).object();
    assert!(answer["read_as"].is_string(), "{answer}");
    (answer["verdict"].as_str().unwrap().to_owned(), answer["warning"].as_str().unwrap_or_default().to_owned())
}

#[test]
fn a_plain_goal_gets_the_verdict_that_was_meant() {
    for (goal, verdict) in [
        ("{p} a {s} => {p or q} a {s}", "refuted"),
        ("if p then a else a fi = a", "valid"),
        ("while p do a od = while p do a", "valid"),
        ("(a + ε)* = a*", "valid"),
        ("p + p\u{304} = 1", "valid"),
        ("a + ā = 1", "valid"),
        ("a ∪ b = b | a", "valid"),
        ("a? = ε + a + ∅", "valid"),
        ("a⁺ ⊆ a*", "valid"),
        ("p;[!q] = not q && p", "valid"),
        ("while (p) { a; b } = while p do a; b", "refuted"),
        ("x^{\\ast} \\cdot y \\leq y", "refuted"),
        ("a λ = λ λ", "refuted"),
    ] {
        assert_eq!(answer(goal), (verdict.to_owned(), String::new()), "{goal}");
    }
    let both = wkat(&["decide", "--json", "-e", "p a = p a q <=> p a !q = 0"]).exits(0);
    assert_eq!(both.column("goal"), ["goal1_forward", "goal1_backward"]);
}

#[test]
fn a_goal_that_could_be_either_keeps_its_verdict_and_gets_a_warning() {
    for (goal, verdict, advice) in [
        ("(0+1)* = (0*1)*", "valid", "--alphabet 01"),
        ("(a + λ)* = a*", "refuted", "write `1` or `ε`"),
        ("a U a* = a*", "refuted", "write `+`"),
        ("b + b' = 1", "refuted", "write `!b`"),
        ("a1 = a", "refuted", "write `a 1`"),
        ("a+b* = aa*b*", "refuted", "write `a^+`"),
        ("while p do\n  a;\n  b\n= (while p do a); b", "valid", "what follows is outside it"),
    ] {
        let (found, warning) = answer(goal);
        assert!(found == verdict && warning.contains(advice), "{goal}: {found}, {warning}");
        let text = wkat(&["prove", "-e", goal]);
        assert!(format!("{}{}", text.out, text.err).contains("warning"), "{text:?}");
    }
    wkat(&["decide", "--alphabet", "01", "-e", "(0+1)* = (0*1)*"]).exits(1);
}

#[test]
fn no_refuted_goal_of_the_problem_files_is_said_to_have_another_reading() {
    for file in files_in(&repository("tests/problems/invalid"), "wkat") {
        assert!(!wkat(&["decide", "--json", &file]).exits(1).out.contains("was read as"), "{file}");
    }
}
