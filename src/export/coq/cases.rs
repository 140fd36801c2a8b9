//! Cases on a weight. Coq proves from the type `W.t` that the elements which the kernel lists are all that there are.

use super::identifiers::constructors;
use crate::trusted::kernel::Family;

/// What the proofs of [`principle`] share.
pub const COUNTING: &str = include_str!("counting.v");

/// `each P`, the conjunction of `P` at the elements in the kernel's order, and the lemma `cases` that it is enough.
pub fn principle(family: &Family) -> String {
    let counted = |function: &str, constructor: &str| {
        format!(
            "replace ({constructor} n fits) with ({function} n); [exact (Counting.up_to_all _ _ numbers n fits) |].\n  \
             unfold {function}; destruct (sumbool_of_bool _); [f_equal; apply UIP_dec, Bool.bool_dec | congruence]."
        )
    };
    let (each, script) = match family {
        Family::Bool => ("P false /\\ P true".to_owned(), "intros H []; apply H.".to_owned()),
        Family::Tropical(_) | Family::Arctic(_) => (
            "Counting.up_to cap (fun n => P (cost n)) /\\ P zero".to_owned(),
            format!("intros [numbers last] [n fits |]; [| exact last].\n  {}", counted("cost", "finite")),
        ),
        Family::Lukasiewicz(_) | Family::Godel(_) => (
            "Counting.up_to top (fun n => P (degree n))".to_owned(),
            format!("intros numbers [n fits].\n  {}", counted("degree", "fraction")),
        ),
        Family::Powerset(members) => {
            let bits = || (1..=members.len()).map(|member| format!("x{member}"));
            let subset = bits().fold("subset".to_owned(), |text, bit| text + " " + &bit);
            let each =
                bits().fold(format!("P ({subset})"), |inner, bit| format!("Counting.both (fun {bit} => {inner})"));
            let choose: String =
                bits().rev().map(|bit| format!(" apply Counting.either with (b := {bit}) in H.")).collect();
            (each, format!("intros H [{}].{choose} exact H.", bits().collect::<Vec<_>>().join(" ")))
        }
        Family::Table(source) => {
            let each: Vec<String> = constructors(source).iter().map(|it| format!("P {it}")).collect();
            (each.join(" /\\ "), "unfold each; intros H []; tauto.".to_owned())
        }
        Family::Product(..) => (
            "First.each (fun x => Second.each (fun y => P (x, y)))".to_owned(),
            "intros H [x y]. exact (Second.cases _ (First.cases _ H x) y).".to_owned(),
        ),
        Family::Exact(_) => unreachable!("the kernel takes cases only over a finite semiring"),
    };
    format!(
        "Definition each (P : t -> Prop) := {each}.\nLemma cases P : each P -> forall x, P x.\nProof.\n  {script}\nQed."
    )
}
