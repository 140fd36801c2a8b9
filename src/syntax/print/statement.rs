//! A statement as a problem file that stands alone, and short texts for messages.

use std::collections::BTreeSet;

use super::pieces::Subject;
use super::{Printer, SHARED_SIZE};
use crate::syntax::reading::GoalCode;
use crate::syntax::{domain_text, semiring_text};
use crate::terms::Spelling;
use crate::trusted::kernel::{Domain, Name, NameSort, Node, Relation, Statement, Term, Terms, is_name};

/// About how many bytes of a term a message shows.
const BRIEF: usize = 400;
/// A long name that is used often makes a statement far longer than its certificate.
const MAX_STATEMENT_MIB: usize = 128;

/// The term with no abbreviations, cut short if it is long.
pub fn term_text(terms: &Terms, term: Term) -> String {
    brief(terms, Subject::Term(term))
}

/// The relation with no abbreviations, cut short if it is long.
pub fn relation_text(terms: &Terms, relation: Relation) -> String {
    brief(terms, Subject::Relation(relation))
}

fn brief(terms: &Terms, subject: Subject) -> String {
    let text = Printer::plain(terms).append(String::new(), subject, BRIEF);
    if text.len() < BRIEF { text } else { format!("{} ...", text.trim_end()) }
}

/// The hypotheses and the claim on one line, with the names of `let`s, if that takes under `characters`.
pub fn goal_line(terms: &Terms, statement: &Statement, spelling: &Spelling, characters: usize) -> Option<String> {
    // With no `let` to hide it, each form shows as a character at least. A large goal then costs nothing here.
    if spelling.lets.is_empty() && spelling.forms.len() >= characters {
        return None;
    }
    let printer = Printer::spelled(terms, spelling);
    let comma = if printer.style.is_some() { " => " } else { ", " };
    let start = |bytes: usize| {
        let mut text = String::new();
        for (position, &hypothesis) in statement.hypotheses.iter().enumerate().take(characters) {
            let joint = if position + 1 == statement.hypotheses.len() { " => " } else { comma };
            text = printer.append(text, Subject::Relation(hypothesis), bytes) + joint;
        }
        printer.append(text, Subject::Relation(statement.claim), bytes)
    };
    // A character takes up to four bytes.
    let text = Some(start(characters)).filter(|text| text.is_ascii()).unwrap_or_else(|| start(4 * characters));
    Some(text).filter(|text| text.chars().count() < characters)
}

/// A problem file with this one goal and all its names declared. It reads back as the same statement, whatever
/// `spelling` and `goal_name` hold, or it ends in a line that says that it is cut short and does not read back at all.
/// A certificate from elsewhere may also state what the parser refuses, such as `x := 13` for `x: 0..12`.
pub fn statement_text(terms: &Terms, statement: &Statement, spelling: &Spelling, goal_name: &str) -> String {
    let mut printer = Printer::spelled(terms, spelling);
    let parts = |&relation: &Relation| match printer.as_triple(relation) {
        Some((before, program, after)) => vec![before, program, after],
        None => vec![relation.left, relation.right],
    };
    let roots: Vec<Term> = statement.hypotheses.iter().chain([&statement.claim]).flat_map(parts).collect();
    let printed = printer.invent_names(roots, SHARED_SIZE);
    let mut text = match &printer.style {
        Some(style) => style.statement() + "\n",
        None => format!("semiring {}\n{}", semiring_text(terms.semiring()), declarations(terms, &printed)),
    };
    let definitions =
        printed.iter().filter_map(|&it| Some((format!("let {} = ", printer.name(it)?), Subject::Opened(it))));
    let hypotheses = statement.hypotheses.iter().map(|&it| ("assume ".to_owned(), Subject::Relation(it)));
    let name = if is_name(goal_name) { goal_name.to_owned() } else { GoalCode::name_at(0) };
    let goal = (format!("goal {name}: "), Subject::Relation(statement.claim));
    for (start, subject) in definitions.chain(hypotheses).chain([goal]) {
        text = printer.append(text + &start, subject, MAX_STATEMENT_MIB << 20) + "\n";
        if text.len() >= MAX_STATEMENT_MIB << 20 {
            return text + &format!("... The statement goes on past the limit of {MAX_STATEMENT_MIB} MiB.\n");
        }
    }
    let legend = legend(&text);
    text + &legend
}

fn declarations(terms: &Terms, printed: &[Term]) -> String {
    let as_name = |&term: &Term| if let Node::Name(name) = terms.node(term) { Some(name) } else { None };
    let (names, mut used): (_, BTreeSet<Name>) = (terms.names(), printed.iter().filter_map(as_name).collect());
    add_variables_for_labels(terms, &mut used);
    let of_sort = |sort: NameSort| Vec::from_iter(used.iter().copied().filter(|&name| names.sort(name) == sort));
    let line = |keyword: &str, listed: &[Name], values: &str| {
        let listed: Vec<&str> = listed.iter().map(|&name| names.text(name)).collect();
        if listed.is_empty() { String::new() } else { format!("{keyword} {}{values}\n", listed.join(", ")) }
    };
    let mut text = line("tests", &of_sort(NameSort::Test), "") + &line("actions", &of_sort(NameSort::Action), "");
    text += &line("var", &of_sort(NameSort::Weight), ": weight");
    for alike in of_sort(NameSort::Variable).chunk_by(|&x, &y| names.domain(x) == names.domain(y)) {
        text += &line("var", alike, &format!(": {}", domain_text(names, names.domain(alike[0]))));
    }
    text
}

/// Only a variable can declare a listed name.
fn add_variables_for_labels(terms: &Terms, used: &mut BTreeSet<Name>) {
    let names = terms.names();
    let labels = |name: Name| match (names.sort(name) == NameSort::Variable).then(|| names.domain(name)) {
        Some(Domain::Labels(labels)) => labels.as_slice(),
        _ => &[],
    };
    let mut missing: BTreeSet<Name> = used.iter().copied().filter(|&it| names.sort(it) == NameSort::Label).collect();
    used.iter().flat_map(|&name| labels(name)).for_each(|label| _ = missing.remove(label));
    for name in names.iter() {
        if missing.is_empty() {
            break;
        }
        if labels(name).iter().filter(|label| missing.remove(label)).count() > 0 {
            used.insert(name);
        }
    }
}

/// A letter of another script may look like a Latin one, or like an operator, so a comment says what each is.
fn legend(text: &str) -> String {
    if text.is_ascii() {
        return String::new();
    }
    let foreign: BTreeSet<char> = text.chars().filter(|c| !c.is_ascii()).collect();
    let entries: Vec<String> = foreign.into_iter().map(|c| format!("{c} U+{:04X}", u32::from(c))).collect();
    format!("# Characters outside ASCII: {}\n", entries.join(", "))
}
