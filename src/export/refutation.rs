//! A refutation in words: the run or the model, what each side weighs there, and why that breaks the claim.

use super::document::{Block, Flow, Out, Span, counted, spans};
use super::heading::names_of_goal;
use crate::syntax::{weight_text, word_text};
use crate::terms::Word;
use crate::trusted::certificate::{Certificate, Evidence};
use crate::trusted::kernel::{Countermodel, Family, Name, NameSort, RelationKind, Semiring, Weight};

/// With more tests than this, an atom lists only those that hold.
const TESTS_IN_AN_ATOM: usize = 12;

pub struct Refutation<'a> {
    pub certificate: &'a Certificate,
    pub countermodel: &'a Countermodel,
    pub word: Option<Word>,
    /// The goal's tests, if there are few enough to show the false ones too.
    pub tests: Option<Vec<Name>>,
    left: Weight,
    right: Weight,
}

impl<'a> Refutation<'a> {
    pub fn of(certificate: &'a Certificate) -> Option<Self> {
        let &Evidence::Refutation { ref countermodel, left, right } = certificate.evidence() else { return None };
        let mut tests = names_of_goal(certificate);
        tests.retain(|&name| certificate.terms().names().sort(name) == NameSort::Test);
        let tests = (tests.len() <= TESTS_IN_AN_ATOM).then_some(tests);
        Some(Self { certificate, countermodel, word: certificate.word(), tests, left, right })
    }

    fn semiring(&self) -> &Semiring {
        self.certificate.terms().semiring()
    }

    pub fn is_weighted(&self) -> bool {
        *self.semiring().family() != Family::Bool
    }

    pub fn write(&self, out: &mut Out) -> Flow {
        out.heading("Counterexample")?;
        match &self.word {
            Some(word) => self.run(word, out)?,
            None => self.model(out)?,
        }
        out.block(Block::Picture)?;
        if self.countermodel.floor != self.semiring().zero() {
            out.paragraph(0, self.floor())?;
        }
        match (self.certificate.statement().hypotheses.len(), &self.word) {
            (0, _) => Flow::Continue(()),
            (_, Some(_)) => out.paragraph(0, spans!["Every hypothesis holds in the system that has only this run."]),
            (_, None) => out.paragraph(0, spans!["Every hypothesis holds in this system, between all its states."]),
        }
    }

    fn run(&self, word: &Word, out: &mut Out) -> Flow {
        out.paragraph(0, spans![if self.is_weighted() { "On the run" } else { "The run" }])?;
        out.formula(0, vec![Span::Code(self.run_text(word))], "")?;
        let mut verdict = if self.is_weighted() { self.weights() } else { spans![self.sides("belongs to"), "."] };
        verdict.extend(self.consequence());
        match &self.tests {
            Some(tests) if tests.is_empty() => {}
            Some(_) => verdict.push(" Brackets show the tests at each point of the run.".into()),
            None => verdict
                .push(" Brackets show the tests that hold at each point of the run; the others are false.".into()),
        }
        out.paragraph(0, verdict)
    }

    fn run_text(&self, word: &Word) -> String {
        let names = self.certificate.terms().names();
        let joined = |list: &[Name]| list.iter().map(|&name| names.text(name)).collect::<Vec<_>>().join(" ");
        match &self.tests {
            Some(tests) if tests.is_empty() && word.actions.is_empty() => "(no action at all)".to_owned(),
            Some(tests) if tests.is_empty() => joined(&word.actions),
            Some(tests) => word_text(self.certificate.terms(), word, tests),
            None => {
                let mut text = format!("[{}]", joined(&word.atoms[0]));
                for (&action, atom) in word.actions.iter().zip(&word.atoms[1..]) {
                    text += &format!(" {} [{}]", names.text(action), joined(atom));
                }
                text
            }
        }
    }

    fn model(&self, out: &mut Out) -> Flow {
        let (Countermodel { model, from, to, .. }, names) = (self.countermodel, self.certificate.terms().names());
        let system =
            format!("Take a system with {}, numbered from 0, in which", counted(model.states as usize, "state"));
        out.paragraph(0, spans![system])?;
        for name in names_of_goal(self.certificate) {
            let mut row = spans![Span::Code(names.text(name).to_owned())];
            match names.sort(name) {
                NameSort::Test => {
                    let states: Vec<String> =
                        model.tests.get(&name).into_iter().flatten().map(u32::to_string).collect();
                    row.push(match &states[..] {
                        [] => " holds nowhere".into(),
                        [state] => format!(" holds at state {state}").into(),
                        _ => format!(" holds at states {}", states.join(", ")).into(),
                    });
                }
                NameSort::Action => {
                    for &(from, to, weight) in model.actions.get(&name).into_iter().flatten() {
                        row.push(format!("{} from {from} to {to}", if row.len() == 1 { " goes" } else { "," }).into());
                        if self.is_weighted() {
                            row.extend(spans![" with weight ", weight]);
                        }
                    }
                    if row.len() == 1 {
                        row.push(" goes nowhere".into());
                    }
                }
                _ => todo!(),
            }
            out.formula(0, row, "")?;
        }
        let mut verdict = spans![format!("From state {from} to state {to}, ")];
        verdict.extend(if self.is_weighted() { self.weights() } else { spans![self.sides("there is a run of"), "."] });
        verdict.extend(self.consequence());
        out.paragraph(0, verdict)
    }

    /// Over `bool`: which side has the run.
    fn sides(&self, verb: &str) -> String {
        let (has, lacks) = if self.left == self.semiring().one() { ("left", "right") } else { ("right", "left") };
        let preposition = verb.rsplit(' ').next().unwrap_or(verb);
        match self.certificate.statement().claim.kind {
            RelationKind::Triple => format!("{verb} the program"),
            _ => format!("{verb} the {has} side but not {preposition} the {lacks} side"),
        }
    }

    fn weights(&self) -> Vec<Span> {
        match self.certificate.statement().claim.kind {
            RelationKind::Triple => spans!["the program weighs ", self.left, "."],
            _ => spans!["the left side weighs ", self.left, " and the right side ", self.right, "."],
        }
    }

    /// Both weights in a line, for a picture.
    pub fn caption(&self) -> String {
        let Countermodel { from, to, floor, .. } = *self.countermodel;
        let [left, right] = [self.left, self.right].map(|weight| weight_text(self.semiring(), weight));
        let mut caption = format!("From {from} to {to}, the left side weighs {left} and the right side {right}");
        if floor != self.semiring().zero() {
            caption += &format!(", with the floor {}", weight_text(self.semiring(), floor));
        }
        caption
    }

    /// What the claim asked of the two weights, where that is not plain.
    fn consequence(&self) -> Vec<Span> {
        let semiring = self.semiring();
        let mut spans = match self.certificate.statement().claim.kind {
            RelationKind::Triple => {
                return spans![" It starts where the precondition holds and ends where the postcondition fails."];
            }
            _ if !self.is_weighted() => return Vec::new(),
            RelationKind::Equal => Vec::new(),
            RelationKind::Below => self.not_below("left", "right"),
            RelationKind::Above => self.not_below("right", "left"),
        };
        if [self.left, self.right].contains(&semiring.zero()) {
            let or_dear = match semiring.family() {
                Family::Tropical(cap) => format!(" of cost {cap} or less"),
                _ => String::new(),
            };
            spans.extend(spans![
                " The weight ",
                semiring.zero(),
                format!(" means that there is no such run{or_dear}.")
            ]);
        }
        spans
    }

    fn not_below(&self, lower: &str, upper: &str) -> Vec<Span> {
        let needs = match self.semiring().family() {
            Family::Tropical(_) => "to cost at least as much as",
            Family::Arctic(_) => "to cost at most as much as",
            Family::Lukasiewicz(_) | Family::Godel(_) => "to weigh at most as much as",
            Family::Powerset(_) => "to weigh a subset of",
            _ => "to lie, in the semiring's order, below",
        };
        spans![format!(" The claim needs the {lower} side {needs} the {upper}.")]
    }

    fn floor(&self) -> Vec<Span> {
        let floor = self.countermodel.floor;
        let [left, right] = [self.left, self.right].map(|weight| self.semiring().add(weight, floor));
        spans![
            "The model has the floor ",
            floor,
            ": two weights count as equal if adding the floor to each makes them so. The two sides then weigh ",
            left,
            " and ",
            right,
            ", so the claim still fails.",
        ]
    }
}
