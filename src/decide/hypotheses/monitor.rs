//! Follows a run through equations `r = 0` that have no weight and no variable, and says what they exclude next.
//!
//! A run of `r` may start anywhere. Where a part of it has just been run, its continuation is excluded, and so is every
//! atom at which that continuation could stop. An equation between tests, a *fact*, excludes its atoms everywhere.
//!
//! Knowing everything would take `2^k` cases for `k` equations. So the monitor splits the atoms at an action only if
//! that makes few cases, and otherwise takes just the transitions that are sure to apply. It then excludes too little,
//! and is [refined](Monitor::refine) by each word that slips through.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::opposite;
use crate::decide::oracle::automaton::Automaton;
use crate::decide::oracle::guard::{Cut, cut};
use crate::proof::Logic;
use crate::proof::budget::{Attempt, Stop};
use crate::terms::Word;
use crate::trusted::kernel::{Name, NameSort, Node, State, Term, Terms};
use crate::trusted::stack::deep;

/// The atoms are split at an action if that makes at most so many cases for each transition, and as many again.
const CASES_PER_TRANSITION: usize = 4;
/// After so many facts that propagation has missed, every fact is spelled out at every atom.
const MOST_SPELLED_OUT: usize = 4;

pub type KnowledgeId = usize;

/// What is known at a point of a run.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Knowledge {
    /// A test of the current atom. It is `0` if no run gets here.
    pub holds: Term,
    /// The continuations that cannot follow, in order.
    pub excluded: Vec<Term>,
}

/// `guard action next <= source`, where `source` is an `r` or a continuation of one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Transition {
    pub source: Term,
    pub guard: Term,
    pub action: Term,
    pub next: Term,
}

/// One case of an action: on the atoms of `region` these transitions apply.
#[derive(Clone)]
pub struct ActionCase {
    pub region: Term,
    pub taken: Vec<Transition>,
    pub after: KnowledgeId,
}

struct Derivative {
    /// Where the term can stop with no action.
    stops: Term,
    transitions: Vec<Transition>,
}

#[derive(Clone)]
pub struct Monitor {
    /// Each `r` that can stop with no action, and the test at which it does.
    pub facts: Vec<(Term, Term)>,
    /// The product of the negations of those tests, grouped evenly.
    pub always: Term,
    /// Whether knowledge is kept apart where runs meet. Otherwise only what they share is kept.
    pub keeps_apart: bool,
    /// The facts that are a factor of every test that is known. The others count only by the literals that they force.
    spelled_out: Vec<Term>,
    zeros: FxHashSet<Term>,
    tests: FxHashSet<Name>,
    /// The first transitions of the `r`s, by action.
    starts: FxHashMap<Term, Vec<Transition>>,
    derivatives: FxHashMap<Term, Rc<Derivative>>,
    knowledge: Vec<Knowledge>,
    ids: FxHashMap<Knowledge, KnowledgeId>,
    strengthened: FxHashMap<Term, Term>,
    is_relevant: FxHashMap<Term, bool>,
    has_few_cases: FxHashMap<Term, bool>,
    branches: FxHashMap<(KnowledgeId, Term), Rc<[ActionCase]>>,
}

impl Monitor {
    /// Nothing is known.
    pub const START: KnowledgeId = 0;

    pub fn can_follow(terms: &Terms, zero: Term) -> bool {
        let is_plain = |node: Node| !node.uses_store() && !matches!(node, Node::Scale(..));
        terms.subterms([zero]).into_iter().all(|part| is_plain(terms.node(part)))
    }

    pub fn new(logic: &mut Logic, zeros: &[Term]) -> Attempt<Self> {
        let tests = logic.names_in(zeros.iter().copied(), NameSort::Test).into_iter().collect();
        let (facts, spelled_out, starts, derivatives, knowledge, ids) = Default::default();
        let (strengthened, is_relevant, has_few_cases, branches) = Default::default();
        let mut monitor = Self {
            facts,
            always: Term::ONE,
            keeps_apart: false,
            spelled_out,
            zeros: zeros.iter().copied().collect(),
            tests,
            starts,
            derivatives,
            knowledge,
            ids,
            strengthened,
            is_relevant,
            has_few_cases,
            branches,
        };
        monitor.id(Knowledge { holds: Term::ONE, excluded: Vec::new() });
        for &zero in zeros {
            let derivative = monitor.derivative(logic, zero)?;
            monitor.facts.extend((derivative.stops != Term::ZERO).then_some((zero, derivative.stops)));
            derivative.transitions.iter().for_each(|&it| monitor.starts.entry(it.action).or_default().push(it));
        }
        let negations: Vec<Term> = monitor.facts.iter().map(|&(_, test)| logic.not(test)).collect();
        monitor.always = even_product(logic, &negations);
        Ok(monitor)
    }

    /// Whether the source of a transition is an `r`.
    pub fn is_zero(&self, source: Term) -> bool {
        self.zeros.contains(&source)
    }

    pub fn knowledge(&self, id: KnowledgeId) -> &Knowledge {
        &self.knowledge[id]
    }

    /// The same with nothing known of the atom.
    pub fn blurred(&mut self, id: KnowledgeId) -> KnowledgeId {
        self.holding(id, Term::ONE)
    }

    /// Where a continuation, which a branch has taken, can stop with no action.
    pub fn stops(&self, continuation: Term) -> Term {
        self.derivatives[&continuation].stops
    }

    /// What is known after a test, and a test to run in its place that also checks what the facts add.
    pub fn after_test(&mut self, logic: &mut Logic, id: KnowledgeId, test: Term) -> Attempt<(Term, KnowledgeId)> {
        let holds = self.knowledge[id].holds;
        let both = match self.is_relevant(logic, test) {
            true => match cut(logic, holds, test)? {
                Cut::Inside => holds,
                Cut::Outside => return Ok((test, self.holding(id, Term::ZERO))),
                Cut::Both(inside, _) => inside,
            },
            false => holds,
        };
        // What is known has the facts in it already, unless nothing is.
        let known = if both == holds && holds != Term::ONE { holds } else { self.strengthened(logic, both)? };
        Ok((if known == both || known == Term::ZERO { test } else { logic.and(test, known) }, self.holding(id, known)))
    }

    /// The cases of an action. They cover the atoms that the knowledge and the facts allow.
    pub fn after_action(&mut self, logic: &mut Logic, id: KnowledgeId, action: Term) -> Attempt<Rc<[ActionCase]>> {
        if let Some(known) = self.branches.get(&(id, action)) {
            return Ok(known.clone());
        }
        let (holds, transitions) = (self.knowledge[id].holds, self.transitions(id, action));
        let regions = if self.has_few_cases(logic, action)? { self.cases(logic, holds, &transitions)? } else { None };
        let branch = |region: Term| self.branch(logic, region, &transitions);
        let branches: Rc<[ActionCase]> =
            regions.unwrap_or(vec![holds]).into_iter().map(branch).collect::<Attempt<_>>()?;
        self.branches.insert((id, action), branches.clone());
        Ok(branches)
    }

    /// If the word breaks an equation, excludes more than before, and says so.
    pub fn refine(&mut self, logic: &mut Logic, word: &Word) -> Attempt<bool> {
        let mut atoms = Valuation { word, known: FxHashMap::default() };
        for state in 0..word.atoms.len() as State {
            if !atoms.holds(logic, self.always, state)? {
                for &(_, test) in &self.facts {
                    if atoms.holds(logic, test, state)? {
                        return self.spell_out(logic, test).map(|()| true);
                    }
                }
            }
        }
        let Some(run) = self.run_of_a_zero(logic, &mut atoms)? else { return Ok(false) };
        if !std::mem::replace(&mut self.keeps_apart, true) {
            return Ok(true);
        }
        let mut is_refined = false;
        for (state, transition) in run {
            is_refined |= self.split_for(logic, &mut atoms, state, transition)?;
        }
        if is_refined { Ok(true) } else { Err(Stop::Bug("the monitor let through a run that it excludes".into())) }
    }

    fn spell_out(&mut self, logic: &mut Logic, broken: Term) -> Attempt<()> {
        let fact = logic.not(broken);
        if self.spelled_out.contains(&fact) || self.spelled_out == [self.always] {
            return Err(Stop::Bug("the monitor let through an atom that it excludes".into()));
        }
        self.spelled_out.push(fact);
        if self.spelled_out.len() > MOST_SPELLED_OUT {
            self.spelled_out = vec![self.always];
        }
        self.strengthened.clear();
        self.branches.clear();
        Ok(())
    }

    /// The transitions by which some `r` runs on a part of the word, each with the state that it leaves.
    fn run_of_a_zero(&mut self, logic: &mut Logic, atoms: &mut Valuation) -> Attempt<Option<Vec<(State, Transition)>>> {
        // For each state, the continuations that reach it, with the transition by which they do.
        let mut reached: Vec<Vec<Transition>> = vec![Vec::new()];
        for (state, &action) in (0..).zip(&atoms.word.actions) {
            let (action, mut next) = (logic.name(action), Vec::<Transition>::new());
            let continued = reached[state as usize].iter().flat_map(|it| &self.derivatives[&it.next].transitions);
            let started = self.starts.get(&action).into_iter().flatten();
            let candidates: Vec<Transition> = started.chain(continued).copied().collect();
            for transition in candidates.into_iter().filter(|it| it.action == action) {
                if next.iter().any(|it| it.next == transition.next) || !atoms.holds(logic, transition.guard, state)? {
                    continue;
                }
                let stops = self.derivative(logic, transition.next)?.stops;
                if atoms.holds(logic, stops, state + 1)? {
                    let mut run = vec![(state, transition)];
                    while let Some(&(state, later)) = run.last()
                        && let Some(&earlier) = reached[state as usize].iter().find(|it| it.next == later.source)
                    {
                        run.push((state - 1, earlier));
                    }
                    return Ok(Some(run));
                }
                next.push(transition);
            }
            reached.push(next);
        }
        Ok(None)
    }

    /// Splits each case that holds at this state of the word and has missed the transition. Says if there was one.
    fn split_for(
        &mut self,
        logic: &mut Logic,
        atoms: &mut Valuation,
        state: State,
        missed: Transition,
    ) -> Attempt<bool> {
        let mut ids: Vec<KnowledgeId> =
            self.branches.keys().filter(|key| key.1 == missed.action).map(|key| key.0).collect();
        ids.sort_unstable();
        let mut is_split = false;
        for id in ids {
            let (transitions, mut branches) = (self.transitions(id, missed.action), Vec::new());
            if !transitions.contains(&missed) {
                continue;
            }
            let earlier = self.branches[&(id, missed.action)].to_vec();
            for branch in earlier {
                if branch.taken.contains(&missed) || !atoms.holds(logic, branch.region, state)? {
                    branches.push(branch);
                    continue;
                }
                is_split = true;
                for part in [logic.and(branch.region, missed.guard), logic.without(branch.region, missed.guard)] {
                    match self.strengthened(logic, part)? {
                        Term::ZERO => {}
                        region => branches.push(self.branch(logic, region, &transitions)?),
                    }
                }
            }
            self.branches.insert((id, missed.action), branches.into());
        }
        Ok(is_split)
    }

    fn transitions(&self, id: KnowledgeId, action: Term) -> Vec<Transition> {
        let continued = self.knowledge[id].excluded.iter().flat_map(|it| &self.derivatives[it].transitions);
        let started = self.starts.get(&action).into_iter().flatten();
        started.chain(continued.filter(|it| it.action == action)).copied().collect()
    }

    fn has_few_cases(&mut self, logic: &mut Logic, action: Term) -> Attempt<bool> {
        if let Some(&known) = self.has_few_cases.get(&action) {
            return Ok(known);
        }
        let has_few = self.cases(logic, Term::ONE, &self.transitions(Self::START, action))?.is_some();
        self.has_few_cases.insert(action, has_few);
        Ok(has_few)
    }

    /// The parts into which the guards of the transitions cut `whole`, if they are few.
    fn cases(&mut self, logic: &mut Logic, whole: Term, transitions: &[Transition]) -> Attempt<Option<Vec<Term>>> {
        let (mut cases, mut pending) = (Vec::new(), vec![(whole, transitions)]);
        while let Some((mut region, untried)) = pending.pop() {
            let first = region;
            for (position, transition) in untried.iter().enumerate() {
                if let Cut::Both(inside, outside) = cut(logic, region, transition.guard)? {
                    let inside = self.strengthened(logic, inside)?;
                    pending.extend((inside != Term::ZERO).then_some((inside, &untried[position + 1..])));
                    region = outside;
                }
            }
            region = if region == first { region } else { self.strengthened(logic, region)? };
            cases.extend((region != Term::ZERO).then_some(region));
            if cases.len() + pending.len() > CASES_PER_TRANSITION * (transitions.len() + 1) {
                return Ok(None);
            }
        }
        Ok(Some(cases))
    }

    /// The case that takes each transition which applies on all of `region`.
    fn branch(&mut self, logic: &mut Logic, region: Term, transitions: &[Transition]) -> Attempt<ActionCase> {
        let (mut taken, mut excluded, mut tests) = (Vec::new(), Vec::new(), Vec::new());
        for &transition in transitions {
            logic.tick()?;
            if logic.implies(region, transition.guard)? {
                let derivative = self.derivative(logic, transition.next)?;
                tests.extend((derivative.stops != Term::ZERO).then(|| opposite(logic, derivative.stops)));
                excluded.extend((!derivative.transitions.is_empty()).then_some(transition.next));
                taken.push(transition);
            }
        }
        for set in [&mut tests, &mut excluded] {
            set.sort_unstable();
            set.dedup();
        }
        let holds = logic.product(tests);
        let holds = self.strengthened(logic, holds)?;
        Ok(ActionCase { region, taken, after: self.id(Knowledge { holds, excluded }) })
    }

    /// A test that equals `test` where the facts hold, and has the literals that they force. It is `0` if it never holds.
    fn strengthened(&mut self, logic: &mut Logic, test: Term) -> Attempt<Term> {
        if let Some(&known) = self.strengthened.get(&test) {
            return Ok(known);
        }
        logic.check_budget()?;
        let (with_facts, mut result) = (logic.and(self.always, test), test);
        match logic.forced_literals(with_facts) {
            None => result = Term::ZERO,
            Some(literals) if logic.forced_literals(test).is_some_and(|own| own.len() < literals.len()) => {
                let cube = even_product(logic, &literals);
                result = if logic.implies(cube, test)? { cube } else { logic.and(cube, test) };
            }
            Some(_) => {}
        }
        for &fact in &self.spelled_out {
            result = if logic.implies(result, fact)? { result } else { logic.and(result, fact) };
        }
        let result = if logic.is_satisfiable(result)? { result } else { Term::ZERO };
        self.strengthened.insert(test, result);
        Ok(result)
    }

    /// What a test says of the store is not kept, as an assignment would change it.
    fn is_relevant(&mut self, terms: &Terms, test: Term) -> bool {
        *self.is_relevant.entry(test).or_insert_with(|| {
            !super::uses_store(terms, [test])
                && terms.names_in([test], NameSort::Test).iter().any(|name| self.tests.contains(name))
        })
    }

    fn derivative(&mut self, logic: &mut Logic, term: Term) -> Attempt<Rc<Derivative>> {
        if let Some(known) = self.derivatives.get(&term) {
            return Ok(known.clone());
        }
        let mut derivative = Derivative { stops: term, transitions: Vec::new() };
        if !logic.is_test(term) {
            let mut automaton = Automaton::default();
            let start = automaton.start(logic, term);
            let expansion = automaton.expand(logic, start)?;
            automaton.discard(logic);
            derivative.stops = logic.sum(expansion.output.iter().map(|it| it.test));
            let moves = expansion.moves.iter();
            let transitions =
                moves.map(|it| Transition { source: term, guard: it.guard.test, action: it.action, next: it.next });
            derivative.transitions = transitions.collect();
        }
        Ok(self.derivatives.entry(term).or_insert(Rc::new(derivative)).clone())
    }

    fn holding(&mut self, id: KnowledgeId, holds: Term) -> KnowledgeId {
        self.id(Knowledge { holds, excluded: self.knowledge[id].excluded.clone() })
    }

    fn id(&mut self, knowledge: Knowledge) -> KnowledgeId {
        *self.ids.entry(knowledge).or_insert_with_key(|knowledge| {
            self.knowledge.push(knowledge.clone());
            self.knowledge.len() - 1
        })
    }
}

/// Grouped by halves: a factor is then few steps from the whole, and products that differ in one share most parts.
fn even_product(terms: &mut Terms, factors: &[Term]) -> Term {
    if factors.len() <= 1 {
        return terms.product(factors.iter().copied());
    }
    let (first, second) = factors.split_at(factors.len() / 2);
    let (first, second) = (even_product(terms, first), even_product(terms, second));
    terms.seq(first, second)
}

/// The values of tests with no variable on the atoms of a word.
struct Valuation<'a> {
    word: &'a Word,
    known: FxHashMap<(Term, State), bool>,
}

impl Valuation<'_> {
    fn holds(&mut self, logic: &mut Logic, test: Term, state: State) -> Attempt<bool> {
        if let Some(&known) = self.known.get(&(test, state)) {
            return Ok(known);
        }
        logic.tick()?;
        let holds = deep(|| {
            Attempt::Ok(match logic.node(test) {
                Node::Name(name) => self.word.atoms[state as usize].contains(&name),
                Node::Not(b) => !self.holds(logic, b, state)?,
                Node::Plus(b, c) => self.holds(logic, b, state)? || self.holds(logic, c, state)?,
                Node::Seq(b, c) => self.holds(logic, b, state)? && self.holds(logic, c, state)?,
                _ => test == Term::ONE,
            })
        })?;
        self.known.insert((test, state), holds);
        Ok(holds)
    }
}
