//! Which terms get names. No two things ever share one: a name that is taken is not given again.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Printer;
use super::shape::Shape;
use crate::certificate::Spelling;
use crate::kernel::{Node, Sort, Term, is_name};
use crate::syntax::limits::MAX_NESTING;

/// A size up to which a repeated subterm is easier to read than a name for it.
pub const SHARED_SIZE: u32 = 40;

/// A term that nests this deep gets a name, so that all that is printed can be read again. A level of a term takes at
/// most two levels of the parser, as in `(if`.
const NAMED_DEPTH: u32 = MAX_NESTING / 4;

/// How a term prints, with the names given so far.
#[derive(Clone, Copy, Default)]
struct Extent {
    uses: u32,
    size: u32,
    depth: u32,
}

impl Printer<'_> {
    /// The name that stands for `term`, if it has one.
    pub fn name(&self, term: Term) -> Option<&str> {
        self.names.get(&term).map(String::as_str)
    }

    /// Shows `term` by the name `wish` from now on, with primes if that is taken. It keeps a name that it has.
    pub fn give_name(&mut self, term: Term, wish: &str) -> &str {
        if !self.names.contains_key(&term) {
            let mut name = wish.to_owned();
            while !self.is_free(&name) {
                name.push('\'');
            }
            self.assign(term, name);
        }
        &self.names[&term]
    }

    /// The abbreviations that `roots` need, each after those that it uses. [`Printer::opened`] gives their meanings.
    pub fn definitions(&self, roots: impl IntoIterator<Item = Term>) -> Vec<(&str, Term)> {
        let abbreviations = self.printed_subterms(roots).into_iter().filter(|&term| !self.is_variable(term));
        abbreviations.filter_map(|term| Some((self.name(term)?, term))).collect()
    }

    /// A `let` of a single symbol is left out, as it would rename that symbol everywhere.
    pub(super) fn adopt_lets(&mut self, spelling: &Spelling) {
        for (name, term) in &spelling.lets {
            let is_term = term.index() < self.terms.len() && self.terms.sort(*term) != Sort::Weight;
            if is_term && is_name(name) && self.is_free(name) && !matches!(self.shape(*term), Shape::Leaf) {
                self.assign(*term, name.clone());
            }
        }
    }

    pub(super) fn invent_names(&mut self, roots: &[Term], shared_size: u32) {
        let order = self.printed_subterms(roots.iter().copied());
        self.name_variables(&order);
        let mut extents: FxHashMap<Term, Extent> = FxHashMap::default();
        extents.reserve(order.len());
        for term in order.iter().flat_map(|&term| self.open_shape(term).parts()).chain(roots.iter().copied()) {
            extents.entry(term).or_default().uses += 1;
        }
        let mut invented = (1..).map(|number| format!("T{number}"));
        for term in order {
            let shape = self.shape(term);
            let mut extent = Extent { size: 1, ..extents[&term] };
            for (position, part) in shape.parts().enumerate() {
                let continues = matches!(
                    (position, shape, self.shape(part)),
                    (0, Shape::Plus(..), Shape::Plus(..)) | (0, Shape::Seq(..), Shape::Seq(..))
                );
                extent.size = extent.size.saturating_add(extents[&part].size);
                extent.depth = extent.depth.max(extents[&part].depth + u32::from(!continues));
            }
            let is_repeated = extent.uses > 1 && extent.size > shared_size.max(1);
            if (is_repeated || extent.depth >= NAMED_DEPTH) && self.terms.sort(term) != Sort::Weight {
                let name = invented.find(|name| self.is_free(name)).expect("the numbers never end");
                self.assign(term, name);
                extent = Extent { size: 1, depth: 0, ..extent };
            }
            extents.insert(term, extent);
        }
    }

    /// A variable may have the letter of a name that is not printed with it.
    fn name_variables(&mut self, printed: &[Term]) {
        let variables: Vec<Term> = printed.iter().copied().filter(|&term| self.is_variable(term)).collect();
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
    pub(super) fn variable_letter(&self, variable: Term) -> String {
        match self.terms.node(variable) {
            Node::Variable(_, number @ 0..26) => char::from(b'a' + number as u8).to_string(),
            Node::Variable(Sort::Test, number) => format!("b{number}"),
            Node::Variable(Sort::Weight, number) => format!("s{number}"),
            Node::Variable(Sort::Term, number) => format!("x{number}"),
            node => unreachable!("{node:?} is not a variable"),
        }
    }

    pub(super) fn is_variable(&self, term: Term) -> bool {
        matches!(self.terms.node(term), Node::Variable(..))
    }

    fn is_free(&self, name: &str) -> bool {
        self.terms.names().find(name).is_none() && !self.taken.contains(name)
    }

    fn assign(&mut self, term: Term, name: String) {
        self.taken.insert(name.clone());
        self.names.insert(term, name);
    }

    /// What `roots` and their definitions print, each term once: left to right, and parts before wholes.
    pub(super) fn printed_subterms(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let (mut seen, mut order, mut pending) = (FxHashSet::default(), Vec::new(), Vec::new());
        let mut roots = roots.into_iter();
        while let Some((term, is_ready)) = pending.pop().or_else(|| Some((roots.next()?, false))) {
            if is_ready {
                order.push(term);
            } else if seen.insert(term) {
                pending.push((term, true));
                pending.extend(self.open_shape(term).parts().rev().map(|part| (part, false)));
            }
        }
        order
    }
}
