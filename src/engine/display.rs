//! The term that a line shows for a tidy term.
//!
//! A part of the goal that no step has opened keeps its spelling, so an `if` or a `while` is still printed as one.
//! Other sums are put in an order that a step seldom upsets: tests first, then by their actions.

use rustc_hash::FxHashMap;

use super::tidy::{Expr, Parts, Tidy, TidyShape};
use crate::trusted::kernel::{Node, Sort, Term, Terms};

#[derive(Default)]
pub struct Display {
    shown: FxHashMap<Expr, Term>,
    /// The conditionals and loops of the goal, and long invariants, which are looked for inside longer sums and products.
    statements: Vec<(Expr, Term)>,
}

impl Display {
    pub fn new(tidy: &mut Tidy, terms: &mut Terms, sides: &[Term]) -> Self {
        let mut display = Self::default();
        let mut holds_statement: FxHashMap<Term, bool> = FxHashMap::default();
        for term in terms.subterms(sides.iter().copied()) {
            let node = terms.node(term);
            let is_statement = terms.as_conditional(term).is_some() || terms.as_while_loop(term).is_some();
            holds_statement.insert(term, is_statement || node.parts().any(|part| holds_statement[&part]));
            if !matches!(terms.sort(term), Sort::Test | Sort::Term) {
                continue;
            }
            let expr = tidy.exprs.read(terms, term);
            let plain = tidy.plain(terms, expr);
            let is_plain = terms.tree_size(term) <= terms.tree_size(plain);
            if tidy.exprs.is_test(expr) {
                // Only a test may stand for a test.
                if is_plain && terms.is_test(term) {
                    display.shown.entry(expr).or_insert(term);
                }
            } else if is_plain || holds_statement[&term] {
                display.shown.entry(expr).or_insert(term);
                display.statements.extend(is_statement.then_some((expr, term)));
            }
        }
        display
    }

    /// From now on `expr` is shown as one term wherever it stands.
    pub fn keep_whole(&mut self, tidy: &mut Tidy, terms: &mut Terms, expr: Expr) -> Term {
        let term = self.term(tidy, terms, expr);
        self.statements.insert(0, (expr, term));
        term
    }

    pub fn term(&mut self, tidy: &mut Tidy, terms: &mut Terms, expr: Expr) -> Term {
        if let Some(&term) = self.shown.get(&expr) {
            return term;
        }
        let term = match *tidy.exprs.shape(expr) {
            TidyShape::Test(_) | TidyShape::Action(_) => tidy.plain(terms, expr),
            TidyShape::Star(body) => {
                let body = self.term(tidy, terms, body);
                terms.star(body)
            }
            TidyShape::Sum(_) => {
                let mut summands = self.folded_summands(tidy, expr);
                summands.sort_by_cached_key(|&summand| (actions(tidy, summand), tidy.exprs.size(summand)));
                let summands: Vec<Term> = summands.into_iter().map(|summand| self.term(tidy, terms, summand)).collect();
                terms.sum(summands)
            }
            TidyShape::Product(weight, _) => {
                let mut factors = Vec::new();
                for factor in self.folded_factors(tidy, expr) {
                    let (mut term, end) = (self.term(tidy, terms, factor), factors.len());
                    // A product of tests needs no brackets of its own.
                    while let (true, Node::Seq(first, last)) = (terms.is_test(term), terms.node(term)) {
                        factors.insert(end, last);
                        term = first;
                    }
                    factors.insert(end, term);
                }
                let product = terms.product(factors);
                tidy.exprs.scalars.scale(terms, product, weight)
            }
        };
        self.shown.insert(expr, term);
        term
    }

    /// The summands of `sum`, with those that make up a conditional of the goal as one.
    fn folded_summands(&self, tidy: &Tidy, sum: Expr) -> Parts {
        let mut summands = tidy.exprs.summands(sum);
        for &(statement, _) in self.statements.iter().filter(|(statement, _)| tidy.exprs.is_sum(*statement)) {
            let mut others = summands.clone();
            let mut take = |branch: &Expr| others.iter().position(|it| it == branch).map(|at| others.remove(at));
            if tidy.exprs.summands(statement).iter().all(|branch| take(branch).is_some()) {
                others.push(statement);
                summands = others;
            }
        }
        summands
    }

    /// The factors of `product`, with those that make up a loop of the goal as one.
    fn folded_factors(&self, tidy: &Tidy, product: Expr) -> Parts {
        let (factors, mut folded) = (tidy.exprs.factors(product).1, Parts::new());
        let mut rest = &factors[..];
        while let Some(&first) = rest.first() {
            let loops = self.statements.iter().map(|&(statement, _)| (statement, tidy.exprs.factors(statement)));
            let mut loops = loops.filter(|(_, (weight, run))| *weight == tidy.exprs.scalars.one() && run.len() > 1);
            let found = loops.find(|(_, (_, run))| rest.starts_with(run));
            let (factor, length) = found.map_or((first, 1), |(statement, (_, run))| (statement, run.len()));
            folded.push(factor);
            rest = &rest[length..];
        }
        folded
    }
}

/// The actions of `expr` from left to right.
fn actions(tidy: &Tidy, expr: Expr) -> Vec<Term> {
    match *tidy.exprs.shape(expr) {
        TidyShape::Action(action) => vec![action],
        _ => tidy.exprs.parts(expr).into_iter().flat_map(|part| actions(tidy, part)).collect(),
    }
}
