//! Which terms get names. No two things ever share one: a name that is taken is not given again.

use rustc_hash::FxHashSet;

use super::Printer;
use super::shape::Shape;
use crate::syntax::limits::MAX_NESTING;
use crate::terms::Spelling;
use crate::trusted::kernel::{Node, Sort, Term, TermMap, is_name};
use crate::trusted::stack::deep;

/// A size up to which a repeated subterm is easier to read than a name for it.
pub const SHARED_SIZE: u32 = 40;

/// A term that nests this deep gets a name, so that all that is printed can be read again. A level of a term takes at
/// most two levels of the parser, as in `(if`.
const NAMED_DEPTH: u32 = MAX_NESTING / 4;

/// The subterms that some roots and their definitions print, each once: left to right, and parts before wholes.
struct Census {
    entries: Vec<CensusEntry>,
    positions: TermMap<u32>,
}

struct CensusEntry {
    term: Term,
    shape: Shape,
    /// By position.
    parts: [u32; 3],
    uses: u32,
    /// In symbols and in levels, with the names given so far.
    size: u32,
    depth: u32,
}

impl Census {
    /// Counts one use of `term`, and gives its position.
    fn count(&mut self, printer: &Printer, term: Term) -> u32 {
        if let Some(position) = self.positions.get(term) {
            self.entries[position as usize].uses += 1;
            return position;
        }
        let (shape, mut parts) = (printer.open_shape(term), [0; 3]);
        deep(|| parts.iter_mut().zip(shape.parts()).for_each(|(position, part)| *position = self.count(printer, part)));
        let position = self.entries.len() as u32;
        self.entries.push(CensusEntry { term, shape, parts, uses: 1, size: 1, depth: 0 });
        self.positions.insert(term, position);
        position
    }

    /// The size and depth of an entry whose parts have theirs. A sum or a sequence does not nest to the left.
    fn extent(&self, entry: &CensusEntry) -> (u32, u32) {
        let parts = entry.parts[..entry.shape.parts().count()].iter().map(|&part| &self.entries[part as usize]);
        parts.enumerate().fold((1, 0), |(size, depth), (position, part)| {
            let continues = matches!(
                (position, entry.shape, part.shape),
                (0, Shape::Plus(..), Shape::Plus(..)) | (0, Shape::Seq(..), Shape::Seq(..))
            );
            (part.size.saturating_add(size), (part.depth + u32::from(!continues)).max(depth))
        })
    }
}

impl Printer<'_> {
    /// The name that stands for `term`, if it has one.
    pub fn name(&self, term: Term) -> Option<&str> {
        self.names.get(&term).map(String::as_str)
    }

    /// Shows `term`, which has no name yet, by the name `wish` from now on, with primes if that is taken.
    pub fn give_name(&mut self, term: Term, wish: &str) {
        let mut name = wish.to_owned();
        while !self.is_free(&name) {
            name.push('\'');
        }
        self.assign(term, name);
    }

    /// A `let` of a single symbol is left out, as it would rename that symbol everywhere.
    pub(super) fn adopt_lets(&mut self, spelling: &Spelling) {
        for (name, term) in &spelling.lets {
            let is_term = term.index() < self.terms.len() && self.is_program(*term);
            if is_term && is_name(name) && self.is_free(name) && !matches!(self.shape(*term), Shape::Leaf) {
                self.assign(*term, name.clone());
            }
        }
    }

    /// Gives the subterms that `roots` and their definitions print, parts before wholes.
    pub(super) fn invent_names(&mut self, roots: impl IntoIterator<Item = Term>, shared_size: u32) -> Vec<Term> {
        let mut census = Census { entries: Vec::new(), positions: TermMap::new(self.terms) };
        roots.into_iter().for_each(|root| _ = census.count(self, root));
        let printed: Vec<Term> = census.entries.iter().map(|entry| entry.term).collect();
        self.name_metavariables(&printed);
        let mut invented = (1..).map(|number| format!("T{number}"));
        for (position, &term) in printed.iter().enumerate() {
            if self.names.contains_key(&term) {
                continue;
            }
            let (size, depth) = census.extent(&census.entries[position]);
            let entry = &mut census.entries[position];
            let is_repeated = entry.uses > 1 && size > shared_size.max(1);
            if (is_repeated || depth >= NAMED_DEPTH) && self.is_program(term) {
                let name = invented.find(|name| self.is_free(name)).expect("the numbers never end");
                self.assign(term, name);
            } else {
                (entry.size, entry.depth) = (size, depth);
            }
        }
        printed
    }

    /// A variable may have the letter of a name that is not printed with it.
    fn name_metavariables(&mut self, printed: &[Term]) {
        let variables: Vec<Term> = printed.iter().copied().filter(|&term| self.is_metavariable(term)).collect();
        if variables.is_empty() {
            return;
        }
        let terms = self.terms;
        let name_text = |&term: &Term| match terms.node(term) {
            Node::Name(name) => Some(terms.names().text(name)),
            _ => None,
        };
        let shown: FxHashSet<&str> = printed.iter().filter_map(name_text).collect();
        for variable in variables {
            let mut name = self.variable_letter(variable);
            while shown.contains(name.as_str()) || self.taken.contains(&name) {
                name.push('\'');
            }
            self.assign(variable, name);
        }
    }

    /// The letter of the axiom files, where the variable's number is that of one.
    fn variable_letter(&self, variable: Term) -> String {
        match self.terms.node(variable) {
            Node::Metavariable(_, number @ 0..26) => char::from(b'a' + number as u8).to_string(),
            Node::Metavariable(Sort::Test, number) => format!("b{number}"),
            Node::Metavariable(Sort::Weight, number) => format!("s{number}"),
            Node::Metavariable(Sort::Term, number) => format!("x{number}"),
            node => unreachable!("{node:?} is not a variable"),
        }
    }

    fn is_metavariable(&self, term: Term) -> bool {
        matches!(self.terms.node(term), Node::Metavariable(..))
    }

    /// Only these can have a name.
    fn is_program(&self, term: Term) -> bool {
        matches!(self.terms.sort(term), Sort::Test | Sort::Term)
    }

    pub(super) fn is_free(&self, name: &str) -> bool {
        self.terms.names().find(name).is_none() && !self.taken.contains(name)
    }

    fn assign(&mut self, term: Term, name: String) {
        self.taken.insert(name.clone());
        // In a regular expression, a bare name would read as its letters.
        let is_braced = self.style.is_some() && !matches!(self.terms.node(term), Node::Metavariable(..));
        self.names.insert(term, if is_braced { format!("{{{name}}}") } else { name });
    }
}
