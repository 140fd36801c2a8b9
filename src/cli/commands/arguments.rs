//! The commands and flags of `wkat`. The doc comments are its `--help`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueHint};

use crate::api::{Format, Limits};
use crate::cli::input::StatementFlags;

const EXAMPLES: &str = "\
Examples:
  wkat prove -e '(x y)* x = x (y x)*'
  wkat prove --semiring 'tropical(10)' -e 'a@2 <= a@3'
  wkat prove --var 'x: 0..9' -e 'x := 1; x := 2 = x := 2'
  wkat prove --regex -e '(ab)*a = a(ba)*'
  wkat prove laws.wkat --out out && wkat-check out/*.cert --problem laws.wkat --proved --all

Exit status: 2 if any input is bad, else 1 if any goal is refuted, else 3 if any is unknown, else 0.";

const PROVE_EXAMPLES: &str = "\
Examples:
  wkat prove -e 'while p do a = if p then (a; while p do a)'
  wkat prove --assume '{p} a {p}' -e '{p} a* {p}'
  wkat prove laws.wkat --goal sliding --out out";

const DECIDE_EXAMPLES: &str = "\
Examples:
  wkat decide -e '(a + b)* = a* (b a*)*'
  wkat decide --alphabet 01 -e '(0+1)* = (0*1)*'
  wkat decide *.wkat --json";

const EXPORT_EXAMPLES: &str = "\
Examples:
  wkat export out/laws.sliding.cert --to text --axioms
  wkat export out/laws.sliding.cert --to coq > Sliding.v";

const SIMPLIFY_EXAMPLES: &str = "\
Examples:
  wkat simplify -e 'b + a a* b'
  wkat simplify --assume '{1} a {p}' -e 'a; if p then b else c'
  wkat simplify --regex -e '(a*b*)*'";

const NORMALIZE_EXAMPLES: &str = "\
Examples:
  wkat normalize -e 'if p then a else b'";

const OPTIMUM_EXAMPLES: &str = "\
Examples:
  wkat optimum --semiring 'tropical(10)' -e '(a@2 + b@1) c@4'";

const EVAL_EXAMPLES: &str = r#"Examples:
  wkat eval --semiring 'tropical(10)' -e 'while p do a@2' --word '[p] a [p] a [!p]'
  wkat eval --semiring tropical --var 'n: 0..9' -e '@n; n := n + 1' --start 'n=3'
  echo '(states: 2, actions: {"a": [(0, 1, "1")]})' | wkat eval -e 'a*' --model -"#;

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  source <(wkat completions bash)
  wkat completions fish > ~/.config/fish/conf.d/wkat.fish";

/// Proves or refutes equations of Kleene algebra with tests and weights, with a certificate for each answer
#[derive(Parser)]
#[command(name = "wkat", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Show a derivation or a counterexample for each goal
    #[command(after_help = PROVE_EXAMPLES)]
    Prove {
        #[command(flatten)]
        out: OutFlag,
        #[command(flatten)]
        goals: Goals,
    },
    /// Say whether each goal holds, with no proof
    #[command(after_help = DECIDE_EXAMPLES)]
    Decide {
        #[command(flatten)]
        goals: Goals,
    },
    /// Check a certificate and write it in another form
    #[command(after_help = EXPORT_EXAMPLES)]
    Export {
        /// A file that --out wrote, or - for standard input
        certificate: PathBuf,
        /// The form
        #[arg(long, value_name = "FORMAT", ignore_case = true)]
        to: Format,
        /// Show every step of the kernel
        #[arg(long)]
        axioms: bool,
    },
    /// Find a small equal expression, and show the derivation
    #[command(after_help = SIMPLIFY_EXAMPLES)]
    Simplify(SearchArguments),
    /// Write an expression as a guarded sum, and prove the two equal
    #[command(after_help = NORMALIZE_EXAMPLES)]
    Normalize(SearchArguments),
    /// Find the best weight of any run of an expression, and prove the bound
    #[command(after_help = OPTIMUM_EXAMPLES)]
    Optimum(SearchArguments),
    /// Weigh an expression on a guarded string or in a transition system
    #[command(after_help = EVAL_EXAMPLES)]
    Eval {
        #[command(flatten)]
        place: EvalPlace,
        #[command(flatten)]
        input: ExpressionInput,
    },
    /// List the kernel's rules and the named laws
    Axioms,
    /// Write a script that completes wkat and wkat-check in a shell
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Goals {
    /// Problem files, or - for standard input
    #[arg(value_name = "FILE", required_unless_present = "inline")]
    pub files: Vec<PathBuf>,
    /// A goal, in place of those of FILE
    #[arg(short = 'e', value_name = "GOAL", allow_hyphen_values = true)]
    pub inline: Option<String>,
    /// Answer only the goal of this name (repeatable)
    #[arg(long = "goal", value_name = "NAME")]
    pub names: Vec<String>,
    /// Print one JSON object a goal
    #[arg(long)]
    pub json: bool,
    /// Work on this many goals at once [default: one for each core]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    pub budget: LimitFlags,
    #[command(flatten)]
    pub declarations: StatementFlags,
}

#[derive(Args)]
pub struct OutFlag {
    /// Write each certificate to this folder
    #[arg(long = "out", value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub directory: Option<PathBuf>,
}

#[derive(Args)]
pub struct LimitFlags {
    /// Give a goal up after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    #[arg(default_value_t = Limits::default_timeout().as_secs_f64())]
    timeout: f64,
    /// Give a goal up when it needs about this much memory
    #[arg(long, value_name = "MIB", allow_negative_numbers = true, default_value_t = Limits::default_memory_mib())]
    memory: usize,
}

impl LimitFlags {
    pub fn limits(&self) -> Limits {
        let timeout = Duration::try_from_secs_f64(self.timeout).unwrap_or(Duration::MAX);
        Limits::default().timeout(timeout).memory_mib(self.memory)
    }
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&seconds: &f64| seconds >= 0.0).ok_or("expected a number of seconds, such as 10 or 0.5")
}

#[derive(Args)]
pub struct ExpressionInput {
    /// A problem file to take declarations and assumptions from, or - for standard input
    pub file: Option<PathBuf>,
    /// The expression
    #[arg(short = 'e', allow_hyphen_values = true)]
    pub expression: String,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub declarations: StatementFlags,
}

/// The arguments of a command that answers with a certificate about an expression.
#[derive(Args)]
pub struct SearchArguments {
    #[command(flatten)]
    pub out: OutFlag,
    #[command(flatten)]
    pub budget: LimitFlags,
    #[command(flatten)]
    pub input: ExpressionInput,
}

/// Where an expression is evaluated.
#[derive(Args)]
pub struct EvalPlace {
    /// A guarded string, such as '[p !q] a [p q]' [default, with variables: no action]
    #[arg(long, conflicts_with = "model")]
    pub word: Option<String>,
    /// A file with a transition system in RON or JSON, or - for standard input
    #[arg(long)]
    pub model: Option<PathBuf>,
    /// The first store, such as 'n=3, y=5'
    #[arg(long, value_name = "STORE")]
    pub start: Option<String>,
}
