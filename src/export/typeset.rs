//! Printing the terms of a document, with names for shared subterms so that nothing is exponential.
//!
//! The document is read twice: once for the terms that it shows, and once to print them. An abbreviation is defined
//! at the end of the first section that mentions it.

use super::contents::Contents;
use super::document::{Block, EarlyEnd, FormulaRow, Inline, Part, Written, spans};
use super::phrases::{LONG_WORD, Setter};
use super::sizes::{SubtermCount, name_long_parts, name_loops};
use crate::syntax::{Printer, SHARED_SIZE};
use crate::terms::Spelling;
use crate::trusted::kernel::Term;

const PARTS: [Part; 3] = [Part::Goal, Part::Proof, Part::Laws];
/// A long word that is used often makes a document far longer than its certificate, so they may take this much in all.
/// Tests have a limit that they can reach quickly.
const LONG_WORDS_MIB: usize = if cfg!(test) { 1 } else { 128 };

/// A part is printed with no invented names while none of its terms, written out, is larger than this.
fn plain_size(part: Part) -> u64 {
    match part {
        Part::Goal => 20_000,
        Part::Laws => 2000,
        Part::Proof => 300,
    }
}

/// How much of a document to show.
#[derive(Clone, Copy)]
pub struct Limit {
    blocks: usize,
    /// Counted with sharing.
    operators: usize,
}

impl Limit {
    /// An operator takes two columns at least, so no more could be shown.
    pub fn of_page(lines: usize, width: usize) -> Self {
        Self { blocks: lines, operators: lines.saturating_mul(width) / 2 }
    }

    /// A formula with more operators than this would fill the page by itself.
    pub fn formula(self) -> usize {
        self.operators / 4
    }
}

pub type BlockReader<'r> = dyn FnMut(&mut Setter, Block) -> Written + 'r;

fn set(setter: &mut Setter, block: Block, reader: &mut BlockReader) -> Written {
    reader(setter, block)?;
    if setter.long_word_bytes < LONG_WORDS_MIB << 20 {
        return Ok(());
    }
    let limit = format!("... The long names and weights go on past the limit of {LONG_WORDS_MIB} MiB.");
    reader(setter, Block::Paragraph { depth: 0, spans: spans![limit] })?;
    Err(EarlyEnd::Cut)
}

/// `sides` are those of the claim, if the goal has shown them in full.
fn define(setter: &mut Setter, sides: &[(Term, &str)], reader: &mut BlockReader) -> Written {
    if !setter.undefined.is_empty() {
        set(setter, Block::Paragraph { depth: 0, spans: spans!["where"] }, reader)?;
    }
    while let Some(term) = setter.undefined.pop_front() {
        let body = match sides.iter().find(|side| side.0 == term) {
            Some((_, side)) => spans![term, format!(" is the {side} side of the goal")],
            None => vec![Inline::Expansion(term)],
        };
        set(setter, Block::Row(FormulaRow { body, ..FormulaRow::default() }), reader)?;
    }
    Ok(())
}

/// Hands each block to `reader`. Halts if the reader does, or if the document goes on past `limit`.
pub fn typeset(document: &Contents, limit: Option<Limit>, marks_changes: bool, reader: &mut BlockReader) -> Written {
    let (terms, spelling) = (document.certificate.terms(), &document.certificate.notes.spelling);
    let (mut roots, mut blocks) = (PARTS.map(|_| Vec::new()), 0);
    let mut census = limit.map(|limit| SubtermCount::new(terms, limit.operators));
    let extent = document.read(&mut |part, block| {
        let is_past = |it: Limit| blocks >= it.blocks || !SubtermCount::new(terms, it.formula()).admits(block.terms());
        if limit.is_some_and(is_past) || census.as_mut().is_some_and(|it| !it.admits(block.terms())) {
            return Err(EarlyEnd::Cut);
        }
        blocks += 1;
        roots[part as usize].extend(block.terms());
        Ok(())
    });

    let has_long_names = terms.names().iter().any(|name| terms.names().text(name).len() > LONG_WORD);
    let fits = |part: Part| roots[part as usize].iter().all(|&root| terms.is_no_larger(root, plain_size(part)));
    let is_plain = PARTS.map(|part| fits(part) && !has_long_names);
    let large = roots.iter().zip(is_plain).filter(|&(_, is_plain)| !is_plain).flat_map(|(roots, _)| roots);
    let large: Vec<Term> = large.copied().collect();
    let mut naming = Printer::new(terms, spelling, large.iter().copied(), SHARED_SIZE);
    if !large.is_empty() {
        name_long_parts(terms, spelling, &mut naming, &large);
    }
    let unspelled = Spelling { notation: spelling.notation, ..Spelling::default() };
    let mut plain = PARTS.map(|part| {
        let spelling = if part == Part::Laws { &unspelled } else { spelling };
        let roots = roots[part as usize].iter().copied();
        is_plain[part as usize].then(|| Printer::new(terms, spelling, roots, u32::MAX))
    });
    if let Some(printer) = &mut plain[Part::Proof as usize] {
        name_loops(terms, printer, &roots[Part::Proof as usize]);
    }
    let claim = document.certificate.statement().claim;
    let shows_sides =
        is_plain[Part::Goal as usize] && roots[Part::Goal as usize].starts_with(&[claim.left, claim.right]);
    drop((roots, large));

    let (mut setter, mut sides) = (Setter::new(&naming, terms, marks_changes), Vec::new());
    let mut flow = Ok(());
    let _ = document.read(&mut |part, block| {
        blocks = blocks.checked_sub(1).ok_or(EarlyEnd::Cut)?;
        if let Block::Heading(..) = block {
            flow = define(&mut setter, &sides, reader);
            sides = if shows_sides { vec![(claim.left, "left"), (claim.right, "right")] } else { Vec::new() };
        }
        if flow.is_ok() {
            setter.printer = plain[part as usize].as_ref().unwrap_or(&naming);
            flow = set(&mut setter, block, reader);
        }
        flow.as_ref().map_err(|_| EarlyEnd::Cut).copied()
    });
    flow?;
    define(&mut setter, &sides, reader)?;
    extent
}
