//! Regular expressions in postfix form, and the terms that they stand for. A class has no term until its goal is
//! known, as the other classes of the goal decide how it is split.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::characters::Characters;
use super::class::Allowance;
use super::count::Count;
use super::names::name_of;
use super::partition::{self, Class, Partition};
use crate::syntax::error::{InputError, Parsed, Place, quote};
use crate::syntax::limits::{MAX_NAMES, MAX_POWER, MAX_SYMBOLS, too_long, too_many};
use crate::terms::{Notation, Spelling};
use crate::trusted::kernel::{NameSort, RelationKind, Semiring, Term, Terms};

/// Each takes its operands from a stack, and leaves its result there.
#[derive(Clone, Copy, Debug)]
pub enum RegularOp {
    /// By position in [`RegularCode::classes`].
    Class(u32),
    /// By position in [`RegularCode::lets`].
    Let(u32),
    Nothing,
    EmptyWord,
    Choice,
    Sequence,
    Repeat(Count),
}

/// The ops of one expression.
pub type OpRange = Range<usize>;

/// What stands between two sides of a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Joint {
    Relation(RelationKind),
    And,
    Implies,
    Iff,
}

/// Each with the place of its sign.
pub type Joints<'s> = Vec<(Joint, Place<'s>)>;

/// The sides of a statement, and the joint between each two.
#[derive(Default)]
pub struct Sides<'s> {
    pub sides: Vec<OpRange>,
    pub joints: Joints<'s>,
}

/// All the expressions of an input.
#[derive(Debug, Default)]
pub struct RegularCode {
    ops: Vec<RegularOp>,
    classes: Vec<Class>,
    class_by_pattern: FxHashMap<String, u32>,
    lets: Vec<(String, OpRange)>,
    let_by_name: FxHashMap<String, u32>,
    pub allowance: Allowance,
}

impl RegularCode {
    /// The position of the next op.
    pub fn here(&self) -> usize {
        self.ops.len()
    }

    pub fn emit(&mut self, op: RegularOp, place: Place) -> Parsed {
        self.allowance.spend(1).map_err(|_| too_long(place))?;
        self.ops.push(op);
        Ok(())
    }

    /// Repeats the expression whose ops start at `start`. One that is repeated no times is dropped, so that its classes
    /// split no others.
    pub fn repeat(&mut self, start: usize, count: Count, place: Place) -> Parsed {
        if count.most == Some(0) {
            self.ops.truncate(start);
            return self.emit(RegularOp::EmptyWord, place);
        }
        let copies = count.most.unwrap_or(count.least);
        if copies > MAX_POWER {
            return Err(too_often(place));
        }
        self.allowance.spend(copies.saturating_sub(1) as usize).map_err(|_| too_long(place))?;
        self.emit(RegularOp::Repeat(count), place)
    }

    /// `pattern` matches just `characters`.
    pub fn class(&mut self, characters: Characters, pattern: String, place: Place) -> Parsed<RegularOp> {
        if let Some(&known) = self.class_by_pattern.get(&pattern) {
            return Ok(RegularOp::Class(known));
        }
        if self.classes.len() == MAX_NAMES {
            return Err(too_many("characters and classes", place));
        }
        let position = self.classes.len() as u32;
        self.class_by_pattern.insert(pattern.clone(), position);
        self.classes.push(Class { characters, pattern });
        Ok(RegularOp::Class(position))
    }

    pub fn define(&mut self, name: Place, side: OpRange) -> Parsed {
        if self.let_by_name.insert(name.text().to_owned(), self.lets.len() as u32).is_some() {
            return Err(name.error(format!("{} is already defined by a `let`", quote(name.text()))));
        }
        self.lets.push((name.text().to_owned(), side));
        Ok(())
    }

    pub fn defined(&self, name: &str) -> Option<RegularOp> {
        self.let_by_name.get(name).copied().map(RegularOp::Let)
    }

    /// Refuses classes that would split each other into too many blocks.
    pub fn check_classes(&mut self) -> Parsed {
        let cost = partition::cost(&Vec::from_iter(&self.classes));
        self.allowance.spend(cost).map_err(|_| {
            InputError::new(format!(
                "the input is longer than the limit of {MAX_SYMBOLS} symbols, with a class counted once for each range \
                 into which the other classes cut it"
            ))
        })
    }

    /// The term of each of `sides`, in a store of their own.
    pub fn build(&self, notation: Notation, sides: &[OpRange]) -> (Terms, Spelling, Vec<Term>) {
        let (classes, lets) = self.used_by(sides);
        let mut builder = RegularBuilder {
            terms: Terms::new(Semiring::boolean()),
            spelling: Spelling { notation: Some(notation), ..Spelling::default() },
            classes: FxHashMap::default(),
            lets: FxHashMap::default(),
        };
        builder.split(classes.iter().map(|&it| (it, &self.classes[it as usize])).collect());
        for position in lets {
            let (name, side) = &self.lets[position as usize];
            let term = builder.run(&self.ops[side.clone()]);
            builder.lets.insert(position, term);
            builder.spelling.lets.push((name.clone(), term));
        }
        let built = sides.iter().map(|side| builder.run(&self.ops[side.clone()])).collect();
        (builder.terms, builder.spelling, built)
    }

    /// The classes as they are met, so that their order does not depend on other goals, and the `let`s in order.
    fn used_by(&self, sides: &[OpRange]) -> (Vec<u32>, BTreeSet<u32>) {
        let (mut classes, mut seen, mut lets) = (Vec::new(), FxHashSet::default(), BTreeSet::new());
        let mut pending: Vec<&OpRange> = sides.iter().rev().collect();
        while let Some(side) = pending.pop() {
            for &op in &self.ops[side.clone()] {
                match op {
                    RegularOp::Class(class) if seen.insert(class) => classes.push(class),
                    RegularOp::Let(position) if lets.insert(position) => pending.push(&self.lets[position as usize].1),
                    _ => {}
                }
            }
        }
        (classes, lets)
    }
}

pub fn too_often(place: Place) -> InputError {
    place.error(format!("the count {} is above the limit of {MAX_POWER}", quote(place.text())))
}

struct RegularBuilder {
    terms: Terms,
    spelling: Spelling,
    classes: FxHashMap<u32, Term>,
    lets: FxHashMap<u32, Term>,
}

impl RegularBuilder {
    /// A class of several blocks gets a `let`, by which it is printed as it was written.
    fn split(&mut self, classes: Vec<(u32, &Class)>) {
        let Partition { blocks, members } = Partition::new(&Vec::from_iter(classes.iter().map(|it| it.1)));
        let action = |block: &Class| {
            let name = self.terms.declare(&name_of(&block.pattern), NameSort::Action);
            self.terms.name(name.expect("every pattern has a name, and there is no test"))
        };
        let actions: Vec<Term> = blocks.iter().map(action).collect();
        for ((position, class), members) in classes.into_iter().zip(members) {
            let sum = self.terms.sum(members.iter().map(|&block| actions[block]));
            self.classes.insert(position, sum);
            if members.len() > 1 {
                self.spelling.lets.push((name_of(&class.pattern), sum));
            }
        }
    }

    fn run(&mut self, ops: &[RegularOp]) -> Term {
        let mut stack = Vec::new();
        let pop = |stack: &mut Vec<Term>| stack.pop().expect("each operator is written after its operands");
        for &op in ops {
            let term = match op {
                RegularOp::Class(position) => self.classes[&position],
                RegularOp::Let(position) => self.lets[&position],
                RegularOp::Nothing => Term::ZERO,
                RegularOp::EmptyWord => Term::ONE,
                RegularOp::Repeat(count) => count.build(&mut self.terms, &mut self.spelling, pop(&mut stack)),
                RegularOp::Choice | RegularOp::Sequence => {
                    let (last, first) = (pop(&mut stack), pop(&mut stack));
                    if let RegularOp::Choice = op { self.terms.plus(first, last) } else { self.terms.seq(first, last) }
                }
            };
            stack.push(term);
        }
        pop(&mut stack)
    }
}
