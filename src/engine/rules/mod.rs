//! One kind of rule for all that a line may cite: axioms, named laws, hypotheses and the user's lemmas.

mod laws;
mod matching;
mod pattern;
mod rule;

pub use laws::{Law, Library};
pub use matching::Matcher;
pub use pattern::{AROUND, RuleBindings};
pub use rule::{Direction, PatternPair, Rule, RuleSource};
