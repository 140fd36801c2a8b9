//! All that decides what is true: terms, semirings, the rules of proof, and models.
//!
//! A [`Theorem`] comes only from the rules in [`proof`], and a refutation only from [`Countermodel::refutes`]. Nothing
//! here searches, so a fault anywhere else can fail to prove a goal but cannot prove a false one.

mod assignment;
mod axioms;
mod cases;
mod exact;
mod expression;
mod model;
mod names;
pub mod notation;
mod pool;
mod proof;
mod rejection;
mod schema;
mod semiring;
mod statement;
mod table;
mod term;
mod term_map;
#[cfg(test)]
pub mod tests;
mod value;

pub use assignment::{AssignmentLaw, MAX_CASES};
pub use axioms::{Axiom, axioms, find_axiom};
pub use cases::CASES;
pub use exact::{Amount, Exact, MAX_DIGITS, SMALL};
pub use expression::Effect;
pub use model::{Bounds, Countermodel, Evaluator, MAX_STATES, Model, State};
pub use names::{KEYWORDS, Name, NameSort, Names, is_name};
pub use proof::{Inference, Kernel, Origin, Rule, Scope, Theorem};
pub use rejection::Rejection;
pub use semiring::{Family, MAX_PRODUCTS, Semiring, SemiringError, Weight};
pub use statement::{Equation, Relation, RelationKind, Statement};
pub use table::TableSource;
pub use term::{Node, Sort, Term, Terms};
pub use term_map::TermMap;
pub use value::{Comparison, Domain, Operator, Store, Value, Whole};
