//! How unlike its target a word is. Steps that bring it closer cost less, which changes only the order of the search.
//!
//! Without this, sorting a long word of commuting actions would be out of reach: every other order lies on the way.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::step::Step;
use super::word::{Factor, Word, WordId};
use super::words::Words;
use crate::kernel::Term;
use crate::stack::deep;

/// The most summands of a target that a word is compared with.
const MAX_SUMMANDS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Distance {
    /// The symbols that only one of the two has.
    unmatched: usize,
    /// The pairs of symbols that they have in opposite orders, if they have the same symbols.
    inversions: usize,
}

#[derive(Default)]
pub struct Distances {
    targets: FxHashMap<Term, Rc<[Vec<Term>]>>,
    known: FxHashMap<(WordId, Term), Option<Distance>>,
}

impl Distances {
    /// What `step` costs on the way to `target`: nothing if it sorts, and nothing for growing by what the target has.
    pub fn cost(&mut self, words: &mut Words, step: &Step, target: Term) -> u32 {
        let [result] = words.sum(step.result)[..] else { return step.cost };
        match self.between(words, step.source, target).zip(self.between(words, result, target)) {
            Some((before, after)) if after.unmatched < before.unmatched => step.cost - step.growth,
            Some((before, after)) if after < before => 0,
            _ => step.cost,
        }
    }

    fn between(&mut self, words: &mut Words, word: WordId, target: Term) -> Option<Distance> {
        *self.known.entry((word, target)).or_insert_with(|| {
            let summands = self.targets.entry(target).or_insert_with(|| {
                let summands = words.read(target).unwrap_or_default();
                summands.iter().take(MAX_SUMMANDS).map(|summand| symbols(words, summand)).collect()
            });
            let own = symbols(words, &words.word(word));
            summands.iter().map(|summand| distance(&own, summand)).min()
        })
    }
}

/// The actions of a word from left to right, with `1` for each star.
pub fn symbols(words: &Words, word: &Word) -> Vec<Term> {
    let mut all = Vec::new();
    for &factor in &word.factors {
        match factor {
            Factor::Action(action) => all.push(action),
            Factor::Star(body) => {
                all.push(Term::ONE);
                words.sum(body).iter().for_each(|&it| all.extend(deep(|| symbols(words, &words.word(it)))));
            }
        }
    }
    all
}

/// The first occurrence of a symbol in one is matched with the first in the other, and so on.
fn distance(word: &[Term], target: &[Term]) -> Distance {
    let mut free: Vec<Option<Term>> = target.iter().copied().map(Some).collect();
    let take = |&symbol: &Term| free.iter().position(|&it| it == Some(symbol)).inspect(|&place| free[place] = None);
    let places: Vec<usize> = word.iter().filter_map(take).collect();
    let unmatched = word.len() + target.len() - 2 * places.len();
    let overtaken = |index: usize| places[..index].iter().filter(|&&earlier| earlier > places[index]).count();
    Distance { unmatched, inversions: if unmatched == 0 { (0..places.len()).map(overtaken).sum() } else { 0 } }
}
