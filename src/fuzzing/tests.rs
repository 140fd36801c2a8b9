//! A short, seeded run of each fuzz target, on samples with random edits.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::testing::config;

const PROBLEMS: [&str; 7] = [
    "semiring product(arctic(3), godel(5)) # costs\ntests p, q actions Skip\nlet x = while p do (a; @(-inf, 0.5))\n\
     assume {p} x {!q} lemma l: xy^2 <= x^+ => if p then Skip else fail ≥ a@(3, 1/4)",
    "semiring table (elements: [\"é\", \"a b\"], zero: \"é\", one: \"a b\", /* c */\n\
     add: [[\"é\", \"a b\"], [\"a b\", \"a b\"]], mul: [[\"é\", \"é\"], [\"é\", r#\"a b\"#]])\ngoal a@é = a@“a b”",
    "semiring powerset(r, w)\ngoal g: (α' + β)* @ {r, w} = !(p q)^{3} . 1\ngoal 0 = a@{}",
    "semiring tropical var n, y: -1..9 var done: bool var light: {red, green}\n\
     goal while n > 0 and not done do (n := n - 1; (@1 + (@y; n := any))) <= @min(n, y); light := red; done := [y % 2 == 0]",
    "semiring product(viterbi, arctic) var s, t: weight goal a@s@(0.5, -inf) <= (a@(s + t))* + a@(1/3, 12)",
    "goal if (p && !q) { a; b } else { ε } ⊆ while p or q do a⁺ od ∪ b? <=> [not p]; a | ∅ = 0",
    "goal $x^{\\ast} \\cdot \\left( p + \\bar{p} \\right) \\leq y$ -> x y = y",
];
const REGEXES: [&str; 2] = ["(aa+)?|[b-d]{2,3}\\d = a*\\.", "[^a]+(?:x|\\w{2,}) <= .*é"];
const TEXTBOOK: [&str; 2] = ["(0+1)* = (0*1)* U λ", "a(ba)* + ε <= (ab)*a + ∅"];
const STORES: [&str; 2] =
    ["n=3, m=-2, done=true, light=red", "n=0\n(n := n + 1; @n)*; m := any; [light != green or done]"];
const PROGRAMS: [&str; 1] = ["(seq p1 (if (and b1 (not b2) 1) p2 (test 0)))\n; c\n(while (or b1 b2) go)\n(equiv 1)"];
const WORDS_AND_MODELS: [&str; 3] = [
    "[p !ready] a [] load [q, p]",
    r#"(states: 2, from: 0, floor: "0", tests: {"p": [0]}, actions: {"a": [(0, 1, "1"), (1, 1, 0)]})"#,
    r#"{"model": {"states": 2, "tests": {"p": [0, 1]}, "actions": {"load": [[0, 1, "1"]]}}}"#,
];
const SCRAPS: [&[u8]; 22] = [
    b"",
    b"",
    b"",
    b" ",
    b"\n",
    b"\r",
    b"(",
    b")",
    b"\"",
    b"\\",
    b"#",
    b"'",
    b"0",
    b"9999999999",
    b"\xe9",
    b"\xff\xfe",
    b"\x1b",
    b"\xcc\x81",
    b"\xc2\xa0",
    b"\xe2\x80\xae",
    b"\xe2\x80\x9c",
    b" Goal ",
];

/// A sample in which a few stretches are replaced, each by a scrap or by another stretch.
fn edited(samples: Vec<Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    let edit = (any::<Index>(), 0..4usize, select(&SCRAPS[..]), prop::option::weighted(0.3, any::<Index>()));
    (select(samples), prop::collection::vec(edit, 0..3)).prop_map(|(mut bytes, edits)| {
        for (at, length, scrap, other) in edits {
            let stretch = |at: Index| at.index(bytes.len())..bytes.len().min(at.index(bytes.len()) + length);
            let (replaced, scrap) = (stretch(at), other.map_or(scrap, |other| &bytes[stretch(other)]).to_vec());
            bytes.splice(replaced, scrap);
        }
        bytes
    })
}

fn texts(samples: &[&str]) -> Vec<Vec<u8>> {
    samples.iter().map(|sample| sample.as_bytes().to_vec()).collect()
}

#[cfg(feature = "prover")]
fn certificates() -> Vec<Vec<u8>> {
    let goals = crate::syntax::goals("semiring tropical(3) let x = a^2 goal x@1 <= x goal {p} while p do x {p}");
    let certificate = |goal| {
        let crate::complete::Answer::Certified(certificate) = crate::complete::prove(goal, &[], &Default::default())
        else {
            panic!("no answer")
        };
        let mut bytes = Vec::new();
        certificate.write(&mut bytes).unwrap();
        bytes
    };
    use crate::proof::certificate::tests::{ASSIGNMENT, CASES, STORES};
    goals.into_iter().map(certificate).chain(texts(&[ASSIGNMENT, CASES, STORES])).collect()
}

#[test]
fn the_samples_are_well_formed() {
    PROBLEMS.iter().chain(&PROGRAMS).for_each(|text| assert!(!crate::syntax::goals(text).is_empty()));
    for text in REGEXES
        .map(|it| format!("regex\ngoal {it}"))
        .iter()
        .chain(&TEXTBOOK.map(|it| format!("alphabet 01ab\ngoal {it}")))
    {
        assert!(!crate::syntax::goals(text).is_empty());
    }
}

#[test]
fn whatever_a_name_may_hold_is_printed_as_it_is() {
    let names = ('\0'..=char::MAX).filter(|c| c.is_alphanumeric()).map(|c| format!("a_{c}"));
    for name in names.filter(|name| crate::trusted::kernel::is_name(name)) {
        super::assert_printable(&name);
    }
    super::problem("actions \u{ff8a}\u{ff9f} goal \u{ff8a}\u{ff9f} = 1".as_bytes());
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn edited_problems_are_refused_safely_or_read_back(bytes in edited(texts(&PROBLEMS))) {
        super::problem(&bytes);
    }

    #[test]
    fn edited_programs_are_refused_safely_or_read_back(bytes in edited(texts(&PROGRAMS))) {
        super::gkat(&bytes);
    }

    #[test]
    fn edited_regular_expressions_are_refused_safely_or_read_back(
        regex in edited(texts(&REGEXES)),
        textbook in edited(texts(&TEXTBOOK)),
    ) {
        super::regex(&regex);
        super::alphabet(&textbook);
    }

    #[test]
    fn edited_stores_are_refused_safely_or_evaluate(bytes in edited(texts(&STORES))) {
        super::store(&bytes);
    }

    #[test]
    fn edited_words_and_models_are_refused_safely_or_evaluate(bytes in edited(texts(&WORDS_AND_MODELS))) {
        super::word_or_model(&bytes);
    }

    #[test]
    #[cfg(feature = "prover")]
    fn edited_certificates_are_refused_safely_or_read_back(bytes in edited(certificates())) {
        super::certificate(&bytes);
    }
}
