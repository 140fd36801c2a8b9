//! Printing the terms of a document, with names for shared subterms so that nothing is exponential.
//!
//! The document is read twice: once for the terms that it shows, and once to print them. An abbreviation is defined
//! at the end of the first section that mentions it.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::document::{Block, Document, Flow, Part, Row, Span, spans};
use super::tidy::tidy;
use crate::syntax::{NameKind, Piece, Printer, SHARED_SIZE};
use crate::trusted::certificate::Spelling;
use crate::trusted::kernel::{Node, RelationKind, Term, Terms};

const PARTS: [Part; 3] = [Part::Goal, Part::Proof, Part::Laws];

/// A part is printed with no invented names while none of its terms, written out, is larger than this.
fn plain_size(part: Part) -> usize {
    match part {
        Part::Goal => 20_000,
        Part::Laws => 2000,
        Part::Proof => 300,
    }
}

/// How much of a document to show.
#[derive(Clone, Copy)]
pub struct Limit {
    pub blocks: usize,
    /// Counted with sharing.
    pub operators: usize,
}

impl Limit {
    /// A formula with more operators than this would fill the page by itself.
    pub fn formula(self) -> usize {
        self.operators / 4
    }
}

/// Counts distinct subterms, and gives up at a limit.
pub struct Census<'a> {
    terms: &'a Terms,
    seen: FxHashSet<Term>,
    limit: usize,
}

impl<'a> Census<'a> {
    pub fn new(terms: &'a Terms, limit: usize) -> Self {
        Self { terms, seen: FxHashSet::default(), limit }
    }

    /// Whether the count is within the limit with `roots` added.
    pub fn admits(&mut self, roots: impl IntoIterator<Item = Term>) -> bool {
        let mut pending: Vec<Term> = roots.into_iter().collect();
        while let Some(term) = pending.pop().filter(|_| self.seen.len() <= self.limit) {
            if self.seen.insert(term) {
                pending.extend(self.terms.node(term).parts());
            }
        }
        self.seen.len() <= self.limit
    }
}

/// Whether `term`, written out, has at most `size` nodes. It costs no more than that.
fn fits(terms: &Terms, term: Term, size: usize) -> bool {
    let mut pending = vec![term];
    (0..size).any(|_| pending.pop().map(|next| pending.extend(terms.node(next).parts())).is_none())
}

/// Names the large loops that a proof with long lines carries along, as one would by hand. Unlike a name for any
/// repeated subterm, this leaves in sight the sums and products on which the lines work.
fn name_loops(terms: &Terms, printer: &mut Printer, roots: &[Term]) {
    /// In letters.
    const LONG_LINE: usize = 100;
    const LARGE_LOOP: usize = 36;
    /// In lines.
    const OFTEN: usize = 4;
    const READABLE_PROOF: usize = 500;
    if roots.len() > READABLE_PROOF
        || roots.iter().filter(|&&root| printer.text(root).len() > LONG_LINE).count() < OFTEN
    {
        return;
    }
    let (mut lines, mut named) = (FxHashMap::<Term, usize>::default(), 0);
    for &root in roots {
        let is_star = |term: &Term| matches!(terms.node(*term), Node::Star(_));
        let shown = printer
            .pieces(root)
            .into_iter()
            .filter_map(|it| if let Piece::Leave(term) = it { Some(term) } else { None });
        FxHashSet::from_iter(shown.filter(is_star)).into_iter().for_each(|star| *lines.entry(star).or_default() += 1);
    }
    for term in terms.subterms(roots.iter().copied()) {
        if lines.get(&term) >= Some(&OFTEN) && printer.name(term).is_none() && printer.text(term).len() >= LARGE_LOOP {
            named += 1;
            printer.give_name(term, &format!("L{named}"));
        }
    }
}

/// Prints the formulas of a block, and keeps track of the abbreviations in them.
pub struct Setter<'p> {
    pub printer: &'p Printer<'p>,
    terms: &'p Terms,
    mentioned: FxHashSet<Term>,
    undefined: VecDeque<Term>,
    /// The sides of the claim, once the goal has shown them in full.
    sides_shown: Vec<(Term, &'static str)>,
}

impl<'p> Setter<'p> {
    /// Empty for a span that is no formula.
    pub fn pieces(&mut self, span: &Span) -> Vec<Piece<'p>> {
        let pieces = match *span {
            Span::Term(term) | Span::Successor { after: term, .. } => self.printer.pieces(term),
            Span::Tidied(term) => tidy(self.terms, self.printer.pieces(term)),
            Span::Relation(relation) => self.printer.relation(relation),
            Span::Weight(weight) => vec![Piece::Weight(weight)],
            Span::Expansion(term) => {
                let name =
                    Piece::Name(self.printer.name(term).expect("it was printed by name"), NameKind::Abbreviation);
                let body = self.printer.opened(term);
                self.note_abbreviations(&body);
                return [vec![name, Piece::Relation(RelationKind::Equal)], body].concat();
            }
            Span::Words(_) | Span::Code(_) | Span::Implies | Span::Indexed(..) => Vec::new(),
        };
        self.note_abbreviations(&pieces);
        pieces
    }

    fn note_abbreviations(&mut self, pieces: &[Piece]) {
        for pair in pieces.windows(2) {
            if let [Piece::Enter(term), Piece::Name(_, NameKind::Abbreviation)] = *pair
                && self.mentioned.insert(term)
            {
                self.undefined.push_back(term);
            }
        }
    }

    fn define<'a>(&mut self, reader: &mut Reader<'_, 'a>) -> Flow {
        if !self.undefined.is_empty() {
            reader(self, Block::Paragraph { depth: 0, spans: spans!["where"] })?;
        }
        while let Some(term) = self.undefined.pop_front() {
            let body = match self.sides_shown.iter().find(|side| side.0 == term) {
                Some((_, side)) => spans![term, format!(" is the {side} side of the goal")],
                None => vec![Span::Expansion(term)],
            };
            reader(self, Block::Row(Row { body, ..Row::default() }))?;
        }
        Flow::Continue(())
    }
}

pub type Reader<'r, 'a> = dyn FnMut(&mut Setter, Block<'a>) -> Flow + 'r;

/// Hands each block to `reader`. Breaks if the reader does, or if the document goes on past `limit`.
pub fn typeset<'a>(document: &Document<'a>, limit: Option<Limit>, reader: &mut Reader<'_, 'a>) -> Flow {
    let (terms, spelling) = (document.certificate.terms(), &document.certificate.notes.spelling);
    let (mut roots, mut blocks) = (PARTS.map(|_| Vec::new()), 0);
    let mut census = limit.map(|limit| Census::new(terms, limit.operators));
    let extent = document.read(&mut |part, block| {
        let is_past = |it: Limit| blocks >= it.blocks || !Census::new(terms, it.formula()).admits(block.terms());
        if limit.is_some_and(is_past) || census.as_mut().is_some_and(|it| !it.admits(block.terms())) {
            return Flow::Break(());
        }
        blocks += 1;
        roots[part as usize].extend(block.terms());
        Flow::Continue(())
    });

    let is_plain = PARTS.map(|part| roots[part as usize].iter().all(|&root| fits(terms, root, plain_size(part))));
    let large = roots.iter().zip(is_plain).filter(|&(_, is_plain)| !is_plain).flat_map(|(roots, _)| roots);
    let naming = Printer::new(terms, spelling, large.copied(), SHARED_SIZE);
    let unspelled = Spelling::default();
    let mut plain = PARTS.map(|part| {
        let spelling = if part == Part::Laws { &unspelled } else { spelling };
        let roots = roots[part as usize].iter().copied();
        is_plain[part as usize].then(|| Printer::new(terms, spelling, roots, u32::MAX))
    });

    if let Some(printer) = &mut plain[Part::Proof as usize] {
        name_loops(terms, printer, &roots[Part::Proof as usize]);
    }

    let mut setter = Setter {
        printer: &naming,
        terms,
        mentioned: FxHashSet::default(),
        undefined: VecDeque::new(),
        sides_shown: Vec::new(),
    };
    let claim = document.certificate.statement().claim;
    let mut flow = Flow::Continue(());
    let _ = document.read(&mut |part, block| {
        if blocks == 0 {
            return Flow::Break(());
        }
        blocks -= 1;
        if let Block::Heading(..) = block {
            flow = setter.define(reader);
            flow?;
            if is_plain[Part::Goal as usize] && roots[Part::Goal as usize].starts_with(&[claim.left, claim.right]) {
                setter.sides_shown = vec![(claim.left, "left"), (claim.right, "right")];
            }
        }
        setter.printer = plain[part as usize].as_ref().unwrap_or(&naming);
        flow = reader(&mut setter, block);
        flow
    });
    flow?;
    setter.define(reader)?;
    extent
}
