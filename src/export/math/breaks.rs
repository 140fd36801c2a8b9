//! Where a formula breaks. TeX breaks no displayed formula and a browser no MathML, so it is done here.

use super::formula::{IN_UNIT, SetGlyph, width};

/// What one more line costs, on the scale of the breaks.
const LINE: f32 = 150.0;
/// What an empty line costs beyond that, unless it is the last. It falls with the square of the room left.
const EMPTY: f32 = 90.0;
/// A line that is too wide, which happens only where one symbol is.
const OVERFULL: f32 = 100_000.0;
/// A browser keeps a bracket or a statement up to this wide on one line, and any word up to the second width.
const KEPT_WHOLE: f32 = 9.0;
const WIDEST_WORD: f32 = 14.0;

/// The cheapest lines of at most `room`, of which all but the first are indented by `hang`. There is at least one.
pub fn lines(tokens: &[SetGlyph], room: f32, hang: f32) -> Vec<&[SetGlyph]> {
    if width(tokens) <= room {
        return vec![tokens];
    }
    let splits_a_short_part = |at: usize| tokens[at].splits.is_some_and(|part| part <= room / 2.0);
    // By token: the least cost of the lines before it, and where the last of those starts.
    let mut best = vec![(f32::INFINITY, 0); tokens.len() + 1];
    best[0].0 = 0.0;
    for start in 0..tokens.len() {
        let (before, mut used, mut has_end) = (best[start].0, if start == 0 { 0.0 } else { hang }, false);
        for end in (start + 1..=tokens.len()).take_while(|_| before.is_finite()) {
            used += tokens[end - 1].width;
            if used > room && has_end {
                break;
            }
            let slack = if used > room { OVERFULL } else { EMPTY * (1.0 - used / room).powi(2) };
            let cost = match tokens.get(end).map(|next| next.cost) {
                None => 0.0,
                Some(Some(cost)) => cost as f32 + slack + if splits_a_short_part(end) { LINE } else { 0.0 },
                Some(None) => continue,
            };
            has_end = true;
            if before + LINE + cost < best[end].0 {
                best[end] = (before + LINE + cost, start);
            }
        }
    }
    let ends = std::iter::successors(Some(tokens.len()), |&end| Some(best[end].1).filter(|&start| start > 0));
    let mut lines: Vec<&[SetGlyph]> = ends.map(|end| &tokens[best[end].1..end]).collect();
    lines.reverse();
    lines
}

/// The pieces between which a browser may break, at a width that is not known here.
pub fn words(tokens: &[SetGlyph]) -> Vec<&[SetGlyph]> {
    let is_open = |token: &SetGlyph| token.cost.is_some_and(|it| it < IN_UNIT);
    let stays = |_: &SetGlyph, next: &SetGlyph| !is_open(next) || next.splits.is_some_and(|it| it <= KEPT_WHOLE);
    tokens.chunk_by(stays).flat_map(|word| lines(word, WIDEST_WORD, 0.0)).collect()
}
