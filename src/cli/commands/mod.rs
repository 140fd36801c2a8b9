//! `wkat`: one module for each kind of command, and what they share.

mod arguments;
mod atomic;
mod completions;
mod expression;
mod folder;
mod goals;
mod report;
mod rules;

use std::path::Path;

use clap::Parser;

use self::arguments::{Arguments, Command};
use self::report::Wanted;
use super::ExitStatus;
use super::console::{Console, is_capable};
use super::input::{self, shown};
use crate::api::{ExportError, Expression, Format, Layout};

/// The narrowest and the widest text for a terminal.
const WIDTHS: (usize, usize) = (40, 120);
/// The lines after which a derivation is cut short.
const MAX_LINES: usize = 120;

pub fn main() -> ! {
    let Arguments { command } = Arguments::parse();
    Console::run(|console| {
        let result = match command {
            Command::Prove { goals, out } => goals::run(console, &goals, Wanted::Prove, out.directory.as_deref()),
            Command::Decide { goals } => goals::run(console, &goals, Wanted::Decide, None),
            Command::Export { certificate, to, axioms } => export(console, &certificate, to, axioms),
            Command::Simplify(search) => {
                expression::search(console, &search, "simplified", |it, limits| Ok(it.simplify(limits)))
            }
            Command::Normalize(search) => expression::search(console, &search, "normal_form", Expression::normalize),
            Command::Optimum(search) => {
                expression::search(console, &search, "optimum", |it, limits| Ok(it.optimum(limits)))
            }
            Command::Eval { input, place } => expression::eval(console, &input, &place),
            Command::Axioms => Ok(print(console, &rules::listing())),
            Command::Completions { shell } => Ok(print(console, &completions::script(shell))),
        };
        result.unwrap_or_else(|error| console.error(error))
    })
}

/// How a command ended, or the bad input that stopped it.
type CommandResult = Result<ExitStatus, Box<dyn std::error::Error>>;

fn print(console: &Console, text: &str) -> ExitStatus {
    console.print(text);
    ExitStatus::Success
}

fn export(console: &Console, path: &Path, format: Format, axioms: bool) -> CommandResult {
    let certificate = input::certificate(path).map_err(|error| format!("{}: {error}", shown(path)))?;
    match console.stream(|out| certificate.export(format, &terminal_layout().axioms(axioms), out)) {
        Ok(()) => Ok(ExitStatus::Success),
        Err(ExportError::Io(error)) => console.give_up(&error),
        Err(unfit) => Err(unfit.into()),
    }
}

/// Colour and width follow the terminal, if standard output is one.
fn terminal_layout() -> Layout {
    if !is_capable(&std::io::stdout()) {
        return Layout::default();
    }
    let layout = Layout::default().colour(std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()));
    let size = console::Term::stdout().size_checked();
    size.map_or(layout, |(_, columns)| layout.width(usize::from(columns).clamp(WIDTHS.0, WIDTHS.1)))
}

fn answer_layout() -> Layout {
    terminal_layout().max_lines(MAX_LINES)
}
