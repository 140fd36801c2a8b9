//! What both programs read: problems with the flags that stand for statements, and certificates.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::syntax::{self, InputError, Problem, Source, printable};
use crate::trusted::certificate::{Certificate, MAX_FILE_BYTES};

#[derive(clap::Args)]
#[command(next_help_heading = "Statements given as flags")]
pub struct Declarations {
    /// The weights, such as 'tropical(10)' [default: bool]
    #[arg(long, value_name = "S")]
    semiring: Option<String>,
    /// Declare tests
    #[arg(long, value_name = "p,q")]
    tests: Vec<String>,
    /// Declare actions
    #[arg(long, value_name = "a,b")]
    actions: Vec<String>,
    /// Add a hypothesis to every goal (repeatable)
    #[arg(long, value_name = "RELATION")]
    assume: Vec<String>,
    /// Split every undeclared word into its letters
    #[arg(long)]
    letters: bool,
}

impl Declarations {
    pub fn options(&self) -> syntax::Options {
        let Self { semiring, tests, actions, assume, letters } = self;
        let (tests, actions, assume) = (tests.clone(), actions.clone(), assume.clone());
        syntax::Options { semiring: semiring.clone(), tests, actions, assume, letters: *letters }
    }

    pub fn problem(&self, file: Option<&Path>, inline_goal: Option<&str>) -> Result<Problem, InputError> {
        syntax::read_problem(source(file)?.as_ref(), &self.options(), inline_goal)
    }
}

pub fn source(path: Option<&Path>) -> Result<Option<Source>, InputError> {
    path.map(Source::read).transpose()
}

/// A path that is safe to print.
pub fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

#[derive(Debug, thiserror::Error)]
pub enum CertificateError {
    #[error("cannot read the file: {0}")]
    Unreadable(#[from] io::Error),
    #[error("{0}")]
    Rejected(String),
}

/// Reads and checks the certificate at `path`, or on standard input for `-`.
pub fn certificate(path: &Path) -> Result<Certificate, CertificateError> {
    let (mut bytes, most) = (Vec::new(), MAX_FILE_BYTES as u64 + 1);
    if path == Path::new("-") {
        io::stdin().take(most).read_to_end(&mut bytes)?;
    } else {
        let file = File::open(path)?;
        bytes.reserve(file.metadata()?.len().min(most) as usize);
        file.take(most).read_to_end(&mut bytes)?;
    }
    Certificate::decode(&bytes).map_err(|why| CertificateError::Rejected(why.to_string()))
}
