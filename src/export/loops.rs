//! The `while` loops that a line opens or closes. `while b do x` is the term `(b x)* !b`, so no step marks the change,
//! but a reader should see it on a line of its own.

use rustc_hash::FxHashSet;

use super::document::Opened;
use crate::terms::{Form, Spelling};
use crate::trusted::kernel::{Node, Term, Terms};

/// In a larger line, invented names may hide the loops.
const LARGEST_LINE: u64 = 300;

pub struct Loops<'a> {
    terms: &'a Terms,
    spelling: &'a Spelling,
    named: FxHashSet<Term>,
    has_any: bool,
}

/// The repetitions in a term.
#[derive(Default)]
struct Seen {
    loops: Vec<Loop>,
    /// Those that are no part of a `while`.
    stars: Vec<Term>,
}

struct Loop {
    term: Term,
    condition: Term,
    star: Term,
    /// The `let`s that hide it.
    within: Vec<Term>,
}

impl<'a> Loops<'a> {
    pub fn new(terms: &'a Terms, spelling: &'a Spelling) -> Self {
        let has_any = spelling.forms.values().any(|&form| form == Form::While);
        Self { terms, spelling, named: spelling.lets.iter().map(|it| it.1).collect(), has_any }
    }

    /// The two sides of a line, with the loops open that either shows as stars, and those that `left` has open.
    pub fn opened(&self, left: &Opened, right: Term) -> [Opened; 2] {
        let sides = [left.term, right];
        let is_read = self.has_any && sides.iter().all(|&side| self.terms.is_no_larger(side, LARGEST_LINE));
        let [ours, theirs] = sides.map(|side| if is_read { self.seen(side) } else { Seen::default() });
        let open: Vec<Term> = ours.lost_in(&theirs).chain(theirs.lost_in(&ours)).chain(left.parts.clone()).collect();
        [(left.term, &ours), (right, &theirs)].map(|(term, seen)| {
            let loops = seen.loops.iter().filter(|it| open.contains(&it.term));
            Opened { term, parts: loops.flat_map(|it| it.within.iter().chain([&it.term])).copied().collect() }
        })
    }

    fn seen(&self, term: Term) -> Seen {
        let (mut seen, mut pending) = (Seen::default(), vec![(term, Vec::new())]);
        while let Some((term, mut within)) = pending.pop() {
            let is_written = self.spelling.forms.get(&term) == Some(&Form::While);
            within.extend(self.named.contains(&term).then_some(term));
            match (self.terms.as_while_loop(term).filter(|_| is_written), self.terms.node(term)) {
                (Some((condition, body)), Node::Seq(star, _)) => {
                    pending.push((body, within.clone()));
                    seen.loops.push(Loop { term, condition, star, within });
                }
                (_, node) => {
                    seen.stars.extend(matches!(node, Node::Star(_)).then_some(term));
                    pending.extend(node.parts().map(|part| (part, within.clone())));
                }
            }
        }
        seen
    }
}

impl Seen {
    /// A loop is not lost if only its body changes, or if it goes and leaves no star behind.
    fn lost_in<'s>(&'s self, other: &'s Seen) -> impl Iterator<Item = Term> {
        let is_new = |star: &Term| other.stars.contains(star) && !self.stars.contains(star);
        let leaves_a_star = other.stars.iter().any(is_new);
        let count = |seen: &Seen, condition: Term| seen.loops.iter().filter(|it| it.condition == condition).count();
        let is_gone = move |it: &Loop| {
            other.loops.iter().all(|kept| kept.term != it.term)
                && count(other, it.condition) < count(self, it.condition)
        };
        self.loops.iter().filter(move |it| is_new(&it.star) || leaves_a_star && is_gone(it)).map(|it| it.term)
    }
}
