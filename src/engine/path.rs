//! Derivations as the search builds them: steps between tidy terms, not yet theorems.
//!
//! Derivations of the parts of a term run side by side, and where several are about to use one rule they share a line.
//! The order of the lines is a shortest common supersequence of theirs, found for two at a time.

use std::rc::Rc;

use super::rules::{Rule, RuleBindings};
use super::tidy::{Expr, Exprs, Parts, TidyShape};
use crate::proof::Order;
use crate::trusted::stack::deep;

/// Derivations are compared by how much there is to read: the sizes of their terms, and this much for each line.
pub const COST_OF_A_LINE: u32 = 250;

/// A rule at particular terms.
#[derive(Clone, Debug)]
pub struct Instance {
    pub rule: Rc<Rule>,
    pub order: Order,
    pub bindings: RuleBindings,
    pub is_reversed: bool,
    pub from: Expr,
    pub to: Expr,
    /// For the premises that are shown, in order.
    pub premises: Vec<Path>,
}

impl Instance {
    /// For a rule with no variables, or one that a tactic has fitted itself.
    pub fn plain(rule: Rc<Rule>, from: Expr, order: Order, to: Expr) -> Self {
        Self { rule, order, bindings: RuleBindings::default(), is_reversed: false, from, to, premises: Vec::new() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Connective {
    Sum,
    Product,
    Star,
}

impl Connective {
    pub fn join(self, exprs: &mut Exprs, parts: &[Expr]) -> Expr {
        match self {
            Connective::Sum => exprs.sum(parts),
            Connective::Product => exprs.product(parts),
            Connective::Star => exprs.star(parts[0]),
        }
    }
}

/// A term, with the places marked at which a step changes it.
#[derive(Clone, Debug)]
pub enum Places {
    Nowhere(Expr),
    Here(Rc<Instance>),
    Inside(Connective, Rc<[Places]>),
    /// Places that overlap, as in `x + x + x`: first those, then these.
    Overlapping(Rc<[Places; 2]>),
}

impl Places {
    fn reversed(&self) -> Self {
        match self {
            Places::Nowhere(_) => self.clone(),
            Places::Here(it) => {
                let (from, to, is_reversed) = (it.to, it.from, !it.is_reversed);
                Places::Here(Rc::new(Instance { from, to, is_reversed, ..Instance::clone(it) }))
            }
            Places::Inside(joint, parts) => Places::Inside(*joint, parts.iter().map(Places::reversed).collect()),
            Places::Overlapping(both) => Places::Overlapping(Rc::new([both[1].reversed(), both[0].reversed()])),
        }
    }

    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Instance)) {
        match self {
            Places::Nowhere(_) => {}
            Places::Here(instance) => visitor(instance),
            Places::Inside(_, parts) => parts.iter().for_each(|part| part.visit(visitor)),
            Places::Overlapping(both) => both.iter().for_each(|part| part.visit(visitor)),
        }
    }
}

/// One line: one rule, at one or more places.
#[derive(Clone, Debug)]
pub struct PathStep {
    pub rule: Rc<Rule>,
    pub order: Order,
    pub places: Places,
    pub to: Expr,
    /// Of the terms before and after.
    sizes: [u32; 2],
    premise_lines: u32,
    premise_cost: u32,
}

impl PathStep {
    fn new(exprs: &Exprs, rule: Rc<Rule>, places: Places, from: Expr, to: Expr) -> Self {
        let (mut premises, mut order): (Vec<&Path>, _) = (Vec::new(), rule.conclusion.order);
        if !rule.is_unconditional || rule.is_credit() {
            places.visit(&mut |instance| {
                premises.extend(&instance.premises);
                order = order.max(instance.order);
            });
            premises.sort_by_key(|premise| (premise.from, premise.to));
            premises.dedup_by_key(|premise| (premise.from, premise.to));
        }
        let premise_lines = rule.further_lines + premises.iter().map(|it| it.lines_as_chain()).sum::<u32>();
        let first_line = |it: &Path| exprs.size(it.from) + COST_OF_A_LINE * u32::from(it.steps.len() != 1);
        let premise_cost = premises.iter().map(|premise| premise.cost() + first_line(premise)).sum::<u32>()
            + COST_OF_A_LINE * rule.further_lines;
        Self { rule, order, places, to, sizes: [from, to].map(|side| exprs.size(side)), premise_lines, premise_cost }
    }

    /// This step and the next in one line, if both use a rule that may overlap itself, and in one direction.
    fn fused(&self, next: &PathStep) -> Option<PathStep> {
        let rule = self.rule.shared(&next.rule).filter(|rule| rule.overlaps)?;
        let places = Places::Overlapping(Rc::new([self.places.clone(), next.places.clone()]));
        let mut directions = [false; 2];
        places.visit(&mut |instance| directions[usize::from(instance.is_reversed)] = true);
        let (order, sizes) = (self.order.max(next.order), [self.sizes[0], next.sizes[1]]);
        (directions != [true; 2] || self.rule.is_credit()).then(|| PathStep {
            rule: rule.clone(),
            places,
            order,
            sizes,
            ..*next
        })
    }

    /// Whether it, or a step of its premises, is still to be derived.
    fn is_on_credit(&self) -> bool {
        let mut found = self.rule.is_credit();
        if !self.rule.is_unconditional {
            self.places.visit(&mut |instance| found |= instance.premises.iter().any(Path::is_on_credit));
        }
        found
    }
}

#[derive(Clone, Debug)]
pub struct Path {
    pub from: Expr,
    pub to: Expr,
    pub steps: Vec<PathStep>,
}

impl Path {
    pub fn empty(expr: Expr) -> Self {
        Self { from: expr, to: expr, steps: Vec::new() }
    }

    pub fn of(exprs: &Exprs, instance: Instance) -> Self {
        let (rule, from, to) = (instance.rule.clone(), instance.from, instance.to);
        Self::single(exprs, rule, Places::Here(Rc::new(instance)), from, to)
    }

    pub fn single(exprs: &Exprs, rule: Rc<Rule>, places: Places, from: Expr, to: Expr) -> Self {
        let mut path = Self::empty(from);
        path.push(PathStep::new(exprs, rule, places, from, to));
        path
    }

    /// A step that leads back to an earlier term takes the detour away with it.
    fn push(&mut self, step: PathStep) {
        self.to = step.to;
        match self.steps.iter().position(|earlier| earlier.to == step.to) {
            _ if step.to == self.from => self.steps.clear(),
            Some(position) => self.steps.truncate(position + 1),
            None => match self.steps.last_mut().and_then(|last| Some((last.fused(&step)?, last))) {
                Some((fused, last)) => *last = fused,
                None => self.steps.push(step),
            },
        }
    }

    pub fn then(mut self, next: &Path) -> Self {
        debug_assert_eq!(self.to, next.from);
        next.steps.iter().for_each(|step| self.push(step.clone()));
        self
    }

    /// For a path of equations.
    pub fn reversed(&self) -> Self {
        debug_assert_eq!(self.order(), Order::Equal);
        let step = |(position, step): (usize, &PathStep)| {
            let sizes = [step.sizes[1], step.sizes[0]];
            PathStep { places: step.places.reversed(), to: self.at(position), sizes, ..step.clone() }
        };
        Self { from: self.to, to: self.from, steps: self.steps.iter().enumerate().rev().map(step).collect() }
    }

    /// The term after so many steps.
    pub fn at(&self, steps: usize) -> Expr {
        steps.checked_sub(1).map_or(self.from, |last| self.steps[last].to)
    }

    /// The steps in this range.
    pub fn slice(&self, steps: std::ops::Range<usize>) -> Self {
        Self { from: self.at(steps.start), to: self.at(steps.end), steps: self.steps[steps].to_vec() }
    }

    pub fn is_on_credit(&self) -> bool {
        self.steps.iter().any(PathStep::is_on_credit)
    }

    pub fn order(&self) -> Order {
        self.steps.iter().map(|step| step.order).max().unwrap_or(Order::Equal)
    }

    /// The lines that it adds to a chain, with those of its premises.
    pub fn lines(&self) -> u32 {
        self.steps.iter().map(|step| 1 + step.premise_lines).sum()
    }

    pub fn cost(&self) -> u32 {
        self.steps.iter().map(|step| COST_OF_A_LINE + (step.sizes[0] + step.sizes[1]) / 2 + step.premise_cost).sum()
    }

    /// The cost, with each further line counted dearer than the last: a long derivation is hard to keep in view.
    pub fn effort(&self) -> u32 {
        self.cost() + 20 * self.lines().min(1_000).pow(2)
    }

    /// A chain of one step is written on one line, and a longer one gives its first term a line.
    pub fn lines_as_chain(&self) -> u32 {
        self.lines() + u32::from(self.steps.len() != 1)
    }

    /// `before self after`.
    pub fn between(self, exprs: &mut Exprs, before: Expr, after: Expr) -> Self {
        if (before, after) == (Expr::ONE, Expr::ONE) {
            return self;
        }
        Self::beside(exprs, Connective::Product, &[Self::empty(before), self, Self::empty(after)])
    }

    /// `self + others`.
    pub fn plus(self, exprs: &mut Exprs, others: Expr) -> Self {
        if others == Expr::ZERO { self } else { Self::beside(exprs, Connective::Sum, &[self, Self::empty(others)]) }
    }

    /// A derivation for each part of `whole`, side by side.
    pub fn in_parts(exprs: &mut Exprs, whole: Expr, mut changes: Vec<Path>) -> Self {
        let joint = match *exprs.shape(whole) {
            TidyShape::Test(_) | TidyShape::Action(_) => return Self::empty(whole),
            TidyShape::Sum(_) => Connective::Sum,
            TidyShape::Product(weight, _) => {
                changes.push(Self::empty(exprs.scalar(weight)));
                Connective::Product
            }
            TidyShape::Star(_) => Connective::Star,
        };
        Self::beside(exprs, joint, &changes)
    }

    /// Follows this derivation in the part of `whole` at one position.
    pub fn at_part(self, exprs: &mut Exprs, whole: Expr, position: usize) -> Self {
        let mut changes: Vec<Path> = exprs.parts(whole).into_iter().map(Self::empty).collect();
        changes[position] = self;
        Self::in_parts(exprs, whole, changes)
    }

    /// Follows this derivation wherever its first term occurs in `whole`.
    pub fn within(&self, exprs: &mut Exprs, whole: Expr) -> Self {
        if whole <= self.from {
            return if whole == self.from { self.clone() } else { Self::empty(whole) };
        }
        let changes: Vec<Path> = exprs.parts(whole).into_iter().map(|it| deep(|| self.within(exprs, it))).collect();
        let is_unchanged = changes.iter().all(|change| change.steps.is_empty());
        if is_unchanged { Self::empty(whole) } else { Self::in_parts(exprs, whole, changes) }
    }

    /// The derivations of the parts of a sum, a product or a star, side by side.
    pub fn beside(exprs: &mut Exprs, joint: Connective, parts: &[Path]) -> Self {
        let mut longest_first: Vec<usize> = (0..parts.len()).collect();
        longest_first.sort_by_key(|&part| std::cmp::Reverse(parts[part].steps.len()));
        let schedule = longest_first.into_iter().fold(Vec::new(), |lines, part| interleave(lines, part, &parts[part]));

        let mut done = vec![0; parts.len()];
        let mut current: Parts = parts.iter().map(|part| part.from).collect();
        let mut path = Self::empty(joint.join(exprs, &current));
        for (rule, movers) in schedule {
            let mut places: Vec<Places> = current.iter().map(|&part| Places::Nowhere(part)).collect();
            for part in movers {
                let step = &parts[part].steps[done[part]];
                (places[part], current[part]) = (step.places.clone(), step.to);
                done[part] += 1;
            }
            let to = joint.join(exprs, &current);
            path.push(PathStep::new(exprs, rule, Places::Inside(joint, places.into()), path.to, to));
        }
        path
    }
}

/// Each line's rule, and the parts that take their next step in it.
type Schedule = Vec<(Rc<Rule>, Vec<usize>)>;

fn interleave(lines: Schedule, part: usize, path: &Path) -> Schedule {
    let steps = &path.steps;
    if steps.is_empty() {
        return lines;
    }
    let agree = |line: usize, step: usize| lines[line].0.shared(&steps[step].rule).is_some();
    // `shared[line][step]`: how many of the lines and steps from there on can be paired.
    let mut shared = vec![vec![0u32; steps.len() + 1]; lines.len() + 1];
    for (line, step) in (0..lines.len()).rev().flat_map(|line| (0..steps.len()).rev().map(move |step| (line, step))) {
        let skipping = shared[line + 1][step].max(shared[line][step + 1]);
        shared[line][step] = if agree(line, step) { shared[line + 1][step + 1] + 1 } else { skipping };
    }
    let (mut merged, mut step) = (Schedule::new(), 0);
    for (line, (rule, movers)) in lines.iter().enumerate() {
        while step < steps.len() && !agree(line, step) && shared[line][step + 1] > shared[line + 1][step] {
            merged.push((steps[step].rule.clone(), vec![part]));
            step += 1;
        }
        let joins = step < steps.len() && agree(line, step);
        let rule = joins.then(|| rule.shared(&steps[step].rule)).flatten().unwrap_or(rule);
        merged.push((rule.clone(), movers.iter().copied().chain(joins.then_some(part)).collect()));
        step += usize::from(joins);
    }
    merged.extend(steps[step..].iter().map(|step| (step.rule.clone(), vec![part])));
    merged
}

/// The derivation with the least to read among those offered so far, and the first of those.
#[derive(Default)]
pub struct Shortest(pub Option<Path>);

impl Shortest {
    pub fn offer(&mut self, path: Option<Path>) {
        if path.as_ref().is_some_and(|path| self.0.as_ref().is_none_or(|best| path.effort() < best.effort())) {
            self.0 = path;
        }
    }

    pub fn lines(&self) -> u32 {
        self.0.as_ref().map_or(u32::MAX, Path::lines)
    }
}
