//! Goals with unknown weights, which must hold for all their values.
//!
//! Trying values refutes. A proof that treats the unknowns as symbols reads best, and holds in any semiring. Over a finite
//! semiring, a proof for each choice of values and the kernel's rule of cases decide the rest.

use num_rational::BigRational;
use rustc_hash::FxHashMap;

use super::direct::{Finding, Request};
use super::replay::Transfer;
use super::{caps, variant};
use crate::engine::Workbench;
use crate::proof::budget::{Attempt, Stop};
use crate::proof::certificate::{ChainId, Line, Reason};
use crate::proof::solver::mix;
use crate::proof::{Logic, Order};
use crate::terms::Copier;
use crate::trusted::kernel::{
    Amount, CASES, Equation, Name, NameSort, Node, Rule, Semiring, Sort, Term, Weight, notation,
};

/// The most choices of values by which a goal is decided.
const MAX_CHOICES: u64 = 1 << 16;
/// The choices that are tried before a proof with symbols, and in all where they cannot decide the goal.
const FIRST_CHOICES: usize = 12;
const SAMPLED_CHOICES: usize = 600;
/// The work for one sampled choice.
const WORK_PER_SAMPLE: u64 = 2_000_000;
/// The most weights of the goal from which values are made.
const MOST_NAMED: usize = 6;

/// A value for each unknown, in their order.
type Values = Vec<Weight>;

pub fn find(bench: &mut Workbench, request: Request) -> Attempt<Finding> {
    let logic = &bench.logic;
    let has_any = logic.iter().any(|it| logic.sort(it) == Sort::Weight && matches!(logic.node(it), Node::Name(_)));
    let unknowns =
        if has_any { logic.names_in(logic.kernel.statement().sides(), NameSort::Weight) } else { Vec::new() };
    if unknowns.is_empty() {
        return caps::find(bench, request);
    }
    let samples = sampled_choices(logic, unknowns.len());
    let (first, later) = samples.split_at(FIRST_CHOICES.min(samples.len()));
    let count = logic.semiring().size().and_then(|size| u64::from(size).checked_pow(unknowns.len() as u32));
    let goal = Unknowns { names: unknowns, request, count: count.filter(|&count| count <= MAX_CHOICES) };
    if let Some(refuted) = goal.refute_by(&mut bench.logic, first)? {
        return Ok(refuted);
    }
    // Where cases decide, the search with symbols is only for the sake of a better proof.
    let turns = if goal.count.is_some() { u32::from(request.wants_proof) } else { request.turns };
    let why = match caps::find(bench, Request { turns, ..request }) {
        Ok(Finding::Open(_)) | Err(Stop::Undecided(_)) => goal.why_open(&bench.logic),
        outcome => return outcome,
    };
    match goal.count {
        Some(count) => goal.by_cases(bench, count),
        None => Ok(goal.refute_by(&mut bench.logic, later)?.unwrap_or(Finding::Open(why))),
    }
}

struct Unknowns<'a> {
    names: Vec<Name>,
    request: Request<'a>,
    /// How many choices there are, if they are few enough to go through.
    count: Option<u64>,
}

impl Unknowns<'_> {
    fn instance(&self, logic: &Logic, choice: &[Weight]) -> Attempt<Workbench> {
        variant::of(logic, logic.semiring().fork(), |_, node| match node {
            Node::Name(name) => self.names.iter().position(|&it| it == name).map(|position| choice[position]),
            _ => None,
        })
    }

    /// The refutation of an instance, as one of the goal.
    fn generalised(&self, logic: &Logic, instance: &Workbench, choice: &[Weight], mut finding: Finding) -> Finding {
        if let Finding::Refuted { countermodel, .. } = &mut finding {
            let on_edges = countermodel.model.actions.values_mut().flatten().map(|edge| &mut edge.2);
            for weight in on_edges.chain([&mut countermodel.floor]) {
                *weight = logic.semiring().import(instance.logic.semiring(), *weight).unwrap_or(*weight);
            }
            countermodel.weights = self.names.iter().copied().zip(choice.iter().copied()).collect();
        }
        finding
    }

    fn refute_by(&self, logic: &mut Logic, choices: &[Values]) -> Attempt<Option<Finding>> {
        let request = Request { wants_proof: false, lemmas: &[], turns: self.request.turns.min(1), ..self.request };
        for (position, choice) in choices.iter().enumerate() {
            let mut instance = self.instance(logic, choice)?;
            instance.logic.allow(WORK_PER_SAMPLE);
            // Only the first few are worth a search beyond the oracle.
            let found = caps::find(
                &mut instance,
                if position < FIRST_CHOICES { request } else { Request { turns: 0, ..request } },
            );
            if let Some(refuted @ Finding::Refuted { .. }) = variant::unless_stopped(logic, found)? {
                return Ok(Some(self.generalised(logic, &instance, choice, refuted)));
            }
        }
        Ok(None)
    }

    /// Decides every choice before it proves any.
    fn by_cases(&self, bench: &mut Workbench, count: u64) -> Attempt<Finding> {
        let (size, mut open) = (u64::from(bench.logic.semiring().size().unwrap_or(1)), None);
        for number in 0..count {
            let digit = |position: u32| Weight((number / size.pow(position) % size) as u32);
            let choice: Values = (0..self.names.len() as u32).map(digit).collect();
            let mut instance = self.instance(&bench.logic, &choice)?;
            // After one open choice only a refutation can help, and the oracle finds most of those.
            let turns = if open.is_none() { self.request.turns } else { 0 };
            match caps::find(&mut instance, Request { wants_proof: false, turns, ..self.request })? {
                Finding::Valid | Finding::Proved(_) => {}
                Finding::Open(why) => {
                    open = open.or(Some(format!("for {}: {why}", self.choice_text(&bench.logic, &choice))))
                }
                refuted => return Ok(self.generalised(&bench.logic, &instance, &choice, refuted)),
            }
        }
        match open {
            Some(why) => Ok(Finding::Open(why)),
            None if self.request.wants_proof => self.prove_by_cases(bench).map(Finding::Proved),
            None => Ok(Finding::Valid),
        }
    }

    fn prove_by_cases(&self, bench: &mut Workbench) -> Attempt<ChainId> {
        let logic = &mut bench.logic;
        let unknowns: Vec<Term> = self.names.iter().map(|&name| logic.name(name)).collect();
        let letters =
            "str".bytes().map(notation::variable).chain((26..).map(|it| Node::Metavariable(Sort::Weight, it)));
        let variables: Vec<Term> = letters.take(unknowns.len()).map(|node| logic.build(node)).collect();
        let rule = self.rule(logic, &unknowns, &variables, &mut Vec::new())?;
        let (mut theorems, mut premises) = (Vec::new(), Vec::new());
        for index in 0..bench.logic.kernel.statement().hypotheses.len() {
            let fact = bench.logic.hypothesis(index)?;
            theorems.push(fact.theorem);
            premises.push(bench.add_chain(vec![Line::plain(fact, Reason::Hypothesis(index), Vec::new())])?);
        }
        let kernel = &mut bench.logic.kernel;
        let unknown =
            |variable: Term| variables.iter().position(|&it| it == variable).map_or(variable, |at| unknowns[at]);
        let open: Vec<Term> = kernel.rule(rule).schema.open_variables().map(unknown).collect();
        let (theorem, order) = (kernel.instance(rule, &open, &theorems)?, Order::of(kernel.statement().claim.kind));
        let reason = Reason::Rule { rule, title: CASES[1].to_owned() };
        bench.add_chain(vec![Line::plain(bench.logic.read(theorem, order), reason, premises)])
    }

    /// The goal as a rule, with `chosen` for the first unknowns and `variables` for the others.
    fn rule(&self, logic: &mut Logic, unknowns: &[Term], variables: &[Term], chosen: &mut Values) -> Attempt<Rule> {
        let values: Vec<Term> = chosen.iter().map(|&weight| logic.weight(weight)).collect();
        let images = values.into_iter().chain(variables[chosen.len()..].iter().copied());
        let mut images: FxHashMap<Term, Term> = unknowns.iter().copied().zip(images).collect();
        let statement = logic.kernel.statement().clone();
        let mut equations = Vec::new();
        for relation in statement.hypotheses.iter().chain([&statement.claim]) {
            let Equation { left, right } = relation.equation(logic)?;
            equations.push(Equation {
                left: logic.substitute(left, &mut images)?,
                right: logic.substitute(right, &mut images)?,
            });
        }
        let conclusion = equations.pop().expect("the claim comes last");
        let Some(&variable) = variables.get(chosen.len()) else { return self.case(logic, chosen, equations) };
        let mut cases = Vec::new();
        for element in logic.semiring().elements().into_iter().flatten() {
            chosen.push(element);
            cases.push(self.rule(logic, unknowns, variables, chosen)?);
            chosen.pop();
        }
        Ok(logic.kernel.lemma_by_cases(CASES[0], variable, equations, conclusion, cases)?)
    }

    fn case(&self, logic: &mut Logic, choice: &[Weight], premises: Vec<Equation>) -> Attempt<Rule> {
        let mut instance = self.instance(logic, choice)?;
        let (left, order, right) = instance.logic.kernel.statement().claim.oriented();
        // No one reads the proof of a case, so it is not worth a search for a short one.
        let chain = if premises.is_empty() && caps::uncapped_if_large(&instance.logic).is_none() {
            instance.construct(left, order, right)?
        } else if let Finding::Proved(chain) = caps::find(&mut instance, self.request)? {
            chain
        } else {
            return Err(Stop::Bug("a case that was decided has no proof".into()));
        };
        let proof = instance.logic.at_least(order, instance.fact(chain))?.theorem;
        let mut replay = Transfer::new(&instance.logic.kernel, Copier::new(&instance.logic));
        replay.lemma(logic, "case", premises, proof, &|index| index)
    }

    fn choice_text(&self, logic: &Logic, choice: &[Weight]) -> String {
        let value = |(&name, &weight): (&Name, &Weight)| {
            format!("{} = {}", logic.names().text(name), crate::syntax::weight_text(logic.semiring(), weight))
        };
        Vec::from_iter(self.names.iter().zip(choice).map(value)).join(", ")
    }

    fn why_open(&self, logic: &Logic) -> String {
        let names = Vec::from_iter(self.names.iter().map(|&name| format!("`{}`", logic.names().text(name)))).join(", ");
        let limit = match logic.semiring().size() {
            Some(_) => {
                format!("There are more than {MAX_CHOICES} choices of values, which is the limit for deciding by cases")
            }
            None => "Unknown weights are decided only over a finite semiring".to_owned(),
        };
        format!("found no proof that holds whatever {names} may be, and none of the values tried refutes it. {limit}")
    }
}

/// Choices from the first values of [`likely_values`] come first. The last third is drawn at random, with a fixed seed.
fn sampled_choices(logic: &Logic, unknowns: usize) -> Vec<Values> {
    let named = logic.subterms(logic.kernel.statement().sides()).into_iter().filter_map(|part| logic.value(part));
    let values = likely_values(logic.semiring(), &Vec::from_iter(named.take(MOST_NAMED)));
    let (mut choices, in_order) = (Vec::new(), SAMPLED_CHOICES * 2 / 3);
    for base in 1..=values.len() {
        let count = u32::try_from(unknowns).ok().and_then(|it| base.checked_pow(it)).unwrap_or(usize::MAX);
        let digits = |mut number: usize| Vec::from_iter((0..unknowns).map(|_| (number % base, number /= base).0));
        let new = (0..count).map(digits).filter(|digits| digits.contains(&(base - 1))).take(in_order - choices.len());
        choices
            .extend(new.map(|digits| digits.into_iter().map(|digit| values[digit]).collect()).collect::<Vec<Values>>());
    }
    if choices.len() == in_order {
        let drawn =
            |draw: usize, unknown: usize| values[mix((draw * unknowns + unknown) as u64) as usize % values.len()];
        choices.extend(
            (in_order..SAMPLED_CHOICES).map(|draw| (0..unknowns).map(|it| drawn(draw, it)).collect::<Values>()),
        );
    }
    choices
}

/// Small numbers, the constants of the semiring, and the goal's weights with those next to them and between them.
fn likely_values(semiring: &Semiring, named: &[Weight]) -> Vec<Weight> {
    let mut values = Vec::new();
    if let Some((first, second)) = semiring.factors() {
        let (firsts, seconds): (Vec<_>, Vec<_>) = named.iter().filter_map(|&it| semiring.split(it)).unzip();
        let (firsts, seconds) = (likely_values(first, &firsts), likely_values(second, &seconds));
        // The factors do not affect each other, so it is enough that each gets all its values.
        let count = firsts.len().max(seconds.len());
        values.extend((0..count).map(|at| semiring.pair(firsts[at % firsts.len()], seconds[at % seconds.len()])));
    }
    let fraction = |(above, below): (i64, i64)| BigRational::new(above.into(), below.into());
    let number = |number: BigRational| semiring.of_amount(Amount::Finite(number));
    values.extend([(1, 1), (2, 1), (1, 2)].map(fraction).into_iter().filter_map(number));
    values.extend([semiring.one(), semiring.zero(), semiring.top()].iter().chain(named));
    values.extend([(3, 1), (1, 3), (2, 3), (9, 10), (1, 10), (10, 1)].map(fraction).into_iter().filter_map(number));
    let amounts = named.iter().filter_map(|&weight| semiring.amount(weight));
    let amounts: Vec<BigRational> =
        amounts.filter_map(|it| if let Amount::Finite(it) = it { Some(it) } else { None }).collect();
    let [one, two] = [(1, 1), (2, 1)].map(fraction);
    for (position, x) in amounts.iter().enumerate() {
        let near = [x + &one, x - &one, x / &two, (x + &one) / &two, x * &two];
        let between = amounts[..position].iter().flat_map(|y| [(x + y) / &two, ((x + y) / &two).floor(), x + y]);
        values.extend(near.into_iter().chain(between).filter_map(number));
    }
    // In a powerset these are the single members, and in a chain they are spread over it.
    values.extend(
        semiring
            .size()
            .into_iter()
            .flat_map(|size| (0..size.ilog2() + 1).map(|it| Weight(1 << it)))
            .filter(|&it| semiring.contains(it)),
    );
    let mut seen = rustc_hash::FxHashSet::default();
    values.retain(|&value| seen.insert(value));
    values
}
