//! Regular expressions, through both programs.

use serde_json::json;

use crate::{Scratch, wkat};

#[test]
fn a_counterexample_is_a_string() {
    let answer = wkat(&["prove", "--regex", "-e", "(aa+)? = a*", "--json"]).exits(1).object();
    assert_eq!([&answer["counterexample"]["string"], &answer["read_as"]], [&json!("a"), &json!("(aa+)? = a*")]);
    let answer = wkat(&["decide", "--alphabet", "01", "-e", "(0+1)* = (0*1)*", "--json"]).exits(1).object();
    assert_eq!(answer["counterexample"]["string"], "0");
    wkat(&["prove", "--regex", "-e", r#""[^"]*" <= ".*""#]).exits(1).prints(r#""\"\n\"""#);
}

#[test]
fn a_pattern_may_start_with_a_hyphen() {
    wkat(&["decide", "--regex", "-e", r"-?\d+ <= [-\d]*"]).exits(0);
    wkat(&["decide", "--regex", "--assume", "-- = -", "-e", "-+ = -"]).exits(0);
}

#[test]
fn a_derivation_and_its_exports_are_in_the_notation_of_the_goal() {
    let scratch = Scratch::new();
    let certificate = scratch.certify("digits", "regex\ngoal (\\d<)*\\d = \\d(<\\d)*");
    for (format, class) in [("text", r"\d(<\d)*"), ("html", r"\d"), ("latex", r"\char92}d")] {
        let run = scratch.wkat(&["export", &certificate, "--to", format]).exits(0).prints(class);
        assert!(format == "html" || !run.out.contains("_5c"), "{}", run.out);
    }
    scratch.wkat(&["export", &certificate, "--to", "coq"]).exits(0);
    wkat(&["prove", "--alphabet", "01", "-e", "(01)*0 U λ = 0(10)* + ε"]).exits(0).prints("0(10)* + ε");
}

#[test]
fn the_checker_states_the_goal_as_it_was_written() {
    let scratch = Scratch::new();
    scratch.write("words.wkat", "goal words: [a-z]{2,3} <= \\w+\ngoal digits: \\d* = \\d+\n");
    scratch.wkat(&["prove", "--regex", "words.wkat", "--out", "out"]).exits(1);
    let statement = "regex\ngoal words: [a-z]{2,3} <= \\w+\n";
    assert_eq!(scratch.check(&["out/words.words.cert", "--json"]).exits(0).object()["statement"], statement);
    let both = ["out/words.words.cert", "out/words.digits.cert", "--problem", "words.wkat", "--regex", "--all"];
    scratch.check(&both).exits(0).prints(r"goal digits: \d* = \d+");

    // The statement stands alone, and a goal of the same shape over other characters is another goal.
    scratch.write("alone.wkat", statement).check(&["out/words.words.cert", "--problem", "alone.wkat"]).exits(0);
    scratch.write("other.wkat", statement.replace("a-z", "a-y"));
    scratch.check(&["out/words.words.cert", "--problem", "other.wkat"]).exits(1).complains("not a goal");
}

#[test]
fn a_certificate_cannot_lie_about_its_characters() {
    let scratch = Scratch::new();
    let file = scratch.read(&scratch.certify("apart", "regex\ngoal [a-c] <= [x-z]"));
    // With the second class renamed, the model still refutes the terms, but no string refutes `[a-c] <= [a-z]`.
    scratch.write("forged.cert", file.replace("c_5b_x_2d_z", "c_5b_a_2d_z"));
    let run = scratch.check(&["forged.cert"]).exits(0).prints("actions c_5b_a");
    assert!(!run.out.contains("[a-z]"), "{}", run.out);
}

#[test]
fn simplify_answers_in_the_notation() {
    for (flags, expression, simplified) in
        [(&["--regex"][..], r"\d\d*|\d", r"\d+"), (&["--alphabet", "01"], "(0*1*)*", "(0 + 1)*")]
    {
        let answer = wkat(&[&["simplify", "-e", expression, "--json"], flags].concat()).exits(0).object();
        assert_eq!(answer["simplified"], simplified);
    }
}

#[test]
fn flags_that_do_not_fit_are_refused() {
    wkat(&["decide", "--regex", "--alphabet", "ab", "-e", "a = a"]).exits(2).complains("two notations");
    wkat(&["decide", "--regex", "--semiring", "tropical(3)", "-e", "a = a"]).exits(2).complains("--semiring");
    wkat(&["normalize", "--regex", "-e", "a*"]).exits(2).complains("simplify");
    wkat(&["eval", "--alphabet", "a", "-e", "a*", "--word", "[]"]).exits(2).complains("simplify");
    let scratch = Scratch::new();
    scratch.write("bits.wkat", "alphabet 01\ngoal 0 <= Σ").wkat(&["decide", "bits.wkat", "--alphabet", "1,0"]).exits(0);
    scratch.wkat(&["decide", "bits.wkat", "--regex"]).exits(2).complains("bits.wkat:1:1");
}
