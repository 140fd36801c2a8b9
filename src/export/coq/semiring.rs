//! The semiring as a Coq module. Its type has exactly the semiring's elements, so the axioms ask for no more than
//! the paper's do, and its operations compute, so arithmetic on weights needs no proof.

use super::identifiers::{Identifiers, comment};
use crate::trusted::kernel::{Family, Semiring, TableSource, Weight};

const BOOL: &str = "\
Definition t := bool.
Definition zero := false.
Definition one := true.
Definition add := orb.
Definition mul := andb.";

const TROPICAL: &str = "\
(* Costs up to [cap]; anything dearer is [inf]. A sum takes the cheaper cost, a product adds costs. *)
Inductive t := finite (n : N) (_ : (n <=? cap) = true) | inf.
Definition cost n := match sumbool_of_bool (n <=? cap) with left fits => finite n fits | right _ => inf end.
Definition zero := inf.
Definition one := cost 0.
Definition add x y := match x, y with finite m _, finite n _ => cost (N.min m n) | inf, _ => y | _, inf => x end.
Definition mul x y := match x, y with finite m _, finite n _ => cost (m + n) | _, _ => inf end.";

const ARCTIC: &str = "\
(* Costs up to [cap]; anything dearer is [cap]. A sum takes the dearer cost, a product adds costs. *)
Inductive t := finite (n : N) (_ : (n <=? cap) = true) | minus_inf.
Definition cost n := match sumbool_of_bool (n <=? cap) with left fits => finite n fits | right _ => finite cap eq_refl end.
Definition zero := minus_inf.
Definition one := cost 0.
Definition add x y :=
  match x, y with finite m _, finite n _ => cost (N.max m n) | minus_inf, _ => y | _, minus_inf => x end.
Definition mul x y := match x, y with finite m _, finite n _ => cost (m + n) | _, _ => minus_inf end.";

const FRACTIONS: &str = "\
(* [degree k] is the fraction k / [top]. *)
Record t := fraction { level : N; _ : (level <=? top) = true }.
Definition degree k := match sumbool_of_bool (k <=? top) with left fits => fraction k fits | right _ => fraction top eq_refl end.
Definition zero := degree 0.
Definition one := degree top.
Definition add x y := degree (N.max (level x) (level y)).";

const LUKASIEWICZ_PRODUCT: &str =
    "Definition mul x y := degree (level x + level y - top). (* Subtraction stops at 0. *)";
const GODEL_PRODUCT: &str = "Definition mul x y := degree (N.min (level x) (level y)).";

const PAIRS: &str = "\
Definition t := (First.t * Second.t)%type.
Definition zero : t := (First.zero, Second.zero).
Definition one : t := (First.one, Second.one).
Definition add (x y : t) : t := (First.add (fst x) (fst y), Second.add (snd x) (snd y)).
Definition mul (x y : t) : t := (First.mul (fst x) (fst y), Second.mul (snd x) (snd y)).";

/// The module `W`, with a type `t`, `zero`, `one`, `add`, `mul` and `star`.
pub fn definition(semiring: &Semiring) -> String {
    let (size, squarings) =
        (semiring.size().expect("todo"), semiring.size().expect("todo").next_power_of_two().ilog2());
    let star = format!(
        "(* The sum of all powers of x. It is (one + x)^(2^{squarings}): with {size} elements, the sums grow no further. *)\n\
         Definition star x := N.iter {squarings} (fun y => mul y y) (add one x)."
    );
    module("W", &format!("Local Open Scope N_scope.\n{}\n{star}", operations(semiring)))
}

fn module(name: &str, body: &str) -> String {
    format!("Module {name}.\n  {}\nEnd {name}.", body.replace('\n', "\n  "))
}

fn operations(semiring: &Semiring) -> String {
    match semiring.family() {
        Family::Bool => BOOL.to_owned(),
        Family::Tropical(cap) => format!("Definition cap := {cap}.\n{TROPICAL}"),
        Family::Arctic(cap) => format!("Definition cap := {cap}.\n{ARCTIC}"),
        Family::Lukasiewicz(size) => format!("Definition top := {}.\n{FRACTIONS}\n{LUKASIEWICZ_PRODUCT}", size - 1),
        Family::Godel(size) => format!("Definition top := {}.\n{FRACTIONS}\n{GODEL_PRODUCT}", size - 1),
        Family::Powerset(members) => powerset(members),
        Family::Product(..) => {
            let (first, second) = semiring.factors().expect("a product has factors");
            format!("{}\n{}\n{PAIRS}", module("First", &operations(first)), module("Second", &operations(second)))
        }
        Family::Table(source) => table(source),
        _ => todo!(),
    }
}

fn powerset(members: &[String]) -> String {
    let each = |argument: &dyn Fn(usize) -> String| -> String {
        (1..=members.len()).map(|member| format!(" {}", argument(member))).collect()
    };
    let (x, y) = (each(&|member| format!("x{member}")), each(&|member| format!("y{member}")));
    let by_member = |name: &str, operator: &str| {
        let result = each(&|member| format!("({operator} x{member} y{member})"));
        format!("Definition {name} x y := match x, y with subset{x}, subset{y} => subset{result} end.")
    };
    [
        comment(&format!("A subset says for each of {} whether it is a member.", members.join(", "))),
        format!("Inductive t := subset{}.", each(&|_| "(_ : bool)".to_owned())),
        format!("Definition zero := subset{}.", each(&|_| "false".to_owned())),
        format!("Definition one := subset{}.", each(&|_| "true".to_owned())),
        by_member("add", "orb"),
        by_member("mul", "andb"),
    ]
    .join("\n")
}

/// The prefix keeps the elements apart from the module's other names.
fn constructors(source: &TableSource) -> Vec<String> {
    let mut identifiers = Identifiers::new();
    source.elements.iter().map(|element| identifiers.fresh(&format!("w_{element}"))).collect()
}

fn table(source: &TableSource) -> String {
    let names = constructors(source);
    let named: rustc_hash::FxHashMap<&String, &String> = source.elements.iter().zip(&names).collect();
    let operation = |name: &str, rows: &[Vec<String>]| {
        let mut text = format!("Definition {name} x y :=\n  match x with\n");
        for (first, row) in names.iter().zip(rows) {
            let cases: Vec<String> =
                names.iter().zip(row).map(|(second, it)| format!("{second} => {}", named[it])).collect();
            text += &format!("  | {first} => match y with {} end\n", cases.join(" | "));
        }
        text + "  end."
    };
    let elements: String = source.elements.iter().map(|it| format!("\n  | {} {}", named[it], comment(it))).collect();
    format!(
        "Inductive t :={elements}.\nDefinition zero := {}.\nDefinition one := {}.\n{}\n{}",
        named[&source.zero],
        named[&source.one],
        operation("add", &source.add),
        operation("mul", &source.mul)
    )
}

/// An element of the semiring that the module at `path` defines.
pub fn literal(semiring: &Semiring, weight: Weight, path: &str) -> String {
    let Weight(number) = weight;
    match semiring.family() {
        Family::Bool => (number == 1).to_string(),
        Family::Tropical(_) if weight == semiring.zero() => format!("{path}.inf"),
        Family::Arctic(_) if weight == semiring.zero() => format!("{path}.minus_inf"),
        Family::Tropical(_) | Family::Arctic(_) => format!("({path}.cost {number})"),
        Family::Lukasiewicz(_) | Family::Godel(_) => format!("({path}.degree {number})"),
        Family::Powerset(members) => {
            let held: String = (0..members.len()).map(|bit| format!(" {}", number >> bit & 1 == 1)).collect();
            format!("({path}.subset{held})")
        }
        Family::Product(..) => {
            let (first, second) = semiring.factors().expect("a product has factors");
            format!(
                "({}, {})",
                literal(first, Weight(number / second.size().expect("todo")), &format!("{path}.First")),
                literal(second, Weight(number % second.size().expect("todo")), &format!("{path}.Second"))
            )
        }
        Family::Table(source) => format!("{path}.{}", constructors(source)[number as usize]),
        _ => todo!(),
    }
}
