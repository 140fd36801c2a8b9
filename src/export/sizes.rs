//! Measuring terms, and naming their parts so that each formula of a document stays small.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::{Piece, Printer};
use crate::terms::{Form, Spelling};
use crate::trusted::kernel::{Node, Sort, Term, Terms};

/// A formula is laid out in memory, so one of more letters than this is broken up by abbreviations.
const LONGEST_FORMULA: usize = 50_000;

/// Counts distinct subterms, and gives up at a limit.
pub struct SubtermCount<'a> {
    terms: &'a Terms,
    seen: FxHashSet<Term>,
    limit: usize,
}

impl<'a> SubtermCount<'a> {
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

/// Names the parts of `roots` that would still print at more than [`LONGEST_FORMULA`].
pub fn name_long_parts(terms: &Terms, spelling: &Spelling, printer: &mut Printer, roots: &[Term]) {
    // By term, or 0 if it has not been measured.
    let (mut letters, mut named) = (vec![0u32; terms.len()], 0);
    let mut pending: Vec<Term> = roots.iter().rev().copied().collect();
    while let Some(&term) = pending.last() {
        let node = terms.node(term);
        if let Some(part) = node.parts().find(|part| letters[part.index()] == 0) {
            pending.push(part);
            continue;
        }
        pending.pop();
        let part = |part: Term| if printer.name(part).is_some() { 1 } else { letters[part.index()] as usize };
        let length = match (node, spelling.forms.get(&term)) {
            (Node::Name(name), _) => terms.names().text(name).len(),
            (Node::Seq(_, base), Some(Form::Power(_))) => 1 + part(base),
            _ => 1 + node.parts().map(part).sum::<usize>(),
        };
        letters[term.index()] = length.min(LONGEST_FORMULA) as u32;
        let is_compound = node.parts().next().is_some() && matches!(terms.sort(term), Sort::Test | Sort::Term);
        if length > LONGEST_FORMULA && is_compound && printer.name(term).is_none() {
            named += 1;
            printer.give_name(term, &format!("S{named}"));
        }
    }
}

/// Names the large loops that a proof with long lines carries along, as one would by hand. Unlike a name for any
/// repeated subterm, this leaves in sight the sums and products on which the lines work.
pub fn name_loops(terms: &Terms, printer: &mut Printer, roots: &[Term]) {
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
