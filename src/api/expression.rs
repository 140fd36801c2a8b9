//! The searches about one expression: `simplify`, `normalize` and `optimum`. Each text starts with the answer alone.

use std::fmt;

use serde_json::{Value, json};
use web_time::Instant;

use super::report::{searched_warnings, warning_lines};
use super::{Certificate, Error, Input, Layout, Limits, Warning, json};
use crate::complete::{self, NormalizeError, Simplified};
use crate::export;
use crate::proof::certificate;
use crate::syntax::regex::Style;
use crate::syntax::{self, Printer, read_expression, store_text, weight_text};
use crate::terms::{Goal, Word};
use crate::trusted::kernel::{NameSort, Relation, RelationKind, Statement, Store, Term};

/// One expression, with the declarations and assumptions under which it was read.
///
/// ```
/// use wkat::{Input, Limits};
///
/// let costs = Input::new().semiring("tropical(10)");
/// let cheapest = costs.expression("(a@2 + b@1) c@4")?.optimum(Limits::default());
/// assert_eq!(cheapest.answer(), Some("5"));
/// assert!(cheapest.certificate().unwrap().is_proof());
/// # Ok::<(), wkat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Expression(syntax::Expression);

/// What a search about an [`Expression`] found. It prints as [`Finding::text`] does with the default layout.
#[derive(Clone, Debug)]
pub struct Finding {
    /// The answer, or why there is none.
    answer: Result<String, String>,
    certificate: Option<Certificate>,
    is_settled: bool,
    details: Vec<String>,
    shows_derivation: bool,
    warnings: Vec<String>,
    as_read: String,
    object: Value,
}

impl Input {
    /// Reads `expression` with the declarations and assumptions of the file, which need not have a goal.
    pub fn expression(&self, expression: &str) -> Result<Expression, Error> {
        read_expression(self.file.as_ref(), &self.options, expression, None, None).map(Expression).map_err(Error::input)
    }
}

impl Expression {
    /// What reading alone finds doubtful in it.
    pub fn warnings(&self) -> Vec<Warning> {
        self.0.warnings.iter().cloned().map(Warning::new).collect()
    }

    /// Finds a small expression that is equal to it under the assumptions, and proves that. At a limit, the answer is
    /// the smallest so far.
    ///
    /// ```
    /// let expression = wkat::Input::new().expression("b + a a* b")?;
    /// let simplified = expression.simplify(wkat::Limits::default());
    /// assert_eq!(simplified.answer(), Some("a* b"));
    /// assert_eq!((simplified.json()["size_before"].as_u64(), simplified.json()["size"].as_u64()), (Some(6), Some(3)));
    /// # Ok::<(), wkat::Error>(())
    /// ```
    pub fn simplify(self, limits: Limits) -> Finding {
        let (mut finding, doubts) = (Finding::about(&self.0), Doubts::about(&self.0));
        let Simplified { term, size, size_before, certificate, stopped } =
            match limits.guard(|limits| complete::simplify(self.0, limits)) {
                Ok(Ok(simplified)) => simplified,
                Ok(Err(reason)) | Err(reason) => {
                    return finding.unknown(reason, json!({"simplified": null, "size": null, "size_before": null}));
                }
            };
        finding.warnings.extend(doubts.warnings(limits));
        let text = Printer::new(certificate.terms(), &certificate.notes.spelling, [], u32::MAX).text(term);
        let details = Vec::from_iter(stopped.map(|limit| format!("this is the smallest so far: {limit}")));
        let object = json!({"simplified": text, "size": size, "size_before": size_before, "remarks": details});
        Finding { details, shows_derivation: true, ..finding.found(text, certificate, object) }
    }

    /// Writes it as a guarded sum, and proves the two equal. It fails past the limits on a normal form.
    ///
    /// ```
    /// let expression = wkat::Input::new().tests("p").expression("p a")?;
    /// assert_eq!(expression.normalize(wkat::Limits::default())?.answer(), Some("(p a p)@1 + (p a !p)@1"));
    /// # Ok::<(), wkat::Error>(())
    /// ```
    pub fn normalize(self, limits: Limits) -> Result<Finding, Error> {
        refuse_regular(&self.0)?;
        let finding = Finding::about(&self.0);
        match limits.guard(|limits| complete::normalize(self.0, limits)) {
            Ok(Ok(normalized)) => {
                let object = json!({"normal_form": normalized.normal_form});
                Ok(finding.found(normalized.normal_form, normalized.certificate, object))
            }
            Ok(Err(NormalizeError::TooLarge(limit))) => Err(Error::new(limit)),
            Ok(Err(NormalizeError::Unknown(reason))) | Err(reason) => {
                Ok(finding.unknown(reason, json!({"normal_form": null})))
            }
        }
    }

    /// Finds the best weight of any of its runs, and proves the bound.
    pub fn optimum(self, limits: Limits) -> Finding {
        let (mut finding, doubts) = (Finding::about(&self.0), Doubts::about(&self.0));
        let optimum = match limits.guard(|limits| complete::optimum(self.0, limits)) {
            Ok(Ok(optimum)) => optimum,
            Ok(Err(reason)) | Err(reason) => {
                return finding.unknown(reason, json!({"weight": null, "word": null, "tight": false}));
            }
        };
        let (terms, tests) = (optimum.certificate.terms(), json::names(&optimum.certificate, NameSort::Test));
        // A run with a weight shows that the hypotheses have a model.
        if optimum.weight == terms.semiring().zero() || terms.names().has_variables() {
            finding.warnings.extend(doubts.warnings(limits));
        }
        let (weight, mut remarks) = (weight_text(terms.semiring(), optimum.weight), optimum.remarks());
        finding.details = optimum
            .word
            .iter()
            .flat_map(|word| run_lines(&optimum.certificate, word, &optimum.trace))
            .chain(remarks.clone())
            .collect();
        remarks.extend(warning_lines(&finding.warnings).lines().map(str::to_owned));
        let word = optimum.word.as_ref().map(|word| json::word(terms, word, &tests));
        let mut object = json!({"weight": weight, "word": word, "tight": optimum.tight, "remarks": remarks});
        if terms.names().has_variables() {
            object["start"] = optimum.word.as_ref().map(|word| json::store(terms, &word.start)).into();
            object["end"] = optimum.word.as_ref().map(|word| json::store(terms, &word.end)).into();
            object["trace"] = optimum.word.as_ref().map(|_| json!(optimum.trace)).into();
        }
        Finding { is_settled: optimum.tight, ..finding.found(weight, optimum.certificate, object) }
    }
}

/// The goal `0 <= e` for an expression `e`. Its warnings are those about the assumptions and about the runs of `e`.
struct Doubts {
    goal: Option<Goal>,
    start: Instant,
}

impl Doubts {
    fn about(expression: &syntax::Expression) -> Self {
        let syntax::Expression { terms, term, hypotheses, spelling, .. } = expression;
        let claim = Relation { kind: RelationKind::Below, left: Term::ZERO, right: *term };
        let goal = (!hypotheses.is_empty() || terms.names().has_variables()).then(|| {
            let statement = Statement { hypotheses: hypotheses.clone(), claim };
            Goal { name: String::new(), terms: terms.clone(), statement, spelling: spelling.clone() }
        });
        Self { goal, start: Instant::now() }
    }

    /// The search for them gets what is left of the time.
    fn warnings(self, limits: Limits) -> Vec<String> {
        self.goal.map(|goal| searched_warnings(goal, true, limits.after(self.start.elapsed()))).unwrap_or_default()
    }
}

/// The run that has the best weight: its first store, its steps, and its last store.
fn run_lines(bound: &certificate::Certificate, word: &Word, trace: &[String]) -> Vec<String> {
    let (terms, spelling) = (bound.terms(), &bound.notes.spelling);
    if let Some(style) = Style::of(terms, spelling) {
        return vec![format!("string: {}", style.quoted(word))];
    }
    let (run, legend) = export::run_text(terms, spelling, &[bound.statement().claim.left], word);
    let run = [format!("run: {run}")].into_iter().chain(legend.map(str::to_owned));
    if word.start.is_empty() && word.end.is_empty() {
        return run.collect();
    }
    let store = |label, store: &Store| format!("{label}: {}", store_text(terms.names(), store));
    let steps = format!("steps: {}", if trace.is_empty() { "skip".to_owned() } else { trace.join("; ") });
    // The steps have the actions, so the run adds only its tests.
    let tests = run.filter(|_| legend.is_some());
    [store("start", &word.start), steps, store("end", &word.end)].into_iter().chain(tests).collect()
}

impl Finding {
    /// With what is known before the search.
    fn about(expression: &syntax::Expression) -> Self {
        Self {
            answer: Err(String::new()),
            certificate: None,
            is_settled: false,
            details: Vec::new(),
            shows_derivation: false,
            warnings: expression.warnings.iter().map(|warning| warning.text.clone()).collect(),
            as_read: as_read(expression),
            object: Value::Null,
        }
    }

    fn found(self, answer: String, certificate: certificate::Certificate, object: Value) -> Self {
        Self {
            answer: Ok(answer),
            certificate: Some(Certificate(certificate.into())),
            is_settled: true,
            object,
            ..self
        }
    }

    fn unknown(self, reason: String, object: Value) -> Self {
        Self { answer: Err(reason), object, ..self }
    }

    /// The expression or the weight that was sought.
    pub fn answer(&self) -> Option<&str> {
        self.answer.as_deref().ok()
    }

    /// If there is no answer: why, and the flag that raises the limit.
    pub fn reason(&self) -> Option<&str> {
        self.answer.as_ref().err().map(String::as_str)
    }

    /// The lines of text that follow the answer, such as the run that has an optimum.
    pub fn details(&self) -> &[String] {
        &self.details
    }

    /// False if there is no answer, or if an optimum is a bound that may not be the best.
    pub fn is_settled(&self) -> bool {
        self.is_settled
    }

    /// The proof of the answer.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_ref()
    }

    /// Why the answer may not be to the question that was meant, a sentence each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The object that `--json` prints, in which `certificate` is `null`.
    pub fn json(&self) -> Value {
        let mut object = self.object.clone();
        object["certificate"] = Value::Null;
        if let Some(reason) = self.reason() {
            object["reason"] = reason.into();
        }
        json::add_warnings(&mut object, &self.warnings);
        object
    }

    /// What the command prints.
    pub fn text(&self, layout: &Layout) -> String {
        let derivation =
            self.certificate().filter(|_| self.shows_derivation).map(|it| format!("\n{}", it.text(layout)));
        self.around(&derivation.unwrap_or_else(|| self.as_read.clone()))
    }

    /// The same with no derivation, for a page that shows the certificate beside it.
    pub fn summary(&self) -> String {
        self.around(&self.as_read)
    }

    fn around(&self, middle: &str) -> String {
        let first = self.answer.clone().unwrap_or_else(|reason| format!("unknown: {reason}"));
        let lines: String = [&first].into_iter().chain(&self.details).flat_map(|line| [line, "\n"]).collect();
        lines + middle + &warning_lines(&self.warnings)
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text(&Layout::default()))
    }
}

/// A normal form and a guarded string are made of atoms and weights, for which regular expressions have no notation.
pub fn refuse_regular(expression: &syntax::Expression) -> Result<(), Error> {
    let refusal = |_| Err(Error::new("this command reads no regular expressions; prove, decide and simplify do"));
    expression.spelling.notation.map_or(Ok(()), refusal)
}

/// The expression with its tests and actions, if a word was split or a sort inferred.
pub fn as_read(expression: &syntax::Expression) -> String {
    if !expression.was_guessed {
        return String::new();
    }
    let terms = &expression.terms;
    let mut text = format!("read as: {}\n", syntax::term_text(terms, expression.term));
    for (label, sort) in [("tests", NameSort::Test), ("actions", NameSort::Action)] {
        let names = terms.names().iter().filter(|&name| terms.names().sort(name) == sort);
        let names: Vec<&str> = names.map(|name| terms.names().text(name)).collect();
        if !names.is_empty() {
            text += &format!("{label}: {}\n", names.join(", "));
        }
    }
    text
}
