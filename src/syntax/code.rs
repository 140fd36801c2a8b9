//! Expressions in postfix form, and the terms that they stand for.
//!
//! Building a goal costs the size of its own code and of the `let`s that it uses, whatever else the file holds.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::trusted::certificate::{Form, Spelling};
use crate::trusted::kernel::{Name, Relation, RelationKind, Term, Terms, Weight};
use crate::trusted::stack::deep;

/// A spelling, by its position in [`super::symbols::Symbols`].
pub type Symbol = u32;

/// Each takes its operands from a stack, and leaves its result there.
#[derive(Clone, Copy, Debug)]
pub enum Op {
    Symbol(Symbol),
    /// `0`, `1`, or a side of a goal in the `gkat` format.
    Term(Term),
    Not,
    Plus,
    Seq,
    Star,
    /// `e e*`.
    Repeat,
    Power(u32),
    Scale(Weight),
    If {
        has_else: bool,
    },
    While,
}

/// The code of a relation leaves its two sides on the stack.
#[derive(Clone, Debug)]
pub struct RelationCode {
    pub kind: RelationKind,
    pub ops: Range<usize>,
}

#[derive(Clone, Debug)]
pub struct Let {
    pub name: String,
    pub symbol: Symbol,
    pub ops: Range<usize>,
}

#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    Name(Name),
    /// By position in [`Code::lets`].
    Let(usize),
}

/// All the expressions of an input.
#[derive(Clone, Debug, Default)]
pub struct Code {
    pub ops: Vec<Op>,
    pub lets: Vec<Let>,
    /// By symbol. It is filled once the sorts are settled, and they make every term well sorted.
    pub meanings: Vec<Meaning>,
}

/// Runs code into one term store, and notes how the terms were written.
pub struct Builder<'c> {
    code: &'c Code,
    terms: Terms,
    spelling: Spelling,
    lets: FxHashMap<usize, Term>,
    stack: Vec<Term>,
}

impl<'c> Builder<'c> {
    pub fn new(code: &'c Code, terms: Terms, spelling: Spelling) -> Self {
        Self { code, terms, spelling, lets: FxHashMap::default(), stack: Vec::new() }
    }

    pub fn relation(&mut self, relation: &RelationCode) -> Relation {
        let right = self.term(relation.ops.clone());
        Relation { kind: relation.kind, left: self.pop(), right }
    }

    pub fn term(&mut self, ops: Range<usize>) -> Term {
        for &op in &self.code.ops[ops] {
            let term = self.apply(op);
            self.stack.push(term);
        }
        self.pop()
    }

    /// The spelling has the `let`s that were used, in the order of the input.
    pub fn finish(mut self) -> (Terms, Spelling) {
        let mut lets: Vec<(usize, Term)> = self.lets.into_iter().collect();
        lets.sort_unstable();
        self.spelling.lets = lets.into_iter().map(|(index, term)| (self.code.lets[index].name.clone(), term)).collect();
        (self.terms, self.spelling)
    }

    fn pop(&mut self) -> Term {
        self.stack.pop().expect("the parser writes each operator after its operands")
    }

    fn apply(&mut self, op: Op) -> Term {
        let last = match op {
            Op::Symbol(symbol) => return self.symbol(symbol),
            Op::Term(term) => return term,
            _ => self.pop(),
        };
        match op {
            Op::Symbol(_) | Op::Term(_) => last,
            Op::Not => self.terms.not(last),
            Op::Star => self.terms.star(last),
            Op::Scale(weight) => self.terms.scale(last, weight),
            Op::Plus => self.binary(Terms::plus, last),
            Op::Seq => self.binary(Terms::seq, last),
            Op::Repeat => {
                let more = self.terms.star(last);
                self.terms.seq(last, more)
            }
            Op::Power(copies) => {
                let power = self.terms.product(std::iter::repeat_n(last, copies as usize));
                if copies < 2 { power } else { self.written(power, Form::Power(copies)) }
            }
            Op::If { has_else } => {
                let (then, otherwise) = if has_else { (self.pop(), Some(last)) } else { (last, None) };
                let conditional = self.binary(|terms, test, then| terms.conditional(test, then, otherwise), then);
                self.written(conditional, Form::If)
            }
            Op::While => {
                let while_loop = self.binary(Terms::while_loop, last);
                self.written(while_loop, Form::While)
            }
        }
    }

    fn binary(&mut self, build: impl FnOnce(&mut Terms, Term, Term) -> Term, last: Term) -> Term {
        let first = self.pop();
        build(&mut self.terms, first, last)
    }

    fn written(&mut self, term: Term, form: Form) -> Term {
        self.spelling.forms.insert(term, form);
        term
    }

    fn symbol(&mut self, symbol: Symbol) -> Term {
        match self.code.meanings[symbol as usize] {
            Meaning::Name(name) => self.terms.name(name),
            Meaning::Let(index) => self.lets.get(&index).copied().unwrap_or_else(|| {
                let term = deep(|| self.term(self.code.lets[index].ops.clone()));
                self.lets.insert(index, term);
                term
            }),
        }
    }
}
