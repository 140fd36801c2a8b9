//! Induction, applied backwards: `y x* <= z` follows from `y <= z` and `z x <= z`.
//!
//! The invariant `z` is the target, a part of the target or of a hypothesis, or the star taken apart. `z x <= z` is tried
//! first, since it does not depend on the word: it is a lemma that is searched for once, and only then put to use.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::conditions::Guard;
use super::judge::{Judge, Metered};
use super::outline::factors;
use super::solver::Solver;
use super::step::{Induction, Law, Step};
use super::word::{Side, SumId, Word, WordId};
use crate::trusted::kernel::{Node, Term};

/// What an induction costs if its invariant is the target, a part of the target, or a part of a hypothesis.
const TARGET_COST: u32 = 2;
const PART_COST: u32 = 4;
const HINT_COST: u32 = 7;
/// What it costs if the invariant separates the summands of the star.
const SEPARATION_COST: u32 = 5;
/// What it costs more if the invariant has no star, as few that are useful do.
const STAR_FREE_COST: u32 = 2;

pub struct Invariants {
    /// The larger sides of the hypotheses.
    hints: Vec<Term>,
    /// For each target the candidates and their costs, cheapest first.
    candidates: FxHashMap<Term, Rc<[(Term, u32)]>>,
    /// `z x`, multiplied out.
    rounds: FxHashMap<(Term, SumId, Side), Option<SumId>>,
    guarded: FxHashMap<(Term, Guard, Guard), Term>,
}

impl Invariants {
    pub fn new(hints: Vec<Term>) -> Self {
        Self { hints, candidates: FxHashMap::default(), rounds: FxHashMap::default(), guarded: FxHashMap::default() }
    }

    fn candidates(&mut self, judge: &mut Judge, target: Term) -> Rc<[(Term, u32)]> {
        let (hints, blocks, terms) = (&self.hints, &judge.blocks, &mut judge.bench.logic);
        let list = || {
            let mut candidates = Vec::new();
            for (whole, cost) in [(target, PART_COST)].into_iter().chain(hints.iter().map(|&it| (it, HINT_COST))) {
                for part in blocks.parts(terms, whole) {
                    let has_star = terms.subterms([part]).iter().any(|&it| matches!(terms.node(it), Node::Star(_)));
                    candidates.push((part, if has_star { cost } else { cost + STAR_FREE_COST }));
                }
            }
            candidates.sort_by_key(|&(_, cost)| cost);
            let mut seen = FxHashSet::default();
            candidates.into_iter().filter(|&(part, _)| seen.insert(part)).collect()
        };
        self.candidates.entry(target).or_insert_with(list).clone()
    }
}

/// A star of a word, and the side on which the base of the induction stands.
#[derive(Clone, Copy)]
struct Loop {
    word: WordId,
    place: usize,
    body: SumId,
    side: Side,
}

impl Solver<'_> {
    /// Steps from `word` to the target that start with an induction.
    pub fn induct(&mut self, word: WordId, target: Term, bound: u32) -> Metered<Option<Vec<Rc<Step>>>> {
        let factors = self.moves.words.word(word);
        let on_both_sides = |(place, body)| Side::BOTH.map(|side| Loop { word, place, body, side });
        let loops: Vec<Loop> = factors.stars().flat_map(on_both_sides).collect();
        if loops.is_empty() || self.moves.words.read(target).is_none() {
            return Ok(None);
        }
        for &star in loops.iter().filter(|_| bound >= TARGET_COST) {
            if let Some(step) = self.induct_on_target(star, target, bound)? {
                return Ok(Some(vec![Rc::new(step)]));
            }
        }
        let candidates = self.invariants.candidates(&mut self.moves.words.judge, target);
        for &(invariant, cost) in candidates.iter().take_while(|&&(_, cost)| cost <= bound) {
            for &star in &loops {
                for count in 0..=factors.count_beside(star.place, star.side) {
                    if let Some(steps) = self.induct_on_part(star, count, (invariant, cost), target, bound)? {
                        return Ok(Some(steps));
                    }
                }
            }
        }
        for &star in loops.iter().filter(|_| bound >= SEPARATION_COST) {
            for invariant in self.separations(star.body) {
                if let Some(steps) = self.induct_on_part(star, 0, (invariant, SEPARATION_COST), target, bound)? {
                    return Ok(Some(steps));
                }
            }
        }
        Ok(None)
    }

    /// `x* y*` and `y* x*`, for each summand `x` of the body `x + y`.
    fn separations(&mut self, body: SumId) -> Vec<Term> {
        let (summands, mut separations) = (self.moves.words.sum(body), Vec::new());
        for place in (0..summands.len()).filter(|&place| summands.len() > 2 || place > 0) {
            let others = [&summands[..place], &summands[place + 1..]].concat();
            let [x, y] = [&summands[place..=place], &others].map(|part| {
                let body = self.moves.words.sum_term(part);
                self.moves.logic().star(body)
            });
            separations.extend([(x, y), (y, x)].map(|(first, second)| self.moves.logic().seq(first, second)));
        }
        separations
    }

    /// The whole word is `y x*`, weight included. A guard beyond the star is given up.
    fn induct_on_target(&mut self, star: Loop, target: Term, bound: u32) -> Metered<Option<Step>> {
        let word = self.moves.words.word(star.word);
        if word.count_beside(star.place, star.side.other()) > 0 {
            return Ok(None);
        }
        let base = star.side.split(&self.moves.words.semiring, &word, word.len() - 1).0;
        let base = Word { weight: word.weight, ..base };
        let Some(law) = self.establish(star, base, target, bound - TARGET_COST)? else { return Ok(None) };
        let mut gap = self.moves.gap(star.word, 0, word.len());
        gap.before = self.moves.words.guard(Guard::TRUE);
        gap.after = gap.before.clone();
        // The invariant is the target, so nothing is left to do.
        self.moves.fill(&gap, &[], law, 0).map(Some)
    }

    /// The base is the `count` factors beside the star. The invariant gains the guards known to hold at its ends.
    fn induct_on_part(
        &mut self,
        star: Loop,
        count: usize,
        (part, cost): (Term, u32),
        target: Term,
        bound: u32,
    ) -> Metered<Option<Vec<Rc<Step>>>> {
        let Loop { place, body, side, .. } = star;
        let words = &self.moves.words;
        let (base, gap) = self.moves.take_beside(star.word, place, side, count);
        let (first, last) = side.order(base.end(side), words.kept_by(body, base.end(side.other()), side));
        let invariant = self.guarded(part, first, last);
        let Some(filling) = self.moves.words.read(invariant) else { return Ok(None) };
        let Some(law) = self.establish(star, base, invariant, bound - cost)? else { return Ok(None) };
        let step = self.moves.fill(&gap, &filling, law, 0)?;
        self.follow(&Rc::new(step), target, bound - cost)
    }

    fn guarded(&mut self, part: Term, first: Guard, last: Guard) -> Term {
        let words = &mut self.moves.words;
        *self.invariants.guarded.entry((part, first, last)).or_insert_with(|| {
            let [first, last] = [first, last].map(|guard| words.factor_terms(&words.guard(guard)));
            let logic = &mut words.judge.bench.logic;
            let middle = factors(logic, part);
            logic.product([first, middle, last].concat())
        })
    }

    /// Both premises of the induction, each within `bound`.
    fn establish(&mut self, star: Loop, base: Word, invariant: Term, bound: u32) -> Metered<Option<Law>> {
        let Loop { body, side, .. } = star;
        self.moves.words.judge.spend(1)?;
        let Some(round) = self.round(invariant, body, side)? else { return Ok(None) };
        let Some(kept) = self.solve_all(round, invariant, bound)? else { return Ok(None) };
        let start = self.moves.words.normal_sum([base.clone()])?;
        let Some(mut premise) = self.solve_all(start, invariant, bound)? else { return Ok(None) };
        premise.extend(&kept);
        let base = self.moves.words.add_word(base);
        Ok(Some(Law::Induction(Rc::new(Induction { side, base, body, invariant, premise }))))
    }

    fn round(&mut self, invariant: Term, body: SumId, side: Side) -> Metered<Option<SumId>> {
        if let Some(&known) = self.invariants.rounds.get(&(invariant, body, side)) {
            return Ok(known);
        }
        let words = &mut self.moves.words;
        let Some(summands) = words.read(invariant) else { return Ok(None) };
        let rounds: Vec<Rc<Word>> = words.sum(body).iter().map(|&round| words.word(round)).collect();
        let semiring = words.semiring.clone();
        let products = summands.iter().flat_map(|z| rounds.iter().map(|x| side.join(&semiring, z, x)));
        let round = Some(words.normal_sum(products)?);
        self.invariants.rounds.insert((invariant, body, side), round);
        Ok(round)
    }
}
