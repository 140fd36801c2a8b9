//! Regular expressions in postfix form, and the terms that they stand for. A class has no term until its goal is
//! known, as the other classes of the goal decide how it is split.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::characters::Characters;
use super::class::Allowance;
use super::count::Count;
use super::names::{name_of, pattern_of};
use super::partition::{self, Class, Partition};
use crate::syntax::error::{InputError, Parsed, Place, quote};
use crate::syntax::limits::{MAX_NAMES, MAX_POWER, MAX_SYMBOLS, too_long, too_many};
use crate::terms::{Notation, Spelling};
use crate::trusted::kernel::{NameSort, Node, RelationKind, Semiring, Term, Terms};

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
    ///
    /// Actions are named by just the classes that the printed goal shows, so that it reads back with the same actions.
    /// Of those with the same characters it shows the first, and it shows a class that is also written as a choice, as
    /// in `a|b = [ab]`, as that choice.
    pub fn build(&self, notation: Notation, sides: &[OpRange]) -> (Terms, Spelling, Vec<Term>) {
        let (classes, lets) = self.used_by(sides);
        let mut seen = FxHashSet::default();
        let is_new = |&position: &u32| {
            let characters = &self.classes[position as usize].characters;
            !characters.is_empty() && seen.insert(characters)
        };
        let mut shown: Vec<u32> = classes.iter().copied().filter(is_new).collect();
        loop {
            let mut builder = RegularBuilder::new(notation, &self.classes, &classes, &shown);
            for &position in &lets {
                let (name, side) = &self.lets[position as usize];
                builder.define(position, name, &self.ops[side.clone()]);
            }
            let built = sides.iter().map(|side| builder.run(&self.ops[side.clone()])).collect();
            if shown.extract_if(.., |class| builder.choices.contains(&builder.classes[class])).count() == 0 {
                return (builder.terms, builder.spelling, built);
            }
        }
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
    /// The sums that were written as choices.
    choices: FxHashSet<Term>,
}

impl RegularBuilder {
    /// `used` and `shown` are positions in `all`. A shown class of several blocks gets a `let`, by which it is printed.
    fn new(notation: Notation, all: &[Class], used: &[u32], shown: &[u32]) -> Self {
        let at = |positions: &[u32]| Vec::from_iter(positions.iter().map(|&it| &all[it as usize]));
        let Partition { blocks, members } = Partition::new(&at(used), &at(shown));
        let mut terms = Terms::new(Semiring::boolean());
        let action = |block: &Class| {
            let name = terms.declare(&name_of(&block.pattern), NameSort::Action);
            terms.name(name.expect("every pattern has a name, and there is no test"))
        };
        let actions: Vec<Term> = blocks.iter().map(action).collect();
        let sums = members.iter().map(|members| terms.sum(members.iter().map(|&block| actions[block])));
        let classes: FxHashMap<u32, Term> = used.iter().copied().zip(sums).collect();
        let several = shown.iter().filter(|it| matches!(terms.node(classes[it]), Node::Plus(..)));
        let named = several.map(|it| (name_of(&all[*it as usize].pattern), classes[it])).collect();
        let spelling = Spelling { notation: Some(notation), lets: named, ..Spelling::default() };
        Self { terms, spelling, classes, lets: FxHashMap::default(), choices: FxHashSet::default() }
    }

    fn define(&mut self, position: u32, name: &str, ops: &[RegularOp]) {
        let term = self.run(ops);
        self.lets.insert(position, term);
        // The printer would take a name such as `c_5c_d` for the class that it spells.
        if !name.contains('_') || pattern_of(name).is_none() {
            self.spelling.lets.push((name.to_owned(), term));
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
                RegularOp::Choice => {
                    let (last, first) = (pop(&mut stack), pop(&mut stack));
                    let choice = self.terms.plus(first, last);
                    self.choices.insert(choice);
                    choice
                }
                RegularOp::Sequence => {
                    let (last, first) = (pop(&mut stack), pop(&mut stack));
                    self.terms.seq(first, last)
                }
            };
            stack.push(term);
        }
        pop(&mut stack)
    }
}
