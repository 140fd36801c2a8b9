//! Sets the search up for one goal, and turns what it finds into a chain.

use std::rc::Rc;

use super::assumptions::{Assumptions, Decider};
use super::judge::{Judge, Mode, inequalities};
use super::path::{Instance, Path};
use super::replay::PathReplay;
use super::rules::{Library, Rule, RuleBindings, RuleSource};
use super::search::{Search, Subgoal};
use super::tactics::{BY_ALGEBRA, BY_HYPOTHESES, assume, assume_consequences};
use super::tidy::{Expr, Exprs, Tidy, TidyShape};
use super::workbench::Workbench;
use crate::decide::oracle::Question;
use crate::proof::Order;
use crate::proof::budget::{Attempt, Stop};
use crate::proof::certificate::{ChainId, Line, Reason};
use crate::trusted::kernel::{Node, Sort, Term};

/// More decidable hypotheses than these are not used as rules, and are left to the [`Decider`].
const MAX_DECIDABLE: usize = 24;
/// What reading the hypotheses may take.
const SETUP_FUEL: u32 = 200_000;

/// The largest goal that is searched, and how it is read.
#[derive(Clone, Copy)]
pub struct Setup {
    /// In one side, written out.
    pub symbols: u64,
    pub tests: usize,
    /// See [`Exprs::hide_weights`].
    pub hides_weights: bool,
}

/// A goal that another procedure proves is searched only if someone would read its derivation.
pub const READABLE: Setup = Setup { symbols: 300, tests: 12, hides_weights: false };
pub const SEARCHABLE: Setup = Setup { symbols: 4_000, tests: 32, hides_weights: false };

pub struct Session<'a> {
    pub search: Search<'a>,
    pub goal: Subgoal,
    pub hypotheses: Vec<Path>,
    pub lemmas: Vec<Rc<Rule>>,
    /// The sides of the goal, then those of the hypotheses.
    roots: Vec<Term>,
}

impl<'a> Session<'a> {
    /// `None` if the goal is too large, or plainly does not follow.
    pub fn open(
        bench: &'a mut Workbench,
        question: Question,
        assumptions: &Assumptions,
        decider: Option<&'a mut dyn Decider>,
        setup: Setup,
    ) -> Option<Self> {
        let (left, order, right) = question;
        let fits = |bench: &Workbench, sides: [Term; 2]| {
            sides.iter().all(|&side| bench.logic.is_no_larger(side, setup.symbols))
        };
        // In a semiring of one element every weight is both the unit and zero, so tidy forms do not tell terms apart.
        if !fits(bench, [left, right]) || bench.logic.semiring().size() == Some(1) {
            return None;
        }
        let sides = |line: &Line| [line.fact.left, line.fact.right];
        let decidable = assumptions.decidable.iter().filter(|_| assumptions.decidable.len() <= MAX_DECIDABLE);
        let lines = decidable.map(|line| (line, true)).chain(assumptions.general.iter().map(|line| (line, false)));
        let mut lines: Vec<(&Line, bool)> = lines.filter(|(line, _)| fits(bench, sides(line))).collect();
        let has_all = !lines.is_empty() && lines.len() == assumptions.decidable.len() + assumptions.general.len();
        let axioms = about_unknown_weights(bench, [left, right]).ok()?;
        lines.extend(axioms.iter().map(|line| (line, false)));
        let terms = &bench.logic;
        let roots: Vec<Term> =
            [left, right].into_iter().chain(lines.iter().flat_map(|(line, _)| sides(line))).collect();
        let mut exprs = Exprs::new(terms, &roots, setup.tests)?;
        if setup.hides_weights {
            exprs.hide_weights(terms, &roots);
        }
        let read: Vec<Expr> = roots.iter().map(|&root| exprs.read(terms, root)).collect();
        let has_own_laws = !axioms.is_empty()
            || terms.subterms(roots.iter().copied()).into_iter().any(|it| terms.node(it).uses_store());
        let is_claim = terms.kernel.statement().claim.oriented() == question;

        let mut judge = Judge::new(bench, Tidy::new(exprs), &read);
        (judge.decider, judge.has_own_laws) = (decider, has_own_laws);
        let (search, goal) =
            (Search::new(judge, [&BY_ALGEBRA, &BY_HYPOTHESES]), Subgoal { left: read[0], order, right: read[1] });
        let mut session = Self { search, goal, hypotheses: Vec::new(), lemmas: Vec::new(), roots };
        session.hypotheses = lines.iter().map(|(line, _)| fact(&mut session.search, line, 0)).collect();
        if has_all {
            let [decidable, all] = [true, false].map(|only_decidable| {
                let paths = session.hypotheses.iter().zip(&lines).filter(|(_, line)| line.1 || !only_decidable);
                paths.flat_map(|(path, _)| inequalities(path.from, path.order(), path.to)).collect()
            });
            session
                .search
                .assume(decidable, all, &Vec::from_iter(inequalities(goal.left, order, goal.right)))
                .then_some(())?;
        }
        if is_claim && left != right && !setup.hides_weights {
            session.ban_restated_law();
        }
        let Self { search, hypotheses, .. } = &mut session;
        search.apart(Mode::Rewriting, SETUP_FUEL, |search| {
            for (path, (line, _)) in hypotheses.iter().zip(&lines) {
                assume(search, path, !matches!(line.reason, Reason::Hypothesis(_)));
            }
            assume_consequences(search, hypotheses);
        });
        session.read_lemmas(assumptions, setup);
        Some(session)
    }

    /// The chain from the left side of the goal to `right`, or the stop that ended the search for it.
    pub fn chain(&mut self, path: Option<Path>, right: Term) -> Attempt<Option<ChainId>> {
        let judge = &mut self.search.judge;
        let chain = match (judge.stop.clone(), path) {
            (Some(stop), _) => Err(stop),
            (None, None) => Ok(None),
            (None, Some(path)) => {
                let roots = [&[right], &self.roots[..]].concat();
                PathReplay::new(judge.bench, &mut judge.tidy, &roots, &path)
                    .chain(self.roots[0], &path, right)
                    .map(Some)
            }
        };
        match chain {
            // A slip in the search must not cost the user a proof that the construction would give.
            Err(Stop::Bug(_)) if !cfg!(debug_assertions) => Ok(None),
            chain => chain,
        }
    }

    fn read_lemmas(&mut self, assumptions: &Assumptions, setup: Setup) {
        for lemma in &assumptions.lemmas {
            let (number, judge) = (self.search.rule_number(), &mut self.search.judge);
            let (terms, exprs) = (&judge.bench.logic, &mut judge.tidy.exprs);
            let relations = lemma.premises.iter().chain([&lemma.conclusion]);
            let sides: Vec<Term> = relations.flat_map(|&(left, _, right)| [left, right]).collect();
            // Assignments and the like are not replaced by variables, so such a lemma serves only as it was stated.
            let is_fixed = |term: Term| matches!(terms.node(term), Node::Name(_)) || terms.node(term).uses_store();
            if sides.iter().all(|&side| terms.is_no_larger(side, setup.symbols))
                && !terms.subterms(sides).into_iter().any(is_fixed)
            {
                let mut constant = |weight: Term| exprs.scalar(exprs.scalars.read(terms, weight));
                let (source, statement) = (RuleSource::Lemma(lemma.clone()), (&lemma.premises[..], lemma.conclusion));
                self.lemmas.extend(Rule::new(number, source, terms, statement, &mut constant).map(Rc::new));
            }
        }
    }

    /// A goal that is a named law, with a name for each variable, is derived from the laws before that one.
    fn ban_restated_law(&mut self) {
        let (Self { search, goal, hypotheses, .. }, library) = (self, Library::get());
        let mut restates = |rule: &&Rc<Rule>| {
            let mut found: Vec<RuleBindings> = Vec::new();
            for (left, right) in inequalities(goal.left, Order::Equal, goal.right) {
                found.extend(search.fittings(&rule.conclusion, left, right, RuleBindings::default()));
            }
            for premise in &rule.premises {
                let stated = hypotheses.iter().flat_map(|path| inequalities(path.from, path.order(), path.to));
                let pairs = stated.flat_map(|sides| found.iter().map(move |&bindings| (sides, bindings)));
                found = pairs.flat_map(|((left, right), it)| search.fittings(premise, left, right, it)).collect();
            }
            found.iter().any(|bindings| has_distinct_names(search, rule, bindings))
        };
        let restated = library.derived().iter().find(&mut restates);
        if let Some(rule) = restated {
            (search.first_banned, search.library) = (rule.number, Library::narrow());
        }
    }
}

/// The axioms on sums and stars of weights, at the unknown ones that the `sides` have.
fn about_unknown_weights(bench: &mut Workbench, sides: [Term; 2]) -> Attempt<Vec<Line>> {
    let mut lines = Vec::new();
    for term in bench.logic.subterms(sides) {
        let (x, weight) =
            if let Node::Scale(x, weight) = bench.logic.node(term) { (x, weight) } else { (Term::ONE, term) };
        let (name, open) = match bench.logic.node(weight) {
            Node::WeightSum(s, t) => ("weight_sum", vec![x, s, t]),
            Node::WeightStar(s) if weight == term => ("weight_star", vec![s]),
            _ => continue,
        };
        lines.push(Line::plain(bench.logic.by(name, &open, &[])?, bench.cite(name)?, Vec::new()));
    }
    Ok(lines)
}

fn has_distinct_names(exprs: &Exprs, rule: &Rule, bindings: &RuleBindings) -> bool {
    let values: Vec<Expr> = bindings.iter().flatten().copied().collect();
    rule.variables.iter().zip(&values).enumerate().all(|(slot, (variable, value))| {
        let is_name = match variable {
            Node::Metavariable(Sort::Test, _) => exprs.test_names().contains(value),
            _ => matches!(exprs.shape(*value), TidyShape::Action(_)),
        };
        // One test may stand for two, as where a test commutes.
        is_name && (exprs.is_test(*value) || !values[..slot].contains(value))
    })
}

/// The step that `line` makes, which brings so many further lines with it.
pub fn fact(search: &mut Search, line: &Line, further_lines: u32) -> Path {
    let (number, judge) = (search.rule_number(), &mut search.judge);
    let [from, to] = [line.fact.left, line.fact.right].map(|side| judge.tidy.exprs.read(&judge.bench.logic, side));
    let rule = Rule::ground(number, RuleSource::Fact(line.clone()), from, line.fact.order, to);
    let rule = Rc::new(Rule { overlaps: further_lines == 0, further_lines, ..rule });
    Path::of(search, Instance::plain(rule, from, line.fact.order, to))
}
