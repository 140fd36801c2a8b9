//! A statement as a problem file that stands alone, and short texts for messages.

use std::collections::BTreeSet;

use super::{Piece, Printer, SHARED_SIZE};
use crate::certificate::Spelling;
use crate::kernel::{NameSort, Relation, Statement, Term, Terms, is_name};
use crate::syntax::parser::GoalCode;
use crate::syntax::semiring_text;

/// How many symbols of a term a message shows.
const BRIEF: usize = 200;

/// The term with no abbreviations, cut short if it is long.
pub fn term_text(terms: &Terms, term: Term) -> String {
    let printer = Printer::plain(terms);
    brief(&printer, &printer.pieces_within(term, BRIEF))
}

/// The relation with no abbreviations, cut short if it is long.
pub fn relation_text(terms: &Terms, relation: Relation) -> String {
    let printer = Printer::plain(terms);
    brief(&printer, &printer.relation_within(relation, BRIEF))
}

fn brief(printer: &Printer, pieces: &[Piece]) -> String {
    let symbols = pieces.iter().filter(|piece| !matches!(piece, Piece::Enter(_) | Piece::Leave(_))).count();
    printer.write(pieces) + if symbols == BRIEF { " ..." } else { "" }
}

/// A problem file with this one goal and all its names declared. It reads back as the same statement, whatever
/// `spelling` and `goal_name` hold.
pub fn statement_text(terms: &Terms, statement: &Statement, spelling: &Spelling, goal_name: &str) -> String {
    let printer = Printer::new(terms, spelling, statement.sides(), SHARED_SIZE);
    let mut text = format!("semiring {}\n", semiring_text(terms.semiring()));
    for (keyword, sort) in [("tests", NameSort::Test), ("actions", NameSort::Action)] {
        let names = terms.names_in(statement.sides(), sort);
        if !names.is_empty() {
            let names: Vec<&str> = names.into_iter().map(|name| terms.names().text(name)).collect();
            text.extend([keyword, " ", &names.join(", "), "\n"]);
        }
    }
    for (name, term) in printer.definitions(statement.sides()) {
        text.extend(["let ", name, " = ", &printer.write(&printer.opened(term)), "\n"]);
    }
    for &hypothesis in &statement.hypotheses {
        text.extend(["assume ", &printer.write(&printer.relation(hypothesis)), "\n"]);
    }
    let name = if is_name(goal_name) { goal_name.to_owned() } else { GoalCode::name_at(0) };
    text.extend(["goal ", &name, ": ", &printer.write(&printer.relation(statement.claim)), "\n"]);
    let legend = legend(&text);
    text + &legend
}

/// A letter of another script may look like a Latin one, or like an operator, so a comment says what each is.
fn legend(text: &str) -> String {
    let foreign: BTreeSet<char> = text.chars().filter(|c| !c.is_ascii()).collect();
    let entries: Vec<String> = foreign.into_iter().map(|c| format!("{c} U+{:04X}", u32::from(c))).collect();
    if entries.is_empty() { String::new() } else { format!("# Characters outside ASCII: {}\n", entries.join(", ")) }
}
