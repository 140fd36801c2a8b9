//! The rule of cases: over a finite semiring, what holds for each element holds for a weight metavariable.

use foldhash::HashMap;

use super::{Equation, Node, Rejection, Sort, Term, Terms};

/// How certificates cite the rule, how derivations show it, and what it says.
pub const CASES: [&str; 3] =
    ["cases", "cases on a weight", "a rule that holds for each element of a finite semiring holds for any weight s"];

/// Accepts `cases` if the one at each position is exactly `general` with the element of that number for `variable`.
/// Each is a list of premises, and then a conclusion.
pub fn check(
    terms: &mut Terms,
    variable: Term,
    general: &[Equation],
    cases: impl ExactSizeIterator<Item = Vec<Equation>>,
) -> Result<(), Rejection> {
    if !matches!(terms.node(variable), Node::Metavariable(Sort::Weight, _)) {
        return Err(Rejection::NotAWeightMetavariable(variable));
    }
    let elements = terms.semiring().elements().filter(|_| terms.semiring().size() == cases.len().try_into().ok());
    let parts = terms.subterms(general.iter().flat_map(|it| [it.left, it.right]));
    for (element, case) in elements.ok_or(Rejection::CaseCount)?.zip(cases) {
        let mut images = HashMap::default();
        for &part in &parts {
            let node = if part == variable { Node::Weight(element) } else { terms.node(part).map(|it| images[&it]) };
            images.insert(part, terms.make(node)?);
        }
        if !general.iter().map(|it| Equation { left: images[&it.left], right: images[&it.right] }).eq(case) {
            return Err(Rejection::WrongCase(element.0));
        }
    }
    Ok(())
}
