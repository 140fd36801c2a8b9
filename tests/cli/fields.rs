//! The flags and the JSON fields for variables, unknown weights and warnings.

use serde_json::{Value, json};

use crate::{Scratch, wkat};

/// The warnings of the text, which must be those of the JSON.
#[track_caller]
fn warnings(arguments: &[&str]) -> Vec<String> {
    let text = wkat(arguments).out;
    let printed = Vec::from_iter(text.lines().filter_map(|line| line.strip_prefix("warning: ")).map(str::to_owned));
    let object = wkat(&[arguments, &["--json"]].concat()).object();
    assert_eq!(object.get("warning").and_then(Value::as_str).unwrap_or_default(), printed.join("\n"));
    printed
}

#[test]
fn every_answer_has_the_goal_as_it_was_read() {
    for (command, goal, read_as) in [
        ("prove", "(a + ε)* = a*", "(a + 1)* = a*"),
        ("decide", "ab = ba, {p} a {p} => ab ⊆ a", "a b = b a, {p} a {p} => a b <= a"),
        ("decide", "a^5000 <= a*", "a^5000 <= a*"),
    ] {
        assert_eq!(wkat(&[command, "-e", goal, "--json"]).object()["read_as"], read_as);
    }
    assert_eq!(wkat(&["prove", "-e", "a <= a*", "--timeout", "0", "--json"]).exits(3).object()["read_as"], "a <= a*");
    let read_as = |factors| {
        let answer = wkat(&["decide", "-e", &format!("{}= 0", "a ".repeat(factors)), "--json"]).object();
        answer.get("read_as").map(|it| it.as_str().unwrap().len())
    };
    assert_eq!([read_as(498), read_as(499)], [Some(999), None]);
}

#[test]
fn a_refuted_goal_whose_other_reading_is_true_says_so() {
    for command in ["prove", "decide"] {
        let said = warnings(&[command, "-e", "(a + λ)* = a*"]);
        assert!(said.iter().any(|it| it.contains('λ') && it.contains("true")), "{said:?}");
    }
    assert!(!warnings(&["decide", "-e", "(a + λ)* = a"]).iter().any(|it| it.contains("true")));
    assert_eq!(warnings(&["decide", "-e", "(a b)* a = a (b a)*"]), [""; 0]);
}

#[test]
fn the_commands_about_an_expression_warn_too() {
    for command in ["simplify", "optimum"] {
        assert!(warnings(&[command, "--assume", "1 = 0", "-e", "a b"])[0].contains("every program"));
        assert!(warnings(&[command, "--var", "n: 0..3", "-e", "n := n + 1"])[0].contains("lost"));
    }
    assert_eq!(warnings(&["eval", "-e", "while p do\n  a;\n  b", "--word", "[]"]).len(), 1);
}

#[test]
fn several_warnings_share_one_field() {
    assert_eq!(warnings(&["decide", "--regex", "-e", "/a|b/ = /b|a/"]).len(), 2);
}

#[test]
fn a_counterexample_has_its_stores() {
    let variables = ["--var", "n: -3..7", "--var", "done: bool", "--var", "light: {red, green}"];
    let goal = "[n == -2 and not done and light == red]; n := n + 5; done := true; light := green = 0";
    for command in ["prove", "decide"] {
        let answer = wkat(&[&[command, "-e", goal, "--json"], &variables[..]].concat()).exits(1).object();
        assert_eq!(answer["counterexample"]["start"], json!({"n": -2, "done": false, "light": "red"}));
        assert_eq!(answer["counterexample"]["end"], json!({"n": 3, "done": true, "light": "green"}));
    }
}

#[test]
fn the_checker_takes_the_variables_that_a_goal_was_proved_with() {
    let scratch = Scratch::new();
    scratch.write("p.wkat", "goal g: x := 1; x := 2 = x := 2");
    scratch.wkat(&["prove", "p.wkat", "--var", "x: 0..9", "--out", "out"]).exits(0);
    let check = |range| scratch.check(&["out/p.g.cert", "--problem", "p.wkat", "--all", "--var", range]);
    check("x: 0..9").exits(0).prints("var x: 0..9").prints("x := 1; x := 2 = x := 2");
    check("x: 0..8").exits(1).complains("other values");
}

#[test]
fn a_counterexample_has_the_values_of_unknown_weights() {
    let run = wkat(&["prove", "--semiring", "tropical(1)", "--var", "s: weight", "-e", "a@s@s = a@s", "--json"]);
    assert_eq!(run.exits(1).object()["counterexample"]["weights"], json!({"s": "1"}));
}

#[test]
fn eval_gives_each_last_store() {
    let eval = |program, flags: &[&str]| {
        wkat(&[&["eval", "--semiring", "tropical", "--var", "n, y: 0..9", "-e", program], flags].concat())
    };
    let trip = "while n > 0 do (n := n - 1; (@1 + (@y; n := 0)))";
    let answer = eval(trip, &["--start", "n=3, y=2", "--json"]).exits(0).object();
    assert_eq!(answer, json!({"weight": "2", "stores": [[{"n": 0, "y": 2}, "2"]]}));
    eval("(a@2.5; n := 1) + (a; n := 2) + n := 3", &["--word", "[] a []"]).exits(0).prints("n=1: 2.5\nn=2: 0\n");
    assert_eq!(eval("n := n + 1", &["--start", "n=9", "--json"]).object(), json!({"weight": "inf", "stores": []}));
    eval(trip, &["--start", "n=3"]).exits(2).complains("`y` is read before it is set");
    eval(trip, &["--start", "n=10"]).exits(2).complains("--start:1:");

    let scratch = Scratch::new();
    scratch.write("m.ron", r#"(states: 2, actions: {"a": [(0, 1, "1")]})"#);
    let run = scratch.wkat(&["eval", "--var", "b: bool", "-e", "a; b := any", "--model", "m.ron", "--json"]).exits(0);
    let stores = json!([[{"b": false}, "1", 0, 1], [{"b": true}, "1", 0, 1]]);
    assert_eq!(run.object(), json!({"matrix": [[0, 1, "1"]], "stores": stores}));
}

#[test]
fn eval_counts_exactly() {
    for (semiring, term, weight) in [
        ("tropical", "a@1/3 a@0.5", "5/6"),
        ("arctic", "(@1)* a a", "inf"),
        ("viterbi", "(a@1/2)*", "1/4"),
        ("bottleneck", "a@7 a@3 + a@2 a", "3"),
        ("lukasiewicz", "(a@0.75)*", "1/2"),
        ("godel", "a@0.2 a@0.7", "1/5"),
    ] {
        let run = wkat(&["eval", "--semiring", semiring, "-e", term, "--word", "[] a [] a []", "--json"]);
        assert_eq!(run.exits(0).object(), json!({"weight": weight}), "{semiring}");
    }
    wkat(&["eval", "-e", "a"]).exits(2).complains("--word");
    wkat(&["eval", "--var", "s: weight", "-e", "a@s", "--word", "[] a []"]).exits(2).complains("unknown weight");
}

#[test]
fn an_optimum_has_its_stores_and_its_steps() {
    let optimum = |program, flags: &[&str]| {
        wkat(&[&["optimum", "--semiring", "tropical", "--var", "n: 0..9", "-e", program], flags].concat()).exits(0)
    };
    let program = "[n == 4]; ((a@5; n := 0) + (b@1; n := n + 1)); c@n";
    let answer = optimum(program, &["--json"]).object();
    assert_eq!(
        [&answer["weight"], &answer["start"], &answer["end"]],
        [&json!("5"), &json!({"n": 4}), &json!({"n": 0})]
    );
    assert_eq!(answer["trace"], json!(["a", "n := 0", "c"]));
    optimum(program, &[]).prints("5\nstart: n=4\nsteps: a; n := 0; c\nend: n=0\n");
    let answer = optimum("[n > 9]", &["--json"]).object();
    assert!(["start", "end", "trace"].iter().all(|&field| answer.get(field) == Some(&Value::Null)), "{answer}");
}
