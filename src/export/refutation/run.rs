//! Runs and stores as formulas.

use super::atoms::Atoms;
use super::trace::TakenStep;
use crate::export::document::{Inline, joined, spans};
use crate::export::heading::name_span;
use crate::syntax::Piece;
use crate::terms::Word;
use crate::trusted::kernel::{Name, Names, RelationKind, Store, Value};

/// So many copies of an action are written as a power.
const SHORTEST_POWER: usize = 5;

/// `[p] a b [!q]`. It is empty if there is no action and no test matters.
pub fn guarded_string(names: &Names, word: &Word, atoms: &Atoms) -> Vec<Inline> {
    let (mut items, mut point) = (Vec::from_iter(atoms.bracket(0)), 0);
    while let Some(&action) = word.actions.get(point) {
        let repeats = |later: &usize| word.actions[*later] == action && atoms.shown[*later].is_empty();
        let copies = 1 + (point + 1..word.actions.len()).take_while(repeats).count();
        match copies >= SHORTEST_POWER {
            true => items.push(spans![name_span(names, action), Piece::Power(copies as u32)]),
            false => items.extend(vec![spans![name_span(names, action)]; copies]),
        }
        point += copies;
        items.extend(atoms.bracket(point));
    }
    joined(items, Piece::Times.into())
}

/// `[p]; x := 1; @2; a`.
pub fn moves(names: &Names, word: &Word, atoms: &Atoms, moves: &[TakenStep]) -> Vec<Inline> {
    let mut items = Vec::from_iter(atoms.bracket(0));
    for &step in moves {
        match step {
            TakenStep::Action(point) => {
                items.push(spans![name_span(names, word.actions[point])]);
                items.extend(atoms.bracket(point + 1));
            }
            TakenStep::Assign(variable, to) => {
                items.push(spans![name_span(names, variable), Piece::Assign, value(names, to)])
            }
            TakenStep::Weigh(weight) => items.push(spans![Piece::At, weight]),
        }
    }
    joined(items, Piece::Semicolon.into())
}

/// `n = 3, done = true`.
pub fn store(names: &Names, store: &Store) -> Vec<Inline> {
    equations(names, store.iter().map(|(&variable, &it)| (variable, value(names, it))))
}

pub fn equations(names: &Names, values: impl Iterator<Item = (Name, Inline)>) -> Vec<Inline> {
    let equation = |(name, value)| vec![name_span(names, name), Piece::Relation(RelationKind::Equal).into(), value];
    joined(values.map(equation), ", ".into())
}

fn value(names: &Names, value: Value) -> Inline {
    match value {
        Value::Number(number) => Piece::Number(number).into(),
        Value::Truth(truth) => Piece::Builtin(if truth { "true" } else { "false" }).into(),
        Value::Label(label) => name_span(names, label),
    }
}
