//! Formulas and pictures in LaTeX and HTML, columns in text, and the bounds on what is held and written.

use std::io;

use unicode_width::UnicodeWidthStr;

use super::{FORMATS, answers, text};
use crate::export::{ExportError, Format, RenderOptions, render, write, write_view};
use crate::proof::certificate::{Certificate, Notes};
use crate::syntax::goals;
use crate::trusted::kernel::{Inference, Kernel};

/// The proof of a goal whose two sides are one term.
fn reflexive(problem: &str) -> Certificate {
    let goal = goals(problem).remove(0);
    let (side, mut kernel) = (goal.statement.claim.left, Kernel::new(goal.terms, goal.statement).unwrap());
    let proof = kernel.infer(Inference::Reflexivity(side)).unwrap();
    Certificate::proof(kernel, proof, Notes { spelling: goal.spelling, ..Notes::default() }).unwrap()
}

fn export(certificate: &Certificate, format: Format) -> String {
    render(certificate, format, &Default::default()).unwrap()
}

fn set(setting: &str, term: &str, format: Format) -> String {
    export(&reflexive(&format!("{setting} goal {term} = {term}")), format)
}

#[test]
fn latex_is_written_as_a_person_would() {
    for (setting, term, expected) in [
        ("actions n3, x_max, y'", "n3 x_max* y'", "n_3\\,x_{\\mathit{max}}^*\\,y'"),
        ("actions n3, n_3", "n3 + n_3", "n_3 + \\mathit{n\\_3}"),
        ("actions load, store", "load store", "\\mathit{load} \\cdot \\mathit{store}"),
        ("semiring viterbi", "a@1/3 + b^+", "a \\odot \\tfrac{1}{3} + b^+"),
        ("semiring tropical", "a@inf", "a \\odot \\infty"),
        ("semiring tropical var n: 0..9", "[n != 1]; n := n % 2; @n", "[n \\ne 1];\\, n := n \\bmod 2;\\, {\\odot}n"),
    ] {
        let document = set(setting, term, Format::Latex);
        assert!(document.contains(expected), "{expected}: {document}");
    }
}

#[test]
fn a_latex_line_is_filled_and_breaks_outside_guards() {
    let summands: Vec<String> = (1..=12).map(|number| format!("p !q (p + !r) a{number} b")).collect();
    let document = set("tests p, q, r", &summands.join(" + "), Format::Latex);
    let display = document.split("\\begin{alignat*}{2}\n").nth(1).unwrap().split("\n\\end").next().unwrap();
    assert!((5..=7).contains(&display.lines().count()), "{display}");
    assert!(
        display.lines().skip(1).all(|line| line.contains("\\quad {} + ") || line.contains("\\quad {} = ")),
        "{display}"
    );
}

#[test]
fn a_long_run_is_drawn_in_rows_that_fit() {
    let run = answers("tests p actions move goal (p move)^12 <= 0").remove(0);
    let page = export(&run, Format::Html);
    let width = |svg: &str| svg.split("width=\"").nth(1).unwrap().split('"').next().unwrap().parse::<u32>().unwrap();
    let widths: Vec<u32> = page.split("<svg").skip(1).map(width).collect();
    assert!(matches!(widths[..], [400..=700, 200..=350]), "{widths:?}");
    assert_eq!(export(&run, Format::Latex).matches("\\node[state").count(), 13);
}

#[test]
fn a_view_is_typeset_and_can_share_a_page() {
    let mut view = Vec::new();
    write_view(&answers("goal 1 + a1 a1* + b <= b + a1*")[0], &Default::default(), &mut view).unwrap();
    let view = String::from_utf8(view).unwrap();
    assert!(view.contains("<msup><msub><mi>a</mi><mn>1</mn></msub><mo>∗</mo></msup>") && view.contains("≤"), "{view}");
    assert!(
        view.starts_with("<article") && ![" id=", " style=", "<style", "<script>"].iter().any(|it| view.contains(it))
    );
}

#[test]
fn reasons_line_up_beside_wide_letters() {
    let shown = text(&answers("actions 歩, b goal 歩 歩 歩 = b, b = 1 => b b* = 1")[0]);
    let column = |line: &str| line.strip_suffix("not used").or(line.strip_suffix("used")).map(str::width);
    let columns: Vec<usize> = shown.lines().filter_map(column).collect();
    assert!(matches!(columns[..], [first, second] if first == second), "{shown}");
}

/// Takes so many bytes and fails, and remembers the largest write.
struct Full {
    room: usize,
    largest: usize,
}

impl io::Write for Full {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.largest = self.largest.max(bytes.len());
        self.room = self.room.checked_sub(bytes.len()).ok_or(io::ErrorKind::StorageFull)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn an_export_is_written_as_it_is_made_and_stops_when_the_writer_fails() {
    let certificate = answers("goal (a^200)* <= (a a)*").remove(0);
    for format in FORMATS.into_iter().filter(|&it| it != Format::Dot) {
        let mut out = Full { room: 20_000, largest: 0 };
        let result = write(&certificate, format, &RenderOptions { axioms: true, ..Default::default() }, &mut out);
        assert!(matches!(result, Err(ExportError::Io(_))) && out.largest < 20_000, "{format:?}: {}", out.largest);
    }
}

#[test]
fn a_very_long_formula_is_broken_up() {
    let product: Vec<String> = (0..30_000).map(|number| format!("a{}", number % 1000)).collect();
    let shown = text(&reflexive(&format!("let x = {} goal x = x", product.join(" "))));
    assert!(shown.contains("x = S2 a") && shown.contains("S2 = S1 a") && shown.contains("S1 = a0 a1"), "{shown:.2000}");
}

#[test]
fn a_long_name_that_is_used_often_meets_a_limit() {
    let name = "n".repeat(4_000);
    let lets: String = (1..=400).map(|level| format!("let x{level} = x{} {name} b{level}\n", level - 1)).collect();
    let certificate = reflexive(&format!("actions {name}\nlet x0 = {name}\n{lets} goal x400 = x400"));
    let shown = text(&certificate);
    assert!(shown.ends_with("go on past the limit of 1 MiB.\n") && shown.len() < 2 << 20, "{}", shown.len());
}

#[test]
fn regular_expressions_keep_their_notation() {
    let refuted = answers("regex\ngoal one: (aa+)? = a*\ngoal two: a  b <= c");
    let shown = super::prose(&refuted[0]);
    assert!(shown.ends_with(
        "over whole strings Counterexample. The string \"a\" is matched by the right side and not by the left."
    ));
    assert!(text(&refuted[1]).contains("\"a  b\"") && export(&refuted[1], Format::Latex).contains("a \\ b"));
    assert!(export(&refuted[1], Format::Dot).contains("s0 -> s1 [label=\"a\""));
    let proved = answers("alphabet 01\ngoal (01)*0 + ∅ = 0(10)* + 0ε").remove(0);
    assert!(export(&proved, Format::Latex).contains("(\\texttt{01})^*\\texttt{0} + \\emptyset"));
    assert!(FORMATS[..3].iter().all(|&format| !export(&proved, format).contains("c0")));
}
