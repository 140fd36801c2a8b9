//! The `while` loops that a line opens or closes. `while b do x` is the term `(b x)* !b`, so no step marks the change,
//! but a reader should see it on a line of its own.

use rustc_hash::FxHashSet;

use super::document::Opened;
use crate::trusted::certificate::{Form, Spelling};
use crate::trusted::kernel::{Node, Term, Terms};

/// In a larger line, abbreviations may hide the loops.
const LARGEST_LINE: u64 = 300;

pub struct Loops<'a> {
    terms: &'a Terms,
    spelling: &'a Spelling,
    named: FxHashSet<Term>,
    has_any: bool,
}

/// The repetitions that a term shows.
#[derive(Default)]
struct Seen {
    /// Each `while` with its condition.
    loops: Vec<(Term, Term)>,
    stars: Vec<Term>,
}

impl<'a> Loops<'a> {
    pub fn new(terms: &'a Terms, spelling: &'a Spelling) -> Self {
        let has_any = spelling.forms.values().any(|&form| form == Form::While);
        Self { terms, spelling, named: spelling.lets.iter().map(|it| it.1).collect(), has_any }
    }

    /// The two sides of a line, each with the loops that the other shows as stars.
    pub fn opened(&self, left: Term, right: Term) -> [Opened; 2] {
        let is_read = self.has_any && [left, right].iter().all(|&side| self.terms.is_no_larger(side, LARGEST_LINE));
        let [ours, theirs] = [left, right].map(|side| if is_read { self.seen(side) } else { Seen::default() });
        [Opened { term: left, loops: ours.lost_in(&theirs) }, Opened { term: right, loops: theirs.lost_in(&ours) }]
    }

    fn seen(&self, term: Term) -> Seen {
        let (mut seen, mut pending) = (Seen::default(), vec![term]);
        while let Some(term) = pending.pop() {
            let as_loop =
                self.terms.as_while_loop(term).filter(|_| self.spelling.forms.get(&term) == Some(&Form::While));
            seen.loops.extend(as_loop.map(|(condition, _)| (term, condition)));
            match (as_loop, self.terms.node(term)) {
                _ if self.named.contains(&term) => {}
                (Some((_, body)), _) => pending.push(body),
                (None, node) => {
                    seen.stars.extend(matches!(node, Node::Star(_)).then_some(term));
                    pending.extend(node.parts());
                }
            }
        }
        seen
    }
}

impl Seen {
    /// A loop is not lost if only its body changes, or if it goes and leaves no star behind.
    fn lost_in(&self, other: &Seen) -> Vec<Term> {
        let count = |seen: &Seen, condition: Term| seen.loops.iter().filter(|it| it.1 == condition).count();
        let leaves_a_star = other.stars.iter().any(|star| !self.stars.contains(star));
        let is_lost = |it: &&(Term, Term)| !other.loops.contains(it) && count(other, it.1) < count(self, it.1);
        self.loops.iter().filter(|it| leaves_a_star && is_lost(it)).map(|it| it.0).collect()
    }
}
