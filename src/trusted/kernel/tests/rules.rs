//! Each rule of proof, with what it accepts and what it rejects.

use super::{statement, store, term, verdict};
use crate::trusted::kernel::{
    Bounds, Countermodel, Equation, Family, Inference, Kernel, Model, Node, Rejection, Rule, Statement, Term, Theorem,
    Weight, axioms, notation,
};

/// A kernel for `goal` over `tropical(5)`, with its hypotheses as theorems.
fn assuming(goal: &str) -> (Kernel, Vec<Theorem>) {
    let mut terms = store(Family::Tropical(5));
    let statement = statement(&mut terms, goal);
    let count = statement.hypotheses.len() as u32;
    let mut kernel = Kernel::new(terms, statement).unwrap();
    let hypotheses = (0..count).map(|index| kernel.infer(Inference::Assumption(index)).unwrap()).collect();
    (kernel, hypotheses)
}

/// Applies `rule` to the hypotheses of `goal`, and offers the result as the proof of its claim.
fn attempt(goal: &str, rule: impl FnOnce(&mut Kernel, &[Theorem]) -> Result<Theorem, Rejection>) -> String {
    let (mut kernel, hypotheses) = assuming(goal);
    verdict(rule(&mut kernel, &hypotheses).and_then(|proof| kernel.proves_claim(proof)))
}

/// Terms without variables, parted by commas. `r`, `s` and `t` alone are weights.
fn arguments(kernel: &mut Kernel, texts: &str) -> Vec<Term> {
    let terms = kernel.terms_mut();
    let argument = |text: &str| match ["r", "s", "t"].iter().position(|&it| it == text.trim()) {
        Some(position) => terms.weight(Weight(position as u32 + 1)),
        None => term(terms, text),
    };
    texts.split_terminator(',').map(argument).collect()
}

/// Opens a lemma with the premises of `says`, and gives them as theorems.
fn begin(kernel: &mut Kernel, says: &str) -> Vec<Theorem> {
    let (premises, _) = notation::rule(kernel.terms_mut(), says);
    let premises: Vec<Equation> = premises.iter().map(|it| it.equation(kernel.terms_mut()).unwrap()).collect();
    let count = premises.len() as u32;
    kernel.begin_lemma(premises).unwrap();
    (0..count).map(|index| kernel.infer(Inference::Assumption(index)).unwrap()).collect()
}

/// The lemma that `premise` gives its own reverse.
fn reversal(kernel: &mut Kernel, premise: &str) -> Rule {
    let premises = begin(kernel, &format!("{premise} => 0 = 0"));
    let reversed = kernel.infer(Inference::Symmetry(premises[0])).unwrap();
    kernel.end_lemma("reversal", reversed).unwrap()
}

#[test]
fn instances_of_axioms() {
    for (axiom, given, goal, expected) in [
        ("sum_commutative", "x y, b", "x y + b = b + x y", "accepted"),
        ("sum_commutative", "y, x", "x + y = y + x", "AnotherClaim"),
        ("sum_commutative", "x, y", "x y = y x", "AnotherClaim"),
        ("sum_commutative", "x", "x + x = x + x", "TermCount"),
        ("sum_commutative", "x, y, z", "x + y = y + x", "TermCount"),
        ("sum_commutative", "x, r", "x + y = y + x", "WrongSort"),
        ("sum_commutative", "x, y", "x = x => x + y = y + x", "PremiseCount"),
        ("product_commutative", "x, y", "x y = y x", "NoSuchAxiom"),
        // A test variable takes only a test.
        ("test_commutative", "b + !c, 1", "(b + !c) 1 = 1 (b + !c)", "accepted"),
        ("test_commutative", "b, x", "b x = x b", "WrongSort"),
        ("test_idempotent", "b*", "b* b* = b*", "WrongSort"),
        ("test_bounded", "b@one", "b@one + 1 = 1", "WrongSort"),
        ("test_bounded", "r", "b + 1 = 1", "WrongSort"),
        // Premises.
        ("induction_left", "", "y + x z <= z => x* y <= z", "accepted"),
        ("induction_left", "", "b + b b <= b => b* b <= b", "accepted"),
        ("induction_right", "", "y + z x <= z => y x* <= z", "accepted"),
        ("induction_left", "", "x* y <= z", "PremiseCount"),
        ("induction_left", "x, y, z", "y + x z <= z => x* y <= z", "TermCount"),
        ("induction_left", "", "y + z x <= z => x* y <= z", "NotAnInstance"),
        ("induction_left", "", "y + x z + z = y => x* y <= z", "NotAnInstance"),
        ("induction_left", "", "y + x z = z => x* y <= z", "NotAnInstance"),
        ("induction_left", "", "y (x z) <= z => x* y <= z", "NotAnInstance"),
        ("induction_left", "", "y + x z <= z => y x* <= z", "AnotherClaim"),
        // Arithmetic, where r, s and t cost 1, 2 and 3.
        ("weight_product", "x, r, s", "(x@r)@s = x@t", "accepted"),
        ("weight_product", "x, t, t", "(x@t)@t = x@zero", "accepted"),
        ("weight_product", "x, r, s", "(x@r)@s = x@s", "AnotherClaim"),
        ("weight_sum", "x, s, t", "x@s = x@s + x@t", "accepted"),
        ("weight_sum", "x, s, t", "x@t = x@s + x@t", "AnotherClaim"),
        ("weight_star", "s", "1@one <= (1@s)*", "accepted"),
        ("weight_one", "x", "x@r = x", "AnotherClaim"),
        ("weight_of_zero", "1", "0@one = 0", "WrongSort"),
    ] {
        let found = attempt(goal, |kernel, premises| {
            let (rule, given) = (kernel.axiom(axiom)?, arguments(kernel, given));
            kernel.instance(rule, &given, premises)
        });
        assert_eq!(found, expected, "{axiom} at `{given}` for `{goal}`");
    }
}

#[test]
fn equality_and_congruence() {
    type Step = fn(&[Theorem], Term) -> Inference;
    let cases: [(Step, &str, &str, &str); 20] = [
        (|_, x| Inference::Reflexivity(x), "x*", "x* = x*", "accepted"),
        (|_, x| Inference::Reflexivity(x), "x", "x = y", "AnotherClaim"),
        (|_, x| Inference::Reflexivity(x), "x", "x <= x", "AnotherClaim"),
        (|_, w| Inference::Reflexivity(w), "r", "x = x", "WrongSort"),
        (|it, _| Inference::Symmetry(it[0]), "0", "x = y => y = x", "accepted"),
        (|it, _| Inference::Symmetry(it[0]), "0", "x <= y => y <= x", "AnotherClaim"),
        (|it, _| Inference::Transitivity(it[0], it[1]), "0", "x = y, y = z => x = z", "accepted"),
        (|it, _| Inference::Transitivity(it[0], it[1]), "0", "x = y, z = y => x = y", "BrokenChain"),
        (|it, _| Inference::Transitivity(it[0], it[1]), "0", "x = b + c, c + b = z => x = z", "BrokenChain"),
        (|it, _| Inference::Plus(it[0], it[1]), "0", "x = y, b = z => x + b = y + z", "accepted"),
        (|it, _| Inference::Seq(it[0], it[1]), "0", "x = y, b = z => x b = y z", "accepted"),
        (|it, _| Inference::Seq(it[0], it[1]), "0", "x = y, b = z => x b = z y", "AnotherClaim"),
        (|it, _| Inference::Star(it[0]), "0", "x = y => x* = y*", "accepted"),
        (|it, _| Inference::Not(it[0]), "0", "b = c d => !b = !(c d)", "accepted"),
        (|it, _| Inference::Not(it[0]), "0", "1 = b* => 0 = 0", "WrongSort"),
        (|it, _| Inference::Not(it[0]), "0", "x = b => 0 = 0", "WrongSort"),
        (|it, w| Inference::Scale(it[0], w), "s", "x = y => x@s = y@s", "accepted"),
        (|it, x| Inference::Scale(it[0], x), "1", "x = y => x@one = y@one", "WrongSort"),
        (|_, _| Inference::Assumption(1), "0", "b = c, x <= y => x + y = y", "accepted"),
        (|_, _| Inference::Assumption(1), "0", "x = y => x = y", "NoSuchAssumption"),
    ];
    for (step, given, goal, expected) in cases {
        let found = attempt(goal, |kernel, premises| {
            let given = arguments(kernel, given);
            kernel.infer(step(premises, given[0]))
        });
        assert_eq!(found, expected, "{goal}");
    }
}

#[test]
fn instances_of_lemmas() {
    for (premise, given, goal, expected) in [
        ("x* = !b y", "", "(x y)* = !(c d) z => !(c d) z = (x y)*", "accepted"),
        ("x* = !b y", "", "x = !c z => !c z = x", "NotAnInstance"),
        ("x* = !b y", "", "x* = c z => c z = x*", "NotAnInstance"),
        ("x* = !b y", "", "!c z = x*", "PremiseCount"),
        ("x = x 1", "", "y = z 1 => z 1 = y", "NotAnInstance"),
        ("x = x 1", "", "y = y 0 => y 0 = y", "NotAnInstance"),
        ("b = x", "", "y = z => z = y", "WrongSort"),
        ("x@r = x@one", "", "y@s = y@one => y@one = y@s", "accepted"),
        ("x@r = x@one", "", "y@s = y@t => y@t = y@s", "NotAnInstance"),
        // Arithmetic in a premise is computed and compared, and its variables are given.
        ("x@(r s) = y", "r, s", "x@t = z => z = x@t", "accepted"),
        ("x@(r s) = y", "r, r", "x@t = z => z = x@t", "NotAnInstance"),
        ("x@(r r) = y@r", "", "x@s = z@r => z@r = x@s", "accepted"),
        ("x@(r r) = y@r", "", "x@t = z@r => z@r = x@t", "NotAnInstance"),
    ] {
        let found = attempt(goal, |kernel, premises| {
            let (rule, given) = (reversal(kernel, premise), arguments(kernel, given));
            kernel.instance(rule, &given, premises)
        });
        assert_eq!(found, expected, "`{premise}` for `{goal}`");
    }
}

#[test]
fn variables_are_substituted_all_at_once() {
    let (mut kernel, _) = assuming("0 = 0");
    let [x, y, swapped] = ["x", "y", "y + x"].map(|text| notation::term(kernel.terms_mut(), text));
    let rule = kernel.axiom("sum_commutative").unwrap();
    let theorem = kernel.instance(rule, &[y, x], &[]).unwrap();
    assert_eq!(kernel.equation(theorem).left, swapped);
}

#[test]
fn a_name_in_a_lemma_is_no_variable() {
    for (goal, expected) in [("x = 0 => 0 = x", "accepted"), ("y = 0 => 0 = y", "NotAnInstance")] {
        let found = attempt(goal, |kernel, premises| {
            let left = term(kernel.terms_mut(), "x");
            kernel.begin_lemma(vec![Equation { left, right: Term::ZERO }])?;
            let premise = kernel.infer(Inference::Assumption(0))?;
            let reversed = kernel.infer(Inference::Symmetry(premise))?;
            let rule = kernel.end_lemma("about x", reversed)?;
            kernel.instance(rule, &[], premises)
        });
        assert_eq!(found, expected);
    }
}

/// Every way in which a step can cite `theorem`, with `own` from the current scope where a second one is needed.
fn citations(kernel: &mut Kernel, theorem: Theorem, lemma: Rule) -> Vec<String> {
    let own = kernel.infer(Inference::Reflexivity(Term::ONE)).unwrap();
    let weight = kernel.terms_mut().weight(Weight(0));
    let binary = [Inference::Transitivity, Inference::Plus, Inference::Seq];
    let inferences = [Inference::Symmetry, Inference::Star, Inference::Not].map(|rule| rule(theorem)).into_iter();
    let inferences = inferences
        .chain(binary.into_iter().flat_map(|rule| [rule(own, theorem), rule(theorem, own)]))
        .chain([Inference::Scale(theorem, weight)]);
    let mut verdicts: Vec<String> = inferences.map(|it| verdict(kernel.infer(it))).collect();
    verdicts.push(verdict(kernel.instance(lemma, &[], &[theorem])));
    verdicts.dedup();
    verdicts
}

#[test]
fn a_lemma_cannot_use_a_hypothesis_of_the_goal() {
    let (mut kernel, hypotheses) = assuming("1 = 1 => 1 = 1");
    let lemma = reversal(&mut kernel, "x = y");
    assert_eq!(citations(&mut kernel, hypotheses[0], lemma), ["accepted"]);
    kernel.begin_lemma(vec![]).unwrap();
    assert_eq!(verdict(kernel.infer(Inference::Assumption(0))), "NoSuchAssumption");
    assert_eq!(citations(&mut kernel, hypotheses[0], lemma), ["OutOfScope"]);
    assert_eq!(verdict(kernel.end_lemma("stolen", hypotheses[0])), "OutOfScope");
}

#[test]
fn the_premises_and_steps_of_a_lemma_stay_inside_it() {
    let (mut kernel, _) = assuming("1 = 0");
    let lemma = reversal(&mut kernel, "x = y");
    let premise = begin(&mut kernel, "1 = 0 => 0 = 0")[0];
    let inner = kernel.infer(Inference::Symmetry(premise)).unwrap();
    assert_eq!(verdict(kernel.proves_claim(premise)), "OutOfScope");

    kernel.begin_lemma(vec![]).unwrap();
    assert_eq!(citations(&mut kernel, premise, lemma), ["OutOfScope"], "from a lemma inside it");
    kernel.abandon_lemma().unwrap();
    kernel.end_lemma("absurd", inner).unwrap();
    for theorem in [premise, inner] {
        assert_eq!(citations(&mut kernel, theorem, lemma), ["OutOfScope"], "from the goal");
        kernel.begin_lemma(vec![]).unwrap();
        assert_eq!(citations(&mut kernel, theorem, lemma), ["OutOfScope"], "from a later lemma");
        kernel.abandon_lemma().unwrap();
    }
    assert_eq!(verdict(kernel.proves_claim(premise)), "OutOfScope");
    assert_eq!(verdict(kernel.infer(Inference::Assumption(0))), "NoSuchAssumption");
}

#[test]
fn only_an_open_lemma_can_be_closed() {
    let (mut kernel, hypotheses) = assuming("x = y => y = x");
    assert_eq!(verdict(kernel.end_lemma("the goal", hypotheses[0])), "NoOpenLemma");
    assert_eq!(verdict(kernel.abandon_lemma()), "NoOpenLemma");
}

#[test]
fn a_goal_has_no_variables() {
    for says in ["x = 0", "b = 1 => 0 = 0", "1@r = 1"] {
        let mut terms = store(Family::Tropical(5));
        let (hypotheses, claim) = notation::rule(&mut terms, says);
        assert_eq!(verdict(Kernel::new(terms, Statement { hypotheses, claim })), "MetavariableInGoal", "{says}");
    }
}

#[test]
fn every_axiom_loads_once_under_a_name_of_its_own() {
    let (mut kernel, _) = assuming("0 = 0");
    for (position, axiom) in axioms().iter().chain(axioms()).enumerate() {
        let rule = kernel.axiom(axiom.name).unwrap();
        assert_eq!(rule.index(), position % axioms().len(), "{}", axiom.name);
        let sides = [kernel.rule(rule).conclusion.left, kernel.rule(rule).conclusion.right];
        assert!(!kernel.terms().subterms(sides).iter().any(|&it| matches!(kernel.terms().node(it), Node::Name(_))));
    }
}

#[test]
fn an_instance_keeps_its_operands_and_can_be_made_again() {
    let (mut kernel, hypotheses) = assuming("x = x, x@t = z => 0 = 0");
    let (rule, given) = (reversal(&mut kernel, "x@(r s) = y"), arguments(&mut kernel, "r, s"));
    let theorem = kernel.instance(rule, &given, &hypotheses[1..]).unwrap();
    let inference @ Inference::Instance(_, operands) = kernel.inference(theorem) else { panic!("not an instance") };
    assert_eq!(kernel.operands(rule, operands), (&given[..], &hypotheses[1..]));
    let again = kernel.infer(inference).unwrap();
    assert_eq!(kernel.equation(again), kernel.equation(theorem));
}

#[test]
fn a_schema_tells_its_size() {
    let (mut kernel, _) = assuming("0 = 0");
    let rule = kernel.axiom("sum_commutative").unwrap();
    assert_eq!(kernel.rule(rule).schema.size(), 4);
}

#[test]
fn the_claim_can_be_stated_after_the_proof() {
    let (mut kernel, hypotheses) = assuming("x = y => 0 = 1");
    let proof = kernel.infer(Inference::Symmetry(hypotheses[0])).unwrap();
    let (_, open) = notation::rule(kernel.terms_mut(), "y = x");
    assert_eq!(verdict(kernel.restate(open)), "MetavariableInGoal");
    assert_eq!(verdict(kernel.proves_claim(proof)), "AnotherClaim");
    let claim = statement(kernel.terms_mut(), "y = x").claim;
    kernel.restate(claim).unwrap();
    assert_eq!((kernel.proves_claim(proof), kernel.statement().claim), (Ok(()), claim));
}

#[test]
fn no_other_store_can_stand_beneath_a_theorem() {
    let (mut kernel, hypotheses) = assuming("x = y => x = y");
    let (rule, given) = (kernel.axiom("sum_idempotent").unwrap(), [Term::ONE]);
    assert_eq!(kernel.clone().proves_claim(hypotheses[0]), Ok(()));

    // Even a copy is refused: it could go on to give the next numbers to other terms.
    let copy = kernel.terms().clone();
    let own = std::mem::replace(kernel.terms_mut(), copy);
    let word = Countermodel { model: Model { states: 1, ..Model::default() }, ..Countermodel::default() };
    for mut kernel in [kernel.clone(), kernel.clone().clone()] {
        let verdicts = [
            verdict(kernel.proves_claim(hypotheses[0])),
            verdict(kernel.refutes_claim(&word, Bounds::default())),
            verdict(kernel.instance(rule, &given, &[])),
            verdict(kernel.infer(Inference::Reflexivity(Term::ONE))),
            verdict(kernel.infer(Inference::Star(hypotheses[0]))),
            verdict(kernel.axiom("sum_zero")),
            verdict(kernel.restate(kernel.statement().claim)),
        ];
        assert_eq!(verdicts, ["AnotherStore"; 7]);
    }
    assert_eq!(verdict(kernel.proves_claim(hypotheses[0])), "AnotherStore");
    *kernel.terms_mut() = own;
    assert_eq!(kernel.proves_claim(hypotheses[0]), Ok(()));
}
