use super::*;

#[test]
fn every_problem_file_reads_back_from_its_statements() {
    for folder in ["valid", "invalid", "horn", "scale"] {
        for entry in std::fs::read_dir(format!("tests/problems/{folder}")).unwrap() {
            let source = Source::read(entry.unwrap().path().to_str().unwrap()).unwrap();
            let problem = read_problem(Some(&source), &Options::default(), None).unwrap_or_else(|e| panic!("{e}"));
            for goal in problem.into_goals() {
                let text = statement_text(&goal.terms, &goal.statement, &goal.spelling, &goal.name);
                let again = goals(&text).remove(0);
                let mut terms = goal.terms.clone();
                let claim = crate::terms::Copier::new(&again.terms).relation(&mut terms, again.statement.claim);
                assert_eq!(claim, Ok(goal.statement.claim), "{text}");
            }
        }
    }
}
