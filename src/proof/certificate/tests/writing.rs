use super::{PROOF, REFUTATION, written};
use crate::proof::certificate::{Certificate, Chain, Line, Notes, Reason};
use crate::proof::{Fact, Order};
use crate::trusted::kernel::{
    Inference, Kernel, NameSort, Relation, RelationKind, Semiring, Statement, Term, Terms, Theorem, notation,
};

#[test]
fn what_is_read_is_written_back_byte_for_byte() {
    let outline = "Invariant((state_count:3,states:[(Below(3),[(Below(3),2)])],loops:[(Below(3),[(0,0)])],\
                   end:Some((Below(3),[(1,3)]))))";
    assert_eq!(written(&Certificate::read(REFUTATION).unwrap()), REFUTATION);
    for reason in ["Chain(0)", "Regrouping", "Arithmetic", "Boolean", "Parts", outline] {
        let text = PROOF.replace("Rule(1,\"absorption\")", reason).replace("forms: []", "forms: [(2,Power(2))]");
        assert_eq!(written(&Certificate::read(&text).unwrap()), text);
    }
}

#[test]
fn what_nothing_rests_on_is_left_out() {
    let padded = PROOF
        .replace("[\"p\"]", "[\"q\",\"p\"]")
        .replace("+ 12 13\n", "+ 12 13\nname q\nw* 6\n")
        .replace("(\"step\",7)", "(\"step\",7),(\"unused\",15)")
        .replace(
            "conclusion: 2),\n",
            "conclusion: 2),\n(name: \"again\", premises: [], steps: \"refl 15\", conclusion: 3)",
        )
        .replace("assume 1\nby 1 : 3\n* 4\n", "assume 1\nby 1 : 4\n* 5\nassume 0\nby 2\n")
        .replace("conclusion: 5", "conclusion: 6")
        .replace("Equal(5)", "Equal(6)")
        .replace("Equal(4)", "Equal(5)")
        .replace("Below(3)", "Below(4)");
    let certificate = Certificate::read(&padded).unwrap();
    assert_eq!(certificate.used_hypotheses(), [1]);
    assert_eq!(written(&certificate), PROOF);
}

/// A kernel for the goal `a = a`.
fn kernel() -> (Kernel, Term) {
    let mut terms = Terms::new(Semiring::boolean());
    let name = terms.declare("a", NameSort::Action).unwrap();
    let a = terms.name(name);
    let claim = Relation { kind: RelationKind::Equal, left: a, right: a };
    (Kernel::new(terms, Statement { hypotheses: vec![], claim }).unwrap(), a)
}

pub fn notes_that_cite(kernel: &Kernel, theorem: Theorem) -> Notes {
    let equation = kernel.equation(theorem);
    let fact = Fact { left: equation.left, order: Order::Equal, right: equation.right, theorem };
    let line = Line { fact, core: fact, reason: Reason::Regrouping, premises: vec![] };
    let mut notes = Notes::default();
    notes.derivation.chains.push(Chain { fact, lines: vec![line] });
    notes
}

#[test]
fn the_steps_of_interleaved_lemmas_are_gathered() {
    let (mut kernel, a) = kernel();
    let x = notation::term(kernel.terms_mut(), "x");
    let start = kernel.infer(Inference::Reflexivity(a)).unwrap();
    kernel.begin_lemma(vec![]).unwrap();
    let first = kernel.infer(Inference::Reflexivity(x)).unwrap();
    kernel.begin_lemma(vec![]).unwrap();
    let inner = kernel.infer(Inference::Reflexivity(x)).unwrap();
    let inner = kernel.end_lemma("inner", inner).unwrap();
    let second = kernel.instance(inner, &[x], &[]).unwrap();
    let outer = kernel.infer(Inference::Transitivity(first, second)).unwrap();
    let outer = kernel.end_lemma("outer", outer).unwrap();
    let end = kernel.instance(outer, &[a], &[]).unwrap();
    let proof = kernel.infer(Inference::Transitivity(start, end)).unwrap();

    let text = written(&Certificate::proof(kernel, proof, Notes::default()).unwrap());
    for table in ["\nrefl 1\n\"", "\nrefl 1\nby 0 1\ntrans 1 2\n\"", "\nrefl 0\nby 1 0\ntrans 4 5\n\""] {
        assert!(text.contains(table), "{text}");
    }
    assert_eq!(written(&Certificate::read(&text).unwrap()), text);
}

#[test]
fn a_note_keeps_the_lemma_that_it_cites_and_cannot_keep_an_abandoned_one() {
    for finished in [true, false] {
        let (mut kernel, a) = kernel();
        kernel.begin_lemma(vec![]).unwrap();
        let inner = kernel.infer(Inference::Reflexivity(Term::ONE)).unwrap();
        if finished {
            kernel.end_lemma("noted", inner).unwrap();
        } else {
            kernel.abandon_lemma().unwrap();
        }
        let proof = kernel.infer(Inference::Reflexivity(a)).unwrap();
        let notes = notes_that_cite(&kernel, inner);
        let certificate = Certificate::proof(kernel, proof, notes).unwrap();
        assert_eq!(certificate.dependencies().theorems().count(), 1);
        if finished {
            assert_eq!(Certificate::read(&written(&certificate)).unwrap().step_count(), 2);
        } else {
            assert!(certificate.write(&mut Vec::new()).is_err());
        }
    }
}
