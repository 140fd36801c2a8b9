//! Reads a certificate: its declarations, its statement, and then its proof or its model.
//!
//! All that the reader is trusted with is the statement: that the kernel is given the one that the file holds.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::de::DeserializeOwned;

use super::document::{
    ByName, Document, FORMAT, FiledDomain, FiledEvidence, FiledModel, FiledRelation, FiledValue, format_of,
};
use super::error::{Fault, ReadError};
use super::replay::Replay;
use super::{Checked, Numbered, limits, tables};
use crate::trusted::kernel::{
    Bounds, Countermodel, Domain, Kernel, Model, Name, NameSort, Node, Relation, RelationKind, Semiring, State,
    Statement, Term, Terms, Value,
};

/// An accepted file.
pub struct Reading<Notes> {
    pub checked: Checked,
    /// As the file has them. They cite the answer by the numbers in `numbered`, and cannot change it.
    pub notes: Notes,
    pub numbered: Numbered,
}

/// The text of a file in UTF-8, or in the encoding that its byte-order mark names.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Fault> {
    limits::file(bytes.len())?;
    match encoding_rs::UTF_8.decode(bytes) {
        (text, _, false) => Ok(text),
        _ => Err(Fault::NotText),
    }
}

/// The answer that `text` holds, if the kernel accepts it.
pub fn read<Notes: DeserializeOwned + Default>(text: &str) -> Result<Reading<Notes>, ReadError> {
    let document: Document<Notes> = parse(text.strip_prefix('\u{feff}').unwrap_or(text))?;
    let mut numbered = Numbered { format: document.format, ..Numbered::default() };
    let mut terms = declare(&document, &numbered)?;
    numbered.weights = document.weights.map(|table| tables::weights(table, &terms)).transpose()?;
    tables::terms(document.terms, &mut terms, &mut numbered)?;
    let statement = statement(&document, &terms, &numbered).map_err(|fault| fault.at("the statement", &terms))?;
    let mut kernel = Kernel::new(terms, statement).map_err(Fault::from)?;

    let checked = match &document.evidence {
        FiledEvidence::Proof { axioms, lemmas, steps, conclusion } => {
            let proof = Replay::new(&mut kernel, &mut numbered).proof(axioms, lemmas, steps, *conclusion)?;
            Checked::proof(kernel, proof)
        }
        FiledEvidence::Refutation(model) => {
            let countermodel = countermodel(model, kernel.terms(), &numbered)?;
            Checked::refutation(kernel, countermodel, Bounds::default())
        }
    };
    Ok(Reading { checked: checked.map_err(Fault::from)?, notes: document.notes, numbered })
}

fn parse<Notes: DeserializeOwned + Default>(text: &str) -> Result<Document<'_, Notes>, Fault> {
    let digits = format_of(text).ok_or(Fault::NotACertificate)?;
    let Ok(format @ 1..=FORMAT) = digits.parse() else {
        return Err(Fault::OtherFormat(digits.chars().take(20).collect()));
    };
    limits::document(text)?;
    let document: Document<Notes> = ron::from_str(text).map_err(|error| Fault::Ron(Box::new(error)))?;
    // RON also reads `1_0` as a number.
    if document.format == format { Ok(document) } else { Err(Fault::OtherFormat(document.format.to_string())) }
}

fn declare<Notes>(document: &Document<Notes>, numbered: &Numbered) -> Result<Terms, Fault> {
    let Document { semiring, tests, actions, unknowns, variables, weights, .. } = document;
    limits::semiring(semiring)?;
    let mut terms = Terms::new(Semiring::new(semiring.clone())?);
    if terms.semiring().size().is_none() {
        numbered.format_2("a semiring with no size")?;
    }
    if terms.semiring().size().is_none() != weights.is_some() {
        return Err(Fault::Expected("a table of `weights` exactly if the semiring has no size"));
    }
    if unknowns.is_some() || variables.is_some() {
        numbered.format_2("a list of unknowns or variables")?;
    }
    for (names, sort) in
        [(Some(tests), NameSort::Test), (Some(actions), NameSort::Action), (unknowns.as_ref(), NameSort::Weight)]
    {
        for name in names.into_iter().flatten() {
            terms.declare(name, sort)?;
        }
    }
    for (variable, domain) in variables.iter().flatten() {
        let domain = match domain {
            &FiledDomain::Range(least, most) => Domain::Range(least, most),
            FiledDomain::Bool => Domain::Bool,
            FiledDomain::Labels(labels) => {
                Domain::Labels(labels.iter().map(|it| terms.declare(it, NameSort::Label)).collect::<Result<_, _>>()?)
            }
        };
        terms.declare_variable(variable, domain)?;
    }
    Ok(terms)
}

fn statement<Notes>(document: &Document<Notes>, terms: &Terms, numbered: &Numbered) -> Result<Statement, Fault> {
    let relation = |&(kind, left, right): &FiledRelation| {
        let relation = Relation { kind, left: numbered.term(left)?, right: numbered.term(right)? };
        if kind == RelationKind::Triple && !is_triple(terms, relation) {
            return Err(Fault::Expected("a triple to have the sides `(b e) !c` and `0`"));
        }
        Ok(relation)
    };
    let hypotheses = document.hypotheses.iter().map(relation).collect::<Result<_, _>>()?;
    let statement = Statement { hypotheses, claim: relation(&document.claim)? };
    limits::statement(terms, &statement)?;
    Ok(statement)
}

fn is_triple(terms: &Terms, Relation { left, right, .. }: Relation) -> bool {
    let Node::Seq(guarded, fails) = terms.node(left) else { return false };
    let parts = (terms.node(guarded), terms.node(fails));
    matches!(parts, (Node::Seq(before, _), Node::Not(_)) if terms.is_test(before)) && right == Term::ZERO
}

fn countermodel(filed: &FiledModel, terms: &Terms, numbered: &Numbered) -> Result<Countermodel, Fault> {
    let FiledModel { states, from, to, floor, tests, actions, unknowns, start, end } = filed;
    if unknowns.is_some() || start.is_some() || end.is_some() {
        numbered.format_2("a model with unknowns or stores")?;
    }
    let edge = |&(from, to, weight): &(State, State, u32)| Ok((from, to, numbered.weight(weight)?));
    let value = |value: &FiledValue| match value {
        &FiledValue::Number(number) => Ok(Value::Number(number)),
        &FiledValue::Truth(truth) => Ok(Value::Truth(truth)),
        FiledValue::Label(label) => name(terms, label, (NameSort::Label, "listed names")).map(Value::Label),
    };
    let store = |store: &Option<_>| by_name(terms, store.as_ref(), (NameSort::Variable, "variables"), value);
    let tests = by_name(terms, Some(tests), (NameSort::Test, "tests"), |states| Ok(states.clone()))?;
    let actions = by_name(terms, Some(actions), (NameSort::Action, "actions"), |it| it.iter().map(edge).collect())?;
    Ok(Countermodel {
        model: Model { states: *states, tests, actions },
        from: *from,
        to: *to,
        floor: numbered.weight(*floor)?,
        weights: by_name(terms, unknowns.as_ref(), (NameSort::Weight, "unknowns"), |&it| numbered.weight(it))?,
        start: store(start)?,
        end: store(end)?,
    })
}

/// A sort of names, and what a message calls them.
type Among = (NameSort, &'static str);

fn name(terms: &Terms, text: &str, (sort, among): Among) -> Result<Name, Fault> {
    let found = terms.names().find(text).filter(|&name| terms.names().sort(name) == sort);
    found.ok_or_else(|| Fault::Undeclared { text: text.to_owned(), among })
}

fn by_name<T, R>(
    terms: &Terms,
    filed: Option<&ByName<T>>,
    among: Among,
    read: impl Fn(&T) -> Result<R, Fault>,
) -> Result<BTreeMap<Name, R>, Fault> {
    filed.into_iter().flat_map(|it| &it.0).map(|(text, it)| Ok((name(terms, text, among)?, read(it)?))).collect()
}
