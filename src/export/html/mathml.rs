//! Symbols as MathML. A browser breaks no `math` element, so a formula is a row of small ones.

use crate::export::math::{Font, Glyph, MathSign, Role, SetGlyph, words};

pub fn escape(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '&' => out.push_str("&amp;"),
            '"' => out.push_str("&quot;"),
            _ => out.push(letter),
        }
    }
    out
}

pub fn class(font: Font) -> &'static str {
    match font {
        Font::Italic => "",
        Font::Upright => " class=\"upright\"",
        Font::SansSerif => " class=\"sans\"",
        Font::Typewriter => " class=\"code\"",
    }
}

/// The formula, with what has changed in `mark` elements.
pub fn formula(tokens: &[SetGlyph]) -> String {
    let (mut html, mut is_marked) = (String::new(), false);
    for (number, word) in words(tokens).into_iter().enumerate() {
        // A superscript stays with its base.
        let stays = |x: &SetGlyph, y: &SetGlyph| x.is_changed == y.is_changed || matches!(y.symbol, Glyph::Raised(_));
        for (position, run) in word.chunk_by(stays).enumerate() {
            let was_marked = std::mem::replace(&mut is_marked, run[0].is_changed);
            html += if was_marked && !is_marked { "</mark>" } else { "" };
            html += if position == 0 && number > 0 { "<wbr>" } else { "" };
            html += if is_marked && !was_marked { "<mark>" } else { "" };
            html += &math(run);
        }
    }
    format!("<span class=\"formula\">{html}{}</span>", if is_marked { "</mark>" } else { "" })
}

fn math(tokens: &[SetGlyph]) -> String {
    let mut elements: Vec<String> = Vec::new();
    for token in tokens {
        let element = match &token.symbol {
            Glyph::Name { font, base, subscript, primes } => {
                let name = format!("<mi{}>{}</mi>", class(*font), escape(base));
                let tag = if subscript.bytes().all(|it| it.is_ascii_digit()) { "mn" } else { "mi" };
                let name = match subscript.is_empty() {
                    true => name,
                    false => format!("<msub>{name}<{tag}>{}</{tag}></msub>", escape(subscript)),
                };
                if *primes == 0 { name } else { format!("<mrow>{name}<mtext>{}</mtext></mrow>", "′".repeat(*primes)) }
            }
            Glyph::Number(digits) => format!("<mn>{digits}</mn>"),
            Glyph::Fraction(above, below) => format!("<mfrac><mn>{above}</mn><mn>{below}</mn></mfrac>"),
            Glyph::Text(font, text) => {
                format!("<mtext{}>{}</mtext>", class(*font), escape(text).replace(' ', "\u{a0}"))
            }
            Glyph::Keyword(word) => format!("<mtext class=\"keyword\">{word}</mtext>"),
            Glyph::Sign(sign) => operator(*sign),
            Glyph::Raised(exponent) => {
                let base = elements.pop().unwrap_or_else(|| "<mrow></mrow>".to_owned());
                match exponent.as_str() {
                    "*" => format!("<msup>{base}<mo>∗</mo></msup>"),
                    "+" | "?" => format!("<msup>{base}<mo>{exponent}</mo></msup>"),
                    _ => format!("<msup>{base}<mn>{exponent}</mn></msup>"),
                }
            }
        };
        elements.push(element);
    }
    format!("<math>{}</math>", elements.concat())
}

/// An operator at the edge of an element would be spaced as a prefix, so each has its spaces written out.
fn operator(sign: MathSign) -> String {
    let attributes = match sign.role {
        Role::Space => {
            return format!("<mspace width=\"{}em\"></mspace>", if sign == MathSign::THIN { 0.17 } else { 0.3 });
        }
        Role::Open | Role::Close => "stretchy=\"false\"",
        Role::Ordinary => "lspace=\"0\" rspace=\"0\"",
        Role::Binary => "lspace=\".22em\" rspace=\".22em\"",
        Role::Relation => "lspace=\".3em\" rspace=\".3em\"",
        Role::Punctuation => "lspace=\"0\" rspace=\".35em\"",
    };
    format!("<mo {attributes}>{}</mo>", escape(sign.unicode))
}

/// A formula as runs of text, for where MathML cannot stand: each is a `var`, a `sub`, a `sup` or a plain `span`.
pub fn runs(tokens: &[SetGlyph]) -> Vec<(&'static str, String)> {
    let mut runs = Vec::new();
    for token in tokens {
        match &token.symbol {
            Glyph::Name { font, base, subscript, primes } => {
                runs.push((if *font == Font::Italic { "var" } else { "span" }, base.clone()));
                runs.extend([("sub", subscript.clone()), ("span", "′".repeat(*primes))]);
            }
            Glyph::Number(text) | Glyph::Text(_, text) => runs.push(("span", text.clone())),
            Glyph::Fraction(above, below) => runs.push(("span", format!("{above}/{below}"))),
            Glyph::Keyword(word) => runs.push(("span", (*word).to_owned())),
            Glyph::Raised(exponent) => runs.push(("sup", exponent.clone())),
            Glyph::Sign(MathSign { role: Role::Binary | Role::Relation, unicode, .. }) => {
                runs.push(("span", format!(" {unicode} ")))
            }
            Glyph::Sign(MathSign { role: Role::Punctuation, unicode, .. }) => {
                runs.push(("span", format!("{unicode} ")))
            }
            Glyph::Sign(sign) => runs.push(("span", sign.unicode.to_owned())),
        }
    }
    runs.retain(|run| !run.1.is_empty());
    runs
}
