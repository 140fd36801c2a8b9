//! How far the search looks into a term.
//!
//! A long program would multiply out to too many words. So the branches and loops that the sides of a goal share, with
//! each other or with a hypothesis, can be made blocks, each of which counts as one action. The oracle still sees all.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::trusted::kernel::{Node, Term, Terms};

/// The most parts of one term that are listed.
const MAX_PARTS: usize = 40;

#[derive(Default)]
pub struct Blocks(FxHashSet<Term>);

impl Blocks {
    /// The sums and stars that are in both lists of terms, if there are any.
    pub fn shared(terms: &Terms, left: &[Term], right: &[Term]) -> Option<Self> {
        let is_compound = |it: &Term| matches!(terms.node(*it), Node::Plus(..) | Node::Star(_)) && !terms.is_test(*it);
        let on_the_left: FxHashSet<Term> =
            terms.subterms(left.iter().copied()).into_iter().filter(is_compound).collect();
        let both = terms.subterms(right.iter().copied()).into_iter().filter(|it| on_the_left.contains(it));
        Some(Self(both.collect())).filter(|blocks| !blocks.0.is_empty())
    }

    /// The different subterms of all blocks.
    pub fn size(&self, terms: &Terms) -> usize {
        terms.subterms(self.0.iter().copied()).len()
    }

    /// Whether the search takes `term` whole: a name, a weight, a block, or a test that is no product.
    pub fn is_letter(&self, terms: &Terms, term: Term) -> bool {
        match terms.node(term) {
            Node::Seq(..) | Node::Scale(..) => false,
            Node::Plus(..) | Node::Star(_) => terms.is_test(term) || self.0.contains(&term),
            _ => true,
        }
    }

    /// Whether `term`, written out down to its letters, has at most `limit` symbols. It costs no more than that.
    pub fn is_within(&self, terms: &Terms, term: Term, limit: usize) -> bool {
        let mut pending = vec![term];
        for _ in 0..=limit {
            let Some(term) = pending.pop() else { return true };
            if !self.is_letter(terms, term) {
                pending.extend(terms.node(term).parts());
            }
        }
        false
    }

    /// The runs of factors in `whole`, at any depth, that neither start nor end with a test. Outer ones come first.
    pub fn parts(&self, terms: &mut Terms, whole: Term) -> Vec<Term> {
        let (mut parts, mut pending) = (Vec::new(), VecDeque::from([whole]));
        while let Some(product) = pending.pop_front() {
            let factors = factors(terms, product);
            let places: Vec<usize> = (0..factors.len()).filter(|&place| !terms.is_test(factors[place])).collect();
            for run in (1..=places.len()).flat_map(|count| places.windows(count)) {
                let part = terms.product(factors[run[0]..=run[run.len() - 1]].iter().copied());
                if parts.len() == MAX_PARTS {
                    return parts;
                } else if !parts.contains(&part) {
                    parts.push(part);
                }
            }
            let compounds = factors.iter().filter(|&&it| !self.is_letter(terms, it));
            pending.extend(compounds.flat_map(|&it| terms.node(it).parts()).filter(|&it| terms.value(it).is_none()));
        }
        parts
    }
}

/// The factors of a product, however it is bracketed.
pub fn factors(terms: &Terms, product: Term) -> Vec<Term> {
    let (mut factors, mut pending) = (Vec::new(), vec![product]);
    while let Some(term) = pending.pop() {
        match terms.node(term) {
            Node::Seq(x, y) => pending.extend([y, x]),
            Node::One => {}
            _ => factors.push(term),
        }
    }
    factors
}
