//! Checks a derivation against the theorems of its certificate, with no code of the search or of tidying.

use crate::proof::certificate::{Certificate, Line, Reason};
use crate::proof::{Fact, Order};
use crate::trusted::kernel::{
    Equation, Inference, Kernel, Name, NameSort, Node, Origin, Rule, Term, Terms, Theorem, Weight,
};

/// The lemmas that only chain facts or put them in context.
const GLUE: [&str; 9] = [
    "below_reflexive",
    "equal_below",
    "equal_then_below",
    "below_then_equal",
    "below_transitive",
    "sum_monotone",
    "product_monotone",
    "weighting_monotone",
    "star_is_monotone",
];

/// A term up to regrouping, arithmetic on weights and Boolean simplification.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Normal {
    /// Its value in each atom.
    Test(Vec<bool>),
    Action(Name),
    Sum(Vec<Normal>),
    Product(Weight, Vec<Normal>),
    Star(Box<Normal>),
}

struct Normaliser<'a> {
    terms: &'a Terms,
    tests: Vec<Name>,
}

impl Normaliser<'_> {
    fn test(&self, value: impl Fn(usize) -> bool) -> Normal {
        Normal::Test((0..1 << self.tests.len()).map(value).collect())
    }

    fn of(&self, term: Term) -> Normal {
        let one = self.terms.semiring().one();
        match self.terms.node(term) {
            Node::Zero | Node::One => self.test(|_| term == Term::ONE),
            Node::Name(name) => match self.tests.iter().position(|&test| test == name) {
                Some(bit) => self.test(|atom| atom >> bit & 1 == 1),
                None => Normal::Action(name),
            },
            Node::Not(b) => {
                let Normal::Test(values) = self.of(b) else { panic!("only tests are negated") };
                self.test(|atom| !values[atom])
            }
            Node::Plus(x, y) => self.sum([self.of(x), self.of(y)]),
            Node::Seq(x, y) => self.product(one, vec![self.of(x), self.of(y)]),
            Node::Scale(x, weight) => self.product(self.terms.value(weight).unwrap(), vec![self.of(x)]),
            Node::Star(x) => Normal::Star(Box::new(self.of(x))),
            node => panic!("{node:?} in a line"),
        }
    }

    fn sum(&self, parts: [Normal; 2]) -> Normal {
        let mut summands = parts.map(|part| if let Normal::Sum(inner) = part { inner } else { vec![part] }).concat();
        summands.sort();
        if let [Normal::Test(b), Normal::Test(c), ..] = &summands[..] {
            let either = self.test(|atom| b[atom] || c[atom]);
            summands.splice(..2, [either]);
        }
        if summands.len() > 1 && summands[0] == self.test(|_| false) {
            summands.remove(0);
        }
        if summands.len() == 1 { summands.remove(0) } else { Normal::Sum(summands) }
    }

    fn product(&self, mut weight: Weight, parts: Vec<Normal>) -> Normal {
        let (semiring, mut factors) = (self.terms.semiring(), Vec::new());
        for part in parts {
            let (own, inner) =
                if let Normal::Product(own, inner) = part { (own, inner) } else { (semiring.one(), vec![part]) };
            weight = semiring.mul(weight, own);
            for factor in inner.into_iter().filter(|factor| *factor != self.test(|_| true)) {
                match (factors.last_mut(), &factor) {
                    (Some(Normal::Test(b)), Normal::Test(c)) => b.iter_mut().zip(c).for_each(|(b, c)| *b &= c),
                    _ => factors.push(factor),
                }
            }
        }
        if weight == semiring.one() && factors.len() < 2 {
            return factors.pop().unwrap_or_else(|| self.test(|_| true));
        }
        Normal::Product(weight, factors)
    }
}

struct Audit<'a> {
    kernel: &'a Kernel,
    normaliser: Normaliser<'a>,
}

impl Audit<'_> {
    fn is_hidden(&self, left: Term, right: Term) -> bool {
        self.normaliser.of(left) == self.normaliser.of(right)
    }

    fn name(&self, rule: Rule) -> &str {
        match &self.kernel.rule(rule).origin {
            Origin::Axiom(axiom) => axiom.name,
            Origin::Lemma { name, .. } | Origin::Cases { name, .. } => name,
        }
    }

    fn assert_backed(&self, fact: Fact) {
        let Equation { left, right } = self.kernel.equation(fact.theorem);
        match fact.order {
            Order::Equal => assert_eq!((left, right), (fact.left, fact.right)),
            Order::Below => {
                assert_eq!((self.kernel.terms().node(left), right), (Node::Plus(fact.left, fact.right), fact.right))
            }
        }
    }

    /// How many uses of `cited` follow one another in `theorem`. All else in it must be hidden, glue or one of `shown`.
    fn rounds(&self, theorem: Theorem, cited: Option<Rule>, shown: &[Theorem]) -> usize {
        let Equation { left, right } = self.kernel.equation(theorem);
        if (cited.is_none() && shown.contains(&theorem)) || self.is_hidden(left, right) {
            return 0;
        }
        let rounds = |part: &Theorem| self.rounds(*part, cited, shown);
        match self.kernel.inference(theorem) {
            Inference::Symmetry(part) | Inference::Star(part) | Inference::Scale(part, _) => rounds(&part),
            Inference::Plus(first, second) | Inference::Seq(first, second) => rounds(&first).max(rounds(&second)),
            Inference::Transitivity(first, second) => rounds(&first) + rounds(&second),
            Inference::Instance(rule, operands) => {
                let (premises, name) = (self.kernel.operands(rule, operands).1, self.name(rule));
                if Some(rule) == cited {
                    premises.iter().for_each(|&premise| self.assert_shown(premise, rule, shown));
                    return 1;
                }
                assert!(GLUE.contains(&name), "a line hides `{name}`");
                let each = premises.iter().map(rounds);
                if name.ends_with("monotone") { each.max().unwrap_or(0) } else { each.sum() }
            }
            other => panic!("a line hides {other:?}"),
        }
    }

    /// A premise is a chain that is shown, a fact about weights alone, or the bound of the first few summands.
    fn assert_shown(&self, premise: Theorem, rule: Rule, shown: &[Theorem]) {
        let (terms, Equation { left, right }) = (self.kernel.terms(), self.kernel.equation(premise));
        let has_names = terms.subterms([left, right]).into_iter().any(|part| matches!(terms.node(part), Node::Name(_)));
        let is_nested = matches!(self.kernel.inference(premise), Inference::Instance(inner, _) if inner == rule);
        if has_names && !shown.contains(&premise) {
            self.rounds(premise, (is_nested && self.name(rule) == "sum_below").then_some(rule), shown);
        }
    }

    fn check(&self, line: &Line, shown: &[Theorem]) {
        let Line { fact, core, .. } = *line;
        self.assert_backed(fact);
        self.assert_backed(core);
        assert!(self.is_hidden(fact.left, core.left) && self.is_hidden(core.right, fact.right));
        match line.reason {
            Reason::Rule { rule, .. } => {
                let (rounds, name) = (self.rounds(fact.theorem, Some(rule), shown), self.name(rule));
                assert!(rounds <= 1 || super::rule(name).overlaps, "a line uses `{name}` {rounds} times over");
            }
            Reason::Regrouping | Reason::Arithmetic | Reason::Boolean => assert!(self.is_hidden(fact.left, fact.right)),
            ref other => panic!("rewriting gave a line the reason {other:?}"),
        }
    }
}

/// Each line is a theorem with exactly its two sides, starts where the last one ends, and hides only what it may.
pub fn audit(certificate: &Certificate) {
    let (terms, chains) = (certificate.terms(), &certificate.notes.derivation.chains);
    let tests = terms.names_in(certificate.statement().sides(), NameSort::Test);
    let audit = Audit { kernel: certificate.kernel(), normaliser: Normaliser { terms, tests } };
    for chain in chains {
        audit.assert_backed(chain.fact);
        let mut end = chain.fact.left;
        for line in &chain.lines {
            assert_eq!(std::mem::replace(&mut end, line.fact.right), line.fact.left);
            audit.check(line, &Vec::from_iter(line.premises.iter().map(|&premise| chains[premise].fact.theorem)));
        }
        assert_eq!(end, chain.fact.right);
    }
    let Fact { left, order, right, .. } = chains.last().unwrap().fact;
    assert_eq!((left, order, right), certificate.statement().claim.oriented());
}
