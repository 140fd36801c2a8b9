//! Reads the notation of the files in `axioms/`. They are compiled in, so a slip in them is a bug and panics.
//!
//! Every letter is a variable: `b` to `h` are tests, `r` to `t` weights, and the others terms. After `@` stands a
//! weight variable, `zero`, `one`, or a weight expression in brackets. Binary operators group to the left.

use super::{Node, Relation, RelationKind, Sort, Term, Terms};

/// Reads `premise, premise => conclusion`, or a conclusion alone.
pub fn rule(terms: &mut Terms, text: &str) -> (Vec<Relation>, Relation) {
    match text.split_once("=>") {
        Some((premises, conclusion)) => {
            (premises.split(',').map(|premise| relation(terms, premise)).collect(), relation(terms, conclusion))
        }
        None => (Vec::new(), relation(terms, text)),
    }
}

fn relation(terms: &mut Terms, text: &str) -> Relation {
    let (kind, sign) = if text.contains("<=") { (RelationKind::Below, "<=") } else { (RelationKind::Equal, "=") };
    let (left, right) = text.split_once(sign).unwrap_or_else(|| panic!("`{text}` is no relation"));
    Relation { kind, left: term(terms, left), right: term(terms, right) }
}

pub fn term(terms: &mut Terms, text: &str) -> Term {
    let mut reader = Reader { terms, rest: text.trim_start() };
    let term = reader.sum(Sort::Term);
    assert!(reader.rest.is_empty(), "`{}` is left over in `{text}`", reader.rest);
    term
}

/// The variable that a letter stands for. Its number is the letter's place in the alphabet, from 0.
pub fn variable(letter: u8) -> Node {
    let sort = match letter {
        b'b'..=b'h' => Sort::Test,
        b'r'..=b't' => Sort::Weight,
        _ => Sort::Term,
    };
    Node::Metavariable(sort, u32::from(letter - b'a'))
}

struct Reader<'a> {
    terms: &'a mut Terms,
    rest: &'a str,
}

impl Reader<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn make(&mut self, node: Node) -> Term {
        self.terms.make(node).unwrap_or_else(|why| panic!("{why}, before `{}`", self.rest))
    }

    fn sum(&mut self, sort: Sort) -> Term {
        let mut sum = self.product(sort);
        while self.eat("+") {
            let next = self.product(sort);
            sum = self.make(if sort == Sort::Weight { Node::WeightSum(sum, next) } else { Node::Plus(sum, next) });
        }
        sum
    }

    fn product(&mut self, sort: Sort) -> Term {
        let mut all = self.postfix(sort);
        while !self.rest.is_empty() && !self.rest.starts_with(['+', ')']) {
            let next = self.postfix(sort);
            all = self.make(if sort == Sort::Weight { Node::WeightProduct(all, next) } else { Node::Seq(all, next) });
        }
        all
    }

    fn postfix(&mut self, sort: Sort) -> Term {
        let mut term = self.operand(sort);
        loop {
            let node = if self.eat("*") {
                if sort == Sort::Weight { Node::WeightStar(term) } else { Node::Star(term) }
            } else if self.eat("@") {
                Node::Scale(term, self.operand(Sort::Weight))
            } else {
                return term;
            };
            term = self.make(node);
        }
    }

    fn operand(&mut self, sort: Sort) -> Term {
        let node = if self.eat("(") {
            let inner = self.sum(sort);
            assert!(self.eat(")"), "a bracket is not closed before `{}`", self.rest);
            return inner;
        } else if self.eat("!") {
            Node::Not(self.operand(sort))
        } else if self.eat("zero") {
            Node::Weight(self.terms.semiring().zero())
        } else if self.eat("one") {
            Node::Weight(self.terms.semiring().one())
        } else if self.eat("0") {
            Node::Zero
        } else if self.eat("1") {
            Node::One
        } else {
            let letter = self.rest.bytes().next().filter(u8::is_ascii_lowercase);
            let letter = letter.unwrap_or_else(|| panic!("a term is missing before `{}`", self.rest));
            self.rest = self.rest[1..].trim_start();
            variable(letter)
        };
        self.make(node)
    }
}
