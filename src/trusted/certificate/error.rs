//! Why a certificate is rejected, in words: where, what was expected, and what stood there.

use super::document::FORMAT;
use super::{COMPARISONS, OPERATORS};
use crate::trusted::kernel::{Node, Rejection, SemiringError, Sort, Term, Terms};
use crate::trusted::printable::printable;

/// The most characters of a message, which may quote the file.
const MAX_MESSAGE: usize = 600;
/// How deep a term in a message is written out.
const SHOWN_DEPTH: u32 = 4;
/// How many levels are sketched at each end of the way down to a difference.
const SKETCHED_LEVELS: usize = 64;

/// A rejection, ready to print: it is short, and holds no control codes.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ReadError(String);

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("this is not a certificate: one starts with `Certificate(format: {FORMAT},`")]
    NotACertificate,
    #[error("this is not a certificate: it is not text in UTF-8")]
    NotText,
    #[error("the certificate has format {0}, and this version of wkat reads formats 1 to {FORMAT}")]
    OtherFormat(String),
    #[error("the certificate has format 1, and {0} needs format 2")]
    NotInFormat1(&'static str),
    #[error("the file is malformed at {0}")]
    Ron(Box<ron::error::SpannedError>),
    #[error("expected {0}")]
    Expected(&'static str),
    #[error("{what} {number} is cited, and only the {known} before this place may be")]
    NotYet { what: &'static str, number: u32, known: usize },
    #[error("{text:?} is not among the certificate's {among}")]
    Undeclared { text: String, among: &'static str },
    #[error(transparent)]
    Semiring(#[from] SemiringError),
    #[error(transparent)]
    Kernel(#[from] Rejection),
}

impl From<Fault> for ReadError {
    fn from(fault: Fault) -> Self {
        Self::new(&fault.to_string())
    }
}

impl ReadError {
    fn new(message: &str) -> Self {
        let mut shown = printable(&String::from_iter(message.chars().take(MAX_MESSAGE)));
        if message.chars().nth(MAX_MESSAGE).is_some() {
            shown.push_str("...");
        }
        Self(shown)
    }
}

impl Fault {
    /// The rejection at `place`, with the terms that it is about.
    #[cold]
    pub fn at(self, place: &str, terms: &Terms) -> ReadError {
        let contrast = |expected: Term, found: Term| {
            let (expected, found) = first_visible_difference(terms, expected, found);
            format!(": expected `{expected}`, found `{found}`")
        };
        let detail = match self {
            Fault::Kernel(
                Rejection::WrongSort { term, .. }
                | Rejection::NotAVariable(term)
                | Rejection::NotAWeightMetavariable(term)
                | Rejection::NotOfTheLaw(term),
            ) => format!(": `{}`", sketch(terms, term, SHOWN_DEPTH)),
            Fault::Kernel(Rejection::NoValue(variable)) => format!(": `{}`", terms.names().text(variable)),
            Fault::Kernel(Rejection::BrokenChain { ends, starts }) => contrast(ends, starts),
            Fault::Kernel(Rejection::NotAnInstance { expected, found }) => contrast(expected, found),
            Fault::Kernel(Rejection::AnotherClaim { claim, proved }) if claim.left != proved.left => {
                contrast(claim.left, proved.left) + " on the left"
            }
            Fault::Kernel(Rejection::AnotherClaim { claim, proved }) => {
                contrast(claim.right, proved.right) + " on the right"
            }
            _ => String::new(),
        };
        ReadError::new(&format!("{place}: {self}{detail}"))
    }
}

/// A name or title that is only for display, if it is fit to print.
pub fn label(text: &str) -> Result<&str, Fault> {
    let is_unfit = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if text.contains(is_unfit) { Err(Fault::Expected("names without control codes")) } else { Ok(text) }
}

/// Sketches of two different terms, or of the parts that differ if that lies too deep to show.
fn first_visible_difference(terms: &Terms, first: Term, second: Term) -> (String, String) {
    let inner = |&(x, y): &(Term, Term)| terms.node(x).parts().zip(terms.node(y).parts()).find(|(x, y)| x != y);
    let levels = Vec::from_iter(std::iter::successors(Some((first, second)), inner));
    let sketches = |&(x, y): &(Term, Term)| (sketch(terms, x, SHOWN_DEPTH), sketch(terms, y, SHOWN_DEPTH));
    // A sketch may format long fractions, so the middle of a long way down is passed over.
    let (top, rest) = levels.split_at(levels.len().min(SKETCHED_LEVELS));
    let mut tried = top.iter().chain(&rest[rest.len().saturating_sub(SKETCHED_LEVELS)..]).map(sketches);
    tried.find(|(x, y)| x != y).unwrap_or_else(|| sketches(&levels[levels.len() - 1]))
}

/// The top `depth` levels of a term, with the weights of a finite semiring or a product by their numbers.
fn sketch(terms: &Terms, term: Term, depth: u32) -> String {
    let part = |part: Term| match terms.node(part).parts().count() {
        0 => sketch(terms, part, 0),
        _ if depth == 0 => "...".to_owned(),
        _ => format!("({})", sketch(terms, part, depth - 1)),
    };
    match terms.node(term) {
        Node::Zero => "0".to_owned(),
        Node::One => "1".to_owned(),
        Node::Name(name) => terms.names().text(name).chars().take(40).collect(),
        Node::Metavariable(Sort::Term, number) => format!("?x{number}"),
        Node::Metavariable(Sort::Test, number) => format!("?b{number}"),
        Node::Metavariable(_, number) => format!("?s{number}"),
        Node::Weight(weight) => match terms.semiring().amount(weight).filter(|_| terms.semiring().size().is_none()) {
            Some(amount) => amount.to_string().chars().take(40).collect(),
            None => format!("#{}", weight.0),
        },
        Node::Not(b) => format!("!{}", part(b)),
        Node::Plus(x, y) | Node::WeightSum(x, y) => format!("{} + {}", part(x), part(y)),
        Node::Seq(x, y) | Node::WeightProduct(x, y) => format!("{} {}", part(x), part(y)),
        Node::Star(x) | Node::WeightStar(x) => format!("{}*", part(x)),
        Node::Scale(x, weight) => format!("{}@{}", part(x), part(weight)),
        Node::Compare(comparison, x, y) => format!("[{} {} {}]", part(x), COMPARISONS[comparison as usize].0, part(y)),
        Node::Assign(x, value) => format!("{} := {}", part(x), part(value)),
        Node::AssignAny(x) => format!("{} := any", part(x)),
        Node::Weigh(x) => format!("@{}", part(x)),
        Node::Number(number) => i64::from(number).to_string(),
        Node::Truth(truth) => truth.to_string(),
        Node::Operation(operator, x, y) => format!("{}({}, {})", OPERATORS[operator as usize].0, part(x), part(y)),
        Node::Minus(x) => format!("-{}", part(x)),
        Node::Abs(x) => format!("abs({})", part(x)),
    }
}
