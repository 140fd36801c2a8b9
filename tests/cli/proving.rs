//! `wkat prove` and `wkat decide`: their JSON, their text and their exit statuses.

use serde_json::{Value, json};

use crate::{Run, Scratch, WKAT, repository, wkat};

const MIXED: &str = "goal sliding: (x y)* x = x (y x)*\ngoal x y = y x\ngoal last: x <= x*\n";

fn fields(object: &Value) -> Vec<&str> {
    object.as_object().unwrap().keys().map(String::as_str).collect()
}

#[test]
fn a_proof_has_its_fields() {
    let answer = wkat(&["prove", "-e", "(xy)*x = x(yx)*", "--json"]).exits(0).object();
    assert_eq!(fields(&answer), ["file", "goal", "verdict", "seconds", "steps", "lines", "method", "read_as"]);
    assert_eq!(
        [&answer["file"], &answer["goal"], &answer["verdict"]],
        [&json!(null), &json!("goal1"), &json!("proved")]
    );
    assert!(answer["seconds"].is_f64() && answer["steps"].as_u64() > Some(0) && answer["lines"].as_u64() > Some(0));
    assert!(["rewriting", "construction", "mixed"].contains(&answer["method"].as_str().unwrap()));
}

#[test]
fn a_refutation_has_its_word_and_its_model() {
    for command in ["prove", "decide"] {
        let run = wkat(&[command, "--semiring", "tropical(10)", "--tests", "p", "-e", "p a@2 <= (a@3) p", "--json"]);
        let counterexample = &run.exits(1).object()["counterexample"];
        assert_eq!((&counterexample["lhs"], &counterexample["word"][0]), (&json!("2"), &json!({"p": true})));
        let holds_after = counterexample["word"][2]["p"] == true;
        assert_eq!(counterexample["rhs"], if holds_after { "3" } else { "inf" });
        let tests = json!({"p": if holds_after { vec![0, 1] } else { vec![0] }});
        let actions = json!({"a": [[0, 1, "0"]]});
        let model = json!({"states": 2, "from": 0, "to": 1, "tests": tests, "actions": actions, "floor": "inf"});
        assert_eq!(counterexample["model"], model);
    }
}

#[test]
fn the_weights_are_those_of_the_sides_as_written() {
    for (goal, sides) in [("a@3 >= a@2", ["3", "2"]), ("{p} a@4 {p}", ["4", "inf"])] {
        let answer = wkat(&["decide", "--semiring", "tropical(9)", "-e", goal, "--json"]).exits(1).object();
        assert_eq!([&answer["counterexample"]["lhs"], &answer["counterexample"]["rhs"]], sides);
    }
}

#[test]
fn goals_are_answered_in_order_and_counted() {
    let scratch = Scratch::new();
    let run = scratch.write("mixed.wkat", MIXED).wkat(&["decide", "mixed.wkat", "--json"]).exits(1);
    assert_eq!(run.column("goal"), ["sliding", "goal2", "last"]);
    assert_eq!(run.column("verdict"), ["valid", "refuted", "valid"]);
    assert_eq!(run.column("file"), ["mixed.wkat"; 3]);
    assert_eq!(fields(&run.json()[0]), ["file", "goal", "verdict", "seconds", "read_as"]);

    let run = scratch.wkat(&["prove", "mixed.wkat"]).exits(1).prints("3 goals: 2 proved, 1 refuted\n");
    assert!(run.err.is_empty() && !run.out.contains('\u{1b}'), "progress and colour are for terminals");
}

#[test]
fn goals_are_picked_by_name_or_replaced() {
    let scratch = Scratch::new();
    scratch.write("mixed.wkat", MIXED).write("other.wkat", "tests ready  let twice = a a  goal other: a = 0");
    let picked = scratch.wkat(&["prove", "mixed.wkat", "other.wkat", "--goal", "last", "--goal", "sliding", "--json"]);
    assert_eq!(picked.exits(0).column("goal"), ["sliding", "last"]);
    let replaced = scratch.wkat(&["prove", "other.wkat", "-e", "ready twice <= a*", "--json"]).exits(0);
    assert_eq!(replaced.column("file"), ["other.wkat"]);
}

#[test]
fn standard_input_and_the_gkat_format_are_read() {
    let scratch = Scratch::new();
    let from_input = |text| Run::of(&mut scratch.command(WKAT, &["prove", "-", "--json"]), text);
    assert_eq!(from_input("goal a <= a*").exits(0).column("file"), ["-"]);
    from_input("(if b p q)\n(if (not b) q p)\n(equiv 0)\n").exits(0);
    from_input("(seq p q)\n(seq q p)\n(equiv 1)\n").exits(1);
}

#[test]
fn flags_stand_for_statements() {
    wkat(&["prove", "--tests", "p,q", "-e", "p q = q p"]).exits(0);
    wkat(&["prove", "--actions", "p,q", "-e", "p q = q p"]).exits(1);
    wkat(&["prove", "--tests", "p", "--tests", "q", "-e", "p q = q p"]).exits(0);
    wkat(&["prove", "--assume", "{p} a {q}", "--assume", "{q} b {r}", "-e", "{p} a b {r}"]).exits(0);
    wkat(&["decide", "--letters", "-e", "abc = a (b c)"]).exits(0);
}

#[test]
fn a_goal_is_shown_as_it_was_read_if_anything_was_guessed() {
    for command in ["prove", "decide"] {
        wkat(&[command, "-e", "!pq yx* <= yx*", "--tests", "q"]).exits(0).prints("!p q y x* <= y x*").prints("tests ");
    }
    assert_eq!(wkat(&["decide", "--actions", "a", "-e", "a = a"]).out, "goal1: valid\n");
}

#[test]
fn the_hypotheses_that_a_proof_used_are_listed() {
    let arguments = ["prove", "--assume", "{q} b {q}", "--assume", "{p} a {p}", "-e", "{p} a* {p}"];
    wkat(&arguments).exits(0).prints("not used");
    let answer = wkat(&[&arguments[..], &["--json"]].concat()).object();
    assert_eq!((&answer["used_hypotheses"], answer.get("warning")), (&json!([2]), None));
}

#[test]
fn hypotheses_that_make_all_programs_equal_get_a_warning() {
    for command in ["prove", "decide"] {
        let arguments = [command, "--assume", "p = 0", "--assume", "!p = 0", "-e", "a = b"];
        wkat(&arguments).exits(0).prints("warning: the hypotheses give 1 = 0");
        assert!(wkat(&[&arguments[..], &["--json"]].concat()).object()["warning"].is_string());
    }
    wkat(&["optimum", "--assume", "1 = 0", "-e", "a"]).exits(0).prints("warning: the hypotheses give 1 = 0");
}

#[test]
fn a_lemma_is_no_hypothesis_and_a_false_one_is_not_used() {
    let scratch = Scratch::new();
    scratch.write("lemmas.wkat", "assume x y = y x  lemma step: x y y = y y x  lemma wrong: x = y  goal x x = y y");
    scratch.write("good.wkat", "assume x y = y x  lemma step: x* y = y x*  goal end: x* y y = y y x*");
    let run = scratch.wkat(&["prove", "lemmas.wkat", "--json", "--jobs", "3"]).exits(1);
    assert_eq!(run.column("verdict"), ["proved", "refuted", "refuted"]);

    let whole = scratch.wkat(&["prove", "good.wkat", "--json", "--out", "whole"]).exits(0).column("certificate");
    let picked = scratch.wkat(&["prove", "good.wkat", "--json", "--out", "picked", "--goal", "end"]).exits(0);
    assert_eq!(scratch.read(&picked.column("certificate")[0]), scratch.read(&whole[1]));
    let statement = scratch.check(&[&whole[1], "--json"]).exits(0).column("statement").remove(0);
    assert_eq!(statement.matches("assume").count(), 1);
}

#[test]
fn the_number_of_jobs_changes_neither_the_output_nor_the_certificates() {
    let files = ["valid/kleene", "invalid/weighted", "valid/floor"];
    let files = files.map(|name| repository(&format!("tests/problems/{name}.wkat")).to_str().unwrap().to_owned());
    let [one, many] = ["1", "5"].map(|jobs| {
        let scratch = Scratch::new();
        let run = scratch.wkat(&["prove", &files[0], &files[1], &files[2], "--out", "out", "--jobs", jobs]).exits(1);
        let certificates = scratch.list("out").into_iter().map(|name| scratch.read(&format!("out/{name}")));
        (run.out, Vec::from_iter(certificates))
    });
    assert!(one == many && one.1.len() > 20);
}

#[test]
fn a_long_proof_is_cut_short_and_export_shows_all_of_it() {
    let scratch = Scratch::new();
    let hypotheses: String = (0..150).map(|n| format!("assume {{p{n}}} a{n} {{p{}}}\n", n + 1)).collect();
    let program: String = (0..150).map(|n| format!("a{n} ")).collect();
    let path = scratch.certify("long", &format!("{hypotheses} goal {{p0}} {program} {{p150}}"));
    let short = scratch.wkat(&["prove", "long.wkat"]).exits(0).prints("wkat export").out;
    let long = scratch.wkat(&["export", &path, "--to", "text"]).exits(0).out;
    assert!(short.lines().count() < 130 && long.lines().count() > 150 && !long.contains("wkat export"));
}
