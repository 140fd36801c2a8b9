//! Text from a file, made safe for a terminal.

use crate::trusted::kernel::is_name;

/// `text` with control codes, changes of writing direction and other invisible characters written as escapes.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\\' | '"' | '\'' => shown.push(c),
            _ if unicode_normalization::char::is_combining_mark(c) => shown.push(c),
            // `escape_debug` would escape the letters that attach to the one before, such as U+FF9F.
            _ if !c.is_ascii() && is_name(c.encode_utf8(&mut [0; 4])) => shown.push(c),
            '\u{a0}' | '\u{202f}' => shown.push(' '),
            _ => shown.extend(c.escape_debug()),
        }
    }
    shown
}

#[test]
fn only_what_cannot_be_seen_is_escaped() {
    assert_eq!(printable("e\u{301} \u{ff76}\u{ff9f} 1\u{a0}2\u{202f}3 \"\\"), "e\u{301} \u{ff76}\u{ff9f} 1 2 3 \"\\");
    assert_eq!(printable("\u{20dd}"), "\u{20dd}");
    assert_eq!(printable("\u{1b}[2J\u{202e}\n"), r"\u{1b}[2J\u{202e}\n");
}
