//! What a rule is called. A lemma has the name or the title of a law of `axioms/` only if it says what that law says.

use std::cell::RefCell;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::statements::KnownStatements;
use crate::export::document::short;
use crate::trusted::kernel::{AssignmentLaw, CASES, Kernel, Origin, Rule, axioms};

/// The part of a law that is shown. The prover reads the same files for their proofs.
#[derive(Deserialize)]
pub struct TitledLaw {
    pub name: &'static str,
    #[serde(default)]
    title: &'static str,
    says: &'static str,
}

impl TitledLaw {
    pub fn title(&self) -> String {
        if self.title.is_empty() { self.name.replace('_', " ") } else { self.title.to_owned() }
    }

    pub fn is_inequality(&self) -> bool {
        self.says.rsplit("=>").next().is_some_and(|conclusion| conclusion.contains("<="))
    }
}

static LAWS: LazyLock<Vec<TitledLaw>> = LazyLock::new(|| {
    let files = [include_str!("../../../axioms/laws.ron"), include_str!("../../../axioms/lemmas.ron")];
    files
        .into_iter()
        .flat_map(|file| ron::from_str::<Vec<TitledLaw>>(file).expect("the tests read every law"))
        .collect()
});

pub struct Titles<'a> {
    kernel: &'a Kernel,
    statements: RefCell<KnownStatements>,
    known: RefCell<FxHashMap<Rule, Option<&'static TitledLaw>>>,
}

impl<'a> Titles<'a> {
    pub fn new(kernel: &'a Kernel) -> Self {
        Self { kernel, statements: KnownStatements::new(kernel).into(), known: RefCell::default() }
    }

    /// The law that a lemma states. Of two with one statement, it is the one whose name the lemma has.
    pub fn law(&self, rule: Rule) -> Option<&'static TitledLaw> {
        let name = self.noted_name(rule)?;
        *self.known.borrow_mut().entry(rule).or_insert_with(|| {
            let mut candidates = LAWS.iter().filter(|law| law.name == name).chain(LAWS.iter());
            candidates.find(|law| self.statements.borrow_mut().says(self.kernel, rule, law.says))
        })
    }

    /// The title of an axiom, a law or a rule by cases.
    pub fn title(&self, rule: Rule) -> Option<String> {
        match &self.kernel.rule(rule).origin {
            Origin::Axiom(axiom) => Some(axiom.title.to_owned()),
            Origin::Lemma { .. } => self.law(rule).map(TitledLaw::title),
            Origin::Cases { .. } => Some(CASES[1].to_owned()),
        }
    }

    /// A lemma's name, unless that would pass it off as a law that it is not.
    pub fn name(&self, rule: Rule) -> Option<String> {
        let noted = self.noted_name(rule)?;
        match self.law(rule) {
            Some(law) if law.name == noted => Some(noted.to_owned()),
            _ if is_reserved(noted) || noted.trim().is_empty() => None,
            _ => Some(short(noted)),
        }
    }

    pub fn noted_name(&self, rule: Rule) -> Option<&'a str> {
        match &self.kernel.rule(rule).origin {
            Origin::Axiom(_) => None,
            Origin::Lemma { name, .. } | Origin::Cases { name, .. } => Some(name),
        }
    }
}

fn is_reserved(name: &str) -> bool {
    let letters = |text: &'static str| text.chars().filter(|it| it.is_alphanumeric());
    let ours = || name.chars().filter(|it| it.is_alphanumeric()).map(|it| it.to_ascii_lowercase());
    let laws = LAWS.iter().map(|law| [law.name, law.title]);
    let axioms = axioms().iter().map(|axiom| [axiom.name, axiom.title]);
    let assignments = AssignmentLaw::ALL.map(|law| [law.name_title_says()[0], law.name_title_says()[1]]);
    laws.chain(axioms)
        .chain(assignments)
        .chain([[CASES[0], CASES[1]]])
        .flatten()
        .any(|reserved| letters(reserved).eq(ours()))
}
