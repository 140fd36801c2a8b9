//! Moving a word across a star: `z x <= y z` gives `z x* <= y* z`.
//!
//! `y` is computed and not guessed: each summand of `z x` is rewritten, cheapest first, until `z` comes out at the far
//! end. That one rule gives commutation with a loop, sliding, and the absorption of a loop (`y` is `1`). Summands `r`
//! that do not let `z` through escape: `z x <= y z + r` gives `z x* <= y* (z + r x*)`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::conditions::Guard;
use super::judge::Metered;
use super::moves::Moves;
use super::step::{Law, Plan, Simulation, Step};
use super::word::{Factor, Side, SumId, Word, WordId};
use super::words::Words;
use crate::trusted::kernel::{Node, Term};

/// How many rewritings of `z x` are looked at, by how deep simulations may nest in them.
const WIDTHS: [usize; 4] = [6, 12, 24, 64];
pub const MAX_DEPTH: u32 = WIDTHS.len() as u32;
/// The most factors that cross a star in one step.
const MAX_PASSER: usize = 3;
/// The most ways to cross that are kept for one star, and how much dearer than the first they may be to find.
const MAX_WAYS: usize = 3;
const SLACK: u32 = 2;
/// What it costs to let summands escape, or to widen `z` to a star above it.
const ESCAPE_COST: u32 = 1;
const WIDENING_COST: u32 = 1;
/// And what it costs to cross with no hypothesis, which only prepares another step.
const SLIDING_COST: u32 = 1;

pub struct Crossings {
    /// The stars of the problem. Where `z` cannot cross, one of these that is above `z` may.
    stars: Vec<WordId>,
    of_loops: FxHashMap<(Passer, SumId), Rc<[Rc<Simulation>]>>,
    of_rounds: FxHashMap<(Passer, WordId), Rc<[Way]>>,
}

impl Crossings {
    pub fn new(words: &mut Words, problem: &[Term]) -> Self {
        let mut stars = Vec::new();
        for term in words.judge.bench.logic.subterms(problem.iter().copied()) {
            if matches!(words.judge.bench.logic.node(term), Node::Star(_))
                && let Some([star]) = words.read(term).as_deref()
            {
                stars.push(words.add_word(star.clone()));
            }
        }
        Self { stars, of_loops: FxHashMap::default(), of_rounds: FxHashMap::default() }
    }

    pub fn forget(&mut self) {
        self.of_loops.clear();
        self.of_rounds.clear();
    }
}

/// `z`, the side of the star on which it starts, and how deep simulations may nest in the premise.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Passer {
    word: WordId,
    side: Side,
    depth: u32,
}

/// `z x <= image z + escapes`.
#[derive(Clone, Default)]
struct Way {
    image: Vec<WordId>,
    escapes: Vec<WordId>,
    plan: Plan,
}

impl Moves<'_> {
    /// The steps that move what stands on this `side` of the star at `place` to its other side.
    pub fn simulate(
        &mut self,
        source: WordId,
        place: usize,
        side: Side,
        depth: u32,
        out: &mut Vec<Step>,
    ) -> Metered<()> {
        let word = self.words.word(source);
        let Factor::Star(body) = word.factors[place] else { return Ok(()) };
        for count in 0..=word.count_beside(place, side).min(MAX_PASSER) {
            let (part, gap) = self.take_beside(source, place, side, count);
            for (candidate, surcharge) in self.passers(&part, body, side)? {
                let crossings = self.cross_loop(Passer { word: candidate, side, depth: depth - 1 }, body)?;
                for simulation in crossings.iter() {
                    let escape = if self.words.sum(simulation.escapes).is_empty() { 0 } else { ESCAPE_COST };
                    let filling = self.crossed(simulation);
                    let is_algebra = simulation.premise.steps.is_empty();
                    let law = if is_algebra { Law::Algebra } else { Law::Simulation(simulation.clone()) };
                    out.push(self.fill(
                        &gap,
                        &filling,
                        law,
                        surcharge + escape + u32::from(is_algebra) * SLIDING_COST,
                    )?);
                }
                // Sliding alone is no reason to stop: a hypothesis may need the guards that this candidate lacks.
                let is_proper = |it: &Simulation| self.words.sum(it.escapes).is_empty() && !it.premise.steps.is_empty();
                if count > 0 && crossings.iter().any(|it| is_proper(it)) {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Words above `part`, in the order in which they are tried, each with what it costs.
    fn passers(&mut self, part: &Word, body: SumId, side: Side) -> Metered<Vec<(WordId, u32)>> {
        let mut passers: Vec<Word> = Vec::new();
        if part.len() == 0 {
            // The conditions that the loop keeps anyway are already on its other side.
            let open = part.guards[0] - self.words.kept_by(body, part.guards[0], side);
            passers
                .extend(open.conditions().chain([open]).filter(|&it| it != Guard::TRUE).map(|it| self.words.guard(it)));
        } else {
            passers.push(Word { guards: part.guards.iter().map(|_| Guard::TRUE).collect(), ..part.clone() });
            passers.extend(Side::BOTH.map(|end| part.clone().with_end(end, Guard::TRUE)));
            passers.push(part.clone());
        }
        let mut passers: Vec<(WordId, u32)> = passers.into_iter().map(|it| (self.words.add_word(it), 0)).collect();
        if part.len() == 1 {
            for star in self.crossings.stars.clone() {
                let bound = self.words.term(star);
                if self.words.is_below(passers[0].0, bound)? {
                    passers.push((star, WIDENING_COST));
                }
            }
        }
        let mut seen = FxHashSet::default();
        passers.retain(|&(word, _)| seen.insert(word));
        Ok(passers)
    }

    /// `y* z` and `y* r x*`.
    fn crossed(&mut self, simulation: &Simulation) -> Vec<Word> {
        let Simulation { side, passer, body, image, escapes, .. } = *simulation;
        let [body, image] = [body, image].map(|sum| self.words.star(self.words.sum(sum).to_vec()));
        let (words, semiring) = (&self.words, &self.words.semiring);
        let escaped: Vec<Word> =
            words.sum(escapes).iter().map(|&it| side.join(semiring, &words.word(it), &body)).collect();
        [&*words.word(passer)].into_iter().chain(&escaped).map(|tail| side.join(semiring, &image, tail)).collect()
    }

    /// The first way across each summand, and then the same with one of them changed for another.
    fn cross_loop(&mut self, passer: Passer, body: SumId) -> Metered<Rc<[Rc<Simulation>]>> {
        if let Some(known) = self.crossings.of_loops.get(&(passer, body)) {
            return Ok(known.clone());
        }
        let rounds: Vec<Rc<[Way]>> =
            self.words.sum(body).iter().map(|&round| self.cross_round(passer, round)).collect::<Metered<_>>()?;
        let changes = rounds.iter().enumerate().flat_map(|(round, ways)| (1..ways.len()).map(move |way| (round, way)));
        let mut simulations = Vec::new();
        for (changed, choice) in [(0, 0)].into_iter().chain(changes).take(MAX_WAYS) {
            let mut all = Way::default();
            for (round, ways) in rounds.iter().enumerate() {
                let way = &ways[if round == changed { choice } else { 0 }];
                all.image.extend(&way.image);
                all.escapes.extend(&way.escapes);
                all.plan.extend(&way.plan);
            }
            if all.escapes.is_empty() || !all.image.is_empty() && !all.plan.steps.is_empty() {
                let (image, escapes) = (self.words.add_sum(all.image), self.words.add_sum(all.escapes));
                let Passer { word, side, .. } = passer;
                simulations.push(Rc::new(Simulation { side, passer: word, body, image, escapes, premise: all.plan }));
            }
        }
        let simulations: Rc<[Rc<Simulation>]> = simulations.into();
        self.crossings.of_loops.insert((passer, body), simulations.clone());
        Ok(simulations)
    }

    /// Ways across one summand. There is at least one, since all of `z x` may escape.
    fn cross_round(&mut self, passer: Passer, round: WordId) -> Metered<Rc<[Way]>> {
        if let Some(known) = self.crossings.of_rounds.get(&(passer, round)) {
            return Ok(known.clone());
        }
        let product = passer.side.join(&self.words.semiring, &self.words.word(passer.word), &self.words.word(round));
        let start: Vec<WordId> = self.words.normalize(product)?.into_iter().collect();
        let mut reached = vec![(start.clone(), Plan { start, steps: Vec::new() })];
        let (mut queue, mut seen) = (BinaryHeap::from([Reverse((0, 0))]), FxHashSet::default());
        let (mut whole, mut partial): (Vec<Way>, Option<Way>) = (Vec::new(), None);
        let (width, mut last_cost) = (WIDTHS[passer.depth as usize], u32::MAX);
        while let Some(Reverse((cost, index))) = queue.pop() {
            if seen.len() >= width || cost > last_cost || whole.len() == MAX_WAYS {
                break;
            }
            let (sum, plan) = reached[index].clone();
            if !seen.insert(self.words.add_sum(sum.clone())) {
                continue;
            }
            let way = self.sort_out(passer, &sum, plan.clone())?;
            // Words that have let `z` through are left alone, but at the start: sliding may hide a better way.
            let open = if index == 0 { sum.clone() } else { way.escapes.clone() };
            if way.escapes.is_empty() {
                last_cost = last_cost.min(cost.max(SLACK) + SLACK);
                whole.push(way);
            } else if partial.as_ref().is_none_or(|it| it.image.is_empty() && !way.image.is_empty()) {
                partial = Some(way);
            }
            for word in open {
                for step in self.from(word, passer.depth)?.iter().take(width) {
                    self.words.judge.spend(1)?;
                    let (mut sum, mut plan) = (sum.clone(), plan.clone());
                    self.words.replace(&mut sum, step);
                    plan.steps.push(step.clone());
                    queue.push(Reverse((cost + step.cost, reached.len())));
                    reached.push((sum, plan));
                }
            }
        }
        let ways: Rc<[Way]> = if whole.is_empty() { partial.into_iter().collect() } else { whole.into() };
        self.crossings.of_rounds.insert((passer, round), ways.clone());
        Ok(ways)
    }

    /// Parts the words that end in `z` from those that do not.
    fn sort_out(&mut self, passer: Passer, sum: &[WordId], plan: Plan) -> Metered<Way> {
        let mut way = Way { plan, ..Way::default() };
        for &word in sum {
            match self.without_passer(passer, word)? {
                Some(image) => way.image.push(self.words.add_word(image)),
                None if self.words.is_below(word, Term::ZERO)? => {}
                None => way.escapes.push(word),
            }
        }
        Ok(way)
    }

    /// The shortest `y` that `word` starts with and for which `word <= y z`.
    fn without_passer(&mut self, passer: Passer, word: WordId) -> Metered<Option<Word>> {
        let (word, wanted, semiring) =
            (self.words.word(word), self.words.word(passer.word), self.words.semiring.clone());
        let bound = self.words.term(passer.word);
        // A star is above `1`, but to put it behind a word that still starts with it is no crossing.
        let has_stayed =
            word.len() >= wanted.len() && passer.side.split(&semiring, &word, wanted.len()).0.factors == wanted.factors;
        let fewest = usize::from(has_stayed && wanted.has_star());
        for count in (fewest..=word.len()).rev().filter(|&count| wanted.has_star() || count == wanted.len()) {
            let (end, rest) = passer.side.other().split(&semiring, &word, count);
            let is_passer = if wanted.has_star() {
                let end = self.words.add_word(end);
                self.words.is_below(end, bound)?
            } else {
                end.factors == wanted.factors
                    && end.guards.iter().zip(&wanted.guards).all(|(has, &it)| has.includes(it))
            };
            if is_passer {
                return Ok(Some(Word { weight: word.weight, ..rest }));
            }
        }
        Ok(None)
    }
}
