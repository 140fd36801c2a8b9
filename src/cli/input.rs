//! What both programs read: problems with the flags that stand for statements, and certificates.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::api::{Certificate, Error, Input, printable};

#[derive(clap::Args)]
#[command(next_help_heading = "Statements given as flags")]
pub struct StatementFlags {
    /// The weights, such as 'tropical(10)' [default: bool]
    #[arg(long, value_name = "S")]
    semiring: Option<String>,
    /// Declare tests
    #[arg(long, value_name = "p,q")]
    tests: Vec<String>,
    /// Declare actions
    #[arg(long, value_name = "a,b")]
    actions: Vec<String>,
    /// Declare variables or unknown weights, such as 'n, y: 0..9' (repeatable)
    #[arg(long = "var", value_name = "NAMES: VALUES")]
    vars: Vec<String>,
    /// Add a hypothesis to every goal (repeatable)
    #[arg(long, value_name = "RELATION", allow_hyphen_values = true)]
    assume: Vec<String>,
    /// Split every undeclared word into its letters
    #[arg(long)]
    letters: bool,
    /// Read regular expressions as programmers write them: '(aa+)? = a*'
    #[arg(long)]
    regex: bool,
    /// Read regular expressions over these letters, as textbooks write them: '(0+1)* = (0*1)*'
    #[arg(long, value_name = "LETTERS", allow_hyphen_values = true)]
    alphabet: Option<String>,
}

/// Adds one value of a flag.
type Flag = fn(Input, &str) -> Input;

impl StatementFlags {
    pub fn input(&self, file: Option<&Path>) -> Result<Input, Error> {
        let mut input = Input::new();
        let flags: [(&[String], Flag); 6] = [
            (self.semiring.as_slice(), Input::semiring),
            (&self.tests, Input::tests),
            (&self.actions, Input::actions),
            (&self.vars, Input::var),
            (&self.assume, Input::assume),
            (self.alphabet.as_slice(), Input::alphabet),
        ];
        for (values, add) in flags {
            input = values.iter().map(String::as_str).fold(input, add);
        }
        input = if self.letters { input.letters() } else { input };
        input = if self.regex { input.regex() } else { input };
        file.into_iter().try_fold(input, Input::file)
    }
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
    let (mut bytes, most) = (Vec::new(), Certificate::MAX_BYTES as u64 + 1);
    if path == Path::new("-") {
        io::stdin().take(most).read_to_end(&mut bytes)?;
    } else {
        let file = File::open(path)?;
        bytes.reserve(file.metadata()?.len().min(most) as usize);
        file.take(most).read_to_end(&mut bytes)?;
    }
    Certificate::check(&bytes).map_err(|why| CertificateError::Rejected(why.to_string()))
}
