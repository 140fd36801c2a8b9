//! Advice on what people bring from other languages: what is not supported, and the nearest way to say it.

use super::signs::{command, sign};

const JUMP: &str =
    "there are no jumps: keep a flag, as in `var done: bool` and `while not done do (a; if p then done := true)`";
const TOP: &str = "there is no greatest program: for every run write the star of all the actions, as in `(a + b)*`, \
                   and for the test that always holds write `1`";
const DIFFERENT: &str = "a goal cannot say that two programs differ: ask for `=`, and a refutation shows where they do. \
                         A comparison of variables goes in square brackets, as in `[x != 0]`";
const STRICT: &str =
    "the relations are `=`, `<=` and `>=`. A comparison of variables goes in square brackets, as in `[x < 3]`";
const INTERSECTION: &str = "programs have no intersection; the conjunction of tests is `p q`, `p and q` or `p && q`";
pub const DIFFERENCE: &str =
    "programs have no difference or complement; to ask whether `f` has every run of `e`, write `e <= f`";
const ENDLESS: &str = "there are no endless runs; `e*` repeats `e` any finite number of times";
const CONVERSE: &str =
    "there is no converse or residual; give it a name of its own, and say what it obeys with `assume`";
const QUANTIFIER: &str = "there are no quantifiers: a goal is about all values of its names";
pub const MODALITY: &str = "there are no modalities; for \"after `e`, `q` holds\" write the triple `{p} e {q}`";
const COMMENT: &str = "a comment starts with `#`";
const REGEX: &str = "for regular expressions as programmers write them, pass --regex";

/// For a word that is no keyword here, and is not declared.
pub fn for_word(word: &str) -> Option<&'static str> {
    Some(match word.get(..word.len().min(12))?.to_ascii_lowercase().as_str() {
        "break" | "continue" | "goto" | "return" | "exit" | "throw" | "raise" => JUMP,
        "begin" | "end" => "there is no `begin` or `end`: group with round brackets, or close with `fi` and `od`",
        "endif" => "an `if` is closed by `fi`",
        "done" | "endwhile" | "wend" => "a `while` is closed by `od`",
        "elif" | "elsif" | "elseif" => "write `else if`",
        "for" | "foreach" => "there is no `for`: count with a variable, as in `i := 0; while i < 5 do (a; i := i + 1)`",
        "repeat" | "until" => "there is no `repeat`: write `a; while not p do a`",
        "loop" | "star" => "any number of rounds of `e` is `e*`",
        "switch" | "case" | "match" => "there is no `switch`: write `if p then a else if q then b`",
        "set" | "assign" | "inc" | "dec" => {
            "an assignment is written `x := 1`, after a declaration such as `var x: 0..9`"
        }
        "havoc" => "to give a variable any value, write `x := any`",
        "assert" => "a test stands by itself, as `p` or `[x > 0]`, and a claim about it is the triple `{1} e {p}`",
        "abort" | "drop" | "null" | "empty" => "the program with no run is `0` or `fail`",
        "nop" | "noop" | "pass" | "eps" | "epsilon" | "lambda" => "the program that does nothing is `1`, `ε` or `skip`",
        "top" => TOP,
        "forall" | "exists" => QUANTIFIER,
        "implies" => "hypotheses end with `=>`, and between tests an implication is `not p or q`",
        "iff" => "two relations that imply each other are joined by `<=>`",
        "xor" => "write `p !q + !p q`",
        "union" => "choice is `+`",
        "mod" => "the remainder is `%`",
        "var" | "int" => "a variable is declared with its values, as in `var x: 0..9`",
        "any" => "`any` stands alone after `:=`",
        "min" | "max" | "abs" => "this function stands in an assignment, a comparison, or after `@`",
        _ => return None,
    })
}

/// For an unexpected token that `rest` starts with, and that follows the token `last`.
pub fn for_token(last: &str, rest: &str) -> Option<&'static str> {
    if let Some(name) = command(rest) {
        let is_difference = name.len() == 1 && !"dDwWsS".contains(name) && last.ends_with(char::is_alphabetic);
        return if is_difference { Some(DIFFERENCE) } else { for_command(name) };
    }
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| rest.starts_with(prefix));
    Some(match rest.chars().next()? {
        _ if starts(&["<=>", "<->", "⇔", "↔"]) => {
            "`<=>` stands between two relations; between tests, write `p = q`"
        }
        _ if starts(&["=>", "->", "⇒", "→"]) => "`=>` stands between relations; between tests, write `not p or q`",
        _ if starts(&["<-"]) => "an assignment is written `x := 1`",
        _ if starts(&["<=", ">=", "||", "&&"]) => return None,
        _ if starts(&["!=", "<>", "/=", "≠", "≰", "⊈", "≢"]) => DIFFERENT,
        _ if starts(&["=="]) => "equality of programs is a single `=`. Only variables are compared, as in `[x == 0]`",
        _ if starts(&["//", "/*", "--"]) || last == "(" && starts(&["* "]) => COMMENT,
        _ if starts(&[":="]) => "only a variable can be assigned; declare it as in `var x: 0..9`",
        '<' | '>' | '⊂' | '⊃' | '⊊' => STRICT,
        '⊤' => TOP,
        '&' | '∩' | '⊓' => INTERSECTION,
        '∀' | '∃' => QUANTIFIER,
        '⟨' | '◇' | '□' => MODALITY,
        '°' | '⁻' | '˘' | '†' => CONVERSE,
        '∘' => "sequence is `;`, and runs its left side first",
        '⊕' => "choice is `+`, and a weighted choice is written `a@2 + b@3`",
        '∥' | '‖' => "there is no parallel composition; interleave the steps, as in `(a + b)*`",
        '∈' => "to ask whether `e` has the word `a b`, write `a b <= e`",
        '\'' | '′' | '’' | '¯' | '‾' if last == ")" || !starts(&["'", "′", "’"]) => {
            "a negation is written `!p`"
        }
        '_' | '\'' => "a name starts with a letter",
        '"' | '“' | '”' if !rest.lines().next()?.chars().skip(1).any(|c| "\"“”".contains(c)) => {
            "the string is not closed on this line"
        }
        '%' if last.ends_with(|c: char| c.is_ascii_digit()) => "a percentage is written as a number, such as `0.5`",
        '%' => COMMENT,
        '-' if last.ends_with(char::is_alphanumeric) && rest[1..].starts_with(char::is_alphanumeric) => {
            "a name may hold letters, digits, `_` and primes; for a range such as `[a-z]`, pass --regex"
        }
        '-' | '∖' => DIFFERENCE,
        '\\' | '^' => REGEX,
        '.' if starts(&[".*", ".+", ".?"]) => REGEX,
        '*' | '?' if matches!(last, "." | "(") => REGEX,
        '{' if last.ends_with('_') => "a subscript is part of the name, as in `x1`",
        '{' if rest[1..].starts_with(|c: char| c.is_ascii_digit()) => {
            "a power is written `a^2`; for counted repeats such as `a{2,5}`, pass --regex"
        }
        _ => return None,
    })
}

fn for_command(name: &str) -> Option<&'static str> {
    Some(match name {
        "ne" | "neq" | "not" | "nleq" | "nsubseteq" => DIFFERENT,
        "top" => TOP,
        "cap" | "sqcap" => INTERSECTION,
        "setminus" | "complement" => DIFFERENCE,
        "omega" => ENDLESS,
        "subset" | "supset" | "lt" | "gt" => STRICT,
        "forall" | "exists" => QUANTIFIER,
        "langle" | "Diamond" | "Box" => MODALITY,
        "smile" | "dagger" => CONVERSE,
        "begin" | "end" | "label" => "paste the formula without its environment",
        _ if name.len() == 1 || name.starts_with(['d', 'w', 's']) && name.len() == 2 => REGEX,
        _ if sign(&format!("\\{name}")).is_some() => return None,
        _ => "this LaTeX command is not read; the operators are `+`, `\\cdot`, `^\\ast`, `\\odot`, `\\neg` and `\\leq`",
    })
}

/// For what stands after `^` and is no exponent.
pub fn for_exponent(text: &str) -> &'static str {
    match text {
        "ω" | "\\omega" | "∞" | "\\infty" | "omega" => ENDLESS,
        "-" | "T" | "R" | "\\circ" | "\\smile" | "\\top" => CONVERSE,
        "c" | "C" => DIFFERENCE,
        _ => "as in `a^3`; a claim for every `n` is often one about `a*`",
    }
}
