//! What a line of a chain changes, found by comparing it with the line before as both are printed.
//!
//! Sums are compared by their summands, and products by their factors, where a bracket is one factor. What the two
//! lines share is dropped, and what remains is compared by its parts if they pair off. So a law that is applied at two
//! places marks two places. It costs at most the square of the lines' length.

use std::ops::Range;

use super::tidy::is_postfix;
use crate::syntax::{Piece, Printer};
use crate::trusted::kernel::{Node, Term, Terms};

/// Longer lines are not marked: nobody finds a mark in them, and the cost would show.
const MAX_PIECES: usize = 2000;

/// All but `Enter` and `Leave`. Every range here counts only these.
pub fn printed<'p>(pieces: &[Piece<'p>]) -> Vec<Piece<'p>> {
    pieces.iter().filter(|piece| !matches!(piece, Piece::Enter(_) | Piece::Leave(_))).copied().collect()
}

/// What is read as one thing, in order: each guard, which is a run of tests, each assignment and each `@E`.
pub fn units(terms: &Terms, pieces: &[Piece]) -> Vec<Range<usize>> {
    let is_unit = |term: Term| {
        terms.is_test(term) || matches!(terms.node(term), Node::Assign(..) | Node::AssignAny(_) | Node::Weigh(_))
    };
    let (mut units, mut position, mut open) = (Vec::<Range<usize>>::new(), 0, None);
    // Where a test would have to start to continue the last guard.
    let (mut guard_end, mut continuation) = (None, None);
    for &piece in pieces {
        match piece {
            Piece::Enter(term) if open.is_none() && is_unit(term) => {
                let continued = units.pop_if(|_| terms.is_test(term) && continuation == Some(position));
                open = Some((term, continued.map_or(position, |guard| guard.start)));
            }
            Piece::Leave(term) => {
                if let Some((_, start)) = open.take_if(|it| it.0 == term) {
                    units.push(start..position);
                    guard_end = terms.is_test(term).then_some(position);
                }
            }
            Piece::Enter(_) => {}
            _ => {
                continuation = (piece == Piece::Times && guard_end == Some(position)).then_some(position + 1);
                position += 1;
            }
        }
    }
    units
}

/// The parts of `after` that differ from `before`, in order. None ends inside one of its [`units`].
pub fn changed(terms: &Terms, before: &[Piece], after: &[Piece]) -> Vec<Range<usize>> {
    let (old, new, mut changed) = (printed(before), printed(after), Vec::new());
    if old.len().max(new.len()) > MAX_PIECES {
        return changed;
    }
    compare(&operands(&old, 0..old.len()), &operands(&new, 0..new.len()), &mut changed);
    let (units, mut marks) = (units(terms, after), Vec::<Range<usize>>::new());
    for range in changed {
        let unit_at = |position: usize| units.iter().find(|unit| unit.contains(&position));
        let start = unit_at(range.start).map_or(range.start, |unit| unit.start);
        let end = unit_at(range.end - 1).map_or(range.end, |unit| unit.end);
        match marks.last_mut().filter(|last| last.end > start) {
            Some(last) => last.end = last.end.max(end),
            None => marks.push(start..end),
        }
    }
    marks
}

/// Puts `open` and `close` round the `changed` pieces, within each line of `text`, which is `pieces` laid out in any way.
pub fn mark(
    printer: &Printer,
    pieces: &[Piece],
    changed: &[Range<usize>],
    text: &str,
    [open, close]: [&str; 2],
) -> String {
    // Layout adds and removes only blanks, so a place is known by the number of other letters before it.
    let pieces = printed(pieces);
    let place = |end: usize| printer.write(&pieces[..end]).chars().filter(|it| !it.is_whitespace()).count();
    let mut marks = changed.iter().map(|range| place(range.start)..place(range.end)).peekable();
    let (mut out, mut passed, mut is_open) = (String::new(), 0, false);
    for letter in text.chars() {
        if is_open && letter == '\n' {
            out.push_str(close);
            is_open = false;
        } else if !is_open && !letter.is_whitespace() && marks.peek().is_some_and(|mark| mark.contains(&passed)) {
            out.push_str(open);
            is_open = true;
        }
        out.push(letter);
        passed += usize::from(!letter.is_whitespace());
        if marks.next_if(|mark| mark.end <= passed).is_some() && std::mem::take(&mut is_open) {
            out.push_str(close);
        }
    }
    out
}

/// An operator, or an operand with its negations, stars and weights.
#[derive(Clone)]
struct Item<'a> {
    line: &'a [Piece<'a>],
    range: Range<usize>,
}

impl<'a> Item<'a> {
    fn pieces(&self) -> &'a [Piece<'a>] {
        &self.line[self.range.clone()]
    }

    fn is(&self, piece: Piece) -> bool {
        self.pieces() == [piece]
    }

    fn is_operator(&self) -> bool {
        self.is(Piece::Plus) || self.is(Piece::Times) || self.is(Piece::Semicolon)
    }

    /// What stands before its brackets, inside them and after them.
    fn bracket(&self) -> Option<(&'a [Piece<'a>], Vec<Item<'a>>, &'a [Piece<'a>])> {
        let pieces = self.pieces();
        let open = pieces.iter().position(|it| *it == Piece::Open)?;
        let close = closing(pieces, open);
        let inside = self.range.start + open + 1..self.range.start + close;
        Some((&pieces[..open], operands(self.line, inside), &pieces[close + 1..]))
    }
}

fn closing(pieces: &[Piece], open: usize) -> usize {
    let mut depth = 0;
    let closes = |piece: &Piece| {
        depth += i32::from(*piece == Piece::Open) - i32::from(*piece == Piece::Close);
        depth == 0
    };
    open + pieces[open..].iter().position(closes).expect("printed brackets match")
}

fn operands<'a>(line: &'a [Piece<'a>], range: Range<usize>) -> Vec<Item<'a>> {
    let mut items: Vec<Item> = Vec::new();
    let mut start = range.start;
    while start < range.end {
        let end = 1 + if line[start] == Piece::Open { closing(line, start) } else { start };
        let continues = |last: &&mut Item| {
            matches!(line[start - 1], Piece::Not | Piece::At)
                || is_postfix(line[start]) && !last.is_operator() && !matches!(line[start - 1], Piece::Keyword(_))
        };
        match items.last_mut().filter(continues) {
            Some(last) => last.range.end = end,
            None => items.push(Item { line, range: start..end }),
        }
        start = end;
    }
    items
}

fn is_same(old: &[Item], new: &[Item]) -> bool {
    old.iter().map(Item::pieces).eq(new.iter().map(Item::pieces))
}

fn mark_whole(items: &[Item], changed: &mut Vec<Range<usize>>) {
    let mut operands = items.iter().filter(|item| !item.is_operator());
    if let Some(first) = operands.next() {
        changed.push(first.range.start..operands.next_back().unwrap_or(first).range.end);
    }
}

/// Summands may move, so those that both sums have are dropped wherever they stand.
fn compare(before: &[Item], after: &[Item], changed: &mut Vec<Range<usize>>) {
    let [mut gone, summands] = [before, after].map(|items| Vec::from_iter(items.split(|item| item.is(Piece::Plus))));
    let mut new = summands.clone();
    new.retain(|summand| gone.iter().position(|it| is_same(it, summand)).map(|at| gone.remove(at)).is_none());
    if gone.len() == new.len() {
        return gone.iter().zip(new).for_each(|(old, new)| compare_products(old, new, changed));
    }
    if new.is_empty() {
        // What is left of a repeated summand.
        new.extend(summands.into_iter().filter(|summand| gone.iter().any(|it| is_same(it, summand))));
    }
    new.into_iter().for_each(|summand| mark_whole(summand, changed));
}

fn compare_products(before: &[Item], after: &[Item], changed: &mut Vec<Range<usize>>) {
    let same = |(old, new): &(&Item, &Item)| old.pieces() == new.pieces();
    let start = before.iter().zip(after).take_while(same).count();
    let end = before[start..].iter().rev().zip(after[start..].iter().rev()).take_while(same).count();
    let (old, new) = (&before[start..before.len() - end], &after[start..after.len() - end]);
    if let ([old], [new]) = (old, new)
        && let (Some(old), Some(new)) = (old.bracket(), new.bracket())
        && (old.0, old.2) == (new.0, new.2)
    {
        crate::trusted::stack::deep(|| compare(&old.1, &new.1, changed));
    } else if new.is_empty() {
        // Factors have gone: mark one that they stood beside.
        mark_whole(&after[start.saturating_sub(2)..start.max(1)], changed);
    } else {
        mark_whole(new, changed);
    }
}
