//! Standard output and standard error, and the line of progress that a terminal shows below them.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::panic;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use super::ExitStatus;
use crate::api::catch_fault;

/// Work that is done sooner shows no progress.
const PATIENCE: Duration = Duration::from_secs(1);
/// What a shell reports for a program that SIGPIPE has ended.
const CLOSED_PIPE: i32 = 141;

pub struct Console {
    /// There is none unless standard error is a terminal.
    progress: Option<ProgressBar>,
}

impl Console {
    /// Runs `work`, and ends the process with its status. A fault is one line of error, and a panic's own report is
    /// printed only if `WKAT_BACKTRACE` asks for it.
    pub fn run(work: impl FnOnce(&Console) -> ExitStatus) -> ! {
        let console = Self { progress: is_capable(&io::stderr()).then(start_progress) };
        if std::env::var_os("WKAT_BACKTRACE").is_none() {
            panic::set_hook(Box::new(|_| {}));
        }
        let status = catch_fault(|| work(&console)).unwrap_or_else(|fault| console.error(fault));
        console.clear();
        status.exit()
    }

    /// Says what is being worked on.
    pub fn doing(&self, work: impl FnOnce() -> String) {
        if let Some(progress) = &self.progress {
            progress.set_message(work());
        }
    }

    /// Ends the process if the text cannot be written.
    pub fn print(&self, text: &str) {
        let written = self.above_progress(|| {
            let mut out = io::stdout().lock();
            out.write_all(text.as_bytes()).and_then(|()| out.flush())
        });
        written.unwrap_or_else(|error| self.give_up(&error));
    }

    /// Hands over standard output for the rest of the run, which ends the line of progress.
    #[cfg(feature = "prover")]
    pub fn stream<R>(&self, write: impl FnOnce(io::StdoutLock) -> R) -> R {
        self.clear();
        write(io::stdout().lock())
    }

    /// Ends the process, as the output cannot be written: quietly if nobody reads it any more.
    pub fn give_up(&self, error: &io::Error) -> ! {
        self.clear();
        if error.kind() == ErrorKind::BrokenPipe {
            std::process::exit(CLOSED_PIPE);
        }
        self.error(format_args!("cannot write the output: {error}")).exit()
    }

    pub fn json(&self, object: &serde_json::Value) {
        self.print(&format!("{object}\n"));
    }

    /// Reports bad input.
    pub fn error(&self, message: impl Display) -> ExitStatus {
        self.complain(format_args!("error: {message}"));
        ExitStatus::BadInput
    }

    pub fn complain(&self, message: impl Display) {
        let line = format!("{}\n", message.to_string().trim_end());
        // There is nowhere left to report a failure here.
        let _ = self.above_progress(|| io::stderr().write_all(line.as_bytes()));
    }

    fn above_progress<R>(&self, write: impl FnOnce() -> R) -> R {
        match &self.progress {
            Some(progress) => progress.suspend(write),
            None => write(),
        }
    }

    fn clear(&self) {
        if let Some(progress) = &self.progress {
            progress.finish_and_clear();
        }
    }
}

/// Whether `stream` is a terminal that understands control codes.
pub fn is_capable(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

fn start_progress() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}").expect("the template is well formed");
    let progress =
        ProgressBar::hidden().with_style(style).with_finish(ProgressFinish::AndClear).with_message("working");
    let shown = progress.clone();
    // Without the thread there is no progress, and nothing else is lost.
    let _ = std::thread::Builder::new().spawn(move || {
        std::thread::sleep(PATIENCE);
        shown.set_draw_target(ProgressDrawTarget::term_like_with_hz(Box::new(console::Term::buffered_stderr()), 10));
        shown.enable_steady_tick(Duration::from_millis(100));
    });
    progress
}
