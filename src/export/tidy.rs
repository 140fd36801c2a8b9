//! Two ways to show a term otherwise than the printer does: tidied, and with its loops opened.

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
                }
            }
            _ => {}
        }
    }
    kept.into_iter().flatten().collect()
}

/// The pieces of `term`, with each of `loops` as `(b x)* !b`.
pub fn open_loops<'p>(terms: &Terms, printer: &'p Printer, term: Term, loops: &[Term]) -> Vec<Piece<'p>> {
    let pieces = printer.pieces(term);
    if loops.is_empty() {
        return pieces;
    }
    let (mut opened, mut rest) = (Vec::new(), &pieces[..]);
    while let Some((&piece, after)) = rest.split_first() {
        opened.push(piece);
        rest = after;
        if let Piece::Enter(part) = piece
            && let (true, Node::Seq(rounds, exit)) = (loops.contains(&part), terms.node(part))
        {
            rest = &rest[rest.iter().position(|&it| it == Piece::Leave(part)).unwrap_or(0)..];
            let next = rest.iter().find(|it| !matches!(it, Piece::Leave(_)));
            let is_operand = next.is_some_and(|&it| is_postfix(it));
            opened.extend(is_operand.then_some(Piece::Open));
            opened.extend(open_loops(terms, printer, rounds, loops));
            opened.push(Piece::Times);
            opened.extend(printer.pieces(exit));
            opened.extend(is_operand.then_some(Piece::Close));
        }
    }
    opened
}

pub fn is_postfix(piece: Piece) -> bool {
    matches!(piece, Piece::Star | Piece::At | Piece::Power(_) | Piece::Repeat | Piece::Optional)
}
