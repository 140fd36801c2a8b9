//! Users' text in a Coq file: as an identifier that clashes with nothing, or inside a comment that it cannot close.

use rustc_hash::FxHashSet;

/// Coq's keywords, the commands that a reader searches for to find unproved statements, and what the file relies on.
const RESERVED: &str = "as at by cofix discriminated else end exists exists2 fix for forall fun if in lazymatch let \
    match mod multimatch return then using where with Axiom CoFixpoint Definition Eval Fixpoint Hypothesis IF Inline \
    Parameter Prop SProp Set Theorem Type Variable \
    Admitted admit Axioms Conjecture Parameters Abort \
    K WKAT W All Goal Lemma Proof f_equal f_equal2 eq_refl eq_sym eq_trans true false laws proof \
    zero one plus seq star neg scale test test_zero test_one test_plus test_seq test_neg \
    under_plus under_seq under_star under_neg under_scale";

pub struct Identifiers {
    taken: FxHashSet<String>,
}

impl Identifiers {
    pub fn new() -> Self {
        let axioms = crate::trusted::kernel::axioms().iter().map(|axiom| axiom.name);
        Self { taken: RESERVED.split_whitespace().chain(axioms).map(str::to_owned).collect() }
    }

    /// An identifier that is not yet in use, and as close to `wish` as Coq allows.
    pub fn fresh(&mut self, wish: &str) -> String {
        let mut stem = String::new();
        for letter in wish.chars() {
            match letter {
                _ if is_letter(letter) => stem.push(letter),
                '0'..='9' | '_' | '\'' if stem.is_empty() => stem.extend(['x', letter]),
                '0'..='9' | '_' | '\'' => stem.push(letter),
                _ if letter.is_alphanumeric() => stem.push_str(&format!("u{:04X}", u32::from(letter))),
                _ => stem.push_str(if stem.is_empty() { "x_" } else { "_" }),
            }
        }
        let mut name = if stem.is_empty() { "x".to_owned() } else { stem.clone() };
        let mut clashes = 0;
        while !self.taken.insert(name.clone()) {
            clashes += 1;
            name = if clashes == 1 { format!("{stem}_") } else { format!("{stem}_{clashes}") };
        }
        name
    }
}

/// Coq's table of letters is older than Rust's, so only these are relied on.
fn is_letter(letter: char) -> bool {
    matches!(letter, 'a'..='z' | 'A'..='Z' | 'À'..='Ö' | 'Ø'..='ö' | 'ø'..='ÿ' | 'Α'..='Ρ' | 'Σ'..='Ω' | 'α'..='ω' | 'А'..='я')
}

/// Comments nest in Coq, and a quote opens a string even inside one.
pub fn comment(text: &str) -> String {
    let text = crate::syntax::printable(text);
    format!("(* {} *)", text.replace("(*", "( *").replace("*)", "* )").replace('"', "\"\""))
}
