//! Copying terms to another store, and substituting within one.

use rustc_hash::FxHashMap;

use crate::trusted::kernel::{Domain, Name, NameSort, Node, Rejection, Relation, Term, Terms};
use crate::trusted::stack::deep;

/// Copies from one store to another over the same semiring. Names go by their spelling.
pub struct Copier<'a> {
    source: &'a Terms,
    copies: Vec<Option<Term>>,
}

impl<'a> Copier<'a> {
    pub fn new(source: &'a Terms) -> Self {
        Self { source, copies: vec![None; source.len()] }
    }

    /// Puts `copy` wherever `term` stands, in all that is copied from now on.
    pub fn replace(&mut self, term: Term, copy: Term) {
        self.copies[term.index()] = Some(copy);
    }

    /// The copy of `term`, if it has been made.
    pub fn known(&self, term: Term) -> Option<Term> {
        self.copies[term.index()]
    }

    /// Fails if a name has the other sort in `target`, or a replacement is ill sorted.
    pub fn term(&mut self, target: &mut Terms, term: Term) -> Result<Term, Rejection> {
        if let Some(copy) = self.known(term) {
            return Ok(copy);
        }
        let node = match self.source.node(term) {
            Node::Name(name) => {
                let (text, sort) = (self.source.names().text(name), self.source.names().sort(name));
                let same = target.names().find(text).filter(|&it| target.names().sort(it) == sort);
                Node::Name(match same {
                    _ if sort == NameSort::Variable => self.variable(target, name)?,
                    Some(same) => same,
                    None => target.declare(text, sort)?,
                })
            }
            Node::Weight(weight) => {
                Node::Weight(target.semiring().import(self.source.semiring(), weight).ok_or(Rejection::NumberTooLong)?)
            }
            node => {
                for part in node.parts() {
                    deep(|| self.term(target, part))?;
                }
                node.map(|part| self.known(part).expect("the parts were just copied"))
            }
        };
        let copy = target.make(node)?;
        self.replace(term, copy);
        Ok(copy)
    }

    /// Fails if `target` gives the variable other values.
    fn variable(&self, target: &mut Terms, variable: Name) -> Result<Name, Rejection> {
        let names = self.source.names();
        if std::ptr::eq(names, target.names()) {
            return Ok(variable);
        }
        let mut domain = names.domain(variable).clone();
        if let Domain::Labels(labels) = &mut domain {
            for label in labels {
                *label = target.declare(names.text(*label), NameSort::Label)?;
            }
        }
        target.declare_variable(names.text(variable), domain)
    }

    pub fn relation(&mut self, target: &mut Terms, relation: Relation) -> Result<Relation, Rejection> {
        let (left, right) = (self.term(target, relation.left)?, self.term(target, relation.right)?);
        Ok(Relation { left, right, ..relation })
    }
}

impl Terms {
    /// Replaces the keys of `images` by their values, all at once. The map grows into a cache for further calls.
    pub fn substitute(&mut self, term: Term, images: &mut FxHashMap<Term, Term>) -> Result<Term, Rejection> {
        if let Some(&image) = images.get(&term) {
            return Ok(image);
        }
        let node = self.node(term);
        for part in node.parts() {
            deep(|| self.substitute(part, images))?;
        }
        let image = self.make(node.map(|part| images[&part]))?;
        images.insert(term, image);
        Ok(image)
    }
}
