//! Names, and the terms that may be formed.

use super::{store, term};
use crate::trusted::kernel::{Family, NameSort, Node, Rejection, Sort, Term, Weight, is_name, notation};

#[test]
fn a_name_cannot_be_read_as_anything_else() {
    for text in ["a", "p'", "ski_2", "α", "été", "If"] {
        assert!(is_name(text), "{text}");
    }
    for text in ["", "1", "_a", "'", "a b", "a+b", "a#", "if", "skip", "a\n", "a\u{1b}", "a\u{202e}", "\u{3164}"] {
        assert!(!is_name(text), "{text:?}");
    }
}

#[test]
fn a_name_has_one_sort() {
    let mut terms = store(Family::Bool);
    assert_eq!(terms.declare("b", NameSort::Test).ok(), terms.names().find("b"));
    assert!(terms.names().iter().map(|name| terms.names().text(name)).eq(["b", "c", "d", "x", "y", "z"]));
    assert_eq!(terms.declare("b", NameSort::Action), Err(Rejection::TwoSorts("b".into())));
    assert_eq!(terms.declare("do", NameSort::Action), Err(Rejection::NotAName("do".into())));
}

#[test]
fn tests_are_judged_by_syntax() {
    let mut terms = store(Family::Tropical(5));
    for (text, is_test) in [
        ("0", true),
        ("1", true),
        ("!(b + c) !1", true),
        ("x", false),
        ("b*", false),
        ("b@one", false),
        ("b + x", false),
        ("0 x", false),
    ] {
        let term = term(&mut terms, text);
        assert_eq!((terms.is_test(term), terms.make(Node::Not(term)).is_ok()), (is_test, is_test), "{text}");
    }
}

#[test]
fn terms_and_weights_do_not_mix() {
    let mut terms = store(Family::Tropical(5));
    let (x, w) = (term(&mut terms, "x"), terms.weight(Weight(2)));
    for node in [
        Node::Plus(x, w),
        Node::Seq(w, x),
        Node::Star(w),
        Node::Not(w),
        Node::Scale(w, w),
        Node::Scale(x, x),
        Node::Scale(x, Term::ONE),
        Node::WeightSum(w, x),
        Node::WeightProduct(Term::ONE, w),
        Node::WeightStar(x),
    ] {
        assert!(matches!(terms.make(node), Err(Rejection::WrongSort { .. })), "{node:?}");
    }
    assert_eq!(terms.make(Node::Not(w)).unwrap_err().to_string(), "a test is needed, and a weight stands there");
    assert_eq!(terms.make(Node::Weight(Weight(7))), Err(Rejection::NoSuchWeight(7)));
}

#[test]
fn arithmetic_is_done_unless_it_holds_a_variable() {
    let mut terms = store(Family::Arctic(4));
    for (text, value) in [("x@(r + s)", 2), ("x@(r s)", 3), ("x@(s t)", 4), ("x@(r*)", 4), ("x@(zero* one)", 0)] {
        let (found, x) = (term(&mut terms, text), term(&mut terms, "x"));
        assert_eq!(found, terms.scale(x, Weight(value)), "{text}");
    }
    let [first, second] = ["x@(r + s)", "x@(s + r)"].map(|text| notation::term(&mut terms, text));
    assert_ne!(first, second);
    let Node::Scale(_, weight) = terms.node(first) else { panic!("not a weighted term") };
    assert_eq!((terms.sort(weight), terms.value(weight)), (Sort::Weight, None));
}

#[test]
fn each_term_is_stored_once_however_many_there_are() {
    let mut terms = store(Family::Bool);
    let mut tower = || (0..3000).fold(Term::ONE, |part, _| terms.star(part));
    assert_eq!([tower().index(), tower().index()], [3001; 2]);
    assert_eq!(terms.len(), 3002);
}
