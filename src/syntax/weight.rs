//! Reading and writing the elements of each family of semirings.

use super::error::{InputError, Parsed, Place, quote, shorten, suggest};
use super::lexer::{Kind, Tokens, canonical, string_text, string_value};
use super::semiring::semiring_text;
use crate::trusted::kernel::{Family, Semiring, Weight, is_name};

/// How many elements an error lists before it leaves the rest out.
const LISTED: u32 = 8;

pub fn read_weight(tokens: &mut Tokens, semiring: &Semiring) -> Parsed<Weight> {
    if let Some((first, second)) = semiring.factors() {
        if !tokens.eat("(") {
            return Err(not_an_element(tokens, semiring));
        }
        let left = read_weight(tokens, first)?;
        tokens.expect(",", "and the second weight of the pair")?;
        let right = read_weight(tokens, second)?;
        tokens.expect(")", "after the pair of weights")?;
        return Ok(Weight(left.0 * second.size().expect("todo") + right.0));
    }
    let is_bracketed = tokens.eat("(");
    let weight = match semiring.family() {
        Family::Powerset(members) if tokens.at("{") => subset(tokens, members)?,
        _ => literal(tokens, semiring)?,
    };
    if is_bracketed {
        tokens.expect(")", "after the weight")?;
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

fn literal(tokens: &mut Tokens, semiring: &Semiring) -> Parsed<Weight> {
    let start = *tokens;
    let element = |text: String| match semiring.family() {
        Family::Tropical(_) if text.eq_ignore_ascii_case("inf") => Some(semiring.zero()),
        Family::Arctic(_) if text.eq_ignore_ascii_case("-inf") => Some(semiring.zero()),
        Family::Tropical(cap) | Family::Arctic(cap) => multiple(&text, 1).filter(|cost| cost <= cap).map(Weight),
        Family::Bool | Family::Lukasiewicz(_) | Family::Godel(_) => {
            multiple(&text, semiring.size().expect("todo") - 1).map(Weight).filter(|&weight| semiring.contains(weight))
        }
        Family::Powerset(_) => (text == "{}").then(|| semiring.zero()),
        Family::Table(table) => {
            let exact = table.elements.iter().position(|element| *element == text);
            let alike = || table.elements.iter().position(|element| canonical(element) == canonical(&text));
            exact.or_else(alike).map(|position| Weight(position as u32))
        }
        Family::Product(..) => None,
        _ => todo!(),
    };
    spelling(tokens).and_then(element).ok_or_else(|| not_an_element(&start, semiring))
}

/// `k`, if the number, fraction or decimal `text` is exactly `k / parts`.
fn multiple(text: &str, parts: u32) -> Option<u32> {
    let (numerator, denominator): (u128, u128) = match (text.split_once('/'), text.split_once('.')) {
        (Some((above, below)), _) => (above.parse().ok()?, below.parse().ok()?),
        (_, Some((whole, digits))) => {
            let digits = digits.trim_end_matches('0');
            (format!("{whole}{digits}").parse().ok()?, 10u128.checked_pow(digits.len().try_into().ok()?)?)
        }
        _ => (text.parse().ok()?, 1),
    };
    let scaled = numerator.checked_mul(parts.into())?;
    (scaled.checked_rem(denominator)? == 0).then(|| (scaled / denominator).try_into().ok())?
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
    let error = place.error(format!("{} is not a weight of {}", quote(text), short_name(semiring)));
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
        Family::Lukasiewicz(_) | Family::Godel(_) | Family::Table(_) => {
            let mut listed: Vec<String> = semiring.elements().expect("todo").take(LISTED as usize).map(text).collect();
            if semiring.size().expect("todo") > LISTED {
                listed.extend(["...".to_owned(), text(Weight(semiring.size().expect("todo") - 1))]);
            }
            listed.join(", ")
        }
        _ => todo!(),
    };
    format!("the weights of {} are {elements}", short_name(semiring))
}

/// The weight as the problem language writes it.
pub fn weight_text(semiring: &Semiring, weight: Weight) -> String {
    let Weight(number) = weight;
    match semiring.family() {
        Family::Tropical(_) if weight == semiring.zero() => "inf".to_owned(),
        Family::Arctic(_) if weight == semiring.zero() => "-inf".to_owned(),
        Family::Bool | Family::Tropical(_) | Family::Arctic(_) => number.to_string(),
        Family::Lukasiewicz(size) | Family::Godel(size) => fraction_text(number, size - 1),
        Family::Powerset(members) => {
            let held = members.iter().enumerate().filter(|(position, _)| number >> position & 1 == 1);
            format!("{{{}}}", held.map(|(_, member)| member.as_str()).collect::<Vec<_>>().join(", "))
        }
        Family::Product(..) => {
            let (first, second) = semiring.factors().expect("a product has factors");
            let (left, right) =
                (Weight(number / second.size().expect("todo")), Weight(number % second.size().expect("todo")));
            format!("({}, {})", weight_text(first, left), weight_text(second, right))
        }
        Family::Table(table) => match &table.elements[number as usize] {
            element if is_name(element) => element.clone(),
            element => string_text(element),
        },
        _ => todo!(),
    }
}

fn fraction_text(numerator: u32, denominator: u32) -> String {
    let (mut common, mut rest) = (denominator, numerator);
    while rest != 0 {
        (common, rest) = (rest, common % rest);
    }
    match (numerator / common, denominator / common) {
        (whole, 1) => whole.to_string(),
        (above, below) => format!("{above}/{below}"),
    }
}
