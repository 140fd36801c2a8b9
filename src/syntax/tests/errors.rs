use super::*;

#[test]
fn an_error_shows_its_line_with_a_mark_and_advice() {
    let expected = "<input>:2:13: `11` is not a weight of tropical(10)
 2 |  goal g: α@ 11 = α
   |             ^^
help: the weights of tropical(10) are 0 to 10, and inf";
    assert_eq!(refusal("semiring tropical(10)\n\tgoal g: α@ 11 = α"), expected);
}

#[test]
fn a_very_long_line_is_shown_by_a_short_excerpt() {
    let half = "a + ".repeat(20_000);
    let message = refusal(&format!("goal {half}? {half}a = a"));
    assert!(message.len() < 400, "{message}");
    let lines: Vec<&str> = message.lines().collect();
    assert!(lines[0].starts_with("<input>:1:80006: "), "{message}");
    assert_eq!(lines[1].find('?'), lines[2].find('^'));
    assert!(refusal(&format!("goal {} = a", "word".repeat(20_000))).len() < 700);
}

#[test]
fn control_codes_in_the_input_never_reach_the_message() {
    let message = refusal("goal a \u{1b}[2J = \u{202e}b");
    assert_mentions(&message, &["\\u{1b}", "\\u{202e}"]);
    assert!(!message.contains(['\u{1b}', '\u{202e}']));
}

#[track_caller]
pub fn assert_refusals(cases: &[(&str, &[&str])]) {
    cases.iter().for_each(|(text, parts)| assert_mentions(&refusal(text), parts));
}

#[test]
fn bad_syntax_is_refused_with_what_would_be_right() {
    assert_refusals(&[
        ("", &["has no goal"]),
        ("# nothing\ntests p", &["has no goal"]),
        ("(a + b)* = a", &["1:1", "a statement starts with"]),
        ("goal a +\n\n", &["1:9", "expected an expression, found the end of the input"]),
        ("goal a b", &["`=`, `<=` or `>=`"]),
        ("goal (a (b) = a", &["1:13", "`)` to close the `(` of line 1"]),
        ("goal a = (a (b)\ngoal a = a", &["1:10", "never closed"]),
        ("goal a) = a", &["closes no `(`"]),
        ("goal a = b = c", &["two sides"]),
        ("goal a == b", &["a single `=`"]),
        ("goal a < b", &["`<=`"]),
        ("goal a = b, b = c", &["`=>` and the claim"]),
        ("goal a; = a", &["does not end one"]),
        ("goal 2 a = a", &["`@2`"]),
        ("goal a^n = a", &["whole number"]),
        ("goal if p then a; b else c = a", &["put a longer one in brackets"]),
        ("goal while p a = a", &["`do` after the test"]),
        ("goal {p} a", &["ends the triple"]),
        ("goal two-days: a = a", &["letters, digits"]),
        ("goal if: a = a", &["reserved"]),
        ("actions a, do", &["reserved"]),
        ("actions a, goal\ngoal a = a", &["1:12", "reserved"]),
        ("assume a = b => b = a", &["no hypotheses of its own"]),
        ("// note\ngoal a = a", &["starts with `#`"]),
        ("goal g: a = a\ngoal g: b = b", &["2:6", "two goals have the name `g`", "line 1"]),
        ("goal goal2: a = a\ngoal b = b", &["two goals have the name `goal2`"]),
    ]);
}

#[test]
fn a_name_has_one_meaning() {
    assert_refusals(&[
        ("tests p actions p", &["`p` is declared both as a test and as an action"]),
        ("actions a goal !(p a) = 0", &["1:20", "`a` is an action, and only a test can be negated"]),
        ("goal if a then b = b actions a", &["`a` is an action", "in a condition"]),
        ("actions a let c = a goal {c} b {1}", &["1:27", "`a` is an action", "in an assertion"]),
        ("goal !(p*) = 0", &["a star is not a test"]),
        ("goal !(p@1) = 0", &["a weighted term is not a test"]),
        ("goal !(while p do q) = 0", &["a loop is not a test"]),
        ("let c = p* goal !c = 0", &["`c` holds a loop or a weight"]),
        ("let x = a x goal x = x", &["`x` is used before its `let`"]),
        ("let x = a let x = b", &["already defined"]),
        ("tests p let p = a", &["already declared"]),
        ("goal abc = a", &["`abc` is not declared", "`actions abc`", "--letters to read it as `a b c`"]),
        ("goal a_1 = a", &["`a_1` is not declared"]),
    ]);
}

#[test]
fn semirings_and_weights_are_checked() {
    let broken = r#"semiring table (elements: ["0", "1"], zero: "0", one: "1",
        add: [["0", "1"], ["1", "0"]], mul: [["0", "0"], ["0", "1"]])"#;
    assert_refusals(&[
        ("goal a@2 = a", &["`2` is not a weight of bool", "`semiring`"]),
        ("goal a@1 = a\nsemiring tropical(3)", &["comes after a weight (line 1)"]),
        ("semiring bool semiring bool", &["given twice"]),
        ("semiring tropical() goal a = a", &["`tropical(10)`"]),
        ("semiring godel(1)", &["at least 2"]),
        ("semiring powerset(r, r)", &["listed once"]),
        ("semiring product(bool, bool, bool)", &["nest"]),
        ("semiring tropical(3) goal a@1.5 = a", &["`1.5` is not a weight"]),
        ("semiring tropical(3) goal a@-inf = a", &["`-inf` is not a weight"]),
        ("semiring tropical(3) goal a@ = a", &["expected a weight"]),
        ("semiring arctic(3) goal a@inf = a", &["0 to 3, and -inf"]),
        ("semiring godel(4) goal a@0.33 = a", &["0, 1/3, 2/3, 1"]),
        ("semiring godel(4) goal a@4/3 = a", &["`4/3` is not a weight"]),
        ("semiring godel(4) goal a@0/0 = a", &["`0/0` is not a weight"]),
        ("semiring godel(4) goal a@99999999999999999999999999999999999999999 = a", &["is not a weight"]),
        ("semiring powerset(r, w) goal a@{x} = a", &["`x` is not a member"]),
        ("semiring product(bool, tropical(2)) goal a@1 = a", &["pairs such as (1, 0)"]),
        ("semiring table \"missing.ron\"", &["1:16", "cannot read missing.ron"]),
        ("semiring table (elements: [\"0\"],\n  zero \"0\")", &["<input>:2:", "not a table"]),
        ("semiring table (elements: [])", &["the field `zero` is missing"]),
        (broken, &["idempotence of add", "x = \"1\""]),
    ]);
    let flag = Options { semiring: Some("tropical(4)".into()), ..Options::default() };
    let error = read("semiring tropical(3) goal a = a", &flag, None).unwrap_err();
    assert_mentions(&error.to_string(), &["tropical(3), but --semiring is tropical(4)"]);
}

#[test]
fn a_misspelling_gets_a_suggestion() {
    for (text, meant) in [
        ("gaol a = a", "goal"),
        ("tests p\ngaol g: a = a", "goal"),
        ("goal a = a\ngaol g: a = a", "goal"),
        ("semiring bool\ntest p", "tests"),
        ("tests p\nactoins a, b\ngoal a = b", "actions"),
        ("actions a\ntest p\ngoal a = p", "tests"),
        ("tests p\nasume p = 1", "assume"),
        ("tests p\nsemirng tropical(3)", "semiring"),
        ("goal whiel p do a = a", "while"),
        ("goal if p thne a else b = a", "then"),
        ("goal if p thne a* else b = a", "then"),
        ("goal if p then a esle b = a", "else"),
        ("goal skpi = 1", "skip"),
        ("actions next_day goal nextday = 1", "next_day"),
        ("actions stop goal Stop = 1", "stop"),
        ("semiring tropicl(3)", "tropical"),
        ("semiring goedel(3)", "godel"),
        ("semiring boolean", "bool"),
        ("semiring powerset(read) goal a@{raed} = a", "read"),
        ("semiring table \"tests/problems/clearance.ron\" goal a@secrte = a", "secret"),
        ("semiring table (elemnts: [])", "elements"),
    ] {
        assert_mentions(&refusal(text), &[&format!("did you mean `{meant}`")]);
    }
    assert_eq!(goals("actions a\n  rests b\ngoal rests = b").len(), 1);
}

#[test]
fn an_error_in_a_flag_names_the_flag() {
    let error = |options: Options, goal| read_problem(None, &options, Some(goal)).unwrap_err().to_string();
    assert_mentions(&error(Options::default(), "a = "), &["-e:1:4"]);
    assert_mentions(&error(Options::default(), "a = a goal b = b"), &["-e:1:7"]);
    assert_mentions(&error(Options { assume: vec!["a".into()], ..Options::default() }, "a = a"), &["--assume:1:2"]);
    assert_mentions(&error(Options { tests: vec!["p,1".into()], ..Options::default() }, "a = a"), &["--tests:1:3"]);
}
