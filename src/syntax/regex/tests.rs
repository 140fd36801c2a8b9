//! Verdicts against the `regex` crate, printing against reading, forged notes, and what is refused.

use proptest::prelude::*;
use proptest::sample::select;

use super::names::{name_of, pattern_of};
use super::{Style, read_problem};
use crate::syntax::limits::MAX_NESTING;
use crate::syntax::{Options, Source, statement_text};
use crate::terms::{Form, Goal, Notation};

fn regex() -> Options {
    Options { regex: true, ..Options::default() }
}

fn alphabet(letters: &str) -> Options {
    Options { alphabet: Some(letters.to_owned()), ..Options::default() }
}

#[track_caller]
fn read(options: &Options, goal: &str) -> Goal {
    read_problem(None, options, Some(goal)).unwrap_or_else(|error| panic!("{error}")).goal(0)
}

#[track_caller]
fn refusal(options: &Options, goal: &str) -> String {
    read_problem(None, options, Some(goal)).expect_err(goal).to_string()
}

fn printed(goal: &Goal) -> String {
    statement_text(&goal.terms, &goal.statement, &goal.spelling, &goal.name)
}

/// The claim as it is printed.
fn claim(options: &Options, goal: &str) -> String {
    let text = printed(&read(options, goal));
    text.lines().find_map(|line| line.strip_prefix("goal goal1: ")).unwrap().to_owned()
}

/// The literals and classes of random patterns.
const LEAVES: [&str; 25] = [
    "a", "a", "a", "b", "b", "K", "0", "é", r"\.", r"\=", r"\n", "[ ]", "()", ".", r"\d", r"\w", r"\W", r"\s", "[ab]",
    "[^a]", "[^a-z0]", r"\p{L}", r"\P{Lu}", r"[\w--a]", r"[^\s\S]",
];

/// Classes that are equal to others, or to choices among them.
const ALIKE: [&str; 12] =
    ["a", "b", "c", "[ab]", "[ba]", "[a-c]", "[bc]", r"\p{Lu}", r"\p{Ll}", r"[\p{Lu}\p{Ll}]", r"\p{Lower}", "."];

fn pattern() -> impl Strategy<Value = String> {
    let repeats = ["*", "*", "+", "?", "*?", "{2}", "{0}", "{0,2}", "{1,3}", "{2,}", "{1,2}?"];
    select(&LEAVES[..]).prop_map(str::to_owned).prop_recursive(4, 10, 2, move |inner| {
        prop_oneof![
            3 => (inner.clone(), inner.clone()).prop_map(|(x, y)| format!("{x}{y}")),
            3 => (inner.clone(), inner.clone()).prop_map(|(x, y)| format!("({x}|{y})")),
            4 => (inner.clone(), select(repeats.to_vec())).prop_map(|(x, repeat)| format!("(?:{x}){repeat}")),
            1 => (inner, select(vec!["i", "s"])).prop_map(|(x, flag)| format!("(?{flag}:{x})")),
        ]
    })
}

fn textbook_expression() -> impl Strategy<Value = String> {
    select(vec!["0", "1", "U", "?", "ε", "∅", "Σ"]).prop_map(str::to_owned).prop_recursive(5, 20, 2, |inner| {
        prop_oneof![
            (inner.clone(), select(vec!["", " ", "·", "+", " ∪ "]), inner.clone())
                .prop_map(|(x, sign, y)| format!("({x}{sign}{y})")),
            (inner, select(vec!["*", "^+", "^{2}", "^{10}", "^?", "³ "])).prop_map(|(x, sign)| format!("{x}{sign}")),
        ]
    })
}

/// With no notes, so that only the terms and the names of their actions are compared.
fn bare(goal: &Goal) -> String {
    let text = statement_text(&goal.terms, &goal.statement, &Default::default(), "bare");
    text.lines().filter(|line| !line.starts_with("actions")).collect()
}

fn reads_back(goal: &Goal) {
    let text = printed(goal);
    let again = read_problem(Some(&Source::from_text(&text)), &Options::default(), None);
    let again = again.unwrap_or_else(|error| panic!("{text}\n{error}")).goal(0);
    assert!(super::is_regular(Some(&Source::from_text(&text)), &Options::default()), "{text}");
    assert_eq!(printed(&again), text);
    assert_eq!(bare(&again), bare(goal), "{text}");
}

proptest! {
    #![proptest_config(crate::testing::config(300))]

    #[test]
    fn choices_among_classes_read_back(
        left in proptest::collection::vec(select(&ALIKE[..]), 1..4),
        right in proptest::collection::vec(select(&ALIKE[..]), 1..4),
    ) {
        reads_back(&read(&regex(), &format!("{} <= {}", left.join("|"), right.concat())));
    }

    #[test]
    fn a_printed_pattern_reads_back(left in pattern(), right in pattern()) {
        reads_back(&read(&regex(), &format!("{left} <= {right}")));
    }

    #[test]
    fn a_printed_textbook_expression_reads_back(left in textbook_expression(), right in textbook_expression()) {
        reads_back(&read(&alphabet("01U?"), &format!("{left} = {right}")));
    }

    #[test]
    fn a_name_spells_one_pattern(pattern in r"[a-c_0\\\[é \u{1f600}]{1,6}") {
        prop_assert!(crate::trusted::kernel::is_name(&name_of(&pattern)));
        prop_assert_eq!(pattern_of(&name_of(&pattern)), Some(pattern));
    }
}

#[cfg(feature = "prover")]
mod verdicts {
    use super::*;
    use crate::complete::{Decision, decide};

    /// One of each kind that [`LEAVES`] tell apart.
    const CHARACTERS: &str = "abckABK0_1é É.\n-\u{212a}";

    /// The counterexample, or none if the goal holds.
    #[track_caller]
    fn counterexample(options: &Options, goal: &str) -> Option<String> {
        match decide(read(options, goal), &[], &Default::default()) {
            Decision::Valid => None,
            Decision::Refuted(it) => {
                Some(Style::of(it.terms(), &it.notes.spelling).unwrap().string(&it.word().unwrap()))
            }
            Decision::Unknown(reason) => panic!("{goal}: {reason}"),
        }
    }

    fn matcher(pattern: &str) -> regex::Regex {
        // Under `(?i)` the crate's `[[:word:]]` would take in the Kelvin sign.
        let ascii = [(r"[\w--a]", "(?:[b-z]|(?-i:[0-9A-Z_]))"), (r"\d", "[0-9]"), (r"\w", "(?-i:[[:word:]])")];
        let more = [(r"\W", "(?-i:[[:^word:]])"), (r"[^\s\S]", "[a&&b]"), (r"\s", "[[:space:]]")];
        let pattern =
            ascii.iter().chain(&more).fold(pattern.to_owned(), |text, (ours, theirs)| text.replace(ours, theirs));
        regex::Regex::new(&format!(r"\A(?:{pattern})\z")).unwrap()
    }

    fn strings(length: usize) -> Vec<String> {
        let shorter = if length == 0 { Vec::new() } else { strings(length - 1) };
        let longer = shorter.iter().flat_map(|start| CHARACTERS.chars().map(move |last| format!("{start}{last}")));
        [String::new()].into_iter().chain(longer).collect()
    }

    #[test]
    fn verdicts_are_those_of_the_regex_crate() {
        let (strings, counts) = (strings(3), std::cell::Cell::new([0; 2]));
        // Two random patterns seldom match the same strings, so some goals are made of shared parts.
        let shapes =
            ["X = Y", "X <= Y", "X* >= XY", "(X|Y)* = X*(YX*)*", "X(Y|X) = XY|X{2}", "X{1,2} <= X+|Y", "XY? = X"];
        proptest!(crate::testing::config(200), |(x in pattern(), y in pattern(), shape in select(shapes.to_vec()))| {
            prop_assume!(!(format!("{x}{y}").contains("(?i") && format!("{x}{y}").contains("--")));
            let part = |c: char| match c {
                'X' => format!("({x})"),
                'Y' => format!("({y})"),
                _ => c.to_string(),
            };
            let [left, sign, right] = Vec::from_iter(shape.split(' '))[..] else { unreachable!() };
            let [left, right] = [left, right].map(|side| side.chars().map(part).collect::<String>());
            let matchers = [matcher(&left), matcher(&right)];
            let refutes = |string: &str| match matchers.each_ref().map(|it| it.is_match(string)) {
                [true, false] => sign != ">=",
                [false, true] => sign != "<=",
                _ => false,
            };
            let goal = format!("{left} {sign} {right}");
            let (ours, theirs) = (counterexample(&regex(), &goal), strings.iter().find(|it| refutes(it)));
            match &ours {
                None => prop_assert_eq!(theirs, None, "{}", goal),
                Some(ours) => {
                    prop_assert!(refutes(ours), "{goal}: {ours:?}");
                    prop_assert!(theirs.is_none_or(|it| it.chars().count() >= ours.chars().count()), "{goal}: {ours:?}");
                }
            }
            let mut tally = counts.get();
            tally[usize::from(ours.is_some())] += 1;
            counts.set(tally);
        });
        assert!(counts.get().iter().all(|&count| count > 40), "{counts:?}");
    }

    #[test]
    fn flags_anchors_and_lazy_repeats_are_read_for_whole_strings() {
        for goal in [
            "^a$ = a",
            r"\A(^a|b$)\z = a|b",
            "(?m)^a*?$ = a*",
            "(^a)? = a?",
            "(?i)ab = [aA][bB]",
            "a(?i)b|c = a[bB]|[cC]",
            "((?i)a)b = [aA]b",
            r"(?i)[\w] = \w",
            r"(?s). = .|\n",
            "(?x) a  b [c d] = ab[cd]",
            "(?U)a+ = a+",
            "(?<year>a){,2} = |a|aa",
            r"\d = [0-9]",
            r"[\x00-\u{D7FF}\u{E000}-\u{10FFFF}] = [\s\S]",
            r"\p{Lu}|\p{Ll} <= \p{L}",
            "( = ) = [ ]=[ ]",
            "a => b = a =>[ ]b",
            "a{0} = ",
        ] {
            assert_eq!(counterexample(&regex(), goal), None, "{goal}");
        }
    }

    #[test]
    fn a_counterexample_is_a_plain_string() {
        for (goal, string) in [
            ("(aa+)? = a*", "a"),
            ("a+ = a*", ""),
            (r"\w = [a-zA-Z_]", "0"),
            (r"[^a] <= .", "\n"),
            (r"\p{L} <= \w", "ª"),
            (r"\d{2,4} = \d\d\d?", "0000"),
        ] {
            assert_eq!(counterexample(&regex(), goal).as_deref(), Some(string), "{goal}");
        }
        assert_eq!(counterexample(&alphabet("01"), "(0+1)* = (0*1)*").as_deref(), Some("0"));
    }
}

#[test]
fn patterns_print_as_they_were_written() {
    for goal in [r"[a-z]+@\w{2,}\.(com|org) <= .*@.*", r"\p{L}{3,5}|a? = (ab){2}[^\n]", r"(a*)+ >= [ ]\x00\u{200B}()"] {
        assert_eq!(claim(&regex(), goal), goal);
    }
    assert_eq!(claim(&regex(), "(?i)^(?:a)b*?$ = "), "[Aa][Bb]* = ()");
}

#[test]
fn textbooks_have_many_spellings() {
    for (letters, goal, shown) in [
        ("01", "(0 U 1)* 1 ⊇ λ + Λ ∪ ε | ∅", "(0 + 1)*1 >= ε + ε + ε + ∅"),
        ("a, b", r"$\left( a \cup b \right)^{\ast} \cdot a^2 \subseteq \Sigma^*$", "(a + b)*a^{2} <= (a + b)*"),
        ("{a, b}", "1 + bb* = a⁺? + 0", "ε + bb* = (a^+)? + ∅"),
        ("01", r"{0, 11}* {} = \{ε\}", "(0 + 11)*∅ = ε"),
        ("U#.", "U#. = U+#", "U#. = U + #"),
        ("01", "01* = 0^2 1", "01* = 0^{2}1"),
    ] {
        assert_eq!(claim(&alphabet(letters), goal), shown);
    }
}

#[test]
fn a_goal_reads_back_however_its_classes_are_spelled() {
    for (goal, shown) in [
        (r"x\p{Letter}y\p{L}. <= ()", r"x\p{Letter}y\p{Letter}. <= ()"),
        ("a|b <= [ab]", "a|b <= a|b"),
        ("[ab]|c <= [a-c]*", "[ab]|c <= ([ab]|c)*"),
        ("b|a <= [ab]", "b|a <= [ab]"),
        (r"[A-[]] <= [\x41-[]", r"[A-[]\] <= [A-[]"),
        (r"\p{Lu}|\p{Ll} <= [\p{Lu}\p{Ll}].", r"\p{Lu}|\p{Ll} <= (\p{Lu}|\p{Ll})."),
    ] {
        reads_back(&read(&regex(), goal));
        assert_eq!(claim(&regex(), goal), shown);
    }
    // The first meets two classes of one size in the other order, and in the second a `let` is named like a class.
    for file in ["let x = [\\p{L}--a]\ngoal {x}[\\p{L}--b]. <= ()", "let c_5b_ab_5d_ = a|b\ngoal {c_5b_ab_5d_} <= c"] {
        let source = Source::from_text(&format!("regex\n{file}"));
        reads_back(&read_problem(Some(&source), &Options::default(), None).unwrap().goal(0));
    }
}

#[test]
fn a_large_class_is_split_into_few_blocks_with_short_names() {
    let goal = read(&regex(), r"\p{L}* = (\p{Lu}|a|[^0])*");
    let style = Style::of(&goal.terms, &goal.spelling).unwrap();
    let blocks = Vec::from_iter(goal.terms.names().iter().map(|name| style.action(name)));
    assert_eq!(blocks, [r"[[^0]--\p{L}]", r"\p{Lu}", "a", r"[\p{L}--\p{Lu}--a]"]);
}

#[test]
fn a_file_has_lets_assumptions_and_named_goals() {
    let text = "# Addresses\nregex\nlet byte = \\d{1,3}\nassume ab = ba\n  goal first: {byte}(\\.{byte}){3} <= [\\d.]+  \n\
                lemma a#b\\  = c\ngoal both: a = b <=> b = a\n";
    let problem = read_problem(Some(&Source::from_text(text)), &Options::default(), None).unwrap();
    assert!((0..problem.len()).map(|it| problem.goal_name(it)).eq(["first", "goal2", "both_forward", "both_backward"]));
    assert_eq!(
        printed(&problem.goal(0)),
        "regex\nlet {byte} = \\d{1,3}\nassume ab = ba\ngoal first: {byte}(\\.{byte}){3} <= [\\d.]+\n"
    );
    assert!(problem.is_lemma(1) && printed(&problem.goal(1)).ends_with("a#b[ ] = c\n"));
    (0..problem.len()).for_each(|index| reads_back(&problem.goal(index)));

    let text = "alphabet 01 # bits\nlet E = (00)* # even\ngoal long: E\n   + 0E\n  = 0*";
    let goal = read_problem(Some(&Source::from_text(text)), &Options::default(), None).unwrap().goal(0);
    assert_eq!(printed(&goal), "alphabet 0\nlet {E} = (00)*\ngoal long: {E} + 0{E} = 0*\n");
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    for (goal, cause) in [
        ("(?=a)a = a", "look-around"),
        ("a = (?<!b)a", "look-behind"),
        (r"(a)\1 = aa", "back-reference"),
        (r"(?<x>a)\k<x> = aa", "back-reference"),
        ("(?P<x>a)(?P=x) = aa", "back-reference"),
        (r"\ba = a", "word boundary"),
        ("a^b = ab", "anchor `^`"),
        ("(a$)* = a*", "anchor `$`"),
        (r"a\Z = a", "anchor"),
        ("a*+a = a+", "possessive"),
        ("(?>a*)a = a+", "atomic"),
        ("(a(?1)?b) = ab", "recursion"),
        ("(?-u)a = a", "`-u`"),
        (r"\p{Latinish} = a", "not a Unicode property"),
        ("a=a", "a space on each side"),
        ("a = b = c", "two sides"),
        ("(a = a", "unclosed group"),
        ("a = [b-a]", "-e:1:6"),
        ("{digit} = a", "no `let` has defined `digit`"),
    ] {
        assert!(refusal(&regex(), goal).contains(cause), "{}", refusal(&regex(), goal));
    }
    for (letters, goal, cause) in [
        ("01", "0a = 0", "`a` is not in the alphabet `01`"),
        ("12", "10 = 1", "`0` is not in the alphabet"),
        ("01", "0^21 = 0", "braces"),
        ("ab", "a+ = aa*", "`e^+`"),
        ("ab", "(a = a", "never closed"),
        ("ab", "a{2} = aa", "a power is"),
        ("a*", "a = a", "cannot be a letter"),
    ] {
        assert!(refusal(&alphabet(letters), goal).contains(cause), "{}", refusal(&alphabet(letters), goal));
    }
}

#[test]
fn what_sets_a_pattern_off_gets_a_warning() {
    for (goal, count) in
        [("a  = a", 1), ("/a|b/ = /b|a/i", 2), ("goal To: a = To: a", 1), (r"\ a = [ ]a b", 0), ("/a = a/", 0)]
    {
        assert_eq!(read_problem(None, &regex(), Some(goal)).unwrap().warnings(0).len(), count, "{goal}");
    }
}

#[test]
fn the_limits_on_size_and_nesting_hold() {
    let nested = |levels: u32| format!("{}a{} = a", "(".repeat(levels as usize), ")*".repeat(levels as usize));
    for options in [regex(), alphabet("a")] {
        assert_eq!(read(&options, &nested(MAX_NESTING)).terms.names().iter().len(), 1);
        assert!(refusal(&options, &nested(MAX_NESTING + 1)).contains("nested deeper"));
    }
    assert!(read(&regex(), "((a{1000}){1000}){1000} = a").terms.len() < 4000);
    let overlapping: String = (0x100..0x1400).map(|last| format!("[a-\\u{{{last:x}}}]")).collect();
    for (goal, limit) in [
        ("a{100001} = a".to_owned(), "limit of 100000"),
        ("a{99999999999} = a".to_owned(), "limit of 100000"),
        ("a{0,100000}".repeat(84) + " = a", "symbols"),
        (overlapping + " = a", "symbols"),
        ("a".repeat((1 << 20) + 1) + " = a", "bytes"),
    ] {
        assert!(refusal(&regex(), &goal).contains(limit), "{goal:.40}");
    }
}

#[test]
fn a_forged_note_changes_no_meaning() {
    let honest = read(&regex(), "[a-c]{2,3} <= a.*");
    // A class that is not the sum that it names, and a count that is not the term's, are shown as what they are.
    let mut forged = honest.clone();
    forged.spelling.lets.iter_mut().for_each(|(name, _)| *name = name_of("[a-z]"));
    forged.spelling.forms.values_mut().for_each(|form| *form = Form::Count(2, Some(4)));
    assert!(!printed(&forged).contains("[a-z]") && !printed(&forged).contains("{2,4}"), "{}", printed(&forged));

    // Actions that overlap, match nothing, or are no class at all are shown by their names.
    for [first, second] in [["a", "[a-c]"], ["a", "[a&&b]"], ["a", "b|c"], ["a", " "], ["a", "[b\u{202e}]"]] {
        let [first, second] = [first, second].map(name_of);
        let mut goal = crate::syntax::goals(&format!("actions {first}, {second}  goal {first} = {second}")).remove(0);
        goal.spelling.notation = Some(Notation::Regex);
        assert!(printed(&goal).starts_with("semiring bool\n"), "{}", printed(&goal));
    }

    let mut negation = crate::syntax::goals("goal !1 = 0").remove(0);
    negation.spelling.notation = Some(Notation::Regex);
    assert!(printed(&negation).contains("{!}()"));
}
