//! From hypotheses and lemmas to rewriters: each as it stands, and what a law makes of it in one step.

use std::rc::Rc;

use crate::engine::judge::Mode;
use crate::engine::memo::Rewriter;
use crate::engine::path::Path;
use crate::engine::rules::{Law, Matcher, Rule, RuleBindings};
use crate::engine::search::{Search, Subgoal};
use crate::engine::tidy::{Expr, GuardedWord};
use crate::proof::Order;
use crate::trusted::kernel::{Node, Sort};

/// The laws that turn a fact about tests and a program into an equation that moves or adds a test.
const ABOUT_TESTS: [Law; 6] = [
    Law::CommutingComplement,
    Law::Postcondition,
    Law::Precondition,
    Law::TestMovesRight,
    Law::TestMovesLeft,
    Law::Contraposition,
];
/// The most ways that are kept to match one lemma.
const MAX_MATCHES: usize = 64;
/// What the premises of one instance of a lemma may take.
const PREMISE_DEPTH: u32 = 6;
const PREMISE_FUEL: u32 = 5_000;

fn readings(fact: &Path) -> Vec<Path> {
    [fact.clone()].into_iter().chain((fact.order() == Order::Equal).then(|| fact.reversed())).collect()
}

/// Adds the rewriters of a fact, and says whether there are new ones.
pub fn assume(search: &mut Search, fact: &Path, is_lemma: bool) -> bool {
    let known = search.rewriters.iter().map(Vec::len).sum::<usize>();
    for reading in readings(fact).into_iter().filter(|reading| reading.from != Expr::ZERO) {
        if reading.order() == Order::Equal {
            add(search, Order::Equal, reading.clone(), is_lemma);
        }
        // Going upwards, any word of the smaller side will do. One that algebra puts below the larger side needs no rule.
        for word in [reading.from].into_iter().chain(search.multiplied_out(reading.from).into_iter().flatten()) {
            if is_lemma || !search.has_credit_in(Mode::Rewriting, word, Order::Below, reading.to) {
                add(search, Order::Below, search.credit(word, Order::Below, reading.from).then(&reading), is_lemma);
            }
        }
    }
    search.record(fact);
    search.rewriters.iter().map(Vec::len).sum::<usize>() > known
}

fn add(search: &mut Search, order: Order, path: Path, is_lemma: bool) {
    let is_same = |known: &Rc<Rewriter>| (known.path.from, known.path.to) == (path.from, path.to);
    if path.from != path.to && !search.rewriters[order as usize].iter().any(is_same) {
        let pattern = GuardedWord::of(search, path.from);
        search.rewriters[order as usize].push(Rc::new(Rewriter { path, pattern, is_lemma }));
    }
}

/// Adds the equations that an inequality or a triple among the `hypotheses` comes down to.
pub fn assume_consequences(search: &mut Search, hypotheses: &[Path]) {
    for hypothesis in hypotheses {
        let equation = as_equation(search, hypothesis).inspect(|equation| _ = assume(search, equation, false));
        for reading in readings(equation.as_ref().unwrap_or(hypothesis)) {
            for rule in ABOUT_TESTS.map(|law| search.library.rule(law)) {
                if rule.premises[0].order == reading.order() && rule.number < search.first_banned {
                    assume_by_law(search, &rule, &reading);
                }
            }
        }
    }
}

/// `e = f`, for a hypothesis `e <= f` whose converse holds by algebra.
fn as_equation(search: &mut Search, hypothesis: &Path) -> Option<Path> {
    let (e, f) = (hypothesis.from, hypothesis.to);
    if hypothesis.order() == Order::Equal || !search.has_credit_in(Mode::Rewriting, f, Order::Below, e) {
        None
    } else if f == Expr::ZERO {
        search.by_premises(Law::BelowZero, &[e], vec![hypothesis.clone()])
    } else {
        let converse = search.credit(f, Order::Below, e);
        search.by_premises(Law::Antisymmetry, &[e, f], vec![hypothesis.clone(), converse])
    }
}

/// The program of such a law, which is its last variable, takes none of the tests at its ends.
fn assume_by_law(search: &mut Search, rule: &Rc<Rule>, premise: &Path) {
    for bindings in search.fittings(&rule.premises[0], premise.from, premise.to, RuleBindings::default()) {
        let program = GuardedWord::of(search, bindings[rule.variables.len() - 1].unwrap_or(Expr::ONE));
        let Subgoal { left, right, .. } = search.sides(&rule.conclusion, &bindings);
        let is_bare = [program.guards[0], program.guards[program.letters.len()]] == [Expr::ONE; 2];
        if is_bare && !program.letters.is_empty() && [left, right].iter().all(|&it| search.cleaned(it) != Expr::ZERO) {
            let consequence = search.instance(rule.clone(), bindings, vec![premise.clone()]);
            assume(search, &consequence, false);
        }
    }
}

/// Adds the instances of a lemma at parts of the `subjects` whose premises a brief search proves, if there are any.
pub fn assume_instances(search: &mut Search, lemma: &Rc<Rule>, subjects: &[Expr]) -> bool {
    let mut parts: Vec<Expr> = subjects.iter().flat_map(|&subject| search.subexprs(subject)).collect();
    parts.sort_unstable();
    parts.dedup();
    let (from, to) = (&lemma.conclusion.left, &lemma.conclusion.right);
    let premises = Vec::from_iter(lemma.premises.iter().flat_map(|premise| [&premise.left, &premise.right]));
    let mut has_grown = false;
    // Each side in turn is matched if it still has an open variable.
    for order in [[&[from, to], &premises[..]], [&[to, from], &premises], [&premises, &[from, to]]] {
        let mut found = vec![RuleBindings::default()];
        for side in order.concat() {
            let pattern = side.surrounded(false);
            let (bound, open): (Vec<RuleBindings>, Vec<RuleBindings>) =
                found.into_iter().partition(|it| side.is_bound(it));
            found = bound;
            for (bindings, &part) in open.into_iter().flat_map(|it| parts.iter().map(move |part| (it, part))) {
                for mut extended in Matcher::new(search).all(&pattern, part, bindings) {
                    extended[lemma.variables.len()..].fill(None);
                    let is_empty = |(variable, value): (&Node, &Option<Expr>)| {
                        matches!(variable, Node::Metavariable(Sort::Term, _)) && *value == Some(Expr::ONE)
                    };
                    let is_of_use = !lemma.variables.iter().zip(&extended).any(is_empty) && !found.contains(&extended);
                    found.extend((is_of_use && found.len() < MAX_MATCHES).then_some(extended));
                }
            }
        }
        for bindings in found {
            let instance = search.rationed(PREMISE_FUEL, |search| search.apply(lemma.clone(), bindings, PREMISE_DEPTH));
            has_grown |= instance.is_some_and(|instance| assume(search, &instance, true));
        }
    }
    has_grown
}
