//! Relations as the library writes them: `[p]⋅a + [!(p ⊓ q)]⋅b ≦ c^*`.

use rustc_hash::FxHashMap;

use crate::export::coq::terms::Looseness;
use crate::trusted::kernel::{Node, Relation, RelationKind, Term, Terms};

pub struct LibraryNotation<'a> {
    pub terms: &'a Terms,
    /// The names of the algebra and of its object.
    pub algebra: &'a str,
    pub object: &'a str,
    /// The text of names and of large parts, as terms.
    pub as_terms: FxHashMap<Term, String>,
    /// The same for those that are tests, as they stand between `[` and `]`.
    pub as_tests: FxHashMap<Term, String>,
}

impl LibraryNotation<'_> {
    pub fn term_type(&self) -> String {
        format!("{0} {1} {1}", self.algebra, self.object)
    }

    pub fn relation(&self, Relation { kind, left, right }: Relation) -> String {
        let (left, sign, right) = match kind {
            RelationKind::Equal | RelationKind::Triple => (left, "≡", right),
            RelationKind::Below => (left, "≦", right),
            RelationKind::Above => (right, "≦", left),
        };
        let side = |it: Term| if it == Term::ZERO { "0".to_owned() } else { self.term(it) };
        // Without a name, nothing tells Coq which algebra is meant.
        if self.terms.subterms([left, right]).iter().any(|it| self.as_terms.contains_key(it)) {
            format!("{} {sign} {}", side(left), side(right))
        } else {
            format!("({} : {}) {sign} {}", side(left), self.term_type(), side(right))
        }
    }

    pub fn term(&self, term: Term) -> String {
        self.term_within(term, Looseness::Sum)
    }

    pub fn test(&self, test: Term) -> String {
        self.test_within(test, Looseness::Sum)
    }

    fn term_within(&self, term: Term, level: Looseness) -> String {
        if let Some(name) = self.as_terms.get(&term) {
            return name.clone();
        }
        let part = |it, level| self.term_within(it, level);
        let (text, own) = match self.terms.node(term) {
            Node::One => ("1".to_owned(), Looseness::Atom),
            Node::Not(_) => (format!("[{}]", self.test(term)), Looseness::Atom),
            Node::Plus(x, y) => {
                (format!("{} + {}", part(x, Looseness::Sum), part(y, Looseness::Product)), Looseness::Sum)
            }
            Node::Seq(x, y) => {
                (format!("{}⋅{}", part(x, Looseness::Product), part(y, Looseness::Negation)), Looseness::Product)
            }
            Node::Star(x) => (format!("{}^*", part(x, Looseness::Atom)), Looseness::Atom),
            // The library's `0` may go from any object to any other, and its neighbours need not say which.
            _ => (format!("zer {0} {0}", self.object), Looseness::Negation),
        };
        if own > level { format!("({text})") } else { text }
    }

    fn test_within(&self, test: Term, level: Looseness) -> String {
        if let Some(name) = self.as_tests.get(&test) {
            return name.clone();
        }
        let part = |it, level| self.test_within(it, level);
        let (text, own) = match self.terms.node(test) {
            Node::One => ("top".to_owned(), Looseness::Atom),
            Node::Not(b) => (format!("!{}", part(b, Looseness::Atom)), Looseness::Negation),
            Node::Plus(b, c) => {
                (format!("{} ⊔ {}", part(b, Looseness::Sum), part(c, Looseness::Product)), Looseness::Sum)
            }
            Node::Seq(b, c) => {
                (format!("{} ⊓ {}", part(b, Looseness::Product), part(c, Looseness::Negation)), Looseness::Product)
            }
            _ => ("bot".to_owned(), Looseness::Atom),
        };
        if own > level { format!("({text})") } else { text }
    }
}
