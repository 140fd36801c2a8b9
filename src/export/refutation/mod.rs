//! A refutation in words: the run or the model, what each side weighs there, and why that breaks the claim.

mod atoms;
mod run;
mod trace;

use self::atoms::{Atoms, Others};
use self::trace::TakenSteps;
use super::document::{Block, Blocks, Inline, Written, counted, spans};
use super::heading::{name_span, names_of_goal};
use super::phrases::plain_text;
use crate::proof::certificate::Certificate;
use crate::syntax::regex::Style;
use crate::terms::{Spelling, Word};
use crate::trusted::certificate::Evidence;
use crate::trusted::kernel::{
    Countermodel, Exact, Family, Name, NameSort, Names, RelationKind, Semiring, Term, Terms, Weight,
};

const NO_ACTION: &str = "(no action at all)";

pub struct Refutation<'a> {
    pub certificate: &'a Certificate,
    pub countermodel: &'a Countermodel,
    /// If the model is that of one run.
    pub run: Option<(Word, Atoms)>,
    /// The tests of the goal.
    pub tests: Vec<Name>,
    /// If the goal was written as regular expressions.
    style: Option<Style<'a>>,
    /// How the side that breaks the claim gets from the first store to the last.
    trace: Option<TakenSteps>,
    /// Of the left side and the right.
    weights: [Weight; 2],
}

/// A run with only the tests that settle what `programs` weigh on it, and a sentence on the others if there are any.
pub fn run_text(terms: &Terms, spelling: &Spelling, programs: &[Term], word: &Word) -> (String, Option<&'static str>) {
    let atoms = Atoms::of(terms, spelling, programs, word, false);
    let spans = run::guarded_string(terms.names(), word, &atoms);
    let tests = terms.names_in(programs.iter().copied(), NameSort::Test);
    (if spans.is_empty() { NO_ACTION.to_owned() } else { plain_text(terms, &spans) }, legend(&atoms, &tests))
}

fn legend(atoms: &Atoms, tests: &[Name]) -> Option<&'static str> {
    let has_brackets = atoms.shown.iter().any(|it| !it.is_empty());
    (!tests.is_empty()).then_some(match (atoms.others, has_brackets) {
        (Others::Immaterial, true) => "Brackets show the tests that matter at each point of the run.",
        (Others::Immaterial, false) => "The tests make no difference.",
        (Others::False, true) => "Brackets show the tests at each point of the run; those left out are false.",
        (Others::False, false) => "Every test is false throughout.",
    })
}

impl<'a> Refutation<'a> {
    pub fn of(certificate: &'a Certificate) -> Option<Self> {
        let &Evidence::Refutation { ref countermodel, left, right } = certificate.evidence() else { return None };
        let (terms, statement) = (certificate.terms(), certificate.statement());
        let mut tests = names_of_goal(certificate);
        tests.retain(|&name| terms.names().sort(name) == NameSort::Test);
        let sides = [statement.claim.left, statement.claim.right];
        let run = certificate.word().map(|word| {
            let programs = if tests.is_empty() { &[][..] } else { &sides };
            // A hypothesis holds in one model, so the reader must be able to tell each test of it.
            let atoms =
                Atoms::of(terms, &certificate.notes.spelling, programs, &word, !statement.hypotheses.is_empty());
            (word, atoms)
        });
        let style = Style::of(terms, &certificate.notes.spelling);
        let mut refutation = Self { certificate, countermodel, run, tests, style, trace: None, weights: [left, right] };
        if let Some((word, _)) = refutation.run.as_ref().filter(|_| refutation.has_stores()) {
            let (side, unknowns) = (refutation.heavier(), |name| countermodel.weights.get(&name).copied());
            refutation.trace = trace::find(terms, sides[side], word, &unknowns, refutation.weights[side]);
        }
        Some(refutation)
    }

    fn semiring(&self) -> &Semiring {
        self.certificate.terms().semiring()
    }

    fn names(&self) -> &Names {
        self.certificate.terms().names()
    }

    /// A name, or in a regular expression what the action matches.
    pub fn name(&self, name: Name) -> Inline {
        self.style
            .as_ref()
            .map_or_else(|| name_span(self.names(), name), |it| Inline::Literal(it.action(name).to_owned()))
    }

    fn kind(&self) -> RelationKind {
        self.certificate.statement().claim.kind
    }

    fn is_weighted(&self) -> bool {
        *self.semiring().family() != Family::Bool
    }

    fn has_stores(&self) -> bool {
        !self.countermodel.start.is_empty()
    }

    /// The side that is not below the other, as the claim needs it to be: 0 for the left.
    fn heavier(&self) -> usize {
        usize::from(self.kind() == RelationKind::Above || self.semiring().is_below(self.weights[0], self.weights[1]))
    }

    fn side(&self, side: usize) -> &'static str {
        if self.kind() == RelationKind::Triple { "the program" } else { ["the left side", "the right side"][side] }
    }

    pub fn write(&self, out: &mut Blocks) -> Written {
        out.heading("Counterexample")?;
        if !self.countermodel.weights.is_empty() {
            out.paragraph(0, [spans!["Let "], self.unknowns(), spans!["."]].concat())?;
        }
        match (&self.run, &self.style) {
            (Some((word, _)), Some(style)) => self.string(word, style, out)?,
            (Some((word, atoms)), None) => self.run(word, atoms, out)?,
            (None, _) => self.model(out)?,
        }
        if self.countermodel.model.states > 1 || !self.has_stores() {
            out.block(Block::Picture)?;
        }
        if self.countermodel.floor != self.semiring().zero() {
            out.paragraph(0, self.floor())?;
        }
        let stores = if self.has_stores() { ", from every store" } else { "" };
        match (self.certificate.statement().hypotheses.len(), &self.run) {
            (0, _) => Ok(()),
            (_, Some(_)) => out
                .paragraph(0, spans![format!("Every hypothesis holds in the system that has only this run{stores}.")]),
            (_, None) => out.paragraph(
                0,
                spans![format!("Every hypothesis holds in this system, between all its states{stores}.")],
            ),
        }
    }

    fn unknowns(&self) -> Vec<Inline> {
        run::equations(self.names(), self.countermodel.weights.iter().map(|(&name, &weight)| (name, weight.into())))
    }

    fn string(&self, word: &Word, style: &Style, out: &mut Blocks) -> Written {
        let noun = if word.actions.is_empty() { "The empty string " } else { "The string " };
        let verdict = format!(
            " is matched by {} and not by the {}.",
            self.side(self.heavier()),
            ["right", "left"][self.heavier()]
        );
        out.paragraph(0, spans![noun, Inline::Literal(style.quoted(word)), verdict])
    }

    fn run(&self, word: &Word, atoms: &Atoms, out: &mut Blocks) -> Written {
        let or_else = |spans: Vec<Inline>, words: &str| if spans.is_empty() { spans![words] } else { spans };
        let string = or_else(run::guarded_string(self.names(), word, atoms), NO_ACTION);
        let mut verdict = Vec::new();
        if self.has_stores() {
            let (lead, steps) = match &self.trace {
                Some(trace) => {
                    let steps = or_else(run::moves(self.names(), word, atoms, &trace.moves), "(no step at all)");
                    (format!("{} can take the steps", self.side(self.heavier())), steps)
                }
                None => ("take the run".to_owned(), string),
            };
            let [start, end] = [&word.start, &word.end].map(|store| run::store(self.names(), store));
            for (words, formula) in [("From the store", start), (&lead, steps), ("to the store", end)] {
                out.paragraph(0, spans![words])?;
                out.formula(0, formula, "")?;
            }
            let actions = if word.actions.is_empty() { "no action" } else { "these actions" };
            verdict.push(format!("Between these two stores, with {actions}, ").into());
            verdict.extend(self.comparison());
        } else {
            out.paragraph(0, spans![if self.is_weighted() { "On the run" } else { "The run" }])?;
            out.formula(0, string, "")?;
            let [has, lacks] = [self.heavier(), 1 - self.heavier()].map(|side| self.side(side));
            verdict.extend(match self.kind() {
                _ if self.is_weighted() => self.comparison(),
                RelationKind::Triple => spans!["belongs to the program"],
                _ => spans![format!("belongs to {has}, and {lacks} has no such run")],
            });
        }
        verdict.push(".".into());
        if self.trace.as_ref().is_some_and(|trace| trace.weight != self.weights[self.heavier()]) {
            verdict.push(" Each weight counts all the steps that lead there, not only those shown.".into());
        }
        verdict.extend(self.consequence());
        verdict.extend(legend(atoms, &self.tests).map(|sentence| format!(" {sentence}").into()));
        out.paragraph(0, verdict)
    }

    fn model(&self, out: &mut Blocks) -> Written {
        let (Countermodel { model, from, to, start, end, .. }, names) = (self.countermodel, self.names());
        let system =
            format!("Take a system with {}, numbered from 0, in which", counted(model.states as usize, "state"));
        out.paragraph(0, spans![system])?;
        for name in names_of_goal(self.certificate) {
            let mut row = spans![self.name(name)];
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
                NameSort::Weight | NameSort::Variable | NameSort::Label => continue,
            }
            out.formula(0, row, "")?;
        }
        let place = |words: String, store| match self.has_stores() {
            true => [spans![words, " with "], run::store(names, store)].concat(),
            false => spans![words],
        };
        let ends = [place(format!("From state {from}"), start), place(format!(" to state {to}"), end), spans![", "]];
        out.paragraph(0, [ends.concat(), self.comparison(), spans!["."], self.consequence()].concat())
    }

    /// What the two sides weigh or, with no weights, which of them has a run.
    fn comparison(&self) -> Vec<Inline> {
        let ([left, right], has) = (self.weights, self.side(self.heavier()));
        match (self.is_weighted(), self.kind()) {
            (true, RelationKind::Triple) => spans!["the program weighs ", left],
            (true, _) => spans!["the left side weighs ", left, " and the right side ", right],
            (false, RelationKind::Triple) => spans!["the program has a run"],
            (false, _) => spans![format!("{has} has a run, and {} has no such run", self.side(1 - self.heavier()))],
        }
    }

    /// The verdict in a line, for a picture.
    pub fn caption(&self) -> Vec<Inline> {
        let Countermodel { from, to, floor, start, end, weights, .. } = self.countermodel;
        let store = |store| match self.has_stores() {
            true => [spans![" ("], run::store(self.names(), store), spans![")"]].concat(),
            false => Vec::new(),
        };
        let mut caption =
            [spans![format!("From {from}")], store(start), spans![format!(" to {to}")], store(end)].concat();
        caption.push(", ".into());
        caption.extend(self.comparison());
        if !weights.is_empty() {
            caption.extend([spans![", for "], self.unknowns()].concat());
        }
        if *floor != self.semiring().zero() {
            caption.extend(spans![", with the floor ", *floor]);
        }
        caption
    }

    /// What the claim asked of the two weights, where that is not plain.
    fn consequence(&self) -> Vec<Inline> {
        let semiring = self.semiring();
        let mut spans = match self.kind() {
            RelationKind::Triple => {
                return spans![" It starts where the precondition holds and ends where the postcondition fails."];
            }
            _ if !self.is_weighted() => return Vec::new(),
            RelationKind::Equal => Vec::new(),
            RelationKind::Below => self.not_below("left", "right"),
            RelationKind::Above => self.not_below("right", "left"),
        };
        if self.weights.contains(&semiring.zero()) {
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

    fn not_below(&self, lower: &str, upper: &str) -> Vec<Inline> {
        let needs = match self.semiring().family() {
            Family::Tropical(_) | Family::Exact(Exact::Tropical) => "to cost at least as much as",
            Family::Arctic(_) | Family::Exact(Exact::Arctic) => "to cost at most as much as",
            Family::Lukasiewicz(_) | Family::Godel(_) | Family::Exact(_) => "to weigh at most as much as",
            Family::Powerset(_) => "to weigh a subset of",
            _ => "to lie, in the semiring's order, below",
        };
        spans![format!(" The claim needs the {lower} side {needs} the {upper}.")]
    }

    fn floor(&self) -> Vec<Inline> {
        let floor = self.countermodel.floor;
        let [left, right] = self.weights.map(|weight| self.semiring().add(weight, floor));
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
