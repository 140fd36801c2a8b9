//! Symbols in TeX's math mode.

use super::escape::{escape, is_lacking};
use crate::export::math::{Font, Glyph, Role, SetGlyph};

/// In ems.
const CODE_POINT_WIDTH: f32 = 4.3;

/// Widens the tokens that hold letters which are set as their code points.
pub fn measured(mut tokens: Vec<SetGlyph>) -> Vec<SetGlyph> {
    for token in &mut tokens {
        let texts = match &token.symbol {
            Glyph::Name { base, subscript, .. } => [base.as_str(), subscript],
            Glyph::Text(_, text) => [text.as_str(), ""],
            _ => continue,
        };
        token.width +=
            CODE_POINT_WIDTH * texts.iter().flat_map(|it| it.chars()).filter(|&it| is_lacking(it)).count() as f32;
    }
    tokens
}

/// One line. A space at its start is dropped.
pub fn math(tokens: &[SetGlyph]) -> String {
    let is_space = |token: &SetGlyph| matches!(token.symbol, Glyph::Sign(sign) if sign.role == Role::Space);
    let tokens = &tokens[usize::from(tokens.first().is_some_and(is_space))..];
    let mut latex = String::new();
    let shares_a_font =
        |x: &SetGlyph, y: &SetGlyph| matches!((&x.symbol, &y.symbol), (Glyph::Text(x, _), Glyph::Text(y, _)) if x == y);
    let mut is_raised = false;
    for run in tokens.chunk_by(shares_a_font) {
        latex += &match &run[0].symbol {
            Glyph::Text(font, _) => {
                let words = run
                    .iter()
                    .filter_map(|it| if let Glyph::Text(_, word) = &it.symbol { Some(word.as_str()) } else { None });
                in_text(*font, &words.collect::<String>())
            }
            Glyph::Name { font, base, subscript, primes } => {
                let subscript = match subscript.len() {
                    0 => String::new(),
                    1 => format!("_{subscript}"),
                    _ if subscript.bytes().all(|it| it.is_ascii_digit()) => format!("_{{{subscript}}}"),
                    _ => format!("_{{{}}}", word(Font::Italic, subscript)),
                };
                format!("{}{subscript}{}", word(*font, base), "'".repeat(*primes))
            }
            Glyph::Number(digits) => digits.clone(),
            Glyph::Fraction(above, below) => format!("\\tfrac{{{above}}}{{{below}}}"),
            Glyph::Keyword(word) => format!("\\mathbf{{{word}}}"),
            // An operator that starts a line is spaced as one only after an operand.
            Glyph::Sign(sign) if latex.is_empty() && matches!(sign.role, Role::Binary | Role::Relation) => {
                format!("{{}}{}", sign.latex)
            }
            Glyph::Sign(sign) => sign.latex.to_owned(),
            Glyph::Raised(exponent) => {
                let exponent = if exponent.len() == 1 { exponent.clone() } else { format!("{{{exponent}}}") };
                // Two superscripts need something between them.
                format!("{}^{exponent}", if is_raised { "{}" } else { "" })
            }
        };
        is_raised = matches!(run[0].symbol, Glyph::Raised(_));
    }
    latex.trim_end().to_owned()
}

pub fn in_text(font: Font, text: &str) -> String {
    let command = match font {
        Font::Italic => "textit",
        Font::Upright => "text",
        Font::SansSerif => "textsf",
        Font::Typewriter => "texttt",
    };
    // TeX would set several spaces as one.
    format!("\\{command}{{{}}}", escape(text).replace("  ", " \\ "))
}

fn word(font: Font, word: &str) -> String {
    let command = match font {
        Font::Italic if word.len() == 1 => return word.to_owned(),
        _ if !word.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_') => {
            let escaped = escape(word);
            // A Greek letter is a symbol already.
            return match escaped.strip_prefix("\\ensuremath").filter(|_| word.chars().count() == 1) {
                Some(letter) => letter.to_owned(),
                None => format!("{{{}}}", in_text(font, word)),
            };
        }
        Font::Italic => "mathit",
        Font::Upright => "mathrm",
        Font::SansSerif => "mathsf",
        Font::Typewriter => "mathtt",
    };
    format!("\\{command}{{{}}}", word.replace('_', "\\_"))
}
