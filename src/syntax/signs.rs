//! The ways to spell each operator and bracket: in ASCII, in Unicode and in LaTeX.

use std::cmp::Reverse;
use std::sync::LazyLock;

/// Each sign with its other spellings.
const SIGNS: [(&str, &[&str]); 36] = [
    ("(", &[]),
    (")", &[]),
    ("or", &["||", "∨", "\\/"]),
    ("+", &["|", "∪", "⊔", "∣", "＋"]),
    (";", &["⨾"]),
    ("*", &["∗", "⋆", "⁎", "＊"]),
    ("!=", &["≠"]),
    ("!", &["¬", "~", "∼"]),
    ("@", &["⊙"]),
    (",", &[]),
    ("=>", &["==>", "->", "⇒", "⟹", "→", "⟶", "⊢"]),
    ("==", &[]),
    ("=", &["≈", "≡"]),
    ("<=>", &["<==>", "<->", "⇔", "⟺", "↔", "⟷"]),
    ("<=", &["≤", "⩽", "≦", "⊆", "⊑"]),
    (">=", &["≥", "⩾", "≧", "⊇", "⊒"]),
    ("<", &[]),
    (">", &[]),
    ("..", &[]),
    (".", &["·", "⋅", "∙", "×"]),
    ("^", &[]),
    (":=", &["≔", "←"]),
    (":", &[]),
    ("{", &["\\{"]),
    ("}", &["\\}"]),
    ("[", &[]),
    ("]", &[]),
    ("and", &["&&", "∧", "/\\"]),
    ("/", &[]),
    ("%", &["\\%"]),
    ("-", &["−", "–"]),
    ("?", &[]),
    ("⁺", &[]),
    ("∞", &[]),
    ("∅", &["⌀"]),
    ("false", &["⊥"]),
];

/// The LaTeX commands that print a sign. `\any`, `\true`, `\false` and `\abs` are ours: they say those words where the
/// input has declared them as names.
const COMMANDS: [(&str, &[&str]); 30] = [
    ("+", &["cup", "sqcup", "mid", "vert"]),
    (".", &["cdot", "times", "bullet"]),
    ("*", &["ast", "star"]),
    ("!", &["neg", "lnot", "sim", "bar", "overline"]),
    ("<", &["lt"]),
    (">", &["gt"]),
    ("and", &["land", "wedge"]),
    ("or", &["lor", "vee"]),
    ("@", &["odot"]),
    ("=", &["equiv", "approx"]),
    ("!=", &["ne", "neq"]),
    ("<=", &["le", "leq", "leqslant", "leqq", "subseteq", "sqsubseteq"]),
    (">=", &["ge", "geq", "geqslant", "geqq", "supseteq", "sqsupseteq"]),
    ("=>", &["Rightarrow", "Longrightarrow", "implies", "to", "rightarrow", "longrightarrow", "vdash"]),
    ("<=>", &["Leftrightarrow", "Longleftrightarrow", "iff", "leftrightarrow", "longleftrightarrow"]),
    (":=", &["coloneqq", "gets", "leftarrow"]),
    ("{", &["lbrace"]),
    ("}", &["rbrace"]),
    ("[", &["lbrack"]),
    ("]", &["rbrack"]),
    ("%", &["bmod"]),
    ("∞", &["infty"]),
    ("∅", &["emptyset", "varnothing"]),
    ("frac", &["frac", "tfrac", "dfrac"]),
    ("min", &["min"]),
    ("max", &["max"]),
    ("abs", &["abs"]),
    ("any", &["any"]),
    ("true", &["true"]),
    ("false", &["false", "bot"]),
];

/// The LaTeX commands that print a letter, in the order of [`GREEK`].
const GREEK_COMMANDS: &str = "alpha beta gamma delta epsilon varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho \
                              sigma tau phi varphi chi psi omega Gamma Delta Lambda Sigma Phi Psi Omega";
const GREEK: &str = "αβγδεεζηθικλμνξπρστφφχψωΓΔΛΣΦΨΩ";

/// The LaTeX commands that change the font of their argument.
const FONTS: &str = "mathbf mathsf mathit mathrm mathtt mathbb mathcal boldsymbol mathbin mathrel mathop operatorname \
                     text textbf textsf textit textrm texttt";

/// The LaTeX commands that print only space, or size a bracket.
const SPACING: &str = "left right middle big bigl bigr Big Bigl Bigr bigg biggl biggr Bigg Biggl Biggr quad qquad \
                       enspace thinspace displaystyle nonumber notag";

/// The sign that `text` starts with, by its ASCII spelling, and its length there.
pub fn sign(text: &str) -> Option<(&'static str, usize)> {
    if let Some(name) = command(text) {
        return COMMANDS.iter().find(|(_, names)| names.contains(&name)).map(|(sign, _)| (*sign, 1 + name.len()));
    }
    /// Each spelling with its sign, by its first byte, and the longest first.
    static SPELLINGS: LazyLock<[Vec<(&str, &str)>; 256]> = LazyLock::new(|| {
        let mut spellings = [const { Vec::new() }; 256];
        for (sign, others) in SIGNS {
            others.iter().chain([&sign]).for_each(|it| spellings[usize::from(it.as_bytes()[0])].push((*it, sign)));
        }
        spellings.iter_mut().for_each(|alike| alike.sort_by_key(|(spelling, _)| Reverse(spelling.len())));
        spellings
    });
    let mut alike = SPELLINGS[usize::from(*text.as_bytes().first()?)].iter();
    alike.find(|(spelling, _)| text.starts_with(spelling)).map(|(spelling, sign)| (*sign, spelling.len()))
}

/// The name of the LaTeX command that `text` starts with.
pub fn command(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('\\')?;
    Some(&rest[..rest.bytes().take_while(u8::is_ascii_alphabetic).count()]).filter(|name| !name.is_empty())
}

fn command_among<'t>(names: &str, text: &'t str) -> Option<&'t str> {
    command(text).filter(|name| names.split(' ').any(|known| known == *name))
}

/// The letter that a LaTeX command of this name prints.
pub fn greek_letter(name: &str) -> Option<char> {
    GREEK_COMMANDS.split_whitespace().zip(GREEK.chars()).find_map(|(known, letter)| (known == name).then_some(letter))
}

/// What follows the `{` of a command such as `\mathbf{`.
pub fn after_font(text: &str) -> Option<&str> {
    let name = command_among(FONTS, text)?;
    text[1 + name.len()..].strip_prefix('{')
}

/// What follows the LaTeX at the start of `text`, if that prints nothing but space.
pub fn after_spacing(text: &str) -> Option<&str> {
    let length = match text.as_bytes() {
        [b'$', ..] => 1,
        // Some tools group with `\(` and `\)`. An operator after the bracket gives that away.
        [b'\\', b')' | b']', b'*' | b'^' | b'?' | b'+' | b'\\' | b'a'..=b'z', ..] => return None,
        [b'\\', b',' | b';' | b':' | b'>' | b'!' | b' ' | b'\n' | b'\\' | b'(' | b')' | b'[' | b']', ..] => 2,
        [b'\\', ..] => 1 + command_among(SPACING, text)?.len(),
        // The mark of alignment before a relation.
        [b'&', ..] if matches!(sign(text[1..].trim_start_matches(' ')), Some(("=" | "<=" | ">=" | "=>", _))) => 1,
        _ => return None,
    };
    Some(&text[length..])
}
