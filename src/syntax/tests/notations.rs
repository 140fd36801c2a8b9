//! Other notations: what each is read as, what is warned of, and what is refused with which advice.

use super::errors::assert_refusals;
use super::language::assert_same;
use super::*;

/// Each pair of goals is one statement, and the first has no warning.
#[track_caller]
fn assert_read_as(pairs: &[(&str, &str)]) {
    for (typed, plain) in pairs {
        let [typed_goal, plain_goal] = [typed, plain].map(|it| goals(&format!("goal {it}")).remove(0));
        assert!(same_statement(&typed_goal, &plain_goal), "{typed} is read as\n{}", stated(&typed_goal));
        assert_eq!(warnings(&format!("goal {typed}")), "", "{typed}");
        assert_reads_back(&typed_goal);
    }
}

/// Those of the last goal, a line each.
fn warnings(text: &str) -> String {
    let problem = read(text, &Options::default(), None).unwrap_or_else(|error| panic!("{error}"));
    let line = |Warning { text, span }| span.map(|it| format!("{}:{}: {text}\n", it.line, it.column)).unwrap();
    problem.warnings(problem.len() - 1).into_iter().map(line).collect()
}

#[test]
fn words_and_signs_for_tests() {
    assert_read_as(&[
        ("{p} a {s} => {p or q} a {s}", "{p} a {s} => {p + q} a {s}"),
        ("not p && q = p ∧ q ∨ !r", "!p [q] = p q + !r"),
        ("p || q and not r = true + false", "[p + q !r] = 1 + 0"),
        ("p /\\ q \\/ r = ⊥", "[p q + r] = 0"),
        ("NOT p OR True = p AND q", "!p + 1 = p [q]"),
        ("a; p or q; b = 0", "a [p + q] b = 0"),
        ("a p and q b = 0", "a [p] [q] b = 0"),
        ("if p then a else q or r = 0", "if p then a else [q + r] = 0"),
        ("p;[!q] = [p]", "p !q = p tests p"),
    ]);
    assert_mentions(&restated("goal a [b] = (c or d) e"), &["tests b, c, d\nactions a, e\n"]);
    assert_mentions(&restated("let x = p q goal a = x and r"), &["tests p, q, r\n"]);
}

#[test]
fn bodies_run_to_their_closing_word_or_brace() {
    assert_same(
        "tests p, q",
        &[
            ("if p then a else b fi", "if p then a else b"),
            ("if p then a; b + c else c; d fi e", "(if p then (a; b + c) else (c; d)) e"),
            ("while p do a; b od; c", "(while p do (a; b)); c"),
            ("while p do a; b; od*", "(while p do (a; b))*"),
            ("while p do while q do a od; b od", "while p do ((while q do a); b)"),
            ("while p do if q then a else b; c od", "while p do ((if q then a else b); c)"),
            ("if p then while q do a; b fi", "if p then ((while q do a); b)"),
            ("if p then if q then a fi else b fi", "if p then (if q then a) else b"),
            ("if p then if q then a else b else c; d fi", "if p then (if q then a else b) else (c; d)"),
            ("if p then (if q then a); b fi", "if p then ((if q then a); b)"),
            ("if p then a; if q then b fi c", "(if p then a); (if q then b) c"),
            ("IF p THEN a; b FI", "if p then (a; b)"),
            ("while (p) { a; b }", "while p do (a; b)"),
            ("while p { a; b; } c", "(while p do (a; b)) c"),
            ("while p do { a + b }", "while p do (a + b)"),
            ("if (p) { a } else { b; c } d", "(if p then a else (b; c)) d"),
            ("if (p) { } else if (q) { a } else { b } c", "(if p then 1 else if q then a else b) c"),
            ("while q do if (p) { a } else { b }; c od", "while q do ((if p then a else b); c)"),
        ],
    );
    assert_read_as(&[("{p} while (q) { a } {r}", "{p} while q do a {r}")]);
}

#[test]
fn the_signs_of_sets_and_of_regular_expressions() {
    assert_read_as(&[
        ("a | b ∪ c ⊆ ∅", "a + b + c <= 0"),
        ("a? b⁺ ⊇ c² d¹⁰", "(1 + a) (b b*) >= c^2 d^10"),
        ("(a + ε)* = ϵ + aεb", "(a + 1)* = 1 + a 1 b"),
        ("ab? = 0", "a (1 + b) = 0"),
    ]);
    assert_mentions(&restated("goal ε = a actions ε"), &["actions ε, a\ngoal goal1: ε = a"]);
}

#[test]
fn a_bar_negates_a_letter_that_also_stands_alone() {
    assert_read_as(&[
        ("p + p\u{304} = 1", "p + !p = 1"),
        ("p\u{305}q\u{305} = q1\u{304}", "!p !q = !q1"),
        ("a + ā = a\u{304}a", "a + !a = !a a"),
        ("\\bar p \\bar{q} = \\overline{p + q}", "!p !q = !(p + q)"),
    ]);
    assert_mentions(&restated("goal ā = b"), &["actions ā, b\n"]);
    assert_mentions(&restated("actions ā goal ā = a"), &["actions ā, a\n"]);
    assert_refusals(&[
        ("actions a goal a = ā", &["`a` is an action", "negated by a bar"]),
        ("let p = p\u{304} goal p = 0", &["used before its `let`"]),
    ]);
}

#[test]
fn latex_is_read_as_what_it_prints() {
    assert_read_as(&[
        ("x^{\\ast} \\cdot y \\leq y", "x* y <= y"),
        ("$\\left(x + y\\right)^\\star &= x^* \\, \\bigl(y\\;x^{+}\\bigr)^{*}$", "(x + y)* = x* (y x^+)*"),
        ("\\(\\alpha \\cup \\varepsilon \\supseteq \\emptyset\\)", "α + 1 >= 0"),
        (
            "\\{p \\land \\lnot q\\}\\ \\mathbf{while}\\ q\\ \\textbf{ do }\\ a \\quad \\{\\neg q\\}",
            "{p !q} while q do a {!q}",
        ),
        ("{(a b)}^* a = a {b a}^{*}", "(a b)* a = a (b a)*"),
        ("\\neg{(p \\sqcup q)} \\mathbin{;} a = \\mathbb{1}", "!(p + q) a = 1"),
        ("while p do {a}^* = 0", "while p do a* = 0"),
        ("a \\le b \\implies a \\odot 1 \\equiv \\mathbf{0}", "a <= b => a@1 = 0"),
    ]);
    assert_refusals(&[("goal \\(a + b\\)* = a", &["--regex"]), ("goal \\sum a = a", &["is not read"])]);
}

#[test]
fn implications_chain_and_an_equivalence_is_two_goals() {
    let plain = "a = b, b = c => a = c";
    assert_read_as(&[
        ("a = b => b = c => a = c", plain),
        ("a = b -> b = c → a = c", plain),
        ("a = b ∧ b = c ==> a = c", plain),
        ("(a = b) and (b = c) => (a = c)", plain),
        ("{p} a {q} and p and q = 0 => p = p and q", "{p} a {q}, p q = 0 => p = p q"),
    ]);
    let all = goals("goal order: c = d => a <= b <=> a + b = b\ngoal a = b ⇔ b = a\ngoal a = a");
    let names: Vec<&str> = all.iter().map(|goal| goal.name.as_str()).collect();
    assert_eq!(names, ["order_forward", "order_backward", "goal2_forward", "goal2_backward", "goal3"]);
    assert_mentions(&stated(&all[0]), &["assume c = d\nassume a <= b\ngoal order_forward: a + b = b"]);
    assert_mentions(&stated(&all[1]), &["assume c = d\nassume a + b = b\ngoal order_backward: a <= b"]);
    assert_eq!(read_problem(None, &Options::default(), Some("a = b <=> b = a")).unwrap().len(), 2);
    assert_refusals(&[
        ("goal a = b, c = d <=> b = a", &["one relation on each side"]),
        ("goal a = b <=> b = a <=> a <= b", &["one relation on each side"]),
        ("goal a = b => b = a, a <= b", &["one claim"]),
        ("goal p = q and r and s = t => p = q", &["two sides"]),
        ("goal g_forward: a = a goal g: a = b <=> b = a", &["two goals have the name `g_forward`"]),
    ]);
}

#[test]
fn a_new_word_keeps_the_meaning_that_it_had() {
    for (text, claim, warning) in [
        ("actions or goal p or q = 0", "p or q = 0", ""),
        ("goal p or q = not true actions or, not, true", "p or q = not true", ""),
        ("let fi = a b goal if p then a fi = 0", "if p then a fi = 0", ""),
        ("goal or = ro", "o r = r o", ""),
        ("goal fi* = 1 + od", "f i* = 1 + o d", ""),
        ("goal a* or b = 0", "a* o r b = 0", "1:9: `or` was read as the letters `o r`, because it can only join tests"),
        ("actions a goal a or b = 0", "a o r b = 0", "choice is `+`"),
        ("goal while p do a fi = 0", "while p do a f i = 0", "because it closes nothing"),
        (
            "tests o, r goal {p or q} a {p}",
            "{p o r q} a {p}",
            "each of them is a name here; for the usual meaning, write `||`",
        ),
        ("goal f + i = if p then a fi", "f + i = if p then a f i", "each of them is a name here"),
        ("actions f, i goal if p then a fi else b = 0", "if p then a f i else b = 0", "each of them is a name here"),
        ("goal or = ro goal {p or q} a {p}", "{p + q} a {p}", ""),
        ("tests o, r var x: 0..1 goal [x == 0 or p] = 0", "[x == 0 || p] = 0", ""),
        ("var f, i: bool goal if f then a; b fi = 0", "if f then a b = 0", ""),
        ("actions o, r goal {p or q} a {p}", "{p + q} a {p}", ""),
    ] {
        assert!(restated(text).ends_with(&format!(": {claim}\n")), "{text} is read as\n{}", restated(text));
        let warnings = warnings(text);
        assert!(warnings.contains(warning) && warnings.is_empty() == warning.is_empty(), "{text}: {warnings}");
    }
    let many = "goal od = or\n".repeat(50);
    assert!(goals(&many).iter().all(|goal| stated(goal).ends_with(": o d = o r\n")));
    assert_mentions(&refusal("goal or = ro\ngoal p and = q"), &["2:12", "expected an expression"]);

    let letters = Options { letters: true, ..Options::default() };
    let problem = read("var x: 0..1 goal [x == 0 and not p] = p or true", &letters, None).unwrap();
    assert_mentions(&stated(&problem.goal(0)), &["[x == 0 and not p] = p o r t r u e"]);
    assert_eq!(problem.warnings(0), []);
}

#[test]
fn what_was_probably_meant_otherwise_gets_a_warning() {
    for (text, warning) in [
        ("goal (0+1)* = (0*1)*", "1:6: `0` and `1` were read as the constants"),
        ("goal 0*1* = ε | 0⁺", "--alphabet 01"),
        ("goal (0+1)(0+1) = 0+1", "--alphabet 01"),
        ("goal 0* = 1*", "--alphabet 01"),
        ("goal\n  while p do\n    a;\n    b\n  = 0", "4:5: the body of `while` ends at `;`"),
        ("goal while p do\n\ta; b = 0", "close it with `od`"),
        ("goal if p then a else\n    b\n    + c = 0", "3:5: the body of `if` ends at `+`"),
        ("goal while p do a;\n                b = 0", "2:17: the body of `while` ends at `;`"),
        ("let x =\n  while p do\n    if q then\n      a;\n    b\ngoal x = 0", "5:5: the body of `while`"),
        ("goal while p do\n    a\nb = 0", "3:1: a body runs to the next `;` or `+`"),
        ("goal while p do\n  if q then a\n  b\nod = 0", "3:3: a body runs to the next"),
        ("goal\n  if p then\n    if q then a\n  else b = 0", "4:3: `else` goes with the nearest `if`"),
        ("goal (p?; a)* = while p do a", "a test needs no mark"),
        ("goal [a + b]* = a* b*", "the star of a test is `1`"),
        ("assume (a or b)* = c goal c = 1", "1:16: square brackets, `and` and `or` make their names tests"),
        ("goal Σ* = (a + b)*", "write the sum of them all"),
        ("goal aⁿ <= a*", "a power is a fixed number"),
        ("goal a \\ b <= a", "programs have no difference"),
        ("actions e, n, d goal while p do a end = 0", "`end` was read as the letters `e n d`"),
        ("semiring tropical goal a@1e6 = a", "write the weight's digits in full"),
        ("semiring tropical var s: weight goal a@(s + 1) = a", "to add costs, write `@s@1`"),
        ("var x: 0..3 goal x := x + z = 0", "1:27: `z` is not declared as a variable"),
        ("var x: 0..3 goal x := x^2 = 0", "repeats the whole assignment"),
        ("var x: 0..3 goal [x == 4] = 0", "the two are never equal"),
        ("var x: 0..3 goal @x = 0", "put `semiring tropical` first"),
    ] {
        assert_mentions(&warnings(text), &[warning]);
    }
    for text in [
        "goal 0* = 1",
        "goal 1* = (1*)*",
        "goal 1 + 0 1 = 1",
        "goal\n  while p do\n    a;\n  b\n  = 0",
        "goal\n  while p do (\n    a;\n    b)\n  = 0",
        "goal\n  while p do\n    a;\n    b\n  od = 0",
        "goal\n  while p do\n    a\n    b = 0",
        "goal g:\n    while p do a;\n    b\n  = 0",
        "goal\n  if p then a\n  else if q then b\n  else c = 0",
        "goal a? = (a [p])*",
        "tests p goal [p]* = 1",
        "actions Σ goal Σ* = 1",
        "goal [a + b]* = 1 goal c = c",
    ] {
        assert_eq!(warnings(text), "", "{text}");
    }
}

#[test]
fn a_spelling_that_could_be_either_has_its_other_reading() {
    let readings = |text: &str| read(text, &Options::default(), None).unwrap().other_readings(0);
    for (typed, other, advice) in [
        ("(a + λ)* = a*", "(a + 1)* = a*", "`λ` was read as a name; for the empty word, write `1` or `ε`"),
        ("ae + Ø = aΛ", "a 1 + 0 = a 1", "for the empty set"),
        ("a U a* = a*", "a + a* = a*", "for a union, write `+`"),
        ("(a U λ)* = a*", "(a + 1)* = a*", "for a union"),
        ("b + b' = b''", "b + !b = !!b", "write `!b`"),
        ("ā = āā", "!a = !a !a", "write `!a`"),
        ("p + !p = T", "p + !p = 1", "`true`"),
        ("a1 + b0 = a", "a + 0 = a", "write `a 1`"),
        ("a2 = aa", "a a = a a", "write `a^2`"),
        ("a+b* = aa*b*", "a a* b* = a a* b*", "write `a^+`"),
    ] {
        let (sentence, goal) = readings(&format!("goal {typed}")).pop().unwrap_or_else(|| panic!("{typed}"));
        assert!(same_statement(&goal, &goals(&format!("goal {other}"))[0]), "{typed}:\n{}", stated(&goal));
        assert_mentions(&sentence, &[advice]);
    }
    for text in [
        "goal a + b = b",
        "actions λ, U, b', a1 goal λ U b' = a1",
        "goal a1 a2 = a2 a1",
        "goal e f = f e",
        "goal (R + S) T = T",
        "goal U = U U",
        "goal a = b goal a = λ",
    ] {
        assert!(readings(text).is_empty(), "{text}");
    }
}

#[test]
fn what_is_not_supported_is_named_with_the_nearest_way_to_say_it() {
    for (claim, advice) in [
        ("while p do (a; break) = a", "there are no jumps: keep a flag"),
        ("a; goto l = a", "there are no jumps"),
        ("return 5 = a", "there are no jumps"),
        ("begin a; b end = a", "group with round brackets"),
        ("if p then begin a; b end else c = a", "group with round brackets"),
        ("while p do a done = a", "closed by `od`"),
        ("if p then a elif q then b fi = a", "write `else if`"),
        ("repeat a until p = a", "`a; while not p do a`"),
        ("do a while p = a", "`a; while p do a`"),
        ("for i in 0..3 do a = a", "count with a variable"),
        ("while (p) a = a", "stands in braces"),
        ("set(x, 1) = a", "`x := 1`"),
        ("f(x, 1) = a", "actions take no arguments"),
        ("(01)* = 1", "--alphabet 01"),
        ("\\d{2} = a", "--regex"),
        ("a{2} = a", "`a^2`"),
        ("[a-z] = a", "--regex"),
        ("a.* = a", "--regex"),
        ("(a+)* = a", "`a^+`"),
        ("(a|) = a", "the empty word is"),
        ("{a, b}* = a", "the sum `(a + b)`"),
        ("aUb = a", "if `U` is a union"),
        ("eps a = a", "`ε`"),
        ("a <= ⊤", "there is no greatest program"),
        ("a <= \\top", "there is no greatest program"),
        ("a != b", "a refutation shows where they do"),
        ("a \\neq b", "a refutation shows where they do"),
        ("a ∩ b = a", "no intersection"),
        ("a - b = a", "no difference"),
        ("a\\b = a", "no difference"),
        ("a^ω = a", "no endless runs"),
        ("(p + q)' = p", "a negation is written `!p`"),
        ("if p -> q then a = a", "`not p or q`"),
        ("∀x. x = x", "no quantifiers"),
        ("<a>p = p", "no modalities"),
        ("a* and b = a", "choice is `+` and sequence is `;`"),
        ("[a*] = a", "only round brackets group"),
    ] {
        let message = refusal(&format!("goal {claim}"));
        assert!(message.contains(advice) && !message.contains("--letters"), "{message}");
    }
}
