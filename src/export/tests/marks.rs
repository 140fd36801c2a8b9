//! What is marked as changed, and what is tidied.

use crate::export::{changes, tidy::tidy};
use crate::syntax::{Printer, goals};

/// Applies `show` to the sides of an equation.
fn on_sides(
    equation: &str,
    show: fn(&crate::trusted::kernel::Terms, &Printer, [Vec<crate::syntax::Piece>; 2]) -> String,
) -> String {
    let goal = goals(&format!("semiring tropical(9) tests p, q var n: 0..9 goal {equation}")).remove(0);
    let sides = [goal.statement.claim.left, goal.statement.claim.right];
    let printer = Printer::new(&goal.terms, &goal.spelling, sides, u32::MAX);
    show(&goal.terms, &printer, sides.map(|side| printer.pieces(side)))
}

#[test]
fn the_changed_part_is_marked() {
    for (equation, expected) in [
        ("x + x y x (y x)* = x (1 + y x (y x)*)", "<x (1 + y x (y x)*)>"),
        ("x (1 + y x (y x)*) = x (y x)*", "x <(y x)*>"),
        ("a (b + c c*)* d = a (b + c* c)* d", "a (b + <c* c>)* d"),
        ("a b + c + a b = d + c + d", "<d> + c + <d>"),
        ("a (b@2) c = a (b@3) c", "a (<b@3>) c"),
        ("!p a = !q a", "<!q> a"),
        ("while p do a b = while p do a c", "while p do a <c>"),
        ("a + b + b = a + b", "a + <b>"),
        ("a + b c = d + e + a", "<d> + <e> + a"),
        ("a x* x* = a x*", "a <x*>"),
        ("a p !q b = a p q b", "a <p q> b"),
        ("a (p + q) c b = a (p + q) p d b", "a <(p + q) p d> b"),
        ("a; n := n + 1 = a; n := n + 2", "a; <n := n + 2>"),
    ] {
        let marked = on_sides(equation, |terms, printer, [before, after]| {
            let changed = changes::changed(terms, &before, &after);
            changes::mark(printer, &after, &changed, &printer.write(&after), ["<", ">"])
        });
        assert_eq!(marked, expected);
    }
}

#[test]
fn a_mark_is_closed_at_the_end_of_each_line() {
    let marked = on_sides("a x = a y z", |terms, printer, [before, after]| {
        changes::mark(printer, &after, &changes::changed(terms, &before, &after), "a y\n  z", ["<", ">"])
    });
    assert_eq!(marked, "a <y>\n  <z>");
}

#[test]
fn tidying_drops_only_what_changes_no_meaning() {
    for (term, expected) in [
        ("a (b (c 1))", "a b c"),
        ("1 a", "a"),
        ("1", "1"),
        ("1 (a + b)", "a + b"),
        ("(a + b) (a + b)", "(a + b) (a + b)"),
        ("a 1* (1@2) !1", "a 1* (1@2) !1"),
        ("a (b c)* ((b c)@2) (b + 1)", "a (b c)* ((b c)@2) (b + 1)"),
        ("a (b; while p do c)", "a (b; while p do c)"),
        ("while p do a; (b; while p do c)", "while p do a; b; while p do c"),
    ] {
        let tidied = on_sides(&format!("{term} = 0"), |terms, printer, [left, _]| printer.write(&tidy(terms, left)));
        assert_eq!(tidied, expected);
    }
}
