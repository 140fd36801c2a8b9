//! Reads a certificate by running it through the kernel.
//!
//! Each entry becomes one call of the kernel, and a number can cite only what came before it. So all that this file is
//! trusted with is the statement: that the kernel is given the one that the file holds. The cost is linear in the
//! file and in the sizes of the rules that it instantiates.

use super::document::{Document, FORMAT, FiledEvidence, FiledLemma, FiledModel, FiledRelation, format_of};
use super::entries::Entries;
use super::error::{Fault, ReadError};
use super::limits::{self, Tally};
use super::{Certificate, Notes};
use crate::trusted::kernel::{
    Countermodel, Equation, Inference, Kernel, Model, Name, NameSort, Node, Relation, RelationKind, Rule, Semiring,
    Sort, Statement, Term, Terms, Theorem, Weight,
};

/// What the numbers of the file stand for, so far.
#[derive(Default)]
pub struct Numbered {
    terms: Vec<Term>,
    steps: Vec<Theorem>,
    rules: Vec<Rule>,
}

impl Numbered {
    #[inline]
    pub fn term(&self, number: u32) -> Result<Term, Fault> {
        cited(&self.terms, "term", number)
    }

    #[inline]
    pub fn step(&self, number: u32) -> Result<Theorem, Fault> {
        cited(&self.steps, "step", number)
    }

    #[inline]
    pub fn rule(&self, number: u32) -> Result<Rule, Fault> {
        cited(&self.rules, "rule", number)
    }
}

#[inline]
fn cited<T: Copy>(known: &[T], what: &'static str, number: u32) -> Result<T, Fault> {
    match known.get(number as usize) {
        Some(&found) => Ok(found),
        None => Err(Fault::NotYet { what, number, known: known.len() }),
    }
}

impl Certificate {
    /// As [`Certificate::read`], from UTF-8 or from the encoding that a byte-order mark names.
    pub fn decode(bytes: &[u8]) -> Result<Self, ReadError> {
        limits::file(bytes.len())?;
        match encoding_rs::UTF_8.decode(bytes) {
            (text, _, false) => Self::read(&text),
            _ => Err(Fault::NotText.into()),
        }
    }

    /// The certificate that `text` holds, if the kernel accepts it.
    pub fn read(text: &str) -> Result<Self, ReadError> {
        let document = parse(text.strip_prefix('\u{feff}').unwrap_or(text))?;
        let mut numbered = Numbered::default();
        let mut terms = declare(&document)?;
        read_terms(document.terms, &mut terms, &mut numbered)?;
        let statement = statement(&document, &terms, &numbered).map_err(|fault| fault.at("the statement", &terms))?;
        let mut kernel = Kernel::new(terms, statement).map_err(Fault::from)?;

        let mut certificate = match &document.evidence {
            FiledEvidence::Proof { axioms, lemmas, steps, conclusion } => {
                let mut replay = Replay::new(&mut kernel, &mut numbered);
                let proof = replay.proof(axioms, lemmas, steps, *conclusion)?;
                Certificate::proof(kernel, proof, Notes::default())
            }
            FiledEvidence::Refutation(model) => {
                let countermodel = countermodel(model, kernel.terms())?;
                Certificate::refutation(kernel, countermodel, Notes::default())
            }
        }
        .map_err(Fault::from)?;

        let notes = document.notes.resolve(&certificate.kernel, &numbered);
        certificate.notes = notes.map_err(|fault| fault.at("the notes", certificate.terms()))?;
        Ok(certificate)
    }
}

fn parse(text: &str) -> Result<Document<'_>, Fault> {
    let format = format_of(text).ok_or(Fault::NotACertificate)?;
    if format.parse() != Ok(FORMAT) {
        return Err(Fault::OtherFormat(format.chars().take(20).collect()));
    }
    limits::document(text)?;
    let document: Document = ron::from_str(text).map_err(|error| Fault::Ron(Box::new(error)))?;
    // RON also reads `1_0` as a number.
    if document.format == FORMAT { Ok(document) } else { Err(Fault::OtherFormat(document.format.to_string())) }
}

fn declare(document: &Document) -> Result<Terms, Fault> {
    limits::semiring(&document.semiring)?;
    let mut terms = Terms::new(Semiring::new(document.semiring.clone())?);
    for (names, sort) in [(&document.tests, NameSort::Test), (&document.actions, NameSort::Action)] {
        for name in names {
            terms.declare(name, sort)?;
        }
    }
    Ok(terms)
}

fn read_terms(table: &str, terms: &mut Terms, numbered: &mut Numbered) -> Result<(), ReadError> {
    let mut entries = Entries::new(table);
    while entries.advance() {
        let term = node(&mut entries, terms, numbered).and_then(|node| Ok(terms.make(node)?));
        let term = term.map_err(|fault| fault.at(&place("term", numbered.terms.len(), &entries), terms))?;
        numbered.terms.push(term);
        limits::listed_terms(numbered.terms.len())?;
    }
    Ok(())
}

#[inline]
fn node(entries: &mut Entries, terms: &Terms, numbered: &Numbered) -> Result<Node, Fault> {
    let keyword = entries.word();
    let mut part = || numbered.term(entries.number()?);
    let node = match keyword {
        "." => Node::Seq(part()?, part()?),
        "+" => Node::Plus(part()?, part()?),
        "!" => Node::Not(part()?),
        "*" => Node::Star(part()?),
        "@" => Node::Scale(part()?, part()?),
        "w+" => Node::WeightSum(part()?, part()?),
        "w." => Node::WeightProduct(part()?, part()?),
        "w*" => Node::WeightStar(part()?),
        "zero" => Node::Zero,
        "one" => Node::One,
        "weight" => Node::Weight(Weight(entries.number()?)),
        "?term" => Node::Metavariable(Sort::Term, entries.number()?),
        "?test" => Node::Metavariable(Sort::Test, entries.number()?),
        "?weight" => Node::Metavariable(Sort::Weight, entries.number()?),
        "name" => {
            let text = entries.word();
            let undeclared = || Fault::Undeclared { text: text.to_owned(), among: "tests or actions" };
            Node::Name(terms.names().find(text).ok_or_else(undeclared)?)
        }
        _ => return Err(Fault::Expected("an operator")),
    };
    entries.end()?;
    Ok(node)
}

fn place(what: &str, number: usize, entries: &Entries) -> String {
    format!("{what} {number} (`{}`)", String::from_iter(entries.line().chars().take(60)))
}

fn statement(document: &Document, terms: &Terms, numbered: &Numbered) -> Result<Statement, Fault> {
    let relation = |&(kind, left, right): &FiledRelation| {
        let relation = Relation { kind, left: numbered.term(left)?, right: numbered.term(right)? };
        if kind == RelationKind::Triple && (terms.as_triple(relation.left).is_none() || relation.right != Term::ZERO) {
            return Err(Fault::Expected("a triple to have the sides `(b e) !c` and `0`"));
        }
        Ok(relation)
    };
    let hypotheses = document.hypotheses.iter().map(relation).collect::<Result<_, _>>()?;
    let statement = Statement { hypotheses, claim: relation(&document.claim)? };
    limits::statement(terms, &statement)?;
    Ok(statement)
}

fn countermodel(filed: &FiledModel, terms: &Terms) -> Result<Countermodel, Fault> {
    let name = |text: &String, sort: NameSort, among: &'static str| -> Result<Name, Fault> {
        let found = terms.names().find(text).filter(|&name| terms.names().sort(name) == sort);
        found.ok_or_else(|| Fault::Undeclared { text: text.clone(), among })
    };
    let mut model = Model { states: filed.states, ..Model::default() };
    for (test, states) in &filed.tests {
        model.tests.insert(name(test, NameSort::Test, "tests")?, states.clone());
    }
    for (action, edges) in &filed.actions {
        model.actions.insert(name(action, NameSort::Action, "actions")?, edges.clone());
    }
    Ok(Countermodel { model, from: filed.from, to: filed.to, floor: filed.floor, ..Default::default() })
}

struct Replay<'a> {
    kernel: &'a mut Kernel,
    numbered: &'a mut Numbered,
    tally: Tally,
    /// The operands of the current step, kept to save allocating them.
    given: Vec<Term>,
    premises: Vec<Theorem>,
}

impl<'a> Replay<'a> {
    fn new(kernel: &'a mut Kernel, numbered: &'a mut Numbered) -> Self {
        Self { kernel, numbered, tally: Tally::default(), given: Vec::new(), premises: Vec::new() }
    }

    fn proof(
        &mut self,
        axioms: &[String],
        lemmas: &[FiledLemma],
        steps: &str,
        last: u32,
    ) -> Result<Theorem, ReadError> {
        for name in axioms {
            self.numbered.rules.push(self.kernel.axiom(name).map_err(Fault::from)?);
        }
        for lemma in lemmas {
            let place = || format!("lemma {:?}", lemma.name);
            let premises = self.begin_lemma(lemma).map_err(|fault| fault.at(&place(), self.kernel.terms()))?;
            self.steps(lemma.steps)?;
            self.end_lemma(lemma, &premises).map_err(|fault| fault.at(&place(), self.kernel.terms()))?;
        }
        self.steps(steps)?;
        let proof = self.numbered.step(last).and_then(|proof| Ok(self.kernel.proves_claim(proof).map(|()| proof)?));
        proof.map_err(|fault| fault.at(&format!("the conclusion, step {last}"), self.kernel.terms()))
    }

    fn begin_lemma(&mut self, lemma: &FiledLemma) -> Result<Vec<Equation>, Fault> {
        let equation =
            |&(left, right)| Ok(Equation { left: self.numbered.term(left)?, right: self.numbered.term(right)? });
        let premises: Vec<Equation> = lemma.premises.iter().map(equation).collect::<Result<_, Fault>>()?;
        self.kernel.begin_lemma(premises.clone())?;
        Ok(premises)
    }

    fn end_lemma(&mut self, lemma: &FiledLemma, premises: &[Equation]) -> Result<(), Fault> {
        let proof = self.numbered.step(lemma.conclusion)?;
        let conclusion = self.kernel.equation(proof);
        let sides = premises.iter().chain([&conclusion]).flat_map(|it| [it.left, it.right]);
        self.tally.lemma(self.kernel.terms(), sides)?;
        self.numbered.rules.push(self.kernel.end_lemma(super::filed_notes::label(&lemma.name)?, proof)?);
        Ok(())
    }

    fn steps(&mut self, table: &str) -> Result<(), ReadError> {
        let mut entries = Entries::new(table);
        while entries.advance() {
            match self.step(&mut entries) {
                Ok(theorem) => self.numbered.steps.push(theorem),
                Err(fault) => {
                    return Err(fault.at(&place("step", self.numbered.steps.len(), &entries), self.kernel.terms()));
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn step(&mut self, entries: &mut Entries) -> Result<Theorem, Fault> {
        self.tally.step(self.kernel.terms())?;
        let keyword = entries.word();
        let mut step = || self.numbered.step(entries.number()?);
        let inference = match keyword {
            "by" => return self.instance(entries),
            "trans" => Inference::Transitivity(step()?, step()?),
            "sym" => Inference::Symmetry(step()?),
            "+" => Inference::Plus(step()?, step()?),
            "." => Inference::Seq(step()?, step()?),
            "*" => Inference::Star(step()?),
            "!" => Inference::Not(step()?),
            "@" => Inference::Scale(step()?, self.numbered.term(entries.number()?)?),
            "refl" => Inference::Reflexivity(self.numbered.term(entries.number()?)?),
            "assume" => Inference::Assumption(entries.number()?),
            _ => return Err(Fault::Expected("a rule of proof")),
        };
        entries.end()?;
        Ok(self.kernel.infer(inference)?)
    }

    /// `by RULE TERM... : STEP...`
    #[inline]
    fn instance(&mut self, entries: &mut Entries) -> Result<Theorem, Fault> {
        let rule = self.numbered.rule(entries.number()?)?;
        self.tally.instance(self.kernel.rule(rule).schema.size())?;
        self.given.clear();
        self.premises.clear();
        while let Some(number) = entries.optional_number()? {
            self.tally.operand()?;
            self.given.push(self.numbered.term(number)?);
        }
        if entries.eat(b':') {
            while let Some(number) = entries.optional_number()? {
                self.tally.operand()?;
                self.premises.push(self.numbered.step(number)?);
            }
        }
        entries.end()?;
        Ok(self.kernel.instance(rule, &self.given, &self.premises)?)
    }
}
