//! Glances at the two sides of a question, which say whether and how to peel it.

use super::opaque::is_huge;
use crate::trusted::kernel::{Node, Term, Terms};

/// Loops and conditionals nested deeper than this are settled from the inside, as each would else be walked again for each level.
const DEEP: u32 = 32;
/// So many compound guards, with few on both sides, are no accident.
const MANY_GUARDS: usize = 16;

/// Whether `term` is huge by sharing, or nests its loops and conditionals deeply.
pub fn is_unwieldy(terms: &Terms, term: Term) -> bool {
    if is_huge(terms, term) {
        return true;
    }
    let mut pending = vec![(term, 0)];
    while let Some((term, depth)) = pending.pop() {
        let node = terms.node(term);
        let nests =
            |part: Term| matches!((node, terms.node(part)), (Node::Star(_), _) | (Node::Seq(..), Node::Plus(..)));
        let programs = node.parts().filter(|&part| !terms.is_test(part));
        pending.extend(programs.map(|part| (part, depth + u32::from(nests(part)))));
        if depth > DEEP {
            return true;
        }
    }
    false
}

/// Counts of sums and stars other than tests, bar `all`, which counts every subterm outside the tests.
pub struct Sharing {
    pub all: usize,
    pub smaller: usize,
    pub common: usize,
    /// The sides have many compound guards, and next to none in common. Then one is seldom a transform of the other.
    pub are_strangers: bool,
}

impl Sharing {
    pub fn of(terms: &Terms, left: Term, right: Term) -> Self {
        let mut sides = vec![0u8; left.max(right).index() + 1];
        sides[left.index()] |= 1;
        sides[right.index()] |= 2;
        // By the sides that have them.
        let (mut all, mut counts, mut guards) = (0, [0; 4], [0; 4]);
        for term in terms.iter().rev().skip(terms.len() - sides.len()) {
            let (side, node) = (sides[term.index()], terms.node(term));
            let is_joined = usize::from(matches!(node, Node::Plus(..) | Node::Star(_)));
            if side != 0 && terms.is_test(term) {
                guards[usize::from(side)] += is_joined + usize::from(matches!(node, Node::Seq(..)));
            } else if side != 0 {
                node.parts().for_each(|part| sides[part.index()] |= side);
                counts[usize::from(side)] += is_joined;
                all += 1;
            }
        }
        let are_strangers = guards[1].min(guards[2]) > MANY_GUARDS + 8 * guards[3];
        let (smaller, common) = (counts[1].min(counts[2]) + counts[3], counts[3] + in_step(terms, left, right, all));
        // A sum or a star comes with some five other subterms.
        Self { all, smaller: 5 * smaller, common: 5 * common, are_strangers }
    }
}

/// The sums and stars that lie at the same place on both sides, and differ. Around a change deep inside, all do.
fn in_step(terms: &Terms, left: Term, right: Term, most_visits: usize) -> usize {
    let (mut count, mut pending) = (0, vec![(left, right)]);
    for _ in 0..most_visits {
        let Some((x, y)) = pending.pop() else { break };
        let (x, y) = (terms.node(x), terms.node(y));
        if x.has_operator_of(y) {
            count += usize::from(matches!(x, Node::Plus(..) | Node::Star(_)));
            pending.extend(x.parts().zip(y.parts()).filter(|&(x, y)| x != y && !terms.is_test(x)));
        }
    }
    count
}
