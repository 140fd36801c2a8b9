//! How unlike its target a word is. Steps that bring it closer cost less, which changes only the order of the search.
//!
//! Without this, sorting a long word of commuting actions would be out of reach: every other order lies on the way.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::step::Step;
use super::word::{Factor, Word, WordId};
use super::words::Words;
use crate::trusted::kernel::Term;
use crate::trusted::stack::deep;

/// The most summands of a target that a word is compared with.
const MAX_SUMMANDS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Distance {
    /// The symbols that only one of the two has.
    unmatched: usize,
    /// The pairs of symbols that they have in opposite orders.
    inversions: usize,
}

#[derive(Default)]
pub struct Distances {
    targets: FxHashMap<Term, Rc<[Vec<Symbol>]>>,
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
                summands.iter().take(MAX_SUMMANDS).map(|summand| placed_symbols(words, summand)).collect()
            });
            let own = placed_symbols(words, &words.word(word));
            summands.iter().map(|summand| distance(&own, summand)).min()
        })
    }
}

/// An action, or `1` for a star, and the position of the word's factor that holds it.
type Symbol = (Term, usize);

fn placed_symbols(words: &Words, word: &Word) -> Vec<Symbol> {
    let of_factor = |(place, &factor)| symbols(words, &[factor]).into_iter().map(move |symbol| (symbol, place));
    word.factors.iter().enumerate().flat_map(of_factor).collect()
}

/// The actions of a product from left to right, with `1` for each star.
pub fn symbols(words: &Words, factors: &[Factor]) -> Vec<Term> {
    let mut all = Vec::new();
    for &factor in factors {
        match factor {
            Factor::Action(action) => all.push(action),
            Factor::Star(body) => {
                all.push(Term::ONE);
                words.sum(body).iter().for_each(|&it| all.extend(deep(|| symbols(words, &words.word(it).factors))));
            }
        }
    }
    all
}

/// The first occurrence of a symbol in one is matched with the first in the other, and so on.
fn distance(word: &[Symbol], target: &[Symbol]) -> Distance {
    let mut free: Vec<Option<Term>> = target.iter().map(|&(symbol, _)| Some(symbol)).collect();
    let take = |&(symbol, _): &Symbol| free.iter().position(|&it| it == Some(symbol)).inspect(|&at| free[at] = None);
    let places: Vec<usize> = word.iter().filter_map(take).collect();
    let unmatched = word.len() + target.len() - 2 * places.len();
    let inversions = if unmatched == 0 {
        count_pairs(&places, |earlier, later| earlier > later)
    } else {
        out_of_phase(word, target)
    };
    Distance { unmatched, inversions }
}

/// The pairs of actions in different factors whose order the target never has, as `y` before `x` for `x* y*`.
fn out_of_phase(word: &[Symbol], target: &[Symbol]) -> usize {
    let span = |&(symbol, place): &Symbol| {
        let mut places = target.iter().filter(|it| it.0 == symbol && symbol != Term::ONE).map(|it| it.1);
        let first = places.next()?;
        Some((place, first, places.next_back().unwrap_or(first)))
    };
    let spans: Vec<(usize, usize, usize)> = word.iter().filter_map(span).collect();
    count_pairs(&spans, |&(place, first, _), &(later_place, _, last)| place != later_place && last < first)
}

fn count_pairs<T>(items: &[T], counts: impl Fn(&T, &T) -> bool) -> usize {
    let ending_at = |index: usize| items[..index].iter().filter(|earlier| counts(earlier, &items[index])).count();
    (0..items.len()).map(ending_at).sum()
}
