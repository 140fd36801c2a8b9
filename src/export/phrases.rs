//! Spans to words and pieces, which each format then sets in its own way.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::changes::changed;
use super::document::{Inline, Opened};
use super::tidy::{open, tidy};
use crate::syntax::regex::Sign;
use crate::syntax::{NameKind, Piece, Printer, weight_text};
use crate::trusted::kernel::{RelationKind, Term, Terms};

/// A name or weight of more bytes than this is long.
pub const LONG_WORD: usize = 256;

/// Spans that are ready to be set.
pub enum Phrase<'s> {
    Words(&'s str),
    Code(&'s str),
    Implies,
    /// With what it changes, as ranges of the pieces that are printed.
    Formula(Vec<Piece<'s>>, Vec<Range<usize>>),
}

/// Prints the formulas of a block, and keeps track of the abbreviations in them.
pub struct Setter<'p> {
    pub printer: &'p Printer<'p>,
    pub terms: &'p Terms,
    marks_changes: bool,
    mentioned: FxHashSet<Term>,
    /// The abbreviations that have been mentioned and wait for their definitions.
    pub undefined: VecDeque<Term>,
    /// The bytes of all the long names and weights so far.
    pub long_word_bytes: usize,
}

impl<'p> Setter<'p> {
    pub fn new(printer: &'p Printer<'p>, terms: &'p Terms, marks_changes: bool) -> Self {
        let (mentioned, undefined) = Default::default();
        Self { printer, terms, marks_changes, mentioned, undefined, long_word_bytes: 0 }
    }

    pub fn phrases<'s>(&mut self, spans: &'s [Inline]) -> Vec<Phrase<'s>>
    where
        'p: 's,
    {
        let mut phrases = Vec::new();
        for span in spans {
            let phrase = self.phrase(span);
            if let Phrase::Formula(pieces, _) = &phrase {
                self.take_note(pieces);
            }
            match (phrases.last_mut(), phrase) {
                (Some(Phrase::Formula(pieces, _)), Phrase::Formula(more, _)) => pieces.extend(more),
                (_, phrase) => phrases.push(phrase),
            }
        }
        phrases
    }

    fn phrase<'s>(&self, span: &'s Inline) -> Phrase<'s>
    where
        'p: 's,
    {
        let (printer, terms) = (self.printer, self.terms);
        let opened = |Opened { term, parts }: &Opened| open(terms, printer, &printer.pieces(*term), parts);
        let pieces = match span {
            Inline::Words(words) => return Phrase::Words(words),
            Inline::Code(code) => return Phrase::Code(code),
            Inline::Implies => return Phrase::Implies,
            Inline::Link { before: Some(before), after } if self.marks_changes => {
                let pieces = opened(after);
                let marks = changed(terms, &opened(before), &pieces);
                return Phrase::Formula(pieces, marks);
            }
            Inline::Link { after, .. } => opened(after),
            Inline::Term(term) => printer.pieces(*term),
            Inline::Tidied(term) => tidy(terms, printer.pieces(*term)),
            Inline::Relation(relation) => printer.relation(*relation),
            Inline::Name(name, kind) => vec![Piece::Name(name, *kind)],
            Inline::Literal(text) => vec![Piece::Pattern(Sign::Text(text))],
            Inline::Piece(piece) => vec![*piece],
            Inline::Expansion(term) => {
                let name = Piece::Name(printer.name(*term).expect("it was printed by name"), NameKind::Abbreviation);
                [vec![name, Piece::Relation(RelationKind::Equal)], printer.opened(*term)].concat()
            }
        };
        Phrase::Formula(pieces, Vec::new())
    }

    fn take_note(&mut self, pieces: &[Piece]) {
        for (position, piece) in pieces.iter().enumerate() {
            let bytes = match *piece {
                Piece::Name(name, _) | Piece::Pattern(Sign::Text(name)) => name.len(),
                Piece::Weight(weight) => weight_text(self.terms.semiring(), weight).len(),
                _ => 0,
            };
            self.long_word_bytes += if bytes > LONG_WORD { bytes } else { 0 };
            if let [Piece::Enter(term), Piece::Name(_, NameKind::Abbreviation), ..] = pieces[position..]
                && self.mentioned.insert(term)
            {
                self.undefined.push_back(term);
            }
        }
    }
}

/// Spans that hold no large term, on one line.
pub fn plain_text(terms: &Terms, spans: &[Inline]) -> String {
    let printer = Printer::plain(terms);
    let text = |phrase: Phrase| match phrase {
        Phrase::Words(text) | Phrase::Code(text) => text.to_owned(),
        Phrase::Implies => " => ".to_owned(),
        Phrase::Formula(pieces, _) => printer.write(&pieces),
    };
    Setter::new(&printer, terms, false).phrases(spans).into_iter().map(text).collect()
}
