//! Runs whole processes and measures them.

#![allow(dead_code, reason = "each benchmark reads only some of the figures")]

use std::ffi::OsStr;
use std::io::Read;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

pub const WKAT: &str = env!("CARGO_BIN_EXE_wkat");
pub const CHECK: &str = env!("CARGO_BIN_EXE_wkat-check");

/// Each figure is the best of this many runs, which leaves out most of what else the machine was doing.
const RUNS: usize = 3;

pub struct Measured {
    pub seconds: f64,
    pub mebibytes: f64,
    pub status: Option<i32>,
    pub output: String,
}

pub fn measure(program: impl AsRef<OsStr>, arguments: &[&dyn AsRef<OsStr>]) -> Measured {
    let run = |_: usize| {
        let start = Instant::now();
        let mut command = Command::new(&program);
        let mut child = command.args(arguments).stdout(Stdio::piped()).spawn().expect("the program starts");
        let mut output = String::new();
        child.stdout.take().expect("it is piped").read_to_string(&mut output).expect("the output is text");
        let ended = child.wait4().expect("the program ends");
        let mebibytes = ended.rusage.maxrss as f64 / f64::from(1 << 20);
        Measured { seconds: start.elapsed().as_secs_f64(), mebibytes, status: ended.status.code(), output }
    };
    (0..RUNS).map(run).min_by(|x, y| x.seconds.total_cmp(&y.seconds)).expect("there is a run")
}

/// One goal through `prove --out` and then `wkat-check --problem`, which must accept the certificate.
pub struct Certified {
    pub proving: Measured,
    pub checking: Measured,
    pub steps: u64,
}

pub fn certify(problem: &std::path::Path) -> Certified {
    let out = tempfile::tempdir().expect("a temporary folder");
    let proving = measure(WKAT, &[&"prove", &problem, &"--json", &"--jobs", &"1", &"--out", &out.path()]);
    let answer: serde_json::Value = serde_json::from_str(&proving.output).expect("one line of JSON");
    let certificate = answer["certificate"].as_str().unwrap_or_else(|| panic!("no certificate: {answer}"));
    let checking = measure(CHECK, &[&certificate, &"--problem", &problem]);
    assert_eq!(checking.status, Some(0), "the certificate for {} is rejected", problem.display());
    Certified { proving, checking, steps: answer["steps"].as_u64().unwrap_or(0) }
}
