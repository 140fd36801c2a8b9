//! `wkat-check`: replays certificates and prints what each one establishes.

use std::path::{Path, PathBuf};

use clap::Parser;
use serde_json::json;

use super::ExitStatus;
use super::console::Console;
use super::input::{self, CertificateError, StatementFlags, shown};
use crate::api::{Checklist, Problem, indented};

const EXAMPLES: &str = "\
Examples:
  wkat-check out/*.cert
  wkat-check out/*.cert --problem laws.wkat --proved --all

Exit status: 2 if a file cannot be opened or the problem is bad, else 1 if any certificate is rejected or --all
misses one, else 0.";

/// Checks the certificates that `wkat prove --out` writes, and prints what each one establishes
#[derive(Parser)]
#[command(name = "wkat-check", version, after_help = EXAMPLES, arg_required_else_help = true)]
#[command(mut_group("StatementFlags", |group| group.requires("problem")))]
pub struct CheckArguments {
    /// Certificates, or - for standard input
    #[arg(value_name = "CERTIFICATE", required_unless_present = "all")]
    certificates: Vec<PathBuf>,
    /// Accept only answers to the goals of this file
    #[arg(long, value_name = "FILE")]
    problem: Option<PathBuf>,
    /// Accept only proofs
    #[arg(long)]
    proved: bool,
    /// Fail if a goal or a lemma of the problem has no accepted certificate
    #[arg(long, requires = "problem")]
    all: bool,
    /// Print one JSON object a certificate
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    declarations: StatementFlags,
}

/// What an accepted certificate establishes.
struct Established {
    verdict: &'static str,
    statement: String,
    /// The goal of the problem that it answers.
    goal: Option<String>,
}

pub fn main() -> ! {
    let arguments = CheckArguments::parse();
    Console::run(|console| {
        let problem = arguments.problem.as_deref().map(|path| arguments.declarations.input(Some(path))?.problem());
        let problem = match problem.transpose() {
            Ok(problem) => problem,
            Err(error) => return console.error(error),
        };
        let mut goals = problem.as_ref().map(Problem::checklist);
        let statuses = arguments.certificates.iter().map(|path| {
            console.doing(|| format!("checking {}", shown(path)));
            arguments.report(console, path, arguments.check(path, goals.as_mut()))
        });
        let status = statuses.max().unwrap_or_default();
        goals.filter(|_| arguments.all).map_or(status, |goals| status.max(arguments.report_missing(console, &goals)))
    })
}

impl CheckArguments {
    fn check(&self, path: &Path, goals: Option<&mut Checklist>) -> Result<Established, CertificateError> {
        let certificate = input::certificate(path)?;
        if self.proved && !certificate.is_proof() {
            return Err(CertificateError::Rejected("it is a refutation, and --proved asks for a proof".to_owned()));
        }
        let answered = goals.as_ref().map(|goals| goals.answered_by(&certificate)).transpose();
        let (goal, statement) = match answered.map_err(|mismatch| CertificateError::Rejected(mismatch.to_string()))? {
            Some(answered) => (Some(answered.goal), answered.statement),
            None => (None, certificate.statement()),
        };
        goals.into_iter().filter(|_| self.all).for_each(|goals| goals.tick(&certificate));
        Ok(Established { verdict: if certificate.is_proof() { "proved" } else { "refuted" }, statement, goal })
    }

    /// They go to standard error with `--json` too, where each line of the output is a certificate's.
    fn report_missing(&self, console: &Console, goals: &Checklist) -> ExitStatus {
        let problem = self.problem.as_deref().map(shown).unwrap_or_default();
        let complain = |goal| {
            console.complain(format_args!("{problem}: the goal `{goal}` has no accepted certificate"));
            ExitStatus::Negative
        };
        goals.unticked().map(complain).max().unwrap_or_default()
    }

    fn report(&self, console: &Console, path: &Path, result: Result<Established, CertificateError>) -> ExitStatus {
        let mut object = json!({"certificate": path.to_string_lossy(), "accepted": result.is_ok()});
        let status = match result {
            Ok(Established { verdict, statement, .. }) if !self.json => {
                console.print(&format!("{}: accepted, {verdict}\n{}", shown(path), indented(&statement)));
                ExitStatus::Success
            }
            Ok(Established { verdict, statement, goal }) => {
                object["verdict"] = verdict.into();
                object["statement"] = statement.into();
                if let Some(goal) = goal {
                    object["goal"] = goal.into();
                }
                ExitStatus::Success
            }
            Err(error) => {
                object["error"] = error.to_string().into();
                match error {
                    CertificateError::Unreadable(_) => console.error(format_args!("{}: {error}", shown(path))),
                    CertificateError::Rejected(_) if self.json => ExitStatus::Negative,
                    CertificateError::Rejected(_) => {
                        console.complain(format_args!("{}: rejected: {error}", shown(path)));
                        ExitStatus::Negative
                    }
                }
            }
        };
        if self.json {
            console.json(&object);
        }
        status
    }
}
