//! Users' text in a Coq file: as an identifier that clashes with nothing, or inside a comment that it cannot close.
//!
//! Every name that a proof makes up starts with `_`, and no identifier from here does. So a user's name can meet only
//! the keywords, and the few names that stand in the statement or are declared before it.

use rustc_hash::FxHashSet;

use crate::trusted::kernel::TableSource;

/// Coq's keywords, with those that `Utf8` and `ssreflect` add, the words that its grammar treats as such in some place,
/// and the commands that a reader searches for to find unproved statements.
const KEYWORDS: &str = "as at by cofix discriminated else end exists exists2 fix for forall fun if in lazymatch let \
    match mod multimatch return then using where with Axiom CoFixpoint Definition Eval Fixpoint Hypothesis IF Inline \
    Parameter Prop SProp Set Theorem Type Variable λ is isn't of \
    Admitted admit Axioms Conjecture Parameters Abort All Goal Lemma Proof";

pub struct Identifiers {
    taken: FxHashSet<String>,
}

impl Identifiers {
    /// `reserved` are the names that the file itself needs.
    pub fn new<'a>(reserved: impl IntoIterator<Item = &'a str>) -> Self {
        Self { taken: KEYWORDS.split_whitespace().chain(reserved).map(str::to_owned).collect() }
    }

    /// An identifier that is not yet in use, and as close to `wish` as Coq allows.
    pub fn fresh(&mut self, wish: &str) -> String {
        let stem = identifier(wish);
        let (mut name, mut clashes) = (stem.clone(), 0);
        while !self.taken.insert(name.clone()) {
            clashes += 1;
            name = if clashes == 1 { format!("{stem}_") } else { format!("{stem}_{clashes}") };
        }
        name
    }
}

/// The elements of a table. The prefix keeps them apart from the other names of their module.
pub fn constructors(source: &TableSource) -> Vec<String> {
    let mut identifiers = Identifiers::new([]);
    source.elements.iter().map(|element| identifiers.fresh(&format!("w_{element}"))).collect()
}

/// `text` in the letters of Coq. It starts with a letter, and may be a keyword.
pub fn identifier(text: &str) -> String {
    let mut name = String::new();
    for letter in text.chars() {
        match letter {
            _ if is_letter(letter) => name.push(letter),
            '0'..='9' | '_' | '\'' if name.is_empty() => name.extend(['x', letter]),
            '0'..='9' | '_' | '\'' => name.push(letter),
            _ if letter.is_alphanumeric() => name.push_str(&format!("u{:04X}", u32::from(letter))),
            _ => name.push_str(if name.is_empty() { "x_" } else { "_" }),
        }
    }
    if name.is_empty() { "x".to_owned() } else { name }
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
