//! Reading and writing the elements of each family of semirings.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use super::error::{InputError, Parsed, Place, quote, shorten, suggest};
use super::lexer::{Kind, Tokens, canonical, string_text, string_value};
use super::semiring::semiring_text;
use crate::trusted::kernel::{Amount, Exact, Family, MAX_DIGITS, Semiring, Weight, is_name};

/// How many elements an error lists before it leaves the rest out.
const LISTED: usize = 8;
/// The most places after the point with which a cost is printed. One that needs more is printed as a fraction.
const DECIMAL_PLACES: u32 = 9;

pub fn read_weight(tokens: &mut Tokens, semiring: &Semiring) -> Parsed<Weight> {
    if let Some((first, second)) = semiring.factors() {
        if !tokens.eat("(") {
            return Err(not_an_element(tokens, semiring));
        }
        let left = read_weight(tokens, first)?;
        tokens.expect(",", "and the second weight of the pair")?;
        let right = read_weight(tokens, second)?;
        tokens.expect(")", "after the pair of weights")?;
        return Ok(semiring.pair(left, right));
    }
    let is_bracketed = tokens.eat("(");
    let weight = match semiring.family() {
        Family::Powerset(members) if tokens.at("{") => subset(tokens, members)?,
        _ => literal(tokens, semiring)?,
    };
    if is_bracketed {
        tokens.expect(")", "after the weight").map_err(|error| {
            error.help("brackets with no variable hold one weight; `a@1@2` has the product of two weights")
        })?;
    }
    Ok(weight)
}

fn subset(tokens: &mut Tokens, members: &[String]) -> Parsed<Weight> {
    tokens.advance();
    let mut set = 0;
    while tokens.kind == Kind::Word {
        let place = tokens.advance();
        let name = canonical(place.text());
        let Some(position) = members.iter().position(|member| *member == name) else {
            let error = place.error(format!("{} is not a member of powerset({})", quote(&name), members.join(", ")));
            return Err(error.suggesting(suggest(&name, members.iter().map(String::as_str))));
        };
        set |= 1 << position;
        tokens.eat(",");
    }
    tokens.expect("}", "or the name of a member")?;
    Ok(Weight(set))
}

/// Passes a weight that has no brackets, and gives its plain spelling. It does not judge, so that a weight of the
/// wrong family is named in full.
fn spelling(tokens: &mut Tokens) -> Option<String> {
    let mut text = String::from(if tokens.eat("-") { "-" } else { "" });
    match tokens.kind {
        Kind::Word | Kind::Keyword("if" | "then" | "else" | "while" | "do" | "skip" | "fail") => {
            text += &canonical(tokens.advance().text());
        }
        Kind::Sign(sign @ ("∞" | "∅")) => {
            tokens.advance();
            text += if sign == "∞" { "inf" } else { "{}" };
        }
        Kind::Sign("frac") => {
            tokens.advance();
            text += &format!("{}/{}", braced_number(tokens)?, braced_number(tokens)?);
        }
        Kind::String => text += &string_value(tokens.advance().text()),
        Kind::Number => {
            text += tokens.advance().text();
            let next = tokens.next();
            let is_decimal = tokens.place.text() == "." && tokens.is_attached() && next.is_attached();
            if (is_decimal || tokens.at("/")) && next.kind == Kind::Number {
                text.extend([tokens.advance().text(), tokens.advance().text()]);
            }
        }
        _ => return None,
    }
    Some(text)
}

fn braced_number<'s>(tokens: &mut Tokens<'s>) -> Option<&'s str> {
    let number = (tokens.eat("{") && tokens.kind == Kind::Number).then(|| tokens.advance().text())?;
    tokens.eat("}").then_some(number)
}

fn literal(tokens: &mut Tokens, semiring: &Semiring) -> Parsed<Weight> {
    let start = *tokens;
    let element = |text: String| match semiring.family() {
        Family::Powerset(_) => (text == "{}").then(|| semiring.zero()),
        Family::Table(table) => {
            let exact = table.elements.iter().position(|element| *element == text);
            let alike = || table.elements.iter().position(|element| canonical(element) == canonical(&text));
            exact.or_else(alike).map(|position| Weight(position as u32))
        }
        _ => semiring.of_amount(amount(&text).ok()?),
    };
    spelling(tokens).and_then(element).ok_or_else(|| not_an_element(&start, semiring))
}

/// Why a text stands for no amount.
enum NoAmount {
    NoNumber,
    DividesByZero,
    TooLong,
}

/// The value of a whole number, a fraction, a decimal, `inf` or `-inf`.
fn amount(text: &str) -> Result<Amount, NoAmount> {
    if text.eq_ignore_ascii_case("inf") || text.eq_ignore_ascii_case("-inf") {
        return Ok(if text.starts_with('-') { Amount::MinusInfinity } else { Amount::Infinity });
    }
    let whole = |digits: &str| match digits {
        _ if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) => Err(NoAmount::NoNumber),
        // Converting takes quadratic time. A decimal of a number within the limit has fewer digits than this.
        _ if digits.trim_start_matches('0').len() > 5 * MAX_DIGITS as usize => Err(NoAmount::TooLong),
        _ => digits.parse::<BigInt>().map_err(|_| NoAmount::NoNumber),
    };
    let (above, below) = match (text.split_once('/'), text.split_once('.')) {
        (Some((above, below)), _) => (whole(above)?, whole(below)?),
        (_, Some((before, after))) => {
            let after = after.trim_end_matches('0');
            (whole(&format!("{before}{after}"))?, whole(&format!("1{}", "0".repeat(after.len())))?)
        }
        _ => (whole(text)?, BigInt::from(1)),
    };
    if below.is_zero() {
        return Err(NoAmount::DividesByZero);
    }
    Some(Amount::Finite(BigRational::new(above, below))).filter(|it| !it.is_too_long()).ok_or(NoAmount::TooLong)
}

#[cold]
fn not_an_element(start: &Tokens, semiring: &Semiring) -> InputError {
    let mut end = *start;
    match spelling(&mut end) {
        Some(text) => not_a_weight(start.place.through(end.last), &text, semiring),
        None => start.unexpected("a weight").help(elements_text(semiring)),
    }
}

#[cold]
pub fn not_a_weight(place: Place, text: &str, semiring: &Semiring) -> InputError {
    let reason = match (text.strip_prefix('-'), amount(text.trim_start_matches('-'))) {
        _ if !semiring.is_of_numbers() => String::new(),
        (_, Err(NoAmount::DividesByZero)) => ": it divides by zero".to_owned(),
        (_, Err(NoAmount::TooLong)) => format!(": it has more than the limit of {MAX_DIGITS} digits"),
        (Some(_), Ok(Amount::Finite(_))) => ": it is negative".to_owned(),
        _ => String::new(),
    };
    let error = place.error(format!("{} is not a weight of {}{reason}", quote(text), short_name(semiring)));
    let error = error.help(elements_text(semiring));
    match semiring.family() {
        Family::Table(table) => error.suggesting(suggest(text, table.elements.iter().map(String::as_str))),
        _ => error,
    }
}

fn short_name(semiring: &Semiring) -> String {
    match semiring.family() {
        Family::Table(_) => "the table".to_owned(),
        _ => shorten(&semiring_text(semiring)),
    }
}

fn elements_text(semiring: &Semiring) -> String {
    let text = |weight: Weight| shorten(&weight_text(semiring, weight));
    let elements = match semiring.family() {
        Family::Bool => "0 and 1; for others, put a `semiring` statement first, or pass --semiring".to_owned(),
        Family::Tropical(cap) | Family::Arctic(cap) => format!("0 to {cap}, and {}", text(semiring.zero())),
        Family::Powerset(_) => format!("the sets from {{}} to {}", text(semiring.one())),
        Family::Product(..) => format!("pairs such as {}", text(semiring.one())),
        Family::Exact(Exact::Tropical | Exact::Bottleneck) => "the numbers from 0, and inf".to_owned(),
        Family::Exact(Exact::Arctic) => "the numbers from 0, inf and -inf".to_owned(),
        Family::Exact(Exact::Viterbi | Exact::Lukasiewicz | Exact::Godel) => "the numbers from 0 to 1".to_owned(),
        Family::Lukasiewicz(_) | Family::Godel(_) | Family::Table(_) => {
            let mut elements = (0..semiring.size().unwrap_or(0)).map(Weight);
            let mut listed: Vec<String> = elements.by_ref().take(LISTED).map(text).collect();
            listed.extend(elements.next_back().map(|last| format!("..., {}", text(last))));
            listed.join(", ")
        }
    };
    format!("the weights of {} are {elements}", short_name(semiring))
}

/// The weight as the problem language writes it.
pub fn weight_text(semiring: &Semiring, weight: Weight) -> String {
    weight_text_avoiding(semiring, weight, &|_| false)
}

/// As [`weight_text`], with no word that `is_taken`, which after `@` would be read as a variable.
pub fn weight_text_avoiding(semiring: &Semiring, weight: Weight, is_taken: &dyn Fn(&str) -> bool) -> String {
    let Weight(number) = weight;
    if let Some(((first, second), (left, right))) = semiring.factors().zip(semiring.split(weight)) {
        let [left, right] = [(first, left), (second, right)].map(|(of, it)| weight_text_avoiding(of, it, is_taken));
        return format!("({left}, {right})");
    }
    let infinity = if is_taken("inf") { "∞" } else { "inf" };
    match (semiring.family(), semiring.amount(weight)) {
        (Family::Powerset(members), _) => {
            let held = members.iter().enumerate().filter(|(position, _)| number >> position & 1 == 1);
            format!("{{{}}}", held.map(|(_, member)| member.as_str()).collect::<Vec<_>>().join(", "))
        }
        (Family::Table(table), _) => match &table.elements[number as usize] {
            element if is_name(element) && !is_taken(element) => element.clone(),
            element => string_text(element),
        },
        (Family::Exact(Exact::Tropical | Exact::Arctic | Exact::Bottleneck), Some(Amount::Finite(cost))) => {
            decimal_text(&cost).unwrap_or_else(|| cost.to_string())
        }
        (_, Some(Amount::Finite(fraction))) => fraction.to_string(),
        (_, Some(Amount::MinusInfinity)) => format!("-{infinity}"),
        (_, Some(Amount::Infinity) | None) => infinity.to_owned(),
    }
}

/// There is none for a whole number, or for one that needs too many places.
fn decimal_text(number: &BigRational) -> Option<String> {
    let scaled = (!number.is_integer()).then(|| number.fract() * BigInt::from(10u64.pow(DECIMAL_PLACES)))?;
    let places = format!("{:0>width$}", scaled.to_integer().to_string(), width = DECIMAL_PLACES as usize);
    scaled.is_integer().then(|| format!("{}.{}", number.to_integer(), places.trim_end_matches('0')))
}
