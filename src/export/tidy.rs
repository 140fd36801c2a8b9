//! Two ways to show a term otherwise than the printer does: tidied, and with its loops opened.

use std::collections::BTreeSet;

use crate::syntax::regex::Sign;
use crate::syntax::{Piece, Printer};
use crate::trusted::kernel::{Node, Term, Terms};

/// A subterm that has been entered.
struct Entered {
    /// Where its `Enter` stands.
    at: usize,
    /// It holds a `;` or a command at its own level, which would bind to the factors before it.
    is_loose: bool,
}

/// The construction nests its products to the right and pads them with `1`. This shows `a (b (c 1))` as `a b c`.
pub fn tidy<'p>(terms: &Terms, pieces: Vec<Piece<'p>>) -> Vec<Piece<'p>> {
    let mut kept: Vec<Option<Piece>> = pieces.iter().copied().map(Some).collect();
    let mut entered: Vec<Entered> = Vec::new();
    let is_sequence = |at: usize| matches!(pieces.get(at), Some(Piece::Times | Piece::Semicolon));
    for (end, &piece) in pieces.iter().enumerate() {
        match piece {
            Piece::Enter(_) => entered.push(Entered { at: end, is_loose: false }),
            Piece::Semicolon | Piece::Keyword(_) => entered.iter_mut().rev().take(1).for_each(|it| it.is_loose = true),
            Piece::Leave(term) => {
                let Some(Entered { at, is_loose }) = entered.pop() else { continue };
                let follows_factor = at > 0 && is_sequence(at - 1) && kept[at - 1].is_some();
                let is_regrouped = matches!(terms.node(term), Node::Seq(..)) && pieces[at + 1] == Piece::Open;
                if term == Term::ONE && follows_factor {
                    kept[at - 1..=end].fill(None);
                } else if term == Term::ONE && pieces.get(end + 1) == Some(&Piece::Times) {
                    kept[at..=end + 1].fill(None);
                } else if is_regrouped && follows_factor && (!is_loose || pieces[at - 1] == Piece::Semicolon) {
                    [at, at + 1, end - 1, end].into_iter().for_each(|place| kept[place] = None);
                } else if term == Term::ONE && has_a_neighbour(&kept, at, end) {
                    kept[at..=end].fill(None);
                }
            }
            _ => {}
        }
    }
    // What is left may be one bracket.
    let printed: Vec<usize> =
        (0..kept.len()).filter(|&at| !matches!(kept[at], None | Some(Piece::Enter(_) | Piece::Leave(_)))).collect();
    if let [first, .., last] = printed[..]
        && let (Piece::Open, Some(&Piece::Enter(term))) = (pieces[first], pieces.get(first.wrapping_sub(1)))
        && pieces[last] == Piece::Close
        && pieces[first..].iter().position(|&it| it == Piece::Leave(term)) == Some(last + 1 - first)
    {
        (kept[first], kept[last]) = (None, None);
    }
    kept.into_iter().flatten().collect()
}

/// Whether the pieces from `at` to `end` stand beside another factor that is kept. A regular expression has no sign
/// between the two.
fn has_a_neighbour(kept: &[Option<Piece>], at: usize, end: usize) -> bool {
    let before = at.checked_sub(1).and_then(|it| kept[it]);
    matches!(before, Some(Piece::Leave(_))) || matches!(kept.get(end + 1), Some(Some(Piece::Enter(_))))
}

/// `pieces`, with each of `parts` written out: a `while` as `(b x)* !b`, and a `let` as what it stands for.
pub fn open<'p>(terms: &Terms, printer: &'p Printer, pieces: &[Piece<'p>], parts: &BTreeSet<Term>) -> Vec<Piece<'p>> {
    let (mut opened, mut rest) = (Vec::new(), pieces);
    while let Some((&piece, after)) = rest.split_first() {
        opened.push(piece);
        rest = after;
        let Piece::Enter(part) = piece else { continue };
        if !parts.contains(&part) {
            continue;
        }
        rest = &rest[rest.iter().position(|&it| it == Piece::Leave(part)).unwrap_or(0)..];
        let next = rest.iter().find(|it| !matches!(it, Piece::Leave(_)));
        let (inner, is_bracketed) = match terms.node(part) {
            Node::Seq(rounds, exit) if terms.as_while_loop(part).is_some() => {
                let inner = [printer.pieces(rounds), vec![Piece::Times], printer.pieces(exit)].concat();
                (inner, next.is_some_and(|&it| is_postfix(it)))
            }
            _ => {
                let meaning = printer.opened(part);
                (meaning[1..meaning.len() - 1].to_vec(), opened.len() > 1 || next.is_some())
            }
        };
        opened.extend(is_bracketed.then_some(Piece::Open));
        opened.extend(open(terms, printer, &inner, parts));
        opened.extend(is_bracketed.then_some(Piece::Close));
    }
    opened
}

pub fn is_postfix(piece: Piece) -> bool {
    let is_count = matches!(piece, Piece::Pattern(Sign::Count(_) | Sign::Exponent(_)));
    is_count || matches!(piece, Piece::Star | Piece::At | Piece::Power(_) | Piece::Repeat | Piece::Optional)
}
