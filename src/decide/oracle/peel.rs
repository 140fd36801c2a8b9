//! Takes a large question apart into small ones, where its sides are alike.
//!
//! A transformed program is mostly the old one. Going down both sides together, each part of the left that the oracle
//! finds equal to its counterpart is replaced by it. A part that is equal only in its context is asked about again with
//! more of that context. Any amount of such replacing is sound, so it simply stops when its allowance is spent.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::align::differences;
use super::compare::{Comparer, Question};
use super::flatten::{Flattener, leading_test};
use super::likeness::{Sharing, is_unwieldy};
use super::witness::Outcome;
use crate::proof::budget::Attempt;
use crate::proof::{Logic, Order};
use crate::trusted::kernel::{Node, Sort, Term, Terms};
use crate::trusted::stack::deep;

/// The allowance, in ticks: this many for each subterm, and for a further [`SMALL`] of them.
const TICKS_PER_SUBTERM: u64 = 64;
/// Sides with more subterms than this are left whole unless they have a fair share in common.
pub(super) const SMALL: usize = 256;
/// A part of this size is kept when the others are collapsed, since to raise it would gain nothing and may lose much.
const TINY: u64 = 8;
/// How many times the usual allowance that takes, with a question for each subterm.
const COLLAPSING: u64 = 16;

pub type EditId = usize;

/// How one term was turned into another.
#[derive(Clone, Debug)]
pub enum Edit {
    /// The oracle has found that the relation holds.
    Piece(Question),
    /// The operator of the term stays, and its parts change.
    Parts(Term, [Option<EditId>; 2]),
    /// The factors of a sequence change, run by run.
    Factors(Vec<Stretch>),
    Then(EditId, EditId),
}

impl Edit {
    pub fn piece(&self) -> Option<Question> {
        if let Edit::Piece(question) = *self { Some(question) } else { None }
    }
}

/// The product of `old` becomes that of `new`.
#[derive(Clone, Debug)]
pub struct Stretch {
    pub old: Vec<Term>,
    pub new: Vec<Term>,
    pub edit: Option<EditId>,
}

type Edited = (Term, Option<EditId>);

#[derive(Clone, Debug)]
pub struct Peeled {
    /// What the edits make of the flattened left side. They have settled the question if it is `right`.
    pub left: Term,
    /// The flattened right side.
    pub right: Term,
    pub edits: Vec<Edit>,
    pub root: Option<EditId>,
    /// More pairs of states than this, for terms of this size, mean that determinising them blows up.
    pub most_pairs: usize,
    /// The left side is huge by sharing or deeply nested, and its subterms have given way to the right side one by one.
    pub is_collapsed: bool,
}

struct Peeler<'a> {
    logic: &'a mut Logic,
    comparer: &'a mut Comparer,
    order: Order,
    edits: Vec<Edit>,
    known: FxHashMap<(Term, Term), Edited>,
    last_tick: u64,
    most_pairs: usize,
}

/// Only the left side is edited. So an equation of a small term with an unwieldy one is better asked the other way round.
pub fn turned(terms: &Terms, (left, order, right): Question) -> Option<Question> {
    (order == Order::Equal && terms.is_no_larger(left, SMALL as u64) && is_unwieldy(terms, right))
        .then_some((right, order, left))
}

/// What remains of the question holds exactly if the question does.
pub fn peel(logic: &mut Logic, comparer: &mut Comparer, (left, order, right): Question) -> Attempt<Peeled> {
    let mut flattener = Flattener::new(logic, [left, right], false);
    let (left, right) = (flattener.flatten(logic, left)?.0, flattener.flatten(logic, right)?.0);
    let sharing = Sharing::of(logic, left, right);
    let most_pairs = sharing.all + SMALL;
    let mut peeled = Peeled { left, right, edits: Vec::new(), root: None, most_pairs, is_collapsed: false };
    if left == right || (sharing.smaller > SMALL && sharing.common * 4 < sharing.smaller) {
        return Ok(peeled);
    }
    if logic.is_no_larger(right, SMALL as u64) && is_unwieldy(logic, left) {
        let (edits, known, last_tick) =
            (Vec::new(), FxHashMap::default(), logic.ticks() + COLLAPSING * TICKS_PER_SUBTERM * most_pairs as u64);
        let mut peeler = Peeler { logic, comparer, order, edits, known, last_tick, most_pairs };
        if let (edited, root) = peeler.collapse(left, right)?
            && (edited == right || order == Order::Equal && !is_unwieldy(peeler.logic, edited))
        {
            return Ok(Peeled { left: edited, right, edits: peeler.edits, root, most_pairs, is_collapsed: true });
        }
    }
    // Raising a part may raise the left side too far, so inequalities are kept only if they settle the question.
    for order in [Order::Below, Order::Equal].into_iter().skip(usize::from(order == Order::Equal)) {
        let last_tick = logic.ticks() + TICKS_PER_SUBTERM * most_pairs as u64;
        let (edits, known) = Default::default();
        let mut peeler = Peeler { logic, comparer, order, edits, known, last_tick, most_pairs };
        let (edited, root) = peeler.closer(left, right)?;
        if edited == right || order == Order::Equal {
            peeled = Peeled { left: edited, edits: peeler.edits, root, ..peeled };
            break;
        }
    }
    Ok(peeled)
}

/// The factors along the right spine. A test is one factor.
fn factors(terms: &Terms, mut term: Term) -> Vec<Term> {
    let mut factors = Vec::new();
    while let (Node::Seq(head, rest), false) = (terms.node(term), terms.is_test(term)) {
        factors.push(head);
        term = rest;
    }
    factors.extend((term != Term::ONE || !factors.is_empty()).then_some(term));
    factors
}

/// The product that leans right, and `1` for no factor.
pub fn sequence(terms: &mut Terms, factors: &[Term]) -> Term {
    factors.iter().copied().rev().reduce(|rest, head| terms.seq(head, rest)).unwrap_or(Term::ONE)
}

impl Peeler<'_> {
    fn record(&mut self, edit: Edit) -> Option<EditId> {
        self.edits.push(edit);
        Some(self.edits.len() - 1)
    }

    fn is_spent(&self) -> bool {
        self.logic.ticks() > self.last_tick
    }

    /// A term that is related to `left` and shares as much with `right` as can be had. It is `right` on success.
    fn closer(&mut self, left: Term, right: Term) -> Attempt<Edited> {
        if left == right || self.is_spent() {
            return Ok((left, None));
        }
        if let Some(&known) = self.known.get(&(left, right)) {
            return Ok(known);
        }
        let is_sequence = |term: Term| matches!(self.logic.node(term), Node::Seq(..)) && !self.logic.is_test(term);
        let edited = if is_sequence(left) || is_sequence(right) {
            deep(|| self.sequences(left, right))?
        } else {
            let edited = deep(|| self.parts(left, right))?;
            self.finish(edited, right)?
        };
        self.known.insert((left, right), edited);
        Ok(edited)
    }

    /// Puts `right` for each subterm of `left` that is related to it, innermost first, so that a shared one is settled once.
    fn collapse(&mut self, left: Term, right: Term) -> Attempt<Edited> {
        if let Some(&known) = self.known.get(&(left, right)) {
            return Ok(known);
        }
        if self.logic.is_test(left) || self.logic.is_no_larger(left, TINY) {
            return Ok((left, None));
        }
        let (node, mut edited) = (self.logic.node(left), [(Term::ZERO, None); 2]);
        let has_parts = matches!(node, Node::Plus(..) | Node::Seq(..) | Node::Star(_) | Node::Scale(..));
        let is_open = has_parts && left != right;
        let is_small = self.logic.is_no_larger(left, SMALL as u64);
        let mut result = if is_small { self.finish((left, None), right)? } else { (left, None) };
        if is_open && result.0 != right {
            for (edited, part) in edited.iter_mut().zip(node.parts()) {
                let is_weight = self.logic.sort(part) == Sort::Weight;
                *edited = if is_weight { (part, None) } else { deep(|| self.collapse(part, right))? };
            }
            if let (rebuilt, edit @ Some(_)) = self.rebuilt(left, edited) {
                let is_smaller = self.logic.is_no_larger(rebuilt, 4 * SMALL as u64);
                let (last, piece) = match self.known.get(&(rebuilt, right)) {
                    Some(&known) => known,
                    None if is_smaller => self.finish((rebuilt, None), right)?,
                    None => (rebuilt, None),
                };
                self.known.insert((rebuilt, right), (last, piece));
                result =
                    (last, edit.zip(piece).and_then(|(edit, piece)| self.record(Edit::Then(edit, piece))).or(edit));
            }
        }
        self.known.insert((left, right), result);
        Ok(result)
    }

    /// The term with its parts edited.
    fn rebuilt(&mut self, term: Term, edited: [Edited; 2]) -> Edited {
        if edited.iter().all(|(_, edit)| edit.is_none()) {
            return (term, None);
        }
        let mut parts = edited.iter().map(|&(part, _)| part);
        let node = self.logic.node(term).map(|part| parts.next().unwrap_or(part));
        (self.logic.build(node), self.record(Edit::Parts(term, edited.map(|(_, edit)| edit))))
    }

    /// Asks the oracle for what is left between `edited` and `right`.
    fn finish(&mut self, (left, edit): Edited, right: Term) -> Attempt<Edited> {
        if left == right || self.is_spent() {
            return Ok((left, edit));
        }
        let question = (left, self.order, right);
        if !matches!(
            self.comparer.compare(self.logic, question, &FxHashSet::default(), self.most_pairs)?,
            Outcome::Holds
        ) {
            return Ok((left, edit));
        }
        let piece = self.record(Edit::Piece(question));
        Ok((right, edit.zip(piece).and_then(|(edit, piece)| self.record(Edit::Then(edit, piece))).or(piece)))
    }

    fn parts(&mut self, left: Term, right: Term) -> Attempt<Edited> {
        let targets = match (self.logic.node(left), self.logic.node(right)) {
            _ if self.logic.is_test(left) => return Ok((left, None)),
            (Node::Plus(x, u), Node::Plus(y, v)) => {
                let is_crossed = u == y
                    || x == v
                    || leading_test(self.logic, x).is_some_and(|test| Some(test) == leading_test(self.logic, v));
                if is_crossed && x != y && u != v { [v, y] } else { [y, v] }
            }
            (Node::Star(_), Node::Star(y)) => [y, y],
            (Node::Scale(_, s), Node::Scale(y, t)) if s == t => [y, t],
            _ => return Ok((left, None)),
        };
        let mut edited = [(Term::ZERO, None); 2];
        for ((edited, part), target) in edited.iter_mut().zip(self.logic.node(left).parts()).zip(targets) {
            // Branches under different tests are seldom each other's counterparts.
            let is_apart =
                leading_test(self.logic, part).zip(leading_test(self.logic, target)).is_some_and(|(b, c)| b != c);
            *edited = if is_apart && self.order == Order::Equal { (part, None) } else { self.closer(part, target)? };
        }
        Ok(self.rebuilt(left, edited))
    }

    /// First brings factors closer to those across from them, then settles the stretches that still differ.
    fn sequences(&mut self, left: Term, right: Term) -> Attempt<Edited> {
        let (old, target) = (factors(self.logic, left), factors(self.logic, right));
        let (mut new, mut edits) = (old.clone(), vec![None; old.len()]);
        for (here, there) in differences(&old, &target) {
            for (at, across) in self.counterparts(&old, here, &target, there) {
                (new[at], edits[at]) = self.closer(old[at], target[across])?;
            }
        }
        let changes = (0..old.len()).filter(|&at| edits[at].is_some()).map(|at| (at..at + 1, vec![new[at]], edits[at]));
        let (first, changes) = (self.splice(&old, changes.collect()).1, self.settle(&new, &target)?);
        let (edited, second) = self.splice(&new, changes);
        Ok((edited, first.zip(second).and_then(|(x, y)| self.record(Edit::Then(x, y))).or(first).or(second)))
    }

    /// Pairs the factors of two stretches by position, or else in order by their operator.
    fn counterparts(
        &self,
        old: &[Term],
        here: Range<usize>,
        target: &[Term],
        there: Range<usize>,
    ) -> Vec<(usize, usize)> {
        let operator = |term: Term| match self.logic.node(term) {
            node if self.logic.is_test(term) || node.uses_store() || node.parts().next().is_none() => None,
            node => Some(std::mem::discriminant(&node)),
        };
        let mut pairs = Vec::new();
        let mut next = there.start;
        for at in here.clone().filter(|&at| operator(old[at]).is_some()) {
            let candidates =
                if here.len() == there.len() { at - here.start + there.start..there.end } else { next..there.end };
            let reach = if here.len() == there.len() { 1 } else { 4 };
            if let Some(across) = candidates.take(reach).find(|&it| operator(target[it]) == operator(old[at])) {
                pairs.push((at, across));
                next = across + 1;
            }
        }
        pairs
    }

    /// Tries each stretch that differs: alone, then with its neighbours, then with twice as many stretches each time.
    fn settle(&mut self, old: &[Term], target: &[Term]) -> Attempt<Vec<Change>> {
        let stretches = differences(old, target);
        let (mut changes, mut next, mut free) = (Vec::new(), 0, 0);
        while next < stretches.len() && !self.is_spent() {
            let (mut taken, mut margin) = (1, 0);
            loop {
                let (first, last) = (&stretches[next], &stretches[next + taken - 1]);
                let limit = stretches.get(next + taken).map_or(old.len(), |after| after.0.start);
                let (before, after) = (margin.min(first.0.start - free), margin.min(limit - last.0.end));
                let here = first.0.start - before..last.0.end + after;
                let there = &target[first.1.start - before..last.1.end + after];
                let (left, right) = (sequence(self.logic, &old[here.clone()]), sequence(self.logic, there));
                if let (_, edit @ Some(_)) = self.finish((left, None), right)? {
                    (free, next) = (here.end, next + taken);
                    changes.push((here, there.to_vec(), edit));
                    break;
                }
                if here == (free..old.len()) || self.is_spent() {
                    return Ok(changes);
                }
                if margin > 0 {
                    taken = (2 * taken).min(stretches.len() - next);
                }
                margin = 4 * margin + 2;
            }
        }
        Ok(changes)
    }

    /// The sequence with these changes, which are in order.
    fn splice(&mut self, old: &[Term], changes: Vec<Change>) -> Edited {
        let (mut runs, mut done) = (Vec::new(), 0);
        let kept = |factors: &[Term]| Stretch { old: factors.to_vec(), new: factors.to_vec(), edit: None };
        for (place, new, edit) in changes {
            runs.extend([kept(&old[done..place.start]), Stretch { old: old[place.clone()].to_vec(), new, edit }]);
            done = place.end;
        }
        let is_changed = !runs.is_empty();
        runs.push(kept(&old[done..]));
        let all: Vec<Term> = runs.iter().flat_map(|run| run.new.iter().copied()).collect();
        (sequence(self.logic, &all), if is_changed { self.record(Edit::Factors(runs)) } else { None })
    }
}

/// The factors at these places give way to others.
type Change = (Range<usize>, Vec<Term>, Option<EditId>);
