//! Finds what stands outside the classes and escapes of a line, which `regex-syntax` can read only once it is split into
//! patterns. A class ends here just where it does there.

use std::iter::Peekable;
use std::str::CharIndices;

type Scanner<'a> = Peekable<CharIndices<'a>>;

/// The characters that stand in no class and no escape, with their positions.
pub fn bare_characters(pattern: &str) -> impl Iterator<Item = (usize, char)> {
    let mut chars = pattern.char_indices().peekable();
    std::iter::from_fn(move || {
        loop {
            match chars.next()? {
                (_, '\\') => skip_escape(&mut chars)?,
                (_, '[') => skip_class(&mut chars)?,
                bare => return Some(bare),
            }
        }
    })
}

fn eat(chars: &mut Scanner, wanted: char) -> bool {
    chars.next_if(|it| it.1 == wanted).is_some()
}

fn skip_escape(chars: &mut Scanner) -> Option<()> {
    if "pPxuUb".contains(chars.next()?.1) && eat(chars, '{') {
        chars.find(|it| it.1 == '}')?;
    }
    Some(())
}

/// What stands for itself at the start of a class: dashes, or else one `]`.
fn skip_opening(chars: &mut Scanner) {
    eat(chars, '^');
    if !eat(chars, ']') {
        while eat(chars, '-') {}
    }
}

fn skip_class(chars: &mut Scanner) -> Option<()> {
    let mut depth: usize = 1;
    skip_opening(chars);
    while depth > 0 {
        match chars.next()?.1 {
            '[' => {
                depth += 1;
                skip_opening(chars);
            }
            ']' => depth -= 1,
            sign @ ('&' | '-' | '~') if eat(chars, sign) => {}
            first => {
                skip_item(chars, first)?;
                // The last character of a range may be a `[` that opens nothing, as in `[A-[]`.
                let mut ahead = chars.clone().map(|it| it.1);
                if let (Some('-'), Some(last)) = (ahead.next(), ahead.next())
                    && !matches!(last, ']' | '-')
                {
                    chars.nth(1);
                    skip_item(chars, last)?;
                }
            }
        }
    }
    Some(())
}

/// The rest of the character or escape that starts with `first`.
fn skip_item(chars: &mut Scanner, first: char) -> Option<()> {
    if first != '\\' {
        return Some(());
    }
    let digits = match chars.peek()?.1 {
        'x' => 2,
        'u' => 4,
        'U' => 8,
        _ => 0,
    };
    let has_braces = chars.clone().nth(1).is_some_and(|it| it.1 == '{');
    skip_escape(chars)?;
    (0..if has_braces { 0 } else { digits }).for_each(|_| _ = chars.next_if(|it| it.1.is_ascii_hexdigit()));
    Some(())
}

#[test]
fn a_class_ends_where_the_parser_ends_it() {
    let pieces = ["[", "]", "^", "-", "&", " ", r"\]", r"\x21"];
    let (mut texts, mut classes) = (vec!["[".to_owned()], 0);
    for _ in 0..6 {
        texts = texts.iter().flat_map(|text| pieces.map(|piece| format!("{text}{piece}"))).collect();
        for class in texts.iter().map(|text| format!("{text}]")) {
            if let Ok(regex_syntax::ast::Ast::ClassBracketed(_)) = &super::class::parse(&class) {
                assert_eq!(Vec::from_iter(bare_characters(&format!("{class}a"))), [(class.len(), 'a')], "{class}");
                classes += 1;
            }
        }
    }
    assert!(classes > 10_000, "{classes}");
}
