//! Guarded strings, models and counterexamples as JSON. Weights are strings in the problem language.

use serde_json::{Map, Value, json};

use crate::proof::certificate::Certificate;
use crate::syntax::regex::Style;
use crate::syntax::weight_text;
use crate::terms::Word;
use crate::trusted::certificate::Evidence;
use crate::trusted::kernel::{self, Countermodel, Name, NameSort, Store, Terms};

/// A word with more truth values than this lists only the tests that hold.
const MAX_TRUTH_VALUES: usize = 1 << 12;

/// The names of one sort that the statement of `certificate` mentions.
pub fn names(certificate: &Certificate, sort: NameSort) -> Vec<Name> {
    certificate.terms().names_in(certificate.statement().sides(), sort)
}

/// Each atom shows which of `tests` are false, if there is room.
pub fn word(terms: &Terms, word: &Word, tests: &[Name]) -> Value {
    let text = |name: &Name| terms.names().text(*name).to_owned();
    let tests = if tests.len() * word.atoms.len() <= MAX_TRUTH_VALUES { tests } else { &[] };
    let atom = |holds: &Vec<Name>| {
        let values = tests.iter().map(|test| (test, false)).chain(holds.iter().map(|test| (test, true)));
        Value::Object(values.map(|(test, value)| (text(test), value.into())).collect())
    };
    let steps = word.actions.iter().zip(&word.atoms[1..]).flat_map(|(action, next)| [text(action).into(), atom(next)]);
    std::iter::once(atom(&word.atoms[0])).chain(steps).collect()
}

pub fn counterexample(certificate: &Certificate) -> Option<Value> {
    let Evidence::Refutation { countermodel, left, right } = certificate.evidence() else { return None };
    let (terms, tests) = (certificate.terms(), names(certificate, NameSort::Test));
    let mut object = json!({
        "word": certificate.word().map(|it| word(terms, &it, &tests)),
        "lhs": weight_text(terms.semiring(), *left),
        "rhs": weight_text(terms.semiring(), *right),
        "model": model(terms, countermodel, &tests),
    });
    if let Some(style) = Style::of(terms, &certificate.notes.spelling) {
        object["string"] = certificate.word().map(|word| style.string(&word)).into();
    }
    if !countermodel.weights.is_empty() {
        let entry = |(&name, &weight)| (terms.names().text(name), weight_text(terms.semiring(), weight));
        object["weights"] = countermodel.weights.iter().map(entry).collect();
    }
    if !countermodel.start.is_empty() {
        object["start"] = store(terms, &countermodel.start);
        object["end"] = store(terms, &countermodel.end);
    }
    Some(object)
}

pub fn store(terms: &Terms, store: &Store) -> Value {
    let value = |value: kernel::Value| match value {
        kernel::Value::Number(number) => json!(number),
        kernel::Value::Truth(truth) => json!(truth),
        kernel::Value::Label(label) => json!(terms.names().text(label)),
    };
    store.iter().map(|(&variable, &it)| (terms.names().text(variable), value(it))).collect()
}

/// One field has all the warnings, a line each.
pub fn add_warnings(object: &mut Value, warnings: &[String]) {
    if !warnings.is_empty() {
        object["warning"] = warnings.join("\n").into();
    }
}

/// All of `tests` are listed, so that `wkat eval` takes them for tests even if they hold nowhere.
fn model(terms: &Terms, countermodel: &Countermodel, tests: &[Name]) -> Value {
    let Countermodel { model, from, to, floor, .. } = countermodel;
    let text = |name: &Name| terms.names().text(*name).to_owned();
    let weight = |weight| weight_text(terms.semiring(), weight);
    let mut holds: Map<String, Value> = tests.iter().map(|test| (text(test), json!([]))).collect();
    holds.extend(model.tests.iter().map(|(test, states)| (text(test), json!(states))));
    let actions = model.actions.iter().map(|(action, edges)| {
        (text(action), Value::from_iter(edges.iter().map(|&(from, to, it)| json!([from, to, weight(it)]))))
    });
    let actions = Map::from_iter(actions);
    json!({"states": model.states, "from": from, "to": to, "tests": holds, "actions": actions, "floor": weight(*floor)})
}
