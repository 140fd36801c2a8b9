//! Programs with the [`Cases`] of each action in its place, so that they keep only the runs that the triples allow.
//!
//! An action with few triples has the same cases everywhere, which one question can leave to the next. An action with
//! many gets its own at each place, since a place needs few of them and cases for all the places would multiply.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::cases::{Cases, Triple};
use crate::proof::Logic;
use crate::proof::budget::{Attempt, Stop};
use crate::terms::Word;
use crate::trusted::kernel::{Evaluator, Node, State, Term, Terms};
use crate::trusted::stack::deep;

/// Up to so many triples, an action has the same cases everywhere.
const FEW_TRIPLES: usize = 3;

/// A term, and for an action with many triples also the term that it is a part of, and which part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Occurrence {
    pub term: Term,
    within: Option<(Term, usize)>,
}

impl Occurrence {
    pub fn root(term: Term) -> Self {
        Self { term, within: None }
    }
}

#[derive(Clone, Default)]
pub struct Annotation {
    /// By action.
    triples: FxHashMap<Term, Vec<Triple>>,
    pub cases: BTreeMap<Occurrence, Cases>,
    /// What the cases have made of terms so far.
    images: FxHashMap<Occurrence, Term>,
    /// Every action has the same cases everywhere.
    is_uniform: bool,
}

impl Annotation {
    pub fn goes_by_place(&self) -> bool {
        !self.is_uniform && self.triples.values().any(|triples| triples.len() > FEW_TRIPLES)
    }

    /// For terms with variables: a word does not show the stores in between, so it does not show the place of a step.
    pub fn stop_going_by_place(&mut self) {
        *self = Self { triples: std::mem::take(&mut self.triples), is_uniform: true, ..Self::default() };
    }

    pub fn assume(&mut self, triple: Triple) {
        self.triples.entry(triple.program).or_default().push(triple);
        self.images.clear();
    }

    /// The place of the first part of a term, or of its second.
    pub fn part(&self, terms: &Terms, whole: Term, position: usize) -> Occurrence {
        let term = terms.node(whole).parts().nth(position).expect("the caller has matched the operator");
        let has_many = self.triples.get(&term).is_some_and(|triples| triples.len() > FEW_TRIPLES);
        Occurrence { term, within: (has_many && !self.is_uniform).then_some((whole, position)) }
    }

    /// `term` with the cases in their places.
    pub fn image(&mut self, terms: &mut Terms, term: Term) -> Term {
        if self.cases.is_empty() {
            return term;
        }
        let mut images = std::mem::take(&mut self.images);
        let image = self.image_where(terms, Occurrence::root(term), &|_| true, &mut images);
        self.images = images;
        image
    }

    /// The same with only those cases whose term is `wanted`. `images` is a cache.
    pub fn image_where(
        &self,
        terms: &mut Terms,
        place: Occurrence,
        wanted: &dyn Fn(Term) -> bool,
        images: &mut FxHashMap<Occurrence, Term>,
    ) -> Term {
        if let Some(&image) = images.get(&place) {
            return image;
        }
        let image = match self.cases.get(&place) {
            Some(cases) => Some(cases.term(terms, place.term)).filter(|&image| wanted(image)).unwrap_or(place.term),
            None if terms.is_test(place.term) => place.term,
            None => {
                let mut position = 0;
                let node = terms.node(place.term).map(|_| {
                    let part = self.part(terms, place.term, position);
                    position += 1;
                    deep(|| self.image_where(terms, part, wanted, images))
                });
                terms.build(node)
            }
        };
        images.insert(place, image);
        image
    }

    /// Applies a triple that a step of the word breaks, where the images of `roots` take that step, and says if there is
    /// such a triple. Unless `is_careful`, it applies all of them.
    pub fn rule_out(&mut self, logic: &mut Logic, roots: &[Term], word: &Word, is_careful: bool) -> Attempt<bool> {
        let actions: Vec<Term> = word.actions.iter().map(|&name| logic.name(name)).collect();
        let model = word.countermodel(logic.semiring(), logic.semiring().zero()).model;
        let (mut evaluator, mut is_broken, mut work) = (logic.evaluator(&model)?.by_parts(), false, 0);
        for (step, action) in (0..).zip(actions) {
            let triples = self.triples.get(&action).map_or(&[][..], Vec::as_slice);
            work += triples.len();
            for &triple in triples {
                let mut holds = |test: Term, state: State| evaluator.row(test, state).map(|row| !row.is_empty());
                if (is_broken && is_careful) || !holds(triple.before, step)? || holds(triple.after, step + 1)? {
                    continue;
                }
                is_broken = true;
                for &root in roots {
                    let place = match self.is_uniform || triples.len() <= FEW_TRIPLES {
                        true => Some(Occurrence::root(action)),
                        false => self.place_of_step(logic, &mut evaluator, root, model.states - 1, step)?,
                    };
                    if let Some(place) = place {
                        let holds = |test: Term| evaluator.row(test, step).map(|row| !row.is_empty());
                        self.cases.entry(place).or_default().refine(triple, holds)?;
                    }
                }
            }
        }
        if is_broken {
            // Finding the place evaluates the terms, and their images are then made again.
            work += self.images.len() * model.states as usize;
            self.images.clear();
        }
        logic.spend(work as u64).map(|()| is_broken)
    }

    /// The place that takes this step, in one run of the image of `root` through the states `0..=end` of a word.
    fn place_of_step(
        &self,
        terms: &Terms,
        evaluator: &mut Evaluator,
        root: Term,
        end: State,
        step: State,
    ) -> Attempt<Option<Occurrence>> {
        let mut reached = |place: Occurrence, from: State| {
            let row = evaluator.row(self.images.get(&place).copied().unwrap_or(place.term), from)?;
            Attempt::Ok(row.iter().map(|&(to, _)| to).collect::<Vec<State>>())
        };
        let (mut place, mut from, mut to) = (Occurrence::root(root), 0, end);
        if !reached(place, from)?.contains(&to) {
            return Ok(None);
        }
        loop {
            let (node, part) = (terms.node(place.term), |position| self.part(terms, place.term, position));
            (place, from, to) = match node {
                Node::Scale(..) => (part(0), from, to),
                Node::Plus(..) => (part(usize::from(!reached(part(0), from)?.contains(&to))), from, to),
                Node::Seq(..) | Node::Star(_) => {
                    let (rest, least) = if let Node::Seq(..) = node { (part(1), from) } else { (place, from + 1) };
                    let mut middles = reached(part(0), from)?.into_iter().filter(|&middle| middle >= least);
                    let middle = loop {
                        let middle = middles.next().ok_or_else(|| Stop::Bug("a run breaks off".into()))?;
                        if reached(rest, middle)?.contains(&to) {
                            break middle;
                        }
                    };
                    if step < middle { (part(0), from, middle) } else { (rest, middle, to) }
                }
                _ => return Ok(Some(place)),
            };
        }
    }
}
