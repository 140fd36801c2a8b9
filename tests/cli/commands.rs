//! The other commands of `wkat`.

use serde_json::json;

use crate::{Scratch, repository, wkat};

#[test]
fn eval_weighs_a_guarded_string() {
    let weigh = |word| wkat(&["eval", "--semiring", "tropical(9)", "-e", "while p do a@2", "--word", word, "--json"]);
    assert_eq!(weigh("[p] a [p] a [!p]").exits(0).object(), json!({"weight": "4"}));
    assert_eq!(weigh("[p] a [p]").exits(0).object(), json!({"weight": "inf"}));
    wkat(&["eval", "-e", "ab*", "--word", "[] a []"]).exits(0).prints("1\nread as: a b*\nactions: a, b\n");
}

#[test]
fn eval_gives_the_matrix_in_a_model() {
    let scratch = Scratch::new();
    scratch.write("m.ron", r#"(states: 3, tests: {"p": [2]}, actions: {"a": [(1, 2, "3"), (0, 1, "2")]})"#);
    let eval = |term, flags: &[&str]| {
        scratch.wkat(&[&["eval", "--semiring", "tropical(9)", "-e", term, "--model", "m.ron"], flags].concat()).exits(0)
    };
    assert_eq!(eval("a* p", &["--json"]).object(), json!({"matrix": [[0, 2, "5"], [1, 2, "3"], [2, 2, "0"]]}));
    assert_eq!(eval("b", &["--json"]).object(), json!({"matrix": []}));
    eval("a a", &[]).prints("0 -> 2: 5\n");
    eval("p a", &[]).prints("every entry is inf\n");
}

#[test]
fn a_countermodel_can_be_fed_back_to_eval() {
    let scratch = Scratch::new();
    let (left, right) = ("(a@1 + p)* !q", "(a@1)* !q + (a@5) !q");
    let run = scratch.wkat(&[
        "prove",
        "--semiring",
        "arctic(7)",
        "--tests",
        "p",
        "-e",
        &format!("{left} = {right}"),
        "--json",
    ]);
    let counterexample = &run.exits(1).object()["counterexample"];
    let model = &counterexample["model"];
    scratch.write("model.json", model.to_string());
    for (side, weight) in [(left, "lhs"), (right, "rhs")] {
        let run = scratch.wkat(&["eval", "--semiring", "arctic(7)", "-e", side, "--model", "model.json", "--json"]);
        let entry = json!([model["from"], model["to"], counterexample[weight]]);
        assert!(run.exits(0).object()["matrix"].as_array().unwrap().contains(&entry));
    }
}

#[test]
fn optimum_finds_and_certifies_the_cheapest_run() {
    let (scratch, file) = (Scratch::new(), repository("tests/problems/valid/ski_rental.wkat"));
    let file = file.to_str().unwrap();
    assert!(scratch.wkat(&["optimum", file, "-e", "n3 cheap_skis"]).exits(0).out.starts_with("2\n"));
    let answer = scratch.wkat(&["optimum", file, "-e", "n3 dear_skis", "--json", "--out", "out"]).exits(0).object();
    assert_eq!((&answer["weight"], &answer["tight"]), (&json!("3"), &json!(true)));
    assert!(answer["word"].is_array());
    scratch.check(&[answer["certificate"].as_str().unwrap(), "--proved"]).exits(0);
}

#[test]
fn optimum_does_not_let_a_cap_mislead() {
    wkat(&["optimum", "--semiring", "arctic(3)", "-e", "(a@1)*"]).exits(0).prints("3 or more");
    let too_dear = ["optimum", "--semiring", "tropical(3)", "-e", "(a@2) (a@2)"];
    wkat(&too_dear).exits(0).prints("o run costs 3 or less");
    let answer = wkat(&[&too_dear[..], &["--json"]].concat()).object();
    assert_eq!(
        [&answer["weight"], &answer["word"], &answer["certificate"]],
        [&json!("inf"), &json!(null), &json!(null)]
    );
}

#[test]
fn simplify_gives_the_expression_and_then_its_derivation() {
    let scratch = Scratch::new();
    assert!(scratch.wkat(&["simplify", "-e", "(a* b*)*"]).exits(0).prints("proved").out.starts_with("(a + b)*\n"));
    scratch.write("p.wkat", "assume {1} a {p}");
    let run = scratch.wkat(&["simplify", "p.wkat", "-e", "a; if p then b else c", "--json", "--out", "out"]);
    let answer = run.exits(0).object();
    assert_eq!([&answer["simplified"], &answer["size"], &answer["size_before"]], [&json!("a b"), &json!(2), &json!(5)]);
    scratch.write("goal.wkat", "assume {1} a {p}  goal a; if p then b else c = a b");
    scratch.check(&[answer["certificate"].as_str().unwrap(), "--problem", "goal.wkat", "--proved"]).exits(0);
}

#[test]
fn simplify_gives_the_best_so_far_at_a_limit() {
    for limit in ["--timeout", "--memory"] {
        let answer = wkat(&["simplify", "-e", "(a* b*)*", limit, "0", "--json"]).exits(0).object();
        assert!(answer["size"].as_u64() <= answer["size_before"].as_u64() && answer["simplified"].is_string());
        assert!(answer["remarks"][0].as_str().unwrap().contains(limit), "{answer}");
    }
}

#[test]
fn a_normal_form_equals_its_expression() {
    let scratch = Scratch::new();
    let answer = scratch.wkat(&["normalize", "-e", "while p do a", "--json", "--out", "out"]).exits(0).object();
    scratch.check(&[answer["certificate"].as_str().unwrap(), "--proved"]).exits(0);
    let normal_form = answer["normal_form"].as_str().unwrap();
    scratch.wkat(&["decide", "-e", &format!("while p do a = {normal_form}")]).exits(0);
    assert!(scratch.wkat(&["normalize", "-e", "while p do a"]).out.starts_with(normal_form));

    let tests: String = (0..40).map(|n| format!("!p{n} ")).collect();
    scratch.wkat(&["normalize", "-e", &tests]).exits(2).complains("tests");
}

#[test]
fn export_checks_first_and_says_when_a_format_does_not_fit() {
    let scratch = Scratch::new();
    let (proof, refutation) = (scratch.certify("true", "goal a <= a*"), scratch.certify("false", "goal a* <= a"));
    for (path, unfit) in [(&proof, "dot"), (&refutation, "coq")] {
        for format in ["text", "latex", "html", "coq", "dot"] {
            let run = scratch.wkat(&["export", path, "--to", format]).exits(if format == unfit { 2 } else { 0 });
            assert_eq!(
                (run.out.is_empty(), run.err.to_lowercase().contains(format)),
                (format == unfit, format == unfit)
            );
        }
    }
    let text = |flags: &[&str]| scratch.wkat(&[&["export", &proof, "--to", "text"], flags].concat()).exits(0).out;
    assert_eq!(text(&[]), scratch.wkat(&["prove", "true.wkat"]).out);
    assert!(text(&["--axioms"]).lines().count() > text(&[]).lines().count());

    scratch.write("forged.cert", scratch.read(&proof).replace("claim: (Below", "claim: (Above"));
    assert!(scratch.wkat(&["export", "forged.cert", "--to", "text"]).exits(2).complains("the claim").out.is_empty());
}

#[test]
fn axioms_lists_the_axioms_and_the_named_laws() {
    wkat(&["axioms"]).exits(0).prints("y + x z <= z => x* y <= z").prints("Named laws").prints("sliding");
    wkat(&["axioms"]).prints("Laws of assignment").prints("x := v; x := E = x := E'").prints("The rule of cases");
}

#[test]
fn help_has_examples_and_shells_have_completions() {
    for command in ["prove", "decide", "export", "simplify", "normalize", "optimum", "eval", "completions"] {
        wkat(&[command, "--help"]).exits(0).prints("Examples:");
    }
    wkat(&["--help"]).exits(0).prints("Examples:");
    wkat(&["--version"]).exits(0).prints(env!("CARGO_PKG_VERSION"));
    Scratch::new().check(&["--help"]).exits(0).prints("Examples:");
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        wkat(&["completions", shell]).exits(0).prints("timeout").prints("wkat-check").prints("proved");
    }
}

#[test]
fn powershell_gets_its_using_lines_before_any_statement() {
    let script = wkat(&["completions", "powershell"]).exits(0).out;
    let mut lines = script.lines().filter(|line| !line.trim().is_empty()).peekable();
    assert_eq!(std::iter::from_fn(|| lines.next_if(|line| line.starts_with("using namespace"))).count(), 2);
    assert!(lines.all(|line| !line.trim_start().starts_with("using ")));
    assert_eq!(script.matches("Register-ArgumentCompleter").count(), 2);
}
