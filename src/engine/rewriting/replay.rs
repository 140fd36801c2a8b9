//! Turns a derivation into theorems.
//!
//! The core of a line is the instances of its law, put in their context by congruence or monotonicity. Tidying joins
//! the core to the two terms that the line shows.

use rustc_hash::FxHashMap;

use super::display::Display;
use super::laws::LEAST_UPPER_BOUND;
use super::path::{Instance, Joint, Path, Places};
use super::tidy::{Expr, Tidy, expected};
use crate::complete::Workbench;
use crate::proof::budget::Attempt;
use crate::trusted::certificate::{ChainId, Fact, Line, Order, Reason};
use crate::trusted::kernel::{Node, Sort, Term, notation};

pub struct Replay<'a> {
    bench: &'a mut Workbench,
    tidy: &'a mut Tidy,
    display: Display,
    /// A premise is shown once, however often it is needed.
    premises: FxHashMap<(Expr, Order, Expr), ChainId>,
}

impl<'a> Replay<'a> {
    pub fn new(bench: &'a mut Workbench, tidy: &'a mut Tidy, sides: [Term; 2]) -> Self {
        let display = Display::new(tidy, &mut bench.logic, sides);
        Self { bench, tidy, display, premises: FxHashMap::default() }
    }

    /// The chain from `left` to `right`, which tidy to the ends of `path`.
    pub fn chain(&mut self, left: Term, path: &Path, right: Term) -> Attempt<ChainId> {
        let mut lines = Vec::new();
        let mut from = left;
        for (position, step) in path.steps.iter().enumerate() {
            let to = if position + 1 == path.steps.len() { right } else { self.shown(step.to) };
            let mut premises = Vec::new();
            let core = self.core(&step.places, &mut premises)?;
            let fact = self.stretch(from, core, to)?;
            lines.push(Line { fact, core, reason: self.bench.cite(step.law.name)?, premises });
            from = to;
        }
        if lines.is_empty() {
            let fact = self.tidied(left, right)?;
            lines.push(Line::plain(fact, self.what_is_hidden(left, right)?, Vec::new()));
        }
        self.bench.add_chain(lines)
    }

    /// The weakest of the reasons that tidying stands for.
    fn what_is_hidden(&mut self, left: Term, right: Term) -> Attempt<Reason> {
        let logic = &mut self.bench.logic;
        if logic.regroup(left, right)?.is_some() {
            return Ok(Reason::Regrouping);
        }
        let [ours, theirs] = [left, right].map(|side| {
            let mut tests = logic.subterms([side]);
            tests.retain(|&part| logic.is_test(part) && part != Term::ONE);
            tests.sort_unstable();
            tests
        });
        let is_weighted = logic.subterms([left, right]).into_iter().any(|part| logic.sort(part) == Sort::Weight);
        Ok(if is_weighted && ours == theirs { Reason::Arithmetic } else { Reason::Boolean })
    }

    fn shown(&mut self, expr: Expr) -> Term {
        self.display.term(self.tidy, &mut self.bench.logic, expr)
    }

    fn tidied(&mut self, left: Term, right: Term) -> Attempt<Fact> {
        expected(self.tidy.equal(&mut self.bench.logic, left, right)?)
    }

    /// `fact` with other sides, which have the same tidy forms.
    fn stretch(&mut self, left: Term, fact: Fact, right: Term) -> Attempt<Fact> {
        let (before, after) = (self.tidied(left, fact.left)?, self.tidied(fact.right, right)?);
        let fact = self.bench.logic.then(before, fact)?;
        self.bench.logic.then(fact, after)
    }

    fn core(&mut self, places: &Places, premises: &mut Vec<ChainId>) -> Attempt<Fact> {
        let (joint, parts) = match places {
            Places::Nowhere(expr) => {
                let term = self.shown(*expr);
                return self.bench.logic.same(term);
            }
            Places::Here(it) if it.law.name == LEAST_UPPER_BOUND => return self.least_upper_bound(it, premises),
            Places::Here(instance) => return self.instance(instance, premises),
            Places::Overlapping(both) => {
                let (first, second) = (self.core(&both[0], premises)?, self.core(&both[1], premises)?);
                let second = self.stretch(first.right, second, second.right)?;
                return self.bench.logic.then(first, second);
            }
            Places::Inside(joint, parts) => (*joint, parts),
        };
        let unit = if joint == Joint::Sum { Expr::ZERO } else { Expr::ONE };
        let mut parts = parts.iter().filter(|part| !matches!(part, Places::Nowhere(expr) if *expr == unit));
        let mut whole = self.core(parts.next().expect("a step changes some part"), premises)?;
        for part in parts {
            let (next, logic) = (self.core(part, premises)?, &mut self.bench.logic);
            whole = if joint == Joint::Sum { logic.under_plus(whole, next) } else { logic.under_seq(whole, next) }?;
        }
        if joint == Joint::Star { self.bench.logic.under_star(whole) } else { Ok(whole) }
    }

    fn instance(&mut self, instance: &Instance, cited: &mut Vec<ChainId>) -> Attempt<Fact> {
        let law = instance.law;
        let mut images = FxHashMap::default();
        for (&variable, &value) in law.variables.iter().zip(instance.bindings.iter().flatten()) {
            let weight = self.tidy.exprs.factors(value).0;
            let is_weight = matches!(variable, Node::Metavariable(Sort::Weight, _));
            let image = if is_weight { self.bench.logic.weight(weight) } else { self.shown(value) };
            images.insert(self.bench.logic.build(variable), image);
        }
        let (mut facts, mut paths) = (Vec::new(), instance.premises.iter());
        for (premise, claim) in notation::rule(&mut self.bench.logic, law.says).0.into_iter().zip(&law.premises) {
            let left = self.bench.logic.substitute(premise.left, &mut images)?;
            let right = self.bench.logic.substitute(premise.right, &mut images)?;
            let fact = match (!claim.is_arithmetic()).then(|| paths.next()).flatten() {
                Some(path) => self.premise(path, claim.order, cited)?,
                None => self.arithmetic(left, right)?,
            };
            let fact = self.stretch(left, fact, right)?;
            facts.push(self.bench.logic.at_least(claim.order, fact)?);
        }
        let logic = &mut self.bench.logic;
        let rule = logic.rule(law.name)?;
        let open: Vec<Term> = logic.kernel.rule(rule).schema.open_variables().map(|it| images[&it]).collect();
        let fact = logic.by(law.name, &open, &facts)?;
        if instance.is_reversed { logic.flip(fact) } else { Ok(fact) }
    }

    fn least_upper_bound(&mut self, instance: &Instance, cited: &mut Vec<ChainId>) -> Attempt<Fact> {
        let mut bounds = Vec::new();
        for path in &instance.premises {
            let fact = self.premise(path, Order::Below, cited)?;
            bounds.push(self.bench.logic.weaken(fact)?);
        }
        bounds[1..].iter().try_fold(bounds[0], |sum, &next| self.bench.logic.by(LEAST_UPPER_BOUND, &[], &[sum, next]))
    }

    /// Shows `path` as a chain of its own, which joins those `cited`.
    fn premise(&mut self, path: &Path, order: Order, cited: &mut Vec<ChainId>) -> Attempt<Fact> {
        let key = (path.from, order, path.to);
        if !self.premises.contains_key(&key) {
            let (left, right) = (self.shown(path.from), self.shown(path.to));
            let chain = self.chain(left, path, right)?;
            self.premises.insert(key, chain);
        }
        let chain = self.premises[&key];
        cited.extend((!cited.contains(&chain)).then_some(chain));
        Ok(self.bench.fact(chain))
    }

    /// `1@s = 1@s` or `1@s <= 1@t`, for sides that tidy to those.
    fn arithmetic(&mut self, left: Term, right: Term) -> Attempt<Fact> {
        let logic = &mut self.bench.logic;
        let [s, t] = [left, right].map(|side| {
            let scalar = self.tidy.exprs.read(logic, side);
            logic.weight(self.tidy.exprs.factors(scalar).0)
        });
        if s == t { logic.same(left) } else { logic.by("weight_monotone", &[Term::ONE, s, t], &[]) }
    }
}
