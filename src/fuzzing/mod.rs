//! What the targets in `fuzz/` run. Each takes any bytes, and panics only if it has found a fault.
//!
//! Beyond not crashing, a refusal must be short and safe to print, and what is accepted must print as a statement that
//! reads back the same.

#[cfg(test)]
mod tests;

use crate::proof::certificate::Certificate;
use crate::syntax::{Expression, Options, Problem, Source, read_expression, read_problem, statement_text};
use crate::terms::{Copier, Goal, Spelling};
use crate::trusted::kernel::{Evaluator, Model, Rejection, Relation, RelationKind, Statement, Terms};
use crate::trusted::printable::printable;

/// The longest message, in characters, with every one of them escaped.
const LONGEST_MESSAGE: usize = 8000;
/// Larger terms are read but not printed, which would only slow the search down.
const PRINTED_TERMS: usize = 20_000;

/// A problem file, in any encoding. Its length decides whether `--letters` is given.
pub fn problem(bytes: &[u8]) {
    let options = Options { letters: bytes.len().is_multiple_of(4), ..Options::default() };
    let Some(problem) = source(bytes).and_then(|it| accepted(read_problem(Some(&it), &options, None))) else { return };
    for index in 0..problem.len() {
        problem.warnings(index).iter().for_each(|warning| assert_message(&warning.text));
        let (messages, others): (Vec<String>, Vec<Goal>) = problem.other_readings(index).into_iter().unzip();
        messages.iter().for_each(|message| assert_message(message));
        for goal in others.into_iter().chain([problem.goal(index)]) {
            let is_read = assert_reads_back(&goal.terms, &goal.statement, &goal.spelling, &goal.name);
            assert!(is_read, "what the parser took is refused once it is printed");
        }
    }
}

/// Regular expressions as programmers write them.
pub fn regex(bytes: &[u8]) {
    problem(&[b"regex\ngoal ", bytes].concat());
}

/// Regular expressions as textbooks write them.
pub fn alphabet(bytes: &[u8]) {
    problem(&[b"alphabet 01ab\ngoal ", bytes].concat());
}

/// The first store of an expression, on the first line, and the expression. The kernel may find only a variable unset.
pub fn store(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let (start, expression) = text.split_once('\n').unwrap_or((&text, "n := n + 1"));
    let vars = ["m, n: -2..3", "done: bool", "light: {red, green}"].map(String::from).into();
    let options = Options { semiring: Some("arctic".into()), vars, start: Some(start.into()), ..Options::default() };
    let Some(read) = accepted(read_expression(None, &options, expression, None, None)) else { return };
    let (model, start) = (Model { states: 1, ..Model::default() }, read.start.expect("one was given"));
    match Evaluator::new(&read.terms, &model).and_then(|mut it| it.outcomes(read.term, 0, &start)) {
        Err(why) if !why.is_limit() && !matches!(why, Rejection::NoValue(_)) => panic!("{why}"),
        _ => {}
    }
}

/// A file that starts like one in the `gkat` format, and goes on with these bytes.
pub fn gkat(bytes: &[u8]) {
    problem(&[b"(", bytes.strip_prefix(b"(").unwrap_or(bytes)].concat());
}

/// A certificate. One that is accepted must be accepted again once it is written.
pub fn certificate(bytes: &[u8]) {
    let Some(certificate) = accepted(Certificate::decode(bytes)) else { return };
    let (notes, mut written) = (&certificate.notes, Vec::new());
    assert_reads_back(certificate.terms(), certificate.statement(), &notes.spelling, &notes.goal);
    certificate.write(&mut written).expect("a vector takes any bytes");
    let again = Certificate::decode(&written).unwrap_or_else(|why| panic!("it is rejected once written: {why}"));
    assert_eq!(again.is_proof(), certificate.is_proof());
}

/// A word, and then the same bytes as a model file. The kernel must find no fault with either.
pub fn word_or_model(bytes: &[u8]) {
    let semiring = ["bool", "product(arctic(3), powerset(r, w))", "tropical(5)", "godel(5)"][bytes.len() % 4];
    let file = Source::from_text(&format!("semiring {semiring} tests ready actions load let twice = load load"));
    let read = |word, model| accepted(read_expression(Some(&file), &Options::default(), "(p a + twice)*", word, model));
    let (word, model) = (String::from_utf8_lossy(bytes), source(bytes));
    let expressions = [read(Some(&word), None), model.as_ref().and_then(|model| read(None, Some(model)))];
    for Expression { terms, term, word, model, .. } in expressions.into_iter().flatten() {
        let semiring = terms.semiring();
        let model = model.or_else(|| Some(word?.countermodel(semiring, semiring.zero()).model)).expect("one was given");
        Evaluator::new(&terms, &model).and_then(|mut it| it.row(term, 0)).expect("the reader has checked the model");
    }
}

fn source(bytes: &[u8]) -> Option<Source> {
    accepted(Source::decode("input", Ok(bytes.to_vec())))
}

fn accepted<T>(result: Result<T, impl ToString>) -> Option<T> {
    result.map_err(|why| assert_message(&why.to_string())).ok()
}

fn assert_message(message: &str) {
    assert!(message.chars().count() <= LONGEST_MESSAGE, "too long: {message}");
    assert_printable(message);
}

fn assert_printable(text: &str) {
    assert!(text.split('\n').all(|line| printable(line) == line), "not safe to print: {text:?}");
}

/// Says whether the parser takes the printed statement. See [`read_back`].
fn assert_reads_back(terms: &Terms, statement: &Statement, spelling: &Spelling, name: &str) -> bool {
    if terms.len() > PRINTED_TERMS {
        return true;
    }
    let text = statement_text(terms, statement, spelling, name);
    assert_printable(&text);
    let Some(problem) = read_back(terms, statement, &text) else { return false };
    assert!(problem.len() == 1 && is_stated_by(terms, statement, &problem.goal(0)), "it reads otherwise:\n{text}");
    true
}

/// The problem that `text`, the printed `statement`, reads as. Only one over variables may be refused: the kernel gives
/// a meaning to slips that the parser points out, such as `x := 13` for `x: 0..12`.
pub(crate) fn read_back(terms: &Terms, statement: &Statement, text: &str) -> Option<Problem> {
    match read_problem(Some(&Source::from_text(text)), &Options::default(), None) {
        Ok(problem) => Some(problem),
        Err(_) if terms.subterms(statement.sides()).into_iter().any(|it| terms.node(it).uses_store()) => None,
        Err(why) => panic!("{why}\nin\n{text}"),
    }
}

/// Whether `goal` has this semiring, and these sorts, hypotheses and claim, bracket for bracket.
pub(crate) fn is_stated_by(terms: &Terms, statement: &Statement, goal: &Goal) -> bool {
    let relations = |statement: &Statement| -> Vec<Relation> {
        let plain = |&it: &Relation| match it.kind {
            RelationKind::Triple => Relation { kind: RelationKind::Equal, ..it },
            _ => it,
        };
        statement.hypotheses.iter().chain([&statement.claim]).map(plain).collect()
    };
    let (mut store, mut copier) = (terms.clone(), Copier::new(&goal.terms));
    let copies = relations(&goal.statement).into_iter().map(|relation| copier.relation(&mut store, relation));
    terms.semiring().family() == goal.terms.semiring().family()
        && copies.collect::<Result<Vec<_>, _>>() == Ok(relations(statement))
}
