//! Carries theorems from one kernel into another, through a map of terms that respects every operator.
//!
//! Such a map takes an instance of a rule to an instance of the same rule, so each step is made again from the images of
//! its parts. It serves a user's lemma (names become metavariables), a proof with no cap (weights are capped), and the
//! cases of an unknown weight (nothing changes).

use rustc_hash::FxHashMap;

use crate::proof::budget::{Attempt, Stop};
use crate::proof::certificate::{Chain, ChainId, Line, Outline, OutlineLoop, OutlineState, Reason};
use crate::proof::{Fact, Logic, Order, find_law};
use crate::terms::Copier;
use crate::trusted::kernel::{AssignmentLaw, Equation, Inference, Kernel, Origin, Rule, Term, Theorem};
use crate::trusted::stack::deep;

pub struct Transfer<'a> {
    source: &'a Kernel,
    pub copier: Copier<'a>,
    rules: FxHashMap<Rule, Rule>,
    /// By theorem of the source. Each belongs to one scope, which is copied once.
    theorems: Vec<Option<Theorem>>,
}

/// Which assumption of the current scope each one of the source becomes.
pub type Positions<'a> = &'a dyn Fn(u32) -> u32;

impl<'a> Transfer<'a> {
    /// `copier` must copy from the terms of `source`.
    pub fn new(source: &'a Kernel, copier: Copier<'a>) -> Self {
        Self { source, copier, rules: FxHashMap::default(), theorems: vec![None; source.theorems().len()] }
    }

    /// The lemma that `premises` give the image of `proof`.
    pub fn lemma(
        &mut self,
        logic: &mut Logic,
        name: &str,
        premises: Vec<Equation>,
        proof: Theorem,
        positions: Positions,
    ) -> Attempt<Rule> {
        logic.lemma(name, premises, |logic| self.theorem(logic, proof, positions))
    }

    /// Adds to `chains` the images of those of `source` up to `last` that it cites, and gives that of `last`. The
    /// hypotheses of the two goals must correspond.
    pub fn chains(
        &mut self,
        logic: &mut Logic,
        source: &[Chain],
        last: ChainId,
        chains: &mut Vec<Chain>,
    ) -> Attempt<ChainId> {
        let mut is_cited = vec![false; last + 1];
        is_cited[last] = true;
        for id in (0..=last).rev() {
            for line in source[id].lines.iter().filter(|_| is_cited[id]).collect::<Vec<_>>() {
                let as_lemma = if let Reason::Chain(cited) = &line.reason { Some(cited) } else { None };
                line.premises.iter().chain(as_lemma).for_each(|&cited| is_cited[cited] = true);
            }
        }
        let mut ids = Vec::new();
        for (chain, is_cited) in source.iter().zip(is_cited) {
            ids.push(chains.len());
            if is_cited {
                let lines = chain.lines.iter().map(|line| self.line(logic, line, &ids)).collect::<Attempt<_>>()?;
                chains.push(Chain { fact: self.fact(logic, chain.fact)?, lines });
            }
        }
        Ok(ids[last])
    }

    fn line(&mut self, logic: &mut Logic, line: &Line, ids: &[ChainId]) -> Attempt<Line> {
        let reason = match &line.reason {
            Reason::Rule { rule, title } => Reason::Rule { rule: self.rule(logic, *rule)?, title: title.clone() },
            &Reason::Chain(cited) => Reason::Chain(ids[cited]),
            Reason::Invariant(outline) => Reason::Invariant(self.outline(logic, outline)?),
            reason => reason.clone(),
        };
        let premises = line.premises.iter().map(|&cited| ids[cited]).collect();
        Ok(Line { fact: self.fact(logic, line.fact)?, core: self.fact(logic, line.core)?, reason, premises })
    }

    fn outline(&mut self, logic: &mut Logic, outline: &Outline) -> Attempt<Outline> {
        let mut copy = Outline { state_count: outline.state_count, ..Outline::default() };
        for state in &outline.states {
            let edges =
                state.edges.iter().map(|&(edge, to)| Ok((self.fact(logic, edge)?, to))).collect::<Attempt<_>>()?;
            copy.states.push(OutlineState { bound: self.fact(logic, state.bound)?, edges });
        }
        for it in &outline.loops {
            copy.loops
                .push(OutlineLoop { invariant: self.fact(logic, it.invariant)?, holds: self.holds(logic, &it.holds)? });
        }
        if let Some((fact, holds)) = &outline.end {
            copy.end = Some((self.fact(logic, *fact)?, self.holds(logic, holds)?));
        }
        Ok(copy)
    }

    fn holds(&mut self, logic: &mut Logic, holds: &[(usize, Term)]) -> Attempt<Vec<(usize, Term)>> {
        holds.iter().map(|&(state, guard)| Ok((state, self.copier.term(logic, guard)?))).collect()
    }

    fn fact(&mut self, logic: &mut Logic, fact: Fact) -> Attempt<Fact> {
        let (left, right) = (self.copier.term(logic, fact.left)?, self.copier.term(logic, fact.right)?);
        Ok(Fact { left, order: fact.order, right, theorem: self.theorem(logic, fact.theorem, &|index| index)? })
    }

    fn rule(&mut self, logic: &mut Logic, rule: Rule) -> Attempt<Rule> {
        if let Some(&copy) = self.rules.get(&rule) {
            return Ok(copy);
        }
        let entry = self.source.rule(rule);
        let premises: Vec<_> = entry.premises.iter().map(|&it| self.equation(logic, it)).collect::<Attempt<_>>()?;
        let conclusion = self.equation(logic, entry.conclusion)?;
        let says_the_same = |kernel: &Kernel, rule: Rule| {
            kernel.rule(rule).conclusion == conclusion && kernel.rule(rule).premises == premises
        };
        let copy = match &entry.origin {
            Origin::Axiom(axiom) => logic.kernel.axiom(axiom.name)?,
            Origin::Lemma { name, proof } => {
                let known = match find_law(name) {
                    Some(law) => Some(logic.rule(law.name)?).filter(|&it| says_the_same(&logic.kernel, it)),
                    None => logic.kernel.rules().find(|&it| says_the_same(&logic.kernel, it)),
                };
                known.map_or_else(|| deep(|| self.lemma(logic, name, premises, *proof, &|index| index)), Ok)?
            }
            Origin::Cases { name, variable, cases } => {
                let cases = cases.iter().map(|&case| deep(|| self.rule(logic, case))).collect::<Attempt<_>>()?;
                let variable = self.copier.term(logic, *variable)?;
                logic.kernel.lemma_by_cases(name, variable, premises, conclusion, cases)?
            }
        };
        self.rules.insert(rule, copy);
        Ok(copy)
    }

    fn equation(&mut self, logic: &mut Logic, Equation { left, right }: Equation) -> Attempt<Equation> {
        Ok(Equation { left: self.copier.term(logic, left)?, right: self.copier.term(logic, right)? })
    }

    /// With a stack of its own, as a proof can be millions of steps deep.
    fn theorem(&mut self, logic: &mut Logic, last: Theorem, positions: Positions) -> Attempt<Theorem> {
        let mut pending = vec![last];
        while let Some(&theorem) = pending.last() {
            let waiting = pending.len();
            if self.theorems[theorem.index()].is_none() {
                pending.extend(self.cited(theorem).filter(|it| self.theorems[it.index()].is_none()));
                if pending.len() > waiting {
                    continue;
                }
                logic.tick()?;
                self.theorems[theorem.index()] = Some(self.step(logic, theorem, positions)?);
            }
            pending.pop();
        }
        Ok(self.copy(last))
    }

    fn cited(&self, theorem: Theorem) -> impl Iterator<Item = Theorem> + use<'a> {
        let (two, more): ([Option<Theorem>; 2], &[Theorem]) = match self.source.inference(theorem) {
            Inference::Reflexivity(_) | Inference::Assumption(_) | Inference::Assignment(..) => ([None; 2], &[]),
            Inference::Symmetry(x) | Inference::Star(x) | Inference::Not(x) | Inference::Scale(x, _) => {
                ([Some(x), None], &[])
            }
            Inference::Transitivity(x, y) | Inference::Plus(x, y) | Inference::Seq(x, y) => ([Some(x), Some(y)], &[]),
            Inference::Instance(rule, operands) => ([None; 2], self.source.operands(rule, operands).1),
        };
        two.into_iter().flatten().chain(more.iter().copied())
    }

    fn copy(&self, theorem: Theorem) -> Theorem {
        self.theorems[theorem.index()].expect("what a step cites is copied before it")
    }

    fn step(&mut self, logic: &mut Logic, theorem: Theorem, positions: Positions) -> Attempt<Theorem> {
        let inference = match self.source.inference(theorem) {
            Inference::Reflexivity(x) => Inference::Reflexivity(self.copier.term(logic, x)?),
            Inference::Symmetry(x) => Inference::Symmetry(self.copy(x)),
            Inference::Transitivity(x, y) => Inference::Transitivity(self.copy(x), self.copy(y)),
            Inference::Plus(x, y) => Inference::Plus(self.copy(x), self.copy(y)),
            Inference::Seq(x, y) => Inference::Seq(self.copy(x), self.copy(y)),
            Inference::Star(x) => Inference::Star(self.copy(x)),
            Inference::Not(x) => Inference::Not(self.copy(x)),
            Inference::Scale(x, weight) => Inference::Scale(self.copy(x), self.copier.term(logic, weight)?),
            Inference::Assumption(index) => Inference::Assumption(positions(index)),
            Inference::Assignment(law, subject) => return self.assignment(logic, theorem, law, subject),
            Inference::Instance(rule, operands) => {
                let (terms, premises) = self.source.operands(rule, operands);
                return self.instance(logic, rule, terms, &Vec::from_iter(premises.iter().map(|&it| self.copy(it))));
            }
        };
        Ok(logic.kernel.infer(inference)?)
    }

    fn assignment(
        &mut self,
        logic: &mut Logic,
        theorem: Theorem,
        law: AssignmentLaw,
        subject: Term,
    ) -> Attempt<Theorem> {
        let (subject, wanted) =
            (self.copier.term(logic, subject)?, self.equation(logic, self.source.equation(theorem))?);
        let copy = logic.kernel.infer(Inference::Assignment(law, subject))?;
        if logic.kernel.equation(copy) == wanted {
            return Ok(copy);
        }
        // `@E` above a cap evaluates to `0`, where the image of the source has `1@zero`.
        let zero = logic.by("weight_zero", &[Term::ONE], &[]).and_then(|fact| logic.flip(fact))?;
        let fact = logic.then(logic.read(copy, Order::Equal), zero)?;
        let differs = || Stop::Bug("a law of assignment says something else under a cap".into());
        (logic.kernel.equation(fact.theorem) == wanted).then_some(fact.theorem).ok_or_else(differs)
    }

    fn instance(&mut self, logic: &mut Logic, rule: Rule, terms: &[Term], premises: &[Theorem]) -> Attempt<Theorem> {
        let copy = self.rule(logic, rule)?;
        let mut given = Vec::new();
        for (variable, &term) in self.source.rule(rule).schema.open_variables().zip(terms) {
            given.push((self.copier.term(logic, variable)?, self.copier.term(logic, term)?));
        }
        // A name in the rule that has become one more metavariable stands for itself.
        let term = |variable: Term| given.iter().find(|it| it.0 == variable).map_or(variable, |it| it.1);
        let terms: Vec<Term> = logic.kernel.rule(copy).schema.open_variables().map(term).collect();
        Ok(logic.kernel.instance(copy, &terms, premises)?)
    }
}
