//! The smallest equal expression that the engine finds, with a certificate.

use super::hypotheses::Theory;
use crate::engine::Workbench;
use crate::engine::{self, Simpler, written_size};
use crate::proof::budget::{Attempt, Limits};
use crate::proof::certificate::{Certificate, Line, Notes, Reason};
use crate::syntax::Expression;
use crate::trusted::kernel::{Relation, RelationKind, Statement, Term};

pub struct Simplified {
    /// Among the terms of the certificate, whose notes say how it is written.
    pub term: Term,
    pub size: u64,
    pub size_before: u64,
    /// Proves that the expression equals the term, under the assumptions.
    pub certificate: Certificate,
    /// The limit that ended the search, if one did. The term is then the best so far.
    pub stopped: Option<String>,
}

/// Fails, with the reason, only if not even `e = e` can be certified within the limits.
pub fn simplify(expression: Expression, limits: &Limits) -> Result<Simplified, String> {
    attempt(expression, limits).map_err(|stop| stop.reason(limits))
}

fn attempt(Expression { terms, term, hypotheses, spelling, .. }: Expression, limits: &Limits) -> Attempt<Simplified> {
    let (size_before, claim) =
        (written_size(&terms, &spelling, term), Relation { kind: RelationKind::Equal, left: term, right: term });
    let mut bench = Workbench::new(terms, Statement { hypotheses, claim }, limits)?;
    let same = bench.logic.same(term)?;
    let mut best =
        Simpler { term, spelling, chain: bench.add_chain(vec![Line::plain(same, Reason::Regrouping, Vec::new())])? };
    let searched = Theory::new(&mut bench, &[])
        .and_then(|mut theory| engine::simplify(&mut bench, theory.assumptions(), &mut theory, &mut best));

    let Simpler { term, spelling, chain } = best;
    let size = written_size(&bench.logic, &spelling, term);
    bench.logic.kernel.restate(Relation { right: term, ..claim })?;
    let certificate = bench.into_proof(chain, Notes { goal: "simplified".to_owned(), spelling, ..Notes::default() })?;
    Ok(Simplified { term, size, size_before, certificate, stopped: searched.err().map(|stop| stop.reason(limits)) })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::syntax::{Printer, Source, read_expression};
    use crate::testing::{config, family, shape};
    use crate::trusted::kernel::{Semiring, Terms};

    /// The result as it is printed, and the sizes before and after.
    fn simplified(file: &str, text: &str) -> (String, u64, u64) {
        let expression =
            read_expression(Some(&Source::named("file", file)), &Default::default(), text, None, None).unwrap();
        let Simplified { term, size, size_before, certificate, stopped } =
            simplify(expression, &Limits::default()).unwrap();
        assert_eq!((certificate.statement().claim.right, stopped), (term, None));
        (Printer::new(certificate.terms(), &certificate.notes.spelling, [term], u32::MAX).text(term), size_before, size)
    }

    #[test]
    fn finds_the_textbook_forms() {
        assert_eq!(simplified("", "b + a a* b"), ("a* b".to_owned(), 6, 3));
        assert_eq!(simplified("", "(a* b*)*"), ("(a + b)*".to_owned(), 5, 4));
        assert_eq!(simplified("", "a* b"), ("a* b".to_owned(), 3, 3));
    }

    #[test]
    fn writes_statements_and_powers_where_they_are_shorter() {
        let written = |text: &str| simplified("tests p", text).0;
        assert_eq!(written("p a + !p b"), "if p then a else b");
        assert_eq!(written("!p + p a (p a)* !p"), "while p do a");
        assert_eq!(written("(a b)* a b"), "(a b)^+");
        assert_eq!(written("a a a a"), "a^4");
    }

    #[test]
    fn uses_the_assumptions() {
        assert_eq!(simplified("assume {1} a {p}", "a; if p then b else c").0, "a b");
        assert_eq!(simplified("assume a b = b", "a* a b").0, "b");
    }

    proptest! {
        #![proptest_config(config(40))]

        /// The kernel has accepted the certificate of each result.
        #[test]
        fn no_result_is_larger_than_its_expression(family in family(), shape in shape(4)) {
            let mut terms = Terms::new(Semiring::new(family).unwrap());
            let term = shape.build(&mut terms);
            let result = simplify(Expression::new(terms, term), &Limits::default()).unwrap();
            prop_assert!(result.size <= result.size_before && result.stopped.is_none(), "{:?}", result.stopped);
        }
    }
}
