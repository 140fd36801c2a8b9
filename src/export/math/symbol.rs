//! The symbols of a typeset formula, and their widths.

use unicode_width::UnicodeWidthChar;

use crate::trusted::kernel::{Comparison, Operator, RelationKind};

#[derive(Clone, Debug, PartialEq)]
pub enum Glyph {
    Name {
        font: Font,
        base: String,
        subscript: String,
        primes: usize,
    },
    /// Digits, perhaps with a point.
    Number(String),
    Fraction(String, String),
    /// Prose, or in a typewriter font the user's own spelling.
    Text(Font, String),
    Keyword(&'static str),
    Sign(MathSign),
    /// A superscript on what stands before.
    Raised(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Font {
    Italic,
    Upright,
    SansSerif,
    Typewriter,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MathSign {
    pub role: Role,
    pub latex: &'static str,
    pub unicode: &'static str,
}

/// It decides the space round a sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Ordinary,
    Open,
    Close,
    Binary,
    Relation,
    Punctuation,
    /// Nothing but space.
    Space,
}

impl MathSign {
    pub const NOT: MathSign = MathSign::new(Role::Ordinary, "\\lnot ", "¬");
    pub const MINUS: MathSign = MathSign::new(Role::Ordinary, "{-}", "−");
    pub const INFINITY: MathSign = MathSign::new(Role::Ordinary, "\\infty ", "∞");
    pub const ELLIPSIS: MathSign = MathSign::new(Role::Ordinary, "\\ldots ", "…");
    pub const PLUS: MathSign = MathSign::new(Role::Binary, " + ", "+");
    pub const DOT: MathSign = MathSign::new(Role::Binary, " \\cdot ", "⋅");
    pub const THIN: MathSign = MathSign::new(Role::Space, "\\,", "\u{2009}");
    pub const SPACE: MathSign = MathSign::new(Role::Space, "\\;", " ");
    pub const AT: MathSign = MathSign::new(Role::Binary, " \\odot ", "⊙");
    pub const BARE_AT: MathSign = MathSign::new(Role::Ordinary, "{\\odot}", "⊙");
    pub const SEMICOLON: MathSign = MathSign::new(Role::Punctuation, ";\\, ", ";");
    pub const COMMA: MathSign = MathSign::new(Role::Punctuation, ", ", ",");
    pub const ASSIGN: MathSign = MathSign::new(Role::Relation, " := ", ":=");
    pub const IMPLIES: MathSign = MathSign::new(Role::Relation, " \\;\\Rightarrow\\; ", "⇒");
    pub const OPEN: MathSign = MathSign::new(Role::Open, "(", "(");
    pub const CLOSE: MathSign = MathSign::new(Role::Close, ")", ")");

    pub const fn new(role: Role, latex: &'static str, unicode: &'static str) -> Self {
        Self { role, latex, unicode }
    }

    pub fn of_relation(kind: RelationKind) -> Self {
        Self::of_comparison(match kind {
            RelationKind::Equal | RelationKind::Triple => Comparison::Equal,
            RelationKind::Below => Comparison::AtMost,
            RelationKind::Above => Comparison::AtLeast,
        })
    }

    pub fn of_comparison(comparison: Comparison) -> Self {
        let (latex, unicode) = match comparison {
            Comparison::Equal => (" = ", "="),
            Comparison::Unequal => (" \\ne ", "≠"),
            Comparison::Less => (" < ", "<"),
            Comparison::AtMost => (" \\le ", "≤"),
            Comparison::Greater => (" > ", ">"),
            Comparison::AtLeast => (" \\ge ", "≥"),
        };
        Self::new(Role::Relation, latex, unicode)
    }

    pub fn of_operator(operator: Operator) -> Self {
        let (latex, unicode) = match operator {
            Operator::Add => (" + ", "+"),
            Operator::Subtract => (" - ", "−"),
            Operator::Multiply => (" \\times ", "×"),
            Operator::Divide => (" \\mathbin{/} ", "/"),
            Operator::Remainder => (" \\bmod ", "mod"),
            Operator::Min => (" \\mathbin{\\min} ", "min"),
            Operator::Max => (" \\mathbin{\\max} ", "max"),
        };
        Self::new(Role::Binary, latex, unicode)
    }
}

/// How much smaller a subscript is.
const SCRIPT: f32 = 0.8;

impl Glyph {
    pub fn width(&self) -> f32 {
        match self {
            Glyph::Name { font, base, subscript, primes } => {
                let single = if base.len() == 1 { 0.06 } else { 0.0 };
                text_width(*font, base) + single + SCRIPT * text_width(*font, subscript) + 0.28 * *primes as f32
            }
            Glyph::Number(digits) => text_width(Font::Upright, digits),
            Glyph::Fraction(above, below) => 0.25 + 0.4 * above.len().max(below.len()) as f32,
            Glyph::Text(font, text) => text_width(*font, text),
            Glyph::Keyword(word) => 1.16 * text_width(Font::Upright, word),
            Glyph::Raised(exponent) => 0.1 + 0.42 * exponent.len() as f32,
            Glyph::Sign(sign) => match sign.role {
                _ if *sign == MathSign::THIN => 0.17,
                _ if *sign == MathSign::DOT => 0.73,
                _ if *sign == MathSign::IMPLIES => 2.12,
                Role::Space => 0.28,
                Role::Open | Role::Close => 0.42,
                Role::Punctuation => 0.6,
                Role::Ordinary => 0.85,
                Role::Binary | Role::Relation => 0.85 + 0.5 * sign.unicode.chars().count() as f32,
            },
        }
    }
}

fn text_width(font: Font, text: &str) -> f32 {
    let letter = |letter: char| match letter {
        _ if !letter.is_ascii() => 0.65 * letter.width().unwrap_or(0) as f32,
        _ if font == Font::Typewriter => 0.53,
        'i' | 'j' | 'l' | ' ' | '.' | ',' | ':' | ';' | '\'' => 0.32,
        'f' | 't' | 'r' | 's' | '(' | ')' | '_' => 0.41,
        'm' | 'w' | 'M' | 'W' | '%' | '#' | '&' | '@' => 0.88,
        'A'..='Z' | '+' | '=' | '*' => 0.76,
        _ => 0.53,
    };
    text.chars().map(letter).sum()
}
