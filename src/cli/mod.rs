//! The two programs: their arguments, what they print, and their exit statuses. `docs/commands.md` is the manual.

mod check;
#[cfg(feature = "prover")]
mod commands;
mod console;
mod input;

pub use check::main as wkat_check;
#[cfg(feature = "prover")]
pub use commands::main as wkat;

/// How a run or a part of it ended. The whole run has the greatest status of its parts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum ExitStatus {
    #[default]
    Success,
    #[cfg(feature = "prover")]
    Unknown,
    /// A goal is refuted, or a certificate rejected.
    Negative,
    BadInput,
}

impl ExitStatus {
    /// Ends the process, which is quicker than freeing its memory.
    fn exit(self) -> ! {
        std::process::exit(match self {
            ExitStatus::Success => 0,
            ExitStatus::Negative => 1,
            ExitStatus::BadInput => 2,
            #[cfg(feature = "prover")]
            ExitStatus::Unknown => 3,
        })
    }
}
