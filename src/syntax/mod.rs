//! Text to goals, and terms to text. `docs/language.md` describes the language.
//!
//! A name's sort, and whether a word is split into letters, depend on the whole input. So the parser writes postfix
//! [`code`] over bare spellings, [`symbols`] then settles what each spelling is, and a goal's terms are built from its
//! code only when the goal is asked for.
//!
//! The parser's rules have a file for each job: [`statements`] and [`variables`] declare, [`relation`], [`expression`],
//! [`control`] and [`names`] read goals and programs, and [`condition`], [`assignment`], [`arithmetic`] and
//! [`weighting`] read what has variables or weights. [`input`] drives them, and [`remarks`] holds their warnings.

mod advice;
mod arithmetic;
mod assignment;
mod code;
mod condition;
mod control;
mod doubts;
mod error;
mod expression;
mod gkat;
mod indentation;
mod input;
mod letters;
mod lexer;
mod limits;
mod lookahead;
mod mistakes;
mod model;
mod names;
mod new_words;
mod parser;
mod print;
mod problem;
mod readers;
mod reading;
pub mod regex;
mod relation;
mod remarks;
mod ron_text;
mod semiring;
mod signs;
mod source;
mod statements;
mod symbols;
#[cfg(test)]
mod tests;
mod variables;
mod weight;
mod weighting;
mod word;

pub use error::{InputError, Span, printable, suggest};
pub use input::Options;
pub use print::{
    NameKind, Piece, Printer, SHARED_SIZE, comparison_text, goal_line, relation_text, statement_text, term_text,
};
pub use problem::Expression;
pub use readers::{Problem, read_expression, read_problem};
pub use remarks::Warning;
pub use semiring::semiring_text;
pub use source::Source;
pub use variables::{domain_text, store_text, value_text};
pub use weight::weight_text;

/// The goals of a problem that is known to be well formed.
#[cfg(test)]
pub fn goals(text: &str) -> Vec<crate::terms::Goal> {
    goals_and_lemmas(text).into_iter().map(|(goal, _)| goal).collect()
}

/// As [`goals`], each with whether it is a `lemma`.
#[cfg(test)]
pub fn goals_and_lemmas(text: &str) -> Vec<(crate::terms::Goal, bool)> {
    let problem = read_problem(Some(&Source::from_text(text)), &Options::default(), None);
    let problem = problem.unwrap_or_else(|error| panic!("{error}"));
    (0..problem.len()).map(|index| (problem.goal(index), problem.is_lemma(index))).collect()
}
