//! Using a rule: at terms that a tactic gives, backwards from a subgoal, or wherever one of its sides matches.

use std::rc::Rc;

use super::memo::Rewrite;
use super::path::{Connective, Instance, Path, Shortest};
use super::rules::{AROUND, Direction, Law, Matcher, PatternPair, Rule, RuleBindings};
use super::search::{Search, Subgoal, Tactic};
use super::tidy::Expr;
use crate::proof::Order;
use crate::trusted::kernel::{Node, Sort};

/// What the premises of one rewrite may take.
const PREMISE_DEPTH: u32 = 1;
const PREMISE_FUEL: u32 = 4_000;

/// How many matches of one law at one place are followed up.
pub const MATCHES_USED: usize = 6;

/// As a tactic, a law is applied backwards to a subgoal that has the shape of its conclusion.
impl Tactic for Law {
    fn attempt(&self, search: &mut Search, goal: Subgoal, depth: u32, best: &mut Shortest) {
        best.offer(search.conclude(*self, goal.left, goal.right, depth));
    }
}

/// `values` are for the variables of a rule, in the order of the alphabet.
pub fn bindings(values: &[Expr]) -> RuleBindings {
    std::array::from_fn(|slot| values.get(slot).copied())
}

impl Search<'_> {
    /// One step by a law with no premise.
    pub fn by(&mut self, law: Law, values: &[Expr]) -> Option<Path> {
        self.apply(self.library.rule(law), bindings(values), 0)
    }

    /// One step by a law whose premises have been derived.
    pub fn by_premises(&mut self, law: Law, values: &[Expr], premises: Vec<Path>) -> Option<Path> {
        self.may_cite(law).then(|| self.instance(self.library.rule(law), bindings(values), premises))
    }

    /// One step from `left` to `right` by a law, whose premises are derived within `depth`.
    pub fn conclude(&mut self, law: Law, left: Expr, right: Expr, depth: u32) -> Option<Path> {
        let (rule, mut best) = (self.library.rule(law), Shortest::default());
        for bindings in self.fittings(&rule.conclusion, left, right, RuleBindings::default()) {
            best.offer(self.apply(rule.clone(), bindings, depth));
        }
        best.0
    }

    /// One step by `rule`, if its premises hold and can be derived within `depth`.
    pub fn apply(&mut self, rule: Rc<Rule>, bindings: RuleBindings, depth: u32) -> Option<Path> {
        if !self.allows(&rule, &bindings) {
            return None;
        }
        let mut premises = Vec::new();
        for premise in rule.premises.iter().filter(|premise| !premise.is_arithmetic()) {
            let goal = self.sides(premise, &bindings);
            premises.push(self.premise(goal, depth)?);
        }
        Some(self.instance(rule, bindings, premises))
    }

    pub fn instance(&mut self, rule: Rc<Rule>, bindings: RuleBindings, premises: Vec<Path>) -> Path {
        let Subgoal { left, order, right } = self.sides(&rule.conclusion, &bindings);
        Path::of(self, Instance { bindings, premises, ..Instance::plain(rule, left, order, right) })
    }

    pub fn may_cite(&self, law: Law) -> bool {
        self.library.rule(law).number < self.first_banned
    }

    /// Whether the rule may be cited, and its premises have not been found false.
    pub fn allows(&mut self, rule: &Rule, bindings: &RuleBindings) -> bool {
        let is_banned = (self.first_banned..self.library.rules.len()).contains(&rule.number);
        !is_banned
            && self.can_compute(rule, bindings)
            && rule.premises.iter().all(|premise| {
                let Subgoal { left, order, right } = self.sides(premise, bindings);
                match order {
                    _ if !premise.is_arithmetic() => self.is_true(left, order, right),
                    Order::Equal => left == right,
                    Order::Below => self.scalars.is_below(self.weight(left), self.weight(right)),
                }
            })
    }

    fn can_compute(&self, rule: &Rule, bindings: &RuleBindings) -> bool {
        let mut values = rule.variables.iter().zip(bindings.iter().flatten());
        !rule.computes
            || values.all(|(variable, &value)| {
                !matches!(variable, Node::Metavariable(Sort::Weight, _)) || self.weight(value).is_known()
            })
    }

    /// The ways to extend `bindings` so that `sides` become these two.
    pub fn fittings(
        &mut self,
        sides: &PatternPair,
        left: Expr,
        right: Expr,
        bindings: RuleBindings,
    ) -> Vec<RuleBindings> {
        let halves = Matcher::new(self).all(&sides.left, left, bindings);
        halves.into_iter().flat_map(|half| Matcher::new(self).all(&sides.right, right, half)).collect()
    }

    pub fn sides(&mut self, sides: &PatternPair, bindings: &RuleBindings) -> Subgoal {
        Subgoal {
            left: sides.left.instance(self, bindings),
            order: sides.order,
            right: sides.right.instance(self, bindings),
        }
    }

    /// The ways in which `direction` changes `expr` at its root, the smallest result first. Premises are not looked at.
    pub fn rewrites(&mut self, direction: &Rc<Direction>, expr: Expr) -> Rc<[Rewrite]> {
        if self.fuel == 0 || !direction.sought[0].may_match(self, expr) {
            return Rc::default();
        }
        if let Some(known) = self.memo.rewrites.get(&(direction.number(), expr)) {
            return known.clone();
        }
        let (rule, mut found) = (&direction.rule, Vec::<Rewrite>::new());
        let result = if direction.is_reversed { &rule.conclusion.left } else { &rule.conclusion.right };
        for sought in &direction.sought {
            for bindings in Matcher::new(self).all(sought, expr, RuleBindings::default()) {
                let ([before, after, others], result) = (around(&bindings), result.instance(self, &bindings));
                let product = self.product(&[before, result, after]);
                let to = self.sum(&[product, others]);
                // Results of a law with premises may agree and differ in what they ask for.
                let is_known = rule.premises.is_empty() && found.iter().any(|known| known.to == to);
                if to != expr && !is_known && self.can_compute(rule, &bindings) {
                    found.push(Rewrite { direction: direction.clone(), bindings, to });
                }
            }
        }
        self.spend(1 + found.len() as u32);
        self.entries += found.len() / 2;
        found.sort_by_key(|rewrite| self.size(rewrite.to));
        self.memo.rewrites.entry((direction.number(), expr)).or_insert(found.into()).clone()
    }

    /// The step of `rewrite`. `elsewhere` says what happens meanwhile to what lies around the match.
    pub fn step_with(&mut self, rewrite: &Rewrite, mut elsewhere: impl FnMut(&mut Self, Expr) -> Path) -> Option<Path> {
        let (rule, bindings) = (rewrite.direction.rule.clone(), rewrite.bindings);
        let forward = match rule.is_unconditional {
            true => self.apply(rule, bindings, 0)?,
            false => self.rationed(PREMISE_FUEL, |search| search.apply(rule, bindings, PREMISE_DEPTH))?,
        };
        let around = around(&bindings).map(|part| elsewhere(self, part));
        Some(self.in_place(rewrite, forward, around))
    }

    pub fn step(&mut self, rewrite: &Rewrite) -> Option<Path> {
        self.step_with(rewrite, |_, part| Path::empty(part))
    }

    /// The step of `rewrite`, with all of `depth` for its premises.
    pub fn step_within(&mut self, rewrite: &Rewrite, depth: u32) -> Option<Path> {
        let forward = self.apply(rewrite.direction.rule.clone(), rewrite.bindings, depth)?;
        Some(self.in_place(rewrite, forward, around(&rewrite.bindings).map(Path::empty)))
    }

    fn in_place(&mut self, rewrite: &Rewrite, forward: Path, [before, after, others]: [Path; 3]) -> Path {
        let here = if rewrite.direction.is_reversed { forward.reversed() } else { forward };
        let product = Path::beside(self, Connective::Product, &[before, here, after]);
        Path::beside(self, Connective::Sum, &[product, others])
    }
}

fn around(bindings: &RuleBindings) -> [Expr; 3] {
    let [before, after, others] = AROUND.map(|slot| bindings[slot]);
    [before.unwrap_or(Expr::ONE), after.unwrap_or(Expr::ONE), others.unwrap_or(Expr::ZERO)]
}
