//! What each theorem rests on beyond regrouping and the rules of equality and order, in one pass over the steps.
//!
//! The equation `x + y = y` can be read as it stands or as `x <= y`. `x <= x` rests on nothing, while `x + x = x` is
//! idempotence, so a theorem has grounds for each reading.

use std::ops::{BitOr, BitOrAssign};

use smallvec::SmallVec;

use super::statements::KnownStatements;
use crate::export::document::as_relation;
use crate::export::steps::cited;
use crate::proof::Order;
use crate::trusted::kernel::{
    AssignmentLaw, Equation, Inference, Kernel, Node, Origin, RelationKind, Rule, Scope, Theorem,
};
use crate::trusted::stack::deep;

const REGROUPING: [&str; 6] =
    ["sum_associative", "sum_commutative", "sum_zero", "product_associative", "one_left", "one_right"];
const ARITHMETIC: [&str; 4] = ["weight_product", "weight_one", "weight_left", "weight_right"];
/// `<=` is reflexive and transitive, and the operators are monotone.
const ORDER: [&str; 9] = [
    "x <= x",
    "x = y => x <= y",
    "x = y, y <= z => x <= z",
    "x <= y, y = z => x <= z",
    "x <= y, y <= z => x <= z",
    "x <= y, u <= v => x + u <= y + v",
    "x <= y, u <= v => x u <= y v",
    "x <= y => x@s <= y@s",
    "x <= y => x* <= y*",
];

/// A set of kinds of step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Grounds(u32);

impl Grounds {
    pub const NONE: Self = Self(0);
    /// Moving and multiplying weights, and facts about weights alone.
    pub const ARITHMETIC: Self = Self(1);
    /// Facts about tests alone.
    pub const BOOLEAN: Self = Self(2);
    /// Any other axiom.
    pub const LAW: Self = Self(4);
    /// An axiom of star, which counts as a law too.
    const STAR: Self = Self(8);
    pub const HYPOTHESIS: Self = Self(16);

    fn assignment(law: AssignmentLaw) -> Self {
        Self(32 << law as u32)
    }

    pub fn has(self, any_of: Self) -> bool {
        self.0 & any_of.0 != 0
    }

    /// Whether a line may take such steps without citing a rule or a hypothesis.
    pub fn need_no_citation(self) -> bool {
        !self.has(Self::LAW | Self::HYPOTHESIS)
    }

    /// Whether the steps only multiply out and carry out assignments.
    pub fn only_run_programs(self) -> bool {
        !self.has(Self::STAR | Self::HYPOTHESIS) && self.assignment_laws().next().is_some()
    }

    pub fn assignment_laws(self) -> impl Iterator<Item = AssignmentLaw> {
        AssignmentLaw::ALL.into_iter().filter(move |&law| self.has(Self::assignment(law)))
    }
}

impl BitOr for Grounds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Grounds {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

/// By [`Order`].
type Readings = [Grounds; 2];

pub struct Ledger<'a> {
    kernel: &'a Kernel,
    theorems: Vec<Readings>,
    /// Known from the rule's first instance on.
    rules: Vec<Option<Readings>>,
    /// By term: it is made of `0`, `1`, `+`, `·` and `@` alone.
    is_scalar: Vec<bool>,
}

impl<'a> Ledger<'a> {
    pub fn new(kernel: &'a Kernel) -> Self {
        let mut is_scalar = Vec::with_capacity(kernel.terms().len());
        for term in kernel.terms().iter() {
            is_scalar.push(match kernel.terms().node(term) {
                Node::Zero | Node::One => true,
                Node::Plus(x, y) | Node::Seq(x, y) => is_scalar[x.index()] && is_scalar[y.index()],
                Node::Scale(x, _) => is_scalar[x.index()],
                _ => false,
            });
        }
        let (theorems, rules) = (Vec::with_capacity(kernel.theorems().len()), vec![None; kernel.rules().len()]);
        let (mut ledger, mut statements) = (Self { kernel, theorems, rules, is_scalar }, KnownStatements::new(kernel));
        for step in kernel.theorems() {
            if let Inference::Instance(rule, _) = kernel.inference(step) {
                ledger.know(rule, &mut statements);
            }
            let of_premise = |(position, &premise): (usize, &Theorem)| match ledger.theorems[premise.index()] {
                [equal, below] if equal == below => equal,
                readings => readings[ledger.reading(step, position) as usize],
            };
            let inherited = cited(kernel, step).iter().enumerate().map(of_premise).fold(Grounds::NONE, BitOr::bitor);
            ledger.theorems.push(ledger.own(step).map(|own| own | inherited));
        }
        ledger
    }

    /// The grounds of a theorem and of all the steps behind it.
    pub fn of(&self, theorem: Theorem, reading: Order) -> Grounds {
        self.theorems[theorem.index()][reading as usize]
    }

    /// The grounds of the last step alone.
    pub fn of_step(&self, step: Theorem, reading: Order) -> Grounds {
        self.own(step)[reading as usize]
    }

    /// The theorems that a step cites, each as the step reads it.
    pub fn premises(&self, step: Theorem) -> SmallVec<[(Theorem, Order); 4]> {
        cited(self.kernel, step).into_iter().enumerate().map(|(at, it)| (it, self.reading(step, at))).collect()
    }

    /// How a step reads the theorem that it cites at this position.
    fn reading(&self, step: Theorem, position: usize) -> Order {
        match self.kernel.inference(step) {
            Inference::Instance(rule, _) if self.is_inequality(self.kernel.rule(rule).premises[position]) => {
                Order::Below
            }
            _ => Order::Equal,
        }
    }

    fn is_inequality(&self, equation: Equation) -> bool {
        as_relation(self.kernel.terms(), equation).kind == RelationKind::Below
    }

    fn own(&self, step: Theorem) -> Readings {
        let kernel = self.kernel;
        match kernel.inference(step) {
            Inference::Assumption(_) if kernel.scope(step) == Scope::GOAL => [Grounds::HYPOTHESIS; 2],
            // An instance of the lemma reads this premise as `<=`, so the lemma's proof must too.
            Inference::Assumption(_) if self.is_inequality(kernel.equation(step)) => [Grounds::LAW, Grounds::NONE],
            Inference::Assignment(law, _) => [Grounds::assignment(law); 2],
            Inference::Instance(rule, operands) => {
                let readings = self.rules[rule.index()].expect("it is known from the first instance on");
                let premises = kernel.operands(rule, operands).1;
                let sides =
                    || premises.iter().chain([&step]).map(|&it| kernel.equation(it)).flat_map(|it| [it.left, it.right]);
                // Whatever proves it, a rule about tests alone holds in every Boolean algebra.
                let instead = match readings[0] | readings[1] {
                    grounds if !grounds.has(Grounds::LAW) => return readings,
                    _ if sides().all(|side| kernel.terms().is_test(side)) => Grounds::BOOLEAN,
                    _ if sides().all(|side| self.is_scalar[side.index()]) => Grounds::ARITHMETIC,
                    _ => return readings,
                };
                readings.map(|it| {
                    if it.has(Grounds::LAW) { Grounds(it.0 & !(Grounds::LAW | Grounds::STAR).0) | instead } else { it }
                })
            }
            _ => [Grounds::NONE; 2],
        }
    }

    /// The grounds of a rule, whose proof has been read.
    fn know(&mut self, rule: Rule, statements: &mut KnownStatements) -> Readings {
        let readings = self.rules[rule.index()].unwrap_or_else(|| self.of_rule(rule, statements));
        *self.rules[rule.index()].insert(readings)
    }

    fn of_rule(&mut self, rule: Rule, statements: &mut KnownStatements) -> Readings {
        match &self.kernel.rule(rule).origin {
            Origin::Axiom(axiom) if REGROUPING.contains(&axiom.name) => [Grounds::NONE; 2],
            Origin::Axiom(axiom) if ARITHMETIC.contains(&axiom.name) => [Grounds::ARITHMETIC; 2],
            Origin::Axiom(axiom) if axiom.says.contains('*') => [Grounds::LAW | Grounds::STAR; 2],
            Origin::Axiom(_) => [Grounds::LAW; 2],
            _ if ORDER.iter().any(|says| statements.says(self.kernel, rule, says)) => [Grounds::LAW, Grounds::NONE],
            Origin::Lemma { proof, .. } => self.theorems[proof.index()],
            Origin::Cases { cases, .. } => {
                let of_case = |&case: &Rule| deep(|| self.know(case, statements))[Order::Equal as usize];
                [cases.iter().map(of_case).fold(Grounds::LAW, BitOr::bitor); 2]
            }
        }
    }
}
