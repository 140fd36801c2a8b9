//! The rules that proofs cite, as their files and the kernel state them.

use crate::proof::{lemmas, named_laws};
use crate::trusted::kernel::{self, AssignmentLaw, CASES};

/// An axiom or a law.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// Where it comes from.
    pub kind: RuleKind,
    /// How certificates cite it.
    pub name: &'static str,
    /// How derivations show it.
    pub title: &'static str,
    /// What it says.
    pub statement: &'static str,
}

/// Where a [`Rule`] comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RuleKind {
    /// An axiom of Kleene algebra with tests and weights.
    Axiom,
    /// A law of assignment, which the kernel has for programs with variables.
    Assignment,
    /// The kernel's rule for an unknown weight in a finite semiring.
    Cases,
    /// A named law. A certificate that uses one proves it from the axioms.
    Derived,
}

/// The kernel's rules and then the named laws, as `wkat axioms` lists them.
///
/// ```
/// let trusted = wkat::axioms().filter(|rule| rule.kind == wkat::RuleKind::Axiom);
/// assert!(trusted.map(|rule| rule.statement).any(|it| it == "y + x z <= z => x* y <= z"));
/// ```
pub fn axioms() -> impl Iterator<Item = Rule> {
    let rule = |kind| move |[name, title, statement]: [&'static str; 3]| Rule { kind, name, title, statement };
    let axioms = kernel::axioms().iter().map(|it| [it.name, it.title, it.says]).map(rule(RuleKind::Axiom));
    let assignment = AssignmentLaw::ALL.map(AssignmentLaw::name_title_says).map(rule(RuleKind::Assignment));
    // A lemma has a title if derivations cite it.
    let laws = lemmas().filter(|it| !it.title.is_empty()).chain(named_laws());
    let laws = laws.map(|it| [it.name, it.title, it.says]).map(rule(RuleKind::Derived));
    axioms.chain(assignment).chain([rule(RuleKind::Cases)(CASES)]).chain(laws)
}
