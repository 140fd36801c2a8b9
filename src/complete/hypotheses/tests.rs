use proptest::prelude::*;
use proptest::test_runner::{Config, TestRng};

use super::*;
use crate::complete::warnings::hypotheses_are_inconsistent;
use crate::complete::{self, Answer};
use crate::decide::hypotheses::Approach;
use crate::export::{self, Format, Method, RenderOptions};
use crate::proof::certificate::Certificate;
use crate::syntax::{self, goals};
use crate::terms::{Goal, Spelling};
use crate::testing::naive;
use crate::trusted::certificate::Evidence;
use crate::trusted::kernel::{Family, NameSort, RelationKind, Semiring, Term, Terms};

/// The answer to each goal, with the lemmas before it at hand.
fn answers(text: &str) -> Vec<(String, Answer)> {
    let (mut lemmas, mut answers) = (Vec::new(), Vec::new());
    for (goal, is_lemma) in syntax::goals_and_lemmas(text) {
        let name = goal.name.clone();
        let answer = complete::prove(goal, &Vec::from_iter(&lemmas), &Limits::default());
        if let (true, Answer::Certified(certificate)) = (is_lemma, &answer) {
            lemmas.push(certificate.clone());
        }
        answers.push((name, answer));
    }
    answers
}

/// The certificate as the checker reads it back.
fn certified((name, answer): (String, Answer)) -> Certificate {
    let certificate = match answer {
        Answer::Certified(certificate) => certificate,
        Answer::Unknown(why) => panic!("{name}: {why}"),
    };
    let mut file = Vec::new();
    certificate.write(&mut file).unwrap();
    Certificate::read(std::str::from_utf8(&file).unwrap()).unwrap()
}

/// Whether it has a derivation, each line of which is borne out by its steps.
fn has_derivation(certificate: &Certificate) -> bool {
    assert_eq!(export::unexplained(certificate), [""; 0], "{}", certificate.notes.goal);
    !certificate.notes.derivation.chains.is_empty()
}

fn all_answered(text: &str, are_valid: bool) -> Vec<Certificate> {
    let certificates: Vec<Certificate> = answers(text).into_iter().map(certified).collect();
    for certificate in &certificates {
        assert_eq!(certificate.is_proof(), are_valid, "{}", certificate.notes.goal);
        assert_eq!(has_derivation(certificate), are_valid, "{}", certificate.notes.goal);
    }
    certificates
}

fn proof(text: &str) -> Certificate {
    all_answered(text, true).pop().unwrap()
}

fn refutation(text: &str) -> Certificate {
    all_answered(text, false).pop().unwrap()
}

fn problem(path: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/problems/{path}.wkat", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn is_decidable(goal: Goal) -> bool {
    let mut bench = Workbench::new(goal.terms, goal.statement, &Limits::default()).unwrap();
    Theory::new(&mut bench, &[]).unwrap().general().is_empty()
}

const FAMILIES: [&str; 7] = ["arctic", "bool", "godel", "lukasiewicz", "powerset", "product", "tropical"];

#[test]
fn proves_the_valid_goals_with_zeros() {
    let files = FAMILIES.map(|family| format!("hoare_{family}"));
    for file in files.iter().map(String::as_str).chain(["hoare", "floor", "ski_rental"]) {
        all_answered(&problem(&format!("valid/{file}")), true);
    }
}

#[test]
fn refutes_the_invalid_goals_with_zeros_by_a_word() {
    let files = FAMILIES.map(|family| format!("hoare_{family}"));
    for file in files.iter().map(String::as_str).chain(["floor", "ski_rental"]) {
        assert!(all_answered(&problem(&format!("invalid/{file}")), false).iter().all(|it| it.word().is_some()));
    }
}

#[test]
fn decides_the_forms_that_reduce_to_zeros() {
    let text = problem("horn/hoare_forms");
    assert!(goals(&text).into_iter().all(is_decidable));
    all_answered(&text, true);
}

#[test]
fn finds_small_countermodels() {
    for certificate in all_answered(&problem("horn/invalid"), false) {
        let Evidence::Refutation { countermodel, .. } = certificate.evidence() else { unreachable!() };
        assert!(countermodel.model.states <= 4, "{}", certificate.notes.goal);
    }
}

#[test]
fn recognises_a_form_however_it_is_spelled() {
    let spellings = [
        (
            "{p} a {q}",
            &["p a <= a q", "p a = p a q", "0 = (p a) !q", "a q >= p (1 a)", "a !q <= !p a", "p a + a q = a q"][..],
        ),
        ("a p = p a", &["p a !p + !p a p <= 0", "a = p a p + !p a !p", "!p a = a !p", "a = if p then a p else a !p"]),
        ("p a = p", &["p = p (a 1)", "if p then a = skip", "p a <= 1, a >= p", "a = p + !p a", "p a + p a p = p p"]),
        ("a p = p", &["p = a p p", "a p + !p = 1", "a p <= p, p <= a p"]),
        ("p <= q", &["p = p q", "!p + q = 1", "p + q = q", "!q <= !p", "(p !q)@1 = 0"]),
        ("{1} a b {q}", &["a b = a (b q)", "(a b) q >= a b", "a (b + b !q) = a b q"]),
        ("{p} a* {p}", &["p a* = p (a p)*, p a <= a p", "p a* <= a* p"]),
        ("p a = p q", &["p q a = p q, p !q a = 0", "p a + !p = !p + q"]),
    ];
    for (meaning, others) in spellings {
        for other in others {
            let text = format!("tests p q\ngoal {other} => {meaning}");
            assert!(goals(&text).into_iter().all(is_decidable), "{other}");
            proof(&text);
            refutation(&format!("tests p q\ngoal {other} => a* c <= q + a"));
        }
    }
}

#[test]
fn leaves_the_other_forms_to_the_search() {
    for hypothesis in ["a b = b a", "a <= 1", "p <= a", "p a <= p", "p a p = p", "a <= a a", "p a <= b q", "a = a@1"] {
        let text = format!("semiring tropical(3)\ntests p q\ngoal {hypothesis} => a = 0");
        assert!(!goals(&text).into_iter().all(is_decidable), "{hypothesis}");
    }
}

#[test]
fn recognises_a_form_with_too_many_tests_to_list_the_atoms() {
    let tests: Vec<String> = (0..60).map(|i| format!("p{i}")).collect();
    let guard = tests.chunks(2).map(|pair| format!("({} + !{})", pair[0], pair[1])).collect::<Vec<_>>().join(" ");
    let text = format!("tests {}\nlet g = {guard}\ngoal g a = a g, g b = g => g (a b)* = a* g", tests.join(" "));
    assert!(goals(&text).into_iter().all(is_decidable));
    proof(&text);
}

#[test]
fn substitutes_on_both_sides_of_an_action_and_in_other_hypotheses() {
    all_answered(
        "tests p q r
         goal merged: p a = p, q a = q => (p + q) a a = p + q
         goal mirrored: p a = p, a q = q => p a + a a q = p + q
         goal in_a_zero: p a = p, {1} a {q} => p <= q
         goal in_a_form: p a = p, p a b = p => p b = p",
        true,
    );
    refutation("tests p q\ngoal p a = p, a q = q => !p a b <= b + !p b");
    assert_eq!(refutation("tests p\ngoal p a = p => p a b = 0").word(), None);
}

#[test]
fn uses_only_the_hypotheses_that_it_needs() {
    let certificate =
        proof("tests p q r\ngoal {p} a {r}, r b = r, {p} a {q}, a a = 0, c d = d c, {q} b {p} => {p} a b {p}");
    assert_eq!(certificate.used_hypotheses(), [2, 5]);
    assert_eq!(proof("tests p\ngoal p a = p, b a = 0, a b = 0 => a b a = b a a").used_hypotheses(), [1]);
}

#[test]
fn a_word_is_the_shortest_that_the_hypotheses_allow() {
    let certificate = refutation("tests p q\ngoal {p} a {q !p}, {q} a {!p}, b = 0 => p (a + b)* (a + b) p = 0");
    assert_eq!(certificate.word().unwrap().actions.len(), 3);
}

/// `blocks` loops one after the other, each with a conditional inside, and a test that every action leaves alone.
fn annotated_program(blocks: usize, left_out: Option<usize>) -> String {
    let (mut assumptions, mut program) = (Vec::new(), Vec::new());
    for i in 0..blocks {
        let next = i + 1;
        assumptions.extend([
            format!("{{p{i}}} a{i} {{v{i}}}"),
            format!("{{v{i} g{i} h{i}}} b{i} {{m{i}}}"),
            format!("{{v{i} g{i} !h{i}}} c{i} {{n{i}}}"),
            format!("{{m{i}}} d {{v{i}}}"),
            format!("{{n{i}}} d {{v{i}}}"),
            format!("{{v{i} !g{i}}} e {{p{next}}}"),
        ]);
        assumptions.extend(["a", "b", "c"].map(|action| format!("k {action}{i} = {action}{i} k")));
        program.push(format!("a{i}; while g{i} do (if h{i} then b{i}@1 else c{i}; d); e"));
    }
    assumptions.extend(["k d = d k".into(), "k e = e k".into()]);
    let kept = assumptions.iter().enumerate().filter(|&(index, _)| Some(index) != left_out);
    let kept: String = kept.map(|(_, relation)| format!("assume {relation}\n")).collect();
    format!("semiring tropical(9)\ntests k\n{kept}goal {{p0 k}} {} {{p{blocks} k}}", program.join("; "))
}

#[test]
fn verifies_a_program_with_many_triples_by_the_rules_of_hoare_logic() {
    let summary = export::summary(&proof(&annotated_program(12, None)));
    assert_eq!(summary.method, Method::Rewriting);
    assert!(summary.lines < 12 * 60, "{}", summary.lines);
    assert!(refutation(&annotated_program(12, Some(9 * 7 + 4))).word().is_some());
}

#[test]
fn hoare_logic_uses_facts_about_tests_and_triples_on_whole_programs() {
    let text = "tests p q r t
        let body = a; if t then b
        assume {p t} body {q}  assume q <= p  assume p !t <= r  assume {r} (t c)* {q}
        goal {q} while t do body; while t do c {p !t}";
    let summary = export::summary(&proof(text));
    assert!(summary.method == Method::Rewriting && summary.lines < 30, "{}", summary.lines);
}

#[test]
fn many_triples_on_one_action_do_not_multiply() {
    let days = 24;
    let assumptions: String = (2..=days).map(|day| format!("assume {{n{day}}} a {{n{}}}\n", day - 1)).collect();
    let any_left = (1..=days).map(|day| format!("n{day}")).collect::<Vec<_>>().join(" + ");
    let bound = |cost| format!("semiring tropical(40)\n{assumptions}goal n{days} while {any_left} do a@1 <= a*@{cost}");
    proof(&bound(days));
    assert_eq!(refutation(&bound(days + 1)).word().unwrap().actions.len(), days);
}

/// That a bound holds, and the next does not.
fn assert_least_cost(declarations: &str, program: &str, anything: &str, cost: usize) {
    let goal = |cost: usize| format!("semiring tropical\n{declarations}\ngoal {program} <= ({anything})*@{cost}");
    proof(&goal(cost));
    refutation(&goal(cost + 1));
}

#[test]
fn a_ring_is_cheap_however_its_nodes_exclude_each_other() {
    let nodes = 24;
    let all = |line: &dyn Fn(usize) -> String, by: &str| Vec::from_iter((0..nodes).map(line)).join(by);
    let others = |node: usize| (0..nodes).filter(move |&it| it != node);
    let exclusions = [
        all(&|i| format!("assume n{i} ({}) = 0", Vec::from_iter(others(i).map(|j| format!("n{j}"))).join(" + ")), "\n"),
        all(&|i| (0..i).map(|j| format!("assume n{i} n{j} = 0\n")).collect(), ""),
        all(&|i| format!("assume n{i} <= {}", Vec::from_iter(others(i).map(|j| format!("!n{j}"))).join(" ")), "\n"),
    ];
    let triples = all(
        &|i| format!("assume {{n{i}}} a {{n{}}}  assume {{n{i}}} b {{n{}}}", (i + 1) % nodes, (i + 2) % nodes),
        "\n",
    );
    let edges = all(&|i| format!("n{i} a@2 n{} + n{i} b@3 n{}", (i + 1) % nodes, (i + 2) % nodes), " + ");
    for exclusion in exclusions {
        let tests = format!("tests {}\n{exclusion}\n", all(&|i| format!("n{i}"), " "));
        assert_least_cost(&format!("{tests}{triples}"), "n0 (a@2 + b@3)* n21", "a + b", 32);
        assert_least_cost(&tests, &format!("n0 ({edges})* n21"), "a + b", 32);
    }
}

#[test]
fn triples_on_long_programs_that_start_alike_do_not_multiply() {
    let all = |line: &dyn Fn(usize) -> String, count: usize, by: &str| Vec::from_iter((0..count).map(line)).join(by);
    let assumptions = all(&|i| format!("tests b{i} c{i}  assume {{b{i}}} a x{i} {{c{i}}}"), 30, "\n");
    let choice = all(&|i| format!("b{i} a x{i}"), 30, " + ");
    let goal = |results: usize| {
        format!("{assumptions}\ngoal {{1}} ({choice})^+ {{{}}}", all(&|i| format!("c{i}"), results, " + "))
    };
    proof(&goal(30));
    refutation(&goal(29));
}

/// The other side pays on while `U r U` does not, so their sum has no end of states.
#[test]
fn a_forbidden_word_is_decided_with_no_cap() {
    proof("semiring tropical\ngoal a b = 0 => (a@1 + b@2)* <= (b@2)* (a@1)*");
    proof("semiring viterbi\ntests p\ngoal {p} a b {p} => p (a@0.5 b)* = (p a b@0.5)* p");
    proof("semiring tropical\nvar n: 0..3\ngoal a b = 0 => (a@1; n := 0 + b@2)* <= (b@2)* (a@1; n := 0)*");
    refutation("semiring tropical\ngoal a b = 0 => (a@1 + b@2)* <= (b@2)* (a@2)*");
}

#[test]
fn a_hypothesis_holds_from_every_store() {
    let text = "tests p q\nvar n: 0..3\n";
    all_answered(
        &format!(
            "{text}goal through_assignments: {{p}} a {{p}} => {{p}} while n < 3 do (a; n := n + 1) {{p and n == 3}}
             goal about_some_store: {{n == 2 and p}} a {{q}} => {{p}} a {{q}}
             goal spelled_otherwise: [n == 2]; a <= a q => {{1}} n := 0; a {{q}}
             goal substituted: p a = p => p; n := 1; a = p; n := 1
             goal commuting: a b = b a => a; n := 1; b = b; a; n := 1"
        ),
        true,
    );
    all_answered(
        &format!(
            "{text}goal {{p}} a {{p}} => {{p}} n := 1; a {{n == 2}}
             goal needs_a_model: a <= 1, n := 0; a <= n := 0; b => a; n := 1 = b; n := 1"
        ),
        false,
    );
}

#[test]
fn a_lemma_may_have_variables_and_unknown_weights() {
    let text = "semiring godel(3)\nvar n: 0..2\nvar s: weight\nassume x y = y x
        lemma paid: (x y)@s@s = (y x)@s
        lemma set: n := 1; x = x; n := 1
        goal x y* = y* x";
    all_answered(text, true);
}

#[test]
fn finds_models_with_no_cap() {
    for semiring in ["tropical", "arctic", "viterbi", "bottleneck", "product(arctic, godel)"] {
        refutation(&format!("semiring {semiring}\ngoal y x <= x* y* => (x + y)* <= x* y*"));
    }
    refutation("semiring tropical\ngoal x <= 1 => x x = x");
    refutation("semiring arctic\ngoal a@1 <= b, a b = b a => (a a)@3 <= b b");
}

#[test]
fn finds_models_that_need_weights_a_floor_or_many_states() {
    all_answered("semiring tropical(1000)\ngoal relations_are_not_enough: x <= 1 => x x = x", false);
    all_answered("semiring godel(3)\ngoal x y = y x, (x y)@1/2 = 0 => y x = 0", false);
    all_answered("semiring arctic(4)\ngoal a@1 <= b, a b = b a => (a a)@3 <= b b", false);
    all_answered("semiring arctic(1000)\ngoal (x y)@1 = (y x)@2 => (x y)* = x* y*", false);
    all_answered("goal x y = y x, x^5 = 0, y^5 = 0 => x^4 y^4 = 0", false);
}

#[test]
fn says_when_the_hypotheses_make_every_program_equal() {
    let is_inconsistent = |hypotheses: &str| {
        let goal = goals(&format!("tests p\ngoal {hypotheses} => a = b")).remove(0);
        hypotheses_are_inconsistent(&goal.terms, &goal.statement, &Limits::default())
    };
    for hypotheses in ["p = 0, p = 1", "a* = 0", "1 <= a, a = 0", "a = 1, {1} a {p}, {1} a {!p}"] {
        assert!(is_inconsistent(hypotheses), "{hypotheses}");
    }
    for hypotheses in ["p = 0", "a = 0, b = 0", "{1} a {p}, {1} a {!p}", "a b = b a"] {
        assert!(!is_inconsistent(hypotheses), "{hypotheses}");
    }
}

#[test]
fn a_lemma_is_replayed_as_a_rule_about_any_terms() {
    let text =
        "tests p q\nassume c = c c\nlemma kept: {p} a {p} => p a* <= a* p\ngoal {q} b b {q} => q (b b)* <= (b b)* q";
    let lemma = certified(answers(text).remove(0));
    let goal = goals(text).remove(1);
    let mut bench = Workbench::new(goal.terms, goal.statement.clone(), &Limits::default()).unwrap();
    let theory = Theory::new(&mut bench, &[&lemma]).unwrap();
    let [lemma] = theory.lemmas() else { panic!("one lemma was given") };
    assert_eq!(lemma.premises.len(), 1);
    let premise = bench.logic.hypothesis(1).unwrap();
    let fact = lemma.instance(&mut bench.logic, &Default::default(), &[premise]).unwrap();
    assert_eq!((fact.left, fact.order, fact.right), goal.statement.claim.oriented());
    bench.logic.kernel.proves_claim(fact.theorem).unwrap();
}

#[test]
fn a_lemma_travels_as_a_proof_and_not_as_a_hypothesis() {
    let certificates = all_answered(
        "assume x y = y x
         lemma first: x y* = y* x
         lemma second: (x + y)* = x* y*
         goal z (x + y)* = z y* x*",
        true,
    );
    let text = export::render(&certificates[2], Format::Text, &RenderOptions::default()).unwrap();
    assert!(text.contains("lemma second"), "{text}");
    assert_eq!(certificates[2].statement().hypotheses.len(), 1);
    // Its own hypothesis does not hold in the goal, so neither does the lemma.
    let (_, answer) = answers("assume z z = z\nlemma x y = y x => x y* = y* x\ngoal x y* = y* x").remove(1);
    assert!(matches!(answer, Answer::Certified(certificate) if !certificate.is_proof()));
}

#[test]
fn unknown_names_the_hypotheses_that_are_not_decided() {
    // A right inverse is a left inverse in every finite model, and not in all models.
    let goal = goals("tests p\ngoal {p} x {p}, x y = 1 => y x = 1").remove(0);
    let (claim, limits) = (goal.statement.claim, Limits::default());
    let mut bench = Workbench::new(goal.terms, goal.statement, &limits).unwrap();
    let mut theory = Theory::new(&mut bench, &[]).unwrap();
    assert!(matches!(settle(&mut bench, &mut theory, claim, 1), Ok(Outcome::Open(None))));
    for (stop, flag) in [(None, "--timeout 300"), (Some(Stop::Memory), "--memory")] {
        let why = why_unknown(&bench, &theory, stop, &limits);
        assert!(why.contains(flag) && why.contains("forms: `x y = 1`.") && why.contains("`lemma`"), "{why}");
    }
    assert_eq!(turns(&Limits { timeout: 5 * limits.timeout, ..limits }), turns(&limits) + 1);
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Hypotheses {
    Triples,
    Zeros,
    /// With variables, in the hypotheses too.
    Stores,
    DecidableForms,
    Any,
}

fn random_goal(family: Family, kind: Hypotheses, rng: &mut TestRng) -> Goal {
    let mut terms = Terms::new(Semiring::new(family).unwrap());
    let names = [("a", NameSort::Action), ("b", NameSort::Action), ("p", NameSort::Test), ("q", NameSort::Test)];
    let [a, b, ..] = names.map(|(text, sort)| terms.declare(text, sort).map(|name| terms.name(name)).unwrap());
    if kind == Hypotheses::Stores {
        naive::declare_variables(&mut terms, rng);
    }
    let relation = |left, right, rng: &mut TestRng| Relation {
        kind: if rng.next_u32().is_multiple_of(2) { RelationKind::Equal } else { RelationKind::Below },
        left,
        right,
    };
    let mut hypotheses = Vec::new();
    for _ in 0..1 + rng.next_u32() % if kind == Hypotheses::Triples { 12 } else { 3 } {
        let [c, d, x, y] = [true, true, false, false].map(|is_test| naive::random_term(&mut terms, is_test, 2, rng));
        let action = if rng.next_u32().is_multiple_of(2) { a } else { b };
        let forms = match kind {
            Hypotheses::Triples => 0..1,
            Hypotheses::Zeros => 0..2,
            Hypotheses::Stores => 0..5,
            Hypotheses::DecidableForms => 0..7,
            Hypotheses::Any => 5..9,
        };
        let equal = |left, right| Relation { kind: RelationKind::Equal, left, right };
        hypotheses.push(match forms.start + rng.next_u32() % forms.len() as u32 {
            0 => relation(terms.product([c, action, d]), Term::ZERO, rng),
            1 => relation(terms.product([c, x, action, d]), Term::ZERO, rng),
            2 => relation(terms.seq(c, x), terms.seq(x, d), rng),
            3 => relation(x, terms.seq(x, c), rng),
            4 => relation(c, d, rng),
            5 => equal(terms.seq(c, action), c),
            6 => equal(c, terms.seq(action, c)),
            _ => relation(terms.seq(action, x), y, rng),
        });
    }
    let [x, y, z] = [3, 2, 2].map(|depth| naive::random_term(&mut terms, false, depth, rng));
    let claim = if rng.next_u32().is_multiple_of(3) {
        let [before, after] = [1, 1].map(|depth| naive::random_term(&mut terms, true, depth, rng));
        let (program, fails) = (terms.product([x, a, y, b]), terms.not(after));
        Relation { kind: RelationKind::Triple, left: terms.product([before, program, fails]), right: Term::ZERO }
    } else {
        relation(terms.product([x, a, y]), terms.product([x, z]), rng)
    };
    let statement = Statement { hypotheses, claim };
    Goal { name: "random".into(), terms, statement, spelling: Spelling::default() }
}

/// A seed cannot be shrunk.
fn config(cases: u32) -> Config {
    Config { max_shrink_iters: 0, ..crate::testing::config(cases) }
}

fn family() -> impl Strategy<Value = Family> {
    proptest::sample::select(naive::families())
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn goals_with_decidable_hypotheses_get_a_true_answer(family in family(), kind in 0..3usize, mut rng in naive::any_rng()) {
        let goal = random_goal(family, [Hypotheses::Triples, Hypotheses::Zeros, Hypotheses::DecidableForms][kind], &mut rng);
        prop_assert!(is_decidable(goal.clone()), "{}", text_of(&goal));
        assert_true_answer(goal, &mut rng);
    }
}

fn text_of(goal: &Goal) -> String {
    syntax::statement_text(&goal.terms, &goal.statement, &goal.spelling, &goal.name)
}

/// The goal has a certificate, and the naive semantics agrees with it. With no cap the oracle may be undecided.
fn assert_true_answer(goal: Goal, rng: &mut TestRng) {
    let (text, is_finite) = (text_of(&goal), goal.terms.semiring().size().is_some());
    let certificate = match complete::prove(goal, &[], &Limits::default()) {
        Answer::Unknown(why) if !is_finite && why.contains("do not end") => return,
        answer => certified((text.clone(), answer)),
    };
    let (terms, statement) = (certificate.terms(), certificate.statement());
    match certificate.evidence() {
        Evidence::Proof(_) => {
            assert!(has_derivation(&certificate), "{text}");
            assert!(!naive::finds_countermodel(terms, statement, 20, rng), "{text}");
        }
        Evidence::Refutation { countermodel, .. } => assert!(naive::refutes(terms, statement, countermodel), "{text}"),
    }
}

proptest! {
    #![proptest_config(config(50))]

    #[test]
    fn decidable_hypotheses_work_with_no_cap(family in crate::testing::exact_family(), kind in 0..3usize, mut rng in naive::any_rng()) {
        let goal = random_goal(family, [Hypotheses::Triples, Hypotheses::Zeros, Hypotheses::DecidableForms][kind], &mut rng);
        assert_true_answer(goal, &mut rng);
    }

    #[test]
    fn verdicts_with_variables_agree_with_the_naive_semantics(family in family(), mut rng in naive::any_rng()) {
        assert_true_answer(random_goal(family, Hypotheses::Stores, &mut rng), &mut rng);
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn the_product_agrees_with_the_approach_in_place(family in family(), kind in 0..4usize, mut rng in naive::any_rng()) {
        let kinds = [Hypotheses::Triples, Hypotheses::Zeros, Hypotheses::DecidableForms, Hypotheses::Stores];
        let goal = random_goal(family, kinds[kind], &mut rng);
        let (text, statement) = (text_of(&goal), goal.statement.clone());
        let (left, order, right) = statement.claim.oriented();
        let mut bench = Workbench::new(goal.terms, goal.statement, &Limits::default()).unwrap();
        let mut theory = Theory::new(&mut bench, &[]).unwrap();
        let in_place = theory.refute(&mut bench, left, order, right).unwrap();
        theory.reduction.approach = Approach::Product;
        let by_product = theory.refute(&mut bench, left, order, right).unwrap();
        prop_assert_eq!(in_place.is_some(), by_product.is_some(), "{}", text);
        match by_product {
            Some(countermodel) if theory.general().is_empty() => {
                prop_assert!(naive::refutes(&bench.logic, &statement, &countermodel), "{text}");
            }
            Some(_) => {}
            None => {
                let chain = theory.prove(&mut bench, left, order, right).map_err(|stop| format!("{stop:?}: {text}")).unwrap();
                certified((text, Answer::Certified(bench.into_proof(chain, Default::default()).unwrap())));
            }
        }
    }
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn no_goal_is_both_proved_and_false_in_a_model(family in family(), mut rng in naive::any_rng()) {
        let Goal { terms, statement, spelling, .. } = random_goal(family, Hypotheses::Any, &mut rng);
        let text = syntax::statement_text(&terms, &statement, &spelling, "random");
        let is_false = naive::finds_countermodel(&terms, &statement, 40, &mut rng);
        let mut bench = Workbench::new(terms, statement.clone(), &Limits::default()).unwrap();
        let mut theory = Theory::new(&mut bench, &[]).unwrap();
        match settle(&mut bench, &mut theory, statement.claim, 1).unwrap() {
            Outcome::Refuted { countermodel, .. } => prop_assert!(naive::refutes(&bench.logic, &statement, &countermodel), "{text}"),
            Outcome::Decided | Outcome::Proved(_) => {
                prop_assert!(!is_false, "{text}");
                let mut models = ModelSearch::new(&mut bench.logic, &statement).unwrap();
                prop_assert_eq!(models.run(&mut bench.logic, 0), Ok(None), "{}", text);
            }
            Outcome::Open(_) => prop_assert!(!is_false, "a random model of three states refutes {text}"),
        }
    }
}

#[test]
fn an_inclusion_that_rewriting_proves_as_an_equation_serves_in_antisymmetry() {
    proof(
        "semiring viterbi tests p, q var x, y: 0..2 var f: bool
        let u = while !q do a; (a@1/2)*
        let v = while x < y do (f := not f; f := [x < y])
        goal q a = a q, p b = b p => (u + v)* = u* (v u*)*",
    );
}
