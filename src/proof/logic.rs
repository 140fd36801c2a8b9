//! The kernel with its derived rules and its budget.

use std::ops::{Deref, DerefMut};

use rustc_hash::FxHashMap;

use super::find_law;
use super::summands::LongSums;
use crate::proof::budget::{Attempt, Budget, Limits, Stop};
use crate::proof::solver::Guards;
use crate::proof::{Fact, Order};
use crate::trusted::kernel::{
    Bounds, Equation, Evaluator, Inference, Kernel, Model, Node, RelationKind, Rule, Scope, Statement, Term, Terms,
    Theorem, find_axiom,
};
use crate::trusted::stack;

/// What a term and a step take in the kernel and in the tables beside it, with the slack of growing vectors.
const BYTES_PER_TERM: usize = 96;
const BYTES_PER_STEP: usize = 72;
/// Steps of a hot loop between two looks at the clock.
const TICKS_PER_CHECK: u64 = 1024;
const GATES_PER_TICK: u64 = 4;

/// A kernel with the lemmas proved in it so far. It derefs to the term store.
pub struct Logic {
    pub kernel: Kernel,
    pub guards: Guards,
    pub budget: Budget,
    rules: FxHashMap<&'static str, (Rule, Order)>,
    pub(super) implications: FxHashMap<(Scope, Term, Term), Fact>,
    pub(super) long_sums: LongSums,
    pub(super) normal_forms: FxHashMap<(Scope, Term), Fact>,
    ticks: u64,
    spent: u64,
    /// The [`Logic::work`] at which the innermost [`Logic::within`] stops.
    last_work: u64,
}

impl Deref for Logic {
    type Target = Terms;

    #[inline]
    fn deref(&self) -> &Terms {
        self.kernel.terms()
    }
}

impl DerefMut for Logic {
    #[inline]
    fn deref_mut(&mut self) -> &mut Terms {
        self.kernel.terms_mut()
    }
}

impl Logic {
    pub fn new(terms: Terms, statement: Statement, limits: &Limits) -> Attempt<Self> {
        let (budget, mut guards) = (Budget::new(limits), Guards::default());
        guards.bounds = Bounds { deadline: budget.deadline(), memory: budget.left(0) };
        Ok(Self {
            kernel: Kernel::new(terms, statement)?,
            guards,
            budget,
            rules: FxHashMap::default(),
            implications: FxHashMap::default(),
            long_sums: LongSums::default(),
            normal_forms: FxHashMap::default(),
            ticks: 0,
            spent: 0,
            last_work: u64::MAX,
        })
    }

    pub fn check_budget(&mut self) -> Attempt<()> {
        self.check_arithmetic()?;
        if self.work() > self.last_work {
            return Err(Stop::Timeout);
        }
        self.guards.bounds = self.bounds();
        self.budget.check(self.memory())
    }

    /// [`Logic::check_budget`] for loops whose body takes nanoseconds.
    #[inline]
    pub fn tick(&mut self) -> Attempt<()> {
        self.ticks += 1;
        if self.ticks.is_multiple_of(TICKS_PER_CHECK) { self.check_budget() } else { Ok(()) }
    }

    /// The work done so far, in a measure that is the same on every run.
    pub fn ticks(&self) -> u64 {
        self.ticks
    }

    /// The ticks, and the work of the Boolean solver in the same unit. Ten million take about a second.
    pub fn work(&self) -> u64 {
        self.ticks + self.spent + self.guards.work() / GATES_PER_TICK
    }

    /// From now on, stops as if time were up after about so much more [`Logic::work`].
    pub fn allow(&mut self, work: u64) {
        self.last_work = self.last_work.min(self.work().saturating_add(work));
    }

    /// Counts work that takes no ticks.
    pub fn spend(&mut self, work: u64) -> Attempt<()> {
        self.spent += work;
        self.check_budget()
    }

    /// The result of `body`, or `None` if it takes more than about so much work.
    pub fn within<T>(&mut self, work: u64, body: impl FnOnce(&mut Logic) -> Attempt<T>) -> Attempt<Option<T>> {
        let outer = self.last_work;
        self.allow(work);
        let result = body(self);
        self.last_work = outer;
        match result {
            Err(Stop::Timeout) => self.check_budget().map(|()| None),
            result => result.map(Some),
        }
    }

    /// An evaluator that keeps to the budget.
    pub fn evaluator(&self, model: &Model) -> Attempt<Evaluator<'_>> {
        Ok(Evaluator::new(self, model)?.within(self.bounds()))
    }

    /// What is left of the budget, for the kernel's check of a model.
    pub fn bounds(&self) -> Bounds {
        Bounds { deadline: self.budget.deadline(), memory: self.budget.left(self.memory()) }
    }

    /// The same for another workbench.
    pub fn limits_left(&self) -> Limits {
        Limits { timeout: self.budget.time_left(), memory_mib: self.budget.left(self.memory()).div_ceil(1 << 20) }
    }

    /// The memory that was not announced to the budget.
    pub fn memory(&self) -> usize {
        let in_kernel = self.len() * BYTES_PER_TERM + self.kernel.theorems().len() * BYTES_PER_STEP;
        in_kernel + self.guards.memory() + self.long_sums.memory() + self.semiring().bytes() + stack::added()
    }

    /// An axiom, a lemma or a named law. One that is not an axiom is proved on first use.
    pub fn rule(&mut self, name: &'static str) -> Attempt<Rule> {
        Ok(self.rule_and_order(name)?.0)
    }

    /// The rule, and how its conclusion is written.
    #[inline]
    pub fn rule_and_order(&mut self, name: &'static str) -> Attempt<(Rule, Order)> {
        match self.rules.get(name) {
            Some(&known) => Ok(known),
            None => self.load(name),
        }
    }

    fn load(&mut self, name: &'static str) -> Attempt<(Rule, Order)> {
        let (rule, says) = match find_axiom(name) {
            Some(axiom) => (self.kernel.axiom(name)?, axiom.says),
            None => {
                let law = find_law(name).ok_or_else(|| Stop::Bug(format!("there is no law `{name}`")))?;
                (self.prove_law(law)?, law.says)
            }
        };
        let is_below = says.rsplit("=>").next().is_some_and(|conclusion| conclusion.contains("<="));
        let loaded = (rule, if is_below { Order::Below } else { Order::Equal });
        self.rules.insert(name, loaded);
        Ok(loaded)
    }

    /// The lemma that `prove` derives from `premises`. Its scope is closed again even if `prove` fails.
    pub fn lemma(
        &mut self,
        name: &str,
        premises: Vec<Equation>,
        prove: impl FnOnce(&mut Logic) -> Attempt<Theorem>,
    ) -> Attempt<Rule> {
        self.kernel.begin_lemma(premises)?;
        match prove(self) {
            Ok(proof) => Ok(self.kernel.end_lemma(name, proof)?),
            Err(stop) => self.kernel.abandon_lemma().map_err(Stop::from).and(Err(stop)),
        }
    }

    /// The instance of a rule with these premises. `open` is for the variables that they leave open, in the order in
    /// which those first occur in the rule.
    #[inline]
    pub fn by(&mut self, name: &'static str, open: &[Term], premises: &[Fact]) -> Attempt<Fact> {
        let (rule, order) = self.rule_and_order(name)?;
        self.tick()?;
        let theorems: smallvec::SmallVec<[Theorem; 4]> = premises.iter().map(|premise| premise.theorem).collect();
        match self.kernel.instance(rule, open, &theorems) {
            Ok(theorem) => Ok(self.read(theorem, order)),
            Err(rejection) => Err(Stop::Bug(format!("{name}: {rejection}"))),
        }
    }

    /// A theorem as a fact. For `Below` it must have the shape `x + y = y`.
    #[inline]
    pub fn read(&self, theorem: Theorem, order: Order) -> Fact {
        let Equation { left, right } = self.kernel.equation(theorem);
        match (order, self.node(left)) {
            (Order::Below, Node::Plus(left, bound)) if bound == right => Fact { left, order, right, theorem },
            _ => Fact { left, order: Order::Equal, right, theorem },
        }
    }

    /// A hypothesis of the goal. One written with `>=` is turned round.
    pub fn hypothesis(&mut self, index: usize) -> Attempt<Fact> {
        let theorem = self.kernel.infer(Inference::Assumption(index as u32))?;
        Ok(self.read(theorem, Order::of(self.kernel.statement().hypotheses[index].kind)))
    }
}

impl Order {
    /// `Above` counts as `Below`, with the sides turned round.
    pub fn of(kind: RelationKind) -> Order {
        match kind {
            RelationKind::Equal | RelationKind::Triple => Order::Equal,
            RelationKind::Below | RelationKind::Above => Order::Below,
        }
    }
}

impl crate::trusted::kernel::Relation {
    /// The relation as `left = right` or `left <= right`.
    pub fn oriented(self) -> (Term, Order, Term) {
        match self.kind {
            RelationKind::Above => (self.right, Order::Below, self.left),
            kind => (self.left, Order::of(kind), self.right),
        }
    }
}
