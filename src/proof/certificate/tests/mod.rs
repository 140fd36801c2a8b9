//! Two certificates written by hand, and what the reader makes of edits to them.

mod format_2;
mod limits;
mod mutation;
mod problems;
mod reading;
mod writing;

use super::Certificate;
pub use format_2::{ASSIGNMENT, CASES, STORES};

/// `{p} a {p}, a@2 <= c => (c + a@2)* = c*`, with a lemma, and with a hypothesis that is not needed.
const PROOF: &str = r##"Certificate(
format: 1,
semiring: Tropical(5),
tests: ["p"],
actions: ["a","c"],
terms: r#"
name p
name a
. 0 1
! 0
. 2 3
zero
weight 2
@ 1 6
name c
+ 8 7
* 9
* 8
?term 0
?term 1
+ 12 13
"#,
hypotheses: [(Triple,4,5),(Below,7,8)],
claim: (Equal,10,11),
evidence: Proof(
axioms: ["sum_commutative"],
lemmas: [
(name: "absorb",
premises: [(14,13)],
steps: r#"
by 0 13 12
assume 0
trans 0 1
"#,
conclusion: 2),
],
steps: r#"
assume 1
by 1 : 3
* 4
"#,
conclusion: 5),
notes: (
goal: "cheap",
is_word: false,
lets: [("step",7)],
forms: [],
chains: [
(Below(3),[(Below(3),Below(3),Hypothesis(1),[])]),
(Equal(5),[(Equal(5),Equal(4),Rule(1,"absorption"),[0])]),
]),
)
"##;

/// `{1} a {p} => a@2 <= a@3` fails on `[] a [p]`.
const REFUTATION: &str = r##"Certificate(
format: 1,
semiring: Tropical(5),
tests: ["p"],
actions: ["a"],
terms: r#"
one
name a
. 0 1
name p
! 3
. 2 4
zero
weight 2
@ 1 7
weight 3
@ 1 9
"#,
hypotheses: [(Triple,5,6)],
claim: (Below,8,10),
evidence: Refutation((states:2,from:0,to:1,floor:6,tests:{"p":[1]},actions:{"a":[(0,1,0)]})),
notes: (
goal: "dear",
is_word: true,
lets: [],
forms: [],
chains: [
]),
)
"##;

fn written(certificate: &Certificate) -> String {
    let mut bytes = Vec::new();
    certificate.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[track_caller]
fn assert_rejected(text: &str, expected: &str) {
    let message = Certificate::read(text).map(|_| ()).expect_err(expected).to_string();
    assert!(message.contains(expected), "`{message}` does not say `{expected}`");
}

/// Each case is the text to replace, its replacement, and a part of the rejection.
#[track_caller]
fn assert_edits_rejected(text: &str, cases: &[(&str, &str, &str)]) {
    for (old, new, expected) in cases {
        assert_eq!(text.matches(old).count(), 1, "`{old}` must occur once");
        assert_rejected(&text.replace(old, new), expected);
    }
}
