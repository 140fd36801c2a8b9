//! An invariant argument as two tables: the right side's automaton, and where the runs of the left side can be in it.
//!
//! Each row is read off a theorem of the certificate.

use super::account::{Argument, Conditions, Extent};
use super::document::{Block, Blocks, Inline, Tabular, Written, counted, joined, spans};
use crate::proof::Fact;
use crate::syntax::{NameKind, Piece};
use crate::trusted::kernel::{Term, Terms};

/// `line` is what the line above says, which may hold the argument's claim in a context.
pub fn write(terms: &Terms, argument: &Argument, line: Fact, depth: usize, out: &mut Blocks) -> Written {
    let (claim, count) = (argument.claim, counted(argument.states.len(), "state"));
    let mut opening = match (claim.left, claim.right) == (line.left, line.right) {
        true => spans!["Read the right side"],
        false => spans!["To show ", claim, ", read the right side"],
    };
    opening.push(match argument.extent {
        Extent::Whole => format!(" as an automaton with {count}.").into(),
        Extent::Start => format!(" as an automaton. Here is the start of it, with {count}.").into(),
        Extent::BesideStores => " as an automaton, whose states say what it still allows.".into(),
    });
    out.paragraph(depth, opening)?;
    if argument.extent != Extent::BesideStores {
        out.block(Block::Table(automaton(argument, depth)))?;
    }
    let start = if argument.extent == Extent::BesideStores { "" } else { ", from state 0" };
    let loops = if argument.assertions.len() > 1 { " Each loop keeps its invariant." } else { "" };
    let course = format!("Follow the left side through it{start}.{loops} Where it ends, the right side may too.");
    out.paragraph(depth, spans![course])?;
    out.block(Block::Table(assertions(terms, argument, depth)))
}

fn automaton(argument: &Argument, depth: usize) -> Tabular {
    let mut rows = Vec::new();
    for (number, state) in argument.states.iter().enumerate() {
        let mut first = Some([spans![number.to_string()], spans![Inline::Tidied(state.allows)]]);
        let mut row = |on: Vec<Inline>, to: Vec<Inline>| {
            let [state, allows] = first.take().unwrap_or_default();
            rows.push(vec![state, allows, on, to]);
        };
        for &(label, to) in &state.edges {
            row(spans![Inline::Tidied(label)], spans![to.to_string()]);
        }
        if state.edges.is_empty() {
            row(Vec::new(), Vec::new());
        }
        if state.has_more_edges {
            row(spans!["and more"], Vec::new());
        }
    }
    Tabular::new(depth, ["state", "allows", "on", "goes to"].map(|it| spans![it]).into(), rows)
}

fn assertions(terms: &Terms, argument: &Argument, depth: usize) -> Tabular {
    let assertions = &argument.assertions;
    let cases = || assertions.iter().flat_map(|it| &it.cases);
    let mut variables: Vec<Term> = cases().flat_map(|case| &case.guard.store).map(|it| it.0).collect();
    variables.sort_unstable_by_key(|&variable| terms.variable(variable));
    variables.dedup();
    let is_weighted = cases().any(|case| !case.guard.weights.is_empty());
    // A state needs no number if what it allows stands beside it.
    let is_beside = argument.extent == Extent::BesideStores;
    let needs_numbers = !is_beside || cases().any(|case| case.states[0] >= argument.states.len());
    let mut rows = Vec::new();
    for assertion in assertions {
        let mut place = match assertion.loop_body {
            Some(body) => spans!["the loop over ", body],
            None => spans!["the end"],
        };
        if assertion.cases.is_empty() {
            rows.push(vec![[std::mem::take(&mut place), spans![" is not reached"]].concat()]);
        }
        for case in &assertion.cases {
            let numbers = case.states.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
            let state = Vec::from_iter(needs_numbers.then(|| numbers.into()));
            let allows = argument.states.get(case.states[0]).filter(|_| is_beside).map(|it| Inline::Tidied(it.allows));
            let guard = guard_cells(terms, &case.guard, &variables, is_weighted);
            rows.push([vec![std::mem::take(&mut place), state], guard, vec![Vec::from_iter(allows)]].concat());
        }
        if assertion.left_out > 0 {
            rows.push(vec![spans![format!("(and {} more)", assertion.left_out)]]);
        }
    }
    let variables = variables.iter().map(|&variable| spans![variable]);
    let head = [spans!["at"], spans!["state"], spans!["tests"]]
        .into_iter()
        .chain(variables)
        .chain([spans!["weight"], spans!["the right side allows"]]);
    Tabular::new(depth, head.collect(), rows)
}

fn guard_cells(terms: &Terms, guard: &Conditions, variables: &[Term], is_weighted: bool) -> Vec<Vec<Inline>> {
    let tests = joined(guard.tests.iter().map(|&test| spans![Inline::Tidied(test)]), " and ".into());
    let value = |variable: &Term| match guard.store.iter().find(|it| it.0 == *variable) {
        Some(&(_, Some(value))) => spans![value],
        Some(_) => spans![Piece::Builtin("any")],
        None => Vec::new(),
    };
    let weight = match &guard.weights[..] {
        [] if is_weighted => spans![terms.semiring().one()],
        weights => joined(weights.iter().map(|&weight| spans![weight]), " times ".into()),
    };
    [tests].into_iter().chain(variables.iter().map(value)).chain([weight]).collect()
}

/// Why the rows of the tables amount to a proof. It is said once, at the end of the document.
pub fn explain_method(out: &mut Blocks) -> Written {
    let name = |text: &str| Inline::Name(text.to_owned(), NameKind::Metavariable);
    out.heading("Why an invariant argument is a proof")?;
    out.paragraph(
        0,
        spans![
            "Let ",
            name("P_q"),
            " be the runs that lead to state ",
            name("q"),
            ", and ",
            name("F_q"),
            " what the state allows. Left induction shows that ",
            name("P_q"),
            " followed by ",
            name("F_q"),
            " is below the right side. Now read the left side piece by piece, keeping track of the states that its \
             runs can be in, with the tests that then hold, the values assigned and the weight that has built up. \
             One round of a loop leads from its invariant back into it, so by right induction any number of rounds \
             does. In the end every run lies in some ",
            name("P_q"),
            ", at a point where ",
            name("F_q"),
            " may stop at once. So the left side is below the right side.",
        ],
    )
}
