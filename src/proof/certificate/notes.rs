//! What a certificate carries for display. The kernel ignores all of it.
//!
//! A note can be wrong, so an export checks each one against the terms and theorems that it points to.

use crate::proof::Fact;
use crate::terms::Spelling;
use crate::trusted::kernel::{Rule, Term};

#[derive(Clone, Debug, Default)]
pub struct Notes {
    /// The goal's name.
    pub goal: String,
    pub spelling: Spelling,
    /// For a proof. It is empty if the proof has no account but its steps.
    pub derivation: Derivation,
    /// For a refutation: its model is that of a guarded string with the fewest actions.
    pub is_word: bool,
}

/// A chain, by its position in [`Derivation::chains`].
pub type ChainId = usize;

/// How the steps of a proof group into lines.
#[derive(Clone, Debug, Default)]
pub struct Derivation {
    /// A chain cites only earlier ones, and the last proves the claim.
    pub chains: Vec<Chain>,
}

/// `t0 = t1 <= t2 ...`: each line starts where the one before it ends. There is at least one.
#[derive(Clone, Debug)]
pub struct Chain {
    /// From the first term to the last.
    pub fact: Fact,
    pub lines: Vec<Line>,
}

#[derive(Clone, Debug)]
pub struct Line {
    /// The two sides as shown.
    pub fact: Fact,
    /// The application of `reason` alone, at one or more places. Its sides differ from those of `fact` only by
    /// regrouping, arithmetic on weights and Boolean simplification of tests.
    pub core: Fact,
    pub reason: Reason,
    /// The proofs of the reason's premises.
    pub premises: Vec<ChainId>,
}

#[derive(Clone, Debug)]
pub enum Reason {
    /// An axiom, a named law or a user's lemma, in either direction. `title` is what the line shows.
    Rule { rule: Rule, title: String },
    /// A hypothesis of the goal, by position, in either direction.
    Hypothesis(usize),
    /// What an earlier chain proves, in either direction. The output shows that chain as a lemma.
    Chain(ChainId),
    /// Associativity, commutativity and units alone.
    Regrouping,
    /// Arithmetic on weights, with regrouping.
    Arithmetic,
    /// Boolean simplification of tests, with regrouping and arithmetic.
    Boolean,
    /// The sides are the same but for the places that the line's premises prove equal, and regrouping.
    Parts,
    /// The complete construction, for a line `e <= f`.
    Invariant(Outline),
}

/// The invariant argument for `e <= f`. `f` is read as an automaton; each state `q` has a term `Pq` for the runs that
/// lead to it and a term `Fq` for what `f` still allows, and `e` is then run on assertions `Σ Pq cq`.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// How many states there are in all. `states` may list only the first ones.
    pub state_count: usize,
    /// State 0 is the start.
    pub states: Vec<OutlineState>,
    /// The stars of `e`, each closed by right induction. It may list only the first ones.
    pub loops: Vec<OutlineLoop>,
    /// `P0 e <= Σ Pq cq`, and the pairs `q`, `cq`. Each `cq` is at most what `Fq` allows with no action.
    pub end: Option<(Fact, Vec<(usize, Term)>)>,
}

#[derive(Clone, Debug)]
pub struct OutlineState {
    /// `Pq Fq <= f`.
    pub bound: Fact,
    /// The edges that `e` takes from here: `Pq (g a) <= Pr`, and `r`.
    pub edges: Vec<(Fact, usize)>,
}

#[derive(Clone, Debug)]
pub struct OutlineLoop {
    /// `B x <= B`, for the loop `x*`.
    pub invariant: Fact,
    /// The pairs `q`, `cq` of `B = Σ Pq cq`.
    pub holds: Vec<(usize, Term)>,
}
