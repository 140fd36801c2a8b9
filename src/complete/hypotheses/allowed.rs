//! Proves that a term is below its [`Restriction`], from the equations `r = 0` that the monitor has used.
//!
//! Let `T` be the star of the sum of all parts of the term. For the knowledge that `g` holds and that the continuations
//! `K` cannot follow, let `Z = !g + Σ K`, and `D = Z T`: the runs that are excluded from there. A portion `x` that is
//! entered with `D` and has the ends `xj` with `Dj` gets the theorems `xj Dj <= D` and `x <= D + Σ xj`. At the start `D` is
//! `0`. The proof is one lemma, whose premises are the equations.

use rustc_hash::FxHashMap;

use crate::complete::construction::{Edge, name_runs};
use crate::decide::hypotheses::{ActionCase, KnowledgeId, Makeup, Monitor, Portion, Restriction, Transition};
use crate::decide::oracle::automaton::{Automaton, summands_below};
use crate::engine::Workbench;
use crate::proof::budget::{Attempt, Stop};
use crate::proof::{Fact, Logic, Order};
use crate::trusted::kernel::{Equation, Inference, Node, Rule, Sort, Term};

pub const LEMMA_NAME: &str = "allowed_runs";

/// The rule that gives `term <= runs`, and the `r` of each of its premises `r = 0`.
pub fn lemma(bench: &mut Workbench, monitor: &mut Monitor, term: Term) -> Attempt<(Rule, Vec<Term>)> {
    let restriction = Restriction::of(&mut bench.logic, monitor, term)?;
    let branches =
        restriction.portions.iter().flat_map(|it| if let Makeup::Action(all) = &it.makeup { &all[..] } else { &[] });
    let sources = branches.flat_map(|branch| &branch.taken).map(|it| it.source).filter(|&it| monitor.is_zero(it));
    let mut zeros: Vec<Term> = sources.chain(monitor.facts.iter().map(|fact| fact.0)).collect();
    zeros.sort_unstable();
    zeros.dedup();
    bench.logic.kernel.begin_lemma(zeros.iter().map(|&left| Equation { left, right: Term::ZERO }).collect())?;
    match RestrictionProof::new(bench, monitor, &restriction, &zeros)
        .and_then(|mut prover| prover.whole(&restriction, term))
    {
        Ok(fact) => Ok((bench.logic.kernel.end_lemma(LEMMA_NAME, fact.theorem)?, zeros)),
        Err(stop) => bench.logic.kernel.abandon_lemma().map_err(Stop::from).and(Err(stop)),
    }
}

/// The theorems of a portion.
struct Proved {
    /// `xj Dj <= D`.
    ends: Vec<Fact>,
    /// `x <= D + Σ xj`.
    cover: Fact,
}

/// The sum `W = D + Σ xj` of a portion that is being proved.
struct Total {
    ends: Vec<Fact>,
    /// `D <= W`.
    excluded: Fact,
    /// `way <= W` for each way, in order.
    ways: std::vec::IntoIter<Fact>,
}

impl Total {
    fn next_way(&mut self) -> Fact {
        self.ways.next().expect("a portion has the ways that it is made of")
    }
}

struct RestrictionProof<'a> {
    bench: &'a mut Workbench,
    monitor: &'a Monitor,
    /// `r = 0`, by `r`.
    zeros: FxHashMap<Term, Fact>,
    /// That the facts are at least `1`.
    always: Fact,
    /// `T`, and `x <= X` for each summand of its body `X`.
    anything: Term,
    parts: FxHashMap<Term, Fact>,
    /// `Z`, with `!g <= Z` and each `K <= Z`.
    excluded: FxHashMap<KnowledgeId, Vec<Fact>>,
    automaton: Automaton,
    proved: Vec<Proved>,
}

impl<'a> RestrictionProof<'a> {
    fn new(bench: &'a mut Workbench, monitor: &'a Monitor, restriction: &Restriction, zeros: &[Term]) -> Attempt<Self> {
        let logic = &mut bench.logic;
        let mut parts: Vec<Term> = restriction.portions.iter().map(|portion| portion.term).collect();
        for portion in &restriction.portions {
            match logic.node(portion.term) {
                Node::Scale(_, weight) => parts.push(logic.build(Node::Scale(Term::ONE, weight))),
                // What follows a part with no end is never entered.
                Node::Seq(_, rest) if logic.sort(portion.term) == Sort::Term => parts.push(rest),
                _ => {}
            }
        }
        parts.sort_unstable();
        parts.dedup();
        let sum = logic.sum(parts.iter().copied());
        let parts = parts.iter().copied().zip(summands_below(logic, sum, parts.len())?).collect();
        let assumed = |(index, &zero): (u32, &Term)| {
            let theorem = logic.kernel.infer(Inference::Assumption(index))?;
            Ok((zero, logic.read(theorem, Order::Equal)))
        };
        let zeros = (0..).zip(zeros).map(assumed).collect::<Attempt<_>>()?;
        let (anything, always) = (logic.star(sum), logic.by("below_reflexive", &[Term::ONE], &[])?);
        let (automaton, (excluded, proved)) = (Automaton::new(Default::default(), true), Default::default());
        let mut prover = Self { bench, monitor, zeros, always, anything, parts, excluded, automaton, proved };
        let mut negations = FxHashMap::default();
        for &(zero, test) in &monitor.facts {
            let (stops, logic) = (prover.stops(zero)?, &mut prover.bench.logic);
            let never = logic.then(stops, prover.zeros[&zero]).and_then(|fact| logic.weaken(fact))?;
            negations.insert(logic.not(test), logic.by("known_false", &[Term::ONE], &[never])?);
        }
        if !negations.is_empty() {
            prover.always = all_hold(&mut prover.bench.logic, monitor.always, &negations)?;
        }
        Ok(prover)
    }

    /// `term = 1 term <= D + Σ xj <= Σ xj`.
    fn whole(&mut self, restriction: &Restriction, term: Term) -> Attempt<Fact> {
        for portion in &restriction.portions {
            let proved = self.portion(restriction, portion)?;
            self.proved.push(proved);
        }
        let (Proved { ends, cover }, logic) = (self.proved.pop().expect("there is a portion"), &mut self.bench.logic);
        let runs: Vec<Term> = ends.iter().map(|&end| first_factor(logic, end)).collect();
        let (sum, never) = (logic.sum(runs.iter().copied()), logic.not(Term::ONE));
        let nothing = logic.plus(never, Term::ZERO);
        let (nothing, anything) = (logic.known_below(nothing, Term::ZERO)?, logic.same(self.anything)?);
        let (start, zero) =
            (logic.under_seq(nothing, anything)?, logic.by("zero_times_below", &[self.anything, sum], &[])?);
        let mut below = logic.then(start, zero)?;
        for run in summands_below(logic, sum, runs.len())? {
            below = logic.by("sum_below", &[], &[below, run])?;
        }
        let unit = logic.by("one_left", &[term], &[]).and_then(|fact| logic.flip(fact))?;
        let covered = logic.then(unit, cover)?;
        std::mem::take(&mut self.automaton).discard(logic);
        logic.then(covered, below)
    }

    fn portion(&mut self, restriction: &Restriction, portion: &Portion) -> Attempt<Proved> {
        let (total, cover) = match &portion.makeup {
            &Makeup::Test(test) => self.test(portion, test)?,
            Makeup::Store => self.store(portion)?,
            Makeup::Action(branches) => self.action(portion, branches)?,
            &Makeup::Plus(x, y) => {
                let mut total = self.total(portion, [&self.proved[x].ends[..], &self.proved[y].ends].concat())?;
                let sides = [self.covered(x, &mut total)?, self.covered(y, &mut total)?];
                (total, self.bench.logic.by("sum_below", &[], &sides)?)
            }
            Makeup::Seq(first, seconds) => self.sequence(portion, *first, seconds)?,
            &Makeup::Scale(inner, weight) => self.weighted(portion, inner, weight)?,
            Makeup::Star(nodes) => self.star(restriction, portion, nodes)?,
        };
        Ok(Proved { ends: total.ends, cover })
    }

    /// `x <= W`, for a portion whose ends are the next ways of the total.
    fn covered(&mut self, portion: usize, total: &mut Total) -> Attempt<Fact> {
        let (Proved { ends, cover }, logic) = (&self.proved[portion], &mut self.bench.logic);
        let sum =
            ends.iter().try_fold(total.excluded, |sum, _| logic.by("sum_below", &[], &[sum, total.next_way()]))?;
        logic.then(*cover, sum)
    }

    fn test(&mut self, portion: &Portion, test: Term) -> Attempt<(Total, Fact)> {
        let (before, after) = (self.excluded(portion.from)?, self.excluded(portion.ways[0].0)?);
        let failing = self.bench.logic.seq(test, after[0].left);
        let failing = self.implication(failing, before[0].left)?;
        let either = self.bench.logic.plus(before[0].left, test);
        let (either, logic) = (self.implication(portion.term, either)?, &mut self.bench.logic);
        // test (!g' + Σ K) <= !g + Σ K
        let Node::Plus(_, continuations) = logic.node(before[0].right) else { unreachable!("`Z` is a sum") };
        let (below_one, same) = (logic.by("test_below_one", &[test], &[])?, logic.same(continuations)?);
        let (dropped, unit) = (logic.under_seq(below_one, same)?, logic.by("one_left", &[continuations], &[])?);
        let (dropped, kept) =
            (logic.then(dropped, unit)?, logic.by("below_sum_right", &[continuations, before[0].left], &[])?);
        let summands = [logic.then(failing, before[0])?, logic.then(dropped, kept)?];
        let way = logic.by("times_sum_below", &[], &summands)?;
        let way = logic.by("then_anything", &[self.anything], &[way])?;
        let mut total = self.total(portion, vec![way])?;
        let summands = [self.below_total(before[0], &total)?, total.next_way()];
        let sum = self.bench.logic.by("sum_below", &[], &summands)?;
        Ok((total, self.bench.logic.then(either, sum)?))
    }

    /// An assignment or a weight from the variables commutes with `Z`, which has none.
    fn store(&mut self, portion: &Portion) -> Attempt<(Total, Fact)> {
        let excluded = self.excluded(portion.from)?[0].right;
        let sides = [(portion.term, excluded), (excluded, portion.term)].map(|(x, y)| self.bench.logic.seq(x, y));
        let commutes = self.bench.construct(sides[0], Order::Below, sides[1])?;
        let commutes = self.bench.logic.weaken(self.bench.fact(commutes))?;
        let way = self.bench.logic.by("way_past_store", &[], &[commutes, self.parts[&portion.term]])?;
        let mut total = self.total(portion, vec![way])?;
        let cover = total.next_way();
        Ok((total, cover))
    }

    fn action(&mut self, portion: &Portion, branches: &[ActionCase]) -> Attempt<(Total, Fact)> {
        let steps: Vec<Fact> = branches.iter().map(|it| self.branch(portion, it)).collect::<Attempt<_>>()?;
        let way = |(branch, &step): (&ActionCase, &Fact)| {
            let checked =
                self.bench.logic.by("way_past_test", &[self.monitor.knowledge(branch.after).holds], &[step])?;
            self.bench.logic.by("then_anything", &[self.anything], &[checked])
        };
        let ways = branches.iter().zip(&steps).map(way).collect::<Attempt<_>>()?;
        let (mut total, mut regions) = (self.total(portion, ways)?, None);
        for (branch, step) in branches.iter().zip(steps) {
            let (fails, logic) = (self.excluded(branch.after)?[0], &mut self.bench.logic);
            let fails = logic.after(first_factor(logic, step), fails).and_then(|fact| logic.then(fact, step))?;
            let results = [total.next_way(), self.below_total(fails, &total)?];
            let region = self.bench.logic.by("ways_by_result", &[], &results)?;
            regions = Some(self.bench.logic.join("sum_times_below", regions, region)?);
        }
        let (outside, logic) = (self.excluded(portion.from)?[0], &mut self.bench.logic);
        let regions =
            regions.map_or_else(|| logic.by("zero_times_below", &[portion.term, total.excluded.right], &[]), Ok)?;
        let outside = logic.by("anything_starts", &[], &[outside, self.parts[&portion.term]])?;
        let (outside, all) = (logic.then(outside, total.excluded)?, first_factor(logic, regions));
        let covered = self.implication(self.monitor.knowledge(portion.from).holds, all)?;
        Ok((total, self.bench.logic.by("ways_by_region", &[], &[covered, outside, regions])?))
    }

    /// `(region action) Z' <= Z`.
    fn branch(&mut self, portion: &Portion, branch: &ActionCase) -> Attempt<Fact> {
        let (before, after) = (self.excluded(portion.from)?, self.monitor.knowledge(branch.after));
        let (whole, step) = (before[0].right, self.bench.logic.seq(branch.region, portion.term));
        let nothing = self.bench.logic.by("times_zero_below", &[step, whole], &[])?;
        let (mut failures, mut continuations) = (nothing, FxHashMap::default());
        for &transition in &branch.taken {
            let (taken, logic) = (self.transition(branch.region, transition)?, &mut self.bench.logic);
            let source = match self.zeros.get(&transition.source) {
                Some(&zero) => logic.by("zero_below", &[whole], &[]).and_then(|least| logic.then(zero, least))?,
                None => *before[1..].iter().find(|it| it.left == transition.source).expect("it is excluded"),
            };
            let taken = logic.then(taken, source)?;
            continuations.insert(transition.next, taken);
            if self.monitor.stops(transition.next) != Term::ZERO {
                let (stops, logic) = (self.stops(transition.next)?, &mut self.bench.logic);
                let failure = logic.after(step, stops).and_then(|fact| logic.then(fact, taken))?;
                failures = logic.by("times_sum_below", &[], &[failures, failure])?;
            }
        }
        let Node::Seq(_, stopped) = self.bench.logic.node(failures.left) else { unreachable!("it is a product") };
        let fails = self.bench.logic.not(after.holds);
        let (fails, logic) = (self.implication(fails, stopped)?, &mut self.bench.logic);
        let fails = logic.after(step, fails).and_then(|fact| logic.then(fact, failures))?;
        let mut excluded = None;
        for next in &after.excluded {
            excluded = Some(logic.join("times_sum_below", excluded, continuations[next])?);
        }
        logic.by("times_sum_below", &[], &[fails, excluded.unwrap_or(nothing)])
    }

    fn sequence(&mut self, portion: &Portion, first: usize, seconds: &[usize]) -> Attempt<(Total, Fact)> {
        let Node::Seq(_, rest) = self.bench.logic.node(portion.term) else { unreachable!("the portion is a sequence") };
        let (befores, mut ways) = (self.proved[first].ends.clone(), Vec::new());
        for (&before, &second) in befores.iter().zip(seconds) {
            for &end in &self.proved[second].ends {
                ways.push(self.bench.logic.by("path", &[], &[before, end])?);
            }
        }
        let mut total = self.total(portion, ways)?;
        let excluded = self.goes_on(portion.from, rest)?;
        let mut sum = self.bench.logic.then(excluded, total.excluded)?;
        for (&before, &second) in befores.iter().zip(seconds) {
            let ways: Vec<Fact> = self.proved[second].ends.iter().map(|_| total.next_way()).collect();
            let summand = self.followed_by(before, second, total.excluded, ways)?;
            sum = self.bench.logic.by("sum_times_below", &[], &[sum, summand])?;
        }
        let logic = &mut self.bench.logic;
        let covered = logic.same(rest).and_then(|rest| logic.under_seq(self.proved[first].cover, rest))?;
        Ok((total, logic.then(covered, sum)?))
    }

    /// `u y <= V`, from `u D' <= D`, where `y` is a portion that is entered with `D'`, from `D <= V` and each `u yj <= V`.
    fn followed_by(&mut self, before: Fact, portion: usize, excluded: Fact, ways: Vec<Fact>) -> Attempt<Fact> {
        let logic = &mut self.bench.logic;
        let excluded = logic.then(before, excluded)?;
        let sum = ways.into_iter().try_fold(excluded, |sum, way| logic.by("times_sum_below", &[], &[sum, way]))?;
        let covered = logic.after(first_factor(logic, before), self.proved[portion].cover)?;
        logic.then(covered, sum)
    }

    fn weighted(&mut self, portion: &Portion, inner: usize, weight: Term) -> Attempt<(Total, Fact)> {
        let factor = self.bench.logic.build(Node::Scale(Term::ONE, weight));
        let (excluded, logic) = (self.goes_on(portion.from, factor)?, &mut self.bench.logic);
        let excluded = logic.by("anything_weighted", &[], &[excluded])?;
        let way = |&end: &Fact| logic.by("way_weighted", &[], &[end, excluded]);
        let ways: Vec<Fact> = self.proved[inner].ends.iter().map(way).collect::<Attempt<_>>()?;
        let (mut total, logic) = (self.total(portion, ways)?, &mut self.bench.logic);
        let excluded = logic.then(excluded, total.excluded)?;
        let sum = total.ways.try_fold(excluded, |sum, way| logic.by("ways_weighted", &[], &[sum, way]))?;
        let covered = logic.under_scale(self.proved[inner].cover, weight)?;
        Ok((total, logic.then(covered, sum)?))
    }

    /// With `Pj` for the paths to each node, `V = D + Σ Pj` has `1 <= V` and `V x <= V`.
    fn star(
        &mut self,
        restriction: &Restriction,
        portion: &Portion,
        nodes: &[(usize, Vec<usize>)],
    ) -> Attempt<(Total, Fact)> {
        let Node::Star(body) = self.bench.logic.node(portion.term) else { unreachable!("the portion is a star") };
        let mut edges = Vec::new();
        for (from, (round, targets)) in nodes.iter().enumerate() {
            for (end, &to) in targets.iter().enumerate() {
                let (fact, known) = (self.proved[*round].ends[end], restriction.portions[*round].ends[end].0);
                edges.push(Edge { from, to, step: self.knowing_less(fact, known, portion.ways[to].0)? });
            }
        }
        let (entry, logic) = (self.less_excluded(portion.from, portion.ways[0].0)?, &mut self.bench.logic);
        let runs = name_runs(logic, entry.left, nodes.len(), &edges)?;
        let ways: Vec<Fact> = runs.bounds.iter().map(|&bound| logic.then(bound, entry)).collect::<Attempt<_>>()?;
        let paths: Vec<Term> = ways.iter().map(|&way| first_factor(logic, way)).collect();
        let invariant = logic.sum([entry.right].into_iter().chain(paths));
        let summands = summands_below(logic, invariant, 1 + nodes.len())?;
        let excluded = self.goes_on(portion.from, body)?;
        let (mut closed, mut leads) = (self.bench.logic.then(excluded, summands[0])?, runs.leads.iter());
        for (&way, (round, targets)) in ways.iter().zip(nodes) {
            let onward = |(&to, &leads): (&usize, &Fact)| self.bench.logic.then(leads, summands[1 + to]);
            let onward = targets.iter().zip(leads.by_ref()).map(onward).collect::<Attempt<_>>()?;
            let summand = self.followed_by(way, *round, summands[0], onward)?;
            closed = self.bench.logic.by("sum_times_below", &[], &[closed, summand])?;
        }
        let (mut total, logic) = (self.total(portion, ways)?, &mut self.bench.logic);
        let start = logic.then(runs.start, summands[1])?;
        let covered = logic.by("ways_of_star", &[], &[start, closed])?;
        let sum = total.ways.try_fold(total.excluded, |sum, way| logic.by("sum_below", &[], &[sum, way]))?;
        Ok((total, logic.then(covered, sum)?))
    }

    /// Joins the ways of a portion, each with `way D' <= D`, into its ends.
    fn total(&mut self, portion: &Portion, ways: Vec<Fact>) -> Attempt<Total> {
        let mut joined: Vec<(Option<Fact>, usize)> = vec![(None, 0); portion.ends.len()];
        for (&way, &(known, end)) in ways.iter().zip(&portion.ways) {
            if let Some(end) = end {
                let way = self.knowing_less(way, known, portion.ends[end].0)?;
                joined[end] = (Some(self.bench.logic.join("sum_times_below", joined[end].0, way)?), joined[end].1 + 1);
            }
        }
        let (excluded, logic) = (self.excluded(portion.from)?[0].right, &mut self.bench.logic);
        let ends: Vec<Fact> = joined.iter().filter_map(|end| end.0).collect();
        let terms: Vec<Term> = ends.iter().map(|&end| first_factor(logic, end)).collect();
        let excluded = logic.seq(excluded, self.anything);
        let sum = logic.sum([excluded].into_iter().chain(terms.iter().copied()));
        let summands = summands_below(logic, sum, 1 + ends.len())?;
        let within =
            |(&term, &(_, count)): (&Term, &(_, usize))| summands_below(logic, term, count).map(Vec::into_iter);
        let mut within: Vec<_> = terms.iter().zip(&joined).map(within).collect::<Attempt<_>>()?;
        let below = |(&way, &(_, end)): (&Fact, &(KnowledgeId, Option<usize>))| match end {
            Some(end) => logic.then(within[end].next().expect("each way is a summand"), summands[1 + end]),
            None => logic.by("way_is_excluded", &[], &[way]).and_then(|fact| logic.then(fact, summands[0])),
        };
        let ways: Vec<Fact> = ways.iter().zip(&portion.ways).map(below).collect::<Attempt<_>>()?;
        Ok(Total { ends, excluded: summands[0], ways: ways.into_iter() })
    }

    /// From `x <= Z`, `x <= W`.
    fn below_total(&mut self, fact: Fact, total: &Total) -> Attempt<Fact> {
        let logic = &mut self.bench.logic;
        let Node::Star(parts) = logic.node(self.anything) else { unreachable!("`T` is a star") };
        let stopped = logic.by("anything_may_be_nothing", &[fact.right, parts], &[])?;
        logic.then(fact, stopped).and_then(|fact| logic.then(fact, total.excluded))
    }

    /// `D part <= D`.
    fn goes_on(&mut self, knowledge: KnowledgeId, part: Term) -> Attempt<Fact> {
        let excluded = self.excluded(knowledge)?[0].right;
        self.bench.logic.by("anything_goes_on", &[excluded], &[self.parts[&part]])
    }

    /// From `way D' <= D` for the knowledge `known`, the same for `less`.
    fn knowing_less(&mut self, way: Fact, known: KnowledgeId, less: KnowledgeId) -> Attempt<Fact> {
        if known == less {
            return Ok(way);
        }
        let (fewer, logic) = (self.less_excluded(known, less)?, &mut self.bench.logic);
        logic.after(first_factor(logic, way), fewer).and_then(|fact| logic.then(fact, way))
    }

    /// That the `D` of `less` is below that of `known`. The two differ only in their test.
    fn less_excluded(&mut self, known: KnowledgeId, less: KnowledgeId) -> Attempt<Fact> {
        let (more, fewer, logic) = (self.excluded(known)?[0], self.excluded(less)?[0], &mut self.bench.logic);
        let tests = logic.known_below(fewer.left, more.left)?;
        let (sums, anything) = (logic.in_context(fewer.right, [Some(tests), None])?, logic.same(self.anything)?);
        logic.under_seq(sums, anything)
    }

    /// `!g <= Z`, and then each `K <= Z`.
    fn excluded(&mut self, id: KnowledgeId) -> Attempt<Vec<Fact>> {
        if let Some(known) = self.excluded.get(&id) {
            return Ok(known.clone());
        }
        let (knowledge, logic) = (self.monitor.knowledge(id), &mut self.bench.logic);
        let (fails, continuations) = (logic.not(knowledge.holds), logic.sum(knowledge.excluded.iter().copied()));
        let whole = logic.plus(fails, continuations);
        let halves = summands_below(logic, whole, 2)?;
        let mut facts = vec![halves[0]];
        for continuation in summands_below(logic, continuations, knowledge.excluded.len())? {
            facts.push(logic.then(continuation, halves[1])?);
        }
        Ok(self.excluded.entry(id).or_insert(facts).clone())
    }

    /// `b <= c`, from the facts if it needs them.
    fn implication(&mut self, b: Term, c: Term) -> Attempt<Fact> {
        let logic = &mut self.bench.logic;
        if let Some(fact) = logic.tests_below(b, c)? {
            return Ok(fact);
        }
        let both = logic.seq(self.monitor.always, b);
        let implied = logic.known_below(both, c)?;
        logic.by("given_facts", &[], &[self.always, implied])
    }

    /// `stops <= term`, for the test at which the term can stop.
    fn stops(&mut self, term: Term) -> Attempt<Fact> {
        let logic = &mut self.bench.logic;
        if logic.is_test(term) {
            return logic.by("below_reflexive", &[term], &[]);
        }
        let start = self.automaton.start(logic, term);
        let mut sum = None;
        for summand in &self.automaton.expand(logic, start)?.output {
            let stops = logic.by("stops_unweighted", &[], &[summand.fact(logic)])?;
            sum = Some(logic.join("sum_below", sum, stops)?);
        }
        sum.ok_or_else(|| Stop::Bug("a continuation does not stop".into()))
    }

    /// `(region action) next <= source`.
    fn transition(&mut self, region: Term, Transition { source, guard, action, next }: Transition) -> Attempt<Fact> {
        let logic = &mut self.bench.logic;
        let start = self.automaton.start(logic, source);
        let expansion = self.automaton.expand(logic, start)?;
        let found = expansion.moves_on(action).iter().find(|it| (it.guard.test, it.next) == (guard, next));
        let step = found.ok_or_else(|| Stop::Bug("a transition is not in the automaton".into()))?.guard.fact(logic);
        let premises = [logic.known_below(region, guard)?, step];
        logic.by("moves_unweighted", &[], &premises)
    }
}

/// `1 <= product`, from the same for its factors.
fn all_hold(logic: &mut Logic, product: Term, factors: &FxHashMap<Term, Fact>) -> Attempt<Fact> {
    let Node::Seq(b, c) = logic.node(product) else { return Ok(factors[&product]) };
    let halves = [all_hold(logic, b, factors)?, all_hold(logic, c, factors)?];
    logic.by("and_true", &[], &halves)
}

/// The `x` of `x y <= z`.
fn first_factor(logic: &Logic, fact: Fact) -> Term {
    logic.node(fact.left).parts().next().expect("the fact is about a product")
}
