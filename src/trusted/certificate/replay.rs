//! Replays a proof. Each entry becomes one call of the kernel, so nothing here can make a false step count.

use super::Numbered;
use super::document::{FiledCases, FiledLemma};
use super::entries::Entries;
use super::error::{Fault, ReadError, label};
use super::limits::{self, Tally};
use crate::trusted::kernel::{AssignmentLaw, Equation, Inference, Kernel, Rule, Term, Theorem};

pub struct Replay<'a> {
    kernel: &'a mut Kernel,
    numbered: &'a mut Numbered,
    tally: Tally,
    /// The operands of the current step, kept to save allocating them.
    given: Vec<Term>,
    premises: Vec<Theorem>,
}

impl<'a> Replay<'a> {
    pub fn new(kernel: &'a mut Kernel, numbered: &'a mut Numbered) -> Self {
        Self { kernel, numbered, tally: Tally::default(), given: Vec::new(), premises: Vec::new() }
    }

    pub fn proof(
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
            let rule = self.lemma(lemma)?;
            self.numbered.rules.push(rule);
        }
        self.steps(steps)?;
        let proof = self.numbered.step(last).and_then(|proof| Ok(self.kernel.proves_claim(proof).map(|()| proof)?));
        proof.map_err(|fault| fault.at(&format!("the conclusion, step {last}"), self.kernel.terms()))
    }

    fn lemma(&mut self, lemma: &FiledLemma) -> Result<Rule, ReadError> {
        let rule = match (self.premises(lemma), lemma.steps.zip(lemma.conclusion), &lemma.cases) {
            (Err(fault), ..) => Err(fault),
            (Ok(premises), Some((steps, conclusion)), None) => match self.kernel.begin_lemma(premises.clone()) {
                Ok(()) => self.steps(steps).map(|()| self.end_lemma(&lemma.name, premises, conclusion))?,
                Err(rejection) => Err(rejection.into()),
            },
            (Ok(premises), _, Some(cases)) if lemma.steps.is_none() && lemma.conclusion.is_none() => {
                self.cases(&lemma.name, premises, cases)
            }
            _ => Err(Fault::Expected("either `steps` and `conclusion`, or `cases`")),
        };
        rule.map_err(|fault| fault.at(&format!("lemma {:?}", lemma.name), self.kernel.terms()))
    }

    fn equation(&self, (left, right): (u32, u32)) -> Result<Equation, Fault> {
        Ok(Equation { left: self.numbered.term(left)?, right: self.numbered.term(right)? })
    }

    fn premises(&self, lemma: &FiledLemma) -> Result<Vec<Equation>, Fault> {
        lemma.premises.iter().map(|&sides| self.equation(sides)).collect()
    }

    fn end_lemma(&mut self, name: &str, mut statement: Vec<Equation>, conclusion: u32) -> Result<Rule, Fault> {
        let proof = self.numbered.step(conclusion)?;
        statement.push(self.kernel.equation(proof));
        self.tally.lemma(self.kernel.terms(), &statement, 0)?;
        Ok(self.kernel.end_lemma(label(name)?, proof)?)
    }

    fn cases(&mut self, name: &str, premises: Vec<Equation>, cases: &FiledCases) -> Result<Rule, Fault> {
        self.numbered.format_2("a lemma by cases")?;
        let (variable, conclusion) = (self.numbered.term(cases.on)?, self.equation(cases.proves)?);
        let rules: Vec<Rule> = cases.rules.iter().map(|&rule| self.numbered.rule(rule)).collect::<Result<_, _>>()?;
        self.tally.lemma(self.kernel.terms(), &[&premises[..], &[conclusion]].concat(), rules.len())?;
        Ok(self.kernel.lemma_by_cases(label(name)?, variable, premises, conclusion, rules)?)
    }

    fn steps(&mut self, table: &str) -> Result<(), ReadError> {
        let mut entries = Entries::new(table);
        while entries.advance() {
            match self.step(&mut entries) {
                Ok(theorem) => self.numbered.steps.push(theorem),
                Err(fault) => {
                    return Err(fault.at(&entries.place("step", self.numbered.steps.len()), self.kernel.terms()));
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn step(&mut self, entries: &mut Entries) -> Result<Theorem, Fault> {
        self.tally.step()?;
        limits::terms(self.kernel.terms().len())?;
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
            _ => self.law(keyword, entries)?,
        };
        entries.end()?;
        Ok(self.kernel.infer(inference)?)
    }

    /// `LAW SUBJECT`
    fn law(&mut self, keyword: &str, entries: &mut Entries) -> Result<Inference, Fault> {
        let law = AssignmentLaw::ALL.into_iter().find(|law| law.name_title_says()[0] == keyword);
        let (law, subject) = (law.ok_or(Fault::Expected("a rule of proof"))?, self.numbered.term(entries.number()?)?);
        self.numbered.format_2("a law of assignment")?;
        self.tally.law(self.kernel.terms(), law, subject)?;
        Ok(Inference::Assignment(law, subject))
    }

    /// `by RULE TERM... : STEP...`
    #[inline]
    fn instance(&mut self, entries: &mut Entries) -> Result<Theorem, Fault> {
        let rule = self.numbered.rule(entries.number()?)?;
        self.tally.instance(self.kernel.rule(rule).schema.size())?;
        self.given.clear();
        self.premises.clear();
        while let Some(number) = entries.optional_number()? {
            self.tally.operands(1)?;
            self.given.push(self.numbered.term(number)?);
        }
        if entries.eat(b':') {
            while let Some(number) = entries.optional_number()? {
                self.tally.operands(1)?;
                self.premises.push(self.numbered.step(number)?);
            }
        }
        entries.end()?;
        Ok(self.kernel.instance(rule, &self.given, &self.premises)?)
    }
}
