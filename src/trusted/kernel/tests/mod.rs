//! What the kernel must accept and reject, and that its axioms are true.

mod assignment;
mod cases;
mod evaluation;
mod exact;
mod laws;
mod models;
mod rules;
mod semirings;
mod sorts;

use super::{
    Amount, Domain, Family, NameSort, Node, Rejection, Relation, Semiring, Sort, Statement, Term, Terms, Weight,
    notation,
};
// Until its users name it where it is.
pub use crate::testing::naive;
use crate::trusted::certificate::{COMPARISONS, OPERATORS};
use crate::trusted::stack::deep;

/// A store over `family` with the tests `b`, `c`, `d` and the actions `x`, `y`, `z`.
fn store(family: Family) -> Terms {
    let mut terms = Terms::new(Semiring::new(family).unwrap());
    for (names, sort) in [(["b", "c", "d"], NameSort::Test), (["x", "y", "z"], NameSort::Action)] {
        for name in names {
            terms.declare(name, sort).unwrap();
        }
    }
    terms
}

/// Puts names for the variables of the same letters, and the weights numbered 1, 2 and 3 for `r`, `s` and `t`.
fn ground(terms: &mut Terms, term: Term) -> Term {
    let node = match terms.node(term) {
        Node::Metavariable(Sort::Weight, letter) => Node::Weight(Weight(letter - u32::from(b'q' - b'a'))),
        Node::Metavariable(_, letter) => {
            Node::Name(terms.names().find(&char::from(b'a' + letter as u8).to_string()).unwrap())
        }
        node => node.map(|part| deep(|| ground(terms, part))),
    };
    terms.build(node)
}

/// A term without variables, in the notation of the axioms.
fn term(terms: &mut Terms, text: &str) -> Term {
    let pattern = notation::term(terms, text);
    ground(terms, pattern)
}

/// A statement without variables, in the notation of the axioms.
fn statement(terms: &mut Terms, text: &str) -> Statement {
    let (hypotheses, claim) = notation::rule(terms, text);
    let mut relation = |it: Relation| Relation { left: ground(terms, it.left), right: ground(terms, it.right), ..it };
    Statement { hypotheses: hypotheses.into_iter().map(&mut relation).collect(), claim: relation(claim) }
}

/// `accepted`, or the name of the rejection.
fn verdict<T>(result: Result<T, Rejection>) -> String {
    result.map_or_else(
        |why| format!("{why:?}").chars().take_while(|c| c.is_alphabetic()).collect(),
        |_| "accepted".into(),
    )
}

/// [`store`] with the unknown weights `s` and `t`, and the variables `m, n: -1..2`, `big: 0..10^9`, `done: bool` and
/// `light: {red, green}`. The label `blue` is no value of `light`.
fn store_with_variables(family: Family) -> Terms {
    let mut terms = store(family);
    let [red, green, _] = ["red", "green", "blue"].map(|label| terms.declare(label, NameSort::Label).unwrap());
    for unknown in ["s", "t"] {
        terms.declare(unknown, NameSort::Weight).unwrap();
    }
    let ranges = [("m", Domain::Range(-1, 2)), ("n", Domain::Range(-1, 2)), ("big", Domain::Range(0, 1_000_000_000))];
    for (name, domain) in
        ranges.into_iter().chain([("done", Domain::Bool), ("light", Domain::Labels(vec![red, green]))])
    {
        terms.declare_variable(name, domain).unwrap();
    }
    terms
}

/// A term in prefix form, with the keywords of certificates: `. := m 1 weigh add m n` is `m := 1; @(m + n)`. Brackets
/// are ignored. `#2` is the weight 2, `%2` element number 2, and `?s` a metavariable.
fn try_prefix(terms: &mut Terms, text: &str) -> Result<Term, Rejection> {
    fn read<'a>(terms: &mut Terms, words: &mut impl Iterator<Item = &'a str>) -> Result<Term, Rejection> {
        let word = words.next().expect("a term is missing");
        if let Some(name) = terms.names().find(word) {
            return terms.make(Node::Name(name));
        }
        let semiring = terms.semiring().clone();
        let mut part = || read(terms, words);
        let node = match (word, COMPARISONS.iter().find(|it| it.0 == word), OPERATORS.iter().find(|it| it.0 == word)) {
            (_, Some(comparison), _) => Node::Compare(comparison.1, part()?, part()?),
            (_, _, Some(operator)) => Node::Operation(operator.1, part()?, part()?),
            ("zero", ..) => Node::Zero,
            ("one", ..) => Node::One,
            ("true" | "false", ..) => Node::Truth(word == "true"),
            (".", ..) => Node::Seq(part()?, part()?),
            ("+", ..) => Node::Plus(part()?, part()?),
            ("@", ..) => Node::Scale(part()?, part()?),
            ("w+", ..) => Node::WeightSum(part()?, part()?),
            ("w.", ..) => Node::WeightProduct(part()?, part()?),
            (":=", ..) => Node::Assign(part()?, part()?),
            ("w*", ..) => Node::WeightStar(part()?),
            ("*", ..) => Node::Star(part()?),
            ("!", ..) => Node::Not(part()?),
            ("any", ..) => Node::AssignAny(part()?),
            ("weigh", ..) => Node::Weigh(part()?),
            ("neg", ..) => Node::Minus(part()?),
            ("abs", ..) => Node::Abs(part()?),
            _ => match word.split_at(1) {
                ("#", number) => Node::Weight(semiring.of_amount(Amount::Finite(number.parse().unwrap())).unwrap()),
                ("%", number) => Node::Weight(Weight(number.parse().unwrap())),
                ("?", letter) => notation::variable(letter.as_bytes()[0]),
                _ => Node::Number(word.parse::<i64>().unwrap().into()),
            },
        };
        terms.make(node)
    }
    let mut words = text.split([' ', '(', ')']).filter(|word| !word.is_empty());
    let term = read(terms, &mut words)?;
    assert_eq!(words.next(), None, "a word is left over in `{text}`");
    Ok(term)
}

#[track_caller]
fn prefix(terms: &mut Terms, text: &str) -> Term {
    try_prefix(terms, text).unwrap()
}
