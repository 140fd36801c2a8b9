//! From a plan to chains of lines, each backed by a theorem.
//!
//! A step becomes one line that cites its hypothesis or law. What lies between two such lines follows from the
//! decidable hypotheses, and is left to the provers for those.

use super::context::hole;
use super::draft::{Draft, thin};
use super::moves::Moves;
use super::step::{Induction, Law, Plan, Simulation, Step};
use super::word::{Side, SumId, WordId};
use crate::complete::hypotheses::Given;
use crate::proof::Logic;
use crate::proof::budget::{Attempt, Stop};
use crate::trusted::certificate::{ChainId, Order, Reason};
use crate::trusted::kernel::Term;
use crate::trusted::stack::deep;

/// What a step does to its word.
enum Justification {
    /// The oracle accepts it.
    Algebra,
    /// It applies this fact in the hole of this term.
    Applies(Term, Given),
    /// An equation was asked for, and it gives none.
    Loses,
}

impl Moves<'_> {
    /// The chain that a plan for `left <= right` gives. For `Equal` there is one only if no step loses anything.
    pub fn derive(&mut self, left: Term, order: Order, right: Term, plan: &Plan) -> Attempt<Option<ChainId>> {
        let (mut draft, mut words) = (Draft::new(left, order), plan.start.clone());
        // It stands in the sum once an induction has turned a word into it.
        let mut reached = None;
        for step in &plan.steps {
            match deep(|| self.justify(step, order, right))? {
                Justification::Algebra => {}
                Justification::Loses => return Ok(None),
                Justification::Applies(context, given) => {
                    let mut summands: Vec<Term> = words.iter().map(|&word| self.words.term(word)).collect();
                    summands[words.iter().position(|&word| word == step.source).unwrap_or(0)] = context;
                    let context = self.logic().sum(summands.into_iter().chain(reached));
                    reached = reached.or((given.fact.right == right && step.ends_branch(&self.words)).then_some(right));
                    if !draft.apply(&mut self.words.judge, context, given)? {
                        return Ok(None);
                    }
                }
            }
            self.words.replace(&mut words, step);
        }
        draft.finish(&mut self.words.judge, right)
    }

    pub fn derive_below(&mut self, left: Term, right: Term, plan: &Plan) -> Attempt<ChainId> {
        self.derive(left, Order::Below, right, plan)?.ok_or_else(|| Stop::Bug("a plan proves no inequality".into()))
    }

    fn justify(&mut self, step: &Step, order: Order, target: Term) -> Attempt<Justification> {
        let mut middle = hole(self.logic());
        let given = match &step.law {
            Law::Algebra => return Ok(Justification::Algebra),
            Law::Rewrite(index) => Some(self.rewrites[*index].given.clone()),
            Law::Inside { step, others } => match deep(|| self.justify(step, order, target))? {
                Justification::Applies(context, given) => {
                    let body = self.beside(context, *others);
                    middle = self.logic().star(body);
                    Some(given)
                }
                other => return Ok(other),
            },
            Law::Simulation(simulation) => self.simulation(simulation, order)?,
            Law::Induction(induction) if order == Order::Below => Some(self.induction(induction, target)?),
            Law::Induction(_) => None,
        };
        let Some(given) = given.filter(|given| given.fact.order <= order) else { return Ok(Justification::Loses) };
        let [before, after] = [step.place.before, step.place.after].map(|word| self.words.word(word));
        let factors = [self.words.factor_terms(&before), vec![middle], self.words.factor_terms(&after)].concat();
        let product = self.logic().product(factors);
        let weighted = self.words.weighted(product, before.weight);
        Ok(Justification::Applies(self.beside(weighted, step.place.rest), given))
    }

    fn beside(&mut self, term: Term, others: SumId) -> Term {
        let others: Vec<Term> = self.words.sum(others).iter().map(|&word| self.words.term(word)).collect();
        self.logic().sum([term].into_iter().chain(others))
    }

    /// The product with `this` on this side of `that`.
    fn seq(&mut self, side: Side, this: Term, that: Term) -> Term {
        let (first, second) = side.order(this, that);
        self.logic().seq(first, second)
    }

    fn shown(&mut self, words: &[WordId]) -> Attempt<Term> {
        let term = self.words.sum_term(words);
        thin(&mut self.words.judge, term, &[Term::ONE])
    }

    fn simulation(&mut self, simulation: &Simulation, order: Order) -> Attempt<Option<Given>> {
        let Simulation { side, passer, body, image, escapes, premise: ref plan } = *simulation;
        let [x, y, r] = [body, image, escapes].map(|sum| self.shown(&self.words.sum(sum)));
        let (z, x, y, r) = (self.shown(&[passer])?, x?, y?, r?);
        let (round, crossed) = (self.seq(side, z, x), self.seq(side, y, z));
        match order {
            Order::Below if r == Term::ZERO => {
                let premise = self.derive_below(round, crossed, plan)?;
                Given::law(self.bench(), side.order("simulation_right", "simulation_left").0, &[], &[premise]).map(Some)
            }
            Order::Below => {
                let bound = self.logic().plus(crossed, r);
                let premise = self.derive_below(round, bound, plan)?;
                self.escape(side, [z, x, y, r], premise).map(Some)
            }
            Order::Equal if r == Term::ZERO => {
                let premise = self.derive(round, order, crossed, plan)?;
                premise.map(|premise| self.bisimulation(side, premise)).transpose()
            }
            Order::Equal => Ok(None),
        }
    }

    /// The law is stated for a `z` that starts on the right, so on the left it is read backwards.
    fn bisimulation(&mut self, side: Side, premise: ChainId) -> Attempt<Given> {
        let turn = |logic: &mut Logic, fact| if side == Side::Left { logic.flip(fact) } else { Ok(fact) };
        let proved = self.bench().fact(premise);
        let proved = turn(self.logic(), proved)?;
        let fact = self.logic().by("bisimulation", &[], &[proved])?;
        let fact = turn(self.logic(), fact)?;
        Ok(Given { fact, reason: self.bench().cite("bisimulation")?, premises: vec![premise] })
    }

    /// `z x* <= y* (z + r x*)` by induction, from a chain for `z x <= y z + r`.
    fn escape(&mut self, side: Side, [z, x, y, r]: [Term; 4], crossing: ChainId) -> Attempt<Given> {
        let (rounds, images, hole) = (self.logic().star(x), self.logic().star(y), hole(self.logic()));
        let escaped = self.seq(side, r, rounds);
        let tail = self.logic().plus(z, escaped);
        let invariant = self.seq(side, images, tail);
        let mut draft = Draft::new(self.induction_premise(side, z, x, invariant), Order::Below);
        let context = self.seq(side, images, hole);
        let context = self.logic().plus(context, invariant);
        let given = Given { fact: self.bench().fact(crossing), reason: Reason::Chain(crossing), premises: Vec::new() };
        draft.apply(&mut self.words.judge, context, given)?;
        let premise = draft.finish(&mut self.words.judge, invariant)?;
        self.by_induction(side, premise.ok_or_else(|| Stop::Bug("an invariant is not kept".into()))?)
    }

    fn induction(&mut self, induction: &Induction, target: Term) -> Attempt<Given> {
        let Induction { side, base, body, mut invariant, premise: ref plan } = *induction;
        if invariant != target {
            invariant = thin(&mut self.words.judge, invariant, &[Term::ONE])?;
        }
        let (base, body) = (self.shown(&[base])?, self.shown(&self.words.sum(body))?);
        let start = self.induction_premise(side, base, body, invariant);
        let premise = self.derive_below(start, invariant, plan)?;
        self.by_induction(side, premise)
    }

    /// `base + invariant body`.
    fn induction_premise(&mut self, side: Side, base: Term, body: Term, invariant: Term) -> Term {
        let round = self.seq(side, invariant, body);
        self.logic().plus(base, round)
    }

    fn by_induction(&mut self, side: Side, premise: ChainId) -> Attempt<Given> {
        Given::law(self.bench(), side.order("induction_right", "induction_left").0, &[], &[premise])
    }
}
