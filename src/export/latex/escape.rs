//! Any text, in a form that pdflatex sets with its default fonts.

use unicode_normalization::UnicodeNormalization;

/// From `α`, in the order of Unicode. Letters that look like Latin ones have no command.
const SMALL_GREEK: [&str; 25] = [
    "\\alpha",
    "\\beta",
    "\\gamma",
    "\\delta",
    "\\varepsilon",
    "\\zeta",
    "\\eta",
    "\\theta",
    "\\iota",
    "\\kappa",
    "\\lambda",
    "\\mu",
    "\\nu",
    "\\xi",
    "o",
    "\\pi",
    "\\rho",
    "\\varsigma",
    "\\sigma",
    "\\tau",
    "\\upsilon",
    "\\varphi",
    "\\chi",
    "\\psi",
    "\\omega",
];
const CAPITAL_GREEK: [&str; 25] = [
    "A",
    "B",
    "\\Gamma",
    "\\Delta",
    "E",
    "Z",
    "H",
    "\\Theta",
    "I",
    "K",
    "\\Lambda",
    "M",
    "N",
    "\\Xi",
    "O",
    "\\Pi",
    "P",
    "\\Sigma",
    "\\Sigma",
    "T",
    "\\Upsilon",
    "\\Phi",
    "X",
    "\\Psi",
    "\\Omega",
];

/// For text mode. A letter that the fonts lack is shown as its code point.
pub fn escape(text: &str) -> String {
    text.chars().map(|it| accented(it).unwrap_or_else(|| format!("\\texttt{{[U+{:04X}]}}", u32::from(it)))).collect()
}

/// Whether the letter is shown as its code point.
pub fn is_lacking(letter: char) -> bool {
    accented(letter).is_none()
}

fn accented(letter: char) -> Option<String> {
    let mut parts = std::iter::once(letter).nfd();
    let base = plain(parts.next()?)?;
    parts.try_fold(base, |base, accent| {
        let command = match accent {
            '\u{300}' => '`',
            '\u{301}' => '\'',
            '\u{302}' => '^',
            '\u{303}' => '~',
            '\u{304}' => '=',
            '\u{306}' => 'u',
            '\u{307}' => '.',
            '\u{308}' => '"',
            '\u{30a}' => 'r',
            '\u{30b}' => 'H',
            '\u{30c}' => 'v',
            '\u{323}' => 'd',
            '\u{327}' => 'c',
            _ => return None,
        };
        Some(format!("\\{command}{{{}}}", if base == "i" && !matches!(command, 'c' | 'd') { "\\i" } else { &base }))
    })
}

fn plain(letter: char) -> Option<String> {
    let greek = |names: &[&str], first: char| format!("\\ensuremath{{{}}}", names[letter as usize - first as usize]);
    Some(match letter {
        '#' | '%' | '&' | '_' => format!("\\{letter}"),
        // The typewriter font alone has these in their ASCII places.
        '"' | '$' | '\\' | '^' | '~' | '{' | '}' | '<' | '>' | '|' | '`' => {
            format!("\\texttt{{\\char{}}}", letter as u8)
        }
        // No ligature turns two into a dash or a quote.
        '-' | '\'' => format!("{letter}{{}}"),
        ' '..='~' => letter.to_string(),
        'α'..='ω' => greek(&SMALL_GREEK, 'α'),
        'Α'..='Ω' => greek(&CAPITAL_GREEK, 'Α'),
        'ß' => "\\ss{}".to_owned(),
        'æ' => "\\ae{}".to_owned(),
        'Æ' => "\\AE{}".to_owned(),
        'œ' => "\\oe{}".to_owned(),
        'Œ' => "\\OE{}".to_owned(),
        'ø' => "\\o{}".to_owned(),
        'Ø' => "\\O{}".to_owned(),
        'ł' => "\\l{}".to_owned(),
        'Ł' => "\\L{}".to_owned(),
        _ => return None,
    })
}
