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
