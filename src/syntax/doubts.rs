//! The undeclared names that other notations give another meaning.

use rustc_hash::FxHashMap;

use super::code::{Code, Symbol};
use super::error::quote;
use super::letters::{Respelling, without_bar};
use super::remarks::{Doubt, Occasion, Remark};
use super::symbols::Symbols;
use crate::trusted::kernel::Term;

/// A name, and how it is read if the doubt about it is founded.
pub type OtherSpelling = (Doubt, String, Respelling);

/// Gives each such name its remark.
pub fn remark_on_names(symbols: &Symbols, code: &mut Code) -> Vec<OtherSpelling> {
    let mut numbered: FxHashMap<&str, u32> = FxHashMap::default();
    for (letter, _) in symbols.entries.iter().filter_map(|entry| letter_and_digits(&entry.text)) {
        *numbered.entry(letter).or_default() += 1;
    }
    // Where a letter has several numbers, they are indices.
    let is_only_number = |letter: &str| numbered[letter] == 1;
    let mut others = Vec::new();
    for (symbol, entry) in (0 as Symbol..).zip(&symbols.entries) {
        let (name, None, Some(place)) = (&entry.text, entry.definition, entry.first_use) else { continue };
        let (occasion, advice) = if let Some(advice) = sure_advice(name) {
            (Occasion::Always, advice.to_owned())
        } else if let Some((doubt, respelling, advice)) = other_spelling(symbols, name, is_only_number) {
            others.push((doubt, name.clone(), respelling));
            (Occasion::Refuted(doubt), advice)
        } else {
            continue;
        };
        code.symbol_remarks.insert(symbol, code.remarks.len() as u32);
        code.remarks.push(Remark::new(occasion, place, &format!("{} was read as a name; {advice}", quote(name))));
    }
    others
}

/// For a letter that is hardly ever meant as a name.
fn sure_advice(name: &str) -> Option<&'static str> {
    match name {
        "Σ" => Some("for any action, write the sum of them all, such as `(a + b)`"),
        "ⁿ" | "ᵏ" | "ᵐ" | "ⁱ" | "ʲ" => Some("a power is a fixed number, as in `a^3`"),
        "ᶜ" | "ᵀ" | "ᴿ" => Some("there is no complement or converse of a program"),
        _ => None,
    }
}

fn other_spelling(
    symbols: &Symbols,
    name: &str,
    is_only_number: impl Fn(&str) -> bool,
) -> Option<(Doubt, Respelling, String)> {
    let constant = |term: Term, advice: &str| Some((Doubt::Constant, Respelling::Constant(term), advice.to_owned()));
    match name {
        _ if has_neighbour(symbols, name) => return None,
        "λ" | "Λ" | "e" | "E" | "I" => return constant(Term::ONE, "for the empty word, write `1` or `ε`"),
        "Ø" | "ø" | "φ" | "ϕ" | "Φ" => return constant(Term::ZERO, "for the empty set, write `0` or `∅`"),
        "T" => return constant(Term::ONE, "for the test that always holds, write `1` or `true`"),
        "F" => return constant(Term::ZERO, "for the test that never holds, write `0` or `false`"),
        "U" => return Some((Doubt::Union, Respelling::Union, "for a union, write `+` or `∪`".to_owned())),
        _ => {}
    }
    if let Some(base) = name.strip_suffix('\'').map(str::to_owned).or_else(|| without_bar(name)) {
        let advice = format!("for the negation of {}, write {}", quote(&base), quote(&format!("!{base}")));
        return Some((Doubt::Prime, Respelling::Negation(base), advice));
    }
    let (letter, digits) =
        letter_and_digits(name).filter(|(letter, digits)| digits.len() == 1 && is_only_number(letter))?;
    let (respelling, advice) = match digits.parse().ok()? {
        0 => (Respelling::Constant(Term::ZERO), format!("for `{letter}` times 0, write `{letter} 0`")),
        1 => (Respelling::Power(letter.to_owned(), 1), format!("for `{letter}` times 1, write `{letter} 1`")),
        _ if symbols.entry(letter).is_none() => return None,
        copies => (Respelling::Power(letter.to_owned(), copies), format!("for a power, write `{letter}^{copies}`")),
    };
    Some((Doubt::Digit, respelling, advice))
}

/// Whether a letter stands with one that is next to it in the alphabet, as in `e f` or `R S T`, and so is a name too.
fn has_neighbour(symbols: &Symbols, name: &str) -> bool {
    let neighbours = match name.as_bytes() {
        b"U" => return false,
        &[letter] => [letter - 1, letter + 1].map(char::from),
        _ if name == "φ" || name == "ϕ" => ['χ', 'ψ'],
        _ => return false,
    };
    neighbours.iter().any(|neighbour| symbols.entry(&neighbour.to_string()).is_some())
}

/// The `a` and `12` of `a12`.
fn letter_and_digits(name: &str) -> Option<(&str, &str)> {
    let (letter, digits) = name.split_at(name.chars().next()?.len_utf8());
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some((letter, digits))
}
