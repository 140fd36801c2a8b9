//! The top of a document: the verdict, the goal as it was read, and which hypotheses the proof needed.

use super::document::{Block, Blocks, FormulaRow, Inline, Margin, Written, counted, goal_name, joined, short, spans};
use super::sizes::SubtermCount;
use crate::proof::certificate::Certificate;
use crate::syntax::regex::Style;
use crate::syntax::{NameKind, domain_text, semiring_text, weight_text};
use crate::trusted::certificate::Evidence;
use crate::trusted::kernel::{Family, Name, NameSort, Names, Node, Relation, Semiring};

const NOUNS: [(NameSort, &str); 4] = [
    (NameSort::Test, "test"),
    (NameSort::Action, "action"),
    (NameSort::Variable, "variable"),
    (NameSort::Weight, "unknown weight"),
];
/// Past this many, names are counted and not listed.
const MANY_NAMES: usize = 5000;
/// The same in a document that is cut short.
const FEW_NAMES: usize = 40;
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

    pub fn write(&self, out: &mut Blocks) -> Written {
        out.block(Block::Title { goal: goal_name(self.certificate), is_proved: self.used.is_some() })?;
        out.formula(0, vec![self.relation(self.certificate.statement().claim)], "")?;
        self.hypotheses(out)?;
        out.paragraph(0, self.setting())
    }

    /// The semiring, and the goal's names by their sorts.
    fn setting(&self) -> Vec<Inline> {
        if let Some(style) = Style::of(self.certificate.terms(), &self.certificate.notes.spelling) {
            return spans![format!("over {}", style.description())];
        }
        let (names, most) =
            (self.certificate.terms().names(), if self.size_limit.is_some() { FEW_NAMES } else { MANY_NAMES });
        let declared = |name: Name| match names.sort(name) {
            NameSort::Variable => {
                spans![name_span(names, name), ": ", Inline::Code(short(&domain_text(names, names.domain(name))))]
            }
            _ => spans![name_span(names, name)],
        };
        let listed = |(sort, noun): (NameSort, &str)| {
            let listed = || self.names.iter().copied().filter(|&name| names.sort(name) == sort);
            match listed().count() {
                0 => None,
                count if count > most => Some(spans![counted(count, noun)]),
                count => {
                    let noun = format!("{noun}{} ", if count > 1 { "s" } else { "" });
                    Some([spans![noun], joined(listed().map(declared), ", ".into())].concat())
                }
            }
        };
        let lists: Vec<_> = NOUNS.into_iter().filter_map(listed).collect();
        let joint = if lists.len() > 2 { "; " } else { " and " };
        let lists = joined(lists, joint.into());
        let mut setting = spans!["over ", Inline::Code(family_text(self.certificate.terms().semiring()))];
        setting.extend((!lists.is_empty()).then(|| ", with ".into()));
        setting.extend(lists);
        setting
    }

    fn relation(&self, relation: Relation) -> Inline {
        let sides = [relation.left, relation.right];
        match self.size_limit {
            Some(limit) if !SubtermCount::new(self.certificate.terms(), limit).admits(sides) => {
                format!("(a relation of more than {limit} operators)").into()
            }
            _ => Inline::Relation(relation),
        }
    }

    fn hypotheses(&self, out: &mut Blocks) -> Written {
        let hypotheses = &self.certificate.statement().hypotheses;
        if hypotheses.is_empty() {
            return Ok(());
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
            out.row(FormulaRow {
                depth: 1,
                lead: Margin::Label(hypothesis_label(index) + ":"),
                body: vec![self.relation(hypothesis)],
                reason: is_used.map_or("", |is_used| if is_used { "used" } else { "not used" }).to_owned(),
                backing: None,
            })?;
        }
        match (left_out, &self.used) {
            (0, _) => Ok(()),
            (_, Some(_)) => out.paragraph(1, spans![format!("and {left_out} that the proof does not use")]),
            (_, None) => out.paragraph(1, spans![format!("and {left_out} more")]),
        }
    }
}

pub fn hypothesis_label(index: usize) -> String {
    format!("H{}", index + 1)
}

pub fn name_span(names: &Names, name: Name) -> Inline {
    let kind = match names.sort(name) {
        NameSort::Test => NameKind::Test,
        NameSort::Action => NameKind::Action,
        NameSort::Weight => NameKind::Weight,
        NameSort::Variable => NameKind::Variable,
        NameSort::Label => NameKind::Label,
    };
    Inline::Name(names.text(name).to_owned(), kind)
}

/// The semiring in a few words: a table is given by its elements alone.
fn family_text(semiring: &Semiring) -> String {
    match (semiring.factors(), semiring.family(), semiring.elements()) {
        (Some((first, second)), ..) => format!("product({}, {})", family_text(first), family_text(second)),
        (_, Family::Table(_), Some(elements)) => {
            format!("table({})", short(&elements.map(|it| weight_text(semiring, it)).collect::<Vec<_>>().join(", ")))
        }
        _ => semiring_text(semiring),
    }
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
