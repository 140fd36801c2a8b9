//! The tables of weights and of terms.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use super::entries::Entries;
use super::error::{Fault, ReadError};
use super::{Numbered, limits};
use crate::trusted::kernel::{
    Amount, Comparison, MAX_DIGITS, Node, Operator, Rejection, Semiring, Sort, Terms, Weight,
};

/// The keyword of each comparison and operator, in the order of their declaration.
pub const COMPARISONS: [(&str, Comparison); 6] = {
    use Comparison::*;
    [("==", Equal), ("!=", Unequal), ("<", Less), ("<=", AtMost), (">", Greater), (">=", AtLeast)]
};
pub const OPERATORS: [(&str, Operator); 7] = {
    use Operator::*;
    [
        ("add", Add),
        ("sub", Subtract),
        ("mul", Multiply),
        ("div", Divide),
        ("rem", Remainder),
        ("min", Min),
        ("max", Max),
    ]
};

pub fn weights(table: &str, terms: &Terms) -> Result<Vec<Weight>, ReadError> {
    let (mut entries, mut weights) = (Entries::new(table), Vec::new());
    while entries.advance() {
        let read = weight(&mut entries, terms.semiring()).and_then(|weight| {
            terms.check_arithmetic()?;
            entries.end().map(|()| weight)
        });
        weights.push(read.map_err(|fault| fault.at(&entries.place("weight", weights.len()), terms))?);
        limits::terms(weights.len()).map_err(Fault::from)?;
    }
    Ok(weights)
}

/// A word for each factor that is finite or of fractions, from left to right.
fn weight(entries: &mut Entries, semiring: &Semiring) -> Result<Weight, Fault> {
    let weight = match (semiring.size(), semiring.factors()) {
        (None, Some((first, second))) => Some(semiring.pair(weight(entries, first)?, weight(entries, second)?)),
        (None, None) => semiring.of_amount(amount(entries.word())?),
        (Some(size), _) => digits(entries.word())?.try_into().ok().filter(|&number| number < size).map(Weight),
    };
    weight.ok_or(Fault::Expected("an element of the semiring"))
}

fn amount(word: &str) -> Result<Amount, Fault> {
    let (above, below) = match word {
        "inf" => return Ok(Amount::Infinity),
        "-inf" => return Ok(Amount::MinusInfinity),
        _ => word.split_once('/').unwrap_or((word, "1")),
    };
    match (digits(above)?, digits(below)?) {
        (_, below) if below.is_zero() => Err(Fault::Expected("a denominator above 0")),
        (above, below) => Ok(Amount::Finite(BigRational::new(above, below))),
    }
}

fn digits(word: &str) -> Result<BigInt, Fault> {
    if word.len() > MAX_DIGITS as usize {
        return Err(Rejection::NumberTooLong.into());
    }
    word.parse().ok().filter(|_| word.bytes().all(|it| it.is_ascii_digit())).ok_or(Fault::Expected("a number"))
}

pub fn terms(table: &str, terms: &mut Terms, numbered: &mut Numbered) -> Result<(), ReadError> {
    let mut entries = Entries::new(table);
    while entries.advance() {
        let term = node(&mut entries, terms, numbered).and_then(|node| Ok(terms.make(node)?));
        let term = term.map_err(|fault| fault.at(&entries.place("term", numbered.terms.len()), terms))?;
        numbered.terms.push(term);
        limits::terms(numbered.terms.len()).map_err(Fault::from)?;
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
        "weight" => Node::Weight(numbered.weight(entries.number()?)?),
        "?term" => Node::Metavariable(Sort::Term, entries.number()?),
        "?test" => Node::Metavariable(Sort::Test, entries.number()?),
        "?weight" => Node::Metavariable(Sort::Weight, entries.number()?),
        "name" => {
            let text = entries.word();
            let undeclared = || Fault::Undeclared { text: text.to_owned(), among: "names" };
            Node::Name(terms.names().find(text).ok_or_else(undeclared)?)
        }
        _ => {
            let node = node_over_store(keyword, entries, numbered)?;
            numbered.format_2("this operator")?;
            node
        }
    };
    entries.end()?;
    Ok(node)
}

fn node_over_store(keyword: &str, entries: &mut Entries, numbered: &Numbered) -> Result<Node, Fault> {
    let mut part = || numbered.term(entries.number()?);
    if let Some(&(_, comparison)) = COMPARISONS.iter().find(|it| it.0 == keyword) {
        return Ok(Node::Compare(comparison, part()?, part()?));
    }
    if let Some(&(_, operator)) = OPERATORS.iter().find(|it| it.0 == keyword) {
        return Ok(Node::Operation(operator, part()?, part()?));
    }
    Ok(match keyword {
        ":=" => Node::Assign(part()?, part()?),
        "any" => Node::AssignAny(part()?),
        "weigh" => Node::Weigh(part()?),
        "neg" => Node::Minus(part()?),
        "abs" => Node::Abs(part()?),
        "true" => Node::Truth(true),
        "false" => Node::Truth(false),
        "number" => {
            let word = entries.word();
            let number = word.parse::<i64>().ok().filter(|_| !word.starts_with('+'));
            Node::Number(number.ok_or(Fault::Expected("a whole number of 64 bits"))?.into())
        }
        _ => return Err(Fault::Expected("an operator")),
    })
}
