//! The axioms, compiled in from `axioms/axioms.ron`.

use std::sync::LazyLock;

use serde::Deserialize;

#[derive(Debug, Deserialize)]
pub struct Axiom {
    /// How certificates cite it.
    pub name: &'static str,
    /// How derivations show it.
    pub title: &'static str,
    /// The statement, in the notation of [`super::notation`].
    pub says: &'static str,
}

pub fn axioms() -> &'static [Axiom] {
    static AXIOMS: LazyLock<Vec<Axiom>> =
        LazyLock::new(|| ron::from_str(include_str!("../../../axioms/axioms.ron")).expect("the tests read this file"));
    &AXIOMS
}

pub fn find_axiom(name: &str) -> Option<&'static Axiom> {
    axioms().iter().find(|axiom| axiom.name == name)
}
