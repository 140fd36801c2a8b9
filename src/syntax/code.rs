//! Expressions in postfix form, and the terms that they stand for.
//!
//! Building a goal costs the size of its own code and of the `let`s that it uses, whatever else the file holds.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::remarks::{Occasion, Remark};
use crate::terms::{Form, Spelling};
use crate::trusted::kernel::{Comparison, Name, Node, Operator, Relation, RelationKind, Semiring, Term, Terms, Weight};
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
    /// `1 + e`.
    Optional,
    Power(u32),
    If {
        has_else: bool,
    },
    While,
    /// A weight of [`Code::semiring`].
    Weight(Weight),
    WeightSum,
    WeightProduct,
    WeightStar,
    /// `e@w`, which is bare if `e` is a `1` that was left out.
    Scale {
        is_bare: bool,
    },
    /// `@E`.
    Weigh,
    /// `e; @E`, written `e@E`.
    Weighted,
    /// By position in [`Code::numbers`].
    Number(u32),
    Truth(bool),
    Operation(Operator),
    Minus,
    Abs,
    Compare(Comparison),
    /// Leaves a test as it is, and notes that it was written `[C]`.
    Condition,
    Assign,
    AssignAny,
    /// `b := [C]`.
    Flag,
    /// By position in [`Code::remarks`]. It leaves the stack as it is.
    Remark(u32),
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

impl Meaning {
    /// For a symbol in a word, a model, a store or a list of values.
    pub fn name(self) -> Name {
        match self {
            Meaning::Name(name) => name,
            Meaning::Let(_) => unreachable!("a `let` in the place of a name has been refused"),
        }
    }
}

/// All the expressions of an input.
#[derive(Clone, Debug)]
pub struct Code {
    pub ops: Vec<Op>,
    pub lets: Vec<Let>,
    pub numbers: Vec<i64>,
    /// It numbers the weights of the whole input.
    pub semiring: Semiring,
    pub remarks: Vec<Remark>,
    /// The remark, by position, that goes with every use of a symbol.
    pub symbol_remarks: FxHashMap<Symbol, u32>,
    /// By symbol. It is filled once the sorts are settled, and they make every term well sorted.
    pub meanings: Vec<Meaning>,
}

impl Code {
    pub fn new() -> Self {
        let (ops, lets, numbers, remarks, symbol_remarks, meanings) = Default::default();
        Self { ops, lets, numbers, semiring: Semiring::boolean(), remarks, symbol_remarks, meanings }
    }

    /// Where the next op goes.
    pub fn end(&self) -> usize {
        self.ops.len()
    }
}

/// Runs code into one term store, and notes how the terms were written.
pub struct Builder<'c> {
    code: &'c Code,
    terms: Terms,
    spelling: Spelling,
    lets: FxHashMap<usize, Term>,
    stack: Vec<Term>,
    remarks: BTreeSet<u32>,
}

impl<'c> Builder<'c> {
    pub fn new(code: &'c Code, terms: Terms, spelling: Spelling) -> Self {
        Self { code, terms, spelling, lets: FxHashMap::default(), stack: Vec::new(), remarks: BTreeSet::new() }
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

    /// Those of the code that has been run.
    pub fn remarks(&self) -> Vec<&'c Remark> {
        self.remarks.iter().map(|&position| &self.code.remarks[position as usize]).collect()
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
        match op {
            Op::Symbol(symbol) => self.symbol(symbol),
            Op::Term(term) => term,
            Op::Weight(weight) => {
                let own = self.terms.semiring().import(&self.code.semiring, weight);
                self.terms.weight(own.expect("the weights of a goal fit where those of the whole input did"))
            }
            Op::Number(position) => self.terms.build(Node::Number(self.code.numbers[position as usize].into())),
            Op::Truth(truth) => self.terms.build(Node::Truth(truth)),
            Op::Not => self.unary(Node::Not),
            Op::Star => self.unary(Node::Star),
            Op::WeightStar => self.unary(Node::WeightStar),
            Op::Minus => self.unary(Node::Minus),
            Op::Abs => self.unary(Node::Abs),
            Op::AssignAny => self.unary(Node::AssignAny),
            Op::Plus => self.binary(Node::Plus),
            Op::Seq => self.binary(Node::Seq),
            Op::WeightSum => self.binary(Node::WeightSum),
            Op::WeightProduct => self.binary(Node::WeightProduct),
            Op::Scale { is_bare: false } => self.binary(Node::Scale),
            Op::Assign => self.binary(Node::Assign),
            Op::Operation(operator) => self.binary(|x, y| Node::Operation(operator, x, y)),
            Op::Compare(comparison) => self.binary(|x, y| Node::Compare(comparison, x, y)),
            Op::Remark(position) => {
                let last = self.pop();
                if self.code.remarks[position as usize].occasion != Occasion::AfterTest || self.terms.is_test(last) {
                    self.remarks.insert(position);
                }
                last
            }
            Op::Power(copies @ (0 | 1)) => [Term::ONE, self.pop()][copies as usize],
            _ => {
                let (term, form) = self.abbreviation(op);
                self.spelling.forms.insert(term, form);
                term
            }
        }
    }

    /// The term of an op that the kernel has no operator for, and how it was written.
    fn abbreviation(&mut self, op: Op) -> (Term, Form) {
        let last = self.pop();
        match op {
            Op::Repeat => {
                let more = self.terms.star(last);
                (self.terms.seq(last, more), Form::Repeat)
            }
            Op::Optional => (self.terms.plus(Term::ONE, last), Form::Optional),
            Op::Power(copies) => (self.terms.product(std::iter::repeat_n(last, copies as usize)), Form::Power(copies)),
            Op::Weigh => (self.terms.build(Node::Weigh(last)), Form::Weight),
            Op::Condition => (last, Form::Condition),
            _ => {
                let first = self.pop();
                match op {
                    Op::If { has_else: false } => (self.terms.conditional(first, last, None), Form::If),
                    Op::If { has_else: true } => {
                        let test = self.pop();
                        (self.terms.conditional(test, first, Some(last)), Form::If)
                    }
                    Op::While => (self.terms.while_loop(first, last), Form::While),
                    Op::Scale { .. } => (self.terms.build(Node::Scale(first, last)), Form::Weight),
                    Op::Weighted => (self.terms.seq(first, last), Form::Weighted),
                    Op::Flag => {
                        let [set, clear] = [true, false].map(|truth| {
                            let truth = self.terms.build(Node::Truth(truth));
                            self.terms.build(Node::Assign(first, truth))
                        });
                        (self.terms.conditional(last, set, Some(clear)), Form::Flag)
                    }
                    _ => unreachable!("{op:?} abbreviates nothing"),
                }
            }
        }
    }

    fn unary(&mut self, node: impl FnOnce(Term) -> Node) -> Term {
        let operand = self.pop();
        self.terms.build(node(operand))
    }

    fn binary(&mut self, node: impl FnOnce(Term, Term) -> Node) -> Term {
        let (last, first) = (self.pop(), self.pop());
        self.terms.build(node(first, last))
    }

    fn symbol(&mut self, symbol: Symbol) -> Term {
        self.remarks.extend(self.code.symbol_remarks.get(&symbol));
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
