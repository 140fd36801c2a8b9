//! What text, LaTeX and HTML have in common: a document as a stream of blocks, with its terms not yet printed.
//!
//! The blocks are made one at a time and the reader may stop at any, so a document that is cut short costs only what
//! it shows.

use std::collections::BTreeSet;
use std::io;

use crate::proof::certificate::Certificate;
use crate::proof::{Fact, Order};
use crate::syntax::{NameKind, Piece, printable};
use crate::trusted::kernel::{
    Equation, Kernel, Node, Origin, Relation, RelationKind, Rule, Sort, Term, Terms, Theorem, Weight,
};

/// The most letters shown of a name or title that comes from the notes.
const LABEL_LETTERS: usize = 120;

/// Words, or a part of a formula. Parts that follow each other make one formula.
#[derive(Clone, Debug)]
pub enum Inline {
    Words(String),
    /// Set in a typewriter font.
    Code(String),
    Term(Term),
    /// A term of a chain. It has the one before it, so that what changed can be marked.
    Link {
        before: Option<Opened>,
        after: Opened,
    },
    /// A term that the construction built, shown without its needless brackets and factors `1`.
    Tidied(Term),
    /// An abbreviation, and what it stands for.
    Expansion(Term),
    Relation(Relation),
    /// Between a rule's premises and its conclusion.
    Implies,
    Name(String, NameKind),
    /// A string or a pattern, letter for letter.
    Literal(String),
    Piece(Piece<'static>),
}

/// A term in which these `while` loops and `let`s are shown as what they abbreviate.
#[derive(Clone, Debug, PartialEq)]
pub struct Opened {
    pub term: Term,
    pub parts: BTreeSet<Term>,
}

impl Opened {
    pub fn closed(term: Term) -> Self {
        Self { term, parts: BTreeSet::new() }
    }
}

impl Inline {
    pub fn terms(&self) -> impl Iterator<Item = Term> {
        let pair = match *self {
            Inline::Term(term) | Inline::Tidied(term) | Inline::Link { after: Opened { term, .. }, .. } => {
                [Some(term), None]
            }
            Inline::Relation(relation) => [Some(relation.left), Some(relation.right)],
            _ => [None, None],
        };
        pair.into_iter().flatten()
    }
}

impl From<&str> for Inline {
    fn from(words: &str) -> Self {
        Inline::Words(words.to_owned())
    }
}

impl From<String> for Inline {
    fn from(words: String) -> Self {
        Inline::Words(words)
    }
}

impl From<Term> for Inline {
    fn from(term: Term) -> Self {
        Inline::Term(term)
    }
}

impl From<Weight> for Inline {
    fn from(weight: Weight) -> Self {
        Inline::Piece(Piece::Weight(weight))
    }
}

impl From<Piece<'static>> for Inline {
    fn from(piece: Piece<'static>) -> Self {
        Inline::Piece(piece)
    }
}

impl From<Fact> for Inline {
    fn from(fact: Fact) -> Self {
        Inline::Relation(Relation { kind: kind_of(fact.order), left: fact.left, right: fact.right })
    }
}

/// A list of spans, from words, terms, weights, pieces and facts.
macro_rules! spans {
    ($($span:expr),* $(,)?) => { vec![$($crate::export::document::Inline::from($span)),*] };
}
pub(super) use spans;

/// The items in one list, with `joint` between them.
pub fn joined(items: impl IntoIterator<Item = Vec<Inline>>, joint: Inline) -> Vec<Inline> {
    let mut spans = Vec::new();
    for item in items {
        spans.extend((!spans.is_empty()).then(|| joint.clone()));
        spans.extend(item);
    }
    spans
}

/// What hangs to the left of a row.
#[derive(Clone, Debug, Default)]
pub enum Margin {
    #[default]
    None,
    Sign(Order),
    Label(String),
}

/// A formula, with its reason to the right.
#[derive(Clone, Debug, Default)]
pub struct FormulaRow {
    pub depth: usize,
    pub lead: Margin,
    pub body: Vec<Inline>,
    pub reason: String,
    pub backing: Option<Backing>,
}

/// What a row unfolds into: its theorem, and the rule that it cites.
#[derive(Clone, Copy, Debug)]
pub struct Backing {
    pub theorem: Theorem,
    pub rule: Option<Rule>,
}

/// Every row has a cell for each column, and no column is empty.
#[derive(Clone, Debug)]
pub struct Tabular {
    pub depth: usize,
    pub head: Vec<Vec<Inline>>,
    pub rows: Vec<Vec<Vec<Inline>>>,
}

impl Tabular {
    /// Fills up short rows, and drops the columns that hold nothing.
    pub fn new(depth: usize, mut head: Vec<Vec<Inline>>, mut rows: Vec<Vec<Vec<Inline>>>) -> Self {
        rows.iter_mut().for_each(|row| row.resize(head.len(), Vec::new()));
        for column in (0..head.len()).rev() {
            if rows.iter().all(|row| row[column].is_empty()) {
                head.remove(column);
                rows.iter_mut().for_each(|row| drop(row.remove(column)));
            }
        }
        Self { depth, head, rows }
    }

    /// The head, then the rows.
    pub fn lines(&self) -> impl Iterator<Item = &[Vec<Inline>]> {
        [&self.head[..]].into_iter().chain(self.rows.iter().map(|row| &row[..]))
    }
}

/// The most that a column may take, if columns of these widths are to share `room` and only the widest give way.
pub fn widest_column(mut widths: Vec<usize>, mut room: usize) -> usize {
    widths.sort_unstable();
    for (position, &width) in widths.iter().enumerate() {
        let share = room / (widths.len() - position);
        if width > share {
            return share;
        }
        room -= width;
    }
    widths.last().copied().unwrap_or(0)
}

#[derive(Clone, Debug)]
pub enum Block {
    Title {
        goal: String,
        is_proved: bool,
    },
    /// Starts a section. The spans follow the label on its line.
    Heading(String, Vec<Inline>),
    Paragraph {
        depth: usize,
        spans: Vec<Inline>,
    },
    Row(FormulaRow),
    Table(Tabular),
    /// The countermodel, in a format that can draw.
    Picture,
}

impl Block {
    pub fn terms(&self) -> impl Iterator<Item = Term> {
        let (spans, table) = match self {
            Block::Heading(_, spans) | Block::Paragraph { spans, .. } | Block::Row(FormulaRow { body: spans, .. }) => {
                (&spans[..], None)
            }
            Block::Table(table) => (&[][..], Some(table)),
            Block::Title { .. } | Block::Picture => (&[][..], None),
        };
        spans.iter().chain(table.into_iter().flat_map(Tabular::lines).flatten().flatten()).flat_map(Inline::terms)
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

/// Why a document ends early.
#[derive(Debug)]
pub enum EarlyEnd {
    /// The reader has had enough.
    Cut,
    Io(io::Error),
}

impl From<io::Error> for EarlyEnd {
    fn from(why: io::Error) -> Self {
        EarlyEnd::Io(why)
    }
}

pub type Written = Result<(), EarlyEnd>;

/// Whether a document that was written has been cut short.
pub fn is_cut(flow: Written) -> io::Result<bool> {
    match flow {
        Ok(()) => Ok(false),
        Err(EarlyEnd::Cut) => Ok(true),
        Err(EarlyEnd::Io(why)) => Err(why),
    }
}

/// Where the blocks go.
pub struct Blocks<'r> {
    pub part: Part,
    reader: &'r mut dyn FnMut(Part, Block) -> Written,
}

impl<'r> Blocks<'r> {
    pub fn new(reader: &'r mut dyn FnMut(Part, Block) -> Written) -> Self {
        Self { part: Part::Goal, reader }
    }

    pub fn block(&mut self, block: Block) -> Written {
        (self.reader)(self.part, block)
    }

    pub fn heading(&mut self, label: &str) -> Written {
        self.block(Block::Heading(label.to_owned(), Vec::new()))
    }

    pub fn paragraph(&mut self, depth: usize, spans: Vec<Inline>) -> Written {
        self.block(Block::Paragraph { depth, spans })
    }

    pub fn row(&mut self, row: FormulaRow) -> Written {
        self.block(Block::Row(row))
    }

    pub fn formula(&mut self, depth: usize, body: Vec<Inline>, reason: &str) -> Written {
        self.row(FormulaRow { depth, body, reason: reason.to_owned(), ..FormulaRow::default() })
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
pub fn rule_spans(kernel: &Kernel, rule: Rule, conclusion: Relation) -> Vec<Inline> {
    let mut spans = Vec::new();
    for &premise in &kernel.rule(rule).premises {
        spans.extend([Inline::Relation(as_relation(kernel.terms(), premise)), ", ".into()]);
    }
    if let Some(last) = spans.last_mut() {
        *last = Inline::Implies;
    }
    spans.push(Inline::Relation(conclusion));
    spans
}

/// Says which letters of these rules stand for tests and which for weights, if any do.
pub fn sorts_of_variables(kernel: &Kernel, rules: &[Rule]) -> Vec<Inline> {
    let terms = kernel.terms();
    let equations =
        rules.iter().flat_map(|&rule| kernel.rule(rule).premises.iter().chain([&kernel.rule(rule).conclusion]));
    let mut parts = terms.subterms(equations.flat_map(|it| [it.left, it.right]));
    let number = |term: Term| if let Node::Metavariable(_, number) = terms.node(term) { Some(number) } else { None };
    parts.retain(|&term| number(term).is_some());
    parts.sort_unstable_by_key(|&term| number(term));
    let listed = |(sort, noun): (Sort, &str)| {
        let letters: Vec<_> = parts.iter().filter(|&&it| terms.sort(it) == sort).map(|&it| spans![it]).collect();
        let noun = if letters.len() > 1 { format!("{noun}s ") } else { format!("a {noun} ") };
        (!letters.is_empty()).then(|| [spans![noun], joined(letters, ", ".into())].concat())
    };
    let sorts = joined([(Sort::Test, "test"), (Sort::Weight, "weight")].into_iter().filter_map(listed), " and ".into());
    if sorts.is_empty() { sorts } else { [spans!["For "], sorts, spans![":"]].concat() }
}
