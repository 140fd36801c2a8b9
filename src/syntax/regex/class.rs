//! The characters that a literal, a dot or a class matches.
//!
//! `regex-syntax` knows Unicode's properties and cases. The items of a class are joined here, since `\d`, `\w` and `\s`
//! are to be ASCII whatever the flags say, and since the work has to be counted.

use regex_syntax::ast::{self, Ast, ClassPerlKind, ClassSet, ClassSetBinaryOpKind, ClassSetItem};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{self, HirKind};

use super::characters::Characters;
use crate::syntax::limits::{MAX_NESTING, MAX_SYMBOLS};
use crate::trusted::stack::deep;

/// The most bytes of one pattern. Its tree takes a hundred times as many.
pub const MAX_PATTERN_BYTES: usize = 1 << 20;
/// Folding the case of this many characters costs about as much as one symbol.
const FOLDED_PER_SYMBOL: usize = 16;

/// The flags that bear on what a class matches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags {
    pub ignores_case: bool,
    pub dot_is_any: bool,
    pub has_crlf: bool,
}

/// What is left of [`MAX_SYMBOLS`]. A range of characters counts as a symbol.
#[derive(Debug)]
pub struct Allowance(usize);

impl Default for Allowance {
    fn default() -> Self {
        Self(MAX_SYMBOLS)
    }
}

impl Allowance {
    pub fn spend(&mut self, symbols: usize) -> Result<(), Refusal> {
        let left = self.0.checked_sub(symbols);
        self.0 = left.unwrap_or(0);
        left.map(drop).ok_or(Refusal::TooLong)
    }
}

#[derive(Debug)]
pub enum Refusal {
    TooLong,
    NoClass,
    /// A Unicode property that does not exist, and where it stands.
    Unknown(ast::Span),
}

pub fn parse(pattern: &str) -> Result<Ast, Box<ast::Error>> {
    // The parser counts a group, its choice, its sequence and a repeat as a level each.
    let mut parser = ast::parse::ParserBuilder::new().nest_limit(4 * (MAX_NESTING + 1)).empty_min_range(true).build();
    parser.parse(pattern).map_err(Box::new)
}

/// What `pattern` matches with no flags, if it is one literal, dot or class.
pub fn of_pattern(pattern: &str, allowance: &mut Allowance) -> Option<Characters> {
    allowance.spend(pattern.len()).ok().filter(|()| pattern.len() <= MAX_PATTERN_BYTES)?;
    of_leaf(&parse(pattern).ok()?, Flags::default(), allowance).ok()
}

pub fn of_leaf(leaf: &Ast, flags: Flags, allowance: &mut Allowance) -> Result<Characters, Refusal> {
    let mut reader = ClassReader { ignores_case: flags.ignores_case, allowance };
    match leaf {
        Ast::Dot(_) if flags.dot_is_any => Ok(Characters::default().complement()),
        Ast::Dot(_) if flags.has_crlf => Ok(Characters::between([('\n', '\n'), ('\r', '\r')]).complement()),
        Ast::Dot(_) => Ok(Characters::only('\n').complement()),
        Ast::Literal(literal) => reader.item(&ClassSetItem::Literal((**literal).clone())),
        Ast::ClassPerl(class) => reader.item(&ClassSetItem::Perl((**class).clone())),
        Ast::ClassUnicode(class) => reader.item(&ClassSetItem::Unicode((**class).clone())),
        Ast::ClassBracketed(class) => reader.bracketed(class),
        _ => Err(Refusal::NoClass),
    }
}

struct ClassReader<'a> {
    ignores_case: bool,
    allowance: &'a mut Allowance,
}

impl ClassReader<'_> {
    fn bracketed(&mut self, class: &ast::ClassBracketed) -> Result<Characters, Refusal> {
        Ok(negated_if(class.negated, self.set(&class.kind)?))
    }

    fn set(&mut self, set: &ClassSet) -> Result<Characters, Refusal> {
        let operation = match set {
            ClassSet::Item(item) => return deep(|| self.item(item)),
            ClassSet::BinaryOp(operation) => operation,
        };
        let (left, right) = (deep(|| self.set(&operation.lhs))?, self.set(&operation.rhs)?);
        self.counted(match operation.kind {
            ClassSetBinaryOpKind::Intersection => left.intersection(&right),
            ClassSetBinaryOpKind::Difference => left.minus(&right),
            ClassSetBinaryOpKind::SymmetricDifference => left.minus(&right).union(&right.minus(&left)),
        })
    }

    fn item(&mut self, item: &ClassSetItem) -> Result<Characters, Refusal> {
        let characters = match item {
            ClassSetItem::Empty(_) => Characters::default(),
            ClassSetItem::Perl(class) => negated_if(
                class.negated,
                match class.kind {
                    ClassPerlKind::Digit => Characters::digits(),
                    ClassPerlKind::Space => Characters::spaces(),
                    ClassPerlKind::Word => Characters::word_characters(),
                },
            ),
            ClassSetItem::Bracketed(class) => self.bracketed(class)?,
            ClassSetItem::Union(union) => {
                let parts: Vec<Characters> = union.items.iter().map(|it| self.item(it)).collect::<Result<_, _>>()?;
                parts.iter().flat_map(Characters::ranges).collect()
            }
            _ if self.ignores_case => {
                self.allowance.spend(translated(item, false)?.count() / FOLDED_PER_SYMBOL)?;
                translated(item, true)?
            }
            ClassSetItem::Literal(literal) => Characters::only(literal.c),
            _ => translated(item, false)?,
        };
        self.counted(characters)
    }

    fn counted(&mut self, characters: Characters) -> Result<Characters, Refusal> {
        self.allowance.spend(characters.ranges().len())?;
        Ok(characters)
    }
}

fn negated_if(is_negated: bool, characters: Characters) -> Characters {
    if is_negated { characters.complement() } else { characters }
}

/// A literal, a range, a POSIX class or a Unicode property, as `regex-syntax` reads it.
fn translated(item: &ClassSetItem, ignores_case: bool) -> Result<Characters, Refusal> {
    let span = *item.span();
    let class = Ast::class_bracketed(ast::ClassBracketed { span, negated: false, kind: ClassSet::Item(item.clone()) });
    let translation = TranslatorBuilder::new().case_insensitive(ignores_case).build().translate("", &class);
    Ok(match translation.map_err(|_| Refusal::Unknown(span))?.into_kind() {
        HirKind::Class(hir::Class::Unicode(class)) => {
            Characters::between(class.iter().map(|it| (it.start(), it.end())))
        }
        HirKind::Literal(literal) => Characters::between(String::from_utf8_lossy(&literal.0).chars().map(|c| (c, c))),
        // A class that matches nothing comes as a class of bytes.
        _ => Characters::default(),
    })
}
