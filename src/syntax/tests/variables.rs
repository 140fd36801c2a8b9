//! Semirings with no size, unknown weights and variables.

use super::errors::assert_refusals;
use super::language::assert_same;
use super::printing::claim_text;
use super::*;
use crate::trusted::kernel::{MAX_DIGITS, Node};

const HEADER: &str = "semiring tropical tests p actions a, b
    var x, y: -3..12  var done, seen: bool  var light, lamp: {red, green}  var mode: {red, off}  var s, t: weight";

#[test]
fn a_number_is_exact_and_prints_as_it_reads() {
    for (semiring, typed, printed) in [
        ("tropical", "12", "12"),
        ("tropical", "24/2", "12"),
        ("tropical", "19.990", "19.99"),
        ("tropical", "1/3", "1/3"),
        ("tropical", "1000000000000000000000.5", "1000000000000000000000.5"),
        ("tropical", "∞", "inf"),
        ("arctic", "-inf", "-inf"),
        ("arctic", "INF", "inf"),
        ("viterbi", "0.9", "9/10"),
        ("viterbi", "\\frac{2}{4}", "1/2"),
        ("bottleneck", "(2.5)", "2.5"),
        ("lukasiewicz", "1.0", "1"),
        ("godel", "0.33", "33/100"),
        ("product(tropical, product(bool, viterbi))", "(0.5, (1, 0.5))", "(0.5, (1, 1/2))"),
    ] {
        let goal = goals(&format!("semiring {semiring} goal a@{typed} = 0")).remove(0);
        assert_eq!(stated(&goal), format!("semiring {semiring}\nactions a\ngoal goal1: a@{printed} = 0\n"));
        assert_reads_back(&goal);
    }
}

#[test]
fn a_goal_numbers_its_weights_by_itself() {
    let alone = goals("semiring tropical goal a@1/3 = 0").remove(0);
    let last = goals("semiring tropical goal a@1/7 = a@1/5 goal a@1/3 = 0").remove(1);
    let nodes = |goal: &Goal| Vec::from_iter(goal.terms.iter().map(|term| goal.terms.node(term)));
    assert_eq!(nodes(&alone), nodes(&last));
    assert_eq!(alone.terms.semiring().bytes(), last.terms.semiring().bytes());
}

#[test]
fn a_bad_weight_is_refused_with_its_cause() {
    let (longest, too_long) = ("9".repeat(MAX_DIGITS as usize), "9".repeat(MAX_DIGITS as usize + 1));
    assert_eq!(goals(&format!("semiring tropical goal a@{longest} = a@1/{longest}")).len(), 1);
    let digits = format!("limit of {MAX_DIGITS} digits");
    assert_refusals(&[
        ("semiring tropical goal a@-1 = a", &["1:26", "it is negative"]),
        ("semiring viterbi goal a@2 = a", &["`2` is not a weight of viterbi", "from 0 to 1"]),
        ("semiring viterbi goal a@inf = a", &["`inf` is not a weight"]),
        ("semiring tropical goal a@1/0 = a", &["divides by zero"]),
        ("semiring tropical goal a@(1/0) = a", &["divides by zero"]),
        ("semiring tropical goal a@s = a", &["`var s: weight`"]),
        ("semiring viterbi(3)", &["takes no size"]),
        (&format!("semiring tropical goal a@{too_long} = a"), &[&digits]),
        (&format!("semiring tropical goal a@0.{} = a", too_long.repeat(500)), &[&digits]),
        (&format!("semiring viterbi var s: weight goal a@(s + 1/{longest} 1/{longest}) = a"), &[&digits]),
        ("var s, t: weight goal a@(s * t) = a", &["write a product as `s t`"]),
        ("semiring product(bool, bool) var s: weight goal a@(s, 1) = a", &["a whole pair"]),
        ("var s: weight goal s a = a", &["`s` is an unknown weight", "`@s`"]),
        ("semiring powerset(r) var x: 0..1 goal a@x = a", &["needs a semiring of numbers"]),
    ]);
}

#[test]
fn the_right_side_of_an_assignment_takes_as_much_as_reads_as_an_expression() {
    assert_same(
        HEADER,
        &[
            ("x := 0 + x := 1", "(x := 0) + (x := 1)"),
            ("x := 0 + (x := 1)", "(x := 0) + (x := 1)"),
            ("x := y + 1 + a", "(x := (y + 1)) + a"),
            ("x := 1 + (1 + a)", "(x := 1) + (1 + a)"),
            ("x := x - 1 - y * 2 % 3", "x := ((x - 1) - ((y * 2) % 3))"),
            ("x := y* a", "(x := y)* a"),
            ("x := y * x := 2", "(x := y)* (x := 2)"),
            ("x := -y / 2 y := min(x, 1, y)", "(x := (-y) / 2); (y := min(min(x, 1), y))"),
            ("x := 1@2", "(x := 1)@2"),
            ("done := seen + done := true", "(done := seen) + (done := true)"),
        ],
    );
    assert_eq!(claim_text(&goals(&format!("{HEADER} goal x := 0 <= a"))[0]), "x := 0 <= a");
}

#[test]
fn conditions_and_weights_are_made_of_the_kernels_terms() {
    assert_same(
        HEADER,
        &[
            ("[x == 1 and y < 2 or not p]", "[x == 1] [y < 2] + !p"),
            ("[x == 1 && !(y < 2 || p)]", "[x == 1] !([y < 2] + p)"),
            ("[not x == 1]", "![x == 1]"),
            ("[((x + 1) * 2 > y) and (p or (x) = 1)]", "[(x + 1) * 2 > y]; (p + [x == 1])"),
            ("[p + x > 1]", "p + [x > 1]"),
            ("[1 + x ≥ 1]", "[(1 + x) >= 1]"),
            ("[done]", "[done == true]"),
            ("!done", "![done]"),
            ("if x <= 2 then a", "if [x <= 2] then a"),
            ("while not done do a", "while ![done] do a"),
            ("done := [x > 0]", "[x > 0]; done := true + ![x > 0]; done := false"),
            ("done := not seen and done", "done := [not seen and done]"),
            ("a@x", "a; @x"),
            ("a b@(x + 1)", "a; (b; @(x + 1))"),
            ("@(min(x, y))", "@min(x, y)"),
            ("@(1/2)", "1@0.5"),
            ("a@(s (2 3))", "a@(s 5)"),
        ],
    );
    let goal = goals(&format!("{HEADER} goal @[1 / 2] = 0")).remove(0);
    assert!(matches!(goal.terms.node(goal.statement.claim.left), Node::Weigh(_)));
}

#[test]
fn a_program_is_printed_as_it_was_typed() {
    for claim in [
        "while x > 0 do (x := x - 1; (@1 + (@y; x := 0))) = @min(x, y); x := 0",
        "{light == red and (not done or x == 0)} a* {light != green or p}",
        "[x == 1 or not (y < 2 and p)]; a = ![done] + (done := [x % 2 == 0 and seen])",
        "x := -(x - (y - -3)) * abs(y) / (2 * x); y := -(3) = (x := any)*; done := seen",
        "if light == lamp then light := red else mode := off = a@x + (a b)@(x / 2) + @[1 / 2]",
        "(a@s)@t + @1 + @(s t + (s + 2)*) = a^+ b? (a + b)^+",
        "1@1 + (1@2) a = 0",
    ] {
        let goal = goals(&format!("{HEADER} goal {claim}")).remove(0);
        assert_eq!(claim_text(&goal), claim);
        assert_reads_back(&goal);
    }
    assert_eq!(
        restated(&format!("{HEADER} goal [x < y]; done := true; @s = [off == off]")),
        "semiring tropical\nvar s: weight\nvar x, y: -3..12\nvar done: bool\nvar mode: {red, off}\n\
         goal goal1: [x < y]; done := true; @s = [off == off]\n"
    );
}

#[test]
fn no_word_of_the_new_language_is_reserved() {
    for text in [
        "actions var, any, min, weight, bool goal var: var any = min (weight + bool)",
        "actions a, var\nGoal g: a var = a",
        "semiring tropical var min, max, inf: 0..3 goal min := max(min, 1); @min; a@∞ = @inf",
        "var any: 0..3 var c: {true, false} var b: bool goal any := any; any := \\any; c := true; b := \\true = 0",
        "actions and, not tests o, r var x: 0..1 let c = [x == 0] goal [c && !c || o] and = if c || r || x < 1 then not",
        "semiring table \"tests/problems/clearance.ron\" var secret: weight goal a@secret = a@\"secret\"",
    ] {
        let goal = goals(text).remove(0);
        assert_ne!(goal.statement.claim.left, goal.statement.claim.right);
        assert_reads_back(&goal);
    }
}

#[test]
fn a_bad_program_is_refused_at_its_place() {
    let cases: &[(&str, &[&str])] = &[
        ("z := 1", &["3:6", "`z` is not declared as a variable", "`var z: 0..9`"]),
        ("x := z", &["3:11", "`z` is not declared as a variable"]),
        ("x := x - z", &["3:15", "`z` is not declared"]),
        ("[z > 0]", &["3:7", "`z` is not declared as a variable"]),
        ("while x < y + z do a", &["3:20", "`z` is not declared"]),
        ("@(x + z)", &["3:12", "`z` is not declared"]),
        ("light := gren", &["did you mean `green`"]),
        ("[x == 1 and pq]", &["`pq` is not declared"]),
        ("x := 13", &["3:11", "`13` is outside the range of `x`, which is `-3..12`"]),
        ("x := -4", &["outside the range"]),
        ("x := 1.0", &["`1.0` is not a whole number"]),
        ("light := off", &["`off` is outside the range of `light`, which is `{red, green}`"]),
        ("[off != light]", &["outside the range"]),
        ("[light == 1]", &["3:7", "`light` is a name and `1` is a number, so they cannot be compared"]),
        ("[light < lamp]", &["`light` is a name, and is not a number"]),
        ("x := done + 1", &["`done` is true or false, and is not a number"]),
        ("x := red", &["`x` is a number and `red` is a name"]),
        ("done := 1", &["a `bool` is assigned"]),
        ("done := x > 0", &["`b := [x > 0]`"]),
        ("@light", &["is not a number"]),
        ("a; x", &["3:9", "`x` is a variable, and is no action"]),
        ("done a", &["`done` is a variable, and is no action", "`[done]`"]),
        ("ax", &["`x` is a variable, and is no action"]),
        ("if x then a", &["`x` is a variable, and is no test", "compare it"]),
        ("a := 1", &["`a` is an action, and is no variable"]),
        ("[x := 1]", &["an assignment is not a test"]),
        ("[0 < x < 5]", &["`0 < x and x < 5`"]),
        ("x := x * 4611686018427387904 / 4611686018427387904", &["3:11", "`x * 4611686018427387904` could overflow"]),
        ("[x < 9223372036854775808]", &["overflow"]),
        ("[-9223372036854775808 / (x % 2 - 1) < 0]", &["could overflow"]),
        ("[abs(-9223372036854775808) > x]", &["could overflow"]),
    ];
    for (program, parts) in cases {
        assert_mentions(&refusal(&format!("{HEADER}\ngoal {program} = 0")), parts);
    }
    assert_refusals(&[
        ("var x: 5..3", &["1:8", "the range `5..3` is empty"]),
        ("var c: {}", &["list of values is empty"]),
        ("var c: {red, red}", &["listed twice"]),
        ("var c: {1, 2}", &["a range such as"]),
        ("var x: int", &["a range such as"]),
        ("var x: 0..=5", &["includes both bounds"]),
        ("var x: 0..5 = 0", &["no first value"]),
        ("var x 0..5", &["`var x: 0..9`"]),
        ("var x, do: bool", &["reserved"]),
        ("var x: 0..5 var x: 0..6", &["already declared with other values"]),
        ("actions x var x: bool", &["both as an action and as a variable"]),
        ("goal x = x var x: bool", &["1:6", "used before its `var`"]),
        ("var x: 0..1 let e = x := 0 goal !e = 0", &["`e` holds an assignment"]),
    ]);
}

#[test]
fn flags_give_variables_and_a_first_store() {
    let read = |start: &str| {
        let vars = vec!["n: -1..9, done: bool".into(), "light: {red, green}".into()];
        let options = Options { vars, start: Some(start.into()), ..Options::default() };
        let expression = read_expression(None, &options, "n := n + 1", None, None).map_err(|it| it.to_string())?;
        Ok::<_, String>(store_text(expression.terms.names(), &expression.start.unwrap()))
    };
    assert_eq!(read("light=green, n = -1 done=true").unwrap(), "n=-1, done=true, light=green");
    assert_eq!(read("").unwrap(), "");
    for (start, cause) in [
        ("n=10", "--start:1:3: `10` is outside the range"),
        ("m=1", "`m` is not declared"),
        ("n=1, n=2", "given twice"),
        ("done=1", "cannot be assigned"),
        ("n=n", "not a constant"),
        ("n", "`=` and a value"),
    ] {
        assert_mentions(&read(start).unwrap_err(), &[cause]);
    }
}
