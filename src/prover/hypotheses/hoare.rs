//! Proves a triple `{b} e {c}` from triples on actions by the rules of Hoare logic, a line for each part of `e`.
//!
//! The assertions in between are the strongest that the cases of the actions give, and a loop's invariant is their least
//! fixed point. Weights are passed over, so a triple that holds only because they multiply to zero is not found here.

use rustc_hash::FxHashMap;

use super::Theory;
use super::annotation::{Annotation, Place};
use super::cases::{Cases, Split, Triple};
use super::given::Given;
use crate::budget::{Attempt, Stop};
use crate::certificate::{ChainId, Line, Order, Reason};
use crate::kernel::{Node, Term};
use crate::prover::Workbench;
use crate::stack::deep;

/// The lines of `left = 0`, if `left` is `b e !c` and the rules prove that triple.
pub fn derive(
    bench: &mut Workbench,
    theory: &mut Theory,
    annotation: &Annotation,
    left: Term,
) -> Attempt<Option<Vec<Line>>> {
    let logic = &bench.logic;
    let Node::Seq(guarded, fails) = logic.node(left) else { return Ok(None) };
    let (Node::Seq(before, _), Node::Not(after)) = (logic.node(guarded), logic.node(fails)) else {
        return Ok(None);
    };
    if !logic.is_test(before) {
        return Ok(None);
    }
    let program = annotation.part(logic, guarded, 1);
    let mut hoare = Hoare { bench, theory, annotation, strongest: FxHashMap::default(), proved: FxHashMap::default() };
    let strongest = hoare.strongest(before, program)?;
    if !hoare.bench.logic.implies(strongest, after)? {
        return Ok(None);
    }
    let chain = hoare.prove(before, program, after)?;
    Ok(Some(bench.chains[chain].lines.clone()))
}

struct Hoare<'a> {
    bench: &'a mut Workbench,
    theory: &'a mut Theory,
    annotation: &'a Annotation,
    strongest: FxHashMap<(Term, Place), Term>,
    proved: FxHashMap<(Term, Place, Term), ChainId>,
}

/// Finding the assertions.
impl Hoare<'_> {
    /// What is known after `program`, if `before` holds at its start.
    fn strongest(&mut self, before: Term, program: Place) -> Attempt<Term> {
        if let Some(&after) = self.strongest.get(&(before, program)) {
            return Ok(after);
        }
        self.bench.logic.check_budget()?;
        let after = deep(|| match self.bench.logic.node(program.term) {
            _ if !self.bench.logic.is_satisfiable(before)? => Ok(Term::ZERO),
            _ if self.bench.logic.is_test(program.term) => self.both(before, program.term),
            Node::Seq(..) => {
                let between = self.strongest(before, self.part(program, 0))?;
                self.strongest(between, self.part(program, 1))
            }
            Node::Plus(..) => {
                let first = self.strongest(before, self.part(program, 0))?;
                let second = self.strongest(before, self.part(program, 1))?;
                self.either(first, second)
            }
            Node::Scale(..) => self.strongest(before, self.part(program, 0)),
            Node::Star(_) => {
                let mut invariant = before;
                loop {
                    let next = self.strongest(invariant, self.part(program, 0))?;
                    if self.bench.logic.implies(next, invariant)? {
                        return Ok(invariant);
                    }
                    invariant = self.either(invariant, next)?;
                }
            }
            _ => self.annotation.cases.get(&program).map_or(Ok(Term::ONE), |cases| self.after_cases(before, cases)),
        })?;
        self.strongest.insert((before, program), after);
        Ok(after)
    }

    fn part(&self, whole: Place, position: usize) -> Place {
        self.annotation.part(&self.bench.logic, whole.term, position)
    }

    fn after_cases(&mut self, before: Term, cases: &Cases) -> Attempt<Term> {
        if !self.bench.logic.is_satisfiable(before)? {
            return Ok(Term::ZERO);
        }
        let Some(Split { triple, then, otherwise }) = cases.split() else { return Ok(Term::ONE) };
        let (inside, outside) =
            (self.bench.logic.and(before, triple.before), self.bench.logic.without(before, triple.before));
        let (then, otherwise) =
            (deep(|| self.after_cases(inside, then))?, deep(|| self.after_cases(outside, otherwise))?);
        let then = self.both(triple.after, then)?;
        self.either(then, otherwise)
    }

    fn both(&mut self, b: Term, c: Term) -> Attempt<Term> {
        let logic = &mut self.bench.logic;
        Ok(match () {
            _ if !logic.overlap(b, c)? => Term::ZERO,
            _ if logic.implies(b, c)? => b,
            _ if logic.implies(c, b)? => c,
            _ => logic.seq(b, c),
        })
    }

    fn either(&mut self, b: Term, c: Term) -> Attempt<Term> {
        let logic = &mut self.bench.logic;
        Ok(match () {
            _ if logic.implies(c, b)? => b,
            _ if logic.implies(b, c)? => c,
            _ => logic.plus(b, c),
        })
    }
}

/// Writing the proof.
impl Hoare<'_> {
    /// `{before} program {after}`, where `after` follows from the strongest assertion.
    fn prove(&mut self, before: Term, program: Place, after: Term) -> Attempt<ChainId> {
        if let Some(&chain) = self.proved.get(&(before, program, after)) {
            return Ok(chain);
        }
        self.bench.logic.check_budget()?;
        let chain = deep(|| self.by_shape(before, program, after))?;
        self.proved.insert((before, program, after), chain);
        Ok(chain)
    }

    fn by_shape(&mut self, before: Term, program: Place, after: Term) -> Attempt<ChainId> {
        let logic = &mut self.bench.logic;
        if logic.is_test(program.term) {
            let fails = logic.not(after);
            let triple = logic.product([before, program.term, fails]);
            return self.boolean(triple, Order::Equal, Term::ZERO);
        }
        if !logic.is_satisfiable(before)? {
            let premise = self.boolean(before, Order::Below, Term::ZERO)?;
            return self.rule("hoare_unreachable", &[program.term, after], &[premise]);
        }
        if logic.implies(Term::ONE, after)? {
            let premise = self.boolean(Term::ONE, Order::Below, after)?;
            return self.rule("hoare_trivial", &[before, program.term], &[premise]);
        }
        if let Some((test, _, otherwise)) = logic.as_conditional(program.term) {
            let negation = logic.not(test);
            let (inside, outside) = (logic.seq(before, test), logic.seq(before, negation));
            let first = self.prove(inside, self.part(self.part(program, 0), 1), after)?;
            if otherwise.is_none() {
                let second = self.boolean(outside, Order::Below, after)?;
                return self.rule("hoare_one_branch", &[], &[first, second]);
            }
            let second = self.prove(outside, self.part(self.part(program, 1), 1), after)?;
            return self.rule("hoare_conditional", &[], &[first, second]);
        }
        if let Some((test, _)) = logic.as_while_loop(program.term) {
            let rounds = self.part(program, 0);
            let invariant = self.strongest(before, rounds)?;
            let inside = self.bench.logic.seq(invariant, test);
            let body = self.prove(inside, self.part(self.part(rounds, 0), 1), invariant)?;
            let chain = self.rule("hoare_while", &[], &[body])?;
            return self.consequence(before, chain, after);
        }
        match logic.node(program.term) {
            Node::Seq(..) => {
                let (x, y) = (self.part(program, 0), self.part(program, 1));
                let between = self.strongest(before, x)?;
                let premises = [self.prove(before, x, between)?, self.prove(between, y, after)?];
                self.rule("hoare_sequence", &[], &premises)
            }
            Node::Plus(..) => {
                let (x, y) = (self.part(program, 0), self.part(program, 1));
                let premises = [self.prove(before, x, after)?, self.prove(before, y, after)?];
                self.rule("hoare_choice", &[], &premises)
            }
            Node::Scale(_, weight) => {
                let premise = self.prove(before, self.part(program, 0), after)?;
                self.rule("hoare_weight", &[weight], &[premise])
            }
            Node::Star(_) => {
                let invariant = self.strongest(before, program)?;
                let body = self.prove(invariant, self.part(program, 0), invariant)?;
                let chain = self.rule("hoare_star", &[], &[body])?;
                self.consequence(before, chain, after)
            }
            _ => self.action(before, program, after),
        }
    }

    /// Joins the triples that apply, if they are enough. Otherwise splits on a precondition that `before` leaves open.
    fn action(&mut self, before: Term, action: Place, after: Term) -> Attempt<ChainId> {
        let (logic, cases) = (&mut self.bench.logic, self.annotation.cases.get(&action));
        let mut applying = Vec::new();
        for triple in cases.map(Cases::triples).unwrap_or_default() {
            if logic.implies(before, triple.before)? {
                applying.push(triple);
            }
        }
        let mut suffice = |triples: &[Triple]| {
            let known = logic.product(triples.iter().map(|triple| triple.after));
            logic.implies(known, after)
        };
        if !suffice(&applying)? {
            let test = self.open_precondition(before, cases)?;
            let logic = &mut self.bench.logic;
            let negation = logic.not(test);
            let [inside, outside] = [test, negation].map(|test| logic.seq(before, test));
            let premises = [self.prove(inside, action, after)?, self.prove(outside, action, after)?];
            return self.rule("hoare_cases", &[], &premises);
        }
        for position in (0..applying.len()).rev() {
            let spare = applying.remove(position);
            if !suffice(&applying)? {
                applying.insert(position, spare);
            }
        }
        let mut chain = self.theory.triple(self.bench, applying[0], &[])?;
        for &triple in &applying[1..] {
            let next = self.theory.triple(self.bench, triple, &[])?;
            chain = self.rule("hoare_conjunction", &[], &[chain, next])?;
        }
        self.consequence(before, chain, after)
    }

    /// The first test of the cases that `before` does not settle.
    fn open_precondition(&mut self, before: Term, mut cases: Option<&Cases>) -> Attempt<Term> {
        let logic = &mut self.bench.logic;
        while let Some(Split { triple, then, otherwise }) = cases.and_then(Cases::split) {
            cases = match (logic.implies(before, triple.before)?, logic.overlap(before, triple.before)?) {
                (true, _) => Some(then),
                (_, false) => Some(otherwise),
                _ => return Ok(triple.before),
            };
        }
        Err(Stop::Bug("an assertion does not follow from the triples".into()))
    }

    /// Changes the assertions of a proved triple to a stronger `before` and a weaker `after`.
    fn consequence(&mut self, before: Term, mut chain: ChainId, after: Term) -> Attempt<ChainId> {
        let logic = &self.bench.logic;
        let first_part = |term: Term| logic.node(term).parts().next().unwrap_or(term);
        let sides: Vec<Term> = logic.node(self.bench.fact(chain).left).parts().map(first_part).collect();
        if before != sides[0] {
            let premise = self.boolean(before, Order::Below, sides[0])?;
            chain = self.rule("hoare_strengthen", &[], &[premise, chain])?;
        }
        if after != sides[1] {
            let premise = self.boolean(sides[1], Order::Below, after)?;
            chain = self.rule("hoare_weaken", &[], &[chain, premise])?;
        }
        Ok(chain)
    }

    fn rule(&mut self, name: &'static str, open: &[Term], premises: &[ChainId]) -> Attempt<ChainId> {
        Given::law(self.bench, name, open, premises)?.chain(self.bench)
    }

    fn boolean(&mut self, b: Term, order: Order, c: Term) -> Attempt<ChainId> {
        let logic = &mut self.bench.logic;
        let fact = if order == Order::Equal { logic.tests_equal(b, c)? } else { logic.tests_below(b, c)? };
        let fact = fact.ok_or_else(|| Stop::Bug("an assertion is weaker than it was found to be".into()))?;
        let fact = logic.at_least(order, fact)?;
        self.bench.add_chain(vec![Line::plain(fact, Reason::Boolean, Vec::new())])
    }
}
