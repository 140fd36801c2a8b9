//! Words and model files.

use super::*;
use crate::testing::word_text;
use crate::trusted::kernel::{NameSort, Weight};

const FILE: &str = "semiring tropical(5) tests ready actions load let twice = load load";

fn with_word(word: &str) -> Result<Expression, InputError> {
    read_expression(Some(&Source::from_text(FILE)), &Options::default(), "p a", Some(word), None)
}

fn with_model(file: &str, model: &str) -> Result<Expression, InputError> {
    let (file, model) = (Source::from_text(file), Source::from_text(model));
    read_expression(Some(&file), &Options::default(), "p a", None, Some(&model))
}

#[test]
fn a_word_makes_tests_of_its_literals_and_leaves_the_others_false() {
    let Expression { terms, word, .. } = with_word("[p ¬q] a [] load [q, ready p]").unwrap();
    let tests: Vec<_> = terms.names().iter().filter(|&name| terms.names().sort(name) == NameSort::Test).collect();
    assert_eq!(word_text(&terms, &word.unwrap(), &tests), "[!ready p !q] a [!ready !p !q] load [ready p q]");
}

#[test]
fn a_bad_word_is_refused_by_name() {
    for (word, part) in [
        ("", "an atom at each end"),
        ("[p] a", "an atom at each end"),
        ("[p] [p]", "expected an action"),
        ("[p", "a test or `]`"),
        ("[p !p]", "both true and false"),
        ("[redy]", "`redy` is not declared"),
        ("[] aa []", "`aa` is not declared"),
        ("[load]", "`load` is an action"),
        ("[a] a []", "`a` is a test"),
        ("[] twice []", "`twice` is defined by a `let`"),
    ] {
        assert_mentions(&with_word(word).unwrap_err().to_string(), &["--word:1:", part]);
    }
}

#[test]
fn a_model_is_read_from_ron_or_from_any_part_of_an_answer() {
    let json =
        r#"{"states": 2, "from": 0, "to": 1, "tests": {"p": [0]}, "actions": {"a": [[0, 1, "3"]]}, "floor": "inf"}"#;
    let counterexample =
        format!(r#"{{"word": [{{"p": true}}, "a", {{}}], "lhs": "2", "rhs": "inf", "model": {json}}}"#);
    for text in [
        r#"(states: 2, tests: {"p": [0]}, actions: {"a": [(0, 1, "3")]})"#,
        "// Two states.\r\nModel(states:\u{a0}2, from: 0, to: 1, floor: “inf”, tests: {“p”: [0]}, actions: {“a”: [(0, 1, 3)]})",
        json,
        &counterexample,
        &format!(r#"{{"file": null, "verdict": "refuted", "counterexample": {counterexample}}}"#),
    ] {
        let Expression { terms, model, .. } = with_model(FILE, text).unwrap_or_else(|error| panic!("{error}"));
        let (model, [p, a]) = (model.unwrap(), ["p", "a"].map(|name| terms.names().find(name).unwrap()));
        assert_eq!((model.states, terms.names().sort(p)), (2, NameSort::Test));
        assert_eq!((model.tests, model.actions), ([(p, vec![0])].into(), [(a, vec![(0, 1, Weight(3))])].into()));
    }
}

#[test]
fn an_element_of_a_table_may_come_with_or_without_its_own_quotes() {
    let file = r#"semiring table (elements: ["no way", "ok"], zero: "no way", one: "ok",
        add: [["no way", "ok"], ["ok", "ok"]], mul: [["no way", "no way"], ["no way", "ok"]])"#;
    let model = r#"(states: 1, actions: {"a": [(0, 0, "no way"), (0, 0, "\"no way\"")], "a": [(0, 0, "ok")]})"#;
    let edges = with_model(file, model).unwrap().model.unwrap().actions.into_values().next().unwrap();
    assert_eq!(edges.iter().map(|edge| edge.2.0).collect::<Vec<_>>(), [0, 0, 1]);
}

#[test]
fn a_bad_model_is_refused_by_name() {
    for (model, parts) in [
        (r#"(states: 2, tests: {"redy": [0]})"#, &["1:21", "`redy` is not declared", "did you mean `ready`"][..]),
        (r#"(states: 2, tests: {"p q": [0]})"#, &["`p q` is not a name"]),
        (r#"(states: 2, tests: {"load": [0]})"#, &["`load` is an action"]),
        (r#"(states: 2, actions: {"ready": []})"#, &["`ready` is a test"]),
        (r#"(states: 2, tests: {"p": [2]})"#, &["state 2 of `p` is out of range"]),
        (r#"(states: 2, actions: {"a": [(0, -1, "0")]})"#, &["state -1 of `a`"]),
        (r#"(states: 2, to: 7)"#, &["state 7 of `to`"]),
        (r#"(states: 2, actions: {"a": [(0, 1, "6")]})"#, &["1:36", "`6` is not a weight of tropical(5)"]),
        (r#"(states: 2, floor: "1 2")"#, &["`1 2` is not a weight"]),
        (r#"(states: 0)"#, &["0 states"]),
        (r#"(states: 4000000000)"#, &["limit of 1048576"]),
        (r#"(states: 2, action: {})"#, &["did you mean `actions`"]),
        ("{\"states\": 2,\n \"tests\": 3}", &["<input>:2:", "not a model"]),
        (r#"{"verdict": "proved"}"#, &["refuted goal"]),
        ("", &["the file is empty"]),
    ] {
        assert_mentions(&with_model(FILE, model).unwrap_err().to_string(), parts);
    }
}
