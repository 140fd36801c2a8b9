//! What text, LaTeX and HTML have in common: a certificate as a stream of blocks, with its terms not yet printed.
//!
//! The blocks are made one at a time and the reader may stop at any, so a document that is cut short costs only what
//! it shows.

use std::ops::ControlFlow;

use super::account::Account;
use super::refutation::Refutation;
use super::steps::Steps;
use super::{derivation, heading, listing};
use crate::syntax::printable;
use crate::trusted::certificate::{Certificate, Evidence, Fact, Line, Order};
use crate::trusted::kernel::{
    Equation, Kernel, Node, Origin, Relation, RelationKind, Rule, Term, Terms, Theorem, Weight,
};

/// The most letters shown of a name or title that comes from the notes.
const LABEL_LETTERS: usize = 120;

#[derive(Clone, Debug)]
pub enum Span {
    Words(String),
    /// Set in a typewriter font.
    Code(String),
    Term(Term),
    /// A term that follows another in a chain, so that what changed can be marked.
    Successor {
        before: Term,
        after: Term,
    },
    /// A term that the construction built, shown without its needless brackets and factors `1`.
    Tidied(Term),
    /// What an abbreviation stands for.
    Expansion(Term),
    Relation(Relation),
    /// Between a rule's premises and its conclusion.
    Implies,
    Weight(Weight),
    /// A letter with a subscript.
    Indexed(char, String),
}

impl Span {
    pub fn terms(&self) -> impl Iterator<Item = Term> {
        let pair = match *self {
            Span::Term(term) | Span::Tidied(term) | Span::Successor { after: term, .. } => [Some(term), None],
            Span::Relation(relation) => [Some(relation.left), Some(relation.right)],
            _ => [None, None],
        };
        pair.into_iter().flatten()
    }
}

impl From<&str> for Span {
    fn from(words: &str) -> Self {
        Span::Words(words.to_owned())
    }
}

impl From<String> for Span {
    fn from(words: String) -> Self {
        Span::Words(words)
    }
}

impl From<Term> for Span {
    fn from(term: Term) -> Self {
        Span::Term(term)
    }
}

impl From<Weight> for Span {
    fn from(weight: Weight) -> Self {
        Span::Weight(weight)
    }
}

impl From<Fact> for Span {
    fn from(fact: Fact) -> Self {
        Span::Relation(Relation { kind: kind_of(fact.order), left: fact.left, right: fact.right })
    }
}

/// A list of spans, from words, terms, weights and facts.
macro_rules! spans {
    ($($span:expr),* $(,)?) => { vec![$($crate::export::document::Span::from($span)),*] };
}
pub(super) use spans;

/// What hangs to the left of a row.
#[derive(Clone, Debug, Default)]
pub enum Lead {
    #[default]
    None,
    Sign(Order),
    Label(String),
}

/// A formula, with its reason to the right.
#[derive(Clone, Debug, Default)]
pub struct Row<'a> {
    pub depth: usize,
    pub lead: Lead,
    pub body: Vec<Span>,
    pub reason: String,
    pub backing: Option<Backing<'a>>,
}

/// What a row unfolds into.
#[derive(Clone, Copy, Debug)]
pub enum Backing<'a> {
    Line(&'a Line),
    Theorem(Theorem),
}

#[derive(Clone, Debug)]
pub enum Block<'a> {
    Title {
        goal: String,
        is_proved: bool,
    },
    /// Starts a section. The spans follow the label on its line.
    Heading(String, Vec<Span>),
    Paragraph {
        depth: usize,
        spans: Vec<Span>,
    },
    Row(Row<'a>),
    /// The countermodel, in a format that can draw.
    Picture,
}

impl Block<'_> {
    pub fn terms(&self) -> impl Iterator<Item = Term> {
        let spans = match self {
            Block::Heading(_, spans) | Block::Paragraph { spans, .. } | Block::Row(Row { body: spans, .. }) => spans,
            Block::Title { .. } | Block::Picture => &[][..],
        };
        spans.iter().flat_map(Span::terms)
    }
}

/// The parts of a document are printed apart, so that a large proof does not break up a small goal into
/// abbreviations, and a law keeps its `x` when the goal has one too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Goal,
    Proof,
    Laws,
}

/// Breaks when the reader has had enough.
pub type Flow = ControlFlow<()>;

/// Where the blocks go.
pub struct Out<'a, 'r> {
    pub part: Part,
    reader: &'r mut dyn FnMut(Part, Block<'a>) -> Flow,
}

impl<'a> Out<'a, '_> {
    pub fn block(&mut self, block: Block<'a>) -> Flow {
        (self.reader)(self.part, block)
    }

    pub fn heading(&mut self, label: &str) -> Flow {
        self.block(Block::Heading(label.to_owned(), Vec::new()))
    }

    pub fn paragraph(&mut self, depth: usize, spans: Vec<Span>) -> Flow {
        self.block(Block::Paragraph { depth, spans })
    }

    pub fn row(&mut self, row: Row<'a>) -> Flow {
        self.block(Block::Row(row))
    }

    pub fn formula(&mut self, depth: usize, body: Vec<Span>, reason: &str) -> Flow {
        self.row(Row { depth, body, reason: reason.to_owned(), ..Row::default() })
    }
}

enum Body<'a> {
    Derivation(derivation::Layout<'a>),
    /// `has_notes` is false if the steps stand in for a derivation.
    Listing {
        steps: Steps,
        has_notes: bool,
    },
    Refutation(Refutation<'a>),
}

pub struct Document<'a> {
    pub certificate: &'a Certificate,
    heading: heading::Heading<'a>,
    body: Body<'a>,
}

impl<'a> Document<'a> {
    /// With a `size_limit`, a relation of the goal that has more operators than that is left out.
    pub fn new(certificate: &'a Certificate, lists_steps: bool, size_limit: Option<usize>) -> Self {
        let body = match *certificate.evidence() {
            Evidence::Proof(proof) => match (!lists_steps).then(|| Account::of(certificate, proof)).flatten() {
                Some(account) => Body::Derivation(derivation::Layout::new(certificate.kernel(), account)),
                None => Body::Listing { steps: Steps::of(certificate.kernel(), [proof]), has_notes: lists_steps },
            },
            Evidence::Refutation { .. } => Body::Refutation(Refutation::of(certificate).expect("it is a refutation")),
        };
        Self { certificate, heading: heading::Heading::new(certificate, size_limit), body }
    }

    /// Gives the same blocks each time.
    pub fn read(&self, reader: &mut dyn FnMut(Part, Block<'a>) -> Flow) -> Flow {
        let out = &mut Out { part: Part::Goal, reader };
        self.heading.write(out)?;
        out.part = Part::Proof;
        match &self.body {
            Body::Derivation(layout) => layout.write(out),
            Body::Listing { steps, has_notes } => listing::write(self.certificate.kernel(), steps, *has_notes, out),
            Body::Refutation(refutation) => refutation.write(out),
        }
    }
}

/// A name or title from the notes, made safe for a terminal and of bounded length.
pub fn short(label: &str) -> String {
    let mut letters = label.chars();
    let start: String = letters.by_ref().take(LABEL_LETTERS).collect();
    printable(&start) + if letters.next().is_some() { "..." } else { "" }
}

pub fn goal_name(certificate: &Certificate) -> String {
    if certificate.notes.goal.is_empty() { "goal".to_owned() } else { short(&certificate.notes.goal) }
}

/// `1 state`, `2 states`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn kind_of(order: Order) -> RelationKind {
    match order {
        Order::Equal => RelationKind::Equal,
        Order::Below => RelationKind::Below,
    }
}

pub fn sign(kind: RelationKind) -> &'static str {
    match kind {
        RelationKind::Equal | RelationKind::Triple => "=",
        RelationKind::Below => "<=",
        RelationKind::Above => ">=",
    }
}

pub fn as_equality(Equation { left, right }: Equation) -> Relation {
    Relation { kind: RelationKind::Equal, left, right }
}

/// Reads `x + y = y` as `x <= y`.
pub fn as_relation(terms: &Terms, equation: Equation) -> Relation {
    match terms.node(equation.left) {
        Node::Plus(left, right) if right == equation.right => Relation { kind: RelationKind::Below, left, right },
        _ => as_equality(equation),
    }
}

/// The conclusion of a rule as its author would write it. `x + x = x` is no inequality, though it has the shape of one.
pub fn conclusion_of(kernel: &Kernel, rule: Rule) -> Relation {
    let entry = kernel.rule(rule);
    match entry.origin {
        Origin::Axiom(axiom) if !axiom.says.contains("<=") => as_equality(entry.conclusion),
        _ => as_relation(kernel.terms(), entry.conclusion),
    }
}

/// `premise, premise => conclusion`.
pub fn rule_spans(kernel: &Kernel, rule: Rule, conclusion: Relation) -> Vec<Span> {
    let mut spans = Vec::new();
    for &premise in &kernel.rule(rule).premises {
        spans.extend([Span::Relation(as_relation(kernel.terms(), premise)), ", ".into()]);
    }
    if let Some(last) = spans.last_mut() {
        *last = Span::Implies;
    }
    spans.push(Span::Relation(conclusion));
    spans
}
