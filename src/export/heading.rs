//! The top of a document: the verdict, the goal as it was read, and which hypotheses the proof needed.

use super::document::{Block, Flow, Lead, Out, Row, Span, counted, goal_name, spans};
use super::typeset::Census;
use crate::syntax::semiring_text;
use crate::trusted::certificate::{Certificate, Evidence};
use crate::trusted::kernel::{Family, Name, NameSort, Node, Relation};

/// A document that is cut short counts the names, past this many, in place of listing them.
const LISTED_NAMES: usize = 40;
/// The same for hypotheses that are not used, which leaves room for the proof.
const LISTED_HYPOTHESES: usize = 12;

pub struct Heading<'a> {
    certificate: &'a Certificate,
    size_limit: Option<usize>,
    names: Vec<Name>,
    /// In order. `None` for a refutation.
    used: Option<Vec<usize>>,
}

impl<'a> Heading<'a> {
    pub fn new(certificate: &'a Certificate, size_limit: Option<usize>) -> Self {
        let used = matches!(certificate.evidence(), Evidence::Proof(_)).then(|| certificate.used_hypotheses());
        Self { certificate, size_limit, names: names_of_goal(certificate), used }
    }

    pub fn write(&self, out: &mut Out) -> Flow {
        out.block(Block::Title { goal: goal_name(self.certificate), is_proved: self.used.is_some() })?;
        out.formula(0, vec![self.relation(self.certificate.statement().claim)], "")?;
        self.hypotheses(out)?;
        let mut setting = spans!["over ", Span::Code(family_text(self.certificate))];
        let mut joint = ", with ";
        for (sort, noun) in [(NameSort::Test, "test"), (NameSort::Action, "action")] {
            let names = self.certificate.terms().names();
            let listed: Vec<&str> =
                self.names.iter().filter(|&&it| names.sort(it) == sort).map(|&it| names.text(it)).collect();
            if listed.is_empty() {
                continue;
            }
            setting.push(std::mem::replace(&mut joint, " and ").into());
            setting.extend(match listed.len() {
                1 => spans![format!("{noun} "), Span::Code(listed.concat())],
                count if count > LISTED_NAMES && self.size_limit.is_some() => spans![counted(count, noun)],
                _ => spans![format!("{noun}s "), Span::Code(listed.join(", "))],
            });
        }
        out.paragraph(0, setting)
    }

    fn relation(&self, relation: Relation) -> Span {
        let sides = [relation.left, relation.right];
        match self.size_limit {
            Some(limit) if !Census::new(self.certificate.terms(), limit).admits(sides) => {
                format!("(a relation of more than {limit} operators)").into()
            }
            _ => Span::Relation(relation),
        }
    }

    fn hypotheses(&self, out: &mut Out) -> Flow {
        let hypotheses = &self.certificate.statement().hypotheses;
        if hypotheses.is_empty() {
            return Flow::Continue(());
        }
        out.paragraph(0, spans!["assuming"])?;
        let is_brief = self.size_limit.is_some() && hypotheses.len() > LISTED_HYPOTHESES;
        let mut left_out = 0;
        for (index, &hypothesis) in hypotheses.iter().enumerate() {
            let is_used = self.used.as_ref().map(|used| used.binary_search(&index).is_ok());
            if is_brief && !is_used.unwrap_or(index < LISTED_HYPOTHESES) {
                left_out += 1;
                continue;
            }
            out.row(Row {
                depth: 1,
                lead: Lead::Label(hypothesis_label(index) + ":"),
                body: vec![self.relation(hypothesis)],
                reason: is_used.map_or("", |is_used| if is_used { "used" } else { "not used" }).to_owned(),
                backing: None,
            })?;
        }
        match (left_out, &self.used) {
            (0, _) => Flow::Continue(()),
            (_, Some(_)) => out.paragraph(1, spans![format!("and {left_out} that the proof does not use")]),
            (_, None) => out.paragraph(1, spans![format!("and {left_out} more")]),
        }
    }
}

pub fn hypothesis_label(index: usize) -> String {
    format!("H{}", index + 1)
}

/// The semiring in a few words: a table is given by its elements alone.
pub fn family_text(certificate: &Certificate) -> String {
    fn text(semiring: &crate::trusted::kernel::Semiring) -> String {
        match (semiring.family(), semiring.factors()) {
            (_, Some((first, second))) => format!("product({}, {})", text(first), text(second)),
            (Family::Table(_), _) => {
                let elements: Vec<String> =
                    semiring.elements().expect("todo").map(|it| crate::syntax::weight_text(semiring, it)).collect();
                format!("table({})", super::document::short(&elements.join(", ")))
            }
            _ => semiring_text(semiring),
        }
    }
    text(certificate.terms().semiring())
}

/// The names in the statement, in the order of declaration. It does no hashing, since this
/// runs on goals that are far too large to print.
pub fn names_of_goal(certificate: &Certificate) -> Vec<Name> {
    let (terms, statement) = (certificate.terms(), certificate.statement());
    let mut seen = vec![false; statement.sides().map(|side| side.index() + 1).max().unwrap_or(0)];
    let (mut pending, mut names): (Vec<_>, _) = (statement.sides().collect(), Vec::new());
    while let Some(term) = pending.pop() {
        match terms.node(term) {
            _ if std::mem::replace(&mut seen[term.index()], true) => {}
            Node::Name(name) => names.push(name),
            node => pending.extend(node.parts()),
        }
    }
    names.sort_unstable();
    names
}
