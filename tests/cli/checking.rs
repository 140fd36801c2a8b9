//! `wkat-check`: what it prints, and which certificates it takes for answers to a problem.

use serde_json::json;

use crate::{Run, Scratch, WKAT_CHECK};

#[test]
fn it_prints_what_a_certificate_establishes() {
    let scratch = Scratch::new();
    let path = scratch.certify("g", "semiring tropical(4)  tests unused  goal twice: {p} a {p} => {p} a (a@1) {p}");
    let statement = "semiring tropical(4)\ntests p\nactions a\nassume {p} a {p}\ngoal twice: {p} a (a@1) {p}\n";
    let expected = json!({"certificate": path, "accepted": true, "verdict": "proved", "statement": statement});
    assert_eq!(scratch.check(&[&path, "--json"]).exits(0).object(), expected);
    scratch.check(&[&path]).exits(0).prints("accepted, proved\n  semiring tropical(4)\n");

    scratch.write("alone.wkat", statement).check(&[&path, "--problem", "alone.wkat", "--proved"]).exits(0);
    Run::of(&mut scratch.command(WKAT_CHECK, &["-"]), &scratch.read(&path)).exits(0);
}

#[test]
fn the_exit_status_is_that_of_the_worst_file_and_all_are_reported() {
    let scratch = Scratch::new();
    let (proof, refutation) = (scratch.certify("true", "goal a <= a*"), scratch.certify("false", "goal a* <= a"));
    scratch.write("junk", "junk").write("binary", [0xc3, 0x28]).write("bad.wkat", "goal (");
    assert_eq!(scratch.check(&[&proof, &refutation, "--json"]).exits(0).column("verdict"), ["proved", "refuted"]);
    scratch.check(&[&proof, &refutation, "--proved"]).exits(1).prints("proved").complains("it is a refutation");
    scratch.check(&["junk", "binary", &proof]).exits(1).prints("proved").complains("binary: rejected");
    scratch.check(&["out"]).exits(2).complains("cannot read");
    assert!(
        scratch.check(&[&proof, "--problem", "bad.wkat", "--json"]).exits(2).complains("bad.wkat:1:").out.is_empty()
    );

    let objects = scratch.check(&["missing", "junk", &proof, "--json"]).exits(2).json();
    let outcomes = objects.iter().map(|it| (it["accepted"].as_bool().unwrap(), it["error"].is_string()));
    assert!(outcomes.eq([(false, true), (false, true), (true, false)]));
}

#[test]
fn a_certificate_survives_other_line_ends_and_encodings() {
    let scratch = Scratch::new();
    let text = scratch.read(&scratch.certify("g", "goal (α β)* α = α (β α)*"));
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    scratch.write("crlf", text.replace('\n', "\r\n")).write("cr", text.replace('\n', "\r")).write("utf16", utf16);
    scratch.check(&["crlf", "cr", "utf16", "--problem", "g.wkat"]).exits(0);
}

/// Each case is a problem, and a part of the rejection or nothing if the answer to `answered` is one to it as well.
#[track_caller]
fn assert_verdicts(answered: &str, cases: &[(&str, &str)]) {
    let scratch = Scratch::new();
    let path = scratch.certify("answered", answered);
    for (problem, rejection) in cases {
        let run = scratch.write("problem.wkat", problem).check(&[&path, "--problem", "problem.wkat"]);
        assert_eq!(run.status, Some(i32::from(!rejection.is_empty())), "{problem}: {run:?}");
        run.complains(rejection);
    }
}

#[test]
fn the_claim_must_be_a_goal_over_the_same_semiring_and_sorts() {
    assert_verdicts(
        "semiring tropical(5)  tests p  goal g: p a@2 <= a@1",
        &[
            ("semiring tropical(5)  actions z, a  tests p  goal a = z  lemma other: p a@2 <= a@1", ""),
            ("semiring tropical(5)  tests p  let e = a@1  goal e >= p a@2", ""),
            ("semiring tropical(5)  tests p  goal p a@2 + a@1 = a@1", ""),
            ("semiring tropical(6)  tests p  goal g: p a@2 <= a@1", "another semiring"),
            ("semiring arctic(5)  tests p  goal g: p a@2 <= a@1", "another semiring"),
            ("semiring tropical(5)  goal g: p a@2 <= a@1", "`p` is a test in the certificate and an action in"),
            ("semiring tropical(5)  tests p, a  goal g: p a@2 <= a@1", "`a` is an action in the certificate"),
            ("semiring tropical(5)  tests p  goal g: p a@2 = a@1", "not a goal"),
            ("semiring tropical(5)  tests p  goal g: p a@2 >= a@1", "not a goal"),
            ("semiring tropical(5)  tests p  goal g: p a@2 <= a@3", "not a goal"),
            ("semiring tropical(5)  tests p  goal g: p a@2 <= b@1", "not a goal"),
            ("semiring tropical(5)  tests p  goal g: p b@2 <= b@1", "not a goal"),
            ("semiring tropical(5)  tests p  goal g: p + a@2 <= a@1", "not a goal"),
            ("semiring tropical(5)  tests p  goal g: p a@2 + b = a@1", "not a goal"),
            ("semiring tropical(5)  tests p  assume p a@2 <= a@1  goal a = a", "not a goal"),
        ],
    );
}

#[test]
fn a_table_must_be_the_same_in_every_entry() {
    let problem = |square: &str| {
        format!(
            r#"semiring table (elements: ["o", "h", "i"], zero: "o", one: "i",
                add: [["o", "h", "i"], ["h", "h", "i"], ["i", "i", "i"]],
                mul: [["o", "o", "o"], ["o", "{square}", "h"], ["o", "h", "i"]])
            goal (a@h)@h = a@h"#
        )
    };
    assert_verdicts(&problem("h"), &[(&problem("h"), ""), (&problem("o"), "another semiring")]);
}

#[test]
fn a_proof_may_use_only_the_hypotheses_of_the_goal() {
    assert_verdicts(
        "assume c = 0  assume {p} a {p}  goal g: {p} a* {p}",
        &[
            ("goal g: b = 0, p a !p = 0 => {p} a* {p}", ""),
            ("goal g: {p} a* {p}  goal h: {p} a {p} => {p} a* {p}", ""),
            ("goal g: {p} a* {p}", "uses the hypothesis `{p} a {p}`, which the goal `g` does not have"),
            ("goal g: {p} a* {p}  assume {p} a {p}  goal a = a", "uses the hypothesis"),
            ("goal f: {p} a* {p}  goal g: {p} a* {p}", "which the goal `g` does not have"),
            ("lemma {p} a {p}  goal g: {p} a* {p}", "uses the hypothesis"),
        ],
    );
}

#[test]
fn a_refutation_must_satisfy_all_the_hypotheses_of_the_goal() {
    assert_verdicts(
        "goal g: {p} a {p}",
        &[
            ("goal g: c = 0, a a = 0 => {p} a {p}", ""),
            ("goal g: a = 0 => {p} a {p}  goal h: {p} a {p}", ""),
            ("goal g: c = 0, a = 0 => {p} a {p}", "does not refute the goal `g`: hypothesis 2 fails"),
            ("assume 1 <= c  goal g: {p} a {p}", "hypothesis 1 fails"),
        ],
    );
}

#[test]
fn the_problem_is_read_with_the_flags_that_it_was_proved_with() {
    let scratch = Scratch::new();
    scratch.write("p.wkat", "goal g: p q = q p").write("loop.txt", "(while b (seq p q))\n(while b (seq p q))\n");
    scratch.wkat(&["prove", "p.wkat", "--tests", "p,q", "--out", "out"]).exits(0);
    scratch.check(&["out/p.g.cert", "--problem", "p.wkat"]).exits(1);
    let run = scratch.check(&["out/p.g.cert", "--problem", "p.wkat", "--tests", "p,q", "--json"]).exits(0);
    assert_eq!(run.column("goal"), ["g"]);

    let path = scratch.wkat(&["prove", "loop.txt", "--out", "out", "--json"]).exits(0).column("certificate").remove(0);
    scratch.check(&[&path, "--problem", "loop.txt"]).exits(0);
}

#[test]
fn no_name_or_element_makes_the_statement_read_as_another() {
    let scratch = Scratch::new();
    let problem = r#"semiring table (elements: ["no", "ELEMENT"], zero: "no", one: "ELEMENT",
        add: [["no", "ELEMENT"], ["ELEMENT", "ELEMENT"]], mul: [["no", "no"], ["no", "ELEMENT"]])
        goal NAME: a@"ELEMENT" = a"#;
    let honest = scratch.read(&scratch.certify("honest", problem));
    for text in [r"x = 0 #", r#"x\" = a\ngoal 1 = 0 #"#, r"\u{1b}[2K\r", r"\u{202e}0 = 1", "goal", "", r"\\"] {
        scratch.write("element.cert", honest.replace("ELEMENT", text)).write("name.cert", honest.replace("NAME", text));
        for path in ["element.cert", "name.cert"] {
            let run = scratch.check(&[path]);
            let printed = run.out.chars().chain(run.err.chars());
            assert!(printed.filter(|&c| c != '\n').all(|c| c.is_ascii() && !c.is_control()), "{run:?}");
            if run.status == Some(0) {
                scratch.write("shown.wkat", run.out.split_once('\n').unwrap().1);
                scratch.check(&[path, "--problem", "shown.wkat"]).exits(0);
                assert_eq!(scratch.wkat(&["decide", "shown.wkat", "--json"]).column("verdict"), ["valid"]);
            }
        }
    }
}

#[test]
fn letters_that_look_alike_are_told_apart() {
    let scratch = Scratch::new();
    let path = scratch.certify("g", "goal a = \u{430}");
    scratch.check(&[&path]).exits(0).prints("  # Characters outside ASCII: \u{430} U+0430\n");
}

#[test]
fn with_a_problem_the_statement_shown_is_that_of_the_goal() {
    let scratch = Scratch::new();
    let path = scratch.certify("g", "assume 0 = 1\ngoal g: a = a");
    let checked = scratch.write("plain.wkat", "goal h: a = a").check(&[&path, "--problem", "plain.wkat"]);
    assert!(!checked.exits(0).prints("goal h: a = a").out.contains("assume"));
}

#[test]
fn all_names_the_goals_that_have_no_accepted_certificate() {
    let scratch = Scratch::new();
    let goals =
        "lemma once: a <= a*  goal twin: a* >= a  goal spelled: a + a* = a*  goal twice: a a <= a*  goal no: a = b";
    scratch.write("p.wkat", goals).wkat(&["prove", "p.wkat", "--out", "out"]).exits(1);
    let missing = |certificates: &[&str], flags: &[&str], status| {
        let run = scratch.check(&[certificates, &["--problem", "p.wkat", "--all"], flags].concat()).exits(status);
        let names = run.err.lines().filter_map(|line| line.strip_prefix("p.wkat: the goal `")?.split('`').next());
        Vec::from_iter(names).join(" ")
    };
    let all = ["out/p.once.cert", "out/p.twice.cert", "out/p.no.cert"];
    assert_eq!(missing(&all, &[], 0), "");
    assert_eq!(missing(&all, &["--proved"], 1), "no");
    assert_eq!(missing(&all[..1], &["--json"], 1), "twice no");
    assert_eq!(missing(&[], &[], 1), "once twin spelled twice no");
    scratch.check(&[all[0], "--problem", "p.wkat"]).exits(0);
    scratch.check(&[all[0], "--all"]).exits(2).complains("--problem");

    // A proof under a hypothesis does not tick the same claim with none.
    scratch.write("p.wkat", "goal given: a = b => a = b  goal bare: a = b").wkat(&["prove", "p.wkat", "--out", "out"]);
    assert_eq!(missing(&["out/p.given.cert"], &[], 1), "bare");
}
