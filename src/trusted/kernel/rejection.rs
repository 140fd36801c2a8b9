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
    #[error("a number has more than {MAX_DIGITS} digits, or exact arithmetic has used up its memory or its work")]
    NumberTooLong,
    #[error("arithmetic on values does not fit in 64 bits")]
    Overflow,
    #[error("a variable has no value in a store that needs one")]
    NoValue(Name),
    #[error("a store gives {0:?} a value that it cannot take")]
    NoSuchValue(String),
    #[error("the unknown weight {0:?} has no value")]
    NoWeight(String),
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
    #[error("a metavariable occurs in the goal")]
    MetavariableInGoal,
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
    #[error("the kernel's store of terms was replaced")]
    AnotherStore,
    #[error("the certificate is too large: the limit is {limit} {what}")]
    Limit { limit: usize, what: &'static str },
    #[error("the time for evaluating the model is up")]
    OutOfTime,
    #[error("the model needs more memory than it was given")]
    OutOfMemory,
}

impl Rejection {
    /// Whether a fixed limit was met, which says nothing against the step or the model.
    pub fn is_limit(&self) -> bool {
        use Rejection::*;
        matches!(self, NumberTooLong | Overflow | TooManyCases | ModelTooLarge(_) | Limit { .. })
    }
}
