//! The user's lemmas at other terms than those of their statements.
//!
//! A lemma is matched, up to the bracketing of products, against the parts of the goal and of the hypotheses. An
//! instance whose premises a brief search proves becomes one more rewrite.

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::factors;
use super::solver::Solver;
use super::{Claim, unless_spent};
use crate::complete::hypotheses::{Given, Lemma};
use crate::proof::budget::Attempt;
use crate::trusted::kernel::{Node, Sort, Term, Terms};

/// The most ways that are kept to match one lemma, and the most symbols in a side of a lemma that is matched.
const MAX_MATCHES: usize = 64;
const MAX_PATTERN: u64 = 60;
/// Nor is a product taken apart that has more.
const MAX_SUBJECT: u64 = 400;
/// Matching up to brackets is exponential at worst, so it gives up on a side after this many comparisons.
const MAX_TRIES: u32 = 20_000;
/// A premise gets this fraction of the work that the goal gets.
const PREMISE_SHARE: u64 = 128;

type Bindings = FxHashMap<Term, Term>;

impl Solver<'_> {
    /// Adds instances of the lemmas as rewrites, and says whether there are any that are not among the `givens`.
    pub fn use_lemmas(&mut self, givens: &[Given], (left, _, right): Claim, work: u64) -> Attempt<bool> {
        let sides = |given: &Given| [given.fact.left, given.fact.right];
        let mut known: FxHashSet<[Term; 2]> = givens.iter().map(sides).collect();
        let mut subjects = Vec::new();
        for side in [left, right].into_iter().chain(givens.iter().flat_map(sides)) {
            if self.moves.words.read(side).is_some() {
                let judge = &mut self.moves.words.judge;
                subjects.push(side);
                subjects.extend(judge.blocks.parts(&mut judge.bench.logic, side));
            }
        }
        let mut seen = FxHashSet::default();
        subjects.retain(|&it| seen.insert(it));

        let rewrites = self.moves.rewrites.len();
        for lemma in self.moves.words.judge.theory.lemmas().to_vec() {
            for mut bindings in candidates(self.moves.logic(), &lemma, &subjects) {
                let (from, _, to) = instance_of(self.moves.logic(), lemma.conclusion, &mut bindings)?;
                if from != to
                    && known.insert([from, to])
                    && let Some(given) = self.instance(&lemma, bindings, work / PREMISE_SHARE)?
                {
                    self.moves.words.judge.allow(work);
                    unless_spent(self.moves.assume(&given))?;
                }
            }
        }
        Ok(self.moves.rewrites.len() > rewrites)
    }

    fn instance(&mut self, lemma: &Lemma, mut bindings: Bindings, work: u64) -> Attempt<Option<Given>> {
        let mut premises = Vec::new();
        for &premise in &lemma.premises {
            let claim = instance_of(self.moves.logic(), premise, &mut bindings)?;
            let Some(chain) = self.prove(claim, work)? else { return Ok(None) };
            premises.push(chain);
        }
        let facts: Vec<_> = premises.iter().map(|&premise| self.moves.bench().fact(premise)).collect();
        let fact = lemma.instance(self.moves.logic(), &bindings, &facts)?;
        Ok(Some(Given { fact, reason: lemma.reason(), premises }))
    }
}

fn instance_of(terms: &mut Terms, (left, order, right): Claim, bindings: &mut Bindings) -> Attempt<Claim> {
    Ok((terms.substitute(left, bindings)?, order, terms.substitute(right, bindings)?))
}

/// Bindings for all variables of a lemma. Each side in turn is matched if it still has an open variable, starting once
/// from each side of the conclusion and once from the premises.
fn candidates(terms: &mut Terms, lemma: &Lemma, subjects: &[Term]) -> Vec<Bindings> {
    let (from, _, to) = lemma.conclusion;
    let premises: Vec<Term> = lemma.premises.iter().flat_map(|&(left, _, right)| [left, right]).collect();
    let orders =
        [[&[from, to], &premises[..]], [&[to, from], &premises], [&premises, &[from, to]]].map(|it| it.concat());
    if orders[0].iter().any(|&side| terms.tree_size(side) > MAX_PATTERN) {
        return Vec::new();
    }
    let mut all = Vec::new();
    for order in orders {
        let mut found = vec![Bindings::default()];
        for pattern in order {
            let is_variable = |it: &Term| matches!(terms.node(*it), Node::Metavariable(..));
            let variables: Vec<Term> = terms.subterms([pattern]).into_iter().filter(is_variable).collect();
            let mut matcher = Matcher { terms, found: Vec::new(), tries: 0 };
            for bindings in found {
                if variables.iter().all(|variable| bindings.contains_key(variable)) {
                    matcher.found.push(bindings);
                } else {
                    subjects.iter().for_each(|&subject| matcher.solve(vec![(pattern, subject)], bindings.clone()));
                }
            }
            found = matcher.found;
        }
        all.extend(found);
    }
    all
}

struct Matcher<'a> {
    terms: &'a mut Terms,
    found: Vec<Bindings>,
    tries: u32,
}

impl Matcher<'_> {
    /// Records each extension of `bindings` under which every pattern of `pairs` is its subject.
    fn solve(&mut self, mut pairs: Vec<(Term, Term)>, mut bindings: Bindings) {
        if self.found.len() >= MAX_MATCHES || self.tries == MAX_TRIES {
            return;
        }
        self.tries += 1;
        let Some((pattern, subject)) = pairs.pop() else { return self.found.push(bindings) };
        let ways = match (self.terms.node(pattern), self.terms.node(subject)) {
            (Node::Metavariable(sort, _), _) => {
                let fits = sort != Sort::Test || self.terms.is_test(subject);
                Vec::from_iter((fits && *bindings.entry(pattern).or_insert(subject) == subject).then(Vec::new))
            }
            (Node::Seq(x, y), Node::Seq(..)) => {
                let is_small = self.terms.tree_size(subject) <= MAX_SUBJECT;
                let factors = if is_small { factors(self.terms, subject) } else { Vec::new() };
                let mut product = |part: &[Term]| self.terms.product(part.iter().copied());
                (1..factors.len())
                    .map(|cut| vec![(x, product(&factors[..cut])), (y, product(&factors[cut..]))])
                    .collect()
            }
            (Node::Plus(x, y), Node::Plus(u, v)) => vec![vec![(x, u), (y, v)], vec![(x, v), (y, u)]],
            (Node::Star(x), Node::Star(y)) | (Node::Not(x), Node::Not(y)) => vec![vec![(x, y)]],
            (Node::Scale(x, s), Node::Scale(y, t)) if s == t => vec![vec![(x, y)]],
            _ => Vec::from_iter((pattern == subject).then(Vec::new)),
        };
        for way in ways {
            self.solve([&pairs[..], &way].concat(), bindings.clone());
        }
    }
}
