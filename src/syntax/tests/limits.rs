//! Large input. Each case would overflow the stack, or run for hours, if its cost were not linear.

use super::super::limits::*;
use super::*;

fn nested(open: &str, core: &str, close: &str, depth: u32) -> String {
    [&open.repeat(depth as usize), core, &close.repeat(depth as usize)].concat()
}

#[test]
fn nesting_is_read_up_to_its_limit_and_refused_beyond() {
    let limit = format!("limit of {MAX_NESTING} levels");
    for (open, close) in [("(p ", ")"), ("!", ""), ("if p then a else ", ""), ("while p do ", "")] {
        let text = |depth| format!("goal {} = 0", nested(open, "p", close, depth));
        assert_eq!(goals(&text(MAX_NESTING)).len(), 1);
        assert_mentions(&refusal(&text(MAX_NESTING + 1)), &[&limit]);
    }
    let programs = |depth| nested("(while b ", "p", ")", depth) + " p";
    assert_eq!(goals(&programs(MAX_NESTING)).len(), 1);
    assert_mentions(&refusal(&programs(MAX_NESTING + 1)), &[&limit]);
}

#[test]
fn the_limit_on_nesting_holds_for_every_form() {
    let header = "semiring product(tropical, bool) var s: weight var x: 0..0 var b: bool goal";
    for (before, open, core, close, after) in [
        ("", "if p then ", "a", " fi", ""),
        ("", "while p do a; ", "a", " od", ""),
        ("", "while (p) { ", "a", " }", ""),
        ("", "if (p) { } else ", "a", "", ""),
        ("", "[", "p", " or x == 0]", ""),
        ("", "not ", "p", "", ""),
        ("", "\\overline{", "p", "}", ""),
        ("", "(p or ", "q", ")", ""),
        ("", "(", "p", " and q)", ""),
        ("{", "(", "x == 0", ")", "} a {1} => a"),
        ("{", "(", "x", " + 0)", " == 0} a {1} => a"),
        ("x := ", "min(x, ", "x", ")", ""),
        ("x := ", "- ", "x", "", ""),
        ("b := ", "(", "b", " or b)", ""),
        ("a@", "(", "s", " (1, 1))", ""),
    ] {
        let text = |depth| format!("{header} {before}{}{after} = 0", nested(open, core, close, depth));
        assert_eq!(goals(&text(1000)).len(), 1);
        let refusal = read(&text(MAX_NESTING + 1), &Options::default(), None).map(|_| ()).expect_err(open);
        assert_mentions(refusal.message(), &[&format!("limit of {MAX_NESTING} levels")]);
    }
}

#[test]
fn long_chains_of_the_new_forms_read_back() {
    for (before, link, after) in [
        ("x := x", " + x", " = 0"),
        ("[x", " * x", " == 0] = 0"),
        ("[b", " or x == 0", "] = 0"),
        ("[1", " + 1", " + p] = 0"),
        ("x := 0", " + x := 0", " = 0"),
        ("p", " and q", " = 0"),
        ("a = a", " and a = a", " => a = a"),
        ("a = a", " => a = a", ""),
        ("a", "?", " = 0"),
    ] {
        assert_reads_back(&goals(&format!("var x: 0..1 var b: bool goal {before}{}{after}", link.repeat(10_000)))[0]);
    }
}

#[test]
fn a_term_deeper_than_the_limit_is_printed_so_that_it_reads_back() {
    assert_reads_back(&goals(&format!("goal a{} = 0", "*".repeat(MAX_NESTING as usize + 9)))[0]);
}

#[test]
fn long_sums_and_deep_terms_are_printed_and_laid_out() {
    let sum = (0..50_000).map(|number| format!("a{}", number % 100)).collect::<Vec<_>>().join(" + ");
    for text in [sum, nested("a (b + ", "a", ")", 10_000), nested("while p do (a; ", "a", ")", 10_000)] {
        let goal = goals(&format!("goal {text} = 0")).remove(0);
        assert_reads_back(&goal);
        let (printer, arena) = (Printer::new(&goal.terms, &goal.spelling, [], SHARED_SIZE), pretty::Arena::<()>::new());
        let laid_out = printer.doc(&arena, &printer.pieces(goal.statement.claim.left), |_| None).pretty(80).to_string();
        assert!(laid_out.len() < 8 * text.len() && laid_out.lines().count() > text.len() / 200);
    }
}

#[test]
fn terms_that_are_exponential_as_trees_stay_small() {
    let lets: String = (0..80).map(|level| format!("let x{} = x{level} x{level}\n", level + 1)).collect();
    for text in [format!("{lets}goal x80 = 0"), "goal ((a^1000)^1000)^1000 = 0".to_owned()] {
        let mut goal = goals(&text).remove(0);
        assert!(goal.terms.len() < 4000 && stated(&goal).len() < 2 * text.len() + 40);
        assert_reads_back(&goal);
        assert!(term_text(&goal.terms, goal.statement.claim.left).ends_with(" ..."));
        goal.spelling = Default::default();
        assert!(stated(&goal).len() < 12_000);
        assert_reads_back(&goal);
    }
}

#[test]
fn many_goals_and_lets_cost_no_more_than_their_text() {
    let text: String = (0..20_000).map(|n| format!("let y{n} = a{n} b{n}* goal g{n}: y{n} = a{n}\n")).collect();
    assert!(goals(&text).iter().all(|goal| goal.terms.len() == 6));
    let lemmas: String = (0..40_000).map(|n| format!("lemma a@1/{} <= Σ\n", n + 2)).collect();
    let problem = read(&format!("semiring tropical\n{lemmas}"), &Options::default(), None).unwrap();
    assert!(
        (0..problem.len()).all(|it| problem.goal(it).terms.semiring().bytes() < 200 && problem.warnings(it).len() == 1)
    );
    let chain: String = (0..50_000).map(|n| format!("let y{} = y{n} p\n", n + 1)).collect();
    assert_reads_back(&goals(&format!("{chain}goal !y50000 = 0"))[0]);
}

#[test]
fn input_past_a_limit_is_refused_by_its_name() {
    assert_eq!(goals(&format!("goal a^{MAX_POWER} = 0"))[0].terms.len(), MAX_POWER as usize + 2);
    let numbered = |letter: &str, count: usize| (0..count).map(|it| format!(" {letter}{it}")).collect::<String>();
    let names = numbered("p", MAX_NAMES + 1);
    for (text, limit) in [
        (format!("goal a^{} = 0", MAX_POWER + 1), format!("limit of {MAX_POWER}")),
        ("goal a^99999999999999999999999 = 0".to_owned(), format!("limit of {MAX_POWER}")),
        (format!("goal a{} = 0", "^100000".repeat(100)), format!("limit of {MAX_SYMBOLS} symbols")),
        ("goal a¹⁰⁰⁰⁰¹ = 0".to_owned(), format!("limit of {MAX_POWER}")),
        (
            format!("var {0}: {{{1}}}", numbered("x", 3000), numbered("c", 3000)),
            format!("limit of {MAX_SYMBOLS} symbols"),
        ),
        (format!("tests{names}"), format!("limit of {MAX_NAMES} names")),
        ("semiring tropical(99999999999999999999)".to_owned(), "at most 16777216 elements".to_owned()),
        ("semiring product(godel(5000), godel(5000))".to_owned(), "at most 16777216 elements".to_owned()),
        (format!("semiring {}", nested("product(bool, ", "bool", ")", 50_000)), format!("is {MAX_PRODUCTS}")),
        (format!("semiring powerset({names})"), "at most 16777216 elements".to_owned()),
        (format!("semiring table (elements: {}", "[".repeat(50_000)), "not a table".to_owned()),
    ] {
        assert_mentions(&refusal(&text), &[&limit]);
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((MAX_FILE_MIB << 20) + 1).unwrap();
    assert_mentions(&Source::read(file.path().to_str().unwrap()).unwrap_err().to_string(), &["limit of 64 MiB"]);
}
