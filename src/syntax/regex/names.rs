//! The name of the action for a class. It spells the class's pattern, so what an action stands for is a part of the
//! statement that the kernel checks, and no note.
//!
//! A letter is its own name. Any other pattern follows a `c`, with each character but ASCII letters and digits as its
//! code in hexadecimal between underscores: `0` is `c0`, and `\d` is `c_5c_d`.

use crate::trusted::kernel::is_name;

pub fn name_of(pattern: &str) -> String {
    if pattern.chars().count() == 1 && is_name(pattern) {
        return pattern.to_owned();
    }
    let spelled = |c: char| if c.is_ascii_alphanumeric() { c.to_string() } else { format!("_{:x}_", u32::from(c)) };
    ["c".to_owned()].into_iter().chain(pattern.chars().map(spelled)).collect()
}

/// The pattern that has this name, if there is one.
pub fn pattern_of(name: &str) -> Option<String> {
    let part = |(position, part): (usize, &str)| match position % 2 {
        0 => Some(part.to_owned()),
        _ => char::from_u32(u32::from_str_radix(part, 16).ok()?).map(String::from),
    };
    let pattern = match name.strip_prefix('c').filter(|rest| !rest.is_empty()) {
        Some(rest) => rest.split('_').enumerate().map(part).collect::<Option<String>>()?,
        None => name.to_owned(),
    };
    (name_of(&pattern) == name).then_some(pattern)
}
