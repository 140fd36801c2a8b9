//! Turns a derivation into theorems.
//!
//! The core of a line is the instances of its rule, put in their context by congruence or monotonicity. Tidying joins
//! the core to the two terms that the line shows.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::display::Display;
use super::path::{Connective, Instance, Path, Places};
use super::rules::{Law, Library, Rule, RuleSource};
use super::tidy::{Expr, Tidy, expected};
use super::workbench::Workbench;
use crate::decide::oracle::Question;
use crate::proof::budget::{Attempt, Stop};
use crate::proof::certificate::{ChainId, Line, Reason};
use crate::proof::{Fact, Order};
use crate::trusted::kernel::{self, Node, Relation, Sort, Term, notation};
use crate::trusted::stack::deep;

/// An invariant with so many actions and stars is kept whole, so that it can be given a name.
const LONG_INVARIANT: u32 = 12;

pub struct PathReplay<'a> {
    bench: &'a mut Workbench,
    tidy: &'a mut Tidy,
    display: Display,
    /// A premise is shown once, however often it is needed.
    premises: FxHashMap<(Expr, Order, Expr), ChainId>,
}

impl<'a> PathReplay<'a> {
    /// `written` are the terms whose spelling is kept.
    pub fn new(bench: &'a mut Workbench, tidy: &'a mut Tidy, written: &[Term], path: &Path) -> Self {
        let display = Display::new(tidy, &mut bench.logic, written);
        let mut replay = Self { bench, tidy, display, premises: FxHashMap::default() };
        replay.keep_invariants(path);
        replay
    }

    fn keep_invariants(&mut self, path: &Path) {
        let inductions = [Law::InductionLeft, Law::InductionRight].map(|law| Library::get().rule(law).number);
        for step in &path.steps {
            step.places.visit(&mut |instance| {
                instance.premises.iter().for_each(|premise| self.keep_invariants(premise));
                if inductions.contains(&instance.rule.number) && self.tidy.exprs.letters(instance.to) >= LONG_INVARIANT
                {
                    let invariant = self.display.keep_whole(self.tidy, &mut self.bench.logic, instance.to);
                    self.bench.long_invariants.push(invariant);
                }
            });
        }
    }

    /// The chain from `left` to `right`, which tidy to the ends of `path`.
    pub fn chain(&mut self, left: Term, path: &Path, right: Term) -> Attempt<ChainId> {
        let mut lines = Vec::new();
        let mut from = left;
        for (position, step) in path.steps.iter().enumerate() {
            let to = if position + 1 == path.steps.len() { right } else { self.shown(step.to) };
            let mut premises = Vec::new();
            let core = self.core(&step.rule, &step.places, &mut premises)?;
            let fact = self.stretch(from, core, to)?;
            lines.push(Line { fact, core, reason: self.reason(&step.rule)?, premises });
            from = to;
        }
        if lines.is_empty() {
            let fact = self.tidied(left, right)?;
            lines.push(Line::plain(fact, self.what_is_hidden(left, right)?, Vec::new()));
        }
        self.bench.add_chain(lines)
    }

    fn reason(&mut self, rule: &Rule) -> Attempt<Reason> {
        match &rule.source {
            RuleSource::Law { name, .. } => self.bench.cite(name),
            RuleSource::Lemma(lemma) => Ok(Reason::Rule { rule: lemma.rule, title: lemma.title.clone() }),
            RuleSource::Fact(line) => Ok(line.reason.clone()),
            RuleSource::Credit => Err(unsettled()),
        }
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

    fn core(&mut self, cited: &Rc<Rule>, places: &Places, premises: &mut Vec<ChainId>) -> Attempt<Fact> {
        let (joint, parts) = match places {
            Places::Nowhere(expr) => {
                let term = self.shown(*expr);
                return self.bench.logic.same(term);
            }
            Places::Here(instance) => {
                let wider = instance.rule.wider.as_ref().filter(|_| instance.rule.number != cited.number);
                let widened = wider.map(|(rule, values)| {
                    let value =
                        |slot: usize| Some(values.get(slot)?.instance(&mut self.tidy.exprs, &instance.bindings));
                    Instance { rule: rule.clone(), bindings: std::array::from_fn(value), ..Instance::clone(instance) }
                });
                let fact = deep(|| self.instance(widened.as_ref().unwrap_or(instance), premises))?;
                return if instance.is_reversed { self.bench.logic.flip(fact) } else { Ok(fact) };
            }
            Places::Overlapping(both) => {
                let (first, second) = (self.core(cited, &both[0], premises)?, self.core(cited, &both[1], premises)?);
                let second = self.stretch(first.right, second, second.right)?;
                return self.bench.logic.then(first, second);
            }
            Places::Inside(joint, parts) => (*joint, parts),
        };
        let unit = if joint == Connective::Sum { Expr::ZERO } else { Expr::ONE };
        let mut parts = parts.iter().filter(|part| !matches!(part, Places::Nowhere(expr) if *expr == unit));
        let mut whole = self.core(cited, parts.next().expect("a step changes some part"), premises)?;
        for part in parts {
            let (next, logic) = (self.core(cited, part, premises)?, &mut self.bench.logic);
            whole =
                if joint == Connective::Sum { logic.under_plus(whole, next) } else { logic.under_seq(whole, next) }?;
        }
        if joint == Connective::Star { self.bench.logic.under_star(whole) } else { Ok(whole) }
    }

    /// The instance, read from left to right.
    fn instance(&mut self, instance: &Instance, cited: &mut Vec<ChainId>) -> Attempt<Fact> {
        match &instance.rule.source {
            RuleSource::Credit => Err(unsettled()),
            RuleSource::Fact(line) => {
                line.premises.iter().for_each(|&premise| cite(cited, premise));
                Ok(line.fact)
            }
            RuleSource::Lemma(lemma) => self.instance_of(lemma.rule, &lemma.premises, instance, cited),
            RuleSource::Law { name, .. }
                if instance.rule.number == Library::get().rule(Law::LeastUpperBound).number =>
            {
                self.least_upper_bound(name, instance, cited)
            }
            RuleSource::Law { name, says } => {
                let premises = notation::rule(&mut self.bench.logic, says).0;
                let (rule, premises) = (self.bench.logic.rule(name)?, premises.into_iter().map(Relation::oriented));
                self.instance_of(rule, &Vec::from_iter(premises), instance, cited)
            }
        }
    }

    fn instance_of(
        &mut self,
        rule: kernel::Rule,
        premises: &[Question],
        instance: &Instance,
        cited: &mut Vec<ChainId>,
    ) -> Attempt<Fact> {
        let mut images = FxHashMap::default();
        for (&variable, &value) in instance.rule.variables.iter().zip(instance.bindings.iter().flatten()) {
            let is_weight = matches!(variable, Node::Metavariable(Sort::Weight, _));
            let image = if is_weight { self.weight(value) } else { self.shown(value) };
            images.insert(self.bench.logic.build(variable), image);
        }
        let (mut theorems, mut paths) = (Vec::new(), instance.premises.iter());
        for (&(left, order, right), sides) in premises.iter().zip(&instance.rule.premises) {
            let left = self.bench.logic.substitute(left, &mut images)?;
            let right = self.bench.logic.substitute(right, &mut images)?;
            let fact = match (!sides.is_arithmetic()).then(|| paths.next()).flatten() {
                Some(path) => self.premise(path, order, cited)?,
                None => self.arithmetic(left, right)?,
            };
            let fact = self.stretch(left, fact, right)?;
            theorems.push(self.bench.logic.at_least(order, fact)?.theorem);
        }
        let logic = &mut self.bench.logic;
        let open: Vec<Term> = logic.kernel.rule(rule).schema.open_variables().map(|it| images[&it]).collect();
        let theorem = logic.kernel.instance(rule, &open, &theorems)?;
        Ok(logic.read(theorem, instance.order))
    }

    /// The `s` of `1@s`.
    fn weight(&mut self, scalar: Expr) -> Term {
        let (exprs, logic) = (&self.tidy.exprs, &mut self.bench.logic);
        let factors = exprs.scalars.factors(logic, exprs.weight(scalar));
        let product = factors.into_iter().reduce(|s, t| logic.build(Node::WeightProduct(s, t)));
        product.unwrap_or_else(|| logic.weight(exprs.scalars.one().known))
    }

    /// It takes any number of premises: one for each summand.
    fn least_upper_bound(
        &mut self,
        name: &'static str,
        instance: &Instance,
        cited: &mut Vec<ChainId>,
    ) -> Attempt<Fact> {
        let mut bounds = Vec::new();
        for path in &instance.premises {
            let fact = self.premise(path, Order::Below, cited)?;
            bounds.push(self.bench.logic.weaken(fact)?);
        }
        bounds[1..].iter().try_fold(bounds[0], |sum, &next| self.bench.logic.by(name, &[], &[sum, next]))
    }

    /// Shows `path` as a chain of its own, which joins those `cited`.
    fn premise(&mut self, path: &Path, order: Order, cited: &mut Vec<ChainId>) -> Attempt<Fact> {
        let key = (path.from, order, path.to);
        // A chain that is cited twice becomes a lemma, and a hypothesis needs none.
        let is_stated = matches!(&path.steps[..], [only] if matches!(only.rule.source, RuleSource::Fact(_)));
        if self.premises.get(&key).is_none_or(|known| is_stated && !cited.contains(known)) {
            let (left, right) = (self.shown(path.from), self.shown(path.to));
            let chain = self.chain(left, path, right)?;
            self.premises.insert(key, chain);
        }
        let chain = self.premises[&key];
        cite(cited, chain);
        Ok(self.bench.fact(chain))
    }

    /// `1@s = 1@s` or `1@s <= 1@t`, for sides that tidy to those.
    fn arithmetic(&mut self, left: Term, right: Term) -> Attempt<Fact> {
        let logic = &mut self.bench.logic;
        let [s, t] = [left, right].map(|side| {
            let scalar = self.tidy.exprs.read(logic, side);
            logic.weight(self.tidy.exprs.weight(scalar).known)
        });
        if s == t { logic.same(left) } else { logic.by("weight_monotone", &[Term::ONE, s, t], &[]) }
    }
}

fn cite(cited: &mut Vec<ChainId>, chain: ChainId) {
    cited.extend((!cited.contains(&chain)).then_some(chain));
}

fn unsettled() -> Stop {
    Stop::Bug("a step that was taken on credit has no derivation".into())
}
