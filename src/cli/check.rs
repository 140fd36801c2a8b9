//! `wkat-check`: replays certificates and prints what each one establishes.

use std::path::{Path, PathBuf};

use clap::Parser;
use serde_json::json;

use super::Status;
use super::console::Console;
use super::input::{self, CertificateError, Declarations, shown};
use crate::api::{Checklist, indented};

const EXAMPLES: &str = "\
Examples:
  wkat-check out/*.cert
  wkat-check out/*.cert --problem laws.wkat --proved

Exit status: 2 if a file cannot be opened or the problem is bad, else 1 if any certificate is rejected, else 0.";

/// Checks the certificates that `wkat prove --out` writes, and prints what each one establishes
#[derive(Parser)]
#[command(name = "wkat-check", version, after_help = EXAMPLES, arg_required_else_help = true)]
#[command(mut_group("Declarations", |group| group.requires("problem")))]
pub struct Arguments {
    /// Certificates, or - for standard input
    #[arg(value_name = "CERTIFICATE", required = true)]
    certificates: Vec<PathBuf>,
    /// Accept only answers to the goals of this file
    #[arg(long, value_name = "FILE")]
    problem: Option<PathBuf>,
    /// Accept only proofs
    #[arg(long)]
    proved: bool,
    /// Print one JSON object a certificate
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    declarations: Declarations,
}

/// What an accepted certificate establishes.
struct Established {
    verdict: &'static str,
    statement: String,
    /// The goal of the problem that it answers.
    goal: Option<String>,
}

pub fn main() -> ! {
    let arguments = Arguments::parse();
    Console::run(|console| {
        let problem = arguments.problem.as_deref().map(|path| arguments.declarations.input(Some(path))?.problem());
        let goals = match problem.transpose() {
            Ok(problem) => problem.map(|it| it.checklist()),
            Err(error) => return console.error(error),
        };
        let statuses = arguments.certificates.iter().map(|path| {
            console.doing(|| format!("checking {}", shown(path)));
            arguments.report(console, path, arguments.check(path, goals.as_ref()))
        });
        statuses.max().unwrap_or_default()
    })
}

impl Arguments {
    fn check(&self, path: &Path, goals: Option<&Checklist>) -> Result<Established, CertificateError> {
        let certificate = input::certificate(path)?;
        if self.proved && !certificate.is_proof() {
            return Err(CertificateError::Rejected("it is a refutation, and --proved asks for a proof".to_owned()));
        }
        let answered = goals.map(|goals| goals.answered_by(&certificate)).transpose();
        let (goal, statement) = match answered.map_err(|mismatch| CertificateError::Rejected(mismatch.to_string()))? {
            Some(answered) => (Some(answered.goal), answered.statement),
            None => (None, certificate.statement()),
        };
        Ok(Established { verdict: if certificate.is_proof() { "proved" } else { "refuted" }, statement, goal })
    }

    fn report(&self, console: &Console, path: &Path, result: Result<Established, CertificateError>) -> Status {
        let mut object = json!({"certificate": path.to_string_lossy(), "accepted": result.is_ok()});
        let status = match result {
            Ok(Established { verdict, statement, .. }) if !self.json => {
                console.print(&format!("{}: accepted, {verdict}\n{}", shown(path), indented(&statement)));
                Status::Success
            }
            Ok(Established { verdict, statement, goal }) => {
                object["verdict"] = verdict.into();
                object["statement"] = statement.into();
                if let Some(goal) = goal {
                    object["goal"] = goal.into();
                }
                Status::Success
            }
            Err(error) => {
                object["error"] = error.to_string().into();
                match error {
                    CertificateError::Unreadable(_) => console.error(format_args!("{}: {error}", shown(path))),
                    CertificateError::Rejected(_) if self.json => Status::Negative,
                    CertificateError::Rejected(_) => {
                        console.complain(format_args!("{}: rejected: {error}", shown(path)));
                        Status::Negative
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
