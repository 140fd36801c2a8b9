//! The prover's proofs, exported and run through `coqc`. As in `exports.rs`, a test is skipped if it lacks its tools.

use std::collections::BTreeSet;
use std::io::Write;

use super::exports::{SAMPLES, export, is_installed, run};
use super::{Run, Scratch, repository};

const CLOSED: &str = "Closed under the global context";

fn coqc(scratch: &Scratch, file: &str) -> Run {
    run(scratch.write("proof.v", file), "coqc", &["proof.v"])
}

/// Coq accepts `file` with no warning, and each of its `theorems` rests on no axiom.
#[track_caller]
fn assert_accepted(scratch: &Scratch, file: &str, theorems: usize) {
    let mut commands = file.lines().filter_map(|line| line.split_whitespace().next());
    assert!(!commands.any(|it| ["Axiom", "Admitted.", "Parameter"].contains(&it)));
    let checked = coqc(scratch, file);
    let end = file.char_indices().rev().nth(1500).map_or(file, |(start, _)| &file[start..]);
    assert_eq!((checked.out, checked.err.as_str()), (format!("{CLOSED}\n").repeat(theorems), ""), "{end}");
}

/// The name and the export of each goal of `problem`, which must all be proved.
fn exports(scratch: &Scratch, problem: &str, format: &str) -> Vec<(String, String)> {
    let answers = scratch
        .write("goals.wkat", problem)
        .wkat(&["prove", "goals.wkat", "--out", "out", "--json", "--timeout", "600"])
        .exits(0);
    let export = |path: String| scratch.wkat(&["export", &path, "--to", format]).exits(0).out;
    answers.column("goal").into_iter().zip(answers.column("certificate").into_iter().map(export)).collect()
}

fn only_export(scratch: &Scratch, problem: &str, format: &str) -> String {
    let [(_, file)] = exports(scratch, problem, format).try_into().unwrap();
    file
}

/// Coq accepts each goal of `problem`, and the theorem of the first ends in `claim`.
#[track_caller]
fn assert_replayed(problem: &str, claim: &str) {
    let scratch = Scratch::new();
    let files = exports(&scratch, problem, "coq");
    let theorem = files[0].1.split_once("(** * The theorem *)").unwrap().1;
    assert!(theorem.contains(&format!(" {claim}.\n")), "{theorem}");
    if is_installed("coqc") {
        files.iter().for_each(|(_, file)| assert_accepted(&scratch, file, 1));
    }
}

#[test]
fn coq_accepts_every_sample_with_no_assumption() {
    if is_installed("coqc") {
        let scratch = Scratch::new();
        for sample in SAMPLES.iter().filter(|it| it.is_proof) {
            assert_accepted(&scratch, &export(&scratch, sample, &["coq"]), 1);
        }
    }
}

#[test]
fn coq_refuses_an_altered_claim() {
    if !is_installed("coqc") {
        return;
    }
    let scratch = Scratch::new();
    let problem = "semiring tropical(9) tests p goal sample: a b = 0 => (p a@2) (b + c@3)* <= (a c (b + c)*)@5 + a@2";
    let file = only_export(&scratch, problem, "coq");
    assert_accepted(&scratch, &file, 1);
    let (proof, theorem) = file.split_at(file.rfind("Theorem sample").unwrap());
    for (text, altered) in [("cost 5", "cost 6"), ("<=", "="), ("a · b = 0 ->", ""), ("test p ->", "")] {
        assert!(theorem.contains(text), "{theorem}");
        let file = format!("{proof}{}", theorem.replacen(text, altered, 1));
        coqc(&scratch, &file).exits(1).complains("while it is expected to have type");
    }
}

#[test]
fn coq_replays_each_semiring_with_no_size() {
    assert_replayed(
        "semiring tropical goal (a@2 + (a a)@3)* = ((a a)@3)* (1 + a@2)",
        "(a @ (W.cost 2) + (a · a) @ (W.cost 3))^* = ((a · a) @ (W.cost 3))^* · (1 + a @ (W.cost 2))",
    );
    assert_replayed("semiring arctic goal (1@0.5)* a = a@inf", "(1 @ (W.cost (1 # 2)))^* · a = a @ W.inf");
    assert_replayed("semiring bottleneck goal a@2.5@inf@7 = a@2.5", "= a @ (W.width (5 # 2))");
    assert_replayed("semiring lukasiewicz goal (a@1/2)* = 1 + a@1/2", "= 1 + a @ (W.degree (1 # 2))");
    assert_replayed("semiring godel goal (a@1/3) (b@2/3)* = (a b*)@1/3", "= (a · b^*) @ (W.degree (1 # 3))");
    assert_replayed(
        "semiring product(tropical, bool) goal (a@(1/3, 1)) (b@(1/6, 1)) = (a b)@(1/2, 1)",
        "= (a · b) @ ((W.First.cost (1 # 2)), true)",
    );
    let (nines, zeros) = ("9".repeat(100), "0".repeat(100));
    assert_replayed(
        &format!("semiring viterbi goal (a@0.{nines})^3 <= a^3@{nines}/1{zeros}"),
        "<= (a · a · a) @ part1",
    );
}

#[test]
fn coq_replays_unknown_weights_as_symbols_and_by_cases() {
    assert_replayed("semiring tropical var s, t: weight goal (a@s) (b@t) = (a b)@t@s", "= (a · b) @ t @ s");
    let by_cases = "semiring godel(3) var s: weight goal a@s@s = a@s";
    assert_replayed(by_cases, "a @ s @ s = a @ s");
    assert!(only_export(&Scratch::new(), by_cases, "coq").contains("W.cases"));
}

#[test]
fn coq_replays_programs_with_variables() {
    assert_replayed(
        "semiring tropical var n, y: 0..2
         let trip = while n > 0 do (n := n - 1; (@1 + (@y; n := 0)))
         goal trip = @min(n, y); n := 0",
        "trip = [E.weigh (E.min n y)] · [n ::= 0]",
    );
    assert_replayed(
        "var x, y, t: 0..1 var light: {red, green} var done: bool tests p
         goal swap: t := x; x := y; y := t; t := 0 = t := y; y := x; x := t; t := 0
         goal choice: x := any; a; [x == 1] = a; x := 1
         goal flag: light := red; done := [light == green or p]; [done] = p; done := true; light := red",
        "= [t ::= y] · [y ::= x] · [x ::= t] · [t ::= 0]",
    );
}

#[test]
fn patterns_stay_in_comments() {
    let scratch = Scratch::new();
    let file = only_export(&scratch, "regex\ngoal [(*\"][*)] <= .*\n", "coq");
    assert!(file.contains(" stands for "), "{file}");
    if is_installed("coqc") {
        assert_accepted(&scratch, &file, 1);
    }
}

/// The words of `text` that wkat could read as names.
fn words(text: &str) -> BTreeSet<&str> {
    let reserved = "semiring tests actions let assume goal lemma if then else while do skip fail";
    let words = text.split(|letter: char| !letter.is_alphanumeric() && !"_'".contains(letter));
    words.filter(|it| it.starts_with(char::is_alphabetic) && !reserved.split(' ').any(|word| word == *it)).collect()
}

/// Exports `problem`, and again with an action for each word of that export, of what it declares, and of Coq's grammar.
fn export_with_every_word(scratch: &Scratch, problem: &str, format: &str, library: &str) -> String {
    let plain = only_export(scratch, &problem.replace("WORDS", "a0"), format);
    coqc(scratch, &plain).exits(0);
    let listing = format!("{library} Require proof. Print Module proof. Print Grammar constr. Print Grammar vernac.");
    let known = run(scratch.write("listing.v", listing), "coqc", &["listing.v"]).exits(0).out + &plain;
    let names = Vec::from_iter(words(&known).difference(&words(problem)).copied()).join(", ");
    assert!(names.contains("WKAT, ") && names.contains("fix, "), "{names}");
    only_export(scratch, &format!("actions {names}\n{}", problem.replace("WORDS", &names.replace(", ", " "))), format)
}

#[test]
fn no_name_clashes_in_coq() {
    if !is_installed("coqc") {
        return;
    }
    let scratch = Scratch::new();
    let problem = "semiring product(bool, tropical(3)) var v0: 0..1 tests p0 let w0 = WORDS \
                   goal g0: w0 = v0 := 0 => !p0 (b0@(1, 1)) (b0@(1, 1)) <= (b0 b0)@(1, 2)";
    assert_accepted(&scratch, &export_with_every_word(&scratch, problem, "coq", ""), 1);
    let file = only_export(&scratch, "let Build_WKAT = a a goal Build_WKAT: Build_WKAT <= a*", "coq");
    assert_accepted(&scratch, &file, 1);
}

fn has_relation_algebra() -> bool {
    if !is_installed("coqc") {
        return false;
    }
    if coqc(&Scratch::new(), "From RelationAlgebra Require kat.").status == Some(0) {
        return true;
    }
    assert!(std::env::var_os("WKAT_REQUIRE_TOOLS").is_none(), "Coq's relation-algebra library is not installed");
    std::io::stderr().write_all(b"skipped: Coq's relation-algebra library is not installed\n").unwrap();
    false
}

/// Pastes the lemmas for `problem` into one development, between `before` and `after`.
fn assert_lemmas_accepted(before: &str, problem: &str, after: &str) {
    let scratch = Scratch::new();
    let lemmas = exports(&scratch, problem, "relation-algebra");
    let pasted: String = lemmas.iter().map(|(goal, file)| format!("{file}Print Assumptions {goal}.\n")).collect();
    assert_accepted(&scratch, &format!("{before}\n{pasted}{after}"), lemmas.len());
}

const USES: &str = "
Goal forall (A : Set) (x y z : hrel A A), x⋅z ≡ z⋅y -> x^*⋅z ≡ z⋅y^*.
Proof. intros A x y z H. apply bisimulation, H. Qed.

Goal forall (small : dset nat) (save load work : hrel nat nat) (wipe : hrel nat nat),
  load ≡ wipe⋅load -> load⋅wipe ≡ wipe -> wipe⋅save⋅work ≡ save⋅work⋅wipe -> wipe⋅[small] ≡ [small]⋅wipe ->
  ([small]⋅load⋅save⋅work)^*⋅[!small]⋅load ≡ ([small]⋅save⋅work)^*⋅[!small]⋅load.
Proof. intros. apply hoist_after with (w := wipe); assumption. Qed.

Goal forall `{L : kat.laws} n (p q : X n n), q⋅p ≡ p⋅q -> (p + q)^*⋅p ≡ p^*⋅q^*⋅p.
Proof. intros. now rewrite commuting_sum. Qed.
";

#[test]
fn relation_algebra_gets_the_horn_goals_and_applies_them_to_relations() {
    if has_relation_algebra() {
        let problem = std::fs::read_to_string(repository("tests/problems/horn/general.wkat")).unwrap();
        assert_lemmas_accepted("From RelationAlgebra Require Import kat rel.", &problem, USES);
    }
}

#[test]
fn relation_algebra_gets_each_form_of_statement() {
    let problem = "semiring arctic(3) tests p, q actions a, b, X, n, top
        let twice = (a + p q)^20 !(p + !q)^40
        goal constants: 0 0 + 1 !1 <= !(0 1 + 0)*
        goal zeros: 0 a = 0 0 a
        goal order: a <= b, n >= b, {p} X {q} => p X !q + top n* >= top a*
        goal negation: p = q => a !(p q + 0) = a !q
        goal large: twice twice <= twice*
        goal invariant: (a^12)* <= (a a)* + (a a a)*";
    if has_relation_algebra() {
        assert_lemmas_accepted("Require Import ssreflect Utf8. Set Implicit Arguments.", problem, "");
    }
    let file = &exports(&Scratch::new(), problem, "relation-algebra")[2].1;
    let statement = "Lemma order {X_ : kat.ops} {L : kat.laws X_} {n_ : ob X_} (p q : tst n_) (a b n X top_ : X_ n_ n_) :\n  \
                     a ≦ b ->\n  b ≦ n ->\n  [p]⋅X⋅[!q] ≡ 0 ->\n  top_⋅a^* ≦ [p]⋅X⋅[!q] + top_⋅n^*.\n";
    assert!(file.contains(statement), "{}", &file[file.rfind("Lemma order").unwrap()..]);
}

#[test]
fn no_name_clashes_in_relation_algebra() {
    if has_relation_algebra() {
        let scratch = Scratch::new();
        let problem = "tests p0 let w0 = WORDS goal g0: p0 w0 = 0 => !(p0 + 0 1) b0 + 0 b0 <= b0";
        let library = "From RelationAlgebra Require Import kat.";
        assert_accepted(&scratch, &export_with_every_word(&scratch, problem, "relation-algebra", library), 0);
    }
}

#[test]
fn relation_algebra_refuses_what_it_cannot_state() {
    let scratch = Scratch::new();
    for (problem, why) in [
        ("semiring tropical(3) goal a@2 <= a@1", "this goal has a weight: export it with `--to coq`"),
        ("semiring tropical var s: weight goal a@s <= a@s + b", "this goal has a weight"),
        ("var x: 0..1 goal x := 1 <= x := 1 + a", "this goal has a variable"),
        ("goal a* <= a", "this certificate is a refutation"),
    ] {
        let refusal = scratch.wkat(&["export", &scratch.certify("goal", problem), "--to", "relation-algebra"]);
        assert_eq!(refusal.exits(2).complains(why).out, "");
    }
}
