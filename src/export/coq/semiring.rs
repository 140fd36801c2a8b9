//! The semiring as a Coq module. Its type has exactly the semiring's elements, so the axioms ask for no more than
//! the paper's do, and its operations compute, so arithmetic on weights needs no proof.

use num_bigint::BigInt;

use super::cases;
use super::identifiers::{comment, constructors};
use super::mentions::Mentions;
use crate::trusted::kernel::{Amount, Exact, Family, Semiring, TableSource, Weight};

/// Coq takes quadratic time to read a decimal number, so a long one is decimal only where a person reads it too.
#[derive(Clone, Copy, PartialEq)]
pub enum Radix {
    Decimal,
    Hexadecimal,
}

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

const DEGREES: &str = "\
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
Definition mul (x y : t) : t := (First.mul (fst x) (fst y), Second.mul (snd x) (snd y)).
Definition star (x : t) : t := (First.star (fst x), Second.star (snd x)).";

/// The part that the semirings with no size share. Each number has one form, so equal weights are the same term.
const LOWEST_TERMS: &str = "\
Local Open Scope Q_scope.
Definition is_reduced q := (Z.gcd (Qnum q) (Zpos (Qden q)) =? 1)%Z.
Definition min p q := if Qle_bool p q then p else q.
Definition max p q := if Qle_bool p q then q else p.";

const EXACT_TROPICAL: &str = "\
(* Fractions from 0, and [inf]. A sum takes the cheaper cost, a product adds costs. *)
Definition fits q := andb (is_reduced q) (Qle_bool 0 q).
Inductive t := finite (q : Q) (_ : fits q = true) | inf.
Definition cost q := let r := Qred q in match sumbool_of_bool (fits r) with left ok => finite r ok | right _ => inf end.
Definition zero := inf.
Definition one := cost 0.
Definition add x y := match x, y with finite p _, finite q _ => cost (min p q) | inf, _ => y | _, inf => x end.
Definition mul x y := match x, y with finite p _, finite q _ => cost (p + q) | _, _ => inf end.
Definition star (x : t) := one.";

const EXACT_ARCTIC: &str = "\
(* [minus_inf], fractions from 0, and [inf]. A sum takes the dearer cost, a product adds costs. *)
Definition fits q := andb (is_reduced q) (Qle_bool 0 q).
Inductive t := minus_inf | finite (q : Q) (_ : fits q = true) | inf.
Definition cost q := let r := Qred q in match sumbool_of_bool (fits r) with left ok => finite r ok | right _ => minus_inf end.
Definition zero := minus_inf.
Definition one := cost 0.
Definition add x y :=
  match x, y with finite p _, finite q _ => cost (max p q) | minus_inf, _ => y | _, minus_inf => x | _, _ => inf end.
Definition mul x y :=
  match x, y with finite p _, finite q _ => cost (p + q) | minus_inf, _ | _, minus_inf => minus_inf | _, _ => inf end.
(* The powers of a cost above 0 grow without bound. *)
Definition star x := match x with minus_inf => one | finite q _ => if Qle_bool q 0 then one else inf | inf => inf end.";

const BOTTLENECK: &str = "\
(* Fractions from 0, and [inf]. A sum takes the wider, a product the narrower. *)
Definition fits q := andb (is_reduced q) (Qle_bool 0 q).
Inductive t := finite (q : Q) (_ : fits q = true) | inf.
Definition width q := let r := Qred q in match sumbool_of_bool (fits r) with left ok => finite r ok | right _ => finite 0 eq_refl end.
Definition zero := width 0.
Definition one := inf.
Definition add x y := match x, y with finite p _, finite q _ => width (max p q) | _, _ => inf end.
Definition mul x y := match x, y with finite p _, finite q _ => width (min p q) | inf, _ => y | _, inf => x end.
Definition star (x : t) := one.";

const UNIT_INTERVAL: &str = "\
(* Fractions from 0 to 1. A sum takes the greater. *)
Definition fits q := andb (is_reduced q) (andb (Qle_bool 0 q) (Qle_bool q 1)).
Record t := fraction { level : Q; _ : fits level = true }.
Definition degree q := let r := Qred q in match sumbool_of_bool (fits r) with left ok => fraction r ok | right _ => fraction 0 eq_refl end.
Definition zero := degree 0.
Definition one := degree 1.
Definition add x y := degree (max (level x) (level y)).
Definition star (x : t) := one.";

/// The module `W`, with a type `t`, `zero`, `one`, `add`, `mul` and `star`, and what else the proof needs of it.
pub fn definition(semiring: &Semiring, mentions: &Mentions) -> String {
    let mut body = operations(semiring, mentions.has_cases);
    if mentions.has_store {
        body +=
            &format!("\n(* What @E weighs if E is this number. *)\nDefinition whole (n : Z) := {}.", whole(semiring));
    }
    if mentions.has_cases { format!("{}\n{}", cases::COUNTING, module("W", &body)) } else { module("W", &body) }
}

fn module(name: &str, body: &str) -> String {
    format!("Module {name}.\n  {}\nEnd {name}.", body.replace('\n', "\n  "))
}

fn operations(semiring: &Semiring, has_cases: bool) -> String {
    let finite = |operations: String| {
        let size = semiring.size().expect("this family has a size");
        let squarings = size.next_power_of_two().ilog2();
        format!(
            "Local Open Scope N_scope.\n{operations}\n\
             (* The sum of all powers of x. It is (one + x)^(2^{squarings}): with {size} elements, the sums grow no further. *)\n\
             Definition star x := N.iter {squarings} (fun y => mul y y) (add one x)."
        )
    };
    let unit_interval =
        |product: &str| format!("{LOWEST_TERMS}\n{UNIT_INTERVAL}\nDefinition mul x y := degree ({product}).");
    let operations = match semiring.family() {
        Family::Bool => finite(BOOL.to_owned()),
        Family::Tropical(cap) => finite(format!("Definition cap := {cap}.\n{TROPICAL}")),
        Family::Arctic(cap) => finite(format!("Definition cap := {cap}.\n{ARCTIC}")),
        Family::Lukasiewicz(size) => {
            finite(format!("Definition top := {}.\n{DEGREES}\n{LUKASIEWICZ_PRODUCT}", size - 1))
        }
        Family::Godel(size) => finite(format!("Definition top := {}.\n{DEGREES}\n{GODEL_PRODUCT}", size - 1)),
        Family::Powerset(members) => finite(powerset(members)),
        Family::Table(source) => finite(table(source)),
        Family::Product(..) => {
            let (first, second) = semiring.factors().expect("a product has factors");
            let factor = |name, semiring| module(name, &operations(semiring, has_cases));
            format!("{}\n{}\n{PAIRS}", factor("First", first), factor("Second", second))
        }
        Family::Exact(Exact::Tropical) => format!("{LOWEST_TERMS}\n{EXACT_TROPICAL}"),
        Family::Exact(Exact::Arctic) => format!("{LOWEST_TERMS}\n{EXACT_ARCTIC}"),
        Family::Exact(Exact::Bottleneck) => format!("{LOWEST_TERMS}\n{BOTTLENECK}"),
        Family::Exact(Exact::Viterbi) => unit_interval("level x * level y"),
        Family::Exact(Exact::Lukasiewicz) => unit_interval("max 0 (level x + level y - 1)"),
        Family::Exact(Exact::Godel) => unit_interval("min (level x) (level y)"),
    };
    if has_cases { format!("{operations}\n{}", cases::principle(semiring.family())) } else { operations }
}

/// The weight for the whole number `n`.
fn whole(semiring: &Semiring) -> &'static str {
    match semiring.family() {
        Family::Tropical(_) | Family::Arctic(_) => "if (n <? 0)%Z then zero else cost (Z.to_N n)",
        Family::Exact(Exact::Tropical | Exact::Arctic) => "if (n <? 0)%Z then zero else cost (n # 1)",
        Family::Exact(Exact::Bottleneck) => "if (n <? 0)%Z then zero else width (n # 1)",
        _ if semiring.is_of_numbers() => "if (n =? 1)%Z then one else zero",
        _ => "zero",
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

/// An element of `W.t`, as the argument of a function.
pub fn literal(semiring: &Semiring, weight: Weight, radix: Radix) -> String {
    literal_in("W", semiring, weight, radix)
}

/// An element of the semiring that the module at `path` defines.
fn literal_in(path: &str, semiring: &Semiring, weight: Weight, radix: Radix) -> String {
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
            let (factors, parts) = semiring.factors().zip(semiring.split(weight)).expect("a product has factors");
            let first = literal_in(&format!("{path}.First"), factors.0, parts.0, radix);
            format!("({first}, {})", literal_in(&format!("{path}.Second"), factors.1, parts.1, radix))
        }
        Family::Table(source) => format!("{path}.{}", constructors(source)[number as usize]),
        Family::Exact(kind) => {
            let function = match kind {
                Exact::Tropical | Exact::Arctic => "cost",
                Exact::Bottleneck => "width",
                Exact::Viterbi | Exact::Lukasiewicz | Exact::Godel => "degree",
            };
            let digits = |it: &BigInt| if radix == Radix::Decimal { it.to_string() } else { format!("{it:#x}") };
            match semiring.amount(weight).expect("its elements are numbers") {
                Amount::MinusInfinity => format!("{path}.minus_inf"),
                Amount::Infinity => format!("{path}.inf"),
                Amount::Finite(it) if it.is_integer() => format!("({path}.{function} {})", digits(it.numer())),
                Amount::Finite(it) => format!("({path}.{function} ({} # {}))", digits(it.numer()), digits(it.denom())),
            }
        }
    }
}
