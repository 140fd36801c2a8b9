//! Terms as Coq text, and the proofs that some of them are tests.
//!
//! Text that grows past a limit is given a name by a `Definition`, so the file is linear in the size of the terms with
//! sharing. A term always gets the same text, which lets Coq compare two occurrences without unfolding their names.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::identifiers::Identifiers;
use super::semiring::literal;
use crate::trusted::kernel::{Equation, Node, Relation, RelationKind, Sort, Term, Terms};
use crate::trusted::stack::deep;

/// The most operators that a term of the proof shows before it is named.
const PROOF_TERM_SIZE: usize = 3;
/// The same for a proof that a term is a test.
const TEST_PROOF_SIZE: usize = 12;
/// The same for the statement, which is there to be read. Coq's parser recurses, so it too needs a limit.
const STATEMENT_TERM_SIZE: usize = 400;
/// The same for a term that occurs in the statement more than once.
const SHARED_TERM_SIZE: usize = 30;

/// How loosely a piece of text binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Atom,
    Negation,
    Postfix,
    Product,
    Sum,
}

#[derive(Clone)]
pub struct Text {
    text: Rc<str>,
    level: Level,
    pub size: usize,
}

impl Text {
    pub fn atom(text: &str) -> Self {
        Self { text: text.into(), level: Level::Atom, size: 0 }
    }

    /// `function` applied to `arguments`.
    pub fn apply(function: &str, arguments: &[Text]) -> Self {
        let mut text = function.to_owned();
        arguments.iter().for_each(|argument| text.extend([" ", &argument.within(Level::Atom)]));
        Self::of(text, Level::Sum, arguments)
    }

    fn of(text: String, level: Level, parts: &[Text]) -> Self {
        Self { text: text.into(), level, size: 1 + parts.iter().map(|part| part.size).sum::<usize>() }
    }

    /// In brackets if it binds more loosely than `level`.
    pub fn within(&self, level: Level) -> String {
        if self.level > level { format!("({})", self.text) } else { self.text.to_string() }
    }

    pub fn bare(&self) -> &str {
        &self.text
    }
}

/// What is known about some terms: their text, and the proofs that they are tests.
#[derive(Default)]
struct Known {
    texts: FxHashMap<Term, Text>,
    tests: FxHashMap<Term, Text>,
}

pub struct TermWriter {
    pub terms: Terms,
    pub identifiers: Identifiers,
    /// The file so far.
    pub out: String,
    /// By term: whether it holds a variable.
    is_open: Vec<bool>,
    closed: Known,
    /// Terms with variables, which mean something only in the current lemma.
    open: Known,
    definitions: usize,
}

impl TermWriter {
    pub fn new(terms: Terms) -> Self {
        let (identifiers, out, closed, open) = (Identifiers::new(), String::new(), Known::default(), Known::default());
        Self { terms, identifiers, out, is_open: Vec::new(), closed, open, definitions: 0 }
    }

    fn known(&mut self, term: Term) -> &mut Known {
        if term.index() >= self.is_open.len() {
            for next in self.terms.iter().skip(self.is_open.len()) {
                let node = self.terms.node(next);
                let is_open =
                    matches!(node, Node::Metavariable(..)) || node.parts().any(|part| self.is_open[part.index()]);
                self.is_open.push(is_open);
            }
        }
        if self.is_open[term.index()] { &mut self.open } else { &mut self.closed }
    }

    /// From now on `term` is written `name`.
    pub fn bind(&mut self, term: Term, name: &str) {
        self.known(term).texts.insert(term, Text::atom(name));
    }

    /// From now on `proof` shows that `term` is a test.
    pub fn bind_test(&mut self, term: Term, proof: &str) {
        self.known(term).tests.insert(term, Text::atom(proof));
    }

    pub fn forget_variables(&mut self) {
        self.open = Known::default();
    }

    /// Writes a `Definition` with a new name, and gives that name.
    pub fn define(&mut self, stem: &str, of_type: &str, body: &Text) -> Text {
        self.definitions += 1;
        self.define_as(&format!("{stem}{}", self.definitions), of_type, body)
    }

    fn define_as(&mut self, wish: &str, of_type: &str, body: &Text) -> Text {
        let name = self.identifiers.fresh(wish);
        self.out.extend(["Definition ", &name, " : ", of_type, " := ", body.bare(), ".\n"]);
        Text::atom(&name)
    }

    /// The text of relations that are there to be read. Only `lets` and large or repeated parts are given names.
    pub fn statement(&mut self, relations: &[Relation], lets: &[(String, Term)]) -> Vec<String> {
        let lets: FxHashMap<Term, &str> = lets.iter().rev().map(|(name, term)| (*term, name.as_str())).collect();
        let subterms = self.terms.subterms(relations.iter().flat_map(|it| [it.left, it.right]));
        let mut occurrences: FxHashMap<Term, usize> = FxHashMap::default();
        for part in subterms.iter().flat_map(|&term| self.terms.node(term).parts()) {
            *occurrences.entry(part).or_default() += 1;
        }
        let mut texts: FxHashMap<Term, Text> = FxHashMap::default();
        for term in subterms {
            let parts: Vec<Text> = self.terms.node(term).parts().map(|part| texts[&part].clone()).collect();
            let mut text = if parts.is_empty() { self.term(term) } else { self.join(term, &parts) };
            let limit = if occurrences.get(&term) > Some(&1) { SHARED_TERM_SIZE } else { STATEMENT_TERM_SIZE };
            let written = lets.get(&term).filter(|_| !parts.is_empty());
            if written.is_some() || text.size > limit {
                text = match written {
                    Some(name) => self.define_as(name, "K", &text),
                    None => self.define("part", "K", &text),
                };
                self.bind(term, text.bare());
            }
            texts.insert(term, text);
        }
        relations.iter().map(|it| relation_text(&texts[&it.left], it.kind, &texts[&it.right])).collect()
    }

    pub fn term(&mut self, term: Term) -> Text {
        if let Some(text) = self.known(term).texts.get(&term) {
            return text.clone();
        }
        let parts: Vec<Text> = self.terms.node(term).parts().map(|part| deep(|| self.term(part))).collect();
        let mut text = self.join(term, &parts);
        if text.size > PROOF_TERM_SIZE {
            text = self.define("t", if self.terms.sort(term) == Sort::Weight { "W.t" } else { "K" }, &text);
        }
        self.known(term).texts.insert(term, text.clone());
        text
    }

    /// The operator of `term`, on the text of its parts.
    fn join(&self, term: Term, parts: &[Text]) -> Text {
        let part = |index: usize, level: Level| parts[index].within(level);
        let (text, level) = match self.terms.node(term) {
            // A name or a variable that is not bound occurs in no statement, so any value will do for it.
            Node::Metavariable(Sort::Weight, _) => return Text::atom("W.zero"),
            Node::Zero | Node::Name(_) | Node::Metavariable(..) => return Text::atom("0"),
            Node::One => return Text::atom("1"),
            Node::Weight(weight) => return Text::atom(&literal(self.terms.semiring(), weight, "W")),
            Node::WeightSum(..) => return Text::apply("W.add", parts),
            Node::WeightProduct(..) => return Text::apply("W.mul", parts),
            Node::WeightStar(_) => return Text::apply("W.star", parts),
            Node::Not(_) => (format!("!{}", part(0, Level::Atom)), Level::Negation),
            Node::Plus(..) => (format!("{} + {}", part(0, Level::Sum), part(1, Level::Product)), Level::Sum),
            Node::Seq(..) => (format!("{} · {}", part(0, Level::Product), part(1, Level::Postfix)), Level::Product),
            Node::Star(_) => (format!("{}^*", part(0, Level::Atom)), Level::Postfix),
            Node::Scale(..) => (format!("{} @ {}", part(0, Level::Postfix), part(1, Level::Atom)), Level::Postfix),
            _ => todo!(),
        };
        Text::of(text, level, parts)
    }

    /// A proof of `test term`, for a term that is one by its syntax.
    pub fn test_proof(&mut self, term: Term) -> Text {
        if let Some(proof) = self.known(term).tests.get(&term) {
            return proof.clone();
        }
        let node = self.terms.node(term);
        let law = match node {
            Node::One => "test_one laws",
            Node::Not(_) => "test_neg laws",
            Node::Plus(..) => "test_plus laws",
            Node::Seq(..) => "test_seq laws",
            _ => "test_zero laws",
        };
        let mut arguments: Vec<Text> = node.parts().map(|part| self.term(part)).collect();
        arguments.extend(node.parts().map(|part| deep(|| self.test_proof(part))));
        let mut proof = Text::apply(law, &arguments);
        if proof.size > TEST_PROOF_SIZE {
            let claim = Text::apply("test", &[self.term(term)]);
            proof = self.define("is_test", claim.bare(), &proof);
        }
        self.known(term).tests.insert(term, proof.clone());
        proof
    }

    pub fn equation(&mut self, equation: Equation) -> String {
        let relation = crate::export::document::as_relation(&self.terms, equation);
        relation_text(&self.term(relation.left), relation.kind, &self.term(relation.right))
    }
}

fn relation_text(left: &Text, kind: RelationKind, right: &Text) -> String {
    format!("{} {} {}", left.bare(), crate::export::document::sign(kind), right.bare())
}
