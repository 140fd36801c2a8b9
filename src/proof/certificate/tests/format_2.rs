//! What format 2 adds: three certificates written by hand, and what the reader makes of edits to them.

use super::{PROOF, REFUTATION, assert_edits_rejected, assert_rejected, written};
use crate::proof::certificate::Certificate;
use crate::syntax::{statement_text, term_text};
use crate::trusted::certificate::{COMPARISONS, Evidence, OPERATORS};
use crate::trusted::kernel::{AssignmentLaw, Inference, Value};

/// `n := 2; @(n + 1) = @3; n := 2`, with a hypothesis that is not needed.
pub const ASSIGNMENT: &str = r##"Certificate(
format: 2,
semiring: Exact(Tropical),
tests: [],
actions: ["a"],
variables: [("light",Labels(["red","green"])),("n",Range(-1,3))],
weights: r#"
1/2
3
"#,
terms: r#"
name light
name red
== 0 1
name a
weight 0
@ 3 4
. 2 5
zero
name n
number 2
:= 8 9
number 1
add 8 11
weigh 12
. 10 13
one
weight 1
@ 15 16
. 17 10
add 9 11
weigh 19
"#,
hypotheses: [(Equal,6,7)],
claim: (Equal,14,18),
evidence: Proof(
axioms: [],
lemmas: [
],
steps: r#"
weigh 14
evaluate 20
refl 10
. 1 2
trans 0 3
"#,
conclusion: 4),
notes: (
goal: "known",
is_word: false,
lets: [],
forms: [(17,Weight)],
chains: [
(Equal(4),[(Equal(0),Equal(0),Arithmetic,[]),(Equal(3),Equal(1),Arithmetic,[])]),
]),
)
"##;

/// `a@s@s = a@s` over `bool`, by cases.
pub const CASES: &str = r##"Certificate(
format: 2,
semiring: Bool,
tests: [],
actions: ["a"],
unknowns: ["s"],
terms: r#"
name a
name s
@ 0 1
@ 2 1
?weight 0
@ 0 4
@ 5 4
weight 0
weight 1
"#,
hypotheses: [],
claim: (Equal,3,2),
evidence: Proof(
axioms: ["weight_product"],
lemmas: [
(name: "for 0",
premises: [],
steps: r#"
by 0 0 7 7
"#,
conclusion: 0),
(name: "for 1",
premises: [],
steps: r#"
by 0 0 8 8
"#,
conclusion: 1),
(name: "for all",
premises: [],
cases: (on:4,proves:(6,5),rules:[1,2])),
],
steps: r#"
by 3 1
"#,
conclusion: 2),
notes: (
goal: "twice",
is_word: false,
lets: [],
forms: [],
chains: [
]),
)
"##;

/// `done := true; a@s <= a@(1, 5/2); done := any` fails where `s` is `(1, inf)`.
pub const STORES: &str = r##"Certificate(
format: 2,
semiring: Product(Bool,Exact(Arctic)),
tests: [],
actions: ["a"],
unknowns: ["s"],
variables: [("done",Bool),("light",Labels(["red"])),("n",Range(-1,0))],
weights: r#"
1 5/2
0 -inf
1 0
1 inf
"#,
terms: r#"
name done
true
:= 0 1
name a
name s
@ 3 4
. 2 5
weight 0
@ 3 7
any 0
. 8 9
"#,
hypotheses: [],
claim: (Below,6,10),
evidence: Refutation((states:2,from:0,to:1,floor:1,tests:{},actions:{"a":[(0,1,2)]},unknowns:{"s":3},start:{"done":Truth(false),"light":Label("red"),"n":Number(-1)},end:{"done":Truth(true),"light":Label("red"),"n":Number(-1)})),
notes: (
goal: "dear",
is_word: true,
lets: [],
forms: [],
chains: [
]),
)
"##;

#[test]
fn what_is_read_is_written_back_byte_for_byte() {
    let noted = PROOF.replace("format: 1", "format: 2").replace("chains: [", "notation: Regex,\nchains: [");
    for text in [ASSIGNMENT, CASES, STORES, &noted] {
        assert_eq!(written(&Certificate::read(text).unwrap()), text);
    }
}

#[test]
fn a_file_is_written_in_the_oldest_format_that_holds_it() {
    for text in [PROOF, REFUTATION] {
        assert_eq!(written(&Certificate::read(&text.replace("format: 1", "format: 2")).unwrap()), text);
    }
    let instance = CASES.replace("name s", "weight 1").replace("unknowns: [\"s\"],\n", "");
    let truths = "Certificate(format: 2, semiring: Bool, tests: [], actions: [], terms: \"true\n== 0 0\none\", \
                  hypotheses: [], claim: (Equal, 1, 2), evidence: Proof(axioms: [], lemmas: [], steps: \"evaluate 1\", \
                  conclusion: 0))";
    for text in [&instance, truths, &truths.replace("true", "number 7")] {
        assert!(Certificate::read(&written(&Certificate::read(text).unwrap())).is_ok(), "{text}");
    }
}

#[test]
fn format_1_holds_nothing_of_format_2() {
    for text in [ASSIGNMENT, CASES, STORES] {
        assert_rejected(&text.replace("format: 2", "format: 1"), "needs format 2");
    }
    let lemma = "conclusion: 2),\n(name: \"\", premises: [], cases: (on: 0, proves: (0, 0), rules: [])),";
    assert_edits_rejected(
        PROOF,
        &[
            ("Tropical(5)", "Exact(Tropical)", "a semiring with no size needs format 2"),
            ("Tropical(5)", "Product(Bool, Exact(Godel))", "a semiring with no size needs format 2"),
            ("terms:", "unknowns: [], terms:", "unknowns or variables needs format 2"),
            ("terms:", "variables: [], terms:", "unknowns or variables needs format 2"),
            ("terms:", "weights: \"\", terms:", "a table of `weights` exactly if"),
            ("+ 12 13\n", "+ 12 13\ntrue\n", "this operator needs format 2"),
            ("* 4\n", "* 4\nevaluate 0\n", "a law of assignment needs format 2"),
            ("conclusion: 2),", lemma, "a lemma by cases needs format 2"),
            ("forms: []", "forms: [(2,Optional)]", "a note needs format 2"),
            ("forms: []", "notation: Textbook", "a note needs format 2"),
        ],
    );
    for field in ["unknowns", "start", "end"] {
        assert_rejected(&REFUTATION.replace("floor:", &format!("{field}:{{}},floor:")), "or stores needs format 2");
    }
}

#[test]
fn each_keyword_of_an_expression_means_what_the_format_says() {
    // The entry becomes term 2, after the numbers -7 and 2.
    let comparisons = ["== 0 1", "!= 0 1", "< 0 1", "<= 0 1", "> 0 1", ">= 0 1"];
    let operators = ["add 0 1", "sub 0 1", "mul 0 1", "div 0 1", "rem 0 1", "min 0 1", "max 0 1", "neg 0", "abs 0"];
    let shown = comparisons.iter().chain(&operators).chain(&["true", "false"]).map(|entry| {
        let text = format!(
            "Certificate(format: 2, semiring: Bool, tests: [], actions: [], hypotheses: [], claim: (Equal, 4, 4), \
             terms: \"number -7\nnumber 2\n{entry}\n{}\n. 3 3\", \
             evidence: Proof(axioms: [], lemmas: [], steps: \"refl 4\", conclusion: 0))",
            if comparisons.contains(entry) { "! 2" } else { "== 2 2" }
        );
        let certificate = Certificate::read(&text).unwrap();
        assert!(written(&certificate).contains(&format!("\n{}", entry.split(' ').next().unwrap())), "{entry}");
        let terms = certificate.terms();
        let part = |term| terms.node(term).parts().next().unwrap();
        term_text(terms, part(part(certificate.statement().claim.left)))
    });
    assert_eq!(
        Vec::from_iter(shown).join("; "),
        "[-7 == 2]; [-7 != 2]; [-7 < 2]; [-7 <= 2]; [-7 > 2]; [-7 >= 2]; -7 + 2; -7 - 2; -7 * 2; -7 / 2; -7 % 2; \
         min(-7, 2); max(-7, 2); -(-7); abs(-7); true; false"
    );
    assert!(COMPARISONS.iter().enumerate().all(|(position, it)| it.1 as usize == position));
    assert!(OPERATORS.iter().enumerate().all(|(position, it)| it.1 as usize == position));
}

#[test]
fn each_law_is_cited_by_its_name() {
    let terms = "weigh 19\n. 10 10\nany 0\n. 10 22\n. 10 2\n. 10 3\n";
    let steps = "overwrite 21; reorder 23; condition 24; weigh 14; independent 25; evaluate 20; values 8; any 22; \
                 unchanged 10; any_value 10; any_skip 0";
    let steps = format!("trans 0 3\n{}\n", steps.replace(';', "\n"));
    let certificate =
        Certificate::read(&ASSIGNMENT.replace("weigh 19\n", terms).replace("trans 0 3\n", &steps)).unwrap();
    let laws = certificate.kernel().theorems().skip(5).map(|theorem| match certificate.kernel().inference(theorem) {
        Inference::Assignment(law, _) => law,
        other => panic!("{other:?} is no law"),
    });
    assert!(laws.eq(AssignmentLaw::ALL));
}

#[test]
fn a_refutation_keeps_its_stores_and_weights() {
    let certificate = Certificate::read(STORES).unwrap();
    let Evidence::Refutation { left, right, .. } = *certificate.evidence() else { panic!("it is a proof") };
    let weights = [left, right].map(|it| crate::syntax::weight_text(certificate.terms().semiring(), it));
    assert_eq!(weights, ["(1, inf)", "(1, 2.5)"]);
    let word = certificate.word().unwrap();
    assert_eq!(
        [&word.start, &word.end].map(|store| store.values().next().copied()),
        [false, true].map(|it| Some(Value::Truth(it)))
    );
}

#[test]
fn a_fraction_need_not_be_in_lowest_terms() {
    assert_eq!(written(&Certificate::read(&ASSIGNMENT.replace("1/2\n3\n", "02/4\n6/2\ninf\n")).unwrap()), ASSIGNMENT);
}

#[test]
fn a_listed_name_brings_a_variable_that_lists_it() {
    let text = ASSIGNMENT.replace("(\"n\",", "(\"other\",Labels([\"red\"])),(\"sky\",Labels([\"blue\"])),(\"n\",");
    let text = written(&Certificate::read(&text.replace("name red", "name blue")).unwrap());
    assert!(text.contains("\"sky\"") && !text.contains("\"other\"") && Certificate::read(&text).is_ok(), "{text}");
}

#[test]
fn bad_declarations_weights_and_terms_are_rejected() {
    let (longest, too_long) = (format!("1/{}\n3", "7".repeat(2000)), format!("1/{}\n3", "7".repeat(2001)));
    assert!(Certificate::read(&ASSIGNMENT.replace("1/2\n3", &longest)).is_ok());
    assert_edits_rejected(
        ASSIGNMENT,
        &[
            ("Range(-1,3)", "Range(3,-1)", "\"n\" needs one set of values"),
            ("Range(-1,3)", "Range(-1,3)),(\"n\",Bool", "\"n\" needs one set of values"),
            ("\"green\"", "\"red\"", "\"light\" needs one set of values"),
            ("\"green\"", "\"a\"", "\"a\" has two sorts"),
            ("\"green\"", "\"light\"", "\"light\" has two sorts"),
            ("\"green\"", "\"x := 1\"", "is not a name"),
            ("Range(-1,3)", "Bool", "term 10 (`:= 8 9`): a truth value is needed, and a number stands there: `2`"),
            ("Exact(Tropical)", "Tropical(5)", "a table of `weights` exactly if"),
            ("weights: r#\"\n1/2\n3\n\"#,", "", "a table of `weights` exactly if"),
            ("Exact(Tropical)", "Exact(Viterbi)", "weight 1 (`3`): expected an element of the semiring"),
            ("1/2\n", "-inf\n", "expected an element of the semiring"),
            ("1/2\n", "1/0\n", "expected a denominator above 0"),
            ("1/2\n", "-1/2\n", "expected a number"),
            ("1/2\n", "+1\n", "expected a number"),
            ("1/2\n", "1_0\n", "expected a number"),
            ("1/2\n", "0.5\n", "expected a number"),
            ("1/2\n", "1/\n", "expected a number"),
            ("1/2\n", "1/2 1\n", "expected the line to end"),
            ("1/2\n3", &too_long, "a number has more than 2000 digits"),
            ("weight 1\n", "weight 2\n", "weight 2 is cited, and only the 2"),
            ("number 1\n", "number +1\n", "expected a whole number of 64 bits"),
            ("number 1\n", "number 9223372036854775808\n", "expected a whole number of 64 bits"),
            (":= 8 9", ":= 9 9", "only a variable can be assigned: `2`"),
            ("== 0 1", "< 0 1", "a number is needed, and a listed name stands there: `light`"),
            ("@ 3 4", "@ 4 4", "a weight stands there: `1/2`"),
            ("(Equal,14,18)", "(Equal,12,12)", "a term is needed"),
        ],
    );
    assert_edits_rejected(
        STORES,
        &[
            ("1 0\n", "2 0\n", "expected an element of the semiring"),
            ("1 0\n", "1\n", "expected a number"),
            ("any 0", "weigh 0", "needs a semiring of numbers"),
        ],
    );
}

#[test]
fn wrong_arithmetic_and_misused_laws_are_rejected() {
    assert_edits_rejected(
        ASSIGNMENT,
        &[
            ("1/2\n3\n", "1/2\n7/2\n", "expected `(1@7/2) (n := 2)`, found `(1@3) (n := 2)` on the right"),
            ("add 9 11", "sub 9 11", "expected `(@(add(2, 1))) (n := 2)`, found `(@(sub(2, 1))) (n := 2)`"),
            ("Range(-1,3)", "Range(-1,1)", "step 0 (`weigh 14`): the law of assignment does not apply"),
            ("weigh 14", "condition 14", "does not apply to this term: `(n := 2) (@(add(n, 1)))`"),
            ("evaluate 20", "evaluate 13", "has no value in a store that needs one: `n`"),
            ("evaluate 20", "evaluate 21", "term 21 is cited"),
            ("evaluate 20", "evaluate 20 20", "expected the line to end"),
        ],
    );
}

#[test]
fn squaring_a_weight_is_stopped_by_the_limit_on_digits() {
    let squares: String = (21..60).map(|part| format!("w. {part} {part}\n")).collect();
    let text = ASSIGNMENT.replace("Tropical", "Viterbi").replace("1/2\n3\n", "1/2\n1\n");
    assert_rejected(
        &text.replace("weigh 19\n", &format!("weigh 19\nweight 0\n{squares}")),
        "term 34 (`w. 33 33`): a number has more",
    );
}

#[test]
fn bad_cases_are_rejected() {
    assert_edits_rejected(
        CASES,
        &[
            ("rules:[1,2]", "rules:[2,1]", "lemma \"for all\": the case for element number 0 is not"),
            ("rules:[1,2]", "rules:[1]", "one rule for each of its elements"),
            ("rules:[1,2]", "rules:[1,3]", "rule 3 is cited"),
            ("semiring: Bool", "semiring: Godel(3)", "one rule for each of its elements"),
            ("on:4", "on:1", "a metavariable of weights: `s`"),
            ("proves:(6,5)", "proves:(6,0)", "the case for element number 0 is not"),
            ("[],\ncases", "[(0,0)],\ncases", "the case for element number 0 is not"),
            ("\"for all\"", "\"\\n\"", "control codes"),
            ("cases:", "steps: \"\", cases:", "either `steps` and `conclusion`, or `cases`"),
            ("cases:", "conclusion: 0, cases:", "either `steps` and `conclusion`, or `cases`"),
            ("cases:", "steps: \"refl 0\", conclusion: 2, cases:", "either `steps` and `conclusion`, or `cases`"),
            ("conclusion: 1", "", "either `steps` and `conclusion`, or `cases`"),
        ],
    );
}

#[test]
fn bad_stores_and_unknowns_are_rejected() {
    assert_edits_rejected(
        STORES,
        &[
            ("{\"s\":3}", "{\"s\":0}", "the claim holds"),
            ("{\"s\":3}", "{}", "the unknown weight \"s\" has no value"),
            ("{\"s\":3}", "{\"s\":4}", "weight 4 is cited"),
            ("{\"s\":3}", "{\"s\":3,\"s\":3}", "the model lists"),
            ("{\"s\":3}", "{\"a\":3}", "\"a\" is not among the certificate's unknowns"),
            ("(0,1,2)", "(0,1,4)", "weight 4 is cited"),
            ("floor:1", "floor:2", "the floor times the sum of all weights"),
            ("Truth(true)", "Truth(false)", "the claim holds"),
            ("Truth(true)", "Number(1)", "gives \"done\" a value that it cannot take"),
            ("Truth(true)", "Label(\"a\")", "\"a\" is not among the certificate's listed names"),
            ("\"done\":Truth(true),", "", "a variable has no value"),
            ("\"done\":Truth(true)", "\"s\":Truth(true)", "\"s\" is not among the certificate's variables"),
        ],
    );
}

/// No word of format 2 is reserved. So what is printed must still say what was checked, or else not be readable at all.
#[test]
fn a_name_that_is_also_a_word_of_the_language_misleads_nobody() {
    let words =
        ["any", "true", "false", "min", "abs", "and", "or", "not", "inf", "var", "bool", "weight", "fi", "zero"];
    let mut misread = Vec::new();
    for text in [ASSIGNMENT, CASES, STORES] {
        for (name, word) in ["a", "s", "n", "done", "red"].iter().flat_map(|name| words.map(|word| (name, word))) {
            let text = text.replace(&format!("\"{name}\""), &format!("\"{word}\""));
            let certificate =
                Certificate::read(&text.replace(&format!("name {name}\n"), &format!("name {word}\n"))).unwrap();
            let printed =
                statement_text(certificate.terms(), certificate.statement(), &certificate.notes.spelling, "g");
            let problem = crate::syntax::read_problem(
                Some(&crate::syntax::Source::from_text(&printed)),
                &Default::default(),
                None,
            );
            if problem.is_ok_and(|it| {
                !crate::fuzzing::is_stated_by(certificate.terms(), certificate.statement(), &it.goal(0))
            }) {
                misread.push(printed);
            }
        }
    }
    assert!(misread.is_empty(), "{}", misread.join("\n"));
}
