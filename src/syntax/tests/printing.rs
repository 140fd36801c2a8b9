use proptest::prelude::*;

use super::*;
use crate::terms::{Copier, Form, Spelling};
use crate::testing::{config, family};
use crate::trusted::kernel::{Family, Semiring, TableSource, Term, Weight, notation};

pub fn claim_text(goal: &Goal) -> String {
    stated(goal).lines().find_map(|line| line.strip_prefix("goal goal1: ")).unwrap().to_owned()
}

/// A `let` for each named subterm of the claim.
fn definitions(printer: &Printer, goal: &Goal, text: impl Fn(&[Piece]) -> String) -> String {
    let line = |term| Some(format!("let {} = {}\n", printer.name(term)?, text(&printer.opened(term))));
    goal.terms.subterms([goal.statement.claim.left, goal.statement.claim.right]).into_iter().filter_map(line).collect()
}

#[test]
fn tidy_input_is_printed_as_it_was_written() {
    for claim in [
        "(x y)* x = x (y x)*",
        "a (b c) + (a + (b + c)) <= a b c + (a + b) c",
        "(a@2) (b@3) >= (a b)@5 + a*@1 + (a@1)* + (a@1)@2",
        "!(p + q) !!p = (!p)* + !p@1",
        "(a + b)^14 = (a^2)^3 (a*)*",
        "a b; while p do a b; c d = if p then (a; while q do b) else if q then c",
        "if p then (if q then a) else b = (while p do a) + (if p + q then a)*",
        "{p q} a; while p do b {!p}",
    ] {
        assert_eq!(claim_text(&goals(&format!("semiring tropical(9) goal {claim}"))[0]), claim);
    }
    assert_eq!(claim_text(&goals("goal p a + !p b = a a")[0]), "p a + !p b = a a");
    assert_eq!(claim_text(&goals("let x = p a goal {p} a + x {q}, {p} a {q} => {p} a {p}")[0]), "{p} a {p}");
}

#[test]
fn every_goal_of_the_problem_files_reads_back_and_has_no_warning() {
    let mut pending = vec![std::path::PathBuf::from("tests/problems")];
    while let Some(path) = pending.pop() {
        pending.extend(std::fs::read_dir(&path).into_iter().flatten().map(|entry| entry.unwrap().path()));
        if path.extension().is_some_and(|it| it == "wkat") {
            // A file for `optimum` has no goal.
            let source = Source::read(&path).unwrap();
            let inline_goal = (!source.text().contains("goal")).then_some("best = 0");
            let problem =
                read_problem(Some(&source), &Options::default(), inline_goal).unwrap_or_else(|it| panic!("{it}"));
            for index in 0..problem.len() {
                assert_reads_back(&problem.goal(index));
                assert_eq!(problem.warnings(index), [], "{path:?}");
            }
        }
    }
}

#[test]
fn false_notes_are_ignored() {
    let mut goal = goals("goal a b a + p = a a a").remove(0);
    let claim = goal.statement.claim;
    let names = ["a", "if", "x y", "x\u{1b}", "x\ngoal 0 = 1", "e\u{301}"];
    goal.spelling.lets = names.map(|name| (name.to_owned(), claim.left)).into();
    goal.spelling.lets.push(("one".to_owned(), goal.terms.name(goal.terms.names().find("a").unwrap())));
    goal.name = "g: 0 = 1 => a".to_owned();
    goal.statement.claim.kind = crate::trusted::kernel::RelationKind::Triple;
    for form in [Form::If, Form::While, Form::Power(0), Form::Power(1), Form::Power(4), Form::Power(u32::MAX)] {
        goal.spelling.forms = goal.terms.iter().map(|term| (term, form)).collect();
        assert_eq!(stated(&goal), "semiring bool\nactions a, b, p\ngoal goal1: a b a + p = a a a\n");
    }
}

#[test]
fn no_two_things_get_one_name() {
    let mut goal = goals("actions T1 let T2 = a b let y = b a goal (T1 + T2 + y)* = (T1 + T2 + y) a").remove(0);
    goal.spelling.lets[1].0 = "T2".to_owned();
    let claim = goal.statement.claim;
    let printer = Printer::new(&goal.terms, &goal.spelling, goal.statement.sides(), 6);
    let lines = definitions(&printer, &goal, |pieces| printer.write(pieces));
    assert_eq!(lines, "let T2 = a b\nlet T3 = T1 + T2 + b a\n");
    assert_eq!(printer.text(claim.left), "T3*");
}

#[test]
fn a_variable_is_primed_only_beside_a_name_with_its_letter() {
    let mut goal = goals("goal x = x").remove(0);
    let (_, rule) = notation::rule(&mut goal.terms, "x@(s t + s*) = x@s");
    let mixed = goal.terms.seq(goal.statement.claim.left, rule.right);
    let text = |root| Printer::new(&goal.terms, &Spelling::default(), [root], SHARED_SIZE).text(root);
    assert_eq!((text(rule.left).as_str(), text(mixed).as_str()), ("x@(s t + s*)", "x (x'@s)"));
}

/// A chain of three elements, with the largest as its unit.
fn table(elements: [&str; 3]) -> Family {
    let rows = |pick: fn(usize, usize) -> usize| -> Vec<Vec<String>> {
        (0..3).map(|x| (0..3).map(|y| elements[pick(x, y)].to_owned()).collect()).collect()
    };
    let [zero, _, one] = elements.map(str::to_owned);
    let elements = elements.map(str::to_owned).into();
    Family::Table(TableSource { elements, zero, one, add: rows(usize::max), mul: rows(usize::min) })
}

fn odd_tables() -> Vec<Family> {
    vec![
        table(["", "a\" = b@\"", "\\"]),
        table(["\u{1b}[2J\n", "\u{202e}x\u{200b}\r", "”) # // /* '"]),
        table(["if", "Goal", "1/2"]),
        table(["\u{212b}", "\u{c5}", "A\u{30a}"]),
        Family::Product(table(["inf", "r", "r#\""]).into(), Family::Powerset(vec!["Let".into(), "ω".into()]).into()),
    ]
}

#[test]
fn no_element_of_a_table_can_change_how_a_statement_reads() {
    for family in odd_tables() {
        let semiring = Semiring::new(family).unwrap();
        for weight in semiring.elements().expect("the semiring is finite") {
            let weight_text = weight_text(&semiring, weight);
            let mut goal = goals(&format!("semiring {} goal 1@{weight_text} = 0", semiring_text(&semiring))).remove(0);
            assert_eq!(goal.terms.semiring().family(), semiring.family());
            assert_eq!(goal.statement.claim.left, goal.terms.scale(Term::ONE, weight));
            assert!(stated(&goal).lines().all(|line| printable(line) == line && !line.contains('”')));
        }
    }
}

#[test]
fn letters_that_could_pass_for_others_are_spelled_out() {
    assert!(restated("actions ǃp, а goal ǃp a = а").ends_with("# Characters outside ASCII: ǃ U+01C3, а U+0430\n"));
}

#[test]
fn the_layout_breaks_before_an_operand_that_does_not_fit_and_marks_subterms() {
    let goal = goals("goal a1 a2 + (b1 b2 + b3 b4 + b5 b6)* + while p do (c1 c2; c3) = b3 b4").remove(0);
    let printer = Printer::new(&goal.terms, &goal.spelling, [], SHARED_SIZE);
    let (arena, claim, mut marked) = (pretty::Arena::new(), goal.statement.claim, 0);
    let doc = printer.doc(&arena, &printer.pieces(claim.left), |term| (term == claim.right).then(|| marked += 1));
    assert_eq!(doc.pretty(22).to_string(), "a1 a2\n+ (b1 b2 + b3 b4\n  + b5 b6)*\n+ (while p\n  do c1 c2 c3)");
    assert_eq!(marked, 1);
}

#[test]
fn a_chain_of_conditionals_stays_in_one_column() {
    let lines = ["if p1 then a1", "  else if p2 then a2", "  else if p3 then a3", "  else if p4 then a4"];
    let goal = goals(&format!("goal {} = 0", lines.concat())).remove(0);
    let (printer, arena) = (Printer::new(&goal.terms, &goal.spelling, [], SHARED_SIZE), pretty::Arena::<()>::new());
    let doc = printer.doc(&arena, &printer.pieces(goal.statement.claim.left), |_| None);
    assert_eq!(doc.pretty(24).to_string(), lines.join("\n"));
}

/// The text of an expression with every bracket written, and `W` in place of each weight.
fn expression(leaves: &'static [&'static str]) -> impl Strategy<Value = String> {
    let test = || {
        prop::sample::select(&["p", "ready", "0", "1"][..]).prop_map(str::to_owned).prop_recursive(3, 6, 2, |b| {
            (prop::sample::select(&["!X", "X + Y", "X Y", "X^2", "if X then Y"][..]), b.clone(), b).prop_map(filled)
        })
    };
    let forms = &["X + Y", "X Y", "X Y", "X*", "X@W", "X^3", "if B then X", "if B then X else Y", "while B do X"][..];
    let leaf = prop_oneof![3 => prop::sample::select(leaves).prop_map(str::to_owned), 1 => test()];
    leaf.prop_recursive(5, 40, 2, move |e| {
        let form = (prop::sample::select(forms), test()).prop_map(|(form, test)| form.replace('B', &test));
        (form, e.clone(), e).prop_map(|(form, x, y)| filled((&form, x, y)))
    })
}

fn filled((form, x, y): (&str, String, String)) -> String {
    format!("({})", form.replace('X', &x).replace('Y', &y))
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn printing_and_parsing_round_trip(
        family in prop_oneof![3 => family(), 1 => prop::sample::select(odd_tables())],
        body in expression(&["a", "T1", "ω'"]),
        sides in prop::array::uniform3(expression(&["a", "T1", "ω'", "part"])),
        relation in prop::sample::select(&["=", "<=", ">="][..]),
        first_weight in 0..100u32,
        width in 5..60usize,
    ) {
        let semiring = Semiring::new(family).unwrap();
        let [program, left, right] = sides;
        let statements = format!("let part = {body} goal {{p}} {program} {{ready}} => {left} {relation} {right}");
        let weights = (first_weight..).map(|number| weight_text(&semiring, Weight(number % semiring.size().expect("the semiring is finite"))));
        let mut statements: String = statements.split('W').zip(weights).flat_map(|(it, w)| [w, it.into()]).skip(1).collect();
        let header = format!("semiring {} tests p, ready actions a, T1, ω'\n", semiring_text(&semiring));
        statements.insert_str(0, &header);
        let goal = goals(&statements).remove(0);
        assert_reads_back(&goal);
        prop_assert_eq!(restated(&stated(&goal)), stated(&goal));

        // The same terms under other numbers, laid out, and with a name for all that is shared.
        let laid_out = |goal: &Goal| {
            let (claim, arena) = (goal.statement.claim, pretty::Arena::<()>::new());
            let printer = Printer::new(&goal.terms, &goal.spelling, [claim.left, claim.right], 2);
            let text = |pieces: &[Piece]| printer.doc(&arena, pieces, |_| Some(())).pretty(width).to_string();
            let lets = definitions(&printer, goal, text);
            format!("{header}{lets}goal {}", text(&printer.relation(claim)))
        };
        prop_assert_eq!(laid_out(&renumber(&goal)), laid_out(&goal));
        let mut claim_alone = goal.clone();
        claim_alone.statement.hypotheses.clear();
        prop_assert!(same_statement(&claim_alone, &goals(&laid_out(&goal))[0]));
    }
}

/// The claim and notes of `goal` in a store that was filled from the right.
fn renumber(goal: &Goal) -> Goal {
    let (mut terms, mut copier, mut renumbered) = (goal.terms.sibling(), Copier::new(&goal.terms), goal.clone());
    let mut copy = |term: Term| copier.term(&mut terms, term).unwrap();
    renumbered.statement.claim.right = copy(goal.statement.claim.right);
    renumbered.statement.claim.left = copy(goal.statement.claim.left);
    renumbered.spelling.forms = goal.spelling.forms.iter().map(|(&term, &form)| (copy(term), form)).collect();
    renumbered.spelling.lets.iter_mut().for_each(|(_, term)| *term = copy(*term));
    Goal { terms, ..renumbered }
}
