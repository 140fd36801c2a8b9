use super::*;
use crate::trusted::kernel::RelationKind;

#[track_caller]
pub fn assert_same(header: &str, pairs: &[(&str, &str)]) {
    for (first, second) in pairs {
        let claim = goals(&format!("{header}\ngoal {first} = {second}"))[0].statement.claim;
        assert_eq!(claim.left, claim.right, "{first} is not {second}");
    }
}

#[test]
fn operators_bind_as_documented_and_group_to_the_left() {
    assert_same(
        "semiring tropical(9) tests p, q",
        &[
            ("a + b + c", "(a + b) + c"),
            ("a; b; c", "(a b) c"),
            ("a . b c", "(a b) c"),
            ("a + b; c d", "a + (b (c d))"),
            ("a b; c + d", "((a b) c) + d"),
            ("a b* c@2", "(a (b*)) (c@2)"),
            ("a@1@2*^2", "(((a@1)@2)*) (((a@1)@2)*)"),
            ("!p* !q@1", "((!p)*) ((!q)@1)"),
            ("!p q", "(!p) q"),
            ("@2 a + @3", "(1@2) a + 1@3"),
            ("a @2", "a@2"),
            ("a; @2", "a (1@2)"),
            ("a@1 1", "(a@1) 1"),
            ("a.1.0", "(a 1) 0"),
            ("skip + fail", "1 + 0"),
            ("a^3", "(a a) a"),
            ("a^1 + a^0", "a + 1"),
        ],
    );
}

#[test]
fn a_body_ends_at_a_semicolon_or_a_plus_and_else_goes_with_the_nearest_if() {
    assert_same(
        "tests p, q",
        &[
            ("if p then a b else c d", "p (a b) + !p (c d)"),
            ("if p then a", "p a + !p"),
            ("while p + q do a b", "((p + q) (a b))* !(p + q)"),
            ("while p do a; b", "(while p do a) b"),
            ("if p then a else b + c", "(if p then a else b) + c"),
            ("if p then if q then a else b", "if p then (if q then a else b)"),
            ("if p then while q do a else b", "if p then (while q do a) else b"),
            ("q while p do a b", "q (while p do (a b))"),
        ],
    );
}

#[test]
fn paper_notation_is_read() {
    assert_same(
        "semiring tropical(9)",
        &[
            ("a · b ⋅ c", "a b c"),
            ("a ⊙ ∞", "a@inf"),
            ("¬p + ~p", "!p + !p"),
            ("a∗ + a^* + a^{*}", "a* + a* + a*"),
            ("a^+ + a^{+} + a^{2}", "a a* + a a* + a a"),
        ],
    );
    assert_eq!(restated("goal a ≈ b, a ≡ c, a ≤ d ⇒ a ≥ e"), restated("goal a = b, a = c, a <= d => a >= e"));
}

#[test]
fn every_family_has_its_weights() {
    let cases: [(&str, &[(&str, u32)]); 8] = [
        ("bool", &[("0", 0), ("1", 1)]),
        ("tropical(10)", &[("0", 0), ("10", 10), ("inf", 11), ("(3)", 3)]),
        ("arctic(3)", &[("3", 3), ("-inf", 4), ("−∞", 4)]),
        ("lukasiewicz(5)", &[("0", 0), ("1/4", 1), ("2 / 4", 2), ("0.5", 2), ("0.750", 3), ("1.0", 4)]),
        ("godel(4)", &[("2/3", 2), ("1", 3)]),
        ("powerset(r, w)", &[("{}", 0), ("{r}", 1), ("{w}", 2), ("{w, r}", 3)]),
        ("product(bool, product(tropical(1), powerset(r)))", &[("(1, (inf, {r}))", 11)]),
        (
            r#"table (elements: ["fail", "top )secret", "1"], zero: "fail", one: "1", # a comment with a )
                add: [["fail", "top )secret", "1"], ["top )secret", "top )secret", "1"], ["1", "1", "1"]], // and )
                mul: [["fail", "fail", "fail"], ["fail", "top )secret", "top )secret"], ["fail", "top )secret", "1"]])"#,
            &[("fail", 0), ("\"fail\"", 0), ("\"top )secret\"", 1), ("“top )secret”", 1), ("1", 2)],
        ),
    ];
    for (semiring, weights) in cases {
        for &(text, number) in weights {
            let mut goal = goals(&format!("semiring {semiring} goal 1 @ {text} = 0")).remove(0);
            let expected = goal.terms.scale(crate::trusted::kernel::Term::ONE, crate::trusted::kernel::Weight(number));
            assert_eq!(goal.statement.claim.left, expected, "{text} in {semiring}");
            assert_reads_back(&goal);
        }
    }
}

#[test]
fn a_triple_is_an_equation_with_zero() {
    let goal = goals("semiring powerset(r) goal {p} a @ {r} {q + p}").remove(0);
    assert_eq!(goal.statement.claim.kind, RelationKind::Triple);
    assert_eq!(term_text(&goal.terms, goal.statement.claim.left), "p (a@{r}) !(q + p)");
    assert_eq!(term_text(&goal.terms, goal.statement.claim.right), "0");
}

#[test]
fn goals_get_the_assumptions_before_them_and_names_by_position() {
    let all = crate::syntax::goals_and_lemmas(
        "goal a = a\nassume a = b\nlemma step: b = c => a = c\nassume c = d\ngoal d = e, e = f => a = f",
    );
    let summary = |(goal, is_lemma): &(Goal, bool)| (goal.name.clone(), *is_lemma, goal.statement.hypotheses.len());
    let expected = [("goal1".to_owned(), false, 0), ("step".to_owned(), true, 2), ("goal3".to_owned(), false, 4)];
    assert_eq!(all.iter().map(summary).collect::<Vec<_>>(), expected);
}

#[test]
fn a_short_name_is_a_test_if_the_input_anywhere_treats_it_as_one() {
    for (text, tests) in [
        ("goal p a = a !p", "p"),
        ("goal !(p q1') = a", "p, q1'"),
        ("goal {p} a {q}", "p, q"),
        ("goal if p then a = while q do a", "p, q"),
        ("let c = p q let d = c + r goal a = !d", "p, q, r"),
        ("goal !p = 0 goal p = a", "p"),
        ("goal p = a tests p", "p"),
    ] {
        assert_mentions(&restated(text), &[&format!("\ntests {tests}\nactions a\n")]);
    }
    assert_mentions(&stated(&goals("goal p = p goal !p = 0")[0]), &["tests p"]);
}

#[test]
fn a_word_is_split_before_parsing_if_it_has_two_letters_or_all_are_known() {
    assert_same("", &[("yx*", "y (x*)"), ("!pq", "(!p) q"), ("a xyx", "((a x) y) x"), ("x1x2'x1", "x1 x2' x1")]);
    assert_same("actions x let y = a b", &[("xyz", "x (a b) z"), ("uvw + uv + vw", "u v w + u v + v w")]);
    assert_mentions(&restated("actions xy goal xy* = 1"), &["actions xy\n", "xy* = 1"]);
    let letters = Options { letters: true, ..Options::default() };
    let goal = read("actions stop goal abc stop = 0", &letters, None).unwrap().goal(0);
    assert_mentions(&stated(&goal), &["a b c stop = 0"]);
}

#[test]
fn only_split_words_and_undeclared_names_count_as_guesses() {
    let was_guessed = |text| read(text, &Options::default(), None).unwrap().was_guessed();
    assert!(was_guessed("goal a = a") && was_guessed("actions a, b goal ab = a"));
    assert!(!was_guessed("actions a tests p let b = p a goal b = a"));
}

#[test]
fn flags_stand_for_statements_and_an_inline_goal_replaces_the_goals() {
    let options = Options {
        semiring: Some("tropical(3)".into()),
        tests: vec!["ready,done".into()],
        actions: vec!["run".into(), "Skip".into()],
        assume: vec!["twice = Skip@1".into()],
        ..Options::default()
    };
    let file = "semiring tropical(3) let twice = run run goal old: !q = 0 assume ready = done";
    let problem = read(file, &options, Some("q twice <= 0")).unwrap();
    assert_eq!(problem.goal_names().collect::<Vec<_>>(), ["goal1"]);
    assert_eq!(
        stated(&problem.goal(0)),
        "semiring tropical(3)\ntests ready, done, q\nactions run, Skip\nlet twice = run run\n\
         assume ready = done\nassume twice = Skip@1\ngoal goal1: q twice <= 0\n"
    );
    assert_eq!(read(file, &options, None).unwrap().goal(0).statement.hypotheses.len(), 1);
    assert_eq!(read_problem(None, &Options::default(), Some("goal mine: a = a")).unwrap().goal(0).name, "mine");
}

#[test]
fn a_keyword_in_capitals_is_a_name_only_once_it_is_declared() {
    assert_eq!(
        restated("Semiring Tropical(3)\nTESTS p,\nActions a\nGoal g: While p Do a@INF = If p Then Fail Else SKIP"),
        restated("semiring tropical(3) tests p actions a goal g: while p do a@inf = if p then 0 else 1")
    );
    let goal = goals("actions Goal, Skip Do\nlet If = Goal Do\ngoal Fail: If = Skip").remove(0);
    assert_mentions(&stated(&goal), &["actions Goal, Skip, Do\nlet If = Goal Do\ngoal Fail: If = Skip"]);
    assert_reads_back(&goal);
}

#[test]
fn a_goal_holds_only_its_own_terms_and_lets() {
    let alone = goals("actions a, b, c let x = a b goal x* = a").remove(0);
    let last = goals("actions a, b, c let y = c c* let x = a b goal y = c goal x* = a").remove(1);
    assert_eq!((last.terms.len(), &last.statement), (alone.terms.len(), &alone.statement));
    assert_eq!(last.spelling.lets, alone.spelling.lets);
}
