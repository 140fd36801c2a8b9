//! Finds subterms that a proof need not look into.
//!
//! If a relation holds with some subterms read as actions, its proof is the same whatever they are. A transformation
//! mostly moves large blocks about unopened, so this keeps its proof as small as the transformation.

use rustc_hash::FxHashSet;

use crate::budget::Attempt;
use crate::kernel::{Node, Term, Terms};
use crate::logic::Logic;
use crate::oracle::{Question, holds_with_opaque};

/// Smaller questions gain too little, and their outlines read better with everything open.
const SMALLEST_QUESTION: usize = 24;
/// How many layers of the common subterms are opened in turn. Unrolling a loop needs one.
const LAYERS: usize = 3;

/// Subterms of both sides with which, read as actions, the relation still holds.
pub fn blocks(logic: &mut Logic, question: Question) -> Attempt<FxHashSet<Term>> {
    let (left, _, right) = question;
    let (in_left, in_right) = (programs_in(logic, left), programs_in(logic, right));
    let size = in_left.len() + in_right.len();
    let mut opened = vec![left, right];
    for _ in 0..if size < SMALLEST_QUESTION { 0 } else { LAYERS } {
        let blocks = outermost(logic, &opened, |term| in_left.contains(&term) && in_right.contains(&term));
        if blocks.is_empty() {
            break;
        }
        opened = blocks.iter().flat_map(|&block| logic.node(block).parts()).collect();
        if holds_with_opaque(logic, question, blocks.clone(), 4 * size)? {
            return Ok(blocks);
        }
    }
    Ok(FxHashSet::default())
}

/// Visits each subterm outside the tests once, and goes into those for which `enter` says so.
fn visit(terms: &Terms, roots: &[Term], mut enter: impl FnMut(Term) -> bool) -> FxHashSet<Term> {
    let (mut seen, mut pending) = (FxHashSet::default(), roots.to_vec());
    while let Some(term) = pending.pop() {
        if !terms.is_test(term) && seen.insert(term) && enter(term) {
            pending.extend(terms.node(term).parts());
        }
    }
    seen
}

fn programs_in(terms: &Terms, root: Term) -> FxHashSet<Term> {
    visit(terms, &[root], |_| true)
}

/// Products are no blocks, as the same factors are grouped differently in different places.
fn outermost(terms: &Terms, roots: &[Term], is_common: impl Fn(Term) -> bool) -> FxHashSet<Term> {
    let mut blocks = FxHashSet::default();
    visit(terms, roots, |term| {
        !(matches!(terms.node(term), Node::Plus(..) | Node::Star(_)) && is_common(term) && blocks.insert(term))
    });
    blocks
}
