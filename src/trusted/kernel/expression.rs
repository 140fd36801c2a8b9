//! What comparisons, assignments and `@E` do in a store. The laws of assignment and the models both rest on this.

use foldhash::HashMap;

use super::{Name, NameSort, Node, Operator, Rejection, Term, Terms, Value, Weight};

/// What a comparison, an assignment `x := E` or a weight `@E` comes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// There is no run.
    Fail,
    /// A comparison holds.
    Pass,
    Set(Name, Value),
    /// Never the semiring's zero.
    Weigh(Weight),
}

/// The value of each variable, if it has one.
pub type Lookup<'a> = &'a dyn Fn(Name) -> Option<Value>;

/// Smaller expressions are evaluated as trees, with no table.
const NODES_WITHOUT_MEMORY: u32 = 64;

struct Evaluation<'a> {
    terms: &'a Terms,
    lookup: Lookup<'a>,
    visited: u32,
    known: HashMap<Term, Option<Value>>,
}

impl Evaluation<'_> {
    /// There is no value if any part divides by zero.
    fn value(&mut self, expression: Term) -> Result<Option<Value>, Rejection> {
        if let Some(constant) = self.terms.constant(expression) {
            return Ok(Some(constant));
        }
        self.visited = self.visited.saturating_add(1);
        if self.visited <= NODES_WITHOUT_MEMORY {
            return self.compute(expression);
        }
        if !self.known.contains_key(&expression) {
            // Parts come before wholes, so there is no recursion, however deep the expression is.
            for part in self.terms.subterms_through([expression], |part| !self.known.contains_key(&part)) {
                if self.terms.constant(part).is_none() && !self.known.contains_key(&part) {
                    let value = self.compute(part)?;
                    self.known.insert(part, value);
                }
            }
        }
        Ok(self.known[&expression])
    }

    fn number(&mut self, expression: Term) -> Result<Option<i64>, Rejection> {
        Ok(if let Some(Value::Number(number)) = self.value(expression)? { Some(number) } else { None })
    }

    fn compute(&mut self, expression: Term) -> Result<Option<Value>, Rejection> {
        let (operator, operands) = match self.terms.node(expression) {
            Node::Name(name) => return (self.lookup)(name).map(Some).ok_or(Rejection::NoValue(name)),
            Node::Operation(operator, x, y) => (operator, self.number(x)?.zip(self.number(y)?)),
            Node::Minus(x) => (Operator::Subtract, self.number(x)?.map(|x| (0, x))),
            Node::Abs(x) => (Operator::Subtract, self.number(x)?.map(|x| (x.max(0), x.min(0)))),
            node => unreachable!("{node:?} is well sorted, so it is no operand"),
        };
        Ok(operands.map(|(x, y)| operator.apply(x, y)).transpose()?.flatten().map(Value::Number))
    }
}

impl Terms {
    /// The value of a number, `true`, `false` or a label.
    pub fn constant(&self, expression: Term) -> Option<Value> {
        match self.node(expression) {
            Node::Number(number) => Some(Value::Number(number.into())),
            Node::Truth(truth) => Some(Value::Truth(truth)),
            Node::Name(name) if self.names().sort(name) == NameSort::Label => Some(Value::Label(name)),
            _ => None,
        }
    }

    pub fn make_constant(&mut self, value: Value) -> Result<Term, Rejection> {
        self.make(match value {
            Value::Number(number) => Node::Number(number.into()),
            Value::Truth(truth) => Node::Truth(truth),
            Value::Label(label) => Node::Name(label),
        })
    }

    /// The name of a term that is a program variable.
    pub fn variable(&self, term: Term) -> Option<Name> {
        match self.node(term) {
            Node::Name(name) if self.names().sort(name) == NameSort::Variable => Some(name),
            _ => None,
        }
    }

    /// What a comparison, an `x := E` or an `@E` does. It fails with [`Rejection::NoValue`] at the first variable that
    /// it reads and `lookup` lacks.
    pub fn effect(&self, term: Term, lookup: Lookup<'_>) -> Result<Effect, Rejection> {
        let mut evaluation = Evaluation { terms: self, lookup, visited: 0, known: HashMap::default() };
        let effect = match self.node(term) {
            Node::Compare(comparison, x, y) => {
                let values = evaluation.value(x)?.zip(evaluation.value(y)?);
                values.filter(|&(x, y)| comparison.holds(x, y)).map(|_| Effect::Pass)
            }
            Node::Assign(x, expression) => {
                let assigned = self.variable(x).zip(evaluation.value(expression)?);
                let allowed = assigned.filter(|&(x, value)| self.names().allows(x, value));
                allowed.map(|(x, value)| Effect::Set(x, value))
            }
            Node::Weigh(expression) => {
                let weight = evaluation.number(expression)?.map(|number| self.semiring().of_whole(number));
                self.check_arithmetic()?;
                weight.filter(|&weight| weight != self.semiring().zero()).map(Effect::Weigh)
            }
            _ => return Err(Rejection::NotOfTheLaw(term)),
        };
        Ok(effect.unwrap_or(Effect::Fail))
    }
}
