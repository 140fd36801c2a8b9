//! Proves a relation that follows from the decidable hypotheses, with as few of them as it can.
//!
//! The proof retraces the [`Reduction`]. It rewrites each action to its image and to its cases, proves what is left
//! without hypotheses, up to summands `x r y`, and rewrites each `r` to `0`. After [`Approach::Product`], one step to the
//! allowed runs takes the place of the cases.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::given::{Given, at_places, backwards, close, free_lines, map_lines};
use super::theory::{ZeroProof, ask_without};
use super::{Theory, allowed, hoare};
use crate::decide::hypotheses::{
    Annotation, Approach, Cases, Occurrence, Reduction, Split, Triple, around_zeros, between,
};
use crate::engine::Workbench;
use crate::proof::Order;
use crate::proof::budget::{Attempt, Stop, unless_undecided};
use crate::proof::certificate::{ChainId, Line, Reason};
use crate::trusted::kernel::{NameSort, Node, Term, Terms};
use crate::trusted::stack::deep;

/// How many times longer than usual a triple waits for the approach that gives it a proof by Hoare logic.
const PATIENCE_FOR_TRIPLES: u64 = 8;
/// Up to so many equations `r = 0`, the proof is tried without each, and with smaller contexts for each.
const FEW: usize = 10;
/// The most factors of a product that are tried as the context of an `r`.
const MAX_CONTEXT: usize = 8;
/// A smaller context only reads better, and one that does not fit may be far harder to decide than the goal.
const WORK_FOR_A_CONTEXT: u64 = 100_000;

impl Theory {
    /// Proves a relation for which [`Theory::holds`] is true.
    pub fn prove(&mut self, bench: &mut Workbench, left: Term, order: Order, right: Term) -> Attempt<ChainId> {
        let mut lines = self.lines(bench, left, order, right)?;
        if lines.is_empty() {
            let chain = bench.prove(left, order, right)?;
            lines.clone_from(&bench.chains[chain].lines);
        }
        close(bench, lines, order)
    }

    /// The lines of the proof. There are none if the sides are one term, and they may prove `=` where `<=` is asked for.
    pub(super) fn lines(&mut self, bench: &mut Workbench, left: Term, order: Order, right: Term) -> Attempt<Vec<Line>> {
        if self.holds_freely(bench, (left, order, right))? {
            return free_lines(bench, left, order, right);
        }
        if let Some(given) = self.stated(bench, left, order, right)? {
            return Ok(vec![given.line(given.fact)]);
        }
        let is_triple = right == Term::ZERO && bench.logic.as_triple(left).is_some();
        // Where long equations make the approach in place slow, they give it `2^k` states, and waiting does not help.
        let is_worth_waiting = is_triple && !self.reduction.has_many_long_zeros(&bench.logic);
        let first =
            if is_worth_waiting { (Approach::InPlace, PATIENCE_FOR_TRIPLES) } else { (self.reduction.approach, 0) };
        let (mut substitutions, mut reduction) = self.needed(bench, (left, order, right), first)?;
        if is_triple && reduction.approach == Approach::InPlace && substitutions.is_empty() {
            match hoare::derive(bench, self, &reduction, left) {
                Ok(Some(lines)) => return Ok(lines),
                Ok(None) => {}
                Err(Stop::Limit(_)) => {
                    (substitutions, reduction) = self.needed(bench, (left, order, right), (Approach::Product, 0))?;
                }
                Err(stop) => return Err(stop),
            }
        }
        if reduction.approach == Approach::Product {
            return match order {
                Order::Equal => self.by_products(bench, (left, right), &mut reduction, &substitutions),
                Order::Below => self.product_lines(bench, (left, right), &mut reduction, &substitutions),
            };
        }
        if order == Order::Equal && !reduction.forbidden().is_empty() {
            return self.by_antisymmetry(bench, left, right);
        }
        let mut cases = BTreeMap::new();
        for (place, at_place) in &reduction.annotation.cases {
            if let Entry::Vacant(entry) = cases.entry(at_place.term(&mut bench.logic, place.term)) {
                let lines = self.case_lines(bench, place.term, at_place, &substitutions)?;
                entry.insert(Given::proved_by(bench, lines)?);
            }
        }
        let (mut lines, mut left) = self.substitution_lines(bench, &substitutions, left)?;
        let (mut last_lines, mut right) = self.substitution_lines(bench, &substitutions, right)?;
        left = annotate(bench, &reduction.annotation, &cases, left, &mut lines)?;
        if order == Order::Equal {
            right = annotate(bench, &reduction.annotation, &cases, right, &mut last_lines)?;
        }
        lines.extend(self.bounded_lines(bench, (left, order, right), reduction.forbidden(), &substitutions)?);
        lines.extend(backwards(&mut bench.logic, last_lines)?);
        Ok(lines)
    }

    /// `left <= runs <= right`, for the runs of `left` that the reduction's monitor allows.
    fn product_lines(
        &mut self,
        bench: &mut Workbench,
        (left, right): (Term, Term),
        reduction: &mut Reduction,
        substitutions: &[usize],
    ) -> Attempt<Vec<Line>> {
        let (mut lines, left) = self.substitution_lines(bench, substitutions, left)?;
        let (last_lines, right) = self.substitution_lines(bench, substitutions, right)?;
        let numbers: FxHashMap<Term, usize> = reduction.monitored.iter().map(|&(zero, term)| (term, zero)).collect();
        let monitor = reduction.monitor(&mut bench.logic)?;
        let (rule, zeros) = allowed::lemma(bench, monitor, left)?;
        let premise = |zero: &Term| self.zero(bench, numbers[zero], substitutions)?.chain(bench);
        let premises: Vec<ChainId> = zeros.iter().map(premise).collect::<Attempt<_>>()?;
        let theorems: Vec<_> = premises.iter().map(|&premise| bench.fact(premise).theorem).collect();
        let theorem = bench.logic.kernel.instance(rule, &[], &theorems)?;
        let fact = bench.logic.read(theorem, Order::Below);
        lines.push(Line::plain(fact, Reason::Rule { rule, title: format!("lemma {}", allowed::LEMMA_NAME) }, premises));
        lines.extend(self.bounded_lines(
            bench,
            (fact.right, Order::Below, right),
            reduction.forbidden(),
            substitutions,
        )?);
        lines.extend(backwards(&mut bench.logic, last_lines)?);
        Ok(lines)
    }

    /// The hypothesis that says just this.
    fn stated(&self, bench: &mut Workbench, left: Term, order: Order, right: Term) -> Attempt<Option<Given>> {
        let has_sides = |it: &&Given| [(left, right), (right, left)].contains(&(it.fact.left, it.fact.right));
        let Some(given) = self.decidable().iter().find(has_sides) else { return Ok(None) };
        Ok(given.readings(&mut bench.logic)?.into_iter().find(|it| it.fact.left == left && it.fact.order <= order))
    }

    /// The substitutions that the relation needs, and a reduction that has brought in only what it needs.
    /// The approach that goes first has this much patience.
    fn needed(
        &self,
        bench: &mut Workbench,
        (left, order, right): (Term, Order, Term),
        (mut approach, patience): (Approach, u64),
    ) -> Attempt<(Vec<usize>, Reduction)> {
        let mut attempt = |substitutions: &[usize], zeros: &[usize]| {
            let mut reduction = self.reduction_of(&mut bench.logic, substitutions, zeros)?;
            (reduction.approach, reduction.patience) = (approach, patience);
            let holds = unless_undecided(reduction.holds(&mut bench.logic, &mut bench.oracle, (left, order, right)))?;
            approach = reduction.approach;
            Attempt::Ok((holds == Some(true)).then_some(reduction))
        };
        let without = |all: &[usize], one: usize| all.iter().copied().filter(|&it| it != one).collect::<Vec<_>>();
        let [mut substitutions, zeros] = [self.substitutions.len(), self.zeros.len()].map(|n| Vec::from_iter(0..n));
        let unproved = || Stop::Bug("a relation does not follow from the hypotheses".into());
        let mut best = attempt(&substitutions, &zeros)?.ok_or_else(unproved)?;
        for spare in substitutions.clone() {
            let fewer = without(&substitutions, spare);
            if let Some(reduction) = attempt(&fewer, &zeros)? {
                (substitutions, best) = (fewer, reduction);
            }
        }
        let used = best.used();
        for &spare in used.iter().filter(|_| used.len() <= FEW) {
            best = attempt(&substitutions, &without(&best.used(), spare))?.unwrap_or(best);
        }
        Ok((substitutions, best))
    }

    fn by_antisymmetry(&mut self, bench: &mut Workbench, left: Term, right: Term) -> Attempt<Vec<Line>> {
        from_inclusions(bench, left, right, |bench, x, y| self.prove(bench, x, Order::Below, y))
    }

    fn by_products(
        &mut self,
        bench: &mut Workbench,
        (left, right): (Term, Term),
        reduction: &mut Reduction,
        substitutions: &[usize],
    ) -> Attempt<Vec<Line>> {
        from_inclusions(bench, left, right, |bench, x, y| {
            let lines = match self.holds_freely(bench, (x, Order::Below, y))? {
                true => free_lines(bench, x, Order::Below, y)?,
                false => self.product_lines(bench, (x, y), reduction, substitutions)?,
            };
            close(bench, lines, Order::Below)
        })
    }

    /// Whether the oracle finds soon that the relation needs no hypothesis.
    fn holds_freely(&self, bench: &mut Workbench, question: (Term, Order, Term)) -> Attempt<bool> {
        let answer = ask_without(bench, self.decidable().len(), |logic, oracle| oracle.holds(logic, question));
        Ok(unless_undecided(answer)?.flatten() == Some(true))
    }

    /// Makes each substitution in turn. Gives the lines and the term that they end in.
    fn substitution_lines(
        &self,
        bench: &mut Workbench,
        substitutions: &[usize],
        mut term: Term,
    ) -> Attempt<(Vec<Line>, Term)> {
        let mut lines = Vec::new();
        for &index in substitutions {
            if let Some(line) = self.substitutions[index].rewrite(&mut bench.logic, term)? {
                term = line.fact.right;
                lines.push(line);
            }
        }
        Ok((lines, term))
    }

    /// `r = 0`, with these substitutions made in `r`.
    fn zero(&mut self, bench: &mut Workbench, zero: usize, substitutions: &[usize]) -> Attempt<Given> {
        let given = match &self.zeros[zero].proof {
            ZeroProof::Done(given) => given.clone(),
            ZeroProof::Pending(route) => route.clone().prove_zero(bench, self)?,
        };
        self.zeros[zero].proof = ZeroProof::Done(given.clone());
        let (lines, _) = self.substitution_lines(bench, substitutions, given.fact.left)?;
        if lines.is_empty() {
            return Ok(given);
        }
        let lines = [backwards(&mut bench.logic, lines)?, vec![given.line(given.fact)]].concat();
        Given::proved_by(bench, lines)
    }

    /// `before program !after = 0`, grouped as the rules of Hoare logic need it.
    pub(super) fn triple(
        &mut self,
        bench: &mut Workbench,
        triple: Triple,
        substitutions: &[usize],
    ) -> Attempt<ChainId> {
        let zero = self.zero(bench, triple.zero, substitutions)?;
        let logic = &mut bench.logic;
        let (guarded, fails) = (logic.seq(triple.before, triple.program), logic.not(triple.after));
        if logic.seq(guarded, fails) == zero.fact.left {
            return zero.chain(bench);
        }
        let misread = || Stop::Bug("an equation was misread as a triple".into());
        let (guarded, forbidden) =
            (logic.same(guarded)?, logic.tests_equal(fails, triple.forbidden)?.ok_or_else(misread)?);
        let tested = logic.under_seq(guarded, forbidden)?;
        let regrouped = logic.regroup(tested.right, zero.fact.left)?.ok_or_else(misread)?;
        let fact = logic.then(tested, regrouped).and_then(|fact| logic.then(fact, zero.fact))?;
        bench.add_chain(vec![Line { fact, ..zero.line(zero.fact) }])
    }

    /// From `action` to the term of its cases, a line for each split.
    fn case_lines(
        &mut self,
        bench: &mut Workbench,
        action: Term,
        cases: &Cases,
        substitutions: &[usize],
    ) -> Attempt<Vec<Line>> {
        let Some(&Split { triple, ref then, ref otherwise }) = cases.split() else { return Ok(Vec::new()) };
        let branches = triple.branch(&mut bench.logic, action, action);
        let split = match self.stated(bench, action, Order::Equal, branches)? {
            Some(given) => given,
            None => {
                let premise = self.triple(bench, triple, substitutions)?;
                let law = if triple.before == Term::ONE { "assertion_always" } else { "assertion" };
                Given::law(bench, law, &[], &[premise])?
            }
        };
        let then_lines = deep(|| self.case_lines(bench, action, then, substitutions))?;
        let else_lines = deep(|| self.case_lines(bench, action, otherwise, substitutions))?;
        let logic = &mut bench.logic;
        let then = then.term(logic, action);
        let (then, otherwise) = (logic.same(then)?, logic.same(action)?);
        let then_lines = map_lines(then_lines, |fact| triple.under_branch(logic, fact, otherwise))?;
        let else_lines = map_lines(else_lines, |fact| triple.under_branch(logic, then, fact))?;
        Ok([vec![split.line(split.fact)], then_lines, else_lines].concat())
    }

    /// `left <= right + x r y + ... = right + x 0 y + ... = right`. With nothing forbidden it may be an equation.
    fn bounded_lines(
        &mut self,
        bench: &mut Workbench,
        (left, order, right): (Term, Order, Term),
        forbidden: &[(usize, Term)],
        substitutions: &[usize],
    ) -> Attempt<Vec<Line>> {
        if forbidden.is_empty() {
            return free_lines(bench, left, order, right);
        }
        let summands = small_bound(bench, (left, right), forbidden)?;
        let mut bound = sum_of(&mut bench.logic, &summands);
        let total = with_bound(&mut bench.logic, right, bound);
        let (first_lines, mut lines) = (free_lines(bench, left, Order::Below, total)?, Vec::new());
        let mut forbidden = forbidden.to_vec();
        // The largest first, as one may be a part of another.
        forbidden.sort_by_key(|&(_, term)| std::cmp::Reverse(term));
        for (zero, _) in forbidden {
            if let Some(line) = self.zero(bench, zero, substitutions)?.rewrite(&mut bench.logic, bound)? {
                bound = line.fact.right;
                lines.push(line);
            }
        }
        lines.extend(free_lines(bench, bound, Order::Equal, Term::ZERO)?);
        if right != Term::ZERO {
            let logic = &mut bench.logic;
            let (same, unit) = (logic.same(right)?, logic.by("sum_zero", &[right], &[])?);
            lines = map_lines(lines, |fact| logic.under_plus(same, fact))?;
            if let Some(last) = lines.last_mut() {
                last.fact = logic.then(last.fact, unit)?;
            }
        }
        Ok([first_lines, lines].concat())
    }
}

/// The line of `left = right`, from a proof of each inclusion that is not `0 <= x`.
fn from_inclusions(
    bench: &mut Workbench,
    left: Term,
    right: Term,
    mut prove: impl FnMut(&mut Workbench, Term, Term) -> Attempt<ChainId>,
) -> Attempt<Vec<Line>> {
    let there = prove(bench, left, right)?;
    let law = if right == Term::ZERO {
        Given::law(bench, "below_zero", &[], &[there])?
    } else {
        let back = prove(bench, right, left)?;
        Given::law(bench, "antisymmetry", &[], &[there, back])?
    };
    Ok(vec![law.line(law.fact)])
}

/// Adds the lines from `term` to its image, and gives the image. `cases` proves each action equal to its cases, by the
/// term of those. If there are few, each gets a line.
fn annotate(
    bench: &mut Workbench,
    annotation: &Annotation,
    cases: &BTreeMap<Term, Given>,
    term: Term,
    lines: &mut Vec<Line>,
) -> Attempt<Term> {
    let image_up_to = |terms: &mut Terms, last: Term| {
        annotation.image_where(terms, Occurrence::root(term), &|image| image <= last, &mut FxHashMap::default())
    };
    let mut reached = term;
    if cases.len() <= FEW {
        for (&last, given) in cases {
            let image = image_up_to(&mut bench.logic, last);
            if image != reached {
                lines.push(given.line(at_places(&mut bench.logic, (reached, image), &[given.fact])?));
                reached = image;
            }
        }
    } else if let Some(&last) = cases.keys().last() {
        reached = image_up_to(&mut bench.logic, last);
        let parts = FxHashSet::from_iter(bench.logic.subterms([reached]));
        let used: Vec<&Given> = cases.values().filter(|given| parts.contains(&given.fact.right)).collect();
        let fact = at_places(&mut bench.logic, (term, reached), &Vec::from_iter(used.iter().map(|it| it.fact)))?;
        let premises = used.iter().map(|given| given.chain(bench)).collect::<Attempt<_>>()?;
        lines.extend((reached != term).then(|| Line::plain(fact, Reason::Parts, premises)));
    }
    Ok(reached)
}

/// `(before zero after) @ top`, or the same with no weight.
#[derive(Clone, Copy)]
struct ZeroInContext {
    before: Term,
    zero: Term,
    after: Term,
    at_top: bool,
}

/// Starts from `U r U`, and where the oracle agrees puts in place of a `U` nothing, or a start or an end of `left`.
fn small_bound(
    bench: &mut Workbench,
    (left, right): (Term, Term),
    forbidden: &[(usize, Term)],
) -> Attempt<Vec<ZeroInContext>> {
    let terms: &mut Terms = &mut bench.logic;
    let names = [terms.names_in([left], NameSort::Action), terms.names_in([left, right], NameSort::Variable)].concat();
    let at_top = terms.semiring().top() != terms.semiring().one();
    let mut zeros: Vec<Term> = forbidden.iter().map(|&(_, term)| term).collect();
    if zeros.len() > FEW {
        zeros = vec![terms.sum(zeros)];
    }
    let factors = few_factors(terms, left);
    let starts: Vec<Term> = (0..factors.len()).map(|n| terms.product(factors[..n].iter().copied())).collect();
    let ends: Vec<Term> = (1..=factors.len()).rev().map(|n| terms.product(factors[n..].iter().copied())).collect();
    let summand = |&zero: &Term| {
        let [before, after] = around_zeros(terms, names.iter().copied(), zero);
        ZeroInContext { before, zero, after, at_top }
    };
    let mut summands: Vec<ZeroInContext> = zeros.iter().map(summand).collect();
    for index in 0..summands.len() {
        let mut improve = |candidates: &dyn Fn(ZeroInContext) -> Vec<ZeroInContext>| {
            let mut trial = summands.clone();
            for candidate in candidates(summands[index]) {
                trial[index] = candidate;
                let bound = sum_of(&mut bench.logic, &trial);
                let total = with_bound(&mut bench.logic, right, bound);
                let question = (left, Order::Below, total);
                let answer = bench.logic.within(WORK_FOR_A_CONTEXT, |logic| bench.oracle.holds(logic, question));
                if unless_undecided(answer)?.flatten() == Some(true) {
                    summands = trial;
                    break;
                }
            }
            Attempt::Ok(())
        };
        improve(&|it| starts.iter().map(|&before| ZeroInContext { before, ..it }).collect())?;
        improve(&|it| ends.iter().map(|&after| ZeroInContext { after, ..it }).collect())?;
        improve(&|it| Vec::from_iter(it.at_top.then_some(ZeroInContext { at_top: false, ..it })))?;
    }
    Ok(summands)
}

/// The factors of a product, with its top levels taken apart until there are [`MAX_CONTEXT`].
fn few_factors(terms: &Terms, term: Term) -> Vec<Term> {
    let mut factors = vec![term];
    let parts = |(position, &factor): (usize, &Term)| match terms.node(factor) {
        Node::Seq(x, y) => Some((position, [x, y])),
        _ => None,
    };
    while factors.len() < MAX_CONTEXT
        && let Some((position, parts)) = factors.iter().enumerate().find_map(parts)
    {
        factors.splice(position..=position, parts);
    }
    factors
}

fn sum_of(terms: &mut Terms, summands: &[ZeroInContext]) -> Term {
    let term = |&ZeroInContext { before, zero, after, at_top }: &ZeroInContext| {
        let product = between(terms, before, zero, after);
        if at_top { terms.scale(product, terms.semiring().top()) } else { product }
    };
    let summands: Vec<Term> = summands.iter().map(term).collect();
    terms.sum(summands)
}

fn with_bound(terms: &mut Terms, right: Term, bound: Term) -> Term {
    if right == Term::ZERO { bound } else { terms.plus(right, bound) }
}
