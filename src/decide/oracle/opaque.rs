//! Finds subterms that a proof need not look into.
//!
//! If a relation holds with some subterms read as actions, its proof is the same whatever they are. A transformation
//! mostly moves large blocks about unopened, so this keeps its proof as small as the transformation.

use rustc_hash::FxHashSet;

use super::compare::{Comparer, Question};
use super::witness::Outcome;
use crate::proof::Logic;
use crate::proof::budget::Attempt;
use crate::trusted::kernel::{Node, Term, Terms};

/// Smaller questions gain too little, and their outlines read better with everything open.
const SMALLEST_QUESTION: usize = 24;
/// How many layers of the common subterms are opened in turn. Unrolling a loop needs one.
const LAYERS: usize = 3;

/// Subterms of both sides with which, read as actions, the relation still holds.
pub fn blocks(logic: &mut Logic, comparer: &mut Comparer, question: Question) -> Attempt<FxHashSet<Term>> {
    let (left, _, right) = question;
    let (in_left, in_right) = (programs_in(logic, left), programs_in(logic, right));
    let size = in_left.len() + in_right.len();
    let has_huge = is_huge(logic, left) || is_huge(logic, right);
    let mut opened = vec![left, right];
    for _ in 0..if size < SMALLEST_QUESTION && !has_huge { 0 } else { LAYERS } {
        let blocks = outermost(logic, &opened, has_huge, |term| in_left.contains(&term) && in_right.contains(&term));
        if blocks.is_empty() {
            break;
        }
        opened = blocks.iter().flat_map(|&block| logic.node(block).parts()).collect();
        if matches!(comparer.compare(logic, question, &blocks, 4 * size)?, Outcome::Holds) {
            return Ok(blocks);
        }
    }
    Ok(FxHashSet::default())
}

/// Whether sharing makes `term` far larger as a tree than it is in the store.
pub fn is_huge(terms: &Terms, term: Term) -> bool {
    !terms.is_no_larger(term, 4 * term.index() as u64 + 4096)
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

/// A product is grouped differently in different places, so it is a block only if it is huge or one of many summands.
fn outermost(terms: &Terms, roots: &[Term], has_huge: bool, is_common: impl Fn(Term) -> bool) -> FxHashSet<Term> {
    let (mut blocks, mut summands) = (FxHashSet::default(), FxHashSet::default());
    let is_sum = |term: Term| matches!(terms.node(term), Node::Plus(..));
    visit(terms, roots, |term| {
        let node = terms.node(term);
        if is_sum(term) && (summands.contains(&term) || node.parts().any(is_sum)) {
            summands.extend(node.parts());
        }
        let is_block = || match node {
            Node::Seq(..) => summands.contains(&term) || has_huge && is_huge(terms, term),
            node => matches!(node, Node::Plus(..) | Node::Star(_)),
        };
        !(is_common(term) && is_block() && blocks.insert(term))
    });
    blocks
}
