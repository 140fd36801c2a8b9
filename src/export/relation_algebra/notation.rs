//! Relations as the library writes them: `[p]⋅a + [!(p ⊓ q)]⋅b ≦ c^*`.

use rustc_hash::FxHashMap;

use crate::trusted::kernel::{Node, Relation, RelationKind, Term, Terms};

/// How loosely a piece of text binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Atom,
    Prefix,
    Product,
    Sum,
}

pub struct Notation<'a> {
    pub terms: &'a Terms,
    /// The names of the algebra and of its object.
    pub algebra: &'a str,
    pub object: &'a str,
    /// The text of names and of large parts, as terms.
    pub as_terms: FxHashMap<Term, String>,
    /// The same for those that are tests, as they stand between `[` and `]`.
    pub as_tests: FxHashMap<Term, String>,
}

impl Notation<'_> {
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
        self.term_within(term, Level::Sum)
    }

    pub fn test(&self, test: Term) -> String {
        self.test_within(test, Level::Sum)
    }

    fn term_within(&self, term: Term, level: Level) -> String {
        if let Some(name) = self.as_terms.get(&term) {
            return name.clone();
        }
        let part = |it, level| self.term_within(it, level);
        let (text, own) = match self.terms.node(term) {
            Node::One => ("1".to_owned(), Level::Atom),
            Node::Not(_) => (format!("[{}]", self.test(term)), Level::Atom),
            Node::Plus(x, y) => (format!("{} + {}", part(x, Level::Sum), part(y, Level::Product)), Level::Sum),
            Node::Seq(x, y) => (format!("{}⋅{}", part(x, Level::Product), part(y, Level::Prefix)), Level::Product),
            Node::Star(x) => (format!("{}^*", part(x, Level::Atom)), Level::Atom),
            // The library's `0` may go from any object to any other, and its neighbours need not say which.
            _ => (format!("zer {0} {0}", self.object), Level::Prefix),
        };
        if own > level { format!("({text})") } else { text }
    }

    fn test_within(&self, test: Term, level: Level) -> String {
        if let Some(name) = self.as_tests.get(&test) {
            return name.clone();
        }
        let part = |it, level| self.test_within(it, level);
        let (text, own) = match self.terms.node(test) {
            Node::One => ("top".to_owned(), Level::Atom),
            Node::Not(b) => (format!("!{}", part(b, Level::Atom)), Level::Prefix),
            Node::Plus(b, c) => (format!("{} ⊔ {}", part(b, Level::Sum), part(c, Level::Product)), Level::Sum),
            Node::Seq(b, c) => (format!("{} ⊓ {}", part(b, Level::Product), part(c, Level::Prefix)), Level::Product),
            _ => ("bot".to_owned(), Level::Atom),
        };
        if own > level { format!("({text})") } else { text }
    }
}
