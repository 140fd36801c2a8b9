use super::{PROOF, REFUTATION, assert_edits_rejected, assert_rejected, written};
use crate::proof::certificate::Certificate;
use crate::trusted::certificate::Evidence;
use crate::trusted::kernel::{Equation, Weight, notation};

#[test]
fn a_proof_is_replayed() {
    let certificate = Certificate::read(PROOF).unwrap();
    assert_eq!(certificate.step_count(), 6);
    assert_eq!(certificate.used_hypotheses(), [1]);
    assert_eq!(certificate.notes.goal, "cheap");
    assert_eq!(certificate.notes.derivation.chains.len(), 2);
}

#[test]
fn each_keyword_of_a_term_or_a_step_means_what_the_format_says() {
    let terms = "one; ?term 23; ?test 1; ?weight 17; ?weight 18; w+ 3 4; w. 3 4; w* 3; * 1";
    for (step, expected) in [
        ("sym 0", "x* = x"),
        ("+ 0 1", "x + b = x* + b"),
        (". 0 1", "x b = x* b"),
        ("* 0", "x* = x**"),
        ("! 1", "!b = !b"),
        ("@ 0 5", "x@(r + s) = x*@(r + s)"),
        ("@ 0 6", "x@(r s) = x*@(r s)"),
        ("@ 0 7", "x@(r*) = x*@(r*)"),
    ] {
        let text = format!(
            r#"Certificate(format: 1, semiring: Bool, tests: [], actions: [], terms: "{terms}", hypotheses: [],
            claim: (Equal, 0, 0), evidence: Proof(axioms: [], steps: "refl 0", conclusion: 3,
            lemmas: [(name: "l", premises: [(1, 8)], steps: "assume 0; refl 2; {step}", conclusion: 2)]))"#
        );
        let mut kernel = Certificate::read(&text.replace(';', "\n")).unwrap().kernel().clone();
        let (_, expected) = notation::rule(kernel.terms_mut(), expected);
        let lemma = kernel.rule(kernel.rules().next().unwrap());
        assert_eq!(lemma.conclusion, Equation { left: expected.left, right: expected.right }, "{step}");
    }
}

#[test]
fn a_refutation_is_evaluated() {
    let certificate = Certificate::read(REFUTATION).unwrap();
    assert!(matches!(certificate.evidence(), Evidence::Refutation { left: Weight(2), right: Weight(3), .. }));
    assert_eq!(certificate.word().unwrap().actions.len(), 1);
    assert_eq!((certificate.step_count(), certificate.used_hypotheses()), (0, vec![]));
}

#[test]
fn line_ends_blanks_and_a_byte_order_mark_do_not_matter() {
    for text in [PROOF, REFUTATION] {
        for line_end in ["\r\n", "\r", " \t\n\n  "] {
            let saved = format!("\u{feff}{}", text.replace('\n', line_end));
            assert_eq!(written(&Certificate::read(&saved).unwrap()), text);
        }
    }
}

#[test]
fn bytes_are_read_as_utf8_or_as_their_byte_order_mark_says() {
    let utf16 = format!("\u{feff}{PROOF}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [PROOF.as_bytes().to_vec(), utf16] {
        assert_eq!(written(&Certificate::decode(&bytes).unwrap()), PROOF);
    }
    let latin1 = [PROOF.as_bytes(), b"// caf\xe9\n"].concat();
    assert!(Certificate::decode(&latin1).unwrap_err().to_string().contains("not text in UTF-8"));
}

#[test]
fn the_notes_may_be_left_out() {
    let bare = format!("{})", &PROOF[..PROOF.find("notes:").unwrap()]);
    assert!(Certificate::read(&bare).unwrap().notes.derivation.chains.is_empty());
}

#[test]
fn another_format_is_refused_by_name_whatever_follows() {
    assert_rejected("Certificate(format: 3, \0 no RON", "has format 3, and this version of wkat reads formats 1 to 2");
    assert_rejected(&PROOF.replace("format: 1", "format: 0"), "has format 0");
    assert_rejected(&PROOF.replace("format: 1", "format: 1_0"), "format");
    assert_rejected(&PROOF.replace("format: 1", "format: 99999999999999999999999"), "has format 9999");
    for text in ["", "goal g: a = a", "Certificate(format: x", "Certificate(semiring: Bool, format: 1)"] {
        assert_rejected(text, "not a certificate");
    }
}

#[test]
fn every_truncation_is_rejected() {
    for text in [PROOF, REFUTATION, super::format_2::CASES, super::format_2::STORES] {
        for length in 0..text.trim_end().len() {
            assert!(Certificate::read(&text[..length]).is_err(), "{}", &text[..length]);
        }
    }
}

#[test]
fn bad_declarations_and_terms_are_rejected() {
    assert_edits_rejected(
        PROOF,
        &[
            ("tests: [", "axiom: 1, tests: [", "malformed at 4:"),
            ("Tropical(5)", "Godel(1)", "at least 2 elements"),
            ("Tropical(5)", "Tropical(4294967295)", "at most 16777216 elements"),
            ("Tropical(5)", "Tropical(0)", "term 6 (`weight 2`): the semiring has no element number 2"),
            ("[\"p\"]", "[\"p\",\"a\"]", "\"a\" has two sorts"),
            ("[\"p\"]", "[\"p\",\"a = a #\"]", "is not a name"),
            ("[\"p\"]", "[\"p\",\"while\"]", "is not a name"),
            ("[\"p\"]", "[\"p\",\"\u{212b}\"]", "name"),
            ("[\"p\"]", "[]", "term 0 (`name p`): \"p\" is not among the certificate's names"),
            ("[\"p\"],\nactions: [", "[],\nactions: [\"p\",", "term 3 (`! 0`): a test is needed, and a term stands"),
            (". 0 1\n", ". 0 2\n", "term 2 (`. 0 2`): term 2 is cited, and only the 2 before this place may be"),
            (". 0 1\n", ". 0\n", "expected a number"),
            (". 0 1\n", ". 0 -1\n", "expected a number"),
            (". 0 1\n", ". 0 4294967296\n", "expected a number below 2^32"),
            (". 0 1\n", ". 0 1 1\n", "expected the line to end"),
            (". 0 1\n", "; 0 1\n", "expected an operator"),
            ("@ 1 6", "@ 1 1", "a weight is needed"),
            ("* 8\n", "* 6\n", "a term is needed, and a weight stands there: `#2`"),
        ],
    );
}

#[test]
fn bad_statements_are_rejected() {
    assert_edits_rejected(
        PROOF,
        &[
            ("(Equal,10,11)", "(Equal,10,15)", "the statement: term 15 is cited"),
            ("(Equal,10,11)", "(Equal,10,12)", "a metavariable occurs in the goal"),
            ("(Equal,10,11)", "(Equal,6,6)", "a term is needed"),
            ("(Equal,10,11)", "(Equal,10,8)", "the conclusion, step 5: the proof ends in another equation"),
            ("(Equal,10,11)", "(Equal,10,8)", "expected `c`, found `c*` on the right"),
            ("(Equal,10,11)", "(Equal,11,11)", "expected `c*`, found `(c + (a@#2))*` on the left"),
            ("(Equal,10,11)", "(Below,10,11)", "another equation than the claim"),
            ("(Below,7,8)", "(Above,7,8)", "another equation than the claim"),
            (",(Below,7,8)", "", "step 3 (`assume 1`): there is no hypothesis or premise 1 here"),
            ("(Triple,4,5)", "(Triple,4,0)", "a triple"),
            ("(Triple,4,5)", "(Triple,2,5)", "a triple"),
            ("(Triple,4,5)", "(Triple,1,5)", "a triple"),
            (". 0 1\n", ". 1 1\n", "a triple"),
        ],
    );
}

#[test]
fn bad_steps_are_rejected() {
    assert_edits_rejected(
        PROOF,
        &[
            ("sum_commutative", "product_commutative", "there is no axiom \"product_commutative\""),
            ("by 0 13 12", "by 0 12 13", "step 2 (`trans 0 1`): transitivity needs"),
            ("by 0 13 12", "by 0 12 13", "expected `?x1 + ?x0`, found `?x0 + ?x1`"),
            ("by 0 13 12", "by 0 13", "the rule takes 2 terms, and 1 are given"),
            ("by 0 13 12", "by 0 13 12 x", "expected the line to end"),
            ("by 0 13 12", "by 1 13 12", "step 0 (`by 1 13 12`): rule 1 is cited"),
            ("trans 0 1", "trans 0 2", "step 2 (`trans 0 2`): step 2 is cited"),
            ("trans 0 1", "trans 0 4", "step 4 is cited"),
            ("trans 0 1", "admit 0 1", "expected a rule of proof"),
            ("trans 0 1", "trans 0 1 1", "expected the line to end"),
            ("by 1 : 3", "by 1", "the rule takes 1 premises, and 0 are given"),
            ("assume 1", "assume 0", "step 4 (`by 1 : 3`): the premises are not an instance"),
            ("assume 0", "assume 1", "step 1 (`assume 1`): there is no hypothesis or premise 1 here"),
            ("by 1 : 3", "by 1 : 1", "step 4 (`by 1 : 1`): a step is cited outside"),
            ("* 4\n", "* 2\n", "step 5 (`* 2`): a step is cited outside"),
            ("* 4\n", "! 4\n", "a test is needed"),
            ("conclusion: 5", "conclusion: 2", "a step is cited outside"),
            ("conclusion: 5", "conclusion: 6", "step 6 is cited"),
            ("conclusion: 2", "conclusion: 3", "lemma \"absorb\": step 3 is cited"),
            ("[(14,13)]", "[(14,6)]", "lemma \"absorb\": a term is needed"),
        ],
    );
}

#[test]
fn bad_models_are_rejected() {
    assert_edits_rejected(
        REFUTATION,
        &[
            ("\"p\":[1]", "\"p\":[0]", "hypothesis 1 fails in the model, from state 0 to state 1"),
            ("\"p\":[1]", "\"p\":[1,2]", "state 2 is out of range"),
            ("\"p\":[1]", "\"a\":[1]", "\"a\" is not among the certificate's tests"),
            ("\"a\":[(", "\"p\":[(", "\"p\" is not among the certificate's actions"),
            ("(0,1,0)", "(0,1,7)", "no element number 7"),
            ("(0,1,0)", "(0,1,4)", "the claim holds"),
            ("to:1", "to:0", "the claim holds"),
            ("floor:6", "floor:2", "the claim holds"),
            ("(Below,8,10)", "(Above,8,10)", "the claim holds"),
            ("states:2", "states:4294967295", "the model is too large"),
        ],
    );
}

#[test]
fn notes_are_checked_for_range_and_for_what_they_would_print() {
    assert_edits_rejected(
        PROOF,
        &[
            ("(\"step\",7)", "(\"step\",99)", "the notes: term 99 is cited"),
            ("(\"step\",7)", "(\"step\",6)", "a term is needed"),
            ("(\"step\",7)", "(\"c\",7)", "a new name for each `let`"),
            ("(\"step\",7)", "(\"step\",7),(\"step\",8)", "a new name for each `let`"),
            ("(\"step\",7)", "(\"c + c\",7)", "a new name for each `let`"),
            ("forms: []", "forms: [(99,If)]", "term 99 is cited"),
            ("\"cheap\"", "\"\\u{1b}[2J\"", "control codes"),
            ("\"absorb\"", "\"a\\nb\"", "control codes"),
            ("\"absorption\"", "\"\u{202e}\"", "control codes"),
            ("Hypothesis(1)", "Hypothesis(2)", "a hypothesis of the goal"),
            ("Hypothesis(1)", "Chain(0)", "only earlier ones"),
            ("),[0])", "),[1])", "only earlier ones"),
            ("Rule(1,", "Rule(2,", "rule 2 is cited"),
            ("Equal(4)", "Equal(6)", "step 6 is cited"),
            ("Equal(4)", "Below(4)", "`x + y = y`"),
            ("[(Below(3),Below(3),Hypothesis(1),[])]", "[]", "a line in each chain"),
            ("Hypothesis(1)", "Invariant((state_count:0,states:[(Below(3),[])],loops:[],end:None))", "no more states"),
            (
                "Hypothesis(1)",
                "Invariant((state_count:1,states:[],loops:[(Below(3),[(1,0)])],end:None))",
                "a state of the outline",
            ),
        ],
    );
}

#[test]
fn a_rejection_is_short_and_holds_no_control_codes() {
    for junk in ["\u{1b}[2J\u{202e}", &"long".repeat(10_000)] {
        for text in [PROOF.replace("name p", &format!("name {junk}")), PROOF.replace("Tropical", junk)] {
            let message = Certificate::read(&text).unwrap_err().to_string();
            assert!(message.len() < 700 && message.chars().all(|c| c.is_ascii() && !c.is_control()), "{message}");
        }
    }
}

#[test]
fn a_difference_deep_in_two_terms_is_shown() {
    for end in [35, 135, 1035] {
        let stars: String = (15..end).map(|part| format!("* {part}\n")).collect();
        let text = PROOF
            .replace("* 4\n", &format!("refl {end}\nrefl {}\ntrans 5 6\n", end + 1))
            .replace("+ 12 13\n", &format!("+ 12 13\nname a\nname c\n{stars}"));
        assert_rejected(&text, "expected `((((a*)*)*)*)*`, found `((((c*)*)*)*)*`");
    }
}

#[test]
fn a_model_lists_each_name_once() {
    let with = |actions: &str| {
        format!(
            "Certificate(format: 1, semiring: Bool, tests: [], actions: [\"a\"], terms: \"name a\nzero\", hypotheses: [], \
             claim: (Equal, 0, 1), evidence: Refutation((states: 1, from: 0, to: 0, floor: 0, tests: {{}}, actions: {{{actions}}})))"
        )
    };
    assert!(Certificate::read(&with(r#""a": [(0, 0, 1)]"#)).is_ok());
    assert_rejected(&with(r#""a": [], "a": [(0, 0, 1)]"#), "the model lists");
}

#[test]
fn an_answer_says_which_kind_it_is() {
    assert_eq!([PROOF, REFUTATION].map(|text| Certificate::read(text).unwrap().is_proof()), [true, false]);
}

#[test]
fn a_premise_that_is_wrong_is_named() {
    assert_edits_rejected(
        PROOF,
        &[("premises: [(14,13)]", "premises: [(14,99)]", "term 99"), ("assume 1\nby 1", "assume 0\nby 1", ", found `")],
    );
}

#[test]
fn terms_whose_sketches_never_differ_are_still_rejected() {
    let [first, second] = ["1", "2"].map(|end| "n".repeat(50) + end);
    let text = format!(
        r#"Certificate(format: 1, semiring: Bool, tests: [], actions: ["{first}", "{second}"], hypotheses: [],
        terms: "name {first}; name {second}; * 0; * 1", claim: (Equal, 2, 3),
        evidence: Proof(axioms: [], lemmas: [], steps: "refl 2; refl 3; trans 0 1", conclusion: 2))"#
    );
    assert_rejected(&text.replace(';', "\n"), &format!("expected `{0}`, found `{0}`", "n".repeat(40)));
}
