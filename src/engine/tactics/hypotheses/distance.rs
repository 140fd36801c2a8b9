//! How unlike its target a word is. Steps that bring it closer cost less, which changes only the order of the search.
//!
//! Without this, sorting a long word of commuting actions would be out of reach: every other order lies on the way.

use crate::engine::tidy::{Expr, Exprs, TidyShape};
use crate::trusted::stack::deep;

/// Longer terms are compared only by their lengths.
const MAX_LETTERS: u32 = 100;

/// An action, or `1` for a star, and the position of the word's factor that holds it.
type PlacedLetter = (Expr, usize);

/// The symbols that only one of the two has, and the pairs of symbols that they have in opposite orders.
///
/// The first occurrence of a symbol in one is matched with the first in the other, and so on.
pub fn distance(exprs: &Exprs, word: Expr, target: Expr) -> (u32, u32) {
    if exprs.letters(word).max(exprs.letters(target)) > MAX_LETTERS {
        return (exprs.letters(word).abs_diff(exprs.letters(target)), 0);
    }
    let [word, target] = [word, target].map(|it| symbols(exprs, it));
    let mut free: Vec<Option<Expr>> = target.iter().map(|&(symbol, _)| Some(symbol)).collect();
    let take =
        |&(symbol, _): &PlacedLetter| free.iter().position(|&it| it == Some(symbol)).inspect(|&at| free[at] = None);
    let places: Vec<usize> = word.iter().filter_map(take).collect();
    let unmatched = word.len() + target.len() - 2 * places.len();
    let inversions = match unmatched {
        0 => count_pairs(&places, |&earlier, &later| earlier > later),
        _ => out_of_phase(&word, &target),
    };
    (unmatched as u32, inversions as u32)
}

fn symbols(exprs: &Exprs, word: Expr) -> Vec<PlacedLetter> {
    fn collect(exprs: &Exprs, expr: Expr, place: usize, all: &mut Vec<PlacedLetter>) {
        match exprs.shape(expr) {
            TidyShape::Action(_) => all.push((expr, place)),
            TidyShape::Star(_) => all.push((Expr::ONE, place)),
            _ => {}
        }
        exprs.parts(expr).into_iter().for_each(|part| deep(|| collect(exprs, part, place, all)));
    }
    let mut all = Vec::new();
    exprs.factors(word).1.into_iter().enumerate().for_each(|(place, factor)| collect(exprs, factor, place, &mut all));
    all
}

/// The pairs of actions in different factors whose order the target never has, as `y` before `x` for `x* y*`.
fn out_of_phase(word: &[PlacedLetter], target: &[PlacedLetter]) -> usize {
    let span = |&(symbol, place): &PlacedLetter| {
        let mut places = target.iter().filter(|it| it.0 == symbol && symbol != Expr::ONE).map(|it| it.1);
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
