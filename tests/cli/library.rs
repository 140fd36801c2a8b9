//! The crate, as another program uses it.

use std::io::{self, Write};

use wkat::{ExportError, Format, Input, Layout, Limits, Problem, Verdict};

#[test]
fn an_error_has_its_place_in_a_file_or_a_flag() {
    let place = |input: Input, goal: &str| {
        let error = input.goal(goal).unwrap_err();
        let place = error.place().unwrap();
        assert!(error.to_string().contains(error.message()) && !error.message().contains(place.source()));
        (place.source().to_owned(), place.line(), place.column(), place.length(), place.bytes())
    };
    assert_eq!(place(Input::new().text("# é\nactions é\nlet x = é !é"), "a = a"), ("<input>".into(), 3, 12, 1, 28..30));
    assert_eq!(place(Input::new().actions("load"), "!load = 0"), ("-e".into(), 1, 2, 4, 1..5));
    assert_eq!(place(Input::new().regex().assume(r"a\b = a"), "a = a"), ("--assume".into(), 1, 2, 2, 1..3));
}

#[test]
fn a_table_can_be_given_as_text() {
    let input = Input::new().text(r#"semiring table "nowhere.ron"  goal a@secret <= a"#);
    assert!(input.problem().unwrap_err().message().contains("cannot read"));
    let problem = input.table("nowhere.ron", include_str!("../problems/clearance.ron")).problem().unwrap();
    assert_eq!(problem.prover(Limits::default()).decide(0).verdict(), Verdict::Valid);
}

#[test]
fn an_answer_does_not_depend_on_the_order_of_asking() {
    let text = "assume x y = y x  lemma one: x* y = y x*  lemma wrong: x = y  lemma two: x* y* = y* x*  goal x* y* y = y* y x*";
    let problem = Problem::parse(text).unwrap();
    let texts = |order: [usize; 4]| {
        let prover = problem.prover(Limits::default());
        let mut texts = order.map(|index| (index, prover.prove(index).to_string()));
        texts.sort();
        texts
    };
    assert_eq!(texts([0, 1, 2, 3]), texts([3, 1, 2, 0]));
}

#[test]
fn a_skipped_lemma_is_not_tried() {
    let prover = Problem::parse("lemma a <= a*  goal b = 0 => a b = 0").unwrap().prover(Limits::default());
    prover.skip(0);
    assert_eq!([prover.prove(1).verdict(), prover.prove(0).verdict()], [Verdict::Proved, Verdict::Unknown]);
}

#[test]
fn an_export_stops_when_its_writer_fails() {
    struct Full;
    impl Write for Full {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::ErrorKind::StorageFull.into())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let report = Problem::parse("goal a <= a*").unwrap().prover(Limits::default()).prove(0);
    for format in [Format::Text, Format::Latex, Format::Html, Format::Coq, Format::RelationAlgebra] {
        let result = report.certificate().unwrap().export(format, &Layout::default(), Full);
        assert!(matches!(result, Err(ExportError::Io(error)) if error.kind() == io::ErrorKind::StorageFull));
    }
}
