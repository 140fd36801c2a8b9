//! Replays the proof of a law: finds where each link's reason applies, and with which terms.

use rustc_hash::FxHashMap;

use super::{Law, Link, Logic};
use crate::proof::budget::{Attempt, Stop};
use crate::proof::{Fact, Order};
use crate::trusted::kernel::{Equation, Inference, Node, Rule, Term, Terms, Theorem, notation};

/// The terms that variables stand for.
type Bindings = FxHashMap<Term, Term>;

impl Logic {
    pub(super) fn prove_law(&mut self, law: &'static Law) -> Attempt<Rule> {
        let (premises, conclusion) = notation::rule(self, law.says);
        let premises = premises.into_iter().map(|it| it.equation(self)).collect::<Result<Vec<_>, _>>()?;
        let (count, conclusion) = (premises.len() as u32, conclusion.equation(self)?);
        self.lemma(law.name, premises, |logic| match logic.replay(law, count)? {
            proof if logic.kernel.equation(proof) == conclusion => Ok(proof),
            _ => Err(Stop::Bug(format!("the proof of `{}` ends in something else", law.name))),
        })
    }

    fn replay(&mut self, law: &Law, premises: u32) -> Attempt<Theorem> {
        let mut known = Vec::new();
        for index in 0..premises {
            let theorem = self.kernel.infer(Inference::Assumption(index))?;
            known.push(self.read(theorem, Order::Equal));
        }
        for (number, chain) in law.chains(self).into_iter().enumerate() {
            let mut so_far = self.same(chain[0].left)?;
            for (position, link) in chain.into_iter().enumerate() {
                let fails = || format!("`{}`: chain {} link {} is no {}", law.name, number + 1, position + 1, link.why);
                let fact = self.link(link, &known)?.ok_or_else(|| Stop::Bug(fails()))?;
                so_far = self.then(so_far, fact)?;
            }
            known.push(so_far);
        }
        known.last().map(|fact| fact.theorem).ok_or_else(|| Stop::Bug(format!("`{}` has no proof", law.name)))
    }

    /// Proves one link of a chain, with premises and `given` facts from `known`.
    pub fn link(&mut self, link: Link, known: &[Fact]) -> Attempt<Option<Fact>> {
        let fact = match link.why {
            "regroup" => self.regroup(link.left, link.right)?,
            _ => self.at_places(link, known)?,
        };
        fact.map(|fact| self.at_least(link.order, fact)).transpose()
    }

    /// Applies the link's reason at the outermost places where it fits.
    fn at_places(&mut self, link: Link, known: &[Fact]) -> Attempt<Option<Fact>> {
        if link.left == link.right {
            return self.same(link.left).map(Some);
        }
        if let Some(fact) = self.at_root(link, known)? {
            return Ok(Some(fact));
        }
        let is_negation = matches!(self.node(link.left), Node::Not(_));
        let order = if is_negation { Order::Equal } else { link.order };
        self.by_parts(link.left, link.right, |logic, left, right| {
            logic.at_places(Link { left, order, right, ..link }, known)
        })
    }

    /// If both terms have the same operator and `prove` relates their parts, relates the terms.
    pub fn by_parts(
        &mut self,
        left: Term,
        right: Term,
        mut prove: impl FnMut(&mut Logic, Term, Term) -> Attempt<Option<Fact>>,
    ) -> Attempt<Option<Fact>> {
        let fact = match (self.node(left), self.node(right)) {
            (operator @ Node::Plus(x, u), Node::Plus(y, v)) | (operator @ Node::Seq(x, u), Node::Seq(y, v)) => {
                let Some(first) = prove(self, x, y)? else { return Ok(None) };
                let under = if matches!(operator, Node::Plus(..)) { Logic::under_plus } else { Logic::under_seq };
                prove(self, u, v)?.map(|second| under(self, first, second))
            }
            (Node::Star(x), Node::Star(y)) => prove(self, x, y)?.map(|fact| self.under_star(fact)),
            (Node::Not(b), Node::Not(c)) => prove(self, b, c)?.map(|fact| self.under_not(fact)),
            (Node::Scale(x, s), Node::Scale(y, t)) if s == t => prove(self, x, y)?.map(|it| self.under_scale(it, s)),
            _ => None,
        };
        fact.transpose()
    }

    fn at_root(&mut self, link: Link, known: &[Fact]) -> Attempt<Option<Fact>> {
        let Link { left, order, why, right } = link;
        if why == "boolean" {
            return match order {
                _ if !self.is_test(left) || !self.is_test(right) => Ok(None),
                Order::Equal => self.tests_equal(left, right),
                Order::Below => self.tests_below(left, right),
            };
        }
        let establish = |logic: &mut Logic, left: Term, right: Term| match why {
            "given" => {
                let mut theorems = known.iter().map(|fact| fact.theorem);
                Ok(theorems.find(|&theorem| logic.kernel.equation(theorem) == Equation { left, right }))
            }
            name => logic.instance_for(name, Equation { left, right }, known),
        };
        if order == Order::Below {
            let sum = self.plus(left, right);
            if let Some(theorem) = establish(self, sum, right)? {
                return Ok(Some(self.read(theorem, order)));
            }
        }
        if let Some(theorem) = establish(self, left, right)? {
            return Ok(Some(self.read(theorem, Order::Equal)));
        }
        establish(self, right, left)?.map(|theorem| self.flip(self.read(theorem, Order::Equal))).transpose()
    }

    /// The instance of a rule that has these sides, read left to right, with its premises among `premises`.
    pub fn conclude(
        &mut self,
        name: &'static str,
        left: Term,
        right: Term,
        premises: &[Fact],
    ) -> Attempt<Option<Fact>> {
        let order = self.rule_and_order(name)?.1;
        let left = if order == Order::Below { self.plus(left, right) } else { left };
        Ok(self.instance_for(name, Equation { left, right }, premises)?.map(|theorem| self.read(theorem, order)))
    }

    fn instance_for(&mut self, name: &'static str, wanted: Equation, known: &[Fact]) -> Attempt<Option<Theorem>> {
        let rule = self.rule(name)?;
        let mut bindings = Bindings::default();
        if !matches_equation(self, self.kernel.rule(rule).conclusion, wanted, &mut bindings) {
            return Ok(None);
        }
        Ok(self.with_premises(rule, wanted, known, &mut Vec::new(), &bindings))
    }

    /// Tries each choice among `known` for the premises after `chosen`.
    fn with_premises(
        &mut self,
        rule: Rule,
        wanted: Equation,
        known: &[Fact],
        chosen: &mut Vec<Theorem>,
        bindings: &Bindings,
    ) -> Option<Theorem> {
        let entry = self.kernel.rule(rule);
        let Some(&premise) = entry.premises.get(chosen.len()) else {
            let open =
                entry.schema.open_variables().map(|it| bindings.get(&it).copied()).collect::<Option<Vec<_>>>()?;
            return self.kernel.instance(rule, &open, chosen).ok().filter(|&it| self.kernel.equation(it) == wanted);
        };
        known.iter().find_map(|fact| {
            let mut bindings = bindings.clone();
            if !matches_equation(self, premise, self.kernel.equation(fact.theorem), &mut bindings) {
                return None;
            }
            chosen.push(fact.theorem);
            let found = self.with_premises(rule, wanted, known, chosen, &bindings);
            chosen.pop();
            found
        })
    }
}

fn matches_equation(terms: &Terms, pattern: Equation, equation: Equation, bindings: &mut Bindings) -> bool {
    matches(terms, pattern.left, equation.left, bindings) && matches(terms, pattern.right, equation.right, bindings)
}

/// Arithmetic in the pattern passes for any known weight: the kernel has the last word on it.
fn matches(terms: &Terms, pattern: Term, term: Term, bindings: &mut Bindings) -> bool {
    let (shape, node) = (terms.node(pattern), terms.node(term));
    match (shape, node) {
        (Node::Metavariable(sort, _), _) => {
            terms.expect(term, sort).is_ok() && *bindings.entry(pattern).or_insert(term) == term
        }
        (Node::WeightSum(..) | Node::WeightProduct(..) | Node::WeightStar(_), Node::Weight(_)) => true,
        _ => {
            shape.has_operator_of(node)
                && shape.parts().zip(node.parts()).all(|(pattern, term)| matches(terms, pattern, term, bindings))
        }
    }
}
