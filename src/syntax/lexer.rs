//! Tokens, read one at a time. Nothing fails here: a stray character is a token, which the parser then refuses.

use std::borrow::Cow;

use unicode_normalization::char::is_combining_mark;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::Source;
use super::advice::for_token;
use super::error::{InputError, Parsed, Place, quote};
use super::signs::{after_font, after_spacing, command, greek_letter, sign};
use crate::trusted::kernel::KEYWORDS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Keyword(&'static str),
    /// Digits alone. What `1.0` means depends on where it stands.
    Number,
    /// Raised digits, as in `a²`.
    Superscript,
    /// With its quotes.
    String,
    /// An operator or a bracket, by its ASCII spelling.
    Sign(&'static str),
    Stray,
    End,
}

/// A position in a source, with the token that stands there. Copy it to look ahead.
#[derive(Clone, Copy, Debug)]
pub struct Tokens<'s> {
    pub kind: Kind,
    pub place: Place<'s>,
    /// The token before this one.
    pub last: Place<'s>,
    /// Where the next token is looked for: past the brace, if this one stands in `\mathbf{...}`.
    resume: usize,
}

impl<'s> Tokens<'s> {
    pub fn new(source: &'s Source) -> Self {
        Self::after(source.place(0, 0))
    }

    /// The first token after `last`.
    pub fn after(last: Place<'s>) -> Self {
        Self::from(last.end, last)
    }

    fn from(offset: usize, last: Place<'s>) -> Self {
        let text = last.source.text();
        let rest = skip_spacing(&text[offset..]);
        let (rest, (kind, length), after) = token_in_font(rest).unwrap_or_else(|| {
            let (kind, length) = token(rest);
            (rest, (kind, length), &rest[length..])
        });
        let start = text.len() - rest.len();
        Self { kind, place: last.source.place(start, start + length), last, resume: text.len() - after.len() }
    }

    pub fn next(self) -> Self {
        Self::from(self.resume, self.place)
    }

    /// Moves on, and gives the place of the token passed.
    pub fn advance(&mut self) -> Place<'s> {
        *self = self.next();
        self.last
    }

    pub fn at(&self, sign: &'static str) -> bool {
        self.kind == Kind::Sign(sign)
    }

    pub fn eat(&mut self, sign: &'static str) -> bool {
        let found = self.at(sign);
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, sign: &'static str, purpose: &str) -> Parsed {
        if self.eat(sign) { Ok(()) } else { Err(self.unexpected(&format!("`{sign}` {purpose}"))) }
    }

    /// Whether no blank stands between this token and the last.
    pub fn is_attached(&self) -> bool {
        self.last.end == self.place.start
    }

    pub fn starts_line(&self) -> bool {
        self.last.end == 0 || self.place.source.text()[self.last.end..self.place.start].contains('\n')
    }

    #[cold]
    pub fn unexpected(&self, expected: &str) -> InputError {
        let text = self.place.text();
        let (place, found) = match self.kind {
            Kind::End => (Place { start: self.last.end, ..self.last }, "the end of the input".to_owned()),
            Kind::Keyword(_) => (self.place, format!("the keyword {}", quote(text))),
            Kind::Stray if !text.is_ascii() => {
                (self.place, format!("{} (U+{:04X})", quote(text), text.chars().next().map_or(0, u32::from)))
            }
            _ => (self.place, quote(text)),
        };
        let error = place.error(format!("expected {expected}, found {found}"));
        match self.advice() {
            Some(advice) => error.help(advice),
            None => error,
        }
    }

    /// For what people bring from other notations.
    pub fn advice(&self) -> Option<&'static str> {
        for_token(self.last.text(), &self.place.source.text()[self.place.start..])
    }
}

/// White space, and what looks like nothing: zero-width marks, and the end-of-file mark of DOS.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{1a}')
}

/// `text` from its first token on. Each of `comments` starts a comment that runs to the end of the line.
pub fn skip_blanks<'t>(mut text: &'t str, comments: &[char]) -> &'t str {
    loop {
        text = text.trim_start_matches(is_blank);
        if !text.starts_with(comments) {
            return text;
        }
        text = &text[text.find('\n').unwrap_or(text.len())..];
    }
}

/// As [`skip_blanks`], and past LaTeX's spacing too.
fn skip_spacing(mut text: &str) -> &str {
    loop {
        text = skip_blanks(text, &['#']);
        let Some(rest) = after_spacing(text) else { return text };
        text = rest;
    }
}

/// For `\mathbf{x}`: the text from `x` on, the token `x`, and the text after the brace.
fn token_in_font(text: &str) -> Option<(&str, (Kind, usize), &str)> {
    let inner = skip_spacing(after_font(text)?);
    let (kind, length) = token(inner);
    Some((inner, (kind, length), skip_spacing(&inner[length..]).strip_prefix('}')?))
}

fn token(text: &str) -> (Kind, usize) {
    let Some(first) = text.chars().next() else { return (Kind::End, 0) };
    let run = |belongs: fn(char) -> bool| text.find(|c| !belongs(c)).unwrap_or(text.len());
    if first.is_alphabetic() {
        let word = &text[..run(is_word_part)];
        return (KEYWORDS.iter().find(|&&it| it == word).map_or(Kind::Word, |it| Kind::Keyword(it)), word.len());
    }
    if first.is_ascii_digit() {
        return (Kind::Number, run(|c| c.is_ascii_digit()));
    }
    if let Some((sign, length)) = sign(text) {
        return (Kind::Sign(sign), length);
    }
    if let Some(name) = command(text) {
        return (if greek_letter(name).is_some() { Kind::Word } else { Kind::Stray }, 1 + name.len());
    }
    if raised_digit(first).is_some() {
        return (Kind::Superscript, run(|c| raised_digit(c).is_some()));
    }
    string_length(text).map_or((Kind::Stray, first.len_utf8()), |length| (Kind::String, length))
}

/// The digit that `c` is a raised form of.
pub fn raised_digit(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip('0'..='9').find_map(|(raised, digit)| (raised == c).then_some(digit))
}

/// Editors turn a prime into one of these.
fn is_curly_prime(c: char) -> bool {
    matches!(c, '′' | '’')
}

fn is_word_part(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || c == '_' || c == '\'';
    }
    c.is_alphanumeric() && raised_digit(c).is_none() || is_curly_prime(c) || is_combining_mark(c)
}

/// The one spelling of a word: accents composed, primes straight, and `\alpha` as `α`.
pub fn canonical(word: &str) -> Cow<'_, str> {
    if let Some(letter) = word.strip_prefix('\\').and_then(greek_letter) {
        return Cow::Owned(letter.into());
    }
    if word.is_ascii() || is_nfc(word) && !word.contains(is_curly_prime) {
        return Cow::Borrowed(word);
    }
    Cow::Owned(word.nfc().map(|c| if is_curly_prime(c) { '\'' } else { c }).collect())
}

/// The keyword that `word` is, if case is ignored.
pub fn as_keyword(word: &str) -> Option<&'static str> {
    KEYWORDS.iter().copied().find(|keyword| keyword.eq_ignore_ascii_case(word))
}

/// The length, with its quotes, of the string that `text` starts with. A string ends on its line.
pub fn string_length(text: &str) -> Option<usize> {
    let mut chars = text.char_indices();
    let closers = match chars.next()?.1 {
        '"' => "\"",
        '“' | '”' | '„' => "”“\"",
        '\'' | '‘' | '’' | '‚' => "'’‘",
        '«' => "»",
        _ => return None,
    };
    while let Some((at, c)) = chars.next() {
        match c {
            '\n' => break,
            '\\' => _ = chars.next(),
            _ if closers.contains(c) => return Some(at + c.len_utf8()),
            _ => {}
        }
    }
    None
}

/// What stands between the quotes of a string token, escapes unread.
pub fn between_quotes(string: &str) -> &str {
    let mut chars = string.chars();
    chars.next();
    chars.next_back();
    chars.as_str()
}

/// The value of a string token. The escapes are RON's; a backslash that starts none stands for itself.
pub fn string_value(string: &str) -> String {
    let inner = between_quotes(string);
    ron::from_str(&format!("\"{inner}\"")).unwrap_or_else(|_| inner.to_owned())
}

/// A string token with this value, in which nothing is invisible and nothing looks like its end.
pub fn string_text(value: &str) -> String {
    let mut text = String::from('"');
    for c in value.chars() {
        match c {
            '\'' => text.push(c),
            '“' | '”' | '„' | '‟' | '″' | '＂' | 'ʺ' => text.extend(c.escape_unicode()),
            _ => text.extend(c.escape_debug()),
        }
    }
    text + "\""
}
