//! A rule: premises and a conclusion, as patterns, and the theorem behind them.

use std::rc::Rc;

use super::pattern::{AROUND, Pattern};
use crate::decide::oracle::Question;
use crate::engine::assumptions::Lemma;
use crate::engine::tidy::Expr;
use crate::proof::Order;
use crate::proof::certificate::Line;
use crate::trusted::kernel::{Node, Sort, Term, Terms};

#[derive(Debug)]
pub enum RuleSource {
    /// An axiom or a named law. Its proof is the business of [`crate::proof`].
    Law {
        name: &'static str,
        says: &'static str,
    },
    Lemma(Lemma),
    /// A theorem with no variables, such as a hypothesis, as the line that applies it.
    Fact(Line),
    /// The oracle's word. Such a step is derived only if the explanation of the goal uses it.
    Credit,
}

#[derive(Debug)]
pub struct PatternPair {
    pub left: Pattern,
    pub order: Order,
    pub right: Pattern,
}

impl PatternPair {
    /// A premise about weights alone is arithmetic, which a line does not show.
    pub fn is_arithmetic(&self) -> bool {
        fn is_scalar(pattern: &Pattern) -> bool {
            match pattern {
                Pattern::Constant(Expr::ONE) | Pattern::Variable(Sort::Weight, _) | Pattern::Arithmetic(..) => true,
                Pattern::Product(factors) => factors.iter().all(is_scalar),
                _ => false,
            }
        }
        is_scalar(&self.left) && is_scalar(&self.right)
    }
}

#[derive(Debug)]
pub struct Rule {
    /// Steps with one number use one rule. Axioms come first, then the laws in the order of their proofs.
    pub number: usize,
    pub source: RuleSource,
    /// By slot.
    pub variables: Vec<Node>,
    pub premises: Vec<PatternPair>,
    pub conclusion: PatternPair,
    /// One line may use it at places that overlap.
    pub overlaps: bool,
    /// A line that cites it has no premise to show.
    pub is_unconditional: bool,
    /// It adds, stars or compares weights, so none of them may be unknown.
    pub computes: bool,
    /// The lines that a use of it brings beside its own and those of its premises. For a credit it is a guess.
    pub further_lines: u32,
    /// A law of which it is an instance, with what stands for each variable of that one. Rules that share such a law may
    /// share a line, which then cites it.
    pub wider: Option<(Rc<Rule>, Vec<Pattern>)>,
}

impl Rule {
    /// `None` if it has too many variables. `constant` is as for [`Pattern::new`].
    pub fn new(
        number: usize,
        source: RuleSource,
        terms: &Terms,
        (premises, conclusion): (&[Question], Question),
        constant: &mut dyn FnMut(Term) -> Expr,
    ) -> Option<Self> {
        let sides = premises.iter().chain([&conclusion]).flat_map(|&(left, _, right)| [left, right]);
        let letter =
            |term: &Term| if let Node::Metavariable(_, letter) = terms.node(*term) { Some(letter) } else { None };
        let mut variables: Vec<Term> = terms.subterms(sides).into_iter().filter(|it| letter(it).is_some()).collect();
        variables.sort_by_key(letter);
        let mut compile = |&(left, order, right): &Question| {
            let [left, right] = [left, right].map(|side| Pattern::new(terms, &variables, side, constant));
            PatternPair { left, order, right }
        };
        let (premises, conclusion) = (Vec::from_iter(premises.iter().map(&mut compile)), compile(&conclusion));
        (variables.len() <= AROUND[0]).then(|| Self {
            variables: variables.iter().map(|&variable| terms.node(variable)).collect(),
            is_unconditional: premises.iter().all(PatternPair::is_arithmetic),
            computes: premises.iter().any(PatternPair::is_arithmetic)
                || [&conclusion.left, &conclusion.right].into_iter().any(Pattern::computes),
            ..Self::of(number, source, premises, conclusion)
        })
    }

    /// A rule with no variables.
    pub fn ground(number: usize, source: RuleSource, left: Expr, order: Order, right: Expr) -> Self {
        let conclusion = PatternPair { left: Pattern::Constant(left), order, right: Pattern::Constant(right) };
        Self::of(number, source, Vec::new(), conclusion)
    }

    fn of(number: usize, source: RuleSource, premises: Vec<PatternPair>, conclusion: PatternPair) -> Self {
        let (variables, is_unconditional) = (Vec::new(), true);
        let (overlaps, computes, further_lines, wider) = (false, false, 0, None);
        Self {
            number,
            source,
            variables,
            premises,
            conclusion,
            overlaps,
            is_unconditional,
            computes,
            further_lines,
            wider,
        }
    }

    /// The rule that a line cites for steps by these two, if they can share one.
    pub fn shared<'r>(self: &'r Rc<Self>, other: &'r Rc<Self>) -> Option<&'r Rc<Self>> {
        let [ours, theirs] = [self, other].map(|rule| rule.wider.as_ref().map_or(rule, |(wider, _)| wider));
        if self.number == other.number { Some(self) } else { (ours.number == theirs.number).then_some(ours) }
    }

    pub fn is_credit(&self) -> bool {
        matches!(self.source, RuleSource::Credit)
    }
}

/// One way to rewrite with a rule.
#[derive(Debug)]
pub struct Direction {
    pub rule: Rc<Rule>,
    pub is_reversed: bool,
    /// The side that is looked for, with what may lie around it.
    pub sought: Vec<Pattern>,
}

impl Direction {
    pub fn new(rule: Rc<Rule>, is_reversed: bool) -> Self {
        let side = if is_reversed { &rule.conclusion.right } else { &rule.conclusion.left };
        let mut sought = vec![side.surrounded(rule.is_unconditional)];
        // Only a whole sum is split in all ways, and a premise may need just that.
        sought.extend((matches!(side, Pattern::Sum(_)) && !rule.is_unconditional).then(|| side.clone()));
        Self { rule, is_reversed, sought }
    }

    pub fn number(&self) -> usize {
        2 * self.rule.number + usize::from(self.is_reversed)
    }
}
