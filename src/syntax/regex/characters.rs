//! Sets of characters, and the pattern that spells each one.

use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

use crate::syntax::printable;

/// A character by its rank among all characters. Unlike code points, ranks have no gap for the surrogates.
pub type Rank = u32;

const SURROGATES: Range<u32> = 0xd800..0xe000;
const GAP: u32 = SURROGATES.end - SURROGATES.start;
const RANKS: Rank = char::MAX as u32 + 1 - GAP;

fn rank(c: char) -> Rank {
    if u32::from(c) < SURROGATES.start { c.into() } else { u32::from(c) - GAP }
}

fn character(rank: Rank) -> char {
    char::from_u32(if rank < SURROGATES.start { rank } else { rank + GAP }).expect("each rank has a character")
}

/// Its ranges are in order, and none is empty or touches the next. So equal sets are equal values.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Characters(Vec<Range<Rank>>);

impl FromIterator<Range<Rank>> for Characters {
    fn from_iter<I: IntoIterator<Item = Range<Rank>>>(ranges: I) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().filter(|range| !range.is_empty()).collect();
        ranges.sort_by_key(|range| range.start);
        ranges.dedup_by(|next, kept| {
            let touches = next.start <= kept.end;
            if touches {
                kept.end = kept.end.max(next.end);
            }
            touches
        });
        Self(ranges)
    }
}

impl Characters {
    /// From pairs of a first and a last character.
    pub fn between(bounds: impl IntoIterator<Item = (char, char)>) -> Self {
        bounds.into_iter().map(|(first, last)| rank(first)..rank(last) + 1).collect()
    }

    pub fn only(c: char) -> Self {
        Self::between([(c, c)])
    }

    pub fn digits() -> Self {
        Self::between([('0', '9')])
    }

    pub fn word_characters() -> Self {
        Self::between([('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')])
    }

    pub fn spaces() -> Self {
        Self::between([('\t', '\r'), (' ', ' ')])
    }

    pub fn ranges(&self) -> impl ExactSizeIterator<Item = Range<Rank>> {
        self.0.iter().cloned()
    }

    pub fn count(&self) -> usize {
        self.ranges().map(|range| range.len()).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Its character, if it has exactly one.
    pub fn single(&self) -> Option<char> {
        self.0.first().filter(|first| self.0.len() == 1 && first.len() == 1).map(|first| character(first.start))
    }

    pub fn complement(&self) -> Self {
        let starts = [0].into_iter().chain(self.ranges().map(|range| range.end));
        let ends = self.ranges().map(|range| range.start).chain([RANKS]);
        starts.zip(ends).map(|(start, end)| start..end).collect()
    }

    pub fn union(&self, other: &Self) -> Self {
        self.ranges().chain(other.ranges()).collect()
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.complement().union(other).complement()
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.minus(&other.complement())
    }

    /// The member that is easiest to read and to type. The set must not be empty.
    pub fn example(&self) -> char {
        let has = |c: &char| {
            let after = self.0.partition_point(|range| range.start <= rank(*c));
            after > 0 && rank(*c) < self.0[after - 1].end
        };
        let familiar =
            ('a'..='z').chain('0'..='9').chain('A'..='Z').chain('!'..='~').chain([' ', '\n', '\t']).find(has);
        let visible = || self.ranges().flatten().take(1 << 10).map(character).find(|&c| is_visible(c));
        familiar.or_else(visible).unwrap_or(character(self.0[0].start))
    }

    /// One literal or class that matches these characters.
    pub fn pattern(&self) -> String {
        match self.single() {
            // A bare space is lost at the end of a line, and it or a bare `=` may be taken for a part of ` = `.
            Some(' ') => return "[ ]".to_owned(),
            Some(c) => return escaped(c, r"\.+*?()|[]{}^$="),
            None => {}
        }
        let others = self.complement();
        let named = [
            (Self::default(), r"[^\s\S]", r"[\s\S]"),
            (Self::only('\n'), r"\n", "."),
            (Self::digits(), r"\d", r"\D"),
            (Self::word_characters(), r"\w", r"\W"),
            (Self::spaces(), r"\s", r"\S"),
        ];
        for (set, name, opposite) in named {
            if set == *self || set == others {
                return if set == *self { name } else { opposite }.to_owned();
            }
        }
        let (listed, excluded) = (self.listed(), others.listed());
        if listed.len() <= excluded.len() { format!("[{listed}]") } else { format!("[^{excluded}]") }
    }

    /// As between the brackets of a class.
    pub fn listed(&self) -> String {
        let item = |rank| escaped(character(rank), r"\[]^-&~");
        let items = |range: Range<Rank>| match range.len() {
            1 | 2 => range.map(item).collect(),
            _ => format!("{}-{}", item(range.start), item(range.end - 1)),
        };
        self.ranges().map(items).collect()
    }
}

/// Whether it prints as a mark of its own.
pub fn is_visible(c: char) -> bool {
    let text = c.to_string();
    !c.is_whitespace() && !is_combining_mark(c) && printable(&text) == text
}

/// `c` as a pattern or a quoted string has it, where `special` characters need a backslash.
pub fn escaped(c: char, special: &str) -> String {
    match c {
        _ if special.contains(c) => format!("\\{c}"),
        '\n' | '\r' | '\t' => c.escape_default().to_string(),
        _ if c == ' ' || is_visible(c) => c.to_string(),
        '\0'..='\u{ff}' => format!("\\x{:02X}", u32::from(c)),
        _ => format!("\\u{{{:X}}}", u32::from(c)),
    }
}
