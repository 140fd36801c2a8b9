//! Why the kernel refuses a term, a step or a model.

use super::{Equation, MAX_CASES, MAX_DIGITS, Name, Sort, State, Term};

/// Terms are kept as numbers; whoever holds the term store can print them.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Rejection {
    #[error("{0:?} is not a name")]
    NotAName(String),
    #[error("{0:?} has two sorts")]
    TwoSorts(String),
    #[error("a {expected} is needed, and a {found} stands there")]
    WrongSort { expected: Sort, found: Sort, term: Term },
    #[error("the semiring has no element number {0}")]
    NoSuchWeight(u32),
    #[error("{0:?} needs one set of values that is not empty and lists none twice")]
    BadDomain(String),
    #[error("only a variable can be assigned")]
    NotAVariable(Term),
    #[error("a weight from the variables needs a semiring of numbers")]
    NotOfNumbers,
    #[error("a number has more than {MAX_DIGITS} digits, or the numbers fill the memory that is set aside for them")]
    NumberTooLong,
    #[error("arithmetic on values does not fit in 64 bits")]
    Overflow,
    #[error("a variable is read that has no value")]
    NoValue(Name),
    #[error("the law of assignment does not apply to this term")]
    NotOfTheLaw(Term),
    #[error("one step may sum over at most {MAX_CASES} values")]
    TooManyCases,
    #[error("cases are taken on a metavariable of weights")]
    NotAWeightMetavariable(Term),
    #[error("cases need a finite semiring, and one rule for each of its elements")]
    CaseCount,
    #[error("the case for element number {0} is not the lemma with that element put in")]
    WrongCase(u32),
    #[error("there is no axiom {0:?}")]
    NoSuchAxiom(String),
    #[error("there is no hypothesis or premise {0} here")]
    NoSuchAssumption(usize),
    #[error("a step is cited outside the lemma or proof that it belongs to")]
    OutOfScope,
    #[error("no lemma is open")]
    NoOpenLemma,
    #[error("transitivity needs the first equation to end where the second starts")]
    BrokenChain { ends: Term, starts: Term },
    #[error("the rule takes {expected} premises, and {found} are given")]
    PremiseCount { expected: usize, found: usize },
    #[error("the rule takes {expected} terms, and {found} are given")]
    TermCount { expected: usize, found: usize },
    #[error("the premises are not an instance of those of the rule")]
    NotAnInstance { expected: Term, found: Term },
    #[error("a variable occurs in the goal")]
    VariableInGoal,
    #[error("the proof ends in another equation than the claim")]
    AnotherClaim { claim: Equation, proved: Equation },
    #[error("state {state} is out of range: the model has {states} states, numbered from 0")]
    NoSuchState { state: State, states: u32 },
    #[error("the model is too large: the limit is {0}")]
    ModelTooLarge(String),
    #[error("the floor times the sum of all weights is not the floor")]
    BadFloor,
    #[error("hypothesis {} fails in the model, from state {from} to state {to}", index + 1)]
    HypothesisFails { index: usize, from: State, to: State },
    #[error("the claim holds in the model between the two given states")]
    ClaimHolds,
}
