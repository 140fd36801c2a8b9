//! The rules of proof. Nothing else makes a [`Theorem`].
//!
//! Each theorem belongs to a scope: the goal's, or one lemma's. A rule takes only theorems of the current scope, so a
//! lemma rests on its own premises alone, and is used from outside only as a whole.

use foldhash::HashMap;

use super::schema::Schema;
use super::term::Pinned;
use super::{
    AssignmentLaw, Axiom, Bounds, Countermodel, Equation, Node, Rejection, Relation, Sort, Statement, Term, Terms,
    Weight, cases, find_axiom, notation,
};

/// A proved equation, by the number of the step that proved it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Theorem(u32);

/// An axiom or a finished lemma. A lemma comes after every rule that it uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Rule(u32);

/// The proof of the goal, or that of one lemma.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scope(u32);

impl Theorem {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Rule {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Scope {
    pub const GOAL: Scope = Scope(0);
}

/// How a theorem was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inference {
    /// `x = x`.
    Reflexivity(Term),
    /// From `x = y`, `y = x`.
    Symmetry(Theorem),
    /// From `x = y` and `y = z`, `x = z`.
    Transitivity(Theorem, Theorem),
    /// From `x = y` and `u = v`, `x + u = y + v`.
    Plus(Theorem, Theorem),
    /// From `x = y` and `u = v`, `x u = y v`.
    Seq(Theorem, Theorem),
    /// From `x = y`, `x* = y*`.
    Star(Theorem),
    /// From `b = c`, both of them tests, `!b = !c`.
    Not(Theorem),
    /// From `x = y`, `x@w = y@w`.
    Scale(Theorem, Term),
    /// Inside a lemma one of its premises, outside a hypothesis of the goal.
    Assumption(u32),
    /// A law of assignment, for this subject.
    Assignment(AssignmentLaw, Term),
    /// An instance of a rule. [`Kernel::operands`] gives its terms and premises.
    Instance(Rule, Operands),
}

/// Where the kernel keeps the terms and premises of an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operands {
    terms: u32,
    premises: u32,
}

#[derive(Clone, Debug)]
pub enum Origin {
    Axiom(&'static Axiom),
    /// `name` is for display only. `proof` is the lemma's last step.
    Lemma {
        name: String,
        proof: Theorem,
    },
    /// A lemma with no steps. `cases` has its instance for each element of the semiring in place of `variable`.
    Cases {
        name: String,
        variable: Term,
        cases: Vec<Rule>,
    },
}

#[derive(Clone, Debug)]
pub struct RuleEntry {
    pub origin: Origin,
    pub premises: Vec<Equation>,
    pub conclusion: Equation,
    pub schema: Schema,
}

#[derive(Clone, Copy, Debug)]
struct Step {
    equation: Equation,
    scope: Scope,
    inference: Inference,
}

#[derive(Clone, Debug)]
pub struct Kernel {
    terms: Pinned,
    statement: Statement,
    claim: Equation,
    steps: Vec<Step>,
    given_terms: Vec<Term>,
    given_premises: Vec<Theorem>,
    rules: Vec<RuleEntry>,
    loaded_axioms: HashMap<&'static str, Rule>,
    scope: Scope,
    assumptions: Vec<Equation>,
    /// The scopes that wait for a lemma to be finished, with their assumptions.
    suspended: Vec<(Scope, Vec<Equation>)>,
    lemmas_begun: u32,
    scratch: Vec<Option<Term>>,
}

impl Kernel {
    pub fn new(mut terms: Terms, statement: Statement) -> Result<Self, Rejection> {
        refuse_metavariables(&terms, statement.sides())?;
        let assumptions = statement.hypotheses.iter().map(|it| it.equation(&mut terms)).collect::<Result<_, _>>()?;
        Ok(Self {
            claim: statement.claim.equation(&mut terms)?,
            terms: Pinned::new(terms),
            statement,
            steps: Vec::new(),
            given_terms: Vec::new(),
            given_premises: Vec::new(),
            rules: Vec::new(),
            loaded_axioms: HashMap::default(),
            scope: Scope::GOAL,
            assumptions,
            suspended: Vec::new(),
            lemmas_begun: 0,
            scratch: Vec::new(),
        })
    }

    /// Puts another claim in the statement. No theorem depends on the claim.
    pub fn restate(&mut self, claim: Relation) -> Result<(), Rejection> {
        refuse_metavariables(self.terms.get()?, [claim.left, claim.right])?;
        self.claim = claim.equation(self.terms.get()?)?;
        self.statement.claim = claim;
        Ok(())
    }

    /// Applies any rule but [`Inference::Instance`], for which there is [`Kernel::instance`].
    #[inline]
    pub fn infer(&mut self, inference: Inference) -> Result<Theorem, Rejection> {
        let (left, right) = match inference {
            Inference::Reflexivity(x) => self.terms.get()?.expect(x, Sort::Term).map(|_| (x, x))?,
            Inference::Symmetry(step) => self.cite(step).map(|it| (it.right, it.left))?,
            Inference::Transitivity(first, second) => {
                let (first, second) = (self.cite(first)?, self.cite(second)?);
                if first.right != second.left {
                    return Err(Rejection::BrokenChain { ends: first.right, starts: second.left });
                }
                (first.left, second.right)
            }
            Inference::Plus(first, second) => self.congruence(first, second, Node::Plus)?,
            Inference::Seq(first, second) => self.congruence(first, second, Node::Seq)?,
            Inference::Star(step) => self.congruence(step, step, |x, _| Node::Star(x))?,
            Inference::Not(step) => self.congruence(step, step, |b, _| Node::Not(b))?,
            Inference::Scale(step, weight) => self.congruence(step, step, |x, _| Node::Scale(x, weight))?,
            Inference::Assumption(index) => {
                let assumed = self.assumptions.get(index as usize);
                assumed.map(|it| (it.left, it.right)).ok_or(Rejection::NoSuchAssumption(index as usize))?
            }
            Inference::Assignment(law, subject) => {
                law.equation(self.terms.get()?, subject).map(|it| (it.left, it.right))?
            }
            Inference::Instance(rule, operands) => {
                let (terms, premises) = self.operands(rule, operands);
                return self.instance(rule, &Vec::from(terms), &Vec::from(premises));
            }
        };
        Ok(self.record(Equation { left, right }, inference))
    }

    /// The instance of `rule` that has these premises, with `terms` for the variables that they leave open.
    pub fn instance(&mut self, rule: Rule, terms: &[Term], premises: &[Theorem]) -> Result<Theorem, Rejection> {
        for &premise in premises {
            self.cite(premise)?;
        }
        let proved = premises.iter().map(|premise| self.steps[premise.index()].equation);
        let equation =
            self.rules[rule.index()].schema.instantiate(self.terms.get()?, terms, proved, &mut self.scratch)?;
        let operands = Operands { terms: self.given_terms.len() as u32, premises: self.given_premises.len() as u32 };
        self.given_terms.extend_from_slice(terms);
        self.given_premises.extend_from_slice(premises);
        Ok(self.record(equation, Inference::Instance(rule, operands)))
    }

    /// The compiled-in axiom of this name.
    pub fn axiom(&mut self, name: &str) -> Result<Rule, Rejection> {
        if let Some(&rule) = self.loaded_axioms.get(name) {
            return Ok(rule);
        }
        let axiom = find_axiom(name).ok_or_else(|| Rejection::NoSuchAxiom(name.into()))?;
        let (premises, conclusion) = notation::rule(self.terms.get()?, axiom.says);
        let premises = premises.into_iter().map(|it| it.equation(self.terms.get()?)).collect::<Result<_, _>>()?;
        let conclusion = conclusion.equation(self.terms.get()?)?;
        let rule = self.add_rule(Origin::Axiom(axiom), premises, conclusion)?;
        self.loaded_axioms.insert(axiom.name, rule);
        Ok(rule)
    }

    /// Suspends the current scope and opens that of a lemma with these premises.
    pub fn begin_lemma(&mut self, premises: Vec<Equation>) -> Result<(), Rejection> {
        for side in premises.iter().flat_map(|premise| [premise.left, premise.right]) {
            self.terms.get()?.expect(side, Sort::Term)?;
        }
        self.lemmas_begun += 1;
        self.suspended.push((self.scope, std::mem::replace(&mut self.assumptions, premises)));
        self.scope = Scope(self.lemmas_begun);
        Ok(())
    }

    /// Closes the current lemma, which from now on says that its premises give `proof`.
    pub fn end_lemma(&mut self, name: &str, proof: Theorem) -> Result<Rule, Rejection> {
        let conclusion = self.cite(proof)?;
        let premises = self.abandon_lemma()?;
        self.add_rule(Origin::Lemma { name: name.to_owned(), proof }, premises, conclusion)
    }

    /// Closes the current lemma with nothing proved, and gives back its premises.
    pub fn abandon_lemma(&mut self) -> Result<Vec<Equation>, Rejection> {
        let (scope, assumptions) = self.suspended.pop().ok_or(Rejection::NoOpenLemma)?;
        self.scope = scope;
        Ok(std::mem::replace(&mut self.assumptions, assumptions))
    }

    /// The lemma that `premises` give `conclusion`, if `cases` says just that of each element of the semiring, in
    /// order, in place of the weight metavariable `variable`.
    pub fn lemma_by_cases(
        &mut self,
        name: &str,
        variable: Term,
        premises: Vec<Equation>,
        conclusion: Equation,
        cases: Vec<Rule>,
    ) -> Result<Rule, Rejection> {
        let listed = |premises: &[Equation], conclusion: Equation| [premises, &[conclusion]].concat();
        let stated = cases.iter().map(|case| &self.rules[case.index()]).map(|it| listed(&it.premises, it.conclusion));
        cases::check(self.terms.get()?, variable, &listed(&premises, conclusion), stated)?;
        self.add_rule(Origin::Cases { name: name.to_owned(), variable, cases }, premises, conclusion)
    }

    /// Accepts `proof` if it is the claim, proved from the goal's hypotheses.
    pub fn proves_claim(&self, proof: Theorem) -> Result<(), Rejection> {
        self.terms.check()?;
        match self.steps[proof.index()] {
            Step { scope, .. } if scope != Scope::GOAL => Err(Rejection::OutOfScope),
            Step { equation, .. } if equation == self.claim => Ok(()),
            Step { equation, .. } => Err(Rejection::AnotherClaim { claim: self.claim, proved: equation }),
        }
    }

    /// Accepts `countermodel` if it refutes the statement, and gives the weights of the claim's sides.
    pub fn refutes_claim(&self, countermodel: &Countermodel, bounds: Bounds) -> Result<(Weight, Weight), Rejection> {
        self.terms.check()?;
        countermodel.refutes_within(self.terms(), &self.statement, bounds)
    }

    #[inline]
    fn cite(&self, theorem: Theorem) -> Result<Equation, Rejection> {
        let step = &self.steps[theorem.index()];
        if step.scope == self.scope { Ok(step.equation) } else { Err(Rejection::OutOfScope) }
    }

    #[inline]
    fn congruence(
        &mut self,
        first: Theorem,
        second: Theorem,
        node: impl Fn(Term, Term) -> Node,
    ) -> Result<(Term, Term), Rejection> {
        let (first, second) = (self.cite(first)?, self.cite(second)?);
        let terms = self.terms.get()?;
        Ok((terms.make(node(first.left, second.left))?, terms.make(node(first.right, second.right))?))
    }

    #[inline]
    fn record(&mut self, equation: Equation, inference: Inference) -> Theorem {
        let theorem = Theorem(u32::try_from(self.steps.len()).expect("memory runs out long before the numbers do"));
        self.steps.push(Step { equation, scope: self.scope, inference });
        theorem
    }

    fn add_rule(&mut self, origin: Origin, premises: Vec<Equation>, conclusion: Equation) -> Result<Rule, Rejection> {
        let schema = Schema::new(self.terms.get()?, &premises, conclusion);
        self.rules.push(RuleEntry { origin, premises, conclusion, schema });
        Ok(Rule(self.rules.len() as u32 - 1))
    }
}

fn refuse_metavariables(terms: &Terms, sides: impl IntoIterator<Item = Term>) -> Result<(), Rejection> {
    let is_metavariable = |term: Term| matches!(terms.node(term), Node::Metavariable(..));
    if terms.iter().any(is_metavariable) && terms.subterms(sides).into_iter().any(is_metavariable) {
        return Err(Rejection::MetavariableInGoal);
    }
    Ok(())
}

/// Reading what has been proved.
impl Kernel {
    #[inline]
    pub fn terms(&self) -> &Terms {
        &self.terms.lent
    }

    /// New terms leave every theorem as true as it was. While another store stands here, no rule that reads terms applies
    /// and no claim is accepted.
    #[inline]
    pub fn terms_mut(&mut self) -> &mut Terms {
        &mut self.terms.lent
    }

    pub fn statement(&self) -> &Statement {
        &self.statement
    }

    pub fn current_scope(&self) -> Scope {
        self.scope
    }

    /// Every theorem so far, in order.
    pub fn theorems(&self) -> impl DoubleEndedIterator<Item = Theorem> + ExactSizeIterator + use<> {
        (0..self.steps.len() as u32).map(Theorem)
    }

    /// Every rule so far, in order.
    pub fn rules(&self) -> impl DoubleEndedIterator<Item = Rule> + ExactSizeIterator + use<> {
        (0..self.rules.len() as u32).map(Rule)
    }

    #[inline]
    pub fn equation(&self, theorem: Theorem) -> Equation {
        self.steps[theorem.index()].equation
    }

    pub fn scope(&self, theorem: Theorem) -> Scope {
        self.steps[theorem.index()].scope
    }

    pub fn inference(&self, theorem: Theorem) -> Inference {
        self.steps[theorem.index()].inference
    }

    pub fn rule(&self, rule: Rule) -> &RuleEntry {
        &self.rules[rule.index()]
    }

    /// The terms and the premises that an instance of `rule` was given.
    #[inline]
    pub fn operands(&self, rule: Rule, operands: Operands) -> (&[Term], &[Theorem]) {
        let entry = self.rule(rule);
        (
            &self.given_terms[operands.terms as usize..][..entry.schema.open_variables().len()],
            &self.given_premises[operands.premises as usize..][..entry.premises.len()],
        )
    }
}
