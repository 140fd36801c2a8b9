//! Goals that are too large or take too long: a clear answer, and no overflow of the stack or of memory.

use crate::{Run, Scratch};

/// Its shortest counterexample has a billion actions.
const ENDLESS: &str = "((a^1000)^1000)^1000 = 0";

#[test]
fn a_goal_that_runs_out_is_unknown_and_the_others_go_on() {
    let scratch = Scratch::new();
    scratch.write("hard.wkat", format!("goal {ENDLESS}  goal a = a"));
    scratch.write("false.wkat", "goal a = b");
    for (flag, value) in [("--timeout", "0.2"), ("--memory", "2")] {
        let run = scratch.wkat(&["prove", "hard.wkat", flag, value, "--json", "--out", "out"]).exits(3);
        assert_eq!(run.column("verdict"), ["unknown", "proved"]);
        assert!(run.json()[0]["reason"].as_str().unwrap().contains(flag));
        assert_eq!(scratch.list("out"), ["hard.goal2.cert"]);
    }
    scratch.wkat(&["prove", "hard.wkat", "false.wkat", "--memory", "2"]).exits(1).prints("goal1: unknown: ");
    scratch.wkat(&["decide", "false.wkat", "--timeout", "1e300", "--jobs", "1000000"]).exits(1);
}

/// Runs a program under a cap of 2 GiB, where there is a shell to set one.
fn capped(scratch: &Scratch, program: &str, arguments: &[&str]) -> Run {
    #[cfg(target_os = "linux")]
    let (program, arguments) = ("sh", &[&["-c", r#"ulimit -v 2097152; exec "$0" "$@""#, program], arguments].concat());
    Run::of(&mut scratch.command(program, arguments), "")
}

/// The goal gets `verdict`, in text that stays short, and its certificate is accepted.
#[track_caller]
fn assert_answered(problem: &str, verdict: &str) {
    let scratch = Scratch::new();
    let run = capped(scratch.write("large.wkat", problem), crate::WKAT, &["prove", "large.wkat", "--out", "out"]);
    assert!(run.prints(&format!("goal1: {verdict}")).out.len() < 1 << 20);
    let checked = capped(&scratch, crate::WKAT_CHECK, &["out/large.goal1.cert", "--problem", "large.wkat"]);
    assert!(checked.exits(0).out.len() < 10 * problem.len() + (1 << 16));
}

#[test]
fn a_sum_of_fifty_thousand_terms() {
    let sum = Vec::from_iter((0..50_000).map(|n| format!("a{}", n % 100))).join(" + ");
    assert_answered(&format!("goal a7 <= {sum}"), "proved");
    assert_answered(&format!("goal {sum} <= a7"), "refuted");
}

#[test]
fn nesting_ten_thousand_deep() {
    let nested = format!("{}a{}", "(b ".repeat(10_000), ")".repeat(10_000));
    assert_answered(&format!("goal {nested} + 0 = {nested}"), "proved");
    assert_answered(&format!("goal {nested} = 0"), "refuted");
}

#[test]
fn eighty_lets_that_each_double_the_last() {
    let lets: String = (0..80).map(|n| format!("let x{} = x{n} x{n}\n", n + 1)).collect();
    assert_answered(&format!("{lets} goal x80 = x79 x79"), "proved");
    assert_answered(&format!("{lets} goal x80 = x0"), "refuted");
}

#[test]
fn a_tower_of_powers() {
    assert_answered("goal ((a^1000)^1000)^1000 = a", "refuted");
    capped(&Scratch::new(), crate::WKAT, &["prove", "-e", ENDLESS]).exits(3).prints("unknown");
}

#[test]
fn a_certificate_past_the_size_limit_is_refused_by_name() {
    let scratch = Scratch::new();
    std::fs::File::create(scratch.path("huge")).unwrap().set_len(1 << 32).unwrap();
    capped(&scratch, crate::WKAT_CHECK, &["huge"]).exits(1).complains("the limit is 268435456 bytes");
}

#[cfg(target_os = "linux")]
#[test]
fn two_goals_that_run_out_of_memory_at_once_stay_under_two_gibibytes() {
    let scratch = Scratch::new();
    scratch.write("huge.wkat", format!("goal: {ENDLESS}\ngoal: b {ENDLESS}\ngoal: a = a"));
    let answers = scratch.shell("ulimit -v 2097152; wkat prove huge.wkat --json --jobs 2").exits(3).json();
    assert_eq!(Vec::from_iter(answers.iter().map(|it| &it["verdict"])), ["unknown", "unknown", "proved"]);
}
