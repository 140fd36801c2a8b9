use proptest::prelude::*;

use crate::complete::hypotheses::Theory;
use crate::engine::Workbench;
use crate::export::{Format, render, unexplained};
use crate::proof::budget::Limits;
use crate::proof::certificate::{Certificate, Line, Notes, Reason};
use crate::syntax::goals;
use crate::terms::Goal;
use crate::testing::config;

/// The proof that the search alone finds with an effort below `efforts`. The kernel has accepted it.
fn search(goal: Goal, lemmas: &[&Certificate], efforts: u32) -> Option<Certificate> {
    let (left, order, right) = goal.statement.claim.oriented();
    let mut bench = Workbench::new(goal.terms, goal.statement, &Limits::default()).unwrap();
    let mut theory = Theory::new(&mut bench, lemmas).unwrap();
    let attempt = |effort| super::prove(&mut bench, &mut theory, left, order, right, effort).unwrap();
    let chain = (0..efforts).find_map(attempt)?;
    let proof = bench.into_proof(chain, Notes { goal: goal.name, ..Notes::default() }).unwrap();
    assert_eq!(unexplained(&proof), Vec::<String>::new());
    Some(proof)
}

/// Proves each goal of a problem, with the lemmas before it, and gives the last proof.
fn prove_all(problem: &str, efforts: u32) -> Certificate {
    let (mut lemmas, mut last) = (Vec::new(), None);
    for (goal, is_lemma) in crate::syntax::goals_and_lemmas(problem) {
        let name = goal.name.clone();
        let proof = search(goal, &Vec::from_iter(&lemmas), efforts).unwrap_or_else(|| panic!("{name} is not proved"));
        if is_lemma { lemmas.push(proof) } else { last = Some(proof) }
    }
    last.unwrap()
}

fn lines(proof: &Certificate) -> impl Iterator<Item = &Line> {
    proof.notes.derivation.chains.iter().flat_map(|chain| &chain.lines)
}

fn cites(proof: &Certificate, law: &str) -> bool {
    lines(proof).any(|line| matches!(&line.reason, Reason::Rule { title, .. } if title == law))
}

#[test]
fn proves_the_compiler_optimisations_and_classic_lemmas() {
    prove_all(include_str!("../../../../tests/problems/horn/general.wkat"), 3);
}

#[test]
fn proves_simulation_commutation_and_confluence_lemmas() {
    prove_all(include_str!("../../../../tests/problems/horn/more.wkat"), 3);
    prove_all(include_str!("../../../../tests/problems/horn/variations.wkat"), 2);
}

#[test]
fn grows_a_word_removes_a_dead_store_and_separates_several_loops() {
    prove_all(include_str!("../../../../tests/problems/horn/harder.wkat"), 3);
}

#[test]
fn moves_a_test_and_does_not_substitute() {
    let proof = prove_all("tests p, q\ngoal p a = a p, p b = b p => (while q do (a; b)); p = p; while q do (a; b)", 1);
    assert!(cites(&proof, "bisimulation") && lines(&proof).count() <= 4);
}

#[test]
fn removes_the_dead_branches_of_a_long_program_in_stages() {
    let commute = |test: &str, actions: &str| {
        String::from_iter(actions.chars().map(|action| format!("assume {test} {action} = {action} {test}\n")))
    };
    let program = |dead: &str| format!("g a d e ({dead} p q f (!r c)* r a d e)* (!r c)* r q h");
    let (ours, theirs) = (program("!q b d e + !p q b d e + !q p f d e +"), program(""));
    let assumptions = format!("assume {{1}} a {{p q + !p !q}}\n{}{}", commute("p", "de"), commute("q", "bcdef"));
    let goal = crate::syntax::goals(&format!("tests p q r\n{assumptions}goal {ours} = {theirs}")).remove(0);
    let crate::complete::Answer::Certified(proof) = crate::complete::prove(goal, &[], &Limits::default()) else {
        panic!()
    };
    assert!(lines(&proof).all(|line| !matches!(line.reason, Reason::Invariant(_))) && lines(&proof).count() <= 60);
}

#[test]
fn proves_lemmas_with_costs() {
    prove_all(include_str!("../../../../tests/problems/horn/costs.wkat"), 2);
    prove_all(include_str!("../../../../tests/problems/horn/worst_case.wkat"), 2);
}

#[test]
fn takes_a_weight_apart_where_the_order_is_partial() {
    prove_all("semiring powerset(r, w)\ngoal (x y)@{r} <= z, (x y)@{w} <= u => x y x <= (z + u) x", 1);
}

#[test]
fn finds_nothing_for_false_goals() {
    for goal in goals(include_str!("../../../../tests/problems/horn/invalid.wkat")) {
        assert!(search(goal, &[], 1).is_none());
    }
}

#[test]
fn an_equation_between_words_is_one_chain_of_hypotheses() {
    let proof = prove_all("tests a b\ngoal p = p a, a q = a q b, b r = b, r = w r, q w = w => p q = p r", 1);
    assert_eq!(proof.notes.derivation.chains.len(), 1);
    assert!(lines(&proof).all(|line| matches!(line.reason, Reason::Hypothesis(_))));
}

#[test]
fn shows_simulation_and_induction_as_steps() {
    let proof = prove_all("goal z x <= y z => u z x* v <= u y* z v", 1);
    assert!(cites(&proof, "simulation"));
    assert!(render(&proof, Format::Text, &Default::default()).unwrap().contains("z x <= y z"));
    let proof = prove_all("goal y x* <= x* y* => (x + y)* <= x* y*", 1);
    assert!(cites(&proof, "left induction") || cites(&proof, "right induction"));
}

#[test]
fn leaves_out_hypotheses_that_it_does_not_need() {
    assert_eq!(prove_all("goal u v = v u, z x <= y z, x x <= x => z x* <= y* z", 1).used_hypotheses(), [1]);
}

#[test]
fn finds_a_local_change_in_a_program_of_many_branches() {
    let branches =
        |from: u32| (from..from + 30).map(|n| format!("if p{} then a{n} else b{n}; ", n % 9)).collect::<String>();
    let program = |middle: &str| format!("{} while q do ({} {middle}); {} c", branches(0), branches(30), branches(60));
    prove_all(&format!("goal x y = y x => {} = {}", program("x y y"), program("y y x")), 1);
}

#[test]
fn uses_a_hypothesis_about_whole_programs_as_it_stands() {
    let program = |x: &str| (0..10).map(|n| format!("({x}{n} + {x})")).collect::<String>();
    prove_all(&format!("goal {0} z = z {1} => ({0})* z = z ({1})*", program("x"), program("y")), 2);
}

#[test]
fn gives_up_on_a_term_that_is_exponential_as_a_tree() {
    let doubling: String = (1..80).map(|n| format!("let t{n} = t{0} t{0}\n", n - 1)).collect();
    let problem = format!("let t0 = x y\n{doubling}goal x y = y x => t79 x = x t79");
    assert!(search(goals(&problem).remove(0), &[], 1).is_none());
}

#[test]
fn uses_a_lemma_at_other_terms() {
    let lemma = prove_all("goal rounds: z x = y w, w x = y z, z q = r, w q = r => z x* q = y* r", 3);
    // A loop of three actions is too long to be taken two rounds at a time.
    let goal = "goal s a b c = d t, t a b c = d s, s e = f, t e = f => g s (a b c)* e = g d* f";
    assert!(search(goals(goal).remove(0), &[], 1).is_none());
    assert!(cites(&search(goals(goal).remove(0), &[&lemma], 1).unwrap(), "lemma rounds"));
}

/// R.-J. Back's theorem on refining atomicity.
#[test]
fn follows_the_lemmas_of_a_published_proof() {
    let proof = prove_all(
        "assume s <= s q  assume a <= q a  assume q b = 0  assume r b <= b r  assume q <= 1
         assume (a + r + b) l <= l (a + r + b)  assume r q <= q r  assume q l <= l q
         lemma left_movers: (a + r + b + l)* <= l* (a + r + b)*
         lemma right_movers: (a + r + b)* <= b* (a b* + r)*
         lemma rounds: (a b* + r)* q <= q (a b* q + r)*
         lemma start: s l* b* <= s l*
         goal atomicity: s (a + r + b + l)* q <= s (a b* q + r + l)*",
        2,
    );
    assert!(["left_movers", "right_movers", "rounds", "start"].iter().any(|it| cites(&proof, &format!("lemma {it}"))));
}

fn word() -> impl Strategy<Value = String> {
    let letter = proptest::sample::select(&["x", "y", "x", "y", "p", "!p", "x*", "(x + p y)*", "(y@1)", "(1 + y)"]);
    proptest::collection::vec(letter, 1..3).prop_map(|letters| letters.join(" "))
}

proptest! {
    #![proptest_config(config(24))]

    /// A plan that the kernel refused would be an internal error, on which `search` panics.
    #[test]
    fn a_hypothesis_is_found_in_any_context(
        [smaller, larger, before, after, other] in [word(), word(), word(), word(), word()],
        sign in proptest::sample::select(&["=", "<="]),
    ) {
        let side = |middle: &str| format!("{before} ({other} + ({middle}) {after})*");
        let goal = format!("{smaller} {sign} {larger} => {} {sign} {}", side(&smaller), side(&larger));
        let problem = format!("semiring arctic(3)\ntests p\ngoal {goal}");
        prop_assert!(search(goals(&problem).remove(0), &[], 2).is_some(), "{}", goal);
    }
}
