//! Proves a triple `{b} e {c}` from other triples by the rules of Hoare logic, a line for each part of `e`.
//!
//! It uses triples on actions, triples on larger parts of `e`, and equations between tests. It is complete for
//! unweighted programs under the first and the last of these.

mod assertions;

use rustc_hash::FxHashMap;

use super::Theory;
use super::given::Given;
use crate::decide::hypotheses::{Annotation, Cases, Occurrence, Reduction, Split, Triple, opposite};
use crate::engine::Workbench;
use crate::proof::Order;
use crate::proof::budget::{Attempt, Stop};
use crate::proof::certificate::{ChainId, Line, Reason};
use crate::trusted::kernel::{Node, Term, Terms};
use crate::trusted::stack::deep;

/// The lines of `left = 0`, if `left` is `b e !c` and the rules prove that triple from what `reduction` has brought in.
/// It stops with [`Stop::Limit`] if that proof would be too long.
pub fn derive(
    bench: &mut Workbench,
    theory: &mut Theory,
    reduction: &Reduction,
    left: Term,
) -> Attempt<Option<Vec<Line>>> {
    let terms: &mut Terms = &mut bench.logic;
    let Some((before, _, after)) = terms.as_triple(left).filter(|_| !terms.is_test(left)) else { return Ok(None) };
    let annotation = &reduction.annotation;
    let program = annotation.part(terms, annotation.part(terms, left, 0).term, 1);
    let (never, others): (Vec<_>, Vec<_>) = reduction.forbidden().iter().partition(|&&(_, term)| terms.is_test(term));
    let specification = |(zero, term): (usize, Term)| {
        let (before, program, after) = terms.as_triple(term)?;
        Some(Triple { zero, before, program, after, forbidden: terms.not(after) })
    };
    let specifications = others.into_iter().filter_map(specification).collect();
    let never = terms.sum(never.into_iter().map(|(_, test): (usize, Term)| test));
    let (always, strongest, proved) = (opposite(terms, never), FxHashMap::default(), FxHashMap::default());
    let mut hoare = Hoare { bench, theory, annotation, specifications, always, strongest, proved };
    let strongest = hoare.strongest(before, program)?;
    if !hoare.implies(strongest, after)? {
        return Ok(None);
    }
    let chain = hoare.prove(before, program, after)?;
    // A goal that is just one of the rules is better shown from the axioms than by citing that rule.
    let lines = &bench.chains[chain].lines;
    let is_assumed = |&premise: &ChainId| matches!(bench.chains[premise].lines[0].reason, Reason::Hypothesis(_));
    let is_one_rule = |line: &Line| !line.premises.is_empty() && line.premises.iter().all(is_assumed);
    Ok((!lines.iter().all(is_one_rule)).then(|| lines.clone()))
}

struct Hoare<'a> {
    bench: &'a mut Workbench,
    theory: &'a mut Theory,
    annotation: &'a Annotation,
    /// The triples on programs that are more than an action. Where one applies, the program is not looked into.
    specifications: Vec<Triple>,
    /// The test that the equations between tests say always holds.
    always: Term,
    strongest: FxHashMap<(Term, Occurrence), Term>,
    proved: FxHashMap<(Term, Occurrence, Term), ChainId>,
}

impl Hoare<'_> {
    /// `{before} program {after}`, where `after` follows from the strongest assertion.
    fn prove(&mut self, before: Term, program: Occurrence, after: Term) -> Attempt<ChainId> {
        if let Some(&chain) = self.proved.get(&(before, program, after)) {
            return Ok(chain);
        }
        self.bench.logic.check_budget()?;
        let specified = self.applying(before, &self.specifications_of(program))?;
        let chain = if self.bench.logic.is_test(program.term) {
            let fails = self.bench.logic.not(after);
            let triple = self.bench.logic.product([before, program.term, fails]);
            self.about_tests(triple, Order::Equal, Term::ZERO)?
        } else if self.implies(before, Term::ZERO)? {
            let premise = self.about_tests(before, Order::Below, Term::ZERO)?;
            self.rule("hoare_unreachable", &[program.term, after], &[premise])?
        } else if self.implies(Term::ONE, after)? {
            let premise = self.about_tests(Term::ONE, Order::Below, after)?;
            self.rule("hoare_trivial", &[before, program.term], &[premise])?
        } else if !specified.is_empty() {
            self.join(before, specified, after)?
        } else if let Some(chain) = deep(|| self.by_statement(before, program, after))? {
            chain
        } else {
            deep(|| self.by_operator(before, program, after))?
        };
        self.proved.insert((before, program, after), chain);
        Ok(chain)
    }

    /// The rules for `if` and `while`, unless they would step over a part that has a triple of its own.
    fn by_statement(&mut self, before: Term, program: Occurrence, after: Term) -> Attempt<Option<ChainId>> {
        let is_unspecified = |parts: [Occurrence; 2]| parts.iter().all(|&part| self.specifications_of(part).is_empty());
        if let Some((test, _, otherwise)) = self.bench.logic.as_conditional(program.term)
            && let [taken, skipped] = [0, 1].map(|position| self.part(program, position))
            && is_unspecified([taken, skipped])
        {
            let logic = &mut self.bench.logic;
            let [inside, outside] = [test, logic.not(test)].map(|test| logic.seq(before, test));
            let first = self.prove(inside, self.part(taken, 1), after)?;
            let (rule, second) = match otherwise {
                Some(_) => ("hoare_conditional", self.prove(outside, self.part(skipped, 1), after)?),
                None => ("hoare_one_branch", self.about_tests(outside, Order::Below, after)?),
            };
            return self.rule(rule, &[], &[first, second]).map(Some);
        }
        if let Some((test, _)) = self.bench.logic.as_while_loop(program.term)
            && let rounds = self.part(program, 0)
            && is_unspecified([rounds, self.part(rounds, 0)])
        {
            let invariant = self.strongest(before, rounds)?;
            let inside = self.bench.logic.seq(invariant, test);
            let body = self.prove(inside, self.part(self.part(rounds, 0), 1), invariant)?;
            let chain = self.rule("hoare_while", &[], &[body])?;
            return self.consequence(before, chain, after).map(Some);
        }
        Ok(None)
    }

    fn by_operator(&mut self, before: Term, program: Occurrence, after: Term) -> Attempt<ChainId> {
        match self.bench.logic.node(program.term) {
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
    fn action(&mut self, before: Term, action: Occurrence, after: Term) -> Attempt<ChainId> {
        let mut cases = self.annotation.cases.get(&action);
        let applying = self.applying(before, &cases.map(Cases::triples).unwrap_or_default())?;
        if self.suffice(&applying, after)? {
            return self.join(before, applying, after);
        }
        while let Some(&Split { triple: Triple { before: test, .. }, ref then, ref otherwise }) =
            cases.and_then(Cases::split)
        {
            if self.implies(before, test)? {
                cases = Some(then);
            } else if self.excludes(before, test)? {
                cases = Some(otherwise);
            } else {
                let logic = &mut self.bench.logic;
                let [inside, outside] = [test, logic.not(test)].map(|test| logic.seq(before, test));
                let premises = [self.prove(inside, action, after)?, self.prove(outside, action, after)?];
                return self.rule("hoare_cases", &[], &premises);
            }
        }
        Err(Stop::Bug("an assertion does not follow from the triples".into()))
    }

    fn suffice(&mut self, triples: &[Triple], after: Term) -> Attempt<bool> {
        let known = self.bench.logic.product(triples.iter().map(|triple| triple.after));
        self.implies(known, after)
    }

    /// The conjunction of as few of the triples as give `after`, which is not always true.
    fn join(&mut self, before: Term, mut triples: Vec<Triple>, after: Term) -> Attempt<ChainId> {
        for position in (0..triples.len()).rev() {
            let spare = triples.remove(position);
            if !self.suffice(&triples, after)? {
                triples.insert(position, spare);
            }
        }
        let mut chain = self.theory.triple(self.bench, triples[0], &[])?;
        for &triple in &triples[1..] {
            let next = self.theory.triple(self.bench, triple, &[])?;
            chain = self.rule("hoare_conjunction", &[], &[chain, next])?;
        }
        self.consequence(before, chain, after)
    }

    /// Changes the assertions of a proved triple to a stronger `before` and a weaker `after`.
    fn consequence(&mut self, before: Term, mut chain: ChainId, after: Term) -> Attempt<ChainId> {
        let proved = self.bench.logic.as_triple(self.bench.fact(chain).left);
        let (needed, _, reached) = proved.ok_or_else(|| Stop::Bug("a rule of Hoare logic gave no triple".into()))?;
        if before != needed {
            let premise = self.about_tests(before, Order::Below, needed)?;
            chain = self.rule("hoare_strengthen", &[], &[premise, chain])?;
        }
        if after != reached {
            let premise = self.about_tests(reached, Order::Below, after)?;
            chain = self.rule("hoare_weaken", &[], &[chain, premise])?;
        }
        Ok(chain)
    }

    fn rule(&mut self, name: &'static str, open: &[Term], premises: &[ChainId]) -> Attempt<ChainId> {
        Given::law(self.bench, name, open, premises)?.chain(self.bench)
    }

    /// A relation between tests: by Boolean algebra, or else from the hypotheses.
    fn about_tests(&mut self, b: Term, order: Order, c: Term) -> Attempt<ChainId> {
        let logic = &mut self.bench.logic;
        let fact = if order == Order::Equal { logic.tests_equal(b, c)? } else { logic.tests_below(b, c)? };
        let Some(fact) = fact else { return self.theory.prove(self.bench, b, order, c) };
        let fact = logic.at_least(order, fact)?;
        self.bench.add_chain(vec![Line::plain(fact, Reason::Boolean, Vec::new())])
    }
}
