//! Moves a store over the term that follows it: first by computing the result, then, if asked, with a theorem.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::store::{self, Binding};
use crate::proof::budget::{Attempt, Stop};
use crate::proof::{Fact, Logic, Order};
use crate::trusted::kernel::{AssignmentLaw, Effect, Inference, Name, Node, Rejection, Term, Terms, Theorem, Value};
use crate::trusted::stack::deep;

/// What an entry of one of the tables takes, with the slack of a growing table.
const BYTES_PER_ENTRY: usize = 40;
/// How many variables are blamed for too many stores.
const MOST_BLAMED: usize = 4;

/// A variable whose values must be told apart before the work can go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// Its value in the first store.
    First(Name),
    /// The value that `x := any` gave it.
    Choice(Name),
}

impl Need {
    pub fn of(terms: &Terms, store: Term, variable: Name) -> Need {
        if store::slot(terms, store, variable) == Binding::Any { Need::Choice(variable) } else { Need::First(variable) }
    }

    pub fn variable(self) -> Name {
        let (Need::First(variable) | Need::Choice(variable)) = self;
        variable
    }
}

#[derive(Debug)]
pub enum Halt {
    Needs(Need),
    Stop(Stop),
}

/// The result of work that may read a variable with no value yet.
pub type Needing<T> = Result<T, Halt>;

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Halt::Stop(stop)
    }
}

/// For callers that have seen every need met.
impl From<Halt> for Stop {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Needs(_) => Stop::Bug("a variable was read before its values were told apart".into()),
            Halt::Stop(stop) => stop,
        }
    }
}

#[derive(Default)]
pub struct StoreFacts {
    /// By store and compound test.
    tests: FxHashMap<(Term, Term), Term>,
    /// By the term `z x`: the theorem that says what it equals.
    passed: FxHashMap<Term, Theorem>,
    /// The same for `z x = y j` with an atom `x`, where `y` is not yet put into the store.
    crossed: FxHashMap<Term, Theorem>,
    /// Every `x := v` so far.
    assigned: FxHashSet<Term>,
    bytes: usize,
}

impl StoreFacts {
    /// Gives the memory of the tables back to the budget.
    pub fn discard(self, logic: &mut Logic) {
        logic.budget.release(self.bytes);
    }

    fn hold(&mut self, logic: &mut Logic) -> Attempt<()> {
        self.bytes += BYTES_PER_ENTRY;
        logic.budget.hold(BYTES_PER_ENTRY);
        logic.tick()
    }

    /// `x := v`.
    pub fn assignment(&mut self, terms: &mut Terms, variable: Name, value: Value) -> Term {
        let assignment = store::assignment(terms, variable, value);
        self.assigned.insert(assignment);
        assignment
    }

    /// The `y` and `j` of `store term = y j`. `y` has no variable: it is a test, `1@s`, or the action that `term` is.
    pub fn after(&mut self, logic: &mut Logic, store: Term, term: Term) -> Needing<(Term, Term)> {
        Ok(match logic.node(term) {
            Node::AssignAny(_) => (Term::ONE, store::with(logic, store, term)),
            node if node.uses_store() => match effect(logic, store, term)? {
                Effect::Fail => (Term::ZERO, store),
                Effect::Pass => (Term::ONE, store),
                Effect::Weigh(weight) => (logic.scale(Term::ONE, weight), store),
                Effect::Set(variable, value) => {
                    let assignment = self.assignment(logic, variable, value);
                    (Term::ONE, store::with(logic, store, assignment))
                }
            },
            Node::Not(_) | Node::Plus(..) | Node::Seq(..) => (self.compound(logic, store, term)?, store),
            _ => (term, store),
        })
    }

    /// The second operand is not read if the first settles the test.
    fn compound(&mut self, logic: &mut Logic, store: Term, test: Term) -> Needing<Term> {
        if let Some(&known) = self.tests.get(&(store, test)) {
            return Ok(known);
        }
        let node = logic.node(test);
        let mut results = [Term::ZERO; 2];
        for (position, part) in node.parts().enumerate() {
            results[position] = deep(|| self.after(logic, store, part))?.0;
            if Some(results[0]) == absorbing(node) {
                break;
            }
        }
        let [first, second] = results;
        let result = match (absorbing(node), first) {
            (None, Term::ZERO) => Term::ONE,
            (None, Term::ONE) => Term::ZERO,
            (None, _) => logic.not(first),
            (Some(absorbing), _) if results.contains(&absorbing) => absorbing,
            (_, Term::ZERO | Term::ONE) => second,
            _ if matches!(second, Term::ZERO | Term::ONE) => first,
            (Some(Term::ZERO), _) => logic.seq(first, second),
            _ => logic.plus(first, second),
        };
        self.tests.insert((store, test), result);
        self.hold(logic)?;
        Ok(result)
    }

    /// The theorem behind [`StoreFacts::after`]. For an assignment it is `store term = j`, or else `store term = 0 j`.
    pub fn passing(&mut self, logic: &mut Logic, store: Term, term: Term) -> Attempt<Fact> {
        let node = logic.node(term);
        let is_compound = matches!(node, Node::Not(_) | Node::Plus(..) | Node::Seq(..));
        if !is_compound && store::target(logic, term).is_none() {
            return self.crossing(logic, store, term);
        }
        let key = logic.seq(store, term);
        if let Some(&known) = self.passed.get(&key) {
            return Ok(logic.read(known, Order::Equal));
        }
        let fact = if is_compound {
            deep(|| self.passing_compound(logic, store, node))?
        } else {
            let crossed = self.crossing(logic, store, term)?;
            match factors(logic, crossed.right) {
                (Term::ZERO, _) => crossed,
                (assignment, rest) => {
                    self.insertion(logic, assignment, rest)?.map_or(Ok(crossed), |it| logic.then(crossed, it))?
                }
            }
        };
        self.passed.insert(key, fact.theorem);
        self.hold(logic)?;
        Ok(fact)
    }

    fn passing_compound(&mut self, logic: &mut Logic, store: Term, node: Node) -> Attempt<Fact> {
        let (Node::Not(b) | Node::Plus(b, _) | Node::Seq(b, _)) = node else { unreachable!("it is a compound test") };
        let first = self.passing(logic, store, b)?;
        let lemmas = match node {
            Node::Not(_) => {
                let lemma = by_truth(logic, first, ["pass_not_false", "pass_not_true", "pass_not"]);
                return logic.by(lemma, &[], &[first]);
            }
            Node::Plus(..) => {
                [["pass_or_false", "pass_or_true", ""], ["pass_or_second_false", "pass_or_second_true", "pass_or"]]
            }
            _ => {
                [["pass_and_false", "pass_and_true", ""], ["pass_and_second_false", "pass_and_second_true", "pass_and"]]
            }
        };
        let (c, lemma) = (node.parts().last().unwrap_or(b), by_truth(logic, first, lemmas[0]));
        if Some(factors(logic, first.right).0) == absorbing(node) {
            return logic.by(lemma, &[c], &[first]);
        }
        let second = self.passing(logic, store, c)?;
        let lemma = if lemma.is_empty() { by_truth(logic, second, lemmas[1]) } else { lemma };
        logic.by(lemma, &[], &[first, second])
    }

    /// `store atom = y j`, where `y` is the atom with the store's values put in, and evaluated once it has them all.
    /// `j` is the store without a variable that the atom overwrites.
    fn crossing(&mut self, logic: &mut Logic, store: Term, atom: Term) -> Attempt<Fact> {
        let key = logic.seq(store, atom);
        if let Some(&known) = self.crossed.get(&key) {
            return Ok(logic.read(known, Order::Equal));
        }
        let fact = match (store::split(logic, store), constant_crossing(logic, store, atom)?) {
            (_, Some(fact)) => fact,
            (None, _) => {
                let fact = logic.by("pass_empty", &[atom], &[])?;
                evaluated(logic, fact)?
            }
            (Some((first, rest)), _) => {
                let inner = deep(|| self.crossing(logic, rest, atom))?;
                let atom = factors(logic, inner.right).0;
                let outer = self.crossing_one(logic, first, atom)?;
                let is_overwritten = store::target(logic, atom) == store::target(logic, first);
                logic.by(if is_overwritten { "pass_overwritten" } else { "pass_kept" }, &[], &[inner, outer])?
            }
        };
        self.crossed.insert(key, fact.theorem);
        self.hold(logic)?;
        Ok(fact)
    }

    /// `assignment atom = y assignment`, or `assignment atom = y` if the atom overwrites it.
    fn crossing_one(&mut self, logic: &mut Logic, assignment: Term, atom: Term) -> Attempt<Fact> {
        let key = logic.seq(assignment, atom);
        if let Some(&known) = self.crossed.get(&key) {
            return Ok(logic.read(known, Order::Equal));
        }
        let law = match logic.node(atom) {
            _ if store::target(logic, atom) == store::target(logic, assignment) => AssignmentLaw::Overwrite,
            Node::Assign(..) | Node::AssignAny(_) => AssignmentLaw::Reorder,
            Node::Compare(..) => AssignmentLaw::Condition,
            Node::Weigh(_) => AssignmentLaw::Weight,
            _ => AssignmentLaw::Independent,
        };
        let fact = match constant_crossing(logic, assignment, atom)? {
            Some(fact) => fact,
            None if law == AssignmentLaw::Overwrite => {
                let fact = by_law(logic, law, key)?;
                evaluation(logic, fact.right)?.map_or(Ok(fact), |evaluation| logic.then(fact, evaluation))?
            }
            None => by_law(logic, law, key).and_then(|fact| evaluated(logic, fact))?,
        };
        self.crossed.insert(key, fact.theorem);
        self.hold(logic)?;
        Ok(fact)
    }

    /// `assignment store = j`, for a store without that variable. There is none if the left side is `j` already.
    fn insertion(&mut self, logic: &mut Logic, assignment: Term, store: Term) -> Attempt<Option<Fact>> {
        let comes_first = |&(first, _): &(Term, Term)| store::target(logic, first) < store::target(logic, assignment);
        let Some((first, rest)) = store::split(logic, store).filter(comes_first) else { return Ok(None) };
        let key = logic.seq(assignment, store);
        if let Some(&known) = self.passed.get(&key) {
            return Ok(Some(logic.read(known, Order::Equal)));
        }
        let premises = [self.crossing_one(logic, assignment, first)?, deep(|| self.inserted(logic, assignment, rest))?];
        let fact = logic.by("store_insert", &[], &premises)?;
        self.passed.insert(key, fact.theorem);
        self.hold(logic)?;
        Ok(Some(fact))
    }

    fn inserted(&mut self, logic: &mut Logic, assignment: Term, store: Term) -> Attempt<Fact> {
        let whole = logic.seq(assignment, store);
        self.insertion(logic, assignment, store)?.map_or_else(|| logic.same(whole), Ok)
    }

    /// `[x == v]; x := v = [x == v]`.
    pub fn unchanged(&mut self, logic: &mut Logic, assignment: Term) -> Attempt<Fact> {
        if let Some(&known) = self.passed.get(&assignment) {
            return Ok(logic.read(known, Order::Equal));
        }
        let fact = by_law(logic, AssignmentLaw::Unchanged, assignment)?;
        self.passed.insert(assignment, fact.theorem);
        self.hold(logic)?;
        Ok(fact)
    }

    /// `[x == v] known = [x == v] store`, where `known` is the store itself, or what [`store::observed`] makes of it.
    pub fn observing(&mut self, logic: &mut Logic, store: Term, assignment: Term, known: Term) -> Attempt<Fact> {
        let unchanged = self.unchanged(logic, assignment)?;
        if known == store {
            let both = logic.seq(unchanged.right, store);
            return logic.same(both);
        }
        let inserted = self.inserted(logic, assignment, store)?;
        logic.by("store_observed", &[], &[unchanged, inserted])
    }

    /// `1 = [x == v1] + ... + [x == vn]`, grouped as the kernel groups the values.
    pub fn all_values(&mut self, logic: &mut Logic, variable: Name) -> Attempt<Fact> {
        let x = logic.name(variable);
        if let Some(&known) = self.passed.get(&x) {
            return Ok(logic.read(known, Order::Equal));
        }
        let values = by_law(logic, AssignmentLaw::Values, x)?;
        let tests = self.without_assignments(logic, values.right)?;
        let fact = logic.then(values, tests)?;
        self.passed.insert(x, fact.theorem);
        Ok(fact)
    }

    fn without_assignments(&mut self, logic: &mut Logic, cases: Term) -> Attempt<Fact> {
        let Node::Plus(x, y) = logic.node(cases) else { return self.unchanged(logic, factors(logic, cases).1) };
        let (first, second) = (self.without_assignments(logic, x)?, self.without_assignments(logic, y)?);
        logic.under_plus(first, second)
    }

    /// `x := any = x := v1 + ... + x := vn`.
    pub fn all_choices(&mut self, logic: &mut Logic, variable: Name) -> Attempt<Fact> {
        let choice = store::choice(logic, variable);
        if let Some(&known) = self.passed.get(&choice) {
            return Ok(logic.read(known, Order::Equal));
        }
        let fact = by_law(logic, AssignmentLaw::Any, choice)?;
        self.passed.insert(choice, fact.theorem);
        Ok(fact)
    }

    /// `lower <= upper`, for stores that fit so.
    pub fn within(logic: &mut Logic, lower: Term, upper: Term) -> Attempt<Fact> {
        let Some((any, upper_rest)) = store::split(logic, upper).filter(|_| lower != upper) else {
            return logic.by("below_reflexive", &[lower], &[]);
        };
        let same_variable = |&(first, _): &(Term, Term)| store::target(logic, first) == store::target(logic, any);
        let first = store::split(logic, lower).filter(same_variable);
        let rest = deep(|| Self::within(logic, first.map_or(lower, |(_, rest)| rest), upper_rest))?;
        let (law, subject, lemma) = match (first, logic.node(any)) {
            (Some((first, _)), _) if first == any => return logic.after(any, rest),
            (Some((first, _)), _) => (AssignmentLaw::AnyValue, first, "product_monotone"),
            (None, Node::AssignAny(x)) => (AssignmentLaw::AnySkip, x, "store_below_any"),
            (None, _) => return Err(Stop::Bug("a store does not lie within another".into())),
        };
        let allowed = by_law(logic, law, subject)?;
        logic.by(lemma, &[], &[allowed, rest])
    }

    /// Running out of time or memory among many stores, put in terms of the variables that took the most values.
    pub fn blame(&self, logic: &Logic, stop: Stop) -> Stop {
        let terms: &Terms = logic;
        let flag = match stop {
            // An allowance of work ends in the same way, and its owner must see that.
            Stop::Timeout if logic.budget.check(0) == Err(Stop::Timeout) => "--timeout",
            Stop::Memory => "--memory",
            stop => return stop,
        };
        let mut counts: BTreeMap<Name, usize> = BTreeMap::new();
        self.assigned
            .iter()
            .filter_map(|&it| store::target(terms, it))
            .for_each(|x| *counts.entry(x).or_default() += 1);
        let mut counts = Vec::from_iter(counts.into_iter().filter(|&(_, count)| count > 1));
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let describe = |&(x, count): &(Name, usize)| format!("`{}` has taken {count} values", terms.names().text(x));
        let mut blamed = Vec::from_iter(counts.iter().take(MOST_BLAMED).map(describe));
        blamed.extend(
            (counts.len() > MOST_BLAMED).then(|| format!("and {} more variables vary", counts.len() - MOST_BLAMED)),
        );
        if blamed.is_empty() {
            return stop;
        }
        Stop::Limit(format!("too many stores: {}; narrow the ranges, or raise {flag}", blamed.join(", ")))
    }
}

/// The test that settles a sum or a product of tests by itself.
fn absorbing(node: Node) -> Option<Term> {
    match node {
        Node::Plus(..) => Some(Term::ONE),
        Node::Seq(..) => Some(Term::ZERO),
        _ => None,
    }
}

/// The lemma for a test that has come to `0`, to `1`, or to neither.
fn by_truth(terms: &Terms, passed: Fact, lemmas: [&'static str; 3]) -> &'static str {
    match factors(terms, passed.right).0 {
        Term::ZERO => lemmas[0],
        Term::ONE => lemmas[1],
        _ => lemmas[2],
    }
}

fn factors(terms: &Terms, product: Term) -> (Term, Term) {
    store::split(terms, product).expect("a store passes a term as a product")
}

fn effect(terms: &Terms, store: Term, atom: Term) -> Needing<Effect> {
    terms.effect(atom, &|variable| store::value(terms, store, variable)).map_err(|rejection| match rejection {
        Rejection::NoValue(variable) => Halt::Needs(Need::of(terms, store, variable)),
        rejection => Halt::Stop(rejection.into()),
    })
}

fn by_law(logic: &mut Logic, law: AssignmentLaw, subject: Term) -> Attempt<Fact> {
    logic.tick()?;
    let theorem = logic.kernel.infer(Inference::Assignment(law, subject))?;
    let is_below = matches!(law, AssignmentLaw::AnyValue | AssignmentLaw::AnySkip);
    Ok(logic.read(theorem, if is_below { Order::Below } else { Order::Equal }))
}

/// `z atom = atom z`, if the atom is `0`, `1` or `1@s`, which commute with every term.
fn constant_crossing(logic: &mut Logic, z: Term, atom: Term) -> Attempt<Option<Fact>> {
    match logic.node(atom) {
        Node::Zero => logic.by("pass_zero", &[z], &[]).map(Some),
        Node::One => logic.by("pass_one", &[z], &[]).map(Some),
        Node::Scale(_, weight) => logic.by("pass_weight", &[z, weight], &[]).map(Some),
        _ => Ok(None),
    }
}

/// What an atom with no variable left to read equals, unless that is the atom itself.
fn evaluation(logic: &mut Logic, atom: Term) -> Attempt<Option<Fact>> {
    let is_constant = matches!(logic.node(atom), Node::Assign(_, value) if logic.constant(value).is_some());
    match logic.effect(atom, &|_| None) {
        Ok(Effect::Set(..)) if is_constant => Ok(None),
        Ok(_) => by_law(logic, AssignmentLaw::Evaluate, atom).map(Some),
        Err(_) => Ok(None),
    }
}

/// From `z x = y j`, the same with `y` evaluated if it can be.
fn evaluated(logic: &mut Logic, fact: Fact) -> Attempt<Fact> {
    let atom = factors(logic, fact.right).0;
    evaluation(logic, atom)?.map_or(Ok(fact), |evaluation| logic.by("pass_evaluated", &[], &[fact, evaluation]))
}
