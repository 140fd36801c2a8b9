use super::*;

const PROGRAMS: &str = "(seq p1 (if (and b1 (not b2) 1) p2 (test 0)) p1)\n\n(while (or b1 b2 b1)\n            go_on)\n";

#[test]
fn two_programs_are_one_goal_whatever_the_label_says() {
    let typed = "actions p1 tests b1, b2 actions p2, go_on
        goal p1; if b1 !b2 1 then p2 else 0; p1 = while b1 + b2 + b1 do go_on";
    for label in ["", "(equiv 0)", "(equiv 1)\n"] {
        assert_eq!(restated(&format!("{PROGRAMS}{label}")), restated(typed));
    }
    let untidy = format!("; a = b\n{}", PROGRAMS.replace(' ', "\u{a0}\t").replace('\n', "\r\n").replace("seq", "SEQ"));
    assert_eq!(restated(&untidy), restated(typed));
    assert!(!read(PROGRAMS, &Options::default(), None).unwrap().was_guessed());
}

#[test]
fn a_program_may_be_a_lone_action() {
    assert_mentions(&restated("load store"), &["goal goal1: load = store"]);
    assert_mentions(&restated("p1\n\np2\n\n(equiv 0)"), &["goal goal1: p1 = p2"]);
    assert_mentions(&restated("p1 (seq p1 (test b1))"), &["goal goal1: p1 = p1 b1"]);
}

#[test]
fn flags_and_an_inline_goal_apply_as_to_any_file() {
    let options =
        Options { semiring: Some("arctic(2)".into()), assume: vec!["p1 = p2@2".into()], ..Options::default() };
    let problem = read(PROGRAMS, &options, None).unwrap();
    assert_mentions(&stated(&problem.goal(0)), &["semiring arctic(2)", "assume p1 = p2@2", "= while"]);
    let inline = read(PROGRAMS, &Options::default(), Some("b1 go_on = 0")).unwrap();
    assert_eq!(stated(&inline.goal(0)), "semiring bool\ntests b1\nactions go_on\ngoal goal1: b1 go_on = 0\n");
    assert_mentions(&read(PROGRAMS, &Options::default(), Some("!p1 = 0")).unwrap_err().to_string(), &["is an action"]);
}

#[test]
fn the_goal_is_the_same_each_time_that_it_is_built() {
    let options = Options { assume: vec!["q go_on = !q".into()], ..Options::default() };
    let problem = read(PROGRAMS, &options, None).unwrap();
    let (first, second) = (problem.goal(0), problem.goal(0));
    assert_eq!((&first.statement, stated(&first)), (&second.statement, stated(&second)));
}

#[test]
fn malformed_programs_are_refused_at_the_place() {
    for (text, parts) in [
        ("(seq p1 p2)", &["expected a program, found the end of the file"][..]),
        ("(seq p1) p2", &["1:8", "expected a program, found `)`"]),
        ("(seq p1 (seq p2 p3)", &["1:1", "never closed"]),
        ("(if b1 p1) p2", &["expected a program"]),
        ("(while b1 p1 p2) p2", &["1:14", "expected `)`"]),
        ("(whiel b1 p1) p2", &["did you mean `while`"]),
        ("(test (xor b1 b2)) p2", &["`and`, `or`, `not`"]),
        ("(test p1) p1", &["1:11", "`p1` is both a test and an action"]),
        ("(seq (test 1) 1) p1", &["expected a program, found `1`"]),
        ("(seq p-1 p2) p1", &["`p-1` is not a name"]),
        ("(seq p1 p2) p1 (equiv 2)", &["`0` or `1`"]),
        ("(seq p1 p2) p1 p3", &["after two programs"]),
    ] {
        assert_mentions(&refusal(text), parts);
    }
}
