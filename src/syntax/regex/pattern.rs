//! Regular expressions as programmers write them, matched against whole strings.
//!
//! The code follows the tree of `regex-syntax` and not its translation, which would factor and merge what the user
//! wrote. A lazy repeat matches the same whole strings as a greedy one, and an anchor at its own end says nothing.

use std::ops::Range;

use regex_syntax::ast::{self, AssertionKind, Ast, ErrorKind, Flag, RepetitionKind, RepetitionRange};
use rustc_hash::FxHashMap;

use super::bare::bare_characters;
use super::class::{self, Flags, MAX_PATTERN_BYTES, Refusal};
use super::code::{Joint, OpRange, RegularCode, RegularOp, Sides};
use super::count::Count;
use crate::syntax::error::{InputError, Parsed, Place, quote};
use crate::syntax::limits::{MAX_NESTING, too_deep, too_long};
use crate::syntax::{Warning, printable};
use crate::trusted::kernel::{RelationKind, is_name};
use crate::trusted::stack::deep;

/// Each has a space before it, and a space or the end of the statement after it.
const JOINTS: [(&str, Joint); 5] = [
    ("=", Joint::Relation(RelationKind::Equal)),
    ("<=", Joint::Relation(RelationKind::Below)),
    (">=", Joint::Relation(RelationKind::Above)),
    ("=>", Joint::Implies),
    ("<=>", Joint::Iff),
];

/// Whether a part of a pattern can only stand at the start of the string, and whether only at its end.
#[derive(Clone, Copy)]
pub struct Ends {
    start: bool,
    end: bool,
}

impl Ends {
    pub const BOTH: Self = Self { start: true, end: true };
    pub const NEITHER: Self = Self { start: false, end: false };
}

/// The classes that have been read, as one such as `\p{L}` takes long to look up.
pub type KnownClasses = FxHashMap<(String, Flags), RegularOp>;

pub struct PatternReader<'r> {
    pub code: &'r mut RegularCode,
    pub known: &'r mut KnownClasses,
    pub warnings: &'r mut Vec<Warning>,
}

impl PatternReader<'_> {
    pub fn sides<'s>(&mut self, place: Place<'s>) -> Parsed<Sides<'s>> {
        let (mut read, mut start) = (Sides::default(), 0);
        for (joint, sign) in joints(place.text()) {
            read.sides.push(self.side(part(place, start..(sign.start - 1).max(start)), Ends::BOTH)?);
            start = (sign.end + 1).min(place.text().len());
            read.joints.push((joint, part(place, sign)));
        }
        read.sides.push(self.side(part(place, start..place.text().len()), Ends::BOTH)?);
        Ok(read)
    }

    pub fn side(&mut self, place: Place, ends: Ends) -> Parsed<OpRange> {
        if place.text().len() > MAX_PATTERN_BYTES {
            return Err(place.error(format!("the pattern is longer than the limit of {MAX_PATTERN_BYTES} bytes")));
        }
        let tree = class::parse(&self.with_lets_as_groups(place.text())).map_err(|error| malformed(place, &error))?;
        self.warnings.extend(doubt(place));
        let start = self.code.here();
        Walk { code: self.code, known: self.known, place, flags: Flags::default(), depth: 0 }.node(&tree, ends)?;
        Ok(start..self.code.here())
    }

    /// `{name}` becomes `(name)`, which `regex-syntax` reads, and which leaves every place where it was.
    fn with_lets_as_groups(&self, pattern: &str) -> String {
        let mut text = pattern.to_owned();
        for (at, _) in bare_characters(pattern).filter(|&(_, c)| c == '{') {
            if let Some(name) = braced_name(&pattern[at..]).filter(|name| self.code.defined(name).is_some()) {
                text.replace_range(at..at + name.len() + 2, &format!("({name})"));
            }
        }
        text
    }
}

pub fn part(place: Place, bytes: Range<usize>) -> Place {
    Place { start: place.start + bytes.start, end: place.start + bytes.end, ..place }
}

/// The name in the `{name}` that `text` starts with.
pub fn braced_name(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('{')?;
    let (name, after) = rest.split_at(rest.find(['{', '}', ' '])?);
    (after.starts_with('}') && is_name(name)).then_some(name)
}

/// The signs between the patterns of a statement. An arrow is one only between two relations.
pub fn joints(text: &str) -> Vec<(Joint, Range<usize>)> {
    let (mut joints, mut groups) = (Vec::new(), 0usize);
    for (at, c) in bare_characters(text) {
        match c {
            '(' => groups += 1,
            ')' => groups = groups.saturating_sub(1),
            ' ' if groups == 0 => {
                let next = text[at + 1..].split(' ').next().unwrap_or_default();
                let found = JOINTS.iter().find(|(sign, _)| *sign == next);
                joints.extend(found.map(|&(sign, joint)| (joint, at + 1..at + 1 + sign.len())));
            }
            _ => {}
        }
    }
    let is_relation = |(joint, _): &(Joint, _)| matches!(joint, Joint::Relation(_));
    if joints.iter().filter(|it| is_relation(it)).count() < 2 {
        joints.retain(is_relation);
    }
    joints
}

/// What is matched as it stands, though it was more likely meant to set the pattern off.
fn doubt(place: Place) -> Option<Warning> {
    let pattern = place.text();
    let is_edge = |&(at, c): &(usize, char)| c == ' ' && (at == 0 || at + 1 == pattern.len());
    if let Some((at, _)) = bare_characters(pattern).find(is_edge).filter(|_| !pattern.contains("(?x")) {
        let sentence = format!("a space at the edge of {} is matched; remove it, or write `[ ]`", quote(pattern));
        return Some(warning(part(place, at..at + 1), sentence));
    }
    let (_, flags) = pattern.strip_prefix('/')?.rsplit_once('/')?;
    flags.chars().all(|flag| "gimsux".contains(flag)).then(|| {
        warning(
            place,
            format!(
                "the slashes of {} are matched; leave them out, with a flag as in `(?i)`, or write `\\/`",
                quote(pattern)
            ),
        )
    })
}

pub fn warning(place: Place, text: String) -> Warning {
    Warning { text: printable(&text), span: Some(place.span()) }
}

fn spanned<'s>(place: Place<'s>, span: &ast::Span) -> Place<'s> {
    part(place, span.start.offset..span.end.offset)
}

/// The error of `regex-syntax`, or one that names what other engines have and no regular expression does.
#[cold]
fn malformed(pattern: Place, error: &ast::Error) -> InputError {
    let place = spanned(pattern, error.span());
    let (before, rest) = pattern.text().split_at(error.span().start.offset);
    let unsupported = |what: &str, help: &str| place.error(format!("{what} is not supported")).help(help);
    let back_reference = || unsupported("a back-reference", "what it matches need not be a regular language");
    let starts = |starts: &[&str]| starts.iter().any(|start| rest.starts_with(start));
    let open_name =
        before.rfind('{').and_then(|at| braced_name(&pattern.text()[at..]).filter(|_| at + 1 == before.len()));
    match error.kind() {
        ErrorKind::UnsupportedLookAround => unsupported(
            "look-around (a look-ahead or a look-behind)",
            "write out what may stand there; to ask whether one pattern implies another, use ` <= `",
        ),
        ErrorKind::UnsupportedBackreference if rest.starts_with("\\0") => {
            unsupported("an octal escape", "write the code in hexadecimal, as in `\\x00`")
        }
        ErrorKind::UnsupportedBackreference => back_reference(),
        ErrorKind::EscapeUnrecognized if starts(&["\\k", "\\g"]) => back_reference(),
        ErrorKind::EscapeUnrecognized if starts(&["\\Z", "\\G"]) => {
            unsupported(&format!("the anchor {}", quote(place.text())), "leave it out: the whole string is matched")
        }
        ErrorKind::FlagUnrecognized if starts(&["P="]) => back_reference(),
        ErrorKind::FlagUnrecognized if starts(&[">"]) => unsupported("an atomic group", "a plain group is `(?:...)`"),
        ErrorKind::FlagUnrecognized if starts(&["("]) => unsupported("a conditional group", "write the cases with `|`"),
        ErrorKind::FlagUnrecognized if starts(&["P>", "&"]) || rest.starts_with(|c: char| c.is_ascii_digit()) => {
            unsupported("recursion", "name a part with `let part = ...`, and use it as `{part}`")
        }
        ErrorKind::FlagUnrecognized => unsupported(
            &format!("the flag {}", quote(place.text())),
            "the flags are `i`, `m`, `s`, `x`, `R` and `U`, as in `(?i)`",
        ),
        ErrorKind::NestLimitExceeded(_) => too_deep(place),
        ErrorKind::DecimalInvalid => super::code::too_often(place),
        kind => {
            let error = place.error(kind.to_string());
            match (kind, open_name.or(braced_name(rest))) {
                (_, Some(name)) => {
                    error.help(format!("no `let` has defined {}; a literal brace is `\\{{`", quote(name)))
                }
                (ErrorKind::ClassUnclosed, _) => error.help("a literal bracket is `\\[`, within a class too"),
                (ErrorKind::GroupUnclosed | ErrorKind::GroupUnopened, _) => {
                    error.help("a literal one is `\\(` or `\\)`")
                }
                (ErrorKind::RepetitionCountDecimalEmpty | ErrorKind::RepetitionCountUnclosed, _) => {
                    error.help("a count is `{2}`, `{2,}` or `{2,5}`, and a literal brace is `\\{`")
                }
                (ErrorKind::ClassRangeLiteral, _) => {
                    error.help("a literal hyphen is `\\-`, or stands last in its class")
                }
                (ErrorKind::EscapeUnrecognized, _) => {
                    error.help("write the character as `\\x41`, or its class in brackets")
                }
                (ErrorKind::RepetitionMissing, _) => error.help("any text is `.*`, and a literal sign takes a `\\`"),
                _ => error,
            }
        }
    }
}

/// Writes the code of one pattern.
struct Walk<'r, 's> {
    code: &'r mut RegularCode,
    known: &'r mut KnownClasses,
    place: Place<'s>,
    flags: Flags,
    depth: u32,
}

impl Walk<'_, '_> {
    fn node(&mut self, node: &Ast, ends: Ends) -> Parsed {
        let place = spanned(self.place, node.span());
        match node {
            Ast::Empty(_) | Ast::Flags(_) | Ast::Assertion(_) => self.sequence(std::slice::from_ref(node), ends),
            Ast::Concat(concat) => self.sequence(&concat.asts, ends),
            Ast::Alternation(alternation) => alternation.asts.iter().enumerate().try_for_each(|(position, branch)| {
                self.node(branch, ends)?;
                if position > 0 { self.code.emit(RegularOp::Choice, place) } else { Ok(()) }
            }),
            Ast::Repetition(repetition) => self.repetition(repetition, ends),
            Ast::Group(group) => match braced_name(place.text()).and_then(|name| self.code.defined(name)) {
                Some(definition) => self.code.emit(definition, place),
                None => self.group(group, ends, place),
            },
            _ => self.class(node, place),
        }
    }

    fn group(&mut self, group: &ast::Group, ends: Ends, place: Place) -> Parsed {
        if self.depth == MAX_NESTING {
            return Err(too_deep(place));
        }
        let outer = self.flags;
        group.flags().map_or(Ok(()), |flags| self.set(flags))?;
        self.depth += 1;
        deep(|| self.node(&group.ast, ends))?;
        (self.flags, self.depth) = (outer, self.depth - 1);
        Ok(())
    }

    /// Flags and anchors leave no factor behind.
    fn sequence(&mut self, items: &[Ast], ends: Ends) -> Parsed {
        let is_factor = |item: &Ast| !matches!(item, Ast::Empty(_) | Ast::Flags(_) | Ast::Assertion(_));
        let (all, mut read) = (items.iter().filter(|it| is_factor(it)).count(), 0);
        for item in items {
            let (place, after) = (spanned(self.place, item.span()), read + usize::from(is_factor(item)));
            let ends = Ends { start: ends.start && read == 0, end: ends.end && after == all };
            match item {
                Ast::Empty(_) => {}
                Ast::Flags(flags) => self.set(&flags.flags)?,
                Ast::Assertion(assertion) => check_assertion(&assertion.kind, ends, place)?,
                _ if read == 0 => self.node(item, ends)?,
                _ => self.node(item, ends).and_then(|()| self.code.emit(RegularOp::Sequence, place))?,
            }
            read = after;
        }
        if all == 0 { self.code.emit(RegularOp::EmptyWord, self.place) } else { Ok(()) }
    }

    fn repetition(&mut self, repetition: &ast::Repetition, ends: Ends) -> Parsed {
        let place = spanned(self.place, &repetition.op.span);
        let count = match repetition.op.kind {
            RepetitionKind::ZeroOrOne => Count::OPTIONAL,
            RepetitionKind::ZeroOrMore => Count::STAR,
            RepetitionKind::OneOrMore => Count::PLUS,
            RepetitionKind::Range(RepetitionRange::Exactly(copies)) => Count::exactly(copies),
            RepetitionKind::Range(RepetitionRange::AtLeast(least)) => Count { least, most: None },
            RepetitionKind::Range(RepetitionRange::Bounded(least, most)) => Count { least, most: Some(most) },
        };
        // `a*+` gives nothing back in most engines, and is `(a*)+` in others.
        if repetition.op.kind == RepetitionKind::OneOrMore && matches!(*repetition.ast, Ast::Repetition(_)) {
            let error = place.error("a possessive repeat is not supported");
            return Err(error.help("leave out this `+`; a repeat of a repeat is written `(a*)+`"));
        }
        let ends = if count.most.is_some_and(|most| most <= 1) { ends } else { Ends::NEITHER };
        let start = self.code.here();
        deep(|| self.node(&repetition.ast, ends))?;
        self.code.repeat(start, count, place)
    }

    /// `x` is the parser's business, and `m` and `U` change nothing about whole strings.
    fn set(&mut self, flags: &ast::Flags) -> Parsed {
        if flags.flag_state(Flag::Unicode) == Some(false) {
            let error = spanned(self.place, &flags.span).error("the flag `-u`, for matching bytes, is not supported");
            return Err(error.help("leave it out: `\\d`, `\\w` and `\\s` are ASCII without it"));
        }
        let state = |flag, before| flags.flag_state(flag).unwrap_or(before);
        self.flags = Flags {
            ignores_case: state(Flag::CaseInsensitive, self.flags.ignores_case),
            dot_is_any: state(Flag::DotMatchesNewLine, self.flags.dot_is_any),
            has_crlf: state(Flag::CRLF, self.flags.has_crlf),
        };
        Ok(())
    }

    fn class(&mut self, leaf: &Ast, place: Place) -> Parsed {
        let key = (place.text().to_owned(), self.flags);
        // Under `x`, blanks and comments are skipped, and the same text may have been met with them matched.
        let is_plain = !key.0.contains(|c: char| c.is_whitespace() || c == '#');
        if let Some(&op) = self.known.get(&key).filter(|_| is_plain) {
            return self.code.emit(op, place);
        }
        let allowance = &mut self.code.allowance;
        let characters = class::of_leaf(leaf, self.flags, allowance).map_err(|refusal| match refusal {
            Refusal::Unknown(span) => {
                let place = spanned(self.place, &span);
                let error = place.error(format!("{} is not a Unicode property", quote(place.text())));
                error.help("write one such as `\\p{L}`, `\\p{Lu}` or `\\p{Greek}`")
            }
            Refusal::TooLong | Refusal::NoClass => too_long(place),
        })?;
        let is_as_written = characters.single().is_none()
            && printable(&key.0) == key.0
            && class::of_pattern(&key.0, allowance).as_ref() == Some(&characters);
        let pattern = if is_as_written { key.0.clone() } else { characters.pattern() };
        let op = self.code.class(characters, pattern, place)?;
        self.known.insert(key, op);
        self.code.emit(op, place)
    }
}

fn check_assertion(kind: &AssertionKind, ends: Ends, place: Place) -> Parsed {
    let (is_idle, end) = match kind {
        AssertionKind::StartLine | AssertionKind::StartText => (ends.start, "start"),
        AssertionKind::EndLine | AssertionKind::EndText => (ends.end, "end"),
        _ => {
            let error = place.error(format!("the word boundary {} is not supported", quote(place.text())));
            return Err(error.help("write out what stands beside the word, as in `(.*\\W)?word(\\W.*)?`"));
        }
    };
    if is_idle {
        return Ok(());
    }
    let error = place.error(format!("the anchor {} is supported only at the {end} of a side", quote(place.text())));
    Err(error.help("the whole string is matched, so no anchor is needed; a literal one is `\\^` or `\\$`"))
}
