//! The goals with known answers, each through `wkat prove --out` and `wkat-check --problem`.

use crate::{Scratch, files_in, repository};

/// Every goal of `file` gets `verdict` and a certificate that is accepted for that goal, and `decide` agrees.
fn assert_certified(file: &str, verdict: &str) {
    let (scratch, status) = (Scratch::new(), i32::from(verdict == "refuted"));
    let run = scratch.wkat(&["prove", file, "--out", "out", "--json"]);
    for answer in run.json() {
        assert_eq!(answer["verdict"], verdict, "{answer}");
    }
    let run = run.exits(status);
    let paths = run.column("certificate");
    let arguments = Vec::from_iter(["--json", "--problem", file].into_iter().chain(paths.iter().map(String::as_str)));
    let checked = scratch.check(&arguments).exits(0);
    assert_eq!((checked.column("goal"), checked.column("verdict")), (run.column("goal"), run.column("verdict")));

    let decided = scratch.wkat(&["decide", file, "--json"]).exits(status).column("verdict");
    assert_eq!(decided, vec![verdict.replace("proved", "valid"); paths.len()], "{file}");
}

fn problems(folder: &str) -> Vec<String> {
    let files = files_in(&repository("tests/problems").join(folder), "wkat");
    assert!(!files.is_empty());
    files
}

#[test]
fn every_valid_goal_is_proved() {
    problems("valid").iter().for_each(|file| assert_certified(file, "proved"));
}

#[test]
fn every_invalid_goal_is_refuted() {
    problems("invalid").iter().for_each(|file| assert_certified(file, "refuted"));
}

#[test]
fn goals_with_no_cap_get_their_answers() {
    problems("uncapped/valid").iter().for_each(|file| assert_certified(file, "proved"));
    problems("uncapped/invalid").iter().for_each(|file| assert_certified(file, "refuted"));
}

#[test]
fn goals_with_variables_get_their_answers() {
    problems("variables/valid").iter().for_each(|file| assert_certified(file, "proved"));
    problems("variables/invalid").iter().for_each(|file| assert_certified(file, "refuted"));
}

#[test]
fn an_optimum_with_variables_is_the_one_that_its_file_gives() {
    for file in problems("variables/optimum") {
        let (scratch, text) = (Scratch::new(), std::fs::read_to_string(&file).unwrap());
        let answer = scratch.wkat(&["optimum", &file, "-e", "best", "--out", "out", "--json"]).exits(0).object();
        let weight = answer["weight"].as_str().unwrap();
        assert!(text.lines().next().unwrap().ends_with(&format!(" is {weight}.")), "{file}: {weight}");
        let checked = scratch.check(&[answer["certificate"].as_str().unwrap(), "--proved"]).exits(0);
        checked.prints(&format!("@{weight}"));
    }
}
