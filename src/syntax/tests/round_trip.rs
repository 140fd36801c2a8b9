//! Random goals, written in each notation, read as the same goal, and print so that they read back.

use proptest::prelude::*;

use super::*;
use crate::testing::config;

const HEADER: &str = "semiring tropical tests p, q actions a, b
    var x, y: -2..3  var u, v: bool  var c, k: {red, green}  var s, t: weight\n";

/// A form as each notation writes it: plain, in words, as in C, in Unicode and in LaTeX. `#1` to `#3` are its parts, and
/// every part is in brackets.
type Spellings = [&'static str; NOTATIONS];
const NOTATIONS: usize = 5;

const fn same(text: &'static str) -> Spellings {
    [text; NOTATIONS]
}

/// The same term in each notation.
type Texts = [String; NOTATIONS];

fn filled(form: Spellings, parts: &[Texts]) -> Texts {
    std::array::from_fn(|notation| {
        let fill = |text: String, (number, part): (usize, &Texts)| text.replace(&format!("#{number}"), &part[notation]);
        let text = (1..).zip(parts).fold(form[notation].to_owned(), fill);
        if notation == NOTATIONS - 1 { format!("\\left({text}\\right)") } else { format!("({text})") }
    })
}

fn leaf(forms: &'static [Spellings]) -> BoxedStrategy<Texts> {
    prop::sample::select(forms).prop_map(|form| form.map(str::to_owned)).boxed()
}

fn form<const N: usize>(forms: &'static [Spellings], parts: [BoxedStrategy<Texts>; N]) -> BoxedStrategy<Texts> {
    (prop::sample::select(forms), parts).prop_map(|(form, parts)| filled(form, &parts)).boxed()
}

fn number() -> BoxedStrategy<Texts> {
    const LEAVES: &[Spellings] = &[same("x"), same("y"), same("1"), ["-2", "-2", "- 2", "−2", "-2"]];
    const FORMS: &[Spellings] = &[
        same("#1 + #2"),
        same("#1 - #2"),
        ["#1 * #2", "#1 * #2", "#1*#2", "#1 × #2", "#1 \\cdot #2"],
        same("#1 / #2"),
        ["#1 % #2", "#1 % #2", "#1%#2", "#1 % #2", "#1 \\bmod #2"],
        same("-(#1)"),
        ["min(#1, #2)", "MIN(#1, #2)", "min(#1,#2)", "min (#1, #2)", "\\min(#1, #2)"],
        same("abs(#1)"),
    ];
    leaf(LEAVES).prop_recursive(3, 6, 2, |part| form(FORMS, [part.clone(), part])).boxed()
}

fn test() -> BoxedStrategy<Texts> {
    const LEAVES: &[Spellings] = &[
        same("p"),
        same("u"),
        ["!q", "not q", "!q", "q\u{304}", "\\bar q"],
        ["0", "false", "false", "⊥", "\\bot"],
        ["1", "true", "true", "1", "\\mathbf{1}"],
        ["(c == red)", "(c = red)", "(c==red)", "(c = red)", "(c = \\mathsf{red})"],
        ["(u != v)", "(u != v)", "(u!=v)", "(u ≠ v)", "(u \\ne v)"],
    ];
    const COMPARISONS: &[Spellings] =
        &[same("#1 == #2"), same("#1 < #2"), ["#1 >= #2", "#1 >= #2", "#1>=#2", "#1 ≥ #2", "#1 \\geq #2"]];
    const FORMS: &[Spellings] = &[
        ["[#1] + [#2]", "#1 or #2", "#1 || #2", "#1 ∨ #2", "#1 \\lor #2"],
        ["#1; #2", "#1 and #2", "#1 && #2", "#1 ∧ #2", "#1 \\wedge #2"],
        ["!#1", "not #1", "!#1", "¬#1", "\\overline{#1}"],
        ["if #1 then #2", "if #1 then #2 fi", "if (#1) { #2 }", "if #1 then #2", "if #1 then #2"],
    ];
    let atom = prop_oneof![2 => leaf(LEAVES), 1 => form(COMPARISONS, [number(), number()])];
    atom.prop_recursive(3, 6, 2, |part| form(FORMS, [part.clone(), part])).boxed()
}

fn program() -> BoxedStrategy<Texts> {
    const LEAVES: &[Spellings] = &[
        same("a"),
        same("b"),
        ["1", "skip", "skip", "ε", "\\varepsilon"],
        ["0", "fail", "fail", "∅", "\\emptyset"],
        same("(x := any)"),
        same("(c := k)"),
        same("(u := false)"),
        ["(u := [!v + u])", "(u := not v or u)", "(u := !v || u)", "(u ≔ ¬v ∨ u)", "(u \\gets \\neg v \\vee u)"],
        ["(1@1/2)", "(@0.5)", "(@(1/2))", "(⊙1/2)", "(\\odot\\frac{1}{2})"],
        same("(@(s t + t*))"),
    ];
    const WITH_TEST: &[Spellings] = &[same("[#1]"), same("u := [#1]")];
    const WITH_NUMBER: &[Spellings] = &[same("x := #1"), same("@(y + #1)"), same("@[#1]"), same("a@max(x, #1)")];
    const FORMS: &[Spellings] = &[
        ["#1 + #2", "#1 + #2", "#1 | #2", "#1 ∪ #2", "#1 \\cup #2"],
        ["#1 #2", "#1; #2", "#1; #2", "#1·#2", "#1 \\,\\cdot\\, #2"],
        ["#1 #2", "#1; #2", "#1; #2", "#1·#2", "#1 \\,\\cdot\\, #2"],
        ["#1*", "#1*", "#1*", "#1∗", "#1^{\\ast}"],
        ["#1 #1*", "#1^+", "#1^+", "#1⁺", "#1^{+}"],
        ["1 + #1", "#1?", "#1?", "#1?", "#1?"],
        ["#1 #1", "#1^2", "#1^2", "#1²", "#1^{2}"],
        ["#1@s", "#1@s", "#1@(s)", "#1 ⊙ s", "#1 \\odot s"],
        ["#1; @x", "#1@x", "#1@(x)", "#1 ⊙ x", "#1 \\odot x"],
        [
            "if #3 then #1 else (#1; #2)",
            "if #3 then #1 else #1; #2 fi",
            "if (#3) { #1; } else { #1; #2 }",
            "[#3] #1 + ¬[#3] (#1 #2)",
            "\\mathbf{if}\\ #3\\ \\mathbf{then}\\ #1\\ \\mathbf{else}\\ #1; #2\\ \\mathbf{fi}",
        ],
        [
            "while #3 do (#1 + #2)",
            "while #3 do #1 + #2 od",
            "while (#3) { #1 | #2 }",
            "([#3] (#1 + #2))∗ ¬[#3]",
            "\\textbf{while } #3 \\textbf{ do } \\bigl(#1 + #2\\bigr)",
        ],
    ];
    let atom = prop_oneof![3 => leaf(LEAVES), 1 => form(WITH_TEST, [test()]), 1 => form(WITH_NUMBER, [number()])];
    atom.prop_recursive(4, 16, 2, |part| form(FORMS, [part.clone(), part, test()])).boxed()
}

fn goal() -> BoxedStrategy<Texts> {
    const GOALS: &[Spellings] = &[
        ["#1 <= #2", "#1 <= #2", "#1<=#2", "#1 ⊆ #2", "$#1 &\\leq #2$"],
        [
            "{#3} #1 {p}, a = b => #2 >= #1",
            "{#3} #1 {p} and a = b => #2 >= #1",
            "{#3} #1 {p} -> a = b -> #2 >= #1",
            "{#3} #1 {p} → a ≡ b → #2 ⊇ #1",
            "\\{#3\\} #1 \\{p\\} \\land a = b \\Rightarrow #2 \\ge #1",
        ],
    ];
    let unbracketed = |text: String| match text.strip_prefix("\\left(") {
        Some(rest) => rest.trim_end_matches(')').trim_end_matches("\\right").to_owned(),
        None => text[1..text.len() - 1].to_owned(),
    };
    form(GOALS, [program(), program(), test()]).prop_map(move |texts| texts.map(unbracketed)).boxed()
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn each_notation_reads_as_the_same_goal_and_prints_so_that_it_reads_back(texts in goal(), width in 5..60usize) {
        let read = texts.each_ref().map(|text| goals(&format!("{HEADER}goal {text}")).remove(0));
        for (text, goal) in texts.iter().zip(&read) {
            prop_assert!(same_statement(&read[0], goal), "{text} is read as\n{}", stated(goal));
            assert_reads_back(goal);

            let (claim, arena) = (goal.statement.claim, pretty::Arena::<()>::new());
            let printer = Printer::new(&goal.terms, &goal.spelling, [], SHARED_SIZE);
            let laid_out = printer.doc(&arena, &printer.relation(claim), |_| None).pretty(width).to_string();
            let mut claim_alone = goal.clone();
            claim_alone.statement.hypotheses.clear();
            prop_assert!(same_statement(&claim_alone, &goals(&format!("{HEADER}goal {laid_out}"))[0]), "{laid_out}");
        }
    }
}
