//! Goals that are regular expressions, as programmers or textbooks write them. `docs/regex.md` describes both.
//!
//! A [`partition`] splits the characters of each goal into blocks, and each block is an action whose [name](names)
//! spells it. The goal is then an ordinary one over `bool`. A proof holds whatever the actions stand for, and a word that
//! refutes the goal gives a string that does, as the blocks are disjoint and none is empty.

mod bare;
mod characters;
mod class;
mod code;
mod count;
mod names;
mod partition;
mod pattern;
mod problem;
mod statements;
mod style;
#[cfg(test)]
mod tests;
mod textbook;

pub use count::Count;
pub use problem::{Problem, read_expression, read_problem};
pub use statements::is_regular;
pub use style::{Sign, Style};
