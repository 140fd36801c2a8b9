//! Terms as sums of words, and the normal form of a word.
//!
//! In a normal word each guard holds every condition that the decidable hypotheses imply at its place, and the body of
//! each star holds the loop's invariants. So whether a hypothesis applies at a place can be read off that place alone.
//! Nothing here is proved: a word is below its normal form, and the oracle's proof of that is asked for at the end.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::conditions::{Conditions, Guard};
use super::judge::{Judge, Metered};
use super::step::Step;
use super::word::{Factor, Interner, Side, SumId, Word, WordId};
use crate::trusted::kernel::{Node, Semiring, Term, Weight};
use crate::trusted::stack::deep;

/// A term with more symbols outside its blocks is not read.
const MAX_SYMBOLS: usize = 600;
/// Nor is one that multiplies out to more words.
const MAX_WORDS: usize = 256;

pub struct Words<'a> {
    pub judge: Judge<'a>,
    pub semiring: Arc<Semiring>,
    conditions: Conditions,
    words: Interner<Word>,
    sums: Interner<[WordId]>,
    normal_forms: FxHashMap<WordId, Option<WordId>>,
    readings: FxHashMap<Term, Option<Rc<[Word]>>>,
    terms: FxHashMap<WordId, Term>,
    sizes: FxHashMap<WordId, u32>,
}

impl<'a> Words<'a> {
    pub fn new(judge: Judge<'a>) -> Self {
        Self {
            semiring: judge.bench.logic.semiring().clone(),
            judge,
            conditions: Conditions::default(),
            words: Interner::default(),
            sums: Interner::default(),
            normal_forms: FxHashMap::default(),
            readings: FxHashMap::default(),
            terms: FxHashMap::default(),
            sizes: FxHashMap::default(),
        }
    }

    pub fn word(&self, word: WordId) -> Rc<Word> {
        self.words.get(word.0)
    }

    pub fn sum(&self, sum: SumId) -> Rc<[WordId]> {
        self.sums.get(sum.0)
    }

    pub fn add_word(&mut self, word: Word) -> WordId {
        let (bytes, count, number) = (word.bytes(), self.words.count(), self.words.number(word));
        if number == count {
            self.judge.hold(bytes);
        }
        WordId(number)
    }

    pub fn add_sum(&mut self, mut words: Vec<WordId>) -> SumId {
        words.sort_unstable();
        words.dedup();
        SumId(self.sums.number(words))
    }

    pub fn guard(&self, guard: Guard) -> Word {
        Word::of_guard(&self.semiring, guard)
    }

    /// Puts the result of a step in the place of its source.
    pub fn replace(&self, words: &mut Vec<WordId>, step: &Step) {
        if let Some(place) = words.iter().position(|&word| word == step.source) {
            words.splice(place..=place, self.sum(step.result).iter().copied());
        }
    }

    /// The actions and stars of a word.
    pub fn size(&mut self, word: WordId) -> u32 {
        if let Some(&known) = self.sizes.get(&word) {
            return known;
        }
        let factors = self.word(word);
        let inner: Vec<WordId> = factors.stars().flat_map(|(_, body)| self.sum(body).to_vec()).collect();
        let size = factors.len() as u32 + inner.into_iter().map(|it| deep(|| self.size(it))).sum::<u32>();
        self.sizes.insert(word, size);
        size
    }

    /// `body*`, without the summands that a star makes idle.
    pub fn star(&mut self, body: impl IntoIterator<Item = WordId>) -> Word {
        let mut summands = Vec::new();
        for id in body {
            let word = self.word(id);
            let is_bare = word.weight == self.semiring.one() && word.guards.iter().all(|&it| it == Guard::TRUE);
            match word.factors[..] {
                [] if self.semiring.is_below(word.weight, self.semiring.one()) => {}
                [Factor::Star(inner)] if is_bare => summands.extend(self.sum(inner).iter()),
                _ => summands.push(id),
            }
        }
        if summands.is_empty() {
            return self.guard(Guard::TRUE);
        }
        let body = self.add_sum(summands);
        Word::of_factor(&self.semiring, Factor::Star(body))
    }
}

/// From terms to words, and back.
impl Words<'_> {
    /// `term` multiplied out, with its guards as written, or `None` if it is too large.
    pub fn read(&mut self, term: Term) -> Option<Rc<[Word]>> {
        if let Some(known) = self.readings.get(&term) {
            return known.clone();
        }
        let is_small = self.judge.blocks.is_within(&self.judge.bench.logic, term, MAX_SYMBOLS);
        let words = is_small.then(|| self.multiply_out(term)).flatten().map(Rc::from);
        self.readings.insert(term, words.clone());
        words
    }

    fn multiply_out(&mut self, term: Term) -> Option<Vec<Word>> {
        deep(|| self.multiply_node(term)).filter(|words| words.len() <= MAX_WORDS)
    }

    fn multiply_node(&mut self, term: Term) -> Option<Vec<Word>> {
        let terms = &self.judge.bench.logic;
        Some(match terms.node(term) {
            Node::Zero => Vec::new(),
            Node::One => vec![self.guard(Guard::TRUE)],
            Node::Seq(x, y) => {
                let (firsts, seconds) = (self.multiply_out(x)?, self.multiply_out(y)?);
                firsts.iter().flat_map(|x| seconds.iter().map(|y| x.then(&self.semiring, y))).collect()
            }
            _ if terms.is_test(term) => {
                let guard = self.conditions.register(terms, term)?;
                vec![self.guard(guard)]
            }
            _ if self.judge.blocks.is_letter(terms, term) => {
                vec![Word::of_factor(&self.semiring, Factor::Action(term))]
            }
            Node::Plus(x, y) => [self.multiply_out(x)?, self.multiply_out(y)?].concat(),
            Node::Star(x) => {
                let body: Vec<WordId> = self.multiply_out(x)?.into_iter().map(|it| self.add_word(it)).collect();
                vec![self.star(body)]
            }
            Node::Scale(x, weight) => {
                let scalar = Word { weight: terms.value(weight)?, ..self.guard(Guard::TRUE) };
                self.multiply_out(x)?.iter().map(|word| word.then(&self.semiring, &scalar)).collect()
            }
            _ => return None,
        })
    }

    pub fn factor_terms(&mut self, word: &Word) -> Vec<Term> {
        let mut factors = self.conditions.factors(&mut self.judge.bench.logic, word.guards[0]);
        for (&factor, &guard) in word.factors.iter().zip(&word.guards[1..]) {
            factors.push(match factor {
                Factor::Action(action) => action,
                Factor::Star(body) => {
                    let body = deep(|| self.sum_term(&self.sum(body)));
                    self.judge.bench.logic.star(body)
                }
            });
            factors.extend(self.conditions.factors(&mut self.judge.bench.logic, guard));
        }
        factors
    }

    pub fn term(&mut self, id: WordId) -> Term {
        if let Some(&known) = self.terms.get(&id) {
            return known;
        }
        let word = self.word(id);
        let factors = self.factor_terms(&word);
        let product = self.judge.bench.logic.product(factors);
        let term = self.weighted(product, word.weight);
        self.terms.insert(id, term);
        term
    }

    pub fn weighted(&mut self, term: Term, weight: Weight) -> Term {
        if weight == self.semiring.one() { term } else { self.judge.bench.logic.scale(term, weight) }
    }

    pub fn sum_term(&mut self, words: &[WordId]) -> Term {
        let summands: Vec<Term> = words.iter().map(|&word| self.term(word)).collect();
        self.judge.bench.logic.sum(summands)
    }

    pub fn is_below(&mut self, word: WordId, bound: Term) -> Metered<bool> {
        let term = self.term(word);
        self.judge.is_below(term, bound)
    }
}

/// The normal form.
impl Words<'_> {
    /// The normal forms of the words that do not vanish.
    pub fn normal_sum(&mut self, words: impl IntoIterator<Item = Word>) -> Metered<SumId> {
        let mut normal = Vec::new();
        for word in words {
            normal.extend(self.normalize(word)?);
        }
        Ok(self.add_sum(normal))
    }

    /// `None` if the word is `0` by its weight or its guards.
    pub fn normalize(&mut self, word: Word) -> Metered<Option<WordId>> {
        self.judge.spend(1)?;
        let id = self.add_word(word);
        if let Some(&known) = self.normal_forms.get(&id) {
            return Ok(known);
        }
        let normal = deep(|| self.saturate(Word::clone(&self.word(id))))?.map(|word| self.add_word(word));
        self.normal_forms.insert(id, normal);
        Ok(normal)
    }

    /// Guards only grow and factors only go, so this ends.
    fn saturate(&mut self, mut word: Word) -> Metered<Option<Word>> {
        if word.weight == self.semiring.zero() {
            return Ok(None);
        }
        loop {
            let before = word.clone();
            for side in Side::BOTH {
                let Some(stronger) = self.propagate(&word, side)? else { return Ok(None) };
                word = stronger;
            }
            if word == before {
                return Ok(Some(word));
            }
        }
    }

    /// Carries what is known from one end of the word to the other.
    fn propagate(&mut self, word: &Word, side: Side) -> Metered<Option<Word>> {
        let first = self.conditions.closure(&mut self.judge, word.end(side))?;
        let mut done = Word { weight: word.weight, ..self.guard(first) };
        let mut previous = None;
        for count in 0..word.len() {
            let known = done.end(side.other());
            if known.is_contradictory() {
                return Ok(None);
            }
            let place = side.order(count, word.len() - 1 - count).0;
            let (factor, beyond) = match word.factors[place] {
                Factor::Action(action) => {
                    let beyond = self.conditions.across(&mut self.judge, known, side, action)?;
                    (Word::of_factor(&self.semiring, Factor::Action(action)), beyond)
                }
                Factor::Star(body) => self.enter_loop(body, known, side)?,
            };
            // x* x* = x*, if no more is known between the two than beyond them.
            if !(factor.has_star() && previous == Some(factor.factors[0]) && beyond == known) {
                done = side.join(&self.semiring, &done, &factor);
            }
            previous = factor.factors.first().copied();
            let written = word.guards[side.order(place + 1, place).0];
            let guard = self.conditions.closure(&mut self.judge, done.end(side.other()) | beyond | written)?;
            done = done.with_end(side.other(), guard);
        }
        Ok((!done.end(side.other()).is_contradictory()).then_some(done))
    }

    /// `b x* = b (b x)* b` if `x` keeps `b`. Gives the star and the strongest such `b` among the `known` conditions.
    fn enter_loop(&mut self, body: SumId, known: Guard, side: Side) -> Metered<(Word, Guard)> {
        let mut invariant = known;
        loop {
            let strengthen = |word: Rc<Word>| Word::clone(&word).with_end(side, word.end(side) | invariant);
            let rounds: Vec<Word> = self.sum(body).iter().map(|&it| strengthen(self.word(it))).collect();
            let rounds = self.normal_sum(rounds)?;
            let kept = self.kept_by(rounds, invariant, side);
            if kept == invariant {
                return Ok((self.star(self.sum(rounds).to_vec()), invariant));
            }
            invariant = kept;
        }
    }

    /// The `known` conditions that hold beyond each word of `body`, for a reader who comes from `side`.
    pub fn kept_by(&self, body: SumId, known: Guard, side: Side) -> Guard {
        self.sum(body).iter().fold(known, |kept, &word| kept & self.word(word).end(side.other()))
    }
}
